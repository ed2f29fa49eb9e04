use wayside::{Location, Nearest, Typos};
use wayside_import::Import;

use crate::support::*;

fn street() -> Map {
    Map::row(11).way(1, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], "highway=residential")
}

fn with_square(map: Map, corner_tags: &str) -> Map {
    map.node(21, 2.0, 1.0, corner_tags).node(22, 4.0, 1.0, "").node(23, 4.0, 3.0, "").node(24, 2.0, 3.0, "")
}

#[test]
fn every_kind_of_place_counts_named_or_not() {
    let kinds = "amenity=bench shop=bakery tourism=hotel leisure=park healthcare=dentist office=lawyer craft=brewery \
                 historic=castle railway=station highway=bus_stop public_transport=platform shop=yes";
    let map = (100..)
        .zip(kinds.split_whitespace())
        .fold(street(), |map, (id, tags)| map.node(id, id as f64 / 20.0, 0.1, tags));
    let map = map.node(200, 1.0, 0.1, "name=Only A Name").node(201, 1.0, 0.1, "shop=no").node(
        202,
        1.0,
        0.1,
        "highway=crossing",
    );
    let categories: Vec<_> = build(&map.import()).find(&[]).into_iter().map(|found| found.category).collect();
    let expected = "bench bakery hotel park dentist lawyer brewery castle station bus_stop platform shop";
    assert_eq!(categories.join(" "), expected);
    assert_eq!(build(&map.import().osm_places(false)).summary.info.places, 0);
}

#[test]
fn an_area_is_reached_at_its_entrance_or_else_its_centre() {
    for (corner, steps) in [("", 3.0), ("entrance=main", 2.0), ("entrance=yes", 2.0), ("entrance=emergency", 3.0)] {
        let map = with_square(street(), corner);
        let way = build(&map.clone().way(5, &[21, 22, 23, 24, 21], "leisure=park").import()).find(&["park"]);
        let map = map.way(5, &[21, 22, 23], "").way(6, &[23, 24, 21], "");
        let map = map.relation(5, &[(5, "outer"), (6, "outer"), (1, "inner")], "type=multipolygon|leisure=park");
        let relation = build(&map.import()).find(&["park"]);
        assert_eq!((way[0].id.as_str(), relation[0].id.as_str()), ("w5", "r5"));
        assert_near(Some(way[0].cost), steps * STEP);
        assert_near(Some(relation[0].cost), steps * STEP);
    }
}

#[test]
fn a_large_area_is_reached_at_its_edge() {
    let map = street().node(21, 2.0, 1.0, "").node(22, 50.0, 60.0, "").node(23, -50.0, 60.0, "");
    let built = build(&map.way(5, &[22, 21, 23, 22], "leisure=nature_reserve").import());
    assert_near(Some(built.find(&["reserve"])[0].cost), 2.0 * STEP);
}

#[test]
fn words_come_from_names_brand_category_and_cuisine() {
    let tags = "amenity=fast_food;cafe|name=McDonald’s|name:ru=Макдоналдс|alt_name=Maccas;Mickey|brand=Golden Arches|\
                cuisine=burger;ice_cream|name:etymology=Richard|operator=Somebody";
    let built = build(&street().node(30, 1.0, 0.1, tags).import());
    for word in [
        "McDonald's",
        "mcdonalds",
        "МАКДОНАЛДС",
        "maccas",
        "mickey",
        "arches",
        "fast food",
        "fast_food",
        "CAFÉ",
        "burger",
    ] {
        assert_eq!(built.ids(&[word]), ["n30"], "{word}");
    }
    for word in ["richard", "somebody", "amenity"] {
        assert_eq!(built.ids(&[word]), [""; 0], "{word}");
    }
}

#[test]
fn a_bank_is_an_atm_only_if_it_has_one() {
    let map = street().node(30, 1.0, 0.1, "amenity=bank|atm=yes").node(31, 2.0, 0.1, "amenity=bank|atm=no");
    assert_eq!(build(&map.node(32, 3.0, 0.1, "amenity=atm").import()).ids(&["atm"]), ["n30", "n32"]);
}

#[test]
fn details_come_back_with_a_result() {
    let tags = "shop=books|name=B &amp; B|addr:street=High St|addr:housenumber=7|addr:city=Town|opening_hours=Mo-Fr 9-5|\
                contact:phone=+1 555|website=https://example.org";
    let table = file("more.csv", "id,lat,lon,category,Floor\nx,0,0.002,books,3\n");
    let found = build(&street().node(30, 1.0, 0.1, tags).import().places(table)).find(&["books"]);
    let details: Vec<_> =
        found.iter().flat_map(|found| &found.attributes).map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(found[0].name, "B & B");
    assert_eq!(
        details,
        [
            "address=High St 7, Town",
            "opening_hours=Mo-Fr 9-5",
            "phone=+1 555",
            "website=https://example.org",
            "Floor=3"
        ]
    );
}

#[test]
fn part_of_an_unspaced_name_finds_it() {
    let names = [
        ("國立臺灣博物館", "臺灣"),
        ("スターバックス銀座店", "銀座"),
        ("서울역사박물관", "박물관"),
        ("ร้านกาแฟริมน้ำ", "กาแฟ"),
    ];
    let map =
        (30..).zip(names).fold(street(), |map, (id, (name, _))| map.node(id, 1.0, 0.1, &format!("shop=a|name={name}")));
    let built = build(&map.import());
    for (id, (name, part)) in (30..).zip(names) {
        assert_eq!((built.ids(&[name]), built.ids(&[part])), (vec![format!("n{id}")], vec![format!("n{id}")]));
    }
}

#[test]
fn automatic_corrections_count_characters_and_are_shown() {
    let names = ["Москва", "Bakery", "Bakers", "Bar"];
    let map =
        (30..).zip(names).fold(street(), |map, (id, name)| map.node(id, 1.0, 0.1, &format!("shop=x|name={name}")));
    let built = build(&map.import());
    let search = |word: &str| {
        let response =
            built.database.query(&Nearest::new(Location::Vertex(1)).words([word]).typos(Typos::Auto)).unwrap();
        let names: Vec<_> = response.answer.results.into_iter().map(|found| found.name).collect();
        (names, response.spelling.into_iter().flat_map(|spelling| spelling.used).collect::<Vec<_>>())
    };
    assert_eq!(search("масква"), (vec!["Москва".to_owned()], vec!["москва".to_owned()]));
    assert_eq!(search("bakery").0, ["Bakery"]);
    assert_eq!(search("car").0, [""; 0]);
}

#[test]
fn an_extract_can_supply_the_places_of_another_network() {
    let network = [file("a.gr", "p sp 2 1\na 1 2 100\n"), file("a.co", "p aux sp co 2\nv 1 0 0\nv 2 1000 0\n")];
    let built = build(&Import::new(network).places(Map::default().node(9, 0.5, 0.1, "amenity=cafe").input()));
    assert_eq!(built.find(&["cafe"])[0].cost, 50.0);
    assert!(built.summary.info.metadata["licence"].contains("ODbL"));
}

#[test]
fn destinations_are_places_but_trees_and_nameless_landmarks_are_not() {
    let objects = "natural=beach natural=tree aeroway=aerodrome aeroway=taxiway emergency=defibrillator \
                   emergency=fire_hydrant emergency=phone man_made=tower man_made=tower|name=Red landuse=cemetery \
                   amenity=hospital|emergency=yes natural=peak|tourism=viewpoint";
    let mut map = street();
    for (id, tags) in (100..).zip(objects.split_whitespace()) {
        map = map.node(id, id as f64 / 20.0, 0.1, tags);
    }
    let categories: Vec<_> = build(&map.import()).find(&[]).into_iter().map(|found| found.category).collect();
    assert_eq!(
        categories.join(" "),
        "beach aerodrome defibrillator emergency_phone tower cemetery hospital viewpoint;peak"
    );
}

#[test]
fn religion_sport_diet_and_vehicles_are_words() {
    let map = street()
        .node(30, 1.0, 0.1, "amenity=place_of_worship|religion=muslim|denomination=sunni")
        .node(31, 2.0, 0.1, "leisure=pitch|sport=tennis;padel")
        .node(32, 3.0, 0.1, "amenity=cafe|diet:vegan=no|diet:gluten_free=yes")
        .node(33, 4.0, 0.1, "amenity=cafe|diet:vegan=only")
        .node(34, 5.0, 0.1, "railway=station|station=subway")
        .node(35, 6.0, 0.1, "railway=station")
        .node(36, 7.0, 0.1, "public_transport=station|bus=yes")
        .node(37, 8.0, 0.1, "amenity=parking|bus=yes");
    let built = build(&map.import());
    for (word, id) in [
        ("muslim", "n30"),
        ("sunni", "n30"),
        ("padel", "n31"),
        ("gluten free", "n32"),
        ("vegan", "n33"),
        ("subway", "n34"),
        ("train", "n35"),
        ("bus", "n36"),
    ] {
        assert_eq!(built.ids(&[word]), [id], "{word}");
    }
}

#[test]
fn a_closed_subway_entrance_is_a_place_and_still_bars_the_way() {
    let map = Map::row(2).node(3, 2.0, 0.0, "railway=subway_entrance|access=no").node(4, 3.0, 0.0, "");
    let built = build(&map.way(1, &[1, 2, 3, 4], "highway=footway").import());
    assert_eq!(built.summary.info.places, 1);
    assert_eq!(built.between(1, 4), None);
}
