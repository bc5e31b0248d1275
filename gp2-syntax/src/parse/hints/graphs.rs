//! Mistakes in the nodes and edges of a rule.

use std::collections::HashSet;
use std::ops::Range;

use crate::lexer::Token;
use crate::parse::syntax_error::SyntaxError;
use crate::report::quote;
use crate::{Diagnostic, Hint};

const EDGE_FORM: &str =
    "an edge has an id, a source, a target and a label, as in `(e1, n1, n2, empty)`";

/// A node or an edge with too few fields, such as `(n1, n2, empty)`.
pub(super) fn missing_field(error: &SyntaxError) -> Option<Diagnostic> {
    let item = Item::around(error)?;
    let names_node = |field: &Range<usize>| item.nodes.contains(error.text_of(field.clone()));
    let fields: Vec<_> = item.fields.iter().map(names_node).collect();
    let add_id = |stem, advice: &str| {
        let id = format!("{}, ", unused_name(error, stem));
        item.insert(error, item.tokens.start + 1, advice, &id)
    };
    let edge_id = || add_id("e", "an edge starts with its id");
    let label = || {
        item.insert(
            error,
            item.tokens.end - 1,
            "an edge ends with its label",
            ", empty",
        )
    };
    let (message, hints) = match (item.is_edge, &fields[..]) {
        (true, [true, true, true]) => (
            "this edge lacks its id or its label",
            vec![edge_id(), label()],
        ),
        (true, [true, true]) => {
            let ends = error.text_of(item.tokens.start + 1..item.tokens.end - 1);
            let edge = format!("({}, {ends}, empty)", unused_name(error, "e"));
            let advice = format!(
                "an edge starts with its id and ends with its label: {}",
                quote(&edge)
            );
            let mend = Hint::replacing(advice, error.span_of(item.tokens.clone()), edge);
            ("this edge has no id and no label", vec![mend])
        }
        (true, [true, true, false]) => ("this edge has no id", vec![edge_id()]),
        (true, [false, true, true]) => ("this edge has no label", vec![label()]),
        (true, [_, _, _]) => (
            "this edge has three fields, not four",
            vec![EDGE_FORM.into()],
        ),
        (false, [_]) if is_label(error, item.fields[0].clone()) => (
            "this node has no id",
            vec![add_id("n", "a node starts with its id")],
        ),
        _ => return None,
    };
    let diagnostic = Diagnostic::error(error.source, error.span_of(item.tokens.clone()), message);
    Some(hints.into_iter().fold(diagnostic, Diagnostic::with_hint))
}

/// Whether the only field of a node is more like a label than like an id.
fn is_label(error: &SyntaxError, field: Range<usize>) -> bool {
    matches!(
        error.lexemes[field],
        [(Token::Empty | Token::Text, _), ..] | [_, (Token::Hash | Token::Colon, _), ..]
    )
}

/// The first of `e1`, `e2` and so on that the graph at the error does not use.
fn unused_name(error: &SyntaxError, stem: &str) -> String {
    let opener = error.open_brackets()[0];
    let graph = opener..error.closer(opener).unwrap_or(error.part.end);
    let used: HashSet<_> = graph.map(|at| error.text(at)).collect();
    let mut names = (1..).map(|number| format!("{stem}{number}"));
    names
        .find(|name| !used.contains(&**name))
        .unwrap_or_default()
}

/// The node or edge that holds an error.
struct Item<'a> {
    /// With its parentheses.
    tokens: Range<usize>,
    /// What stands between its commas. None is empty.
    fields: Vec<Range<usize>>,
    is_edge: bool,
    /// The ids of the nodes before it.
    nodes: HashSet<&'a str>,
}

impl<'a> Item<'a> {
    fn around(error: &'a SyntaxError) -> Option<Self> {
        let [graph, start, ..] = error.open_brackets()[..] else {
            return None;
        };
        let closer = error.closer(start)?;
        let brackets = [graph, start, closer].map(|at| error.lexemes[at].0);
        if brackets != [Token::OpenBracket, Token::OpenParen, Token::CloseParen] {
            return None;
        }
        let (mut nodes, mut is_edge) = (HashSet::new(), false);
        for at in outermost(error, graph + 1..start) {
            match error.lexemes[at].0 {
                // The bar behind a position comes before the nodes.
                Token::Bar => is_edge = error.lexemes[at - 1].0 != Token::Greater,
                Token::OpenParen if !is_edge => drop(nodes.insert(error.text(at + 1))),
                _ => {}
            }
        }
        let mut bounds = vec![start];
        let inside = outermost(error, start + 1..closer);
        bounds.extend(inside.filter(|&at| error.lexemes[at].0 == Token::Comma));
        bounds.push(closer);
        let fields: Vec<_> = bounds.windows(2).map(|it| it[0] + 1..it[1]).collect();
        (!fields.iter().any(Range::is_empty)).then_some(Self {
            tokens: start..closer + 1,
            fields,
            is_edge,
            nodes,
        })
    }

    /// Advice to put `text` before the token at `at`, which shows the item that results.
    fn insert(&self, error: &SyntaxError, at: usize, advice: &str, text: &str) -> Hint {
        let head = error.text_of(self.tokens.start..at);
        let mended = format!("{head}{text}{}", error.text_of(at..self.tokens.end));
        let advice = format!("{advice}: {}", quote(&mended));
        Hint::replacing(advice, error.span_of(self.tokens.clone()), mended)
    }
}

/// Those of some tokens that are inside no bracket among them.
fn outermost(error: &SyntaxError, tokens: Range<usize>) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    tokens.filter(move |&at| {
        let (token, is_outermost) = (error.lexemes[at].0, depth == 0);
        depth += i32::from(token.opens()) - i32::from(token.closes());
        is_outermost
    })
}

pub(super) fn in_graph(error: &SyntaxError) -> Option<Hint> {
    let expected = error.expected;
    let between_items = expected.has(Token::OpenParen)
        && (expected.has(Token::Bar) || expected.has(Token::CloseBracket));
    Some(match error.found()? {
        Token::Comma | Token::Semicolon if between_items => error.replace(
            "nothing but space separates the nodes, or the edges, of a graph",
            "",
        ),
        Token::CloseBracket if expected.has(Token::Bar) => {
            error.insert("`|` follows the nodes even if there are no edges", " |")
        }
        Token::Comma if expected.has(Token::Hash) && expected.has(Token::Less) => {
            "the items of a list are separated by `:`, and edges come after the `|`".into()
        }
        Token::Comma if expected.has(Token::Hash) => {
            error.replace("the items of a list are separated by `:`", " :")
        }
        Token::CloseParen | Token::Hash
            if expected.has_value() && error.before(1)? == Token::Comma =>
        {
            error.insert("the empty list is written `empty`", " empty")
        }
        _ if expected.has(Token::Root) => {
            "a node is written `(n1, label)`, and a root `(n1(R), label)`".into()
        }
        _ if expected.has(Token::Bidirectional) => {
            "an edge is written `(e1, n1, n2, label)`, or `(e1(B), n1, n2, label)`".into()
        }
        Token::CloseParen if expected.is_only(Token::Comma) && error.before(2)? == Token::Comma => {
            EDGE_FORM.into()
        }
        _ => return None,
    })
}
