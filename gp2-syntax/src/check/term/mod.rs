//! Checks the labels and the condition of a rule: their names, their types and their size.
//!
//! The left side is checked first, as it binds the variables that the rest may use.

mod condition;
mod expression;
mod pattern;

use std::collections::{HashMap, HashSet};

use cranelift_entity::{EntitySet, PrimaryMap};

use super::context::{Context, all};
use crate::ast::{self, Connective, Term, TermKind};
use crate::lexer::compound_word;
use crate::report::{Reported, as_string, did_you_mean, quote};
use crate::{Hint, LeftNode, RuleLabel, RuleMark, Span, Type, Variable, VariableId, limits};

type Checked<T> = Result<T, Reported>;

/// The names that the terms of one rule can use.
pub(super) struct Terms<'a> {
    pub context: Context<'a>,
    variables: PrimaryMap<VariableId, Variable>,
    variable_ids: HashMap<&'a str, VariableId>,
    /// The variables that the left side uses.
    bound: EntitySet<VariableId>,
    /// Whether a variable that is used becomes bound.
    on_left: bool,
    /// The names that have had their error, which is not repeated at each use.
    faulty_names: HashMap<&'a str, Reported>,
    left: &'a ast::Graph,
    left_ids: &'a HashMap<&'a str, LeftNode>,
    interface: HashSet<&'a str>,
    /// The operands of the rule so far, or the error for having too many.
    operands: Checked<usize>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(
        syntax: &'a ast::Rule,
        left_ids: &'a HashMap<&'a str, LeftNode>,
        context: Context<'a>,
    ) -> Self {
        let mut terms = Self {
            variables: PrimaryMap::new(),
            variable_ids: HashMap::new(),
            bound: EntitySet::new(),
            on_left: true,
            faulty_names: HashMap::new(),
            left: &syntax.left,
            left_ids,
            interface: syntax
                .interface
                .iter()
                .map(|&span| context.id(span))
                .collect(),
            operands: Ok(0),
            context,
        };
        for (names, ty) in &syntax.variables {
            names.iter().for_each(|&name| terms.declare(name, *ty));
        }
        terms
    }

    pub(super) fn finish(self) -> (PrimaryMap<VariableId, Variable>, Context<'a>) {
        (self.variables, self.context)
    }

    fn declare(&mut self, span: Span, ty: Type) {
        let name = self.context.text(span);
        if self.variable_ids.contains_key(name) {
            self.context.error(
                span,
                &format!("the variable {} is declared twice", quote(name)),
                None,
            );
        } else {
            let id = self.variables.push(Variable {
                name: name.to_owned(),
                span,
                ty,
            });
            self.variable_ids.insert(name, id);
        }
    }

    fn variable(&mut self, span: Span) -> Checked<(VariableId, Type)> {
        let name = self.context.text(span);
        let declared = self.variable_ids.get(name).copied();
        if let Some(id) = declared
            && (self.on_left || self.bound.contains(id))
        {
            self.bound.insert(id);
            return Ok((id, self.variables[id].ty));
        }
        if let Some(&reported) = self.faulty_names.get(name) {
            return Err(reported);
        }
        let (fault, hints) = match declared {
            Some(_) => (
                "is not on the left side",
                vec!["only the left side gives a variable its value".into()],
            ),
            None => ("is not declared", self.hints_for_undeclared(span)),
        };
        let message = format!("the variable {} {fault}", quote(name));
        let reported = self.context.error_with(span, &message, hints);
        self.faulty_names.insert(name, reported);
        Err(reported)
    }

    fn hints_for_undeclared(&self, span: Span) -> Vec<Hint> {
        // `max-value` is read as a subtraction.
        if let Some((word, name)) = compound_word(self.context.source.text(), span)
            && self.variable_ids.contains_key(&*name)
        {
            return vec![did_you_mean(word, &name)];
        }
        let names = self.variable_ids.keys().copied().chain(["empty"]);
        match self.context.guess(span, names) {
            Some(misspelt) => vec![misspelt],
            None => vec![
                "variables are declared after the rule's name, as in `r(x: list)`".into(),
                as_string(span, self.context.text(span)),
            ],
        }
    }

    /// The node that a degree, `edge` or `path` asks about.
    fn kept_node(&mut self, span: Span) -> Checked<LeftNode> {
        let id = self.context.id(span);
        let (message, hint) = match self.left_ids.get(id) {
            Some(&node) if self.interface.contains(id) => return Ok(node),
            Some(_) => (
                format!("the node {} is not in the interface", quote(id)),
                Some(
                    "`indeg`, `outdeg`, `edge` and `path` ask only about nodes that the rule keeps"
                        .into(),
                ),
            ),
            None => (
                format!("the left side has no node {}", quote(id)),
                self.context.guess_node(span, self.left),
            ),
        };
        Err(self.context.error_with(span, &message, hint))
    }

    /// Checks the size of a label or a condition. Its depth then bounds every later recursion.
    fn admit(&mut self, term: &Term) -> Checked<()> {
        let Size { operands, depth } = Size::of(term);
        let total = self.operands? + operands;
        let (what, limit) = if operands > limits::OPERANDS {
            (
                "too many operands in one label or condition",
                limits::OPERANDS,
            )
        } else if depth > limits::OPERATOR_DEPTH {
            (
                "too many operators are applied to one another",
                limits::OPERATOR_DEPTH,
            )
        } else if total > limits::RULE_OPERANDS {
            ("too many operands in one rule", limits::RULE_OPERANDS)
        } else {
            self.operands = Ok(total);
            return Ok(());
        };
        let reported = self.context.refuse(term.span, what, limit);
        self.operands = Err(reported);
        Err(reported)
    }

    /// Checks each item of a list but `empty`.
    fn list<T>(
        &mut self,
        list: &Term,
        item: fn(&mut Self, &Term) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        all(items(list).map(|term| item(self, term)))
    }
}

fn items(list: &Term) -> impl Iterator<Item = &Term> {
    let items = match &list.kind {
        TermKind::Joined(Connective::List, items) => items,
        _ => std::slice::from_ref(list),
    };
    items
        .iter()
        .filter(|item| !matches!(item.kind, TermKind::Empty))
}

fn label_of<Item>(list: Vec<Item>, syntax: &ast::LabelSyntax) -> RuleLabel<Item> {
    RuleLabel {
        list,
        mark: syntax.mark.map_or(RuleMark::NONE, |(mark, _)| mark),
    }
}

fn without_parentheses(mut term: &Term) -> &Term {
    while let TermKind::Parenthesised(inside) = &term.kind {
        term = inside;
    }
    term
}

/// The measures of a term once each operator is a node of its own.
#[derive(Clone, Copy)]
struct Size {
    operands: usize,
    depth: usize,
}

impl Size {
    const OPERAND: Self = Self {
        operands: 1,
        depth: 0,
    };

    fn of(term: &Term) -> Self {
        use TermKind::*;
        match &term.kind {
            Empty
            | Integer
            | Text
            | Variable
            | InDegree(_)
            | OutDegree(_)
            | Length(_)
            | HasType(..)
            | Path(..)
            | Edge(_, _, None) => Self::OPERAND,
            Edge(_, _, Some(label)) => Self::OPERAND.beside(Self::of(&label.list)),
            Parenthesised(inside) => Self::of(inside),
            Negated(times, operand) | Not(times, operand) => Self::of(operand).below(*times),
            Relation(_, left, right) => Self::of(left).beside(Self::of(right)).below(1),
            Arithmetic(first, rest) => {
                let operands = rest.iter().map(|(_, operand)| Self::of(operand));
                operands.fold(Self::of(first), |left, right| left.beside(right).below(1))
            }
            Joined(Connective::List, items) => Self::of_all(items),
            Joined(_, parts) | Call(_, parts) => Self::of_all(parts).below(1),
        }
    }

    fn of_all(terms: &[Term]) -> Self {
        terms.iter().map(Self::of).fold(
            Self {
                operands: 0,
                depth: 0,
            },
            Self::beside,
        )
    }

    fn beside(self, other: Self) -> Self {
        Self {
            operands: self.operands + other.operands,
            depth: self.depth.max(other.depth),
        }
    }

    fn below(self, operators: usize) -> Self {
        Self {
            depth: self.depth + operators,
            ..self
        }
    }
}
