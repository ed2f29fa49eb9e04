//! The invariants of the hubs' lists.

use wayside_storage::Result;

use super::{HubMerge, Hubs, Merged};
use crate::base::{Direction, INFINITE, Position, Structure, ensure};
use crate::distance::labels::{LabelSearch, Labels};
use crate::places::{EVERY_PLACE, WordId};
use crate::view::View;

impl Hubs {
    pub(crate) fn check(&self, view: &View<'_>, labels: Option<&Labels>) -> Result<()> {
        let labels = labels.ok_or_else(|| view.inconsistent("the hubs' lists lack their labels"))?;
        for &(number, head) in &self.common_heads {
            let is_same = self.heads.get(&view.reader, number)? == head;
            ensure(is_same, view.first_page(Structure::Hubs), "a word's head differs from the catalog's copy")?;
        }
        self.check_word(view, labels, EVERY_PLACE)?;
        view.for_each_word_from("", |_, word| self.check_word(view, labels, word.id))
    }

    /// From the word's first and last place, a merge gives just the places that the labels give, until it is cut.
    fn check_word(&self, view: &View<'_>, labels: &Labels, word: WordId) -> Result<()> {
        let page = view.first_page(Structure::Hubs);
        let places = view.places_with(word)?;
        for start in [places.min(), places.max()].into_iter().flatten() {
            let origin = view.departure(view.place(start)?.position)?;
            let mut search = LabelSearch::new(view, labels, &origin, Direction::Forward)?;
            let mut cost_of = |place| {
                let position: Position = view.place(place)?.position;
                origin.cost_by(Direction::Forward, &position, |end| search.cost(end))
            };
            let mut merge = HubMerge::new(view, self, labels, &origin)?;
            merge.add_word(word)?;
            let mut complete_below = INFINITE;
            while let Some(merged) = merge.next(INFINITE - 1)? {
                match merged {
                    Merged::Place(cost, place) => {
                        ensure(places.contains(place) && cost == cost_of(place)?, page, "a hub lists a place wrongly")?;
                    }
                    Merged::Cut(cost) => complete_below = cost,
                }
            }
            for place in places.iter().filter(|&place| complete_below > 0 && !merge.has_given(place)) {
                ensure(cost_of(place)? >= complete_below, page, "a hub's list lacks a place")?;
            }
        }
        Ok(())
    }
}
