//! Cuts ways into roads at junctions, barriers and gaps.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use wayside::{Network, Road};
use wayside_storage::SpillVec;

use super::nodes::{Node, Nodes};
use super::profile::{Metric, Travel};
use super::restrictions::WayArcs;
use crate::geometry::metres_between;
use crate::monitor::Monitor;
use crate::spilled::{Lists, Span};
use crate::{Result, pipeline};

/// The nodes of the ways that one thread cuts in a row.
const BATCH_NODES: usize = 1 << 12;

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub id: i64,
    pub version: u32,
    pub travel: Travel,
    pub nodes: Span,
}

/// A road, with the way that it was cut from and the two or more nodes that it runs along.
struct Piece<'a> {
    way: &'a Way,
    road: Road,
    nodes: Vec<Node>,
}

impl pipeline::Piece for &[Way] {
    fn size(&self) -> usize {
        self.iter().map(|way| way.nodes.len() * size_of::<Node>()).sum()
    }
}

/// Keeps each way's newest version, in order of id. Extracts may clip one way differently, so its distinct pieces all
/// stay.
pub(super) fn drop_repeats(ways: &mut SpillVec<Way>, node_lists: &Lists<i64>) {
    ways.par_sort_unstable_by_key(|way| (way.id, Reverse((way.version, way.nodes.len())), way.nodes.start));
    for copies in ways.chunk_by_mut(|a, b| a.id == b.id).filter(|copies| copies.len() > 1) {
        // A copy stays if it has a segment that the longer copies lack.
        let newest = copies[0].version;
        let mut segments = FxHashSet::default();
        for copy in copies {
            let known = segments.len();
            if copy.version == newest {
                segments.extend(node_lists[copy.nodes].windows(2));
            }
            if segments.len() == known {
                copy.nodes = Span::default();
            }
        }
    }
    ways.retain(|way| way.nodes.len() > 0);
}

/// What the roads make of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    None,
    ShapePoint,
    Vertex,
}

/// Where ways are cut, and how large a network that gives.
pub(super) struct Junctions {
    /// By `Node::index`.
    uses: SpillVec<Use>,
    /// Barriers make this a little too high.
    pub vertex_count: usize,
    pub road_count: usize,
}

impl Junctions {
    pub fn find(ways: &[Way], nodes: &Nodes, monitor: &Monitor) -> Result<Self> {
        let mut junctions = Self { uses: SpillVec::filled(Use::None, nodes.count()), vertex_count: 0, road_count: 0 };
        for (done, way) in ways.iter().enumerate() {
            monitor.step(done, ways.len())?;
            runs(way, nodes).iter().for_each(|run| junctions.mark(run));
        }
        Ok(junctions)
    }

    /// At most.
    pub fn destination_only_roads(&self, ways: &[Way], nodes: &Nodes) -> usize {
        let ways = ways.iter().filter(|way| way.travel.is_destination_only);
        let road_ends = ways.flat_map(|way| nodes.of(way.nodes).flatten().skip(1));
        road_ends.filter(|node| self.uses[node.index] == Use::Vertex).count()
    }

    fn mark(&mut self, run: &[Node]) {
        for (position, node) in run.iter().enumerate() {
            let before = self.uses[node.index];
            let is_end = position == 0 || position + 1 == run.len();
            if before == Use::None && !is_end && !node.is_barrier {
                self.uses[node.index] = Use::ShapePoint;
                continue;
            }
            self.uses[node.index] = Use::Vertex;
            self.vertex_count += usize::from(before != Use::Vertex) + usize::from(node.is_barrier);
            // A road of this run ends here, and a road that was passing through is cut in two.
            self.road_count += usize::from(position > 0) + usize::from(before == Use::ShapePoint);
        }
    }
}

/// Adds the roads to an empty network, and notes them in `arcs`.
pub(super) fn add(
    ways: &[Way],
    nodes: &Nodes,
    junctions: &Junctions,
    metric: Metric,
    network: &mut Network,
    arcs: &mut WayArcs,
    monitor: &Monitor,
) -> Result<()> {
    let is_vertex = |node: &Node| junctions.uses[node.index] == Use::Vertex;
    let mut uncut = ways;
    let next_batch = || Ok(take_batch(&mut uncut));
    let cut_batch = |batch| <[Way]>::iter(batch).flat_map(|way| cut(way, nodes, metric, is_vertex)).collect();

    // Each road at a barrier ends at a vertex of its own. The first has the node's id, the rest negative ones.
    let mut used_barriers = FxHashSet::default();
    let mut spare_ids = nodes.spare_ids();
    let mut count = 0;
    pipeline::for_each(next_batch, cut_batch, |pieces: Vec<Piece>| {
        monitor.report(count as u64, junctions.road_count as u64)?;
        for Piece { way, mut road, nodes: along } in pieces {
            let ends = [along[0], along[along.len() - 1]];
            for (id, node) in [&mut road.from, &mut road.to].into_iter().zip(ends) {
                if node.is_barrier && !used_barriers.insert(node.id) {
                    *id = spare_ids.next().unwrap_or(node.id);
                }
                network.add_vertex(*id, node.coordinate)?;
            }
            arcs.record(way.id, nodes.ids(way.nodes), count, &road, &along);
            network.add_road(road)?;
            count += 1;
        }
        Ok(())
    })
}

fn take_batch<'a>(ways: &mut &'a [Way]) -> Option<&'a [Way]> {
    let mut node_count = 0;
    let mut way_count = 0;
    while way_count < ways.len() && node_count < BATCH_NODES {
        node_count += ways[way_count].nodes.len();
        way_count += 1;
    }
    ways.split_off(..way_count).filter(|batch| !batch.is_empty())
}

/// The way's stretches of two or more nodes that the extract has.
fn runs(way: &Way, nodes: &Nodes) -> Vec<Vec<Node>> {
    let found: Vec<_> = nodes.of(way.nodes).collect();
    found
        .split(Option::is_none)
        .filter(|run| run.len() > 1)
        .map(|run| run.iter().flatten().copied().collect())
        .collect()
}

/// The way's roads.
fn cut<'a>(way: &'a Way, nodes: &Nodes, metric: Metric, is_vertex: impl Fn(&Node) -> bool) -> Vec<Piece<'a>> {
    let runs = runs(way, nodes);
    let ferry_speed = ferry_speed(way, nodes);
    let metres_per_second = |km_per_hour: f32| ferry_speed.unwrap_or(f64::from(km_per_hour) / 3.6);
    let mut roads = Vec::new();
    for run in &runs {
        let mut start = 0;
        for end in (1..run.len()).filter(|&end| end + 1 == run.len() || is_vertex(&run[end])) {
            let mut piece = run[start..=end].to_vec();
            start = end;
            let metres = length(&piece);
            let cost_at = |speed: f32| {
                let exact = if metric == Metric::Time { metres / metres_per_second(speed) } else { metres };
                (exact * 100.0).round() / 100.0
            };
            let (cost, reverse_cost) = match (way.travel.forward_speed, way.travel.backward_speed) {
                (Some(forward), backward) => (cost_at(forward), backward.map(cost_at)),
                (None, Some(backward)) => {
                    piece.reverse();
                    (cost_at(backward), None)
                }
                (None, None) => continue,
            };
            let [first, shape @ .., last] = piece.as_slice() else { continue };
            let mut road = Road::one_way(first.id, last.id, cost)
                .shape(shape.iter().map(|node| node.coordinate))
                .last_resort(way.travel.is_ferry || way.travel.is_tunnel)
                .motorway(way.travel.is_motorway)
                .destination_only(way.travel.is_destination_only);
            road.reverse_cost = reverse_cost;
            roads.push(Piece { way, road, nodes: piece });
        }
    }
    roads
}

/// Metres per second, from a ferry's duration. That says nothing of a clipped ferry, whose full length is unknown.
fn ferry_speed(way: &Way, nodes: &Nodes) -> Option<f64> {
    let seconds = way.travel.duration?;
    Some(whole_length(way, nodes)? / f64::from(seconds))
}

/// In metres. `None` if the way is clipped or has no length.
pub(super) fn whole_length(way: &Way, nodes: &Nodes) -> Option<f64> {
    let found: Vec<_> = nodes.of(way.nodes).collect::<Option<_>>()?;
    Some(length(&found)).filter(|&metres| metres > 0.0)
}

fn length(nodes: &[Node]) -> f64 {
    nodes.windows(2).map(|pair| metres_between(pair[0].coordinate, pair[1].coordinate)).sum()
}
