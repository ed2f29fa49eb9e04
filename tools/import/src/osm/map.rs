//! Reads extracts in three passes: relations, then ways, then only the nodes that those refer to.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Profile;
use super::element::{Element, Kind, Point, is_older};
use super::extracts::Extracts;
use super::ferries::{Ferries, FerryRoute};
use super::nodes::{Node, NodeData, Nodes};
use super::places::{self, OsmPlace, UnlocatedPlace};
use super::restrictions::Restriction;
use super::roads::{self, Way};
use crate::Result;
use crate::tags::KeptTags;

/// The part of the extracts that an import needs.
pub(super) struct Map {
    pub ways: Vec<Way>,
    pub nodes: Nodes,
    pub restrictions: Vec<Restriction>,
    /// The ways of restrictions that the extracts have, but that the profile may not use.
    pub closed_ways: FxHashSet<i64>,
    places: Vec<UnlocatedPlace>,
    outer_ways: FxHashMap<i64, OuterWay>,
}

/// A part of a multipolygon's outline.
struct OuterWay {
    version: u32,
    nodes: Vec<i64>,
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
    fn place(self, element: &Element) -> Option<UnlocatedPlace> {
        UnlocatedPlace::of(element, self.places?)
    }
}

#[derive(Default)]
struct FromRelations {
    places: Vec<UnlocatedPlace>,
    restrictions: Vec<Restriction>,
    ferry_routes: Vec<FerryRoute>,
}

/// What relations say of ways.
struct WayRoles {
    outer: FxHashSet<i64>,
    restricted: FxHashSet<i64>,
    ferries: Ferries,
}

#[derive(Default)]
struct FromWays {
    /// The ways of restrictions, whether or not they are roads.
    restricted: Vec<i64>,
    ways: Vec<Way>,
    places: Vec<UnlocatedPlace>,
    outer_ways: Vec<(i64, OuterWay)>,
    /// Positions that ways carry for their nodes.
    points: Vec<(i64, Point)>,
}

#[derive(Default)]
struct FromNodes {
    places: Vec<UnlocatedPlace>,
    /// By position in `Nodes`.
    data: Vec<(usize, NodeData)>,
}

impl Map {
    pub fn read(extracts: &mut Extracts, profile: Option<Profile>, places: Option<&KeptTags>) -> Result<Self> {
        let wanted = Wanted { profile, places };
        let relations = read_relations(extracts, wanted)?;
        let roles = WayRoles {
            outer: relations.places.iter().flat_map(|place| &place.members).copied().collect(),
            restricted: relations.restrictions.iter().flat_map(Restriction::ways).collect(),
            ferries: Ferries::new(relations.ferry_routes),
        };
        let from_ways = read_ways(extracts, wanted, &roles)?;
        let mut ways = roads::drop_repeats(from_ways.ways);
        let is_closed = |id: &i64| ways.binary_search_by_key(id, |way| way.id).is_err();
        let closed_ways = from_ways.restricted.into_iter().filter(is_closed).collect();
        let outer_ways = newest_outer_ways(from_ways.outer_ways);

        let mut node_ids = Vec::new();
        node_ids.extend(ways.iter().flat_map(|way| &way.nodes));
        node_ids.extend(from_ways.places.iter().flat_map(|place| &place.members));
        node_ids.extend(outer_ways.values().flat_map(|way| &way.nodes));
        let mut nodes = Nodes::with_ids(node_ids);
        for (id, point) in from_ways.points {
            nodes.set_point(id, point);
        }

        let mut places = relations.places;
        places.extend(from_ways.places);
        places.extend(read_nodes(extracts, wanted, &mut nodes)?);
        roles.ferries.share_durations(&mut ways, &nodes);
        Ok(Self { ways, nodes, restrictions: relations.restrictions, closed_ways, places, outer_ways })
    }

    pub fn into_places(mut self) -> Vec<OsmPlace> {
        // Among equal versions the later file wins, as it does for a node's position.
        self.places.reverse();
        self.places.par_sort_by_key(|place| (place.kind as u8, place.id, Reverse(place.version)));
        self.places.dedup_by_key(|place| (place.kind, place.id));

        // Many multipolygons may share one long way, so its nodes are looked up once.
        let look_up = |ids: &[i64]| ids.iter().filter_map(|&id| self.nodes.get(id)).collect::<Vec<Node>>();
        let outlines: FxHashMap<_, _> = self.outer_ways.iter().map(|(&id, way)| (id, look_up(&way.nodes))).collect();
        let locate = |place: UnlocatedPlace| {
            let nodes = match place.kind {
                Kind::Relation => place.members.iter().filter_map(|way| outlines.get(way)).flatten().copied().collect(),
                _ => look_up(&place.members),
            };
            place.locate(&nodes)
        };
        self.places.into_par_iter().filter_map(locate).collect()
    }
}

fn read_relations(extracts: &mut Extracts, wanted: Wanted) -> Result<FromRelations> {
    let visit = |relation: &Element, found: &mut FromRelations| {
        found.places.extend(wanted.place(relation));
        if let Some(profile) = wanted.profile {
            found.restrictions.extend(Restriction::of(relation, profile));
            found.ferry_routes.extend(FerryRoute::of(relation));
        }
    };
    let mut all = FromRelations::default();
    extracts.scan(Kind::Relation, visit, |found: FromRelations| {
        all.places.extend(found.places);
        all.restrictions.extend(found.restrictions);
        all.ferry_routes.extend(found.ferry_routes);
    })?;
    let mut ids: Vec<_> = all.places.iter().map(|place| place.id).collect();
    ids.extend(all.restrictions.iter().map(|restriction| restriction.id));
    ids.extend(all.ferry_routes.iter().map(|route| route.id));
    let newest = extracts.newest_versions(Kind::Relation, ids.into_iter())?;
    all.ferry_routes.retain(|route| newest.is_current(route.id, route.version));
    all.restrictions.retain(|restriction| newest.is_current(restriction.id, restriction.version));
    // An extract may drop the members that lie outside it, so the fullest copy counts.
    all.restrictions.sort_by_key(|copy| (copy.id, Reverse((copy.version, copy.member_count))));
    all.restrictions.dedup_by_key(|copy| copy.id);
    all.places.retain(|place| newest.is_current(place.id, place.version));
    Ok(all)
}

fn read_ways(extracts: &mut Extracts, wanted: Wanted, roles: &WayRoles) -> Result<FromWays> {
    let visit = |way: &Element, found: &mut FromWays| {
        let travel = wanted.profile.and_then(|profile| roles.ferries.travel(way, profile));
        let place = wanted.place(way);
        let is_outer = roles.outer.contains(&way.id);
        if roles.restricted.contains(&way.id) {
            found.restricted.push(way.id);
        }
        if travel.is_some() || place.is_some() || is_outer {
            let points = way.nodes.iter().copied().zip(way.points.iter().copied());
            found.points.extend(points.filter(|&(_, point)| point != Point::MISSING));
        }
        found.places.extend(place);
        if is_outer {
            found.outer_ways.push((way.id, OuterWay { version: way.version, nodes: way.nodes.to_vec() }));
        }
        if let Some(travel) = travel {
            let mut nodes = way.nodes.to_vec();
            nodes.dedup();
            if nodes.len() > 1 {
                found.ways.push(Way { id: way.id, version: way.version, travel, nodes: nodes.into() });
            }
        }
    };
    let mut all = FromWays::default();
    extracts.scan(Kind::Way, visit, |found: FromWays| {
        all.ways.extend(found.ways);
        all.restricted.extend(found.restricted);
        all.places.extend(found.places);
        all.outer_ways.extend(found.outer_ways);
        all.points.extend(found.points);
    })?;
    let ids = all.ways.iter().map(|way| way.id).chain(all.places.iter().map(|place| place.id));
    let newest = extracts.newest_versions(Kind::Way, ids)?;
    all.ways.retain(|way| newest.is_current(way.id, way.version));
    all.places.retain(|place| newest.is_current(place.id, place.version));
    Ok(all)
}

fn newest_outer_ways(ways: Vec<(i64, OuterWay)>) -> FxHashMap<i64, OuterWay> {
    let mut newest = FxHashMap::<i64, OuterWay>::default();
    for (id, way) in ways {
        if newest.get(&id).is_none_or(|known| !is_older(way.version, known.version)) {
            newest.insert(id, way);
        }
    }
    newest
}

/// Fills in `nodes`, and returns the nodes that are places.
fn read_nodes(extracts: &mut Extracts, wanted: Wanted, nodes: &mut Nodes) -> Result<Vec<UnlocatedPlace>> {
    let (ids, data) = nodes.ids_and_data();
    let visit = |node: &Element, found: &mut FromNodes| {
        found.places.extend(wanted.place(node));
        if let Ok(index) = ids.binary_search(&node.id) {
            let entrance = places::entrance_rank(node.tags);
            let is_barrier = wanted.profile.is_some_and(|profile| profile.is_stopped_by(node.tags));
            found.data.push((index, NodeData { version: node.version, point: node.point, entrance, is_barrier }));
        }
    };
    let mut places = Vec::new();
    extracts.scan(Kind::Node, visit, |found: FromNodes| {
        places.extend(found.places);
        for (index, copy) in found.data {
            data[index].merge(copy);
        }
    })?;
    let newest = extracts.newest_versions(Kind::Node, places.iter().map(|place| place.id))?;
    places.retain(|place| newest.is_current(place.id, place.version));
    Ok(places)
}
