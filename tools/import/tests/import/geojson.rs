use wayside::{Location, Place};
use wayside_import::{PlaceReader, TableOptions};

use crate::support::*;

const POINT: &str = r#"{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[24.9,60.1,12]},
  "properties":{"Name":"A \"]}\" b","keywords":["wifi","vegan"],"floor":3,"note":null}}"#;
const AREA: &str = r#"{"properties":{"@id":"way/1","amenity":"school"},"id":0,"type":"Feature",
  "geometry":{"type":"Polygon","coordinates":[[[0,0],[2,0],[2,4],[0,0]]]}}"#;

#[test]
fn collections_arrays_and_lines_give_the_same_places() {
    let expected = [
        Place::new("7", Location::at(60.1, 24.9))
            .name("A \"]}\" b")
            .keywords(["wifi", "vegan"])
            .attribute("floor", "3"),
        Place::new("way/1", Location::at(2.0, 1.0)).category("school").attribute("amenity", "school"),
    ];
    for text in [
        format!(r#"{{"type":"FeatureCollection","bbox":[0,0,25,61],"features":[{POINT},{AREA}],"name":"x"}}"#),
        format!("\u{FEFF}{{ \"features\" : [\r\n{POINT} ,\r\n{AREA}\r\n] }}\r\n"),
        format!("[{POINT},{AREA}]"),
        format!("{POINT}\n{AREA}\n"),
        format!("\u{1E}{POINT}\n\u{1E}{AREA}"),
    ] {
        assert_eq!(places(&text).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_bad_feature_is_a_bad_row() {
    for (feature, cause) in [
        (r#"{"type":"Feature","geometry":null}"#, "no location"),
        (r#"{"geometry":{"coordinates":[1]}}"#, "two numbers"),
        (r#"{"geometry":{"coordinates":[1,NaN]}}"#, "malformed JSON"),
        (r#"{"lat":1,"lon":2}"#, "not a GeoJSON feature"),
        (&format!(r#"{{"geometry":{}{}}}"#, "[".repeat(9999), "]".repeat(9999)), "recursion limit"),
    ] {
        for text in [format!("{POINT}\n{feature}\n{AREA}"), format!("[{POINT},\n{feature},\n{AREA}]")] {
            assert_fails(places(&text), &["line 3", cause]);
            assert_eq!(places_with(&text, &options(|options| options.skip_bad_rows = true)).unwrap().len(), 2);
        }
    }
}

#[test]
fn a_collection_cut_anywhere_is_an_error() {
    let whole = format!(r#"{{"features":[{POINT},{AREA}],"type":"FeatureCollection"}}"#);
    for length in 2..whole.len() {
        assert_fails(places(&whole[..length]), &["truncated"]);
    }
}

#[test]
fn values_are_tidied_as_cells_are() {
    let feature = r#"{"id":70.0,"geometry":{"coordinates":[1,2]},"properties":{"name":"\ufeffKiosk\u0000","m":10.05}}"#;
    let expected = Place::new("70", Location::at(2.0, 1.0)).name("Kiosk").attribute("m", "10.05");
    assert_eq!(places(feature).unwrap(), [expected]);
}

#[test]
fn text_before_the_json_is_named_as_the_cause() {
    let input = file("shops.geojson", format!("// shops\n{POINT}"));
    assert_fails(PlaceReader::open(input, &TableOptions::new()), &["shops.geojson", "nothing before its first {"]);
}
