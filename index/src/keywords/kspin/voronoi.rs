//! Builds one word's network Voronoi diagram.
//!
//! A vertex belongs to the cell of a spot that costs least to reach from it. Along any shortest path to a spot, the
//! cells passed belong to spots that are no farther from the start, and each is a neighbour of the one before. That
//! holds however ties fall, and is all that a query needs. Vertices that reach no spot share one extra cell.

use rayon::slice::ParallelSliceMut;
use smallvec::SmallVec;
use wayside_storage::SpillVec;

use super::CellId;
use super::encode::NewSpot;
use crate::base::grid::GridPoint;
use crate::base::{Cost, Costed, Direction, Edge, Graph, Grouped, INFINITE, Vertex, grid};
use crate::distance::ch::Sweeps;

pub(super) type Cells = SmallVec<[CellId; 6]>;

pub(super) struct Diagram {
    /// For each spot, the cells that an arc leads into from its own.
    pub neighbours: Grouped<CellId>,
    /// For each spot, the greatest cost to it from a vertex of its cell.
    pub radii: SpillVec<Cost>,
    pub morton_list: MortonList,
}

/// Runs of the Morton order.
pub(super) struct MortonList {
    /// Each run's first code.
    pub codes: SpillVec<u32>,
    /// The cells of each run's vertices.
    pub cells: Grouped<CellId>,
}

impl MortonList {
    fn end_run(&mut self, cells: &[CellId]) {
        self.cells.items.extend_from_slice(cells);
        self.cells.end_group();
    }
}

/// What finds each vertex's nearest spot.
pub(super) enum NearestSpots<'a> {
    /// Dijkstra's search over the arcs reversed.
    Dijkstra(&'a Graph),
    /// Much quicker, where a build has one at hand.
    Hierarchy(&'a Sweeps),
}

/// What every word's diagram is drawn on.
pub(super) struct DiagramBuilder<'a> {
    edges: &'a [Edge],
    nearest_spots: NearestSpots<'a>,
    by_code: SpillVec<(u32, Vertex)>,
}

impl<'a> DiagramBuilder<'a> {
    pub fn new(edges: &'a [Edge], nearest_spots: NearestSpots<'a>, points: &[GridPoint]) -> Self {
        let bounds = grid::bounds(points);
        let mut by_code: SpillVec<_> = points.iter().map(|&point| grid::morton_code(point, bounds)).zip(0..).collect();
        by_code.par_sort_unstable();
        Self { edges, nearest_spots, by_code }
    }

    pub fn diagram(&self, spots: &[NewSpot], rho: u32) -> Diagram {
        let seeds = (0..).zip(spots).flat_map(|(cell, spot)| {
            spot.position.ends(Direction::Backward).map(move |(vertex, cost)| (vertex, Costed::new(cost, cell)))
        });
        let mut nearest = match self.nearest_spots {
            NearestSpots::Dijkstra(backward) => backward.search(seeds, |_, _| true),
            NearestSpots::Hierarchy(sweeps) => sweeps.search(Direction::Backward, seeds),
        };
        for (cell, spot) in (0..).zip(spots).filter(|(_, spot)| spot.position.inside().is_none()) {
            nearest[spot.position.anchor() as usize] = Costed::new(0, cell);
        }
        let mut radii = SpillVec::filled(0, spots.len());
        for found in &nearest {
            if let Some(radius) = radii.get_mut(found.item() as usize) {
                *radius = found.cost().max(*radius);
            }
        }
        let nearest = &nearest[..];
        let cell_of = |vertex: Vertex| nearest[vertex as usize].item().min(spots.len() as CellId);
        Diagram { neighbours: self.neighbours(spots, cell_of), radii, morton_list: self.morton_list(rho, cell_of) }
    }

    fn neighbours(&self, spots: &[NewSpot], cell_of: impl Fn(Vertex) -> CellId) -> Grouped<CellId> {
        let mut pairs = SpillVec::new();
        let mut inside = (0..).zip(spots).filter(|(_, spot)| spot.position.inside().is_some()).peekable();
        for edge in self.edges {
            let on_edge =
                std::iter::from_fn(|| inside.next_if(|(_, spot)| spot.site == edge.site)).map(|(cell, _)| cell);
            let mut last = cell_of(edge.tail);
            for cell in on_edge.chain([cell_of(edge.head)]) {
                if cell != last {
                    if edge.forward != INFINITE {
                        pairs.push((last, cell));
                    }
                    if edge.backward != INFINITE {
                        pairs.push((cell, last));
                    }
                }
                last = cell;
            }
        }
        pairs.sort_unstable();
        pairs.dedup_by_key(|&pair| pair);
        Grouped::new(spots.len() + 1, pairs.iter().copied())
    }

    /// The leaves of a quadtree in Morton order, with neighbouring leaves merged while they hold at most `rho` cells.
    /// Vertices that share a code cannot be parted, so their run may hold more.
    fn morton_list(&self, rho: u32, cell_of: impl Fn(Vertex) -> CellId) -> MortonList {
        let mut list = MortonList { codes: SpillVec::filled(0, 1), cells: Grouped::default() };
        let mut run = Cells::new();
        // A cell of the run. Most vertices lie in the same cell as the one before.
        let mut last_cell = None;
        for same_code in self.by_code.chunk_by(|a, b| a.0 == b.0) {
            let is_in_run = |cell: CellId| last_cell == Some(cell) || run.contains(&cell);
            if !same_code.iter().all(|&(_, vertex)| is_in_run(cell_of(vertex))) {
                let at_code = distinct(same_code.iter().map(|&(_, vertex)| cell_of(vertex)).collect());
                let merged = distinct(run.iter().chain(&at_code).copied().collect());
                if merged.len() <= rho as usize || run.is_empty() {
                    run = merged;
                } else {
                    list.end_run(&run);
                    list.codes.push(same_code[0].0);
                    run = at_code;
                }
            }
            last_cell = Some(cell_of(same_code[0].1));
        }
        list.end_run(&run);
        list
    }
}

fn distinct(mut cells: Cells) -> Cells {
    cells.sort_unstable();
    cells.dedup();
    cells
}
