//! The G-tree's kNN search (section 4.2), for any filter: a node is opened only if its words could meet it.

use roaring::RoaringBitmap;
use wayside_index::gtree::Gtree;
use wayside_index::{Cost, EVERY_PLACE, PlaceNo, Position, WordId};

use super::lists::{OccurrenceList, Sublist};
use super::search::{BestFirst, Objective};
use crate::api::Result;
use crate::exec::words::Filter;
use crate::exec::{Context, PlaceStream};

struct Matching {
    filter: Filter,
    /// Ascending. The query's lists are those of these words, in this order, and then that of the given places.
    words: Vec<WordId>,
}

impl Matching {
    fn has_list(sublists: &[Sublist], list: usize) -> bool {
        sublists.binary_search_by_key(&list, |sublist| sublist.list).is_ok()
    }

    fn has_word(&self, sublists: &[Sublist], word: WordId) -> bool {
        self.words.binary_search(&word).is_ok_and(|list| Self::has_list(sublists, list))
    }

    /// Whether some place in a node with these sublists might meet `filter`.
    fn may_hold(&self, filter: &Filter, sublists: &[Sublist]) -> bool {
        match filter {
            Filter::Word(word) => self.has_word(sublists, word.id),
            Filter::Among(_) => Self::has_list(sublists, self.words.len()),
            Filter::All(parts) => parts.iter().all(|part| self.may_hold(part, sublists)),
            Filter::Any(parts) => parts.iter().any(|part| self.may_hold(part, sublists)),
            Filter::Not(_) => true,
        }
    }
}

impl Objective for Matching {
    fn of_node(&self, sublists: &[Sublist]) -> Option<f64> {
        self.may_hold(&self.filter, sublists).then_some(0.0)
    }

    fn of_place(&self, place: PlaceNo, sublists: &[Sublist]) -> Option<f64> {
        let mut has = |word| Ok::<_, std::convert::Infallible>(self.has_word(sublists, word));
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
    let objective = Matching { filter, words };
    let mut lists = objective
        .words
        .iter()
        .map(|&word| OccurrenceList::of_word(&cx.view, tree, word))
        .collect::<Result<Vec<_>>>()?;
    lists.push(OccurrenceList::of_places(&cx.view, &given_places(&objective.filter))?);
    // A place in none of those lists might match too.
    if objective.may_hold(&objective.filter, &[]) {
        lists.push(OccurrenceList::of_word(&cx.view, tree, EVERY_PLACE)?);
    }
    Ok(Box::new(BestFirst::new(cx, tree, origin, lists, objective)?))
}
