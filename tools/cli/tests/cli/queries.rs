use serde_json::json;

use crate::town::Town;

#[test]
fn flags_reach_the_searches() {
    let town = Town::new();
    for (line, expected) in [
        ("nearest db cafe --from vertex:1", "a b"),
        ("nearest db cafe --from -33.9,18.404 --mmap", "b a"),
        ("nearest db --from place:c -k 1 --pool 16pages", "c"),
        ("nearest db bakery pharmacy --from vertex:1", ""),
        ("nearest db bakery pharmacy --match any --from vertex:1", "c b"),
        ("nearest db cafe --from vertex:1 --radius 100", "a"),
        ("nearest db --from vertex:1 --among d,c", "c d"),
        ("nearest db --filter 'cafe and not bakery' --from vertex:5", "a"),
        ("nearest db cafe --from vertex:1 -k 0", ""),
        ("within db --from vertex:1 --radius 200", "a c"),
        ("ranked db bakery cafe --from vertex:1 --score blend --alpha 0 -k 2", "b a"),
        ("ranked db bakery cafe --from vertex:1 --score blend --alpha 1 --scale 1000 -k 2", "a c"),
        ("diverse db --from vertex:1 --radius 300 -k 2 --lambda 0", "a b"),
        ("diverse db --from vertex:1 --radius 300 -k 2 --lambda 1", "a c"),
    ] {
        assert_eq!(town.ids(line), expected, "{line}");
    }
}

#[test]
fn tables_show_the_answer_and_the_pages() {
    let town = Town::new();
    let out = town.ok("nearest db cafe --from vertex:1 --method ine --explain");
    assert!(out.starts_with("#  cost  name       id\n1   100  Aalto      a\n2   300  Boulevard  b\n"), "{out}");
    assert!(out.contains("pages read") && out.contains("Why ine") && out.contains("adjacency"), "{out}");
    assert!(town.ok("distance db --from vertex:1 --to vertex:3").starts_with("200\n"));
    assert!(town.ok("distance db --from vertex:7 --to vertex:6").starts_with("unreachable\n"));
    assert!(town.ok("info db").contains("5 (9 arcs, directed)"));
    assert_eq!(town.json("info db --format json")["places"], 5);
}

#[test]
fn a_matrix_takes_flags_and_files() {
    let town = Town::new();
    town.write("ends.csv", "id,vertex\nfar,5\nisland,6\n");
    let csv = town.ok("matrix db --from vertex:1 --to vertex:2 --to-file ends.csv --format csv");
    assert_eq!(csv, "from,to,cost\nvertex:1,vertex:2,100\nvertex:1,far,400\nvertex:1,island,\n");
}

#[test]
fn a_route_has_its_stops_and_shape() {
    let town = Town::new();
    let trip = "route db --from vertex:1 --to vertex:2 --via bakery --via pharmacy --ordered";
    let features = &town.json(&format!("{trip} --format geojson"))["features"];
    assert_eq!(features[0]["properties"]["legs"], json!([300.0, 100.0, 100.0]));
    assert_eq!(features[0]["geometry"]["coordinates"][0], json!([18.4, -33.9]));
    assert_eq!((&features[1]["properties"]["id"], &features[2]["properties"]["id"]), (&json!("b"), &json!("c")));
    assert!(town.ok(trip).starts_with("Route: 500, 400 more than the direct way\n"));
    assert!(town.ok(&format!("{trip} --format csv")).ends_with("1,3,100,true,,,,,500,,,\n"));
    assert!(town.ok("route db --from vertex:1 --to vertex:2 --via zoo").contains("serves zoo"));
}

#[test]
fn coverage_is_summed_up_or_listed() {
    let town = Town::new();
    let cover = "cover db 'near(pharmacy, 150) and not near(bakery, 50)'";
    assert!(town.ok(cover).starts_with("Inside: 200 of road, 2 vertices and 2 places\n"));
    assert_eq!(town.ok(&format!("{cover} --format csv")), "kind,id\nplace,a\nplace,c\nvertex,2\nvertex,3\n");
    assert_eq!(town.json(&format!("{cover} --format geojson"))["features"][0]["geometry"]["type"], "LineString");
}

#[test]
fn corrections_go_to_standard_error() {
    let town = Town::new();
    let corrected = town.run("nearest db pharmcy --from vertex:1 --format csv");
    assert!(corrected.err.contains("searched for \"pharmacy\"") && corrected.out.contains("Corner"));
    let strict = town.run("nearest db pharmcy --from vertex:1 --typos 0");
    assert!(strict.code == 0 && strict.err.contains("did you mean \"pharmacy\"?"), "{}", strict.err);
}

#[test]
fn names_stay_text() {
    let town = Town::new();
    for format in ["table", "csv", "json", "geojson"] {
        let out = town.ok(&format!("nearest db odd --from vertex:1 --format {format}"));
        assert!(out.contains("flip") && !out.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{out:?}");
    }
    let response = town.json("nearest db odd --from vertex:1 --format json");
    assert_eq!(response["results"][1]["name"], "red\u{1b}[31m\u{9b}0m\u{202e}flip");
    let csv = town.ok("nearest db --from vertex:1 --format csv");
    assert!(csv.contains(",'=SUM(A1),") && csv.contains(",-33.9,18.401,'+358 9 123,0\n"), "{csv}");
    for line in ["info \u{1b}[2J", "\u{202e}\u{9b}", "distance db --from place:\u{1b}x --to vertex:1"] {
        let err = town.run(line).err;
        assert!(err.contains("error") && !err.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{err:?}");
    }
}

#[test]
fn every_origin_of_a_file_gets_a_row_in_order() {
    let town = Town::new();
    let rows: String = (0..5000).map(|row| format!("o{row},{}\n", row % 5 + 1)).collect();
    town.write("origins.csv", format!("id,vertex\n{rows}island,6\nlost,99\n"));
    let line = "nearest db pharmacy --from-file origins.csv --threads 3";
    let outcome = town.run(&format!("{line} --format csv"));
    assert!(outcome.code == 1 && outcome.err.contains("1 of 5,002 origins"), "{}", outcome.err);
    let lines: Vec<&str> = outcome.out.lines().collect();
    assert_eq!(lines[0], "origin,rank,id,name,category,cost,lat,lon,note,gap");
    for (row, line) in lines[1..=5000].iter().enumerate() {
        assert_eq!(*line, format!("o{row},1,c,Corner,,{},-33.9,18.402,,0", (row % 5).abs_diff(2) * 100));
    }
    assert_eq!(lines[5001..], ["island,,,,,,,,no places found,", "lost,,,,,,,,the network has no vertex 99,"]);

    let geojson: serde_json::Value = serde_json::from_str(&town.run(&format!("{line} --format geojson")).out).unwrap();
    assert_eq!(geojson["features"][5001]["properties"]["origin"], "lost");
    assert_eq!(town.run(&format!("{line} --format json")).out.lines().count(), 5002);
}

#[test]
fn an_origin_past_the_end_of_its_road_does_not_stop_the_others() {
    let town = Town::new();
    town.write("origins.csv", "id,from,to,offset\npast,1,2,101\non,1,2,40\n");
    let outcome = town.run("nearest db pharmacy --from-file origins.csv --format csv");
    let rows: Vec<&str> = outcome.out.lines().skip(1).collect();
    assert!(outcome.code == 1 && rows[0].starts_with("past,") && rows[0].contains("off the road"), "{}", outcome.err);
    assert_eq!(rows[1], "on,1,c,Corner,,160,-33.9,18.402,,0");
}

#[test]
fn shards_answer_alone_and_together() {
    let town = Town::new();
    town.ok("shard db --fragments 2 --max-radius 300 --only 1 -o shards");
    town.fails("cover shards 'near(cafe, 100)'", 1, "missing");
    town.ok("shard db --fragments 2 --max-radius 300 --only 0 -o shards");
    let inside = |path: &str| -> Vec<i64> {
        let mut response = town.json(&format!("cover {path} 'near(cafe, 100)' --format json"));
        serde_json::from_value(response["vertices"].take()).unwrap()
    };
    assert_eq!(inside("shards"), [1, 2, 3, 4, 5]);
    assert!(town.ok("check shards").starts_with("ok: "));
    let info = town.json("info shards --format json");
    let mut parts = [0, 1].map(|fragment| inside(info["files"][fragment]["path"].as_str().unwrap())).concat();
    parts.sort_unstable();
    assert_eq!(parts, [1, 2, 3, 4, 5]);
    let batch = town.feed("batch shards --cold", br#"{"op":"cover","expr":"near(bakery, 0)"}"#);
    assert!(batch.out.starts_with(r#"{"vertices":[4],"places":["b"]"#), "{}", batch.out);
    town.fails("cover shards 'near(cafe, 301)'", 1, "300");
    town.fails(&format!("delete {} a", info["files"][0]["path"].as_str().unwrap()), 1, "shards serve only");
    town.fails("nearest shards --from vertex:1", 1, "cover");
}

#[test]
fn a_filter_that_looks_like_a_comparison_is_warned_of() {
    let town = Town::new();
    let outcome = town.run("nearest db --filter 'not wheelchair=no' --from vertex:1");
    assert!(outcome.err.contains(r#""wheelchair=no" compares nothing"#), "{}", outcome.err);
    assert_eq!(
        town.json("nearest db --filter 'not phone>=5' --from vertex:1 --format json")["notes"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    assert!(town.json("nearest db --filter 'not fast_food' --from vertex:1 --format json").get("notes").is_none());
}

#[test]
fn a_matrix_can_skip_rows_that_are_off_the_network() {
    let town = Town::new();
    town.write("ends.csv", "id,vertex\nnear,2\nnowhere,99\n");
    town.fails("matrix db --from vertex:2 --to-file ends.csv", 1, "99");
    let outcome = town.run("matrix db --from vertex:2 --to-file ends.csv --skip-bad-rows --format csv");
    assert_eq!(outcome.out, "from,to,cost\nvertex:2,near,0\n");
    assert!(outcome.err.contains(r#"skipped 1 row off the network; the first is "nowhere""#), "{}", outcome.err);
}
