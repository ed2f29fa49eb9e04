//! A database's vertices, places and words in memory, and the papers' rules for drawing from them.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use fastrand::Rng;
use wayside::{Coordinate, Database, Info, Location, Nearest, Place, Snapshot, WordCount};

use super::numbers::rounded;

/// K-SPIN's paper starts its queries from these. The most frequent words stand in for any that the data lacks.
const POPULAR: [&str; 5] = ["hotel", "restaurant", "supermarket", "bank", "school"];
/// A shorter word with two edits matches much of a vocabulary. MAKR's strings average 14 characters.
const LONG_WORD: usize = 7;
/// The places that count as being around a vertex.
const NEIGHBOURS: usize = 100;
const GRID_CELLS: f64 = 128.0;
/// A word has a frequency if its own is within this factor of it.
const FREQUENCY_SLACK: f64 = 2.0;

/// A position in the vocabulary.
pub type Word = usize;

pub struct Corpus {
    pub info: Info,
    snapshot: Snapshot,
    vertices: Vec<(i64, Option<Coordinate>)>,
    /// Most frequent first.
    vocabulary: Vec<WordCount>,
    /// Ascending by id.
    places: Vec<(String, Vec<Word>)>,
    places_with: Vec<Vec<usize>>,
    pub all_words: Urn,
    pub long_words: Urn,
}

/// Words to draw by weight. Each is kept with the sum of the weights up to and including it.
pub struct Urn(Vec<(u64, Word)>);

impl Urn {
    fn new(weighted: impl Iterator<Item = (Word, u64)>) -> Self {
        let mut total = 0;
        let running = weighted.map(|(word, weight)| {
            total += weight.max(1);
            (total, word)
        });
        Self(running.collect())
    }

    /// Adds words that `chosen` lacks until it has `count`, or draws keep repeating.
    pub fn fill(&self, chosen: &mut Vec<Word>, count: usize, rng: &mut Rng) {
        let Some(&(total, _)) = self.0.last() else { return };
        for _ in 0..count * 100 {
            if chosen.len() >= count {
                return;
            }
            let ticket = rng.u64(..total);
            let word = self.0[self.0.partition_point(|&(end, _)| end <= ticket)].1;
            if !chosen.contains(&word) {
                chosen.push(word);
            }
        }
    }
}

impl Corpus {
    pub fn read(database: &Database) -> Result<Self> {
        let (network, places) = database.export()?;
        let snapshot = database.snapshot();
        let mut vertices: Vec<_> = network.vertices().collect();
        // Ids are the input's own, so a seed draws the same requests whatever order the file keeps.
        vertices.sort_unstable_by_key(|vertex| vertex.0);
        ensure!(!vertices.is_empty(), "the database has no roads");
        let mut vocabulary = snapshot.complete("", usize::MAX)?;
        // A request would read these characters as syntax.
        vocabulary.retain(|entry| !entry.word.trim().is_empty() && !entry.word.contains(['"', '~']));
        let numbers: HashMap<&str, Word> = vocabulary.iter().map(|entry| &*entry.word).zip(0..).collect();
        let mut places: Vec<_> = places.iter().map(|place| (place.id.clone(), words_of(place, &numbers))).collect();
        places.sort_unstable();
        let mut places_with = vec![Vec::new(); vocabulary.len()];
        for (place, (_, words)) in places.iter().enumerate() {
            for &word in words {
                places_with[word].push(place);
            }
        }
        let urn = |shortest| {
            let words = vocabulary.iter().enumerate().filter(|(_, entry)| entry.word.chars().count() >= shortest);
            Urn::new(words.map(|(word, entry)| (word, entry.places)))
        };
        let (all_words, long_words) = (urn(0), urn(LONG_WORD));
        Ok(Self { info: database.info(), snapshot, vertices, vocabulary, places, places_with, all_words, long_words })
    }

    pub fn spell(&self, word: Word) -> String {
        self.vocabulary[word].word.clone()
    }

    pub fn vertex(&self, rng: &mut Rng) -> i64 {
        self.vertices[rng.usize(..self.vertices.len())].0
    }

    pub fn place(&self, rng: &mut Rng) -> Option<Location> {
        rng.choice(&self.places).map(|(id, _)| Location::place(id))
    }

    /// Two vertices that are `cells` apart on the G-tree paper's grid.
    pub fn pair_apart(&self, cells: usize, rng: &mut Rng) -> Result<(i64, i64)> {
        let Some([low, high]) = self.info.bounds else { bail!("separation needs a network with coordinates") };
        let index =
            |at: f64, low: f64, high: f64| ((at - low) / (high - low) * GRID_CELLS).min(GRID_CELLS - 1.0) as usize;
        let mut draw = || {
            let (id, point) = self.vertices[rng.usize(..self.vertices.len())];
            let point = point.unwrap_or(low);
            (id, index(point.lon, low.lon, high.lon), index(point.lat, low.lat, high.lat))
        };
        for _ in 0..1000 {
            let (from, x, y) = draw();
            let mut others = (0..self.vertices.len().min(20_000)).map(|_| draw());
            if let Some((to, ..)) = others.find(|other| x.abs_diff(other.1).max(y.abs_diff(other.2)) == cells) {
                return Ok((from, to));
            }
        }
        bail!("found no two vertices that are {cells} grid cells apart; choose another --separation")
    }

    fn frequency(&self, word: Word) -> f64 {
        self.vocabulary[word].places as f64 / self.info.vertices as f64
    }

    pub fn with_frequency(&self, frequency: f64) -> Vec<Word> {
        let range = frequency / FREQUENCY_SLACK..=frequency * FREQUENCY_SLACK;
        (0..self.vocabulary.len()).filter(|&word| range.contains(&self.frequency(word))).collect()
    }

    /// `frequency` if some word has it, and otherwise the closest that one has.
    pub fn attainable(&self, frequency: f64) -> f64 {
        let gap = |candidate: &f64| (candidate / frequency).ln().abs();
        let closest =
            (0..self.vocabulary.len()).map(|word| self.frequency(word)).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        closest.filter(|_| self.with_frequency(frequency).is_empty()).map_or(frequency, rounded)
    }

    pub fn popular(&self) -> Vec<Word> {
        let words = 0..self.vocabulary.len();
        let is_named = |word: &Word| POPULAR.contains(&&*self.vocabulary[*word].word);
        words.clone().filter(is_named).chain(words.filter(|word| !is_named(word))).take(POPULAR.len()).collect()
    }

    /// Up to `count` other words of one place that has `word`. Many places have too few, so it tries several.
    pub fn beside(&self, word: Word, count: usize, rng: &mut Rng) -> Vec<Word> {
        let tries = (0..50).filter_map(|_| rng.choice(&self.places_with[word])).map(|&place| &self.places[place].1);
        let mut others = tries.min_by_key(|words| (count + 1).saturating_sub(words.len())).cloned().unwrap_or_default();
        others.retain(|&other| other != word);
        rng.shuffle(&mut others);
        others.truncate(count);
        others
    }

    /// The words of the places nearest to `from`, each as likely as it is frequent there.
    pub fn around(&self, from: &Location) -> Result<Urn> {
        let nearest = self.snapshot.query(&Nearest::new(from.clone()).k(NEIGHBOURS))?.answer.results;
        let places = nearest.iter().filter_map(|found| self.places.binary_search_by(|(id, _)| id.cmp(&found.id)).ok());
        Ok(Urn::new(places.flat_map(|place| &self.places[place].1).map(|&word| (word, 1))))
    }
}

/// Those of a place's words that can be read off its text without folding it.
fn words_of(place: &Place, numbers: &HashMap<&str, Word>) -> Vec<Word> {
    let free = [&place.name, &place.category].into_iter().flat_map(|text| text.split([' ', '_', ';', ',', '/']));
    let written = free.chain(place.keywords.iter().map(String::as_str));
    let mut words: Vec<Word> = written.filter_map(|word| numbers.get(&*word.to_lowercase()).copied()).collect();
    words.sort_unstable();
    words.dedup();
    words
}
