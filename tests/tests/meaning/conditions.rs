use wayside::*;

use crate::{Street, at, nearest, places};

#[test]
fn conditions_compare_numbers_as_numbers_and_text_as_folded() {
    let street = Street::of(&[
        "hotel|Aalto|stars=10|Price Band=Low|ref=9007199254740993",
        "hotel;bar|Berg|stars=9.0|cuisine=Thai;Crêpe|zip=00100",
        "hostel||stars=unknown|zip=100|has=1",
        "hotel||stars=|price=4,5",
    ]);
    for (condition, ids) in [
        ("stars > 9", "a"),
        ("stars>=9", "ab"),
        ("stars = 9", "b"),
        ("price > 4.4", "d"),
        ("stars != 9", "ac"),
        ("not stars = 9", "acd"),
        ("has stars and not has zip", "a"),
        ("has = 1", "c"),
        ("stars in (10, UNKNOWN)", "ac"),
        ("stars not in (10, unknown)", "b"),
        ("cuisine = crepe", "b"),
        ("category = bar or (category != hotel and id <> 'b')", "bc"),
        ("name < b", "a"),
        ("\"price band\" == low", "a"),
        ("zip = 100", "bc"),
        ("zip = '00100'", "b"),
        ("ref = 9007199254740992", ""),
    ] {
        assert_eq!(street.ids(nearest().condition(condition)), ids, "{condition}");
    }
}

#[test]
fn a_malformed_condition_is_pointed_at() {
    let street = Street::of(&["cafe"]);
    for (condition, at) in [
        ("", 1),
        ("fee", 4),
        ("fee = ", 7),
        ("fee = and x = 1", 7),
        ("a => 1", 4),
        ("a in (1 2)", 9),
        ("a = 'b", 5),
        ("a = b c", 7),
    ] {
        let refusal = street.db.query(&nearest().condition(condition)).unwrap_err();
        assert!(matches!(refusal, Error::Syntax { column, .. } if column == at), "{condition}: {refusal:?}");
    }
}

#[test]
fn a_name_that_no_place_has_gets_a_note() {
    let street = Street::of(&["cafe", "bank||Fee=no"]);
    let notes = |condition: &str| street.db.query(&nearest().words(["cafe"]).condition(condition)).unwrap().notes;
    assert!(notes("fee = no and category = cafe").is_empty());
    assert!(matches!(&notes("not wifi = no or has wifi")[..], [only] if only.contains("\"wifi\"")));
    let mut transaction = street.db.transaction().unwrap();
    transaction.insert(&Place::new("new", at(0.0, 0.0)).attribute("wifi", "yes")).unwrap();
    transaction.commit().unwrap();
    assert!(notes("wifi = no").is_empty());
}

#[test]
fn only_hours_that_are_known_to_include_the_time_count() {
    let hours = [
        "Mo-Fr 09:00-17:00",
        "Fr 20:00-02:00",
        "24/7",
        "ask Bob",
        "Fr 08:00-18:00 unknown",
        "sunrise-sunset",
        "24/7; Jan 08 off",
        "",
    ];
    let described = hours.map(|hours| format!("cafe||opening_hours={hours}"));
    let street = Street::of(&described.each_ref().map(String::as_str));
    for (time, ids) in [("2027-01-08T10:00", "ac"), ("2027-01-08 17:00:00", "c"), ("2027-01-09T01:59", "bcg")] {
        assert_eq!(street.ids(nearest().open_at(time)), ids, "{time}");
    }
    for time in ["10:00", "2027-01-08", "2027-02-30T10:00", "2027-01-08T10:00Z", "0001-01-01T00:00"] {
        assert!(street.db.query(&nearest().open_at(time)).unwrap_err().to_string().contains("open_at must be"));
    }
}

#[test]
fn mangled_hours_cause_no_panic() {
    let pieces = "Mo|Su|-|,|;| | |[|]|1|5|53|0|31|:|00:00|24:00|48:00|23:59|+|/|PH|SH|off|week |Feb|Dec|2027|9999|easter| days|\"é\"";
    let (pieces, rng) = (Vec::from_iter(pieces.split('|')), &mut fastrand::Rng::with_seed(1));
    let mut places = places(&["cafe||opening_hours=24/7"]);
    for number in 0..20_000 {
        let hours: String = (0..rng.usize(1..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        places.push(Place::new(format!("p{number}"), Location::Vertex(2)).attribute("opening_hours", hours));
    }
    let street = Street::with(&places, Unit::Metres, BuildOptions::new()).unwrap();
    for time in ["1900-01-01T00:00", "2027-02-28T23:59", "9998-12-31T23:59"] {
        let open = street.db.query(&Within::new(Location::Vertex(1), 3000.0).open_at(time)).unwrap().answer.results;
        assert_eq!(open[0].id, "a");
    }
}

#[test]
fn off_road_adds_each_gap_as_a_length_or_a_walk() {
    let places =
        [Place::new("far", at(0.0, 900.0)), Place::new("near", at(100.0, 5.0)), Place::new("on", Location::Vertex(2))];
    for (unit, costs) in [(Unit::Metres, [135.0, 930.0, 3030.0]), (Unit::Seconds, [126.0, 670.0, 3022.0])] {
        let street = Street::with(&places, unit, BuildOptions::new()).unwrap();
        let found = street.db.query(&Nearest::new(at(0.0, 30.0)).off_road(true)).unwrap().answer.results;
        assert_eq!(Vec::from_iter(found.iter().map(|found| found.gap.unwrap())), [5.0, 900.0, 0.0]);
        assert_eq!(Vec::from_iter(found.iter().map(|found| found.cost)), costs);
        let ends = [at(100.0, 5.0), Location::place("far"), Location::Vertex(2)];
        let matrix = street.db.query(&Matrix::new([at(0.0, 30.0)], ends).off_road(true)).unwrap();
        assert_eq!(matrix.answer.costs, [costs.map(Some)]);
        let back = street.db.query(&Distance::new(Location::place("far"), at(0.0, 30.0)).off_road(true)).unwrap();
        assert_eq!(back.answer.cost, Some(costs[1]));
    }
    let weighted = Street::with(&places, Unit::Weight, BuildOptions::new()).unwrap();
    assert!(weighted.db.query(&nearest().off_road(true)).unwrap_err().to_string().contains("metres or seconds"));
}
