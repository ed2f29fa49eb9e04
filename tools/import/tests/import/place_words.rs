//! The words that a place gets from a table's columns or a feature's properties.

use wayside_import::{Import, TableOptions};

use crate::support::*;

fn street_with(places: &str) -> Import {
    Map::row(2).way(1, &[1, 2], "highway=path").import().places(file("places", places))
}

fn feature(properties: &str) -> String {
    format!(r#"{{"id":"a","geometry":{{"type":"Point","coordinates":[0,0]}},"properties":{properties}}}"#)
}

#[track_caller]
fn assert_words(import: &Import, present: &str, absent: &str) {
    let built = build(import);
    for word in present.split(' ') {
        assert_eq!(built.ids(&[word]), ["a"], "{word}");
    }
    for word in absent.split(' ') {
        assert_eq!(built.ids(&[word]), [""; 0], "{word}");
    }
}

#[test]
fn nested_properties_give_their_values_and_not_their_keys() {
    let overture = feature(
        r#"{"names":{"primary":"Adler","common":{"fr":"Aigle"},"rules":[{"variant":"short","value":"Adl"}]},
        "categories":{"primary":"pharmacy","alternate":["drugstore"]},"brand":{"names":{"primary":"Linda"}}}"#,
    );
    assert_words(&street_with(&overture), "adler aigle adl pharmacy drugstore linda", "primary alternate short fr");
    let place = places(&overture).unwrap().remove(0);
    assert_eq!((place.name.as_str(), place.category.as_str()), ("Adler", "pharmacy"));

    let listed = feature(r#"{"categories":[{"id":"c7","name":"Bar"},{"id":"c8","name":"Pub"}]}"#);
    assert_words(&street_with(&listed), "bar pub", "name c7");
    let by_path = street_with(&feature(r#"{"info":{"kind":"cafe","owner":"Aalto"}}"#));
    assert_words(&by_path.tables(TableOptions::new().category_column("info.kind")), "cafe", "aalto");
}

#[test]
fn a_table_may_hold_nested_cells_too() {
    let json = "id;vertex;names;keywords\na;1;{\"primary\": \"Adler\"};['wifi', 'late']\n";
    assert_words(&street_with(json), "adler wifi late", "primary");
    assert_words(&street_with("id,vertex,names.primary,categories.primary\na,1,Adler,bar\n"), "adler bar", "primary");
    assert_fails(places("vertex;names\n1;{'primary': Adler, 'common': NULL}\n"), &["line 2", "not JSON"]);
    assert_eq!(places("vertex,name\n1,[1]\n").unwrap()[0].name, "[1]");
}

#[test]
fn tags_as_columns_give_the_words_that_they_give_on_the_map() {
    let columns = "id,vertex,Amenity,atm,cuisine,brand,name:sv,phone\na,1,bank,yes,thai;lao,Nordia,Banken,555\n";
    let hstore = "id;vertex;other_tags\na;1;\"\"\"amenity\"\"=>\"\"bank\"\",\"\"atm\"\"=>\"\"yes\"\",\"\"phone\"\"=>\"\"555\"\"\"\n";
    let packed = feature(r#"{"tags":{"amenity":"bank","atm":"yes","name":"Nordia","phone":"555"}}"#);
    assert_words(&street_with(columns), "bank atm thai lao nordia banken", "555 yes");
    assert_words(&street_with(hstore), "bank atm", "555 yes");
    assert_words(&street_with(&packed), "bank atm nordia", "555 yes");
}

#[test]
fn a_count_or_a_gap_is_no_tag() {
    let table = "id;vertex;healthcare;office;shop;tourism;leisure;craft;atm\na;1;2;0,5;True;False;NULL;nan;0\n";
    assert_eq!(places(table).unwrap()[0].category, "shop");
    assert_words(&street_with(table), "shop", "2 atm true");
}
