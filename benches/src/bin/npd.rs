//! The NPD-index on New York: its size, its build time, and how the slowest fragment's time falls with more fragments.
//! Seven words are spread over the whole network, beside the published places and their thousands of words.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use fastrand::Rng;
use wayside::{BuildOptions, Control, Cover, Method, OpenOptions, Request, ShardOptions, Shards};
use wayside_benches::{Result, ScratchFile, micros_each, new_york_with_places, scattered};
use wayside_storage::{FileDevice, Store};

const WORDS: [&str; 7] = ["word0", "word1", "word2", "word3", "word4", "word5", "word6"];
/// The share of vertices that have each of them.
const SHARE: f64 = 0.002;
const ROUNDS: usize = 5;

fn main() -> Result<()> {
    let ((network, mut places), rng) = (new_york_with_places()?.read()?, &mut Rng::with_seed(1));
    places.extend(WORDS.iter().flat_map(|word| scattered(&network, word, SHARE, rng)));
    let started = Arc::new(OnceLock::new());
    let noted = started.clone();
    let options = BuildOptions::new().indexes("npd".parse()?).on_progress(move |progress| {
        if progress.stage == "NPD-index" {
            noted.get_or_init(Instant::now);
        }
    });
    let start = Instant::now();
    let file = ScratchFile::build(network, places, options)?;
    println!(
        "in the database, both levels of 8 fragments for {} words: {:.1} MB, built in {:.1} s of {:.1} s\n",
        file.info.words,
        file.bytes_of(&["npd"]) as f64 / 1e6,
        started.get().ok_or("the index was not built")?.elapsed().as_secs_f64(),
        start.elapsed().as_secs_f64()
    );
    compare_methods(&file)?;
    compare_splits(&file)
}

fn group_query(file: &ScratchFile, mean_edges: f64) -> String {
    let radius = (file.info.mean_edge_cost * mean_edges).floor();
    WORDS.map(|word| format!("near({word}, {radius})")).join(" and ")
}

fn compare_methods(file: &ScratchFile) -> Result<()> {
    let (db, short) = (file.mapped()?, (file.info.mean_edge_cost * 10.0).floor());
    println!("{:<32}{:>10}{:>11}{:>9}{:>14}{:>8}", "query", "vertices", "expand ms", "npd ms", "npd / expand", "auto");
    for (name, expr) in [
        ("7 words, 40 mean edges", group_query(file, 40.0)),
        ("7 words, 10 mean edges", group_query(file, 10.0)),
        ("7 words at 40, near one vertex", format!("{} and from(vertex:1000, {short})", group_query(file, 40.0))),
        ("one rare word", format!("near(zoo, {short})")),
    ] {
        let requests = [Method::Expand, Method::Npd].map(|method| Cover::new(&expr).method(method));
        let auto = db.query(&Cover::new(&expr))?;
        for request in &requests {
            assert!(db.query(request)?.answer == auto.answer, "the methods disagree");
        }
        let [expand, npd] = requests.map(|request| micros_each(&[request], |request| db.query(request)) / 1e3);
        let (vertices, ratio) = (auto.answer.vertices.len(), npd / expand);
        println!("{name:<32}{vertices:>10}{expand:>11.2}{npd:>9.2}{ratio:>14.2}{:>8}", auto.method.name());
    }
    Ok(())
}

fn compare_splits(file: &ScratchFile) -> Result<()> {
    let (db, request) = (file.mapped()?, Request::from(Cover::new(group_query(file, 40.0))));
    let (whole, mut alone) = (db.query(&request)?.answer, None);
    println!("\nfragments  portals  index MB  shards MB  build s  slowest ms  of one fragment's");
    for count in [1, 2, 4, 8, 12, 16] {
        let (folder, start) = (tempfile::tempdir()?, Instant::now());
        let info = db.write_shards(folder.path(), &ShardOptions::new(count))?;
        let seconds = start.elapsed().as_secs_f64();
        assert!(Shards::open(folder.path())?.query(&request)?.answer == whole, "the union is not the whole");
        let (mut slowest, mut index) = (0.0_f64, 0);
        for shard in &info.files {
            slowest = slowest.max(quickest_millis(&shard.path, &request)?);
            index += index_bytes(&shard.path)?;
        }
        println!(
            "{count:>9}{:>9}{:>10.2}{:>11.1}{seconds:>9.1}{slowest:>12.1}{:>19.3}",
            info.files.iter().map(|shard| shard.portals).sum::<u64>(),
            index as f64 / 1e6,
            info.files.iter().map(|shard| shard.bytes).sum::<u64>() as f64 / 1e6,
            slowest / *alone.get_or_insert(slowest)
        );
    }
    Ok(())
}

/// One shard's time by itself, as on a machine of its own.
fn quickest_millis(path: &Path, request: &Request) -> Result<f64> {
    let (shard, mut quickest) = (Shards::open_with(path, &OpenOptions::new().mmap(true))?, f64::INFINITY);
    for _ in 0..ROUNDS {
        let start = Instant::now();
        shard.part(request, &Control::new())?;
        quickest = quickest.min(start.elapsed().as_secs_f64() * 1e3);
    }
    Ok(quickest)
}

fn index_bytes(path: &Path) -> Result<usize> {
    let file = Store::open(Arc::new(FileDevice(std::fs::File::open(path)?)), |_, _| 1)?;
    let index = file.store().catalog().iter().filter(|entry| entry.name == "npd");
    Ok(index.map(|entry| entry.pages.len() * file.store().page_size().bytes()).sum())
}
