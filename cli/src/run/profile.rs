//! The table of `--profile`.

use std::array;
use std::cmp::Reverse;

use gp2_jit::RuleProfile;

use crate::human;

/// How many rules have their costs told in words.
const MOST_EXPLAINED: usize = 3;

/// Adds the figures of one run to those of earlier runs of the same program.
pub(super) fn add(total: &mut Vec<RuleProfile>, run: Vec<RuleProfile>) {
    for rule in run {
        match total.iter_mut().find(|sum| sum.rule == rule.rule) {
            Some(sum) => {
                sum.calls += rule.calls;
                sum.applications += rule.applications;
                sum.candidates += rule.candidates;
                sum.label_work += rule.label_work;
                sum.time += rule.time;
                sum.cost = rule.cost;
            }
            None => total.push(rule),
        }
    }
}

/// A line for each rule, the slowest first, and then what the slowest few cost and why.
pub(super) fn table(rules: &[RuleProfile]) -> String {
    let mut rules: Vec<_> = rules.iter().collect();
    rules.sort_by_key(|rule| Reverse(rule.time));
    let mut rows = vec![
        [
            "rule",
            "calls",
            "applications",
            "candidates",
            "label work",
            "time",
        ]
        .map(str::to_owned),
    ];
    rows.extend(rules.iter().copied().map(cells));
    let widths: [usize; 6] =
        array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let mut table = String::new();
    for [name, figures @ ..] in &rows {
        table += &format!("{name:<0$}", widths[0]);
        for (figure, width) in figures.iter().zip(&widths[1..]) {
            table += &format!("  {figure:>width$}");
        }
        table.push('\n');
    }
    for rule in rules
        .iter()
        .filter(|rule| rule.calls > 0)
        .take(MOST_EXPLAINED)
    {
        table += &format!("{}: {}\n", rule.rule, rule.cost);
    }
    table
}

fn cells(rule: &RuleProfile) -> [String; 6] {
    [
        rule.rule.clone(),
        rule.calls.to_string(),
        rule.applications.to_string(),
        rule.candidates.to_string(),
        rule.label_work.to_string(),
        human::duration(rule.time),
    ]
}
