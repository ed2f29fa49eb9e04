//! Finding the place that a person meant: interpreted words, conditions, opening hours and gaps.

mod brute_force;
mod conditions;
mod words;

use tempfile::TempDir;
use wayside::*;

const METRE: f64 = 1.0 / 111_195.0;

/// A street that runs east along the equator, with places on it.
struct Street {
    db: Database,
    folder: TempDir,
}

fn at(east: f64, north: f64) -> Location {
    Location::at(north * METRE, east * METRE)
}

/// Each is "category|name|key=value|...". The first has the id `a` and lies 100 m along, the second is `b` at 200 m.
fn places(described: &[&str]) -> Vec<Place> {
    let place = |(number, described): (u8, &&str)| {
        let mut fields = described.split('|');
        let place = Place::new(char::from(b'a' + number), at(100.0 * f64::from(number + 1), 5.0));
        let place = place.category(fields.next().unwrap()).name(fields.next().unwrap_or_default());
        fields.filter_map(|field| field.split_once('=')).fold(place, |place, (key, value)| place.attribute(key, value))
    };
    (0..).zip(described).map(place).collect()
}

impl Street {
    fn of(described: &[&str]) -> Self {
        Self::with(&places(described), Unit::Metres, BuildOptions::new()).unwrap()
    }

    fn with(places: &[Place], unit: Unit, options: BuildOptions) -> Result<Self> {
        let mut network = Network::new(unit, Space::Degrees);
        network.add_vertex(1, Coordinate::new(0.0, 0.0))?;
        network.add_vertex(2, Coordinate::new(0.0, 3000.0 * METRE))?;
        network.add_road(Road::two_way(1, 2, 3000.0))?;
        let mut builder = Builder::new(network, options.indexes(Indexes::all()))?;
        places.iter().try_for_each(|place| builder.add_place(place))?;
        let folder = tempfile::tempdir()?;
        builder.write(folder.path().join("db"))?;
        Ok(Self { db: Database::open_with(folder.path().join("db"), &OpenOptions::new().write(true))?, folder })
    }

    /// The ids that every method finds, run together.
    fn ids(&self, request: Nearest) -> String {
        let by = |method| self.db.query(&request.clone().method(method)).unwrap().answer.results;
        for &method in Request::from(request.clone()).methods() {
            assert_eq!(by(method), by(Method::Auto), "{method} {request:?}");
        }
        by(Method::Auto).into_iter().map(|found| found.id).collect()
    }
}

fn nearest() -> Nearest {
    Nearest::new(Location::Vertex(1)).k(100)
}
