//! The main experiments of each paper, as `--papers` reruns them.
//!
//! Unlike a suite, each compares only its paper's methods, and on files built for it, so the indexes of the user's file
//! do not matter. Experiments that share a file are listed together, as only the latest file is kept.

use wayside::{Info, Match, Method, Score};

use super::files::{default_places, has_enough_places};
use super::numbers::rounded;
use super::recipe::Parameter::{self, *};
use super::recipe::{Experiment, Op, Recipe};
use super::suites::{self, FREQUENCIES, KS, RHO, Suite, sweeps};

const PAGE_BYTES: f64 = 4096.0;
/// A sweep of the network's size stops here, since Voronoi diagrams take time that grows with its square.
const MOST_TILED_VERTICES: f64 = 600_000.0;
/// The diversified search paper's synthetic data has a million places on 223,000 edges.
const CROWDED_PLACES_PER_EDGE: f64 = 4.5;
const MOST_CROWDED_PLACES: f64 = 1e6;

pub fn experiments(paper: Suite, info: &Info) -> Vec<Experiment> {
    let mut experiments = match paper {
        Suite::KSpin => k_spin(info),
        Suite::GTree => g_tree(info),
        Suite::Makr => makr(info),
        Suite::Diversified => diversified(info),
        Suite::Npd => npd(info),
    };
    for experiment in &mut experiments {
        experiment.paper = Some(paper);
    }
    experiments
}

/// Setting the page size gives the recipe a file of its own.
fn recipe(op: Op, info: &Info) -> Recipe {
    let recipe = Recipe::of(op, info).with(PageSize, PAGE_BYTES);
    if has_enough_places(info) { recipe } else { recipe.with(Places, default_places(info) as f64) }
}

/// A sweep of the network's size, unless it is already too large to double.
fn by_tiles(recipe: &Recipe, methods: &'static [Method], info: &Info) -> Vec<Experiment> {
    let mut tiles = vec![1.0, 2.0, 4.0];
    tiles.retain(|tiles| tiles * info.vertices as f64 <= MOST_TILED_VERTICES);
    if tiles.len() < 2 { Vec::new() } else { sweeps(recipe, methods, &[(Tiles, &tiles)]) }
}

/// Figures 6 and 9 to 16.
fn k_spin(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let methods = &[Gtree, KsCh, KsLabels, KsGtree];
    let k_and_words: &[(_, &[f64])] = &[(K, KS), (Words, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0])];
    let top_k = recipe(Op::Ranked, info).with(VoronoiRho, RHO);
    let all_words = recipe(Op::Nearest, info).with(VoronoiRho, RHO);
    [
        sweeps(&top_k, methods, k_and_words),
        sweeps(&Recipe { matching: Match::Any, ..all_words.clone() }, methods, k_and_words),
        sweeps(&all_words, methods, k_and_words),
        sweeps(&all_words.with(Words, 1.0), methods, &[(Frequency, FREQUENCIES)]),
        sweeps(&top_k, &[KsCh], &[(VoronoiRho, &[1.0, 3.0, 5.0, 11.0])]),
        by_tiles(&top_k, &[Gtree, KsCh], info),
    ]
    .concat()
}

/// Figures 9 and 11 to 14.
fn g_tree(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let trip_methods = &[Alt, Ch, Gtree];
    let search_methods = &[Ine, Gtree];
    let one_percent = |op| recipe(op, info).with(Words, 1.0).with(Frequency, 0.01);
    let nearest = one_percent(Op::Nearest);
    let blend = Recipe { score: Score::Blend, ..one_percent(Op::Ranked) }.with(Alpha, 0.5);
    let shapes: &[(_, &[f64])] =
        &[(GtreeFanout, &[2.0, 4.0, 8.0, 16.0]), (GtreeLeaf, &[32.0, 64.0, 128.0, 256.0, 512.0])];
    [
        vec![Experiment::single(recipe(Op::Distance, info), trip_methods)],
        sweeps(&recipe(Op::Distance, info), trip_methods, suites::separations(info)),
        vec![Experiment::single(recipe(Op::Route, info), trip_methods)],
        sweeps(&nearest, search_methods, &[(K, KS), (Frequency, &[1e-4, 1e-3, 1e-2, 1e-1])]),
        sweeps(&blend, search_methods, &[(K, KS), (Alpha, &[0.0, 0.25, 0.5, 0.75, 1.0])]),
        sweeps(&nearest, &[Gtree], shapes),
        by_tiles(&nearest, search_methods, info),
    ]
    .concat()
}

/// Figures 8 to 11.
fn makr(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let via = recipe(Op::Via, info);
    let methods = &[PerFull, PerPartial, Lmp1, Lmp2, Gmp];
    let places = [1.0, 2.0, 4.0].map(|times| times * default_places(info) as f64);
    [
        sweeps(&via, methods, &[(Words, &[2.0, 4.0, 6.0, 8.0]), (Typos, &[0.0, 1.0, 2.0, 3.0])]),
        sweeps(&via, &[Lmp1, Lmp2, Gmp], &[(MakrParts, &[1.0, 5.0, 10.0, 20.0]), (Places, &places)]),
    ]
    .concat()
}

/// Figures 7 to 9 and 12 to 16, on places like the paper's synthetic ones. Real places have too few words for three
/// that are drawn apart to meet in one.
fn diversified(info: &Info) -> Vec<Experiment> {
    use Method::*;
    let places = rounded((CROWDED_PLACES_PER_EDGE * info.edges as f64).clamp(200.0, MOST_CROWDED_PLACES));
    let crowded = |op| recipe(op, info).with(Places, places).with(PlaceWords, 15.0).with(Words, 3.0);
    let words: (Parameter, &[f64]) = (Words, &[1.0, 2.0, 3.0, 4.0]);
    let radii = suites::search_radii(info);
    let fewer_places = [places / 4.0, places / 2.0, places].map(f64::round);
    let diverse = [words, (K, &[5.0, 10.0, 20.0]), (Lambda, &[0.5, 0.7, 0.9]), (Places, &fewer_places)];
    [
        sweeps(&crowded(Op::Within), &[Ir, If, Sif, SifP, SifG], &[words, (Radius, &radii)]),
        sweeps(&crowded(Op::Within), &[Sif, SifP], &[(SifCuts, &[1.0, 3.0, 15.0])]),
        // With three words, most requests on a small network have fewer than k matches, and nothing to choose among.
        sweeps(&crowded(Op::Diverse).with(Words, 1.0), &[Seq, Com], &diverse),
    ]
    .concat()
}

/// Experiments 1 to 4 and 6 to 8.
fn npd(info: &Info) -> Vec<Experiment> {
    let methods = &[Method::Expand, Method::Npd];
    let words: (Parameter, &[f64]) = (Words, &[3.0, 7.0, 11.0]);
    let radii = suites::coverage_radii(info);
    let fragments = suites::fragment_counts(info);
    let cover = recipe(Op::Cover, info);
    [
        sweeps(&cover, &[Method::Expand], &[(Fragments, &fragments)]),
        sweeps(&cover, methods, &[words, (Radius, &radii), (Subtractions, &[0.0, 2.0, 5.0])]),
        sweeps(&recipe(Op::Range, info), methods, &[words]),
        sweeps(&cover, &[Method::Npd], &[(NpdFragments, &fragments)]),
    ]
    .concat()
}
