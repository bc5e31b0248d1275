//! Writes the parts of a checked rule in GP 2 syntax, with only the parentheses that are needed.

use std::fmt;

use crate::{
    Condition, Expression, Inequality, LeftNode, Operator, Pattern, Piece, Rule, RuleMark, Type,
    VariableId,
};

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Not,
    Sum,
    Product,
    Operand,
}

impl Rule {
    /// The variables as a rule's head declares them: `a, x: list; i: int`.
    pub fn show_variables(&self) -> String {
        let variables = self.variables.values().as_slice();
        let groups = variables.chunk_by(|a, b| a.ty == b.ty).map(|group| {
            let names = join(group.iter().map(|variable| variable.name.clone()), ", ");
            format!("{names}: {}", group[0].ty)
        });
        join(groups, "; ")
    }

    /// A list of the left side.
    pub fn show_patterns(&self, list: &[Pattern]) -> String {
        show_list(list, |pattern| Printer(self).pattern(pattern))
    }
}

/// What gives names to the variables and nodes in expressions, and so can show those.
pub trait Notation: Sized {
    /// The name of a variable.
    fn variable_name(&self, variable: VariableId) -> &str;

    /// The id of a left node.
    fn node_name(&self, node: LeftNode) -> &str;

    /// A list of the right side or of the condition.
    fn show_expressions(&self, list: &[Expression]) -> String {
        Printer(self).show_expressions(list)
    }

    /// The condition, or a part of it.
    fn show_condition(&self, condition: &Condition) -> String {
        Printer(self).test(condition, Binding::Or)
    }
}

impl Notation for Rule {
    fn variable_name(&self, variable: VariableId) -> &str {
        &self.variables[variable].name
    }

    fn node_name(&self, node: LeftNode) -> &str {
        &self.left_nodes[node].name
    }
}

struct Printer<'a, N>(&'a N);

impl<N: Notation> Printer<'_, N> {
    fn show_expressions(&self, list: &[Expression]) -> String {
        show_list(list, |expression| self.expression(expression, Binding::Sum))
    }

    fn variable_name(&self, variable: VariableId) -> String {
        self.0.variable_name(variable).to_owned()
    }

    fn node_name(&self, node: LeftNode) -> &str {
        self.0.node_name(node)
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => show_string(text),
            Piece::Variable(variable) => self.variable_name(*variable),
        };
        match pattern {
            Pattern::Int(value) => value.to_string(),
            Pattern::String(text) => show_string(text),
            Pattern::Variable(variable) => self.variable_name(*variable),
            Pattern::Concat(pieces) => join(pieces.iter().map(piece), " . "),
        }
    }

    /// An expression in a place that takes operators no looser than `place`.
    fn expression(&self, expression: &Expression, place: Binding) -> String {
        match expression {
            Expression::Int(value) => value.to_string(),
            Expression::String(text) => show_string(text),
            Expression::Variable(variable) => self.variable_name(*variable),
            Expression::InDegree(node) => format!("indeg({})", self.node_name(*node)),
            Expression::OutDegree(node) => format!("outdeg({})", self.node_name(*node)),
            Expression::Length(variable) => format!("length({})", self.variable_name(*variable)),
            Expression::Arithmetic(operator, left, right, _) => {
                self.operation(*operator, left, right, place)
            }
            Expression::Bound(arguments) => self.call("bound", &arguments[..]),
            Expression::Random(arguments, _) => self.call("rand_int", &arguments[..]),
            Expression::Concat(parts) => join(
                parts
                    .iter()
                    .map(|part| self.expression(part, Binding::Operand)),
                " . ",
            ),
        }
    }

    fn call(&self, function: &str, arguments: &[Expression]) -> String {
        let arguments = arguments.iter().map(|it| self.expression(it, Binding::Sum));
        format!("{function}({})", join(arguments, ", "))
    }

    fn operation(
        &self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
        place: Binding,
    ) -> String {
        let is_negation = operator == Operator::Subtract && matches!(left, Expression::Int(0));
        if is_negation && !matches!(right, Expression::Int(_)) {
            return format!("-{}", self.expression(right, Binding::Operand));
        }
        let (own, tighter) = match operator {
            Operator::Add | Operator::Subtract => (Binding::Sum, Binding::Product),
            Operator::Multiply | Operator::Divide => (Binding::Product, Binding::Operand),
        };
        let (left, right) = (self.expression(left, own), self.expression(right, tighter));
        enclose(format!("{left} {operator} {right}"), own, place)
    }

    fn test(&self, condition: &Condition, place: Binding) -> String {
        let joined = |parts: &[Condition], word, own| {
            enclose(
                join(parts.iter().map(|part| self.test(part, own)), word),
                own,
                place,
            )
        };
        match condition {
            Condition::HasType(variable, ty) => format!("{ty}({})", self.variable_name(*variable)),
            Condition::Edge(source, target, label) => {
                let label = label
                    .as_ref()
                    .map_or(String::new(), |label| match label.mark {
                        RuleMark::NONE => format!(", {}", self.show_expressions(&label.list)),
                        mark => format!(", {} # {mark}", self.show_expressions(&label.list)),
                    });
                format!(
                    "edge({}, {}{label})",
                    self.node_name(*source),
                    self.node_name(*target)
                )
            }
            Condition::Path(source, target) => {
                format!(
                    "path({}, {})",
                    self.node_name(*source),
                    self.node_name(*target)
                )
            }
            Condition::Equal(left, right) => self.equation(left, "=", right),
            Condition::Compare(order, left, right) => {
                let [left, right] = [left, right].map(|side| self.expression(side, Binding::Sum));
                format!("{left} {order} {right}")
            }
            Condition::Not(operand) => match &**operand {
                Condition::Equal(left, right) => self.equation(left, "!=", right),
                operand => format!("not {}", self.test(operand, Binding::Not)),
            },
            Condition::And(parts) => joined(parts, " and ", Binding::And),
            Condition::Or(parts) => joined(parts, " or ", Binding::Or),
        }
    }

    fn equation(&self, left: &[Expression], sign: &str, right: &[Expression]) -> String {
        format!(
            "{} {sign} {}",
            self.show_expressions(left),
            self.show_expressions(right)
        )
    }
}

fn show_list<T>(list: &[T], show: impl Fn(&T) -> String) -> String {
    if list.is_empty() {
        "empty".into()
    } else {
        join(list.iter().map(show), " : ")
    }
}

fn show_string(text: &str) -> String {
    format!("\"{text}\"")
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn enclose(text: String, own: Binding, place: Binding) -> String {
    if own < place {
        format!("({text})")
    } else {
        text
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Int => "int",
            Self::Char => "char",
            Self::String => "string",
            Self::Atom => "atom",
            Self::List => "list",
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
        })
    }
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        })
    }
}
