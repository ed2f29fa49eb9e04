//! What an expression covers of one fragment, or of the whole network.

use serde::{Deserialize, Serialize};
use wayside_index::grid::Grid;
use wayside_index::{Cost, Edge, RoadMap, View};

use super::search::CoverWork;
use crate::api::{Coordinate, Coverage, Result, Stretch};

/// A coverage with its costs still in whole steps, so that parts add up exactly.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Covered {
    pub(super) vertices: Vec<i64>,
    pub(super) places: Vec<String>,
    pub(super) length: u64,
    pub(super) stretches: Vec<StepStretch>,
    pub work: CoverWork,
}

/// A [`Stretch`] with its ends still in whole steps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StepStretch {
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
}

impl StepStretch {
    /// It runs in the direction that costs the edge's span, so its steps are costs.
    pub fn read(view: &View<'_>, edge: &Edge, [start, end]: [Cost; 2]) -> Result<Self> {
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
