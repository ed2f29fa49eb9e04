//! Reads OpenStreetMap, DIMACS, CSV and GeoJSON files into a [Wayside](wayside) database.
//!
//! [`Import`] does the whole job. [`PlaceReader`] streams places for other uses, and [`Generator`] makes test data.
//!
//! ```
//! use wayside::{Database, Location, Nearest};
//! use wayside_import::{Import, Input};
//!
//! // A path serves wherever these bytes do.
//! let roads = Input::bytes("roads.csv", "source,target,length_m\n1,2,120\n2,3,80\n".as_bytes());
//! let shops = Input::bytes("shops.csv", "id,name,vertex\na,Corner Bakery,3\n".as_bytes());
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("street.wayside");
//! let summary = Import::new([roads]).two_way(true).places(shops).run(&path)?;
//! assert_eq!(summary.info.places, 1);
//!
//! let found = Database::open(&path)?.query(&Nearest::new(Location::Vertex(1)).words(["bakery"]))?;
//! assert_eq!(found.answer.results[0].cost, 200.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

// Each row of modules uses only the rows below it:
//
//   import, generate                  the two jobs
//   place_loader, workers             places into the builder, and the threads and memory of a job
//   network, synonyms                 a network from any format, and the user's everyday names
//   flags, then settings              what the user asked for
//   osm, places, lists                the readers of one kind of file
//   table                             rows, headers and numbers
//   text, then input                  decoded lines, and decompressed bytes
//   geometry, tags, output, pipeline, spilled and the rest
mod error;
mod flags;
mod generate;
mod geometry;
mod import;
mod input;
pub mod limits;
mod lists;
mod monitor;
mod network;
mod osm;
mod output;
mod pipeline;
mod place_loader;
mod places;
mod settings;
mod spilled;
mod summary;
mod synonyms;
mod table;
mod tags;
mod text;
mod workers;

pub use error::{Error, Result};
pub use generate::{Generated, Generator};
pub use import::Import;
pub use input::Input;
pub use lists::{read_ids, read_query_log};
pub use monitor::Progress;
pub use osm::{Metric, Profile};
pub use places::PlaceReader;
pub use summary::{Summary, TurnCounts};
pub use table::TableOptions;
