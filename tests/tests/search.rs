//! Every method of `distance`, `matrix`, `route`, `nearest`, `within` and `ranked` against brute force.

use wayside::*;
use wayside_tests::{Case, ModelPlace, Oracle, World, assert_close, for_each_case};

fn methods(request: &Request) -> Vec<Method> {
    [&[Method::Auto], request.methods()].concat()
}

fn ids_and_costs(results: &[Found]) -> Vec<(&str, f64)> {
    results.iter().map(|found| (found.id.as_str(), found.cost)).collect()
}

fn expected<'a>(by_cost: &[(f64, &'a ModelPlace)], k: usize, radius: f64) -> Vec<(&'a str, f64)> {
    by_cost.iter().filter(|(cost, _)| *cost <= radius).take(k).map(|(cost, place)| (place.id.as_str(), *cost)).collect()
}

#[test]
fn distances_and_matrices_equal_brute_force() {
    for_each_case(0..40, Indexes::all(), |case, rng| {
        let from: Vec<_> = (0..rng.usize(1..9)).map(|_| case.location(rng)).collect();
        let to: Vec<_> = (0..rng.usize(1..9)).map(|_| case.location(rng)).collect();
        let costs: Vec<Vec<_>> = from.iter().map(|a| to.iter().map(|b| case.oracle.cost(a, b)).collect()).collect();
        let matrix = Matrix::new(from.clone(), to.clone());
        for method in methods(&matrix.clone().into()) {
            assert_eq!(
                case.db.query(&matrix.clone().method(method)).unwrap().answer.costs,
                costs,
                "{method} {matrix:?}"
            );
            for (a, b) in from.iter().flat_map(|a| to.iter().map(move |b| (a, b))) {
                let found = case.db.query(&Distance::new(a.clone(), b.clone()).method(method)).unwrap();
                assert_eq!(found.answer.cost, case.oracle.cost(a, b), "{method} from {a} to {b}");
            }
        }
    });
}

#[test]
fn a_route_follows_real_arcs_that_add_up_to_the_least_cost() {
    for_each_case(40..80, Indexes::all(), |case, rng| {
        let arc = |from: i64, to: i64| {
            let costs = case.world.roads.iter().flat_map(|road| {
                [
                    ((road.from, road.to) == (from, to)).then_some(road.cost),
                    road.reverse_cost.filter(|_| (road.to, road.from) == (from, to)),
                ]
            });
            costs.flatten().fold(f64::INFINITY, f64::min)
        };
        for _ in 0..20 {
            let (from, to) = (case.location(rng), case.location(rng));
            let request = Route::new(from.clone(), to.clone()).geometry(true);
            for method in methods(&request.clone().into()) {
                let routes = case.db.query(&request.clone().method(method)).unwrap().answer.routes;
                assert_eq!(
                    routes.first().map(|route| route.cost),
                    case.oracle.cost(&from, &to),
                    "{method} {request:?}"
                );
                let Some(route) = routes.first() else { continue };
                assert_eq!((route.legs.as_slice(), route.exact), (&[route.cost][..], true));
                assert_eq!(route.geometry.is_empty(), case.world.space == Space::Abstract);
                // With turn rules a route's parts need not be shortest, so `turns.rs` follows those routes.
                let vertices = if case.world.has_rules() { &[][..] } else { &route.vertices };
                if let (Some(&first), Some(&last)) = (vertices.first(), vertices.last()) {
                    let ends = [
                        case.oracle.cost(&from, &Location::Vertex(first)),
                        case.oracle.cost(&Location::Vertex(last), &to),
                    ];
                    let middle: f64 = route.vertices.windows(2).map(|pair| arc(pair[0], pair[1])).sum();
                    assert_eq!(ends[0].unwrap() + middle + ends[1].unwrap(), route.cost, "{method} {request:?}");
                }
                for (end, vertex) in [(&from, route.vertices.first()), (&to, route.vertices.last())] {
                    assert!(
                        !matches!(end, Location::Vertex(id) if Some(id) != vertex),
                        "{method} {request:?} {route:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn nearest_and_within_equal_brute_force() {
    for_each_case(80..160, Indexes::all(), |case, rng| {
        for _ in 0..12 {
            let (from, matching) = (case.location(rng), if rng.bool() { Match::All } else { Match::Any });
            let words = if rng.u8(..6) == 0 { Vec::new() } else { case.words(rng, 3) };
            let by_cost = case.by_cost(&from, |place| match matching {
                Match::Any if !words.is_empty() => words.iter().any(|word| place.has(word)),
                _ => words.iter().all(|word| place.has(word)),
            });
            let (k, radius) = ([0, 1, 2, 5, 1000][rng.usize(..5)], f64::from(rng.u8(..40)) / 2.0);
            let nearest = Nearest::new(from.clone()).words(&words).matching(matching).k(k);
            let within = Within::new(from, radius).words(&words).matching(matching);
            let requests: [(Request, _); 3] = [
                (nearest.clone().into(), expected(&by_cost, k, f64::INFINITY)),
                (nearest.clone().radius(radius).into(), expected(&by_cost, k, radius)),
                (within.into(), expected(&by_cost, usize::MAX, radius)),
            ];
            for (request, expected) in requests {
                for method in methods(&request) {
                    let response = case.db.query(&request.clone().method(method)).unwrap();
                    let Answer::Places(places) = &response.answer else { panic!("not places") };
                    assert_eq!(ids_and_costs(&places.results), expected, "{method} {request:?}");
                    assert!(method == Method::Auto || response.method == method);
                }
            }
            let snapshot = case.db.snapshot();
            for method in methods(&nearest.clone().into()) {
                let all: Vec<Found> =
                    snapshot.nearest_iter(&nearest.clone().method(method)).unwrap().map(Result::unwrap).collect();
                assert_eq!(ids_and_costs(&all), expected(&by_cost, usize::MAX, f64::INFINITY), "{method} {nearest:?}");
            }
        }
    });
}

/// A long spur makes the rest of a world count as near, so that `ks-ch` keeps to its bounded searches.
#[test]
fn bounded_searches_of_the_hierarchy_equal_brute_force() {
    for seed in 300..360 {
        let (mut world, folder) = (World::random(seed), tempfile::tempdir().unwrap());
        let (foot, point) = world.vertices[world.vertices.len() / 2];
        world.vertices.push((9999, point));
        world.roads.push(Road::two_way(foot, 9999, [60.0, 240.0, 960.0][seed as usize / 3 % 3]));
        let (oracle, path) = (Oracle::new(&world), folder.path().join("db"));
        world.builder(BuildOptions::new()).unwrap().write(&path).unwrap();
        let db = Database::open(&path).unwrap();
        for from in &world.probes {
            let mut costs: Vec<f64> = world.places.iter().filter_map(|to| oracle.cost(from, &to.location)).collect();
            costs.sort_by(f64::total_cmp);
            let found = db.query(&Nearest::new(from.clone()).k(1000).method(Method::KsCh)).unwrap().answer.results;
            assert_eq!(found.iter().map(|found| found.cost).collect::<Vec<_>>(), costs, "seed {seed} from {from}");
        }
    }
}

#[test]
fn near_places_need_only_the_near_part_of_the_hierarchy() {
    let (side, mut network) = (60, Network::new(Unit::Metres, Space::Abstract));
    for id in 0..side * side {
        for other in [(id % side > 0).then(|| id - 1), (id >= side).then(|| id - side)].into_iter().flatten() {
            network.add_road(Road::two_way(id, other, (100 + id * other % 17) as f64)).unwrap();
        }
    }
    let (mut builder, folder) = (Builder::new(network, BuildOptions::new()).unwrap(), tempfile::tempdir().unwrap());
    let (from, to) = (Location::Vertex(8 * side + 8), Location::Vertex(8 * side + 10));
    builder.add_place(&Place::new("p", to.clone())).unwrap();
    builder.write(folder.path().join("db")).unwrap();
    let db = Database::open(folder.path().join("db")).unwrap();
    let near = db.query(&Nearest::new(from.clone()).method(Method::KsCh).explain(true)).unwrap();
    let whole = db.query(&Matrix::new([from], [to]).method(Method::Ch).explain(true)).unwrap();
    assert_eq!(Some(near.answer.results[0].cost), whole.answer.costs[0][0]);
    let [near, whole] = [near.explain, whole.explain].map(|explain| explain.unwrap().counters["vertices_settled"]);
    assert!(near * 4 < whole, "{near} of {whole}");
}

/// With no hierarchy in the build, the Voronoi diagrams come from searching the roads.
#[test]
fn kspin_over_the_gtree_alone_equals_brute_force() {
    for_each_case(360..390, Indexes::only([Index::Kspin, Index::Gtree]), |case, rng| {
        for _ in 0..12 {
            let (from, words, k) = (case.location(rng), case.words(rng, 1), rng.usize(1..8));
            let by_cost = case.by_cost(&from, |place| place.has(&words[0]));
            let request = Nearest::new(from).words(&words).k(k).method(Method::KsGtree);
            let results = case.db.query(&request).unwrap().answer.results;
            assert_eq!(ids_and_costs(&results), expected(&by_cost, k, f64::INFINITY), "{request:?}");
        }
    });
}

#[test]
fn filters_and_given_sets_equal_brute_force() {
    type Rule = fn(bool, bool, bool) -> bool;
    let rules: [(&str, Rule); 5] = [
        ("A and (B or C)", |a, b, c| a && (b || c)),
        ("A or B AND C", |a, b, c| a || b && c),
        ("not A and B", |a, b, _| !a && b),
        ("not (A or \"B\")", |a, b, _| !(a || b)),
        ("A and not not B or not C", |a, b, c| a && b || !c),
    ];
    for_each_case(160..200, Indexes::all(), |case, rng| {
        for (template, rule) in rules {
            let [a, b, c] = [(); 3].map(|()| case.words(rng, 1).remove(0));
            let filter =
                template.replace("AND", "and").replace('A', &a).replace('B', &b).replace('C', &c).replace("and", "AND");
            let among: Vec<&str> =
                case.world.places.iter().filter(|_| rng.bool()).map(|place| place.id.as_str()).collect();
            let (from, k) = (case.location(rng), rng.usize(1..8));
            let meets = |place: &ModelPlace| rule(place.has(&a), place.has(&b), place.has(&c));
            let is_among = |place: &ModelPlace| among.contains(&place.id.as_str());
            let plain = Nearest::new(from.clone()).k(k);
            for (request, by_cost) in [
                (plain.clone().filter(&filter), case.by_cost(&from, meets)),
                (plain.clone().among(among.clone()), case.by_cost(&from, is_among)),
                (
                    plain.filter(&filter).among(among.clone()),
                    case.by_cost(&from, |place| meets(place) && is_among(place)),
                ),
            ] {
                for method in methods(&request.clone().into()) {
                    let results = case.db.query(&request.clone().method(method)).unwrap().answer.results;
                    assert_eq!(ids_and_costs(&results), expected(&by_cost, k, f64::INFINITY), "{method} {request:?}");
                }
            }
        }
    });
}

/// A place's score by the documented formulas, or `None` if it does not compete.
fn score(case: &Case, request: &Ranked, scale: f64, cost: f64, place: &ModelPlace) -> Option<f64> {
    let places = &case.world.places;
    let count = |place: &ModelPlace, word: &str| f64::from(place.words.get(word).copied().unwrap_or(0));
    let terms: Vec<(&str, f64)> = (request.words.iter())
        .map(|word| {
            (
                word.as_str(),
                (1.0 + places.len() as f64 / places.iter().filter(|place| place.has(word)).count() as f64).ln(),
            )
        })
        .filter(|(_, idf)| idf.is_finite())
        .collect();
    if request.score == Score::Blend {
        let own: f64 = terms.iter().map(|(word, idf)| count(place, word) * idf).sum();
        let most: f64 = terms
            .iter()
            .map(|(word, idf)| places.iter().map(|place| count(place, word)).fold(0.0, f64::max) * idf)
            .sum();
        return Some(
            request.alpha * (1.0 - cost / scale) + (1.0 - request.alpha) * if most > 0.0 { own / most } else { 0.0 },
        );
    }
    let length = |parts: Vec<f64>| parts.iter().map(|part| part * part).sum::<f64>().sqrt();
    let dot: f64 =
        terms.iter().filter(|(word, _)| place.has(word)).map(|(word, idf)| idf * (1.0 + count(place, word).ln())).sum();
    let lengths = length(terms.iter().map(|term| term.1).collect())
        * length(place.words.keys().map(|word| 1.0 + count(place, word).ln()).collect());
    (dot > 0.0).then(|| cost * lengths / dot)
}

#[test]
fn ranked_equals_brute_force_and_all_methods_agree() {
    for_each_case(200..260, Indexes::all(), |case, rng| {
        for _ in 0..12 {
            let (from, scale) = (case.location(rng), f64::from(rng.u8(1..60)));
            let request = Ranked::new(from.clone())
                .words(case.words(rng, 4))
                .k([0, 1, 3, 8, 1000][rng.usize(..5)])
                .score(if rng.bool() { Score::Ratio } else { Score::Blend })
                .alpha([0.0, 0.1, 0.5, 0.9, 1.0][rng.usize(..5)])
                .scale(scale);
            let by_cost = case.by_cost(&from, |_| true);
            let mut scores: Vec<f64> =
                by_cost.iter().filter_map(|&(cost, place)| score(case, &request, scale, cost, place)).collect();
            scores.sort_by(|a, b| if request.score == Score::Ratio { a.total_cmp(b) } else { b.total_cmp(a) });
            let first = case.db.query(&request.clone().method(Method::Ine)).unwrap().answer.results;
            assert_eq!(first.len(), scores.len().min(request.k), "{request:?}");
            for (found, &right) in first.iter().zip(&scores) {
                let place = case.world.place(&found.id);
                assert_eq!(Some(found.cost), case.oracle.cost(&from, &place.location));
                assert_close(found.score.unwrap(), right);
                assert_close(score(case, &request, scale, found.cost, place).unwrap(), right);
            }
            assert!(first.windows(2).all(|pair| pair[0].score != pair[1].score || pair[0].id < pair[1].id));
            for method in methods(&request.clone().into()) {
                assert_eq!(
                    case.db.query(&request.clone().method(method)).unwrap().answer.results,
                    first,
                    "{method} {request:?}"
                );
            }
        }
    });
}
