//! Resolves every name in a program or a host, for an editor. Unlike the checker, this also looks
//! into faulty declarations, so that a call in one is found and renamed with the rest.

mod completion;
mod rename;
mod roles;
mod table;

use std::collections::HashMap;
use std::sync::Arc;

use cranelift_entity::PrimaryMap;

pub use self::completion::Completions;
use self::roles::{Role, Roles};
pub use self::table::{Names, Occurrence, Symbol, SymbolId, SymbolKind};
use crate::ast::{Declaration, DeclarationKind, without_leading_zeros};
use crate::lexer::{Lexeme, Token};
use crate::{Span, SyntaxTree};

impl Names {
    /// Finds what each name in a tree stands for.
    pub fn resolve(tree: SyntaxTree) -> Self {
        let mut resolver = Resolver {
            tree: &tree,
            symbols: PrimaryMap::new(),
            declared: HashMap::new(),
            occurrences: Vec::new(),
        };
        match tree.is_host() {
            true => resolver.graphs(&tree.tokens, None),
            false => resolver.scope(&tree.declarations.top_level, None),
        }
        let (symbols, mut occurrences) = (resolver.symbols, resolver.occurrences);
        occurrences.sort_by_key(|it| it.span.start);
        Self {
            tree,
            symbols,
            occurrences,
        }
    }
}

/// The rule or procedure that a name is local to.
type Scope = Option<SymbolId>;

struct Resolver<'a> {
    tree: &'a SyntaxTree,
    symbols: PrimaryMap<SymbolId, Symbol>,
    /// Of namesakes, the first.
    declared: HashMap<(Scope, SymbolKind, &'a str), SymbolId>,
    occurrences: Vec<Occurrence>,
}

impl<'a> Resolver<'a> {
    /// Declares all of a scope before it looks inside, as a call may come before what it calls.
    fn scope(&mut self, declarations: &[Arc<Declaration>], scope: Scope) {
        let symbols: Vec<_> = (declarations.iter())
            .map(|declaration| self.declaration(declaration, scope))
            .collect();
        for (declaration, symbol) in declarations.iter().zip(symbols) {
            let tokens = self.tree.tokens_in(declaration.span);
            match &declaration.kind {
                DeclarationKind::Rule(_) | DeclarationKind::FaultyRule => {
                    self.graphs(&tokens[1..], symbol);
                }
                DeclarationKind::Procedure { locals, body } => {
                    self.scope(locals, symbol);
                    self.calls(self.tree.tokens_in(body.span), symbol);
                }
                DeclarationKind::Stray => self.calls(tokens, scope),
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration, scope: Scope) -> Option<SymbolId> {
        let kind = match declaration.kind {
            DeclarationKind::Rule(_) | DeclarationKind::FaultyRule => SymbolKind::Rule,
            DeclarationKind::Procedure { .. } => SymbolKind::Procedure,
            DeclarationKind::Stray => return None,
        };
        let symbol = self.declare(kind, declaration.name, declaration.span, scope);
        self.symbols[symbol].is_faulty = declaration.is_faulty();
        Some(symbol)
    }

    fn calls(&mut self, tokens: &[Lexeme], scope: Scope) {
        for &(token, span) in tokens {
            match token {
                Token::Name => self.refer(SymbolKind::Rule, span, scope),
                Token::ProcedureName => self.refer(SymbolKind::Procedure, span, scope),
                Token::Root | Token::Bidirectional => {
                    let letter = Span::new(span.start + 1, span.end - 1);
                    self.refer(SymbolKind::Procedure, letter, scope);
                }
                _ => {}
            }
        }
    }

    /// The tokens of a host, or of a rule behind its name.
    fn graphs(&mut self, tokens: &[Lexeme], rule: Scope) {
        let mut roles = Roles::default();
        // The variables from this one on have not come to their type.
        let mut untyped = self.symbols.len();
        for &(token, span) in tokens {
            let is_id =
                matches!(token, Token::Name | Token::Integer) || rule.is_none() && token.is_word();
            match roles.role() {
                Role::NewVariable if token == Token::Name => {
                    self.declare(SymbolKind::Variable, span, span, rule);
                }
                Role::NewVariable if token.is_type() => {
                    let typed = self.symbols.values_mut().skip(untyped);
                    typed.for_each(|variable| variable.span.end = span.end);
                    untyped = self.symbols.len();
                }
                Role::Value if token == Token::Name => self.refer(SymbolKind::Variable, span, rule),
                Role::NewNode if is_id => self.id(SymbolKind::Node, span, rule),
                Role::NewEdge if is_id => self.id(SymbolKind::Edge, span, rule),
                Role::Node if is_id => self.refer(SymbolKind::Node, span, rule),
                _ => {}
            }
            roles.pass(token);
        }
    }

    /// The id that starts a node or an edge declares it, the first time.
    fn id(&mut self, kind: SymbolKind, span: Span, rule: Scope) {
        if self.declared.contains_key(&(rule, kind, self.text(span))) {
            self.refer(kind, span, rule);
        } else {
            self.declare(kind, span, span, rule);
        }
    }

    fn declare(&mut self, kind: SymbolKind, name: Span, span: Span, parent: Scope) -> SymbolId {
        let symbol = self.symbols.push(Symbol {
            kind,
            name,
            span,
            parent,
            is_faulty: false,
        });
        let key = (parent, kind, self.text(name));
        self.declared.entry(key).or_insert(symbol);
        self.refer(kind, name, parent);
        symbol
    }

    fn refer(&mut self, kind: SymbolKind, span: Span, mut scope: Scope) {
        let name = self.text(span);
        let symbol = loop {
            match (self.declared.get(&(scope, kind, name)), scope) {
                (None, Some(inner)) => scope = self.symbols[inner].parent,
                (found, _) => break found.copied(),
            }
        };
        self.occurrences.push(Occurrence { span, kind, symbol });
    }

    fn text(&self, span: Span) -> &'a str {
        without_leading_zeros(self.tree.source.slice(span))
    }
}
