//! Holds an exploration against the interpreter: both must find exactly the same.

use std::collections::BTreeMap;

use gp2_jit::{Exploration, Goal, Options, Program, Source, Trace, TraceShape};
use gp2_syntax::{Command, CommandKind, Weighting};

use crate::case::Case;
use crate::interpreter::{self, Budget, GaveUp, Outcome};
use crate::replay::replay;

const BUDGET: Budget = Budget(100_000);

/// How many results of a case are traced.
const MOST_TRACED: usize = 3;

/// Explores a case with its sets in order and without, unless the interpreter cannot afford that.
pub fn check(case: &Case, seed: u64) -> Result<(), String> {
    let Ok(program) = Program::compile(&Source::new("program", &case.program)) else {
        return Ok(());
    };
    let host = case.host.parse().map_err(|error| format!("{error}"))?;
    for ordered_sets in [true, false] {
        let expected = interpret(case, ordered_sets)?;
        if expected == Err(GaveUp::OverBudget) {
            continue;
        }
        let options = Options::default()
            .root_reflecting(case.root_reflecting)
            .ordered_sets(ordered_sets)
            .threads(1 + seed as usize % 3)
            .max_states(BUDGET.0 as u64);
        let found = program
            .explore(&host, &options)
            .map_err(|error| error.to_string())?;
        (agrees(&found, expected).and_then(|()| traces_fit(&found)))
            .map_err(|fault| format!("{fault}, with ordered sets {ordered_sets}: {found:?}"))?;
    }
    Ok(())
}

fn interpret(case: &Case, ordered_sets: bool) -> Result<Result<Vec<Outcome>, GaveUp>, String> {
    let source = gp2_syntax::Source::new("program", &case.program);
    let mut program = gp2_syntax::compile(&source)
        .map_err(|_| "it is invalid")?
        .program;
    for procedure in program.procedures.values_mut().filter(|_| !ordered_sets) {
        sets_to_draws(&mut procedure.body);
    }
    let host = case.host.parse()?;
    Ok(interpreter::outcomes(
        &program,
        &host,
        case.root_reflecting,
        BUDGET,
    ))
}

/// The interpreter takes a set in order, and any rule of a draw.
fn sets_to_draws(command: &mut Command) {
    match &mut command.kind {
        CommandKind::Rules(rules) => {
            command.kind = CommandKind::Draw(Weighting::ByRule, rules.clone())
        }
        CommandKind::Sequence(commands) => commands.iter_mut().for_each(sets_to_draws),
        CommandKind::Loop(body) => sets_to_draws(body),
        CommandKind::If(it) | CommandKind::Try(it) => {
            [&mut it.condition, &mut it.then, &mut it.otherwise]
                .into_iter()
                .for_each(sets_to_draws)
        }
        CommandKind::Or(first, second) => {
            [first, second].into_iter().for_each(|it| sets_to_draws(it))
        }
        _ => {}
    }
}

fn agrees(found: &Exploration, expected: Result<Vec<Outcome>, GaveUp>) -> Result<(), String> {
    // The interpreter stops at the first cycle, beyond which there may be no end of states.
    let Ok(expected) = expected else {
        return match found.can_diverge() || !found.is_complete() {
            true => Ok(()),
            false => Err("a cycle is missed".to_owned()),
        };
    };
    if found.can_diverge() || !found.is_complete() {
        return Err("the program always ends".to_owned());
    }
    let mut outcomes = Vec::new();
    for graph in found.results() {
        let graph = graph.map_err(|error| error.to_string())?;
        outcomes.push(Outcome::Graph(graph.to_string().parse()?));
    }
    outcomes.extend(found.can_fail().then_some(Outcome::Fail));
    outcomes.extend(found.can_error().then_some(Outcome::Error));
    match expected.iter().find(|it| !outcomes.contains(it)) {
        Some(missed) => Err(format!("this is missed: {missed}")),
        None if outcomes.len() > expected.len() => Err("too much is found".to_owned()),
        None => Ok(()),
    }
}

fn traces_fit(found: &Exploration) -> Result<(), String> {
    let results = (0..found.results().len()).rev().take(MOST_TRACED);
    let goals = (results.map(Goal::Result))
        .chain(found.can_fail().then_some(Goal::Failure))
        .chain(found.can_error().then_some(Goal::Error))
        .chain(found.can_diverge().then_some(Goal::Divergence));
    for goal in goals {
        let (trace, outcome) = found.trace(goal).map_err(|error| error.to_string())?;
        let last = replay(&trace)?;
        let fits = match (goal, outcome) {
            (Goal::Result(_), Ok(gp2_jit::Outcome::Graph(graph))) => {
                last.is_isomorphic(&graph.to_string().parse()?) && has_the_ids_of(&graph, &trace)
            }
            (Goal::Failure, Ok(gp2_jit::Outcome::Failed(_))) => true,
            (Goal::Error, Err(error)) => found
                .error()
                .is_some_and(|it| it.to_string() == error.to_string()),
            (Goal::Divergence, Err(gp2_jit::Error::Endless { since, .. })) => {
                let mut first_part = trace.clone();
                first_part.steps.truncate(since);
                replay(&first_part)?.is_isomorphic(&last)
            }
            _ => false,
        };
        if !fits {
            return Err(format!("the trace of {goal:?} ends elsewhere"));
        }
    }
    Ok(())
}

/// Whether each node of the host is in the result just as the trace leaves it.
fn has_the_ids_of(result: &gp2_jit::Graph, trace: &Trace) -> bool {
    let mut last = BTreeMap::from_iter(trace.start.iter().map(|it| (it.key, Some(&it.label))));
    for (before, after) in trace.steps.iter().flat_map(|step| &step.changes) {
        let key = before.iter().chain(after).map(|it| it.key);
        last.extend(key.map(|key| (key, after.as_ref().map(|it| &it.label))));
    }
    trace.start.iter().all(|item| match &item.shape {
        TraceShape::Node {
            name: Some(name), ..
        } => {
            let node = result.node_named(name).and_then(|id| result.node(id));
            node.as_ref().map(|it| &it.label) == last[&item.key]
        }
        _ => true,
    })
}
