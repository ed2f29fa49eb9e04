//! Finds the shortest walk that passes a pharmacy and a cash machine, in either order.
//!
//! Run it with `cargo run --example route_via`.

use wayside::{Database, Location, Route};
use wayside_import::Import;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tools/cli/sample/helsinki.osm.pbf");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("helsinki.wayside");
    Import::new([SAMPLE]).run(&file)?;
    let db = Database::open(&file)?;

    let work = Location::at(60.1699, 24.9384);
    let home = Location::at(60.1675, 24.9525);
    // The search chooses the places and their order. `.ordered(true)` would keep the order given.
    let response = db.query(&Route::new(work, home).via(["pharmacy", "atm"]))?;

    // Having no route is an empty answer, not an error.
    let Some(route) = response.answer.routes.first() else {
        return Err(format!("no route serves {:?}", response.answer.unserved).into());
    };
    assert_eq!(route.stops.len(), 2);

    // A stop's cost is counted along the route.
    for stop in &route.stops {
        println!("{:>5.0} m  {}: {}", stop.place.cost, stop.serves.join(", "), stop.place.name);
    }
    println!("{:>5.0} m  home, {:.0} m more than the direct path", route.cost, route.detour);
    Ok(())
}
