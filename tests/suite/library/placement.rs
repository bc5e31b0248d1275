//! A host that is large and scattered enough for a run to move its items about.

use gp2_jit::{Focus, Options, Outcome, Session, TraceEvent, TraceShape};

use crate::{graph, joined, program, run};

const NODES: usize = 270_000;

/// Makes the successor of each red node red.
const SPREAD: &str = "spread(i, j: int; x: list)
    [ (a, i # red) (b, j) | (e, a, b, x) ] => [ (a, i # red) (b, j # red) | (e, a, b, x) ] interface = {a, b}";

const CUT: &str = "cut(i, j, k: int)
    [ (a, i # red) (b, j) | (e, a, b, k) ] => [ (a, i # red) (b, j # red) | ] interface = {a, b}";

/// Paths of ten nodes, of which those that `is_red` are red. Neither kind of item is in their order.
fn host(is_red: fn(usize) -> bool) -> String {
    let nodes = joined(NODES, " ", |position| {
        let node = position * 7919 % NODES;
        format!(
            "(n{node}, {node}{})",
            if is_red(node) { " # red" } else { "" }
        )
    });
    let edges = joined(NODES, " ", |position| {
        let source = position * 104_729 % NODES;
        let target = if source % 10 == 9 { source } else { source + 1 };
        format!("({position}, n{source}, n{target}, {position})")
    });
    format!("[ {nodes} | {edges} ]")
}

#[test]
fn ids_and_the_order_of_items_survive() {
    let result = run(
        &program("(spread; try spread)!", &[SPREAD]),
        graph(&host(|it| it % 10 == 4)),
    );
    assert!(result.to_string() == graph(&host(|it| it % 10 >= 4)).to_string());
}

#[test]
fn a_trace_knows_the_ids_of_items_that_have_been_moved() {
    let (program, start) = (
        program("(spread; try spread)!", &[SPREAD]),
        graph(&host(|it| it % 10 == 4)),
    );
    let (_, unwatched) = program.run_with_report(start.try_clone().unwrap(), &Options::default());
    let options = Options::default()
        .trace(20)
        .focus(Focus::default().from(NODES as u64 / 2 - 10));
    let (outcome, report) = program.run_with_report(start.try_clone().unwrap(), &options);
    let (Ok(Outcome::Graph(result)), Some(trace)) = (outcome, &report.trace) else {
        panic!()
    };
    assert_eq!(report.steps, unwatched.steps);
    assert!(matches!(trace.steps[0].event, TraceEvent::Applied { .. }));
    for item in trace.steps.iter().flat_map(|step| &step.scene) {
        if let TraceShape::Node { id, .. } = &item.shape {
            assert_eq!(*id, format!("n{}", item.label.list[0]));
        }
    }
    let last = program.graph_after(&start, &options, trace, trace.steps.len());
    assert!(last.unwrap().to_string() == result.to_string());
}

#[test]
fn a_run_that_fails_is_undone() {
    let never = "never(j: int) [ (a, 7 # red) (b, j) | (e, a, b, -1) ] => [ (a, 7 # red) (b, j) | ] interface = {a, b}";
    let (program, options) = (
        program("(cut; try cut)!; never", &[CUT, never]),
        Options::default().diagnose(true),
    );
    let start = graph(&host(|it| it % 10 == 4));
    let (before, mut session) = (start.to_string(), Session::new(start));
    assert!(session.run(&program, &options).unwrap().is_err());
    assert!(session.graph().to_string() == before);
}
