use wayside::{Coordinate, Location, Unit};
use wayside_import::Profile::{Bike, Car, Foot};
use wayside_import::{Metric, Profile};

use crate::support::*;

/// Km/h along and against a way with these tags, or 0 where it is closed.
fn speeds(profile: Profile, tags: &str) -> [f64; 2] {
    let map = Map::row(4).way(1, &[1, 2], tags).way(2, &[3, 4], "highway=residential");
    let (mut speeds, speed) = ([0.0; 2], |seconds: f64| (STEP / seconds * 3.6).round());
    for road in roads(&map.import().profile(profile).metric(Metric::Time)).iter().filter(|road| road.from < 3) {
        speeds[road.from as usize - 1] = speed(road.cost);
        speeds[road.to as usize - 1] = road.reverse_cost.map_or(0.0, speed);
    }
    speeds
}

/// `expected` has a character for car, bike and foot: `=` both ways, `>` along, `<` against and `.` closed.
#[track_caller]
fn assert_open(tags: &str, expected: &str) {
    let sign = |profile| match speeds(profile, tags).map(|speed| speed > 0.0) {
        [true, true] => '=',
        [true, false] => '>',
        [false, true] => '<',
        [false, false] => '.',
    };
    assert_eq!(String::from_iter([Car, Bike, Foot].map(sign)), expected, "{tags}");
}

#[test]
fn each_profile_has_its_own_ways() {
    for (classes, expected) in [
        ("motorway", ">.."),
        ("motorway_link", "=.."),
        ("trunk trunk_link primary secondary tertiary_link unclassified residential living_street service", "==="),
        ("cycleway path track footway pedestrian steps", ".=="),
        ("construction proposed raceway bridleway", "..."),
    ] {
        classes.split(' ').for_each(|class| assert_open(&format!("highway={class}"), expected));
    }
    assert_open("waterway=river", "...");
    assert_open("highway=bridleway|foot=yes", "..=");
    assert_open("highway=footway|motor_vehicle=yes", "===");
    assert_open("highway=residential|area=yes", ".==");
    assert_open("highway=footway|access=yes", ".==");
    assert_open("highway=trunk|motorroad=yes", "=..");
}

#[test]
fn the_first_access_key_present_wins() {
    for (tags, expected) in [
        ("access=no", "..."),
        ("access=private", "..."),
        ("access=no|foot=yes", "..="),
        ("access=no|vehicle=permissive", "==."),
        ("vehicle=no|bicycle=designated", ".=="),
        ("vehicle=no|motor_vehicle=destination", "=.="),
        ("motor_vehicle=no|motorcar=yes", "==="),
        ("motor_vehicle=yes|motorcar=no", ".=="),
        ("access=yes|foot=no|bicycle=private", "=.."),
        ("access=customers", "==="),
        ("motor_vehicle=agricultural;forestry", ".=="),
        ("motor_vehicle=delivery;destination", "==="),
    ] {
        assert_open(&format!("highway=residential|{tags}"), expected);
    }
}

#[test]
fn one_way_rules_differ_by_profile() {
    for (tags, expected) in [
        ("oneway=yes", ">>="),
        ("oneway=1", ">>="),
        ("oneway=true", ">>="),
        ("oneway=-1", "<<="),
        ("oneway=reversible", "..="),
        ("junction=roundabout", ">>="),
        ("junction=roundabout|oneway=no", "==="),
        ("junction=roundabout|oneway=-1", "<<="),
        ("oneway=yes|oneway:bicycle=no", ">=="),
        ("oneway=yes|cycleway=opposite", ">=="),
        ("oneway=-1|cycleway:left=opposite_lane", "<=="),
        ("oneway:foot=yes", "==>"),
    ] {
        assert_open(&format!("highway=residential|{tags}"), expected);
    }
    assert_open("highway=motorway|oneway=no", "=..");
}

#[test]
fn speeds_come_from_the_class_or_the_limit() {
    for (profile, tags, expected) in [
        (Car, "highway=residential", [25.0; 2]),
        (Car, "highway=primary|maxspeed=none", [60.0; 2]),
        (Car, "highway=primary|maxspeed=0", [60.0; 2]),
        (Car, "highway=primary|maxspeed=40", [40.0; 2]),
        (Car, "highway=primary|maxspeed=30 mph", [48.0; 2]),
        (Car, "highway=primary|maxspeed=DE:urban|maxspeed:backward=30", [50.0, 30.0]),
        (Bike, "highway=primary|maxspeed=80", [15.0; 2]),
        (Bike, "highway=footway", [4.0; 2]),
        (Bike, "highway=footway|bicycle=yes", [15.0; 2]),
        (Bike, "highway=steps", [4.0; 2]),
        (Bike, "highway=path|bicycle=dismount", [4.0; 2]),
        (Foot, "highway=primary|maxspeed=80", [5.0; 2]),
        (Foot, "route=ferry", [20.0; 2]),
    ] {
        assert_eq!(speeds(profile, tags), expected, "{profile} on {tags}");
    }
}

#[test]
fn a_barrier_stops_whom_its_tags_say() {
    for (tags, passes) in [
        ("barrier=gate", [true, true, true]),
        ("barrier=bollard", [false, true, true]),
        ("barrier=bollard|motor_vehicle=yes", [true, true, true]),
        ("barrier=gate|access=private", [false, false, false]),
        ("barrier=gate|access=no|foot=yes", [false, false, true]),
        ("barrier=stile", [false, false, true]),
    ] {
        let map = Map::row(2).node(3, 0.5, 0.0, tags).way(1, &[1, 3, 2], "highway=service");
        for (profile, passes) in [Car, Bike, Foot].into_iter().zip(passes) {
            let built = build(&map.import().profile(profile));
            assert_eq!(built.between(1, 2).is_some(), passes, "{profile} at {tags}");
            // The road up to the barrier stays, on both sides.
            assert_near(built.cost(Location::Vertex(1), at(0.4, 0.0)), 0.4 * STEP);
            assert_near(built.cost(Location::Vertex(2), at(0.6, 0.0)), 0.4 * STEP);
        }
    }
}

#[test]
fn a_ferry_shares_its_duration_by_length() {
    for duration in ["00:40", "40", "0:40:00", "PT40M"] {
        let map = Map::row(5).node(6, 1.0, 1.0, "").way(2, &[2, 6], "highway=service");
        let map = map.way(1, &[1, 2, 3, 4, 5], &format!("route=ferry|duration={duration}"));
        let built = build(&map.import().profile(Car).metric(Metric::Time));
        assert_eq!((built.between(1, 2), built.between(2, 5)), (Some(600.0), Some(1800.0)), "{duration}");
        assert_eq!(built.summary.info.unit, Unit::Seconds);
    }
    let clipped = Map::row(2).way(1, &[1, 2, 99], "route=ferry|duration=10:00");
    assert_near(Some(roads(&clipped.import().metric(Metric::Time))[0].cost), STEP / (20.0 / 3.6));
    assert_open("route=ferry|motorcar=no", ".==");
}

#[test]
fn a_way_is_split_at_missing_nodes() {
    let built = build(&Map::row(5).way(1, &[98, 1, 2, 99, 3, 4, 97, 5], "highway=path").import());
    assert_eq!((built.summary.info.vertices, built.summary.info.edges), (4, 2));
    assert_eq!((built.between(1, 2), built.between(2, 3)), (Some(111.2), None));
}

#[test]
fn ids_are_signed_64_bit_in_any_order_and_may_repeat() {
    let (low, high) = (i64::MIN + 1, i64::MAX);
    let way = |map: Map| map.way(-7, &[high, high, -1, low], "highway=path");
    let map = way(Map::default()).node(low, 2.0, 0.0, "").node(high, 0.0, 0.0, "").node(-1, 1.0, 0.0, "");
    let built = build(&way(map).node(high, 0.0, 0.0, "").import());
    assert_eq!((built.summary.info.edges, built.between(low, high)), (1, Some(222.39)));
}

#[test]
fn shape_points_are_geometry_and_parallel_edges_and_loops_stay() {
    let map = Map::row(2).node(3, 0.5, 1.0, "").node(4, 2.0, 0.0, "").node(5, 2.0, 1.0, "");
    let map =
        map.way(1, &[1, 2], "highway=path").way(2, &[1, 3, 2], "highway=path").way(3, &[2, 4, 5, 2], "highway=path");
    let found: Vec<_> = roads(&map.import()).iter().map(|road| (road.from, road.to, road.shape.len())).collect();
    assert_eq!(found, [(1, 2, 0), (1, 2, 1), (2, 2, 2)]);
    assert_eq!(roads(&map.import())[1].shape, [Coordinate::new(0.001, 0.0005)]);
    let built = build(&map.node(6, 0.5, 1.0, "shop=a").node(7, 2.0, 0.0, "shop=b").import());
    assert_eq!((built.summary.info.vertices, built.summary.info.edges), (2, 3));
    assert_near(Some(built.find(&["a"])[0].cost), 0.5_f64.hypot(1.0) * STEP);
    assert_near(Some(built.find(&["b"])[0].cost), 2.0 * STEP);
}

#[test]
fn a_car_import_counts_turn_restrictions() {
    let map = Map::row(3).way(1, &[1, 2], "highway=service").way(2, &[2, 3], "highway=service");
    let map = map.relation(1, &[(1, "from"), (2, "to")], "type=restriction|restriction=no_straight_on");
    let built = build(&map.import().profile(Car));
    assert!(built.summary.turn_restrictions == 1 && built.warns("1 turn restriction"));
    assert_eq!(build(&map.import()).summary.warnings, [""; 0]);
}
