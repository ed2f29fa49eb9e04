//! What is particular to the G-tree. `search.rs` holds it against brute force with every other method.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;
use wayside_storage::{MemoryDevice, Store, seal};
use wayside_tests::Case;

struct Built {
    db: Database,
    _folder: TempDir,
}

fn options(fanout: usize, leaf: usize) -> BuildOptions {
    BuildOptions::new()
        .indexes(Indexes::only([Index::Gtree]))
        .page_size(1024_usize)
        .gtree_fanout(fanout)
        .gtree_leaf(leaf)
}

fn build(roads: &[Road], places: &[Place], options: BuildOptions) -> Built {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    roads.iter().for_each(|road| network.add_road(road.clone()).unwrap());
    let mut builder = Builder::new(network, options).unwrap();
    places.iter().for_each(|place| builder.add_place(place).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.wayside");
    builder.write(&path).unwrap();
    Built { db: Database::open(path).unwrap(), _folder: folder }
}

fn two_way(roads: impl IntoIterator<Item = (i64, i64, u8)>) -> Vec<Road> {
    roads.into_iter().map(|(from, to, cost)| Road::two_way(from, to, cost.into())).collect()
}

/// A square of streets, each with the costs that `costs` gives for its two directions.
fn grid(side: i64, mut costs: impl FnMut() -> (u8, Option<u8>)) -> Vec<Road> {
    let ends =
        (0..side * side).flat_map(|at| [(at, at + 1, (at + 1) % side > 0), (at, at + side, at + side < side * side)]);
    let road = |(from, to, _)| {
        let (cost, reverse) = costs();
        let mut road = Road::one_way(from, to, cost.into());
        road.reverse_cost = reverse.map(f64::from);
        road
    };
    ends.filter(|&(_, _, is_inside)| is_inside).map(road).collect()
}

fn route(db: &Database, from: i64, to: i64, method: Method) -> Option<Itinerary> {
    db.query(&Route::new(Location::Vertex(from), Location::Vertex(to)).method(method)).unwrap().answer.routes.pop()
}

fn counter<A>(response: Response<A>, name: &str) -> u64 {
    response.explain.unwrap().counters.get(name).copied().unwrap_or(0)
}

/// Wherever the dear road falls, inside a leaf or between two, its ends are closer round the whole ring.
#[test]
fn a_shortest_path_may_leave_its_node_and_shun_the_road_between_its_ends() {
    const RING: i64 = 24;
    for (dear, (fanout, leaf)) in (0..RING).zip([(2, 1), (2, 3), (4, 6), (3, 12), (2, 24)].into_iter().cycle()) {
        let roads = two_way((0..RING).map(|at| (at, (at + 1) % RING, if at == dear { 200 } else { 1 })));
        let Built { db, .. } = &build(&roads, &[], options(fanout, leaf));
        let round: Vec<i64> = (1..=RING).map(|step| (dear + step) % RING).collect();
        for (first, last) in (0..round.len()).flat_map(|last| (0..=last).map(move |first| (first, last))) {
            let found = route(db, round[first], round[last], Method::Gtree).unwrap();
            assert_eq!((found.cost, &found.vertices[..]), ((last - first) as f64, &round[first..=last]));
        }
    }
}

#[test]
fn paths_are_cheapest_and_never_repeat_a_vertex_among_free_roads_and_ties() {
    const SIDE: i64 = 18;
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let (costs, is_directed) = ([0..=0, 0..=1, 0..=3, 1..=1, 1..=2, 0..=99][seed as usize % 6].clone(), rng.bool());
        let roads = grid(SIDE, || {
            let [cost, other] = [(); 2].map(|()| rng.u8(costs.clone()));
            (cost, if is_directed { (rng.u8(..5) > 0).then_some(other) } else { Some(cost) })
        });
        let back = roads.iter().filter_map(|road| Some(((road.to, road.from), road.reverse_cost?)));
        let arcs: BTreeMap<_, _> = roads.iter().map(|road| ((road.from, road.to), road.cost)).chain(back).collect();
        let Built { db, .. } = &build(&roads, &[], options([2, 4, 7, 64][rng.usize(..4)], rng.usize(1..80)));
        assert_eq!(db.check().unwrap().problems, [""; 0]);
        for _ in 0..60 {
            let (from, to) = (rng.i64(0..SIDE * SIDE), rng.i64(0..SIDE * SIDE));
            let [found, expected] = [Method::Gtree, Method::Dijkstra].map(|method| route(db, from, to, method));
            assert_eq!(
                found.as_ref().map(|found| found.cost),
                expected.map(|found| found.cost),
                "seed {seed}, {from} to {to}"
            );
            let Some(Itinerary { cost, vertices, .. }) = found else { continue };
            assert_eq!((vertices.first(), vertices.last()), (Some(&from), Some(&to)));
            assert_eq!(vertices.windows(2).map(|pair| arcs[&(pair[0], pair[1])]).sum::<f64>(), cost);
            assert_eq!(BTreeSet::from_iter(&vertices).len(), vertices.len(), "seed {seed}: {vertices:?}");
        }
    }
}

/// With one vertex to a leaf every road joins two leaves, and the far one must not hide the road's places.
#[test]
fn a_place_between_two_leaves_is_found_from_its_nearer_end() {
    let roads = two_way([(0, 1, 100), (1, 2, 100), (2, 3, 100)]);
    let spots = [(0, 10), (0, 90), (1, 5), (1, 95), (2, 20)];
    let place = |(from, offset): (i64, u8)| {
        Place::new(format!("{from}+{offset}"), Location::Edge { from, to: from + 1, offset: offset.into() })
    };
    let Built { db, .. } = &build(&roads, &spots.map(place), options(2, 1));
    for (from, id, cost) in [(0, "0+10", 10.0), (1, "1+5", 5.0), (2, "1+95", 5.0), (3, "2+20", 80.0)] {
        let found = db.query(&Nearest::new(Location::Vertex(from)).k(1).method(Method::Gtree)).unwrap().answer.results;
        assert_eq!((&*found[0].id, found[0].cost), (id, cost));
    }
}

#[test]
fn searches_reuse_border_costs_and_open_only_nodes_that_have_the_words() {
    let rng = &mut Rng::with_seed(1);
    let roads = grid(30, || (rng.u8(1..50), Some(rng.u8(1..50))));
    let words = |at| if at == 899 { vec!["common", "rare"] } else { vec!["common"] };
    let places: Vec<Place> =
        (0..900).map(|at| Place::new(at.to_string(), Location::Vertex(at)).keywords(words(at))).collect();
    let Built { db, .. } = &build(&roads, &places, options(4, 16));
    let operations = |goals: usize| {
        let matrix = Matrix::new([Location::Vertex(0)], vec![Location::Vertex(899); goals]);
        counter(db.query(&matrix.method(Method::Gtree).explain(true)).unwrap(), "matrix_operations")
    };
    assert!((1..=16).contains(&(operations(2) - operations(1))), "a second visit costs one row of a leaf");
    assert!(operations(1) > 1000);

    let nearest = Nearest::new(Location::Vertex(0)).method(Method::Gtree).explain(true);
    let both = db.query(&nearest.clone().words(["common", "rare"])).unwrap();
    assert_eq!(counter(both.clone(), "exact_distances"), 1);
    assert!(counter(both, "candidates") <= 16);
    let next_door = db.query(&nearest.words(["common"]).k(1)).unwrap();
    assert!((1..=16).contains(&counter(next_door.clone(), "vertices_settled")));
    assert!(counter(next_door, "matrix_operations") < operations(1));

    let ranked = Ranked::new(Location::Vertex(0)).words(["rare"]).score(Score::Blend).alpha(0.1).k(1);
    let best = db.query(&ranked.method(Method::Gtree).explain(true)).unwrap();
    assert_eq!(best.answer.results[0].id, "899");
    assert!(counter(best, "candidates") <= 16);
}

/// Damage under a valid checksum, which only the tree's own invariants can show.
#[test]
fn check_finds_a_changed_byte_and_no_query_panics_on_one() {
    let mut found = BTreeMap::new();
    for seed in [3, 7, 10] {
        let (case, rng) = (Case::new(seed, Indexes::only([Index::Gtree])), &mut Rng::with_seed(seed));
        let (sound, page_size) = (std::fs::read(case.path()).unwrap(), case.options.page_size);
        let file = Store::open(Arc::new(MemoryDevice::new(sound.clone())), |_, _| 4).unwrap();
        for entry in file.store().catalog().iter().filter(|entry| entry.name.starts_with("gtree")) {
            for _ in 0..40 {
                let (mut bytes, number) = (sound.clone(), rng.u32(entry.pages.clone()));
                let page = &mut bytes[number as usize * page_size..][..page_size];
                // Zeros may be padding, which means nothing.
                let used = (0..page_size - 4).filter(|&at| page[at] != 0);
                let Some(at) = rng.choice(Vec::from_iter(used)) else { continue };
                page[at] ^= 1 << rng.u8(..8);
                seal(number, page);
                let path = case.folder.path().join("damaged.wayside");
                std::fs::write(&path, bytes).unwrap();
                let db = Database::open(&path).unwrap();
                let is_found = !db.check().unwrap().problems.is_empty();
                *found.entry(entry.name.clone()).or_insert(0) += u32::from(is_found);
                for _ in 0..4 {
                    let (from, words) = (case.location(rng), case.words(rng, 3));
                    let requests: [Request; 3] = [
                        Route::new(from.clone(), case.location(rng)).into(),
                        Nearest::new(from.clone()).words(&words).matching(Match::Any).k(1000).into(),
                        Ranked::new(from).words(&words).score(Score::Blend).into(),
                    ];
                    for request in requests.map(|request| request.method(Method::Gtree)) {
                        let outcome = db.query(&request).map(|response| response.answer);
                        if is_found {
                            assert!(matches!(outcome, Ok(_) | Err(Error::Damaged { .. })), "{outcome:?}");
                        } else {
                            // A table's directory has spare bits.
                            assert_eq!(entry.name, "gtree-words", "seed {seed}, byte {at} of page {number}");
                            assert_eq!(outcome.unwrap(), case.db.query(&request).unwrap().answer);
                        }
                    }
                }
            }
        }
    }
    assert!(found["gtree"] > 60 && found["gtree-words"] > 60, "{found:?}");
}
