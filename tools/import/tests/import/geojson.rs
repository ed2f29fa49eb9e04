use wayside::{Location, Place, Space};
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
        (r#"{"type":"Feature","geometry":"POINT (1 2)"}"#, "no \"coordinates\""),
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

#[test]
fn a_feature_without_a_geometry_is_skipped_and_counted() {
    let here = r#"{"id":"a","geometry":{"coordinates":[0,0]},"properties":{"name":"Kiosk"}}"#;
    let text = format!("{here}\n{{\"geometry\":null}}\n{{\"geometry\":{{\"coordinates\":[]}}}}");
    let built = build(&Map::row(2).way(1, &[1, 2], "highway=path").import().places(file("p.json", text)));
    assert_eq!((built.summary.info.places, built.summary.bad_rows), (1, 2));
    assert!(built.warns("skipped 2 features with no geometry, the first on line 2"));
}

#[test]
fn a_crs_that_is_not_wgs_84_is_never_ignored() {
    let files = |name: &str| {
        let crs = format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}}"#);
        [
            format!(r#"{{{crs},"features":[{POINT}]}}"#),
            format!(r#"{{"features":[{POINT}],{crs}}}"#),
            format!(r#"{{{crs},"geometry":{{"coordinates":[1,2]}}}}"#),
            format!(r#"{{"geometry":{{{crs},"coordinates":[1,2]}}}}"#),
        ]
    };
    for text in ["urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4326", "EPSG:4326"].into_iter().flat_map(files)
    {
        assert_eq!(places(text).unwrap().len(), 1);
    }
    for text in files("urn:ogc:def:crs:EPSG::4230") {
        assert_fails(places_with(&text, &TableOptions::new().skip_bad_rows(true)), &["crs", "4230", "WGS 84"]);
        let mut on_a_plane = PlaceReader::open(file("p.json", text), &TableOptions::new()).unwrap().space(Space::Plane);
        assert_eq!(on_a_plane.by_ref().flatten().count(), 1);
        assert!(on_a_plane.warnings()[0].contains("4230"));
    }
}

#[test]
fn a_chosen_property_must_be_in_some_feature() {
    let text = format!("{AREA}\n{POINT}");
    let by = |name: &str| places_with(&text, &TableOptions::new().category_column(name));
    assert_eq!(by("floor").unwrap()[1].category, "3");
    assert_eq!(by("note").unwrap()[1].category, "");
    assert_fails(places_with(&text, &TableOptions::new().id_column("rf")), &["line 1", "no \"rf\" for its id"]);
    assert_fails(by("flor"), &["\"flor\"", "--category-column", "\"amenity\""]);
}

#[test]
fn a_server_that_held_features_back_is_reported() {
    for note in [r#""exceededTransferLimit":true"#, r#""numberMatched":9,"numberReturned":1"#] {
        let input = file("p.json", format!(r#"{{"features":[{POINT}],{note}}}"#));
        let mut reader = PlaceReader::open(input, &TableOptions::new()).unwrap();
        assert_eq!(reader.by_ref().flatten().count(), 1);
        assert!(reader.warnings()[0].contains("incomplete"));
    }
}

#[test]
fn a_feature_that_would_swell_in_memory_is_refused() {
    let with =
        |properties: String| places(format!(r#"{{"geometry":{{"coordinates":[1,2]}},"properties":{{{properties}}}}}"#));
    assert_fails(with(format!(r#""name":[{}0]"#, r#"{"":0},"#.repeat(500_001))), &["limit of 500000 JSON objects"]);
    let many: Vec<_> = (0..20_000).map(|number| format!(r#""k{number}":1"#)).collect();
    assert_fails(with(many.join(",")), &["limit of 16384 properties"]);
}
