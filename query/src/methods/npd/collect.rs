//! Applies the expression to each vertex and edge of its footprint, and gathers the answer.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use wayside_index::grid::Grid;
use wayside_index::{Cost, Edge, RoadMap, Split, Vertex, View};

use super::SearchGraph;
use super::search::{CoverWork, Searched};
use super::spans::Spans;
use super::term_coverage::{Measure, TermCoverage};
use crate::api::{Coordinate, Coverage, Result, Stretch};
use crate::exec::syntax::Expression;

/// A coverage with its costs still in whole steps, so that parts add up exactly.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Covered {
    vertices: Vec<i64>,
    places: Vec<String>,
    length: u64,
    stretches: Vec<StepStretch>,
    pub work: CoverWork,
}

/// A [`Stretch`] with its ends still in whole steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct StepStretch {
    edge: [i64; 2],
    steps: [Cost; 2],
    geometry: Vec<Coordinate>,
}

impl Covered {
    /// The parts must be disjoint. In fragment order, their stretches come as they would from the whole network.
    pub fn unite(parts: Vec<Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_default();
        for part in parts {
            whole.vertices.extend(part.vertices);
            whole.places.extend(part.places);
            whole.length = whole.length.saturating_add(part.length);
            whole.stretches.extend(part.stretches);
            whole.work.add(part.work);
        }
        // The stable sort merges runs that are already in order.
        whole.vertices.sort();
        whole.places.sort();
        whole
    }

    /// What a [`Control`](crate::Control) bounds.
    pub fn size(&self) -> usize {
        self.vertices.len().max(self.places.len())
    }

    pub fn into_coverage(self, steps_per_unit: f64) -> Coverage {
        let stretch = |StepStretch { edge, steps, geometry }| {
            let [start, end] = steps.map(|steps| f64::from(steps) / steps_per_unit);
            Stretch { edge, start, end, geometry }
        };
        let length = self.length as f64 / steps_per_unit;
        let stretches = self.stretches.into_iter().map(stretch).collect();
        Coverage { vertices: self.vertices, places: self.places, length, stretches }
    }

    fn add_vertex(
        &mut self,
        view: &View<'_>,
        formula: &Expression<usize>,
        searched: &Searched,
        vertex: Vertex,
        geometry: bool,
    ) -> Result<()> {
        let junction = view.junction(vertex)?;
        let split = junction.split()?;
        if vertex == split.arrival() && holds_at(formula, &searched.coverages, &split) {
            self.vertices.push(view.vertex_id(vertex)?);
            view.for_each_place_at(junction.site, junction.places.clone(), |_, place| {
                place.id().map(|id| self.places.push(id.to_owned()))
            })?;
        }
        // Only turn rules make edges that are no roads, and exits that are not an edge's ends.
        let mut details = if view.summary().has_splits() { junction.edges()? } else { SmallVec::new() }.into_iter();
        junction.for_each_link(|link| {
            let edge = &link.edge;
            let (is_road, exits) = match details.next() {
                Some(info) => (info.kind.is_road(), info.exits),
                None => (true, [edge.tail, edge.head]),
            };
            let is_ruled_out = || searched.footprint.as_ref().is_some_and(|footprint| !footprint.contains(edge.head));
            if edge.tail != vertex || !is_road || edge.span() == 0 || is_ruled_out() {
                return Ok(());
            }
            let spans = spans_on(formula, &searched.coverages, edge, exits, Measure::Road);
            let has_two_costs = edge.forward.min(edge.backward) != edge.span();
            let rounded = has_two_costs.then(|| spans_on(formula, &searched.coverages, edge, exits, Measure::Places));
            let for_places = rounded.as_ref().unwrap_or(&spans);
            if !for_places.is_empty() {
                view.for_each_place_at(edge.site, link.places.clone(), |_, place| -> Result<()> {
                    if place.position.inside().is_some_and(|(_, at)| for_places.contains(at)) {
                        self.places.push(place.id()?.to_owned());
                    }
                    Ok(())
                })?;
            }
            for steps @ [start, end] in spans.stretches(edge.span()) {
                self.length += u64::from(end.saturating_sub(start));
                if geometry {
                    self.stretches.push(StepStretch::read(view, edge, steps)?);
                }
            }
            Ok(())
        })
    }
}

impl StepStretch {
    /// It runs in the direction that costs the edge's span, so its steps are costs.
    fn read(view: &View<'_>, edge: &Edge, [start, end]: [Cost; 2]) -> Result<Self> {
        let grid = view.grid();
        let span = edge.span();
        let (ends, steps, along) = if edge.forward == span {
            ([edge.tail, edge.head], [start, end], [start, end])
        } else {
            ([edge.head, edge.tail], [end, start].map(|at| span.saturating_sub(at)), [end, start])
        };
        let mut geometry = Vec::new();
        if grid != Grid::Abstract {
            let [from, to] = along.map(|at| f64::from(at) / f64::from(span));
            geometry.extend(grid.cut(&view.line(edge)?, from, to).iter().map(|&point| Coordinate::stored(grid, point)));
            // A line needs two points, even where it is shorter than coordinates can tell.
            if let [only] = geometry[..] {
                geometry.push(only);
            }
        }
        Ok(Self { edge: [view.vertex_id(ends[0])?, view.vertex_id(ends[1])?], steps, geometry })
    }
}

pub(super) fn collect(
    graph: &impl SearchGraph,
    formula: &Expression<usize>,
    searched: &Searched,
    geometry: bool,
) -> Result<Covered> {
    let mut covered = Covered { work: searched.work, ..Covered::default() };
    let add = |vertex| covered.add_vertex(graph.view(), formula, searched, vertex, geometry);
    match &searched.footprint {
        Some(footprint) => footprint.range(graph.owned()).try_for_each(add)?,
        None => graph.owned().try_for_each(add)?,
    }
    covered.vertices.sort_unstable();
    covered.places.sort_unstable();
    Ok(covered)
}

fn holds_at(part: &Expression<usize>, coverages: &[TermCoverage], split: &Split) -> bool {
    match part {
        &Expression::Term(term) => coverages[term].holds_at(split),
        Expression::Not(inner) => !holds_at(inner, coverages, split),
        Expression::And(parts) => parts.iter().all(|part| holds_at(part, coverages, split)),
        Expression::Or(parts) => parts.iter().any(|part| holds_at(part, coverages, split)),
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
