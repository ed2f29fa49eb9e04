//! A file that is replaced: behind its writer's back, or by a compaction or an import.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use wayside::*;

fn builder(place: &str, options: BuildOptions) -> Builder {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    network.add_road(Road::two_way(1, 2, 100.0)).unwrap();
    let mut builder = Builder::new(network, options.overwrite(true)).unwrap();
    builder.add_place(&Place::new(place, Location::Vertex(1))).unwrap();
    builder
}

fn build(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    builder(name, BuildOptions::new()).write(&path).unwrap();
    path
}

fn writer(path: &Path) -> Database {
    Database::open_with(path, &OpenOptions::new().write(true)).unwrap()
}

fn add(db: &Database, id: &str) -> Result<Committed> {
    let mut transaction = db.transaction()?;
    transaction.put(&Place::new(id, Location::Vertex(2)))?;
    transaction.commit()
}

fn ids(db: &Database) -> Vec<String> {
    let found = db.query(&Nearest::new(Location::Vertex(1))).unwrap();
    found.answer.results.into_iter().map(|place| place.id).collect()
}

fn assert_stale<T: std::fmt::Debug>(outcome: Result<T>) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), "stale");
    assert!(error.to_string().ends_with("open the file again"), "{error}");
}

#[test]
fn a_writer_whose_file_was_replaced_refuses_to_commit_or_compact() {
    let folder = tempfile::tempdir().unwrap();
    let (path, new) = (build(folder.path(), "old"), build(folder.path(), "new"));
    let first = writer(&path);
    // Compaction hands the writer a new file, which must be watched like the first.
    first.compact().unwrap();
    add(&first, "kept").unwrap();
    fs::rename(new, &path).unwrap();

    let second = writer(&path);
    assert_stale(add(&first, "lost"));
    assert_stale(first.compact());
    add(&second, "second").unwrap();
    assert_eq!(ids(&first), ["old", "kept"]);
    drop(second);
    assert_eq!(ids(&Database::open(&path).unwrap()), ["new", "second"]);
}

#[test]
fn a_writer_whose_file_was_moved_or_deleted_refuses_too() {
    let folder = tempfile::tempdir().unwrap();
    let (path, aside) = (build(folder.path(), "old"), folder.path().join("aside"));
    let db = writer(&path);
    fs::rename(&path, &aside).unwrap();
    assert_stale(add(&db, "lost"));
    assert_stale(db.compact());
    assert!(!path.exists());

    fs::rename(&aside, &path).unwrap();
    add(&db, "kept").unwrap();
    fs::remove_file(&path).unwrap();
    assert_stale(add(&db, "lost"));
}

#[test]
fn an_import_does_not_replace_a_file_that_gained_a_writer_meanwhile() {
    static LATE_WRITER: Mutex<Option<Database>> = Mutex::new(None);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("late");
    let late_folder = folder.path().to_owned();
    let options = BuildOptions::new().on_progress(move |progress| {
        if progress.stage == "places and words" {
            LATE_WRITER.lock().unwrap().get_or_insert_with(|| writer(&build(&late_folder, "late")));
        }
    });
    assert!(matches!(builder("import", options).write(&path), Err(Error::Locked)));
    LATE_WRITER.lock().unwrap().take();
    assert_eq!(ids(&Database::open(&path).unwrap()), ["late"]);
}

#[cfg(unix)]
#[test]
fn a_new_file_keeps_the_old_ones_owner_group_mode_and_attributes() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let folder = tempfile::tempdir().unwrap();
    let path = build(folder.path(), "old");
    // Only root may give a file away, and not every file system has attributes.
    let _ = chown(&path, Some(1234), Some(5678));
    let _ = xattr::set(&path, "user.origin", b"survey");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let access = || {
        let file = fs::metadata(&path).unwrap();
        (file.uid(), file.gid(), file.mode(), xattr::get(&path, "user.origin").ok())
    };
    let before = access();

    writer(&path).compact().unwrap();
    assert_eq!(access(), before);
    builder("new", BuildOptions::new()).write(&path).unwrap();
    assert_eq!(access(), before);
}
