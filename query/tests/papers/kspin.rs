//! The K-SPIN paper's worked examples, step by step. The networks are the smallest with the costs that its text gives.

use fastrand::Rng;
use tempfile::TempDir;
use wayside_index::kspin::{BLOCK, CellId, EVERYWHERE, WordIndex};
use wayside_index::{Cost, INFINITE, PlaceNo};

use super::ranked::pseudo_lower_bounds;
use super::{BooleanKnn, CandidateHeap, InvertedHeap};
use crate::exec::{Context, NO_LIMIT, PlaceStream, words};
use crate::*;

/// The query's vertex.
const Q: Location = Location::Vertex(0);

/// Every word gets a diagram, and every vertex a coordinate that no other has.
fn build(roads: &[(i64, i64, u32)], places: &[(&str, i64, &str)], rho: usize) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Degrees);
    for id in 0..=roads.iter().map(|&(from, to, _)| from.max(to)).max().unwrap() {
        network.add_vertex(id, Coordinate::new((id / 12) as f64 / 1000.0, (id % 12) as f64 / 1000.0)).unwrap();
    }
    for &(from, to, cost) in roads {
        network.add_road(Road::two_way(from, to, cost.into())).unwrap();
    }
    let mut builder = Builder::new(network, BuildOptions::new().voronoi_threshold(0_usize).voronoi_rho(rho)).unwrap();
    for &(id, vertex, words) in places {
        builder.add_place(&Place::new(id, Location::Vertex(vertex)).keywords(words.split(' '))).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("paper.wayside");
    builder.write(&path).unwrap();
    (Database::open_with(path, &OpenOptions::new().write(true)).unwrap(), folder)
}

/// Figure 1's objects, at these vertices.
fn objects(vertices: [i64; 8]) -> Vec<(&'static str, i64, &'static str)> {
    let objects = [
        ("o1", "italian restaurant takeaway"),
        ("o2", "thai grocer"),
        ("o3", "restaurant bar"),
        ("o4", "grocer"),
        ("o5", "thai restaurant"),
        ("o6", "thai restaurant"),
        ("o7", "thai restaurant"),
        ("o8", "takeaway"),
    ];
    objects.into_iter().zip(vertices).map(|((id, words), vertex)| (id, vertex, words)).collect()
}

/// Roads of cost 1. From q, o2 and o8 cost 2, o1 and o6 cost 3, o5 costs 5 and o7 costs 6. A stored bound allows a
/// little for rounding, so in whole numbers each is one less than that, as in the paper.
fn figure_1() -> (Database, TempDir) {
    let paths: [&[i64]; 4] = [&[0, 1, 2, 3, 4, 5, 16, 17], &[0, 6, 7, 8, 9, 10, 11], &[1, 12, 13], &[0, 14, 15]];
    let roads: Vec<_> = paths.iter().flat_map(|path| path.windows(2)).map(|ends| (ends[0], ends[1], 1)).collect();
    build(&roads, &objects([13, 2, 16, 17, 5, 8, 11, 15]), 1)
}

fn id(cx: &Context<'_>, place: PlaceNo) -> String {
    cx.view.place(place).unwrap().id().unwrap().to_owned()
}

fn heap<'a>(cx: &'a Context<'a>, from: &Location, word: &str) -> InvertedHeap<'a> {
    let word = cx.view.word(word).unwrap().unwrap().id;
    InvertedHeap::for_words(cx, Method::KsLabels, &cx.origin(from).unwrap(), [word]).unwrap().remove(0)
}

/// A cost in the paper's units, rounded down.
fn whole(cx: &Context<'_>, cost: Cost) -> u32 {
    cx.real(cost) as u32
}

fn word_index<'a>(cx: &'a Context<'a>, word: &str) -> WordIndex<'a> {
    cx.indexes.kspin.as_ref().unwrap().word(&cx.view, cx.view.word(word).unwrap().unwrap().id).unwrap()
}

/// The ids of the places that own these cells, sorted.
fn owners(cx: &Context<'_>, index: &WordIndex<'_>, cells: impl IntoIterator<Item = CellId>) -> Vec<String> {
    let spot = |cell: CellId| index.block(cell / BLOCK).unwrap().spot(cell).unwrap();
    let mut ids: Vec<_> = cells.into_iter().map(|cell| id(cx, spot(cell).places[0].place)).collect();
    ids.sort();
    ids
}

/// What these counters have gained since the last call.
fn counted<const N: usize>(cx: &Context<'_>, names: [&str; N]) -> [u64; N] {
    let counters = cx.respond((), Method::KsLabels).explain.unwrap().counters;
    names.map(|name| counters.get(name).copied().unwrap_or(0))
}

#[test]
fn figure_4_has_the_papers_adjacent_cells() {
    let (db, _folder) = figure_1();
    let snapshot = db.snapshot();
    let cx = snapshot.context(None, false);
    let thai = word_index(&cx, "thai");
    let around_q = thai.cells_around(cx.indexes.landmarks.as_ref().unwrap(), cx.origin(&Q).unwrap().anchor()).unwrap();
    assert_eq!(owners(&cx, &thai, around_q.clone()), ["o2"]);
    assert_eq!(owners(&cx, &thai, thai.block(0).unwrap().spot(around_q[0]).unwrap().neighbours), ["o5", "o6"]);
}

#[test]
fn the_heap_for_thai_fills_lazily_and_yields_the_papers_bounds() {
    let (db, _folder) = figure_1();
    let snapshot = db.snapshot();
    let cx = snapshot.context(None, true);
    let mut thai = heap(&cx, &Q, "thai");
    assert_eq!(counted(&cx, ["lower_bounds"]), [1]);
    // Each object with its bound, and the neighbours that LazyReheap then inserts.
    for (object, bound, inserted) in [("o2", 1, 2), ("o6", 2, 1), ("o5", 4, 0), ("o7", 5, 0)] {
        assert_eq!(whole(&cx, thai.bound()), bound);
        assert_eq!(id(&cx, thai.pop().unwrap().unwrap().places[0].place), object);
        assert_eq!(counted(&cx, ["lower_bounds", "exact_distances"]), [inserted, 0], "{object}");
    }
    assert_eq!(thai.bound(), INFINITE);
}

/// The nearest match and its cost, with the candidates taken and the exact costs worked out to find it.
fn boolean_1nn(words: [&str; 2], matching: Match) -> (String, u32, [u64; 2]) {
    let (db, _folder) = figure_1();
    let snapshot = db.snapshot();
    let cx = snapshot.context(None, true);
    let reader = words::WordReader { cx: &cx, typos: Typos::default(), interpret: Interpret::Off };
    let (filter, _) = reader.list(&words.map(str::to_owned), matching).unwrap().into_filter();
    let mut search = BooleanKnn::new(&cx, Method::KsLabels, &cx.origin(&Q).unwrap(), filter).unwrap();
    let (cost, place) = search.next(NO_LIMIT).unwrap().unwrap();
    (id(&cx, place), whole(&cx, cost), counted(&cx, ["candidates", "exact_distances"]))
}

#[test]
fn example_1_stops_after_one_exact_cost() {
    let (db, _folder) = figure_1();
    let snapshot = db.snapshot();
    let cx = snapshot.context(None, false);
    assert_eq!(["thai", "restaurant"].map(|word| whole(&cx, heap(&cx, &Q, word).bound())), [1, 2]);
    assert_eq!(boolean_1nn(["thai", "restaurant"], Match::Any), ("o2".to_owned(), 2, [1, 1]));
    assert_eq!(boolean_1nn(["restaurant", "takeaway"], Match::Any), ("o8".to_owned(), 2, [1, 1]));
}

#[test]
fn a_conjunction_prunes_o2_without_its_cost_and_never_reaches_o5() {
    assert_eq!(boolean_1nn(["restaurant", "thai"], Match::All), ("o6".to_owned(), 3, [2, 1]));
}

#[test]
fn example_2_has_the_papers_pseudo_lower_bounds() {
    // Costs are in tenths, and relevance is the number of words.
    let tops = [(18, 1.0), (24, 1.0), (27, 1.0)].into_iter();
    let bounds: Vec<_> = pseudo_lower_bounds(tops, |cost, relevance| f64::from(cost) / relevance / 10.0).collect();
    assert_eq!(bounds, [1.8, 1.2, 0.9]);
}

#[test]
fn example_3_takes_only_o1_although_its_heap_has_the_greatest_bound() {
    let costs = [28, 20, 70, 80, 50, 25, 60, 19];
    let star: Vec<_> = (1..).zip(costs).map(|(vertex, cost)| (0, vertex, cost)).collect();
    let (db, _folder) = build(&star, &objects([1, 2, 3, 4, 5, 6, 7, 8]), 1);
    let words = ["italian", "restaurant", "takeaway"];
    let snapshot = db.snapshot();
    let cx = snapshot.context(None, false);
    assert_eq!(words.map(|word| whole(&cx, heap(&cx, &Q, word).bound())), [27, 24, 18]);

    let response = db.query(&Ranked::new(Q).words(words).k(1).method(Method::KsLabels).explain(true)).unwrap();
    assert_eq!(response.answer.results[0].id, "o1");
    let counters = response.explain.unwrap().counters;
    assert_eq!([counters["candidates"], counters["exact_distances"]], [1, 1]);
}

#[test]
fn figure_7_attaches_o5_to_a_cell_that_is_not_adjacent_to_its_own() {
    // Vertex 5, where o5 comes, is in the cell of o3. Vertex 6 is in that of o2, and q in that of o4.
    let roads = [(3, 5, 20), (5, 6, 20), (6, 2, 30), (6, 0, 20), (0, 4, 45), (2, 7, 100), (7, 1, 10)];
    let (db, _folder) = build(&roads, &[("o1", 1, "t"), ("o2", 2, "t"), ("o3", 3, "t"), ("o4", 4, "t")], 1);
    let mut transaction = db.transaction().unwrap();
    transaction.insert(&Place::new("o5", Location::Vertex(5)).keywords(["t"])).unwrap();
    transaction.commit().unwrap();

    let snapshot = db.snapshot();
    let cx = snapshot.context(None, true);
    let index = word_index(&cx, "t");
    let affected = index.additions(0..=EVERYWHERE).unwrap().into_iter().map(|(cell, _)| cell);
    assert_eq!(owners(&cx, &index, affected), ["o2", "o3", "o4"]);
    let mut from_q = heap(&cx, &Q, "t");
    assert_eq!(counted(&cx, ["lower_bounds"]), [2]);
    for object in ["o5", "o4"] {
        assert_eq!(id(&cx, from_q.pop().unwrap().unwrap().places[0].place), object);
    }
}

/// Definition 1, and the bound that it puts on the work of starting a heap.
#[test]
fn every_vertex_gets_at_most_rho_cells_and_a_nearest_place_among_them() {
    const SIDE: i64 = 12;
    let mut rng = Rng::with_seed(1);
    let mut roads = Vec::new();
    for vertex in 0..SIDE * SIDE {
        if vertex % SIDE > 0 {
            roads.push((vertex - 1, vertex, rng.u32(1..20)));
        }
        if vertex >= SIDE {
            roads.push((vertex - SIDE, vertex, rng.u32(1..20)));
        }
    }
    let ids: Vec<_> = rng.choose_multiple(0..SIDE * SIDE, 30).into_iter().map(|at| (format!("p{at}"), at)).collect();
    let places: Vec<_> = ids.iter().map(|(id, vertex)| (id.as_str(), *vertex, "t")).collect();
    for rho in [1, 2, 5, 11] {
        let (db, _folder) = build(&roads, &places, rho);
        let snapshot = db.snapshot();
        let cx = snapshot.context(None, true);
        let index = word_index(&cx, "t");
        let mut most = 0;
        for from in (0..SIDE * SIDE).map(Location::Vertex) {
            let vertex = cx.origin(&from).unwrap().anchor();
            let cells = index.cells_around(cx.indexes.landmarks.as_ref().unwrap(), vertex).unwrap();
            most = most.max(cells.len());
            heap(&cx, &from, "t");
            assert_eq!(counted(&cx, ["lower_bounds"]), [cells.len() as u64]);

            let nearest = Nearest::new(from).k(1).method(Method::Ine);
            let least_cost = |request: &Nearest| db.query(request).unwrap().answer.results[0].cost;
            assert_eq!(least_cost(&nearest.clone().among(owners(&cx, &index, cells))), least_cost(&nearest));
        }
        assert_eq!(most, rho);
    }
}
