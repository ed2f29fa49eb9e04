//! The places added since the import, which no list, signature or tree knows.

use wayside_index::{AddedPosting, PlaceNo, Position, Site, SiteCache, Word};

use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::Filter;

pub(super) struct AddedPlaces {
    filter: Filter,
    covering: Vec<Word>,
    /// The places that have a covering word.
    postings: SiteCache<AddedPosting>,
}

impl AddedPlaces {
    /// `None` if there are none.
    pub fn new(cx: &Context<'_>, filter: Filter) -> Option<Self> {
        let covering = (cx.view.counts.added > 0).then(|| filter.covering_words(&cx.view))?;
        Some(Self { filter, covering, postings: SiteCache::default() })
    }

    pub fn load(&mut self, cx: &Context<'_>, site: Site, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        let at_site = self.postings.at(site, |sites| -> Result<_> {
            let mut block = Vec::new();
            for word in &self.covering {
                block.extend(cx.view.added_postings(word.id, sites.clone())?);
            }
            block.sort_unstable_by_key(|added| (added.site, added.posting.place));
            block.dedup_by_key(|added| added.posting.place);
            Ok(block.into_iter().map(|added| (added.site, added)).collect())
        })?;
        for (_, added) in at_site {
            let place = added.posting.place;
            cx.count("places_loaded", 1);
            if self.filter.is_plain_union() || self.filter.matches(place, &cx.view.place(place)?.words()?) {
                found.push((place, added.position));
            }
        }
        Ok(())
    }
}
