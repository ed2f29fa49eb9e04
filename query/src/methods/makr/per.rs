//! Progressive path expansion and refinement (PER-full and PER-partial; Yao, Tang and Li, section 4).
//!
//! Paths wait in a queue by a landmark lower bound. A popped path is extended with the most promising place for each
//! word that it lacks (MinLen), and followed by the path that has the next most promising last stop (NextMinLen).
//! Only a complete path has its legs costed exactly: all at once, or one each time that it is popped.
//!
//! Three additions keep it within its limits on common words, where the paper's takes minutes. Each leg is costed once.
//! A path's bound is at least what MinLen found for any word that it lacks. And a search that has run for as long as
//! two landmarks take to compute starts again with the origin and the destination among its landmarks.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use smallvec::SmallVec;
use wayside_index::MinHeap;

use super::points::{DESTINATION, ORIGIN, Point, Points};
use crate::api::{Method, Result};
use crate::exec::via::{Tour, ViaQuery, Words, members};

const POP_STEPS: usize = 100;

/// A path that has been extended.
#[derive(Clone, Copy)]
struct Prefix {
    parent: u32,
    last: Point,
    served: Words,
    /// From the origin to `last`.
    bound: u64,
    /// No route with this prefix costs less.
    floor: u64,
}

/// A prefix and one more stop, which stands at `rank` in the list for `word`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CandidatePath {
    score: u64,
    /// Among equal scores the newest goes first, which soon gives an upper bound.
    prefix: Reverse<u32>,
    stop: Point,
    rank: u32,
    word: u8,
    /// The legs whose exact costs are in the score.
    refined: u8,
}

struct PathSearch<'e, 'a> {
    query: &'e ViaQuery<'a>,
    points: Points<'e, 'a>,
    prefixes: Vec<Prefix>,
    queue: MinHeap<CandidatePath>,
    best: BTreeSet<Tour>,
    /// The paper's d⁺: the cost of the kth best route so far.
    upper_bound: u64,
}

pub(crate) fn search(query: &ViaQuery<'_>, method: Method) -> Result<Vec<Tour>> {
    let mut points = Points::new(query, method)?;
    if query.k == 0 || !points.can_serve_each_word()? {
        return Ok(Vec::new());
    }
    let mut restart_at = points.steps_to_add_ends();
    // The one difference between PER-full and PER-partial.
    let legs_at_once = if method == Method::PerFull { usize::MAX } else { 1 };
    let mut search = PathSearch {
        query,
        points,
        prefixes: Vec::new(),
        queue: MinHeap::default(),
        best: BTreeSet::new(),
        upper_bound: u64::MAX,
    };
    search.start()?;
    while let Some(path) = search.queue.pop_if(|path| path.score <= search.upper_bound) {
        query.cx.count("paths_popped", 1);
        query.spend(POP_STEPS)?;
        let search_bytes =
            search.prefixes.len() * size_of::<Prefix>() + search.queue.len() * size_of::<CandidatePath>();
        query.work.hold(search_bytes + search.points.bytes())?;
        search.follow(path, legs_at_once)?;
        if restart_at.take_if(|steps| query.work.spent() > *steps).is_some() {
            query.cx.count("restarts", 1);
            search.points.add_ends_as_landmarks()?;
            search.start()?;
        }
    }
    Ok(search.best.into_iter().collect())
}

impl PathSearch<'_, '_> {
    fn start(&mut self) -> Result<()> {
        self.prefixes.clear();
        self.queue.clear();
        self.extend(Prefix { parent: 0, last: ORIGIN, served: 0, bound: 0, floor: 0 })
    }

    fn follow(&mut self, path: CandidatePath, legs_at_once: usize) -> Result<()> {
        let goal = &self.query.goal;
        let Reverse(parent) = path.prefix;
        let prefix = self.prefixes[parent as usize];
        if path.refined == 0 {
            // NextMinLen. A path that comes back partly refined has had its successor queued already.
            self.offer(parent, path.word, path.rank + 1)?;
        }
        let served = goal.advance(prefix.served, self.points.candidate(path.stop).words);
        if path.score == self.upper_bound && self.loses_tie(&path, goal.all() & !served)? {
            return Ok(());
        }
        if served == goal.all() {
            return self.refine(path, legs_at_once);
        }
        let bound = prefix.bound + self.points.bound([prefix.last, path.stop]);
        self.extend(Prefix { parent, last: path.stop, served, bound, floor: path.score })
    }

    /// MinLen: queues the prefix with the most promising place for each word that may come next.
    fn extend(&mut self, mut prefix: Prefix) -> Result<()> {
        for word in members(self.query.goal.all() & !prefix.served) {
            let Some((rest, _)) = self.points.ranked(prefix.last, word as u8, 0)? else { return Ok(()) };
            prefix.floor = prefix.floor.max(prefix.bound + rest);
        }
        if prefix.floor > self.upper_bound {
            return Ok(());
        }
        self.prefixes.push(prefix);
        let number = self.prefixes.len() as u32 - 1;
        for word in members(self.query.goal.wanted(prefix.served)) {
            self.offer(number, word as u8, 0)?;
        }
        Ok(())
    }

    /// Queues the prefix with the first place for `word` from `rank` on. A place that could serve several words is
    /// tried only for the first, so that no path comes twice.
    fn offer(&mut self, prefix: u32, word: u8, mut rank: u32) -> Result<()> {
        let Prefix { last, served, bound, floor, .. } = self.prefixes[prefix as usize];
        let earlier = self.query.goal.wanted(served) & ((1 << word) - 1);
        while let Some((rest, stop)) =
            self.points.ranked(last, word, rank)?.filter(|(rest, _)| bound + rest <= self.upper_bound)
        {
            if self.points.candidate(stop).words & earlier == 0 {
                let score = floor.max(bound + rest);
                self.queue.push(CandidatePath { score, prefix: Reverse(prefix), stop, rank, word, refined: 0 });
                break;
            }
            self.query.spend(POP_STEPS / 4)?;
            rank += 1;
        }
        Ok(())
    }

    /// The origin, the stops and the destination.
    fn points_of(&self, path: &CandidatePath) -> SmallVec<[Point; 18]> {
        let mut points = SmallVec::from_slice(&[DESTINATION, path.stop]);
        let mut prefix = &self.prefixes[path.prefix.0 as usize];
        while prefix.last != ORIGIN {
            points.push(prefix.last);
            prefix = &self.prefixes[prefix.parent as usize];
        }
        points.push(ORIGIN);
        points.reverse();
        points
    }

    /// Whether every route that starts with `path`, and costs as much as the kth best, would come after it.
    fn loses_tie(&self, path: &CandidatePath, missing: Words) -> Result<bool> {
        let Some(rival) = self.best.last() else { return Ok(false) };
        let points = self.points_of(path);
        let stops = &points[1..points.len() - 1];
        let mut order = (stops.len() + self.points.fewest_stops_for(missing)).cmp(&rival.stops.len());
        for (&stop, id) in stops.iter().zip(&rival.ids) {
            if order.is_eq() {
                order = self.query.id(self.points.candidate(stop))?.cmp(id);
            }
        }
        Ok(order.is_gt())
    }

    /// RefinePath, for up to `count` more legs: the last, and then from the first on.
    fn refine(&mut self, mut path: CandidatePath, count: usize) -> Result<()> {
        let points = self.points_of(&path);
        let legs = points.len() - 1;
        let mut total = 0;
        path.refined = count.saturating_add(path.refined.into()).min(legs) as u8;
        for step in 0..legs {
            let start = (step + legs - 1) % legs;
            let leg = [points[start], points[start + 1]];
            let cost = if step < path.refined.into() { self.points.exact(leg)? } else { Some(self.points.bound(leg)) };
            let Some(cost) = cost else { return Ok(()) };
            total += cost;
        }
        path.score = path.score.max(total);
        if path.score > self.upper_bound {
            return Ok(());
        }
        if usize::from(path.refined) < legs {
            self.queue.push(path);
            return Ok(());
        }
        let stops = points[1..legs].iter().map(|&stop| *self.points.candidate(stop)).collect();
        self.query.spend(legs * POP_STEPS)?;
        self.best.insert(self.query.tour(total, stops)?);
        if self.best.len() > self.query.k {
            self.best.pop_last();
        }
        self.upper_bound =
            self.best.last().filter(|_| self.best.len() == self.query.k).map_or(u64::MAX, |kth| kth.cost);
        Ok(())
    }
}
