//! Where results go, without ever losing what was there.
//!
//! A file is written under a temporary name beside its target and renamed when it is complete.
//! Anything else, such as a device or a pipe, is written to as it is.

use std::ffi::CString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use gp2_jit::{Error, Graph};
use tempfile::NamedTempFile;

use crate::formats::{self, Format, WriteError};
use crate::problem::{Problem, Result, cause};
use crate::{input, signals};

/// A place that has been found writable. Nothing there changes until a result is written.
pub(crate) struct Destination {
    /// As the user gave it.
    path: PathBuf,
    kind: Kind,
    holds_input: bool,
}

enum Kind {
    Stdout,
    /// A device, a pipe, or a file that another process has opened for us.
    Stream,
    /// An ordinary file or none yet, at the end of any symbolic links.
    File(PathBuf),
}

impl Destination {
    pub(crate) fn stdout() -> Self {
        Self::of("-".as_ref(), Kind::Stdout)
    }

    /// Checks the place now, so that a mistake in its name does not cost a long run.
    pub(crate) fn new(path: Option<&Path>) -> Result<Self> {
        match path {
            Some(path) if !input::is_dash(path) && path != "/dev/stdout" => match examine(path) {
                Ok(kind) => Ok(Self::of(path, kind)),
                Err(error) => Err(Problem::usage(cannot_write(path, &error))),
            },
            _ => Ok(Self::stdout()),
        }
    }

    fn of(path: &Path, kind: Kind) -> Self {
        let (path, holds_input) = (path.to_owned(), false);
        Self {
            path,
            kind,
            holds_input,
        }
    }

    /// Notes that the result is made from `input`, which it may be about to replace.
    pub(crate) fn made_from(mut self, input: &Path) -> Self {
        self.holds_input |= self.replaces(input);
        self
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_stdout(&self) -> bool {
        matches!(self.kind, Kind::Stdout)
    }

    pub(crate) fn holds_input(&self) -> bool {
        self.holds_input
    }

    /// Whether writing here would replace that file, by whatever name.
    pub(crate) fn replaces(&self, other: &Path) -> bool {
        let Kind::File(target) = &self.kind else {
            return false;
        };
        match (fs::metadata(target), input::metadata(other)) {
            (Ok(ours), Ok(theirs)) => identity(&ours) == identity(&theirs),
            _ => follow_links(other).is_ok_and(|other| other.as_ref() == Some(target)),
        }
    }

    /// Refuses to be the file at `other`, whose part in the command is `role`.
    pub(crate) fn spare(&self, other: &Path, role: &str) -> Result<()> {
        if self.replaces(other) {
            let message = format!("writing to {} would overwrite {role}", self.path.display());
            return Err(Problem::usage(message).with_hint("choose another name"));
        }
        Ok(())
    }

    /// The format asked for, or else that of the extension.
    pub(crate) fn format(&self, asked: Option<Format>) -> Result<Format> {
        writable(asked.unwrap_or_else(|| Format::of(&self.path)))
    }

    pub(crate) fn write_graph(&self, graph: &Graph, format: Format) -> Result<()> {
        self.write(|out| formats::write(graph, format, out))
    }

    pub(crate) fn write_text(&self, text: &str) -> Result<()> {
        self.write(|out| out.write_all(text.as_bytes()).map_err(WriteError::Io))
    }

    /// Lets `fill` write a whole result. What it is given has no buffer.
    pub(crate) fn write<T>(&self, fill: impl FnOnce(&mut Sink) -> Written<T>) -> Result<T> {
        let written = match &self.kind {
            Kind::Stdout => fill_opened(raw_stdout(), fill),
            Kind::Stream => fill_opened(File::options().append(true).open(&self.path), fill),
            Kind::File(target) => self.replace(target, fill),
        };
        written.map_err(|error| self.problem(error))
    }

    fn replace<T>(&self, target: &Path, fill: impl FnOnce(&mut Sink) -> Written<T>) -> Written<T> {
        let _hold = signals::Hold::new();
        let temporary = temporary_beside(target).map_err(WriteError::Io)?;
        let value = fill(&mut Sink(temporary.as_file()))?;
        // Any other result can be made again after a power cut, so it need not wait for the disk.
        if self.holds_input {
            temporary.as_file().sync_data().map_err(WriteError::Io)?;
        }
        temporary
            .persist(target)
            .map_err(|failed| WriteError::Io(failed.error))?;
        Ok(value)
    }

    fn problem(&self, error: WriteError) -> Problem {
        match error {
            WriteError::Refused(reason) => Problem::usage(reason),
            WriteError::Io(_) if signals::interrupted() => Error::Cancelled.into(),
            WriteError::Io(error) if error.kind() == ErrorKind::BrokenPipe => Problem::ClosedPipe,
            WriteError::Io(error) => match &self.kind {
                Kind::Stdout => Problem::limit(cannot_write("standard output".as_ref(), &error)),
                Kind::File(target) if target.exists() => {
                    Problem::limit(cannot_write(&self.path, &error) + "; the file is as it was")
                }
                _ => Problem::limit(cannot_write(&self.path, &error)),
            },
        }
    }
}

type Written<T> = Result<T, WriteError>;

/// An open destination, which refuses further text once the user has interrupted.
pub(crate) struct Sink<'a>(&'a File);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if signals::interrupted() {
            return Err(io::Error::other("interrupted"));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to standard output.
pub(crate) fn print(text: &str) -> Result<()> {
    Destination::stdout().write_text(text)
}

/// Refuses a format that is only read.
pub(crate) fn writable(format: Format) -> Result<Format> {
    if format.can_write() {
        return Ok(format);
    }
    let message = format!("a .{} file can be read but not written", format.extension());
    Err(Problem::usage(message).with_hint("write .host, .dot, .graphml, .json or .svg"))
}

/// What two names of one file have in common.
pub(crate) fn identity(file: &Metadata) -> (u64, u64) {
    (file.dev(), file.ino())
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write to {}: {}", path.display(), cause(error))
}

/// Standard output without the standard library's buffer, which would search it for line ends.
fn raw_stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

fn fill_opened<T>(
    file: io::Result<File>,
    fill: impl FnOnce(&mut Sink) -> Written<T>,
) -> Written<T> {
    fill(&mut Sink(&file.map_err(WriteError::Io)?))
}

fn examine(path: &Path) -> io::Result<Kind> {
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
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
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
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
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
