//! Costs and paths from the contraction hierarchy: for one pair, for many goals anywhere, and for a few near ones.

mod many;
mod near;
pub(super) mod signposted;
mod upward;

pub(super) use many::ManyOracle;
pub(super) use near::NearOracle;
use upward::Upward;
use wayside_index::ch::{Ch, ChPaths};
use wayside_index::{Cost, Direction, INFINITE, Position, Vertex};

use crate::api::Result;
use crate::exec::{Context, Path};

struct Meeting<'a> {
    up: Upward<'a>,
    down: Upward<'a>,
    cost: Cost,
    /// The depth where the searches meet, unless staying inside one edge is as cheap.
    top: Option<usize>,
}

fn meet<'a>(cx: &'a Context<'a>, ch: &'a Ch, from: &Position, to: &Position) -> Result<Meeting<'a>> {
    let mut up = Upward::new(cx, ch, from, Direction::Forward)?;
    let mut down = Upward::new(cx, ch, to, Direction::Backward)?;
    let mut cost = from.direct(Direction::Forward, to);
    let mut top = None;
    for depth in (0..up.ancestors().len().max(down.ancestors().len())).rev() {
        // The bound lags by a step so that the meeting ancestor is read, which tells its vertex.
        let bound = cost;
        let through_ancestor = up.meet(&down, depth);
        if through_ancestor < cost {
            cost = through_ancestor;
            top = Some(depth);
        }
        up.relax(depth, bound, |_| {})?;
        down.relax(depth, bound, |_| {})?;
    }
    Ok(Meeting { up, down, cost, top })
}

pub(super) fn cost(cx: &Context<'_>, ch: &Ch, from: &Position, to: &Position) -> Result<Cost> {
    meet(cx, ch, from, to).map(|meeting| meeting.cost)
}

pub(super) fn path(
    cx: &Context<'_>,
    (ch, shortcuts): &(Ch, ChPaths),
    from: &Position,
    to: &Position,
) -> Result<Option<Path>> {
    let Meeting { up, down, cost, top } = meet(cx, ch, from, to)?;
    let mut vertices = Vec::new();
    if let Some(top) = top {
        let mut climb: Vec<Vertex> = up.descent(top).collect();
        climb.reverse();
        vertices.push(climb[0]);
        let descent: Vec<Vertex> = down.descent(top).collect();
        for (half, direction) in [(climb, Direction::Forward), (descent, Direction::Backward)] {
            for arc in half.windows(2) {
                shortcuts.unpack(&cx.view, arc[0], arc[1], direction, &mut vertices)?;
            }
        }
    }
    Ok((cost != INFINITE).then_some(Path::new(cost, vertices)))
}
