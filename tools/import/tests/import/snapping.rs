use wayside::{BuildOptions, Distance, Error, Location};
use wayside_import::Profile::Car;

use crate::support::*;

/// A town of 30 by 30 blocks south-west of the origin, with vertex 1 at the origin.
fn town() -> Map {
    let id = |x: i64, y: i64| 1 + x + 30 * y;
    let mut map = Map::default();
    for line in 0..30 {
        for x in 0..30 {
            map = map.node(id(x, line), -x as f64, -line as f64, "");
        }
        map = map.way(1000 + line, &Vec::from_iter((0..30).map(|x| id(x, line))), "highway=residential");
        map = map.way(2000 + line, &Vec::from_iter((0..30).map(|y| id(line, y))), "highway=residential");
    }
    map
}

fn gap(built: &Built, point: Location) -> Option<f64> {
    built.database.query(&Distance::new(point, Location::Vertex(1))).unwrap().snap.from
}

#[test]
fn a_point_snaps_to_the_real_shape() {
    let built =
        build(&Map::row(2).node(3, 0.0, 5.0, "").node(4, 1.0, 5.0, "").way(1, &[1, 3, 4, 2], "highway=path").import());
    assert_near(gap(&built, at(0.5, 5.2)), 0.2 * STEP);
    assert_near(built.cost(at(0.5, 5.2), Location::Vertex(1)), 5.5 * STEP);
}

#[test]
fn snapping_is_right_in_the_far_north() {
    // At 80° a step east is a sixth of a step north, so the road three steps east is the nearer.
    let map = Map::default().node(1, 3.0, 79_990.0, "").node(2, 3.0, 80_001.0, "").node(3, -9.0, 80_001.0, "");
    let built = build(&map.way(1, &[1, 2, 3], "highway=path").import());
    assert_near(gap(&built, at(0.0, 80_000.0)), 3.0 * STEP * 80_f64.to_radians().cos());
    assert_near(built.cost(at(0.0, 80_000.0), Location::Vertex(1)), 10.0 * STEP);
}

#[test]
fn snapping_is_right_across_the_date_line() {
    let map = Map::default().node(1, 179_999.0, 0.0, "").node(2, -179_999.0, 0.0, "").way(1, &[1, 2], "highway=path");
    let map = map.node(3, 179_999.5, 0.2, "").node(4, -179_999.5, 0.2, "").node(5, 180_000.0, 0.4, "");
    let built = build(&map.way(2, &[3, 4, 5, 3], "shop=kiosk").import());
    assert_near(built.between(1, 2), 2.0 * STEP);
    assert_near(built.cost(at(-179_999.5, 0.1), Location::Vertex(1)), 1.5 * STEP);
    assert_near(Some(built.find(&["kiosk"])[0].cost), STEP);
}

#[test]
fn an_ordinary_road_in_reach_beats_a_motorway_tunnel_or_ferry() {
    for tags in ["highway=motorway|oneway=no", "highway=primary|tunnel=yes", "route=ferry"] {
        let map = town().node(5001, 0.0, 1.5, "").node(5002, 50.0, 1.5, "").way(1, &[1, 5001, 5002], tags);
        let built = build(&map.node(5003, 0.0, 1.5, "amenity=cafe").import().profile(Car));
        // This point is 22 m from the road in question, and an ordinary one is 167 m farther.
        assert_near(gap(&built, at(0.0, 1.7)), 1.7 * STEP);
        assert_eq!(built.find(&["cafe"])[0].cost, 0.0, "{tags}");
        assert_near(gap(&built, at(40.0, 1.5)), 0.0);
    }
}

#[test]
fn an_ordinary_road_in_reach_beats_a_tiny_piece() {
    let map = town().node(5001, 0.0, 1.5, "").node(5002, 1.0, 1.5, "");
    let car_park = map.clone().way(1, &[5001, 5002], "highway=service");
    let dead_end = map.way(1, &[1, 5001, 5002], "highway=service|oneway=yes");
    for map in [car_park, dead_end] {
        assert_eq!(build(&map.import().profile(Car)).cost(at(0.0, 1.5), Location::Vertex(1)), Some(0.0));
    }
}

#[test]
fn a_real_island_keeps_its_own_roads() {
    let map = town().node(5001, 0.0, 50.0, "").node(5002, 1.0, 50.0, "").way(1, &[5001, 5002], "highway=service");
    assert_near(build(&map.import()).cost(at(0.0, 50.1), at(0.5, 50.1)), 0.5 * STEP);
}

#[test]
fn nothing_snaps_beyond_the_limit() {
    let map =
        Map::default().node(1, 20_000.0, 50_000.0, "").node(2, 20_001.0, 50_000.0, "").way(1, &[1, 2], "highway=path");
    let map = map.node(3, 20_000.0, 50_008.0, "shop=near").node(4, 20_000.0, 50_010.0, "shop=far");
    let built = build(&map.import().places(file("more.csv", "id,lat,lon\nlost,10,10\nfound,50,20\n")));
    assert_eq!((built.ids(&[]), built.summary.far_places), (vec!["found".to_owned(), "n3".to_owned()], 2));
    assert!(built.warns("\"n4\"") && built.warns("more.csv: left out 1 place"));
    let refusal = |point| built.database.query(&Distance::new(point, Location::Vertex(1))).unwrap_err();
    assert!(matches!(refusal(Location::at(50.01, 20.0)), Error::NoRoadNearby { swapped: false, .. }));
    assert!(matches!(refusal(Location::at(20.0, 50.0)), Error::NoRoadNearby { swapped: true, .. }));
    assert_eq!(build(&map.import().options(BuildOptions::new().max_snap(2000.0))).summary.far_places, 0);
}

#[test]
fn two_points_on_a_one_way_edge_go_round_the_block() {
    let map = Map::row(2).node(3, 1.0, 1.0, "").node(4, 0.0, 1.0, "");
    let one_way = "highway=residential|oneway=yes";
    let built = build(&map.way(1, &[1, 2], one_way).way(2, &[2, 3, 4, 1], one_way).import().profile(Car));
    assert_near(built.cost(at(0.2, 0.0), at(0.7, 0.0)), 0.5 * STEP);
    assert_near(built.cost(at(0.7, 0.0), at(0.2, 0.0)), 3.5 * STEP);
    assert_eq!(built.cost(at(0.7, 0.0), at(0.7, 0.0)), Some(0.0));
    for (corner, vertex) in [(at(-0.1, -0.1), Location::Vertex(1)), (at(1.1, -0.1), Location::Vertex(2))] {
        assert_eq!((built.cost(corner.clone(), vertex.clone()), built.cost(vertex, corner)), (Some(0.0), Some(0.0)));
    }
}
