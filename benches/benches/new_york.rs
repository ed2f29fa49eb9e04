//! Warm distances beside `fast_paths`, and the ten nearest places beside expansion, on New York.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;
use fastrand::Rng;
use wayside::{BuildOptions, Distance, Location, Method, Nearest};
use wayside_benches::{Result, ScratchFile, fast_paths_input, new_york, scattered};

/// Enough that their labels do not fit the processor's caches.
const PAIRS: usize = 200_000;

/// Runs criterion's measurements, and keeps each one's median sample so that ratios come from this one run.
struct Runs {
    criterion: Criterion,
    micros: BTreeMap<String, f64>,
}

impl Runs {
    fn measure<T, R>(&mut self, name: &str, items: &[T], mut work: impl FnMut(&T) -> R) {
        let (mut samples, mut items) = (Vec::new(), items.iter().cycle());
        self.criterion.bench_function(name, |bencher| {
            bencher.iter_custom(|count| {
                let start = Instant::now();
                items.by_ref().take(count as usize).for_each(|item| drop(black_box(work(item))));
                let elapsed = start.elapsed();
                samples.push(elapsed.as_secs_f64() * 1e6 / count as f64);
                elapsed
            });
        });
        samples.sort_by(f64::total_cmp);
        self.micros.extend(samples.get(samples.len() / 2).map(|&median| (name.to_owned(), median)));
    }

    fn compare(&self, fast: &str, slow: &str) {
        if let (Some(quick), Some(other)) = (self.micros.get(fast), self.micros.get(slow)) {
            println!("{fast} {quick:.2} µs is {:.1} times as fast as {slow} {other:.2} µs", other / quick);
        }
    }
}

fn main() -> Result<()> {
    let (network, rng) = (new_york()?.network()?, &mut Rng::with_seed(1));
    let peer = fast_paths::prepare(&fast_paths_input(&network));
    let mut calculator = fast_paths::create_calculator(&peer);
    let places = [scattered(&network, "sparse", 0.001, rng), scattered(&network, "dense", 0.01, rng)].concat();
    let file = ScratchFile::build(network, places, BuildOptions::new())?;
    let db = file.mapped()?;
    let ids = 1..=file.info.vertices as i64;
    let pairs: Vec<_> = (0..PAIRS).map(|_| (rng.i64(ids.clone()), rng.i64(ids.clone()))).collect();
    let mut peer_cost = |&(from, to): &(i64, i64)| {
        calculator.calc_path(&peer, from as usize - 1, to as usize - 1).map(|path| path.get_weight() as f64)
    };
    let cost = |&(from, to): &(i64, i64), method| {
        db.query(&Distance::new(Location::Vertex(from), Location::Vertex(to)).method(method))
            .map(|found| found.answer.cost)
    };
    for (number, pair) in pairs.iter().enumerate() {
        let own = cost(pair, Method::Labels)?;
        assert!(number >= 1000 || own == peer_cost(pair) && own == cost(pair, Method::Ch)?, "they differ on {pair:?}");
    }

    let criterion =
        Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    let mut runs = Runs { criterion: criterion.sample_size(30).configure_from_args(), micros: BTreeMap::new() };
    runs.measure("distance/fast_paths", &pairs, peer_cost);
    for method in [Method::Labels, Method::Ch] {
        runs.measure(&format!("distance/{method}"), &pairs, |pair| cost(pair, method).expect("it answers"));
    }
    for word in ["sparse", "dense"] {
        for method in [Method::Ine, Method::KsCh, Method::Auto] {
            let request = |&(from, _): &(i64, i64)| Nearest::new(Location::Vertex(from)).words([word]).method(method);
            let requests: Vec<_> = pairs.iter().take(20_000).map(request).collect();
            runs.measure(&format!("nearest-{word}/{method}"), &requests, |request| {
                db.query(request).expect("it answers")
            });
        }
    }
    runs.compare("distance/labels", "distance/fast_paths");
    runs.compare("distance/ch", "distance/fast_paths");
    for word in ["sparse", "dense"] {
        runs.compare(&format!("nearest-{word}/auto"), &format!("nearest-{word}/ine"));
        runs.compare(&format!("nearest-{word}/ks-ch"), &format!("nearest-{word}/ine"));
    }
    Ok(())
}
