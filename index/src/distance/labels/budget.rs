//! Chooses the quickest shape of labels that fits their budget, as measured on a sample of districts.

use rayon::prelude::*;

use super::CellAddress;
use super::ancestors::Ancestors;
use super::district::{self, Request};
use crate::base::Vertex;
use crate::network::Bisection;

/// The most vertices in a district, for each size that is tried. Each walk down to the samples tries one list, so that
/// only the ancestors of one sample at a time are in memory.
const SIZES: [&[usize]; 4] = [&[8, 32, 64, 128], &[256, 512], &[1024, 2048], &[4096]];
const SAMPLES: usize = 32;
/// What a record takes besides its costs: its frame's offset, and its share of a table.
const RECORD_OVERHEAD: f64 = 6.5;

/// A cell on the way down to a sampled vertex.
#[derive(Clone)]
struct Step {
    cell: usize,
    address: CellAddress,
    /// The bytes that the frames of the separators above add to each vertex of the cell.
    bytes_above: f64,
}

#[derive(Clone)]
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
    let whole = Step { cell: 0, address: CellAddress::default(), bytes_above: 0.0 };
    let mut climbing = Vec::new();
    for sizes in SIZES {
        let each = Sample { steps: vec![whole.clone()], ancestors: top.clone() }.measure(bisection, &sampled, sizes);
        for (at, &district_size) in sizes.iter().enumerate() {
            let mean = |form: usize| {
                each.iter().map(|bytes| bytes[at][form]).sum::<f64>() / (each.len() * top.directions.len()) as f64
                    + RECORD_OVERHEAD
            };
            if mean(0) <= f64::from(budget) {
                return Shape { district_size, must_climb: false };
            }
            climbing.push((district_size, mean(1)));
        }
    }
    let fitting = climbing.iter().find(|&&(_, bytes)| bytes <= f64::from(budget));
    let closest = || climbing.iter().min_by(|a, b| a.1.total_cmp(&b.1));
    Shape { district_size: fitting.or_else(closest).map_or(SIZES[0][0], |&(size, _)| size), must_climb: true }
}

impl Sample<'_> {
    /// Goes on down to each of `sampled`, which lie in the last step's cell, and gives its bytes for each of `sizes`.
    fn measure(mut self, bisection: &Bisection, sampled: &[Vertex], sizes: &[usize]) -> Vec<Vec<[f64; 2]>> {
        let Step { cell, address, bytes_above } = self.steps[self.steps.len() - 1];
        if sampled.is_empty() {
            return Vec::new();
        }
        let Some([first, second]) = bisection.halves_if_over(cell, sizes[0]) else {
            return vec![sizes.par_iter().map(|&size| self.bytes(bisection, size)).collect(); sampled.len()];
        };
        let ancestors = &mut self.ancestors;
        let above = ancestors.len();
        ancestors.push_level(ancestors.hierarchy.dissection.separators.of(cell as u32));
        let mut bytes = 0;
        for &direction in ancestors.directions {
            let frames = (above..ancestors.len()).map(|depth| ancestors.own_frame(address, depth, direction));
            bytes += frames.map(|frame| frame.len()).sum::<usize>();
        }
        let bytes_above = bytes_above + bytes as f64 / bisection.cells[cell].vertices.len() as f64;
        let measure_half = |cell: usize, is_second: bool, sampled: &[Vertex]| {
            let mut below = self.clone();
            below.steps.push(Step { cell, address: address.half(is_second), bytes_above });
            below.measure(bisection, sampled, sizes)
        };
        let middle = bisection.cells[second].vertices.start;
        let (in_first, in_second) = sampled.split_at(sampled.partition_point(|&vertex| vertex < middle));
        let (front, back) =
            rayon::join(|| measure_half(first, false, in_first), || measure_half(second, true, in_second));
        [front, back].concat()
    }

    /// The bytes for each vertex of its district of at most `size`, with whole records and with those for climbing.
    fn bytes(&self, bisection: &Bisection, size: usize) -> [f64; 2] {
        let level = self.steps.partition_point(|step| bisection.halves_if_over(step.cell, size).is_some());
        let Step { cell, address, bytes_above } = self.steps[level];
        let mut ancestors = self.ancestors.clone();
        ancestors.truncate(level);
        let labels = district::build(bisection, &ancestors, cell, address, Request::ALL);
        let whole: usize = labels.iter().map(|side| side.frame.len() + side.whole.bytes.len()).sum();
        let climbing: usize = labels.iter().map(|side| side.frame.len() + side.climbing.bytes.len()).sum();
        [whole, climbing].map(|bytes| bytes_above + bytes as f64 / bisection.cells[cell].vertices.len() as f64)
    }
}
