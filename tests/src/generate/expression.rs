//! Well-typed expressions and conditions over the variables and nodes of one rule.

use gp2_syntax::Type;

use gp2_syntax::RuleMark;

use super::palette::Palette;
use super::pattern::Variable;
use super::sum;
use crate::graph::{Atom, HostLabel, Mark, label_text};

pub(super) struct Expressions<'a> {
    pub(super) palette: &'a Palette<'a>,
    pub(super) variables: &'a [Variable],
    /// The ids of the interface nodes.
    pub(super) nodes: Vec<&'a str>,
}

impl Expressions<'_> {
    /// The parts of a list.
    pub(super) fn list(&self) -> Vec<String> {
        let dice = self.palette.dice;
        if dice.chance(30) {
            return self.palette.list().iter().map(Atom::to_string).collect();
        }
        let length = dice.pick(&[1, 1, 1, 2, 2, 3]);
        let mut parts = dice.several(length..=length, || self.atom());
        let copies = if self.palette.tame { 1 } else { 2 };
        for _ in 0..dice.between(0..=copies) {
            if let Some(list) = self.variable(&[Type::List]) {
                parts[dice.below(length)] = list.name.clone();
            }
        }
        parts
    }

    pub(super) fn condition(&self, depth: usize) -> String {
        let dice = self.palette.dice;
        let operand = || self.bracketed(self.condition(depth - 1));
        match dice.below(10) {
            _ if depth == 0 => self.test(),
            0..2 => format!("not {}", operand()),
            2..4 => dice.several(2..=3, operand).join(" and "),
            4 => dice.several(2..=3, operand).join(" or "),
            _ => self.test(),
        }
    }

    pub(super) fn test(&self) -> String {
        let dice = self.palette.dice;
        let aimed = match dice.below(17) {
            0 => self.type_test(),
            1..5 => self.edge_test(),
            5..7 => self
                .degree()
                .map(|degree| format!("{degree} {} {}", self.relation(), dice.below(3))),
            7..9 => self.equation(),
            9 => Some(format!(
                "{} {} {}",
                self.whole_list(),
                dice.pick(&["=", "!="]),
                self.whole_list()
            )),
            10 | 11 => self.bounds_on_a_sum(),
            12 | 13 => self.equalities(),
            14 => self.division(),
            _ => None,
        };
        aimed.unwrap_or_else(|| {
            format!(
                "{} {} {}",
                self.integer(2),
                self.relation(),
                self.integer(1)
            )
        })
    }

    pub(super) fn bounds_on_a_sum(&self) -> Option<String> {
        let dice = self.palette.dice;
        let term = || {
            let integer = self.variable(&[Type::Int]).filter(|_| dice.chance(80));
            Some(integer.or(dice.any_of(self.variables))?.measure())
        };
        let terms: Option<_> = dice.several(1..=3, term).into_iter().collect();
        Some(sum::bounds(dice, terms?))
    }

    /// A division by a variable or by its distance from a near value, most often with a guard.
    fn division(&self) -> Option<String> {
        let dice = self.palette.dice;
        let (measure, value) = dice.any_of(self.variables)?.measure();
        let pole = dice.pick(&[0, value, value.saturating_add(1)]);
        let divisor = match pole {
            0 => measure.clone(),
            _ => format!("({measure} - {pole})"),
        };
        let (dividend, relation) = (self.integer(1), self.relation());
        let test = format!("({dividend}) / {divisor} {relation} {}", self.integer(0));
        let (guard, joint) = match dice.below(6) {
            0 if !self.palette.tame => return Some(test),
            1 if !self.palette.tame => (self.test(), dice.pick(&[" and ", " or "])),
            0..4 => (format!("{measure} != {pole}"), " and "),
            _ => (format!("{measure} = {pole}"), " or "),
        };
        Some(format!(
            "({})",
            dice.shuffled(vec![test, guard]).join(joint)
        ))
    }

    fn relation(&self) -> &str {
        self.palette
            .dice
            .pick(&["=", "=", "!=", "<", "<=", ">", ">="])
    }

    fn type_test(&self) -> Option<String> {
        let dice = self.palette.dice;
        let variable = dice.any_of(self.variables)?;
        Some(format!(
            "{}({})",
            dice.pick(&["int", "char", "string", "atom"]),
            variable.name
        ))
    }

    fn edge_test(&self) -> Option<String> {
        let dice = self.palette.dice;
        let (source, target) = (dice.any_of(&self.nodes)?, dice.any_of(&self.nodes)?);
        let label = self.palette.edge_label();
        let mark = if dice.chance(25) {
            RuleMark::Any
        } else {
            label.mark.into()
        };
        let label = match dice.below(4) {
            0 => format!(", {}", label_text(&label.list, mark)),
            1 => format!(", {}", label_text(&self.list(), mark)),
            _ => String::new(),
        };
        Some(format!(
            "{}edge({source}, {target}{label})",
            dice.pick(&["", "not "])
        ))
    }

    /// An `edge()` that holds for an edge of the model host.
    pub(super) fn edge_test_for(&self, [source, target]: [String; 2], label: &HostLabel) -> String {
        let dice = self.palette.dice;
        let mark = match label.mark {
            Mark::Unmarked => RuleMark::NONE,
            mark => dice.pick(&[mark.into(), mark.into(), RuleMark::Any]),
        };
        let equals = self.variables.iter().filter(|it| it.value == *label.list);
        let label = match (dice.below(3), dice.any_of(equals)) {
            (0, _) => return format!("edge({source}, {target})"),
            (1, Some(variable)) => label_text(&[&variable.name], mark),
            _ => label_text(&label.list, mark),
        };
        format!("edge({source}, {target}, {label})")
    }

    /// An equation that holds in the model host and could feed a label index.
    pub(super) fn equation(&self) -> Option<String> {
        let dice = self.palette.dice;
        let sought = dice.any_of(self.variables)?;
        let others = self
            .variables
            .iter()
            .filter(|other| other.name != sought.name);
        let ways = others.filter_map(|known| match (&sought.value[..], &known.value[..]) {
            ([Atom::Int(sought)], [Atom::Int(value)]) if known.ty == Type::Int => {
                let name = &known.name;
                Some(match dice.below(4) {
                    0 => format!("{name} + {}", sought.checked_sub(*value)?),
                    1 => format!("{} + {name}", sought.checked_sub(*value)?),
                    2 => format!("{name} - {}", value.checked_sub(*sought)?),
                    _ => format!("{} - {name}", sought.checked_add(*value)?),
                })
            }
            (sought, value) => {
                let rest = sought
                    .strip_prefix(value)?
                    .iter()
                    .map(|atom| format!(" : {atom}"));
                Some(format!("{}{}", known.name, String::from_iter(rest)))
            }
        });
        let value = dice
            .any_of(ways)
            .unwrap_or_else(|| label_text(&sought.value, Mark::Unmarked));
        Some(dice.shuffled(vec![sought.name.clone(), value]).join(" = "))
    }

    fn whole_list(&self) -> String {
        label_text(&self.list(), Mark::Unmarked)
    }

    fn atom(&self) -> String {
        let dice = self.palette.dice;
        match (
            dice.below(10),
            self.variable(&[Type::Atom, Type::Int, Type::String, Type::Char]),
        ) {
            (0..4, Some(variable)) => variable.name.clone(),
            (0..5, _) => self.palette.atom().to_string(),
            (5..7, _) if !self.palette.tame => dice.several(2..=3, || self.string()).join(" . "),
            _ => self.integer(2),
        }
    }

    fn string(&self) -> String {
        match (
            self.variable(&[Type::String, Type::Char]),
            self.palette.atom(),
        ) {
            (Some(variable), _) if self.palette.dice.chance(65) => variable.name.clone(),
            (_, text @ Atom::String(_)) => text.to_string(),
            _ => self
                .palette
                .dice
                .pick(&["\"\"", "\"a\"", "\"é\""])
                .to_owned(),
        }
    }

    fn integer(&self, depth: usize) -> String {
        let dice = self.palette.dice;
        let operators = if self.palette.tame {
            &["+", "-"][..]
        } else {
            &["+", "+", "-", "-", "*", "/"]
        };
        let operand = || self.bracketed(self.integer(depth - 1));
        let chosen = match dice.below(16) {
            0..5 if depth > 0 => Some(format!(
                "{} {} {}",
                operand(),
                dice.pick(operators),
                operand()
            )),
            5 if depth > 0 => Some(format!("-({})", self.integer(depth - 1))),
            6 | 7 => self.degree(),
            8 => (self.variable(&[Type::List, Type::Atom, Type::String, Type::Char]))
                .map(|variable| format!("length({})", variable.name)),
            9 | 10 if !self.palette.tame => self.brink(),
            9..12 => None,
            _ => self
                .variable(&[Type::Int])
                .map(|variable| variable.name.clone()),
        };
        chosen.unwrap_or_else(|| match self.palette.atom() {
            Atom::Int(value) if dice.chance(60) => value.to_string(),
            _ => dice.pick(&[-1, 0, 1, 1, 2, 7]).to_string(),
        })
    }

    /// Arithmetic that overflows or divides by zero for some values near those in the model host.
    fn brink(&self) -> Option<String> {
        let dice = self.palette.dice;
        let (operand, value) = match self.variable(&[Type::Int]) {
            Some(Variable { name, value, .. }) if let [Atom::Int(value)] = value[..] => {
                (name.clone(), value)
            }
            _ => (self.degree()?, 1),
        };
        let near = value.checked_add(dice.pick(&[-1, 0, 1]))?;
        Some(match dice.below(4) {
            0 => format!("({operand} + {})", i64::MAX.checked_sub(near)?),
            1 => format!("({} - {operand})", i64::MIN.checked_add(near)?),
            2 => format!("({operand} * {})", i64::MAX.checked_div(near)?),
            _ => format!("({} / ({operand} - {near}))", dice.pick(&[7, -7, i64::MIN])),
        })
    }

    fn degree(&self) -> Option<String> {
        let dice = self.palette.dice;
        Some(format!(
            "{}({})",
            dice.pick(&["indeg", "outdeg"]),
            dice.any_of(&self.nodes)?
        ))
    }

    fn variable(&self, types: &[Type]) -> Option<&Variable> {
        let fitting = self
            .variables
            .iter()
            .filter(|variable| types.contains(&variable.ty));
        self.palette.dice.any_of(fitting)
    }

    /// Without the brackets the text may group otherwise, but is as valid.
    fn bracketed(&self, text: String) -> String {
        if text.contains(' ') && self.palette.dice.chance(70) {
            format!("({text})")
        } else {
            text
        }
    }
}
