//! The G-tree paper's running example (Zhong, Li, Tan, Zhou and Gong), step by step.
//!
//! The network has every cost, border and node that the paper's text states. The costs that it leaves to its figures
//! are made up.

use std::collections::BTreeMap;
use std::sync::Arc;

use tempfile::TempDir;
use wayside::*;
use wayside_index::gtree::{Gtree, Node, Step};
use wayside_index::{Cost, Direction, FileState, INFINITE, Vertex, View};
use wayside_storage::{FileDevice, Interrupt, Store};
use wayside_tests::assert_close;

const STATED_ROADS: [(i64, i64, u8); 9] =
    [(4, 3, 2), (3, 2, 2), (2, 6, 3), (6, 7, 2), (7, 8, 4), (8, 9, 2), (6, 12, 9), (12, 14, 2), (14, 15, 3)];
const OTHER_ROADS: [(i64, i64, u8); 6] = [(1, 6, 2), (3, 5, 3), (1, 10, 6), (8, 10, 7), (10, 11, 4), (12, 13, 2)];
/// Words are numbered in alphabetical order.
const PARK: u32 = 1;

/// Coordinates that make the bisection cut the network as the paper's Figure 2 does.
fn coordinate(vertex: i64) -> Coordinate {
    let x = match vertex {
        2 | 12 => 0.0,
        8..=11 => 9.0,
        1 | 6 | 7 => 10.0,
        _ => 1.0,
    };
    Coordinate::new(if vertex <= 7 { 0.0 } else { 10.0 }, x)
}

fn example() -> (Database, FileState, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Plane);
    for vertex in 1..=15 {
        network.add_vertex(vertex, coordinate(vertex)).unwrap();
    }
    for (from, to, cost) in STATED_ROADS.into_iter().chain(OTHER_ROADS) {
        network.add_road(Road::two_way(from, to, cost.into())).unwrap();
    }
    let options = BuildOptions::new().indexes(Indexes::only([Index::Gtree])).gtree_fanout(2).gtree_leaf(4_usize);
    let mut builder = Builder::new(network, options).unwrap();
    for (vertex, words) in [(3, vec!["bank"]), (9, vec!["park"]), (15, vec!["park", "park"])] {
        builder.add_place(&Place::new(format!("v{vertex}"), Location::Vertex(vertex)).keywords(words)).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.wayside");
    builder.write(&path).unwrap();
    let device = Arc::new(FileDevice(std::fs::File::open(&path).unwrap()));
    let state = FileState::open(Store::open(device, |_, _| 64).unwrap()).unwrap();
    (Database::open(path).unwrap(), state, folder)
}

/// The stored tree, read by the paper's vertex numbers.
struct StoredTree<'a> {
    view: View<'a>,
    tree: &'a Gtree,
    /// The paper's G0 to G6.
    g: [Node; 7],
}

impl<'a> StoredTree<'a> {
    fn new(state: &'a FileState) -> Self {
        let view = state.view(Interrupt::default());
        let tree = state.indexes.gtree.as_ref().unwrap();
        let child_with = |parent: Node, id| {
            let vertex = view.find_vertex(id).unwrap().unwrap();
            tree.children(&view, &parent).unwrap().into_iter().find(|child| child.contains(vertex)).unwrap()
        };
        let root = tree.root(&view).unwrap();
        let [g1, g2] = [1, 2].map(|id| child_with(root, id));
        let g = [root, g1, g2, child_with(g1, 1), child_with(g1, 8), child_with(g2, 2), child_with(g2, 12)];
        Self { view, tree, g }
    }

    fn vertex(&self, id: i64) -> Vertex {
        self.view.find_vertex(id).unwrap().unwrap()
    }

    fn ids(&self, vertices: impl IntoIterator<Item = Vertex>) -> Vec<i64> {
        vertices.into_iter().map(|vertex| self.view.vertex_id(vertex).unwrap()).collect()
    }

    /// In the order of the node's costs.
    fn borders(&self, node: usize) -> Vec<i64> {
        let node = &self.g[node];
        self.ids(node.vertices().filter(|&vertex| self.tree.border_number(&self.view, node, vertex).is_ok()))
    }

    /// Pairs a node's borders with their costs in the paper's unit, by id.
    fn by_border(&self, node: usize, costs: &[Cost]) -> Vec<(i64, Cost)> {
        let costs = costs.iter().map(|&steps| self.view.summary().real(steps) as Cost);
        BTreeMap::from_iter(self.borders(node).into_iter().zip(costs)).into_iter().collect()
    }

    /// One column of a leaf's matrix.
    fn to_borders(&self, leaf: usize, id: i64) -> Vec<Cost> {
        let leaf = &self.g[leaf];
        let cost = |border| self.tree.cost_to_border(&self.view, leaf, self.vertex(id), border).unwrap();
        (0..leaf.borders()).map(cost).collect()
    }

    fn take(&self, step: Step, from: &[Cost], to_node: usize) -> Vec<Cost> {
        let mut costs = vec![INFINITE; self.g[to_node].borders()];
        self.tree.take(&self.view, step, from, &mut costs).unwrap();
        costs
    }
}

fn sorted(mut ids: Vec<i64>) -> Vec<i64> {
    ids.sort_unstable();
    ids
}

fn counter<A>(response: &Response<A>, name: &str) -> u64 {
    response.explain.as_ref().unwrap().counters[name]
}

#[test]
fn example_1_has_the_papers_nodes_borders_and_matrices() {
    let (_db, state, _folder) = example();
    let stored = StoredTree::new(&state);
    let leaves = [3, 4, 5, 6].map(|leaf| sorted(stored.ids(stored.g[leaf].vertices())));
    assert_eq!(leaves, [vec![1, 6, 7], vec![8, 9, 10, 11], vec![2, 3, 4, 5], vec![12, 13, 14, 15]]);
    assert_eq!(stored.g.map(|node| node.is_leaf()), [false, false, false, true, true, true, true]);
    let borders = [1, 2, 3, 4, 5, 6].map(|node| sorted(stored.borders(node)));
    assert_eq!(borders, [vec![6], vec![2, 12], vec![1, 6, 7], vec![8, 10], vec![2], vec![12]]);

    // G4's matrix, with the entry (v8, v11) = 11.
    for (vertex, to_v8, to_v10) in [(8, 0, 7), (9, 2, 9), (10, 7, 0), (11, 11, 4)] {
        assert_eq!(stored.by_border(4, &stored.to_borders(4, vertex)), [(8, to_v8), (10, to_v10)]);
    }
    // The block of G1's matrix between the borders of its two children.
    let across = stored.tree.across(&stored.g[3], &stored.g[4], Direction::Forward);
    for (border, to_v8, to_v10) in [(1, 8, 6), (6, 6, 8), (7, 4, 10)] {
        let start = Vec::from_iter(stored.borders(3).into_iter().map(|id| if id == border { 0 } else { INFINITE }));
        assert_eq!(stored.by_border(4, &stored.take(across, &start, 4)), [(8, to_v8), (10, to_v10)]);
    }
    // No path inside G2 joins v2 to v12, so section 6.1 alone would leave this entry infinite.
    let across = stored.tree.across(&stored.g[5], &stored.g[6], Direction::Forward);
    assert_eq!(stored.by_border(6, &stored.take(across, &[0], 6)), [(12, 12)]);
}

#[test]
fn example_2_assembles_v4_to_v9_through_g5_g2_g1_and_g4() {
    let (db, state, _folder) = example();
    let stored = StoredTree::new(&state);
    let StoredTree { tree, g, .. } = &stored;
    let at_g5 = stored.to_borders(5, 4);
    assert_eq!(stored.by_border(5, &at_g5), [(2, 4)]);
    let at_g2 = stored.take(tree.up(&g[5], Direction::Forward), &at_g5, 2);
    assert_eq!(stored.by_border(2, &at_g2), [(2, 4), (12, 16)]);
    let at_g1 = stored.take(tree.across(&g[2], &g[1], Direction::Forward), &at_g2, 1);
    assert_eq!(stored.by_border(1, &at_g1), [(6, 7)]);
    let at_g4 = stored.take(tree.down(&g[4], Direction::Forward), &at_g1, 4);
    assert_eq!(stored.by_border(4, &at_g4), [(8, 13), (10, 15)]);

    let request = Distance::new(Location::Vertex(4), Location::Vertex(9)).method(Method::Gtree).explain(true);
    let response = db.query(&request).unwrap();
    assert_eq!(response.answer.cost, Some(15.0));
    // The query looks at the entries of those four steps and of v9's column, and at no others.
    assert_eq!(counter(&response, "matrix_operations"), 1 + 2 + 2 + 2 + 2);
}

#[test]
fn example_3_opens_each_node_only_when_the_paper_does() {
    let (db, _state, _folder) = example();
    let expected = [("v3", 2.0), ("v9", 15.0), ("v15", 21.0)];
    // Steps 1 and 2 find v3 below Tmin, from two entries of G5. Steps 3 to 7 add the bounds of G6 (1 entry), G2, G1 and
    // G4 (2 each), and v9's column (2). G6 is still waiting at 16 then, and is opened only for a third answer.
    for (k, entries) in [(1, 2), (2, 11), (3, 12)] {
        let request = Nearest::new(Location::Vertex(4)).among(["v3", "v9", "v15"]).k(k);
        let response = db.query(&request.method(Method::Gtree).explain(true)).unwrap();
        let found = Vec::from_iter(response.answer.results.iter().map(|found| (&*found.id, found.cost)));
        assert_eq!(found, expected[..k]);
        assert_eq!(counter(&response, "candidates"), k as u64);
        assert_eq!(counter(&response, "matrix_operations"), entries, "k = {k}");
    }
}

#[test]
fn example_4_scores_by_each_nodes_greatest_weight() {
    let (db, state, _folder) = example();
    let StoredTree { view, tree, g } = &StoredTree::new(&state);
    // Equation 11: v9 in G1 has the word once, and v15 in G2 twice.
    let list = tree.word_list(view, PARK).unwrap().unwrap();
    let children = tree.children(view, &g[0]).unwrap();
    let mut counts = Vec::new();
    list.for_each_child(view, &g[0], list.root.list, |child, branch| counts.push((children[child], branch.count)))
        .unwrap();
    counts.sort_by_key(|&(_, count)| count);
    assert_eq!(counts, [(g[1], 1), (g[2], 2)]);
    assert_eq!(list.root.count, 2);

    let request = Ranked::new(Location::Vertex(4)).words(["park"]).score(Score::Blend).scale(21.0);
    let found = db.query(&request.method(Method::Gtree)).unwrap().answer.results;
    assert_eq!(Vec::from_iter(found.iter().map(|found| &*found.id)), ["v15", "v3", "v9"]);
    // Section 2.1 swaps two fractions, and gives v9 0.43 where it has 0.39.
    for (found, expected) in found.iter().zip([0.5, 19.0 / 42.0, 6.0 / 42.0 + 0.25]) {
        assert_close(found.score.unwrap(), expected);
    }
}

#[test]
fn section_5_recovers_the_paths_of_its_three_cases() {
    let (db, state, _folder) = example();
    let cases: [&[i64]; 5] = [&[6, 7, 8], &[1, 6, 7], &[4, 3, 2], &[4, 3, 2, 6, 7, 8, 9], &[4, 3, 2, 6, 12, 14, 15]];
    for path in cases {
        let request = Route::new(Location::Vertex(path[0]), Location::Vertex(path[path.len() - 1]));
        assert_eq!(db.query(&request.method(Method::Gtree)).unwrap().answer.routes[0].vertices, path);
    }
    // FIND_NEIGHBOR, from v4 to the only border of G5.
    let stored = StoredTree::new(&state);
    let mut path = Vec::new();
    let last = stored.tree.follow_next_hops(&stored.view, &stored.g[5], stored.vertex(4), 0, &mut path).unwrap();
    path.push(last);
    assert_eq!(stored.ids(path), [4, 3, 2]);
}
