//! Wayside against itself: a warm pool against mmap, and two threads against one.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use wayside::{OpenOptions, PoolSize, Snapshot};
use wayside_benches::Result;

use crate::scene::{DENSITIES, K, Scene, distance, nearest_request};
use crate::{speedup, verdict};

const SOURCES: [&str; 3] = ["mmap", "100% pool", "99% pool"];
const MOST_POOL_OVER_MMAP: f64 = 2.0;
const LEAST_TWO_OVER_ONE: f64 = 1.8;
/// Rounds go on for this long for each kind of query.
const MEASURING: Duration = Duration::from_secs(15);

/// Microseconds a query, mapped and on one thread.
pub struct Times {
    pub distance: f64,
    pub nearest: Vec<f64>,
}

pub fn measure(scene: &Scene) -> Result<Times> {
    let pool = |percent| scene.file.open(&OpenOptions::new().pool(PoolSize::Percent(percent))).map(|db| db.snapshot());
    // The last is as warm, but must be ready to evict, and so takes locks and keeps an order.
    let sources = [&scene.mapped, &pool(100.0)?, &pool(99.0)?];
    let mut times = Times { distance: compare("distance", sources, &scene.pairs, distance)?, nearest: Vec::new() };
    for density in DENSITIES {
        let requests: Vec<_> = scene.origins.iter().map(|&origin| nearest_request(origin, density.word)).collect();
        let name = format!("{K} nearest at {}", density.label);
        times.nearest.push(compare(&name, sources, &requests, |source, request| Ok(source.query(request)?.answer))?);
    }
    Ok(times)
}

/// Prints the ratios, and returns the time of the first source on one thread.
fn compare<T: Sync, A: PartialEq>(
    name: &str,
    sources: [&Snapshot; 3],
    queries: &[T],
    answer: impl Fn(&Snapshot, &T) -> wayside::Result<A> + Sync,
) -> Result<f64> {
    // This pass also warms them all.
    for query in queries {
        let mapped = answer(sources[0], query)?;
        if mapped != answer(sources[1], query)? || mapped != answer(sources[2], query)? {
            return Err(format!("{name}: a pool and mmap disagree").into());
        }
    }
    // They take turns, so that other load on the machine falls on all alike, and each keeps its quickest round.
    let (mut best, start) = ([[f64::MAX; 2]; 3], Instant::now());
    for _ in (0..).take_while(|&round| round < 2 || start.elapsed() < MEASURING) {
        for (source, best) in sources.into_iter().zip(&mut best) {
            for (threads, best) in (1..).zip(best) {
                *best = best.min(pass(queries, threads, |query| drop(black_box(answer(source, query)))));
            }
        }
    }
    let mapped = best[0][0];
    for (source, [pooled, _]) in SOURCES.into_iter().zip(best).skip(1) {
        let (what, ratio) = (format!("{name}, {source} against mmap"), pooled / mapped);
        println!(
            "{what:<56} {pooled:>7.2} µs {mapped:>9.2} µs {ratio:>8.2} times as long  at most {MOST_POOL_OVER_MMAP}: {}",
            verdict(ratio <= MOST_POOL_OVER_MMAP)
        );
    }
    for (source, [one, two]) in SOURCES.into_iter().zip(best) {
        speedup(&format!("{name}, {source}, two threads against one"), two, one, Some(LEAST_TWO_OVER_ONE));
    }
    Ok(mapped)
}

/// Wall-clock microseconds a query, with the queries divided between the threads.
fn pass<T: Sync>(queries: &[T], threads: usize, work: impl Fn(&T) + Sync) -> f64 {
    let start = Instant::now();
    thread::scope(|scope| {
        for share in queries.chunks(queries.len().div_ceil(threads)) {
            scope.spawn(|| share.iter().for_each(&work));
        }
    });
    start.elapsed().as_secs_f64() * 1e6 / queries.len() as f64
}
