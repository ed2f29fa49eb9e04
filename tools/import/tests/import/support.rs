use std::fmt::{Debug, Write};

use tempfile::TempDir;
use wayside::{Database, Distance, Found, Location, Nearest, Place, Road};
use wayside_import::{Import, Input, PlaceReader, Result, Summary, TableOptions};

/// Metres in one step of a [`Map`]'s grid, which is a thousandth of a degree.
pub const STEP: f64 = 111.195;

pub fn file(name: &str, content: impl AsRef<[u8]>) -> Input {
    Input::bytes(name, content.as_ref().to_vec())
}

pub fn places_with(content: impl AsRef<[u8]>, options: &TableOptions) -> Result<Vec<Place>> {
    PlaceReader::open(file("places.txt", content), options)?.collect()
}

pub fn places(content: impl AsRef<[u8]>) -> Result<Vec<Place>> {
    places_with(content, &TableOptions::default())
}

pub fn options(change: impl FnOnce(&mut TableOptions)) -> TableOptions {
    let mut options = TableOptions::default();
    change(&mut options);
    options
}

pub fn roads(import: &Import) -> Vec<Road> {
    import.network().unwrap().roads().collect()
}

#[track_caller]
pub fn assert_fails<T: Debug>(outcome: Result<T>, parts: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} should mention {parts:?}");
}

#[track_caller]
pub fn assert_near(found: Option<f64>, expected: f64) {
    assert!(found.is_some_and(|found| (found - expected).abs() < 0.06), "{found:?} should be near {expected}");
}

/// A point of a [`Map`]'s grid.
pub fn at(x: f64, y: f64) -> Location {
    Location::at(y / 1000.0, x / 1000.0)
}

/// OSM XML, written briefly. Tags are `key=value`, separated by `|`.
#[derive(Clone, Default)]
pub struct Map(pub String);

impl Map {
    /// Nodes 1 to `count`, a step apart along the equator.
    pub fn row(count: i64) -> Self {
        (1..=count).fold(Self::default(), |map, id| map.node(id, (id - 1) as f64, 0.0, ""))
    }

    pub fn node(mut self, id: i64, x: f64, y: f64, tags: &str) -> Self {
        writeln!(self.0, "<node id='{id}' lat='{}' lon='{}'>{}</node>", y / 1000.0, x / 1000.0, xml(tags)).unwrap();
        self
    }

    pub fn way(mut self, id: i64, nodes: &[i64], tags: &str) -> Self {
        let nodes: String = nodes.iter().map(|node| format!("<nd ref='{node}'/>")).collect();
        writeln!(self.0, "<way id='{id}'>{nodes}{}</way>", xml(tags)).unwrap();
        self
    }

    pub fn relation(mut self, id: i64, ways: &[(i64, &str)], tags: &str) -> Self {
        let ways: String =
            ways.iter().map(|(way, role)| format!("<member type='way' ref='{way}' role='{role}'/>")).collect();
        writeln!(self.0, "<relation id='{id}'>{ways}{}</relation>", xml(tags)).unwrap();
        self
    }

    pub fn input(&self) -> Input {
        file("map.osm", format!("<?xml version='1.0' encoding='UTF-8'?>\n<osm version='0.6'>\n{}</osm>\n", self.0))
    }

    pub fn import(&self) -> Import {
        Import::new([self.input()])
    }
}

fn xml(tags: &str) -> String {
    let pairs = tags.split('|').filter_map(|tag| tag.split_once('='));
    pairs.map(|(key, value)| format!("<tag k=\"{key}\" v=\"{value}\"/>")).collect()
}

pub struct Built {
    pub database: Database,
    pub summary: Summary,
    _folder: TempDir,
}

pub fn try_build(import: &Import) -> Result<Built> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("test.wayside");
    let summary = import.run(&path)?;
    let database = Database::open(&path).unwrap();
    assert_eq!(database.check().unwrap().problems, [""; 0]);
    Ok(Built { database, summary, _folder: folder })
}

pub fn build(import: &Import) -> Built {
    try_build(import).unwrap()
}

impl Built {
    pub fn cost(&self, from: Location, to: Location) -> Option<f64> {
        self.database.query(&Distance::new(from, to)).unwrap().answer.cost
    }

    pub fn between(&self, from: i64, to: i64) -> Option<f64> {
        self.cost(Location::Vertex(from), Location::Vertex(to))
    }

    /// The places with these words, nearest to vertex 1 first.
    pub fn find(&self, words: &[&str]) -> Vec<Found> {
        let request = Nearest::new(Location::Vertex(1)).words(words.iter().copied()).k(100);
        self.database.query(&request).unwrap().answer.results
    }

    pub fn ids(&self, words: &[&str]) -> Vec<String> {
        self.find(words).into_iter().map(|found| found.id).collect()
    }

    pub fn warns(&self, part: &str) -> bool {
        self.summary.warnings.iter().any(|warning| warning.contains(part))
    }
}

impl Debug for Built {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.summary.fmt(formatter)
    }
}
