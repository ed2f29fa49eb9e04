//! The worked examples of the diversified search paper that a user can follow, and the fairness of its comparison.
//!
//! Example 4 is in `diverse.rs`. The costs of cuts and the core pairs are tested with the code that works them out.

use tempfile::TempDir;
use wayside::*;

const METHODS: [Method; 5] = [Method::Ir, Method::If, Method::Sif, Method::SifP, Method::SifG];
/// Enough copies of Figure 3's edge for each of its words' lists to pass a page, and so to get a signature.
const EDGES: i64 = 600;

/// A straight road of edges that cost `edge_cost` each. A place is given by its id, edge, offset and words.
fn road(edges: i64, edge_cost: f64, places: &[(String, i64, f64, &str)], options: BuildOptions) -> TempDir {
    let mut network = Network::new(Unit::Weight, Space::Degrees);
    for vertex in 0..=edges {
        network.add_vertex(vertex, Coordinate::new(0.0, vertex as f64 / 1000.0)).unwrap();
    }
    for from in 0..edges {
        network.add_road(Road::two_way(from, from + 1, edge_cost)).unwrap();
    }
    let options = options.indexes("default,ir,sif-p,sif-g".parse().unwrap()).page_size(1024);
    let mut builder = Builder::new(network, options).unwrap();
    for (id, edge, offset, words) in places {
        let location = Location::Edge { from: *edge, to: edge + 1, offset: *offset };
        builder.add_place(&Place::new(id, location).keywords(words.split(' '))).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    builder.write(folder.path().join("road.wayside")).unwrap();
    folder
}

fn open(folder: &TempDir, pages: u64) -> Database {
    Database::open_with(folder.path().join("road.wayside"), &OpenOptions::new().pool(PoolSize::Pages(pages))).unwrap()
}

fn reads(io: &Io, structure: &str) -> u64 {
    io.by_structure.iter().find(|share| share.name == structure).map_or(0, |share| share.reads)
}

#[test]
fn examples_2_and_3_find_o1_o2_and_o8() {
    // The query is at 20. The paper's o3, o4 and o5 are near but lack a word, and its o9 is too far.
    let places = [
        ("o1", 30.0, "t1 t2"),
        ("o2", 32.0, "t1 t2"),
        ("o3", 22.0, "t1"),
        ("o4", 17.0, "t2 t3"),
        ("o5", 35.0, "t3"),
        ("o8", 5.0, "t1 t2"),
        ("o9", 41.0, "t1 t2"),
    ];
    let places = places.map(|(id, offset, words)| (id.to_owned(), 0, offset, words));
    let folder = road(1, 50.0, &places, BuildOptions::new());
    let db = open(&folder, 16);
    for method in METHODS {
        let request = Within::new(Location::Edge { from: 0, to: 1, offset: 20.0 }, 20.0).words(["t1", "t2"]);
        let results = db.query(&request.method(method)).unwrap().answer.results;
        let found: Vec<_> = results.iter().map(|found| (found.id.as_str(), found.cost)).collect();
        assert_eq!(found, [("o1", 10.0), ("o2", 12.0), ("o8", 15.0)], "{method}");
    }
    for (from, to, cost) in [("o1", "o2", 2.0), ("o1", "o8", 25.0), ("o2", "o8", 27.0)] {
        assert_eq!(
            db.query(&Distance::new(Location::place(from), Location::place(to))).unwrap().answer.cost,
            Some(cost)
        );
    }
}

/// Every edge is Figure 3's, cut once for the paper's three queries: between o2 and o3. The word t5 is on the last
/// edge only, and `rare` at o4 of the first.
fn figure_3() -> TempDir {
    let mut places = vec![("far".to_owned(), EDGES - 1, 9.0, "t5")];
    for edge in 0..EDGES {
        let o4 = if edge == 0 { "t4 rare" } else { "t4" };
        for (number, words) in (1..).zip(["t1 t3", "t2 t3", "t1", o4, "t1 t4"]) {
            places.push((format!("o{number}.{edge}"), edge, f64::from(number), words));
        }
    }
    let log = [["t1", "t3"], ["t2", "t4"], ["t1", "t2"]].map(|words| words.map(str::to_owned).to_vec());
    road(EDGES, 10.0, &places, BuildOptions::new().sif_cuts(1).sif_cut_share(1.0).query_log(log.to_vec()))
}

#[test]
fn figure_3_loads_only_the_virtual_edges_that_pass() {
    let folder = figure_3();
    let db = open(&folder, 64);
    // The entries loaded from the first edge, and whether that was a false hit.
    let load = |words: [&str; 2], method| {
        let request = Within::new(Location::Vertex(0), 9.0).words(words).method(method).explain(true);
        let counters = db.query(&request).unwrap().explain.unwrap().counters;
        (counters["places_loaded"], counters["false_hits"] == 1)
    };
    let by_each = |words| [Method::If, Method::Sif, Method::SifP].map(|method| load(words, method));
    assert_eq!(by_each(["t1", "t2"]), [(4, true), (4, true), (2, true)]);
    assert_eq!(by_each(["t2", "t4"]), [(3, true), (3, true), (0, false)]);
    assert_eq!(by_each(["t3", "t4"]), [(4, true), (4, true), (0, false)]);
    assert_eq!(by_each(["t1", "t3"]), [(5, false), (5, false), (3, false)]);
    assert_eq!(by_each(["t1", "t5"]), [(3, true), (0, false), (0, false)]);
    // Only the second virtual edge passes.
    assert_eq!(by_each(["t1", "t4"]), [(5, false), (5, false), (4, false)]);
    // A word with no stored signature rules virtual edges out too.
    assert_eq!(by_each(["rare", "t2"]), [(2, true), (2, true), (0, false)]);
}

#[test]
fn a_small_pool_bears_on_lists_as_it_does_on_r_trees() {
    let folder = figure_3();
    let list_reads = |pages, method, structure| {
        let request = Within::new(Location::Vertex(0), 1e6).words(["t1", "t2"]).method(method);
        reads(&open(&folder, pages).query(&request).unwrap().io, structure)
    };
    for (method, structure) in [(Method::Ir, "ir"), (Method::If, "if"), (Method::Sif, "if"), (Method::SifP, "if")] {
        assert!(list_reads(1000, method, structure) < EDGES as u64 / 5, "{method}");
        // Two pages cannot hold the paths to both words' leaves, so each edge reads both again.
        assert!(list_reads(2, method, structure) >= 2 * EDGES as u64, "{method}");
    }
}

#[test]
fn only_seq_and_com_must_fetch_behind_signatures() {
    let folder = figure_3();
    for (method, uses_lists) in [(Method::Auto, false), (Method::Seq, true), (Method::Com, true)] {
        let request = Diverse::new(Location::Vertex(0), 1e6).words(["t5"]).method(method);
        let response = open(&folder, 64).query(&request).unwrap();
        assert_eq!(response.answer.results[0].id, "far");
        assert_eq!(reads(&response.io, "if") > 0, uses_lists, "{method}");
    }
}
