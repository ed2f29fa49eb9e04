use wayside::{Coordinate, Location, Road, Space, Unit};
use wayside_import::{Import, Metric, TableOptions};

use crate::support::*;

const ARCS: &str = "c a comment\np sp 4 7\na 1 2 10\na 2 1 10\na 1 2 7\na 2 2 5\na 2 3 0\n\na 3 4 2.125\na 4 3 9\n";
const POINTS: &str =
    "p aux sp co 4\nv 1 -73000000 41000000\nv 2 -73000100 41000000\nv 3 -73000200 41000000\nv 4 -73000300 41000000\n";

fn import(files: &[(&str, &str)]) -> Import {
    Import::new(files.iter().map(|(name, content)| file(name, content)))
}

fn edges(table: &str) -> Import {
    import(&[("edges.csv", table)])
}

#[test]
fn dimacs_keeps_parallel_arcs_loops_zeros_and_fractions() {
    for files in [[("a.gr", ARCS), ("a.co", POINTS)], [("one", POINTS), ("two", &ARCS.replace('\n', "\r\n"))]] {
        let built = build(&import(&files));
        assert_eq!((built.summary.info.arcs, built.summary.info.unit), (7, Unit::Weight));
        assert_eq!((built.between(1, 4), built.between(4, 3), built.between(3, 2)), (Some(9.125), Some(9.0), None));
        assert_eq!(built.cost(Location::at(41.0, -73.0001), Location::Vertex(1)), Some(10.0));
    }
}

#[test]
fn a_place_on_an_arc_is_reached_from_both_ends_only_if_the_reverse_exists() {
    let table = file("p.csv", "id,from,to,offset\nboth,1,2,3\none,2,3,3\n");
    let built = build(&import(&[("a.gr", "p sp 3 3\na 1 2 10\na 2 3 10\na 2 1 10\n")]).places(table));
    assert_eq!(built.cost(Location::Vertex(2), Location::place("both")), Some(7.0));
    assert_eq!(built.cost(Location::Vertex(3), Location::place("one")), None);
    assert!(built.summary.info.space == Space::Abstract && built.warns("no coordinates"));
}

#[test]
fn broken_dimacs_names_its_cause() {
    for (arcs, parts) in [
        ("p sp 2 2\na 1 2 5\n", &["truncated", "1 of 2"][..]),
        ("p sp 2 2\na 1 2 5\na 2 1", &["line 3", "truncated"]),
        ("p sp 2 1\na 1 2 5\na 2 1 5\n", &["line 3", "promises only 1"]),
        ("p sp 2 1\na 1 2 -5\n", &["line 2", "negative"]),
        ("p sp 2 1\na 1 2 inf\n", &["line 2", "finite"]),
        ("p sp 2 1\na 1 2 NaN\n", &["line 2", "finite"]),
        ("p sp 2 1\na 1 3 5\n", &["line 2", "vertex 3"]),
        ("p sp 2 1\ne 1 2\n", &["line 2", "starts with \"a\""]),
        ("p sp 2 0\n", &["no roads"]),
        ("a 1 2 5\n", &["line 1", "p sp"]),
        ("p sp 9000000000 1\n", &["line 1", "limit of 1000000000"]),
    ] {
        assert_fails(import(&[("a.gr", arcs)]).network(), parts);
    }
    assert_fails(import(&[("a.gr", "p sp 2 1\na 1 2 5\n"), ("a.co", POINTS)]).network(), &["a.co", "4 vertices"]);
    assert_fails(import(&[("a.co", POINTS)]).network(), &["a.co", "no roads"]);
    assert_fails(import(&[("a.gr", ARCS), ("b.gr", ARCS)]).network(), &["b.gr", "one file"]);
    assert_fails(import(&[("a.gr", ARCS), ("p.csv", "id,lat,lon\n1,2,3\n")]).network(), &["p.csv", "--places"]);
}

#[test]
fn cnode_and_cedge_are_two_way_and_keep_their_precision() {
    let (nodes, edges) = ("0 -121.9 41.9\r\n1 -121.8 41.9\r\n2 -121.7 41.9\r\n", "0 0 1 0.002025\n1 1 2 0.000001\n");
    for names in [["cal.cedge", "cal.cnode"], ["edges.txt", "nodes.txt"]] {
        let built = build(&import(&[(names[0], edges), (names[1], nodes)]));
        assert_eq!((built.between(2, 0), built.summary.info.space), (Some(0.002026), Space::Degrees));
    }
    assert_fails(import(&[("a.cnode", nodes), ("a.cedge", "0 0 5 1\n")]).network(), &["a.cedge, line 1", "vertex 5"]);
}

#[test]
fn plane_coordinates_work_as_well_as_degrees() {
    let table = || file("p.csv", "name,x,y\nshop,500030,6700004\n");
    let network = import(&[("a.cnode", "1 500000 6700000\n2 500100 6700000\n"), ("a.cedge", "0 1 2 100\n")]);
    let built = build(&network.places(table()));
    assert!(built.summary.info.space == Space::Plane && built.warns("x and y"));
    assert_eq!(built.find(&["shop"])[0].cost, 30.0);
    let dimacs = import(&[
        ("a.gr", "p sp 2 1\na 1 2 100\n"),
        ("a.co", "p aux sp co 2\nv 1 500000 6700000\nv 2 500100 6700000\n"),
    ]);
    assert_eq!(build(&dimacs.space(Space::Plane).places(table())).find(&["shop"])[0].cost, 30.0);
}

#[test]
fn pgrouting_costs_are_negative_for_no_way() {
    let expected = [Road::one_way(1, 2, 1.5).reverse_cost(2.5), Road::one_way(2, 3, 1.0), Road::one_way(4, 3, 4.0)];
    let table = "id,source,target,cost,reverse_cost\n1,1,2,1.5,2.5\n2,2,3,1,-1\n3,3,4,-1,4\n4,4,5,-1,-1\n";
    assert_eq!(roads(&edges(table)), expected);
    let saved =
        format!("\u{FEFF}Roads\r\n\r\n{}", table.replace(',', ";").replace('.', ",").to_uppercase().replace('_', " "));
    assert_eq!(roads(&edges(&saved)), expected);
    assert_fails(edges("source,target,cost\n1,2,-1\n").network(), &["line 2", "negative"]);
    assert_fails(edges("source,target,cost,reverse_cost\n1,2,1,NaN\n").network(), &["line 2", "finite"]);
}

#[test]
fn another_cost_column_keeps_the_one_way_rules() {
    let table = "source,target,length_m,cost,reverse_cost,cost_s,reverse_cost_s,x1,y1,x2,y2\n1,2,80,0.1,-0.1,6,-6,8,50,8.001,50\n";
    let by_length = edges(table).tables(options(|options| options.cost_column = Some("length_m".into())));
    for (import, cost, unit) in
        [(by_length, 80.0, Unit::Metres), (edges(table).metric(Metric::Time), 6.0, Unit::Seconds)]
    {
        let network = import.network().unwrap();
        assert_eq!(
            (roads(&import), network.unit(), network.space()),
            (vec![Road::one_way(1, 2, cost)], unit, Space::Degrees)
        );
    }
}

#[test]
fn osmnx_tables_take_coordinates_from_nodes_or_geometry() {
    let nodes = "osmid,y,x,street_count,geometry\n1,0,0,1,POINT (0 0)\n2,0,0.002,2,POINT (0.002 0)\n3,0,0.003,1,POINT (0.003 0)\n";
    let header = "u,v,key,osmid,oneway,length,geometry\n";
    let (there, back) = ("\"LINESTRING (0 0, 0.001 0.001, 0.002 0)\"", "\"LINESTRING (0.002 0, 0.001 0.001, 0 0)\"");
    let spur = "2,3,0,8,True,111.25,\"LINESTRING (0.002 0, 0.003 0)\"\n";
    let directed = format!("{header}1,2,0,\"[6, 7]\",False,300,{there}\n2,1,0,\"[6, 7]\",False,300,{back}\n{spur}");
    let undirected = format!("{header}1,2,0,6,False,300,{back}\n2,3,0,8,True,111.25,\n");
    for import in [
        edges(&directed),
        import(&[("n.csv", nodes), ("e.csv", &directed)]),
        import(&[("e.csv", &undirected), ("n.csv", nodes)]),
    ] {
        assert_eq!(roads(&import)[0].shape, [Coordinate::new(0.001, 0.001)]);
        let built = build(&import);
        assert_eq!((built.summary.info.edges, built.summary.info.unit), (2, Unit::Metres));
        assert_eq!((built.between(1, 3), built.between(2, 1), built.between(3, 2)), (Some(411.25), Some(300.0), None));
        assert_eq!(built.cost(at(1.0, 1.2), Location::Vertex(1)), Some(150.0));
    }
    assert_fails(
        import(&[("n.csv", nodes), ("e.csv", "u,v,length\n1,2,5\n2,9,5\n")]).network(),
        &["e.csv, line 3", "vertex 9"],
    );
}

#[test]
fn edges_listed_once_are_one_way_unless_told_otherwise() {
    let table = "from,to,weight\n1,2,5\n2,3,6\n";
    let built = build(&edges(table));
    assert!(built.between(3, 1).is_none() && built.warns("--two-way"));
    assert_eq!(build(&edges(table).two_way(true)).between(3, 1), Some(11.0));
}

#[test]
fn an_edge_list_with_other_headers_names_the_flags() {
    let table = "a;b;km\n1;2;0,5\n";
    assert_fails(edges(table).network(), &["--source-column", "\"a\", \"b\", \"km\""]);
    let mut chosen =
        options(|options| (options.source_column, options.target_column) = (Some("a".into()), Some("b".into())));
    assert_fails(edges(table).tables(chosen.clone()).network(), &["--cost-column"]);
    chosen.cost_column = Some("km".into());
    assert_eq!(roads(&edges(table).tables(chosen)), [Road::one_way(1, 2, 0.5)]);
}

#[test]
fn an_edge_that_lacks_its_last_cell_is_reported() {
    let built = build(&edges("source,target,cost,oneway\n1,2,5,true\n2,3,6\n"));
    assert!(built.warns("edges.csv: 1 row had too few cells, the first on line 3"));
}

#[test]
fn only_cost_s_is_taken_for_seconds() {
    for (column, unit) in [("cost_s", Unit::Seconds), ("Costs", Unit::Weight)] {
        let import = edges(&format!("source,target,{column}\n1,2,5\n")).tables(TableOptions::new().cost_column(column));
        assert_eq!(import.network().unwrap().unit(), unit);
    }
}

#[test]
fn a_dimacs_vertex_without_arcs_exists() {
    let arcs = ("a.gr", "p sp 4 1\na 1 2 10\n");
    for network in [import(&[arcs]), import(&[arcs, ("a.co", POINTS)])] {
        let built = build(&network.places(file("p.csv", "id,vertex\na,3\n")));
        assert_eq!((built.summary.info.vertices, built.between(1, 4)), (4, None));
        assert_eq!(built.cost(Location::Vertex(3), Location::place("a")), Some(0.0));
    }
    assert_eq!(build(&import(&[("a.gr", "p sp 3 1\na 0 1 10\n")])).summary.info.vertices, 3);
    assert!(build(&import(&[("a.gr", "p sp 900000000 1\na 1 2 10\n")])).warns("left out the 899999998 declared"));
}
