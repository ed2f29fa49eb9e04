//! The user's own everyday names, from a table into a search.

use wayside::{Interpret, Location, Nearest};
use wayside_import::Import;

use crate::support::*;

fn street_with(synonyms: &str) -> Import {
    let map = Map::row(5)
        .way(1, &[1, 2, 3, 4, 5], "highway=path")
        .node(10, 1.0, 0.1, "amenity=pharmacy")
        .node(11, 2.0, 0.1, "amenity=place_of_worship|religion=christian")
        .node(12, 3.0, 0.1, "amenity=place_of_worship|religion=muslim")
        .node(13, 4.0, 0.1, "amenity=fuel");
    map.import().synonyms(file("names.csv", synonyms))
}

fn meant_by(built: &Built, name: &str) -> Vec<String> {
    let request = Nearest::new(Location::Vertex(1)).words([name]).interpret(Interpret::Words);
    built.database.query(&request).unwrap().answer.results.into_iter().map(|found| found.id).collect()
}

#[test]
fn a_name_finds_a_category_a_narrowed_one_or_a_built_in_name() {
    let table = "Kind,Name\npharmacy,Apotheke; аптека\nplace_of_worship + muslim,Moschee\ngas station,Tankstelle\n";
    let built = build(&street_with(table).synonyms(file("more.csv", "name;kind\nspiżerija;pharmacy\n")));
    for (name, id) in [("apotheke", "n10"), ("Аптека", "n10"), ("moschee", "n12"), ("tankstelle", "n13")] {
        assert_eq!(meant_by(&built, name), [id], "{name}");
    }
    assert_eq!(meant_by(&built, "spizerija"), ["n10"]);
    assert_eq!(built.ids(&["apotheke"]), [""; 0]);
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    let long = format!("{},cafe", "x".repeat(121));
    for (row, cause) in [
        (";,cafe", "name is empty"),
        ("Kaffee,", "kind is empty"),
        ("?,cafe", "no letter"),
        ("\"Kaffee, Mokka\",cafe", "separate names with ;"),
        ("Kaffee,cafe;bar", "a row of its own"),
        ("Kaffee,amenity=cafe", "only its value"),
        ("Kaffee,cafe +", "one word"),
        (&long, "120 bytes"),
    ] {
        let import = street_with(&format!("name,kind\nApotheke,pharmacy\n{row}\n"));
        assert_fails(try_build(&import), &["names.csv, line 3", cause]);
        let built = build(&import.tables(options(|options| options.skip_bad_rows = true)));
        assert_eq!((built.summary.bad_rows, meant_by(&built, "apotheke")), (1, vec!["n10".to_owned()]));
    }
}

#[test]
fn a_table_needs_both_columns_and_keeps_to_the_limit() {
    assert_fails(try_build(&street_with("name,type\nApotheke,pharmacy\n")), &["line 1", "\"kind\""]);
    assert!(build(&street_with("name,kind\n")).warns("no names"));
    let too_many = format!("name,kind\n{}", "a,cafe\n".repeat(wayside::limits::SYNONYMS + 1));
    assert_fails(try_build(&street_with(&too_many)), &[&format!("line {}", wayside::limits::SYNONYMS + 2), "limit"]);
}
