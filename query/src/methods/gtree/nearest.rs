//! The G-tree's kNN search (section 4.2), for any filter: a node is opened only if its words could meet it.

use roaring::RoaringBitmap;
use wayside_index::gtree::Gtree;
use wayside_index::{Cost, EVERY_PLACE, PlaceNo, Position, WordId};

use super::lists::{List, Share};
use super::search::{Aim, BestFirst};
use crate::api::Result;
use crate::exec::words::Filter;
use crate::exec::{Context, PlaceStream};

struct Matching {
    filter: Filter,
    /// Ascending. Each has the list of its own number, and the given places have the next.
    words: Vec<WordId>,
}

impl Matching {
    fn has_list(shares: &[Share], list: usize) -> bool {
        shares.binary_search_by_key(&list, |share| share.list).is_ok()
    }

    fn has_word(&self, shares: &[Share], word: WordId) -> bool {
        self.words.binary_search(&word).is_ok_and(|list| Self::has_list(shares, list))
    }

    /// Whether some place in a node with these shares might meet `filter`.
    fn may_hold(&self, filter: &Filter, shares: &[Share]) -> bool {
        match filter {
            Filter::Word(word) => self.has_word(shares, word.id),
            Filter::Among(_) => Self::has_list(shares, self.words.len()),
            Filter::All(parts) => parts.iter().all(|part| self.may_hold(part, shares)),
            Filter::Any(parts) => parts.iter().any(|part| self.may_hold(part, shares)),
            Filter::Not(_) => true,
        }
    }
}

impl Aim for Matching {
    fn of_node(&self, shares: &[Share]) -> Option<f64> {
        self.may_hold(&self.filter, shares).then_some(0.0)
    }

    fn of_place(&self, place: PlaceNo, shares: &[Share]) -> Option<f64> {
        let mut has = |word| Ok::<_, std::convert::Infallible>(self.has_word(shares, word));
        (self.filter.holds(place, &mut has) == Ok(true)).then_some(0.0)
    }

    fn key(&self, cost: Cost, _relevance: f64) -> f64 {
        cost.into()
    }
}

/// The places of every set that `filter` asks a place to be in.
fn given_places(filter: &Filter) -> RoaringBitmap {
    match filter {
        Filter::Among(places) => places.clone(),
        Filter::All(parts) | Filter::Any(parts) => {
            parts.iter().map(given_places).fold(RoaringBitmap::new(), |union, part| union | part)
        }
        Filter::Word(_) | Filter::Not(_) => RoaringBitmap::new(),
    }
}

impl PlaceStream for BestFirst<'_, Matching> {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        BestFirst::next(self, limit.into())
    }
}

pub(crate) fn nearest<'a>(
    cx: &'a Context<'a>,
    tree: &'a Gtree,
    origin: &Position,
    filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    let mut words: Vec<WordId> = filter.words().iter().map(|word| word.id).collect();
    words.sort_unstable();
    words.dedup();
    let aim = Matching { filter, words };
    let mut lists = aim.words.iter().map(|&word| List::of_word(&cx.view, tree, word)).collect::<Result<Vec<_>>>()?;
    lists.push(List::of_places(&cx.view, &given_places(&aim.filter))?);
    // A place in none of those lists might match too.
    if aim.may_hold(&aim.filter, &[]) {
        lists.push(List::of_word(&cx.view, tree, EVERY_PLACE)?);
    }
    Ok(Box::new(BestFirst::new(cx, tree, origin, lists, aim)?))
}
