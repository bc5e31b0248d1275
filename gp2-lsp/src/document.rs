//! An open file, and what has been found out about its present text.

use std::cell::OnceCell;
use std::ops::Range;

use gp2_jit::{Error, Graph, Hint};
use gp2_syntax::editor::starts_like_host;
use gp2_syntax::{Entry, Names, Source, SymbolKind, SyntaxTree, lint};
use lsp_types::TextDocumentContentChangeEvent;

use crate::text::Text;

/// How much of a host gets an outline and colours, which editors ask for after every change.
const OVERVIEW_BYTES: usize = 1 << 20;

pub(crate) struct Document {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    pub(crate) text: Text,
    found: Findings,
}

#[derive(Default)]
struct Findings {
    names: OnceCell<Names>,
    overview: OnceCell<Names>,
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
    pub(crate) fn new(uri: String, version: Option<i64>, text: &str) -> Self {
        Self {
            uri,
            version,
            text: Text::new(text),
            found: Findings::default(),
        }
    }

    pub(crate) fn change(
        &mut self,
        version: Option<i64>,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        for change in changes {
            match change.range {
                Some(range) => self.text.edit(range, &change.text),
                None => self.text = Text::new(&change.text),
            }
        }
        (self.version, self.found) = (version, Findings::default());
    }

    /// The syntax tree, with its names resolved.
    pub(crate) fn names(&self) -> &Names {
        self.found.names.get_or_init(|| resolve(self.text.as_str()))
    }

    /// The same, but only for the first nodes and edges of a large host.
    pub(crate) fn overview(&self) -> &Names {
        let text = self.text.as_str();
        if text.len() <= OVERVIEW_BYTES || !self.is_host() {
            return self.names();
        }
        let start = &text[..text.floor_char_boundary(OVERVIEW_BYTES)];
        let items = start.trim_end_matches(|it| it != ')');
        self.found.overview.get_or_init(|| resolve(items))
    }

    pub(crate) fn is_host(&self) -> bool {
        self.uri.ends_with(".host") || starts_like_host(self.text.as_str())
    }

    /// What `gp2-jit check` would say.
    pub(crate) fn problems(&self) -> &[Problem] {
        self.found.problems.get_or_init(|| match self.is_host() {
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

fn resolve(text: &str) -> Names {
    Names::resolve(SyntaxTree::parse(&Source::new("", text)))
}
