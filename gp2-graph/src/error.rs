//! What can go wrong, and how it is told.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, io};

use gp2_rt::{Excerpt, Exhausted, LoadError};
use gp2_syntax::{Hint, Span, visible_lines};

/// Why something could not be done. A program that fails is no error: see [`Outcome`].
///
/// [`Outcome`]: crate::Outcome
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read.
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A program or a host is not valid. There may be warnings among the errors.
    Invalid(Vec<Diagnostic>),
    /// An argument makes no sense, such as the name of a rule that does not exist.
    Usage(String),
    /// An integer overflowed, or was divided by zero.
    Arithmetic {
        /// The rule, behind the procedures that it is local to.
        rule: String,
        /// The operation and the cause.
        diagnostic: Diagnostic,
    },
    /// A limit was reached.
    #[non_exhaustive]
    Limit {
        /// Which one.
        limit: Limit,
        /// The rule or procedure that was running, if any was.
        place: Option<Diagnostic>,
    },
    /// A [`Monitor`](crate::Monitor) cancelled the run.
    Cancelled,
    /// The run of an exploration's trace is back in a state that it has been in.
    #[non_exhaustive]
    Endless {
        /// How many steps it had taken then.
        since: usize,
    },
    /// The system allows no native code, or gp2-jit has a fault.
    Internal(String),
}

/// A bound on a run or a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// That of `Options::timeout`.
    Time(Duration),
    /// That of `Options::max_memory`, in bytes.
    Memory(u64),
    /// Most of the memory that was free.
    FreeMemory,
    /// What the system was willing to allocate.
    SystemMemory,
    /// The most nodes and edges in a graph, or the most bytes in a label.
    Size,
    /// That of `Options::max_states`.
    States(u64),
    /// That of `Test::max_steps`.
    Steps(u64),
}

/// An error or a warning about a place in a text.
#[derive(Clone, Debug)]
pub struct Diagnostic(gp2_syntax::Diagnostic);

impl Diagnostic {
    pub(crate) fn warning(source: &gp2_syntax::Source, span: Span, message: &str) -> Self {
        Self(gp2_syntax::Diagnostic::warning(source, span, message))
    }

    pub(crate) fn in_host(file: &str, place: Excerpt, is_error: bool) -> Self {
        let Excerpt { line, column, .. } = place;
        let (excerpt, span, message) = (&place.excerpt, place.span.into(), &place.message);
        let bare =
            gp2_syntax::Diagnostic::excerpt(is_error, file, line, column, excerpt, span, message);
        let located = bare.with_true_span(place.bytes.clone().into());
        Self(match (place.hint, place.replacement) {
            (Some(hint), Some(text)) => located.with_hint(Hint::replacing(hint, place.bytes, text)),
            (Some(hint), None) => located.with_hint(hint),
            (None, _) => located,
        })
    }

    /// Whether this is an error rather than a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error()
    }

    /// Whether it only says that a rule or a procedure is never used.
    pub fn is_about_unused(&self) -> bool {
        self.0.is_about_unused()
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// The name of the text.
    pub fn file(&self) -> &str {
        self.0.file()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line()
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.0.column()
    }

    /// The line and the column right behind what it is about.
    pub fn end(&self) -> (usize, usize) {
        self.0.end()
    }

    /// The bytes that it is about, in the text as UTF-8 without a byte-order mark.
    pub fn span(&self) -> Range<usize> {
        self.0.span().into()
    }

    /// What to do about it.
    ///
    /// ```
    /// use gp2_jit::{Error, Program, Source};
    ///
    /// let mut text = String::from("Main = skpi");
    /// let Err(Error::Invalid(errors)) = Program::compile(&Source::new("main.gp2", &text)) else {
    ///     unreachable!("there is no such rule");
    /// };
    /// assert_eq!((errors[0].span(), errors[0].end()), (7..11, (1, 12)));
    /// let (bytes, mend) = errors[0].hints()[0].replacement().unwrap();
    /// text.replace_range(bytes, mend);
    /// assert_eq!(text, "Main = skip");
    /// ```
    pub fn hints(&self) -> &[Hint] {
        self.0.hints()
    }

    /// The message, the place, the underlined source and any hints, perhaps in a terminal's colours.
    pub fn render(&self, colour: bool) -> String {
        self.0.render(colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Error {
    pub(crate) fn io(path: &Path, source: io::Error) -> Self {
        let path = path.to_owned();
        Self::Io { path, source }
    }

    pub(crate) fn loading(path: &Path, error: LoadError) -> Self {
        match error {
            LoadError::Io(source) => Self::io(path, source),
            LoadError::Invalid(place) => Self::Invalid(vec![Diagnostic::in_host(
                &path.to_string_lossy(),
                *place,
                true,
            )]),
            LoadError::Exhausted(exhausted) => exhausted.into(),
        }
    }

    /// The whole message in the manner of rustc, perhaps in a terminal's colours.
    pub fn render(&self, colour: bool) -> String {
        let message = match self {
            Self::Invalid(diagnostics) => {
                let each = diagnostics.iter().map(|one| one.render(colour));
                return each.collect::<Vec<_>>().join("\n\n");
            }
            Self::Arithmetic { diagnostic, .. }
            | Self::Limit {
                place: Some(diagnostic),
                ..
            } => return diagnostic.render(colour),
            Self::Limit { limit, .. } => limit.to_string(),
            Self::Io { path, source } => {
                format!("cannot read {}: {}", path.display(), reason(source, path))
            }
            Self::Usage(message) | Self::Internal(message) => message.clone(),
            Self::Endless { since } => {
                let then = match since {
                    0 => "at its start".to_owned(),
                    step => format!("after step {step}"),
                };
                format!(
                    "the run is where it was {then}, up to isomorphism, and can go round for ever"
                )
            }
            Self::Cancelled => "the run was cancelled".to_owned(),
        };
        let message = visible_lines(&message);
        match colour {
            true => format!("\x1b[1;91merror\x1b[0m: {message}"),
            false => format!("error: {message}"),
        }
    }
}

fn reason(error: &io::Error, path: &Path) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        // Windows says of a folder only that access is denied.
        kind if kind == io::ErrorKind::IsADirectory || path.is_dir() => {
            "it is a folder, not a file".to_owned()
        }
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => error.to_string(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MIB: u64 = 1 << 20;
        match *self {
            Self::Time(time) => write!(f, "the time limit of {time:?} is reached"),
            Self::Memory(bytes @ ..MIB) => write!(f, "the memory limit of {bytes} B is reached"),
            Self::Memory(bytes) => write!(f, "the memory limit of {} MiB is reached", bytes / MIB),
            Self::States(count) => write!(f, "the limit of {count} states is reached"),
            Self::Steps(count) => write!(f, "the limit of {count} steps is reached"),
            Self::FreeMemory => {
                f.write_str("out of memory: the graph has taken most of what was free")
            }
            Self::SystemMemory => f.write_str("out of memory: the system will give no more"),
            Self::Size => {
                f.write_str("the graph or one of its labels is larger than gp2-jit can hold")
            }
        }
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        let place = None;
        Self::Limit { limit, place }
    }
}

#[doc(hidden)]
impl From<Exhausted> for Error {
    #[cold]
    fn from(exhausted: Exhausted) -> Self {
        let limit = match exhausted {
            Exhausted::Limit => Limit::FreeMemory,
            Exhausted::Memory => Limit::SystemMemory,
            Exhausted::Size => Limit::Size,
        };
        limit.into()
    }
}

/// An error about a place in a program.
pub fn error_at(source: &gp2_syntax::Source, span: Span, message: String) -> Diagnostic {
    Diagnostic(gp2_syntax::Diagnostic::error(source, span, message))
}

/// What the checker has said, as users get it.
pub fn diagnostics(all: Vec<gp2_syntax::Diagnostic>) -> Vec<Diagnostic> {
    all.into_iter().map(Diagnostic).collect()
}

/// The error that stands for those.
pub fn invalid(all: Vec<gp2_syntax::Diagnostic>) -> Error {
    Error::Invalid(diagnostics(all))
}

/// A limit that was reached in a rule or a procedure.
pub fn limit_at(limit: Limit, place: Diagnostic) -> Error {
    let place = Some(place);
    Error::Limit { limit, place }
}

/// An [`Error::Endless`].
pub fn endless(since: usize) -> Error {
    Error::Endless { since }
}
