//! What can be written at a place: the keywords that the grammar takes there, and the names in scope.

use std::collections::HashSet;
use std::iter;

use super::roles::{Role, Roles};
use super::table::{Names, SymbolId, SymbolKind};
use crate::Span;
use crate::ast::MAIN;
use crate::lexer::{Lexeme, Token, opens_graph};
use crate::parse::{Expected, expected_after};

/// The words that fit at a place.
#[derive(Debug, Default)]
pub struct Completions {
    /// What is in scope, the innermost first.
    pub symbols: Vec<SymbolId>,
    /// Keywords, types and marks.
    pub keywords: Vec<&'static str>,
}

impl Names {
    /// What fits at `offset`, in the place of any word that is begun there.
    pub fn completions(&self, offset: usize) -> Completions {
        let tokens = &self.tree.tokens;
        let before = match tokens[..tokens.partition_point(|(_, it)| it.start < offset)] {
            _ if self.is_in_comment(offset) => return Completions::default(),
            [.., (Token::Text, span)] if offset < span.end => return Completions::default(),
            [.., (Token::OpenText, span)] if offset <= span.end => return Completions::default(),
            [ref before @ .., (token, span)] if token.is_word() && offset <= span.end => before,
            ref before => before,
        };
        let Some(&(_, last)) = before.last() else {
            return Completions::default();
        };
        if self.tree.is_host() {
            return self.in_host(before);
        }
        let Some(owner) = self.owner(last) else {
            return Completions::default();
        };
        let own = self.tree.tokens_in(self.symbols[owner].name.to(last));
        match self.symbols[owner].kind {
            SymbolKind::Rule => self.in_rule(owner, &own[1..]),
            _ => self.in_procedure(owner, own),
        }
    }

    fn is_in_comment(&self, offset: usize) -> bool {
        let comments = &self.tree.comments;
        let before = &comments[..comments.partition_point(|it| it.start < offset)];
        before.last().is_some_and(|comment| offset <= comment.end)
    }

    /// The innermost rule or procedure that holds a token.
    fn owner(&self, token: Span) -> Option<SymbolId> {
        let (id, _) = self.symbols.iter().rev().find(|(_, symbol)| {
            matches!(symbol.kind, SymbolKind::Rule | SymbolKind::Procedure)
                && (symbol.span.start..symbol.span.end).contains(&token.start)
        })?;
        Some(id)
    }

    fn in_host(&self, before: &[Lexeme]) -> Completions {
        let keywords = match (role_after(before), before) {
            (Role::Node, _) => return self.offer(None, &[SymbolKind::Node], None),
            (Role::Value, [.., (Token::Hash, _)]) => vec!["red", "green", "blue", "grey", "dashed"],
            (Role::Value, _) => vec!["empty"],
            _ => Vec::new(),
        };
        let symbols = Vec::new();
        Completions { symbols, keywords }
    }

    fn in_rule(&self, rule: SymbolId, before: &[Lexeme]) -> Completions {
        let kinds: &[_] = match role_after(before) {
            Role::Value => &[SymbolKind::Variable],
            Role::Node | Role::NewNode => &[SymbolKind::Node],
            Role::NewEdge => &[SymbolKind::Edge],
            Role::NewVariable | Role::Nothing => &[],
        };
        self.offer(Some(rule), kinds, expected_after(before, true))
    }

    fn in_procedure(&self, procedure: SymbolId, before: &[Lexeme]) -> Completions {
        let start = start_of_body(before);
        let Some(body) = before.get(start..) else {
            return Completions::default();
        };
        let expected = expected_after(body, false);
        let kinds: &[_] = match expected.is_none_or(|it| it.has(Token::ProcedureName)) {
            true => &[SymbolKind::Rule, SymbolKind::Procedure],
            false => &[SymbolKind::Rule],
        };
        self.offer(Some(procedure), kinds, expected)
    }

    /// The symbols of some kinds that are visible in `scope`, as far as the grammar expects a name.
    fn offer(
        &self,
        scope: Option<SymbolId>,
        kinds: &[SymbolKind],
        expected: Option<Expected>,
    ) -> Completions {
        let keywords = expected.into_iter().flat_map(Expected::spellings);
        let keywords = keywords.filter_map(|(token, text)| token.is_keyword().then_some(text));
        let outwards = iter::successors(Some(scope), |it| it.map(|it| self.symbols[it].parent));
        let declared_in = |scope| (self.symbols.iter()).filter(move |(_, it)| it.parent == scope);
        let mut hidden = HashSet::from([MAIN]);
        let symbols = (outwards.flat_map(declared_in))
            .filter(|_| expected.is_none_or(|it| it.has(Token::Name)))
            .filter(|&(id, symbol)| kinds.contains(&symbol.kind) && hidden.insert(self.name(id)))
            .filter_map(|(id, _)| (Some(id) != scope).then_some(id));
        Completions {
            symbols: symbols.collect(),
            keywords: keywords.collect(),
        }
    }
}

/// The body of a procedure follows the `]` of its local declarations, or else its `=`.
fn start_of_body(tokens: &[Lexeme]) -> usize {
    const BEHIND_EQUAL: usize = 2;
    let rest = tokens.get(BEHIND_EQUAL..).unwrap_or_default();
    if !opens_graph(rest) {
        return BEHIND_EQUAL;
    }
    let mut depth = 0_isize;
    let closer = rest.iter().position(|&(token, _)| {
        depth +=
            isize::from(token == Token::OpenBracket) - isize::from(token == Token::CloseBracket);
        depth == 0
    });
    BEHIND_EQUAL + closer.map_or(0, |at| at + 1)
}

fn role_after(tokens: &[Lexeme]) -> Role {
    let mut roles = Roles::default();
    tokens.iter().for_each(|&(token, _)| roles.pass(token));
    roles.role()
}
