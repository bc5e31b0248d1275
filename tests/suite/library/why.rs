//! Why a rule has no match: the words for each obstacle, and where they are offered.

use gp2_jit::{Session, TraceEvent};

use crate::*;

const LESS: &str = "less(i, j: int) [ (a(R), i) (b, j) | (e, a, b, empty) ]
    => [ (a, i) (b(R), j) | ] interface = {a, b} where j != 0 and i < j + outdeg(b)";

fn why(rule: &str, host: &Graph) -> gp2_jit::Diagnosis {
    let name = rule.split_once('(').unwrap().0;
    program(name, &[rule])
        .why(name, host, &Options::default())
        .unwrap()
}

#[test]
fn each_obstacle_is_named() {
    for (host, obstacle) in [
        (
            "(p(R), 5) (q, 3) | (0, p, q, empty)",
            "`i < j + outdeg(b)` is false, with i = 5, j = 3, outdeg(b) = 0",
        ),
        (
            "(p(R), 1) (q, 3 # red) | (0, p, q, empty)",
            "node q is red, while b must be unmarked",
        ),
        (
            "(p, 1) (q, 3) | (0, p, q, empty)",
            "node p is not a root, while a must be one",
        ),
        (
            "(p(R), 1) (q, \"3\") | (0, p, q, empty)",
            "node q has the label \"3\", which does not fit `j`, as j must be an int",
        ),
        (
            "(p(R), 1) (q, 3) | (0, p, q, 7)",
            "the edge p -> q has the label 7, which does not fit `empty`",
        ),
        (
            "(p(R), 1) (q, 3) | (0, q, p, empty)",
            "e needs an edge from node p to node q, and there is no such edge, only one the other way",
        ),
    ] {
        assert_eq!(
            why(LESS, &graph(&format!("[ {host} ]"))).to_string(),
            format!("less has no match. Nearest: a = node p, b = node q, but {obstacle}.")
        );
    }
}

#[test]
fn a_match_or_a_graph_that_is_too_small_is_said() {
    let said = |host| why(LESS, &graph(host)).to_string();
    assert_eq!(
        said("[ (0(R), 1) (1, 2) | (0, 0, 1, empty) ]"),
        "less has a match: a = node 0, b = node 1."
    );
    assert_eq!(
        said("[ (0, 1) | ]"),
        "less has no match. It needs 2 nodes, and the graph has only 1."
    );
}

/// What is said of a rule with this condition, on one node labelled `i : j`.
fn why_where(condition: &str, [i, j]: [i64; 2]) -> gp2_jit::Diagnosis {
    let rule = format!(
        "r(i, j: int) [ (a, i : j) | ] => [ (a, i : j) | ] interface = {{a}} where {condition}"
    );
    why(&rule, &graph(&format!("[ (0, {i} : {j}) | ]")))
}

#[test]
fn a_condition_is_judged_exactly_and_in_no_order() {
    let holds = "r has a match: a = node 0.";
    let undefined = "r has a match: a = node 0, at which its condition divides by zero and is undefined, which is an error.";
    let guarded = "r has no match. Nearest: a = node 0, but `j != 0` is false, with j = 0.";
    for (condition, expected) in [
        ("i * i * i / i / i = i and i + 1 : j != i : j", holds),
        ("i / j = 1 or j = 0", holds),
        ("rand_int(0, 1) = 0 or j = 0", holds),
        ("not i / j = 1", undefined),
        ("i / j = 1 and j = 0", undefined),
        ("edge(a, a, i / j)", undefined),
        ("i / j = 1 and j != 0", guarded),
        ("rand_int(0, 1) = 0 and j != 0", guarded),
    ] {
        let said = why_where(condition, [i64::MAX, 0]).to_string();
        assert_eq!(said, expected, "{condition}");
    }
    let tossed = why_where("i / j = 1 and rand_int(0, 1) = 0", [1, 0]);
    assert_eq!(tossed.has_match(), None);
}

#[test]
fn huge_integers_are_paid_for_from_the_budget() {
    let power = (0..10).fold("i".to_owned(), |root, _| format!("({root} * {root})"));
    let rule =
        format!("r(i: int) [ (a, i) | ] => [ (a, i) | ] interface = {{a}} where {power} < 0");
    let gives_up = |i: i64| {
        let nodes = joined(30, " ", |node| format!("({node}, {i})"));
        why(&rule, &graph(&format!("[ {nodes} | ]"))).gave_up()
    };
    assert_eq!([1, i64::MAX].map(gives_up), [false, true]);
}

#[test]
fn the_nearest_miss_is_found_among_many_far_ones() {
    let far = joined(100_000, " ", |i| format!("({i}, \"x\" # red)"));
    let host = graph(&format!(
        "[ {far} (p(R), 9) (q, 3) | (0, p, 0, 1) (1, p, q, empty) ]"
    ));
    let diagnosis = why(LESS, &host);
    assert!(diagnosis.to_string().contains("i = 9, j = 3") && !diagnosis.gave_up());
}

#[test]
fn it_gives_up_on_a_search_of_all_pairs_and_says_so() {
    let rule = "pair(i, j: int) [ (a, i) (b, j) | ] => [ (a, i) (b, j) | ] interface = {a, b} where i + j < 0";
    let diagnosis = why(rule, &path(100_000));
    assert_eq!((diagnosis.has_match(), diagnosis.gave_up()), (None, true));
    assert!(
        diagnosis.to_string().ends_with("so there may be one."),
        "{diagnosis}"
    );
}

#[test]
fn a_failure_is_diagnosed_for_each_rule_of_its_set_before_it_is_undone() {
    let program = program("add; paint!; {inc, paint}", &[ADD, INC, PAINT]);
    let mut session = Session::new(graph("[ | ]"));
    let mut diagnoses = |on| {
        let failure = session
            .run(&program, &Options::default().diagnose(on))
            .unwrap()
            .unwrap_err();
        Vec::from_iter(failure.diagnoses().iter().map(ToString::to_string))
    };
    assert!(diagnoses(false).is_empty());
    let said = diagnoses(true);
    assert!(
        said.len() == 2 && said[0].starts_with("inc has no match."),
        "{said:?}"
    );
    assert_eq!(
        said[1],
        "paint has no match. Nearest: n = a new node labelled \"new\", but the node for n is red, while n must be unmarked."
    );
}

#[test]
fn a_trace_diagnoses_each_failed_call_and_nothing_else() {
    let options = Options::default().trace(100);
    let (_, report) = program("paint!; try inc", &[INC, PAINT]).run_with_report(path(2), &options);
    let steps = report.trace.unwrap().steps;
    assert_eq!(steps.len(), 4);
    for step in steps {
        let said = step.diagnosis.map(|it| it.to_string());
        match step.event {
            TraceEvent::NoMatch { rule } => assert!(
                said.unwrap()
                    .starts_with(&format!("{rule} has no match. Nearest"))
            ),
            _ => assert_eq!(said, None),
        }
    }
}
