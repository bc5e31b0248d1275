//! Programs that waste enough work on a skewed host for the product to change its searches unasked.
//!
//! The interpreter cannot follow them. But each has only one result, whichever matches are taken,
//! so every way to run it must give the same graph.

mod host;
mod jobs;

use super::dice::Dice;
use crate::case::Case;

/// What all jobs share. `Tidy` adds the marks that a job has left to the labels, so that they show
/// in the result, and sets the clock back.
const BOOKKEEPING: &str = "
Tidy = count_node!; count_edge!; rewind

count_node(i, k, t: int)
[ (a, i : k : t # any) | ] => [ (a, i : k : t + 1) | ] interface = {a}

count_edge(w: int; x, y: list)
[ (a, x) (b, y) | (e, a, b, w # dashed) ] => [ (a, x) (b, y) | (e, a, b, w + 1) ] interface = {a, b}

rewind(now, end: int)
[ (c(R), now : end # grey) | ] => [ (c(R), 0 : end # grey) | ] interface = {c}

tick(now, end: int)
[ (c(R), now : end # grey) | ] => [ (c(R), now + 1 : end # grey) | ] interface = {c}
where now < end
";

/// A case of the family `MidSize`.
pub(super) fn case(dice: &Dice) -> Case {
    let jobs = dice.several(2..=3, || jobs::job(dice));
    let (mut calls, mut procedures) = (Vec::new(), String::new());
    for (number, job) in jobs.iter().enumerate() {
        let name = format!("Job{number}");
        procedures += &format!("{name} = [\n{}\n] {}\n\n", job.rules, job.body);
        calls.push(match dice.below(6) {
            0 => format!("try ({name}; fail); {name}"),
            1 => format!("if {name} then {name}"),
            2 => format!("{name}; Tidy; {name}"),
            _ => name,
        });
    }
    let main = calls.join("; Tidy;\n  ");
    Case {
        program: format!("Main = {main}\n\n{procedures}{BOOKKEEPING}"),
        host: host::skewed(dice).to_string(),
        ..Case::default()
    }
}
