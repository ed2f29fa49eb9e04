//! Replaces one cafe by another in a transaction, while a snapshot keeps the earlier state.
//!
//! Run it with `cargo run --example change_places`.

use wayside::{Database, Location, Nearest, OpenOptions, Place};
use wayside_import::Import;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cli/sample/helsinki.osm.pbf");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("helsinki.wayside");
    Import::new([SAMPLE]).run(&file)?;
    let db = Database::open_with(&file, &OpenOptions::new().write(true))?;

    let here = Location::at(60.1699, 24.9384);
    let request = Nearest::new(here.clone()).words(["cafe"]).k(1);
    let snapshot = db.snapshot();
    let old = snapshot.query(&request)?.answer.results.remove(0);
    println!("before: {} at {:.0} m", old.name, old.cost);

    // Both changes become visible and durable together. An early return would roll both back.
    let mut transaction = db.transaction()?;
    transaction.delete(&old.id)?;
    transaction.insert(&Place::new("cart-1", here).name("Coffee Cart").category("cafe"))?;
    transaction.commit()?;

    let new = db.query(&request)?.answer.results.remove(0);
    println!("after:  {} at {:.0} m", new.name, new.cost);
    assert_eq!(new.id, "cart-1");

    // The snapshot was taken before the commit, so it still has the old cafe.
    assert_eq!(snapshot.query(&request)?.answer.results[0], old);
    Ok(())
}
