//! Runs that are stopped, and long runs that must not be.

use std::thread;
use std::time::Duration;

use gp2_jit::{Error, Graph, Limit, Monitor, Options, Session};

use crate::*;

const MEGABYTE: u64 = 1 << 20;

/// Has no match in a `path`, which it takes a search of every six nodes to find out.
const HOPELESS: &str = "hopeless(a, b, c, d, e, f: int)
    [ (1, a) (2, b) (3, c) (4, d) (5, e) (6, f) | ] => [ (1, a) (2, b) (3, c) (4, d) (5, e) (6, f) | ]
    interface = {1, 2, 3, 4, 5, 6} where a * b * c * d * e * f < 0";

/// Programs that would not end on `path(300)` in a lifetime.
fn endless() -> Vec<Program> {
    let doubling = joined(60, "\n", |i| format!("P{} = P{i}; P{i}", i + 1));
    let mut programs = Vec::from(
        [
            "(skip)!",
            "inc!",
            "inc; (skip or skip)!",
            "(if inc then skip)!",
            "try (inc; (try fail)!)",
        ]
        .map(|main| program(main, &[INC])),
    );
    programs.push(program("inc; hopeless", &[INC, HOPELESS]));
    programs.push(program("P60", &[&doubling, "P0 = inc", INC]));
    programs
}

#[test]
fn a_timeout_ends_any_run() {
    let options = Options::default().timeout(Duration::from_millis(30));
    for program in endless() {
        assert!(matches!(
            program.run(path(300), &options),
            Err(Error::Limit {
                limit: Limit::Time(_),
                ..
            })
        ));
    }
}

#[test]
fn another_thread_cancels_a_run_and_the_session_goes_on() {
    let monitor = Monitor::default();
    let options = Options::default().monitor(&monitor);
    let mut session = Session::new(path(300));
    for program in endless() {
        let stopped = thread::scope(|scope| {
            let running = scope.spawn(|| session.run(&program, &options));
            thread::sleep(Duration::from_millis(30));
            monitor.cancel();
            running.join().unwrap()
        });
        assert!(matches!(stopped, Err(Error::Cancelled)));
        assert_eq!(session.graph().to_string(), path(300).to_string());
        monitor.reset();
    }
    session
        .run(&program("paint!", &[PAINT]), &options)
        .unwrap()
        .unwrap();
    assert!(
        session
            .graph()
            .nodes()
            .all(|node| node.label.mark == gp2_jit::Mark::Red)
    );
}

#[test]
fn growth_of_any_kind_stops_at_the_memory_limit() {
    let growers = [
        "grow() [ | ] => [ (n, 0) | ] interface = {}",
        "grow(x: list) [ (n, x) | ] => [ (n, x) | (e, n, n, 0) ] interface = {n}",
        "grow(x: list) [ (n, x) | ] => [ (n, x : x) | ] interface = {n}",
        "grow(s: string) [ (n, s) | ] => [ (n, s . s) | ] interface = {n}",
    ];
    let options = Options::default().max_memory(16 * MEGABYTE);
    let is_over = |error| {
        matches!(
            error,
            Some(Error::Limit {
                limit: Limit::Memory(_),
                ..
            })
        )
    };
    for (grow, main) in growers
        .iter()
        .flat_map(|grow| [(grow, "grow!"), (grow, "try (grow!; fail)")])
    {
        let (program, host) = (program(main, &[grow]), "[ (0, \"seed\") | ]");
        assert!(
            is_over(program.run(graph(host), &options).err()),
            "{main} with {grow}"
        );
        let mut session = Session::new(graph(host));
        assert!(
            is_over(session.run(&program, &options).err()),
            "{main} with {grow}"
        );
        assert_graph(session.graph(), host);
    }
}

/// Rules that make and drop things beside a root that counts.
const CHURN: &str = r#"
    tick(i: int) [ (r(R), "left" : i) | ] => [ (r(R), "left" : i - 1) | ] interface = {r} where i > 0
    make(i: int) [ (r(R), "left" : i) | ] => [ (r(R), "left" : i) (n, i : i) | (e, r, n, i : "edge") ] interface = {r}
    drop(a, x, y: list) [ (r(R), x) (n, y) | (e, r, n, a) ] => [ (r(R), x) | ] interface = {r}
    compare(s: string; i: int) [ (r(R), s : i) | ] => [ (r(R), s : i) | ] interface = {r} where s . s : i = i : i
"#;

/// Each iteration would leak at least 16 bytes, so a leak is twice the limit.
fn assert_level_memory(main: &str) {
    let options = Options::default().max_memory(2 * MEGABYTE);
    let result = run_with(
        &program(main, &[CHURN]),
        graph("[ (0(R), \"left\" : 250000) | ]"),
        &options,
    );
    assert_graph(&result, "[ (0(R), \"left\" : 0) | ]");
}

#[test]
fn dropped_labels_are_reclaimed() {
    assert_level_memory("(tick; try compare)!");
    assert_level_memory("tick!");
}

#[test]
fn dropped_items_are_reclaimed() {
    assert_level_memory("(tick; make; drop)!");
}

#[test]
fn undone_items_are_reclaimed() {
    assert_level_memory("(tick; if make then skip; try (make; fail))!");
}

#[test]
fn items_dropped_inside_try_are_reclaimed() {
    assert_level_memory("(tick; try (make; drop))!");
}

#[test]
fn a_loop_that_may_be_undone_as_a_whole_runs_in_level_memory() {
    assert_level_memory("try ((tick; make; drop)!; if tick then fail)");
}

#[test]
fn a_limit_of_one_byte_is_reported_like_any_other() {
    let outcome = program("add!", &[ADD]).run(Graph::new(), &Options::default().max_memory(1));
    assert!(matches!(
        outcome,
        Err(Error::Limit {
            limit: Limit::Memory(1),
            ..
        })
    ));
}

#[test]
fn a_session_goes_on_after_the_memory_limit() {
    let options = Options::default().max_memory(4 * MEGABYTE);
    let growers = [
        ADD,
        "add(x: list) [ (n, x) | ] => [ (n, x : x) | ] interface = {n}",
        "add(i: int) [ (n(R), i) | ] => [ (n(R), i + 1) (m, i : i : i : i) | ] interface = {n}",
    ];
    for add in growers {
        let mut session = Session::new(graph("[ (0(R), 0) | ]"));
        for _ in 0..2 {
            let stopped = session.run(&program("add!", &[add]), &options);
            assert!(matches!(stopped, Err(Error::Limit { .. })), "{add}");
            let checked = gp2_tests::product::Mode::Verified
                .options()
                .max_memory(MEGABYTE);
            session
                .run(&program("inc", &[INC]), &checked)
                .unwrap()
                .unwrap();
        }
        assert_graph(session.graph(), "[ (0(R), 2) | ]");
    }
}

#[test]
fn labels_are_reclaimed_across_runs_of_one_step() {
    let step = "step(x: list; i: int) [ (n, i : x) | ] => [ (n, i + 1 : x) | ] interface = {n}";
    let (program, options) = (
        program("step", &[step]),
        Options::default().max_memory(MEGABYTE),
    );
    let mut host = graph(&format!(
        "[ (0, {}) | ]",
        joined(1000, " : ", |i| i.to_string())
    ));
    for _ in 0..500 {
        host = run_with(&program, host, &options);
    }
    assert!(host.to_string().starts_with("[ (0, 500 : 1 :"));
}

#[test]
fn labels_are_reclaimed_within_one_search() {
    let rule = "r(x, y: list) [ (a(R), x) (b, y) | ] => [ (a(R), x) (b, y) | ] interface = {a, b} where x : y = y : x";
    let rule = rule.replace("| ]", "| (e, a, b, empty) ]");
    let long = joined(1000, " : ", |_| "\"a\"".to_owned());
    let leaves = joined(500, " ", |i| format!("({i}, {i})"));
    let edges = joined(500, " ", |i| format!("({i}, hub, {i}, empty)"));
    let host = graph(&format!("[ (hub(R), {long}) {leaves} | {edges} ]"));
    let outcome = program("r", &[&rule]).run(host, &Options::default().max_memory(MEGABYTE));
    assert!(matches!(outcome, Ok(Outcome::Failed(_))));
}

#[test]
fn a_label_too_long_to_show_is_an_error() {
    let double = "double(x: list) [ (n, x) | ] => [ (n, x : x) | ] interface = {n}";
    let program = program(&["double"; 20].join("; "), &[double]);
    let host = graph(&format!("[ (0, \"{}\") | ]", "a".repeat(1 << 20)));
    let mut session = Session::new(run(&program, host));
    assert!(session.graph().write(std::io::sink()).is_err());
    let found = session.matches(&program, "double", &Options::default(), 1);
    assert!(matches!(found, Err(Error::Limit { .. })));
}
