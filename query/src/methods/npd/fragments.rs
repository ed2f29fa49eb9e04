//! Method `npd`, the NPD-index paper's Algorithm 2: each fragment searches its own roads and shortcuts from its own
//! places and distance lists, and the answer is the union of theirs.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wayside_index::npd::{Fragment, Npd};
use wayside_index::{Cost, Direction, Expansion, Position, Vertex, View, WordId};

use super::graph::SearchGraph;
use super::terms::{CoverTerm, Source};
use super::{Covered, Terms, evaluate};
use crate::api::{Cover, Result};
use crate::exec::Context;
use crate::methods::expansion::{BucketSearch, VertexSet};

/// How a term's search enters a fragment from outside.
enum Seeds {
    /// By the distance lists of these words.
    Words(Vec<WordId>),
    /// By the distance lists of the vertices next to these starts: an origin, or the places of a phrase or of a word
    /// that has changed.
    Vertices(Vec<Position>),
    /// Vertices have no lists past the maximum radius, so a search of the whole network, as far as the term's radius,
    /// first finds the cost at each portal.
    Portals(Vec<Position>, FxHashMap<Vertex, Cost>),
}

pub(crate) fn by_fragments(cx: &Context<'_>, npd: &Npd, terms: &Terms, request: &Cover) -> Result<Covered> {
    let seeds: Vec<_> = terms.each.iter().map(|term| Seeds::new(cx, npd, term)).collect::<Result<_>>()?;
    let evaluate_fragment = |view: &View<'_>, number| {
        let graph = OneFragment { view, fragment: npd.fragment(view, number)?, seeds: &seeds };
        evaluate(&graph, terms, request.geometry)
    };
    // An explanation lists the pages that were asked for, and only the query's own reader keeps that list.
    let tasks = npd.fragments() as usize;
    if request.explain || tasks == 1 || !cx.view.reader.has_room_for_tasks(tasks) {
        let parts = (0..npd.fragments()).map(|number| evaluate_fragment(&cx.view, number));
        return parts.collect::<Result<_>>().map(Covered::unite);
    }
    let (source, interrupt) = (cx.view.source(), cx.view.reader.interrupt());
    let on_own_thread = |number| {
        interrupt.check()?;
        let mut view = source.view(interrupt.clone());
        view.reader.become_task(tasks);
        let part = evaluate_fragment(&view, number)?;
        Ok((part, view.page_counts(), view.reader.used_pages()))
    };
    let finished: Vec<_> = (0..npd.fragments()).into_par_iter().map(on_own_thread).collect::<Result<_>>()?;
    // In fragment order, so that the next query finds the same pool whichever thread ended first.
    let mut parts = Vec::new();
    for (part, counts, pages) in finished {
        cx.view.reader.absorb(counts);
        cx.view.reader.keep_pages(pages);
        parts.push(part);
    }
    Ok(Covered::unite(parts))
}

/// Whether the fragments can answer without a search over the whole network first.
pub(crate) fn has_lists_for(view: &View<'_>, npd: &Npd, terms: &Terms) -> Result<bool> {
    for term in terms.each.iter().filter(|term| term.radius > npd.max_radius) {
        if listed_words(view, term)?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The term's words, if it means any one of them and all have their places as imported.
fn listed_words(view: &View<'_>, term: &CoverTerm) -> Result<Option<Vec<WordId>>> {
    let Source::Places(filter, _) = &term.source else { return Ok(None) };
    let words: Vec<_> = filter.words().iter().map(|word| word.id).collect();
    for &word in &words {
        if word >= view.imported_words() || view.changed_word_stats(word)?.is_some() {
            return Ok(None);
        }
    }
    Ok(filter.is_plain_union().then_some(words))
}

impl Seeds {
    fn new(cx: &Context<'_>, npd: &Npd, term: &CoverTerm) -> Result<Self> {
        if let Some(words) = listed_words(&cx.view, term)? {
            return Ok(Self::Words(words));
        }
        let starts = term.starts(&cx.view, .., None)?;
        if term.radius <= npd.max_radius {
            return Ok(Self::Vertices(starts));
        }
        let mut search = Expansion::default();
        for start in &starts {
            search.seed(start, term.direction());
        }
        while search.step(&cx.view, term.direction(), term.radius)?.is_some() {}
        cx.count("vertices_settled", search.settled_count());
        let mut costs = FxHashMap::default();
        for number in 0..npd.fragments() {
            for portal in npd.fragment(&cx.view, number)?.outline.portals {
                if search.is_settled(portal) {
                    costs.insert(portal, search.cost(portal));
                }
            }
        }
        Ok(Self::Portals(starts, costs))
    }
}

struct OneFragment<'a> {
    view: &'a View<'a>,
    fragment: Fragment<'a>,
    seeds: &'a [Seeds],
}

impl SearchGraph for OneFragment<'_> {
    fn view(&self) -> &View<'_> {
        self.view
    }

    fn owned(&self) -> Range<Vertex> {
        self.fragment.outline.owned.clone()
    }

    fn count_starts(&self, terms: &Terms, term: usize) -> u64 {
        terms.each[term].count_starts(self.fragment.places.clone())
    }

    fn seed(
        &self,
        terms: &Terms,
        term: usize,
        around: Option<&VertexSet>,
        search: &mut BucketSearch,
    ) -> Result<Vec<Position>> {
        let seeds = &self.seeds[term];
        let term = &terms.each[term];
        let fragment = &self.fragment;
        let outline = &fragment.outline;
        let direction = term.direction();
        let mut offer = |vertex, cost| search.offer(vertex, cost);
        let is_owned = |start: &Position| outline.owned.contains(&start.anchor());
        let owned_starts = match seeds {
            Seeds::Words(words) => {
                for &word in words {
                    fragment.word_list(word, term.radius, &mut offer)?;
                }
                term.starts(self.view, fragment.places.clone(), around)?
            }
            Seeds::Vertices(starts) => {
                let ends = starts.iter().filter(|start| !is_owned(start)).flat_map(|start| start.ends(direction));
                let mut outside = Vec::new();
                for (vertex, cost) in ends {
                    if outline.has(vertex) {
                        offer(vertex, cost);
                    } else {
                        outside.push((vertex, cost));
                    }
                }
                outside.sort_unstable();
                fragment.vertex_lists(direction, &outside, term.radius, &mut offer)?;
                starts.iter().copied().filter(is_owned).collect()
            }
            Seeds::Portals(starts, costs) => {
                for portal in &outline.portals {
                    if let Some(&cost) = costs.get(portal) {
                        offer(*portal, cost);
                    }
                }
                starts.iter().copied().filter(is_owned).collect()
            }
        };
        for start in &owned_starts {
            search.seed(start, direction);
        }
        Ok(owned_starts)
    }

    #[inline]
    fn has(&self, vertex: Vertex) -> bool {
        self.fragment.outline.has(vertex)
    }

    fn cross_shortcuts(
        &self,
        search: &mut BucketSearch,
        direction: Direction,
        (vertex, cost): (Vertex, Cost),
        radius: Cost,
    ) -> Result<()> {
        let offer = |portal, shortcut| search.offer(portal, cost + shortcut);
        Ok(self.fragment.shortcuts(direction, vertex, radius - cost, offer)?)
    }
}
