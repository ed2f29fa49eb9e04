//! The tags and columns that a place keeps, for results to show and conditions to read.

use wayside::Place;
use wayside_import::Import;

use crate::support::*;

const CAFE: &str = "amenity=cafe|name=Luna|wheelchair=yes|payment:cash=no|diet:vegan=only|access=customers|\
                    contact:phone=555|payment=some|source=survey|fee=";

fn street_with_cafe() -> Import {
    Map::row(2).way(1, &[1, 2], "highway=path").node(9, 0.5, 0.1, CAFE).import()
}

fn listing(place: &Place) -> String {
    let attributes: Vec<_> = place.attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
    attributes.join(" ")
}

fn kept(import: Import) -> String {
    listing(&import.read().unwrap().1[0])
}

#[test]
fn the_tags_that_people_choose_by_are_kept() {
    assert_eq!(kept(street_with_cafe()), "phone=555 access=customers diet:vegan=only wheelchair=yes");
}

#[test]
fn more_tags_can_be_kept_by_key_by_prefix_or_all() {
    assert_eq!(
        kept(street_with_cafe().keep_tags(["payment:*", " source", "wheelchair"])),
        "phone=555 access=customers diet:vegan=only payment:cash=no source=survey wheelchair=yes"
    );
    assert_eq!(
        kept(street_with_cafe().keep_tags(["*"])),
        "phone=555 access=customers amenity=cafe contact:phone=555 diet:vegan=only payment=some payment:cash=no \
         source=survey wheelchair=yes"
    );
    let network = [file("a.gr", "p sp 2 1\na 1 2 100\n"), file("a.co", "p aux sp co 2\nv 1 0 0\nv 2 1000 0\n")];
    let extract = Map::default().node(9, 0.5, 0.1, "shop=books|level=2").input();
    assert_eq!(kept(Import::new(network).places(extract).keep_tags(["level"])), "level=2");
}

#[test]
fn a_pattern_that_keeps_nothing_is_reported() {
    for pattern in ["", "*:cash", "fee=yes", "fee source"] {
        assert_fails(try_build(&street_with_cafe().keep_tags([pattern])), &["--keep-tags", &format!("{pattern:?}")]);
    }
    let built = build(&street_with_cafe().keep_tags(["sorce", "payment:*"]));
    assert_eq!(built.summary.warnings, ["--keep-tags: no place has the tag \"sorce\""]);
    assert!(build(&street_with_cafe().osm_places(false).keep_tags(["source"])).warns("--keep-tags applies only to"));
}

#[test]
fn columns_that_give_words_are_attributes_too() {
    let table = "id,vertex,name,amenity,atm,brand,cuisine,seats\na,1,Luna,cafe,no,Moon,thai,12\n";
    let feature = r#"{"geometry":{"type":"Point","coordinates":[0,0]},
        "properties":{"name":"Luna","amenity":"cafe","atm":"no","brand":"Moon","cuisine":"thai","seats":12}}"#;
    for content in [table, feature] {
        assert_eq!(listing(&places(content).unwrap()[0]), "amenity=cafe atm=no brand=Moon cuisine=thai seats=12");
    }
}

#[test]
fn packed_tags_are_kept_as_on_the_map_and_yield_to_a_column() {
    let tags = r#"{"fee":"yes","opening_hours":"24/7","source":"survey"}"#;
    let place = places(format!("vertex;tags;fee\n1;{tags};no\n")).unwrap().remove(0);
    assert_eq!(listing(&place), format!("tags={tags} fee=no opening_hours=24/7"));
}
