//! The list of a label.

use std::fmt;
use std::rc::Rc;

use anyhow::{Context, Result, bail};

/// Makes a list from GP 2 text, with the arguments of `format!`.
macro_rules! list {
    ($($text:tt)*) => { $crate::graph::List::from_text(&format!($($text)*)) };
}
pub(crate) use list;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum List {
    #[default]
    Empty,
    Int(i64),
    /// Any other list, without spaces between its atoms. A thin pointer keeps huge hosts small.
    Text(Rc<String>),
}

impl List {
    pub(crate) fn from_text(text: &str) -> Self {
        let text = text.trim_ascii();
        if text == "empty" {
            return Self::Empty;
        }
        if let Ok(value) = text.parse() {
            return Self::Int(value);
        }
        let (mut text, mut in_string) = (text.to_owned(), false);
        text.retain(|char| {
            in_string ^= char == '"';
            in_string || !char.is_ascii_whitespace()
        });
        Self::Text(Rc::new(text))
    }

    pub(crate) fn string(text: &str) -> Self {
        list!("\"{text}\"")
    }

    pub(crate) fn int(&self) -> Result<i64> {
        match self {
            Self::Int(value) => Ok(*value),
            _ => bail!("{self} is not an integer"),
        }
    }

    /// The first atom without its quotes, if it is a string.
    pub(crate) fn tag(&self) -> Option<&str> {
        match self {
            Self::Text(text) => text.strip_prefix('"')?.split('"').next(),
            _ => None,
        }
    }

    /// One atom of a list whose strings hold no colon.
    pub(crate) fn atom(&self, index: usize) -> Result<Self> {
        let atom = self.to_string().split(':').nth(index).map(Self::from_text);
        atom.with_context(|| format!("{self} has no atom {index}"))
    }

    pub(crate) fn int_at(&self, index: usize) -> Result<i64> {
        self.atom(index)?.int()
    }
}

impl From<usize> for List {
    fn from(value: usize) -> Self {
        Self::Int(value as i64)
    }
}

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => f.write_str("empty"),
            Self::Int(value) => value.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}
