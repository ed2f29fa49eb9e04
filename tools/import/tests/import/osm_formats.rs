use std::io::Write;

use wayside::{Location, Place, Road};
use wayside_import::{Import, Input};

use crate::pbf_writer::{self, Layout, Packing};
use crate::support::*;

/// The map that `pbf_writer` writes.
fn map() -> Map {
    Map::row(1).node(2, 1.0, 1.0, "amenity=cafe").node(-3, 2.0, -1.0, "").way(7, &[1, 2, -3], "highway=path")
}

fn content(inputs: impl IntoIterator<Item = Input>) -> (Vec<Road>, Vec<Place>) {
    let (network, places) = Import::new(inputs).read().unwrap();
    (network.roads().collect(), places)
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> wayside_import::Result<usize> {
    Import::new([file(name, bytes)]).read().map(|(network, _)| network.roads().count())
}

#[test]
fn every_pbf_encoding_equals_the_xml() {
    let expected = content([map().input()]);
    assert_eq!((expected.0.len(), expected.1.len()), (1, 1));
    for packing in [Packing::Raw, Packing::Zlib, Packing::Lz4, Packing::Zstd] {
        for layout in [Layout::Dense, Layout::Plain, Layout::LocationsOnWays] {
            let input = file("download", pbf_writer::write(packing, layout, "DenseNodes"));
            assert_eq!(content([input]), expected, "{packing:?} {layout:?}");
        }
    }
}

#[test]
fn the_source_its_date_and_its_licence_are_stored() {
    let input = file("maps/town.osm.pbf", pbf_writer::write(Packing::Zlib, Layout::Dense, "DenseNodes"));
    let metadata = build(&Import::new([input])).database.info().metadata;
    let stored = ["source", "date", "licence", "profile"].map(|key| metadata[key].as_str());
    assert_eq!(stored, ["town.osm.pbf", "2024-02-29", "© OpenStreetMap contributors, ODbL", "foot"]);
}

#[test]
fn a_pbf_cut_anywhere_is_an_error() {
    let whole = pbf_writer::write(Packing::Zlib, Layout::Dense, "DenseNodes");
    let messages = (1..whole.len()).map(|length| read("map.osm.pbf", &whole[..length]).unwrap_err().to_string());
    // The format has no end mark, so a cut between blocks shows only by what is missing.
    let others: Vec<_> = messages.filter(|message| !message.contains("truncated")).collect();
    assert_eq!(others, ["map.osm.pbf: the file has no roads for the foot profile"; 2]);
    assert_fails(read("map.osm.pbf", [whole, vec![0, 0]].concat()), &["truncated"]);
}

#[test]
fn a_damaged_pbf_never_panics() {
    for packing in [Packing::Raw, Packing::Zlib, Packing::Lz4, Packing::Zstd] {
        let whole = pbf_writer::write(packing, Layout::Dense, "DenseNodes");
        let damaged =
            (0..whole.len()).flat_map(|at| [0x01, 0x80, 0xFF].map(|bits| (at, bits))).filter(|&(at, bits)| {
                let mut bytes = whole.clone();
                bytes[at] ^= bits;
                read("map.osm.pbf", bytes).is_err()
            });
        assert!(damaged.count() > whole.len());
    }
}

#[test]
fn history_and_change_files_are_refused() {
    let pbf = pbf_writer::write(Packing::Raw, Layout::Dense, "HistoricalInformation");
    assert_fails(read("map.pbf", pbf), &["history"]);
    for xml in [
        "<osm><node id='1' version='2' visible='false'/></osm>",
        "<osm><way id='1' version='1'/><way id='1' version='2'/></osm>",
        "<osmChange><create/></osmChange>",
    ] {
        assert_fails(read("map.osm", xml), &["history"]);
    }
}

#[test]
fn broken_xml_names_its_cause() {
    let whole = format!("<osm>\n{}</osm>", map().0);
    for length in 1..whole.len() {
        assert_fails(read("map.osm", &whole[..length]), &["truncated"]);
    }
    assert_fails(read("map.osm", "<!DOCTYPE html><html></html>"), &["root is \"html\""]);
    assert_fails(read("map.osm.pbf", "<html>Not found</html>"), &["web page"]);
    assert_fails(read("map.osm", "<osm>\n<node id='x' lat='0' lon='0'/></osm>"), &["line 2", "id=\"x\""]);
    assert_fails(read("map.osm", "<osm>\n\n<node id='1' lat='91' lon='0'/></osm>"), &["line 3", "latitude"]);
    assert_fails(read("map.osm", "<osm><remark>runtime error: Query timed out</remark></osm>"), &["incomplete"]);
    assert_fails(read("map.osm", format!("<osm>{}", "<a>".repeat(100))), &["nested"]);
    assert_fails(read("map.osm", format!("<osm><a b='{}", "x".repeat(17 << 20))), &["limit"]);
}

#[test]
fn a_map_without_roads_says_so() {
    assert_fails(Map::row(2).import().network(), &["map.osm", "no roads"]);
    assert_fails(Map::default().way(1, &[1, 2], "highway=path").import().network(), &["not their nodes"]);
}

#[test]
fn josm_files_leave_out_what_was_deleted() {
    let deleted =
        "<way id='8' action='delete' visible='true'><nd ref='1'/><nd ref='-3'/><tag k='highway' v='path'/></way>";
    let josm =
        format!("<osm upload='never'><bounds minlat='0' minlon='0' maxlat='1' maxlon='1'/>{deleted}{}</osm>", map().0);
    assert_eq!(content([file("edit.osm", josm)]), content([map().input()]));
}

#[test]
fn overpass_files_may_carry_geometry_and_centres() {
    let overpass = "<osm><note>ODbL</note><meta osm_base='2025-03-04T05:06:07Z'/>
        <way id='7'><nd ref='1' lat='0' lon='0'/><nd ref='2' lat='0.001' lon='0.001'/><nd ref='-3' lat='-0.001' lon='0.002'/>
        <tag k='highway' v='path'/></way>
        <way id='8'><center lat='0.001' lon='0.001'/><nd ref='50'/><tag k='shop' v='mall'/></way>
        <way id='7'><nd ref='1'/><nd ref='2'/><nd ref='-3'/></way></osm>";
    let (roads, places) = content([file("export", overpass)]);
    assert_eq!((roads, &places[0].location), (content([map().input()]).0, &Location::at(0.001, 0.001)));
    assert_eq!(Import::new([file("export", overpass)]).network().unwrap().metadata()["date"], "2025-03-04");
}

#[test]
fn xml_may_be_compressed_or_in_another_encoding() {
    let xml = |encoding| {
        format!("<?xml version='1.0' encoding='{encoding}'?><osm>{}</osm>", map().node(9, 0.0, 0.0, "shop=é").0)
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    gzip.write_all(xml("UTF-8").as_bytes()).and_then(|()| bzip2.write_all(xml("UTF-8").as_bytes())).unwrap();
    let (gzip, bzip2) = (gzip.finish().unwrap(), bzip2.finish().unwrap());
    let latin1 = xml("ISO-8859-1").chars().map(|c| c as u8).collect();
    let utf16 = format!("\u{FEFF}{}", xml("UTF-16")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [gzip.clone(), bzip2.clone(), latin1, utf16] {
        assert_eq!(content([file("map", bytes)]), content([file("map", xml("UTF-8"))]));
    }
    for packed in [gzip, bzip2] {
        assert_fails(read("map", &packed[..packed.len() - 9]), &["truncated"]);
    }
}

#[test]
fn several_extracts_join_into_one_map() {
    let way = |map: Map, nodes| map.node(2, 1.0, 1.0, "amenity=cafe").way(7, nodes, "highway=path");
    let (west, east) = (Map::row(1), Map::default().node(-3, 2.0, -1.0, ""));
    let whole_ways = [way(west.clone(), &[1, 2, -3]).input(), way(east.clone(), &[1, 2, -3]).input()];
    assert_eq!(content(whole_ways), content([map().input()]));
    let clipped_ways = build(&Import::new([way(west, &[1, 2]).input(), way(east, &[2, -3]).input()]));
    assert_near(clipped_ways.between(1, -3), content([map().input()]).0[0].cost);
    assert_eq!(clipped_ways.ids(&[]), ["n2"]);
}

#[test]
fn a_pbf_block_of_an_unknown_type_is_skipped() {
    let whole = pbf_writer::write(Packing::Zlib, Layout::Dense, "DenseNodes");
    let extra = pbf_writer::blob("Index", b"anything", Packing::Raw);
    for bytes in [[&whole[..], &extra].concat(), [&extra[..], &whole].concat()] {
        assert_eq!(content([file("download", &bytes)]), content([map().input()]));
        assert!(build(&Import::new([file("download", &bytes)])).warns("unknown type, such as \"Index\""));
    }
}

#[test]
fn a_download_that_the_server_broke_off_is_refused() {
    let ending = |notice: &str| read("map.osm", format!("<osm>{}{notice}</osm>", map().0));
    assert_fails(ending("<error>out of time</error>"), &["incomplete", "out of time"]);
    assert_fails(ending("<error/>"), &["incomplete"]);
    assert_fails(ending("<remark><![CDATA[runtime error: out of memory]]></remark>"), &["incomplete", "memory"]);
    assert_eq!(ending("<remark>Data included until 2025</remark>").unwrap(), 1);
}

fn versioned(map: &Map, version: u32) -> Input {
    file("map.osm", format!("<osm>{}</osm>", map.0.replace(" id=", &format!(" version='{version}' id="))))
}

#[test]
fn the_newest_version_counts_even_when_it_is_no_road_or_place() {
    let town = |middle: &str, shop: &str, street: &str, last_x: f64| {
        let nodes = Map::row(1).node(2, 1.0, 0.0, middle).node(3, last_x, 0.0, "").node(4, 0.0, 1.0, shop);
        let ways = nodes.way(1, &[1, 2, 3], "highway=path").way(2, &[1, 4], street).way(3, &[1, 2, 4, 1], shop);
        ways.relation(1, &[(3, "outer")], &format!("type=multipolygon|{shop}"))
    };
    let old = versioned(&town("barrier=wall", "shop=bakery", "highway=path", 2.0), 1);
    let new = versioned(&town("", "disused:shop=bakery", "highway=path|access=no", 3.0), 2);
    let expected = content([new.clone()]);
    assert_eq!((expected.0.len(), expected.1.len(), content([old.clone()]).1.len()), (1, 0, 3));
    for extracts in [[old.clone(), new.clone()], [new, old]] {
        assert_eq!(content(extracts.clone()), expected);
        let as_places = extracts.into_iter().fold(map().import().osm_places(false), Import::places);
        assert_eq!(as_places.read().unwrap().1, []);
    }
}

#[test]
fn a_merged_pbf_may_hold_two_versions_of_a_dense_node() {
    let categories = |versions: [u64; 2]| {
        let bank = pbf_writer::node_block(versions[0], &[("amenity", "bank")], 1);
        let closed = pbf_writer::node_block(versions[1], &[], 1);
        let map = pbf_writer::write(Packing::Raw, Layout::Dense, "DenseNodes");
        let (_, places) = content([file("merged.pbf", [map, bank, closed].concat())]);
        places.into_iter().map(|place| place.category).collect::<Vec<_>>()
    };
    assert_eq!(categories([3, 2]), ["bank"]);
    assert!(!categories([2, 3]).contains(&"bank".to_owned()));
}

#[test]
fn long_lists_in_one_object_are_read() {
    let values: Vec<_> = (0..100_000).map(|number| format!("v{number}")).collect();
    let shop = map().node(9, 0.0, 0.0, &format!("shop={0};{0}", values.join(";")));
    assert_eq!(content([shop.input()]).1[1].category, values.join(";"));

    let ring = [1, 2, -3].repeat(20_000);
    let park = map().way(8, &ring, "").relation(1, &[(8, "outer"); 60_000], "type=multipolygon|leisure=park");
    assert_eq!(content([park.input()]).1[1].location, Location::at(0.0, 0.001));

    let pieces = (1..50_000).fold(Map::row(50_000), |map, node| map.way(1, &[node, node + 1], "highway=path"));
    assert_eq!(content([pieces.input()]).0.len(), 49_999);
}

#[test]
fn a_pbf_that_repeats_one_long_string_is_refused() {
    let node = pbf_writer::node_block(1, &[("shop", "yes"), ("brand", &"x".repeat(100_000))], 100_000);
    let bytes = [pbf_writer::write(Packing::Raw, Layout::Dense, "DenseNodes"), node].concat();
    assert_fails(read("map.pbf", bytes), &["repeat long text", "limit"]);
}
