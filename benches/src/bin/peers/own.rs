//! Wayside against itself: a warm pool against mmap, and two threads against one.

use std::hint::black_box;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use wayside::{OpenOptions, PoolSize, Snapshot};
use wayside_benches::Result;

use crate::scene::{DENSITIES, K, Scene, distance, nearest_request};
use crate::speedup;

/// The last is as warm as the second, but must be ready to evict, and so keeps an order.
const SOURCES: [&str; 3] = ["mmap", "100% pool", "99% pool"];
const SHARES: usize = 200;
const MEASURING: Duration = Duration::from_secs(60);

/// Microseconds a query, mapped and on one thread.
pub struct Times {
    pub distance: f64,
    pub nearest: Vec<f64>,
}

/// Answers all its queries from a source on some threads, and returns the microseconds for each.
type Pass<'a> = Box<dyn Fn(&Snapshot, usize) -> f64 + 'a>;

/// One kind of query.
struct Workload<'a> {
    name: String,
    pass: Pass<'a>,
    /// The quickest pass from each source, on one thread and on two.
    best: [[f64; 2]; 3],
}

pub fn measure(scene: &Scene) -> Result<Times> {
    let pool = |percent| scene.file.open(&OpenOptions::new().pool(PoolSize::Percent(percent))).map(|db| db.snapshot());
    let sources = [&scene.mapped, &pool(100.0)?, &pool(99.0)?];
    let mut workloads = vec![Workload::new("distance".into(), sources, scene.pairs.clone(), distance)?];
    for density in DENSITIES {
        let requests = scene.origins.iter().map(|&origin| nearest_request(origin, density.word)).collect();
        let name = format!("{K} nearest at {}", density.label);
        workloads.push(Workload::new(name, sources, requests, |source, request| Ok(source.query(request)?.answer))?);
    }
    // They all take turns, so that a spell of other load on the machine spoils no one figure.
    let start = Instant::now();
    while start.elapsed() < MEASURING {
        for Workload { pass, best, .. } in &mut workloads {
            for (source, best) in sources.into_iter().zip(best) {
                (1..).zip(best).for_each(|(threads, best)| *best = best.min(pass(source, threads)));
            }
        }
    }
    workloads.iter().for_each(Workload::print);
    let mut mapped: Vec<f64> = workloads.iter().map(|workload| workload.best[0][0]).collect();
    Ok(Times { distance: mapped.remove(0), nearest: mapped })
}

impl<'a> Workload<'a> {
    /// Checks that the sources agree, which also warms them.
    fn new<T: Sync + 'a, A: PartialEq>(
        name: String,
        [mapped, pools @ ..]: [&Snapshot; 3],
        queries: Vec<T>,
        answer: impl Fn(&Snapshot, &T) -> wayside::Result<A> + Sync + 'a,
    ) -> Result<Self> {
        for (query, pool) in queries.iter().flat_map(|query| pools.map(|pool| (query, pool))) {
            if answer(mapped, query)? != answer(pool, query)? {
                return Err(format!("{name}: a pool and mmap disagree").into());
            }
        }
        let pass = move |source: &Snapshot, threads: usize| {
            // Threads take shares as they go, so that neither idles while the other finishes.
            let (start, shares) = (Instant::now(), Mutex::new(queries.chunks(queries.len().div_ceil(SHARES))));
            let next_share = || shares.lock().ok()?.next();
            thread::scope(|scope| {
                for _ in 0..threads {
                    let own = std::iter::from_fn(next_share).flatten();
                    scope.spawn(|| own.for_each(|query| drop(black_box(answer(source, query)))));
                }
            });
            start.elapsed().as_secs_f64() * 1e6 / queries.len() as f64
        };
        Ok(Self { name, pass: Box::new(pass), best: [[f64::MAX; 2]; 3] })
    }

    fn print(&self) {
        let (name, mapped) = (&self.name, self.best[0][0]);
        for (source, [pooled, _]) in SOURCES.into_iter().zip(self.best).skip(1) {
            let (what, ratio) = (format!("{name}, {source} against mmap"), pooled / mapped);
            println!("{what:<56} {pooled:>7.2} µs {mapped:>9.2} µs {ratio:>8.2} times as long");
        }
        for (source, [one, two]) in SOURCES.into_iter().zip(self.best) {
            speedup(&format!("{name}, {source}, two threads against one"), two, one);
        }
    }
}
