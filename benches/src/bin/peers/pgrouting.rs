//! pgRouting's nearest places over the roads in a bounding box, timed inside the server.
//!
//! The box decides its time, and nobody knows the right one beforehand. So it is measured twice: with one size for all
//! origins, the least that serves them all, and with the tightest box for each, which Wayside's answer gives away.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wayside::{Coordinate, Cover};
use wayside_benches::Result;

use crate::cluster::Cluster;
use crate::scene::{DENSITIES, K, Scene, nearest_costs};
use crate::{agree, cost_rows};

const ORIGINS: usize = 40;

/// Microseconds a query.
pub struct Times {
    pub one_size: f64,
    pub tightest: f64,
}

/// How far a box reaches from its origin: west, south, east and north.
type Reach = [f64; 4];

/// The bin folder of a Debian PostgreSQL that has pgRouting.
pub fn find() -> Result<PathBuf> {
    let versions = fs::read_dir("/usr/share/postgresql").into_iter().flatten().flatten();
    let usable = versions.filter(|version| version.path().join("extension/pgrouting.control").exists());
    let newest = usable.map(|version| version.file_name()).max();
    let advice = "pgRouting is not installed: apt-get install postgresql-15-pgrouting, or add --without pgrouting";
    Ok(Path::new("/usr/lib/postgresql").join(newest.ok_or(advice)?).join("bin"))
}

/// For each density.
pub fn micros(scene: &Scene, bin: &Path) -> Result<Vec<Times>> {
    eprintln!("running pgRouting");
    let points: HashMap<i64, Coordinate> = scene.network.vertices().filter_map(|(id, at)| Some((id, at?))).collect();
    let cluster = Cluster::start(bin)?;
    cluster.run(&(tables(scene, &points)? + include_str!("../../../peers/nearest.sql")))?;

    let (origins, mut times) = (&scene.origins[..ORIGINS], Vec::new());
    for word in DENSITIES.map(|density| density.word) {
        let expected = origins.iter().map(|&origin| nearest_costs(&scene.mapped, origin, word));
        let expected = expected.collect::<wayside::Result<Vec<_>>>()?;
        let needed = origins.iter().zip(&expected).map(|(&origin, costs)| reach(scene, &points, origin, costs));
        let tightest = needed.collect::<Result<Vec<_>>>()?;
        let widest = |side: usize| tightest.iter().map(|reach| reach[side].max(reach[side + 2])).fold(0.0, f64::max);
        let time = |reaches: &[Reach]| -> Result<f64> {
            let (micros, found) = search(&cluster, &points, word, origins, reaches)?;
            for (at, (origin, own)) in origins.iter().zip(&expected).enumerate() {
                agree("pgRouting", origin, own, found.get(at).ok_or("pgRouting left origins out")?)?;
            }
            Ok(micros)
        };
        let one_size = time(&[[widest(0), widest(1), widest(0), widest(1)]; ORIGINS])?;
        times.push(Times { one_size, tightest: time(&tightest)? });
    }
    Ok(times)
}

fn tables(scene: &Scene, points: &HashMap<i64, Coordinate>) -> Result<String> {
    let mut script =
        String::from("CREATE TABLE vertices (id bigint, x float8, y float8);\nCOPY vertices FROM stdin;\n");
    points.iter().try_for_each(|(id, point)| writeln!(script, "{id}\t{}\t{}", point.lon, point.lat))?;
    script += "\\.\nCREATE TABLE roads (source bigint, target bigint, cost float8, reverse_cost float8);\n";
    script += "COPY roads FROM stdin;\n";
    for road in scene.network.roads() {
        writeln!(script, "{}\t{}\t{}\t{}", road.from, road.to, road.cost, road.reverse_cost.unwrap_or(-1.0))?;
    }
    script += "\\.\nCREATE TABLE places (word text, id bigint);\nCOPY places FROM stdin;\n";
    for (density, places) in DENSITIES.iter().zip(&scene.places) {
        places.iter().try_for_each(|id| writeln!(script, "{}\t{id}", density.word))?;
    }
    Ok(script + "\\.\nANALYZE;\n")
}

/// The box around every vertex that costs no more than the last of `costs`.
fn reach(scene: &Scene, points: &HashMap<i64, Coordinate>, origin: i64, costs: &[f64]) -> Result<Reach> {
    let cover = Cover::new(format!("from(vertex:{origin}, {})", costs.last().unwrap_or(&0.0)));
    let (inside, centre) = (scene.mapped.query(&cover)?.answer.vertices, points[&origin]);
    Ok(inside.iter().fold([0.0; 4], |[west, south, east, north], id| {
        let (x, y) = (points[id].lon - centre.lon, points[id].lat - centre.lat);
        [west.max(-x), south.max(-y), east.max(x), north.max(y)]
    }))
}

/// The mean time of the quicker of two passes, and each origin's costs.
fn search(
    cluster: &Cluster,
    points: &HashMap<i64, Coordinate>,
    word: &str,
    origins: &[i64],
    reaches: &[Reach],
) -> Result<(f64, Vec<Vec<f64>>)> {
    let row = |(at, (origin, [west, south, east, north])): (usize, (&i64, &Reach))| {
        let Coordinate { lon, lat } = points[origin];
        format!("({at}, {origin}, ST_MakeEnvelope({}, {}, {}, {}))", lon - west, lat - south, lon + east, lat + north)
    };
    let rows = origins.iter().zip(reaches).enumerate().map(row).collect::<Vec<_>>().join(", ");
    let pass = format!(
        "SELECT json_build_array(avg(micros), json_agg(costs ORDER BY turn)) \
         FROM (VALUES {rows}) AS asked (turn, origin, box), nearest(origin, '{word}', {K}, box);\n"
    );
    let output = cluster.run(&pass.repeat(2))?;
    let passes: Vec<Value> =
        serde_json::Deserializer::from_slice(&output).into_iter().collect::<serde_json::Result<_>>()?;
    let micros = passes.iter().filter_map(|pass| pass[0].as_f64()).reduce(f64::min).ok_or("pgRouting gave no time")?;
    Ok((micros, cost_rows(&passes[0][1])?))
}
