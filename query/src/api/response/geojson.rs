//! Responses as GeoJSON (RFC 7946). Features are made one at a time, since together they far outweigh the answer.

use std::iter;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::api::{Answer, Coordinate, Costs, Found, Itinerary, Response, Space, Stretch};

impl Response {
    /// The response as a GeoJSON `FeatureCollection`.
    ///
    /// Each feature's `kind` property is `place`, `path`, `route`, `stop`, `stretch` or `trip`. Lines need a request
    /// that asked for geometry, and a feature whose shape is unknown has a null geometry. The method, the page counts
    /// and the response's other fields are members of the collection, and so is `licence` when it is given.
    ///
    /// `space` is the database's [`Info::space`](crate::Info::space). In degrees, a line is cut where it crosses ±180°.
    ///
    /// The value takes over a kilobyte for each feature. Write a large answer with [`as_geojson`](Self::as_geojson).
    pub fn to_geojson(&self, space: Space, licence: Option<&str>) -> Value {
        json!(self.as_geojson(space, licence))
    }

    /// The collection of [`to_geojson`](Self::to_geojson), in a form that is serialised one feature at a time.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// let response = db.query(&Request::from(Nearest::new(Location::Vertex(1))))?;
    /// let mut file = Vec::new();
    /// serde_json::to_writer(&mut file, &response.as_geojson(db.info().space, None)).unwrap();
    /// assert!(file.starts_with(br#"{"type":"FeatureCollection""#));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn as_geojson(&self, space: Space, licence: Option<&str>) -> impl Serialize {
        let features = Features { answer: &self.answer, space };
        let mut collection = Collection { licence: licence.map(String::from), ..Collection::new(features) };
        match &self.answer {
            Answer::Trip(_) | Answer::Costs(_) => {}
            Answer::Places(places) => collection.objective = places.objective,
            Answer::Routes(routes) => collection.unserved = &routes.unserved,
            Answer::Coverage(coverage) => {
                collection.inside =
                    Some(Inside { vertices: &coverage.vertices, places: &coverage.places, length: coverage.length });
            }
        }
        Response {
            answer: collection,
            unit: self.unit,
            method: self.method,
            snap: self.snap,
            spelling: self.spelling.clone(),
            interpreted: self.interpreted.clone(),
            notes: self.notes.clone(),
            micros: self.micros,
            io: self.io.clone(),
            explain: self.explain.clone(),
        }
    }

    /// The features of [`to_geojson`](Self::to_geojson) one at a time, to change them or to join several answers.
    pub fn geojson_features(&self, space: Space) -> impl Iterator<Item = Value> {
        Features { answer: &self.answer, space }.iter().map(|feature| json!(feature))
    }
}

/// The features, and the parts of an answer that no feature holds.
#[derive(Serialize)]
#[serde(tag = "type", rename = "FeatureCollection")]
struct Collection<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    licence: Option<String>,
    features: Features<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<f64>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    unserved: &'a [String],
    #[serde(flatten)]
    inside: Option<Inside<'a>>,
}

impl<'a> Collection<'a> {
    fn new(features: Features<'a>) -> Self {
        Self { licence: None, features, objective: None, unserved: &[], inside: None }
    }
}

/// A coverage without its stretches.
#[derive(Serialize)]
struct Inside<'a> {
    vertices: &'a [i64],
    places: &'a [String],
    length: f64,
}

#[derive(Clone, Copy)]
struct Features<'a> {
    answer: &'a Answer,
    space: Space,
}

impl<'a> Features<'a> {
    fn iter(self) -> Box<dyn Iterator<Item = Feature> + 'a> {
        let space = self.space;
        match self.answer {
            Answer::Trip(trip) => {
                Box::new(iter::once(Feature::new(Value::Null, json!({"kind": "trip", "cost": trip.cost}))))
            }
            Answer::Costs(costs) => Box::new(cells(costs)),
            Answer::Places(places) => Box::new(places_and_paths(&places.results, space)),
            Answer::Routes(routes) => {
                Box::new((1..).zip(&routes.routes).flat_map(move |(rank, route)| route_and_stops(rank, route, space)))
            }
            Answer::Coverage(coverage) => Box::new(coverage.stretches.iter().map(move |part| stretch(part, space))),
        }
    }
}

impl Serialize for Features<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature {
    geometry: Value,
    properties: Properties,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Properties {
    /// A matrix has millions of cells, so theirs allocate nothing.
    Cell {
        kind: &'static str,
        from: usize,
        to: usize,
        cost: Option<f64>,
    },
    Other(Value),
}

impl Feature {
    fn new(geometry: Value, properties: Value) -> Self {
        Self { geometry, properties: Properties::Other(properties) }
    }
}

fn cells(costs: &Costs) -> impl Iterator<Item = Feature> {
    costs.costs.iter().enumerate().flat_map(|(from, row)| {
        row.iter().enumerate().map(move |(to, &cost)| Feature {
            geometry: Value::Null,
            properties: Properties::Cell { kind: "trip", from, to, cost },
        })
    })
}

fn places_and_paths(places: &[Found], space: Space) -> impl Iterator<Item = Feature> {
    let ranked = (1_usize..).zip(places);
    let points = ranked.clone().map(|(rank, place)| point(place, json!({"kind": "place", "rank": rank})));
    let paths = ranked.filter(|(_, place)| !place.geometry.is_empty()).map(move |(rank, place)| {
        let properties = json!({"kind": "path", "rank": rank, "id": place.id, "cost": place.cost});
        Feature::new(line(&place.geometry, space), properties)
    });
    points.chain(paths)
}

fn point(place: &Found, mut properties: Value) -> Feature {
    properties["id"] = json!(place.id);
    properties["name"] = json!(place.name);
    properties["category"] = json!(place.category);
    properties["cost"] = json!(place.cost);
    if let Some(score) = place.score {
        properties["score"] = json!(score);
    }
    // GIS programs make columns only of top-level properties.
    for (key, value) in &place.attributes {
        let mut key = key.clone();
        while properties.get(&key).is_some() {
            key.insert_str(0, "place_");
        }
        properties[key] = json!(value);
    }
    // Last, since an attribute of this name was here first.
    if let Some(gap) = place.gap {
        let mut key = "gap".to_owned();
        while properties.get(&key).is_some() {
            key.insert_str(0, "road_");
        }
        properties[key] = json!(gap);
    }
    let point = place.coordinate.map(|point| json!({"type": "Point", "coordinates": [point.lon, point.lat]}));
    Feature::new(point.into(), properties)
}

fn route_and_stops(rank: usize, route: &Itinerary, space: Space) -> impl Iterator<Item = Feature> {
    let Itinerary { cost, legs, detour, exact, vertices, .. } = route;
    let properties = json!({
        "kind": "route", "rank": rank, "cost": cost, "legs": legs, "detour": detour, "exact": exact,
        "vertices": vertices,
    });
    let stops = (1..).zip(&route.stops).map(move |(number, stop)| {
        point(&stop.place, json!({"kind": "stop", "rank": rank, "stop": number, "serves": stop.serves}))
    });
    iter::once(Feature::new(line(&route.geometry, space), properties)).chain(stops)
}

fn stretch(stretch: &Stretch, space: Space) -> Feature {
    let [from, to] = stretch.edge;
    let properties = json!({"kind": "stretch", "from": from, "to": to, "start": stretch.start, "end": stretch.end});
    Feature::new(line(&stretch.geometry, space), properties)
}

/// A `LineString`, or a `MultiLineString` if it crosses ±180°. One point is doubled, since a line needs two.
fn line(shape: &[Coordinate], space: Space) -> Value {
    let Some(&first) = shape.first() else { return Value::Null };
    let mut parts = Vec::new();
    let mut part = vec![[first.lon, first.lat]];
    for (from, to) in shape.iter().zip(&shape[1..]) {
        if space == Space::Degrees && (to.lon - from.lon).abs() > 180.0 {
            let seam = 180f64.copysign(from.lon);
            let span = to.lon + 2.0 * seam - from.lon;
            let share = if span == 0.0 { 0.0 } else { (seam - from.lon) / span };
            let lat = from.lat + share * (to.lat - from.lat);
            part.push([seam, lat]);
            parts.push(std::mem::replace(&mut part, vec![[-seam, lat]]));
        }
        part.push([to.lon, to.lat]);
    }
    if part.len() == 1 {
        part.push(part[0]);
    }
    if parts.is_empty() {
        return json!({"type": "LineString", "coordinates": part});
    }
    parts.push(part);
    json!({"type": "MultiLineString", "coordinates": parts})
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Io, Method, Places, Snap, Unit};

    fn shape(points: &[(f64, f64)]) -> Vec<Coordinate> {
        points.iter().map(|&(lat, lon)| Coordinate::new(lat, lon)).collect()
    }

    #[test]
    fn a_line_is_cut_at_the_antimeridian_in_both_directions() {
        let there_and_back = shape(&[(10.0, 179.0), (14.0, -177.0), (18.0, 179.0)]);
        let parts = json!([
            [[179.0, 10.0], [180.0, 11.0]],
            [[-180.0, 11.0], [-177.0, 14.0], [-180.0, 17.0]],
            [[180.0, 17.0], [179.0, 18.0]],
        ]);
        assert_eq!(line(&there_and_back, Space::Degrees), json!({"type": "MultiLineString", "coordinates": parts}));
        assert_eq!(line(&there_and_back, Space::Plane)["type"], "LineString");
        let along_the_seam = line(&shape(&[(1.0, 180.0), (2.0, -180.0)]), Space::Degrees);
        assert_eq!(along_the_seam["coordinates"][1], json!([[-180.0, 1.0], [-180.0, 2.0]]));
    }

    #[test]
    fn short_lines_stay_valid() {
        assert_eq!(line(&[], Space::Degrees), Value::Null);
        assert_eq!(line(&shape(&[(1.0, 2.0)]), Space::Degrees)["coordinates"], json!([[2.0, 1.0], [2.0, 1.0]]));
    }

    #[test]
    fn a_collection_keeps_the_licence_and_attributes_that_clash() {
        let place = Found {
            id: "a".into(),
            cost: 5.0,
            coordinate: Some(Coordinate::new(60.0, 24.0)),
            attributes: [("cost".into(), "cheap".into())].into(),
            ..Found::default()
        };
        let response = Response {
            answer: Answer::Places(Places { results: vec![place], objective: None }),
            unit: Unit::Metres,
            method: Method::Ine,
            snap: Snap::default(),
            spelling: Vec::new(),
            interpreted: Vec::new(),
            notes: Vec::new(),
            micros: 1.0,
            io: Io::default(),
            explain: None,
        };
        let collection = response.to_geojson(Space::Degrees, Some("ODbL"));
        assert_eq!(collection["type"], "FeatureCollection");
        assert_eq!(collection["licence"], "ODbL");
        assert_eq!(collection["method"], "ine");
        let feature = &collection["features"][0];
        assert_eq!(feature["geometry"]["coordinates"], json!([24.0, 60.0]));
        assert_eq!(feature["properties"]["cost"], 5.0);
        assert_eq!(feature["properties"]["place_cost"], "cheap");
    }
}
