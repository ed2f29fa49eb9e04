//! Replays one workload through pools of several sizes, to show how many page reads each one saves.
//!
//! Run it with `cargo run --example pool_sizes`.

use wayside::{Database, Location, Nearest, OpenOptions, PoolSize};
use wayside_import::Import;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cli/sample/helsinki.osm.pbf");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("helsinki.wayside");
    Import::new([SAMPLE]).run(&file)?;

    println!("pool (pages)  pages read");
    let mut reads_with_smaller_pool = u64::MAX;
    for pages in [4, 16, 64, 256] {
        let db = Database::open_with(&file, &OpenOptions::new().pool(PoolSize::Pages(pages)))?;
        let reads = replay(&db)?;
        println!("{pages:>12}  {reads:>10}");
        // The pool drops the least recently used page, so a larger one never reads more.
        assert!(reads <= reads_with_smaller_pool);
        reads_with_smaller_pool = reads;
    }
    Ok(())
}

/// Searches from points along a walk across the centre, and counts the pages that missed the pool.
fn replay(db: &Database) -> wayside::Result<u64> {
    let mut reads = 0;
    for step in 0..20 {
        let origin = Location::at(60.1680, 24.9380 + 0.0007 * f64::from(step));
        for word in ["cafe", "pharmacy", "hotel"] {
            reads += db.query(&Nearest::new(origin.clone()).words([word]))?.io.reads;
        }
    }
    Ok(reads)
}
