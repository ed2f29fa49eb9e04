use std::ops::{Index, IndexMut};

/// A whole number of the network's cost step. Sums saturate, and the builder proves that no shortest path does.
pub type Cost = u32;

/// The cost where there is no path.
pub const INFINITE: Cost = Cost::MAX;

/// A vertex's number: its place in the bisection order, so that near on the road is near in number.
pub type Vertex = u32;

/// The direction in which a search follows arcs. It also indexes a pair that is laid out as `[forward, backward]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// With the traffic: costs from a start.
    Forward,
    /// Against it: costs to a goal.
    Backward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    #[inline]
    pub fn reversed(self) -> Self {
        self.pick(Self::Backward, Self::Forward)
    }

    #[inline]
    pub fn pick<T>(self, forward: T, backward: T) -> T {
        match self {
            Self::Forward => forward,
            Self::Backward => backward,
        }
    }
}

impl<T> Index<Direction> for [T; 2] {
    type Output = T;

    #[inline(always)]
    fn index(&self, direction: Direction) -> &T {
        &self[direction as usize]
    }
}

impl<T> IndexMut<Direction> for [T; 2] {
    #[inline(always)]
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        &mut self[direction as usize]
    }
}
