//! A program outside the workspace, as `tests/packaged` builds it: it makes a database, queries it and changes it.

use wayside::{BuildOptions, Builder, Database, Location, Nearest, Network, OpenOptions, Place, Road, Space, Unit};

fn main() -> wayside::Result<()> {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    network.add_road(Road::two_way(1, 2, 100.0))?;
    network.add_road(Road::one_way(2, 3, 50.0))?;
    let mut builder = Builder::new(network, BuildOptions::new())?;
    builder.add_place(&Place::new("far", Location::Vertex(3)).category("cafe"))?;
    builder.write("outside.wayside")?;

    let db = Database::open_with("outside.wayside", &OpenOptions::new().write(true))?;
    let request = Nearest::new(Location::Vertex(1)).words(["cafe"]).k(1);
    assert_eq!(db.query(&request)?.answer.results[0].cost, 150.0);

    let mut transaction = db.transaction()?;
    transaction.insert(&Place::new("near", Location::Vertex(2)).category("cafe"))?;
    transaction.commit()?;
    assert_eq!(db.query(&request)?.answer.results[0].id, "near");
    println!("the outside crate built, queried and changed a database");
    Ok(())
}
