//! Reads extracts in three passes: relations, then ways, then only the nodes that those refer to.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Profile;
use super::element::{Element, Kind, Point};
use super::extracts::Extracts;
use super::nodes::{Facts, Nodes};
use super::places::{self, Draft, OsmPlace};
use super::roads::{self, Way};
use crate::Result;

/// The part of the extracts that an import needs.
pub(super) struct Map {
    pub ways: Vec<Way>,
    drafts: Vec<Draft>,
    pub nodes: Nodes,
    pub turn_restrictions: u64,
}

#[derive(Default)]
struct FromWays {
    ways: Vec<Way>,
    drafts: Vec<Draft>,
    outlines: FxHashMap<i64, Vec<i64>>,
    /// Positions that ways carry for their nodes.
    points: Vec<(i64, Point)>,
}

impl Map {
    pub fn read(extracts: &mut Extracts, profile: Option<Profile>, with_places: bool) -> Result<Self> {
        let draft = |element: &Element| if with_places { Draft::of(element) } else { None };
        let (mut drafts, mut restrictions) = (Vec::new(), FxHashSet::default());
        extracts.scan(
            Kind::Relation,
            |relation, (drafts, restrictions): &mut (Vec<Draft>, Vec<i64>)| {
                drafts.extend(draft(relation));
                let is_restriction = relation.tags.get("type").is_some_and(|kind| kind.starts_with("restriction"));
                restrictions.extend(is_restriction.then_some(relation.id));
            },
            |found| {
                drafts.extend(found.0);
                restrictions.extend(found.1);
            },
        )?;

        let outer_ways = drafts.iter().flat_map(|draft| draft.members.iter().copied()).collect();
        let FromWays { ways, drafts: areas, outlines, points } =
            Self::read_ways(extracts, profile, &outer_ways, draft)?;
        for draft in &mut drafts {
            draft.members = draft.members.iter().filter_map(|way| outlines.get(way)).flatten().copied().collect();
        }
        drafts.extend(areas);
        let ways = roads::drop_repeats(ways);

        let wanted = ways.iter().flat_map(|way| &way.nodes).chain(drafts.iter().flat_map(|draft| &draft.members));
        let mut nodes = Nodes::wanting(wanted.copied().collect());
        let (ids, mut record) = nodes.split();
        for (slot, point) in points.into_iter().filter_map(|(id, point)| Some((ids.binary_search(&id).ok()?, point))) {
            record(slot, Facts { point, entrance: 0, is_barrier: false });
        }
        extracts.scan(
            Kind::Node,
            |node, (drafts, facts): &mut (Vec<Draft>, Vec<(usize, Facts)>)| {
                drafts.extend(draft(node));
                if let Ok(slot) = ids.binary_search(&node.id) {
                    let is_barrier = profile.is_some_and(|profile| profile.is_stopped_by(node.tags));
                    facts.push((
                        slot,
                        Facts { point: node.point, entrance: places::entrance_rank(node.tags), is_barrier },
                    ));
                }
            },
            |found| {
                drafts.extend(found.0);
                found.1.into_iter().for_each(|(slot, facts)| record(slot, facts));
            },
        )?;
        drop(record);
        Ok(Self { ways, drafts, nodes, turn_restrictions: restrictions.len() as u64 })
    }

    fn read_ways(
        extracts: &mut Extracts,
        profile: Option<Profile>,
        outer_ways: &FxHashSet<i64>,
        draft: impl Fn(&Element) -> Option<Draft> + Sync,
    ) -> Result<FromWays> {
        let visit = |way: &Element, found: &mut FromWays| {
            let (travel, draft) = (profile.and_then(|profile| profile.travel(way.tags)), draft(way));
            let is_outline = outer_ways.contains(&way.id);
            if travel.is_some() || draft.is_some() || is_outline {
                let points = way.members.iter().copied().zip(way.points.iter().copied());
                found.points.extend(points.filter(|&(_, point)| point != Point::MISSING));
            }
            found.drafts.extend(draft);
            found.outlines.extend(is_outline.then(|| (way.id, way.members.to_vec())));
            if let Some(travel) = travel {
                let mut nodes = way.members.to_vec();
                nodes.dedup();
                if nodes.len() > 1 {
                    found.ways.push(Way { id: way.id, version: way.version, travel, nodes: nodes.into() });
                }
            }
        };
        let mut all = FromWays::default();
        extracts.scan(Kind::Way, visit, |found: FromWays| {
            all.ways.extend(found.ways);
            all.drafts.extend(found.drafts);
            all.outlines.extend(found.outlines);
            all.points.extend(found.points);
        })?;
        Ok(all)
    }

    pub fn into_places(mut self) -> Vec<OsmPlace> {
        // Among equal versions the later file wins, as it does for a node's position.
        self.drafts.reverse();
        self.drafts.par_sort_by_key(|draft| (draft.kind as u8, draft.id, Reverse(draft.version)));
        self.drafts.dedup_by_key(|draft| (draft.kind, draft.id));
        self.drafts.into_par_iter().filter_map(|draft| draft.locate(&self.nodes)).collect()
    }
}
