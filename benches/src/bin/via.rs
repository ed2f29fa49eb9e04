//! Routes through words on California. An argument, such as 10, multiplies its published places.
//!
//! Ends are random vertices. Words are those of random places, as in the MAKR paper, or random categories, which are
//! mostly rare and force long detours.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use fastrand::Rng;
use wayside::{
    BuildOptions, Control, Coordinate, Database, Error, Index, Indexes, Location, Method, Network, Place, Route,
};
use wayside_benches::{Result, ScratchFile, data};
use wayside_import::Import;

const QUERIES: usize = 20;
/// A search by PER is cut off here, and counted as having taken this long.
const PATIENCE: Duration = Duration::from_secs(2);
/// Copies of a place lie within this many degrees of it.
const SCATTER: f64 = 0.05;

/// Each place's category and coordinate. The file's headers have latitude and longitude the wrong way round.
fn published_places() -> Result<Vec<(String, Coordinate)>> {
    let mut places = Vec::new();
    for row in csv::Reader::from_path(data("places/california_poi.csv")?)?.records() {
        let row = row?;
        places.push((row[1].to_owned(), Coordinate::new(row[3].parse()?, row[2].parse()?)));
    }
    Ok(places)
}

fn build(network: &Network, places: &[(String, Coordinate)], copies: usize) -> Result<ScratchFile> {
    let mut rng = Rng::with_seed(1);
    let copied = places.iter().cycle().take(places.len() * copies).enumerate().map(|(number, (word, at))| {
        let mut shift = || if number < places.len() { 0.0 } else { (rng.f64() * 2.0 - 1.0) * SCATTER };
        Place::new(number.to_string(), Coordinate::new(at.lat + shift(), at.lon + shift())).keywords([word])
    });
    let options = BuildOptions::new().indexes(Indexes::default().with(Index::Makr)).max_snap(1e6);
    ScratchFile::build(network.clone(), copied, options)
}

fn requests(vertices: &[i64], words: &[&str], count: usize) -> Vec<Route> {
    let mut rng = Rng::with_seed(count as u64);
    let request = |_| {
        let mut via = Vec::new();
        while via.len() < count {
            via.extend(Some(words[rng.usize(..words.len())]).filter(|word| !via.contains(word)));
        }
        let [from, to] = [(); 2].map(|()| Location::Vertex(vertices[rng.usize(..vertices.len())]));
        Route::new(from, to).via(via)
    };
    (0..QUERIES).map(request).collect()
}

/// The milliseconds of the quickest run, and the cost and exactness of the route unless the search was cut off.
fn time(db: &Database, request: &Route, method: Method) -> Result<(f64, Option<(f64, bool)>)> {
    let is_per = matches!(method, Method::PerFull | Method::PerPartial);
    let control = if is_per { Control::new().timeout(PATIENCE) } else { Control::new() };
    let (request, began, mut quickest, mut route) =
        (request.clone().method(method), Instant::now(), Duration::MAX, None);
    for _ in (0..5).take_while(|_| began.elapsed() < PATIENCE / 20) {
        let start = Instant::now();
        route = match db.query_with(&request, &control) {
            Ok(response) => response.answer.routes.first().map(|route| (route.cost, route.exact)),
            Err(Error::TimedOut | Error::Limit { .. }) if is_per => None,
            Err(other) => return Err(other.into()),
        };
        quickest = quickest.min(start.elapsed());
    }
    Ok((quickest.as_secs_f64() * 1e3, route))
}

/// Prints a row for `auto`, and one for each rival.
fn compare(db: &Database, label: &str, requests: &[Route], rivals: &[Method]) -> Result<()> {
    let run = |method| requests.iter().map(|request| time(db, request, method)).collect::<Result<Vec<_>>>();
    let auto = run(Method::Auto)?;
    let mean = |runs: &[(f64, _)]| runs.iter().map(|run| run.0).sum::<f64>() / runs.len() as f64;
    for &method in [Method::Auto].iter().chain(rivals) {
        let runs = if method == Method::Auto { auto.clone() } else { run(method)? };
        let ratios: Vec<f64> = runs.iter().zip(&auto).filter_map(|(own, best)| Some(own.1?.0 / best.1?.0)).collect();
        println!(
            "{label:<18} {:>5} {:<12} {:>8.2} {:>8.1} {:>7.1} {:>5} {:>7} {:>10.3} {:>11.3}",
            requests[0].via.len(),
            method.to_string(),
            mean(&runs),
            runs.iter().map(|run| run.0).fold(0.0, f64::max),
            mean(&runs) / mean(&auto),
            runs.iter().filter(|run| run.1.is_some_and(|(_, is_exact)| is_exact)).count(),
            runs.len() - ratios.len(),
            ratios.iter().sum::<f64>() / ratios.len() as f64,
            ratios.iter().copied().fold(0.0, f64::max),
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let network = Import::new([data("graphs/cal.cnode")?, data("graphs/cal.cedge")?]).network()?;
    let (places, vertices) = (published_places()?, Vec::from_iter(network.vertices().map(|(id, _)| id)));
    let of_places: Vec<&str> = places.iter().map(|(word, _)| word.as_str()).collect();
    let categories = Vec::from_iter(BTreeSet::from_iter(of_places.iter().copied()));
    let copies: usize = std::env::args().nth(1).map_or(Ok(1), |copies| copies.parse())?;
    let file = build(&network, &places, copies)?;
    let db = file.mapped()?;
    println!("{} places, {QUERIES} routes a row", file.info.places);
    println!("words drawn from   count method        mean ms   max ms  x auto exact cut off mean ratio worst ratio");
    for (label, words) in [("places", &of_places), ("categories", &categories)] {
        for count in [1, 2, 3, 6, 12] {
            let rivals: &[Method] = match count {
                ..=3 => &[Method::PerPartial],
                6 => &[Method::Lmp1, Method::Lmp2, Method::Gmp],
                _ => &[],
            };
            compare(&db, label, &requests(&vertices, words, count), rivals)?;
        }
    }
    Ok(())
}
