//! What an import leaves on disk.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use tempfile::TempDir;
use wayside::{BuildOptions, Control};
use wayside_import::{Import, Progress};

use crate::support::*;

const ARCS: &str = "p sp 2 1\na 1 2 10\n";

fn names(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn overwriting() -> BuildOptions {
    BuildOptions::new().overwrite(true)
}

#[test]
fn a_failed_import_leaves_no_file_and_an_older_database_untouched() {
    let folder = TempDir::new().unwrap();
    let (path, good) = (folder.path().join("db"), Import::new([file("a.gr", ARCS)]));
    let bad = good.clone().places(file("p.csv", "id,vertex\na,1\na,2\n")).options(overwriting());
    assert_fails(bad.run(&path), &["line 3", "used twice"]);
    assert_eq!(names(folder.path()), [""; 0]);
    good.run(&path).unwrap();
    let before = fs::read(&path).unwrap();
    assert_fails(bad.run(&path), &["used twice"]);
    assert_fails(good.run(&path), &["exists", "--force"]);
    assert!(fs::read(&path).unwrap() == before && names(folder.path()) == ["db"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.gr");
    fs::write(&path, ARCS).unwrap();
    assert_fails(Import::new([&path]).options(overwriting()).run(folder.path().join("./a.gr")), &["is an input"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), ARCS);
}

#[test]
fn a_wrong_path_is_named() {
    let folder = TempDir::new().unwrap();
    let good = Import::new([file("a.gr", ARCS)]);
    assert_fails(Import::new([folder.path().join("gone.gr")]).run(folder.path().join("db")), &["gone.gr"]);
    assert_fails(good.run(folder.path().join("gone/db")), &["gone/db", "folder"]);
    assert_fails(good.run(folder.path()), &["is a folder"]);
}

#[test]
fn cancelling_at_any_stage_leaves_nothing() {
    let map = Map::row(3).way(1, &[1, 2, 3], "highway=path").node(9, 1.0, 0.0, "shop=a");
    let import = map.import().places(file("p.csv", "id,vertex\na,1\n"));
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = stages.clone();
    build(&import.clone().on_progress(move |Progress { stage, done, total, .. }| {
        assert!(done <= total);
        seen.lock().unwrap().push(stage.to_owned());
    }));
    let stages = stages.lock().unwrap().clone();
    let last = stages.iter().position(|stage| stage == "adding p.csv").unwrap();
    assert!(stages.contains(&"reading map.osm (ways)".to_owned()));
    for stop in stages[..=last].iter().cloned() {
        let (folder, control) = (TempDir::new().unwrap(), Control::new());
        let import = import.clone().options(BuildOptions::new().control(control.clone()));
        let import = import.on_progress(move |progress| {
            if progress.stage == stop {
                control.cancel()
            }
        });
        assert_eq!(import.run(folder.path().join("db")).unwrap_err().kind(), "cancelled");
        assert_eq!(names(folder.path()), [""; 0]);
    }
}

#[test]
fn a_wrong_setting_shows_before_any_reading() {
    assert_fails(try_build(&Import::new(["gone.gr"]).options(BuildOptions::new().page_size(1000))), &["1000"]);
    for threads in [0_usize, 1025] {
        let import = Import::new(["gone.gr"]).options(BuildOptions::new().threads(threads));
        assert_fails(import.network(), &["threads must be from 1 to 1024"]);
        assert_fails(import.read(), &["threads must be from 1 to 1024"]);
    }
}
