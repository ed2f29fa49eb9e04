//! "K-SPIN: Efficiently Processing Spatial Keyword Queries on Road Networks" (Abeywickrama, Cheema and Khan): each
//! word's places come from a heap of their own by lower bound, and only promising ones get an exact cost.

mod inverted_heap;
mod nearest;
mod ranked;

#[cfg(test)]
#[path = "../../../tests/papers/kspin.rs"]
mod paper_examples;

use inverted_heap::InvertedHeap;
pub(crate) use nearest::BooleanKnn;
pub(crate) use ranked::top_k;
