//! Writes as much of the hubs' lists as fits the budget.

use std::cmp::Reverse;

use rayon::prelude::*;
use wayside_storage::{Encode, FileWriter, Result, SpillVec};

use super::build::word_index;
use super::{Head, Hubs};
use crate::base::Structure;
use crate::distance::labels::ArrivalLabels;
use crate::input::BuildInput;
use crate::keywords::batches::word_batches;
use crate::places::{EVERY_PLACE, WordId};

const SAMPLES: usize = 256;
/// The heads of this many words take about half a page of the catalog.
const COMMON_WORDS: usize = 100;
/// What a place takes in one list, with its share of the rest.
const ENTRY_BYTES: f64 = 4.5;

impl Hubs {
    pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>, labels: &ArrivalLabels) -> Result<()> {
        let BuildInput { network, places, .. } = *input;
        let count =
            |word: WordId| if word == EVERY_PLACE { places.places.len() } else { places.postings.of(word).len() };
        let mut words: SpillVec<WordId> = [EVERY_PLACE].into_iter().chain(places.word_ids()).collect();
        let postings: usize = words.iter().copied().map(count).sum();
        let budget = u64::from(input.hub_bytes()) * network.vertex_count() as u64;
        let is_whole = postings as f64 * mean_hubs(input, labels)? * ENTRY_BYTES <= budget as f64;
        if !is_whole {
            // A word's places can also be measured one by one, or found by expanding. Those words come first for which
            // even the better of the two is slow.
            let work_without = |word: WordId| count(word).min(network.vertex_count() / count(word).max(1));
            words.sort_unstable_by_key(|&word| (Reverse(work_without(word)), word.wrapping_add(1)));
        }

        let stage = input.monitor.stage("hubs' lists", postings);
        let homes = places.places.iter().map(|place| labels.home(&place.position)).collect::<Result<SpillVec<_>>>()?;
        let mut heads = SpillVec::filled(Head::default(), words.len());
        Structure::Hubs.write(file, |out| {
            out.description.push(is_whole.into());
            out.extent(|extent| {
                for batch in word_batches(places, &words) {
                    let build = |&word: &WordId| word_index(places, labels, &homes, word, is_whole);
                    let built: Vec<_> = batch.par_iter().with_max_len(1).map(build).collect::<Result<_>>()?;
                    for (word, (head, bytes)) in batch.iter().zip(built) {
                        if !is_whole && extent.offset() + bytes.len() as u64 > budget {
                            return stage.advance(postings);
                        }
                        heads[word.wrapping_add(1) as usize] = Head { offset: extent.push(&bytes)?, ..head };
                    }
                    stage.advance(batch.iter().copied().map(count).sum())?;
                }
                Ok(())
            })?;
            out.array(heads.iter().copied())?;
            words.sort_unstable_by_key(|&word| (Reverse(count(word)), word));
            let mut common: Vec<u32> = words.iter().take(COMMON_WORDS).map(|word| word.wrapping_add(1)).collect();
            common.sort_unstable();
            out.description.put_len(common.len());
            for number in common {
                out.description.put_varint(number);
                out.description.put(heads[number as usize]);
            }
            Ok(())
        })
    }
}

/// The hubs of a place, on average.
fn mean_hubs(input: &BuildInput<'_>, labels: &ArrivalLabels) -> Result<f64> {
    let places = &input.places.places;
    let sample = places.iter().step_by(places.len().div_ceil(SAMPLES).max(1));
    let mut hubs = 0;
    for place in sample.clone() {
        hubs += labels.label(&place.position)?.hub_count();
    }
    Ok(hubs as f64 / sample.count().max(1) as f64)
}
