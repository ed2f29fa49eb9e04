//! Files that are long enough to be parsed in many pieces give what one thread would find.

use std::fmt::Write;

use wayside::{BuildOptions, Road};
use wayside_import::Import;

use crate::support::{Map, assert_fails, build, file, options, places, roads};

const ROWS: i64 = 40_000;

fn on_any_threads(import: &Import, check: impl Fn(&Import)) {
    for threads in [1_usize, 2, 7] {
        check(&import.clone().options(BuildOptions::new().threads(threads)));
    }
}

fn lines(line: impl Fn(i64) -> String) -> String {
    (1..=ROWS).map(line).collect()
}

fn chain() -> Vec<Road> {
    (1..=ROWS).map(|id| Road::one_way(id, id + 1, id as f64)).collect()
}

#[test]
fn dimacs_keeps_its_order_and_line_numbers_with_any_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let arcs = lines(|id| format!("a {id} {} {id}{end}c{end}", id + 1));
        let import =
            |promised: i64, arcs: &str| Import::new([file("a.gr", format!("p sp {} {promised}{end}{arcs}", ROWS + 1))]);
        on_any_threads(&import(ROWS, &arcs), |import| assert_eq!(roads(import), chain()));

        let faulty = arcs.replace("a 30000 ", "a x ").replace("a 39000 ", "b ");
        on_any_threads(&import(ROWS, &faulty), |import| assert_fails(import.network(), &["line 60000:", "\"x\""]));
        on_any_threads(&import(29_999, &faulty), |import| assert_fails(import.network(), &["line 60000:", "promises"]));
    }
}

#[test]
fn an_edge_list_keeps_its_order_and_line_numbers_across_quoted_line_ends() {
    let rows = lines(|id| format!("{id},{},{id},\"a\n9,9,9,\"\"b\"\"\"\n", id + 1));
    let import = |rows: &str| Import::new([file("edges.csv", format!("source,target,cost,note\n{rows}"))]);
    on_any_threads(&import(&rows), |import| assert_eq!(roads(import), chain()));

    // The bad row comes before the quote that never closes.
    let faulty = rows.replace("\n39990,", "\nx,").replace("\n39995,", "\ny,");
    let unclosed = format!("{faulty}1,2,3,\"");
    on_any_threads(&import(&unclosed), |import| assert_fails(import.network(), &["line 79980:", "\"x\""]));
    let skipping = options(|options| options.skip_bad_rows = true);
    on_any_threads(&import(&unclosed).tables(skipping.clone()), |import| {
        assert_fails(import.network(), &["line 80002:", "never closed"]);
    });
    on_any_threads(&import(&format!("{faulty}1,2,3\n")).tables(skipping), |import| {
        let warnings = import.network_with_warnings().unwrap().1.join("\n");
        assert!(warnings.contains("skipped 2 bad rows, the first on line 79980"), "{warnings}");
        assert!(warnings.contains("1 row had too few cells, the first on line 80002"), "{warnings}");
    });
}

#[test]
fn places_are_numbered_in_order_and_a_refused_one_has_its_line() {
    let table = format!("name,vertex\n{}", lines(|id| format!("shop {id},{}\n", 1 + id % 2)));
    let found = places(&table).unwrap();
    assert_eq!(found.len() as i64, ROWS);
    assert!(found.iter().all(|place| place.name == format!("shop {}", place.id)));

    let faulty = table.replace("shop 30000,1", "shop,7").replace("shop 30002,1", "shop,x");
    let import = Import::new([file("a.gr", "p sp 2 1\na 1 2 5\n")]).places(file("shops.csv", faulty));
    let built = build(&import.tables(options(|options| options.skip_bad_rows = true)));
    assert!(built.warns("skipped 2 bad rows, the first on line 30001"), "{:?}", built.summary.warnings);
    assert_eq!(built.summary.info.places as i64, ROWS - 2);
}

/// Node `n` is on line `n + 2`.
fn long_map() -> Map {
    let nodes = (1..=10_000).fold(Map::default(), |map, id| map.node(id, id as f64, 0.0, ""));
    (1..10_000).fold(nodes, |map, id| map.way(id, &[id, id + 1], "highway=path"))
}

#[test]
fn xml_that_only_looks_like_elements_is_not_read_as_them() {
    let map = long_map();
    let expected = roads(&map.import());
    assert!(expected.iter().map(|road| (road.from, road.to)).eq((1..10_000).map(|id| (id, id + 1))));

    let hidden = (1..8000).fold(Map::default(), |map, id| map.way(20_000 + id, &[1, id + 1], "highway=path")).0;
    for (open, close) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<old>", "</old>")] {
        let map = Map(map.0.replace("<way id='5000'>", &format!("{open}{hidden}{close}<way id='5000'>")));
        on_any_threads(&map.import(), |import| assert_eq!(roads(import), expected));
    }
}

#[test]
fn the_first_error_in_xml_has_its_line() {
    let faulty = Map(long_map().0.replace("<node id='7000'", "<node id='x'").replace("<node id='9000'", "<node"));
    on_any_threads(&faulty.import(), |import| assert_fails(import.network(), &["line 7002:", "\"x\""]));

    let truncated = Import::new([file("map.osm", format!("<osm>\n{}", long_map().0))]);
    on_any_threads(&truncated, |import| assert_fails(import.network(), &["line 20001:", "truncated"]));
}

#[test]
fn history_is_noticed_between_two_pieces() {
    let mut map = Map::row(2).way(1, &[1, 2], "highway=path");
    let padding = " ".repeat(300_000);
    for version in [1, 2] {
        writeln!(map.0, "<node id='9' version='{version}' lat='0' lon='0'/>{padding}").unwrap();
    }
    on_any_threads(&map.import(), |import| assert_fails(import.network(), &["line 7:", "history"]));
}
