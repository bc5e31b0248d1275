//! Messages for the user. They all go to standard error, so that standard output holds results
//! alone.
//!
//! A message may quote any label or file name, so everything here spells out control characters.
//! Only this module adds the ones that a terminal is meant to act on.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use gp2_jit::Diagnostic;
use gp2_syntax::{visible, visible_lines};

use crate::system;

/// The parameters of an ANSI escape sequence that sets how text looks.
#[derive(Clone, Copy)]
pub(crate) struct Style(pub(crate) &'static str);

impl Style {
    const ERROR: Self = Self("1;31");
    const WARNING: Self = Self("1;33");
    const HINT: Self = Self("1;36");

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
        && system::has_escape_sequences()
}

/// Whether messages are coloured.
fn colour() -> bool {
    colour_allowed() && io::stderr().is_terminal()
}

/// Writes text in one piece. If standard error is closed there is nobody left to tell.
fn emit(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes text that ends its own lines.
pub(crate) fn write(text: &str) {
    emit(&visible_lines(text));
}

/// Writes one line.
pub(crate) fn say(line: impl Display) {
    emit(&format!("{}\n", visible(&line.to_string())));
}

/// Writes over the line that the cursor is on, and stays on it.
pub(crate) fn overwrite(line: &str) {
    emit(&format!("\r{}", visible(line)));
}

/// `shown` has been made visible.
fn emit_titled(style: Style, title: &str, shown: &str) {
    emit(&format!("{}: {shown}\n", style.paint(title, colour())));
}

pub(crate) fn error(line: &str) {
    emit_titled(Style::ERROR, "error", &visible(line));
}

pub(crate) fn hint(line: &str) {
    emit_titled(Style::HINT, "hint", &visible(line));
}

pub(crate) fn warn(line: &str) {
    emit_titled(Style::WARNING, "warning", &visible(line));
}

/// Shows the warnings of a reader of graphs, which may have several lines. A line end in the name
/// of one of the `files` starts none.
pub(crate) fn show_warnings(warnings: &[String], files: &[&Path]) {
    for warning in warnings {
        let names = files.iter().map(|file| file.to_string_lossy());
        let text = warning.strip_prefix("warning: ").unwrap_or(warning);
        let text = names.fold(text.to_owned(), |text, name| {
            text.replace(&*name, &visible(&name))
        });
        emit_titled(Style::WARNING, "warning", &visible_lines(&text));
    }
}

/// Shows each diagnostic, with a blank line behind it.
pub(crate) fn show_diagnostics(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        emit(&format!("{}\n\n", diagnostic.render(colour())));
    }
}

/// Shows the diagnostics of one error, with blank lines between them.
pub(crate) fn show_error(diagnostics: &[Diagnostic]) {
    let each = diagnostics.iter().map(|one| one.render(colour()) + "\n");
    emit(&Vec::from_iter(each).join("\n"));
}

/// Says why the rules that made a run fail had no match.
pub(crate) fn show_diagnoses(failure: &gp2_jit::Failure) {
    for diagnosis in failure.diagnoses() {
        say(diagnosis);
    }
}
