//! Programs at each limit pass and those beyond it are refused, on a small stack.

use std::thread;

use gp2_syntax::{Notation, Source, compile, limits, lint};

/// Runs every pass, and a copy and a drop of the result, and gives the errors.
fn errors(text: String) -> Vec<String> {
    let all_passes = move || match compile(&Source::new("big.gp2", &text)) {
        Ok(checked) => {
            let program = checked.program.clone();
            assert!(lint(&program).len() <= limits::MESSAGES);
            for rule in program.rules.values() {
                for node in rule.right_nodes.values() {
                    assert!(!rule.show_expressions(&node.label.list).is_empty());
                }
                assert!(
                    rule.condition
                        .iter()
                        .all(|test| !rule.show_condition(test).is_empty())
                );
            }
            Vec::new()
        }
        Err(errors) => errors.iter().map(|error| error.to_string()).collect(),
    };
    thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(all_passes)
        .unwrap()
        .join()
        .unwrap()
}

/// Asserts that `program(most)` is valid, and that one more, or far more, is beyond `limit`.
#[track_caller]
fn assert_limit(limit: usize, most: usize, program: impl Fn(usize) -> String) {
    assert_eq!(errors(program(most)), [""; 0]);
    for size in [most + 1, 8_000.max(most + 2)] {
        let errors = errors(program(size));
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!(
            errors[0].contains(&format!("the limit is {limit}\n")),
            "{}",
            errors[0]
        );
        assert!(errors[0].len() < 1000);
    }
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

fn with_label(label: &str) -> String {
    format!("Main = r r(i: int) [ (n, i) | ] => [ (n, {label}) | ] interface = {{n}}")
}

fn with_condition(condition: &str) -> String {
    format!("{} where {condition}", with_label("i"))
}

fn with_left(graph: &str) -> String {
    format!("Main = r r() [ {graph} ] => [ | ] interface = {{}}")
}

#[test]
fn bytes() {
    let program = |bytes| format!("Main = skip{}", " ".repeat(bytes - 11));
    assert_limit(limits::PROGRAM_BYTES, limits::PROGRAM_BYTES, program);
}

#[test]
fn declarations() {
    let program = |count| {
        format!(
            "Main=skip {}",
            numbered(count - 1, |i| format!("P{i}=skip "))
        )
    };
    assert_limit(limits::DECLARATIONS, limits::DECLARATIONS, program);
}

#[test]
fn commands() {
    let most = limits::PROCEDURE_COMMANDS;
    let skips = |count| vec!["skip"; count].join(";");
    assert_limit(most, most, |count| format!("Main = {}", skips(count)));
    assert_limit(most, most - 8, |count| {
        let rule = "r() [|] => [|] interface = {}";
        format!(
            "Main = [ {rule} ] try ({{r, r}} or fail) then (break)! else r; {}",
            skips(count)
        )
    });
    let spread = |count: usize| {
        let body = |i| skips(most.min(count - i * most));
        numbered(count.div_ceil(most), |i| format!("P{i} = {}\n", body(i)))
            .replacen("P0", "Main", 1)
    };
    assert_limit(limits::PROGRAM_COMMANDS, limits::PROGRAM_COMMANDS, spread);
}

#[test]
fn names() {
    let program = |bytes| format!("Main = [ {} = skip ] skip", "P".repeat(bytes));
    assert_limit(
        limits::NAME_BYTES,
        limits::NAME_BYTES - "Main.".len(),
        program,
    );
}

#[test]
fn rule_size() {
    let nodes = |count| with_left(&(numbered(count, |i| format!("({i}, 0)")) + "|"));
    assert_limit(limits::RULE_NODES, limits::RULE_NODES, nodes);
    let edges = |count| with_left(&format!("(n, 0) | {}", "(e, n, n, 0)".repeat(count)));
    assert_limit(limits::RULE_EDGES, limits::RULE_EDGES, edges);
    let variables = |count| {
        let names = numbered(count - 1, |i| format!("v{i}, "));
        format!("Main = r r({names} last: int) [ | ] => [ | ] interface = {{}}")
    };
    assert_limit(limits::RULE_VARIABLES, limits::RULE_VARIABLES, variables);
}

#[test]
fn operands() {
    let most = limits::OPERANDS;
    assert_limit(most, most, |count| with_label(&vec!["i"; count].join(":")));
    assert_limit(most, most, |count| {
        with_label(&vec!["\"a\""; count].join("."))
    });
    assert_limit(most, most, |count| {
        with_condition(&vec!["int(i)"; count].join(" or "))
    });
    let spread = |count| {
        let operands = vec!["0"; count];
        let nodes = operands
            .chunks(most)
            .zip(0..)
            .map(|(list, id)| format!("({id}, {})", list.join(":")));
        with_left(&(nodes.collect::<String>() + "|"))
    };
    assert_limit(limits::RULE_OPERANDS, limits::RULE_OPERANDS, spread);
}

#[test]
fn nesting() {
    let most = limits::NESTING;
    assert_limit(most, most, |depth| {
        format!("Main = {}", nested(depth, "skip; try (", "fail", ")!"))
    });
    assert_limit(most, most, |depth| {
        format!("Main = {}", nested(depth, "[ P = ", "skip", " ] P"))
    });
    assert_limit(most, most - 2, |depth| {
        with_label(&nested(depth, "i + i * -(", "i", ")"))
    });
    assert_limit(most, most, |depth| {
        with_condition(&nested(depth, "i = 0 or i = 1 and not (", "i = 2", ")"))
    });
}

#[test]
fn the_deepest_path_through_the_grammar_fits_the_stack() {
    let level = "i = 0 or i = 0 and not edge(n, n, 0 : 0 + 0 * 0 . -(";
    assert!(!errors(with_condition(&level.repeat(limits::NESTING))).is_empty());
    let level = "i = 0 or i = 0 and not 0 = 0 : 0 + 0 * 0 . -(";
    assert!(!errors(with_condition(&nested(limits::NESTING, level, "0", ")"))).is_empty());
}

#[test]
fn operator_depth() {
    let most = limits::OPERATOR_DEPTH;
    assert_limit(most, most, |depth| with_label(&("-".repeat(depth) + "i")));
    assert_limit(most, most - 1, |depth| {
        with_condition(&("not ".repeat(depth) + "i < 0"))
    });
    assert_eq!(errors(with_label(&("i+".repeat(most) + "i"))), [""; 0]);
    assert!(errors(with_label(&("i+".repeat(most + 1) + "i")))[0].contains("too many operators"));
    assert!(errors(with_label(&("i+".repeat(100_000) + "i")))[0].contains("too many operands"));
}

#[test]
fn call_depth() {
    let program = |depth| {
        let chain = numbered(depth - 2, |i| format!("P{i} = P{}\n", i + 1));
        format!("Main = P0\n{chain}P{} = skip", depth - 2)
    };
    assert_limit(limits::CALL_DEPTH, limits::CALL_DEPTH, program);
}

#[test]
fn procedures_are_not_expanded() {
    let chain = numbered(60, |i| format!("P{i} = P{next}; P{next}\n", next = i + 1));
    assert_eq!(
        errors(format!("Main = P0!\n{chain}P60 = skip or break")),
        [""; 0]
    );
}

#[test]
fn messages_are_capped() {
    for fault in ["P = (skip\n", "P = skip\n", "Main = nothing; Main; break\n"] {
        let errors = errors(format!("Main = skip\n{}", fault.repeat(10_000)));
        let count = errors
            .iter()
            .filter(|error| error.starts_with("error"))
            .count();
        assert_eq!(count, limits::MESSAGES);
        assert!(errors.last().unwrap().contains("there is more to report"));
    }
}

#[test]
fn tokens_and_the_gaps_between_them_can_be_long() {
    let (text, gap) = ("é→a".repeat(200_000), "\u{a0} // →\n".repeat(200_000));
    assert_eq!(
        errors(with_label(&format!(
            "\"{text}\" {gap} : “{text}” // {text}\n"
        ))),
        [""; 0]
    );
    assert_eq!(errors(with_label(&"9".repeat(200_000))).len(), 1);
    assert_eq!(errors(with_label(&"a".repeat(200_000))).len(), 1);
}
