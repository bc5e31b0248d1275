//! The IR of every example, so that a change to the planner shows as a readable diff.

use gp2_plan::*;
use gp2_syntax::{Program, Source};

fn example(name: &str) -> Program {
    let path = format!("{}/../examples/{name}.gp2", env!("CARGO_MANIFEST_DIR"));
    let source = Source::new(name, &std::fs::read_to_string(path).unwrap());
    gp2_syntax::compile(&source).unwrap().program
}

fn plans(rule: &gp2_syntax::Rule) -> [RulePlan; 2] {
    [Strategy::Plain, Strategy::Indexed(&Statistics::default())]
        .map(|strategy| plan_rule(rule, false, strategy))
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
        for (id, plan) in &plan_procedures(&program) {
            text.push(print_procedure(&program, id, plan));
        }
        let flow = Flow::of(&plan_procedures(&program));
        for (id, rule) in &program.rules {
            text.extend(plans(rule).iter().map(|plan| print_rule(rule, plan)));
            let tasks = [
                Task::ListMatches,
                Task::Maintain(Grain::Coarse),
                Task::Try(Grain::Coarse),
            ];
            for task in tasks.into_iter().filter(|_| flow.is_drawn(id)) {
                text.push(print_rule(
                    rule,
                    &plan_rule(rule, false, Strategy::Task(task)),
                ));
            }
        }
        insta::assert_snapshot!(name, text.join("\n"));
    }
}

#[test]
fn explanations_in_words() {
    let mut text = Vec::new();
    for program in ["rollback", "pair-up", "transitive-closure"].map(example) {
        for (id, plan) in &plan_procedures(&program) {
            text.push(explain_procedure(&program, id, plan));
        }
        for rule in program.rules.values() {
            let [plain, incremental] = plans(rule);
            text.push(explain_rule(rule, &plain, Some(&incremental)));
        }
    }
    insta::assert_snapshot!(text.join("\n"));
}

#[test]
fn a_root_asks_an_index_for_its_neighbour_only_if_there_are_hubs() {
    let text = "Main = r\nr(k: int) [ (a(R), k) (b, k) | (e, a, b, empty) ] => [ (a(R), k + 1) (b, k) | ] interface = {a, b}";
    let program = gp2_syntax::compile(&Source::new("r", text))
        .unwrap()
        .program;
    let rule = program.rules.values().next().unwrap();
    let looks_up = |degree| {
        let statistics = Statistics {
            root_degree: degree,
            greatest_degree: [degree; 2],
            ..Statistics::default()
        };
        let plan = plan_rule(rule, false, Strategy::Indexed(&statistics));
        plan.search
            .steps()
            .iter()
            .filter_map(|step| step.query())
            .any(|query| !query.key.is_empty())
    };
    assert!(looks_up(1000.0));
    assert!(!looks_up(3.0));
}

#[test]
fn each_case_of_an_or_is_explained_with_its_own_search() {
    let text = "Main = r\nr(best, x: int) [ (a(R), best) (b, x) | ] => [ (a(R), x) (b, x) | ] interface = {a, b} where best = -1 or (0 < x and x < best)";
    let program = gp2_syntax::compile(&Source::new("r", text))
        .unwrap()
        .program;
    let rule = program.rules.values().next().unwrap();
    let [plain, incremental] = plans(rule);
    let words = explain_rule(rule, &plain, Some(&incremental));
    for phrase in [
        "See whether this case applies. Check that `best = -1`",
        "for case 2 of the `or`",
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
        let program = gp2_syntax::compile(&Source::new("merge", &text))
            .unwrap()
            .program;
        let rule = program.rules.values().next().unwrap();
        for plan in plans(rule) {
            let mirror = plan.search.mirror.expect(right);
            let names = [mirror.merged, mirror.kept].map(|node| Item::Node(node).name(rule));
            assert_eq!(names, ["a", "b"], "{right}");
        }
    }
}
