//! Words' indexes are built a batch at a time, on all threads, and wait in memory until the batch is written.

use crate::places::{PlaceSet, WordId};

/// A batch has about this many places for each thread.
const PLACES_PER_THREAD: usize = 1 << 13;
/// The index of a word with more places is large enough to spill, so it counts as no more.
const SPILLING_PLACES: usize = 1 << 12;

/// Cuts `words` into runs. Where they are cut must not matter to the file.
pub(super) fn word_batches<'w>(places: &PlaceSet, mut words: &'w [WordId]) -> impl Iterator<Item = &'w [WordId]> {
    let most = PLACES_PER_THREAD * rayon::current_num_threads();
    std::iter::from_fn(move || {
        let mut len = 0;
        let mut weight = 0;
        while len < words.len() && weight < most {
            weight += places.postings_of(words[len]).len().min(SPILLING_PLACES);
            len += 1;
        }
        words.split_off(..len).filter(|batch| !batch.is_empty())
    })
}
