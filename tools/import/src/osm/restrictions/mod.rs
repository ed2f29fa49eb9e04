//! Turns restriction relations into a network's forbidden turns.

mod arcs;
mod paths;
mod relation;
mod store;

use std::collections::{BTreeMap, BTreeSet};

use arcs::Step;
pub(super) use arcs::WayArcs;
use relation::LeftOut;
pub(super) use relation::Restriction;
use rustc_hash::FxHashMap;
pub(super) use store::Restrictions;
use wayside::{ForbiddenTurn, Network};

use crate::monitor::Monitor;
use crate::spilled::IdSet;
use crate::{Result, TurnCounts};

/// For each run of steps that an `only_*` binds, the steps that may follow it.
///
/// Two such restrictions on one approach would together forbid every exit, so each allows the other's.
type Prescribed = BTreeMap<Vec<Step>, BTreeSet<Step>>;

/// `closed_ways` are those that the extracts have, but that this mode may not use.
pub(super) fn apply(
    restrictions: &Restrictions,
    arcs: &WayArcs,
    closed_ways: &IdSet,
    network: &mut Network,
    monitor: &Monitor,
) -> Result<TurnCounts> {
    let mut counts = TurnCounts::default();
    let mut forbidden = BTreeSet::new();
    let mut prescribed = Prescribed::new();
    for (done, restriction) in restrictions.iter().enumerate() {
        monitor.report(done as u64, restrictions.len() as u64)?;
        let rule = match &restriction.rule {
            Ok(rule) => rule,
            Err(reason) => {
                count(&mut counts, *reason);
                continue;
            }
        };
        let paths = match paths::find(rule, arcs) {
            Ok(paths) => paths,
            Err(reason) => {
                let is_closed = restriction.ways().iter().any(|&way| closed_ways.has(way));
                count(&mut counts, if is_closed { LeftOut::ClosedRoads } else { reason });
                continue;
            }
        };
        counts.applied += 1;
        for path in paths {
            let steps: Vec<_> = path.arcs.iter().map(|arc| arc.step).collect();
            if rule.is_only {
                for taken in 1..steps.len() {
                    prescribed.entry(steps[..taken].to_vec()).or_default().insert(steps[taken]);
                }
            } else {
                forbidden.insert(steps);
            }
        }
    }
    forbidden.extend(other_exits(&prescribed, network));
    drop(prescribed);
    for steps in forbidden {
        let vertices = [steps[0].tail].into_iter().chain(steps.iter().map(|step| step.head));
        network.forbid_turn(ForbiddenTurn::new(vertices).roads(steps.iter().map(|step| step.road)))?;
    }
    Ok(counts)
}

fn count(counts: &mut TurnCounts, reason: LeftOut) {
    match reason {
        LeftOut::Conditional => counts.conditional += 1,
        LeftOut::Incomplete => counts.incomplete += 1,
        LeftOut::Ambiguous => counts.ambiguous += 1,
        LeftOut::OtherVehicles => counts.other_vehicles += 1,
        LeftOut::ClosedRoads => counts.closed_roads += 1,
    }
}

/// Each bound run of steps, followed by each exit that is not prescribed. Turning round is one of those.
fn other_exits(prescribed: &Prescribed, network: &Network) -> Vec<Vec<Step>> {
    if prescribed.is_empty() {
        return Vec::new();
    }
    let junction = |steps: &[Step]| steps[steps.len() - 1].head;
    let mut exits: FxHashMap<i64, Vec<Step>> = prescribed.keys().map(|steps| (junction(steps), Vec::new())).collect();
    for (index, road) in network.roads().enumerate() {
        if let Some(leaving) = exits.get_mut(&road.from) {
            leaving.push(Step { road: index, tail: road.from, head: road.to });
        }
        if let Some(leaving) = exits.get_mut(&road.to).filter(|_| road.reverse_cost.is_some()) {
            leaving.push(Step { road: index, tail: road.to, head: road.from });
        }
    }
    let mut turns = Vec::new();
    for (steps, allowed) in prescribed {
        for &exit in exits[&junction(steps)].iter().filter(|exit| !allowed.contains(exit)) {
            turns.push([steps.as_slice(), &[exit]].concat());
        }
    }
    turns
}
