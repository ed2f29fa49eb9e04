//! Where in the bisection a label belongs.

use wayside_storage::Result;

use crate::base::{Position, Vertex};

/// A cell of the bisection, named by the way down to it. Addresses sort in preorder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellAddress {
    /// A bit for each level from the top bit, set where the way takes the second half.
    pub(super) path: u64,
    pub(super) level: u8,
}

impl CellAddress {
    /// The whole network is level 0.
    #[inline]
    pub fn level(self) -> usize {
        self.level.into()
    }

    /// Whether it lies in the second half of the cell around it at `level`.
    #[inline]
    pub fn is_in_second_half(self, level: usize) -> bool {
        self.path << level >> 63 == 1
    }

    pub(super) fn half(self, is_second: bool) -> Self {
        Self { path: self.path | u64::from(is_second) << (63 - self.level), level: self.level + 1 }
    }

    /// Whether it is `outer`, or lies inside it.
    pub(super) fn is_inside(self, outer: Self) -> bool {
        outer.level <= self.level && self.path & !(u64::MAX >> outer.level) == outer.path
    }

    /// The level of the least cell that holds both.
    #[inline]
    pub(super) fn shared_level(self, other: Self) -> usize {
        let shared_steps = (self.path ^ other.path).leading_zeros() as usize;
        shared_steps.min(self.level()).min(other.level())
    }

    /// One end of an edge is an ancestor of the other, so the deeper end's cell lies inside the other's.
    pub(super) fn deepest_of_ends(position: &Position, cell_of: impl Fn(Vertex) -> Result<Self>) -> Result<Self> {
        match position.inside() {
            Some((edge, _)) => Ok(cell_of(edge.tail)?.max(cell_of(edge.head)?)),
            None => cell_of(position.anchor()),
        }
    }
}
