//! Costs from distance labels: the least sum over the hubs that two positions share.

mod full;

use full::FullLabelOracle;
use wayside_index::labels::{Label, LabelSearch, Labels, StoredLabels};
use wayside_index::{Cost, Direction, Position};

use crate::api::Result;
use crate::exec::{Context, CostOracle};

pub(super) fn cost(cx: &Context<'_>, labels: &StoredLabels, from: &Position, to: &Position) -> Result<Cost> {
    let mut least = from.direct(Direction::Forward, to);
    for (start, to_start) in from.ends(Direction::Forward) {
        for (end, from_end) in to.ends(Direction::Backward) {
            let between = labels.between(&cx.view, start, end)?;
            least = least.min(to_start.saturating_add(between).saturating_add(from_end));
        }
    }
    Ok(least)
}

pub(super) fn oracle<'a>(
    cx: &'a Context<'a>,
    labels: &'a StoredLabels,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    Ok(match labels {
        StoredLabels::Full(labels) => Box::new(FullLabelOracle::new(cx, labels, fixed, direction)?),
        StoredLabels::Budgeted(labels) => {
            let search = LabelSearch::new(&cx.view, labels, fixed, direction)?;
            Box::new(LabelOracle { fixed: *fixed, direction, search })
        }
    })
}

struct LabelOracle<'a> {
    fixed: Position,
    direction: Direction,
    search: LabelSearch<'a>,
}

impl CostOracle for LabelOracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        Ok(self.fixed.cost_by(self.direction, other, |end| self.search.cost(end))?)
    }
}

/// Visits the cost of a search in `direction` between each of `fixed` and each of `others`, with their indexes. Every
/// label is read once, and those of `fixed` are held.
pub(super) fn for_each_pair(
    cx: &Context<'_>,
    labels: &Labels,
    [fixed, others]: [&[Position]; 2],
    direction: Direction,
    mut visit: impl FnMut(usize, usize, Cost),
) -> Result<()> {
    let label_of = |position, direction| LabelSearch::new(&cx.view, labels, position, direction)?.into_whole_label();
    let held: Vec<Label> = fixed.iter().map(|position| label_of(position, direction)).collect::<Result<_, _>>()?;
    for (across, other) in others.iter().enumerate() {
        cx.step()?;
        let other_label = label_of(other, direction.reversed())?;
        for (line, (position, label)) in fixed.iter().zip(&held).enumerate() {
            visit(line, across, label.meet(&other_label).min(position.direct(direction, other)));
        }
    }
    Ok(())
}
