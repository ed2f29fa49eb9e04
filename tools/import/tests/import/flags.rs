//! Flags that have no effect, and advice that must work when it is followed.

use wayside::{BuildOptions, Index, Indexes, Space, Unit};
use wayside_import::{Import, Metric, PlaceReader, Profile, TableOptions};

use crate::support::*;

fn dimacs() -> Import {
    Import::new([file("a.gr", "p sp 2 1\na 1 2 10\n")])
}

fn edges(table: &str) -> Import {
    Import::new([file("edges.csv", table)])
}

fn street() -> Import {
    Map::row(2).way(1, &[1, 2], "highway=path").import()
}

#[test]
fn a_flag_without_effect_is_reported() {
    let tables = TableOptions::new;
    for (import, flag) in [
        (edges("u,v,length,oneway\n1,2,5,True\n").two_way(true), "--two-way"),
        (edges("u,v,cost,reverse_cost\n1,2,5,-1\n").two_way(true), "--two-way"),
        (edges("u,v,cost\n1,2,5\n2,1,6\n").two_way(true), "--two-way"),
        (Import::new([file("a.gr", "p sp 2 2\na 1 2 5\na 2 1 6\n")]).two_way(true), "--two-way"),
        (Import::new([file("a.cedge", "0 1 2 5\n")]).two_way(true), "--two-way"),
        (edges("u,v,km\n1,2,5\n").metric(Metric::Time).tables(tables().cost_column("km")), "--metric"),
        (dimacs().metric(Metric::Time), "--metric"),
        (dimacs().profile(Profile::Car), "--profile"),
        (dimacs().osm_places(false), "--no-osm-places"),
        (street().tables(tables().cost_column("km")), "--cost-column"),
        (street().tables(tables().name_column("title")), "--name-column"),
        (street().tables(tables().lat_column("north")), "--lat-column"),
        (street().tables(tables().separator(';')), "--separator"),
        (dimacs().tables(tables().decimal_mark(',')), "--decimal-mark"),
        (dimacs().tables(tables().encoding("latin1")), "--encoding"),
        (dimacs().tables(tables().skip_bad_rows(true)), "--skip-bad-rows"),
        (dimacs().options(BuildOptions::new().max_snap(5.0)), "--max-snap"),
        (dimacs().options(BuildOptions::new().gtree_leaf(32_usize)), "--gtree-leaf"),
    ] {
        assert!(build(&import).warns(flag), "{flag}");
    }
}

#[test]
fn flags_that_have_an_effect_give_no_warning() {
    let tables = TableOptions::new().cost_column("t").name_column("shop").geometry_column("line").separator(';');
    let import = edges("u;v;t;line\n1;2;5;LINESTRING (0 0, 0.001 0)\n")
        .places(file("p.csv", "shop;lat;lon\nAalto;0;0\n"))
        .tables(tables.skip_bad_rows(true))
        .two_way(true)
        .metric(Metric::Time)
        .unit(Unit::Seconds)
        .options(BuildOptions::new().indexes(Indexes::only([Index::Gtree])).gtree_leaf(32_usize).max_snap(5.0));
    assert_eq!(build(&import).summary.warnings, [""; 0]);
}

#[test]
fn a_column_flag_that_names_nothing_is_refused() {
    let table = || file("p.csv", "name,lat,lon\na,0,0\n");
    let misspelt = TableOptions::new().geometry_column("shpe");
    assert_fails(try_build(&street().places(table()).tables(misspelt.clone())), &["\"shpe\"", "--geometry-column"]);
    assert!(PlaceReader::open(table(), &misspelt).unwrap().warnings()[0].contains("--geometry-column was ignored"));
    let network = Import::new([file("e.csv", "u,v,length\n1,2,5\n"), file("n.csv", "id,y,x\n1,0,0\n2,0,1\n")]);
    assert_fails(network.tables(TableOptions::new().lat_column("nrth")).network(), &["\"nrth\"", "--lat-column"]);
}

#[test]
fn many_free_edges_are_reported() {
    let with_free = |free: usize| {
        let rows: String = (0..20).map(|row| format!("{row},{},{}\n", row + 1, u8::from(row >= free))).collect();
        edges(&format!("u,v,cost\n{rows}")).network_with_warnings().unwrap().1.join("\n")
    };
    assert!(with_free(3).contains("the cost is 0 on 3 of 20 edges"));
    assert!(!with_free(2).contains("the cost is 0"));
}

#[test]
fn a_plane_is_advised_only_where_it_can_be_chosen() {
    let projected = || file("p.csv", "name,x,y\na,500030,6700004\n");
    let on_the_map = try_build(&street().places(projected())).unwrap_err().to_string();
    let mut for_put = PlaceReader::open(projected(), &TableOptions::new()).unwrap().space(Space::Degrees);
    for message in [on_the_map, for_put.next().unwrap().unwrap_err().to_string()] {
        assert!(message.contains("WGS 84") && !message.contains("--space"), "{message}");
    }
    let points = file("a.co", "p aux sp co 2\nv 1 500000 6700000\nv 2 500100 6700000\n");
    let flat = Import::new([file("a.gr", "p sp 2 1\na 1 2 100\n"), points]).places(projected());
    assert_fails(try_build(&flat), &["--space plane"]);
    assert_eq!(build(&flat.space(Space::Plane)).summary.info.places, 1);
}

#[test]
fn swapping_by_flags_is_not_advised_where_it_would_swap_the_nodes_too() {
    let nodes = file("n.csv", "id,lat,lon\n1,34,-114\n2,34,-114.001\n");
    let import = Import::new([file("e.csv", "u,v,length\n1,2,5\n"), nodes]).places(file("p.csv", "lat,lon\n-114,34\n"));
    assert_fails(try_build(&import), &["exchange the headers \"lat\" and \"lon\""]);
}

#[test]
fn no_flag_is_advised_that_the_file_would_overrule() {
    assert!(!build(&edges("u,v,length,oneway\n1,2,5,True\n")).warns("--two-way"));
    let marked = places(b"\xEF\xBB\xBFname,vertex\nCaf\xE9,1\n").unwrap_err().to_string();
    assert!(marked.contains("not valid") && !marked.contains("--encoding"), "{marked}");
}
