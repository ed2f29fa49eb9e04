//! Costs from labels of the first layout: one min-plus for each pair of ends.

use smallvec::SmallVec;
use wayside_index::kspin::SpotLabel;
use wayside_index::labels::{FullLabel, FullLabels};
use wayside_index::{Cost, Direction, INFINITE, Position};

use crate::api::Result;
use crate::exec::{Context, CostOracle};

pub(super) struct FullLabelOracle<'a> {
    cx: &'a Context<'a>,
    labels: &'a FullLabels,
    fixed: Position,
    direction: Direction,
    /// The label of each of its ends, and the cost between it and that end.
    ends: SmallVec<[(FullLabel<'a>, Cost); 2]>,
}

impl<'a> FullLabelOracle<'a> {
    pub fn new(cx: &'a Context<'a>, labels: &'a FullLabels, fixed: &Position, direction: Direction) -> Result<Self> {
        let ends = fixed.ends(direction).map(|(vertex, cost)| Ok((labels.get(&cx.view, direction, vertex)?, cost)));
        Ok(Self { cx, labels, fixed: *fixed, direction, ends: ends.collect::<Result<_>>()? })
    }

    #[inline]
    fn meet(&self, label: &FullLabel<'_>) -> Result<Cost> {
        let mut least = INFINITE;
        for (end_label, cost) in &self.ends {
            least = least.min(end_label.meet(label)?.saturating_add(*cost));
        }
        Ok(least)
    }
}

impl CostOracle for FullLabelOracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let view = &self.cx.view;
        self.fixed
            .cost_by(self.direction, other, |end| self.meet(&self.labels.get(view, self.direction.reversed(), end)?))
    }

    fn cost_to_spot(&mut self, spot: &Position, label: SpotLabel) -> Result<Cost> {
        let Some(copies) = &self.cx.indexes.spot_labels else { return self.cost(spot) };
        Ok(self.meet(&copies.get(&self.cx.view, label)?)?.min(self.fixed.direct(Direction::Forward, spot)))
    }
}
