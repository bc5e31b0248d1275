//! Long lists and strings that change at their ends. Loop shapes add undo to most of them.

use fastrand::Rng;

use crate::hosts::*;
use crate::wording::{INCOMING, INEQUALITIES, SECOND_ATOM};
use crate::workload::{Job, Workload, linearithmic};

pub(crate) fn workloads() -> Vec<Workload> {
    let stack = linearithmic("labels/move-stack", "numbers", move_stack);
    let rotate = linearithmic("labels/rotate-string", "letters", |n| {
        rotate_string(n, n / 3)
    });
    let pad = linearithmic("labels/pad", "number", pad_list);
    let paths = linearithmic("labels/routes", "list", routes);
    let [negated, plus_one, ..] = INEQUALITIES;
    let at_the_end = [
        ("a : b : l", "l : b : a"),
        ("b : l", "l : b"),
        ("a : l", "l : a"),
        ("a : m", "m : a"),
    ];
    let backwards = [("(n1, c . s)", "(n1, s.c)"), ("(n1, s . c)", "(n1, c.s)")];
    let in_a_string = [("l: list", "l: string"), ("l : \"x\"", "l . \"x\"")];
    let others = vec![
        linearithmic("labels/push", "number", push),
        linearithmic("labels/queue", "numbers", queue),
        linearithmic("labels/reverse-string", "letters", reverse_string),
        paths.edited("at the front", &[("l : i", "i : l")]),
        pad.edited("at the front", &[("l : \"x\"", "\"x\" : l")]),
        stack
            .edited("at the end", &at_the_end)
            .on(move_stack_at_the_end),
        rotate
            .edited("backwards", &backwards)
            .on(|n| rotate_string(n, n - n / 3)),
        pad.edited("in a string", &in_a_string).on(pad_string),
        stack,
        rotate,
    ];
    [
        pad.and_wordings(&[negated, plus_one, SECOND_ATOM]),
        paths.and_wordings(&[INCOMING, SECOND_ATOM]),
        others,
    ]
    .concat()
}

fn push(n: usize) -> Job {
    Job::giving(nodes([n]), nodes([format!("0 : {}", atoms((1..=n).rev()))]))
}

/// The queue goes round one and a half times.
fn queue(n: usize) -> Job {
    Job::giving(
        nodes([format!("{} : {}", n + n / 2, atoms(0..n))]),
        nodes([format!("0 : {}", atoms((n / 2..n).chain(0..n / 2)))]),
    )
}

fn move_stack(n: usize) -> Job {
    stacks(atoms(0..n), n - 1, atoms((0..n - 1).rev()))
}

fn move_stack_at_the_end(n: usize) -> Job {
    stacks(atoms(0..n), 0, atoms((1..n).rev()))
}

fn stacks(start: String, left: usize, moved: String) -> Job {
    Job::giving(
        nodes([format!("{start} # red"), "empty # blue".to_owned()]),
        nodes([format!("{left} # red"), format!("{moved} # blue")]),
    )
}

fn letters(n: usize) -> String {
    word(&mut Rng::with_seed(7), n, 4)
}

fn reverse_string(n: usize) -> Job {
    let reversed: String = letters(n).chars().rev().collect();
    Job::giving(
        nodes([format!(r#""{}" : """#, letters(n))]),
        nodes([format!(r#""" : "{reversed}""#)]),
    )
}

/// After a whole turn and a third, the character at `first` leads.
fn rotate_string(n: usize, first: usize) -> Job {
    let text = letters(n);
    let (back, front) = text.split_at(first);
    Job::giving(
        nodes([format!("\"{text}\""), format!("{} # blue", n + n / 3)]),
        nodes([format!("\"{front}{back}\""), "0 # blue".to_owned()]),
    )
}

fn pad_list(n: usize) -> Job {
    Job::giving(
        nodes([n]),
        nodes([format!("{n} : {}", atoms(vec!["\"x\""; n]))]),
    )
}

fn pad_string(n: usize) -> Job {
    let padded = |length| nodes([format!("{n} : \"{}\"", "x".repeat(length))]);
    Job::giving(padded(0), padded(n))
}

/// All routes are alive at once, and fit in linear space only if they share it.
fn routes(n: usize) -> Job {
    let start = |i| {
        if i == 0 {
            "empty # red".to_owned()
        } else {
            format!("{i}")
        }
    };
    Job::giving(list(n, start), list(n, |i| format!("{i} # blue")))
}
