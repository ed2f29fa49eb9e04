//! Reads all the places back into memory.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wayside_storage::{Error, Result};

use super::{NewPlace, PlaceSet, PlaceSetBuilder, WordId};
use crate::network::RoadNetwork;
use crate::{MAX_WORD_BYTES, View};

impl View<'_> {
    /// Every live place in memory, for work that rebuilds. Each must lie on `network`, the file's own.
    pub fn load_places(&self, network: &RoadNetwork) -> Result<PlaceSet> {
        let mut texts: FxHashMap<WordId, String> = FxHashMap::default();
        let mut set = PlaceSetBuilder::default();
        for number in self.all_places()? {
            let record = self.place(number)?;
            let (site, position) = (record.site, record.position);
            let mut words = Vec::new();
            for (word, count) in record.words()? {
                if let Entry::Vacant(unread) = texts.entry(word) {
                    unread.insert(self.word_stats(word)?.text);
                }
                words.push((texts[&word].clone(), count));
            }
            words.sort_unstable();
            let details = record.details()?;
            if !record.lies_on(network) || details.id.len() > MAX_WORD_BYTES || !words.is_sorted_by(|a, b| a.0 < b.0) {
                return Err(Error::damaged(record.page(), "it holds an impossible place"));
            }
            set.add(NewPlace { site, position, words, details });
        }
        Ok(set.finish())
    }
}
