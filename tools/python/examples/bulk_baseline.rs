//! The Rust side of `benches/python`: the seconds that `nearest` takes from many origins, with nothing kept.
//!
//! Its arguments are a database, a file of latitude and longitude pairs as native doubles, `k` and a word.

use std::time::Instant;

use rayon::prelude::*;
use wayside::{Database, Location, Nearest, OpenOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, origins, k, word] = &arguments[..] else { return Err("give DATABASE ORIGINS K WORD".into()) };
    let snapshot = Database::open_with(path, &OpenOptions::new().mmap(true))?.snapshot();
    let origins: Vec<[f64; 2]> =
        std::fs::read(origins)?.as_chunks::<16>().0.iter().copied().map(bytemuck::cast).collect();
    let request = Nearest::new(Location::Vertex(0)).words([word.as_str()]).k(k.parse()?);
    let pass = || {
        let ask = |request: &mut Nearest, &[lat, lon]: &[f64; 2]| {
            request.from = Location::at(lat, lon);
            snapshot.query(request).map(|response| response.answer.results.len())
        };
        origins.par_iter().map_with(request.clone(), ask).sum::<wayside::Result<usize>>()
    };
    pass()?;
    let start = Instant::now();
    let rows = pass()?;
    println!("{} {rows}", start.elapsed().as_secs_f64());
    Ok(())
}
