use wayside::*;

use crate::{Street, at, nearest, places};

fn ask(text: &str) -> Nearest {
    nearest().words([text]).interpret(true)
}

#[test]
fn a_word_matches_its_other_forms_and_the_kinds_that_it_names() {
    let street = Street::of(&[
        "cafe|Fuel",
        "fuel",
        "pharmacy",
        "clothes|Hart & Sons",
        "school|St. Anne's",
        "clinic|المستشفى العام",
        "office|Blue Pharmacies",
    ]);
    for (text, ids) in [
        ("petrol", "b"),
        ("Gas Stations near me", "b"),
        ("fuel", "ab"),
        ("pharmacies", "cg"),
        ("chemist", "c"),
        ("hart and sons", "d"),
        ("saint annes", "e"),
        ("مستشفى", "f"),
    ] {
        assert_eq!(street.ids(ask(text)), ids, "{text}");
    }
    assert_eq!(street.ids(nearest().words(["gas", "station"]).interpret(true)), "b");
    assert_eq!(street.ids(nearest().words(["petrol", "chemist"]).matching(Match::Any).interpret(true)), "bc");
    assert_eq!(street.ids(nearest().filter("fuel and not petrol").interpret(true)), "a");
    assert_eq!(street.ids(nearest().words(["pharmacies"])), "g");

    let response = street.db.query(&ask("Gas Stations")).unwrap();
    assert!(matches!(&response.interpreted[..], [only] if only.word == "gas stations" && only.kinds == ["fuel"]));
    assert_eq!(response.spelling, []);
}

#[test]
fn an_unknown_word_is_completed_and_failing_that_corrected() {
    let street = Street::of(&["cafe|Starlings", "bar|Stark", "bench", "atm"]);
    assert_eq!(street.ids(ask("starl")), "a");
    assert_eq!(street.ids(ask("stork")), "b");
    assert_eq!(street.ids(ask("cash mashine")), "d");
    assert_eq!(street.db.query(&ask("stork")).unwrap().spelling[0].used, ["stark"]);
    assert_eq!(street.ids(ask("beach")), "");
    assert_eq!(street.db.query(&ask("beach")).unwrap().spelling[0].word, "beach");
}

#[test]
fn interpreting_drops_nothing_that_the_words_match_as_written() {
    let mut places = places(&["cafe", "cave", "shop", "shop"]);
    places[2].keywords = vec!["wi-fi".to_owned(), "+++".to_owned()];
    let street = Street::with(&places, Unit::Metres, BuildOptions::new()).unwrap();
    for (text, ids) in [("wi-fi", "c"), ("+++", "c"), ("cafe~1", "ab"), ("and", "")] {
        assert_eq!(street.ids(nearest().words([text]).interpret(Interpret::Words)), ids, "{text}");
    }
}

#[test]
fn only_the_full_reading_leaves_out_what_a_person_would_not_want() {
    let mut places = places(&[
        "bus_stop|Hospital",
        "parking|Hospital Car Park",
        "hospital|Staff|access=private",
        "hospital|Old|disused=yes",
        "vacant|Hospital Shop",
        "hospital|General",
        "hospital|General",
        "bus_stop|Hospital Road",
    ]);
    places.push(Place::new("i", at(630.0, 20.0)).category("hospital").name("GENERAL"));
    let street = Street::with(&places, Unit::Metres, BuildOptions::new()).unwrap();
    assert_eq!(street.ids(ask("hospital").interpret(Interpret::Words)), "abcdefigh");
    assert_eq!(street.ids(ask("hospital")), "fg");
    assert_eq!(street.ids(ask("hospital bus stop")), "ah");
    assert_eq!(street.ids(ask("hospital parking")), "b");
    assert_eq!(street.ids(ask("hospital road")), "h");
    assert_eq!(street.ids(ask("hospital").condition("access = private")), "c");
    assert_eq!(street.ids(ask("hospital").condition("has disused or category = vacant")), "de");

    let route = Route::new(Location::Vertex(1), Location::Vertex(1)).via(["hospitals"]).interpret(true).k(9_usize);
    for &method in Request::from(route.clone()).methods() {
        let routes = street.db.query(&route.clone().method(method)).unwrap().answer.routes;
        assert_eq!(routes.iter().map(|route| &route.stops[0].place.id[..]).collect::<String>(), "fg", "{method}");
    }
    let cover = Cover::new("near(hospitals, 0)").interpret(true);
    assert_eq!(street.db.query(&cover).unwrap().answer.places, ["f", "g", "i"]);
    street.db.write_shards(street.folder.path().join("shards"), &ShardOptions::new(2)).unwrap();
    let by_shards = Shards::open(street.folder.path().join("shards")).unwrap().query(&cover.clone().into()).unwrap();
    let whole = street.db.query(&Request::from(cover)).unwrap();
    assert_eq!((by_shards.answer, by_shards.interpreted), (whole.answer, whole.interpreted));
}

#[test]
fn synonyms_are_stored_completed_and_kept_by_compaction() {
    let mut places = places(&["pharmacy", "place_of_worship", "place_of_worship", "fuel"]);
    places[2].aliases.push("muslim".to_owned());
    let pairs = [
        ("Spiżerija", "pharmacy"),
        ("薬局です", "Pharmacy"),
        ("moskea", "place_of_worship + muslim"),
        ("pompa tal-petrol", "gas station"),
    ];
    let options = pairs.into_iter().fold(BuildOptions::new(), |options, (name, kind)| options.synonym(name, kind));
    let street = Street::with(&places, Unit::Metres, options).unwrap();
    street.db.compact().unwrap();
    for (text, ids) in [("spizerija", "a"), ("薬局です", "a"), ("moskea", "c"), ("pompa tal petrol", "d")] {
        assert_eq!(street.ids(ask(text)), ids, "{text}");
    }
    let names = |prefix| street.db.snapshot().everyday_names(prefix, 9).unwrap().into_iter().map(|name| name.word);
    assert!(names("MOS").eq(["moskea", "mosque"]));
    assert!(names("").any(|name| name == "pharmacy") && names("hotel").next().is_none());
    for (name, kind) in [("", "cafe"), ("café", "+"), (&"x".repeat(121), "cafe")] {
        let refusal = Street::with(&[], Unit::Metres, BuildOptions::new().synonym(name, kind)).err().unwrap();
        assert!(refusal.to_string().contains("the synonym"), "{refusal}");
    }
}

#[test]
fn interpret_is_false_words_or_true_in_json() {
    let parse = |value: &str| Request::from_json(&format!(r#"{{"op":"cover","expr":"x","interpret":{value}}}"#));
    for (value, interpret) in [("false", Interpret::Off), ("\"words\"", Interpret::Words), ("true", Interpret::Full)] {
        assert_eq!(parse(value).unwrap(), Cover::new("x").interpret(interpret).into());
        assert_eq!(serde_json::to_string(&interpret).unwrap(), value);
    }
    assert!(parse("1").unwrap_err().to_string().contains("interpret must be"));
}

#[test]
fn a_synonym_for_a_misspelt_kind_gets_a_warning() {
    let warnings = |kind: &str| {
        let mut network = Network::new(Unit::Metres, Space::Abstract);
        network.add_road(Road::two_way(1, 2, 1.0)).unwrap();
        let mut builder = Builder::new(network, BuildOptions::new().synonym("Laden", kind)).unwrap();
        builder.add_place(&Place::new("a", Location::Vertex(1)).category("Depot 7")).unwrap();
        builder.write(tempfile::tempdir().unwrap().path().join("db")).unwrap().warnings
    };
    assert!(["depot 7", "pharmacy", "cash machine"].iter().all(|kind| warnings(kind).is_empty()));
    assert!(warnings("pharmcy")[0].contains("pharmcy"));
}

#[test]
fn a_slip_that_a_name_makes_too_gets_a_note() {
    let street = Street::of(&[&["shop|Melita Resturant"][..], &["restaurant"; 20]].concat());
    assert_eq!(street.ids(ask("resturant")), "a");
    assert!(street.db.query(&ask("resturant")).unwrap().notes[0].contains("did you mean \"restaurant\""));
    assert!(street.db.query(&ask("melita")).unwrap().notes.is_empty());
}
