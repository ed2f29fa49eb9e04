//! Reads extracts in three passes: relations, then ways, then only the nodes that those refer to.
//!
//! Each pass visits a block's elements on some thread, and then moves what it found into arrays that can spill.

use wayside_storage::SpillVec;

use super::element::{Element, Kind, Point};
use super::extracts::Extracts;
use super::ferries::{Ferries, FerryRoute};
use super::nodes::{NodeData, NodeTable, Nodes};
use super::places::{self, OuterWay, PlaceDraft, UnlocatedPlaces};
use super::profile::Travel;
use super::restrictions::{Restriction, Restrictions};
use super::roads::{self, Way};
use super::{Profile, size};
use crate::Result;
use crate::monitor::Monitor;
use crate::spilled::{IdCursor, IdSet, Lists, Size, SizeCheck};
use crate::tags::KeptTags;

/// The part of the extracts that an import needs.
pub(super) struct Map {
    pub ways: SpillVec<Way>,
    pub nodes: Nodes,
    pub restrictions: Restrictions,
    /// The ways of restrictions that the extracts have, but that the profile may not use.
    pub closed_ways: IdSet,
    pub places: UnlocatedPlaces,
}

/// What the import wants from the extracts.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    /// `None` if it wants no roads.
    profile: Option<Profile>,
    /// The tags that places keep, or `None` if it wants no places.
    places: Option<&'a KeptTags>,
}

impl Wanted<'_> {
    fn place(self, element: &Element) -> Option<PlaceDraft> {
        PlaceDraft::of(element, self.places?)
    }
}

/// What relations say of ways.
struct WayRoles {
    outer: IdSet,
    restricted: IdSet,
    ferries: Ferries,
}

/// What the pass over ways keeps, besides places.
#[derive(Default)]
struct KeptWays {
    roads: SpillVec<Way>,
    /// The ways of restrictions, whether or not they are roads.
    restricted: SpillVec<i64>,
    /// The nodes of roads, of places and of their outlines.
    node_lists: Lists<i64>,
    /// Positions that ways carry for their nodes.
    points: SpillVec<(i64, Point)>,
}

#[derive(Default)]
struct FromRelations {
    places: Vec<PlaceDraft>,
    restrictions: Vec<Restriction<Vec<i64>>>,
    ferry_routes: Vec<FerryRoute>,
}

#[derive(Default)]
struct FromWays {
    roads: Vec<(WayCopy, Travel)>,
    restricted: Vec<i64>,
    places: Vec<PlaceDraft>,
    outer_ways: Vec<WayCopy>,
    points: Vec<(i64, Point)>,
}

struct WayCopy {
    id: i64,
    version: u32,
    nodes: Vec<i64>,
}

#[derive(Default)]
struct FromNodes {
    places: Vec<PlaceDraft>,
    /// By position in the `NodeTable`.
    data: Vec<(usize, NodeData)>,
    cursor: IdCursor,
}

impl Map {
    pub fn read(
        extracts: &mut Extracts,
        profile: Option<Profile>,
        kept_tags: Option<&KeptTags>,
        check_size: SizeCheck,
        monitor: &Monitor,
    ) -> Result<Self> {
        let wanted = Wanted { profile, places: kept_tags };
        let mut places = UnlocatedPlaces::default();
        let (restrictions, ferries) = read_relations(extracts, wanted, &mut places)?;
        let roles = WayRoles { outer: places.outer_way_ids(), restricted: restrictions.way_ids(), ferries };
        let KeptWays { roads: mut ways, restricted, node_lists, points } =
            read_ways(extracts, wanted, &roles, &mut places)?;

        monitor.stage("sorting the ways' nodes").report(0, 1)?;
        roads::drop_repeats(&mut ways, &node_lists);
        let is_closed = |id: &i64| ways.binary_search_by_key(id, |way| way.id).is_err();
        let closed_ways = restricted.iter().copied().filter(is_closed).collect();
        // The exact size needs the nodes. That is worth waiting for, unless they would take long.
        if profile.is_some() && NodeTable::is_far_past_budget(&node_lists) {
            let size = size::without_nodes(&ways, &node_lists, restrictions.len());
            check_size(size).or_else(|refusal| {
                let places = places.len() + count_node_places(extracts, wanted)?;
                check_size(Size { places, ..size::with_room_for_barriers(size) }).and(Err(refusal))
            })?;
        }
        let mut table = NodeTable::new(&node_lists, &points)?;
        drop(points);

        read_nodes(extracts, wanted, &mut table, &mut places)?;
        let nodes = table.hand_out(node_lists, &monitor.stage("locating ways"))?;
        roles.ferries.share_durations(&mut ways, &nodes);
        Ok(Self { ways, nodes, restrictions, closed_ways, places })
    }
}

fn read_relations(
    extracts: &mut Extracts,
    wanted: Wanted,
    places: &mut UnlocatedPlaces,
) -> Result<(Restrictions, Ferries)> {
    let visit = |relation: &Element, found: &mut FromRelations| {
        found.places.extend(wanted.place(relation));
        if let Some(profile) = wanted.profile {
            found.restrictions.extend(Restriction::of(relation, profile));
            found.ferry_routes.extend(FerryRoute::of(relation));
        }
    };
    let mut restrictions = Restrictions::default();
    let mut ferry_routes = Vec::new();
    extracts.scan(Kind::Relation, visit, |found: FromRelations| {
        found.places.iter().for_each(|place| places.push_relation(place));
        found.restrictions.iter().for_each(|restriction| restrictions.push(restriction));
        ferry_routes.extend(found.ferry_routes);
    })?;
    let ids = places.ids(Kind::Relation).chain(restrictions.ids()).chain(ferry_routes.iter().map(|route| route.id));
    let newest = extracts.newest_versions(Kind::Relation, ids)?;
    ferry_routes.retain(|route| newest.is_current(route.id, route.version));
    restrictions.drop_repeats(&newest);
    places.drop_outdated(Kind::Relation, &newest);
    Ok((restrictions, Ferries::new(ferry_routes)))
}

fn read_ways(
    extracts: &mut Extracts,
    wanted: Wanted,
    roles: &WayRoles,
    places: &mut UnlocatedPlaces,
) -> Result<KeptWays> {
    let visit = |way: &Element, found: &mut FromWays| {
        let copy = || WayCopy { id: way.id, version: way.version, nodes: way.nodes.to_vec() };
        let travel = wanted.profile.and_then(|profile| roles.ferries.travel(way, profile));
        let place = wanted.place(way);
        let is_outer = roles.outer.has(way.id);
        if roles.restricted.has(way.id) {
            found.restricted.push(way.id);
        }
        if travel.is_some() || place.is_some() || is_outer {
            let points = way.nodes.iter().copied().zip(way.points.iter().copied());
            found.points.extend(points.filter(|&(_, point)| point != Point::MISSING));
        }
        found.places.extend(place);
        if is_outer {
            found.outer_ways.push(copy());
        }
        if let Some(travel) = travel {
            let mut road = copy();
            road.nodes.dedup();
            if road.nodes.len() > 1 {
                found.roads.push((road, travel));
            }
        }
    };
    let mut kept = KeptWays::default();
    extracts.scan(Kind::Way, visit, |found: FromWays| {
        for (WayCopy { id, version, nodes }, travel) in found.roads {
            kept.roads.push(Way { id, version, travel, nodes: kept.node_lists.push(&nodes) });
        }
        for WayCopy { id, version, nodes } in found.outer_ways {
            places.push_outer_way(OuterWay { id, version, nodes: kept.node_lists.push(&nodes) });
        }
        found.places.iter().for_each(|place| places.push_way(place, &mut kept.node_lists));
        kept.restricted.extend(found.restricted);
        kept.points.extend(found.points);
    })?;
    let newest =
        extracts.newest_versions(Kind::Way, kept.roads.iter().map(|way| way.id).chain(places.ids(Kind::Way)))?;
    kept.roads.retain(|way| newest.is_current(way.id, way.version));
    places.drop_outdated(Kind::Way, &newest);
    Ok(kept)
}

fn count_node_places(extracts: &mut Extracts, wanted: Wanted) -> Result<usize> {
    let mut total = 0;
    if wanted.places.is_some() {
        let visit = |node: &Element, count: &mut usize| *count += usize::from(wanted.place(node).is_some());
        extracts.scan(Kind::Node, visit, |count| total += count)?;
    }
    Ok(total)
}

fn read_nodes(
    extracts: &mut Extracts,
    wanted: Wanted,
    table: &mut NodeTable,
    places: &mut UnlocatedPlaces,
) -> Result<()> {
    let NodeTable { ids, data } = table;
    let visit = |node: &Element, found: &mut FromNodes| {
        found.places.extend(wanted.place(node));
        if let Some(index) = found.cursor.seek(ids, node.id) {
            let entrance = places::entrance_rank(node.tags);
            let is_barrier = wanted.profile.is_some_and(|profile| profile.is_stopped_by(node.tags));
            found.data.push((index, NodeData { version: node.version, point: node.point, entrance, is_barrier }));
        }
    };
    extracts.scan(Kind::Node, visit, |found: FromNodes| {
        found.places.iter().for_each(|place| places.push_node(place));
        for (index, copy) in found.data {
            data[index].merge(copy);
        }
    })?;
    let newest = extracts.newest_versions(Kind::Node, places.ids(Kind::Node))?;
    places.drop_outdated(Kind::Node, &newest);
    Ok(())
}
