//! Cold page reads of `nearest` on New York and on ten times New York, and how the Voronoi threshold trades build time
//! for them. Pass `threshold` for the second.

use std::time::Instant;

use wayside::{BuildOptions, Index, Indexes, Nearest, OpenOptions, PoolSize};
use wayside_benches::{Result, ScratchFile, micros_each, nearest_requests, new_york, new_york_with_places};
use wayside_import::Generator;

fn cold_reads(file: &ScratchFile, requests: &[Nearest]) -> Result<f64> {
    let (db, mut reads) = (file.open(&OpenOptions::new().pool(PoolSize::Percent(2.0)))?, 0);
    for request in requests {
        db.clear_pool();
        reads += db.query(request)?.io.reads;
    }
    Ok(reads as f64 / requests.len() as f64)
}

fn by_size() -> Result<()> {
    let (network, mut rows) = (new_york()?.network()?, Vec::new());
    for tiles in [1, 10] {
        let data = Generator::new(&network).tiles(tiles).places(20_000 * tiles).build()?;
        let tiled = data.network()?;
        let build = |indexes| ScratchFile::build(tiled.clone(), data.places(), BuildOptions::new().indexes(indexes));
        let labelled = build(Indexes::default())?;
        let requests = nearest_requests(&labelled.mapped()?, &tiled, 1000)?;
        let unlabelled = build(Indexes::only([Index::Ch, Index::Kspin]))?;
        rows.push([cold_reads(&labelled, &requests)?, cold_reads(&unlabelled, &requests)?]);
    }
    for (at, name) in ["default indexes", "without labels"].into_iter().enumerate() {
        println!(
            "{name}: {:.1} reads, and at ten times the size {:.1}: {:.2} times",
            rows[0][at],
            rows[1][at],
            rows[1][at] / rows[0][at]
        );
    }
    Ok(())
}

fn by_threshold() -> Result<()> {
    let (network, places) = new_york_with_places()?.read()?;
    println!("threshold  build s  cold reads  warm µs");
    for threshold in [16_usize, 64, 256, 1024, 4096] {
        let start = Instant::now();
        let file =
            ScratchFile::build(network.clone(), places.clone(), BuildOptions::new().voronoi_threshold(threshold))?;
        let (seconds, db) = (start.elapsed().as_secs_f64(), file.mapped()?);
        let requests = nearest_requests(&db, &network, 1000)?;
        let (reads, micros) = (cold_reads(&file, &requests)?, micros_each(&requests, |request| db.query(request)));
        println!("{threshold:>9} {seconds:>8.1} {reads:>11.1} {micros:>8.1}");
    }
    Ok(())
}

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == "threshold") { by_threshold() } else { by_size() }
}
