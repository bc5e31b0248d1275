//! An open file, and what has been found out about its present text.

use std::cell::OnceCell;
use std::ops::Range;

use gp2_jit::{Error, Graph, Hint};
use gp2_syntax::editor::starts_like_host;
use gp2_syntax::{Entry, Names, Occurrence, Source, SymbolId, SymbolKind, SyntaxTree, lint};
use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};

use crate::text::Text;

pub(crate) struct Document {
    pub(crate) uri: Uri,
    pub(crate) version: i32,
    pub(crate) text: Text,
    names: OnceCell<Names>,
    problems: OnceCell<Vec<Problem>>,
}

/// An error or a warning, of a program or a host.
pub(crate) struct Problem {
    pub(crate) bytes: Range<usize>,
    pub(crate) is_error: bool,
    pub(crate) is_about_unused: bool,
    pub(crate) message: String,
    pub(crate) hints: Vec<Hint>,
}

impl Document {
    pub(crate) fn new(uri: Uri, version: i32, text: String) -> Self {
        Self {
            uri,
            version,
            text: Text::new(text),
            names: OnceCell::new(),
            problems: OnceCell::new(),
        }
    }

    pub(crate) fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for change in changes {
            self.text = match change.range {
                Some(range) => self.text.edited(range, &change.text),
                None => Text::new(change.text),
            };
        }
        (self.version, self.names, self.problems) = (version, OnceCell::new(), OnceCell::new());
    }

    /// The syntax tree, with its names resolved.
    pub(crate) fn names(&self) -> &Names {
        let source = || Source::new("", self.text.as_str());
        (self.names).get_or_init(|| Names::resolve(SyntaxTree::parse(&source())))
    }

    /// The name at a position and what it stands for, if it is declared.
    pub(crate) fn symbol_at(&self, position: Position) -> Option<(Occurrence, SymbolId)> {
        let occurrence = self.names().at(self.text.offset(position))?;
        Some((occurrence, occurrence.symbol?))
    }

    pub(crate) fn is_host(&self) -> bool {
        self.uri.as_str().ends_with(".host") || starts_like_host(self.text.as_str())
    }

    /// What `gp2-jit check` would say.
    pub(crate) fn problems(&self) -> &[Problem] {
        self.problems.get_or_init(|| match self.is_host() {
            true => self.host_problems(),
            false => self.program_problems(),
        })
    }

    fn program_problems(&self) -> Vec<Problem> {
        let names = self.names();
        // Rules alone need no `Main`.
        let is_program = (names.symbols.values()).any(|it| it.kind == SymbolKind::Procedure);
        let entry = if is_program {
            Entry::Main
        } else {
            Entry::MainIfAny
        };
        let diagnostics = match names.tree.check(entry) {
            Ok(checked) => [lint(&checked.program), checked.warnings].concat(),
            Err(errors) => errors,
        };
        let problem = |it: &gp2_syntax::Diagnostic| Problem {
            bytes: it.span().into(),
            is_error: it.is_error(),
            is_about_unused: it.is_about_unused(),
            message: it.message().to_owned(),
            hints: it.hints().to_vec(),
        };
        diagnostics.iter().map(problem).collect()
    }

    fn host_problems(&self) -> Vec<Problem> {
        // The loader counts no byte-order mark, so it gets as many spaces.
        let text = self.text.as_str().replacen('\u{feff}', "   ", 1);
        let error = |bytes, message, hints| Problem {
            bytes,
            is_error: true,
            is_about_unused: false,
            message,
            hints,
        };
        match Graph::read_from("", text.as_bytes()) {
            Ok(_) => Vec::new(),
            Err(Error::Invalid(diagnostics)) => (diagnostics.iter())
                .map(|it| error(it.span(), it.message().to_owned(), it.hints().to_vec()))
                .collect(),
            Err(other) => vec![error(0..0, other.to_string(), Vec::new())],
        }
    }
}
