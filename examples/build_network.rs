//! Builds a database from roads given in code, and prints the travel times between its vertices.
//!
//! Run it with `cargo run --example build_network`.

use wayside::{BuildOptions, Builder, Database, Location, Matrix, Network, Road, Space, Unit};

fn main() -> wayside::Result<()> {
    // An abstract network has no coordinates, so its roads alone name its vertices.
    let mut network = Network::new(Unit::Seconds, Space::Abstract);
    network.add_road(Road::two_way(1, 2, 60.0))?;
    network.add_road(Road::two_way(2, 3, 45.0))?;
    network.add_road(Road::one_way(3, 1, 20.0))?;
    network.add_road(Road::one_way(3, 4, 10.0))?;

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("town.wayside");
    Builder::new(network, BuildOptions::new())?.write(&file)?;

    let db = Database::open(&file)?;
    let vertices = [1, 2, 3, 4].map(Location::Vertex);
    let costs = db.query(&Matrix::new(vertices.clone(), vertices))?.answer.costs;
    // The short road between 1 and 3 is one-way, and nothing leaves 4.
    assert_eq!(costs[0][2], Some(105.0));
    assert_eq!(costs[2][0], Some(20.0));
    assert_eq!(costs[3][0], None);

    println!("seconds from each vertex (a row) to each vertex (a column)");
    for row in &costs {
        for cost in row {
            match cost {
                Some(seconds) => print!("{seconds:>5}"),
                None => print!("{:>5}", "-"),
            }
        }
        println!();
    }
    Ok(())
}
