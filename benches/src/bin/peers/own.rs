//! Wayside against itself: a warm pool against mmap, and two threads against one.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use wayside::{OpenOptions, PoolSize, Snapshot};
use wayside_benches::Result;

use crate::scene::{DENSITIES, K, Scene, distance, nearest_request};
use crate::{speedup, verdict};

const MOST_POOL_OVER_MMAP: f64 = 2.0;
const LEAST_TWO_OVER_ONE: f64 = 1.8;
/// Rounds go on for this long for each kind of query.
const MEASURING: Duration = Duration::from_secs(5);

/// Microseconds a query, mapped and on one thread.
pub struct Times {
    pub distance: f64,
    pub nearest: Vec<f64>,
}

pub fn measure(scene: &Scene) -> Result<Times> {
    let pooled = scene.file.open(&OpenOptions::new().pool(PoolSize::Percent(100.0)))?.snapshot();
    let sources = [&scene.mapped, &pooled];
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
    sources: [&Snapshot; 2],
    queries: &[T],
    answer: impl Fn(&Snapshot, &T) -> wayside::Result<A> + Sync,
) -> Result<f64> {
    // This pass also warms both.
    for query in queries {
        if answer(sources[0], query)? != answer(sources[1], query)? {
            return Err(format!("{name}: the pool and mmap disagree").into());
        }
    }
    // The four take turns, so that other load on the machine falls on all alike, and each keeps its quickest round.
    let (mut best, start) = ([[f64::MAX; 2]; 2], Instant::now());
    for _ in (0..).take_while(|&round| round < 2 || start.elapsed() < MEASURING) {
        for (source, best) in sources.into_iter().zip(&mut best) {
            for (threads, best) in (1..).zip(best) {
                *best = best.min(pass(queries, threads, |query| drop(black_box(answer(source, query)))));
            }
        }
    }
    let [[mapped, mapped_by_two], [pooled, pooled_by_two]] = best;
    let (what, ratio) = (format!("{name}, warm pool against mmap"), pooled / mapped);
    println!(
        "{what:<52} {pooled:>7.2} µs {mapped:>9.2} µs {ratio:>8.2} times as long  at most {MOST_POOL_OVER_MMAP}: {}",
        verdict(ratio <= MOST_POOL_OVER_MMAP)
    );
    speedup(&format!("{name}, mmap, two threads against one"), mapped_by_two, mapped, Some(LEAST_TWO_OVER_ONE));
    speedup(&format!("{name}, pool, two threads against one"), pooled_by_two, pooled, Some(LEAST_TWO_OVER_ONE));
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
