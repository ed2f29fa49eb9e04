//! The invariants of the changes tree.

use wayside_storage::Result;

use super::Key;
use crate::check::ensure;
use crate::{EVERY_PLACE, View};

impl View<'_> {
    /// The pages that the changes tree uses. The others after the catalog are free.
    pub fn changed_pages(&self) -> Result<Vec<u32>> {
        let pages = self.changes.pages(&self.reader)?;
        let own = self.file.catalog_pages().end..self.file.page_count();
        pages
            .iter()
            .try_for_each(|&page| ensure(own.contains(&page), page, "the changes tree takes another's page"))?;
        Ok(pages)
    }

    pub(crate) fn check_changes(&self) -> Result<()> {
        self.changes.check(&self.reader)?;
        let (counts, removed, added) = (self.counts, self.removed_places()?, self.added_places()?);
        let page = self.file.catalog_pages().end;
        let agrees = (removed.len(), added.len()) == (counts.removed.into(), counts.added.into())
            && removed.max().is_none_or(|last| last < self.imported_places())
            && added.iter().all(|place| (self.imported_places()..counts.next_place).contains(&place))
            && counts.next_place >= self.imported_places()
            && counts.next_word >= self.imported_words()
            && self.all_places()?.len() == u64::from(counts.live_places);
        ensure(agrees, page, "the commit's totals are not those of its changes")?;

        let mut postings = 0_u64;
        for number in &added {
            let place = self.place(number)?;
            ensure(self.added_places_at(place.site)?.contains(&number), place.page(), "a place is listed elsewhere")?;
            for (word, count) in place.words()?.into_iter().chain([(EVERY_PLACE, 1)]) {
                let listed = self.added_posting(word, place.site, number)?.map(|own| (own.position, own.posting.count));
                ensure(listed == Some((place.position, count)), place.page(), "a place is missing from a word's list")?;
                postings += 1;
            }
        }
        let mut stored = 0;
        self.changes.scan_prefix(&self.reader, &Key::Posting.of(&[]), |_, _| {
            stored += 1;
            Ok(())
        })?;
        ensure(stored == postings, page, "a word's list has a place that is not there")
    }
}
