//! Imports an OpenStreetMap extract and lists the nearest pharmacies on foot.
//!
//! Run it with `cargo run --example nearest`.

use wayside::{Database, Location, Nearest, Typos};
use wayside_import::Import;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cli/sample/helsinki.osm.pbf");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("helsinki.wayside");
    Import::new([SAMPLE]).run(&file)?;
    let db = Database::open(&file)?;

    // Latitude comes first. The search starts from the nearest point of a road.
    let origin = Location::at(60.1699, 24.9384);
    // No place has the word "pharmasy", so `Typos::Auto` searches for its closest spellings.
    let response = db.query(&Nearest::new(origin).words(["pharmasy"]).typos(Typos::Auto).k(3))?;
    assert_eq!(response.answer.results.len(), 3);

    for spelling in &response.spelling {
        println!("read {} as {}", spelling.word, spelling.used.join(" or "));
    }
    for place in &response.answer.results {
        println!("{:>5.0} m  {}", place.cost, place.name);
    }
    println!("{} pages read, by the method {}", response.io.reads, response.method);
    Ok(())
}
