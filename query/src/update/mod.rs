//! Changing places.

mod compact;
mod transaction;
mod turns;

pub use transaction::{Committed, Transaction};

pub(crate) use turns::{SharedWriter, Turn};
use wayside_index::places::NewPlace;
use wayside_index::{PlaceNo, View};

use crate::Result;

/// A stored place with its words spelled out, in byte order.
pub(crate) fn read_whole(view: &View<'_>, place: PlaceNo) -> Result<NewPlace> {
    let record = view.place(place)?;
    let mut words = Vec::new();
    for (word, count) in record.words()? {
        words.push((view.word_stats(word)?.text, count));
    }
    words.sort_unstable();
    Ok(NewPlace { site: record.site, position: record.position, words, details: record.details()? })
}
