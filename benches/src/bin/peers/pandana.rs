//! pandana, in a virtual environment of its own. It answers for every vertex at once, so its time is the mean of those.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use wayside_benches::Result;

use crate::scene::{DENSITIES, K, Scene, nearest_costs};
use crate::{agree, cost_rows, output_of};

const CHECKED_ORIGINS: usize = 2000;

fn peer_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("peers").join(name)
}

/// Returns the environment's Python.
pub fn install() -> Result<PathBuf> {
    let workspace_target = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../target");
    let folder = std::env::var_os("CARGO_TARGET_DIR").map_or_else(workspace_target, PathBuf::from).join("peers/venv");
    let python = folder.join("bin/python");
    if !folder.join("bin/pip").exists() {
        eprintln!("installing pandana into {}", folder.display());
        output_of(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
    }
    output_of(Command::new(&python).args(["-m", "pip", "install", "-q", "-r"]).arg(peer_file("requirements.txt")))?;
    Ok(python)
}

/// Microseconds an origin, for each density.
pub fn micros(scene: &Scene, python: &Path) -> Result<Vec<f64>> {
    eprintln!("running pandana");
    let origins = &scene.origins[..CHECKED_ORIGINS];
    let (mut searches, mut expected) = (Vec::new(), Vec::new());
    for (density, places) in DENSITIES.iter().zip(&scene.places) {
        let costs = origins.iter().map(|&origin| nearest_costs(&scene.mapped, origin, density.word));
        let costs = costs.collect::<wayside::Result<Vec<_>>>()?;
        // pandana needs a radius and slows as it grows, so it gets the least that answers these origins.
        let radius = costs.iter().flatten().copied().fold(0.0, f64::max) + 1.0;
        searches.push(json!({ "word": density.word, "places": places, "radius": radius }));
        expected.push(costs);
    }
    let vertices: Vec<_> = scene.network.vertices().map(|(id, _)| id).collect();
    let roads: Vec<_> = scene.network.roads().map(|road| (road.from, road.to, road.cost, road.reverse_cost)).collect();
    let job = json!({ "vertices": vertices, "roads": roads, "origins": origins, "k": K, "searches": searches });

    let folder = tempfile::tempdir()?;
    let files = ["job.json", "findings.json"].map(|name| folder.path().join(name));
    fs::write(&files[0], job.to_string())?;
    output_of(Command::new(python).arg(peer_file("bulk_nearest.py")).args(&files).env("OMP_NUM_THREADS", "1"))?;
    let findings: Value = serde_json::from_slice(&fs::read(&files[1])?)?;

    let check = |(density, expected): (usize, &Vec<Vec<f64>>)| {
        let found = cost_rows(&findings[density]["costs"])?;
        for (at, (origin, own)) in origins.iter().zip(expected).enumerate() {
            agree("pandana", origin, own, found.get(at).ok_or("pandana left origins out")?)?;
        }
        Ok(findings[density]["micros"].as_f64().ok_or("pandana gave no time")?)
    };
    expected.iter().enumerate().map(check).collect()
}
