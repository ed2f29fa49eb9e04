//! Cuts ways into roads at junctions, barriers and gaps.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use wayside::{Network, Road};

use super::nodes::{Node, Nodes};
use super::profile::{Metric, Travel};
use super::restrictions::WayArcs;
use crate::Result;
use crate::geometry::metres_between;
use crate::monitor::Monitor;

/// Ways cut in parallel before their roads are added in order.
const BATCH: usize = 1 << 15;
const SEEN: u8 = 1;
const JUNCTION: u8 = 2;

pub(super) struct Way {
    pub id: i64,
    pub version: u32,
    pub travel: Travel,
    pub nodes: Box<[i64]>,
}

/// A road, with the way that it was cut from and the two or more nodes that it runs along.
struct Piece<'a> {
    way: &'a Way,
    road: Road,
    nodes: Vec<Node>,
}

/// Keeps each way's newest version, in order of id. Extracts may clip one way differently, so its distinct pieces all
/// stay.
pub(super) fn drop_repeats(mut ways: Vec<Way>) -> Vec<Way> {
    ways.par_sort_by_key(|way| (way.id, Reverse((way.version, way.nodes.len()))));
    let mut is_kept = Vec::with_capacity(ways.len());
    for copies in ways.chunk_by(|a, b| a.id == b.id) {
        if copies.len() == 1 {
            is_kept.push(true);
            continue;
        }
        // A copy stays if it has a segment that the longer copies lack.
        let mut segments = FxHashSet::default();
        for copy in copies {
            let known = segments.len();
            if copy.version == copies[0].version {
                segments.extend(copy.nodes.windows(2));
            }
            is_kept.push(segments.len() > known);
        }
    }
    ways.into_iter().zip(is_kept).filter_map(|(way, is_kept)| is_kept.then_some(way)).collect()
}

/// Adds the roads to an empty network, notes them in `arcs`, and returns how many there are.
pub(super) fn add(
    ways: &[Way],
    nodes: &Nodes,
    metric: Metric,
    network: &mut Network,
    arcs: &mut WayArcs,
    monitor: &Monitor,
) -> Result<usize> {
    let marks: Vec<_> = (0..nodes.count()).map(|_| AtomicU8::new(0)).collect();
    ways.par_iter().for_each(|way| {
        for node in runs(way, nodes).iter().flatten() {
            if marks[node.index].fetch_or(SEEN, Relaxed) != 0 || node.is_barrier {
                marks[node.index].fetch_or(JUNCTION, Relaxed);
            }
        }
    });
    let is_vertex = |node: &Node| marks[node.index].load(Relaxed) & JUNCTION != 0;

    // Each road at a barrier ends at a vertex of its own. The first has the node's id, the rest negative ones.
    let mut used_barriers = FxHashSet::default();
    let mut count = 0;
    let mut spare_ids = (i64::MIN..0).rev().filter(|&id| !nodes.has_id(id));
    for (number, batch) in ways.chunks(BATCH).enumerate() {
        monitor.report((number * BATCH) as u64, ways.len() as u64)?;
        let roads: Vec<_> = batch.par_iter().flat_map_iter(|way| cut(way, nodes, metric, is_vertex)).collect();
        for Piece { way, mut road, nodes } in roads {
            let ends = [nodes[0], nodes[nodes.len() - 1]];
            for (id, node) in [&mut road.from, &mut road.to].into_iter().zip(ends) {
                if node.is_barrier && !used_barriers.insert(node.id) {
                    *id = spare_ids.next().unwrap_or(node.id);
                }
                network.add_vertex(*id, node.coordinate)?;
            }
            arcs.record(way, count, &road, &nodes);
            network.add_road(road)?;
            count += 1;
        }
    }
    Ok(count)
}

/// The way's stretches of two or more nodes that the extract has.
fn runs(way: &Way, nodes: &Nodes) -> Vec<Vec<Node>> {
    let found: Vec<_> = way.nodes.iter().map(|&id| nodes.get(id)).collect();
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
    let found: Vec<_> = way.nodes.iter().map(|&id| nodes.get(id)).collect::<Option<_>>()?;
    Some(length(&found)).filter(|&metres| metres > 0.0)
}

fn length(nodes: &[Node]) -> f64 {
    nodes.windows(2).map(|pair| metres_between(pair[0].coordinate, pair[1].coordinate)).sum()
}
