use wayside::Road;
use wayside_import::{Generator, Import};

use crate::support::*;

/// Two-way streets 1-2-3 and 2-(-4), and a one-way street from 3 to 5.
fn import(turns: &str) -> Import {
    let edges = "source,target,cost,oneway\n1,2,1,no\n2,3,1,no\n2,-4,1,no\n3,5,1,yes\n";
    Import::new([file("edges.csv", edges)]).turns(file("turns.csv", turns))
}

fn paths(import: &Import) -> Vec<Vec<i64>> {
    import.network().unwrap().forbidden_turns().iter().map(|turn| turn.path.clone()).collect()
}

#[test]
fn a_path_is_read_as_people_write_it() {
    for path in [
        "1 2 3",
        "1;2;3",
        "1,2,3",
        "\"1,2,3\"",
        "\"[1, 2, 3]\"",
        "{1,2,3}",
        "(1 2 3)",
        "1-2-3",
        "1 - 2 - 3",
        "1->2->3",
        "1 > 2 > 3",
        "1 → 2 → 3",
        "1|2|3",
        "1\t2\t3",
        "1.0 2.0 3.0",
    ] {
        assert_eq!(paths(&import(&format!("path\n{path}\n"))), [[1, 2, 3]], "{path}");
    }
    let sheet = "Banned turns\n\nnote;Path\nleft;1, 2, -4\nlong;-4 2 3 5\nround;-4-2--4\n";
    assert_eq!(paths(&import(sheet)), [vec![1, 2, -4], vec![-4, 2, 3, 5], vec![-4, 2, -4]]);
    let summary = build(&import(sheet)).summary;
    assert_eq!((summary.turns.applied, summary.turn_restrictions), (3, 3));
}

#[test]
fn a_bad_turn_is_refused_by_its_line() {
    let too_long = "1 2 ".repeat(200);
    for (row, cause) in [
        ("1 2", "three or more"),
        ("", "three or more"),
        ("1 2 x", "\"x\" in the path"),
        ("1 2 3.5", "not a vertex id"),
        ("1 2 9", "no road leads from vertex 2 to vertex 9"),
        ("5 3 2", "one-way"),
        ("1,2,3", "is a separator unquoted"),
        (&too_long, "256"),
    ] {
        let import = import(&format!("id,path\na,1 2 3\nb,{row}\n"));
        assert_fails(import.network(), &["turns.csv, line 3", cause]);
        let summary = build(&import.tables(options(|options| options.skip_bad_rows = true))).summary;
        assert_eq!((summary.turns.applied, summary.bad_rows), (1, 1));
    }
    assert_fails(import("from,via,to\n1,2,3\n").network(), &["turns.csv, line 1", "call it \"path\""]);
}

#[test]
fn turns_are_never_dropped_in_silence() {
    let ignoring = import("path\n1 2 3\n").turn_restrictions(false);
    assert!(paths(&ignoring).is_empty() && build(&ignoring).warns("--turns was ignored"));
    assert!(build(&import("path\n")).warns("no turns"));

    let mut network = import("path\n1 2 3\n").network().unwrap();
    network.add_road(Road::two_way(5, 6, 1.0).destination_only(true)).unwrap();
    let data = Generator::new(&network).build().unwrap();
    assert!(data.warnings()[0].contains("1 forbidden turn") && data.warnings()[1].contains("1 destination-only road"));
    assert!(data.network().unwrap().roads().all(|road| !road.destination_only));
}
