//! The text of a program, in whatever encoding it was saved.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use gp2_rt::{memory, text};
use gp2_syntax::{Entry, Span, SyntaxTree};

use crate::error::{error_at, invalid};
use crate::{Diagnostic, Error, Limit};

/// A text, and the name that messages call it by. Clones share the text.
#[derive(Clone, Debug)]
pub struct Source {
    named: gp2_syntax::Source,
    warning: Option<Diagnostic>,
}

impl Source {
    /// Names a text.
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            named: gp2_syntax::Source::new(name, text),
            warning: None,
        }
    }

    /// Reads UTF-8 or UTF-16, and failing those Windows-1252, which gets a warning.
    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let decoded = text::decode(bytes);
        let named = gp2_syntax::Source::new(name, &decoded.text);
        let warn = |at| Diagnostic::warning(&named, Span::new(at, at + 1), text::GUESS_WARNING);
        let warning = decoded.guessed_at.map(warn);
        Self { named, warning }
    }

    /// Reads a file, as [`Self::decode`] does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        Self::read_from(&path.to_string_lossy(), file)
    }

    /// Reads a stream to its end, as [`Self::decode`] does.
    pub fn read_from(name: &str, mut reader: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let mut read_on = |bytes: &mut Vec<u8>, most: usize| {
            let count = reader.by_ref().take(most as u64).read_to_end(bytes);
            count
                .map(|count| count == most)
                .map_err(|error| match error.kind() {
                    io::ErrorKind::OutOfMemory => Limit::SystemMemory.into(),
                    _ => Error::io(name.as_ref(), error),
                })
        };
        // No text starts with zeros, and a device that gives them never ends.
        let goes_on = read_on(&mut bytes, memory::NEGLIGIBLE)? && !bytes.starts_with(&[0; 4]);
        // The text will be held several times over while it is decoded and parsed.
        if goes_on && read_on(&mut bytes, memory::available() / 8)? {
            return Err(Limit::FreeMemory.into());
        }
        Ok(Self::decode(name, &bytes))
    }

    /// The name, usually a path.
    pub fn name(&self) -> &str {
        self.named.name()
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        self.named.text()
    }

    /// What was doubtful in its encoding.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }

    /// The text in the style of `gp2-jit fmt`, if it is a valid program or a valid part of one.
    ///
    /// ```
    /// let source = gp2_jit::Source::new("main.gp2", "Main=( skip ;fail ) !  // Once.");
    /// assert_eq!(source.formatted()?, "Main = (skip; fail)! // Once.\n");
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn formatted(&self) -> Result<String, Error> {
        let tree = SyntaxTree::parse(&self.named);
        tree.check(Entry::MainIfAny).map_err(invalid)?;
        Ok(tree.format())
    }

    /// An error about these bytes of the text, for those who parse it themselves.
    pub fn error(&self, bytes: Range<usize>, message: &str) -> Diagnostic {
        error_at(&self.named, bytes.into(), message.to_owned())
    }
}

/// A source as the parser takes it.
pub fn named_text(source: &Source) -> &gp2_syntax::Source {
    &source.named
}
