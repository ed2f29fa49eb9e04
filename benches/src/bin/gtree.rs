//! The G-tree on New York, warm: its size, its costs and paths beside `fast_paths`, and its ranked search beside K-SPIN
//! over the same matrices.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;
use wayside::{
    BuildOptions, Database, Distance, Index, Indexes, Location, Method, OpenOptions, Place, PoolSize, Ranked, Route,
    Score,
};
use wayside_benches::{Result, ScratchFile, fast_paths_input, new_york_with_places};

const TRIPS: usize = 2000;
const SEARCHES: usize = 200;
const PASSES: usize = 4;

fn main() -> Result<()> {
    let (network, places) = new_york_with_places()?.read()?;
    let (peer, vertices) = (fast_paths::prepare(&fast_paths_input(&network)), network.vertices().len());
    let options = BuildOptions::new().indexes(Indexes::only([Index::Gtree, Index::Ch, Index::Kspin]));
    let file = ScratchFile::build(network, places.iter().cloned(), options)?;
    let [tree, words] = ["gtree", "gtree-words"].map(|name| file.bytes_of(&[name]) as f64 / 1e6);
    println!("G-tree: {tree:.1} MB, and {words:.1} MB of word lists for {} places\n", file.info.places);

    let rng = &mut Rng::with_seed(1);
    let trips: Vec<[usize; 2]> = (0..TRIPS).map(|_| [rng.usize(..vertices), rng.usize(..vertices)]).collect();
    compare_trips(&file, &peer, &trips)?;
    compare_ranked(&file.mapped()?, &places, rng)
}

/// The mean over the items of each one's quickest time in several passes. The sides differ tenfold, so timing whole
/// passes would favour the one whose pass is short enough to escape other load on the machine.
fn steady_micros<T, R>(items: &[T], mut work: impl FnMut(&T) -> R) -> f64 {
    let mut quickest = vec![Duration::MAX; items.len()];
    for _ in 0..PASSES {
        for (item, quickest) in items.iter().zip(&mut quickest) {
            let start = Instant::now();
            drop(black_box(work(item)));
            *quickest = start.elapsed().min(*quickest);
        }
    }
    quickest.iter().sum::<Duration>().as_secs_f64() * 1e6 / items.len() as f64
}

fn vertex(node: usize) -> Location {
    Location::Vertex(node as i64 + 1)
}

fn compare_trips(file: &ScratchFile, peer: &fast_paths::FastGraph, trips: &[[usize; 2]]) -> Result<()> {
    let pooled = OpenOptions::new().pool(PoolSize::Pages(file.info.pages));
    let sources = [("mmap", file.mapped()?), ("pool", file.open(&pooled)?)];
    let distance = |&[from, to]: &[usize; 2], method| Distance::new(vertex(from), vertex(to)).method(method);
    let route = |&[from, to]: &[usize; 2], method| Route::new(vertex(from), vertex(to)).method(method);
    let mut calculator = fast_paths::create_calculator(peer);
    for trip @ &[from, to] in trips {
        let right = calculator.calc_path(peer, from, to).map(|path| path.get_weight() as f64);
        let db = &sources[0].1;
        assert_eq!(db.query(&distance(trip, Method::Gtree))?.answer.cost, right);
        assert_eq!(db.query(&route(trip, Method::Gtree))?.answer.routes.first().map(|route| route.cost), right);
    }

    println!("{TRIPS} random trips; fast_paths has one query, which gives the cost and the path");
    println!("{:<24}{:>8}{:>16}{:>10}", "", "µs", "fast_paths µs", "speed-up");
    let mut report = |what: String, own: f64| {
        let peer = steady_micros(trips, |&[from, to]| calculator.calc_path(peer, from, to));
        println!("{what:<24}{own:>8.1}{peer:>16.1}{:>10.2}", peer / own);
    };
    for (source, db) in &sources {
        let own = steady_micros(trips, |trip| db.query(&distance(trip, Method::Gtree)));
        report(format!("distance, gtree, {source}"), own);
        for method in [Method::Gtree, Method::Ch] {
            report(format!("route, {method}, {source}"), steady_micros(trips, |trip| db.query(&route(trip, method))));
        }
    }
    Ok(())
}

/// As in the K-SPIN paper, a query's words come from one place, so that they occur together.
fn words_of_a_place(places: &[Place], count: usize, rng: &mut Rng) -> Vec<String> {
    loop {
        let mut words: Vec<&str> = places[rng.usize(..places.len())].name.split(' ').collect();
        words.retain(|word| !word.is_empty() && word.chars().all(char::is_alphabetic));
        words.sort_unstable();
        words.dedup();
        if words.len() >= count {
            return rng.choose_multiple(words, count).into_iter().map(str::to_owned).collect();
        }
    }
}

fn compare_ranked(db: &Database, places: &[Place], rng: &mut Rng) -> Result<()> {
    const METHODS: [Method; 2] = [Method::Gtree, Method::KsGtree];
    println!("\nranked, k = 10, means of {SEARCHES} queries from random places");
    println!("{:<14}{:>32}{:>20}", "", "matrix operations", "µs");
    println!("{:<14}{:>12}{:>12}{:>8}{:>10}{:>10}", "score, words", "gtree", "ks-gtree", "ratio", "gtree", "ks-gtree");
    for (name, score) in [("ratio", Score::Ratio), ("blend", Score::Blend)] {
        for count in [1, 2, 4, 6] {
            let mut requests = Vec::new();
            while requests.len() < SEARCHES {
                let from = Location::place(&places[rng.usize(..places.len())].id);
                let request = Ranked::new(from).words(words_of_a_place(places, count, rng)).score(score);
                // A few places are too far from a road to have been imported.
                requests.extend(db.query(&request).is_ok().then_some(request));
            }
            let mut operations = [0.0; 2];
            for request in &requests {
                let [tree, kspin] = METHODS.map(|method| db.query(&request.clone().method(method).explain(true)));
                let responses = [tree?, kspin?];
                assert_eq!(responses[0].answer.results, responses[1].answer.results);
                for (mean, response) in operations.iter_mut().zip(responses) {
                    let own = response.explain.and_then(|explain| explain.counters.get("matrix_operations").copied());
                    *mean += own.unwrap_or(0) as f64 / SEARCHES as f64;
                }
            }
            let [tree_micros, kspin_micros] = METHODS.map(|method| {
                let own: Vec<Ranked> = requests.iter().map(|request| request.clone().method(method)).collect();
                steady_micros(&own, |request| db.query(request))
            });
            let ([tree, kspin], what) = (operations, format!("{name}, {count}"));
            println!("{what:<14}{tree:>12.0}{kspin:>12.0}{:>8.2}{tree_micros:>10.0}{kspin_micros:>10.0}", kspin / tree);
        }
    }
    Ok(())
}
