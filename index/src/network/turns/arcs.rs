//! Roads by direction, and forbidden turns in those terms.

use wayside_storage::{Error, Result};

use crate::base::{Direction, Grouped, Vertex};
use crate::network::{GivenRoad, GivenTurn};

/// A turn that names only vertices stands for one path for each choice among parallel roads.
const MAX_CHOICES: usize = 1024;

/// One direction of one road.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoadArc(pub u32);

impl RoadArc {
    pub fn new(road: u32, direction: Direction) -> Self {
        Self(road << 1 | direction.pick(0, 1))
    }

    pub fn road(self) -> u32 {
        self.0 >> 1
    }

    pub fn direction(self) -> Direction {
        if self.0 & 1 == 0 { Direction::Forward } else { Direction::Backward }
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(super) struct RoadArcs<'a> {
    pub roads: &'a [GivenRoad],
    /// By the vertex that they start at. Those against a one-way rule are among them.
    by_start: Grouped<RoadArc>,
}

impl<'a> RoadArcs<'a> {
    pub fn new(vertices: usize, roads: &'a [GivenRoad]) -> Self {
        let both = (0..).zip(roads).flat_map(|(number, road)| {
            let forward = RoadArc::new(number, Direction::Forward);
            [(road.from, forward), (road.to, forward.reversed())]
        });
        Self { roads, by_start: Grouped::new(vertices, both) }
    }

    pub fn vertex_count(&self) -> usize {
        self.by_start.groups()
    }

    pub fn road(&self, arc: RoadArc) -> &'a GivenRoad {
        &self.roads[arc.road() as usize]
    }

    pub fn start(&self, arc: RoadArc) -> Vertex {
        arc.direction().pick(self.road(arc).from, self.road(arc).to)
    }

    pub fn end(&self, arc: RoadArc) -> Vertex {
        self.start(arc.reversed())
    }

    pub fn cost(&self, arc: RoadArc) -> f64 {
        arc.direction().pick(self.road(arc).cost, self.road(arc).reverse_cost)
    }

    /// False against a one-way rule.
    pub fn is_open(&self, arc: RoadArc) -> bool {
        self.cost(arc).is_finite()
    }

    pub fn touching(&self, vertex: Vertex) -> &[RoadArc] {
        self.by_start.of(vertex)
    }

    /// The open arcs from a vertex.
    pub fn leaving(&self, vertex: Vertex) -> impl Iterator<Item = RoadArc> + Clone {
        self.touching(vertex).iter().copied().filter(|&arc| self.is_open(arc))
    }

    /// Every open arc.
    pub fn all(&self) -> impl Iterator<Item = RoadArc> + Clone {
        (0..2 * self.roads.len() as u32).map(RoadArc).filter(|&arc| self.is_open(arc))
    }

    /// The paths that the turns forbid, in order and without repeats. A turn against a one-way rule gives none.
    pub fn forbidden_paths(&self, turns: &[GivenTurn]) -> Result<Vec<Vec<RoadArc>>> {
        let mut all = Vec::new();
        for turn in turns {
            let mut paths = vec![Vec::new()];
            for (step, ends) in turn.vertices.windows(2).enumerate() {
                let is_named = |arc: RoadArc| {
                    let numbers = self.road(arc).given_numbers;
                    turn.roads.get(step).is_none_or(|road| *road == arc.direction().pick(numbers[0], numbers[1]))
                };
                let choices: Vec<_> =
                    self.leaving(ends[0]).filter(|&arc| self.end(arc) == ends[1] && is_named(arc)).collect();
                if paths.len() * choices.len() > MAX_CHOICES {
                    let what = "the number of paths along parallel roads that one forbidden turn stands for";
                    return Err(Error::Limit { what, limit: MAX_CHOICES as u64 });
                }
                paths = paths.iter().flat_map(|path| choices.iter().map(|&arc| [&path[..], &[arc]].concat())).collect();
            }
            all.extend(paths);
        }
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }
}
