//! Finding the words within one and two edits among those of GeoNames: the FilterTree, a Levenshtein automaton over
//! the dictionary, and a scan of the dictionary with the same bounded edit distance.

use std::fs::File;
use std::ops::RangeInclusive;

use fastrand::Rng;
use levenshtein_automata::LevenshteinAutomatonBuilder;
use wayside::{BuildOptions, Indexes, Location, Network, Place, Road, Space, Unit};
use wayside_benches::{Result, ScratchFile, data, micros_each};
use wayside_index::FileState;
use wayside_index::filter_tree::EditDistance;
use wayside_storage::{Interrupt, Store};

const QUERIES: usize = 40;

fn geonames() -> Result<ScratchFile> {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    network.add_road(Road::one_way(1, 2, 1.0))?;
    let unzipped = flate2::read::GzDecoder::new(File::open(data("places/geonames.tsv.gz")?)?);
    let mut rows = csv::ReaderBuilder::new().delimiter(b'\t').quoting(false).from_reader(unzipped);
    let places = rows.records().map(|row| row.map(|row| Place::new(&row[0], Location::Vertex(1)).name(&row[1])));
    let places: Vec<Place> = places.collect::<csv::Result<_>>()?;
    ScratchFile::build(network, places, BuildOptions::new().indexes(Indexes::only([])))
}

/// Random words of these lengths, each with one character replaced.
fn misspelt(words: &[String], lengths: &RangeInclusive<usize>, rng: &mut Rng) -> Vec<String> {
    let fitting = words.iter().filter(|word| lengths.contains(&word.chars().count()));
    let misspell = |word: &String| {
        let (at, letter) = (rng.usize(..word.chars().count()), rng.lowercase());
        word.chars().enumerate().map(|(own, old)| if own == at { letter } else { old }).collect()
    };
    Rng::with_seed(1).choose_multiple(fitting, QUERIES).into_iter().map(misspell).collect()
}

fn main() -> Result<()> {
    let file = geonames()?;
    let state = FileState::open(Store::map(File::open(&file.path)?)?)?;
    let (view, mut words) = (state.view(Interrupt::default()), Vec::new());
    view.for_each_word_from("", |text, _| {
        words.push(text.to_owned());
        Ok(())
    })?;
    let megabytes = |name| file.bytes_of(&[name]) as f64 / 1e6;
    println!(
        "{} words; FilterTree {:.1} MB, dictionary {:.1} MB",
        words.len(),
        megabytes("filter-tree"),
        megabytes("dictionary")
    );
    println!("edits  length  matches  FilterTree µs  automaton µs  scan µs  automaton/tree  scan/tree");
    for (edits, label, lengths) in [(1, "any", 1..=200), (2, "any", 1..=200), (2, "1-4", 1..=4), (2, "8+", 8..=200)] {
        let automata = LevenshteinAutomatonBuilder::new(edits, false);
        let by_tree = |word: &String| state.indexes.filter_tree.similar(&view, word, edits).map(|found| found.0.len());
        let by_automaton = |word: &String| {
            let mut found = 0;
            let counted = view.for_each_word("", automata.build_dfa(word), |_, _| {
                found += 1;
                Ok(())
            });
            counted.map(|()| found)
        };
        let by_scan = |word: &String| {
            let (speller, mut found) = (EditDistance::new(word), 0);
            let counted = view.for_each_word_from("", |text, _| {
                found += usize::from(speller.edits(text, edits).is_some());
                Ok(())
            });
            counted.map(|()| found)
        };
        let (queries, mut matches) = (misspelt(&words, &lengths, &mut Rng::with_seed(2)), 0);
        for word in &queries {
            let found = by_tree(word)?;
            assert_eq!([by_automaton(word)?, by_scan(word)?], [found; 2], "{word}");
            matches += found;
        }
        let [tree, automaton, scan] =
            [micros_each(&queries, by_tree), micros_each(&queries, by_automaton), micros_each(&queries, by_scan)];
        println!(
            "{edits:>5}  {label:>6}  {:>7}  {tree:>13.0}  {automaton:>12.0}  {scan:>7.0}  {:>14.1}  {:>9.1}",
            matches / QUERIES,
            automaton / tree,
            scan / tree
        );
    }
    Ok(())
}
