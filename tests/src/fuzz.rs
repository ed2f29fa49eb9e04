//! Fuzz targets. The tests feed them seeded bytes, and `fuzz/` feeds them libFuzzer's. Whatever the bytes, nothing may
//! panic or run on.

use std::sync::LazyLock;
use std::time::Duration;

use fastrand::Rng;
use wayside::*;
use wayside_import::{Import, Input, PlaceReader, TableOptions};

use crate::{Case, FIRST_TURN_SEED};

/// No query on these tiny files should come near this, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(30);

/// A database with every structure and pending changes, and requests for every method.
pub struct Specimen {
    pub bytes: Vec<u8>,
    pub page_size: usize,
    pub requests: Vec<Request>,
    case: Case,
}

pub static SPECIMENS: LazyLock<[Specimen; 5]> = LazyLock::new(|| [1, 3, 10, 12, FIRST_TURN_SEED].map(Specimen::new));

impl Specimen {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::new(seed, Indexes::all()).changed(rng);
        let (from, to) = (case.world.probes[0].clone(), Location::from(case.world.vertices[1].1));
        let requests: [Request; 11] = [
            Matrix::new([from.clone(), to.clone()], [case.location(rng), case.location(rng)]).into(),
            Route::new(from.clone(), case.location(rng)).geometry(true).into(),
            Route::new(to.clone(), from.clone()).via(["park", "bar~1"]).k(2).into(),
            Nearest::new(from.clone()).words(["cafe~1"]).k(5).into(),
            Nearest::new(to.clone()).k(50).into(),
            Nearest::new(to.clone()).words(["banks"]).interpret(true).condition("not has fee").k(3).into(),
            Within::new(from.clone(), 30.0).words(["cafe", "park"]).into(),
            Ranked::new(from.clone()).words(["cafe", "bank"]).into(),
            Ranked::new(to).words(["park", "atm"]).score(Score::Blend).into(),
            Diverse::new(from, 30.0).words(["cafe"]).k(3).into(),
            Cover::new("near(cafe, 4) and not near(bank, 1) or near(atm, 50)").geometry(true).into(),
        ];
        let by_method = |request: &Request| {
            request.methods().iter().map(|&method| request.clone().method(method)).collect::<Vec<_>>()
        };
        let (bytes, page_size) = (std::fs::read(case.path()).expect("it was written"), case.options.page_size);
        Self { bytes, page_size, requests: requests.iter().flat_map(by_method).collect(), case }
    }

    pub fn db(&self) -> &Database {
        &self.case.db
    }
}

fn ask(db: &Database, request: &Request) {
    let outcome = db.query_with(request, &Control::new().timeout(PATIENCE));
    assert!(!matches!(outcome, Err(Error::TimedOut)), "{request:?} runs on");
}

/// Changes a few bytes of a file, makes its checksums valid again, and uses it in every way.
pub fn pages(data: &[u8]) {
    let Some((&choice, edits)) = data.split_first() else { return };
    let specimen = &SPECIMENS[usize::from(choice) % SPECIMENS.len()];
    let (mut bytes, pages) = (specimen.bytes.clone(), specimen.bytes.len() / specimen.page_size);
    for &[page, low, high, value] in edits.as_chunks().0.iter().take(8) {
        let number = usize::from(page) % pages;
        let page = &mut bytes[number * specimen.page_size..][..specimen.page_size];
        let used = page[..page.len() - 4].iter().rposition(|&byte| byte != 0).map_or(1, |last| last + 1);
        page[usize::from(u16::from_le_bytes([low, high])) % used] = value;
        wayside_storage::seal(number as u32, page);
    }
    let file = tempfile::NamedTempFile::new().expect("a scratch file");
    std::fs::write(file.path(), bytes).expect("it is written");
    let writes = choice >= 192;
    let Ok(db) = Database::open_with(file.path(), &OpenOptions::new().write(writes).mmap(!writes && choice & 4 == 0))
    else {
        return;
    };
    specimen.requests.iter().for_each(|request| ask(&db, request));
    let snapshot = db.snapshot();
    let _ = (
        db.check(),
        db.export(),
        snapshot.complete("ca", 5),
        db.info().bounds.map(|bounds| snapshot.roads_in(bounds, 50)),
    );
    if let Ok(mut transaction) = db.transaction() {
        let place = Place::new("p1", specimen.case.world.probes[1].clone()).keywords(["cafe", "fresh"]);
        let _ = (transaction.put(&place), transaction.delete("p2"), transaction.commit(), db.compact());
    }
}

/// Parses the bytes as a JSON request, and answers it.
pub fn request(data: &[u8]) {
    if let Ok(request) = Request::from_json(&String::from_utf8_lossy(data)) {
        let json = serde_json::to_string(&request).expect("a request serialises");
        assert!(Request::from_json(&json).is_ok() || json.contains("null") || json.contains("inf"), "{json}");
        ask(SPECIMENS[0].db(), &request);
    }
}

/// Uses the bytes as a filter, a condition, a time, a coverage expression, a word and each kind of flag value.
pub fn expression(data: &[u8]) {
    let (text, specimen) = (String::from_utf8_lossy(data), &SPECIMENS[0]);
    let nearest = Nearest::new(specimen.case.world.probes[0].clone()).typos(Typos::Auto);
    let requests: [Request; 6] = [
        nearest.clone().filter(&*text).into(),
        nearest.clone().condition(&*text).into(),
        nearest.clone().open_at(&*text).into(),
        nearest.clone().words([&*text]).interpret(true).into(),
        nearest.words([&*text]).into(),
        Cover::new(&*text).into(),
    ];
    for request in requests {
        ask(specimen.db(), &request);
    }
    let _ = (text.parse::<Location>(), text.parse::<Radius>(), text.parse::<PoolSize>(), text.parse::<Indexes>());
}

/// Reads the bytes as a network and as places. After a form feed comes a second file, such as coordinates.
pub fn text(data: &[u8]) {
    let inputs: Vec<_> =
        data.splitn(2, |&byte| byte == 0x0c).map(|part| Input::bytes("input", part.to_vec())).collect();
    if let Ok(places) = PlaceReader::open(inputs[0].clone(), &TableOptions::default()) {
        places.take_while(Result::is_ok).for_each(drop);
    }
    if let Ok((network, places)) = Import::new(inputs).read()
        && let Ok(mut builder) = Builder::new(network, BuildOptions::new())
    {
        places.iter().for_each(|place| drop(builder.add_place(place)));
    }
}

/// One small file of each kind that [`text`] reads.
pub const TEXT_SAMPLES: [&str; 7] = [
    "id,name,lat,lon,keywords\na,\"Café, Old\",60.1,24.9,x;y\nb,Two,60.2,24.8,\n",
    "Title\n\nname;the_geom\r\nA;POINT (24.9 60.1)\r\n",
    "p sp 3 3\na 1 2 5\na 2 1 5\na 2 3 0\n\x0cp aux sp co 3\nv 1 1000 2000\nv 2 1500 2000\nv 3 1500 2500\n",
    "0 -121.9 41.9\n1 -121.8 41.9\n\x0c0 0 1 0.002\n",
    "source,target,cost,reverse_cost,geom\n1,2,1.5,-1,\"LINESTRING (0 0, 1 1, 2 0)\"\n",
    r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"properties":{"name":"A"},"geometry":{"type":"Point","coordinates":[24.9,60.1]}}]}"#,
    r#"<osm version="0.6"><node id="1" lat="60" lon="25"><tag k="amenity" v="cafe"/></node><node id="2" lat="60" lon="25.001"/><way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="maxspeed" v="30 mph"/></way></osm>"#,
];
