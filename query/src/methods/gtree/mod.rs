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
struct GtreeOracle<'a> {
    fixed: Position,
    direction: Direction,
    /// One for each leaf that an end of the fixed position lies in.
    assemblies: SmallVec<[Assembly<'a>; 2]>,
}

impl<'a> GtreeOracle<'a> {
    fn new(cx: &'a Context<'a>, tree: &'a Gtree, fixed: &Position, direction: Direction) -> Result<Self> {
        let mut assemblies = SmallVec::<[Assembly<'a>; 2]>::new();
        for (vertex, cost) in fixed.ends(direction) {
            match assemblies.last_mut().filter(|assembly| assembly.source_leaf().contains(vertex)) {
                Some(assembly) => assembly.add_seed(vertex, cost),
                None => assemblies.push(Assembly::new(cx, tree, direction, vertex, cost)?),
            }
        }
        Ok(Self { fixed: *fixed, direction, assemblies })
    }
}

impl CostOracle for GtreeOracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        self.fixed.cost_by(self.direction, other, |vertex| {
            let mut least = INFINITE;
            for assembly in &mut self.assemblies {
                least = least.min(assembly.cost(vertex)?);
            }
            Ok(least)
        })
    }
}

pub(crate) fn oracle<'a>(
    cx: &'a Context<'a>,
    tree: &'a Gtree,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    Ok(Box::new(GtreeOracle::new(cx, tree, fixed, direction)?))
}
