//! Wayside's warm speed beside `fast_paths`, pandana and pgRouting, and beside itself through a pool and on two
//! threads. All run on the same data in one run, and every peer's answers must equal Wayside's.

mod cluster;
mod own;
mod pandana;
mod pgrouting;
mod scene;

use std::process::{Command, ExitCode, Output};

use scene::{DENSITIES, K, Scene};
use wayside_benches::{Result, fast_paths_input, micros_each, new_york};
use wayside_import::Import;

const PEERS: [&str; 3] = ["fast_paths", "pandana", "pgrouting"];
const USAGE: &str = "usage: peers [--no-peers | --without fast_paths,pandana,pgrouting] [ROADS.gr ROADS.co]";
/// `fast_paths` is slow enough that this many pairs take most of a second.
const PEER_PAIRS: usize = 5000;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let (mut peers, mut files, mut args) = (PEERS.to_vec(), Vec::new(), std::env::args().skip(1));
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--no-peers" => peers.clear(),
            "--without" => {
                for name in args.next().ok_or(USAGE)?.split(',') {
                    PEERS.contains(&name).then(|| peers.retain(|&peer| peer != name)).ok_or(USAGE)?;
                }
            }
            flag if flag.starts_with('-') => return Err(USAGE.into()),
            _ => files.push(arg),
        }
    }
    // A peer that is not installed should stop the run before the long part.
    let postgres = peers.contains(&"pgrouting").then(pgrouting::find).transpose()?;
    let python = peers.contains(&"pandana").then(pandana::install).transpose()?;

    eprintln!("building the database");
    let scene = Scene::new(if files.is_empty() { new_york()? } else { Import::new(files) }.network()?)?;
    println!("{} vertices; warm; one thread and mmap unless a line says otherwise", scene.file.info.vertices);
    let own = own::measure(&scene)?;
    if peers.contains(&"fast_paths") {
        speedup("distance against fast_paths", own.distance, fast_paths_micros(&scene)?);
    }
    let name = |density: usize, peer| format!("{K} nearest at {} against {peer}", DENSITIES[density].label);
    if let Some(python) = python {
        for (density, micros) in pandana::micros(&scene, &python)?.into_iter().enumerate() {
            speedup(&name(density, "pandana in bulk"), own.nearest[density], micros);
        }
    }
    if let Some(postgres) = postgres {
        for (density, micros) in pgrouting::micros(&scene, &postgres)?.into_iter().enumerate() {
            speedup(&name(density, "pgRouting, one box size"), own.nearest[density], micros.one_size);
            speedup(&name(density, "pgRouting, tightest box"), own.nearest[density], micros.tightest);
        }
    }
    Ok(())
}

fn fast_paths_micros(scene: &Scene) -> Result<f64> {
    eprintln!("preparing fast_paths");
    let graph = fast_paths::prepare(&fast_paths_input(&scene.network));
    let mut calculator = fast_paths::create_calculator(&graph);
    let mut cost = |&(from, to): &(i64, i64)| {
        calculator.calc_path(&graph, from as usize - 1, to as usize - 1).map(|path| path.get_weight() as f64)
    };
    let pairs = &scene.pairs[..PEER_PAIRS];
    for pair in pairs {
        let own = scene::distance(&scene.mapped, pair)?;
        agree("fast_paths", pair, own.as_slice(), cost(pair).as_slice())?;
    }
    Ok(micros_each(pairs, cost))
}

/// Prints how many times as fast `own` is as `other`.
fn speedup(what: &str, own: f64, other: f64) {
    println!("{what:<56} {own:>7.2} µs {other:>9.2} µs {:>8.2} times as fast", other / own);
}

/// Weights are whole, so costs that round alike are the same.
fn agree(peer: &str, query: impl std::fmt::Debug, own: &[f64], other: &[f64]) -> Result<()> {
    if own.iter().map(|cost| cost.round()).eq(other.iter().map(|cost| cost.round())) {
        return Ok(());
    }
    Err(format!("{peer} disagrees on {query:?}: it gives {other:?}, and Wayside {own:?}").into())
}

/// The standard output of a command that succeeded.
fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let name = command.get_program().display().to_string();
    let Output { status, stdout, stderr } = command.output().map_err(|cause| format!("cannot run {name}: {cause}"))?;
    if status.success() {
        Ok(stdout)
    } else {
        Err(format!("{name}: {status}\n{}", String::from_utf8_lossy(&stderr)).into())
    }
}

/// The rows of numbers in a JSON array of arrays.
fn cost_rows(json: &serde_json::Value) -> Result<Vec<Vec<f64>>> {
    Ok(serde_json::from_value(json.clone())?)
}
