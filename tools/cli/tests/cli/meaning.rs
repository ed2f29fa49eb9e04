//! Everyday names, conditions, opening hours and gaps.

use serde_json::json;

use crate::town::Town;

/// Along the town's street. The kiosk is 222 m north of vertex 2.
const PLACES: &str = "id,name,category,lat,lon,access,seats,opening_hours\n\
    kiosk,Kiosk,cafe,-33.898,18.401,,4,Mo-Fr 09:00-17:00\n\
    club,Club,cafe,-33.9,18.402,private,30,\n\
    night,Night Owl,cafe,-33.9,18.403,,12,Fr 20:00-02:00\n\
    pump,Pump,fuel,-33.9,18.404,,,\n";

fn town() -> Town {
    let town = Town::new();
    town.write("places.csv", PLACES);
    town.write("origins.csv", "id,lat,lon\nfield,-33.903,18.4\nkerb,-33.9,18.4\n");
    town.ok("import town.gr town.co --places places.csv --unit m -o shops");
    town
}

#[test]
fn words_are_interpreted_unless_typos_is_a_number() {
    let town = town();
    for (flags, expected) in [
        ("gas station", "pump"),
        ("gas station --interpret false", ""),
        ("gas station --typos 0", ""),
        ("gas station --typos 0 --interpret words", "pump"),
        ("cafes", "kiosk club night"),
        ("--interpret cafes", "kiosk night"),
        ("--interpret true cafes", "kiosk night"),
        ("--interpret=words cafes", "kiosk club night"),
        ("cafes --interpret", "kiosk night"),
    ] {
        assert_eq!(town.ids(&format!("nearest shops --from vertex:1 {flags}")), expected, "{flags}");
    }
    town.fails("nearest shops --from vertex:1 --interpret=maybe", 2, "maybe");
    let told = town.run("nearest shops gas station --from vertex:1").err;
    assert!(told.contains("\"gas station\" also matches fuel"), "{told}");
    assert_eq!(town.run("nearest shops fuel --from vertex:1").err, "");
    let cover = town.json("cover shops 'near(\"gas station\", 1)' --format json");
    assert_eq!(cover["places"], json!(["pump"]));
    let batch = town.feed("batch shops", br#"{"op":"nearest","from":{"vertex":1},"words":["cafes"]}"#);
    assert!(batch.out.starts_with(r#"{"results":[]"#), "{}", batch.out);
}

#[test]
fn conditions_reach_every_search_and_a_route() {
    let town = town();
    for flags in ["--where 'seats > 5 and not has access'", "--open-at 2027-01-09T01:00"] {
        for search in ["nearest shops", "within shops --radius 1km", "ranked shops", "diverse shops --radius 1km"] {
            assert_eq!(town.ids(&format!("{search} cafe --from vertex:1 {flags}")), "night", "{search} {flags}");
        }
        let route = town.json(&format!("route shops --from vertex:1 --to vertex:2 --via cafes {flags} --format json"));
        assert_eq!(route["routes"][0]["stops"][0]["id"], "night");
        let bulk = town.ok(&format!("nearest shops cafes --from-file origins.csv {flags} --format csv"));
        assert_eq!((bulk.lines().count(), bulk.matches("Night Owl").count()), (3, 2), "{bulk}");
    }
    town.fails("nearest shops --from vertex:1 --where 'seats >'", 2, "column 8");
    town.fails("nearest shops --from vertex:1 --open-at noon", 2, "noon");
    assert!(town.run("nearest shops --from vertex:1 --where 'saets > 5'").err.contains("saets"));
}

#[test]
fn far_gaps_are_warned_of_until_they_are_counted() {
    let town = town();
    let far = town.run("nearest shops cafe --from -33.903,18.4");
    assert!(far.err.contains("1 origin is 334 m from the road, and 1 result is 222 m"), "{}", far.err);
    assert!(far.err.contains("--off-road") && far.out.contains("100 m  222 m  Kiosk"), "{}", far.out);
    assert!(town.run("nearest shops cafe --from-file origins.csv").err.contains("2 results are over 100 m"));
    assert_eq!(town.run("nearest shops cafe --from -33.903,18.4 --off-road").err, "");
    assert_eq!(town.ids("nearest shops cafe --from vertex:1 --off-road"), "club night kiosk");
    for command in ["distance", "matrix"] {
        let trip = format!("{command} shops --from -33.903,18.4 --to vertex:2");
        assert!(town.run(&trip).err.contains("334 m from the road"));
        assert!(town.ok(&format!("{trip} --off-road")).contains("434 m"));
    }
    // A route has no such flag, and weights have no length to add a gap to.
    for line in ["route shops --from -33.903,18.4 --to vertex:2", "nearest db --from -33.903,18.4"] {
        let warning = town.run(line).err;
        assert!(warning.contains("334 m") && !warning.contains("--off-road"), "{warning}");
    }
}

#[test]
fn the_gap_column_moves_and_renames_no_other() {
    let town = town();
    let csv = town.ok("nearest shops cafe --from vertex:1 -k 2 --format csv");
    let lines: Vec<&str> = csv.lines().collect();
    assert_eq!(lines[0], "rank,id,name,category,cost,lat,lon,opening_hours,seats,access,gap");
    assert!(lines[1].ends_with(",4,,222.4") && lines[2].ends_with(",30,private,0"), "{csv}");

    town.write("platforms.csv", "id,vertex,gap\np,2,wide\n");
    town.ok("import town.gr town.co --places platforms.csv -o platforms");
    let csv = town.ok("nearest platforms --from vertex:1 --format csv");
    assert!(csv.contains(",lon,gap,road_gap\n") && csv.ends_with(",wide,0\n"), "{csv}");
}
