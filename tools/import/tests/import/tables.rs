use wayside::{Location, Place};
use wayside_import::{Import, PlaceReader, limits, read_ids, read_query_log};

use crate::support::*;

const CLEAN: &str =
    "id,name,lat,lon,keywords\n007,Café Müller,60.17,24.945,wifi;wifi\nb,\"Smith, \"\"Sons\"\"\",-33.9,-18.4,\n";

fn expected() -> Vec<Place> {
    vec![
        Place::new("007", Location::at(60.17, 24.945)).name("Café Müller").keywords(["wifi", "wifi"]),
        Place::new("b", Location::at(-33.9, -18.4)).name("Smith, \"Sons\""),
    ]
}

fn only_location(table: &str) -> Location {
    places(table).unwrap().remove(0).location
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_places() {
    let body = CLEAN.split_once('\n').unwrap().1;
    let semicolons = "id;name;lat;lon;keywords\n007;Café Müller;60,17;24,945;\"wifi;wifi\"\nb;\"Smith, \"\"Sons\"\"\";-33,9;-18,4;\n";
    let tabs =
        "id\tname\tlat\tlon\tkeywords\n007\tCafé Müller\t60.17\t24.945\twifi;wifi\nb\tSmith, \"Sons\"\t−33.9\t-18.4\t";
    for text in [
        CLEAN.to_owned(),
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,,,\n"),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.replace(",6", " , 6").replace(",\"S", ", \"S"),
        format!("Cafés by lat, lon\nExported 2024,,,,\n\n{CLEAN}"),
        format!("[draft] list\n{CLEAN}# the end\n\u{1A}"),
        format!(" ID , Name,Latitude (deg),LNG,Key Words\n{body}"),
        format!("{CLEAN}id,name,lat,lon,keywords\n"),
        format!("sep=;\n{semicolons}"),
        tabs.to_owned(),
    ] {
        assert_eq!(places(&text).unwrap(), expected(), "{text:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_places() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{FEFF}{CLEAN}");
    let western = encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned();
    for bytes in
        [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(CLEAN, u16::to_le_bytes), western]
    {
        assert_eq!(places(bytes).unwrap(), expected());
    }
    for (encoding, name) in
        [(encoding_rs::WINDOWS_1251, "Аптека на Тверской улице"), (encoding_rs::SHIFT_JIS, "東京駅の喫茶店です")]
    {
        let input = file("a.csv", encoding.encode(&format!("name,vertex\n{name},1\n")).0);
        let mut reader = PlaceReader::open(input, &options(|_| ())).unwrap();
        assert_eq!(reader.next().unwrap().unwrap().name, name);
        assert!(reader.warnings()[0].contains(encoding.name()) && reader.warnings()[0].contains("--encoding"));
    }
    let greek = options(|options| options.encoding = Some("windows-1253".into()));
    assert_eq!(places_with(b"name,vertex\n\xE1,1\n", &greek).unwrap()[0].name, "α");
}

#[test]
fn one_bad_byte_does_not_garble_a_utf8_file() {
    assert_fails(places([CLEAN.as_bytes(), b"c,Caf\xE9,1,1,\n"].concat()), &["line 4", "UTF-8", "--encoding"]);
    assert_fails(places(b"name,vertex\nCr\xC3\xA8me br\xC3\xBBl\xE9e,1\n"), &["line 2", "UTF-8"]);
}

#[test]
fn a_location_has_many_spellings() {
    for table in [
        "Y,X\n60.5,-24.25",
        "stop_lon,stop_lat\n-24.25,+60.5",
        "decimalLatitude,decimalLongitude\n6.05e1,'-24.25",
        "lat,long\n60.5° N,W24.25",
        "lat;lon\n60°30'00\"N;24°15'W",
        "the_geom,n\nPOINT (-24.25 60.5),1",
        "wkt\nSRID=4326;Point Z(-24.25 60.5 7)",
        "geometry\n\"POLYGON ((-25 60, -23.5 60, -24 61, -25 60))\"",
        "geom\n0101000020E610000000000000004038C00000000000404E40",
        "geom\n\\x010100000000000000004038c00000000000404e40",
        "geom\n\\\\x010100000000000000004038c00000000000404e40",
        "geom\n0x010100000000000000004038C00000000000404E40",
        "geom\n010700000001000000010100000000000000004038C00000000000404E40",
        "wkt\n\"GEOMETRYCOLLECTION (POINT (-25 60), POINT EMPTY, GEOMETRYCOLLECTION (LINESTRING (-24 61, -23.5 60)))\"",
        "location,lat,lon,vertex\nHigh St,60.5,-24.25,",
    ] {
        assert_eq!(only_location(table), Location::at(60.5, -24.25), "{table}");
    }
    assert_eq!(only_location("vertex\n-12.0"), Location::Vertex(-12));
    assert_eq!(only_location("to,offset,from\n2,0.5,1"), Location::Edge { from: 1, to: 2, offset: 0.5 });
}

#[test]
fn a_geometry_in_another_system_is_not_taken_for_degrees() {
    assert_fails(places("wkt\nSRID=4230;POINT (24 60)"), &["line 2", "SRID 4230", "ST_Transform"]);
    assert_fails(places("geom\n01010000208610000000000000004038C00000000000404E40"), &["SRID 4230"]);
    assert_eq!(only_location("wkt\nSRID=3067;POINT (385000 6672000)"), Location::at(6_672_000.0, 385_000.0));
}

#[test]
fn endlessly_nested_collections_are_refused() {
    let wkt = format!("{}POINT (1 2){}", "GEOMETRYCOLLECTION (".repeat(50_000), ")".repeat(50_000));
    for cell in [wkt, "010700000001000000".repeat(50_000)] {
        assert_fails(places(format!("geom\n{cell}\n")), &["line 2", "not a geometry"]);
    }
}

#[test]
fn a_number_that_reads_two_ways_is_settled_by_the_file_or_a_flag() {
    let table = |first: &str, second: &str| format!("from;to;offset\n1;2;{first}\n1;2;{second}\n");
    for (first, second, offset) in [
        ("1,234", "0,5", 1.234),
        ("1,234", "0.5", 1234.0),
        ("1.234", "0,5", 1234.0),
        ("1.234", "0.5", 1.234),
        ("1.234,5", "5", 1234.5),
        ("1 234,5", "5", 1234.5),
        ("1,234,567", "5", 1_234_567.0),
    ] {
        assert_eq!(
            only_location(&table(first, second)),
            Location::Edge { from: 1, to: 2, offset },
            "{first} by {second}"
        );
    }
    assert_fails(places(table("1,234", "5")), &["line 2", "\"1,234\"", "--decimal-mark"]);
    assert_fails(places(table("1.234", "5")), &["line 2", "\"1.234\"", "--decimal-mark"]);
    assert_eq!(only_location("from,to,offset\n1,2,1.234\n"), Location::Edge { from: 1, to: 2, offset: 1.234 });
    let settled = places_with(table("1,234", "5"), &options(|options| options.decimal_mark = Some(',')));
    assert_eq!(settled.unwrap()[0].location, Location::Edge { from: 1, to: 2, offset: 1.234 });
}

#[test]
fn an_unclear_header_names_the_flags_that_settle_it() {
    let table = "Shop;North;East\nAalto;60.1;24.9\n";
    assert_fails(places(table), &["places.txt, line 1", "--lat-column", "\"Shop\", \"North\", \"East\""]);
    assert_fails(places("home_lat,work_lat,lon\n1,2,3\n"), &["\"home_lat\"", "\"work_lat\"", "--lat-column"]);
    assert_fails(places("Name,name,vertex\na,b,1\n"), &["--name-column"]);
    assert_eq!(places("@id,ID,vertex\na,b,1\n").unwrap()[0].id, "b");
    assert_fails(places("a,60.1,24.9\nb,60.2,24.8\n"), &["line 1", "no header"]);
    let mut chosen =
        options(|options| (options.lat_column, options.lon_column) = (Some("north".into()), Some("EAST".into())));
    chosen.name_column = Some("shop".into());
    assert_eq!(places_with(table, &chosen).unwrap(), [Place::new("1", Location::at(60.1, 24.9)).name("Aalto")]);
    chosen.id_column = Some("ref".into());
    assert_fails(places_with(table, &chosen), &["no column \"ref\""]);
}

#[test]
fn columns_of_one_name_all_come_back() {
    let expected = Place::new("1", Location::Vertex(1)).attribute("phone", "111").attribute("phone (2)", "222");
    assert_eq!(places("phone,vertex,phone\n111,1,222\n").unwrap(), [expected]);
}

#[test]
fn swapped_columns_get_one_message_with_the_flags() {
    let advice = "--lat-column \"lon_pos\" --lon-column \"lat_pos\"";
    let impossible = "poi_id,lat_pos,lon_pos\n1,-114.2,34.3\n2,-114.4,34.5\n";
    assert_fails(places(impossible), &["line 2", "swapped", advice]);
    assert_fails(places_with(impossible, &options(|options| options.skip_bad_rows = true)), &["swapped", advice]);
    let map =
        Map::default().node(1, 14_500.0, 35_900.0, "").node(2, 14_501.0, 35_900.0, "").way(1, &[1, 2], "highway=path");
    assert_fails(try_build(&map.import().places(file("p.csv", "lat_pos,lon_pos\n14.5,35.9\n"))), &["p.csv", advice]);
}

#[test]
fn a_bad_row_stops_the_import_unless_it_may_be_skipped() {
    let network =
        Import::new([file("a.gr", "p sp 2 1\na 1 2 10\n"), file("a.co", "p aux sp co 2\nv 1 0 0\nv 2 90 0\n")]);
    let long_word = format!("x,,,1,{}", "w".repeat(201));
    for (row, cause) in [
        ("x,north,0,,", "\"north\" is not a number"),
        ("x,NaN,0,,", "not a number"),
        ("x,0,,,", "\"lon\": the cell is empty"),
        ("x,,,,", "no location"),
        ("x,95,190,,", "outside"),
        ("x,0,0,0,1,a,b", "7 cells"),
        (",0,0,,", "id is empty"),
        ("Total,0,0,,", "totals"),
        ("x,,,1.5,", "whole"),
        ("x,,,3,", "no vertex 3"),
        ("first,0,0,,", "\"first\" is used twice"),
        (&long_word, "limit of 200"),
    ] {
        let table = format!("id,lat,lon,vertex,keywords\r\nfirst,0,0,,\"a\r\nb\"\r\n\r\n{row}\r\nlast,0,0,,\r\n");
        let import = network.clone().places(file("p.csv", table));
        assert_fails(try_build(&import), &["p.csv, line 5", cause]);
        let built = build(&import.tables(options(|options| options.skip_bad_rows = true)));
        assert_eq!((built.summary.info.places, built.summary.bad_rows), (2, 1), "{row}");
        assert!(built.warns("skipped 1 bad row, the first on line 5"));
    }
}

#[test]
fn a_stray_quote_or_a_cut_never_loses_rows_silently() {
    assert_fails(places("name,lat,lon\n\"Joe,1,1\n\"Bob\",2,2\n"), &["line 2", "quote"]);
    assert_fails(places("name,lat,lon\nAl,1,1\n\"Joe,1,1\nBob,2,2\n"), &["line 3", "quote"]);
    assert_fails(places("lat,lon,name\n1,1,Al\n2,2"), &["line 3", "truncated"]);
    assert_eq!(places("name,lat,lon\n\"Best\" 12\" Pizza,1,1\n").unwrap()[0].name, "\"Best\" 12\" Pizza");
}

#[test]
fn places_without_ids_are_numbered_across_files() {
    let table = || file("p.csv", "name,vertex\na,1\nb,2\n");
    let import = Import::new([file("a.gr", "p sp 2 1\na 1 2 10\n")]).places(table()).places(table());
    assert_eq!(build(&import).ids(&[]), ["1", "3", "2", "4"]);
    assert!(!PlaceReader::open(table(), &options(|_| ())).unwrap().has_ids());
}

#[test]
fn other_files_and_oversized_ones_are_refused() {
    assert_fails(places(""), &["empty"]);
    assert_fails(places("// x\n{\"type\": \"Feature\" \"geometry\": {\"type\": \"Point\"} \"id\": 1}"), &["no header"]);
    assert_fails(places(b"PK\x03\x04rest"), &["workbook", "CSV"]);
    assert_fails(places([7, 0, 0, 0].repeat(50)), &["neither text"]);
    assert_fails(places(format!("lat,lon\n1,1\n{}", "9".repeat(limits::LINE_BYTES + 1))), &["line 3", "limit"]);
    assert_fails(places(format!("lat,lon\n1,1{}", ",".repeat(limits::COLUMNS))), &["line 2", "limit"]);
}

#[test]
fn messages_do_nothing_to_a_terminal() {
    let failure = PlaceReader::open(file("\u{1B}[2J.csv", "lat,lon\n\u{1B}[31m,1\n"), &options(|_| ())).unwrap().next();
    let message = failure.unwrap().unwrap_err().to_string();
    assert!(message.contains("[31m") && !message.contains(char::is_control), "{message:?}");
}

#[test]
fn lists_have_one_item_on_each_line() {
    assert_eq!(read_ids(file("ids", "\u{FEFF}a\r\n\r\n b c \r\n\"d,e\"")).unwrap(), ["a", "b c", "d,e"]);
    assert_eq!(
        read_query_log(file("log", "# queries\nthai  takeaway\n\nbar;pub\n")).unwrap(),
        [["thai", "takeaway"], ["bar", "pub"]]
    );
}
