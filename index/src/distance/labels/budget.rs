//! Chooses the quickest shape of labels that fits their budget, as measured on a sample of districts.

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

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The most vertices in a district.
    pub district_size: usize,
    pub must_climb: bool,
}

/// `budget` is the bytes for a vertex in each direction. If no shape meets it, the one that comes closest is taken.
pub(super) fn choose(bisection: &Bisection, top: &Ancestors<'_>, budget: u32) -> Shape {
    let vertices = bisection.cells[0].vertices.clone();
    let sampled: Vec<Vertex> = vertices.clone().step_by(vertices.len().div_ceil(SAMPLES)).collect();
    let samples: Vec<Sample<'_>> = sampled.par_iter().map(|&vertex| Sample::new(bisection, top, vertex)).collect();
    let mut climbing = Vec::new();
    for district_size in SIZES {
        let each: Vec<[f64; 2]> = samples.par_iter().map(|sample| sample.bytes(bisection, district_size)).collect();
        let mean = |form: usize| {
            each.iter().map(|bytes| bytes[form]).sum::<f64>() / (each.len() * top.directions.len()) as f64
                + RECORD_OVERHEAD
        };
        if mean(0) <= f64::from(budget) {
            return Shape { district_size, must_climb: false };
        }
        climbing.push((district_size, mean(1)));
    }
    let fitting = climbing.iter().find(|&&(_, bytes)| bytes <= f64::from(budget));
    let closest = || climbing.iter().min_by(|a, b| a.1.total_cmp(&b.1));
    Shape { district_size: fitting.or_else(closest).map_or(SIZES[0], |&(size, _)| size), must_climb: true }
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

    /// The bytes for each vertex of its district of at most `size`, with whole records and with those for climbing.
    fn bytes(&self, bisection: &Bisection, size: usize) -> [f64; 2] {
        let level = self.steps.partition_point(|step| bisection.halves_if_over(step.cell, size).is_some());
        let Step { cell, address, bytes_above } = self.steps[level];
        let mut ancestors = self.ancestors.clone();
        ancestors.truncate(level);
        let labels = district::build(bisection, &ancestors, cell, address);
        let whole: usize = labels.iter().map(|side| side.frame.len() + side.whole.bytes.len()).sum();
        let climbing: usize = labels.iter().map(|side| side.frame.len() + side.climbing.bytes.len()).sum();
        [whole, climbing].map(|bytes| bytes_above + bytes as f64 / bisection.cells[cell].vertices.len() as f64)
    }
}
