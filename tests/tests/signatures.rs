//! The indexes behind `within` on lists long enough to have signatures, cuts and many blocks.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use wayside::*;
use wayside_storage::{MemoryDevice, Store, seal};

const METHODS: [Method; 5] = [Method::Ir, Method::If, Method::Sif, Method::SifP, Method::SifG];
const PAGE: usize = 1024;
/// The cost of each edge of the road.
const STEP: u32 = 10;

/// A place on one long road, where a cost is a difference of two spots.
struct Stop {
    id: String,
    spot: u32,
    words: Vec<String>,
}

impl Stop {
    /// Some edges are crowded, and one vertex has more places than a page holds.
    fn random(number: usize, edges: u32, rng: &mut Rng) -> Self {
        let spot = match rng.u8(..10) {
            0 => edges / 2 * STEP,
            1..5 => rng.u32(..edges / 16) * 16 * STEP + rng.u32(..STEP),
            _ => rng.u32(..edges * STEP),
        };
        Self { id: format!("p{number}"), spot, words: words(rng) }
    }

    fn place(&self) -> Place {
        Place::new(&self.id, location(self.spot)).keywords(&self.words)
    }
}

fn words(rng: &mut Rng) -> Vec<String> {
    (0..rng.usize(..5)).map(|_| format!("w{}", 60_f64.powf(rng.f64()) as u32)).collect()
}

fn location(spot: u32) -> Location {
    Location::Edge { from: (spot / STEP).into(), to: (spot / STEP + 1).into(), offset: (spot % STEP).into() }
}

fn build(path: &Path, edges: u32, stops: &[Stop], options: BuildOptions) {
    let mut network = Network::new(Unit::Weight, Space::Degrees);
    for vertex in 0..=i64::from(edges) {
        // It winds to and fro, so that the rectangles of unrelated edges overlap.
        let (row, column) = (vertex / 50, if vertex / 50 % 2 == 0 { vertex % 50 } else { 49 - vertex % 50 });
        let lat = 70.0 + row as f64 * 1e-3 + (vertex % 3 / 2) as f64 * 2e-3;
        network.add_vertex(vertex, Coordinate::new(lat, column as f64 * 0.1)).unwrap();
    }
    (0..i64::from(edges)).for_each(|from| network.add_road(Road::two_way(from, from + 1, STEP.into())).unwrap());
    let options = options.indexes("ir,sif-p,sif-g".parse().unwrap()).page_size(PAGE).overwrite(true);
    let mut builder = Builder::new(network, options).unwrap();
    stops.iter().for_each(|stop| builder.add_place(&stop.place()).unwrap());
    builder.write(path).unwrap();
}

fn random_stops(count: usize, edges: u32, rng: &mut Rng) -> Vec<Stop> {
    (0..count).map(|number| Stop::random(number, edges, rng)).collect()
}

fn assert_finds(db: &Database, request: Request, stops: &[Stop], from: u32, keep: impl Fn(u32, &Stop) -> bool) {
    let costed = stops.iter().map(|stop| (stop.spot.abs_diff(from), stop)).filter(|&(cost, stop)| keep(cost, stop));
    let mut expected: Vec<_> = costed.map(|(cost, stop)| (cost, stop.id.as_str())).collect();
    expected.sort_unstable();
    for method in METHODS.into_iter().filter(|method| request.methods().contains(method)) {
        let Answer::Places(places) = db.query(&request.clone().method(method)).unwrap().answer else { panic!() };
        let found: Vec<_> = places.results.iter().map(|found| (found.cost as u32, found.id.as_str())).collect();
        assert!(found == expected, "{method} {request:?}");
    }
}

fn assert_searches_are_right(db: &Database, edges: u32, stops: &[Stop], rng: &mut Rng) {
    assert_eq!(db.check().unwrap().problems, [""; 0]);
    for _ in 0..25 {
        let (from, radius, asked) = (rng.u32(..edges * STEP), rng.u32(..edges * STEP / 3), words(rng));
        let is_any = rng.u8(..4) == 0 && !asked.is_empty();
        let within = Within::new(location(from), f64::from(radius)).words(&asked);
        let within = within.matching(if is_any { Match::Any } else { Match::All });
        assert_finds(db, within.into(), stops, from, |cost, stop| {
            let has = |word| stop.words.contains(word);
            cost <= radius && if is_any { asked.iter().any(has) } else { asked.iter().all(has) }
        });
        let [a, b, c, d] = [(); 4].map(|()| format!("w{}", rng.u8(1..12)));
        let nearest = Nearest::new(location(from)).k(usize::MAX).filter(format!("{a} and ({b} or {c}) and not {d}"));
        assert_finds(db, nearest.into(), stops, from, |_, stop| {
            let has = |word| stop.words.contains(word);
            has(&a) && (has(&b) || has(&c)) && !has(&d)
        });
    }
}

#[test]
fn long_lists_equal_brute_force_before_and_after_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("road.wayside");
    for (seed, edges, cuts) in [(0, 6000, 3_usize), (1, 400, 15), (2, 2500, 1)] {
        let rng = &mut Rng::with_seed(seed);
        let mut stops = random_stops(14_000, edges, rng);
        let log = (0..if seed == 2 { 200 } else { 0 }).map(|_| words(rng)).collect::<Vec<_>>();
        let options = BuildOptions::new().sif_cuts(cuts).sif_exact_cuts(seed == 1).query_log(log);
        build(&path, edges, &stops, options.sif_cut_share([0.1, 1.0, 0.5][seed as usize]));
        let db = Database::open_with(&path, &OpenOptions::new().write(true).pool(PoolSize::Pages(40))).unwrap();
        assert_searches_are_right(&db, edges, &stops, rng);

        let mut transaction = db.transaction().unwrap();
        for number in 14_000..14_300 {
            transaction.delete(&stops.swap_remove(rng.usize(..stops.len())).id).unwrap();
            stops.push(Stop::random(number, edges, rng));
            transaction.insert(&stops[stops.len() - 1].place()).unwrap();
        }
        transaction.commit().unwrap();
        assert_searches_are_right(&db, edges, &stops, rng);
    }
}

#[test]
fn signatures_spare_lists_and_cuts_spare_false_hits() {
    // Every third edge has only `a`. The others have `a` near the tail and `b` near the head, and `c` and `d` in turn.
    let mut stops = Vec::new();
    for (edge, offset) in (0..900).flat_map(|edge| (1..5).map(move |offset| (edge, offset))) {
        let words = [if offset < 3 || edge % 3 == 0 { "a" } else { "b" }, ["c", "d"][offset as usize % 2]];
        stops.push(Stop {
            id: format!("p{edge}.{offset}"),
            spot: edge * STEP + offset,
            words: words.map(Into::into).into(),
        });
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("road.wayside");
    let ask = |logged: [&str; 2], method: Method| {
        let log = vec![logged.map(str::to_owned).into()];
        build(&path, 900, &stops, BuildOptions::new().sif_cut_share(1.0).query_log(log));
        let request = Within::new(Location::Vertex(0), 1e6).words(["a", "b"]).method(method).explain(true);
        let response = Database::open(&path).unwrap().query(&request).unwrap();
        assert!(response.answer.results.is_empty());
        assert!(response.io.by_structure.iter().any(|own| own.name == method.name() && own.reads > 0));
        assert!(response.io.by_structure.iter().all(|own| own.name != "points"));
        let counters = response.explain.unwrap().counters;
        ["edges_tested", "signature_rejections", "false_hits", "places_loaded"].map(|name| counters[name])
    };
    assert_eq!(ask(["a", "b"], Method::Ir), [1801, 0, 900, 3600]);
    assert_eq!(ask(["a", "b"], Method::If), [1801, 0, 900, 3600]);
    assert_eq!(ask(["a", "b"], Method::Sif), [1801, 1201, 600, 2400]);
    assert_eq!(ask(["A", "B"], Method::SifP), [1801, 1801, 0, 0]);
    assert_eq!(ask(["a", "nowhere"], Method::SifP), [1801, 1201, 600, 2400]);
    assert_eq!(ask(["a", "b"], Method::SifG), [1801, 1801, 0, 0]);
}

#[test]
fn a_missing_index_is_named_even_when_nothing_matches() {
    let case = wayside_tests::Case::new(1, Indexes::only([]));
    for method in METHODS {
        let request = Within::new(case.world.probes[0].clone(), 5.0).words(["nowhere"]).method(method);
        let error = case.db.query(&request).unwrap_err();
        assert!(matches!(error, Error::MissingIndex { index, .. } if index.name() == method.name()), "{error}");
    }
}

#[test]
fn check_finds_any_damage_that_changes_an_answer_and_nothing_panics() {
    let (rng, folder) = (&mut Rng::with_seed(5), tempfile::tempdir().unwrap());
    let path = folder.path().join("road.wayside");
    build(&path, 300, &random_stops(2500, 300, rng), BuildOptions::new());
    let answers = |db: &Database, method| {
        let ask =
            |words: &[&str]| db.query(&Within::new(Location::Vertex(0), 1e6).words(words.to_vec()).method(method));
        [&["w1", "w2"][..], &["w1", "w3", "w40"], &["w2"]].map(|words| ask(words).ok().map(|own| own.answer.results))
    };
    let (whole, right) = (std::fs::read(&path).unwrap(), answers(&Database::open(&path).unwrap(), Method::Ine));
    let file = Store::open(Arc::new(MemoryDevice::new(whole.clone())), |_, _| 8).unwrap();
    for method in METHODS {
        let pages = file.store().catalog().iter().find(|entry| entry.name == method.name()).unwrap().pages.clone();
        let mut caught = 0;
        for _ in 0..40 {
            let (mut bytes, number) = (whole.clone(), rng.u32(pages.clone()));
            let page = &mut bytes[number as usize * PAGE..][..PAGE];
            let used = page[..PAGE - 4].iter().rposition(|&byte| byte != 0).unwrap_or(0);
            let last = if rng.bool() { used.min(40) } else { used };
            page[rng.usize(..=last)] ^= rng.u8(1..);
            seal(number, page);
            std::fs::write(&path, bytes).unwrap();
            let db = Database::open(&path).unwrap();
            let (is_right, is_caught) = (answers(&db, method) == right, !db.check().unwrap().problems.is_empty());
            assert!(is_right || is_caught, "{method}, page {number}");
            caught += usize::from(is_caught);
        }
        assert!(caught >= 30, "{method}: {caught}");
    }
}
