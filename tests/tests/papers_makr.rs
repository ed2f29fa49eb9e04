//! The examples and equations of "Multi-Approximate-Keyword Routing in GIS Data" (Yao, Tang and Li).
//!
//! The networks have what the paper's text states of its figures. Their other costs are made up.

use std::sync::Arc;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;
use wayside_index::{FileState, Position};
use wayside_storage::{FileDevice, Interrupt, Store};

const EXACT: [Method; 3] = [Method::Dp, Method::PerFull, Method::PerPartial];
const GREEDY: [Method; 3] = [Method::Lmp1, Method::Lmp2, Method::Gmp];

struct Built {
    db: Database,
    state: FileState,
    _folder: TempDir,
}

/// Roads are (from, to, cost), and places (id, vertex, word).
fn build(roads: &[(i64, i64, u32)], places: &[(impl AsRef<str>, i64, &str)]) -> Built {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    for &(from, to, cost) in roads {
        network.add_road(Road::two_way(from, to, cost.into())).unwrap();
    }
    let mut builder = Builder::new(network, BuildOptions::new().indexes(Indexes::only([Index::Makr]))).unwrap();
    for (id, vertex, word) in places {
        builder.add_place(&Place::new(id.as_ref(), Location::Vertex(*vertex)).keywords([*word])).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.wayside");
    builder.write(&path).unwrap();
    let device = Arc::new(FileDevice(std::fs::File::open(&path).unwrap()));
    let state = FileState::open(Store::open(device, |_, _| 64).unwrap()).unwrap();
    Built { db: Database::open(path).unwrap(), state, _folder: folder }
}

fn street(last_vertex: i64) -> Vec<(i64, i64, u32)> {
    (0..last_vertex).map(|vertex| (vertex, vertex + 1, 10)).collect()
}

fn trip(from: i64, to: i64, words: &[&str]) -> Route {
    Route::new(Location::Vertex(from), Location::Vertex(to)).via(words.to_vec()).explain(true)
}

/// Each route as its stops and its cost, such as "p1 p2: 30".
fn routes(db: &Database, request: &Route, method: Method) -> Vec<String> {
    let describe = |route: &Itinerary| {
        let ids = Vec::from_iter(route.stops.iter().map(|stop| &*stop.place.id));
        format!("{}: {}", ids.join(" "), route.cost)
    };
    db.query(&request.clone().method(method)).unwrap().answer.routes.iter().map(describe).collect()
}

fn counter(db: &Database, request: &Route, method: Method, name: &str) -> u64 {
    db.query(&request.clone().method(method)).unwrap().explain.unwrap().counters[name]
}

#[test]
fn figure_1_matches_misspelt_words_and_prefers_c2_to_c1() {
    let roads = [(0, 7, 4), (7, 10, 5), (10, 99, 4), (0, 6, 3), (6, 9, 4), (9, 99, 3), (0, 3, 20)];
    let places = [
        ("p3", 3, "theate"),
        ("p6", 6, "theater"),
        ("p7", 7, "theatre"),
        ("p9", 9, "Spielburg"),
        ("p10", 10, "Spielberg"),
    ];
    let Built { db, .. } = &build(&roads, &places);
    for method in EXACT {
        let request = trip(0, 99, &["theater~2", "Spielberg~1"]).k(2_usize);
        assert_eq!(routes(db, &request, method), ["p6 p9: 10", "p7 p10: 13"]);
        assert_eq!(routes(db, &trip(0, 99, &["theatre", "Spielberg"]), method), ["p7 p10: 13"]);
    }
}

#[test]
fn each_level_of_the_filter_tree_spares_a_word_from_verification() {
    let words = [
        "theater",
        "theate",  // the matches
        "thexxxe", // shares the 4 grams that the count filter asks for, but is 3 edits away
        "atrethe", // shares 6 grams, 5 of them at the wrong positions
        "library", // shares no gram
        "theatregoer",
        "ab",
        "cd", // of the wrong length
    ];
    let Built { state, .. } = &build(&street(1), &words.map(|word| (word, 0, word)));
    let view = state.view(Interrupt::default());
    let similar = |word, edits| {
        let (found, verified) = state.indexes.filter_tree.similar(&view, word, edits).unwrap();
        (Vec::from_iter(found.iter().map(|word| format!("{}~{}", word.text, word.edits))).join(" "), verified)
    };
    assert_eq!(similar("theatre", 2), ("theate~1 theater~2".to_owned(), 3));
    // Here the count filter's bound is below 1, and a match shares no gram.
    assert_eq!(similar("ab", 2), ("ab~0 cd~2".to_owned(), 2));
}

#[test]
fn landmarks_bound_legs_and_parts_and_far_parts_stay_shut() {
    let places = Vec::from_iter((0..=200).map(|vertex| (format!("p{vertex}"), vertex, "gym")));
    let Built { db, state, .. } = &build(&street(200), &places);
    let view = state.view(Interrupt::default());
    let landmarks = state.indexes.landmarks.as_ref().unwrap();
    let costs_at = |position: Position| landmarks.of(&view, &position).unwrap();
    let costs_of = |id| costs_at(Position::vertex(view.find_vertex(id).unwrap().unwrap()));
    // A landmark at the end of a street makes |d(p, l) - d(q, l)| exact.
    assert_eq!(view.summary().real(landmarks.lower_bounds.bound(&costs_of(30), &costs_of(75))), 450.0);

    // So a part's bound is the cost of its nearest place, which is 0 from inside.
    let parts = state.indexes.makr_parts.as_ref().unwrap();
    let ranges = parts.ranges(&view).unwrap();
    assert_eq!(ranges.len(), 10);
    let origin = costs_of(0);
    for (part, [low, high]) in ranges.iter().enumerate() {
        let id_of = |place| view.vertex_id(view.place(place).unwrap().position.anchor()).unwrap();
        let nearest = parts.matching(&view, part, "gym", 0).unwrap().iter().map(id_of).min().unwrap();
        let bound = landmarks.lower_bounds.bound_between([&origin, &origin], [low, high]);
        assert_eq!(view.summary().real(bound), 10.0 * nearest as f64);
    }
    for method in GREEDY {
        assert_eq!(counter(db, &trip(0, 0, &["gym"]), method, "parts_opened"), 1);
    }
}

#[test]
fn figure_4_takes_p1_p2_and_p3_first_and_p4_after_p1() {
    let roads = [(0, 1, 2), (1, 2, 2), (2, 3, 2), (3, 9, 2), (0, 4, 5), (4, 2, 5), (0, 5, 4), (5, 9, 3)];
    let places = [("p1", 1, "ab"), ("p2", 2, "cd"), ("p3", 3, "ef"), ("p4", 4, "ax"), ("p5", 5, "yz")];
    let Built { db, .. } = &build(&roads, &places);
    for method in EXACT {
        assert_eq!(routes(db, &trip(0, 9, &["ab~1"]).k(3_usize), method), ["p1: 8", "p4: 14"]);
        assert_eq!(routes(db, &trip(0, 9, &["ab~1", "cd~1", "ef~1"]), method), ["p1 p2 p3: 8"]);
    }
}

#[test]
fn figure_6_makes_the_bound_of_gmp_tight() {
    // κ = 3, β = 100 and ε = 1.
    let roads = [(0, 1, 100), (0, 2, 100), (0, 3, 100), (0, 4, 101)];
    let places = [("p1", 1, "a"), ("p2", 2, "b"), ("p3", 3, "c"), ("q1", 4, "a"), ("q2", 4, "b"), ("q3", 4, "c")];
    let Built { db, .. } = &build(&roads, &places);
    assert_eq!(routes(db, &trip(0, 0, &["a", "b", "c"]), Method::Gmp), ["p1 p2 p3: 600"]);
    assert_eq!(routes(db, &trip(0, 0, &["a", "b", "c"]), Method::PerFull), ["q1 q2 q3: 202"]);
}

const SIDE: i64 = 12;
const WORDS: [&str; 4] = ["atm", "bar", "gym", "inn"];

/// A grid of streets with random costs, and five places for each word. Ids ascend.
fn town(rng: &mut Rng) -> (Built, Vec<(String, i64, &'static str)>) {
    let mut roads = Vec::new();
    for vertex in 0..SIDE * SIDE {
        if vertex % SIDE + 1 < SIDE {
            roads.push((vertex, vertex + 1, rng.u32(10..1000)));
        }
        if vertex + SIDE < SIDE * SIDE {
            roads.push((vertex, vertex + SIDE, rng.u32(10..1000)));
        }
    }
    let places = Vec::from_iter((0..20).map(|at| (format!("p{at:02}"), rng.i64(0..SIDE * SIDE), WORDS[at % 4])));
    (build(&roads, &places), places)
}

/// Section 5 by brute force: the indexes of the places that `method` stops at. Ties go to the lower id.
fn greedy_stops(
    method: Method,
    ends: [i64; 2],
    places: &[(String, i64, &str)],
    d: impl Fn(i64, i64) -> i64,
) -> Vec<usize> {
    let mut stops: Vec<usize> = Vec::new();
    let added = |stops: &[usize], leg: usize, place: usize| {
        let from = if leg == 0 { ends[0] } else { places[stops[leg - 1]].1 };
        let to = stops.get(leg).map_or(ends[1], |&stop| places[stop].1);
        d(from, places[place].1) + d(places[place].1, to) - d(from, to)
    };
    let with_word = |word| (0..places.len()).filter(move |&place| places[place].2 == word);
    match method {
        // Equation 3, for the legs round robin.
        Method::Lmp1 => {
            let mut leg = 0;
            for _ in WORDS {
                let is_missing = |&place: &usize| stops.iter().all(|&stop| places[stop].2 != places[place].2);
                let best = (0..places.len()).filter(is_missing).min_by_key(|&place| added(&stops, leg, place));
                stops.insert(leg, best.unwrap());
                leg = (leg + 2) % (stops.len() + 1);
            }
        }
        // Equation 4, less the cost of the leg that is replaced.
        Method::Lmp2 => {
            for word in WORDS {
                let choices = with_word(word).flat_map(|place| (0..=stops.len()).map(move |leg| (place, leg)));
                let (place, leg) = choices.min_by_key(|&(place, leg)| added(&stops, leg, place)).unwrap();
                stops.insert(leg, place);
            }
        }
        // Equation 5, and then always the nearest.
        _ => {
            let best_for = |word| with_word(word).min_by_key(|&place| added(&[], 0, place)).unwrap();
            let mut unvisited = Vec::from(WORDS.map(best_for));
            let mut here = ends[0];
            while let Some(&next) = unvisited.iter().min_by_key(|&&place| (d(here, places[place].1), place)) {
                unvisited.retain(|&place| place != next);
                stops.push(next);
                here = places[next].1;
            }
        }
    }
    stops
}

#[test]
fn lmp1_lmp2_and_gmp_each_take_the_route_of_their_equation() {
    let rng = &mut Rng::with_seed(1);
    let (Built { db, .. }, places) = &town(rng);
    let vertices = Vec::from_iter((0..SIDE * SIDE).map(Location::Vertex));
    let costs = db.query(&Matrix::new(vertices.clone(), vertices).method(Method::Dijkstra)).unwrap().answer.costs;
    let d = |from: i64, to: i64| costs[from as usize][to as usize].unwrap() as i64;
    let mut told_apart = 0;
    for _ in 0..40 {
        let ends = [(); 2].map(|()| rng.i64(0..SIDE * SIDE));
        let [lmp1, lmp2, gmp] = GREEDY.map(|method| {
            let route = db.query(&trip(ends[0], ends[1], &WORDS).method(method)).unwrap().answer.routes.remove(0);
            let found = Vec::from_iter(route.stops.into_iter().map(|stop| stop.place.id));
            let expected = greedy_stops(method, ends, places, d).into_iter().map(|stop| places[stop].0.clone());
            assert_eq!(found, Vec::from_iter(expected), "{method} between {ends:?}");
            found
        });
        told_apart += usize::from(lmp1 != lmp2 && lmp2 != gmp && gmp != lmp1);
    }
    assert!(told_apart >= 5, "only {told_apart} trips have three different routes");
}

#[test]
fn per_full_refines_a_path_at_once_and_per_partial_a_leg_at_each_pop() {
    let Built { db, .. } = &build(&street(300), &[("p1", 2, "a"), ("p2", 4, "b"), ("p3", 6, "c")]);
    let request = trip(0, 8, &["a", "b", "c"]).ordered(true);
    // Two partial paths are popped, and then the complete one: once, or once for each of its four legs.
    assert_eq!(counter(db, &request, Method::PerFull, "paths_popped"), 2 + 1);
    assert_eq!(counter(db, &request, Method::PerPartial, "paths_popped"), 2 + 4);
}

#[test]
fn per_partial_costs_fewer_legs_for_the_same_routes() {
    let rng = &mut Rng::with_seed(2);
    let (Built { db, .. }, _) = &town(rng);
    let requests = [(); 40].map(|()| trip(rng.i64(0..SIDE * SIDE), rng.i64(0..SIDE * SIDE), &WORDS));
    for request in &requests {
        assert_eq!(routes(db, request, Method::PerPartial), routes(db, request, Method::PerFull));
    }
    let legs = |method| requests.iter().map(|request| counter(db, request, method, "legs_refined")).sum::<u64>();
    let [partial, full] = [Method::PerPartial, Method::PerFull].map(legs);
    assert!(partial < full, "{partial} legs against {full}");
}
