//! The spots of each word, as K-SPIN's blocks list them, and the costs between them.
//!
//! A block holds its spots' landmark costs, so a lower bound between two spots reads nothing more.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use wayside_index::kspin::{Block, CellId, Kspin};
use wayside_index::landmarks::{CoarseCosts, Landmarks};
use wayside_index::{Cost, Direction, PlaceNo, Position, WordId};

use crate::api::{Method, Result};
use crate::exec::CostOracle;
use crate::exec::via::{Candidate, Matches, ViaQuery};
use crate::methods::distances;

/// An index into the list of all the words' spots.
pub(super) type SpotNo = u32;
pub(super) const ORIGIN: SpotNo = 0;
pub(super) const DESTINATION: SpotNo = 1;

/// A longer list would take too much of a search's memory.
pub(super) const MOST_SPOTS: u64 = 1 << 19;
/// Reading one place and its landmark costs takes about as many pages as this many spots fill.
const SPOTS_PER_PLACE: u64 = 128;
const LIST_STEPS: usize = 5;
const MEASURE_STEPS: usize = 200;

enum Source {
    End,
    /// An index into `blocks`, and one of that block's cells.
    Cell(u32, CellId),
    Place(PlaceNo),
}

pub(super) struct Spots<'e, 'a> {
    query: &'e ViaQuery<'a>,
    matches: &'e Matches,
    landmarks: &'a Landmarks,
    landmark_costs: Vec<CoarseCosts>,
    sources: Vec<Source>,
    blocks: Vec<Block<'a>>,
    /// For each of the query's words. Some of them may have no place that matches it.
    by_word: Vec<Range<SpotNo>>,
    oracles: FxHashMap<(SpotNo, Direction), Box<dyn CostOracle + 'a>>,
    measured: FxHashMap<[SpotNo; 2], Cost>,
}

/// The work of listing a word's spots, in spots.
pub(super) fn listing_work(query: &ViaQuery<'_>, matches: &Matches, word: usize) -> u64 {
    let covering = query.terms[word].filter.covering_words(&query.cx.view);
    let in_blocks: u64 = covering.iter().map(|word| u64::from(word.places)).sum();
    in_blocks.min(matches.0[word].len() * SPOTS_PER_PLACE)
}

impl<'e, 'a> Spots<'e, 'a> {
    /// Lists the spots of the query's first `words`.
    pub fn list(
        query: &'e ViaQuery<'a>,
        matches: &'e Matches,
        (kspin, landmarks): (&'a Kspin, &'a Landmarks),
        words: usize,
    ) -> Result<Self> {
        let view = &query.cx.view;
        let mut spots = Self {
            query,
            matches,
            landmarks,
            landmark_costs: Vec::new(),
            sources: Vec::new(),
            blocks: Vec::new(),
            by_word: Vec::new(),
            oracles: FxHashMap::default(),
            measured: FxHashMap::default(),
        };
        spots.add(&query.from, Source::End)?;
        spots.add(&query.to, Source::End)?;
        for (word, places) in matches.0[..words].iter().enumerate() {
            let work = listing_work(query, matches, word);
            query.spend(work as usize * LIST_STEPS)?;
            let start = spots.sources.len() as SpotNo;
            if work == places.len() * SPOTS_PER_PLACE {
                for place in places {
                    spots.add(&view.place(place)?.position, Source::Place(place))?;
                }
            } else {
                for covering in query.terms[word].filter.covering_words(view) {
                    spots.add_word(kspin, covering.id)?;
                }
            }
            spots.by_word.push(start..spots.sources.len() as SpotNo);
        }
        query.cx.count("spots_listed", spots.sources.len() as u64);
        Ok(spots)
    }

    fn add(&mut self, position: &Position, source: Source) -> Result<()> {
        let landmark_costs = self.landmarks.of(&self.query.cx.view, position)?;
        self.landmark_costs.push(self.landmarks.lower_bounds.coarsen(&landmark_costs));
        self.sources.push(source);
        Ok(())
    }

    fn add_word(&mut self, kspin: &'a Kspin, word: WordId) -> Result<()> {
        let view = &self.query.cx.view;
        let index = kspin.word(view, word)?;
        for number in 0..index.blocks() {
            let block = index.block(number)?;
            for cell in block.cells.clone() {
                self.landmark_costs.push(block.landmark_costs(cell));
                self.sources.push(Source::Cell(self.blocks.len() as u32, cell));
            }
            self.blocks.push(block);
        }
        for added in view.added_postings(word, ..)? {
            self.add(&added.position, Source::Place(added.posting.place))?;
        }
        Ok(())
    }

    pub fn of_word(&self, word: usize) -> Range<SpotNo> {
        self.by_word[word].clone()
    }

    /// No path from one spot to the other costs less, even one that stops on the way to get round turn rules.
    #[inline]
    pub fn lower_bound(&self, from: SpotNo, to: SpotNo) -> Cost {
        let to = &self.landmark_costs[to as usize];
        self.landmarks.lower_bounds.coarse_bound(&self.landmark_costs[from as usize], [to, to])
    }

    /// A spot's position, for a trip that ends there, and its places.
    fn decode(&self, spot: SpotNo) -> Result<(Position, SmallVec<[PlaceNo; 2]>)> {
        Ok(match self.sources[spot as usize] {
            Source::End => (if spot == ORIGIN { self.query.from } else { self.query.to }, SmallVec::new()),
            Source::Place(place) => (self.query.cx.view.place(place)?.position, smallvec![place]),
            Source::Cell(block, cell) => {
                let spot = self.blocks[block as usize].spot(cell)?;
                (spot.position, spot.places.iter().map(|posting| posting.place).collect())
            }
        })
    }

    /// Its position for a search in `direction`.
    fn position(&self, spot: SpotNo, direction: Direction) -> Result<Position> {
        let (position, _) = self.decode(spot)?;
        let starts_afresh = direction == Direction::Forward && spot != ORIGIN;
        Ok(if starts_afresh { self.query.cx.view.departure(position)? } else { position })
    }

    /// Whether a place there matches the word.
    pub fn serves(&self, spot: SpotNo, word: usize) -> Result<bool> {
        Ok(self.decode(spot)?.1.iter().any(|&place| self.matches.0[word].contains(place)))
    }

    /// The places there that match the word.
    pub fn candidates(&self, spot: SpotNo, word: usize) -> Result<Vec<Candidate>> {
        let (position, mut places) = self.decode(spot)?;
        places.retain(|place| self.matches.0[word].contains(*place));
        let position = self.query.cx.view.departure(position)?;
        Ok(places.into_iter().map(|place| Candidate { position, place, words: self.matches.words_of(place) }).collect())
    }

    /// The exact cost of a search in `direction` between two spots. Many costs should share their `fixed` one.
    pub fn cost(&mut self, fixed: SpotNo, direction: Direction, other: SpotNo) -> Result<Cost> {
        let pair = direction.pick([fixed, other], [other, fixed]);
        if let Some(&cost) = self.measured.get(&pair) {
            return Ok(cost);
        }
        let cx = self.query.cx;
        cx.count("exact_distances", 1);
        self.query.spend(MEASURE_STEPS)?;
        self.query.work.hold(self.measured.len() * size_of::<([SpotNo; 2], Cost)>())?;
        let mut oracle = match self.oracles.remove(&(fixed, direction)) {
            Some(oracle) => oracle,
            None => distances::oracle(cx, Method::Labels, &self.position(fixed, direction)?, direction)?,
        };
        let cost = oracle.cost(&self.position(other, direction.reversed())?)?;
        self.oracles.insert((fixed, direction), oracle);
        self.measured.insert(pair, cost);
        Ok(cost)
    }
}
