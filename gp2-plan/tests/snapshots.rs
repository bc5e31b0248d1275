//! The IR of every example, so that a change to the planner shows as a readable diff.

use std::sync::Arc;

use gp2_plan::*;
use gp2_syntax::{Program, Rule, Source};

fn compile(text: &str) -> Program {
    gp2_syntax::compile(&Source::new("test", text))
        .unwrap()
        .program
}

fn example(name: &str) -> Program {
    let path = format!("{}/../examples/{name}.gp2", env!("CARGO_MANIFEST_DIR"));
    compile(&std::fs::read_to_string(path).unwrap())
}

fn normal(rule: &Rule) -> Arc<NormalRule> {
    Arc::new(NormalRule::of(rule, false))
}

fn flow(program: &Program, wording: Wording) -> Flow {
    let rules = Vec::from_iter(program.rules.values().map(normal));
    Flow::of(program, |id| &rules[id.as_u32() as usize], wording)
}

/// The plain and the fitted plan of a rule of a program that takes nothing back.
fn plans(program: &Program, rule: &Rule) -> [RulePlan; 2] {
    let (rule, all) = (
        normal(rule),
        Vec::from_iter(program.rules.values().map(normal)),
    );
    let mirror = Mirror::of(&rule, all.iter().map(|it| &**it));
    let writers = Writers::new(all.iter().map(|it| &**it), false);
    [
        Strategy::Plain,
        Strategy::Indexed(&Statistics::typical(&rule), &writers),
    ]
    .map(|strategy| RulePlan::new(rule.clone(), mirror.as_ref(), strategy))
}

#[test]
fn the_ir_of_the_examples() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    for entry in folder {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".gp2") else {
            continue;
        };
        let program = example(name);
        let mut text = Vec::new();
        let flow = flow(&program, Wording::Normal);
        text.extend(
            program
                .procedures
                .keys()
                .map(|id| print_procedure(&program, &flow, id)),
        );
        for (id, rule) in &program.rules {
            text.push(format!(
                "rule {}\n{}",
                rule.origin.path,
                print_normal_form(&normal(rule))
            ));
            text.extend(plans(&program, rule).iter().map(print_rule));
            let tasks = [
                Task::ListMatches,
                Task::Maintain(Grain::Coarse),
                Task::Try(Grain::Coarse),
            ];
            for task in tasks.into_iter().filter(|_| flow.drawn.contains(&id)) {
                text.push(print_rule(&RulePlan::new(
                    normal(rule),
                    None,
                    Strategy::Task(task),
                )));
            }
        }
        insta::assert_snapshot!(name, text.join("\n"));
    }
}

#[test]
fn explanations_in_words() {
    let mut text = Vec::new();
    for program in ["rollback", "pair-up", "transitive-closure"].map(example) {
        let flow = flow(&program, Wording::Written);
        text.extend(
            program
                .procedures
                .keys()
                .map(|id| explain_procedure(&program, &flow, id)),
        );
        for rule in program.rules.values() {
            let [plain, incremental] = plans(&program, rule);
            text.push(explain_rule(&rule.origin.path, &plain, Some(&incremental)));
        }
    }
    insta::assert_snapshot!(text.join("\n"));
}

#[test]
fn a_root_asks_an_index_for_its_neighbour_only_if_there_are_hubs() {
    let text = "Main = r\nr(k: int) [ (a(R), k) (b, k) | (e, a, b, empty) ] => [ (a(R), k + 1) (b, k) | ] interface = {a, b}";
    let program = compile(text);
    let rule = program.rules.values().next().unwrap();
    let looks_up = |has_hubs| {
        let rule = normal(rule);
        let statistics = Statistics {
            has_hubs: [has_hubs; 2],
            ..Statistics::typical(&rule)
        };
        let plan = RulePlan::new(
            rule.clone(),
            None,
            Strategy::Indexed(&statistics, &Writers::new([&*rule], false)),
        );
        plan.search
            .steps()
            .iter()
            .filter_map(|step| step.lookup())
            .any(|lookup| !lookup.key.is_empty())
    };
    assert!(looks_up(true));
    assert!(!looks_up(false));
}

#[test]
fn each_case_of_an_or_is_explained_with_its_own_search() {
    let text = "Main = r\nr(best, x: int) [ (a(R), best) (b, x) | ] => [ (a(R), x) (b, x) | ] interface = {a, b} where best = -1 or (0 < x and x < best)";
    let program = compile(text);
    let rule = program.rules.values().next().unwrap();
    let [plain, incremental] = plans(&program, rule);
    let words = explain_rule(&rule.origin.path, &plain, Some(&incremental));
    for phrase in [
        "`best = -1`",
        "For case 2 of the condition",
        "taking the least `x` first",
        "takes logarithmic time",
    ] {
        assert!(words.contains(phrase), "{phrase} is not in {words}");
    }
}

#[test]
fn a_merge_is_recognised_however_it_names_the_node_to_keep() {
    for right in [
        "(a, 1 # red) (b, 1) (c, x) | (g, a, b, empty)",
        "(a, 1 # red) (b, 1) (c, x) | (g, b, a, empty)",
        "(a, 1 # red) (b, 1 # blue) (c, x) |",
        "(a, 1 # red) (b(R), 1) (c, x) |",
    ] {
        let text = format!(
            "Main = merge! merge(x: list) [ (b, 1) (a, 1) (c, x) | (e, a, c, 0) (f, b, c, 0) ]
            => [ {right} (f, b, c, 0) ] interface = {{a, b, c}}"
        );
        let program = compile(&text);
        let rule = program.rules.values().next().unwrap();
        for plan in plans(&program, rule) {
            let mirror = plan.search.mirror.as_ref().expect(right);
            let names = [mirror.merged, mirror.kept].map(|node| plan.rule.name(node));
            assert_eq!(names, ["a", "b"], "{right}");
        }
    }
}

#[test]
fn an_edge_between_two_hubs_is_looked_up_by_both() {
    let side = "[ (a(R), 0) (b(R), 1) | (e, a, b, empty) ]";
    let program = compile(&format!(
        "Main = r r() {side} => {side} interface = {{a, b}}"
    ));
    let (rule, writers) = (
        normal(program.rules.values().next().unwrap()),
        Writers::new([], false),
    );
    let mut statistics = Statistics::typical(&rule);
    statistics
        .nodes
        .values_mut()
        .for_each(|it| it.degree = [1e3; 2]);
    let plan = RulePlan::new(rule, None, Strategy::Indexed(&statistics, &writers));
    let keys = plan
        .search
        .indexes
        .values()
        .map(|it| (it.hub.is_some(), it.neighbours.len()));
    assert_eq!(Vec::from_iter(keys), [(true, 1)]);
}

/// A rule that goes from a root to a red neighbour, and one that makes a red node.
fn seeker_and_painter() -> [Arc<NormalRule>; 2] {
    let program = compile(
        "Main = seek; paint
        seek() [ (a(R), 0) (b, 0 # red) | (e, a, b, 0) ] => [ (a(R), 0) (b, 0 # red) | ] interface = {a, b}
        paint() [ (a, 0) | ] => [ (a, 0 # red) | ] interface = {a}",
    );
    let named = |name| program.rules.values().find(|it| it.origin.name == name);
    ["seek", "paint"].map(|name| normal(named(name).unwrap()))
}

#[test]
fn a_search_starts_from_a_node_that_is_missing_only_if_no_rule_can_make_one() {
    let [seek, paint] = seeker_and_painter();
    let mut statistics = Statistics::typical(&seek);
    for (node, counts) in &mut statistics.nodes {
        if !seek.state(node).is_root() {
            (counts.listed, counts.candidates) = (0.0, 0.0);
        }
    }
    let first_scanned = |writers: &[&NormalRule]| {
        let writers = Writers::new(writers.iter().copied(), false);
        let plan = RulePlan::new(seek.clone(), None, Strategy::Indexed(&statistics, &writers));
        match *plan.search.steps()[0] {
            Step::Scan(node, _) => seek.name(node).to_owned(),
            ref other => panic!("{other:?}"),
        }
    };
    assert_eq!(first_scanned(&[&seek]), "b");
    assert_eq!(first_scanned(&[&seek, &paint]), "a");
}

#[test]
fn a_better_first_pass_outdoes_a_plan_only_while_that_pass_is_ahead() {
    let program = compile(
        "Main = r! r() [ (a, 0) (b, 1) | (e, a, b, 0) ] => [ (a, 0) (b, 1) | (e, a, b, 0) (f, a, b, 0) ] interface = {a, b}",
    );
    let rule = normal(program.rules.values().next().unwrap());
    let writers = Writers::new([&*rule], false);
    let with_hubs_as = |name| {
        let mut statistics = Statistics::typical(&rule);
        statistics.has_hubs = [false; 2];
        let hub = rule.nodes.keys().find(|&it| rule.name(it) == name);
        statistics.nodes[hub.unwrap()].degree = [1e3; 2];
        let plan = RulePlan::new(
            rule.clone(),
            None,
            Strategy::Incremental(&statistics, &writers),
        );
        (plan, statistics)
    };
    let ((old, _), (new, statistics)) = (with_hubs_as("a"), with_hubs_as("b"));
    assert!(old.is_outdone_by(&new, &statistics, true));
    assert!(!old.is_outdone_by(&new, &statistics, false));
}

/// The indexed search of a program's first rule, on a typical host with these changes.
fn indexed_search(text: &str, change: impl FnOnce(&mut Statistics)) -> Search {
    let rule = normal(compile(text).rules.values().next().unwrap());
    let (mut statistics, writers) = (Statistics::typical(&rule), Writers::new([&*rule], false));
    change(&mut statistics);
    RulePlan::new(rule.clone(), None, Strategy::Indexed(&statistics, &writers)).search
}

#[test]
fn nodes_and_not_their_edges_are_kept_in_the_order_of_a_degree() {
    let text = "Main = r!\nr(k: int) [ (c(R), k) (a, empty) (b, empty) | (e, a, b, empty) ]
        => [ (c(R), k) (a, empty) (b, empty) | ] interface = {a, b, c} where indeg(a) + outdeg(a) <= k";
    let scatter = |it: &mut Statistics| it.edges.values_mut().for_each(|it| it.scatter = [1.0; 2]);
    let search = indexed_search(text, scatter);
    let ordered = search.indexes.values().find(|it| !it.orders.is_empty());
    assert!(matches!(ordered.unwrap().anchor, Item::Node(_)));
}

#[test]
fn pairs_are_filtered_unless_the_rule_makes_the_edge_that_it_misses() {
    let filters = |made: &str| {
        let text = format!(
            "Main = r!\nr() [ (a, 0) (b, 0) (c, 0) | (e, a, b, 0) (f, b, c, 0) ]
            => [ (a, 0) (b, 0) (c, 0) | (e, a, b, 0) (f, b, c, 0) (g, {made}, 1) ]
            interface = {{a, b, c}} where not edge(a, c)"
        );
        let densify =
            |it: &mut Statistics| it.nodes.values_mut().for_each(|it| it.degree = [8.0; 2]);
        indexed_search(&text, densify).filters_pairs
    };
    assert_eq!(["a, c", "b, b"].map(filters), [false, true]);
}
