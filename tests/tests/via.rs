//! Routes through words against the enumeration of every sequence of stops.

use std::cmp::Ordering;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;
use wayside_tests::{Case, ModelPlace, for_each_case};

const EXACT: [Method; 4] = [Method::Auto, Method::Dp, Method::PerFull, Method::PerPartial];
const APPROXIMATE: [Method; 3] = [Method::Lmp1, Method::Lmp2, Method::Gmp];

/// A cost and the ids of the stops.
type Plan = (f64, Vec<String>);

fn order(a: &Plan, b: &Plan) -> Ordering {
    a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())).then(a.1.cmp(&b.1))
}

fn plans(routes: &[Itinerary]) -> Vec<Plan> {
    routes.iter().map(|route| (route.cost, route.stops.iter().map(|stop| stop.place.id.clone()).collect())).collect()
}

fn matches(place: &ModelPlace, written: &str) -> bool {
    let (word, edits) = written.split_once('~').unwrap_or((written, "0"));
    place.words.keys().any(|own| strsim::levenshtein(own, word) <= edits.parse().unwrap())
}

/// Splits the words into those that a stop serves and those that are left.
fn serve<'w>(request: &Route, place: &ModelPlace, words: &[&'w String]) -> (Vec<&'w String>, Vec<&'w String>) {
    if !request.ordered {
        return words.iter().partition(|word| matches(place, word));
    }
    let (served, left) = words.split_at(words.iter().take_while(|word| matches(place, word)).count());
    (served.to_vec(), left.to_vec())
}

/// The best k of all sequences of stops. One is dropped early only if k better ones are known.
fn enumerate(case: &Case, request: &Route) -> Vec<Plan> {
    fn visit(case: &Case, request: &Route, here: &Location, left: &[&String], plan: &Plan, best: &mut Vec<Plan>) {
        let least = plan.0 + case.oracle.lower_bound(here, &request.to);
        if least.is_infinite() || best.get(request.k - 1).is_some_and(|kth| kth.0 < least) {
            return;
        }
        if left.is_empty() {
            best.extend(case.oracle.cost(here, &request.to).map(|rest| (plan.0 + rest, plan.1.clone())));
            best.sort_by(order);
            return best.truncate(request.k);
        }
        for place in &case.world.places {
            let (served, left) = serve(request, place, left);
            if let Some(leg) = served.first().and_then(|_| case.oracle.cost(here, &place.location)) {
                let longer = (plan.0 + leg, [&plan.1[..], std::slice::from_ref(&place.id)].concat());
                visit(case, request, &place.location, &left, &longer, best);
            }
        }
    }
    let mut best = Vec::new();
    visit(case, request, &request.from, &Vec::from_iter(&request.via), &Plan::default(), &mut best);
    best
}

/// The least cost alone, by Held and Karp's table, for more words than can be enumerated.
fn least_cost(case: &Case, request: &Route) -> Option<f64> {
    let (oracle, full) = (&case.oracle, (1_usize << request.via.len()) - 1);
    let words_of = |place| (0..).zip(&request.via).map(|(at, word)| usize::from(matches(place, word)) << at).sum();
    let places: Vec<(usize, usize)> =
        case.world.places.iter().map(|own| (oracle.node(&own.location), words_of(own))).collect();
    let mut table = vec![vec![f64::INFINITY; oracle.costs.len()]; full + 1];
    table[0][oracle.node(&request.from)] = 0.0;
    let arrive = |row: &[f64], to: usize| {
        row.iter().zip(&oracle.costs).map(|(own, on)| own + on[to]).fold(f64::INFINITY, f64::min)
    };
    for served in 0..full {
        for &(node, words) in places.iter().filter(|(_, words)| words & !served != 0) {
            table[served | words][node] = arrive(&table[served], node).min(table[served | words][node]);
        }
    }
    Some(arrive(&table[full], oracle.node(&request.to))).filter(|cost| cost.is_finite())
}

fn assert_sound(case: &Case, request: &Route, route: &Itinerary) {
    let (mut here, mut left, mut cost) = (&request.from, Vec::from_iter(&request.via), 0.0);
    assert_eq!(route.legs.len(), route.stops.len() + 1);
    for (stop, &leg) in route.stops.iter().zip(&route.legs) {
        let place = case.world.place(&stop.place.id);
        let (served, rest) = serve(request, place, &left);
        assert!(!served.is_empty() && stop.serves.iter().eq(served), "{request:?}");
        assert_eq!((case.oracle.cost(here, &place.location), stop.place.cost), (Some(leg), cost + leg));
        (here, left, cost) = (&place.location, rest, cost + leg);
    }
    assert!(left.is_empty(), "{request:?}");
    assert_eq!(route.cost, cost + case.oracle.cost(here, &request.to).unwrap());
    let direct = case.oracle.cost(&request.from, &request.to);
    assert_eq!(route.detour, direct.map_or(0.0, |direct| route.cost - direct), "{request:?}");
    assert_eq!(route.geometry.is_empty(), case.world.space == Space::Abstract);
}

fn random_request(case: &Case, rng: &mut Rng, most_words: usize) -> Route {
    let mut via = case.words(rng, most_words);
    via.extend(via.first().cloned().filter(|_| rng.u8(..10) == 0));
    via.iter_mut().filter(|_| rng.u8(..8) == 0).for_each(|word| word.push_str("~1"));
    let from = case.location(rng);
    let to = if rng.u8(..4) == 0 { from.clone() } else { case.location(rng) };
    Route::new(from, to).via(via).geometry(true)
}

fn assert_unserved(case: &Case, request: &Route, unserved: &[String]) {
    let is_served = |via: &[String]| !enumerate(case, &request.clone().k(1_usize).via(via)).is_empty();
    let has_way = case.oracle.cost(&request.from, &request.to).is_some();
    let is_hopeless = |word: &&String| match has_way {
        true => !is_served(std::slice::from_ref(word)),
        false => !case.world.places.iter().any(|place| matches(place, word)),
    };
    let mut expected: Vec<_> = request.via.iter().filter(is_hopeless).collect();
    if has_way && expected.is_empty() {
        expected.extend((0..request.via.len()).find(|&at| !is_served(&request.via[..=at])).map(|at| &request.via[at]));
    }
    assert!(unserved.iter().eq(expected), "{unserved:?} {request:?}");
}

#[test]
fn exact_methods_give_the_best_k_routes_with_any_indexes() {
    let choices: [(&[Index], &[Method]); 4] = [
        (&[Index::Alt, Index::Ch, Index::Labels], &EXACT),
        (&[Index::Ch], &EXACT[..2]),
        (&[Index::Labels], &EXACT[..2]),
        (&[], &EXACT[..2]),
    ];
    for (first, (indexes, methods)) in (0..).step_by(20).zip(choices) {
        for_each_case(first..first + 20, Indexes::only(indexes.iter().copied()), |case, rng| {
            for _ in 0..10 {
                let most_words = match case.world.places.len() {
                    ..20 => 7,
                    20..100 => 3,
                    _ => 2,
                };
                let k = [1_usize, 1, 3, 20][rng.usize(..4)];
                let request = random_request(case, rng, most_words).k(k).ordered(rng.u8(..3) == 0);
                let expected = enumerate(case, &request);
                for &method in methods {
                    let answer = case.db.query(&request.clone().method(method)).unwrap().answer;
                    assert_eq!(plans(&answer.routes), expected, "{method} {request:?}");
                    assert!(answer.routes.iter().all(|route| route.exact));
                    answer.routes.iter().for_each(|route| assert_sound(case, &request, route));
                    assert_unserved(case, &request, &answer.unserved);
                }
            }
        });
    }
}

#[test]
fn dp_finds_the_least_cost_for_many_words() {
    for (seeds, indexes) in [(100..115, Indexes::default()), (120..135, Indexes::only([]))] {
        for_each_case(seeds, indexes, |case, rng| {
            for _ in 0..if case.world.places.len() < 100 { 5 } else { 0 } {
                let request = random_request(case, rng, 16).k(rng.usize(1..3));
                let routes = case.db.query(&request).unwrap().answer.routes;
                assert_eq!(routes.first().map(|route| route.cost), least_cost(case, &request), "{request:?}");
                routes.iter().for_each(|route| assert_sound(case, &request, route));
            }
        });
    }
}

#[test]
fn approximate_methods_give_sound_routes_and_gmp_keeps_its_bound() {
    for_each_case(200..236, Indexes::only([Index::Makr]), |case, rng| {
        let is_two_way = case.world.roads.iter().all(|road| road.reverse_cost == Some(road.cost));
        let is_undirected = is_two_way && !case.world.has_rules();
        for _ in 0..6 {
            let most_words = if case.world.places.len() < 100 { 5 } else { 2 };
            let request = random_request(case, rng, most_words).k([1_usize, 4][rng.usize(..2)]);
            let least = least_cost(case, &request);
            for method in APPROXIMATE {
                let routes = case.db.query(&request.clone().method(method)).unwrap().answer.routes;
                assert_eq!(routes.is_empty(), least.is_none(), "{method} {request:?}");
                assert!(routes.len() <= request.k && plans(&routes).is_sorted_by(|a, b| order(a, b).is_lt()));
                assert!(routes.iter().all(|route| !route.exact));
                routes.iter().for_each(|route| assert_sound(case, &request, route));
                if request.via.len() == 1 {
                    assert_eq!(plans(&routes), enumerate(case, &request), "{method} {request:?}");
                }
                if let (Method::Gmp, true, Some(least)) = (method, is_undirected, least) {
                    assert!(routes[0].cost <= request.via.len() as f64 * least, "{request:?}");
                }
            }
        }
    });
}

/// Each place is a vertex and its keywords.
fn database_of(roads: Vec<Road>, places: &[(i64, String)], indexes: Indexes) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    roads.into_iter().for_each(|road| network.add_road(road).unwrap());
    let mut builder = Builder::new(network, BuildOptions::new().indexes(indexes)).unwrap();
    for (number, (vertex, words)) in places.iter().enumerate() {
        builder
            .add_place(&Place::new(format!("p{number}"), Location::Vertex(*vertex)).keywords(words.split(' ')))
            .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    builder.write(folder.path().join("roads.wayside")).unwrap();
    (Database::open(folder.path().join("roads.wayside")).unwrap(), folder)
}

fn two_way(from: i64, to: i64, cost: f64) -> Road {
    let mut road = Road::one_way(from, to, cost);
    road.reverse_cost = Some(cost);
    road
}

fn trip(from: i64, to: i64, via: impl IntoIterator<Item = impl Into<String>>) -> Route {
    Route::new(Location::Vertex(from), Location::Vertex(to)).via(via)
}

#[test]
fn each_approximate_method_makes_the_choices_that_the_paper_describes() {
    // The paper's Figure 6, where each word has a spoke of its own and one longer spoke has them all, and a shop for b
    // just past a's.
    let roads =
        vec![two_way(0, 1, 10.0), two_way(0, 2, 9.0), two_way(0, 3, 10.0), two_way(0, 4, 11.0), two_way(1, 5, 2.0)];
    let places =
        [(1, "a"), (2, "b"), (3, "c"), (4, "a b c"), (5, "b")].map(|(vertex, words)| (vertex, words.to_owned()));
    let (db, _folder) = database_of(roads, &places, Indexes::only([Index::Makr]));
    let cost = |method| db.query(&trip(0, 0, ["a", "b", "c"]).method(method)).unwrap().answer.routes[0].cost;
    assert_eq!([Method::Dp, Method::Lmp1, Method::Lmp2, Method::Gmp].map(cost), [22.0, 58.0, 44.0, 58.0]);
}

#[test]
fn a_word_that_one_way_roads_put_out_of_reach_of_the_others_is_named() {
    let roads = [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(from, to)| Road::one_way(from, to, 1.0));
    let places = [(1, "a"), (2, "b"), (3, "c")].map(|(vertex, words)| (vertex, words.to_owned()));
    let (db, _folder) = database_of(roads.into(), &places, Indexes::only([Index::Makr]));
    for method in EXACT.into_iter().chain(APPROXIMATE) {
        let answer = db.query(&trip(0, 3, ["a", "b", "c"]).method(method)).unwrap().answer;
        assert_eq!((answer.routes, answer.unserved), (Vec::new(), vec!["b".to_owned()]));
    }
}

#[test]
fn a_route_may_cost_more_than_any_one_leg_can() {
    let roads = (1..=6).map(|spoke| two_way(0, spoke, 3e8)).collect();
    let places: Vec<_> = (1..=6).map(|spoke| (spoke, format!("w{spoke}"))).collect();
    let (db, _folder) = database_of(roads, &places, Indexes::default());
    let request = trip(0, 0, places.iter().chain(&places).map(|(_, word)| word));
    assert_eq!(db.query(&request.clone().ordered(true)).unwrap().answer.routes[0].cost, 7.2e9);
    assert_eq!(db.query(&request).unwrap().answer.routes[0].cost, 3.6e9);
}

#[test]
fn past_its_limits_auto_is_approximate_and_an_exact_method_refuses() {
    // Every order of stops ties, so nothing can be pruned.
    let places: Vec<_> = (0..1800).map(|number| (1, format!("w{}", number % 30))).collect();
    let (db, _folder) = database_of(vec![two_way(0, 1, 1.0)], &places, Indexes::only([Index::Ch]));
    let request = |count: usize| trip(0, 1, (0..count).map(|word| format!("w{}", word % 30)));
    for (count, why) in [(16, "limit of work"), (17, "too many via words"), (64, "too many via words")] {
        let response = db.query(&request(count).explain(true)).unwrap();
        let route = &response.answer.routes[0];
        assert!(!route.exact && response.explain.unwrap().why.contains(why), "{count}");
        assert_eq!(route.stops.iter().map(|stop| stop.serves.len()).sum::<usize>(), count);
    }
    assert!(db.query(&request(64).ordered(true).method(Method::Dp)).unwrap().answer.routes[0].exact);
    let kind = |request: Route| db.query(&request).unwrap_err().kind();
    assert_eq!(kind(request(16).method(Method::Dp)), "limit");
    assert_eq!(kind(request(17).method(Method::Dp)), "limit");
    assert_eq!(kind(request(65)), "limit");
    assert_eq!(kind(request(2).k(1001_usize)), "limit");
    assert_eq!(kind(request(2).method(Method::Gmp)), "missing_index");
    assert_eq!(kind(request(2).method(Method::PerFull)), "missing_index");
    assert_eq!(kind(request(2).method(Method::Gmp).ordered(true)), "invalid_request");
}
