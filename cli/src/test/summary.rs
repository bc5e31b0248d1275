//! What a test has found, for a reader.

use std::path::PathBuf;

use gp2_jit::{Counterexample, Fault, HostGroup, Outcome, TestReport};

use super::entry::{Entry, Standing, counts};
use crate::{human, steps, table};

/// Of a longer run, only this many steps are printed.
const MOST_STEPS: usize = 30;
/// With more of the user's files than this, those that are proved share one row.
const MOST_FILES: usize = 20;

/// The heading of each count, and what it means.
const COUNTS: [(&str, &str); 4] = [
    ("Proved", "every choice was followed"),
    (
        "Sampled",
        "there are too many states, so runs were made at random",
    ),
    (
        "Undecided",
        "the model has too many states to tell whether it can give each result",
    ),
    ("Left out", "not of the kind that is required"),
];

/// The whole report on one program. If the comparison `is_exact`, a difference is named.
pub(super) fn of_one(entry: &Entry<'_>, report: &TestReport, is_exact: bool) -> String {
    let (name, reason) = (entry.path.display(), entry.reason().unwrap_or_default());
    let hosts = human::count(entry.totals()[..2].iter().sum(), "host");
    let headline = match (entry.standing(), &report.counterexample) {
        (_, Some(found)) => {
            let is = if found.is_certain { "is" } else { "seems" };
            let (fault, seed) = (fault(found, is_exact), report.seed);
            let origin = match found.group {
                HostGroup::All(_) => String::new(),
                _ => format!(" The host is shrunk from: {}.", entry.name_of(&found.group)),
            };
            return format!(
                "{name} {is} wrong: {reason}.\n\n{fault}\nBefore that it passed on {hosts}, with the seed {seed}.{origin}\n"
            );
        }
        (Standing::Passed, _) => {
            format!("{name} passed on {hosts}, with the seed {}.", report.seed)
        }
        (Standing::Untested, _) => format!("{name} is not tested: {reason}."),
        _ => format!("INCOMPLETE: {reason}. So far, {name} has passed on {hosts}."),
    };
    let idle = match report.idle_rules.join(", ") {
        rules if rules.is_empty() || !report.passed() => String::new(),
        rules => format!(
            "\nNot seen to apply: {rules}. Do the hosts need other labels, marks, loops or a root?\n"
        ),
    };
    format!("{headline}\n{}{idle}", coverage(entry, report))
}

fn fault(found: &Counterexample, is_exact: bool) -> String {
    let mut text = format!("Host:\n{}", found.host);
    for (position, expected) in found.expected.iter().enumerate() {
        let heading = if position == 0 { "Expected" } else { "Or" };
        text += &match expected {
            Some(graph) => format!("\n{heading}:\n{graph}"),
            None => format!("\n{heading}: failure\n"),
        };
    }
    if let Ok(Outcome::Graph(result)) = &found.outcome {
        text += &format!("\nResult:\n{result}");
        if let ([Some(expected)], true) = (&found.expected[..], is_exact)
            && let Some(difference) = result.difference(expected)
        {
            let words = difference.describe("the result", "the expected graph");
            text += &format!("\nDifference: {words}.\n");
        }
    }
    let count = found.trace.steps.len();
    text += if count == 0 {
        "\nSteps: none\n"
    } else {
        "\nSteps:\n"
    };
    text.extend(steps::lines(&found.trace).take(MOST_STEPS));
    if count > MOST_STEPS || found.trace.cut {
        text += "      and so on; --trace FILE shows more\n";
    }
    text.extend(steps::ending(&found.outcome).map(|line| line + "\n"));
    if let Ok(Outcome::Failed(failure)) = &found.outcome {
        text.extend(failure.diagnoses().iter().map(|it| format!("{it}\n")));
    }
    text += match (found.is_certain, found.fault) {
        (true, _) => "",
        (false, Fault::Unexpected) => {
            "\nThis is no proof, as the model has too many states here. --max-states allows it more.\n"
        }
        (false, _) => {
            "\nThis is no proof, as the run was broken off. --max-steps allows it more.\n"
        }
    };
    if !found.is_minimal {
        text += "\nThe time ran out before the host was fully shrunk.\n";
    }
    text
}

/// A row for each group of hosts, and a column for each count that is not zero.
fn coverage(entry: &Entry<'_>, report: &TestReport) -> String {
    let totals = entry.totals();
    let shown = || (0..COUNTS.len()).filter(|&which| totals[which] > 0);
    if shown().count() == 0 {
        return String::new();
    }
    let (mut groups, mut other_files) = (Vec::new(), 0);
    for it in &report.coverage {
        match it.group {
            HostGroup::Given(_) if report.coverage.len() > MOST_FILES && it.proved > 0 => {
                other_files += 1
            }
            _ => groups.push((entry.name_of(&it.group), counts(it))),
        }
    }
    let name = if groups.is_empty() {
        "all files"
    } else {
        "the other files"
    };
    groups.extend((other_files > 0).then(|| (name.to_owned(), [other_files, 0, 0, 0])));
    let headings = ["Hosts"].into_iter().chain(shown().map(|it| COUNTS[it].0));
    let mut rows = vec![table::headings(&Vec::from_iter(headings))];
    rows.extend(groups.into_iter().map(|(name, counts)| {
        let figures = shown().map(|which| human::grouped(counts[which] as u64));
        Vec::from_iter([name].into_iter().chain(figures))
    }));
    let legend = shown().map(|which| format!("{}: {}.\n", COUNTS[which].0, COUNTS[which].1));
    let table = table::text(&rows, |column| column > 0);
    format!("\n{table}\n{}", String::from_iter(legend))
}

/// A row for each program, printed as soon as it is known.
pub(super) struct Table {
    name_width: usize,
}

impl Table {
    pub(super) fn new(programs: &[PathBuf]) -> Self {
        let widths = (programs.iter()).map(|it| it.to_string_lossy().chars().count());
        let name_width = widths.fold("Program".len(), usize::max);
        Self { name_width }
    }

    pub(super) fn heading(&self) -> String {
        self.line(["Program", "Verdict", "Proved", "Sampled", "Remark"]) + "\n"
    }

    pub(super) fn row(&self, entry: &Entry<'_>) -> String {
        let [proved, sampled, undecided, _] = entry.totals();
        let [proved, sampled] = [proved, sampled].map(|it| human::grouped(it as u64));
        let remark = match (entry.reason(), entry.counterexample()) {
            (Some(reason), Some(found)) => format!("on {}, {reason}", human::size_of(&found.host)),
            (Some(reason), None) => reason,
            _ if undecided > 0 => format!("undecided on {}", human::count(undecided, "host")),
            _ => String::new(),
        };
        let remark = match entry.counterexample() {
            Some(found) if !found.is_certain => remark + " (no proof)",
            _ => remark,
        };
        let (name, verdict) = (entry.path.to_string_lossy(), entry.standing().name());
        self.line([&name, verdict, &proved, &sampled, &remark])
    }

    fn line(&self, [name, verdict, proved, sampled, remark]: [&str; 5]) -> String {
        let width = self.name_width;
        let line = format!("{name:<width$}  {verdict:<8}  {proved:>7}  {sampled:>7}  {remark}");
        line.trim_end().to_owned()
    }
}
