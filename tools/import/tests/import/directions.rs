//! Which way the edges of an edge list run, and at what cost.

use wayside::Location;
use wayside_import::Import;

use crate::support::*;

fn edges(table: &str) -> Import {
    Import::new([file("edges.csv", table)])
}

/// The costs from 1 to 2 and back.
fn there_and_back(import: &Import) -> [Option<f64>; 2] {
    let built = build(import);
    [built.between(1, 2), built.between(2, 1)]
}

#[test]
fn a_street_listed_in_both_directions_keeps_each_cost() {
    for import in [
        edges("u,v,length,oneway\n1,2,60,False\n2,1,200,False\n"),
        edges("u,v,length,oneway\n2,1,200,False\n1,2,60,False\n1,2,300,False\n2,1,300,False\n"),
        Import::new([file("a.gr", "p sp 3 3\na 1 2 60\na 2 3 1\na 2 1 200\n")]).two_way(true),
        edges("u,v,length\n1,2,60\n2,1,200\n").two_way(true),
        edges(
            "u,v,length,oneway,wkt\n1,2,60,0,\"LINESTRING(0 0,1 1,2 1,3 0)\"\n2,1,200,0,\"LINESTRING(3 0,2 1,1 1,0 0)\"\n",
        ),
        Import::new([
            file("up.csv", "u,v,length,oneway\n2,1,200,no\n"),
            file("down.csv", "u,v,length,oneway\n1,2,60,no\n"),
        ]),
    ] {
        assert_eq!(there_and_back(&import), [Some(60.0), Some(200.0)]);
    }
}

#[test]
fn a_street_listed_once_runs_both_ways_beside_parallel_ones() {
    let beside_a_pair = edges("u,v,length,oneway\n1,2,90,False\n2,1,90,False\n1,2,60,False\n");
    let beside_a_one_way = edges("u,v,length,oneway\n1,2,60,False\n2,1,200,True\n");
    let of_another_shape =
        edges("u,v,length,oneway,wkt\n1,2,60,0,\"LINESTRING(0 0,2 0)\"\n2,1,200,0,\"LINESTRING(2 0,1 1,0 0)\"\n");
    assert!(build(&of_another_shape).warns("2 two-way edges have an opposite edge of another shape"));
    for import in [beside_a_pair, beside_a_one_way, of_another_shape] {
        assert_eq!(there_and_back(&import), [Some(60.0); 2]);
    }
}

#[test]
fn a_dimacs_arc_listed_once_can_be_made_two_way() {
    let import = Import::new([file("a.gr", "p sp 2 1\na 1 2 60\n")]).two_way(true);
    assert_eq!(there_and_back(&import), [Some(60.0); 2]);
    assert!(!build(&import).warns("--two-way"));
}

#[test]
fn a_loop_listed_in_both_directions_keeps_each_cost() {
    let table = "u,v,length,oneway,wkt\n1,1,40,0,\"LINESTRING(0 0,.001 0,.001 .001,0 .001,0 0)\"\n\
        1,1,400,0,\"LINESTRING(0 0,0 .001,.001 .001,.001 0,0 0)\"\n";
    assert_near(build(&edges(table)).cost(Location::Vertex(1), at(0.0, 1.0)), 30.0);
}

#[test]
fn an_undirected_osmnx_graph_has_its_directions_in_from_and_to() {
    let table = |row| edges(&format!("u,v,length,oneway,from,to\n{row}\n"));
    assert_eq!(there_and_back(&table("1,2,5,True,2,1")), [None, Some(5.0)]);
    assert_eq!(there_and_back(&table("1,2,5,True,1,2")), [Some(5.0), None]);
    assert_eq!(there_and_back(&table("1,2,5,False,2,1")), [Some(5.0); 2]);
    assert_eq!(there_and_back(&table("1,2,5,True,Main St,Mill St")), [Some(5.0), None]);
}

#[test]
fn a_one_way_flag_has_many_spellings() {
    let forward = [Some(5.0), None];
    let backward = [None, Some(5.0)];
    let both = [Some(5.0); 2];
    for (column, flag, other_flag, expected) in [
        ("directed", "1", "0", forward),
        ("directed", "FALSE", "TRUE", both),
        ("is_oneway", "t", "f", forward),
        ("oneway", "F", "true", both),
        ("oneway", "F", "B", forward),
        ("oneway", "T", "B", backward),
        ("ONEWAY", "B", "F", both),
        ("oneway", "FT", "", forward),
        ("oneway", "TF", "", backward),
        ("oneway", "N", "FT", [None; 2]),
        ("oneway", "N", "Y", both),
        ("two_way", "yes", "no", both),
        ("bidirectional", "0", "1", forward),
    ] {
        let table = format!("source,target,cost,{column}\n1,2,5,{flag}\n1,3,1,{other_flag}\n2,4,1,{other_flag}\n");
        assert_eq!(there_and_back(&edges(&table)), expected, "{table}");
    }
}

#[test]
fn capital_f_and_t_alone_are_refused() {
    for flags in [["F", "T"], ["F", "F"], ["T", ""]] {
        let table = format!("source,target,cost,oneway\n1,2,5,{}\n2,3,5,{}\n", flags[0], flags[1]);
        assert_fails(edges(&table).network(), &["\"oneway\"", "false and true", "FT and TF"]);
    }
}

#[test]
fn a_direction_that_is_not_obeyed_is_reported() {
    assert!(build(&edges("source,target,cost,direction\n1,2,5,both\n")).warns("\"direction\" was not read"));
    let overruled = edges("source,target,cost,reverse_cost,oneway\n1,2,5,5,YES\n2,3,5,5,UNKNOWN\n3,4,5,-5,YES\n");
    assert!(build(&overruled).warns("opens 1 edge both ways"));
    assert!(build(&edges("source,target,cost,oneway\n1,2,5,N\n2,3,5,FT\n")).warns("left out 1 edge marked N"));
}
