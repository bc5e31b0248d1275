//! The things that a text names, and the places where it names them.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{Span, SyntaxTree};

/// A [`Symbol`] of a text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);
entity_impl!(SymbolId, "symbol");

/// What a name can stand for. Each kind has names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum SymbolKind {
    Rule,
    Procedure,
    Variable,
    Node,
    Edge,
}

/// Something that is declared. An id is one symbol for both sides of its rule.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// What it is.
    pub kind: SymbolKind,
    /// Its name where it is declared.
    pub name: Span,
    /// The whole of a rule or a procedure, a variable up to its type, or else the name again.
    pub span: Span,
    /// The rule or procedure that it is local to.
    pub parent: Option<SymbolId>,
    /// Whether it is a rule or a procedure with a syntax error.
    pub is_faulty: bool,
}

/// A name in the text.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    /// Where it is.
    pub span: Span,
    /// What belongs there.
    pub kind: SymbolKind,
    /// What it names, unless that is not declared.
    pub symbol: Option<SymbolId>,
}

/// A syntax tree, and what each name in it stands for.
pub struct Names {
    /// The tree.
    pub tree: SyntaxTree,
    /// Each comes after its parent, and those of one parent are in written order.
    pub symbols: PrimaryMap<SymbolId, Symbol>,
    /// In written order.
    pub occurrences: Vec<Occurrence>,
}

impl Names {
    /// The name that holds `offset`, or ends there.
    pub fn at(&self, offset: usize) -> Option<Occurrence> {
        let index = self.occurrences.partition_point(|it| it.span.end < offset);
        let found = self.occurrences.get(index).copied();
        found.filter(|it| it.span.start <= offset)
    }

    /// Every place that names a symbol, its declaration included.
    pub fn places(&self, symbol: SymbolId) -> impl Iterator<Item = Span> {
        let all = self.occurrences.iter();
        all.filter_map(move |it| (it.symbol == Some(symbol)).then_some(it.span))
    }

    /// The type of a variable, if its declaration has come that far.
    pub fn type_of(&self, variable: SymbolId) -> Option<&'static str> {
        let &(last, _) = self.tree.tokens_in(self.symbols[variable].span).last()?;
        last.spelling()
    }

    /// A symbol's name.
    pub fn name(&self, symbol: SymbolId) -> &str {
        self.tree.source.slice(self.symbols[symbol].name)
    }
}
