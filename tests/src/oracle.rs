//! Brute force: the network is split at every place and probe, and all pairs of its nodes are solved.

use std::collections::BTreeMap;

use wayside::Location;

use crate::{Trips, World};

/// A part of a road between two neighbouring nodes.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// An index into [`World::roads`].
    pub road: usize,
    pub from: usize,
    pub to: usize,
    pub cost: f64,
    pub reverse_cost: Option<f64>,
}

pub struct Oracle {
    /// By the location's text.
    nodes: BTreeMap<String, usize>,
    pub pieces: Vec<Piece>,
    /// Between nodes; infinite where there is no way.
    pub costs: Vec<Vec<f64>>,
    /// In a world with turn rules, where a cost is more than the sum of its pieces' least costs.
    pub trips: Option<Trips>,
    /// The costs without the turn rules, which no stops on the way can undercut.
    lower_bounds: Vec<Vec<f64>>,
}

impl Oracle {
    pub fn new(world: &World) -> Self {
        Self::solve(world, |piece| piece)
    }

    /// The same with every road open both ways at its lesser cost, and no turn rules.
    pub fn ignoring_one_way(world: &World) -> Self {
        let mut world = world.clone();
        world.turns.clear();
        world.roads.iter_mut().for_each(|road| road.destination_only = false);
        Self::solve(&world, |piece| {
            let cost = piece.reverse_cost.map_or(piece.cost, |reverse| reverse.min(piece.cost));
            Piece { cost, reverse_cost: Some(cost), ..piece }
        })
    }

    fn solve(world: &World, adjust: impl Fn(Piece) -> Piece) -> Self {
        let mut nodes: BTreeMap<String, usize> =
            world.vertices.iter().zip(0..).map(|(&(id, _), node)| (Location::Vertex(id).to_string(), node)).collect();
        let vertex =
            |id: i64| world.vertices.iter().position(|&(own, _)| own == id).expect("the vertex is in the world");
        // A road is measured in as many steps as its greater cost, so that every offset is a whole number of them.
        let span = |road: usize| world.roads[road].cost.max(world.roads[road].reverse_cost.unwrap_or(0.0));
        let (mut cuts, mut count) = (vec![BTreeMap::new(); world.roads.len()], world.vertices.len());
        let named = world.places.iter().map(|place| (Location::place(&place.id), &place.location));
        for (name, location) in named.chain(world.probes.iter().map(|probe| (probe.clone(), probe))) {
            let node = match *location {
                Location::Edge { from, offset: 0.0, .. } | Location::Vertex(from) => vertex(from),
                Location::Edge { from, to, offset } => match cheapest_arc(world, from, to, offset) {
                    (_, cost, _) if offset == cost => vertex(to),
                    (road, cost, is_forward) => {
                        let at = if is_forward { offset } else { cost - offset } * span(road) / cost;
                        *cuts[road].entry(at as u32).or_insert_with(|| {
                            count += 1;
                            count - 1
                        })
                    }
                },
                _ => unreachable!("worlds locate by vertex and edge"),
            };
            nodes.insert(name.to_string(), node);
            nodes.insert(location.to_string(), node);
        }

        let mut pieces = Vec::new();
        for (road, own) in world.roads.iter().enumerate() {
            let (mut last_at, mut from) = (0.0, vertex(own.from));
            for (at, to) in
                cuts[road].iter().map(|(&at, &node)| (f64::from(at), node)).chain([(span(road), vertex(own.to))])
            {
                let share = |cost: f64| (at - last_at) * cost / span(road).max(1.0);
                pieces.push(adjust(Piece {
                    road,
                    from,
                    to,
                    cost: share(own.cost),
                    reverse_cost: own.reverse_cost.map(share),
                }));
                (last_at, from) = (at, to);
            }
        }
        let trips = world.has_rules().then(|| Trips::new(world, count, &pieces));
        let lower_bounds: Vec<_> = (0..count).map(|start| relax_until_still(count, start, &pieces)).collect();
        let costs = match &trips {
            Some(trips) => (0..count).map(|start| trips.from_node(start).nodes).collect(),
            None => lower_bounds.clone(),
        };
        Self { nodes, costs, pieces, trips, lower_bounds }
    }

    /// The node of a vertex, a place or a probe.
    pub fn node(&self, location: &Location) -> usize {
        self.nodes[&location.to_string()]
    }

    /// The least that a route with any stops can cost.
    pub fn lower_bound(&self, from: &Location, to: &Location) -> f64 {
        self.lower_bounds[self.node(from)][self.node(to)]
    }

    pub fn cost(&self, from: &Location, to: &Location) -> Option<f64> {
        Some(self.costs[self.node(from)][self.node(to)]).filter(|cost| cost.is_finite())
    }
}

/// (road, cost, whether it runs the road's own way) of the cheapest arc that is long enough.
fn cheapest_arc(world: &World, from: i64, to: i64, offset: f64) -> (usize, f64, bool) {
    let arcs = world.roads.iter().enumerate().flat_map(|(number, road)| {
        let forward = ((road.from, road.to) == (from, to)).then_some((number, road.cost, true));
        forward
            .into_iter()
            .chain(road.reverse_cost.filter(|_| (road.to, road.from) == (from, to)).map(|cost| (number, cost, false)))
    });
    arcs.filter(|&(_, cost, _)| cost >= offset).min_by(|a, b| a.1.total_cmp(&b.1)).expect("the arc is in the world")
}

/// Bellman and Ford's method, which shares nothing with the engine's searches.
fn relax_until_still(nodes: usize, start: usize, pieces: &[Piece]) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; nodes];
    costs[start] = 0.0;
    loop {
        let mut changed = false;
        for piece in pieces.iter().chain(pieces.iter().rev()) {
            for (from, to, cost) in [
                (piece.from, piece.to, piece.cost),
                (piece.to, piece.from, piece.reverse_cost.unwrap_or(f64::INFINITY)),
            ] {
                if costs[from] + cost < costs[to] {
                    costs[to] = costs[from] + cost;
                    changed = true;
                }
            }
        }
        if !changed {
            return costs;
        }
    }
}
