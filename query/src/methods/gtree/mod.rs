//! Queries on the G-tree (Zhong, Li, Tan, Zhou and Gong): costs assembled from its matrices, the paths behind them,
//! and best-first search for places by cost or by score.

mod assembly;
mod lists;
mod nearest;
mod path;
mod ranked;
mod search;

pub(crate) use nearest::nearest;
pub(crate) use path::path;
pub(crate) use ranked::ranked;
use smallvec::SmallVec;
use wayside_index::gtree::Gtree;
use wayside_index::{Cost, Direction, INFINITE, Position};

use self::assembly::Assembly;
use crate::api::Result;
use crate::exec::{Context, CostOracle};

/// Costs between a fixed position and others.
struct Oracle<'a> {
    fixed: Position,
    direction: Direction,
    /// One for each leaf that an end of the fixed position lies in.
    sides: SmallVec<[Assembly<'a>; 2]>,
}

impl<'a> Oracle<'a> {
    fn new(cx: &'a Context<'a>, tree: &'a Gtree, fixed: &Position, direction: Direction) -> Result<Self> {
        let mut sides = SmallVec::<[Assembly<'a>; 2]>::new();
        for (vertex, cost) in fixed.ends(direction) {
            match sides.last_mut().filter(|side| side.home().contains(vertex)) {
                Some(side) => side.add_seed(vertex, cost),
                None => sides.push(Assembly::new(cx, tree, direction, vertex, cost)?),
            }
        }
        Ok(Self { fixed: *fixed, direction, sides })
    }
}

impl CostOracle for Oracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        self.fixed.cost_by(self.direction, other, |vertex| {
            self.sides.iter_mut().try_fold(INFINITE, |least, side| Ok(least.min(side.cost(vertex)?)))
        })
    }
}

pub(crate) fn oracle<'a>(
    cx: &'a Context<'a>,
    tree: &'a Gtree,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    Ok(Box::new(Oracle::new(cx, tree, fixed, direction)?))
}
