//! Writes a folder of golden files: `cargo run -p wayside-tests --bin record-golden FOLDER`.
//!
//! A released folder is never written again. A release that changes the format adds a new one.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use serde_json::{Value, json};
use wayside::*;

const SIDE: i64 = 12;
const KINDS: [&str; 7] = ["cafe", "bakery", "bank", "school", "pharmacy", "theatre", "fast_food"];
const NAMES: [&str; 6] = ["Harbour", "Old Mill", "Café Zoë", "Северный", "東京駅", "Green Corner"];

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn id(index: i64) -> i64 {
    index * 3 - 20
}

/// A grid with one-way streets, bends, turn rules and costs uneven enough that shortest ways do not tie.
fn network(rng: &mut Rng) -> Result<Network> {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    network.set_metadata("source", "a synthetic grid");
    for index in 0..SIDE * SIDE {
        let (lat, lon) = (50.0 + (index / SIDE) as f64 / 1000.0, 8.0 + (index % SIDE) as f64 / 700.0);
        network.add_vertex(id(index), Coordinate::new(lat, lon))?;
        for other in
            [(index % SIDE > 0).then(|| index - 1), (index >= SIDE).then(|| index - SIDE)].into_iter().flatten()
        {
            let road = Road::one_way(id(index), id(other), f64::from(rng.u32(11_000..19_000)) / 100.0);
            network.add_road(match rng.u8(..12) {
                0 => road,
                1 => road.reverse_cost(250.25),
                2 => Road::two_way(road.from, road.to, road.cost).shape([Coordinate::new(lat - 2e-4, lon - 3e-4)]),
                3 => Road::two_way(road.from, road.to, road.cost).destination_only(true),
                4 => Road::two_way(road.from, road.to, road.cost).motorway(true),
                _ => Road::two_way(road.from, road.to, road.cost),
            })?;
        }
        if index % SIDE > 1 && index >= SIDE {
            match rng.u8(..6) {
                0 => network.forbid_turn(ForbiddenTurn::new([index - 1, index, index - SIDE].map(id)))?,
                1 => network.forbid_turn(ForbiddenTurn::new([index - SIDE, index, index - 1, index - 2].map(id)))?,
                _ => {}
            }
        }
    }
    Ok(network)
}

fn place(number: usize, rng: &mut Rng) -> Place {
    let location = Location::at(50.0 + f64::from(rng.u32(..11_000)) / 1e6, 8.0 + f64::from(rng.u32(..15_000)) / 1e6);
    let place = Place::new(format!("p{number}"), location).category(KINDS[(rng.f64().powi(2) * 7.0) as usize]);
    let place = place.keywords(["open", "wifi", "wifi"].into_iter().filter(|_| rng.u8(..3) > 0));
    if number.is_multiple_of(9) {
        place.name(NAMES[rng.usize(..6)]).attribute("phone", number.to_string())
    } else {
        place
    }
}

fn requests() -> Vec<Value> {
    let (here, there) = (json!({"lat": 50.0042, "lon": 8.0061}), json!({"vertex": id(130)}));
    let (inside, beside) = (json!({"edge": [id(14), id(13)], "offset": 40.5}), json!({"place": "p18"}));
    vec![
        json!({"op": "distance", "from": here, "to": there}),
        json!({"op": "matrix", "from": [here, inside], "to": [there, beside, here]}),
        json!({"op": "route", "from": inside, "to": here, "geometry": true}),
        json!({"op": "route", "from": here, "to": there, "via": ["theatre", "pharmasy~1"], "k": 2}),
        json!({"op": "route", "from": beside, "to": beside, "via": ["mill", "school"], "ordered": true, "method": "dp"}),
        json!({"op": "nearest", "from": here, "words": ["fast food", "zoe"], "match": "any", "k": 3, "radius": "2km"}),
        json!({"op": "nearest", "from": there, "filter": "cafe and not (wifi or \"old mill\")", "k": 2, "explain": true}),
        json!({"op": "nearest", "from": inside, "among": ["p18", "p27", "p300"], "k": 1, "geometry": true}),
        json!({"op": "nearest", "from": here, "words": ["harbuor"], "typos": "auto", "k": 2}),
        json!({"op": "nearest", "from": here, "words": ["東京", "северныи"], "match": "any", "typos": 0, "k": 2}),
        json!({"op": "nearest", "from": here, "words": ["popup"], "k": 2}),
        json!({"op": "within", "from": here, "words": ["cafe", "wifi", "open"], "radius": 150}),
        json!({"op": "ranked", "from": here, "words": ["wifi", "bank"], "k": 3}),
        json!({"op": "ranked", "from": here, "words": ["wifi", "bank"], "k": 3, "score": "blend", "alpha": 0.3, "scale": 900}),
        json!({"op": "diverse", "from": here, "words": ["school"], "radius": 600, "k": 3, "lambda": 0.6}),
        json!({"op": "cover", "expr": "near(harbour, 120m) and not from(place:p18, 400)", "geometry": true}),
        json!({"op": "nearest", "from": here, "words": ["apotheken"], "interpret": true, "off_road": true, "k": 2}),
        json!({"op": "within", "from": here, "where": "phone < 200 and not has fax", "radius": 700}),
        json!({"op": "cover", "expr": "near(apotheke, 90m)", "interpret": "words"}),
        json!({"op": "nearest", "from": {"lat": 8.0061, "lon": 50.0042}}),
        json!({"op": "distance", "from": {"vertex": 0}, "to": there}),
    ]
}

fn record(path: &Path, answer: impl Fn(&Request) -> Result<Response>) -> Outcome {
    let mut lines = String::new();
    for request in requests() {
        let response = match answer(&Request::from_json(&request.to_string())?) {
            Ok(response) => json!(response),
            Err(cause) => json!({"error": cause}),
        };
        writeln!(lines, "{}", json!({"request": request, "response": response}))?;
    }
    Ok(std::fs::write(path.with_extension("jsonl"), lines)?)
}

fn main() -> Outcome {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a new folder")?);
    std::fs::create_dir(&folder)?;
    let (rng, [fresh, pending, shards]) =
        (&mut Rng::with_seed(1), ["fresh.wayside", "pending.wayside", "shards"].map(|name| folder.join(name)));
    let options =
        BuildOptions::new().indexes(Indexes::all()).page_size(1024).gtree_leaf(16_usize).makr_parts(3).npd_fragments(3);
    let mut builder =
        Builder::new(network(rng)?, options.synonym("Apotheke", "pharmacy").synonym("Apotheken", "pharmacy"))?;
    (0..400).try_for_each(|number| builder.add_place(&place(number, rng)))?;
    builder.write(&fresh)?;
    std::fs::copy(&fresh, &pending)?;

    let db = Database::open(&fresh)?;
    record(&fresh, |request| db.query(request))?;
    db.write_shards(&shards, &ShardOptions::new(2).max_radius(500.0))?;
    let shards_db = Shards::open(&shards)?;
    record(&shards, |request| shards_db.query(request))?;

    // Enough new places to rebuild one word's K-SPIN index, and few enough of others to leave theirs lazy.
    let db = Database::open_with(&pending, &OpenOptions::new().write(true))?;
    let mut transaction = db.transaction()?;
    (400..440).try_for_each(|number| transaction.insert(&place(number, rng).aliases(["Popup"])))?;
    (40..60).try_for_each(|number| transaction.delete(&format!("p{number}")))?;
    transaction.put(&place(27, rng).attribute("notes", "long ".repeat(200)))?;
    transaction.commit()?;
    record(&pending, |request| db.query(request))
}
