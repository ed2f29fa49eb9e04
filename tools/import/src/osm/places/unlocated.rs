//! Places that wait for their nodes, and where each is then reached.

use std::cmp::Reverse;

use rayon::prelude::*;
use wayside::Coordinate;
use wayside_storage::SpillVec;

use super::draft::PlaceDraft;
use super::located::{LocatedPlace, OsmPlaces};
use crate::Result;
use crate::geometry::centre;
use crate::monitor::Monitor;
use crate::osm::element::{Kind, Point, is_older};
use crate::osm::extracts::NewestVersions;
use crate::osm::nodes::{Node, Nodes};
use crate::spilled::{IdSet, Lists, Span};

/// Points of an outline to try when an area's centre is far from every road.
const OUTLINE_POINTS: usize = 16;
/// Places that are located in parallel before they are stored in order.
const BATCH: usize = 1 << 13;

#[derive(Default)]
pub(in crate::osm) struct UnlocatedPlaces {
    places: SpillVec<UnlocatedPlace>,
    texts: Lists<u8>,
    /// The outer ways of each relation.
    way_lists: Lists<i64>,
    outer_ways: SpillVec<OuterWay>,
}

#[derive(Clone, Copy)]
struct UnlocatedPlace {
    kind: Kind,
    id: i64,
    version: u32,
    point: Point,
    text: Span,
    /// A way's list among the map's nodes, or a relation's in `way_lists`.
    members: Span,
}

/// A part of a multipolygon's outline.
#[derive(Clone, Copy)]
pub(in crate::osm) struct OuterWay {
    pub id: i64,
    pub version: u32,
    pub nodes: Span,
}

impl UnlocatedPlaces {
    pub fn push_node(&mut self, draft: &PlaceDraft) {
        self.push(draft, Span::default());
    }

    pub fn push_way(&mut self, draft: &PlaceDraft, node_lists: &mut Lists<i64>) {
        self.push(draft, node_lists.push(&draft.members));
    }

    pub fn push_relation(&mut self, draft: &PlaceDraft) {
        let members = self.way_lists.push(&draft.members);
        self.push(draft, members);
    }

    fn push(&mut self, draft: &PlaceDraft, members: Span) {
        let PlaceDraft { kind, id, version, point, .. } = *draft;
        self.places.push(UnlocatedPlace { kind, id, version, point, text: self.texts.push(&draft.text), members });
    }

    pub fn push_outer_way(&mut self, way: OuterWay) {
        self.outer_ways.push(way);
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn ids(&self, kind: Kind) -> impl Iterator<Item = i64> {
        self.places.iter().filter(move |place| place.kind == kind).map(|place| place.id)
    }

    pub fn outer_way_ids(&self) -> IdSet {
        let relations = self.places.iter().filter(|place| place.kind == Kind::Relation);
        relations.flat_map(|place| &self.way_lists[place.members]).copied().collect()
    }

    pub fn drop_outdated(&mut self, kind: Kind, newest: &NewestVersions) {
        self.places.retain(|place| place.kind != kind || newest.is_current(place.id, place.version));
    }

    /// Leaves out repeats, and the places of which nothing says where they are.
    pub fn locate(mut self, nodes: &Nodes, monitor: &Monitor) -> Result<OsmPlaces> {
        // Among equal versions the later file wins, as it does for a node's position.
        self.places
            .par_sort_unstable_by_key(|place| (place.kind as u8, place.id, Reverse((place.version, place.text.start))));
        self.places.dedup_by_key(|place| (place.kind, place.id));
        self.outer_ways.par_sort_unstable_by_key(|way| (way.id, way.nodes.start, way.nodes.end));

        let mut places = SpillVec::with_capacity(self.places.len());
        let mut outlines = Lists::default();
        for (number, batch) in self.places.chunks(BATCH).enumerate() {
            monitor.report((number * BATCH) as u64, self.places.len() as u64)?;
            let found: Vec<_> = batch.par_iter().map(|place| self.point_and_outline(place, nodes)).collect();
            for (place, found) in batch.iter().zip(found) {
                let Some((point, outline)) = found else { continue };
                places.push(LocatedPlace { point, text: place.text, outline: outlines.push(&outline) });
            }
        }
        Ok(OsmPlaces { places, texts: self.texts, outlines })
    }

    fn point_and_outline(&self, place: &UnlocatedPlace, nodes: &Nodes) -> Option<(Coordinate, Vec<Coordinate>)> {
        let members: Vec<Node> = if place.kind == Kind::Relation {
            let outer_ways = self.way_lists[place.members].iter().filter_map(|&id| self.newest_outer_way(id));
            outer_ways.flat_map(|way| nodes.of(way.nodes)).flatten().collect()
        } else {
            nodes.of(place.members).flatten().collect()
        };
        let points: Vec<_> = members.iter().map(|node| node.coordinate).collect();
        let entrance = members.iter().rev().filter(|node| node.entrance > 0).max_by_key(|node| node.entrance);
        let is_line = place.kind == Kind::Way && nodes.ids(place.members).first() != nodes.ids(place.members).last();
        let point = match entrance {
            Some(entrance) => entrance.coordinate,
            None if points.is_empty() => place.point.coordinate()?,
            None if is_line && points.len() > 2 => points[points.len() / 2],
            None => centre(&points, true),
        };
        let outline = points.iter().step_by(points.len().div_ceil(OUTLINE_POINTS).max(1)).copied().collect();
        Some((point, outline))
    }

    fn newest_outer_way(&self, id: i64) -> Option<&OuterWay> {
        let from_first = &self.outer_ways[self.outer_ways.partition_point(|way| way.id < id)..];
        let copies = from_first.iter().take_while(|way| way.id == id);
        copies.reduce(|known, copy| if is_older(copy.version, known.version) { known } else { copy })
    }
}
