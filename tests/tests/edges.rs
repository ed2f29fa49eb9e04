//! Small networks written for one awkward case each, and bad requests.

use std::time::Duration;

use fastrand::Rng;
use wayside::*;
use wayside_tests::{Case, assert_close};

struct Town {
    db: Database,
    folder: tempfile::TempDir,
}

fn build(network: Network, places: &[Place]) -> Result<Town> {
    let mut builder =
        Builder::new(network, BuildOptions::new().indexes(Indexes::all()).voronoi_threshold(0_usize).voronoi_rho(1))?;
    places.iter().try_for_each(|place| builder.add_place(place))?;
    let folder = tempfile::tempdir()?;
    builder.write(folder.path().join("town"))?;
    Ok(Town { db: Database::open(folder.path().join("town"))?, folder })
}

fn roads(roads: impl IntoIterator<Item = Road>) -> Network {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    roads.into_iter().for_each(|road| network.add_road(road).unwrap());
    network
}

fn mapped(vertices: &[(f64, f64)], roads: impl IntoIterator<Item = Road>) -> Network {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    (1..).zip(vertices).for_each(|(id, &(lat, lon))| network.add_vertex(id, Coordinate::new(lat, lon)).unwrap());
    roads.into_iter().for_each(|road| network.add_road(road).unwrap());
    network
}

fn cafe(id: &str, location: Location) -> Place {
    Place::new(id, location).category("cafe")
}

fn on(from: i64, to: i64, offset: f64) -> Location {
    Location::Edge { from, to, offset }
}

/// What every method gives, as "id cost".
fn cafes(db: &Database, from: Location, k: usize) -> Vec<String> {
    let request = Nearest::new(from).words(["cafe"]).k(k);
    let by = |method| db.query(&request.clone().method(method)).unwrap().answer.results;
    Request::from(request.clone())
        .methods()
        .iter()
        .for_each(|&method| assert_eq!(by(method), by(Method::Auto), "{method}"));
    by(Method::Auto).iter().map(|found| format!("{} {}", found.id, found.cost)).collect()
}

fn cost(db: &Database, from: Location, to: Location) -> Option<f64> {
    let request = Distance::new(from, to);
    let by = |method| db.query(&request.clone().method(method)).unwrap().answer.cost;
    Request::from(request.clone())
        .methods()
        .iter()
        .for_each(|&method| assert_eq!(by(method), by(Method::Auto), "{method}"));
    by(Method::Auto)
}

#[test]
fn places_that_share_a_spot_or_tie_are_all_found_in_order_of_id() {
    let network = roads([Road::two_way(1, 2, 5.0), Road::two_way(2, 3, 0.0), Road::two_way(3, 4, 0.0)]);
    let places = [("d", 2), ("c", 3), ("b", 3), ("a", 4)].map(|(id, vertex)| cafe(id, Location::Vertex(vertex)));
    assert_eq!(cafes(&build(network, &places).unwrap().db, Location::Vertex(1), 3), ["a 5", "b 5", "c 5"]);
}

#[test]
fn more_cells_than_rho_may_meet_at_one_coordinate() {
    let network = mapped(&[(1.0, 1.0); 9], (1..9).map(|id| Road::two_way(id, id + 1, 10.0)));
    let places: Vec<_> = (1..=9).map(|id| cafe(&format!("p{id}"), Location::Vertex(id))).collect();
    assert_eq!(cafes(&build(network, &places).unwrap().db, Location::Vertex(7), 3), ["p7 0", "p6 10", "p8 10"]);
}

#[test]
fn one_way_cells_are_by_the_cost_to_a_place_and_another_component_is_absent() {
    let ring =
        [Road::one_way(1, 2, 10.0), Road::one_way(2, 3, 10.0), Road::one_way(3, 1, 100.0), Road::two_way(8, 9, 1.0)];
    let places = [
        cafe("behind", on(1, 2, 1.0)),
        cafe("ahead", on(1, 2, 6.0)),
        cafe("far", Location::Vertex(3)),
        cafe("island", Location::Vertex(9)),
    ];
    let town = build(roads(ring), &places).unwrap();
    assert_eq!(cafes(&town.db, on(1, 2, 2.0), 9), ["ahead 4", "far 18", "behind 119"]);
    assert_eq!(cost(&town.db, Location::Vertex(1), Location::Vertex(9)), None);
}

#[test]
fn from_an_island_no_place_on_the_mainland_is_measured() {
    let mainland = (0..200).map(|id| Road::two_way(id, id + 1, 10.0));
    let mut places: Vec<_> = (0..200).map(|id| cafe(&format!("m{id}"), Location::Vertex(id))).collect();
    places.push(cafe("island", Location::Vertex(501)));
    let town = build(roads(mainland.chain([Road::two_way(500, 501, 7.0)])), &places).unwrap();
    let request = Nearest::new(Location::Vertex(500)).words(["cafe"]).method(Method::KsLabels).explain(true);
    let response = town.db.query(&request).unwrap();
    assert_eq!(response.answer.results.iter().map(|found| found.cost).collect::<Vec<_>>(), [7.0]);
    assert_eq!(response.explain.unwrap().counters["exact_distances"], 1);
}

#[test]
fn an_added_place_reaches_a_cell_beyond_an_unaffected_one() {
    // "near" has a tiny cell between the new place and vertex 4, whose own place is a long way off.
    let network = roads(
        [(1, 2, 3.0), (2, 3, 1.0), (3, 4, 20.0), (4, 5, 100.0), (1, 6, 0.0)]
            .map(|(a, b, cost)| Road::two_way(a, b, cost)),
    );
    let Town { db, folder } =
        build(network, &[cafe("near", Location::Vertex(2)), cafe("far", Location::Vertex(5))]).unwrap();
    drop(db);
    let db = Database::open_with(folder.path().join("town"), &OpenOptions::new().write(true)).unwrap();
    let mut transaction = db.transaction().unwrap();
    transaction.insert(&cafe("new", Location::Vertex(6))).unwrap();
    transaction.delete("near").unwrap();
    transaction.commit().unwrap();
    assert_eq!(cafes(&db, on(4, 5, 10.0), 2), ["new 34", "far 90"]);
}

#[test]
fn two_points_on_one_edge_may_be_closer_by_going_round() {
    let town =
        build(roads([Road::two_way(1, 2, 100.0), Road::two_way(1, 3, 1.0), Road::two_way(3, 2, 1.0)]), &[]).unwrap();
    assert_eq!(cost(&town.db, on(1, 2, 5.0), on(1, 2, 90.0)), Some(17.0));
}

#[test]
fn opposite_arcs_become_one_road_even_at_different_costs() {
    let mut network = roads([]);
    for (from, to, cost) in [(1, 2, 10.0), (2, 1, 30.0), (2, 3, 4.0), (3, 2, 4.0), (2, 3, 9.0)] {
        network.add_arc(Road::one_way(from, to, cost)).unwrap();
    }
    let town = build(network, &[cafe("a", on(1, 2, 2.0))]).unwrap();
    assert_eq!((town.db.info().edges, town.db.info().arcs), (3, 5));
    assert_eq!(cafes(&town.db, Location::Vertex(3), 1), ["a 28"]);
}

#[test]
fn costs_keep_their_digits_and_never_overflow() {
    let chain = |costs: &[f64]| build(roads((0..).zip(costs).map(|(id, &cost)| Road::two_way(id, id + 1, cost))), &[]);
    let across =
        |costs: &[f64]| cost(&chain(costs).unwrap().db, Location::Vertex(0), Location::Vertex(costs.len() as i64));
    assert_eq!(across(&[0.000_001, 0.002_025, 1.5]), Some(1.502_026));
    assert_eq!(across(&[1e8; 15]), Some(1.5e9));
    assert!((across(&[1e6 / 3.0; 3]).unwrap() - 1e6).abs() < 0.02);
    assert_eq!(chain(&[2e9; 3]).err().unwrap().kind(), "limit");
}

#[test]
fn a_route_has_the_roads_real_shape_with_partial_first_and_last_edges() {
    let bend = |lat, lon| [Coordinate::new(lat, lon)];
    let bent =
        [Road::two_way(1, 2, 100.0).shape(bend(0.001, 0.001)), Road::one_way(2, 3, 100.0).shape(bend(-0.001, 0.003))];
    let town = build(mapped(&[(0.0, 0.0), (0.0, 0.002), (0.0, 0.004)], bent), &[]).unwrap();
    let route =
        town.db.query(&Route::new(on(1, 2, 25.0), on(2, 3, 75.0)).geometry(true)).unwrap().answer.routes.remove(0);
    let shape: Vec<_> = route.geometry.iter().map(|point| (point.lat, point.lon)).collect();
    assert_eq!(shape, [(0.0005, 0.0005), (0.001, 0.001), (0.0, 0.002), (-0.001, 0.003), (-0.0005, 0.0035)]);
    assert_eq!((route.cost, route.vertices), (150.0, vec![2]));
}

#[test]
fn snapping_finds_the_gap_that_a_scan_of_every_road_finds() {
    let rng = &mut Rng::with_seed(1);
    let mut network = Network::new(Unit::Weight, Space::Plane);
    let points: Vec<_> =
        (0..3000).map(|id| Coordinate::new(f64::from(id / 60 * 10 + rng.i32(0..9)), f64::from(id % 60 * 10))).collect();
    for (id, &point) in (0..).zip(&points) {
        network.add_vertex(id, point).unwrap();
        network.add_road(Road::two_way(id, if id % 60 == 0 { (id - 60).max(0) } else { id - 1 }, 10.0)).unwrap();
    }
    let segments: Vec<_> = network.roads().map(|road| (points[road.from as usize], points[road.to as usize])).collect();
    let town = build(network, &[]).unwrap();
    for _ in 0..200 {
        let (y, x) = (rng.f64() * 600.0 - 50.0, rng.f64() * 700.0 - 50.0);
        let gap = |(a, b): &(Coordinate, Coordinate)| {
            let (dx, dy) = (b.lon - a.lon, b.lat - a.lat);
            let share = (((x - a.lon) * dx + (y - a.lat) * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
            (a.lon + share * dx - x).hypot(a.lat + share * dy - y)
        };
        let found = town.db.query(&Distance::new(Location::at(y, x), Location::Vertex(0))).unwrap().snap.from.unwrap();
        assert_close(found, (segments.iter().map(gap).fold(f64::INFINITY, f64::min) * 1000.0).round() / 1000.0);
    }
}

#[test]
fn each_bad_request_gets_an_error_that_names_its_cause() {
    let town =
        build(mapped(&[(60.0, 25.0), (60.0, 25.001)], [Road::one_way(1, 2, 50.0)]), &[cafe("a", Location::Vertex(2))])
            .unwrap();
    let nested = format!("{}cafe{}", "(".repeat(65), ")".repeat(65));
    for (fields, kind, words) in [
        (r#""op":"nearest","from":{"vertex":9}"#, "unknown_vertex", "no vertex 9"),
        (r#""op":"nearest","from":{"place":"z"}"#, "unknown_place", "no place \"z\""),
        (r#""op":"nearest","from":{"edge":[2,1],"offset":1}"#, "unknown_edge", "from vertex 2 to vertex 1"),
        (r#""op":"nearest","from":{"edge":[1,2],"offset":51}"#, "invalid_input", "costs 50"),
        (r#""op":"nearest","from":{"lat":25,"lon":60}"#, "no_road_nearby", "look swapped"),
        (r#""op":"nearest","from":{"lat":61,"lon":25}"#, "no_road_nearby", "within 1000 m of 61,25"),
        (r#""op":"nearest","from":{"lat":161,"lon":25}"#, "invalid_input", "outside latitude"),
        (r#""op":"nearest","from":{"lat":60}"#, "invalid_request", "either lat and lon"),
        (r#""op":"nearest","from":HERE,"kk":1"#, "invalid_request", "unknown field `kk`"),
        (r#""op":"nearest","from":HERE,"method":"dp""#, "invalid_request", "does not answer nearest"),
        (r#""op":"nearest","from":HERE,"filter":"cafe and""#, "syntax", "expected a word at column 9"),
        (r#""op":"nearest","from":HERE,"filter":"(cafe bar)""#, "syntax", "expected \")\" at column 7"),
        (r#""op":"nearest","from":HERE,"filter":"NESTED""#, "limit", "nesting"),
        (r#""op":"nearest","from":HERE,"among":["z"]"#, "unknown_place", "\"z\""),
        (r#""op":"within","from":HERE,"radius":-1"#, "invalid_request", "at least 0"),
        (r#""op":"within","from":HERE,"radius":"5min""#, "invalid_request", "holds distances"),
        (r#""op":"ranked","from":HERE,"words":["cafe"],"alpha":1.5"#, "invalid_request", "alpha must be from 0 to 1"),
        (r#""op":"ranked","from":HERE,"words":["cafe"],"scale":0"#, "invalid_request", "scale must be more than 0"),
        (r#""op":"fly""#, "invalid_request", "unknown variant `fly`"),
    ] {
        let json = format!("{{{fields}}}").replace("HERE", r#"{"vertex":1}"#).replace("NESTED", &nested);
        let cause = Request::from_json(&json).and_then(|request| town.db.query(&request)).unwrap_err();
        assert!(cause.kind() == kind && cause.to_string().contains(words), "{json}: {}: {cause}", cause.kind());
    }
}

#[test]
fn a_method_whose_index_is_missing_names_the_one_to_build() {
    let case = Case::new(1, Indexes::only([]));
    let (from, to) = (case.world.probes[0].clone(), case.world.probes[1].clone());
    let requests: [Request; 6] = [
        Distance::new(from.clone(), to.clone()).into(),
        Within::new(from.clone(), 9.0).words(["cafe"]).into(),
        Ranked::new(from.clone()).words(["cafe"]).into(),
        Diverse::new(from.clone(), 9.0).words(["cafe"]).into(),
        Route::new(from, to).via(["cafe"]).into(),
        Cover::new("near(cafe, 3)").into(),
    ];
    let needs_none =
        [Method::Dijkstra, Method::Ine, Method::Scan, Method::Seq, Method::Com, Method::Dp, Method::Expand];
    for request in requests {
        case.db.query(&request).unwrap();
        for method in request.methods() {
            match case.db.query(&request.clone().method(*method)) {
                Ok(_) => assert!(needs_none.contains(method), "{method}"),
                Err(cause) => {
                    assert!(cause.kind() == "missing_index" && cause.to_string().contains("--indexes"), "{cause}")
                }
            }
        }
    }
}

#[test]
fn a_control_stops_a_query_and_bounds_its_answer() {
    let case = Case::new(15, Indexes::default());
    let request = Nearest::new(case.world.places[0].location.clone()).k(5);
    let kind = |control: &Control| case.db.query_with(&request, control).map(drop).map_err(|cause| cause.kind());
    assert_eq!(kind(&Control::new().timeout(Duration::ZERO)), Err("timed_out"));
    assert_eq!(kind(&Control::new().max_results(0_usize)), Err("limit"));
    let control = Control::new().max_results(5_usize);
    assert_eq!(kind(&control), Ok(()));
    control.clone().cancel();
    assert_eq!(kind(&control), Err("cancelled"));
}
