//! Applies the expression to each vertex and edge of its footprint, and gathers the answer.

use std::ops::Range;

use wayside_index::{Edge, Junction, PlaceNo, Site, Vertex, View};

use super::covered::StepStretch;
use super::decision::Decision;
use super::search::Searched;
use super::spans::Spans;
use super::term_coverage::{Measure, TermCoverage};
use super::{Covered, SearchGraph};
use crate::api::Result;
use crate::exec::syntax::Expression;

pub(super) fn collect(
    graph: &impl SearchGraph,
    formula: &Expression<usize>,
    searched: &Searched,
    geometry: bool,
) -> Result<Covered> {
    let mut collector = Collector {
        view: graph.view(),
        formula,
        decision: Decision::new(formula),
        searched,
        geometry,
        vertices: Vec::new(),
        covered: Covered { work: searched.work, ..Covered::default() },
    };
    let owned = graph.owned();
    match &searched.footprint {
        Some(footprint) => {
            for run in footprint.runs() {
                collector.add_vertices(run.start.max(owned.start)..run.end.min(owned.end))?;
            }
        }
        None => collector.add_vertices(owned)?,
    }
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
    searched: &'a Searched,
    geometry: bool,
    /// The covered vertices, whose ids are looked up together at the end.
    vertices: Vec<Vertex>,
    covered: Covered,
}

impl Collector<'_> {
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
