//! What every check of a rule needs: its text, and a place for errors.

use crate::report::{Report, Reported, beyond_limit, closest, did_you_mean, quote};
use crate::{Diagnostic, Hint, Source, Span, ast};

/// Nodes that a hint lists.
const NODES_LISTED: usize = 8;

/// The source of a rule, and where its errors go.
pub(super) struct Context<'a> {
    pub source: &'a Source,
    pub report: &'a mut Report,
}

impl<'a> Context<'a> {
    pub(super) fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    /// The id of a node or an edge.
    pub(super) fn id(&self, span: Span) -> &'a str {
        ast::without_leading_zeros(self.text(span))
    }

    pub(super) fn error(&mut self, span: Span, message: &str, hint: Option<&str>) -> Reported {
        self.error_with(span, message, hint.map(Hint::from))
    }

    pub(super) fn error_with(
        &mut self,
        span: Span,
        message: &str,
        hints: impl IntoIterator<Item = Hint>,
    ) -> Reported {
        let error = Diagnostic::error(self.source, span, message);
        self.report
            .error(hints.into_iter().fold(error, Diagnostic::with_hint))
    }

    pub(super) fn refuse(&mut self, span: Span, what: &str, limit: usize) -> Reported {
        self.report
            .error(beyond_limit(self.source, span, what, limit))
    }

    /// Offers the name that the word at `span` may misspell.
    pub(super) fn guess<'n>(
        &self,
        span: Span,
        names: impl Iterator<Item = &'n str>,
    ) -> Option<Hint> {
        if !self.report.wants_hints() {
            return None;
        }
        closest(self.text(span), names).map(|name| did_you_mean(span, name))
    }

    /// Offers the node of `side` that the id at `span` may stand for, or else lists them.
    pub(super) fn guess_node(&self, span: Span, side: &ast::Graph) -> Option<Hint> {
        let ids = || side.nodes.iter().map(|node| self.id(node.id));
        let wanted = number_in(self.id(span));
        let mut same_number = ids().filter(|id| wanted.is_some() && number_in(id) == wanted);
        if let (Some(only), None) = (same_number.next(), same_number.next()) {
            return Some(did_you_mean(span, only));
        }
        self.guess(span, ids()).or_else(|| {
            let listed: Vec<_> = ids().take(NODES_LISTED).map(quote).collect();
            Some(Hint::from(match side.nodes.len() {
                0 => return None,
                1 => format!("the only node is {}", listed[0]),
                2..=NODES_LISTED => format!("the nodes are {}", listed.join(", ")),
                _ => format!("the nodes are {}, ...", listed.join(", ")),
            }))
        })
    }
}

/// The number that an id is or ends in, as `1` is that of `n1`.
fn number_in(id: &str) -> Option<u64> {
    let stem = id.trim_end_matches(|c: char| c.is_ascii_digit());
    id[stem.len()..].parse().ok()
}

/// Collects results, going on after an error so that later ones are reported too.
pub(super) fn all<T>(
    results: impl Iterator<Item = Result<T, Reported>>,
) -> Result<Vec<T>, Reported> {
    let mut failure = None;
    let values = results.filter_map(|result| result.map_err(|error| failure = Some(error)).ok());
    let values = values.collect();
    failure.map_or(Ok(values), Err)
}
