//! The core pairs of the diversified search paper, after each arrival.

use wayside_index::Cost;

use super::{Candidates, CorePairs, Weights};
use crate::exec::words::Filter;
use crate::methods::expansion;
use crate::*;

const LAMBDA: f64 = 0.6;

/// The state after one arrival.
struct Step {
    /// Best first, such as `a+b c+d`.
    pairs: String,
    /// The paper's θ_T.
    threshold: Option<f64>,
    horizon: Cost,
}

/// Runs COM from the centre of a star. Each place is given by its id, its arm and its cost from the centre.
fn steps(places: &[(&str, i64, f64)], k: usize, radius: Cost) -> Vec<Step> {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    for arm in 1..=4 {
        network.add_road(Road::two_way(0, arm, 100.0)).unwrap();
    }
    let mut builder = Builder::new(network, BuildOptions::new()).unwrap();
    for &(id, arm, offset) in places {
        builder.add_place(&Place::new(id, Location::Edge { from: 0, to: arm, offset })).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("star.wayside");
    builder.write(&path).unwrap();
    let snapshot = Database::open(path).unwrap().snapshot();
    let cx = snapshot.context(None, false);

    // Scores are in the file's cost steps, which may be finer than the weights.
    let unit = cx.view.summary().steps_per_unit;
    let stream = expansion::places(&cx, &cx.origin(&Location::Vertex(0)).unwrap(), Filter::EVERYTHING).unwrap();
    let mut candidates = Candidates::new(&cx, Box::new(stream), radius * unit as Cost);
    let mut core = CorePairs::new(k / 2, Weights::new(LAMBDA));
    let mut steps = Vec::new();
    while candidates.fetch(core.horizon(&candidates)).unwrap() {
        core.admit(&candidates).unwrap();
        let name = |pair: &super::Pair| {
            let mut ids = pair.ends().map(|end| &*candidates.fetched[end].id);
            ids.sort_unstable();
            ids.join("+")
        };
        // A score leaves out equation 3's constant term and its division by the radius, and counts in billionths.
        let theta = |pair: super::Pair| 2.0 * LAMBDA + pair.score as f64 / 1e9 / unit / f64::from(radius);
        steps.push(Step {
            pairs: core.pairs.iter().map(name).collect::<Vec<_>>().join(" "),
            threshold: core.threshold().map(|pair| (theta(pair) * 1e6).round() / 1e6),
            horizon: core.horizon(&candidates) / unit as Cost,
        });
    }
    steps
}

fn pairs(steps: &[Step]) -> Vec<&str> {
    steps.iter().map(|step| step.pairs.as_str()).collect()
}

#[test]
fn example_4_replaces_its_pair_when_o8_arrives() {
    let steps = steps(&[("o1", 1, 10.0), ("o2", 1, 12.0), ("o8", 2, 15.0)], 2, 20);
    assert_eq!(pairs(&steps), ["", "o1+o2", "o1+o8"]);
    // By equation 4, θ is twice the objective of a pair: 0.29 and then 0.475.
    assert_eq!(steps.iter().map(|step| step.threshold).collect::<Vec<_>>(), [None, Some(0.58), Some(0.95)]);
}

#[test]
fn algorithm_5_passes_a_freed_partner_on_and_algorithm_6_stops_early() {
    let first_arm = [("a", 1, 10.0), ("b", 1, 11.0), ("c", 1, 12.0), ("d", 1, 13.0), ("e", 1, 14.0)];
    let other_arms = [("f", 2, 15.0), ("g", 3, 16.0), ("never", 4, 17.0)];
    let steps = steps(&[&first_arm[..], &other_arms].concat(), 4, 100);
    let expected = [
        "a+b c+d", // The first k arrivals.
        "a+b c+d", // No pair of e reaches the threshold.
        "a+f b+c", // f takes a, which frees b. Then b takes c, and d is left out.
        "a+f b+g", // The best partner for g is a, which dominates it (Lemma 1).
    ];
    assert_eq!(pairs(&steps[3..]), expected);
    let thresholds: Vec<_> = steps[3..].iter().map(|step| step.threshold.unwrap()).collect();
    assert_eq!(thresholds, [1.054, 1.054, 1.066, 1.146]);
    assert_eq!(steps[6].horizon, 16);
}
