//! The stored shortcuts and distance lists are just those that the paper's rules define.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use wayside::*;
use wayside_index::{Direction, FileState, INFINITE};
use wayside_storage::{FileDevice, Interrupt, Store};

const NO_WAY: u64 = u64::MAX / 4;
const WORDS: [&str; 3] = ["atm", "bar", "gym"];

/// (from, to, cost)
type Arcs = Vec<(usize, usize, u64)>;

/// Each road's cost is a different power of two, so that no two paths tie; or else most do.
fn random_arcs(rng: &mut Rng, vertices: usize, is_unique: bool, is_directed: bool) -> Vec<(usize, usize, u64, bool)> {
    let mut ends: Vec<_> = (1..vertices).map(|to| (rng.usize(to.saturating_sub(3)..to), to)).collect();
    ends.extend((0..10).map(|_| (rng.usize(..vertices), rng.usize(..vertices))).filter(|(from, to)| from != to));
    rng.shuffle(&mut ends);
    let cost = |rng: &mut Rng, number: usize| if is_unique { 1 << number } else { rng.u64(1..3) };
    let roads = ends.into_iter().enumerate();
    roads.map(|(number, (from, to))| (from, to, cost(rng, number), !is_directed || rng.bool())).collect()
}

fn all_pairs(nodes: usize, arcs: &Arcs) -> Vec<Vec<u64>> {
    let mut costs = vec![vec![NO_WAY; nodes]; nodes];
    (0..nodes).for_each(|node| costs[node][node] = 0);
    arcs.iter().for_each(|&(from, to, cost)| costs[from][to] = costs[from][to].min(cost));
    for via in 0..nodes {
        for (from, to) in (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))) {
            costs[from][to] = costs[from][to].min(costs[from][via] + costs[via][to]);
        }
    }
    costs
}

/// Returns how many shortcuts, word pairs and vertex pairs it compared.
fn compare_with_the_rules(seed: u64, is_unique: bool) -> [usize; 3] {
    let (rng, folder) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
    let count = rng.usize(8..19);
    let (mut network, mut arcs) = (Network::new(Unit::Weight, Space::Abstract), Arcs::new());
    for (from, to, cost, is_two_way) in random_arcs(rng, count, is_unique, seed % 2 == 1) {
        let road = if is_two_way { Road::two_way } else { Road::one_way };
        network.add_road(road(from as i64, to as i64, cost as f64)).unwrap();
        arcs.extend([(from, to, cost)].into_iter().chain(is_two_way.then_some((to, from, cost))));
    }
    let radius = if is_unique { 1 << rng.u8(8..28) } else { rng.u64(1..8) };
    let options = BuildOptions::new().indexes(super::npd_only()).npd_fragments(rng.usize(1..=16));
    let mut builder = Builder::new(network, options.npd_max_radius(radius as f64)).unwrap();
    let places: Vec<_> = (0..6).map(|number| (number % WORDS.len(), rng.usize(..count))).collect();
    for (number, &(word, at)) in places.iter().enumerate() {
        builder
            .add_place(&Place::new(number.to_string(), Location::Vertex(at as i64)).keywords([WORDS[word]]))
            .unwrap();
    }
    builder.write(folder.path().join("db")).unwrap();

    let device = Arc::new(FileDevice(std::fs::File::open(folder.path().join("db")).unwrap()));
    let state = FileState::open(Store::open(device, |_, _| 64).unwrap()).unwrap();
    let (view, costs) = (state.view(Interrupt::default()), all_pairs(count, &arcs));
    let (npd, mut compared) = (state.indexes.npd.as_ref().unwrap(), [0; 3]);
    let id = |vertex: u32| view.vertex_id(vertex).unwrap() as usize;
    let number = |id: usize| view.find_vertex(id as i64).unwrap().unwrap();
    type Visit<'a> = &'a mut dyn FnMut(u32, u32);
    let stored = |read: &dyn Fn(Visit<'_>)| {
        let mut list = Vec::new();
        read(&mut |portal, cost| list.push((id(portal), view.summary().real(cost) as u64)));
        assert!(list.is_sorted_by_key(|&(_, cost)| cost), "seed {seed}: a list ascends");
        BTreeSet::from_iter(list)
    };
    for fragment in (0..npd.fragments()).map(|number| npd.fragment(&view, number).unwrap()) {
        let own: BTreeSet<usize> = fragment.outline.owned.clone().map(id).collect();
        let edges = arcs.iter().map(|&(a, b, _)| if number(a) < number(b) { (a, b) } else { (b, a) });
        let nodes: BTreeSet<usize> =
            own.iter().copied().chain(edges.filter(|(tail, _)| own.contains(tail)).map(|(_, head)| head)).collect();
        for direction in [Direction::Forward, Direction::Backward] {
            let cost = |from: usize, to: usize| direction.pick(costs[from][to], costs[to][from]);
            let meets_no_other = |from: usize, to: usize| {
                nodes.iter().all(|&via| via == from || via == to || cost(from, via) + cost(via, to) > cost(from, to))
            };
            for from in 0..count {
                let entered =
                    nodes.iter().filter(|&&to| to != from && cost(from, to) < NO_WAY && meets_no_other(from, to));
                let pairs = entered.map(|&to| (to, cost(from, to)));
                let (found, wanted): (_, BTreeSet<_>) = if nodes.contains(&from) {
                    let is_edge =
                        |&(to, cost): &(usize, u64)| arcs.contains(&direction.pick((from, to, cost), (to, from, cost)));
                    let found = stored(&|visit| fragment.shortcuts(direction, number(from), INFINITE, visit).unwrap());
                    (found, pairs.filter(|pair| !is_edge(pair)).collect())
                } else {
                    let start = [(number(from), 0)];
                    let found = stored(&|visit| fragment.vertex_lists(direction, &start, INFINITE, visit).unwrap());
                    (found, pairs.filter(|&(_, cost)| cost <= radius).collect())
                };
                assert_eq!(found, wanted, "seed {seed}: {direction:?} from {from} into {nodes:?}");
                compared[if nodes.contains(&from) { 0 } else { 2 }] += wanted.len();
            }
        }
        for (word, text) in WORDS.iter().enumerate() {
            let spots = || places.iter().filter(|place| place.0 == word).map(|place| place.1);
            let cost = |from: usize| spots().map(|spot| costs[from][spot]).min().unwrap();
            let is_entered = |&&from: &&usize| {
                let meets_no_other = nodes.iter().all(|&via| via == from || costs[from][via] + cost(via) > cost(from));
                cost(from) < NO_WAY && meets_no_other && !(own.contains(&from) && cost(from) == 0)
            };
            let wanted: BTreeSet<_> = nodes.iter().filter(is_entered).map(|&from| (from, cost(from))).collect();
            let found = stored(&|visit| fragment.word_list(word as u32, INFINITE, visit).unwrap());
            assert_eq!(found, wanted, "seed {seed}: {text} into {nodes:?}");
            compared[1] += wanted.len();
        }
    }
    compared
}

fn compare_many(is_unique: bool) {
    let each = (0..80).map(|seed| compare_with_the_rules(seed, is_unique));
    let compared = each.fold([0; 3], |sum, more| [0, 1, 2].map(|kind| sum[kind] + more[kind]));
    assert!(compared.iter().all(|&pairs| pairs > 200), "too few to mean much: {compared:?}");
}

#[test]
fn with_unique_shortest_paths_the_index_is_what_rules_1_and_2_define() {
    compare_many(true);
}

#[test]
fn with_ties_the_index_is_what_rules_3_and_4_define() {
    compare_many(false);
}
