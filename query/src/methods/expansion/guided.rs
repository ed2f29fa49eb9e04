//! Expansion towards a goal: Dijkstra's with no guide, A* with landmarks (ALT), or A* with the exact costs of labels,
//! which then walks straight along a shortest path.

use wayside_index::landmarks::{LandmarkCosts, Landmarks};
use wayside_index::{Cost, Direction, Expansion, INFINITE, Position, Vertex};

use crate::api::{Index, Method, Result};
use crate::exec::{Context, CostOracle, Path};
use crate::methods::labels;

/// A lower bound on the cost between each vertex and the goal.
enum Potential<'a> {
    None,
    Landmarks(&'a Landmarks, LandmarkCosts),
    Exact(Box<dyn CostOracle + 'a>),
}

/// What it has settled stays settled, so each new goal goes on from where the last left off.
pub(crate) struct GuidedSearch<'a> {
    cx: &'a Context<'a>,
    method: Method,
    start: Position,
    direction: Direction,
    expansion: Expansion,
}

impl<'a> GuidedSearch<'a> {
    pub fn new(cx: &'a Context<'a>, method: Method, start: &Position, direction: Direction) -> Self {
        Self { cx, method, start: *start, direction, expansion: Expansion::from(start, direction) }
    }

    fn potential(&self, goal: &Position) -> Result<Potential<'a>> {
        let cx = self.cx;
        Ok(match self.method {
            Method::Alt => {
                let landmarks = cx.need(cx.indexes.landmarks.as_ref(), Method::Alt, Index::Alt)?;
                Potential::Landmarks(landmarks, landmarks.of(&cx.view, goal)?)
            }
            Method::Labels => {
                let labels = cx.need(cx.indexes.labels.as_ref(), Method::Labels, Index::Labels)?;
                Potential::Exact(labels::oracle(cx, labels, goal, self.direction.reversed())?)
            }
            _ => Potential::None,
        })
    }

    /// The cost to `goal`, and the last vertex of the path unless there is none.
    fn search_to(&mut self, goal: &Position) -> Result<(Cost, Option<Vertex>)> {
        let view = &self.cx.view;
        let direction = self.direction;
        let mut potential = self.potential(goal)?;
        let is_guided = !matches!(potential, Potential::None);
        let mut key = |vertex: Vertex, cost: Cost| -> Result<Cost> {
            Ok(cost.saturating_add(match &mut potential {
                Potential::None => 0,
                Potential::Exact(oracle) => oracle.cost(&Position::vertex(vertex))?,
                Potential::Landmarks(landmarks, goal) => {
                    let of_vertex = landmarks.of_vertex(view, vertex)?;
                    let (from, to) = direction.pick((&of_vertex, &*goal), (&*goal, &of_vertex));
                    landmarks.lower_bounds.bound(from, to)
                }
            }))
        };
        let expansion = &mut self.expansion;
        if is_guided {
            expansion.rekey(&mut key)?;
        }
        let ends: Vec<_> = goal.ends(direction.reversed()).collect();
        let arrival = |&(end, rest): &(Vertex, Cost), cost: Cost| (cost.saturating_add(rest), Some(end));
        let known = ends.iter().map(|end| arrival(end, expansion.cost(end.0)));
        let mut best = known.fold((self.start.direct(direction, goal), None), Ord::min);
        let settled_before = expansion.settled_count();
        while let Some((vertex, cost)) = best.0.checked_sub(1).and_then(|limit| expansion.settle(limit)) {
            view.junction(vertex)?.for_each_link(|link| -> Result<()> {
                let cost = cost.saturating_add(link.cost(direction));
                if expansion.improve(link.other, cost, vertex) {
                    expansion.enqueue(link.other, key(link.other, cost)?);
                    for end in ends.iter().filter(|&&(end, _)| end == link.other) {
                        best = best.min(arrival(end, cost));
                    }
                }
                Ok(())
            })?;
        }
        self.cx.count("vertices_settled", expansion.settled_count() - settled_before);
        Ok(best)
    }

    pub fn path(mut self, goal: &Position) -> Result<Option<Path>> {
        let (cost, last) = self.search_to(goal)?;
        let vertices = match last {
            Some(last) => self.expansion.path_to(last),
            None => Vec::new(),
        };
        Ok((cost != INFINITE).then_some(Path::new(cost, vertices)))
    }
}

impl CostOracle for GuidedSearch<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        self.search_to(other).map(|(cost, _)| cost)
    }
}
