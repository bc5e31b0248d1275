//! Advice that goes with a diagnostic.

use std::ops::Range;

/// What to do about an error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    message: String,
    replacement: Option<(Range<usize>, String)>,
}

impl Hint {
    /// Advice that is followed by putting `text` in the place of `bytes`.
    pub fn replacing(
        message: impl Into<String>,
        bytes: impl Into<Range<usize>>,
        text: impl Into<String>,
    ) -> Self {
        Self {
            message: message.into(),
            replacement: Some((bytes.into(), text.into())),
        }
    }

    /// The advice, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The edit that follows the advice, if there is one: some bytes of the diagnostic's text, and
    /// what to put in their place.
    pub fn replacement(&self) -> Option<(Range<usize>, &str)> {
        let (bytes, text) = self.replacement.as_ref()?;
        Some((bytes.clone(), text))
    }
}

impl From<String> for Hint {
    fn from(message: String) -> Self {
        let replacement = None;
        Self {
            message,
            replacement,
        }
    }
}

impl From<&str> for Hint {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}
