//! The memory that work on a network must have.
//!
//! Nearly everything can spill. What cannot is the bisection's cells (8 bytes a vertex), what turn rules need while
//! vertices are split, and the working state of some optional indexes. Beyond that, a few arrays are used at random,
//! above all by the first cut. They would work from a file, but too slowly, so they count too.

use wayside_storage::{Budget, Result};

use crate::base::{Structure, StructureSet};
use crate::network::Summary;

/// What is used at random, for each vertex. A network with more roads than usual counts as one with more vertices.
const RANDOM_PER_VERTEX: u64 = 40;
const USUAL_ROADS_PER_VERTEX: u64 = 4;
const RANDOM_PER_PLACE: u64 = 96;
/// The cells, and room to pass over one array.
const HELD_PER_VERTEX: u64 = 16;
/// What splitting holds for each step of a forbidden turn and each destination-only road.
const SPLITTING_PER_RULE: u64 = 1024;
/// What a network holds afterwards, for each forbidden turn and each vertex that splitting added.
const HELD_PER_SPLIT: u64 = 96;
/// Estimates take places to have at least this many words, so that they hold before the words are known.
const USUAL_WORDS_PER_PLACE: u64 = 8;

/// The optional indexes whose builders and checks hold much that cannot spill: each one's name, and its bytes for each
/// vertex and for each word of each place.
const OPTIONAL: [(Structure, &str, u64, u64); 6] = [
    (Structure::Gtree, "gtree", 64, 64),
    (Structure::Ir, "ir", 0, 48),
    (Structure::If, "if", 0, 48),
    (Structure::Sif, "sif", 0, 56),
    (Structure::SifP, "sif-p", 0, 64),
    (Structure::SifG, "sif-g", 0, 64),
];

/// The counts that memory depends on. One that is not known yet is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Footprint {
    pub vertices: u64,
    pub roads: u64,
    pub places: u64,
    /// Pairs of a place and one of its words.
    pub postings: u64,
    /// Steps of forbidden turns and destination-only roads that are still to be split.
    pub turn_rules: u64,
    /// Forbidden turns and added vertices of a network that has been split.
    pub splits: u64,
}

impl Footprint {
    pub fn of_file(summary: &Summary, places: u32, forbidden_turns: u64) -> Self {
        let added_vertices = summary.vertices.saturating_sub(summary.input.vertices);
        Self {
            vertices: summary.vertices.into(),
            roads: summary.edges.into(),
            places: places.into(),
            splits: forbidden_turns.saturating_add(added_vertices.into()),
            ..Self::default()
        }
    }

    /// Refuses a budget that is too small for these `structures`. It blames an optional index if that is the cause.
    pub fn require(&self, budget: &Budget, structures: StructureSet) -> Result<()> {
        let postings = self.postings.max(self.places.saturating_mul(USUAL_WORDS_PER_PLACE));
        let optional = OPTIONAL.iter().filter(|(structure, ..)| structures.has(*structure));
        let needs = optional.map(|&(_, name, per_vertex, per_posting)| {
            (self.bytes_with(sum([(self.vertices, per_vertex), (postings, per_posting)])), name)
        });
        let base = self.bytes_with(0);
        match needs.max() {
            Some((bytes, name)) if bytes > base => budget.require(&format!("the {name} index of this network"), bytes),
            _ => budget.require("this network", base),
        }
    }

    fn bytes_with(&self, index_bytes: u64) -> u64 {
        let vertices = self.vertices.max(self.roads / USUAL_ROADS_PER_VERTEX);
        let held = sum([
            (vertices, HELD_PER_VERTEX),
            (self.places, RANDOM_PER_PLACE),
            // The allocator keeps this memory once it is freed, so later stages do not get it back.
            (self.turn_rules, SPLITTING_PER_RULE),
            (self.splits, HELD_PER_SPLIT),
            (index_bytes, 1),
        ]);
        held.max(vertices.saturating_mul(RANDOM_PER_VERTEX))
    }
}

/// Of counts times their sizes. A damaged file may give any count.
fn sum<const N: usize>(terms: [(u64, u64); N]) -> u64 {
    terms.into_iter().map(|(count, bytes)| count.saturating_mul(bytes)).fold(0, u64::saturating_add)
}
