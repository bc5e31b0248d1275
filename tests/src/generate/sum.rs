//! Several bounds on one sum, each scaled and arranged in its own way.
//!
//! ```text
//! i - j <= 3 and 2 * j + 6 != 2 * i
//! ```

use super::dice::Dice;

const RELATIONS: [&[&str]; 12] = [
    &["<="],
    &["="],
    &["<=", "!="],
    &[">=", "!="],
    &["<=", "<"],
    &["<=", "="],
    &["<=", ">="],
    &["<", ">"],
    &["=", "="],
    &["=", "!="],
    &[">=", "!=", "<="],
    &[">=", "!=", "!="],
];

const EXTREMES: [i64; 5] = [i64::MIN, i64::MIN + 1, 1 << 32, i64::MAX - 1, i64::MAX];

/// An expression that needs no brackets, and its value in the model host.
pub(super) type Term = (String, i64);

/// A test on a sum of multiples of `terms`, whose bounds lie near its value in the model host.
pub(super) fn bounds(dice: &Dice, terms: Vec<Term>) -> String {
    let weighted = |term| (dice.pick(&[1, 1, 1, -1, -1, 2, -3]), term);
    let sum = Sum {
        dice,
        terms: terms.into_iter().map(weighted).collect(),
    };
    let relations = dice.pick(&RELATIONS).iter();
    let tests = dice.shuffled(relations.map(|relation| sum.bound(relation)).collect());
    match dice.below(10) {
        0 => format!("({})", tests.join(" or ")),
        1 => format!("not ({})", tests.join(" and ")),
        _ => format!("({})", tests.join(" and ")),
    }
}

struct Sum<'a> {
    dice: &'a Dice,
    terms: Vec<(i128, Term)>,
}

impl Sum<'_> {
    fn bound(&self, relation: &str) -> String {
        let dice = self.dice;
        let scale = dice.pick(&[1, 1, 1, 2, 3]);
        // What the scale does not divide has to be rounded, and the right way.
        let limit = scale * self.limit(relation) + dice.pick(&[0, 0, 0, 1, -1]) % scale;
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (factor, (text, _)) in &self.terms {
            match dice.chance(60) {
                true => left.push(multiple(scale * factor, text)),
                false => right.push(multiple(-scale * factor, text)),
            }
        }
        match dice.chance(70) {
            true => right.push(constant(limit)),
            false => left.push(constant(-limit)),
        }
        let [left, right] = [left, right].map(|parts| self.added(parts));
        self.compared(&left, relation, &right)
    }

    /// Most often one with which the relation just holds.
    fn limit(&self, relation: &str) -> i128 {
        let dice = self.dice;
        if dice.chance(10) {
            return dice.pick(&EXTREMES).into();
        }
        let values = self.terms.iter();
        let value: i128 = values
            .map(|(factor, term)| factor * i128::from(term.1))
            .sum();
        value
            + match relation {
                "<" | "<=" => dice.pick(&[0, 1, 1, 1, 2]),
                ">" | ">=" => dice.pick(&[0, -1, -1, -1, -2]),
                "=" => dice.pick(&[0, 0, 0, 0, 1]),
                _ => dice.pick(&[-1, -1, 0, 1, 1]),
            }
    }

    fn added(&self, parts: Vec<String>) -> String {
        match parts.is_empty() {
            true => "0".to_owned(),
            false => self.dice.shuffled(parts).join(" + "),
        }
    }

    fn compared(&self, left: &str, relation: &str, right: &str) -> String {
        let extreme = self.dice.pick(&EXTREMES);
        match self.dice.below(12) {
            0 => format!("-({right}) {relation} -({left})"),
            1 => format!("{left} - ({right}) {relation} 0"),
            2 => format!("{left} + {extreme} {relation} {extreme} + {right}"),
            3 if extreme > 0 => format!("{extreme} * ({left}) {relation} ({right}) * {extreme}"),
            3 => format!("{extreme} * ({right}) {relation} ({left}) * {extreme}"),
            4 | 5 => format!("not {left} {} {right}", opposite(relation)),
            _ => format!("{left} {relation} {right}"),
        }
    }
}

fn opposite(relation: &str) -> &'static str {
    match relation {
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        ">=" => "<",
        "=" => "!=",
        _ => "=",
    }
}

fn multiple(factor: i128, term: &str) -> String {
    match factor {
        1 => term.to_owned(),
        -1 => format!("-({term})"),
        _ => format!("{factor} * {term}"),
    }
}

/// No literal has more than 64 bits, so a wider constant is computed.
fn constant(value: i128) -> String {
    const BASE: i128 = 1 << 62;
    match i64::try_from(value) {
        Ok(value) => value.to_string(),
        Err(_) => format!("({} * {BASE} + {})", value / BASE, value % BASE),
    }
}
