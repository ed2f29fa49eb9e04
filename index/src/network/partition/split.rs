//! Halves the network again and again, in parallel, until the cells are tiny.

use rayon::prelude::*;
use wayside_storage::{Result, SpillVec};

use super::Bisection;
use super::cut::{InertialFlow, Subgraph};
use crate::base::grid::Grid;
use crate::base::{Grouped, Monitor, Stage, grid};
use crate::network::GivenNetwork;

const LEAF: usize = 5;
/// Smaller cells are finished on one thread, with one set of scratch space.
const PARALLEL: usize = 4096;

/// The given vertices in their new order, and the tree over them.
pub(crate) fn bisect(given: &GivenNetwork, monitor: &Monitor) -> Result<(SpillVec<u32>, Bisection)> {
    let count = given.ids.len();
    let stage = monitor.stage("cutting the network", work(count));
    let mut order = SpillVec::filled(0, count);
    let sizes = split_in_parallel(whole(given), &mut order, &stage)?;
    let bisection = Bisection::from_sizes(count as u32, sizes.iter().copied());
    Ok((order, bisection.expect("balanced cuts make a shallow tree")))
}

/// The effort of cutting a cell all the way down, so that progress is even from the first cut on.
fn work(vertices: usize) -> usize {
    (vertices as f64 * (vertices as f64).log2()) as usize
}

/// The undirected simple graph, in Z-order so that searches stay in cache whatever the input's order.
fn whole(given: &GivenNetwork) -> Subgraph {
    let bounds = grid::bounds(&given.points);
    let mut keyed: SpillVec<_> = (0..)
        .zip(&given.points)
        .map(|(old, &at)| (grid::morton_code(at, bounds), given.ids[old as usize], old))
        .collect();
    keyed.par_sort_unstable();
    let vertices: SpillVec<u32> = keyed.iter().map(|&(_, _, old)| old).collect();
    drop(keyed);
    let mut local = SpillVec::filled(0, vertices.len());
    for (new, &old) in (0..).zip(&vertices) {
        local[old as usize] = new;
    }

    let ends = given.roads.iter().map(|road| (local[road.from as usize], local[road.to as usize]));
    let mut pairs = SpillVec::with_capacity(given.roads.len());
    pairs.extend(ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))));
    drop(local);
    pairs.par_sort_unstable();
    pairs.dedup_by_key(|&pair| pair);
    let neighbours = Grouped::new(vertices.len(), pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]));

    let middle_latitude = (given.grid.load(bounds[0])[1] + given.grid.load(bounds[1])[1]) / 2.0;
    // A parabola is close enough to the cosine here, and gives the same bits on every machine.
    let narrowing = if given.grid == Grid::Degrees { 1.0 - (middle_latitude / 90.0).powi(2) } else { 1.0 };
    let flat = |old: &u32| {
        let [x, y] = given.points[*old as usize].0;
        [(f64::from(x) * narrowing) as i32 / 2, y / 2]
    };
    Subgraph { points: vertices.iter().map(flat).collect(), vertices, neighbours }
}

fn split_in_parallel(graph: Subgraph, order: &mut [u32], stage: &Stage<'_>) -> Result<SpillVec<u32>> {
    let mut sizes = SpillVec::new();
    if order.len() < PARALLEL {
        split(graph, order, &mut InertialFlow::default(), &mut sizes);
        stage.advance(work(order.len()))?;
        return Ok(sizes);
    }
    let [first, second] = InertialFlow::default().halve(graph);
    stage.advance(work(order.len()) - work(first.vertices.len()) - work(second.vertices.len()))?;
    sizes.push(first.vertices.len() as u32);
    let (front, back) = order.split_at_mut(first.vertices.len());
    let (front, back) =
        rayon::join(|| split_in_parallel(first, front, stage), || split_in_parallel(second, back, stage));
    sizes.extend_from_slice(&front?);
    sizes.extend_from_slice(&back?);
    Ok(sizes)
}

fn split(graph: Subgraph, order: &mut [u32], flow: &mut InertialFlow, sizes: &mut SpillVec<u32>) {
    if order.len() <= LEAF {
        order.copy_from_slice(&graph.vertices);
        sizes.push(0);
        return;
    }
    let [first, second] = flow.halve(graph);
    sizes.push(first.vertices.len() as u32);
    let (front, back) = order.split_at_mut(first.vertices.len());
    split(first, front, flow, sizes);
    split(second, back, flow, sizes);
}
