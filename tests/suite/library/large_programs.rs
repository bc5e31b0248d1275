//! Programs at the edge of what the checker accepts. Some run on a thread with hardly any stack.

use gp2_jit::Audit;
use gp2_syntax::limits::{
    CALL_DEPTH, NESTING, OPERANDS, OPERATOR_DEPTH, PROCEDURE_COMMANDS, RULE_EDGES, RULE_NODES,
    RULE_OPERANDS, RULE_VARIABLES,
};

use crate::*;

#[track_caller]
fn assert_result(program: &Program, host: &str, expected: &str) {
    // Verifying code of this size would take most of the tests' time.
    for eager in [false, true] {
        let options = Options::default().audit(Audit {
            eager,
            ..Audit::default()
        });
        assert_graph(&run_with(program, graph(host), &options), expected);
    }
}

/// Compiles, runs and drops a program on a thread whose stack is as small as any system makes one.
fn assert_result_on_small_stack(make: impl Fn() -> Program + Send, host: &str, expected: &str) {
    let work = move || {
        let program = make();
        assert!(program.lint().iter().all(|warning| !warning.is_error()));
        for rule in program.declarations().iter().filter(|it| it.is_rule) {
            program.rule_picture(&rule.name).unwrap();
            program
                .why(&rule.name, &graph(host), &Options::default())
                .unwrap();
        }
        assert_result(&program, host, expected);
    };
    let small = std::thread::Builder::new().stack_size(128 << 10);
    std::thread::scope(|scope| small.spawn_scoped(scope, work).map(drop)).unwrap();
}

/// A rule on one node.
fn relabel(variables: &str, left: &str, right: &str, condition: &str) -> Program {
    let rule = format!(
        "r({variables}) [ (n, {left}) | ] => [ (n, {right}) | ] interface = {{n}} where {condition}"
    );
    program("r", &[&rule])
}

#[test]
fn the_largest_connected_rule() {
    let side = |mark: &str| {
        let nodes = joined(RULE_NODES, " ", |i| format!("({i}, {i}{mark})"));
        let target = |i| (i + 1 + i / RULE_NODES) % RULE_NODES;
        let edges = joined(RULE_EDGES, " ", |i| {
            format!("({i}, {}, {}, empty{mark})", i % RULE_NODES, target(i))
        });
        format!("[ {nodes} | {edges} ]")
    };
    let (left, right) = (side(""), side(" # red"));
    let rule = format!(
        "r() {left} => {right} interface = {{{}}}",
        joined(RULE_NODES, ", ", |i| i.to_string())
    );
    assert_result(&program("r; if r then fail", &[&rule]), &left, &right);
}

#[test]
fn the_rule_with_the_most_pieces() {
    let nodes = joined(RULE_NODES, " ", |i| format!("({i}, {i})"));
    let rule = format!("r() [ {nodes} | ] => [ (n, 0) | ] interface = {{}}");
    assert_result(
        &program("r!", &[&rule]),
        &format!("[ {nodes} | ]"),
        "[ (0, 0) | ]",
    );
}

#[test]
fn the_most_variables() {
    let reversed = |i| RULE_VARIABLES - 1 - i;
    let list = |part: &dyn Fn(usize) -> String| joined(RULE_VARIABLES, " : ", part);
    let variables = joined(RULE_VARIABLES, ", ", |i| format!("v{i}")) + ": int";
    let program = relabel(
        &variables,
        &list(&|i| format!("v{i}")),
        &list(&|i| format!("v{}", reversed(i))),
        "v0 = 0",
    );
    let host = |label| format!("[ (0, {label}) | ]");
    assert_result(
        &program,
        &host(list(&|i| i.to_string())),
        &host(list(&|i| reversed(i).to_string())),
    );
}

#[test]
fn the_longest_string_and_condition() {
    let condition = joined(OPERANDS / 3, " and ", |i| format!("c != \"{i}\""));
    let program = relabel("c: char", "c", &vec!["c"; OPERANDS].join(" . "), &condition);
    assert_result(
        &program,
        "[ (0, \"é\") | ]",
        &format!("[ (0, \"{}\") | ]", "é".repeat(OPERANDS)),
    );
}

/// An incremental search has a route for each item, and must not copy such a condition into all.
#[test]
fn a_long_condition_in_a_rule_of_many_items() {
    const NODES: usize = 20;
    let side = path(NODES).to_string();
    let condition = joined(OPERANDS / 3, " and ", |i| {
        format!("not edge({}, {}, {i})", i % NODES, (i + 1) % NODES)
    });
    let rule = format!(
        "r() {side} => {side} interface = {{{}}} where {condition} and indeg(0) + 1 = 1",
        joined(NODES, ", ", |i| i.to_string())
    );
    assert_result(&program("r", &[&rule]), &side, &side);
}

#[test]
fn the_deepest_operators() {
    let sum = "i".to_owned() + &" + i".repeat(OPERATOR_DEPTH);
    let condition = "not not ".repeat(OPERATOR_DEPTH / 2 - 1) + "i = 1";
    assert_result_on_small_stack(
        || relabel("i: int", "i", &sum, &condition),
        "[ (0, 1) | ]",
        &format!("[ (0, {}) | ]", OPERATOR_DEPTH + 1),
    );
}

#[test]
fn the_deepest_commands() {
    for (open, close, count) in [
        ("try (inc; ", ")", NESTING + 1),
        ("if (inc; ", ") then inc", 1),
        ("(inc; ", "; break)!", NESTING + 1),
        ("inc; try (", "; fail)", 1),
    ] {
        let main = format!("{}inc{}", open.repeat(NESTING), close.repeat(NESTING));
        assert_result_on_small_stack(
            || program(&main, &[INC]),
            "[ (0, 0) | ]",
            &format!("[ (0, {count}) | ]"),
        );
    }
}

#[test]
fn the_longest_chain_of_calls() {
    let chain = joined(CALL_DEPTH - 2, "\n", |i| {
        format!("P{} = try (inc; P{i}; inc)", i + 1)
    });
    assert_result_on_small_stack(
        || program(&format!("P{}", CALL_DEPTH - 2), &[&chain, "P0 = skip", INC]),
        "[ (0, 0) | ]",
        &format!("[ (0, {}) | ]", 2 * (CALL_DEPTH - 2)),
    );
}

/// The rule has one of the largest native frames, and is compiled at the end of the chain.
#[test]
fn a_chain_of_the_longest_procedures_that_ends_in_a_large_rule() {
    const LABELS: usize = RULE_OPERANDS / OPERANDS - 1;
    let calls = "Q; ".repeat(PROCEDURE_COMMANDS - 10);
    let chain = joined(10, "\n", |i| format!("P{i} = {calls} P{}", i + 1));
    let side = |part: &dyn Fn(usize) -> String| {
        let node = |n| format!("({n}, {})", joined(OPERANDS / 2, " : ", |i| part(n + i)));
        format!("[ {} | ]", joined(LABELS, " ", node))
    };
    let right = side(&|n| format!("i + {n}"));
    let rule = format!("r(i: int) [ (n, i) | ] => {right} interface = {{}}");
    assert_result_on_small_stack(
        || program("P0", &[&chain, "Q = skip", "P10 = r", &rule]),
        "[ (0, 7) | ]",
        &side(&|n| (7 + n).to_string()),
    );
}

#[test]
fn sixty_procedures_that_each_call_the_next_twice() {
    let doubling = joined(60, "\n", |i| format!("P{} = P{i}; P{i}", i + 1));
    let step = "P0 = try below else break";
    let below = format!("{} where i < 1000", INC.replace("inc", "below"));
    assert_result(
        &program("P60!", &[&doubling, step, &below]),
        "[ (0, 0) | ]",
        "[ (0, 1000) | ]",
    );
}

#[test]
fn hundreds_of_rules_in_one_set() {
    let rules = joined(300, "\n", |i| {
        format!(
            "r{i}() [ (n, {i}) | ] => [ (n, {}) | ] interface = {{n}}",
            i + 1
        )
    });
    let main = format!(
        "{{{}}}!",
        joined(300, ", ", |i| format!("r{}", i * 7 % 300))
    );
    assert_result(
        &program(&main, &[&rules]),
        "[ (0, 0) (1, 150) | ]",
        "[ (0, 300) (1, 300) | ]",
    );
}
