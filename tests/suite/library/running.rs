//! What a run gives back, and sharing programs and graphs between runs.

use std::collections::BTreeSet;
use std::thread;

use gp2_jit::{Error, Graph, Options, Outcome, Source};
use gp2_tests::generate::Family;
use gp2_tests::product::Mode;

use crate::*;

const DELETE_ODD: &str =
    "delete_odd(i: int) [ (n, i) | ] => [ | ] interface = {} where i / 2 * 2 != i";

fn names(graph: &Graph) -> Vec<String> {
    graph.nodes().map(|node| node.name).collect()
}

#[test]
fn one_program_serves_many_graphs_on_many_threads() {
    // The string and the list are constants that each graph must intern for itself.
    let tag = r#"tag(i: int) [ (n, i) | ] => [ (n, "tag" : i * i) | ] interface = {n}"#;
    let program = program("tag!", &[tag]);
    thread::scope(|scope| {
        for first in 0..8 {
            let program = &program;
            scope.spawn(move || {
                for i in (first..400).step_by(8) {
                    let result = run(
                        program,
                        graph(&format!("[ (0, \"other {i}\") (1, {i}) | ]")),
                    );
                    assert_graph(
                        &result,
                        &format!("[ (0, \"other {i}\") (1, \"tag\" : {}) | ]", i * i),
                    );
                }
            });
        }
    });
}

#[test]
fn the_matches_taken_do_not_depend_on_the_spare_room_of_a_graph() {
    let text = include_str!("../../../examples/sierpinski.gp2");
    let sierpinski = Program::compile(&Source::new("sierpinski.gp2", text)).unwrap();
    for mode in Mode::ALL {
        for generation in 1..5 {
            // A host that has been read has no room to spare, and a copy has some.
            let host = graph(&format!("[ (0(R), {generation}) | ]"));
            let [of_copy, of_host] = [host.try_clone().unwrap(), host]
                .map(|it| run_with(&sierpinski, it, &mode.options()).to_string());
            assert_eq!(of_copy, of_host, "{mode:?}");
        }
    }
}

#[test]
fn one_graph_passes_through_many_programs() {
    for mode in Mode::ALL {
        let mut host = graph("[ (a, \"s0\" : 7) (b, \"s0\") | (0, a, b, empty) ]");
        for i in 0..20 {
            let next = format!(
                r#"next(x: list) [ (n, "s{i}" : x) | ] => [ (n, "s{}" : x) | ] interface = {{n}}"#,
                i + 1
            );
            host = run_with(&program("next!", &[&next]), host, &mode.options());
        }
        assert_graph(
            &host,
            "[ (a, \"s20\" : 7) (b, \"s20\") | (0, a, b, empty) ]",
        );
    }
}

#[test]
fn a_rule_that_ran_dry_sees_what_changed_between_runs() {
    for mode in Mode::ALL {
        let paint = program("paint!", &[PAINT]);
        let painted = run_with(&paint, graph("[ (0, 1) | ]"), &mode.options());
        let mut grown = run_with(&program("add", &[ADD]), painted, &mode.options());
        grown.add_node(None, &"2".parse().unwrap()).unwrap();
        assert_graph(
            &run_with(&paint, grown, &mode.options()),
            "[ (0, 1 # red) (1, \"new\" # red) (2, 2 # red) | ]",
        );
    }
}

#[test]
fn survivors_keep_their_ids_and_order_and_new_nodes_get_unused_numbers() {
    let program = program("delete_odd!; add; add; add; add", &[DELETE_ODD, ADD]);
    let hosts = [
        ["0", "1", "2", "3", "4"],
        ["9", "3", "0", "7", "1"],
        [
            "z",
            "y",
            "18446744073709551615",
            "a_1",
            "340282366920938463463374607431768211456",
        ],
        ["4294967295", "1", "9223372036854775807", "2", "0"],
    ];
    for ids in hosts {
        let host = graph(&format!(
            "[ {} | ]",
            joined(5, " ", |i| format!("({}, {i})", ids[i]))
        ));
        let result = run(&program, host);
        let (new, old): (Vec<_>, Vec<_>) = result
            .nodes()
            .partition(|node| node.label.to_string() == "\"new\"");
        assert_eq!(
            Vec::from_iter(old.iter().map(|node| &*node.name)),
            [ids[0], ids[2], ids[4]]
        );
        let new: BTreeSet<_> = new.iter().map(|node| &*node.name).collect();
        assert_eq!(new.len(), 4);
        assert!(
            new.iter()
                .all(|name| name.parse::<u128>().is_ok() && !ids.contains(name)),
            "{new:?}"
        );
        assert_eq!(names(&graph(&result.to_string())), names(&result));
    }
}

#[test]
fn undone_deletions_keep_their_ids_order_and_positions() {
    let host = "[ (b, 1 <1.5, -2>) (7, 2) (a(R), 3) (0, 5 <0, 4>) | ]";
    let result = run(
        &program("if (delete_odd!; add; add) then skip", &[DELETE_ODD, ADD]),
        graph(host),
    );
    assert_eq!(names(&result), ["b", "7", "a", "0"]);
    let positions: Vec<_> = result.nodes().map(|node| node.position).collect();
    assert_eq!(positions, [Some((1.5, -2.0)), None, None, Some((0.0, 4.0))]);
}

#[test]
fn a_new_node_inherits_nothing_from_the_one_whose_slot_it_takes() {
    let result = run(
        &program("delete_odd; add", &[DELETE_ODD, ADD]),
        graph("[ (old(R), 1 <1, 2>) | ]"),
    );
    let node = result.nodes().next().unwrap();
    assert_eq!(
        (node.name == "old", node.root, node.position),
        (false, false, None)
    );
}

#[test]
fn the_same_input_and_seed_give_the_same_bytes() {
    for seed in 0..10 {
        let case = Family::Large.case(seed);
        let text = || {
            let program = Program::compile(&Source::new("random", &case.program)).unwrap();
            run_with(&program, graph(&case.host), &Options::default().seed(seed)).to_string()
        };
        assert_eq!(text(), text());
    }
}

#[test]
fn the_seed_decides_what_or_chooses() {
    let flip = |name, bit| {
        format!("{name}(i: int) [ (n, i) | ] => [ (n, 2 * i + {bit}) | ] interface = {{n}}")
    };
    let program = program(
        &vec!["heads or tails"; 60].join("; "),
        &[&flip("heads", 0), &flip("tails", 1)],
    );
    let bits = |options: Options| -> u64 {
        let result = run_with(&program, graph("[ (0, 0) | ]"), &options);
        result
            .nodes()
            .next()
            .unwrap()
            .label
            .to_string()
            .parse()
            .unwrap()
    };
    let seeded = || {
        (0..20)
            .map(|seed| bits(Options::default().seed(seed)))
            .collect::<BTreeSet<_>>()
    };
    assert_eq!(seeded(), seeded());
    assert_eq!(seeded().len(), 20);
    let tails: u32 = seeded().iter().map(|bits| bits.count_ones()).sum();
    assert!((500..700).contains(&tails), "{tails} of 1200");
    assert_ne!(bits(Options::default()), bits(Options::default()));
}

#[test]
fn a_failure_names_its_cause() {
    let failure = |main| match program(main, &[INC, ADD]).run(Graph::new(), &Options::default()) {
        Ok(Outcome::Failed(failure)) => failure.to_string(),
        _ => panic!("`{main}` should fail"),
    };
    assert_eq!(
        failure("try fail; add; inc"),
        "No output graph: rule inc not applicable."
    );
    assert_eq!(
        failure("try inc; add; fail"),
        "No output graph: Fail statement invoked"
    );
}

#[test]
fn an_arithmetic_error_names_the_rule_and_the_line() {
    let divide =
        "divide(i, j: int)\n[ (n, i : j) | ]\n=> [ (n, i + 1 :\ni / j) | ]\ninterface = {n}";
    let program = program("try divide", &[divide]);
    for (label, line, cause) in [
        ("1 : 0", 5, "zero"),
        ("9223372036854775807 : 1", 4, "overflow"),
    ] {
        let Err(Error::Arithmetic { rule, diagnostic }) =
            program.run(graph(&format!("[ (0, {label}) | ]")), &Options::default())
        else {
            panic!("{label} should be an error");
        };
        assert_eq!(
            (&*rule, diagnostic.file(), diagnostic.line()),
            ("divide", "test.gp2", line)
        );
        assert!(diagnostic.message().contains(cause), "{diagnostic}");
    }
}

#[test]
fn a_profile_counts_calls_and_applications() {
    let program = program("paint!; try inc; add", &[PAINT, INC, ADD]);
    let (_, report) = program.run_with_report(path(5), &Options::default().profile(true));
    let counts: BTreeSet<_> = report
        .profile
        .iter()
        .map(|row| (&*row.rule, row.calls, row.applications))
        .collect();
    assert_eq!(
        counts,
        [("add", 1, 1), ("inc", 1, 0), ("paint", 6, 5)].into()
    );
    assert_eq!(
        report.steps,
        report.profile.iter().map(|row| row.candidates).sum()
    );
}

#[test]
fn a_new_definition_reaches_its_callers_and_leaves_the_old_program_alone() {
    let old = program("Twice", &["Twice = inc; inc", INC]);
    assert_graph(&run(&old, path(1)), "[ (0, 2) | ]");
    let new = old
        .define(&Source::new("edit", &INC.replace("+ 1", "+ 10")))
        .unwrap();
    assert_graph(&run(&old, path(1)), "[ (0, 2) | ]");
    drop(old);
    assert_graph(&run(&new, path(1)), "[ (0, 20) | ]");
    // Here the same rule must record its changes, which it did not have to before.
    let undoing = new
        .with_commands(&Source::new("line", "if Main then inc"))
        .unwrap();
    assert_graph(&run(&undoing, path(1)), "[ (0, 10) | ]");
}

/// A plain search is cheap at first here, and ruinous once the graph is dense.
#[test]
fn a_rule_does_not_go_back_to_a_search_that_the_graph_has_outgrown() {
    const NODES: u64 = 300;
    let text = include_str!("../../../examples/transitive-closure.gp2");
    let program = gp2_jit::Program::compile(&Source::new("closure", text)).unwrap();
    let nodes: String = (0..NODES).map(|i| format!("({i}, empty)")).collect();
    let edges: String = (1..NODES)
        .map(|i| format!("({i}, {}, {i}, empty)", i - 1))
        .collect();
    let host = format!("[ {nodes} | {edges} ]").parse().unwrap();
    let (outcome, report) = program.run_with_report(host, &Options::default());
    assert!(
        matches!(outcome, Ok(Outcome::Graph(it)) if it.edge_count() as u64 == NODES * (NODES - 1) / 2)
    );
    assert!(report.steps < NODES.pow(3) / 2, "{} steps", report.steps);
}

/// Partners stand in the same order at first, so a plain search finds each at once. The last few
/// stand in the opposite order.
#[test]
fn a_search_that_has_long_been_cheap_is_given_up_soon_after_it_turns_dear() {
    const EASY: u64 = 100_000;
    const ALL: u64 = EASY + 5000;
    let pair = "Main = pair!
        pair(i: int) [ (a, i) (b, i # red) | ] => [ | ] interface = {}";
    let pair = Program::compile(&Source::new("pair", pair)).unwrap();
    let partner = |i| if i < EASY { i } else { EASY + ALL - 1 - i };
    let nodes: String = (0..ALL)
        .map(|i| format!("({i}, {i}) ({}, {} # red)", ALL + i, partner(i)))
        .collect();
    let host = graph(&format!("[ {nodes} | ]"));
    let (outcome, report) = pair.run_with_report(host, &Options::default());
    assert!(matches!(outcome, Ok(Outcome::Graph(it)) if it.node_count() == 0));
    assert!(report.steps < 10 * ALL, "{} steps", report.steps);
}
