//! What a one-place commit writes, and what pending changes cost `nearest`, on New York and on ten times New York.

use fastrand::Rng;
use wayside::{BuildOptions, Database, OpenOptions, Place};
use wayside_benches::{Result, ScratchFile, micros_each, nearest_requests, new_york_with_places};
use wayside_import::Generator;

const COMMITS: usize = 300;

/// A copy of a random place, under `id`, where another random place lies.
fn somewhere_else(places: &[Place], id: &str, rng: &mut Rng) -> Place {
    let mut place = places[rng.usize(..places.len())].clone();
    (place.id, place.location) = (id.to_owned(), places[rng.usize(..places.len())].location.clone());
    place
}

/// Inserts, replaces or deletes one place, in turn.
fn change(
    transaction: &mut wayside::Transaction<'_>,
    places: &mut Vec<Place>,
    turn: usize,
    rng: &mut Rng,
) -> Result<()> {
    let at = rng.usize(..places.len());
    match turn % 3 {
        0 => transaction.insert(&somewhere_else(places, &format!("new{}", rng.u64(..)), rng))?,
        1 => transaction.put(&somewhere_else(places, &places[at].id, rng))?,
        _ => transaction.delete(&places.swap_remove(at).id)?,
    }
    Ok(())
}

fn one_place_commits(name: &str, db: &Database, places: &mut Vec<Place>, rng: &mut Rng) -> Result<f64> {
    let (mut pages, start) = (Vec::new(), std::time::Instant::now());
    for turn in 0..COMMITS {
        let mut transaction = db.transaction()?;
        change(&mut transaction, places, turn, rng)?;
        pages.push(transaction.commit()?.pages_written);
    }
    pages.sort_unstable();
    let (mean, millis) =
        (pages.iter().sum::<u64>() as f64 / COMMITS as f64, start.elapsed().as_secs_f64() * 1e3 / COMMITS as f64);
    println!(
        "{name}: a one-place commit writes {mean:.1} pages on average and {} at most, in {millis:.1} ms",
        pages[COMMITS - 1]
    );
    Ok(mean)
}

fn main() -> Result<()> {
    let (rng, writing) = (&mut Rng::with_seed(1), OpenOptions::new().write(true).pool("1GiB".parse()?));
    let (network, places) = new_york_with_places()?.read()?;
    let file = ScratchFile::build(network.clone(), places, BuildOptions::new())?;
    let db = file.open(&writing)?;
    let (_, mut places) = db.export()?;
    one_place_commits("New York", &db, &mut places, rng)?;

    db.compact()?;
    let mut transaction = db.transaction()?;
    (0..places.len() / 20).try_for_each(|turn| change(&mut transaction, &mut places, turn, rng))?;
    transaction.commit()?;
    let requests = nearest_requests(&db, &network, 3000)?;
    let changed = db.snapshot();
    db.compact()?;
    let [pending, compacted] = [changed, db.snapshot()]
        .map(|state| micros_each(&requests, |request| state.query(request).expect("it answers")));
    println!(
        "nearest with 5% of places changed: {pending:.1} µs, {:.2} times the {compacted:.1} µs after compact",
        pending / compacted
    );

    let mut means = Vec::new();
    for tiles in [1, 10] {
        let data = Generator::new(&network).tiles(tiles).places(20_000 * tiles).build()?;
        let file = ScratchFile::build(data.network()?, data.places(), BuildOptions::new())?;
        means.push(one_place_commits(
            &format!("{tiles} tiles"),
            &file.open(&writing)?,
            &mut data.places().collect(),
            rng,
        )?);
    }
    println!("ten times the size writes {:.2} times the pages", means[1] / means[0]);
    Ok(())
}
