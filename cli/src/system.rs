//! What differs between operating systems in the handling of files. This is the form for Unix.

use std::ffi::{CString, OsStr};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// The extended attribute in which Linux keeps an access control list.
const ACL: &str = "system.posix_acl_access";

/// These attributes vouch for a file's content, so they must not pass to another.
const SEALS: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

/// A standard stream as a file, which has no buffer.
pub(crate) fn as_file(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// What two names of one file have in common.
pub(crate) fn identity(file: &Metadata) -> (u64, u64) {
    (file.dev(), file.ino())
}

/// Whether the names in a folder, whose own is canonical, stand for a process's open descriptors.
pub(crate) fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

/// Linux opens a descriptor's file anew, and would so let us write to what was given as input.
/// It shows how the descriptor was opened in the permissions of its link.
pub(crate) fn check_descriptor(descriptor: &Path) -> io::Result<()> {
    match fs::symlink_metadata(descriptor)?.permissions().readonly() {
        true => Err(io::Error::other("it is open only for reading")),
        false => Ok(()),
    }
}

/// Refuses a file that this user may not write to, without opening it.
pub(crate) fn check_permission(path: &Path) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: the string ends in a zero byte and outlives the call.
    match unsafe { libc::access(path.as_ptr(), libc::W_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Lets nobody else open the file that these options create.
pub(crate) fn keep_private(options: &mut OpenOptions) {
    options.mode(0o600);
}

/// Gives a new file the owner, the permissions and the extended attributes of the one at `path`.
pub(crate) fn inherit(new: &File, path: &Path, old: &Metadata) -> io::Result<()> {
    // Only root may give a file away, and some file systems have neither owners nor modes.
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    let is_plain = |name: &OsStr| name != ACL && SEALS.iter().all(|seal| name != *seal);
    for name in xattr::list(path).into_iter().flatten() {
        // Some are not for this user to read or to set.
        if is_plain(&name)
            && let Ok(Some(value)) = xattr::get(path, &name)
        {
            let _ = new.set_xattr(&name, &value);
        }
    }
    inherit_acl(new, path).map_err(|error| {
        let message = format!("its access control list cannot be kept: {error}");
        io::Error::new(error.kind(), message)
    })?;
    let _ = new.set_permissions(old.permissions());
    Ok(())
}

/// This must not fail in silence: without the list, its mask would become the group's rights.
fn inherit_acl(new: &File, path: &Path) -> io::Result<()> {
    match xattr::get(path, ACL) {
        Ok(Some(list)) => new.set_xattr(ACL, &list),
        // The folder may have given the new file a list of its own.
        Ok(None) if new.get_xattr(ACL)?.is_some() => new.remove_xattr(ACL),
        Err(error) if !is_unsupported(&error) => Err(error),
        _ => Ok(()),
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == ErrorKind::Unsupported || error.raw_os_error() == Some(libc::ENOTSUP)
}
