//! A contraction hierarchy over the nested-dissection order, built by customisation (Dibbelt, Strasser and Wagner).
//!
//! Every shortest path has a form that climbs to an ancestor and then descends, so a query searches only upwards.

mod check;
mod contract;
mod nodes;
mod paths;
mod sweeps;

pub(crate) use contract::{Hierarchy, NO_MIDDLE, UpArc};
pub(crate) use nodes::NodeOrder;
pub use nodes::{Ch, ChArc, ChNode, NodeId};
pub use paths::ChPaths;
pub(crate) use sweeps::Sweeps;
