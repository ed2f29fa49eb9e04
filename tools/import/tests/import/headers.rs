//! Which row is the header, and what becomes of the rows above it.

use wayside::Location;
use wayside_import::{Import, PlaceReader, TableOptions, limits};

use crate::support::*;

fn ids(table: &str) -> Vec<String> {
    places(table).unwrap().into_iter().map(|place| place.id).collect()
}

fn warnings(table: &str) -> String {
    let mut reader = PlaceReader::open(file("p.csv", table), &TableOptions::new().skip_bad_rows(true)).unwrap();
    reader.by_ref().for_each(|place| drop(place.unwrap()));
    reader.warnings().join("\n")
}

#[test]
fn the_first_row_that_fits_is_the_header() {
    for table in [
        "id,lat,lon,keywords\na,1,2,cafe\nb,1,2,cafe;meeting;point;wifi;terrace\n",
        "id,lat,lon,keywords\na,1,2,x|location|y|z|w|v\nb,1,2,\n",
        "id,wkt\na,POINT (1 2)\nb;point;c;d,POINT (1 2)\n",
        "id;vertex;name\na;1;Shop, location, x, y\nb;2;\n",
        "id,lat,lon,2019,2020\na,1,2,point,\nb,1,2,,\n",
        "Shops; location; spring\nid,lat,lon\na,1,2\nb,1,2\n",
        "Location\nid,vertex\na,1\nb,2\n",
    ] {
        let found = ids(table);
        assert!(found.len() == 2 && found[0] == "a" && found[1].starts_with('b'), "{table}: {found:?}");
    }
    let edges = Import::new([file("e.csv", "u,v,length,note\n1,2,5,\n2,3,6,a;from;to;cost;b\n")]);
    assert_eq!(roads(&edges).len(), 2);
}

#[test]
fn data_is_not_taken_for_the_header_when_no_row_fits() {
    for last in ["b,60.1,24.9,cafe;point;wifi;a;b", "b,60.1,24.9,point"] {
        assert_fails(places(format!("id,north,east,keywords\n{last}\n")), &["line 1", "no header", "\"north\""]);
    }
}

#[test]
fn data_above_the_header_is_never_skipped_in_silence() {
    let sorted = "a,60.1,24.9\nid,lat,lon\nz,60.2,24.8\n";
    assert_fails(places(sorted), &["line 1", "above the header on line 2"]);
    assert!(warnings(sorted).contains("skipped 1 bad row, the first on line 1"));
    assert!(warnings("a,5\nid,vertex\nz,6\n").contains("skipped 1 row above the header that could be data"));
    assert_eq!(warnings("Shops in 2024\nid,vertex\nz,6\n"), "");
    assert!(warnings("id,vertex\n").contains("the file has no places"));

    let nodes = file("n.csv", "3,1\nid,x,y\n1,0,0\n2,0,1\n");
    assert!(build(&Import::new([file("e.csv", "u,v,length\n1,2,5\n"), nodes])).warns("n.csv: skipped 1 row"));
}

#[test]
fn a_wide_header_does_not_multiply_the_rows() {
    let names: Vec<_> = (1..limits::COLUMNS).map(|column| format!("c{column}")).collect();
    let found = places(format!("vertex,{}\n{}", names.join(","), "7\n".repeat(200_000))).unwrap();
    assert_eq!((found.len(), &found[0].location), (200_000, &Location::Vertex(7)));
    let long_name = "x".repeat(limits::COLUMN_NAME_BYTES + 1);
    assert_fails(places(format!("vertex,{long_name}\n1,a\n")), &["line 1", "column name", "limit"]);
}
