//! Progressive path expansion and refinement (PER-full and PER-partial; Yao, Tang and Li, section 4).
//!
//! Paths wait in a queue by a landmark lower bound. A popped path is extended with the most promising place for each
//! word that it lacks (MinLen), and followed by the path that has the next most promising last stop (NextMinLen).
//! Only a complete path has its legs costed exactly: all at once, or one each time that it is popped.
//!
//! Unlike the paper, it costs each leg once, and goes on through the routes that tie with the last, to order them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_index::landmarks::Bearings;
use wayside_index::{Direction, MinHeap};

use super::errand::{Candidate, Errand, Tour};
use super::goal::{Words, members};
use super::legs::Legs;
use crate::{Method, Result};

/// The points are the origin, the destination and then the candidates.
type Point = u32;
const ORIGIN: Point = 0;
const DESTINATION: Point = 1;

/// How much of a list is sorted at first. It grows fourfold each time that it runs out.
const FIRST_SORTED: usize = 16;
const POP_STEPS: usize = 100;
const BOUND_STEPS: usize = 8;

/// A path that has been extended.
#[derive(Clone, Copy)]
struct Prefix {
    parent: u32,
    last: Point,
    served: Words,
    /// From the origin to `last`.
    bound: u64,
}

/// A prefix and one more stop, which stands at `rank` in the list for `word`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    score: u64,
    prefix: u32,
    stop: Point,
    rank: u32,
    word: u8,
    /// The legs whose exact costs are in the score.
    refined: u8,
}

struct Search<'e, 'a> {
    errand: &'e Errand<'a>,
    legs: Legs<'e, 'a>,
    points: Vec<(Candidate, Bearings)>,
    by_word: Vec<Vec<Point>>,
    /// For a last stop and a word, the start of its places in the order of their bounds on to the destination.
    lists: FxHashMap<(Point, u8), Vec<(u64, Point)>>,
    listed: usize,
    known_legs: FxHashMap<[Point; 2], Option<u64>>,
    prefixes: Vec<Prefix>,
    queue: MinHeap<Path>,
    best: BTreeSet<Tour>,
    /// The paper's d⁺: the cost of the kth best route so far.
    ceiling: u64,
}

pub(super) fn search(errand: &Errand<'_>, method: Method) -> Result<Vec<Tour>> {
    let mut search = Search::new(errand, Legs::new(errand, method)?)?;
    if errand.k == 0 || !search.can_serve_each_word()? {
        return Ok(Vec::new());
    }
    search.extend(Prefix { parent: 0, last: ORIGIN, served: 0, bound: 0 })?;
    while let Some(path) = search.queue.pop_if(|path| path.score <= search.ceiling) {
        errand.cx.count("paths_popped", 1);
        errand.spend(POP_STEPS)?;
        errand.work.hold(search.bytes())?;
        let prefix = search.prefixes[path.prefix as usize];
        if path.refined == 0 {
            search.offer(path.prefix, path.word, path.rank + 1)?;
        }
        let served = errand.goal.advance(prefix.served, search.points[path.stop as usize].0.words);
        if errand.goal.wanted(served) == 0 {
            search.refine(path, if method == Method::PerFull { usize::MAX } else { 1 })?;
        } else {
            let bound = prefix.bound + search.bound([prefix.last, path.stop]);
            search.extend(Prefix { parent: path.prefix, last: path.stop, served, bound })?;
        }
    }
    Ok(search.best.into_iter().collect())
}

impl<'e, 'a> Search<'e, 'a> {
    fn new(errand: &'e Errand<'a>, legs: Legs<'e, 'a>) -> Result<Self> {
        let (matches, mut points) = (errand.matches()?, Vec::new());
        let (places, mut by_word) = (matches.of_any(), vec![Vec::new(); errand.terms.len()]);
        errand.work.hold(places.len() as usize * size_of::<(Candidate, Bearings)>())?;
        errand.cx.count("candidates", places.len());
        for position in [errand.from, errand.to] {
            points.push((Candidate { position, place: 0, words: 0 }, legs.bearings(&position)?));
        }
        for place in places {
            let candidate = matches.candidate(errand.cx, place)?;
            members(candidate.words).for_each(|word| by_word[word].push(points.len() as Point));
            points.push((candidate, legs.bearings(&candidate.position)?));
        }
        let (lists, known_legs, prefixes, queue, best) = Default::default();
        Ok(Self {
            errand,
            legs,
            points,
            by_word,
            lists,
            listed: 0,
            known_legs,
            prefixes,
            queue,
            best,
            ceiling: u64::MAX,
        })
    }

    fn bytes(&self) -> usize {
        let tables = self.lists.len() * 48 + self.listed * 16 + self.known_legs.len() * 32;
        tables + self.prefixes.len() * size_of::<Prefix>() + self.queue.len() * size_of::<Path>()
    }

    /// The paper's network is connected. Ours may not be, and then every path would be tried in vain.
    fn can_serve_each_word(&mut self) -> Result<bool> {
        'words: for word in 0..self.by_word.len() as u8 {
            for rank in 0.. {
                let Some((_, stop)) = self.ranked(ORIGIN, word, rank)? else { return Ok(false) };
                if self.exact([ORIGIN, stop])?.is_some() && self.exact([stop, DESTINATION])?.is_some() {
                    continue 'words;
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn bound(&self, [from, to]: [Point; 2]) -> u64 {
        self.legs.bound(&self.points[from as usize].1, &self.points[to as usize].1)
    }

    fn exact(&mut self, leg: [Point; 2]) -> Result<Option<u64>> {
        if let Some(&cost) = self.known_legs.get(&leg) {
            return Ok(cost);
        }
        let [from, to] = leg.map(|point| self.points[point as usize].0.position);
        let cost = match leg {
            [_, DESTINATION] => self.legs.exact(&to, Direction::Backward, &from)?,
            _ => self.legs.exact(&from, Direction::Forward, &to)?,
        };
        self.known_legs.insert(leg, cost);
        Ok(cost)
    }

    /// The place at `rank` for `word`, by its bound from `last` through it to the destination.
    fn ranked(&mut self, last: Point, word: u8, rank: u32) -> Result<Option<(u64, Point)>> {
        let (places, rank) = (&self.by_word[usize::from(word)], rank as usize);
        let sorted = self.lists.get(&(last, word)).map_or(&[][..], Vec::as_slice);
        if rank < sorted.len() || rank >= places.len() {
            return Ok(sorted.get(rank).copied());
        }
        self.errand.spend(places.len() * BOUND_STEPS)?;
        let scored = |&stop: &Point| (self.bound([last, stop]) + self.bound([stop, DESTINATION]), stop);
        let mut list: Vec<_> = places.iter().map(scored).collect();
        let len = (4 * rank).max(FIRST_SORTED).min(list.len());
        list.select_nth_unstable(len - 1);
        let mut list = list[..len].to_vec();
        list.sort_unstable();
        self.listed += len - sorted.len();
        let found = list[rank];
        self.lists.insert((last, word), list);
        Ok(Some(found))
    }

    /// MinLen.
    fn extend(&mut self, prefix: Prefix) -> Result<()> {
        self.prefixes.push(prefix);
        let number = self.prefixes.len() as u32 - 1;
        members(self.errand.goal.wanted(prefix.served)).try_for_each(|word| self.offer(number, word as u8, 0))
    }

    /// Queues the prefix with the first place for `word` from `rank` on. A place that could serve several words is
    /// tried only for the first, so that no path comes twice.
    fn offer(&mut self, prefix: u32, word: u8, mut rank: u32) -> Result<()> {
        let Prefix { last, served, bound, .. } = self.prefixes[prefix as usize];
        let earlier = self.errand.goal.wanted(served) & ((1 << word) - 1);
        while let Some((rest, stop)) = self.ranked(last, word, rank)?.filter(|(rest, _)| bound + rest <= self.ceiling) {
            if self.points[stop as usize].0.words & earlier == 0 {
                self.queue.push(Path { score: bound + rest, prefix, stop, rank, word, refined: 0 });
                break;
            }
            self.errand.spend(BOUND_STEPS)?;
            rank += 1;
        }
        Ok(())
    }

    /// RefinePath, for up to `count` more legs: the last, and then from the first on.
    fn refine(&mut self, mut path: Path, count: usize) -> Result<()> {
        let mut points: SmallVec<[Point; 18]> = SmallVec::from_slice(&[DESTINATION, path.stop]);
        let mut prefix = self.prefixes[path.prefix as usize];
        while prefix.last != ORIGIN {
            points.push(prefix.last);
            prefix = self.prefixes[prefix.parent as usize];
        }
        points.push(ORIGIN);
        points.reverse();
        let legs = points.len() - 1;
        for turn in (path.refined.into()..legs).take(count) {
            let start = (turn + legs - 1) % legs;
            let leg = [points[start], points[start + 1]];
            let Some(cost) = self.exact(leg)? else { return Ok(()) };
            (path.score, path.refined) = (path.score + cost - self.bound(leg), path.refined + 1);
        }
        if path.score > self.ceiling {
            return Ok(());
        }
        if usize::from(path.refined) < legs {
            self.queue.push(path);
            return Ok(());
        }
        let stops = points[1..legs].iter().map(|&stop| self.points[stop as usize].0).collect();
        self.errand.spend(legs * POP_STEPS)?;
        self.best.insert(self.errand.tour(path.score, stops)?);
        if self.best.len() > self.errand.k {
            self.best.pop_last();
        }
        self.ceiling = self.best.last().filter(|_| self.best.len() == self.errand.k).map_or(u64::MAX, |kth| kth.cost);
        Ok(())
    }
}
