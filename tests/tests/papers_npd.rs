//! The examples of "Distributed Spatial Keyword Querying on Road Networks" (Luo, Luo, Zhou, Cong, Guan and Yong).
//!
//! The networks have what the paper's text states of its figures. Their other costs are made up. `cover/rules.rs` holds
//! the index against Rules 1 to 4 on random networks.

use std::sync::Arc;

use tempfile::TempDir;
use wayside::*;
use wayside_index::{Cost, Direction, FileState, INFINITE, Vertex};
use wayside_storage::{FileDevice, Interrupt, Store};

/// Vertices are letters, and lie from west to east in the given order. A road is its two letters and its cost.
fn build(vertices: &str, roads: &[(&str, u8)], places: &[(char, &str)], options: BuildOptions) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Plane);
    for (x, letter) in (0..).zip(vertices.chars()) {
        network.add_vertex(letter as i64, Coordinate::new(0.0, f64::from(x))).unwrap();
    }
    for &(ends, cost) in roads {
        let ends = ends.as_bytes();
        network.add_road(Road::two_way(ends[0].into(), ends[1].into(), cost.into())).unwrap();
    }
    let mut builder = Builder::new(network, options.indexes(Indexes::only([Index::Npd]))).unwrap();
    for &(letter, word) in places {
        builder.add_place(&Place::new(letter.to_string(), Location::Vertex(letter as i64)).keywords([word])).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    builder.write(folder.path().join("db")).unwrap();
    (Database::open(folder.path().join("db")).unwrap(), folder)
}

fn letter(id: i64) -> char {
    char::from(id as u8)
}

fn covered(db: &Database, expression: &str) -> String {
    db.query(&Cover::new(expression).method(Method::Npd)).unwrap().answer.vertices.into_iter().map(letter).collect()
}

#[test]
fn examples_1_to_3_hold_for_any_number_of_fragments() {
    let roads = [("AB", 2), ("AE", 1), ("ED", 3), ("BD", 2), ("BC", 4), ("CD", 2)];
    let places = [('A', "school"), ('B', "cinema"), ('C', "hospital"), ('D', "museum")];
    for fragments in 1..=5_usize {
        let (db, _folder) = &build("ABCDE", &roads, &places, BuildOptions::new().npd_fragments(fragments));
        assert_eq!(covered(db, "near(school, 3)"), "ABE");
        assert_eq!(covered(db, "near(museum, 3) and near(school, 3)"), "BE");
        assert_eq!(covered(db, &format!("from(vertex:{}, 4) and near(museum, 0)", b'B')), "D");
        // The other two operators of a D-function.
        assert_eq!(covered(db, "near(school, 3) and not near(museum, 3)"), "A");
        assert_eq!(covered(db, "near(school, 1) or near(museum, 0)"), "ADE");
    }
}

/// Figures 2 and 3 in one. The fragment P is A, C, F and G. The shortest path from A to F leaves it at C and passes D
/// and E. The shortest paths from the school at K enter it at C and at F, but reach the portal G from inside.
fn two_fragments(max_radius: f64) -> (Database, TempDir) {
    let inside = [("AC", 1), ("AG", 10), ("GF", 10), ("CF", 20)];
    let between = [("CD", 2), ("EF", 2), ("MG", 20)];
    let outside = [("DE", 2), ("KD", 1), ("KM", 5), ("ME", 1)];
    let options = BuildOptions::new().npd_fragments(2).npd_max_radius(max_radius);
    build("DEMKACFG", &[&inside[..], &between, &outside].concat(), &[('K', "school")], options)
}

#[test]
fn figures_2_and_3_record_just_the_paths_that_meet_no_other_node_of_the_fragment() {
    for max_radius in [100.0, 4.0] {
        let (db, folder) = &two_fragments(max_radius);
        let device = Arc::new(FileDevice(std::fs::File::open(folder.path().join("db")).unwrap()));
        let state = FileState::open(Store::open(device, |_, _| 64).unwrap()).unwrap();
        let view = state.view(Interrupt::default());
        let fragment = state.indexes.npd.as_ref().unwrap().fragment(&view, 1).unwrap();
        let vertex = |letter: char| view.find_vertex(letter as i64).unwrap().unwrap();
        let name = |vertex: Vertex| letter(view.vertex_id(vertex).unwrap());
        type Visit<'a> = &'a mut dyn FnMut(Vertex, Cost);
        let list = |read: &dyn Fn(Visit<'_>)| {
            let mut pairs = Vec::new();
            read(&mut |portal, cost| pairs.push((name(portal), view.summary().real(cost) as u32)));
            pairs
        };
        assert_eq!(
            String::from_iter("ACDEFGKM".chars().filter(|&letter| fragment.outline.has(vertex(letter)))),
            "ACFG"
        );
        let mut portals = Vec::from_iter(fragment.outline.portals.iter().copied().map(name));
        portals.sort_unstable();
        assert_eq!(portals, ['C', 'F', 'G']);

        // Rule 1. There is a road from C to F too, but it is not a shortest path.
        let shortcuts =
            |from| list(&|visit| fragment.shortcuts(Direction::Forward, vertex(from), INFINITE, visit).unwrap());
        assert_eq!(['A', 'C', 'F', 'G'].map(shortcuts), [vec![], vec![('F', 6)], vec![('C', 6)], vec![]]);

        // Rule 2. A word's list has both levels of section 5.5, and step 2 of a query keeps the pairs in its radius.
        let of_school = |radius| list(&|visit| fragment.word_list(0, radius, visit).unwrap());
        assert_eq!(of_school(INFINITE), [('C', 3), ('F', 5)]);
        assert_eq!(of_school(view.summary().steps_within(4.0)), [('C', 3)]);
        // A vertex's list is pruned at maxR, as in section 3.7.
        let of_k =
            list(&|visit| fragment.vertex_lists(Direction::Forward, &[(vertex('K'), 0)], INFINITE, visit).unwrap());
        assert_eq!(of_k, of_school(view.summary().steps_within(max_radius)));

        // Only the shortcut brings F within 7 of A, and only the list brings it within 5 of the school.
        assert_eq!(covered(db, &format!("from(vertex:{}, 7)", b'A')), "ACDEFKM");
        assert_eq!(covered(db, "near(school, 5)"), "ACDEFKM");
    }
}

#[test]
fn past_the_maximum_radius_an_origin_costs_a_search_of_the_network_and_a_word_does_not() {
    let settled = |max_radius, expression: &str| {
        let (db, _folder) = two_fragments(max_radius);
        let response = db.query(&Cover::new(expression).method(Method::Npd).explain(true)).unwrap();
        response.explain.unwrap().counters["vertices_settled"]
    };
    assert_eq!(settled(4.0, "near(school, 5)"), settled(100.0, "near(school, 5)"));
    // Seven vertices lie within 5 of K.
    let from_k = format!("from(vertex:{}, 5)", b'K');
    assert_eq!(settled(4.0, &from_k), settled(100.0, &from_k) + 7);
}
