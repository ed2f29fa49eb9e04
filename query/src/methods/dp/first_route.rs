//! The greedy route that gives the first upper bound.

use wayside_index::{Direction, INFINITE};

use super::NO_UPPER_BOUND;
use super::finder::{EndCosts, one_to_many};
use crate::api::Result;
use crate::exec::via::{Candidate, Goal, ViaQuery, members};
use crate::methods::distances;

/// Rounds of moving each stop to where it adds least.
const ROUNDS: usize = 3;

/// A route through a place for each word, and its cost unless one-way roads rule it out.
pub(super) fn first_route(
    query: &ViaQuery<'_>,
    goal: &Goal,
    places: Vec<(Candidate, EndCosts)>,
) -> Result<(Vec<Candidate>, Option<u64>)> {
    // The row and the column after the places' stand for the origin and the destination.
    let end = places.len();
    let mut costs = Vec::new();
    for (from, end_costs) in &places {
        let mut oracle = distances::oracle(query.cx, one_to_many(query.cx), &from.position, Direction::Forward)?;
        let row = places.iter().map(|(to, _)| oracle.cost(&to.position)).chain([Ok(end_costs.to_destination)]);
        costs.push(row.collect::<Result<Vec<_>>>()?);
    }
    costs.push(places.iter().map(|(_, end_costs)| end_costs.from_origin).chain([0]).collect());
    let cost = |from: usize, to: usize| match costs[from][to] {
        INFINITE => 2 * NO_UPPER_BOUND as i64,
        cost => cost.into(),
    };

    let mut order: Vec<usize> = (0..end).collect();
    if let Goal::AnyOrder(_) = goal {
        // Cheapest insertion. The far places decide the route's outline, so they go in first.
        let mut far_first = std::mem::replace(&mut order, vec![end, end]);
        far_first.sort_by_key(|&place| std::cmp::Reverse(places[place].1.through()));
        for &place in far_first.iter().cycle().take(ROUNDS * end) {
            order.retain(|&stop| stop != place);
            let added =
                |&at: &usize| cost(order[at - 1], place) + cost(place, order[at]) - cost(order[at - 1], order[at]);
            order.insert((1..order.len()).min_by_key(added).unwrap_or(1), place);
        }
        order.retain(|&stop| stop != end);
    }

    let mut stops = Vec::new();
    let mut served = 0;
    let mut last = end;
    let mut total = 0;
    for place in order {
        let after = goal.advance(served, places[place].0.words);
        if after != served {
            stops.push(places[place].0);
            total += cost(last, place);
            served = after;
            last = place;
        }
    }
    let total = (total + cost(last, end)) as u64;
    Ok((stops, (total <= NO_UPPER_BOUND).then_some(total)))
}

/// The words in the order that `stops` serve them.
pub(super) fn order_of_service(goal: &Goal, stops: &[Candidate]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut served = 0;
    for stop in stops {
        let after = goal.advance(served, stop.words);
        order.extend(members(after ^ served));
        served = after;
    }
    order
}
