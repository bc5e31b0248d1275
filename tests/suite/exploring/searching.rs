//! What an exploration promises beyond its results: their ids, its traces, its size and its limits.

use std::time::Duration;

use gp2_jit::{Error, Exploration, Goal, Limit, Monitor, Options, Program, Source, TraceEvent};

const RULES: &str = "
    delete(x: list) [ (a, x) | ] => [ | ] interface = {}
    link() [ (a, empty) (b, empty) | ] => [ (a, 1) (b, 2) | (e, a, b, empty) ] interface = {a, b}
    cut(x, y: list) [ (a, x) (b, y) | (e, a, b, empty) ] => [ (a, x) (b, y) | ] interface = {a, b}
    to_red(x: list) [ (a, x) | ] => [ (a, x # red) | ] interface = {a}
    to_blue(x: list) [ (a, x) | ] => [ (a, x # blue) | ] interface = {a}
    clear(x: list) [ (a, x # any) | ] => [ (a, x) | ] interface = {a}
    make() [ | ] => [ (a, \"new\") | ] interface = {}
    inc(i: int) [ (a, i) | ] => [ (a, i + 1) | ] interface = {a} where i < 9
    jump(i: int) [ (a, i) | ] => [ (a, i + 4) | ] interface = {a} where i < 6
    any_number() [ | ] => [ (a, rand_int(1, 1000000000000000000)) | ] interface = {}
    never() [ | ] => [ | ] interface = {} where rand_int(1, 1000000000000000000) < 0
    double(s: string) [ (a, s) | ] => [ (a, s . s) | ] interface = {a}
    grow(x: list) [ (a, x) | ] => [ (a, x : \"item\") | ] interface = {a} where length(x) < 400
    six() [ (a, empty) (b, empty) (c, empty) (d, empty) (e, empty) (f, empty) | ] => [ | ] interface = {}";

fn explore_with(main: &str, host: &str, options: &Options) -> Exploration {
    let source = Source::new("program", &format!("Main = {main}\n{RULES}"));
    let program = Program::compile(&source).unwrap();
    program.explore(&host.parse().unwrap(), options).unwrap()
}

fn explore(main: &str, host: &str) -> Exploration {
    explore_with(main, host, &Options::default())
}

fn texts(found: &Exploration) -> Vec<String> {
    let words = |text: String| Vec::from_iter(text.split_whitespace()).join(" ");
    found
        .results()
        .map(|it| words(it.unwrap().to_string()))
        .collect()
}

fn host(
    nodes: usize,
    label: fn(usize) -> String,
    edges: impl Iterator<Item = [usize; 2]>,
) -> String {
    let nodes = String::from_iter((0..nodes).map(|node| format!("({node}, {})", label(node))));
    let edges = String::from_iter(edges.map(|[a, b]| format!("(0, {a}, {b}, empty)")));
    format!("[ {nodes} | {edges} ]")
}

fn equal_nodes(count: usize) -> String {
    host(count, |_| "empty".to_owned(), [].into_iter())
}

fn numbered_nodes(count: usize) -> String {
    host(count, |node| node.to_string(), [].into_iter())
}

#[test]
fn a_symmetric_host_has_few_states() {
    let empty = |_| "empty".to_owned();
    let is_beside = |&[a, b]: &[usize; 2]| (a / 3).abs_diff(b / 3) + (a % 3).abs_diff(b % 3) == 1;
    for (main, host, states) in [
        ("delete!", equal_nodes(200), 201),
        ("link!", equal_nodes(60), 31),
        (
            "cut!",
            host(101, empty, (1..101).map(|leaf| [0, leaf])),
            101,
        ),
        ("cut!", host(2, empty, (0..100).map(|_| [0, 1])), 101),
        (
            "to_red!",
            host(20, empty, (0..400).map(|it| [it / 20, it % 20])),
            21,
        ),
        // There are 108 necklaces of ten beads in two colours.
        (
            "to_red!",
            host(10, empty, (0..10).map(|it| [it, (it + 1) % 10])),
            108,
        ),
        // There are 78 if a necklace can be turned over, and 102 boards of three by three.
        (
            "to_red!",
            host(
                10,
                empty,
                (0..20).map(|it| [it / 2, (it / 2 + 1 + it % 2 * 8) % 10]),
            ),
            78,
        ),
        (
            "to_red!",
            host(
                9,
                empty,
                (0..81).map(|it| [it / 9, it % 9]).filter(is_beside),
            ),
            102,
        ),
    ] {
        let found = explore(main, &host);
        assert_eq!(
            (found.states(), found.results().len()),
            (states, 1),
            "{main}"
        );
    }
}

#[test]
fn a_saved_graph_counts_only_while_an_undo_can_bring_it_back() {
    let states = |last| {
        let main = format!("(to_red or break)!; try (clear; clear; to_red!; {last})");
        explore(&main, &numbered_nodes(7)).states()
    };
    // Four commands meet up to 128 graphs each, and the second `clear` 448 pairs of graphs.
    assert!(states("skip") <= 4 * 128 + 448);
    assert!(states("to_blue") > 3_u64.pow(7));
}

#[test]
fn only_a_cycle_is_divergence() {
    let diverges = |main| explore(main, "[ (a, 0) (b, 1) | ]").can_diverge();
    assert!(!diverges("{inc, jump}!"));
    assert!(!diverges("to_red; clear; to_red; clear"));
    assert!(diverges("(to_red; clear)!"));
    assert!(diverges("if (to_red; clear)! then fail"));
    assert!(diverges("(skip)!"));
    assert!(diverges("(skip or break)!"));
}

#[test]
fn sets_are_followed_in_order_on_request() {
    let ordered = Options::default().ordered_sets(true);
    let count =
        |main, options: &Options| explore_with(main, "[ (a, 0) | ]", options).results().len();
    assert_eq!(count("{to_red, to_blue}", &Options::default()), 2);
    assert_eq!(count("{to_red, to_blue}", &ordered), 1);
    assert_eq!(count("[to_red, to_blue]", &ordered), 2);
}

#[test]
fn results_keep_the_ids_and_positions_of_the_host() {
    let found = explore(
        "if to_red! then (delete; make)",
        "[ (z, 1 <1, 2>) (7, 2) (b, 3 # grey) | (0, b, b, 4) ]",
    );
    let nodes = found
        .results()
        .flat_map(|it| Vec::from_iter(it.unwrap().nodes()));
    assert_eq!(
        Vec::from_iter(nodes.filter_map(|it| it.position)),
        [(1.0, 2.0)]
    );
    let mut texts = texts(&found);
    texts.sort();
    assert_eq!(
        texts,
        [
            "[ (7, 2) (b, 3 # grey) (8, \"new\") | (0, b, b, 4) ]",
            "[ (z, 1) (b, 3 # grey) (8, \"new\") | (0, b, b, 4) ]",
        ]
    );
}

#[test]
fn a_trace_takes_the_fewest_steps() {
    for (main, steps) in [
        ("{inc, jump}!", 3),
        (
            "(inc; inc; inc; inc) or ((jump or fail) or (fail or fail))",
            1,
        ),
    ] {
        let (trace, _) = explore(main, "[ (a, 0) | ]")
            .trace(Goal::Result(0))
            .unwrap();
        let applied = trace
            .steps
            .iter()
            .filter(|it| matches!(it.event, TraceEvent::Applied { .. }));
        assert_eq!(applied.count(), steps, "{main}");
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let host = host(
        7,
        |node| format!("\"label {}\"", node / 2),
        (0..7).map(|it| [it, it * it % 7]),
    );
    let on = |threads| {
        let found = explore_with(
            "(to_red or break)!; (cut; to_blue)!",
            &host,
            &Options::default().threads(threads),
        );
        let trace = found.trace(Goal::Result(50)).unwrap().0;
        (texts(&found), found.states(), format!("{trace:?}"))
    };
    assert!(on(1) == on(5));
}

#[test]
fn labels_survive_their_collection() {
    let found = explore("grow!", "[ (a, empty) (b, \"another\" # red) | ]");
    let list = vec!["\"item\""; 400].join(" : ");
    assert_eq!(
        texts(&found),
        [format!("[ (a, {list}) (b, \"another\" # red) | ]")]
    );
}

fn limit_of(found: &Exploration) -> Option<Limit> {
    match found.stopped_by()? {
        Error::Limit { limit, .. } => Some(*limit),
        other => panic!("{other}"),
    }
}

#[test]
fn a_limit_on_states_keeps_what_was_found() {
    let within = |most| Options::default().max_states(most);
    let found = explore_with("any_number", "[ | ]", &within(100));
    assert_eq!((found.states(), found.results().len()), (100, 99));
    assert_eq!(limit_of(&found), Some(Limit::States(100)));
    assert!(explore_with("delete!", &equal_nodes(9), &within(10)).is_complete());
    assert!(!explore_with("delete!", &equal_nodes(9), &within(9)).is_complete());
    assert!(!explore_with("skip", "[ | ]", &within(0)).is_complete());
}

#[test]
fn a_limit_on_memory_holds_for_states_labels_and_matches() {
    let options = Options::default().max_memory(1 << 20);
    for (main, host) in [
        ("any_number", "[ | ]".to_owned()),
        ("double!", "[ (a, \"ab\") | ]".to_owned()),
        ("six", equal_nodes(100)),
    ] {
        let found = explore_with(main, &host, &options);
        assert_eq!(limit_of(&found), Some(Limit::Memory(1 << 20)), "{main}");
    }
}

#[test]
fn time_and_a_monitor_end_a_state_that_has_no_end() {
    let time = Duration::from_millis(50);
    let halves = String::from_iter((0..60).map(|it| format!("\nP{it} = P{0}; P{0}", it + 1)));
    for main in ["never".to_owned(), format!("P0 {halves}\nP60 = skip")] {
        let found = explore_with(&main, "[ | ]", &Options::default().timeout(time));
        assert_eq!(limit_of(&found), Some(Limit::Time(time)));
        let options = Options::default().monitor(&Monitor::asking(|| true));
        let found = explore_with(&main, "[ | ]", &options);
        assert!(matches!(found.stopped_by(), Some(Error::Cancelled)));
    }
}
