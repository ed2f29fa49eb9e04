use crate::town::Town;

/// The text without its timings, which differ from run to run.
fn untimed(text: &str) -> String {
    text.lines().map(|line| line.split(" requested) in ").next().unwrap()).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_commands_of_the_demo_and_of_the_help_work_as_printed() {
    let town = Town::empty();
    let demo = town.ok("demo");
    let steps: Vec<&str> = demo.split("\n$ ").skip(1).filter(|step| !step.contains(" serve ")).collect();
    assert!(steps.len() >= 5 && demo.contains("OpenStreetMap contributors"), "{demo}");
    for step in steps {
        let (command, shown) = step.split("\n\n# ").next().unwrap().split_once('\n').unwrap();
        let (_program, arguments) = command.split_once("wayside ").unwrap();
        assert!(shown.contains("pages read") && !shown.starts_with("No "), "{shown}");
        assert_eq!(untimed(&town.ok(arguments)), untimed(shown), "{command}");
    }
    assert_eq!(untimed(&town.ok("demo")), untimed(&demo));

    for name in ["homes.csv", "schools.csv"] {
        town.write(name, "lat,lon\n60.17,24.94\n");
    }
    for command in
        ["nearest", "within", "ranked", "diverse", "route", "distance", "matrix", "cover", "shard", "info", "check"]
    {
        let help = town.ok(&format!("{command} --help"));
        for example in help.split_once("Examples:\n").unwrap().1.lines() {
            let out = town.ok(example.trim().strip_prefix("wayside ").unwrap());
            assert!(!out.is_empty() && !out.starts_with("No "), "{example}: {out}");
        }
    }
}

#[test]
fn the_demo_leaves_another_file_of_its_name_alone() {
    let town = Town::empty();
    town.write("helsinki.wayside", "mine");
    town.fails("demo", 1, "--force");
    assert_eq!(std::fs::read(town.path("helsinki.wayside")).unwrap(), b"mine");
}

#[test]
fn every_command_has_an_example_and_completes() {
    let town = Town::empty();
    let (help, completions) = (town.ok("--help"), town.ok("completions bash"));
    let listed = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line[2..].split(' ').next()).collect();
    assert!(commands.len() > 15);
    for command in commands.into_iter().filter(|&command| !["", "help"].contains(&command)) {
        let help = town.ok(&format!("{command} --help"));
        let example = help.split_once("Example").map(|(_, rest)| rest).unwrap_or_default();
        assert!(example.contains(&format!("wayside {command}")), "{help}");
        assert!(completions.contains(&format!("wayside,{command})")));
    }
}
