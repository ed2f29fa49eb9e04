//! Which road a coordinate goes to.

use tempfile::TempDir;
use wayside::*;

const SPECIAL_END: i64 = 2;
const STREET_END: i64 = 4;

/// A point so many metres north of the middle of the special road.
fn north(metres: f64) -> Location {
    Location::at(metres / 111_195.0, 0.005)
}

/// Two unconnected roads run east: the special one along the equator, and a street `gap` metres north of it.
fn two_roads(special: fn(Road) -> Road, gap: f64, places: &[Place]) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    let lat = gap / 111_195.0;
    for (id, (lat, lon)) in (1..).zip([(0.0, 0.0), (0.0, 0.01), (lat, 0.0), (lat, 0.01)]) {
        network.add_vertex(id, Coordinate::new(lat, lon)).unwrap();
    }
    network.add_road(special(Road::two_way(1, SPECIAL_END, 1112.0))).unwrap();
    network.add_road(Road::two_way(3, STREET_END, 1112.0)).unwrap();
    let mut builder = Builder::new(network, BuildOptions::new()).unwrap();
    places.iter().for_each(|place| builder.add_place(place).unwrap());
    let folder = tempfile::tempdir().unwrap();
    builder.write(folder.path().join("db")).unwrap();
    (Database::open(folder.path().join("db")).unwrap(), folder)
}

fn end_reached(db: &Database, from: Location) -> i64 {
    let cost = |end| db.query(&Distance::new(from.clone(), Location::Vertex(end))).unwrap().answer.cost;
    [SPECIAL_END, STREET_END].into_iter().find(|&end| cost(end).is_some()).unwrap()
}

#[test]
fn a_last_resort_is_passed_over_only_for_a_street_at_most_200_m_farther() {
    for (gap, point, end) in
        [(190.0, 0.0, STREET_END), (210.0, 0.0, SPECIAL_END), (290.0, 50.0, STREET_END), (800.0, 50.0, SPECIAL_END)]
    {
        let (db, _folder) = two_roads(|road| road.last_resort(true), gap, &[]);
        assert_eq!(end_reached(&db, north(point)), end, "{gap} {point}");
    }
}

#[test]
fn a_traveller_is_on_a_motorway_within_15_m_unless_a_street_is_nearer() {
    for (gap, point, end) in
        [(100.0, 14.0, SPECIAL_END), (100.0, 16.0, STREET_END), (20.0, 12.0, STREET_END), (300.0, 16.0, SPECIAL_END)]
    {
        let (db, _folder) = two_roads(|road| road.motorway(true), gap, &[]);
        assert_eq!(end_reached(&db, north(point)), end, "{gap} {point}");
    }
}

#[test]
fn a_place_beside_a_motorway_is_on_the_street_whether_imported_or_added() {
    let (db, folder) = two_roads(|road| road.motorway(true), 100.0, &[Place::new("imported", north(5.0))]);
    drop(db);
    let db = Database::open_with(folder.path().join("db"), &OpenOptions::new().write(true)).unwrap();
    let mut transaction = db.transaction().unwrap();
    transaction.insert(&Place::new("added", north(5.0))).unwrap();
    transaction.commit().unwrap();
    assert_eq!(["imported", "added"].map(|id| end_reached(&db, Location::place(id))), [STREET_END; 2]);
}
