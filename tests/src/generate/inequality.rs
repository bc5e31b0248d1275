//! The many wordings of an inequality.

use super::dice::Dice;

/// A test that means `low < high`.
pub(super) fn less(dice: &Dice, low: &str, high: &str) -> String {
    match dice.below(16) {
        0 => worded(dice, &format!("{low} + 1"), false, high),
        1 => worded(dice, low, false, &format!("{high} - 1")),
        2 => both(dice, at_most(dice, low, high), format!("{high} != {low}")),
        3 => both(
            dice,
            at_most(dice, low, high),
            rearranged(dice, low, true, high),
        ),
        4 => worded(
            dice,
            &format!("2 * ({low}) + 1"),
            dice.chance(50),
            &format!("2 * ({high})"),
        ),
        _ => rearranged(dice, low, true, high),
    }
}

/// A test that means `low <= high`.
pub(super) fn at_most(dice: &Dice, low: &str, high: &str) -> String {
    match dice.below(16) {
        0 => worded(dice, low, true, &format!("{high} + 1")),
        1 => worded(
            dice,
            &format!("3 * ({low})"),
            dice.chance(50),
            &format!("3 * ({high}) + 2"),
        ),
        2 => format!("({} or {low} = {high})", rearranged(dice, low, true, high)),
        _ => rearranged(dice, low, false, high),
    }
}

/// A test that the first pair is in order, or else level and the second in order.
pub(super) fn lexicographic(dice: &Dice, [a, b]: [&str; 2], [c, d]: [&str; 2]) -> String {
    let tie = both(dice, format!("{a} = {b}"), less(dice, c, d));
    let cases = dice.shuffled(vec![less(dice, a, b), tie]);
    format!("({})", cases.join(" or "))
}

fn both(dice: &Dice, first: String, second: String) -> String {
    format!("({})", dice.shuffled(vec![first, second]).join(" and "))
}

fn rearranged(dice: &Dice, low: &str, strict: bool, high: &str) -> String {
    let (low, high) = match dice.below(16) {
        0 => (format!("{low} - ({high})"), "0".to_owned()),
        1 => ("0".to_owned(), format!("{high} - ({low})")),
        2 => (format!("-({high})"), format!("-({low})")),
        3 => (format!("2 * ({low})"), format!("({high}) * 2")),
        4 => (format!("{low} - ({high}) + 3"), "3".to_owned()),
        5 => (
            format!("{low} + {}", i64::MAX),
            format!("{} + {high}", i64::MAX),
        ),
        6 => (
            format!("({high}) * {}", i64::MIN),
            format!("{} * ({low})", i64::MIN),
        ),
        _ => (low.to_owned(), high.to_owned()),
    };
    worded(dice, &low, strict, &high)
}

fn worded(dice: &Dice, low: &str, strict: bool, high: &str) -> String {
    let (equal, negated) = if strict { ("", "=") } else { ("=", "") };
    match dice.below(6) {
        0 | 1 => format!("{low} <{equal} {high}"),
        2 | 3 => format!("{high} >{equal} {low}"),
        4 => format!("not ({low} >{negated} {high})"),
        _ => format!("not ({high} <{negated} {low})"),
    }
}
