//! One run on one host, with everything that it writes: the result, the trace and the figures.

use std::path::Path;

use gp2_jit::{Error, Graph, Monitor, Outcome, Program, Report, Source};

use super::stats::{Stats, timed};
use super::{Args, profile};
use crate::output::Destination;
use crate::output::graph::GraphOutput;
use crate::problem::{Problem, Result, Status};
use crate::signals::Diversion;
use crate::trace::{Traced, Tracer};
use crate::{progress, terminal};

pub(super) struct Job<'a> {
    args: &'a Args,
    result: GraphOutput,
    trace: Option<Tracer<'a>>,
}

/// How a job ended. Its errors have been told.
#[derive(Default)]
pub(super) struct Ending {
    pub(super) status: Status,
    pub(super) graph: Option<Graph>,
    pub(super) pipe_closed: bool,
}

impl Ending {
    /// Tells of a problem that kept the run from starting.
    pub(super) fn after(problem: &Problem) -> Self {
        Self {
            status: problem.report(),
            ..Self::default()
        }
    }

    fn note(&mut self, written: Result<()>) {
        if let Err(problem) = written {
            self.pipe_closed |= matches!(problem, Problem::ClosedPipe);
            self.status = self.status.max(problem.report());
        }
    }
}

impl<'a> Job<'a> {
    /// Checks every destination, before any time is spent.
    pub(super) fn new(args: &'a Args, host: &Path) -> Result<Self> {
        let result = Destination::new(args.output.as_deref())?.made_from(host);
        result.spare(&args.program, "the program")?;
        if let Some(nodes) = &args.reading.nodes {
            result.spare(nodes, "the table of nodes")?;
        }
        let result = GraphOutput::new(result.sparing_programs(args.force)?, args.to)?;
        let result =
            result.with_nodes(args.nodes_out.as_deref(), host, &args.reading, args.force)?;
        result.spare(&args.program, "the program")?;
        if args.watch {
            result.spare(host, "the host that is being watched")?;
            if let Some(nodes) = &args.reading.nodes {
                result.spare(nodes, "the table of nodes that is being watched")?;
            }
        }
        let trace = args
            .trace
            .as_deref()
            .map(|path| Destination::new(Some(path)))
            .transpose()?;
        if let Some(trace) = &trace {
            trace.spare(&args.program, "the program")?;
            trace.spare(host, "the host")?;
            if let Some(nodes) = &args.reading.nodes {
                trace.spare(nodes, "the table of nodes")?;
            }
            (result.destinations()).try_for_each(|it| trace.spare(it.path(), "the result"))?;
        }
        let trace = trace
            .map(|trace| Tracer::new(trace.sparing_programs(args.force)?, &args.tracing))
            .transpose()?;
        Ok(Self {
            args,
            result,
            trace,
        })
    }

    pub(super) fn read_host(&self, path: &Path) -> Result<Graph> {
        let reading = self.result.reading(&self.args.reading);
        reading.host(path, self.args.settings.limits.max_memory)
    }

    /// Runs the program. Whoever holds `abandon` can stop the run, which then writes nothing.
    pub(super) fn run(
        &self,
        program: &Program,
        source: &Source,
        graph: Graph,
        abandon: Option<&Monitor>,
        mut stats: Stats,
    ) -> Ending {
        let mut ending = Ending::default();
        let (outcome, report, streamed) = timed(&mut stats.run, || {
            self.execute((program, source), graph, abandon)
        });
        if abandon.is_some() && matches!(outcome, Err(Error::Cancelled)) {
            ending.status = Status::Interrupted;
            return ending;
        }
        ending.note(streamed);
        if let Some((tracer, trace)) = self.trace.as_ref().zip(report.trace.as_ref()) {
            ending.note(tracer.write((program, source), trace, &outcome));
            tracer.warn_if_cut(trace);
        }
        timed(&mut stats.write, || self.deliver(outcome, &mut ending));
        stats.steps = report.steps;
        stats.seeds.extend(report.seed.map(|seed| (seed, None)));
        self.tell_figures(program, &report, &stats);
        ending
    }

    fn execute(
        &self,
        (program, source): (&Program, &Source),
        graph: Graph,
        abandon: Option<&Monitor>,
    ) -> Traced {
        // The trace or profile of a run that will not end is the one most wanted.
        let survives_ctrl_c = abandon.is_none() && (self.args.profile || self.trace.is_some());
        let diversion = survives_ctrl_c.then(Diversion::new);
        let monitor = abandon.or(diversion.as_ref().map(Diversion::monitor));
        let monitor = monitor.cloned().unwrap_or_default();
        let options = self.args.options().monitor(&monitor).diagnose(true);
        progress::of_run(&monitor, || match &self.trace {
            Some(tracer) => tracer.run((program, source), graph, options),
            None => {
                let (outcome, report) = program.run_with_report(graph, &options);
                (outcome, report, Ok(()))
            }
        })
    }

    fn deliver(&self, outcome: Result<Outcome, Error>, ending: &mut Ending) {
        match outcome {
            Ok(Outcome::Graph(graph)) => {
                ending.note(self.result.write(&graph));
                ending.graph = Some(graph);
            }
            Ok(Outcome::Failed(failure)) => {
                ending.status = Status::Failed;
                ending.note(self.write_failure(&failure.to_string()));
                terminal::show_diagnoses(&failure);
            }
            Err(error) => ending.note(Err(error.into())),
        }
    }

    /// The line takes the graph's place, so that no stale result stays. But it is no fair
    /// exchange for the host.
    fn write_failure(&self, line: &str) -> Result<()> {
        if !self.result.main.is_stdout() {
            terminal::say(line);
        }
        for destination in self.result.destinations() {
            if destination.holds_input() {
                let host = destination.path().display();
                terminal::say(format!("{host} is the host, so it is left as it was"));
            } else {
                destination.write_text(&format!("{line}\n"))?;
            }
        }
        Ok(())
    }

    fn tell_figures(&self, program: &Program, report: &Report, stats: &Stats) {
        if self.args.profile {
            terminal::write(&profile::table(&report.profile));
        }
        if self.args.stats {
            terminal::write(&stats.table(program));
        }
    }
}
