//! `--trace`: which steps are recorded, and whether they become a page, a figure or lines of JSON.

mod lines;

use std::collections::HashMap;
use std::ops::RangeInclusive;

use gp2_draw::Picture;
use gp2_jit::{Error, Focus, Graph, Options, Outcome, Program, Report, Source, Trace, Watching};

use self::lines::Lines;
use crate::output::Destination;
use crate::output::form::{self, Form};
use crate::problem::{Problem, Result};
use crate::{human, terminal};

/// A page has up to this many steps.
pub(crate) const MOST_STEPS: usize = 5000;
/// Fewer if each brings its own picture, and more if the user has said where they end.
const MOST_EXCERPTS: usize = 1000;
const MOST_STEPS_ASKED_FOR: usize = 50_000;
/// A figure has this many applications, unless the user chooses.
const MOST_IN_FIGURE: usize = 12;

const HEADING: &str = "Tracing";

/// The flags that go with `run --trace`.
#[derive(clap::Args, Default)]
pub(crate) struct Flags {
    /// Start at the Nth application of a rule; the run is fast up to there
    #[arg(long, value_name = "N", value_parser = application, requires = "trace", help_heading = HEADING)]
    trace_from: Option<u64>,

    /// End at the Nth application
    #[arg(long, value_name = "N", value_parser = application, requires = "trace", help_heading = HEADING)]
    trace_to: Option<u64>,

    /// Keep only the calls of this rule (may be repeated)
    #[arg(long, value_name = "NAME", requires = "trace", help_heading = HEADING)]
    trace_rule: Vec<String>,

    /// Keep only the steps that match this node of the host or the result (may be repeated)
    #[arg(long, value_name = "ID", requires = "trace", help_heading = HEADING)]
    trace_node: Vec<String>,

    /// The applications that a figure shows, such as 1,4-6 [default: the first 12 that are not undone]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = applications)]
    #[arg(requires = "trace", conflicts_with_all = ["trace_from", "trace_to"], help_heading = HEADING)]
    trace_steps: Vec<RangeInclusive<u64>>,

    /// The format of the trace, whatever its extension
    #[arg(long, value_name = "FORMAT", requires = "trace", help_heading = HEADING)]
    trace_format: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Html,
    Jsonl,
    Svg,
    Tikz,
}

impl Format {
    /// That of a file's extension, or else a page.
    fn of(destination: &Destination) -> Self {
        let (path, form) = (destination.path(), Form::of(destination.path()));
        let extension = path
            .extension()
            .map(|it| it.to_string_lossy().to_lowercase());
        match extension.as_deref() {
            _ if form == Form::Svg => Self::Svg,
            _ if form == Form::Tikz => Self::Tikz,
            Some("jsonl" | "ndjson") => Self::Jsonl,
            Some("html" | "htm") => Self::Html,
            None if !destination.replaces(path) => Self::Html,
            _ => {
                let name = path.display();
                terminal::warn(&format!(
                    "{name} gets a web page; for another kind of trace end the name in .jsonl, .svg or .tikz"
                ));
                Self::Html
            }
        }
    }
}

fn application(text: &str) -> Result<u64, &'static str> {
    match text.trim().parse() {
        Ok(number @ 1..) => Ok(number),
        _ => Err("expected the number of an application, from 1 on; --trace-rule takes a rule"),
    }
}

fn applications(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (application(first), application(last)) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected numbers from 1 on and ranges of them, such as 1,4-6"),
    }
}

impl Flags {
    fn first(&self) -> Option<u64> {
        (self.trace_steps.iter().map(|it| *it.start()).min()).or(self.trace_from)
    }

    fn last(&self) -> Option<u64> {
        (self.trace_steps.iter().map(|it| *it.end()).max()).or(self.trace_to)
    }

    fn is_narrowed(&self) -> bool {
        !self.trace_rule.is_empty() || !self.trace_node.is_empty()
    }

    fn focus(&self) -> Focus {
        let focus = self.first().into_iter().fold(Focus::default(), Focus::from);
        let focus = self.last().into_iter().fold(focus, Focus::to);
        let focus = self
            .trace_rule
            .iter()
            .fold(focus, |focus, it| focus.rule(it));
        self.trace_node
            .iter()
            .fold(focus, |focus, it| focus.node(it))
    }
}

/// A trace that is to be written.
pub(crate) struct Tracer<'a> {
    destination: Destination,
    format: Format,
    flags: &'a Flags,
}

/// A run that has ended, and what became of the steps that were written as it went.
pub(crate) type Traced = (Result<Outcome, Error>, Report, Result<()>);

impl<'a> Tracer<'a> {
    pub(crate) fn new(destination: Destination, flags: &'a Flags) -> Result<Self> {
        let format = flags
            .trace_format
            .unwrap_or_else(|| Format::of(&destination));
        if !flags.trace_steps.is_empty() && matches!(format, Format::Html | Format::Jsonl) {
            let problem =
                Problem::usage("--trace-steps is for a figure, which ends in .svg or .tikz");
            return Err(problem.with_hint("use --trace-from and --trace-to"));
        }
        if flags
            .first()
            .zip(flags.last())
            .is_some_and(|(first, last)| first > last)
        {
            return Err(Problem::usage("--trace-to is less than --trace-from"));
        }
        Ok(Self {
            destination,
            format,
            flags,
        })
    }

    /// Runs a program, and records its steps or writes them as they come.
    pub(crate) fn run(
        &self,
        (program, source): (&Program, &Source),
        graph: Graph,
        options: Options,
    ) -> Traced {
        let options = options.focus(self.flags.focus());
        if self.format == Format::Jsonl {
            let (mut lines, mut written) = (Lines::new(&self.destination, source), Ok(()));
            let (outcome, report) = program.run_watched(graph, &options, |step, _| {
                written = lines.add(step);
                match written {
                    Ok(()) => Watching::Continue,
                    Err(_) => Watching::Leave,
                }
            });
            if let Some(applications) = report.applications.filter(|_| written.is_ok()) {
                self.warn_if_empty(lines.count(), applications);
                written = lines.finish(&report.ids_in_result);
            }
            if report.watching_cut {
                terminal::warn(
                    "the trace is cut at a step that does not fit in memory; the run went on",
                );
            }
            return (outcome, report, written);
        }
        let is_excerpted = self.flags.is_narrowed() || gp2_draw::check_size(&graph).is_err();
        let most_steps = match (self.flags.last(), self.format) {
            (Some(_), Format::Html) => MOST_STEPS_ASKED_FOR,
            (Some(_), _) => usize::MAX,
            (None, _) if is_excerpted => MOST_EXCERPTS,
            (None, _) => MOST_STEPS,
        };
        let (outcome, report) = program.run_with_report(graph, &options.trace(most_steps));
        (outcome, report, Ok(()))
    }

    /// Writes a trace that has been recorded. `outcome` is that of its run.
    pub(crate) fn write(
        &self,
        (program, source): (&Program, &Source),
        trace: &Trace,
        outcome: &Result<Outcome, Error>,
    ) -> Result<()> {
        self.warn_if_empty(trace.steps.len(), trace.applications);
        let text = match self.format {
            Format::Jsonl => {
                let mut lines = Lines::new(&self.destination, source);
                trace.steps.iter().try_for_each(|step| lines.add(step))?;
                return lines.finish(&HashMap::new());
            }
            Format::Html => gp2_draw::trace_page(program, source, trace, outcome),
            Format::Svg => form::picture_text(&self.figure(trace)?, Form::Svg),
            Format::Tikz => form::picture_text(&self.figure(trace)?, Form::Tikz),
        };
        self.destination.write_text(&text)
    }

    /// Says so if a run has gone on beyond the steps that were wanted of it.
    pub(crate) fn warn_if_cut(&self, trace: &Trace) {
        let reached = trace.steps.last().map_or(0, |step| step.applications);
        let has_all = match self.flags.last() {
            Some(last) => {
                reached >= last
                    || (self.flags.is_narrowed() && trace.steps.len() < MOST_STEPS_ASKED_FOR)
            }
            None => self.format != Format::Html,
        };
        if trace.cut && !has_all {
            let (steps, all) = (
                human::count(trace.steps.len(), "step"),
                human::grouped(trace.applications),
            );
            terminal::warn(&format!("the trace is cut after {steps}; the run went on"));
            if reached < trace.applications {
                let next = reached + 1;
                terminal::hint(&format!(
                    "it made {all} applications; `--trace-from {next}` shows the next ones"
                ));
            }
        }
    }

    fn warn_if_empty(&self, steps: usize, applications: u64) {
        let made = human::count(applications as usize, "application");
        if self
            .flags
            .first()
            .max(self.flags.trace_steps.iter().map(|it| *it.end()).max())
            > Some(applications)
        {
            terminal::warn(&format!("the run made only {made}"));
        } else if steps == 0 && self.flags.is_narrowed() {
            terminal::warn(&format!(
                "the trace is empty: none of the run's {made} is one that was asked for"
            ));
        }
    }

    fn figure(&self, trace: &Trace) -> Result<Picture> {
        let Flags {
            trace_steps,
            trace_to,
            ..
        } = self.flags;
        let most = if trace_to.is_some() {
            usize::MAX
        } else {
            MOST_IN_FIGURE
        };
        let (mut standing, mut undone) = (0, 0);
        let picture = Picture::of_derivation(trace, |number, is_undone| {
            if !trace_steps.is_empty() {
                return trace_steps.iter().any(|range| range.contains(&number));
            }
            undone += usize::from(is_undone && standing < most);
            standing += usize::from(!is_undone);
            !is_undone && standing <= most
        });
        let picture = picture.map_err(|it| {
            Problem::usage(it.to_string()).with_hint("choose fewer steps with --trace-steps")
        })?;
        if standing > most || (trace.cut && self.flags.last().is_none()) {
            let shown = human::count(standing.min(most), "application");
            terminal::warn(&format!(
                "the figure shows the first {shown}; `run --trace-steps` chooses others"
            ));
        }
        if undone > 0 {
            let undone = human::count(undone, "application");
            terminal::warn(&format!(
                "the figure leaves out what the run undoes: {undone}"
            ));
        }
        Ok(picture)
    }
}
