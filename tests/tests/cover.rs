//! Coverage by both methods and through shards, against brute force.

#[path = "cover/damage.rs"]
mod damage;
#[path = "cover/model.rs"]
mod model;
#[path = "cover/rules.rs"]
mod rules;
#[path = "cover/shards.rs"]
mod shards;

use std::path::Path;

use model::Formula;
use wayside::*;
use wayside_tests::{assert_close, for_each_case};

fn npd_only() -> Indexes {
    "npd".parse().unwrap()
}

/// A square of two-way streets 100 m long, with a `shop` at every third junction and one `gym` at vertex 0.
fn town(path: &Path, side: i64, options: BuildOptions) -> Database {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    for id in 0..side * side {
        network.add_vertex(id, Coordinate::new(50.0 + (id / side) as f64 * 9e-4, (id % side) as f64 * 14e-4)).unwrap();
    }
    for id in 0..side * side {
        for other in [(id % side + 1 < side).then_some(id + 1), Some(id + side).filter(|&other| other < side * side)] {
            other.into_iter().for_each(|other| network.add_road(Road::two_way(id, other, 100.0)).unwrap());
        }
    }
    let mut builder = Builder::new(network, options).unwrap();
    for id in (0..side * side).step_by(3) {
        builder.add_place(&Place::new(format!("s{id}"), Location::Vertex(id)).category("shop")).unwrap();
    }
    builder.add_place(&Place::new("g(1), west", Location::Vertex(0)).category("gym")).unwrap();
    builder.write(path).unwrap();
    Database::open(path).unwrap()
}

#[test]
fn both_methods_equal_brute_force_for_any_split() {
    for_each_case(0..96, npd_only(), |case, rng| {
        for _ in 0..12 {
            // The cases' first level ends somewhere below 20, so both levels are used.
            let formula = Formula::random(case, rng, 30, 3);
            let request = Cover::new(formula.to_string()).geometry(true);
            let whole = case.db.query(&request.clone().method(Method::Expand)).unwrap().answer;
            formula.assert_is(case, &whole);
            assert_close(whole.stretches.iter().map(|stretch| stretch.end - stretch.start).sum(), whole.length);
            for method in [Method::Npd, Method::Auto] {
                let found = case.db.query(&request.clone().method(method).explain(rng.u8(..4) == 0)).unwrap();
                assert_eq!(found.answer, whole, "{method}: {formula}");
                // Without shapes, vertices deep inside are added whole.
                let mut bare = case.db.query(&request.clone().method(method).geometry(false)).unwrap().answer;
                bare.stretches.clone_from(&whole.stretches);
                assert_eq!(bare, whole, "{method} without shapes: {formula}");
            }
        }
    });
}

#[test]
fn a_stretch_is_the_covered_part_of_its_edge_and_runs_with_the_traffic() {
    let folder = tempfile::tempdir().unwrap();
    let mut network = Network::new(Unit::Metres, Space::Plane);
    network.add_vertex(1, Coordinate::new(0.0, 0.0)).unwrap();
    network.add_vertex(2, Coordinate::new(0.0, 100.0)).unwrap();
    network.add_road(Road::one_way(2, 1, 100.0)).unwrap();
    let mut builder = Builder::new(network, BuildOptions::new()).unwrap();
    builder.add_place(&Place::new("p", Location::Edge { from: 2, to: 1, offset: 70.0 }).category("gym")).unwrap();
    builder.write(folder.path().join("db")).unwrap();
    let db = Database::open(folder.path().join("db")).unwrap();
    let found = db.query(&Cover::new("near(gym, 50m) and not near(gym, 10 m)").geometry(true)).unwrap().answer;
    let [stretch] = &found.stretches[..] else { panic!("{found:?}") };
    assert_eq!((stretch.edge, stretch.start, stretch.end), ([2, 1], 20.0, 60.0));
    assert_eq!(stretch.geometry.iter().map(|point| point.lon.round()).collect::<Vec<_>>(), [80.0, 40.0]);
    assert!(found.places.is_empty() && found.vertices.is_empty());
    let missing = db.query(&Cover::new("near(nowhere, 1)").method(Method::Npd));
    assert!(matches!(missing, Err(Error::MissingIndex { .. })));
}

#[test]
fn an_and_does_not_explore_what_is_ruled_out() {
    let folder = tempfile::tempdir().unwrap();
    let db = town(&folder.path().join("db"), 40, BuildOptions::new().indexes(npd_only()).npd_fragments(2));
    for method in [Method::Expand, Method::Npd] {
        let ask = |expr: &str| db.query(&Cover::new(expr).method(method).explain(true)).unwrap();
        let settled = |expr: &str| ask(expr).explain.unwrap().counters["vertices_settled"];
        assert!(settled("near(shop, 200)") >= 1600);
        assert_eq!(settled("near(shop, 200) and near(nowhere, 200)"), 0);
        assert!(settled("near(shop, 200) and near(gym, 300)") < 100);
        assert!(settled("not near(shop, 50) and near(gym, 300)") < 100);
        assert_eq!(ask("not near(shop, 50) and near(gym, 200)").answer.vertices, [1, 2, 40, 41, 80]);
    }
}

#[test]
fn a_malformed_expression_is_pointed_at() {
    let folder = tempfile::tempdir().unwrap();
    let db = town(&folder.path().join("db"), 4, BuildOptions::new());
    let ask = |expr: &str| db.query(&Cover::new(expr));
    for (expr, wanted) in [
        ("", 1),
        ("gym", 1),
        ("near gym", 6),
        ("near(gym)", 9),
        ("near(ice rink, 1km)", 10),
        ("near(gym, far)", 11),
        ("near(gym, 1km", 14),
        ("near(бар, 1km) and", 19),
        ("near(gym, 1km) near(shop, 1km)", 16),
        ("from(here, 1km)", 6),
        ("from(50.0,0.0)", 14),
        ("(from(vertex:1, 5)", 19),
    ] {
        assert!(matches!(ask(expr), Err(Error::Syntax { column, .. }) if column == wanted), "{expr}: {:?}", ask(expr));
    }
    assert!(matches!(ask(&format!("{}near(gym, 1)", "not ".repeat(100))), Err(Error::Limit { .. })));
    assert!(matches!(ask("near(gym, 5min)"), Err(Error::InvalidRequest { .. })));
    assert!(matches!(ask("near(gym, -5)"), Err(Error::InvalidRequest { .. })));
    assert!(matches!(ask("from(vertex:99, 5)"), Err(Error::UnknownVertex { .. })));
    for origin in ["vertex:0", "50.0, 0.0", "edge:0,1,0", "place:s0", "place:\"g(1), west\""] {
        assert_eq!(ask(&format!("FROM({origin}, 0.1km)")).unwrap().answer.vertices, [0, 1, 4], "{origin}");
    }
    let bounded = db.query_with(&Cover::new("not near(gym, 0)"), &Control::new().max_results(3_usize));
    assert!(matches!(bounded, Err(Error::Limit { .. })));
}
