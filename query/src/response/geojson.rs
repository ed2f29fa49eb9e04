//! Responses as GeoJSON (RFC 7946).

use serde_json::{Map, Value, json};

use crate::{Answer, Coordinate, Costs, Coverage, Found, Itinerary, Response, Space};

impl Response {
    /// The response as a GeoJSON `FeatureCollection`.
    ///
    /// Each feature's `kind` property is `place`, `path`, `route`, `stop`, `stretch` or `trip`. Lines need a request
    /// that asked for geometry, and a feature whose shape is unknown has a null geometry. The method, the page counts
    /// and the response's other fields are members of the collection, and so is `licence` when it is given.
    ///
    /// `space` is the database's [`Info::space`](crate::Info::space). In degrees, a line is cut where it crosses ±180°.
    pub fn to_geojson(&self, space: Space, licence: Option<&str>) -> Value {
        let mut features = Features { space, list: Vec::new() };
        let mut summary = Map::new();
        match &self.answer {
            Answer::Trip(trip) => features.push(Value::Null, json!({"kind": "trip", "cost": trip.cost})),
            Answer::Costs(costs) => features.cells(costs),
            Answer::Places(places) => {
                features.places(&places.results);
                summary.extend(places.objective.map(|objective| ("objective".into(), objective.into())));
            }
            Answer::Routes(routes) => {
                (1..).zip(&routes.routes).for_each(|(rank, route)| features.route(rank, route));
                if !routes.unserved.is_empty() {
                    summary.insert("unserved".into(), json!(routes.unserved));
                }
            }
            Answer::Coverage(coverage) => {
                features.stretches(coverage);
                summary.insert("vertices".into(), json!(coverage.vertices));
                summary.insert("places".into(), json!(coverage.places));
                summary.insert("length".into(), json!(coverage.length));
            }
        }
        summary.insert("type".into(), "FeatureCollection".into());
        summary.extend(licence.map(|licence| ("licence".into(), licence.into())));
        let mut collection = json!(Response {
            answer: summary,
            unit: self.unit,
            method: self.method,
            snap: self.snap,
            spelling: self.spelling.clone(),
            micros: self.micros,
            io: self.io.clone(),
            explain: self.explain.clone(),
        });
        collection["features"] = features.list.into();
        collection
    }
}

struct Features {
    space: Space,
    list: Vec<Value>,
}

impl Features {
    fn push(&mut self, geometry: Value, properties: Value) {
        let mut feature = json!({"type": "Feature"});
        feature["geometry"] = geometry;
        feature["properties"] = properties;
        self.list.push(feature);
    }

    fn cells(&mut self, costs: &Costs) {
        for (from, row) in costs.costs.iter().enumerate() {
            for (to, cost) in row.iter().enumerate() {
                self.push(Value::Null, json!({"kind": "trip", "from": from, "to": to, "cost": cost}));
            }
        }
    }

    fn places(&mut self, places: &[Found]) {
        for (rank, place) in (1..).zip(places) {
            self.place(place, json!({"kind": "place", "rank": rank}));
        }
        for (rank, place) in (1..).zip(places).filter(|(_, place)| !place.geometry.is_empty()) {
            let properties = json!({"kind": "path", "rank": rank, "id": place.id, "cost": place.cost});
            self.push(line(&place.geometry, self.space), properties);
        }
    }

    fn place(&mut self, place: &Found, mut properties: Value) {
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
        let point = place.coordinate.map(|point| json!({"type": "Point", "coordinates": [point.lon, point.lat]}));
        self.push(point.into(), properties);
    }

    fn route(&mut self, rank: usize, route: &Itinerary) {
        let Itinerary { cost, legs, detour, exact, vertices, .. } = route;
        let properties = json!({
            "kind": "route", "rank": rank, "cost": cost, "legs": legs, "detour": detour, "exact": exact,
            "vertices": vertices,
        });
        self.push(line(&route.geometry, self.space), properties);
        for (number, stop) in (1..).zip(&route.stops) {
            self.place(&stop.place, json!({"kind": "stop", "rank": rank, "stop": number, "serves": stop.serves}));
        }
    }

    fn stretches(&mut self, coverage: &Coverage) {
        for stretch in &coverage.stretches {
            let [from, to] = stretch.edge;
            let properties =
                json!({"kind": "stretch", "from": from, "to": to, "start": stretch.start, "end": stretch.end});
            self.push(line(&stretch.geometry, self.space), properties);
        }
    }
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
