//! Commands that run a few rules in loops, where each may or may not give the others a match.

use super::rules::{Idiom, loop_ends};
use super::theme::Theme;

/// How often a set is drawn again because its loop may not end.
const ATTEMPTS: usize = 4;

/// A command that never fails.
pub(super) fn phase(theme: &Theme, idioms: &[Idiom]) -> String {
    let dice = theme.dice;
    let name = || &idioms[dice.below(idioms.len())].rule.name;
    let sweep = || sweep(theme, idioms).unwrap_or_else(|| format!("try {}", name()));
    match dice.below(9) {
        0 | 1 => format!("try {}; {}", name(), sweep()),
        2 => format!("{}; if {} then note", sweep(), name()),
        3 => format!("if ({}; {}) then note; {}", sweep(), name(), sweep()),
        4 => format!("try (try {}; {}; fail); {}", name(), sweep(), sweep()),
        5 => format!("try ({}; {})", sweep(), name()),
        _ => sweep(),
    }
}

/// A loop over some of the rules. The interpreter may be left to find out whether it ends.
fn sweep(theme: &Theme, idioms: &[Idiom]) -> Option<String> {
    let dice = theme.dice;
    let draw = || {
        let mut set = dice.shuffled(idioms.iter().collect());
        set.truncate(dice.pick(&[1, 2, 2, 3]));
        set
    };
    let set = std::iter::repeat_with(draw).take(ATTEMPTS).find(|set| {
        let progress: Vec<_> = set.iter().map(|idiom| idiom.progress).collect();
        loop_ends(&progress) || (!theme.tame && dice.chance(15))
    })?;
    let names: Vec<_> = set.iter().map(|idiom| idiom.rule.name.as_str()).collect();
    Some(match (dice.below(12), &names[..]) {
        (0, [only]) => format!("(try {only} else break)!"),
        (1, [only]) => format!("(if {only} then {only} else break)!"),
        (2, [only]) => format!("try {only} then {only}!"),
        (_, [only]) => format!("{only}!"),
        (0, [first, second]) => format!("({first}; {second}!)!"),
        (1, [first, second]) => format!("({first}; {second})!"),
        (2, [first, second]) => format!("({first}; try {second})!"),
        (3, [first, second]) => format!("({first}!; try {second} else break)!"),
        (4, [first, second]) => format!("(try {first} else {second})!"),
        (5, [first, second]) => format!("({first}!; {second})!"),
        _ => format!("{{{}}}!", names.join(", ")),
    })
}
