//! Generates a recipe's requests from a seed.

use anyhow::{Result, ensure};
use fastrand::Rng;
use wayside::{Cover, Distance, Diverse, Location, Matrix, Nearest, Ranked, Request, Route, Typos, Within};

use super::corpus::{Corpus, Word};
use super::recipe::{Draw, Op, Parameter, Recipe};

/// Each request has a generator of its own, so a sweep keeps the origins, and a longer workload starts with a shorter.
pub fn generate(corpus: &Corpus, recipe: &Recipe, radius: f64, count: usize, seed: u64) -> Result<Vec<Request>> {
    let first_words = match recipe.get(Parameter::Frequency) {
        Some(frequency) => corpus.with_frequency(corpus.attainable(frequency)),
        None if recipe.draw == Draw::Popular => corpus.popular(),
        None => Vec::new(),
    };
    let maker = RequestMaker { corpus, recipe, radius, first_words };
    let mut seeds = Rng::with_seed(seed);
    (0..count).map(|_| maker.request(&mut seeds.fork())).collect()
}

struct RequestMaker<'a> {
    corpus: &'a Corpus,
    recipe: &'a Recipe,
    radius: f64,
    /// What the first word is drawn from, unless it is drawn like the others.
    first_words: Vec<Word>,
}

impl RequestMaker<'_> {
    fn request(&self, rng: &mut Rng) -> Result<Request> {
        let Self { corpus, recipe, radius, .. } = *self;
        let (start, end) = match recipe.count(Parameter::Separation) {
            Some(cells) => corpus.pair_apart(cells, rng)?,
            None => (corpus.vertex(rng), corpus.vertex(rng)),
        };
        let starts_at_place = recipe.draw == Draw::Frequent && !recipe.takes(Parameter::Separation);
        let from = corpus.place(rng).filter(|_| starts_at_place).unwrap_or(Location::Vertex(start));
        let to = Location::Vertex(end);
        let words = self.words(&from, rng)?;
        let k = recipe.count(Parameter::K).unwrap_or(1);
        let typos = Typos::Edits(recipe.count(Parameter::Typos).unwrap_or(0) as u8);
        Ok(match recipe.op {
            Op::Distance => Distance::new(from, to).into(),
            Op::Route => Route::new(from, to).into(),
            Op::Via => Route::new(from, to).via(words).k(k).typos(typos).into(),
            Op::Matrix => {
                let mut side = || (0..k).map(|_| Location::Vertex(corpus.vertex(rng))).collect::<Vec<_>>();
                Matrix::new(side(), side()).into()
            }
            Op::Nearest => {
                let mut nearest = Nearest::new(from).words(words).matching(recipe.matching).k(k).typos(typos);
                nearest.radius = recipe.get(Parameter::Radius).map(Into::into);
                nearest.into()
            }
            Op::Within => Within::new(from, radius).words(words).matching(recipe.matching).typos(typos).into(),
            Op::Ranked => {
                let mut ranked = Ranked::new(from).words(words).k(k).score(recipe.score).typos(typos);
                ranked.alpha = recipe.get(Parameter::Alpha).unwrap_or(ranked.alpha);
                ranked.into()
            }
            Op::Diverse => {
                let mut diverse = Diverse::new(from, radius).words(words).k(k).typos(typos);
                diverse.lambda = recipe.get(Parameter::Lambda).unwrap_or(diverse.lambda);
                diverse.into()
            }
            Op::Cover => {
                let subtractions = recipe.count(Parameter::Subtractions).unwrap_or(0);
                ensure!(subtractions < words.len(), "{subtractions} subtractions need more than {} words", words.len());
                let kept = words.len() - subtractions;
                Cover::new(near_each(&words, radius, kept)).typos(typos).into()
            }
            Op::Range => {
                let at_places = near_each(&words, 0.0, words.len());
                Cover::new(format!("from(vertex:{start}, {radius}) and {at_places}")).typos(typos).into()
            }
        })
    }

    fn words(&self, from: &Location, rng: &mut Rng) -> Result<Vec<String>> {
        let corpus = self.corpus;
        let Some(count) = self.recipe.count(Parameter::Words) else { return Ok(Vec::new()) };
        let mut words = Vec::from_iter(rng.choice(&self.first_words).copied());
        match (self.recipe.draw, words.first()) {
            (Draw::Popular, Some(&first)) => words.extend(corpus.beside(first, count - 1, rng)),
            (Draw::Long, _) => corpus.long_words.fill(&mut words, count, rng),
            (Draw::Local, _) => corpus.around(from)?.fill(&mut words, count, rng),
            _ => {}
        }
        corpus.all_words.fill(&mut words, count, rng);
        ensure!(
            words.len() == count,
            "the places have too few different words ({}) for requests of {count}; lower --words, or import more places",
            corpus.info.words
        );
        Ok(words.into_iter().map(|word| corpus.spell(word)).collect())
    }
}

/// The intersection of the first `kept` words' coverages, less those of the others.
fn near_each(words: &[String], radius: f64, kept: usize) -> String {
    let term = |(at, word)| format!("{}near(\"{word}\", {radius})", if at < kept { "" } else { "not " });
    words.iter().enumerate().map(term).collect::<Vec<_>>().join(" and ")
}
