//! What the file system has at a name, and whether a file can be put there.

use std::ffi::CString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::signals;

pub(super) enum Kind {
    Stdout,
    /// A device, a pipe, or a file that another process has opened for us.
    Stream,
    /// An ordinary file or none yet, at the end of any symbolic links.
    File(PathBuf),
}

pub(super) fn examine(path: &Path) -> io::Result<Kind> {
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        other => Some(other?),
    };
    if existing.as_ref().is_some_and(Metadata::is_dir)
        || path.as_os_str().as_bytes().ends_with(b"/")
    {
        let file = path.join("gp2.output");
        let reason = format!("it names a folder; name a file, such as {}", file.display());
        return Err(io::Error::other(reason));
    }
    if let Some(existing) = existing {
        check_permission(path)?;
        if !existing.is_file() {
            return Ok(Kind::Stream);
        }
    }
    let Some(target) = follow_links(path)? else {
        return Ok(Kind::Stream);
    };
    // Only a trial shows whether a folder takes new files.
    let _hold = signals::Hold::new();
    temporary_beside(&target)?;
    Ok(Kind::File(target))
}

/// A rename would replace a write-protected file without asking.
fn check_permission(path: &Path) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: the string ends in a zero byte and outlives the call.
    match unsafe { libc::access(path.as_ptr(), libc::W_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// The absolute name of the file that a path leads to, which need not exist. A path through an
/// open descriptor, such as `/dev/stderr`, has none.
pub(super) fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(ErrorKind::InvalidFilename.into());
        };
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

/// An empty file with the target's owner and permissions, which is removed when it is dropped.
pub(super) fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let old = fs::metadata(target).ok();
    let mode = old.as_ref().map_or(0o666, |old| old.mode() & 0o777);
    let create = |path: &Path| {
        File::options()
            .write(true)
            .create_new(true)
            .mode(mode)
            .open(path)
    };
    let folder = target.parent().unwrap_or(target);
    let temporary = tempfile::Builder::new()
        .prefix(".gp2-jit-")
        .make_in(folder, create)?;
    if let Some(old) = old {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        let file = temporary.as_file();
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, Some(old.uid()), None);
        let _ = file.set_permissions(old.permissions());
    }
    Ok(temporary)
}
