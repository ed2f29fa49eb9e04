//! Gives a whole file its name, and makes that last.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Renames `new` over `target`, which may be open.
pub(crate) fn replace(new: &Path, target: &Path) -> io::Result<()> {
    match fs::rename(new, target) {
        Err(cause) if cfg!(windows) && cause.kind() == io::ErrorKind::PermissionDenied => {
            replace_in_two_steps(new, target)
        }
        outcome => outcome,
    }
}

/// Some of Windows's file systems rename an open file, but never over one. So the old file moves aside first.
fn replace_in_two_steps(new: &Path, target: &Path) -> io::Result<()> {
    let aside = new.with_extension("old");
    fs::rename(target, &aside)?;
    if let Err(cause) = fs::rename(new, target) {
        fs::rename(&aside, target)?;
        return Err(cause);
    }
    // The new file is in place, so a leftover is no reason to report failure.
    let _ = fs::remove_file(&aside);
    Ok(())
}

/// Makes the name of `file`, which lies in `folder`, survive a loss of power.
pub(crate) fn sync_folder(folder: &Path, file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        // Some file systems sync no folders, and some folders may be written to but not opened.
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            sync_file_system(file).map_err(|_| cause)
        }
        outcome => outcome,
    }
}

#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

#[cfg(not(target_os = "linux"))]
fn sync_file_system(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_steps_replace_an_open_file_or_put_it_back() {
        let folder = tempfile::tempdir().unwrap();
        let new = folder.path().join("new");
        let target = folder.path().join("target");
        fs::write(&target, "old").unwrap();
        let open = File::open(&target).unwrap();

        assert!(replace_in_two_steps(&new, &target).is_err());
        assert_eq!(fs::read_to_string(&target).unwrap(), "old");

        fs::write(&new, "new").unwrap();
        replace_in_two_steps(&new, &target).unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), "new");
        assert_eq!(io::read_to_string(open).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
