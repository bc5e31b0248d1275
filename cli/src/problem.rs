//! What can go wrong, how it is told, and the exit status that goes with it.

use std::io;
use std::path::Path;

use gp2_jit::Error;

use crate::terminal::{self, Style};

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

/// The exit status. Where a command has several results, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    #[default]
    Success = 0,
    /// The GP 2 program failed, which is a result and not an error.
    Failed = 1,
    /// Bad usage, program or host.
    BadInput = 2,
    /// A run-time error or a limit.
    Stopped = 3,
    /// Ctrl-C, as shells number it.
    Interrupted = 130,
}

/// Why a command could not do its work.
#[derive(Debug)]
pub(crate) enum Problem {
    Library {
        error: Box<Error>,
        hint: Option<String>,
    },
    Message {
        status: Status,
        text: String,
        hint: Option<String>,
    },
    /// Whoever read our output has seen enough.
    ClosedPipe,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let (error, hint) = (Box::new(error), None);
        Self::Library { error, hint }
    }
}

impl Problem {
    pub(crate) fn usage(text: impl Into<String>) -> Self {
        Self::message(Status::BadInput, text.into())
    }

    pub(crate) fn limit(text: impl Into<String>) -> Self {
        Self::message(Status::Stopped, text.into())
    }

    pub(crate) fn unreadable(path: &Path, source: io::Error) -> Self {
        let path = path.to_owned();
        Error::Io { path, source }.into()
    }

    fn message(status: Status, text: String) -> Self {
        let hint = None;
        Self::Message { status, text, hint }
    }

    pub(crate) fn with_hint(mut self, advice: impl Into<String>) -> Self {
        if let Self::Library { hint, .. } | Self::Message { hint, .. } = &mut self {
            *hint = Some(advice.into());
        }
        self
    }

    pub(crate) fn status(&self) -> Status {
        match self {
            Self::Library { error, .. } => match **error {
                Error::Io { .. } | Error::Invalid(_) | Error::Usage(_) => Status::BadInput,
                Error::Cancelled => Status::Interrupted,
                _ => Status::Stopped,
            },
            Self::Message { status, .. } => *status,
            Self::ClosedPipe => Status::Success,
        }
    }

    /// The whole message, with its excerpts of source text.
    pub(crate) fn render(&self, colour: bool) -> String {
        let (error, hint) = match self {
            Self::Library { error, hint } => (error.render(colour), hint),
            Self::Message { text, hint, .. } => (
                format!("{}: {text}", Style::ERROR.paint("error", colour)),
                hint,
            ),
            Self::ClosedPipe => ("error: the output was closed".to_owned(), &None),
        };
        match hint {
            Some(hint) => format!("{error}\n{}: {hint}", Style::HINT.paint("hint", colour)),
            None => error,
        }
    }

    /// The first error in one line, with its place.
    pub(crate) fn headline(&self) -> String {
        if let Self::Library { error, .. } = self
            && let Error::Invalid(diagnostics) = &**error
            && let Some(first) = diagnostics.iter().find(|diagnostic| diagnostic.is_error())
        {
            let (file, line, column) = (first.file(), first.line(), first.column());
            return format!("{file}:{line}:{column}: {}", first.message());
        }
        let text = self.render(false);
        let first = text.lines().next().unwrap_or_default();
        first.trim_start_matches("error: ").to_owned()
    }

    /// Tells the user, unless it is only a closed pipe.
    pub(crate) fn report(&self) -> Status {
        if !matches!(self, Self::ClosedPipe) {
            terminal::say(self.render(terminal::colour()));
        }
        self.status()
    }
}

/// The system's words for an error, without its number.
pub(crate) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let (first, rest) = words.split_at_checked(1).unwrap_or_default();
    first.to_lowercase() + rest
}
