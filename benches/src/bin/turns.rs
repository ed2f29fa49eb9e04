//! What turn rules cost on Milan by car: the file, and the pages and time of `distance` and `nearest`.

use fastrand::Rng;
use wayside::{BuildOptions, Distance, Location, Nearest, OpenOptions, Place, PoolSize, Request};
use wayside_benches::{Result, ScratchFile, data, micros_each};
use wayside_import::{Import, Profile};

const REQUESTS: usize = 2000;
/// The two files take turns, so that a slow spell of the machine falls on both.
const ROUNDS: usize = 5;

fn cold_reads(file: &ScratchFile, requests: &[Request]) -> Result<f64> {
    let db = file.open(&OpenOptions::new().pool(PoolSize::Percent(2.0)))?;
    let mut reads = 0;
    for request in requests {
        db.clear_pool();
        reads += db.query(request)?.io.reads;
    }
    Ok(reads as f64 / requests.len() as f64)
}

fn warm_micros(files: [&ScratchFile; 2], requests: &[Request]) -> Result<[f64; 2]> {
    let databases = [files[0].mapped()?, files[1].mapped()?];
    let mut quickest = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        for (db, micros) in databases.iter().zip(&mut quickest) {
            *micros = micros.min(micros_each(requests, |request| db.query(request)));
        }
    }
    Ok(quickest)
}

fn print_row(name: &str, [with, without]: [f64; 2]) {
    println!("{name:<36} {with:>8.2} {without:>8.2} {:>6.2}", with / without);
}

/// Trips between `ends`, and searches for the category of a random place.
fn workloads(ends: &[Location], places: &[Place]) -> [(&'static str, Vec<Request>); 2] {
    let rng = &mut Rng::with_seed(1);
    let mut distances = Vec::new();
    let mut searches = Vec::new();
    for _ in 0..REQUESTS {
        let [from, to] = [(); 2].map(|()| ends[rng.usize(..ends.len())].clone());
        let category = &places[rng.usize(..places.len())].category;
        distances.push(Distance::new(from.clone(), to).into());
        searches.push(Nearest::new(from).words([category]).into());
    }
    [("distance", distances), ("nearest", searches)]
}

fn main() -> Result<()> {
    let extract = data("osm/milan.osm.pbf")?;
    let milan = || Import::new([&extract]).profile(Profile::Car);
    let (network, mut places) = milan().read()?;
    let plain_network = milan().turn_restrictions(false).network()?;
    let with = ScratchFile::build(network, places.clone(), BuildOptions::new())?;
    let without = ScratchFile::build(plain_network.clone(), places.clone(), BuildOptions::new())?;

    println!("{:<36} {:>8} {:>8} {:>6}", "", "with", "without", "ratio");
    print_row("file, MiB", [&with, &without].map(|file| (file.info.pages * file.info.page_size) as f64 / 1048576.0));

    let stored = with.mapped()?.snapshot();
    places.retain(|place| !place.category.is_empty() && stored.place(&place.id).is_ok_and(|found| found.is_some()));
    let coordinates: Vec<_> = places.iter().map(|place| place.location.clone()).collect();
    // Every vertex of the plain network is in the other too.
    let vertices: Vec<_> = plain_network.vertices().map(|(id, _)| Location::Vertex(id)).collect();
    for (kind, ends) in [("coordinates", coordinates), ("vertices", vertices)] {
        for (op, requests) in workloads(&ends, &places) {
            print_row(
                &format!("{op} from {kind}, reads"),
                [cold_reads(&with, &requests)?, cold_reads(&without, &requests)?],
            );
            print_row(&format!("{op} from {kind}, µs"), warm_micros([&with, &without], &requests)?);
        }
    }
    Ok(())
}
