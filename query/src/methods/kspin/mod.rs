//! "K-SPIN: Efficiently Processing Spatial Keyword Queries on Road Networks" (Abeywickrama, Cheema and Khan): each
//! word's places come from a heap of their own by lower bound, and only promising ones get an exact cost.

mod inverted_heap;
mod nearest;
mod ranked;

#[cfg(test)]
#[path = "../../../tests/papers/kspin.rs"]
mod paper_examples;

pub(super) use inverted_heap::{CandidateHeap, CandidateSpot, InvertedHeap};
pub(crate) use nearest::BooleanKnn;
pub(super) use ranked::top_k_of;
pub(crate) use ranked::{ranked_words, top_k};
