//! Chooses the size of the districts: the least at which the labels fit their budget, as measured on a sample.

use rayon::prelude::*;

use super::ancestors::Ancestors;
use super::{CellAddress, district};
use crate::base::Vertex;
use crate::network::Bisection;

/// The most vertices in a district, for each size that is tried.
const SIZES: [usize; 9] = [8, 32, 64, 128, 256, 512, 1024, 2048, 4096];
const SAMPLES: usize = 32;
/// What a record takes besides its costs: its frame's offset, and its share of a table.
const RECORD_OVERHEAD: f64 = 6.5;

/// A cell on the way down to a sampled vertex.
struct Step {
    cell: usize,
    address: CellAddress,
    /// The bytes that the frames of the separators above add to each vertex of the cell.
    bytes_above: f64,
}

struct Sample<'a> {
    steps: Vec<Step>,
    /// Those of the last step.
    ancestors: Ancestors<'a>,
}

/// `budget` is the bytes for a vertex in each direction. If no size meets it, the one that comes closest is taken.
pub(super) fn district_size(bisection: &Bisection, top: &Ancestors<'_>, budget: u32) -> usize {
    let vertices = bisection.cells[0].vertices.clone();
    let sampled: Vec<Vertex> = vertices.clone().step_by(vertices.len().div_ceil(SAMPLES)).collect();
    let samples: Vec<Sample<'_>> = sampled.par_iter().map(|&vertex| Sample::new(bisection, top, vertex)).collect();
    let mut closest = (f64::INFINITY, SIZES[0]);
    for size in SIZES {
        let each: Vec<f64> = samples.par_iter().map(|sample| sample.bytes_per_vertex(bisection, size)).collect();
        let bytes = each.iter().sum::<f64>() / (each.len() * top.directions.len()) as f64 + RECORD_OVERHEAD;
        if std::env::var("LABELS").is_ok() { eprintln!("size {size}: {bytes:.1}"); }
        if bytes <= f64::from(budget) {
            return size;
        }
        if bytes < closest.0 {
            closest = (bytes, size);
        }
    }
    closest.1
}

impl<'a> Sample<'a> {
    fn new(bisection: &Bisection, top: &Ancestors<'a>, vertex: Vertex) -> Self {
        let mut ancestors = top.clone();
        let mut steps = vec![Step { cell: 0, address: CellAddress::default(), bytes_above: 0.0 }];
        while let Some(&Step { cell, address, bytes_above }) = steps.last()
            && let Some([first, second]) = bisection.halves_if_over(cell, SIZES[0])
        {
            let above = ancestors.len();
            ancestors.push_level(top.hierarchy.dissection.separators.of(cell as u32));
            let mut bytes = 0;
            for &direction in top.directions {
                let frames = (above..ancestors.len()).map(|depth| ancestors.own_frame(address, depth, direction));
                bytes += frames.map(|frame| frame.len()).sum::<usize>();
            }
            let is_second = bisection.cells[second].vertices.contains(&vertex);
            steps.push(Step {
                cell: if is_second { second } else { first },
                address: address.half(is_second),
                bytes_above: bytes_above + bytes as f64 / bisection.cells[cell].vertices.len() as f64,
            });
        }
        Self { steps, ancestors }
    }

    fn bytes_per_vertex(&self, bisection: &Bisection, size: usize) -> f64 {
        let level = self.steps.partition_point(|step| bisection.halves_if_over(step.cell, size).is_some());
        let Step { cell, address, bytes_above } = self.steps[level];
        let mut ancestors = self.ancestors.clone();
        ancestors.truncate(level);
        let labels = district::build(bisection, &ancestors, cell, address);
        let bytes: usize = labels.iter().map(|labels| labels.frame.len() + labels.costs.len()).sum();
        bytes_above + bytes as f64 / bisection.cells[cell].vertices.len() as f64
    }
}
