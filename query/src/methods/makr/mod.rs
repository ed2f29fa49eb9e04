//! "Multi-Approximate-Keyword Routing in GIS Data" (Yao, Tang and Li): an exact search over paths by their lower bounds,
//! and three greedy ones.

pub(crate) mod greedy;
mod legs;
mod parts;
pub(crate) mod per;
mod points;
