//! Gives a new file the owner, group, mode and extended attributes of the one that it replaces.

use std::fs::File;
use std::io;
use std::path::Path;

/// Copies all that this user is allowed to. Returns false if the old file's owner may be shut out of the new one.
#[cfg(unix)]
pub(crate) fn copy(old_path: &Path, new: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};

    const GROUP_READS_AND_WRITES: u32 = 0o060;
    const ALL_READ_AND_WRITE: u32 = 0o006;

    let old = std::fs::metadata(old_path)?;
    // Attributes go first, since setting them takes the permission to write, which the other steps may give away.
    copy_extended_attributes(old_path, new)?;
    // Only root may give a file away, but anyone may choose among their own groups.
    unless_refused(fchown(new, None, Some(old.gid())))?;
    unless_refused(fchown(new, Some(old.uid()), None))?;
    // The mode goes last, since a change of owner clears some of its bits.
    new.set_permissions(old.permissions())?;

    let new = new.metadata()?;
    let allows = |bits: u32| old.mode() & bits == bits;
    let is_open_to_group = new.gid() == old.gid() && allows(GROUP_READS_AND_WRITES);
    Ok(new.uid() == old.uid() || is_open_to_group || allows(ALL_READ_AND_WRITE))
}

#[cfg(not(unix))]
pub(crate) fn copy(old_path: &Path, new: &File) -> io::Result<bool> {
    new.set_permissions(std::fs::metadata(old_path)?.permissions())?;
    Ok(true)
}

/// Access control lists are among them.
#[cfg(unix)]
fn copy_extended_attributes(old_path: &Path, new: &File) -> io::Result<()> {
    use xattr::FileExt;

    let Some(names) = unless_refused(xattr::list(old_path))? else { return Ok(()) };
    // A new file takes its folder's default list, which the old file may not have had.
    let _ = new.remove_xattr("system.posix_acl_access");
    for name in names {
        if let Some(value) = unless_refused(xattr::get(old_path, &name))?.flatten() {
            unless_refused(new.set_xattr(&name, &value))?;
        }
    }
    Ok(())
}

/// `None` if this user or this file system may not do it. A container calls an owner that it cannot name invalid.
#[cfg(unix)]
fn unless_refused<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match outcome {
        Err(cause) if matches!(cause.kind(), PermissionDenied | Unsupported | InvalidInput) => Ok(None),
        other => other.map(Some),
    }
}
