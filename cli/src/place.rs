//! What the file system has at a name, and how a file is put there.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::system;

/// Where a path leads, at the end of any symbolic links. Both names are absolute.
#[derive(PartialEq, Eq)]
pub(crate) enum Place {
    /// A name in a folder, which need not exist.
    Named(PathBuf),
    /// What has been opened for the process, as `/dev/stdin` has. Its file is not ours to replace.
    Descriptor(PathBuf),
}

impl Place {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        const MOST_LINKS: usize = 40;
        let mut path = Path::new(".").join(path);
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                return Err(ErrorKind::InvalidFilename.into());
            };
            let folder = folder.canonicalize()?;
            if system::holds_descriptors(&folder) {
                return Ok(Self::Descriptor(folder.join(name)));
            }
            match fs::read_link(&path) {
                Ok(link) => path = folder.join(link),
                Err(_) => return Ok(Self::Named(folder.join(name))),
            }
        }
        Err(io::Error::other("it leads through too many links"))
    }
}

/// The ordinary file, old or new, that writing to `path` replaces. There is none for a device, a
/// pipe or a descriptor, which is written to as it is.
pub(crate) fn file_to_replace(path: &Path) -> io::Result<Option<PathBuf>> {
    if system::is_reserved(path) {
        return Ok(None);
    }
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        other => Some(other?),
    };
    if existing.as_ref().is_some_and(Metadata::is_dir)
        || path.to_string_lossy().ends_with(path::is_separator)
    {
        let file = path.join("gp2.output");
        let reason = format!("it names a folder; name a file, such as {}", file.display());
        return Err(io::Error::new(ErrorKind::IsADirectory, reason));
    }
    if existing.is_some() {
        // A rename would replace a write-protected file without asking.
        system::check_permission(path)?;
    }
    match Place::of(path)? {
        Place::Descriptor(_) if existing.is_none() => Err(io::Error::other("it is not open")),
        Place::Descriptor(descriptor) => system::check_descriptor(&descriptor).map(|()| None),
        Place::Named(target) => Ok(existing.is_none_or(|it| it.is_file()).then_some(target)),
    }
}

/// An empty file that is fit to take the target's place, and is removed when it is dropped.
pub(crate) fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let old = fs::metadata(target).ok();
    let mut options = File::options();
    options.write(true).create_new(true);
    if old.is_some() {
        system::keep_private(&mut options);
    }
    let folder = target.parent().unwrap_or(target);
    let temporary = tempfile::Builder::new()
        .prefix(".gp2-jit-")
        .make_in(folder, |path| options.open(path))?;
    if let Some(old) = old {
        system::inherit(temporary.as_file(), target, &old)?;
    }
    Ok(temporary)
}

/// Puts bytes in a file as the command does, but leaves signals alone. It writes nothing, and
/// returns false, if the path names a device, a pipe or an open descriptor.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<bool> {
    let Some(target) = file_to_replace(path)? else {
        return Ok(false);
    };
    let temporary = temporary_beside(&target)?;
    temporary.as_file().write_all(bytes)?;
    system::replace(temporary.into_temp_path(), &target)?;
    Ok(true)
}
