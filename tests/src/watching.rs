//! Checks that watching a run does not change it, and that the steps shown are those that it took.

use std::collections::HashMap;

use gp2_jit::{
    Audit, Error, Focus, Graph, Outcome, Program, Report, Source, TraceItem, TraceShape, TraceStep,
    Watching,
};

use crate::case::Case;
use crate::product::Mode;
use crate::replay::replay;

/// A longer run is traced in its middle and at its end.
const STEPS: usize = 300;

/// The modes differ in what could go wrong: thresholds, compiled loops, and collecting and gathering.
const MODES: [Mode; 4] = [
    Mode::Default,
    Mode::Inline,
    Mode::InlinePlain,
    Mode::Stressed,
];

/// Runs a case unwatched, and then watched in each way. All must end in the same text, after the same
/// number of candidates. The seed chooses the mode.
pub fn check(case: &Case, seed: u64) -> Result<(), String> {
    let is_large = case.results.is_empty();
    let mode =
        Some(MODES[seed as usize % MODES.len()]).filter(|&it| !is_large || it != Mode::Stressed);
    check_in(mode.unwrap_or(Mode::Default), case, seed)
}

/// The same in a given mode.
pub fn check_in(mode: Mode, case: &Case, seed: u64) -> Result<(), String> {
    let program =
        Program::compile(&Source::new("program", &case.program)).map_err(|it| it.to_string())?;
    let host: Graph = case.host.parse().map_err(|it: Error| it.to_string())?;
    let host = || host.try_clone().expect("a case fits in memory");
    let audit = match mode {
        Mode::Default => Audit::default(),
        _ => mode.audit(),
    };
    let audit = Audit {
        verify: false,
        hasty: !seed.is_multiple_of(7),
        check_accesses: seed % 5 == 1 && !case.results.is_empty(),
        ..audit
    };
    let options = mode
        .options()
        .audit(audit)
        .seed(seed)
        .root_reflecting(case.root_reflecting);
    let expected = summary(&program.run_with_report(host(), &options));
    let compare = |way: &str, ran: (Result<Outcome, Error>, Report)| match summary(&ran) {
        found if found == expected => Ok(ran),
        found => Err(format!(
            "in mode {mode:?}, the run gives\n{expected}\nbut {way}\n{found}"
        )),
    };

    let mut seen = 0;
    let mut births = HashMap::new();
    let counting = |step: &TraceStep, _: &mut gp2_jit::Moment<'_>| {
        seen += u64::from(step.event.name() == "applied");
        births.extend(
            made_nodes(step)
                .map(|id| (id.to_owned(), seen))
                .filter(|_| step.event.rule().is_some()),
        );
        Watching::Continue
    };
    let (_, watched) = compare(
        "when watched",
        program.run_watched(host(), &options, counting),
    )?;
    if let Some((made, id)) = watched.ids_in_result.iter().min() {
        let focused = options.clone().trace(1).focus(Focus::default().node(id));
        let way = format!("when traced at node {id}");
        let (_, report) = compare(&way, program.run_with_report(host(), &focused))?;
        let first = report.trace.and_then(|mut it| it.steps.pop());
        if !first
            .is_some_and(|it| it.applications == births[made] && made_nodes(&it).any(|it| it == id))
        {
            return Err(format!("{way}, the first step does not make it"));
        }
    }
    let (_, profiled) = compare(
        "when profiled",
        program.run_with_report(host(), &options.clone().profile(true)),
    )?;
    let counted: u64 = profiled.profile.iter().map(|it| it.applications).sum();

    for from in [0, seen / 2, seen.saturating_sub(5)] {
        let focused = options
            .clone()
            .trace(STEPS)
            .focus(Focus::default().from(from));
        let way = format!("when traced from {from}");
        let (outcome, report) = compare(&way, program.run_with_report(host(), &focused))?;
        let trace = report.trace.ok_or("there is no trace")?;
        if [trace.applications, counted] != [seen; 2] {
            return Err(format!(
                "a watcher sees {seen} applications, a trace {} and a profile {counted}",
                trace.applications
            ));
        }
        if !trace.partial {
            replay(&trace)?;
        }
        if let (Ok(Outcome::Graph(result)), false, 1..) = (outcome, trace.cut, trace.steps.len()) {
            let last = program.graph_after(&host(), &focused, &trace, trace.steps.len());
            let last = last.map_err(|error| format!("{way}, {error}"))?;
            if (!trace.partial && lines(&last) != lines(&result))
                || last.difference(&result).is_some()
            {
                return Err(format!(
                    "{way}, the last step leaves\n{last}\nand the run\n{result}"
                ));
            }
        }
    }
    Ok(())
}

/// The ids of the nodes that a step makes or brings back.
fn made_nodes(step: &TraceStep) -> impl Iterator<Item = &str> {
    step.changes.iter().filter_map(|change| match change {
        (
            None,
            Some(TraceItem {
                shape: TraceShape::Node { id, .. },
                ..
            }),
        ) => Some(id.as_str()),
        _ => None,
    })
}

fn summary((outcome, report): &(Result<Outcome, Error>, Report)) -> String {
    let ending = match outcome {
        Ok(Outcome::Graph(graph)) => graph.to_string(),
        Ok(Outcome::Failed(failure)) => failure.to_string(),
        Err(error) => error.to_string(),
    };
    format!(
        "after {} candidates and {} of upkeep:\n{ending}",
        report.steps, report.upkeep
    )
}

/// The items of a graph with the ids of their nodes, in no order of its own.
fn lines(graph: &Graph) -> Vec<String> {
    let id = |node| graph.node(node).map(|it| it.name);
    let nodes = graph
        .nodes()
        .map(|it| format!("{} {} {}", it.name, it.root, it.label));
    let edges = graph
        .edges()
        .map(|it| format!("{:?} {:?} {}", id(it.source), id(it.target), it.label));
    let mut lines = Vec::from_iter(nodes.chain(edges));
    lines.sort();
    lines
}
