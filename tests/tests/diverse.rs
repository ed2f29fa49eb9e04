//! `diverse` against its paper's example, the greedy rule by brute force, and the optimum by enumeration.

use tempfile::TempDir;
use wayside::*;
use wayside_tests::{Case, Oracle, assert_close, for_each_case};

const METHODS: [Method; 3] = [Method::Auto, Method::Seq, Method::Com];

/// A street from vertex 1 to vertex 2, with places `o0`, `o1` and so on at these offsets.
fn street(length: f64, offsets: impl IntoIterator<Item = f64>) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    network.add_road(Road::two_way(1, 2, length)).unwrap();
    let mut builder = Builder::new(network, BuildOptions::new()).unwrap();
    for (number, offset) in offsets.into_iter().enumerate() {
        builder.add_place(&Place::new(format!("o{number}"), along(offset))).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    builder.write(folder.path().join("street.wayside")).unwrap();
    (Database::open(folder.path().join("street.wayside")).unwrap(), folder)
}

fn along(offset: f64) -> Location {
    Location::Edge { from: 1, to: 2, offset }
}

fn ids(places: &Places) -> Vec<&str> {
    places.results.iter().map(|found| found.id.as_str()).collect()
}

#[test]
fn example_4_has_the_papers_objectives() {
    // From the query at 20, the paper's o1 and o2 lie 10 and 12 one way, and its o8 lies 15 the other.
    let (o1, o2, o8) = (30.0, 32.0, 5.0);
    for method in METHODS {
        let request = Diverse::new(along(20.0), 20.0).k(2).lambda(0.6).method(method);
        for (pair, objective) in [([o1, o2], 0.29), ([o1, o8], 0.475), ([o2, o8], 0.465)] {
            assert_close(street(50.0, pair).0.query(&request).unwrap().answer.objective.unwrap(), objective);
        }
        let (db, _folder) = street(50.0, [o1, o2, o8, 41.0]);
        assert_eq!(ids(&db.query(&request).unwrap().answer), ["o0", "o2"]);
        let answer = db.query(&request.lambda(0.9)).unwrap().answer;
        assert_eq!(ids(&answer), ["o0", "o1"]);
        assert_close(answer.objective.unwrap(), 0.41);
    }
}

/// The matches of one request, by cost and then id, with every spread.
struct Model<'a> {
    ids: Vec<&'a str>,
    costs: Vec<f64>,
    spreads: Vec<Vec<f64>>,
    /// λ in tenths, so that scores tie exactly.
    tenths: f64,
    radius: f64,
}

impl<'a> Model<'a> {
    fn new(case: &'a Case, two_way: &Oracle, request: &Diverse, radius: f64) -> Self {
        let mut matches = case.by_cost(&request.from, |place| request.words.iter().all(|word| place.has(word)));
        matches.retain(|&(cost, _)| cost <= radius);
        let row = |from| matches.iter().map(|(_, to)| two_way.cost(from, &to.location).unwrap()).collect();
        Self {
            ids: matches.iter().map(|(_, place)| place.id.as_str()).collect(),
            costs: matches.iter().map(|&(cost, _)| cost).collect(),
            spreads: matches.iter().map(|(_, place)| row(&place.location)).collect(),
            tenths: (request.lambda * 10.0).round(),
            radius,
        }
    }

    fn score(&self, a: usize, b: usize) -> i64 {
        (100.0 * ((10.0 - self.tenths) * self.spreads[a][b] - self.tenths * (self.costs[a] + self.costs[b]))) as i64
    }

    fn greedy(&self, k: usize) -> Vec<usize> {
        let (mut left, mut chosen): (Vec<usize>, Vec<usize>) = ((0..self.ids.len()).collect(), Vec::new());
        while chosen.len() < k && !left.is_empty() {
            if k - chosen.len() > 1 && left.len() > 1 {
                let pairs = left.iter().flat_map(|&a| left.iter().map(move |&b| [a, b]));
                let pairs = pairs.filter(|&[a, b]| self.ids[a] < self.ids[b]);
                chosen.extend(pairs.min_by_key(|&[a, b]| (-self.score(a, b), self.ids[a], self.ids[b])).unwrap());
            } else if chosen.is_empty() {
                chosen.push(0);
            } else {
                let gain = |own| chosen.iter().map(|&other| self.score(own, other)).sum::<i64>();
                chosen.push(left.iter().copied().min_by_key(|&own| (-gain(own), self.ids[own])).unwrap());
            }
            left.retain(|own| !chosen.contains(own));
        }
        chosen.sort_unstable();
        chosen
    }

    fn objective(&self, set: &[usize]) -> f64 {
        let (lambda, k, radius) = (self.tenths / 10.0, set.len() as f64, self.radius.max(1e-9));
        let nearness: f64 = set.iter().map(|&own| lambda / k * (1.0 - self.costs[own] / radius)).sum();
        let pairs = set.iter().enumerate().flat_map(|(at, &a)| set[..at].iter().map(move |&b| self.spreads[a][b]));
        nearness + pairs.map(|spread| (1.0 - lambda) * spread / (k * (k - 1.0) * radius)).sum::<f64>()
    }

    fn optimum(&self, k: usize) -> f64 {
        let count = self.ids.len();
        let sets = (0..1_u32 << count).filter(|set| set.count_ones() as usize == k.min(count));
        let members = |set: u32| (0..count).filter(|at| set >> at & 1 == 1).collect::<Vec<_>>();
        sets.map(|set| self.objective(&members(set))).fold(0.0, f64::max)
    }
}

#[test]
fn both_methods_choose_the_greedy_set_which_is_worth_half_the_optimum() {
    let (mut enumerated, mut beaten, mut pruned, mut spared) = (0, 0, 0, 0);
    let choices = ["none", "default", "sif,ch", "gtree", "alt"];
    for (indexes, first) in choices.into_iter().zip((0..).step_by(9)) {
        for_each_case(first..first + 9, indexes.parse().unwrap(), |case, rng| {
            let two_way = Oracle::ignoring_one_way(&case.world);
            for _ in 0..16 {
                let radius = f64::from(rng.u8(..60)) / 2.0;
                let request = Diverse::new(case.location(rng), radius)
                    .words(if rng.bool() { Vec::new() } else { case.words(rng, 2) })
                    .k(if rng.u8(..12) == 0 { rng.usize(10..30) } else { rng.usize(..9) })
                    .lambda(f64::from(rng.u8(..=10)) / 10.0)
                    .explain(true);
                let model = Model::new(case, &two_way, &request, radius);
                let greedy = model.greedy(request.k);
                let expected: Vec<_> = greedy.iter().map(|&own| (model.ids[own], model.costs[own])).collect();
                let [_, seq, com] = METHODS.map(|method| {
                    let Response { answer, explain, .. } = case.db.query(&request.clone().method(method)).unwrap();
                    let found: Vec<_> = answer.results.iter().map(|found| (found.id.as_str(), found.cost)).collect();
                    assert_eq!(found, expected, "{method} {request:?}");
                    assert_close(answer.objective.unwrap(), model.objective(&greedy));
                    explain.unwrap().counters
                });
                assert!(com.get("candidates") <= seq.get("candidates"), "{request:?}");
                spared += usize::from(com.get("candidates") < seq.get("candidates"));
                pruned += com["candidates_pruned"];
                if (request.k + 1..=12).contains(&model.ids.len()) {
                    let (own, best) = (model.objective(&greedy), model.optimum(request.k));
                    assert!(own >= best / 2.0 - 1e-9, "{request:?}");
                    (enumerated, beaten) = (enumerated + 1, beaten + usize::from(own < best - 1e-9));
                }
            }
        });
    }
    assert!(enumerated > 100 && beaten > 0 && pruned > 0 && spared > 100, "{enumerated} {beaten} {pruned} {spared}");
}

#[test]
fn below_a_half_the_farthest_places_win_so_com_must_not_stop_early() {
    let (db, _folder) = street(100.0, [49.0, 51.0, 48.0, 52.0, 47.0, 53.0, 1.0, 99.0]);
    let request = Diverse::new(along(50.0), 50.0).k(2).method(Method::Com).explain(true);
    assert_eq!(ids(&db.query(&request.clone().lambda(0.4)).unwrap().answer), ["o6", "o7"]);
    let near = db.query(&request.lambda(0.6)).unwrap();
    assert_eq!(ids(&near.answer), ["o0", "o1"]);
    assert_eq!(near.explain.unwrap().counters["candidates"], 3);
}

#[test]
fn bad_settings_are_refused_and_a_radius_of_0_works() {
    let (db, _folder) = street(10.0, [4.0, 4.0, 4.0, 5.0]);
    let refusal = |request: Diverse| db.query(&request).unwrap_err().to_string();
    for lambda in [-0.1, 1.1, f64::NAN, f64::INFINITY] {
        assert!(refusal(Diverse::new(along(4.0), 1.0).lambda(lambda)).contains("lambda must be from 0 to 1"));
    }
    for radius in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(refusal(Diverse::new(along(4.0), radius)).contains("radius must be finite and at least 0"));
    }
    assert!(refusal(Diverse::new(along(4.0), 1.0).method(Method::Ine)).contains("choose from auto, seq, com"));
    for method in METHODS {
        let answer = db.query(&Diverse::new(along(4.0), 0.0).k(2).method(method)).unwrap().answer;
        assert_eq!((ids(&answer), answer.objective), (vec!["o0", "o1"], Some(0.8)));
        let all = db.query(&Diverse::new(along(4.0), 1e300).k(usize::MAX).method(method)).unwrap().answer;
        assert_eq!(all.results.len(), 4);
    }
}

#[test]
fn past_the_limits_only_com_with_an_early_stop_answers() {
    let (db, _folder) = street(30_000.0, (0..20_001).map(f64::from));
    let request = Diverse::new(along(10_000.0), 30_000.0).k(4);
    assert_eq!(ids(&db.query(&request).unwrap().answer).len(), 4);
    assert!(matches!(db.query(&request.clone().method(Method::Seq)), Err(Error::Limit { limit: 20_000, .. })));
    assert!(matches!(db.query(&request.k(1001)), Err(Error::Limit { limit: 1000, .. })));
}
