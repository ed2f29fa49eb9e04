/// A whole number of the network's cost step. Sums saturate, and the builder proves that no shortest path does.
pub type Cost = u32;

/// No way.
pub const INFINITE: Cost = Cost::MAX;

/// A vertex's number: its place in the bisection order, so that near on the road is near in number.
pub type Vertex = u32;

/// Which way a search follows roads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// With the traffic: costs from a start.
    Forward,
    /// Against it: costs to a goal.
    Backward,
}

impl Direction {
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
