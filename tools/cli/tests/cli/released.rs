//! Every released command and flag stays. Lines are added to the record, and never changed or removed.

use crate::town::Town;

#[test]
fn every_released_flag_is_still_there() {
    let town = Town::empty();
    for line in include_str!("released-flags.txt").lines() {
        let (command, flags) = line.split_once(':').unwrap();
        if command == "serve" && cfg!(not(feature = "serve")) {
            continue;
        }
        let help = town.ok(&format!("{command} --help"));
        let listed = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let listed: Vec<&str> = listed.flat_map(|line| line.split([' ', ',']).take(3)).collect();
        for flag in flags.split_whitespace() {
            assert!(listed.contains(&flag), "{command} has lost {flag}");
        }
    }
}
