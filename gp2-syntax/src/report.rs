//! Collects the diagnostics of one pass, and words the parts that many of them share.

use crate::{Diagnostic, Hint, Source, Span, limits};

/// Longer names are cut in messages, and are not taken for misspellings.
const LONG_NAME: usize = 64;

/// Proof that an error has been reported, so that its consequences need not be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported(());

/// The diagnostics so far, up to [`limits::MESSAGES`] of each severity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Report {
    pub(crate) fn error(&mut self, error: Diagnostic) -> Reported {
        self.errors += 1;
        if self.errors <= limits::MESSAGES {
            self.kept.push(error);
        }
        Reported(())
    }

    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.warnings += 1;
        if self.warnings <= limits::MESSAGES {
            self.kept.push(warning);
        }
    }

    /// Adds an error or a warning.
    pub(crate) fn add(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.error(diagnostic);
        } else {
            self.warn(diagnostic);
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether so few messages have come that a hint is worth a search of the whole program.
    pub(crate) fn wants_hints(&self) -> bool {
        self.errors.max(self.warnings) < limits::MESSAGES
    }

    /// The diagnostics of each source, in the order of its text.
    pub(crate) fn finish(self) -> Vec<Diagnostic> {
        let mut sources: Vec<Source> = Vec::new();
        let mut kept = self.kept;
        kept.sort_by_cached_key(|diagnostic| {
            let known = sources
                .iter()
                .position(|source| source.is(diagnostic.source()));
            let rank = known.unwrap_or_else(|| {
                sources.push(diagnostic.source().clone());
                sources.len() - 1
            });
            (rank, diagnostic.span().start)
        });
        if self.errors.max(self.warnings) > limits::MESSAGES {
            let last = kept.pop();
            kept.extend(last.map(|last| last.with_hint("there is more to report than is shown")));
        }
        kept
    }
}

/// The error for going beyond one of the [`limits`].
pub(crate) fn beyond_limit(source: &Source, span: Span, what: &str, limit: usize) -> Diagnostic {
    Diagnostic::error(source, span, format!("{what}: the limit is {limit}"))
}

/// A piece of program text as a message shows it.
pub(crate) fn quote(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(LONG_NAME)];
    let ellipsis = if shown.len() < text.len() { "..." } else { "" };
    format!("`{shown}{ellipsis}`")
}

/// The candidate that `word` most likely misspells.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > LONG_NAME {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let tolerance = (word.len() * 2 / 5).min(3);
    candidates
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance)
        .map(|candidate| {
            (
                strsim::osa_distance(&word, &candidate.to_ascii_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Offers `text` in the place of `span`.
pub(crate) fn did_you_mean(span: Span, text: &str) -> Hint {
    Hint::replacing(format!("did you mean {}?", quote(text)), span, text)
}

/// Offers the string that holds `words` in the place of `span`.
pub(crate) fn as_string(span: Span, words: &str) -> Hint {
    let string = format!("\"{words}\"");
    let message = format!("if a string is meant, write {}", quote(&string));
    Hint::replacing(message, span, string)
}

/// Joins phrases as in "a, b or c".
pub(crate) fn either(phrases: &[String]) -> String {
    joined(phrases, "or")
}

/// Joins phrases as in "a, b and c".
pub(crate) fn all_of(phrases: &[String]) -> String {
    joined(phrases, "and")
}

fn joined(phrases: &[String], word: &str) -> String {
    match phrases {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {word} {last}", most.join(", ")),
    }
}
