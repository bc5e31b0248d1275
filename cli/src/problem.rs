//! What can go wrong, how it is told, and the exit status that goes with it.

use std::path::Path;
use std::{io, slice};

use gp2_jit::{Diagnostic, Error};

use crate::terminal;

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

    /// Those that quote a text. Any other problem is told in one line.
    fn diagnostics(&self) -> &[Diagnostic] {
        let Self::Library { error, .. } = self else {
            return &[];
        };
        match &**error {
            Error::Invalid(diagnostics) => diagnostics,
            Error::Arithmetic { diagnostic, .. } => slice::from_ref(diagnostic),
            Error::Limit { place, .. } => place.as_slice(),
            _ => &[],
        }
    }

    /// The first error in one line, with its place if that is in a faulty input.
    pub(crate) fn headline(&self) -> String {
        let first = self.diagnostics().iter().find(|one| one.is_error());
        match (self, first) {
            (_, Some(first)) if self.status() == Status::BadInput => {
                let (file, line, column) = (first.file(), first.line(), first.column());
                format!("{file}:{line}:{column}: {}", first.message())
            }
            (_, Some(first)) => first.message().to_owned(),
            (Self::Library { error, .. }, None) => error.to_string().replacen("error: ", "", 1),
            (Self::Message { text, .. }, None) => text.clone(),
            (Self::ClosedPipe, None) => "the output was closed".to_owned(),
        }
    }

    /// Tells the user, unless it is only a closed pipe.
    pub(crate) fn report(&self) -> Status {
        if let Self::Library { hint, .. } | Self::Message { hint, .. } = self {
            match self.diagnostics() {
                [] => terminal::error(&self.headline()),
                diagnostics => terminal::show_error(diagnostics),
            }
            if let Some(hint) = hint {
                terminal::hint(hint);
            }
        }
        self.status()
    }
}

/// The system's words for an error, without its number.
pub(crate) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    // Windows words a cause as a sentence.
    let words = words.trim_end_matches('.');
    let (first, rest) = words.split_at_checked(1).unwrap_or_default();
    first.to_lowercase() + rest
}
