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
        ("oneway:vehicle=yes", ">>="),
        ("oneway:motor_vehicle=-1", "<=="),
        ("oneway=yes|oneway:motorcar=no", "=>="),
        ("oneway:vehicle=yes|oneway:bicycle=no", ">=="),
        ("oneway=yes|cycleway:left:oneway=-1", ">=="),
        ("oneway=yes|cycleway:right:oneway=yes", ">>="),
        ("oneway=yes|bicycle:backward=yes", ">=="),
        ("motor_vehicle:forward=no", "<=="),
        ("vehicle:backward=no", ">>="),
        ("vehicle:backward=no|bicycle=yes", ">=="),
        ("access:backward=private", ">>>"),
        ("motorcar=no|motorcar:backward=yes", "<=="),
        ("foot:forward=no", "==<"),
    ] {
        assert_open(&format!("highway=residential|{tags}"), expected);
    }
    assert_open("highway=motorway|oneway=no", "=..");
    assert_open("highway=steps|oneway=yes", ".>>");
    assert_open("highway=steps|conveying=backward", ".=<");
    assert_open("route=ferry|oneway=yes", ">>>");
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
        (Car, "highway=primary|maxspeed:type=DE:rural", [100.0; 2]),
        (Car, "highway=primary|source:maxspeed=FR:rural", [80.0; 2]),
        (Car, "highway=primary|source:maxspeed=sign|zone:traffic=IT:urban", [50.0; 2]),
        (Car, "highway=primary|zone:maxspeed=DE:30|zone:traffic=DE:urban", [30.0; 2]),
        (Car, "highway=primary|maxspeed=70|source:maxspeed=DE:rural", [70.0; 2]),
        (Car, "highway=primary|surface=gravel|maxspeed=100", [40.0; 2]),
        (Car, "highway=primary|surface=gravel|maxspeed=30", [30.0; 2]),
        (Car, "highway=primary|surface=sett|smoothness=very_bad", [20.0; 2]),
        (Car, "highway=primary|tracktype=grade4", [25.0; 2]),
        (Car, "route=shuttle_train", [50.0; 2]),
        (Bike, "highway=track|surface=sand", [5.0; 2]),
        (Bike, "highway=track|tracktype=grade3", [10.0; 2]),
        (Bike, "highway=path|sac_scale=mountain_hiking", [4.0; 2]),
        (Bike, "man_made=pier", [4.0; 2]),
        (Foot, "highway=track|surface=mud", [5.0; 2]),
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
        ("barrier=gate|locked=yes", [false, false, false]),
        ("barrier=gate|access=destination", [true, true, true]),
        ("barrier=city_wall", [false, false, false]),
        ("barrier=guard_rail", [false, true, true]),
        ("barrier=horse_stile", [false, true, true]),
        ("barrier=kerb", [false, true, true]),
        ("barrier=kerb|kerb=raised", [false, true, true]),
        ("barrier=kerb|kerb=lowered", [true, true, true]),
        ("barrier=kerb|highway=crossing", [true, true, true]),
        ("kerb=raised", [true, true, true]),
        ("access=no", [false, false, false]),
        ("motor_vehicle=private", [false, true, true]),
        ("highway=crossing|bicycle=no", [true, true, true]),
        ("traffic_sign=DE:250|vehicle=no", [true, true, true]),
        ("amenity=parking|access=private", [true, true, true]),
        ("amenity=parking_entrance|access=private", [false, false, false]),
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
fn some_tags_close_a_way_or_make_one() {
    for (tags, expected) in [
        ("highway=residential|smoothness=impassable", "..="),
        ("highway=residential|impassable=yes", "..."),
        ("highway=residential|status=impassable", "..."),
        ("highway=residential|access=emergency", "..."),
        ("highway=residential|motor_vehicle=residents", ".=="),
        ("highway=service|service=emergency_access", ".=="),
        ("highway=service|service=emergency_access|motorcar=yes", "==="),
        ("highway=path|sac_scale=hiking", ".=="),
        ("highway=path|sac_scale=demanding_mountain_hiking", "..="),
        ("highway=path|sac_scale=alpine_hiking", "..."),
        ("highway=path|sac_scale=demanding_alpine_hiking", "..."),
        ("highway=path|sac_scale=difficult_alpine_hiking|foot=yes", "..."),
        ("highway=via_ferrata", "..."),
        ("man_made=pier", ".=="),
        ("man_made=pier|access=private", "..."),
        ("man_made=pier|highway=service", "==="),
        ("railway=platform", ".=="),
        ("public_transport=platform|area=yes", ".=="),
    ] {
        assert_open(tags, expected);
    }
}

#[test]
fn a_zone_implies_its_limit() {
    for (zone, limit) in [
        ("DE:zone30", 30.0),
        ("DE:zone:20", 20.0),
        ("GB:zone20", 32.0),
        ("DE:rural", 100.0),
        ("IT:rural", 90.0),
        ("RU:urban", 60.0),
        ("RU:living_street", 20.0),
        ("DE:living_street", 7.0),
        ("walk", 7.0),
        ("DE:bicycle_road", 30.0),
        ("BE-VLG:rural", 70.0),
        ("BE-WAL:motorway", 120.0),
        ("ch:trunk", 100.0),
        ("GB:nsl_restricted", 48.0),
        ("DE:zone0", 60.0),
        ("XX:unheard_of", 60.0),
    ] {
        assert_eq!(speeds(Car, &format!("highway=primary|maxspeed={zone}")), [limit; 2], "{zone}");
    }
}

#[test]
fn a_ferry_carries_what_its_tags_say() {
    for (tags, expected) in [
        ("route=ferry", "==="),
        ("route=ferry|foot=yes", ".=="),
        ("route=ferry|foot=yes|bicycle=no", "..="),
        ("route=ferry|foot=no", "==."),
        ("route=ferry|foot=yes|motor_vehicle=yes", "==="),
        ("route=ferry|foot=yes|vehicle=yes", "==="),
        ("route=ferry|foot=yes|hgv=yes", "==="),
        ("route=ferry|foot=yes|ferry=primary", "==="),
        ("route=ferry|ferry=footway", ".=="),
        ("route=shuttle_train", "=.."),
        ("route=shuttle_train|bicycle=yes", "==."),
    ] {
        assert_open(tags, expected);
    }
}

#[test]
fn a_ferry_may_be_a_relation() {
    let map = Map::row(8).way(1, &[1, 2], "").way(2, &[2, 3, 4], "").way(3, &[4, 5], "highway=service");
    let map = map.way(4, &[5, 6], "").way(5, &[7, 8], "route=ferry|motor_vehicle=no");
    let map = map.relation(1, &[(1, ""), (5, "")], "type=route|route=ferry|foot=yes");
    let map = map.relation(2, &[(5, "")], "type=route|route=ferry|motorcar=yes");
    let members = [(1, ""), (2, ""), (3, ""), (4, "platform")];
    let map = map.relation(3, &members, "type=route|route=ferry|motorcar=yes|duration=00:30");
    let roads = roads(&map.import().profile(Car).metric(Metric::Time));
    let found: Vec<_> = roads.iter().map(|road| (road.from, road.cost.round(), road.last_resort)).collect();
    assert_eq!(found, [(1, 600.0, true), (2, 1200.0, true), (4, 27.0, false)]);
}

#[test]
fn motorways_are_told_from_tunnels_and_ferries() {
    for (tags, motorway, last_resort) in [
        ("highway=motorway", true, false),
        ("highway=motorway_link|tunnel=yes", true, true),
        ("highway=primary|tunnel=yes", false, true),
        ("highway=primary|tunnel=building_passage", false, false),
        ("route=shuttle_train", false, true),
    ] {
        let road = &roads(&Map::row(2).way(1, &[1, 2], tags).import().profile(Car))[0];
        assert_eq!((road.motorway, road.last_resort), (motorway, last_resort), "{tags}");
    }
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
