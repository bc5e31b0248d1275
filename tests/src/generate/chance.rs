//! Turns a case of plain GP 2 into one of probabilistic GP 2, by edits to its text.

use std::ops::Range;

use gp2_syntax::editor::{TokenKind, tokens};
use gp2_syntax::{Names, Rule, Source, SymbolKind, SyntaxTree, compile};

use super::dice::Dice;
use super::{command, large, wake};
use crate::case::Case;

type Edit = (Range<usize>, String);

/// A case of the family `Draws`, not yet judged.
pub(super) fn small_case(dice: &Dice) -> Case {
    let case = dice.pick(&[command::case, wake::small_case])(dice);
    let source = Source::new("", &case.program);
    let mut edits = draws(dice, &source);
    let program = compile(&source)
        .expect("generated programs are valid")
        .program;
    for rule in program.rules.values() {
        edits.extend(weight(dice, rule));
        if dice.chance(25) {
            edits.extend(functions(dice, rule).into_iter().chain(test(dice, rule)));
        }
    }
    edited(case, edits)
}

/// A case of the family `LargeDraws`. Its rules stay as they are, so its loops still end.
pub(super) fn large_case(dice: &Dice) -> Case {
    let case = large::case(dice);
    let edits = draws(dice, &Source::new("", &case.program));
    edited(case, edits)
}

fn edited(mut case: Case, mut edits: Vec<Edit>) -> Case {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    for (range, text) in edits.into_iter().rev() {
        case.program.replace_range(range, &text);
    }
    case
}

/// Makes draws of most calls of rules and sets.
fn draws(dice: &Dice, source: &Source) -> Vec<Edit> {
    let (text, names) = (source.text(), Names::resolve(SyntaxTree::parse(source)));
    let calls = names.occurrences.iter().filter(|it| {
        it.kind == SymbolKind::Rule
            && it
                .symbol
                .is_some_and(|id| names.symbols[id].name != it.span)
    });
    let draw = |call: Range<usize>| {
        let (whole, inside) = match text[..call.start].trim_end().chars().next_back()? {
            '{' => {
                let end = call.start + text[call.start..].find('}')?;
                (call.start - 1..end + 1, call.start..end)
            }
            ',' => return None,
            _ => (call.clone(), call),
        };
        let kind = dice.pick(&["", "", "g_uniform:"]);
        (dice.chance(70)).then(|| (whole, format!("{kind}[{}]", &text[inside])))
    };
    calls.filter_map(|call| draw(call.span.into())).collect()
}

fn weight(dice: &Dice, rule: &Rule) -> Option<Edit> {
    let at = rule.origin.span.start + rule.origin.text().find(')')? + 1;
    let weight = dice.pick(&["2", "0.25", "1e3"]);
    dice.chance(30).then(|| (at..at, format!(" [{weight}]")))
}

/// Puts `rand_int` and `bound` in the place of numbers that follow an operator.
fn functions(dice: &Dice, rule: &Rule) -> Vec<Edit> {
    let (text, start) = (rule.origin.text(), rule.origin.span.start);
    let tokens = tokens(text);
    let right = tokens
        .iter()
        .skip_while(|(_, it)| &text[it.clone()] != "=>");
    let function = |(before, (kind, range)): (&(_, Range<usize>), &(_, Range<usize>))| {
        let follows_operator = ["+", "*", "/", ":"].contains(&&text[before.1.clone()]);
        let number = &text[range.clone()];
        let call = dice.pick(&[
            format!("rand_int({number}, {number})"),
            format!("bound({number}, 0, 2)"),
            format!("bound(rand_int(-1, 2), {number}, 1)"),
            "rand_int(0, 1)".to_owned(),
            "rand_int(rand_int(0, 1), rand_int(0, 1))".to_owned(),
        ]);
        (*kind == TokenKind::Number && follows_operator && dice.chance(50))
            .then(|| (start + range.start..start + range.end, call))
    };
    right
        .clone()
        .zip(right.skip(1))
        .filter_map(function)
        .collect()
}

/// Adds `path` or a toss at either end of the condition.
fn test(dice: &Dice, rule: &Rule) -> Option<Edit> {
    let node = || {
        dice.any_of(&rule.interface)
            .map(|it| &rule.left_nodes[it.0].name)
    };
    let test = match node().zip(node()) {
        Some((a, b)) if dice.chance(70) => format!("{}path({a}, {b})", dice.pick(&["", "not "])),
        Some((a, _)) if dice.chance(50) => format!("rand_int(1, outdeg({a})) = 1"),
        _ => "rand_int(0, 1) = 0".to_owned(),
    };
    let (span, joint) = (rule.origin.span, dice.pick(&["and", "and", "or"]));
    let (at, text) = match rule.origin.text().find("where") {
        None => (span.end, format!(" where {test}")),
        Some(at) if dice.chance(50) => {
            (span.start + at + "where".len(), format!(" {test} {joint}"))
        }
        Some(_) => (span.end, format!(" {joint} {test}")),
    };
    Some((at..at, text))
}
