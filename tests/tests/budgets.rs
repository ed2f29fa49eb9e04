//! Labels, hubs' lists and strands under every kind of budget, on towns large enough to have many districts, long lists
//! and long paths. A file with no index gives the right answers, by Dijkstra's search, which `search.rs` and `via.rs` hold
//! against brute force.

use std::collections::BTreeMap;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;

const SIDE: i64 = 36;
/// From records that must climb and lists that are cut, to whole ones.
const BUDGETS: [usize; 4] = [0, 60, 150, 100_000];
/// Each word, and one place in how many has it.
const WORDS: [(&str, u32); 4] = [("common", 2), ("usual", 6), ("scarce", 30), ("rare", 150)];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    TwoWay,
    OneWay,
    TurnRules,
}

const KINDS: [Kind; 3] = [Kind::TwoWay, Kind::OneWay, Kind::TurnRules];

struct Town {
    db: Database,
    /// The cost of each arc.
    arcs: BTreeMap<(i64, i64), f64>,
    _folder: TempDir,
}

fn anywhere(rng: &mut Rng) -> Location {
    match rng.bool() {
        true => Location::Vertex(rng.i64(0..SIDE * SIDE)),
        false => Location::at(rng.f64() * (SIDE - 1) as f64 / 1000.0, rng.f64() * (SIDE - 1) as f64 / 1000.0),
    }
}

fn place(number: usize, rng: &mut Rng) -> Place {
    let place = Place::new(format!("p{number}"), anywhere(rng));
    place.keywords(WORDS.iter().filter(|&&(_, one_in)| rng.u32(..one_in) == 0).map(|&(word, _)| word))
}

/// A grid with gaps, ties and free roads. It is the same for any options.
fn town(kind: Kind, options: BuildOptions) -> Town {
    let rng = &mut Rng::with_seed(kind as u64);
    let mut network = Network::new(Unit::Weight, Space::Degrees);
    let mut arcs = BTreeMap::new();
    for id in 0..SIDE * SIDE {
        network.add_vertex(id, Coordinate::new((id / SIDE) as f64 / 1000.0, (id % SIDE) as f64 / 1000.0)).unwrap();
        for other in [(id % SIDE > 0).then(|| id - 1), (id >= SIDE).then(|| id - SIDE)].into_iter().flatten() {
            let cost = f64::from(rng.u8(..12));
            let (from, to) = if rng.bool() { (id, other) } else { (other, id) };
            match rng.u8(..8) {
                0 => continue,
                1 if kind != Kind::TwoWay => network.add_road(Road::one_way(from, to, cost)).unwrap(),
                _ => {
                    network.add_road(Road::two_way(from, to, cost)).unwrap();
                    arcs.insert((to, from), cost);
                }
            }
            arcs.insert((from, to), cost);
        }
        let turn = [id - 1, id, id - SIDE];
        let is_turn = turn.windows(2).all(|pair| arcs.contains_key(&(pair[0], pair[1])));
        if kind == Kind::TurnRules && is_turn && rng.u8(..5) == 0 {
            network.forbid_turn(ForbiddenTurn::new(turn)).unwrap();
        }
    }
    let mut builder = Builder::new(network, options.page_size(1024)).unwrap();
    for number in 0..900 {
        builder.add_place(&place(number, rng)).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town");
    builder.write(&path).unwrap();
    let db = Database::open_with(path, &OpenOptions::new().write(true).pool(PoolSize::Pages(24))).unwrap();
    Town { db, arcs, _folder: folder }
}

fn change(town: &Town) {
    let rng = &mut Rng::with_seed(9);
    let mut transaction = town.db.transaction().unwrap();
    for number in (0..900).step_by(20) {
        transaction.delete(&format!("p{number}")).unwrap();
        transaction.insert(&place(1000 + number, rng)).unwrap();
    }
    transaction.commit().unwrap();
}

/// Runs `check` on each town with each budget, beside the same town with no index, before and after changes.
fn for_each_budget(mut check: impl FnMut(&Town, &Database, &mut Rng)) {
    for kind in KINDS {
        let plain = town(kind, BuildOptions::new().indexes(Indexes::only([])));
        let towns = BUDGETS.map(|budget| town(kind, BuildOptions::new().label_bytes(budget)));
        for when in ["as imported", "after changes"] {
            for (town, budget) in towns.iter().zip(BUDGETS) {
                println!("{kind:?} with a budget of {budget}, {when}");
                check(town, &plain.db, &mut Rng::with_seed(budget as u64));
            }
            if when == "as imported" {
                towns.iter().chain([&plain]).for_each(change);
            }
        }
    }
}

#[test]
fn costs_and_paths_are_exact_under_any_budget() {
    for_each_budget(|town, plain, rng| {
        let ends: Vec<Location> = (0..8).map(|_| anywhere(rng)).collect();
        let matrix = Matrix::new(ends.clone(), ends);
        assert_eq!(town.db.query(&matrix).unwrap().answer, plain.query(&matrix).unwrap().answer);
        for _ in 0..25 {
            let [from, to] = [(); 2].map(|()| rng.i64(0..SIDE * SIDE));
            let distance = Distance::new(Location::Vertex(from), Location::Vertex(to));
            let cost = plain.query(&distance).unwrap().answer.cost;
            assert_eq!(town.db.query(&distance).unwrap().answer.cost, cost, "from {from} to {to}");

            let routes =
                town.db.query(&Route::new(Location::Vertex(from), Location::Vertex(to))).unwrap().answer.routes;
            let walked = routes.first().map(|route| {
                assert_eq!((route.vertices.first(), route.vertices.last()), (Some(&from), Some(&to)));
                route.vertices.windows(2).map(|pair| town.arcs[&(pair[0], pair[1])]).sum::<f64>()
            });
            assert_eq!(walked, cost, "from {from} to {to}");
        }
    });
}

#[test]
fn the_hubs_give_the_nearest_places_whether_their_lists_are_whole_or_cut() {
    let mut went_past_a_cut = 0;
    let mut went_far_in_whole_lists = 0;
    for_each_budget(|town, plain, rng| {
        for k in [1, 5, 11, 12, 13, 40, 400] {
            for (word, _) in WORDS {
                let nearest = Nearest::new(anywhere(rng)).words([word]).k(k);
                let response = town.db.query(&nearest.clone().method(Method::Hubs).explain(true)).unwrap();
                assert_eq!(response.answer, plain.query(&nearest).unwrap().answer, "{nearest:?}");
                if response.explain.unwrap().counters.contains_key("cut_lists") {
                    went_past_a_cut += 1;
                } else if response.answer.results.len() == 400 {
                    went_far_in_whole_lists += 1;
                }
            }
        }
        let ranked = Ranked::new(anywhere(rng)).words(["usual", "scarce"]).k(20);
        let by_hubs = town.db.query(&ranked.clone().method(Method::Hubs)).unwrap();
        assert_eq!(by_hubs.answer, plain.query(&ranked).unwrap().answer, "{ranked:?}");
    });
    assert!(went_past_a_cut > 20 && went_far_in_whole_lists > 2, "{went_past_a_cut}, {went_far_in_whole_lists}");
}

#[test]
fn routes_by_insertion_are_those_by_expansion() {
    let mut by_insertion = 0;
    for_each_budget(|town, plain, rng| {
        for _ in 0..5 {
            let via: Vec<_> = (0..rng.usize(1..5)).map(|_| WORDS[rng.usize(..4)].0).collect();
            let route =
                Route::new(anywhere(rng), anywhere(rng)).via(via).ordered(rng.bool()).k([1, 1, 4][rng.usize(..3)]);
            let [found, expected] = [&town.db, plain].map(|db| db.query(&route.clone().explain(true)).unwrap());
            let stops = |routes: &Routes| -> Vec<(f64, Vec<Stop>)> {
                routes.routes.iter().map(|route| (route.cost, route.stops.clone())).collect()
            };
            assert_eq!(stops(&found.answer), stops(&expected.answer), "{route:?}");
            by_insertion += usize::from(found.explain.unwrap().counters.contains_key("spots_listed"));
        }
    });
    assert!(by_insertion > 60, "{by_insertion}");
}

#[test]
fn a_smaller_budget_gives_smaller_labels_and_lists_that_pass_the_check() {
    for kind in KINDS {
        let pages = BUDGETS.map(|budget| {
            let town = town(kind, BuildOptions::new().label_bytes(budget));
            assert_eq!(town.db.check().unwrap().problems, [""; 0]);
            let structures = town.db.info().structures;
            ["labels", "hubs"].map(|name| structures.iter().find(|own| own.name == name).map_or(0, |own| own.pages))
        });
        let [least, .., most] = pages;
        assert!(least[0] < most[0] && least[1] < most[1], "{kind:?}: {pages:?}");
        assert!(pages.is_sorted_by_key(|[labels, _]| labels), "{kind:?}: {pages:?}");
    }
}
