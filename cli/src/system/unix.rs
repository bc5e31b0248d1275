//! Linux, macOS and their kin.

use std::ffi::{CString, OsStr, c_int};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};
use std::{env, mem, ptr};

use tempfile::TempPath;
use xattr::FileExt;

use crate::signals;

/// The extended attribute in which Linux keeps an access control list.
const ACL: &str = "system.posix_acl_access";

/// These attributes vouch for a file's content, so they must not pass to another.
const SEALS: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

/// A standard stream as a file, which has no buffer.
fn as_file(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Standard output without the standard library's buffer, which would search for line ends.
pub(crate) fn unbuffered_stdout() -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(as_file(io::stdout())?))
}

/// Whether a write has failed because nobody reads any more.
pub(crate) fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}

/// What two names of one file have in common.
pub(crate) type Identity = (u64, u64);

/// That of the file at a path, or else of standard input.
pub(crate) fn identity(path: Option<&Path>) -> io::Result<Identity> {
    let file = path.map_or_else(|| as_file(io::stdin())?.metadata(), fs::metadata)?;
    Ok((file.dev(), file.ino()))
}

/// Numbers that any saving of a file changes.
pub(crate) type Stamp = [u64; 4];

pub(crate) fn stamp(file: &Metadata) -> Stamp {
    let nanoseconds = file
        .ctime()
        .wrapping_mul(1_000_000_000)
        .wrapping_add(file.ctime_nsec());
    [file.dev(), file.ino(), file.len(), nanoseconds as u64]
}

/// Whether a name stands for a device whatever the file system holds.
pub(crate) fn is_reserved(_: &Path) -> bool {
    false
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

/// Puts a complete file in the target's place, in one step.
pub(crate) fn replace(new: TempPath, target: &Path) -> io::Result<()> {
    Ok(new.persist(target)?)
}

/// This must not fail in silence: without the list, its mask would become the group's rights.
#[cfg(not(target_vendor = "apple"))]
fn inherit_acl(new: &File, path: &Path) -> io::Result<()> {
    match xattr::get(path, ACL) {
        Ok(Some(list)) => new.set_xattr(ACL, &list),
        // The folder may have given the new file a list of its own.
        Ok(None) if new.get_xattr(ACL)?.is_some() => new.remove_xattr(ACL),
        Err(error) if !is_unsupported(&error) => Err(error),
        _ => Ok(()),
    }
}

/// macOS keeps the list apart from the attributes.
#[cfg(target_vendor = "apple")]
fn inherit_acl(new: &File, path: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    let old = match File::open(path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
        opened => opened?,
    };
    let (from, to) = (old.as_raw_fd(), new.as_raw_fd());
    // SAFETY: both descriptors are open, and the call needs no state.
    if unsafe { libc::fcopyfile(from, to, ptr::null_mut(), libc::COPYFILE_ACL) } == 0 {
        return Ok(());
    }
    Some(io::Error::last_os_error())
        .filter(|error| !is_unsupported(error))
        .map_or(Ok(()), Err)
}

fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == ErrorKind::Unsupported || error.raw_os_error() == Some(libc::ENOTSUP)
}

/// Where a user's programs keep what they remember.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    (chosen.filter(|path| path.is_absolute()))
        .or_else(|| Some(env::home_dir()?.join(".local/state")))
}

/// Whether a terminal acts on escape sequences.
pub(crate) fn has_escape_sequences() -> bool {
    true
}

/// The most bytes that the process has had resident.
pub(crate) fn peak_memory() -> u64 {
    // On Linux, `getrusage` also counts what the parent had before it started this program.
    let from_proc = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let line = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
    };
    from_proc().unwrap_or_else(|| {
        // SAFETY: all zeros is a valid `rusage`, which the call only fills in.
        let usage = unsafe {
            let mut usage: libc::rusage = mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        };
        let unit = if cfg!(target_vendor = "apple") {
            1
        } else {
            1024
        };
        usage.ru_maxrss as u64 * unit
    })
}

/// The signal of Ctrl-C.
pub(crate) const INTERRUPT: c_int = libc::SIGINT;

/// Has the signals that end a process go to [`signals::receive`]. One that the parent has switched
/// off, as `nohup` does, stays off.
pub(crate) fn catch_endings() {
    let endings = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];
    (endings.into_iter().filter(|&it| !is_ignored(it))).for_each(catch);
}

/// Has Ctrl-C go there, even if it was switched off.
pub(crate) fn catch_interrupt() {
    catch(INTERRUPT);
}

/// Ends the process as this signal would have.
pub(crate) fn end_by(signal: c_int) {
    set_action(signal, libc::SIG_DFL);
    // SAFETY: `raise` takes no pointer and may be called from a signal handler.
    unsafe { libc::raise(signal) };
}

/// Makes a write beyond `ulimit -f` an error like a full disk, where it would kill the process.
pub(crate) fn survive_file_size_limit() {
    set_action(libc::SIGXFSZ, libc::SIG_IGN);
}

fn catch(signal: c_int) {
    extern "C" fn handler(signal: c_int) {
        signals::receive(signal);
    }
    set_action(
        signal,
        handler as extern "C" fn(c_int) as libc::sighandler_t,
    );
}

fn set_action(signal: c_int, action: libc::sighandler_t) {
    // SAFETY: the action is one of the system's own, or our handler, which uses only atomics,
    // `signal` and `raise`. POSIX allows all three in a handler.
    unsafe { libc::signal(signal, action) };
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}
