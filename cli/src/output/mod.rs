//! Where results go, without ever losing what was there.
//!
//! A file is written under a temporary name beside its target and renamed when it is complete.
//! Anything else, such as a device or a pipe, is written to as it is.

mod extensions;
pub(crate) mod form;
pub(crate) mod graph;

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use gp2_jit::{Error, Graph};
use gp2_syntax::{visible, visible_lines};

use self::form::{Form, WriteError};
use crate::place::{Place, file_to_replace, temporary_beside};
use crate::problem::{Problem, Result, cause};
use crate::{input, signals, system, terminal};

enum Kind {
    Stdout,
    /// A device, a pipe, or a file that another process has opened for us.
    Stream,
    /// An ordinary file or none yet, at the end of any symbolic links.
    File(PathBuf),
}

impl Kind {
    fn of(path: &Path) -> io::Result<Self> {
        let target = file_to_replace(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        let Some(target) = target else {
            return Ok(Self::Stream);
        };
        // Only a trial shows whether a folder takes new files.
        let _hold = signals::Hold::new();
        temporary_beside(&target)?;
        Ok(Self::File(target))
    }
}

/// A place that has been found writable. Nothing there changes until a result is written.
pub(crate) struct Destination {
    /// As the user gave it.
    path: PathBuf,
    kind: Kind,
    holds_input: bool,
    /// Whether the user has allowed a program to be replaced.
    is_forced: bool,
}

impl Destination {
    pub(crate) fn stdout() -> Self {
        Self::of("-".as_ref(), Kind::Stdout)
    }

    /// Checks the place now, so that a mistake in its name does not cost a long run.
    pub(crate) fn new(path: Option<&Path>) -> Result<Self> {
        match path {
            Some(path) if !input::is_dash(path) && path != "/dev/stdout" => match Kind::of(path) {
                Ok(kind) => Ok(Self::of(path, kind)),
                Err(error) => Err(Problem::usage(cannot_write(path, &error))),
            },
            _ => Ok(Self::stdout()),
        }
    }

    fn of(path: &Path, kind: Kind) -> Self {
        Self {
            path: path.to_owned(),
            kind,
            holds_input: false,
            is_forced: false,
        }
    }

    /// Refuses a file that holds a program, unless the user has given `--force`. Writing a graph
    /// checks this too, but by then a run may have been wasted.
    pub(crate) fn sparing_programs(mut self, force: bool) -> Result<Self> {
        self.is_forced = force;
        self.check_for_program().map(|()| self)
    }

    fn check_for_program(&self) -> Result<()> {
        match &self.kind {
            Kind::File(target) if !self.is_forced && input::holds_program(target) => {
                let name = self.path.display();
                let message = format!("{name} holds a program, which this would overwrite");
                Err(Problem::usage(message).with_hint("choose another name, or add `--force`"))
            }
            _ => Ok(()),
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
        match (input::identity(target), input::identity(other)) {
            (Ok(ours), Ok(theirs)) => ours == theirs,
            _ => Place::of(other).is_ok_and(|other| other == Place::Named(target.clone())),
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

    /// The format asked for, or else that of the extension. Warns if the name promises another.
    pub(crate) fn format(&self, asked: Option<Form>) -> Result<Form> {
        let format = writable(match (asked, Form::of(&self.path)) {
            // Like any other name that is no format of ours to write, these get a warning.
            (None, named) if named.gives_way_to_text() => Form::GP2,
            (asked, named) => asked.unwrap_or(named),
        })?;
        if let Some(warning) = extensions::warning(&self.path, format) {
            terminal::warn(&warning);
        }
        Ok(format)
    }

    pub(crate) fn write_graph(&self, graph: &Graph, format: Form) -> Result<()> {
        self.check_for_program()?;
        self.write(|out| form::write(graph, format, out))
    }

    pub(crate) fn write_text(&self, text: &str) -> Result<()> {
        self.write(|out| out.write_all(text.as_bytes()).map_err(WriteError::Io))
    }

    /// Lets `fill` write a whole result. What it is given has no buffer.
    pub(crate) fn write<T>(&self, fill: impl FnOnce(&mut Sink) -> Written<T>) -> Result<T> {
        let written = match &self.kind {
            Kind::Stdout | Kind::Stream => fill_opened(self.open_in_place(), fill),
            Kind::File(target) => self.replace(target, fill),
        };
        written.map_err(|error| self.problem(error))
    }

    /// Opens it without a buffer or a temporary name, so a file loses what it held at once.
    pub(crate) fn open_in_place(&self) -> io::Result<Box<dyn Write + Send>> {
        Ok(match &self.kind {
            Kind::Stdout => system::unbuffered_stdout()?,
            Kind::Stream => Box::new(File::options().append(true).open(&self.path)?),
            Kind::File(target) => Box::new(File::create(target)?),
        })
    }

    fn replace<T>(&self, target: &Path, fill: impl FnOnce(&mut Sink) -> Written<T>) -> Written<T> {
        let _hold = signals::Hold::new();
        let temporary = temporary_beside(target).map_err(WriteError::Io)?;
        let value = fill(&mut Sink(&mut temporary.as_file()))?;
        // Any other result can be made again after a power cut, so it need not wait for the disk.
        if self.holds_input {
            temporary.as_file().sync_data().map_err(WriteError::Io)?;
        }
        system::replace(temporary.into_temp_path(), target).map_err(WriteError::Io)?;
        Ok(value)
    }

    fn problem(&self, error: WriteError) -> Problem {
        match error {
            WriteError::Refused(reason) => Problem::usage(reason),
            WriteError::Io(_) if signals::interrupted() => Error::Cancelled.into(),
            WriteError::Io(error) if system::is_closed_pipe(&error) => Problem::ClosedPipe,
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
pub(crate) struct Sink<'a>(&'a mut (dyn Write + Send));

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

/// Writes data to standard output, byte for byte.
pub(crate) fn print_data(text: &str) -> Result<()> {
    Destination::stdout().write_text(text)
}

/// Writes text for a reader to standard output, with its control characters spelt out.
pub(crate) fn print(text: &str) -> Result<()> {
    print_data(&visible_lines(text))
}

/// Does the same for one line, and ends it.
pub(crate) fn print_line(line: &str) -> Result<()> {
    print_data(&format!("{}\n", visible(line)))
}

/// Refuses a format that is only read.
pub(crate) fn writable(format: Form) -> Result<Form> {
    if format.can_write() {
        return Ok(format);
    }
    let message = format!("a .{} file can be read but not written", format.extension());
    Err(Problem::usage(message).with_hint("write .host, .dot, .graphml, .json, .csv or .svg"))
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write to {}: {}", path.display(), cause(error))
}

fn fill_opened<T>(
    file: io::Result<impl Write + Send>,
    fill: impl FnOnce(&mut Sink) -> Written<T>,
) -> Written<T> {
    let mut file = file.map_err(WriteError::Io)?;
    let value = fill(&mut Sink(&mut file))?;
    file.flush().map_err(WriteError::Io)?;
    Ok(value)
}
