//! Applies the expression to each vertex and edge of its footprint, and gathers the answer.

use std::ops::Range;

use wayside_index::{Edge, Junction, PlaceNo, Site, Skimmed, Vertex, View};

use super::covered::StepStretch;
use super::decision::Decision;
use super::search::Searched;
use super::spans::Spans;
use super::term_coverage::{Measure, TermCoverage};
use super::{Covered, SearchGraph};
use crate::api::Result;
use crate::exec::syntax::Expression;
use crate::methods::expansion::VertexSet;

pub(super) fn collect(
    graph: &impl SearchGraph,
    formula: &Expression<usize>,
    searched: &Searched<'_>,
    geometry: bool,
) -> Result<Covered> {
    let mut collector = Collector {
        view: graph.view(),
        formula,
        decision: Decision::new(formula),
        searched,
        geometry,
        vertices: Vec::new(),
        unread_places: 0..0,
        covered: Covered { work: searched.work, ..Covered::default() },
    };
    let owned = graph.owned();
    match &searched.footprint {
        Some(footprint) => {
            for (index, word) in footprint.words() {
                collector.add_word(index, word, &owned)?;
            }
        }
        None => {
            for index in owned.start / 64..owned.end.div_ceil(64) {
                collector.add_word(index, u64::MAX, &owned)?;
            }
        }
    }
    collector.read_unread_places()?;
    let Collector { view, vertices, mut covered, .. } = collector;
    view.complete_ids(&vertices, &mut covered.vertices)?;
    covered.vertices.sort_unstable();
    covered.places = sorted(covered.places);
    Ok(covered)
}

/// Most ids differ in their first bytes, which compare as one number without a visit to the text.
fn sorted(mut ids: Vec<String>) -> Vec<String> {
    let prefix = |id: &String| {
        let mut bytes = [0; 8];
        let len = id.len().min(bytes.len());
        bytes[..len].copy_from_slice(&id.as_bytes()[..len]);
        u64::from_be_bytes(bytes)
    };
    let mut order: Vec<(u64, usize)> = ids.iter().map(prefix).zip(0..).collect();
    order.sort_unstable_by_key(|&(prefix, _)| prefix);
    for tied in order.chunk_by_mut(|a, b| a.0 == b.0) {
        tied.sort_unstable_by_key(|&(_, at)| &ids[at]);
    }
    order.into_iter().map(|(_, at)| std::mem::take(&mut ids[at])).collect()
}

struct Collector<'a> {
    view: &'a View<'a>,
    formula: &'a Expression<usize>,
    decision: Decision,
    searched: &'a Searched<'a>,
    geometry: bool,
    /// The covered vertices, whose ids are looked up together at the end.
    vertices: Vec<Vertex>,
    /// A run of covered places, to be read together.
    unread_places: Range<PlaceNo>,
    covered: Covered,
}

impl Collector<'_> {
    /// Adds what is covered of the vertices in one word of a set, as far as they are `owned`.
    fn add_word(&mut self, index: u32, word: u64, owned: &Range<Vertex>) -> Result<()> {
        let [sure, possible] = sure_and_possible(self.formula, &self.searched.coverages, index);
        // Shapes and added places go by edge.
        let sure = if self.geometry || self.view.counts.added > 0 { 0 } else { sure };
        let owned_runs =
            |word| VertexSet::runs_in(index, word).map(|run| run.start.max(owned.start)..run.end.min(owned.end));
        let mut unsure = word & possible & !sure;
        for run in owned_runs(word & sure) {
            for vertex in run {
                match self.searched.roads.known(vertex).filter(Skimmed::is_plain) {
                    Some(skimmed) => self.add_whole(vertex, &skimmed)?,
                    None => unsure |= 1 << (vertex % 64),
                }
            }
        }
        owned_runs(unsure).try_for_each(|run| self.add_vertices(run))
    }

    #[inline(always)]
    fn add_whole(&mut self, vertex: Vertex, skimmed: &Skimmed) -> Result<()> {
        self.vertices.push(vertex);
        self.covered.length += u64::from(skimmed.length());
        let places = skimmed.places();
        if !places.is_empty() {
            if places.start != self.unread_places.end {
                self.read_unread_places()?;
                self.unread_places.start = places.start;
            }
            self.unread_places.end = places.end;
        }
        Ok(())
    }

    /// There are any only while no place has been added, so their sites do not matter.
    fn read_unread_places(&mut self) -> Result<()> {
        let places = std::mem::take(&mut self.unread_places);
        if places.is_empty() { Ok(()) } else { self.read_places(0, places, None) }
    }

    #[inline(never)]
    fn add_vertices(&mut self, mut vertices: Range<Vertex>) -> Result<()> {
        let view = self.view;
        while !vertices.is_empty() {
            vertices.start = view.for_each_junction_beside(
                vertices.start,
                vertices.clone(),
                #[inline(always)]
                |junction| self.add_vertex(&junction),
            )?;
        }
        Ok(())
    }

    #[inline(always)]
    fn add_vertex(&mut self, junction: &Junction<'_>) -> Result<()> {
        let split = junction.split()?;
        let coverages = &self.searched.coverages;
        if junction.vertex == split.arrival()
            && self.decision.decide(|term| Some(coverages[term].holds_at(&split))) == Some(true)
        {
            self.vertices.push(junction.vertex);
            self.add_places(junction.site, junction.places.clone(), None)?;
        }
        junction.for_each_road(
            #[inline(always)]
            |edge, exits, places| self.add_road(edge, exits, places),
        )
    }

    #[inline(always)]
    fn add_road(&mut self, edge: Edge, exits: [Vertex; 2], places: Range<PlaceNo>) -> Result<()> {
        let span = edge.span();
        if span == 0 {
            return Ok(());
        }
        let coverages = &self.searched.coverages;
        match self.decision.decide(|term| coverages[term].holds_along(&edge, exits)) {
            Some(false) => Ok(()),
            Some(true) if !self.geometry => {
                self.covered.length += u64::from(span);
                self.add_places(edge.site, places, None)
            }
            _ => self.add_stretches(edge, exits, places),
        }
    }

    #[inline(never)]
    fn add_stretches(&mut self, edge: Edge, exits: [Vertex; 2], places: Range<PlaceNo>) -> Result<()> {
        let Searched { coverages, footprint, .. } = self.searched;
        if footprint.as_ref().is_some_and(|footprint| !footprint.contains(edge.head)) {
            return Ok(());
        }
        let spans_for = |measure| spans_on(self.formula, coverages, &edge, exits, measure);
        let spans = spans_for(Measure::Road);
        if self.may_have_places(&places) {
            let has_two_costs = edge.forward.min(edge.backward) != edge.span();
            let rounded = has_two_costs.then(|| spans_for(Measure::Places));
            let for_places = rounded.as_ref().unwrap_or(&spans);
            if !for_places.is_empty() {
                self.add_places(edge.site, places, Some(for_places))?;
            }
        }
        for steps @ [start, end] in spans.stretches(edge.span()) {
            self.covered.length += u64::from(end.saturating_sub(start));
            if self.geometry {
                self.covered.stretches.push(StepStretch::read(self.view, &edge, steps)?);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn may_have_places(&self, imported: &Range<PlaceNo>) -> bool {
        !imported.is_empty() || self.view.counts.added > 0
    }

    /// Adds the places at a site: all of them, or those of an edge that lie `within` some of it.
    #[inline(always)]
    fn add_places(&mut self, site: Site, imported: Range<PlaceNo>, within: Option<&Spans>) -> Result<()> {
        if self.may_have_places(&imported) { self.read_places(site, imported, within) } else { Ok(()) }
    }

    #[inline(never)]
    fn read_places(&mut self, site: Site, imported: Range<PlaceNo>, within: Option<&Spans>) -> Result<()> {
        self.view.for_each_place_at(site, imported, |_, place| {
            if within.is_none_or(|spans| place.position.inside().is_some_and(|(_, at)| spans.contains(at))) {
                self.covered.places.push(place.id()?.to_owned());
            }
            Ok(())
        })
    }
}

/// Of the 64 vertices of one word, those that `part` surely covers along with all the edges that they are the tails of,
/// and those where it may cover something.
fn sure_and_possible(part: &Expression<usize>, coverages: &[TermCoverage], index: u32) -> [u64; 2] {
    let of = |part| sure_and_possible(part, coverages, index);
    match part {
        &Expression::Term(term) => [coverages[term].deep.word(index), coverages[term].footprint.word(index)],
        Expression::Not(inner) => {
            let [sure, possible] = of(inner);
            [!possible, !sure]
        }
        Expression::And(parts) => parts.iter().map(of).fold([u64::MAX; 2], |a, b| [a[0] & b[0], a[1] & b[1]]),
        Expression::Or(parts) => parts.iter().map(of).fold([0; 2], |a, b| [a[0] | b[0], a[1] | b[1]]),
    }
}

fn spans_on(
    part: &Expression<usize>,
    coverages: &[TermCoverage],
    edge: &Edge,
    exits: [Vertex; 2],
    measure: Measure,
) -> Spans {
    let of = |part| spans_on(part, coverages, edge, exits, measure);
    match part {
        &Expression::Term(term) => coverages[term].spans(edge, exits, measure),
        Expression::Not(inner) => of(inner).complement(),
        Expression::And(parts) => {
            let mut common = Spans::whole();
            for part in parts {
                common = common.intersection(of(part));
                if common.is_empty() {
                    break;
                }
            }
            common
        }
        Expression::Or(parts) => {
            let mut union = Spans::default();
            for part in parts {
                union = union.union(of(part));
                if union.is_whole() {
                    break;
                }
            }
            union
        }
    }
}
