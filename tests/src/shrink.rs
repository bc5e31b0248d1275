//! Makes a failing case small, by cutting out text for as long as it stays valid and fails.

use std::ops::Range;

use crate::case::Case;
use crate::generate::BUDGET;
use crate::graph::Graph;

/// A case no larger than `case` for which `fails` still holds.
pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let is_judged = !case.results.is_empty();
    let accept = |mut candidate: Case| {
        if is_judged {
            candidate.results = candidate.interpret(BUDGET).ok()?;
        }
        fails(&candidate).then_some(candidate)
    };
    // Without the interpreter, nothing tells whether a changed program still ends.
    let cuts: &[Cuts] = if is_judged {
        &[program_cuts, host_cuts]
    } else {
        &[host_cuts]
    };
    loop {
        let size = case.program.len() + case.host.len();
        for cut in cuts {
            let mut refused = 0;
            while let Some(candidate) = cut(&case, refused) {
                match accept(candidate) {
                    Some(smaller) => case = smaller,
                    None => refused += 1,
                }
            }
        }
        if case.program.len() + case.host.len() == size || !is_judged {
            return case;
        }
    }
}

/// The case after the cut of this number, if there are that many ways to cut it.
type Cuts = fn(&Case, usize) -> Option<Case>;

fn host_cuts(case: &Case, number: usize) -> Option<Case> {
    let mut host: Graph = case.host.parse().ok()?;
    let node_runs: Vec<_> = runs(host.nodes.len()).collect();
    if let Some(nodes) = node_runs.get(number) {
        host.remove_nodes(nodes.clone());
    } else {
        host.edges
            .drain(runs(host.edges.len()).nth(number - node_runs.len())?);
    }
    Some(Case {
        host: host.to_string(),
        ..case.clone()
    })
}

/// The halves of `0..length`, then its quarters, and so on down to a thirty-second.
fn runs(length: usize) -> impl Iterator<Item = Range<usize>> {
    let mut sizes: Vec<_> = (1..=5)
        .map(|halvings| (length >> halvings).max(1))
        .collect();
    sizes.dedup();
    let cut = move |size| {
        (0..length)
            .step_by(size)
            .map(move |start| start..length.min(start + size))
    };
    sizes.into_iter().flat_map(cut)
}

fn program_cuts(case: &Case, number: usize) -> Option<Case> {
    let text = &case.program;
    let groups = groups(text);
    let mut edits = (between(text, "\n\n", &["\n\n"]).map(|paragraph| (paragraph, "")))
        .chain(
            groups
                .iter()
                .filter(|group| group.len() > 4)
                .map(|group| (group.clone(), "skip")),
        )
        .chain(groups.iter().map(|group| (group.clone(), "")))
        .chain(between(text, ";", &[";", "\n\n", ")"]).map(|command| (command, "")))
        .chain(between(text, "=", &[";"]).map(|first| (first.start..first.end + 1, "=")))
        .chain(between(text, "(", &[";"]).map(|first| (first.start..first.end + 1, "(")))
        .chain(between(text, "\nwhere", &["\n"]).map(|condition| (condition, "")))
        .chain(
            [" then", " else", " and", " or", " :", " #"]
                .into_iter()
                .flat_map(|word| {
                    between(
                        text,
                        word,
                        &[" else", " and", " or", " :", " #", ";", ")", "\n"],
                    )
                    .map(|part| (part, ""))
                }),
        );
    let (range, replacement) = edits.nth(number)?;
    let mut smaller = case.clone();
    smaller.program.replace_range(range, replacement);
    Some(smaller)
}

/// Each pair of round brackets with what it holds.
fn groups(text: &str) -> Vec<Range<usize>> {
    let groups = between(text, "(", &[")"]);
    groups.map(|group| group.start..group.end + 1).collect()
}

/// From each `start` up to the next of `ends` that is outside any brackets opened on the way.
fn between<'a>(
    text: &'a str,
    start: &'a str,
    ends: &'a [&str],
) -> impl Iterator<Item = Range<usize>> {
    text.match_indices(start).filter_map(move |(from, _)| {
        let mut depth = 0_usize;
        let inside = from + start.len();
        for (offset, char) in text[inside..].char_indices() {
            if depth == 0
                && ends
                    .iter()
                    .any(|end| text[inside + offset..].starts_with(end))
            {
                return Some(from..inside + offset);
            }
            match char {
                '(' => depth += 1,
                ')' => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
        None
    })
}
