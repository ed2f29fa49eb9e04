//! Forbidden turns and destination-only roads. Every property test also runs on worlds that have them.

use tempfile::TempDir;
use wayside::*;
use wayside_tests::{Case, FIRST_TURN_SEED, Trips, World};

fn build(network: Network, places: &[Place]) -> Result<(Database, TempDir)> {
    let mut builder = Builder::new(network, BuildOptions::new().indexes(Indexes::all()))?;
    places.iter().try_for_each(|place| builder.add_place(place))?;
    let folder = tempfile::tempdir()?;
    builder.write(folder.path().join("db"))?;
    Ok((Database::open(folder.path().join("db"))?, folder))
}

fn network(roads: impl IntoIterator<Item = Road>, turns: &[&[i64]]) -> Network {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    roads.into_iter().for_each(|road| network.add_road(road).unwrap());
    turns.iter().for_each(|path| network.forbid_turn(ForbiddenTurn::new(path.iter().copied())).unwrap());
    network
}

/// A crossroads at 0, with dead ends 1 to 4 that lie 10, 20, 30 and 40 away.
fn crossroads(turns: &[&[i64]]) -> Network {
    network((1..=4).map(|end| Road::two_way(0, end, 10.0 * end as f64)), turns)
}

fn route(db: &Database, from: Location, to: i64) -> Option<(f64, Vec<i64>)> {
    let routes = db.query(&Route::new(from, Location::Vertex(to))).unwrap().answer.routes;
    routes.into_iter().next().map(|route| (route.cost, route.vertices))
}

fn turn_cases() -> impl Iterator<Item = Case> {
    (FIRST_TURN_SEED..FIRST_TURN_SEED + 30).map(|seed| Case::new(seed, Indexes::all()))
}

/// Whether some choice among parallel roads makes `vertices` a legal trip that costs `cost`.
fn is_legal(world: &World, trips: &Trips, taken: &[(usize, bool)], vertices: &[i64], cost: f64) -> bool {
    let [from, to, ..] = *vertices else { return cost == 0.0 };
    world.roads.iter().enumerate().any(|(number, road)| {
        let forward = ((road.from, road.to) == (from, to)).then_some((true, road.cost));
        let backward = road.reverse_cost.filter(|_| (road.to, road.from) == (from, to)).map(|cost| (false, cost));
        forward.into_iter().chain(backward).any(|(is_forward, step)| {
            let taken = [taken, &[(number, is_forward)]].concat();
            trips.allows(&taken) && is_legal(world, trips, &taken, &vertices[1..], cost - step)
        })
    })
}

#[test]
fn every_method_gives_a_legal_route_in_the_ids_of_the_input() {
    for case in turn_cases() {
        let Some(trips) = &case.oracle.trips else { continue };
        let rng = &mut fastrand::Rng::with_seed(case.seed);
        for _ in 0..20 {
            let [from, to] = [(); 2].map(|()| case.world.vertices[rng.usize(..case.world.vertices.len())].0);
            let request = Route::new(Location::Vertex(from), Location::Vertex(to));
            for &method in Request::from(request.clone()).methods() {
                for route in case.db.query(&request.clone().method(method)).unwrap().answer.routes {
                    assert_eq!((route.vertices.first(), route.vertices.last()), (Some(&from), Some(&to)));
                    let is_legal = is_legal(&case.world, trips, &[], &route.vertices, route.cost);
                    assert!(is_legal, "seed {} {method} {route:?}", case.seed);
                }
            }
        }
    }
}

#[test]
fn counts_and_the_map_are_those_of_the_network_without_its_rules() {
    for case in turn_cases() {
        let mut plain = case.world.clone();
        plain.turns.clear();
        plain.roads.iter_mut().for_each(|road| road.destination_only = false);
        let path = case.folder.path().join("plain");
        plain.builder(BuildOptions::new()).unwrap().write(&path).unwrap();
        let seen = |db: &Database| {
            let info = db.info();
            let roads = info.bounds.map(|bounds| db.snapshot().roads_in(bounds, 10_000).unwrap());
            let costs = roads.map(|roads| (roads.len(), roads.iter().filter(|road| road.one_way).count()));
            (info.vertices, info.edges, info.arcs, costs)
        };
        assert_eq!(seen(&case.db), seen(&Database::open(path).unwrap()), "seed {}", case.seed);
    }
}

#[test]
fn an_export_keeps_the_rules() {
    for case in turn_cases() {
        let (network, _) = case.db.export().unwrap();
        let (copy, _folder) = build(network, &[]).unwrap();
        let vertices: Vec<_> = case.world.vertices.iter().map(|&(id, _)| Location::Vertex(id)).collect();
        let matrix = Matrix::new(vertices.clone(), vertices);
        let costs = |db: &Database| db.query(&matrix).unwrap().answer.costs;
        assert_eq!(costs(&copy), costs(&case.db), "seed {}", case.seed);
    }
}

#[test]
fn a_trip_turns_round_where_it_may_and_starts_afresh_at_a_vertex() {
    let (db, _folder) = build(crossroads(&[&[1, 0, 4], &[0, 2, 0]]), &[]).unwrap();
    assert_eq!(route(&db, Location::Vertex(1), 4), Some((110.0, vec![1, 0, 3, 0, 4])));
    assert_eq!(route(&db, Location::Vertex(0), 4), Some((40.0, vec![0, 4])));
    assert_eq!(route(&db, Location::Vertex(4), 1), Some((50.0, vec![4, 0, 1])));
    let inside = Location::Edge { from: 1, to: 0, offset: 9.0 };
    assert_eq!(route(&db, inside, 4), Some((101.0, vec![0, 3, 0, 4])));
    assert_eq!(db.info().forbidden_turns, 2);
}

#[test]
fn a_stop_gets_round_a_forbidden_turn() {
    let shop = Place::new("shop", Location::Edge { from: 0, to: 2, offset: 1.0 }).category("shop");
    let (db, _folder) = build(crossroads(&[&[1, 0, 4]]), &[shop]).unwrap();
    let request = Route::new(Location::Vertex(1), Location::Vertex(4)).via(["shop"]);
    let route = &db.query(&request).unwrap().answer.routes[0];
    assert_eq!((&route.legs[..], route.detour), (&[11.0, 41.0][..], 52.0 - 90.0));
}

#[test]
fn a_destination_only_road_begins_or_ends_a_trip_and_is_not_driven_through() {
    let short_cut = Road::two_way(2, 3, 1.0).destination_only(true);
    let yard = [Road::two_way(4, 5, 1.0).destination_only(true), Road::two_way(5, 6, 1.0)];
    let ring = [(1, 2), (3, 4), (2, 7), (7, 3)].map(|(from, to)| Road::two_way(from, to, 10.0));
    let (db, _folder) = build(network(ring.into_iter().chain(yard).chain([short_cut]), &[]), &[]).unwrap();
    assert_eq!(route(&db, Location::Vertex(1), 4), Some((40.0, vec![1, 2, 7, 3, 4])));
    assert_eq!(route(&db, Location::Vertex(1), 3), Some((11.0, vec![1, 2, 3])));
    assert_eq!(route(&db, Location::Vertex(2), 4), Some((11.0, vec![2, 3, 4])));
    assert_eq!(route(&db, Location::Vertex(3), 6), Some((12.0, vec![3, 4, 5, 6])));
    assert_eq!(route(&db, Location::Vertex(6), 3), Some((12.0, vec![6, 5, 4, 3])));
}

#[test]
fn a_turn_that_no_roads_make_is_refused_by_name() {
    let refusal = |turn: ForbiddenTurn| {
        let mut network = crossroads(&[]);
        network.forbid_turn(turn).and_then(|()| build(network, &[]).map(drop)).unwrap_err().to_string()
    };
    assert!(refusal(ForbiddenTurn::new([1, 0])).contains("three or more"));
    assert!(refusal(ForbiddenTurn::new([1, 2, 0])).contains("no road joins 1 and 2"));
    assert!(refusal(ForbiddenTurn::new([1, 0, 99])).contains("no road joins 0 and 99"));
    assert!(refusal(ForbiddenTurn::new([1, 0, 2]).roads([0_usize])).contains("one road for each step"));
    assert!(refusal(ForbiddenTurn::new([1, 0, 2]).roads([0_usize, 9])).contains("road 9 does not join 0 and 2"));
    assert!(refusal(ForbiddenTurn::new(vec![0; limits::TURN_VERTICES + 1])).contains("limit"));
}
