//! Loops whose plain searches pass over the same candidates again and again.
//!
//! Each ends, never fails, and has one result. It starts with no node marked but the clock, and
//! with no edge dashed.

use super::host::KEYS;
use crate::generate::dice::Dice;
use crate::generate::inequality::{at_most, less, lexicographic};

/// The local rules and the body of a procedure.
pub(super) struct Job {
    pub(super) rules: String,
    pub(super) body: String,
}

const CLOCK: &str = "(c(R), now : end # grey)";

/// Some jobs keep to the light edges, or their plain searches would take many seconds.
const IS_LIGHT: &str = "w < 15";

pub(super) fn job(dice: &Dice) -> Job {
    let jobs = [
        join, threshold, selection, relaxation, spread, hub, triangles, peeling,
    ];
    dice.pick(&jobs)(dice)
}

/// At each tick, paints the nodes whose number or key the time names.
fn join(dice: &Dice) -> Job {
    let condition = dice.pick(&[
        "i = 2 * now + 1",
        "k - now = 0",
        "i + k = 3 * now",
        "i / 2 = now",
        "i = now or k = now + 1",
        "k <= now and k >= now",
        "end / k = now and k != 0",
    ]);
    painting(dice, condition)
}

/// At each tick, paints the nodes that a rising bound has passed.
fn threshold(dice: &Dice) -> Job {
    let condition = match dice.below(5) {
        0 => less(dice, "i", "now"),
        1 => at_most(dice, &format!("{KEYS} - now"), "i - k"),
        2 => format!("{} and {}", less(dice, "k", "now"), less(dice, "now", "i")),
        3 => lexicographic(dice, ["k", "now / 8"], ["i", "now"]),
        _ => format!("{} and i / 2 * 2 = i", at_most(dice, "i + k", "2 * now")),
    };
    painting(dice, &condition)
}

fn painting(dice: &Dice, condition: &str) -> Job {
    Job {
        rules: format!(
            "paint(now, end, i, k, t: int)
[ {CLOCK} (a, i : k : t) | ] => [ {CLOCK} (a, i : k : t + now # red) | ]
interface = {{a, c}} where {condition}"
        ),
        body: at_each_tick(dice, "paint"),
    }
}

/// At each early tick, takes the least or the greatest of the nodes that are left.
fn selection(dice: &Dice) -> Job {
    let [low, high] = dice.pick(&[[["l", "j"], ["k", "i"]], [["k", "i"], ["l", "j"]]]);
    let condition = match dice.below(3) {
        0 => less(dice, low[1], high[1]),
        1 => {
            let [low, high] = [low, high].map(|[key, number]| format!("{key} * 100000 + {number}"));
            less(dice, &low, &high)
        }
        _ => lexicographic(dice, [low[0], high[0]], [low[1], high[1]]),
    };
    Job {
        rules: format!(
            "start(i, k, t: int) [ (a, i : k : t) | ] => [ (a, i : k : t # green) | ] interface = {{a}}
better(i, j, k, l, t, u: int)
[ (a, i : k : t # green) (b, j : l : u) | ] => [ (a, i : k : t) (b, j : l : u # green) | ]
interface = {{a, b}} where {condition}
take(now, end, i, k, t: int)
[ {CLOCK} (a, i : k : t # green) | ] => [ {CLOCK} (a, i : k : t + now # red) | ]
interface = {{a, c}} where now < 30"
        ),
        body: format!("(tick; start; {}; take)!", exhaustively(dice, "better")),
    }
}

/// Lowers keys along edges until none can be lowered.
fn relaxation(dice: &Dice) -> Job {
    let (edge, new) = (
        edge(dice),
        dice.pick(&["k + w", "k + 2 * w + 1", "k + 300"]),
    );
    Job {
        rules: format!(
            "relax(i, j, k, l, t, u, w: int)
[ (a, i : k : t) (b, j : l : u) | {edge} ] => [ (a, i : k : t) (b, j : {new} : u) | {edge} ]
interface = {{a, b}} where {IS_LIGHT} and {}",
            less(dice, new, "l")
        ),
        body: singly(dice, "relax"),
    }
}

/// Paints all that can be reached from some nodes.
fn spread(dice: &Dice) -> Job {
    let edge = edge(dice);
    Job {
        rules: format!(
            "seed(i, k, t: int) [ (a, i : k : t) | ] => [ (a, i : k : t # red) | ] interface = {{a}} where i < 3
spread(w: int; x, y: list)
[ (a, x # red) (b, y) | {edge} ] => [ (a, x # red) (b, y # red) | {edge} ] interface = {{a, b}}
where {IS_LIGHT}"
        ),
        body: format!("seed!; {}", singly(dice, "spread")),
    }
}

/// Dashes the edges of the greatest hub, by weight at each tick or else all in turn.
fn hub(dice: &Dice) -> Job {
    let (condition, body) = match dice.below(3) {
        0 => ("w = now".to_owned(), at_each_tick(dice, "dash")),
        1 => (less(dice, "w", "now"), at_each_tick(dice, "dash")),
        _ => ("w != 7".to_owned(), singly(dice, "dash")),
    };
    let ends = dice.pick(&["e, a, b", "e, b, a", "e(B), a, b"]);
    Job {
        rules: format!(
            "seed(x: list) [ (a, 0 : x) | ] => [ (a, 0 : x # red) | ] interface = {{a}}
dash(now, end, w, j, l, u: int; x: list)
[ {CLOCK} (a, x # red) (b, j : l : u) | ({ends}, w) ]
=> [ {CLOCK} (a, x # red) (b, j : l : u + now + 1) | ({ends}, w # dashed) ]
interface = {{a, b, c}} where {condition}"
        ),
        body: format!("try seed; {body}"),
    }
}

/// Makes the tally odd at each node where a triangle starts.
fn triangles(dice: &Dice) -> Job {
    let rest = "(b, x) (c, y) | (e, a, b, v) (f, b, c, w)";
    let closing = dice.pick(&["edge(a, c)", "edge(c, a)", "(edge(a, c) or edge(c, a))"]);
    Job {
        rules: format!(
            "corner(i, k, t, v, w: int; x, y: list)
[ (a, i : k : t) {rest} ] => [ (a, i : k : t + 1) {rest} ]
interface = {{a, b, c}} where t / 2 * 2 = t and {IS_LIGHT} and {closing} and {}",
            less(dice, "v", "w")
        ),
        body: "corner!".to_owned(),
    }
}

/// Deletes the edges that lead to dead ends, which makes further dead ends.
fn peeling(dice: &Dice) -> Job {
    let (ends, degree) = dice.pick(&[("a, b", "outdeg(b)"), ("b, a", "indeg(b)")]);
    Job {
        rules: format!(
            "peel(w: int; x, y: list)
[ (a, x) (b, y) | (e, {ends}, w) ] => [ (a, x) (b, y) | ] interface = {{a, b}} where {IS_LIGHT} and {}",
            less(dice, degree, dice.pick(&["1", "2"]))
        ),
        body: singly(dice, "peel"),
    }
}

fn edge(dice: &Dice) -> &'static str {
    dice.pick(&[
        "(e, a, b, w)",
        "(e, b, a, w)",
        "(e(B), a, b, w # blue)",
        "(e, a, b, w # any)",
    ])
}

/// Exhausts a rule at each tick, perhaps after a try that is undone.
fn at_each_tick(dice: &Dice, rule: &str) -> String {
    let undone = match dice.below(4) {
        0 => format!("try ({rule}; fail); "),
        1 => format!("if {rule}! then skip; "),
        _ => String::new(),
    };
    format!("(tick; {undone}{})!", exhaustively(dice, rule))
}

fn exhaustively(dice: &Dice, rule: &str) -> String {
    match dice.below(5) {
        0 => format!("(try {rule} else break)!"),
        1 => format!("try {rule} then {rule}!"),
        _ => format!("{rule}!"),
    }
}

/// Exhausts a rule with another call after each of its own, so that it cannot sweep.
fn singly(dice: &Dice, rule: &str) -> String {
    match dice.below(3) {
        0 => format!("({rule}; if {rule} then rewind)!"),
        _ => format!("({rule}; rewind)!"),
    }
}
