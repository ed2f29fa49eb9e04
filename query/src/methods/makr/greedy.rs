//! The paper's approximate methods (Yao, Tang and Li, section 5), which never take back a choice.
//!
//! - LMP1 takes the legs round robin, and puts into each the place with any missing word that lengthens it least.
//! - LMP2 takes the words one by one, and puts a place with each into the leg where it adds least.
//! - GMP takes for each word the place with the least detour, and always goes on to the nearest. On an undirected
//!   network that costs at most κ times the optimum, even κ included, as the first stop is the one nearest the origin.
//!
//! For k routes, each step takes the k best places, and the k best paths go on.

use wayside_index::Direction;

use super::parts::{Insertion, PartSearch};
use crate::api::{Method, Result};
use crate::exec::via::{Candidate, Tour, ViaQuery, members};

#[derive(Clone, Default)]
struct GreedyPath {
    /// What its stops have added to the direct path.
    added: u64,
    stops: Vec<Candidate>,
    /// The leg that LMP1 fills next.
    next_leg: usize,
}

impl GreedyPath {
    fn with(&self, Insertion { added, leg, stop }: Insertion) -> Self {
        let mut stops = self.stops.clone();
        stops.insert(leg, stop);
        // The stop has split its leg in two, and the round goes on after both halves.
        let next_leg = (leg + 2) % (stops.len() + 1);
        Self { added: self.added + added, stops, next_leg }
    }
}

pub(crate) fn search(query: &ViaQuery<'_>, method: Method) -> Result<Vec<Tour>> {
    let mut parts = PartSearch::new(query, method)?;
    let mut paths = vec![GreedyPath::default()];
    for word in members(query.goal.all()) {
        let global = match method {
            Method::Gmp => parts.cheapest(&[query.from, query.to], 1 << word)?,
            _ => Vec::new(),
        };
        // Each choice is a path and what to put into it, if anything.
        let mut choices: Vec<(&GreedyPath, Option<Insertion>)> = Vec::new();
        for path in &paths {
            let missing = path.stops.iter().fold(query.goal.all(), |missing, stop| missing & !stop.words);
            let points = query.points(&path.stops);
            let leg = path.next_leg;
            let insertions = match method {
                Method::Gmp => global.clone(),
                Method::Lmp1 if missing != 0 => {
                    let found = parts.cheapest(&points[leg..leg + 2], missing)?;
                    found.into_iter().map(|insertion| Insertion { leg, ..insertion }).collect()
                }
                Method::Lmp2 if missing >> word & 1 == 1 => parts.cheapest(&points, 1 << word)?,
                _ => {
                    choices.push((path, None));
                    continue;
                }
            };
            query.spend(insertions.len() * 10)?;
            choices.extend(insertions.into_iter().map(|insertion| (path, Some(insertion))));
        }
        choices.sort_by_key(|(path, insertion)| path.added + insertion.map_or(0, |insertion| insertion.added));
        let follow = |&(path, insertion): &(&GreedyPath, Option<Insertion>)| match insertion {
            Some(insertion) => path.with(insertion),
            None => path.clone(),
        };
        paths = choices.iter().take(query.k).map(follow).collect();
    }
    let mut tours = Vec::new();
    for GreedyPath { mut stops, .. } in paths {
        if method == Method::Gmp {
            nearest_first(query, &mut parts, &mut stops)?;
        }
        query.trim(&mut stops);
        if let Some(cost) = parts.legs.along(&stops)? {
            tours.push(query.tour(cost, stops)?);
        }
    }
    Ok(query.best(tours))
}

/// Puts GMP's stops in order, so that each is the nearest to the one before.
fn nearest_first(query: &ViaQuery<'_>, parts: &mut PartSearch<'_, '_>, stops: &mut [Candidate]) -> Result<()> {
    let mut here = query.from;
    for next in 0..stops.len() {
        let mut ranked = Vec::new();
        for (at, stop) in stops.iter().enumerate().skip(next) {
            let cost = parts.legs.exact(&here, Direction::Forward, &stop.position)?;
            ranked.push((cost.unwrap_or(u64::MAX), query.id(stop)?, at));
        }
        stops.swap(next, ranked.into_iter().min().map_or(next, |(.., at)| at));
        here = stops[next].position;
    }
    Ok(())
}
