//! Each paper's query experiments as `--suite` runs them, with `auto` beside its methods, and how the paper counts.

use clap::ValueEnum;
use serde::Serialize;
use wayside::{Info, Match, Method, Score, Space};

use super::numbers::rounded;
use super::recipe::Parameter::{self, *};
use super::recipe::{Experiment, Op, Recipe};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Suite {
    /// Top-k and Boolean kNN by k, words and frequency
    KSpin,
    /// Distance, paths, kNN and keyword kNN
    GTree,
    /// Exact and approximate routes by typos and words
    Makr,
    /// Inverted files with signatures, and diversified search
    Diversified,
    /// Coverage by words, radius, subtractions and fragments
    Npd,
}

/// K-SPIN's default ρ.
pub const RHO: f64 = 5.0;
pub const KS: &[f64] = &[1.0, 5.0, 10.0, 25.0, 50.0];
pub const FREQUENCIES: &[f64] = &[1e-5, 1e-4, 1e-3, 1e-2];

impl Suite {
    /// As `--suite` spells it.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Whether its paper reports times with no buffer pool.
    pub fn runs_in_memory(self) -> bool {
        matches!(self, Self::KSpin | Self::GTree | Self::Npd)
    }

    /// The structures that cost its paper no reads of their own.
    pub fn pinned(self) -> &'static [&'static str] {
        match self {
            Self::Makr => &["landmarks", "filter-tree", "makr-parts"],
            Self::Diversified => &["sif", "sif-p"],
            Self::KSpin | Self::GTree | Self::Npd => &[],
        }
    }

    /// Requests in a workload of the small run on the sample: fewer where each takes long.
    pub fn sample_queries(self) -> usize {
        match self {
            Self::KSpin | Self::GTree => 50,
            Self::Diversified => 40,
            Self::Makr | Self::Npd => 10,
        }
    }

    pub fn experiments(self, info: &Info) -> Vec<Experiment> {
        match self {
            Self::KSpin => k_spin(info),
            Self::GTree => g_tree(info),
            Self::Makr => makr(info),
            Self::Diversified => diversified(info),
            Self::Npd => npd(info),
        }
    }
}

pub fn sweeps(recipe: &Recipe, methods: &'static [Method], sweeps: &[(Parameter, &[f64])]) -> Vec<Experiment> {
    let experiment = |&(parameter, values): &(Parameter, &[f64])| Experiment {
        recipe: recipe.clone(),
        sweep: Some((parameter, values.to_vec())),
        methods,
        paper: None,
    };
    sweeps.iter().map(experiment).collect()
}

/// None on a network without coordinates.
pub fn separations(info: &Info) -> &'static [(Parameter, &'static [f64])] {
    match info.space {
        Space::Abstract => &[],
        _ => &[(Separation, &[0.0, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0])],
    }
}

/// The diversified search paper's 250 to 1,500, on a side of 10,000.
pub fn search_radii(info: &Info) -> [f64; 4] {
    [0.025, 0.05, 0.1, 0.15].map(|share| rounded(share * info.extent))
}

/// From a quarter of the NPD-index's radius to all of it.
pub fn coverage_radii(info: &Info) -> [f64; 4] {
    [4.0, 3.0, 2.0, 1.0].map(|divisor| rounded(40.0 * info.mean_edge_cost / divisor))
}

pub fn fragment_counts(info: &Info) -> Vec<f64> {
    [2.0, 4.0, 8.0, 16.0].into_iter().filter(|&count| count == 2.0 || count <= info.vertices as f64).collect()
}

/// Figures 9, 10, 11 and 13. Setting ρ builds a file in which every word past ρ has a diagram, as in the paper.
fn k_spin(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let methods = &[Auto, Ine, Gtree, KsCh, KsLabels, KsGtree];
    let both: &[(_, &[f64])] = &[(K, KS), (Words, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0])];
    let all = Recipe::of(Op::Nearest, info).with(VoronoiRho, RHO);
    [
        sweeps(&Recipe::of(Op::Ranked, info).with(VoronoiRho, RHO), methods, both),
        sweeps(&Recipe { matching: Match::Any, ..all.clone() }, methods, both),
        sweeps(&all, methods, both),
        sweeps(&all.with(Words, 1.0), methods, &[(Frequency, FREQUENCIES)]),
    ]
    .concat()
}

/// Figures 11 to 14.
fn g_tree(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let methods = &[Auto, Ine, Gtree, KsGtree];
    let random = |op| vec![Experiment::single(Recipe::of(op, info), &[])];
    let one_percent = |op| Recipe::of(op, info).with(Words, 1.0).with(Frequency, 0.01);
    let blend = Recipe { score: Score::Blend, ..one_percent(Op::Ranked) }.with(Alpha, 0.5);
    [
        random(Op::Distance),
        sweeps(&Recipe::of(Op::Distance, info), &[], separations(info)),
        random(Op::Route),
        sweeps(&one_percent(Op::Nearest), methods, &[(K, KS), (Frequency, &[1e-4, 1e-3, 1e-2, 1e-1])]),
        sweeps(&blend, methods, &[(K, KS), (Alpha, &[0.0, 0.25, 0.5, 0.75, 1.0]), (Words, &[1.0, 2.0, 3.0, 4.0])]),
    ]
    .concat()
}

/// Figures 9 and 10.
fn makr(info: &Info) -> Vec<Experiment> {
    sweeps(&Recipe::of(Op::Via, info), &[], &[(Typos, &[0.0, 1.0, 2.0, 3.0]), (Words, &[2.0, 4.0, 6.0, 8.0, 10.0])])
}

/// Figures 7, 8 and 12 to 15.
fn diversified(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let words: (_, &[f64]) = (Words, &[1.0, 2.0, 3.0, 4.0]);
    let radii = search_radii(info);
    let diverse = [words, (Radius, &radii), (K, &[5.0, 10.0, 15.0, 20.0]), (Lambda, &[0.5, 0.6, 0.7, 0.8, 0.9])];
    [
        sweeps(&Recipe::of(Op::Within, info), &[Auto, Ine, Ir, If, Sif, SifP, SifG], &[words, (Radius, &radii)]),
        sweeps(&Recipe::of(Op::Diverse, info), &[], &diverse),
    ]
    .concat()
}

/// Experiments 3, 4, 6, 7 and 8.
fn npd(info: &Info) -> Vec<Experiment> {
    let words: (_, &[f64]) = (Words, &[3.0, 5.0, 7.0, 9.0, 11.0]);
    let radii = coverage_radii(info);
    let fragments = fragment_counts(info);
    let cover = [words, (Radius, &radii), (Subtractions, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]), (Fragments, &fragments)];
    [sweeps(&Recipe::of(Op::Cover, info), &[], &cover), sweeps(&Recipe::of(Op::Range, info), &[], &[words])].concat()
}
