//! The program as written. Names and constants are spans of the source, still to be looked up.
//!
//! A run of operators is one node, so only brackets make the tree deep, and those are bounded.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{Inequality, Operator, RuleMark, Source, Span, Type, Weighting};

/// The name of the procedure where a run starts.
pub(crate) const MAIN: &str = "Main";

/// Rules and procedures that have been parsed but not checked. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub(crate) top_level: Arc<[Arc<Declaration>]>,
    /// The text that was parsed first, for errors that belong to no declaration.
    pub(crate) source: Option<Source>,
}

impl Declarations {
    /// The names of the rules and procedures that are local to none, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.top_level.iter().map(|declaration| declaration.name())
    }

    /// These declarations with `newer` ones in the place of their namesakes, or else at the end.
    #[must_use]
    pub fn define(&self, newer: &Declarations) -> Declarations {
        let mut top_level = self.top_level.to_vec();
        let names = self.top_level.iter().map(|declaration| declaration.name());
        let mut places: HashMap<&str, usize> = names.zip(0..).collect();
        for declaration in newer.top_level.iter() {
            // A place is taken once, so a name that `newer` has twice is still there twice.
            match places.remove(declaration.name()) {
                Some(place) => top_level[place] = declaration.clone(),
                None => top_level.push(declaration.clone()),
            }
        }
        Declarations {
            top_level: top_level.into(),
            source: self.source.clone().or_else(|| newer.source.clone()),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub source: Source,
    pub name: Span,
    pub span: Span,
    pub kind: DeclarationKind,
    /// Whether its source is a whole program, rather than an addition to one.
    pub beside_main: bool,
}

impl Declaration {
    pub(crate) fn name(&self) -> &str {
        self.source.slice(self.name)
    }

    /// Whether it has a syntax error outside its local declarations.
    pub(crate) fn is_faulty(&self) -> bool {
        match &self.kind {
            DeclarationKind::Rule(_) => false,
            DeclarationKind::Procedure { body, .. } => matches!(body.kind, CommandKind::Faulty),
            DeclarationKind::FaultyRule | DeclarationKind::Stray => true,
        }
    }
}

#[derive(Debug)]
pub(crate) enum DeclarationKind {
    Rule(Box<Rule>),
    Procedure {
        locals: Vec<Arc<Declaration>>,
        body: Command,
    },
    /// A rule with a syntax error.
    FaultyRule,
    /// Text that stands where a declaration belongs. Its name is empty.
    Stray,
}

#[derive(Debug)]
pub(crate) struct Command {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum CommandKind {
    Rules(Vec<Span>),
    Draw(Weighting, Vec<Span>),
    Call(Span),
    Sequence(Vec<Command>),
    Parenthesised(Box<Command>),
    Loop(Box<Command>),
    If(Box<Branches>),
    Try(Box<Branches>),
    Or(Box<Command>, Box<Command>),
    Skip,
    Fail,
    Break,
    /// The whole body of a procedure that has a syntax error.
    Faulty,
}

#[derive(Debug)]
pub(crate) struct Branches {
    pub condition: Command,
    pub then: Option<Command>,
    pub otherwise: Option<Command>,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub variables: Vec<(Vec<Span>, Type)>,
    /// The number, with its sign.
    pub weight: Option<Span>,
    pub left: Graph,
    pub right: Graph,
    pub interface: Vec<Span>,
    pub condition: Option<Term>,
}

#[derive(Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub id: Span,
    pub root: bool,
    pub label: LabelSyntax,
    pub position: Option<(Coordinate, Coordinate)>,
}

#[derive(Debug)]
pub(crate) struct Coordinate {
    pub negative: bool,
    pub digits: Span,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub id: Span,
    pub bidirectional: Option<Span>,
    pub source: Span,
    pub target: Span,
    pub label: LabelSyntax,
}

#[derive(Debug)]
pub(crate) struct LabelSyntax {
    pub list: Term,
    pub mark: Option<(RuleMark, Span)>,
}

/// A value or a test. After `(` either may follow, so the checker tells them apart.
#[derive(Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum TermKind {
    Empty,
    Integer,
    Text,
    Variable,
    InDegree(Span),
    OutDegree(Span),
    Length(Span),
    /// It has one argument or more.
    Call(Function, Vec<Term>),
    Parenthesised(Box<Term>),
    /// This many minus signs before an operand.
    Negated(usize, Box<Term>),
    /// Operations that are applied in turn to the first operand.
    Arithmetic(Box<Term>, Vec<(Operator, Term)>),
    /// Two or more operands.
    Joined(Connective, Vec<Term>),
    HasType(Type, Span),
    Edge(Span, Span, Option<Box<LabelSyntax>>),
    Path(Span, Span),
    Relation(Relation, Box<Term>, Box<Term>),
    /// This many times `not` before a test.
    Not(usize, Box<Term>),
}

/// The functions of integers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Function {
    Bound,
    RandInt,
}

/// The associative operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    Concat,
    List,
    And,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Inequality(Inequality),
}

/// An id in the form that is compared: `01` and `1` are the same.
pub(crate) fn without_leading_zeros(id: &str) -> &str {
    let digits = id.trim_start_matches('0');
    if digits.is_empty() { "0" } else { digits }
}
