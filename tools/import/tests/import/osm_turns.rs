//! Restrictions and destination-only roads, judged by a brute force over the imported network.

use std::collections::BTreeSet;

use wayside::Network;
use wayside_import::Profile::{Bike, Car, Foot};
use wayside_import::{Import, Profile, TurnCounts};

use crate::pbf_writer::{self, Layout, Packing};
use crate::support::*;

const STREET: &str = "highway=residential";
const ONE_WAY: &str = "highway=residential|oneway=yes";

/// Whether some choice of roads leads along these vertices without making a forbidden turn.
fn allows(network: &Network, path: &[i64]) -> bool {
    let mut choices = vec![Vec::new()];
    for step in path.windows(2) {
        let mut longer = Vec::new();
        for (index, road) in network.roads().enumerate() {
            if step == [road.from, road.to] || (step == [road.to, road.from] && road.reverse_cost.is_some()) {
                longer.extend(choices.iter().map(|roads| [roads.as_slice(), &[index]].concat()));
            }
        }
        choices = longer;
    }
    assert!(!choices.is_empty(), "no roads lead along {path:?}");
    let is_forbidden = |roads: &[usize]| {
        network.forbidden_turns().iter().any(|turn| {
            (0..roads.len()).any(|at| path[at..].starts_with(&turn.path) && roads[at..].starts_with(&turn.roads))
        })
    };
    choices.iter().any(|roads| !is_forbidden(roads))
}

/// Each forbidden turn's vertices, written together, once it is seen that its roads join them.
fn turns_of(import: &Import) -> Vec<String> {
    let network = import.network().unwrap();
    let roads: Vec<_> = network.roads().collect();
    let mut turns = BTreeSet::new();
    for turn in network.forbidden_turns() {
        assert_eq!(turn.roads.len() + 1, turn.path.len());
        for (step, &road) in turn.path.windows(2).zip(&turn.roads) {
            let road = &roads[road];
            assert!(step == [road.from, road.to] || (step == [road.to, road.from] && road.reverse_cost.is_some()));
        }
        turns.insert(turn.path.iter().map(i64::to_string).collect::<String>());
    }
    turns.into_iter().collect()
}

fn turns(map: &Map) -> Vec<String> {
    turns_of(&map.import().profile(Car))
}

fn counts(map: &Map, profile: Profile) -> TurnCounts {
    build(&map.import().profile(profile)).summary.turns
}

/// Node 5, with 1 to its south, 2 to its west, 3 to its north and 4 to its east.
fn compass(centre_tags: &str) -> Map {
    let map = Map::default().node(1, 0.0, -1.0, "").node(2, -1.0, 0.0, "").node(3, 0.0, 1.0, "");
    map.node(4, 1.0, 0.0, "").node(5, 0.0, 0.0, centre_tags)
}

/// Way n joins node n to the centre.
fn crossing() -> Map {
    (1..=4).fold(compass(""), |map, id| map.way(id, &[id, 5], STREET))
}

/// Streets 1-2-3-4-5 in a row, as ways 1 to 4, with way 2 drawn backwards; and side streets 3-6 and 4-7.
fn ladder() -> Map {
    let map = Map::row(5).node(6, 2.0, 1.0, "").node(7, 3.0, 1.0, "");
    let map = map.way(1, &[1, 2], STREET).way(2, &[3, 2], STREET).way(3, &[3, 4], STREET).way(4, &[4, 5], STREET);
    map.way(5, &[3, 6], STREET).way(6, &[4, 7], STREET)
}

impl Map {
    /// `members` is as in `from:w1 via:n5 to:w2`.
    fn restriction(mut self, id: i64, members: &str, tags: &str) -> Self {
        self = self.relation(id, &[], &format!("{tags}|type=restriction"));
        let mut listed = String::new();
        for (role, member) in members.split(' ').filter_map(|member| member.split_once(':')) {
            let kind = if member.starts_with('n') { "node" } else { "way" };
            listed += &format!("<member type='{kind}' ref='{}' role='{role}'/>", &member[1..]);
        }
        self.0.insert_str(self.0.rfind("</relation>").unwrap(), &listed);
        self
    }

    fn sign(self, members: &str, value: &str) -> Self {
        self.restriction(1, members, &format!("restriction={value}"))
    }
}

#[test]
fn a_restriction_at_a_node_forbids_what_it_says() {
    for (members, value, expected) in [
        ("from:w1 via:n5 to:w2", "no_left_turn", &["152"][..]),
        ("from:w1 via:n5 to:w1", "no_u_turn", &["151"]),
        ("from:w1 from:w2 via:n5 to:w3", "no_entry", &["153", "253"]),
        ("from:w1 via:n5 to:w2 to:w3", "no_exit", &["152", "153"]),
        ("from:w1 via:n5 to:w3", "only_straight_on", &["151", "152", "154"]),
        ("from:w1 via:n5 to:w1", "only_u_turn", &["152", "153", "154"]),
        // Where the ways end at the node, the members count and not the sign's direction.
        ("from:w1 via:n5 to:w4", "no_left_turn", &["154"]),
        ("from:w1 via:n5 to:w1", "only_straight_on", &[]),
    ] {
        assert_eq!(turns(&crossing().sign(members, value)), expected, "{value} {members}");
    }
}

#[test]
fn tags_say_whom_a_restriction_binds() {
    for (tags, car, bike) in [
        ("restriction=no_left_turn", true, true),
        ("restriction=no_left_turn|except=psv; bicycle", true, false),
        ("restriction=no_left_turn|except=motorcar", false, true),
        ("restriction:motorcar=no_left_turn", true, false),
        ("restriction:motor_vehicle=no_left_turn", true, false),
        ("restriction:vehicle=no_left_turn", true, true),
        ("restriction:bicycle=no_left_turn", false, true),
        ("restriction:hgv=no_left_turn", false, false),
        ("restriction=no_left_turn|restriction:bicycle=give_way", true, false),
        ("type=restriction:hgv|restriction=no_left_turn", false, false),
        ("type=restriction:bicycle|restriction=no_left_turn", false, true),
        ("restriction=no_left_turn|restriction:conditional=none @ (Su)", true, true),
        ("restriction=no_left_turn|restriction:conditional=no_left_turn @ (Su)", false, false),
    ] {
        let map = crossing().restriction(1, "from:w1 via:n5 to:w2", tags);
        let binds = |profile| !allows(&map.import().profile(profile).network().unwrap(), &[1, 5, 2]);
        assert_eq!([Car, Bike, Foot].map(binds), [car, bike, false], "{tags}");
    }
}

#[test]
fn the_summary_counts_each_reason() {
    let left = "from:w1 via:n5 to:w2";
    let map = crossing().node(6, 1.0, 1.0, "").way(5, &[5, 6], "highway=footway").way(6, &[3, 6], STREET);
    let map = map
        .restriction(1, left, "restriction=no_left_turn")
        .restriction(2, left, "restriction:conditional=no_left_turn @ (07:00-09:00)")
        .restriction(3, left, "restriction=no_left_turn|hour_on=7|hour_off=9")
        .restriction(4, "from:w1 to:w2", "restriction=no_left_turn")
        .restriction(5, "from:w1 via:n5 to:w99", "restriction=only_left_turn")
        .restriction(6, "from:w1 via:n5 to:w6", "restriction=no_left_turn")
        .restriction(7, left, "restriction=left")
        .restriction(8, left, "restriction:bus=no_left_turn")
        .restriction(9, "from:w1 via:n5 to:w5", "restriction=only_right_turn");
    let built = build(&map.import().profile(Car));
    let line = "turns    1 restriction applied; 8 left out: 2 conditional, 4 incomplete, 1 for other vehicles, 1 on";
    assert!(built.summary.to_string().contains(line), "{built:?}");
    assert!(built.warns("6 turn restrictions that routes do not obey"));
    assert_eq!((built.summary.turn_restrictions, turns(&map)), (9, vec!["152".to_owned()]));
    assert_eq!(counts(&map, Foot), TurnCounts::default());

    let ignoring = map.import().profile(Car).turn_restrictions(false);
    assert_eq!((build(&ignoring).summary.turns.ignored, turns_of(&ignoring).len()), (9, 0));
}

#[test]
fn the_sign_tells_the_direction_of_a_way_that_passes_through() {
    let tee = compass("").way(1, &[1, 5, 3], STREET).way(2, &[5, 2], STREET);
    for (members, value, expected) in [
        ("from:w1 via:n5 to:w2", "no_left_turn", &["152"][..]),
        ("from:w1 via:n5 to:w2", "no_right_turn", &["352"]),
        ("from:w2 via:n5 to:w1", "no_left_turn", &["253"]),
        ("from:w2 via:n5 to:w1", "only_right_turn", &["252", "253"]),
        ("from:w1 via:n5 to:w2", "no_entry", &["152", "352"]),
        ("from:w1 via:n5 to:w1", "no_u_turn", &["151", "353"]),
    ] {
        assert_eq!(turns(&tee.clone().sign(members, value)), expected, "{value} {members}");
    }
    let both = |tags| compass("").way(1, &[1, 5, 3], tags).way(2, &[2, 5, 4], STREET);
    assert_eq!(counts(&both(STREET).sign("from:w1 via:n5 to:w2", "no_left_turn"), Car).ambiguous, 1);
    assert_eq!(turns(&both(ONE_WAY).sign("from:w1 via:n5 to:w2", "no_left_turn")), ["152"]);
    assert_eq!(turns(&both(ONE_WAY).sign("from:w1 via:n5 to:w1", "only_straight_on")), ["152", "154"]);

    // A sign that repeats a one-way street must not close the turn that is left.
    let needless = compass("").way(1, &[1, 5], STREET).way(2, &[2, 5, 4], ONE_WAY);
    assert_eq!(counts(&needless.sign("from:w1 via:n5 to:w2", "no_left_turn"), Car).closed_roads, 1);
}

#[test]
fn via_ways_come_in_any_order_and_direction() {
    for via in ["via:w2 via:w3", "via:w3 via:w2"] {
        let members = format!("to:w4 {via} from:w1");
        let network = ladder().sign(&members, "no_straight_on").import().profile(Car).network().unwrap();
        assert!(!allows(&network, &[1, 2, 3, 4, 5]));
        assert!([&[2, 3, 4, 5][..], &[1, 2, 3, 4, 7], &[5, 4, 3, 2, 1]].iter().all(|path| allows(&network, path)));
        assert_eq!(turns(&ladder().sign(&members, "only_straight_on")), ["121", "1232", "12343", "12347", "1236"]);
    }
    assert_eq!(counts(&ladder().sign("from:w1 via:w3 to:w4", "no_straight_on"), Car).incomplete, 1);
}

#[test]
fn ways_may_be_split_or_clipped() {
    let map = Map::row(6).node(7, 1.0, 1.0, "").node(8, 3.0, 1.0, "").way(4, &[2, 7], STREET).way(5, &[4, 8], STREET);
    let map = map.way(1, &[99, 1, 2, 3], STREET).way(3, &[5, 6, 98], STREET);
    let through = |via: &[i64]| map.clone().way(2, via, STREET).sign("from:w1 via:w2 to:w3", "no_straight_on");
    assert_eq!(turns(&through(&[5, 4, 3])), ["23456"]);
    assert_eq!(counts(&through(&[5, 97, 4, 3]), Car).incomplete, 1);
}

#[test]
fn parallel_roads_are_told_apart() {
    let map = crossing().node(6, -0.5, 0.5, "").way(5, &[5, 6, 2], STREET);
    for (value, roads) in [("no_left_turn", [0, 1]), ("only_left_turn", [0, 4])] {
        let network = map.clone().sign("from:w1 via:n5 to:w2", value).import().profile(Car).network().unwrap();
        let to_the_west: Vec<_> = network.forbidden_turns().iter().filter(|turn| turn.path == [1, 5, 2]).collect();
        assert!(to_the_west.len() == 1 && to_the_west[0].roads == roads && allows(&network, &[1, 5, 2]));
    }
}

#[test]
fn an_exit_that_cannot_be_used_traps_nobody() {
    let only_north = |map: Map, nodes: &[i64], tags| {
        let map = map.way(1, &[1, 5], ONE_WAY).way(2, &[5, 2], STREET).way(3, nodes, tags);
        map.sign("from:w1 via:n5 to:w3", "only_straight_on")
    };
    for map in [
        only_north(compass(""), &[5, 3], "highway=residential|motor_vehicle=no"),
        only_north(compass(""), &[3, 5], ONE_WAY),
        only_north(compass("barrier=bollard"), &[5, 3], STREET),
        only_north(compass("").node(6, 0.0, 0.5, "barrier=bollard"), &[5, 6, 3], ONE_WAY),
    ] {
        assert_eq!((turns(&map).len(), counts(&map, Car).closed_roads), (0, 1), "{}", map.0);
    }
    let twice = crossing().sign("from:w1 via:n5 to:w3", "only_straight_on");
    assert_eq!(turns(&twice.restriction(2, "from:w1 via:n5 to:w2", "restriction=only_left_turn")), ["151", "154"]);
}

#[test]
fn a_barrier_gives_a_turn_its_own_vertex() {
    let map = compass("").node(6, 0.0, -0.5, "barrier=bollard").way(1, &[1, 6, 5], STREET).way(2, &[5, 2], STREET);
    assert_eq!(turns(&map.sign("from:w1 via:n5 to:w2", "no_left_turn")), ["-152"]);
}

#[test]
fn extracts_are_read_as_one() {
    let map = crossing().sign("from:w1 via:n5 to:w2", "no_left_turn");
    let both = |other: &Map| Import::new([map.input(), other.input()]).profile(Car);
    let partial = compass("").way(1, &[1, 5], STREET).sign("from:w1 via:n5", "no_left_turn");
    assert_eq!((turns_of(&both(&partial)), build(&both(&partial)).summary.turn_restrictions), (turns(&map), 1));

    let versioned = |map: &Map, version| Map(map.0.replace("<relation ", &format!("<relation version='{version}' ")));
    let lifted = Map::default().relation(1, &[], "type=site");
    let import = Import::new([versioned(&lifted, 2).input(), versioned(&map, 1).input()]).profile(Car);
    assert_eq!(turns_of(&import), [""; 0]);
}

#[test]
fn pbf_has_restrictions_too() {
    let mut pbf = pbf_writer::write(Packing::Raw, Layout::Dense, "DenseNodes");
    pbf.extend(pbf_writer::no_u_turn_block());
    assert_eq!(turns_of(&Import::new([file("map.osm.pbf", pbf)]).profile(Bike)), ["-31-3"]);
}

#[test]
fn destination_only_roads_bind_drivers_and_riders() {
    for (tags, expected) in [
        ("highway=service|access=destination", [true, true, false]),
        ("highway=service|access=customers", [true, true, false]),
        ("highway=service|motor_vehicle=delivery;destination", [true, false, false]),
        ("highway=service|vehicle=destination|bicycle=yes", [true, false, false]),
        ("highway=service|access=destination;yes", [false, false, false]),
        ("highway=service|foot=destination", [false, false, false]),
        ("highway=service|oneway=yes|vehicle:forward=destination", [true, true, false]),
        ("highway=service|vehicle:forward=destination", [false, false, false]),
        ("highway=pedestrian|motorcar=destination|access=destination", [true, false, false]),
    ] {
        let import = |profile| Map::row(2).way(1, &[1, 2], tags).import().profile(profile);
        assert_eq!([Car, Bike, Foot].map(|profile| roads(&import(profile))[0].destination_only), expected, "{tags}");
        assert!(!roads(&import(Car).turn_restrictions(false))[0].destination_only);
    }
}
