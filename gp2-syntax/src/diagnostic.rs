//! A message about a place in a text, and its rendering in the manner of rustc.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::source::LINE_ENDS;
use crate::visible::{visible, visible_but_for};
use crate::{Hint, Source, Span};

/// Bytes of a long line that are shown before the underline, within it, and after it.
const CONTEXT: usize = 60;

/// Bytes in the longest line that is shown whole.
const WHOLE_LINE: usize = 140;

/// An error or a warning, with its place and perhaps hints.
#[derive(Clone)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone)]
struct Details {
    is_error: bool,
    is_about_unused: bool,
    message: String,
    hints: Vec<Hint>,
    source: Source,
    span: Span,
    /// Where the span is in the whole file, if `source` is only an excerpt.
    true_place: Option<TruePlace>,
}

#[derive(Clone, Copy)]
struct TruePlace {
    line: usize,
    column: usize,
    span: Span,
}

impl Diagnostic {
    /// An error at `span`, which is cut to fit the text.
    pub fn error(source: &Source, span: Span, message: impl Into<String>) -> Self {
        Self::new(true, source, span, message.into())
    }

    /// A warning at `span`, which is cut to fit the text.
    pub fn warning(source: &Source, span: Span, message: impl Into<String>) -> Self {
        Self::new(false, source, span, message.into())
    }

    /// A warning that no run uses the declaration whose name is at `span`.
    pub(crate) fn unused(source: &Source, span: Span, message: String) -> Self {
        let mut warning = Self::warning(source, span, message);
        warning.0.is_about_unused = true;
        warning
    }

    /// A message about a file too large to keep. `excerpt` is a part of one of its lines, and
    /// `span_in_excerpt` starts at `line` and `column` of the file.
    pub fn excerpt(
        is_error: bool,
        file: &str,
        line: usize,
        column: usize,
        excerpt: &str,
        span_in_excerpt: Span,
        message: &str,
    ) -> Self {
        let source = Source::new(file, excerpt);
        let mut diagnostic = Self::new(is_error, &source, span_in_excerpt, message.into());
        diagnostic.0.true_place = Some(TruePlace {
            line,
            column,
            span: span_in_excerpt,
        });
        diagnostic
    }

    /// Says which bytes of the whole file an [excerpt](Self::excerpt) is about.
    #[must_use]
    pub fn with_true_span(mut self, span: Span) -> Self {
        if let Some(place) = &mut self.0.true_place {
            place.span = span;
        }
        self
    }

    fn new(is_error: bool, source: &Source, span: Span, message: String) -> Self {
        let start = source.text().floor_char_boundary(span.start);
        let end = source.text().ceil_char_boundary(span.end.max(start));
        Self(Box::new(Details {
            is_error,
            is_about_unused: false,
            message,
            hints: Vec::new(),
            source: source.clone(),
            span: Span::new(start, end),
            true_place: None,
        }))
    }

    /// Adds a `help:` line.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<Hint>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Whether this is an error rather than a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// Whether it only says that a rule or a procedure is never used.
    pub fn is_about_unused(&self) -> bool {
        self.0.is_about_unused
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn hints(&self) -> &[Hint] {
        &self.0.hints
    }

    /// The name of the text.
    pub fn file(&self) -> &str {
        self.0.source.name()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.place().0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.place().1
    }

    /// The line and the column right behind the span.
    pub fn end(&self) -> (usize, usize) {
        let Details { source, span, .. } = &*self.0;
        match self.0.true_place {
            Some(it) => (it.line, it.column + source.slice(*span).chars().count()),
            None => source.line_and_column(span.end),
        }
    }

    /// The bytes of the text that it is about.
    pub fn span(&self) -> Span {
        self.0.true_place.map_or(self.0.span, |place| place.span)
    }

    /// The message, the place, the underlined source and the hints, without a final line end.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let (line, column) = self.place();

        let (window, underline) = self.window(column);
        let file = visible(self.file());
        let column_in_window = 1 + window[..underline.start].chars().count();
        let snippet = Snippet::source(&window)
            .path(&*file)
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(underline));
        let hints = self
            .0
            .hints
            .iter()
            .map(|hint| Level::HELP.message(visible(hint.message())));
        let title = level.primary_title(visible(self.message()));
        let group = title.element(snippet).elements(hints);
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        // The window is already cut to size.
        let text = renderer.term_width(8 * WHOLE_LINE).render(&[group]);
        // The renderer counts columns from the start of the window.
        let place = |column| format!(":{line}:{column}\n");
        text.replacen(&place(column_in_window), &place(column), 1)
    }

    pub(crate) fn source(&self) -> &Source {
        &self.0.source
    }

    fn place(&self) -> (usize, usize) {
        match self.0.true_place {
            Some(TruePlace { line, column, .. }) => (line, column),
            None => self.0.source.line_and_column(self.0.span.start),
        }
    }

    /// What to show of the span's first line, and what to underline in that.
    fn window(&self, column: usize) -> (String, Range<usize>) {
        let Span { start, end } = self.0.span;
        let rest = self.0.source.text()[start..]
            .split(LINE_ENDS)
            .next()
            .unwrap_or_default();
        let before = self.0.source.line_before(start);
        let context = if before.len() + rest.len() > WHOLE_LINE {
            CONTEXT
        } else {
            WHOLE_LINE
        };
        let marked = &rest[..rest.floor_char_boundary(context.min(end - start))];
        let before = &before[before.ceil_char_boundary(before.len().saturating_sub(context))..];
        let after = &rest[marked.len()..];
        let after = &after[..after.floor_char_boundary(context)];

        // The renderer turns tabs into spaces.
        let shown = |text| visible_but_for(text, Some('\t'));
        let mut window = String::new();
        if before.chars().count() + 1 < column {
            window += "...";
        }
        window += &shown(before);
        let underline_start = window.len();
        window += &shown(marked);
        let underline = underline_start..window.len();
        window += &shown(after);
        if marked.len() + after.len() < rest.len() {
            window += "...";
        }
        (window, underline)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}: {}",
            self.file(),
            self.line(),
            self.column(),
            self.message()
        )
    }
}
