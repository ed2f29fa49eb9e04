//! Small random worlds, and brute-force answers to hold the engine against.

/// The README's example must compile.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// Every block of the guide runs.
#[cfg(doctest)]
#[doc = include_str!("../../docs/guide.md")]
struct Guide;

mod case;
pub mod fuzz;
mod oracle;
mod trips;
mod world;

pub use case::{Case, assert_close, for_each_case};
pub use oracle::{Oracle, Piece};
pub use trips::{Move, Trips};
pub use world::{FIRST_TURN_SEED, ModelPlace, VOCABULARY, World};

/// Moves the process into a temporary folder that holds `helsinki.osm.pbf` and its import, `helsinki.wayside`.
///
/// It is only for the guide's blocks. Each doctest has a process to itself, which other tests do not.
pub fn enter_sample_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cli/sample/helsinki.osm.pbf");
    std::fs::copy(sample, "helsinki.osm.pbf").unwrap();
    wayside_import::Import::new(["helsinki.osm.pbf"]).run("helsinki.wayside").unwrap();
    folder
}
