//! Messages for the user. They all go to standard error, so that standard output holds results
//! alone.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use gp2_jit::Diagnostic;

/// The parameters of an ANSI escape sequence that sets how text looks.
#[derive(Clone, Copy)]
pub(crate) struct Style(pub(crate) &'static str);

impl Style {
    pub(crate) const ERROR: Self = Self("1;31");
    pub(crate) const WARNING: Self = Self("1;33");
    pub(crate) const HINT: Self = Self("1;36");

    pub(crate) fn paint(self, text: &str, colour: bool) -> String {
        if colour {
            format!("\x1b[{}m{text}\x1b[0m", self.0)
        } else {
            text.to_owned()
        }
    }
}

/// Whether the environment lets a terminal show colour.
pub(crate) fn colour_allowed() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Whether messages are coloured.
pub(crate) fn colour() -> bool {
    colour_allowed() && io::stderr().is_terminal()
}

/// Writes text in one piece. If standard error is closed there is nobody left to tell.
pub(crate) fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes a line.
pub(crate) fn say(message: impl Display) {
    write(&format!("{message}\n"));
}

pub(crate) fn warn(message: &str) {
    let warning = Style::WARNING.paint("warning", colour());
    let message = message.strip_prefix("warning: ").unwrap_or(message);
    say(format_args!("{warning}: {message}"));
}

pub(crate) fn show_diagnostics(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        say(format_args!("{}\n", diagnostic.render(colour())));
    }
}

/// Says why the rules that made a run fail had no match.
pub(crate) fn show_diagnoses(failure: &gp2_jit::Failure) {
    for diagnosis in failure.diagnoses() {
        say(diagnosis.to_string());
    }
}
