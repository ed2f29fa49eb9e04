//! The one recursive bisection that orders vertices, pages, hierarchies and fragments.
//!
//! On disk it is the size of each cell's first half, as varints in preorder, with 0 for a leaf.

mod cut;
mod dissection;
mod split;

use std::ops::Range;

pub(crate) use dissection::Dissection;
pub(crate) use split::bisect;
use wayside_storage::{Encode, FileWriter, Result, SpillVec};

use crate::base::{Structure, Vertex};

/// No bisection is deeper, so a cell's address, a bit for each level, fits a `u64`.
pub(crate) const MAX_DEPTH: usize = 63;

/// A run of vertices that few edges leave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub vertices: Range<Vertex>,
    /// The index of its second half, or 0 in a leaf. Its first half is the next cell.
    second: u32,
}

pub struct Bisection {
    /// In preorder, the whole network first.
    pub cells: Vec<Cell>,
}

impl Bisection {
    /// `None` if the sizes describe no tree over `vertices`.
    pub(crate) fn from_sizes(vertices: u32, mut first_halves: impl Iterator<Item = u32>) -> Option<Self> {
        // Growing would leave old copies on the heap.
        let mut cells: Vec<Cell> = Vec::with_capacity(first_halves.size_hint().0);
        let mut waiting = vec![(0..vertices, None, 0)];
        while let Some((range, second_of, depth)) = waiting.pop() {
            let index = cells.len();
            let first_half = first_halves.next()?;
            if let Some(parent) = second_of.and_then(|parent: usize| cells.get_mut(parent)) {
                parent.second = index as u32;
            }
            if first_half > 0 {
                if first_half as usize >= range.len() || depth >= MAX_DEPTH {
                    return None;
                }
                let middle = range.start + first_half;
                waiting.extend([(middle..range.end, Some(index), depth + 1), (range.start..middle, None, depth + 1)]);
            }
            cells.push(Cell { vertices: range, second: 0 });
        }
        Some(Self { cells })
    }

    /// Makes each cell start and end at the new number that `first` gives the vertex where it did.
    pub(crate) fn renumber(&mut self, first: &[Vertex]) {
        for cell in &mut self.cells {
            cell.vertices = first[cell.vertices.start as usize]..first[cell.vertices.end as usize];
        }
    }

    /// The indexes of a cell's halves, unless it is a leaf.
    pub(crate) fn halves(&self, cell: usize) -> Option<[usize; 2]> {
        let second = self.cells[cell].second as usize;
        (second > 0).then_some([cell + 1, second])
    }

    /// The same, unless the cell has at most `size` vertices.
    pub(crate) fn halves_if_over(&self, cell: usize, size: usize) -> Option<[usize; 2]> {
        self.halves(cell).filter(|_| self.cells[cell].vertices.len() > size)
    }

    /// Cuts `cell` into `count` cells, or as many as it has, by halving the largest again and again. In vertex order.
    pub(crate) fn divide(&self, cell: usize, count: usize) -> Vec<usize> {
        let mut parts = vec![cell];
        while parts.len() < count {
            let divisible = (0..parts.len()).filter_map(|at| Some((at, self.halves(parts[at])?)));
            let Some((at, halves)) = divisible.max_by_key(|&(at, _)| self.cells[parts[at]].vertices.len()) else {
                break;
            };
            parts.splice(at..=at, halves);
        }
        parts
    }

    /// For each vertex, the size of the cell that is cut just before it, or 0. Larger means a better place to break.
    pub(crate) fn cut_sizes(&self) -> SpillVec<u32> {
        let mut sizes = SpillVec::filled(0, self.cells[0].vertices.len());
        for cell in self.cells.iter().filter(|cell| cell.second > 0) {
            sizes[self.cells[cell.second as usize].vertices.start as usize] = cell.vertices.len() as u32;
        }
        sizes
    }

    pub(crate) fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        let mut bytes = SpillVec::new();
        for cell in 0..self.cells.len() {
            bytes.put_len(self.halves(cell).map_or(0, |[first, _]| self.cells[first].vertices.len()));
        }
        Structure::Partition.write(file, |out| out.blob(&bytes))
    }
}
