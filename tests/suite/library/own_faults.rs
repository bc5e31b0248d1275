//! A fault in gp2-jit itself comes back as an error, and the process goes on.

use gp2_jit::{Audit, Error, Session};
use gp2_tests::product::Mode;

use crate::*;

/// Reaches the services for growth, undo, `or`, indexes, edge tables and long labels.
fn busy_program() -> Program {
    let link = "link(a, b: list; i, j: int)
        [ (m, a : i) (n, b : j) | ] => [ (m, a : i) (n, b : j) | (e, m, n, a : b : i : j : 1 : 2) ]
        interface = {m, n} where i < j and a = b and not edge(m, n)";
    program("try (add; fail); (skip or skip); link!", &[ADD, link])
}

fn busy_host() -> Graph {
    let node = |i| format!("({i}, 1 : 2 : 3 : 4 : 5 : {i})");
    graph(&format!("[ {} | ]", joined(4, " ", node)))
}

fn audited(mode: Mode, change: impl FnOnce(&mut Audit)) -> Options {
    let mut audit = Audit {
        hasty: true,
        ..mode.audit()
    };
    change(&mut audit);
    Options::default().audit(audit).seed(1)
}

#[test]
fn a_panic_in_any_service_is_an_error() {
    let program = busy_program();
    for mode in [Mode::Eager, Mode::InlineIndexed] {
        let run = |calls| {
            let options = audited(mode, |audit| audit.panic_after = Some(calls));
            program.run(busy_host(), &options)
        };
        let mut calls = 0;
        while let Err(error) = run(calls) {
            assert!(
                matches!(&error, Error::Internal(why) if why.contains("a test asked for this")),
                "{error}"
            );
            calls += 1;
        }
        assert!(calls > 50, "only {calls} services were called");
    }
}

#[test]
fn no_program_runs_on_a_graph_that_a_panic_may_have_damaged() {
    let (program, mut session) = (busy_program(), Session::new(busy_host()));
    let faulty = audited(Mode::Eager, |audit| audit.panic_after = Some(50));
    assert!(matches!(
        session.run(&program, &faulty),
        Err(Error::Internal(_))
    ));
    let refusal = session.run(&program, &Options::default()).unwrap_err();
    assert!(refusal.to_string().contains("read it again"), "{refusal}");

    let text = session.graph().to_string();
    assert_eq!(text, busy_host().to_string());
    assert_eq!(run(&program, graph(&text)).edge_count(), 6);
}

#[test]
fn the_check_of_accesses_notices_one_that_reaches_too_far() {
    let checked = |misplace| {
        let options = audited(Mode::Eager, |audit| {
            (audit.check_accesses, audit.misplace) = (true, misplace);
        });
        busy_program().run(busy_host(), &options)
    };
    assert!(matches!(checked(0), Ok(Outcome::Graph(_))));
    let error = checked(1).unwrap_err().to_string();
    assert!(error.contains("which is outside"), "{error}");
}
