//! The cold page reads of an interpreted one-word `nearest`, beside those of the plain category word.

use fastrand::Rng;
use wayside::{BuildOptions, Database, Interpret, Location, Nearest, OpenOptions, PoolSize};
use wayside_benches::{Result, ScratchFile, data};
use wayside_import::Import;

const ORIGINS: usize = 200;
/// What a person types, and the category that it means.
const WORDS: [(&str, &str); 14] = [
    ("pharmacy", "pharmacy"),
    ("pharmacies", "pharmacy"),
    ("chemist", "pharmacy"),
    ("hotels", "hotel"),
    ("restaurant", "restaurant"),
    ("coffee", "cafe"),
    ("petrol", "fuel"),
    ("wc", "toilets"),
    ("atm", "atm"),
    ("parking", "parking"),
    ("school", "school"),
    ("hospital", "hospital"),
    ("supermarket", "supermarket"),
    ("bank", "bank"),
];

fn cold_reads(db: &Database, origins: &[Location], word: &str, interpret: Interpret) -> Result<f64> {
    let mut reads = 0;
    for origin in origins {
        db.clear_pool();
        reads += db.query(&Nearest::new(origin.clone()).words([word]).interpret(interpret))?.io.reads;
    }
    Ok(reads as f64 / origins.len() as f64)
}

fn compare(extract: &str) -> Result<()> {
    let (network, places) = Import::new([data(extract)?]).read()?;
    let file = ScratchFile::build(network, places.clone(), BuildOptions::new())?;
    let db = file.open(&OpenOptions::new().pool(PoolSize::Percent(2.0)))?;
    let stored = places.iter().filter(|place| db.snapshot().place(&place.id).is_ok_and(|found| found.is_some()));
    let origins = Rng::with_seed(1).choose_multiple(stored.map(|place| place.location.clone()), ORIGINS);

    println!("\n{extract}\n{:<12} {:>6} {:>6} {:>6} {:>6} {:>6}", "", "plain", "words", "ratio", "true", "ratio");
    let print_row = |name: &str, [plain, words, full]: [f64; 3]| {
        println!("{name:<12} {plain:>6.1} {words:>6.1} {:>6.2} {full:>6.1} {:>6.2}", words / plain, full / plain);
    };
    let mut means = [0.0; 3];
    for (typed, category) in WORDS {
        let reads = [
            cold_reads(&db, &origins, category, Interpret::Off)?,
            cold_reads(&db, &origins, typed, Interpret::Words)?,
            cold_reads(&db, &origins, typed, Interpret::Full)?,
        ];
        print_row(typed, reads);
        for (mean, reads) in means.iter_mut().zip(reads) {
            *mean += reads / WORDS.len() as f64;
        }
    }
    print_row("mean", means);
    Ok(())
}

fn main() -> Result<()> {
    compare("osm/malta.osm.pbf")?;
    compare("osm/milan.osm.pbf")
}
