//! The greedy route that gives the first ceiling.

use wayside_index::{Direction, INFINITE};

use super::NO_CEILING;
use super::finder::{Reach, one_to_many};
use crate::api::Result;
use crate::exec::via::{Candidate, Goal, ViaQuery, members};
use crate::methods::distances;

/// Rounds of moving each stop to where it adds least.
const ROUNDS: usize = 3;

/// A route through a place for each word, and its cost unless one-way roads rule it out.
pub(super) fn first_route(
    query: &ViaQuery<'_>,
    goal: &Goal,
    places: Vec<(Candidate, Reach)>,
) -> Result<(Vec<Candidate>, Option<u64>)> {
    // The row and the column after the places' stand for the origin and the destination.
    let (end, mut costs) = (places.len(), Vec::new());
    for (from, reach) in &places {
        let mut oracle = distances::oracle(query.cx, one_to_many(query.cx), &from.position, Direction::Forward)?;
        let row = places.iter().map(|(to, _)| oracle.cost(&to.position)).chain([Ok(reach.0[1])]);
        costs.push(row.collect::<Result<Vec<_>>>()?);
    }
    costs.push(places.iter().map(|(_, reach)| reach.0[0]).chain([0]).collect());
    let cost = |from: usize, to: usize| match costs[from][to] {
        INFINITE => 2 * NO_CEILING as i64,
        cost => cost.into(),
    };

    let mut order: Vec<usize> = (0..end).collect();
    if let Goal::AnyOrder(_) = goal {
        // The far places decide the route's outline, so they go in first.
        let mut far_first = std::mem::replace(&mut order, vec![end, end]);
        far_first.sort_by_key(|&place| std::cmp::Reverse(places[place].1.through()));
        for &place in far_first.iter().cycle().take(ROUNDS * end) {
            order.retain(|&own| own != place);
            let added =
                |&at: &usize| cost(order[at - 1], place) + cost(place, order[at]) - cost(order[at - 1], order[at]);
            order.insert((1..order.len()).min_by_key(added).unwrap_or(1), place);
        }
        order.retain(|&own| own != end);
    }

    let (mut stops, mut served, mut last, mut total) = (Vec::new(), 0, end, 0);
    for place in order {
        let after = goal.advance(served, places[place].0.words);
        if after != served {
            stops.push(places[place].0);
            (served, last, total) = (after, place, total + cost(last, place));
        }
    }
    Ok((stops, Some((total + cost(last, end)) as u64).filter(|&total| total <= NO_CEILING)))
}

/// The words in the order that `stops` serve them.
pub(super) fn order_of_service(goal: &Goal, stops: &[Candidate]) -> Vec<usize> {
    let (mut order, mut served) = (Vec::new(), 0);
    for stop in stops {
        let after = goal.advance(served, stop.words);
        order.extend(members(after ^ served));
        served = after;
    }
    order
}
