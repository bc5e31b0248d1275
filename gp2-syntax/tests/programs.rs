//! What valid programs come to mean.

use std::fs;

use gp2_syntax::{
    Command, CommandKind, Declarations, Entry, Expression, Notation, Pattern, Program, Rule,
    RuleId, Source, Span, check, compile, lint, parse,
};

fn source(text: &str) -> Source {
    Source::new("test.gp2", text)
}

fn program(text: &str) -> Program {
    compile(&source(text)).unwrap().program
}

fn rule(text: &str) -> Rule {
    program(&format!("Main = r r{text}"))
        .rules
        .values()
        .next()
        .unwrap()
        .clone()
}

/// A rule with a variable of each type on its left, and this right label and ending.
fn rule_with(label: &str, ending: &str) -> Rule {
    let head = "(i, j: int; c: char; s: string; x: list) [ (n, i : j : c . s : x) | ]";
    rule(&format!(
        "{head} => [ (n, {label}) | ] interface = {{n}} {ending}"
    ))
}

fn right_list(rule: &Rule) -> &[Expression] {
    &rule.right_nodes.values().next().unwrap().label.list
}

fn rules(names: &str) -> String {
    names
        .split(' ')
        .map(|name| format!(" {name}() [|] => [|] interface = {{}}"))
        .collect()
}

/// A command with all its grouping in the open, and its calls replaced by their bodies.
fn shape(program: &Program, command: &Command) -> String {
    let of = |command| shape(program, command);
    let paths = |rules: &[(RuleId, Span)]| {
        let paths = rules.iter().map(|it| &*program.rules[it.0].origin.path);
        paths.collect::<Vec<_>>().join("|")
    };
    match &command.kind {
        CommandKind::Rules(rules) => paths(rules),
        CommandKind::Draw(weighting, rules) => format!("{weighting:?}({})", paths(rules)),
        CommandKind::Call(callee) => of(&program.procedures[*callee].body),
        CommandKind::Sequence(parts) => {
            format!("({})", parts.iter().map(of).collect::<Vec<_>>().join(" "))
        }
        CommandKind::Loop(body) => format!("loop({})", of(body)),
        CommandKind::If(parts) => format!(
            "if({} {} {})",
            of(&parts.condition),
            of(&parts.then),
            of(&parts.otherwise)
        ),
        CommandKind::Try(parts) => format!(
            "try({} {} {})",
            of(&parts.condition),
            of(&parts.then),
            of(&parts.otherwise)
        ),
        CommandKind::Or(first, second) => format!("or({} {})", of(first), of(second)),
        CommandKind::Skip => "skip".into(),
        CommandKind::Fail => "fail".into(),
        CommandKind::Break => "break".into(),
    }
}

fn main_shape(program: &Program) -> String {
    shape(program, &program.procedures[program.main.unwrap()].body)
}

#[test]
fn the_examples_are_valid_and_free_of_warnings() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "gp2"));
    assert!(!paths.is_empty());
    for path in paths {
        let checked = compile(&source(&fs::read_to_string(&path).unwrap())).unwrap();
        let warnings = [checked.warnings, lint(&checked.program)].concat();
        assert!(warnings.is_empty(), "{}: {warnings:?}", path.display());
    }
}

#[test]
fn commands_group_as_the_grammar_says() {
    for (commands, expected) in [
        ("a; b or a!; {a, b}!", "(a or(b loop(a)) loop(a|b))"),
        ("if a then b; a", "(if(a b skip) a)"),
        ("try a else (b; fail)", "try(a skip (b fail))"),
        (
            "(if (a; break)! then break)!",
            "loop(if(loop((a break)) break skip))",
        ),
        ("(R)!; (B) R = a B = b", "(loop(a) b)"),
        ("[] P! P = [ Q = break ] Q", "loop(break)"),
        ("[a]", "ByRule(a)"),
        ("[a, b]!; g_uniform:[b]", "(loop(ByRule(a|b)) ByMatch(b))"),
        ("[ P = [a] Q = {b} ] [b]; P; Q", "(ByRule(b) ByRule(a) b)"),
        ("a Unused = Main; break", "a"),
        ("Mainly Mainly = iffy; or_1", "(iffy or_1)"),
    ] {
        let program = program(&format!("Main = {commands}{}", rules("a b iffy or_1")));
        assert_eq!(main_shape(&program), expected, "{commands}");
    }
}

#[test]
fn local_declarations_hide_outer_ones_throughout_their_procedure() {
    let (a, ab) = (rules("a"), rules("a b"));
    let program = program(&format!(
        "Main = P; a  P = [ Q = a; b; S {a} ] Q  S = a {ab}"
    ));
    assert_eq!(main_shape(&program), "((P.a b a) a)");
}

#[test]
fn callees_come_first() {
    let program = program("Main = A; B  B = skip  A = B");
    let names: Vec<_> = program
        .procedures
        .values()
        .map(|procedure| procedure.origin.text())
        .collect();
    assert_eq!(names, ["B = skip", "A = B", "Main = A; B"]);
}

#[test]
fn expressions_print_with_the_parentheses_they_need() {
    for (written, printed) in [
        ("empty : empty", "empty"),
        ("i-1 : i -1 : i - -1", "i - 1 : i - 1 : i - -1"),
        ("(i - j) - (i - j)", "i - j - (i - j)"),
        ("(i + j) * (i / j) + (i * j)", "(i + j) * (i / j) + i * j"),
        ("-(i + 1) * -(j) : 0 - 1", "-(i + 1) * -j : 0 - 1"),
        ("c . (s . \"a\") : (x)", "c . s . \"a\" : x"),
        (
            "indeg(n) + outdeg(n) * length(c) : 007",
            "indeg(n) + outdeg(n) * length(c) : 7",
        ),
    ] {
        let rule = rule_with(written, "");
        assert_eq!(rule.show_expressions(right_list(&rule)), printed);
    }
}

#[test]
fn conditions_print_with_the_parentheses_they_need() {
    for (written, printed) in [
        ("((i) + 1) > 2 and ((i<-1))", "i + 1 > 2 and i < -1"),
        (
            "(not int(x) and i <= j) or (j >= i or atom(x))",
            "not int(x) and i <= j or j >= i or atom(x)",
        ),
        (
            "not (char(x) or string(x)) and (i = 1 or j = 1)",
            "not (char(x) or string(x)) and (i = 1 or j = 1)",
        ),
        (
            "not x : 1 = empty or not i != j",
            "x : 1 != empty or not i != j",
        ),
        (
            "edge(n,n) or edge(n,n,x) or edge(n,n,empty#any)",
            "edge(n, n) or edge(n, n, x) or edge(n, n, empty # any)",
        ),
    ] {
        let rule = rule_with("i", &format!("where {written}"));
        assert_eq!(
            rule.show_condition(rule.condition.as_ref().unwrap()),
            printed
        );
    }
}

#[test]
fn variables_and_patterns_print_as_written() {
    let rule = rule_with("i", "");
    assert_eq!(
        rule.show_variables(),
        "i, j: int; c: char; s: string; x: list"
    );
    let left = &rule.left_nodes.values().next().unwrap().label.list;
    assert_eq!(rule.show_patterns(left), "i : j : c . s : x");
}

#[test]
fn a_negated_constant_is_a_constant() {
    let rule = rule("() [ (n, -(3) : --3 : -9223372036854775808) | ] => [ | ] interface = {}");
    let left = &rule.left_nodes.values().next().unwrap().label.list;
    assert_eq!(left, &[-3, 3, i64::MIN].map(Pattern::Int));
    let overflowing = rule_with("--9223372036854775808", "");
    assert!(matches!(
        right_list(&overflowing),
        [Expression::Arithmetic(..)]
    ));
}

#[test]
fn ids_are_numbers_and_positions_are_kept() {
    let rule =
        rule("() [ <0, 0> | (01, 1 <-.5, +2e3>) (00, 1) | ] => [ (1, 1) | ] interface = {001}");
    let nodes: Vec<_> = rule
        .left_nodes
        .values()
        .map(|node| (&*node.name, node.position))
        .collect();
    assert_eq!(nodes, [("1", Some((-0.5, 2000.0))), ("0", None)]);
    assert_eq!(rule.interface.len(), 1);
}

#[test]
fn right_edges_continue_the_left_ones_that_fit() {
    for (left, right, expected) in [
        (
            "(a, 1, 2, 0) (b, 1, 2, 0 # any)",
            "(a, 1, 2, 0 # any)",
            "[(e1, re0)]",
        ),
        (
            "(a, 2, 1, 0 # any) (b, 1, 2, 0 # any)",
            "(a, 1, 2, 0 # any)",
            "[(e1, re0)]",
        ),
        (
            "(a, 1, 2, 0 # any) (b, 1, 2, 0 # any)",
            "(b, 1, 2, 0 # any)",
            "[(e1, re0)]",
        ),
        (
            "(a(B), 1, 2, 0 # any)",
            "(b, 2, 1, 0 # any) (c(B), 2, 1, 0)",
            "[(e0, re0), (e0, re1)]",
        ),
        (
            "(a, 1, 2, 0 # any) (a, 1, 2, 1 # any)",
            "(a, 1, 2, 0 # any) (a, 1, 2, 1 # any)",
            "[(e0, re0), (e1, re1)]",
        ),
    ] {
        let sides = format!("[ (1, 0) (2, 0) | {left} ] => [ (2, 0) (1, 0) | {right} ]");
        let rule = rule(&format!("() {sides} interface = {{1, 2}}"));
        assert_eq!(format!("{:?}", rule.continued), expected, "{sides}");
    }
}

#[test]
fn typeset_text_is_read() {
    let text = "\u{feff}Main\u{a0}=\tr // one\rr(i: int)\r\n[ (n, i) | ] ⇒ [ (n, “a b” : i − 1) | ] \
                interface = {n} where i ≠ 0 and i ≤ 9";
    let program = program(text);
    let rule = program.rules.values().next().unwrap();
    assert_eq!(rule.show_expressions(right_list(rule)), "\"a b\" : i - 1");
    assert_eq!(
        rule.show_condition(rule.condition.as_ref().unwrap()),
        "i != 0 and i <= 9"
    );
}

fn declarations(text: &str) -> Declarations {
    parse(&source(text)).unwrap()
}

fn first_error(declarations: &Declarations, entry: Entry) -> String {
    check(declarations, entry).unwrap_err()[0]
        .message()
        .to_owned()
}

#[test]
fn a_definition_replaces_its_namesake() {
    let old = declarations(&format!("Main = P P = a {}", rules("a b")));
    let new = old.define(&declarations(&format!("P = c {}", rules("c a"))));
    let program = check(&new, Entry::Main).unwrap().program;
    assert_eq!(main_shape(&program), "c");
    let names: Vec<_> = program
        .rules
        .values()
        .map(|rule| &rule.origin.name)
        .collect();
    assert_eq!(names, ["a", "b", "c"]);
    let twice = old.define(&declarations("P = a P = b"));
    assert_eq!(first_error(&twice, Entry::Main), "`P` is declared twice");
}

#[test]
fn a_call_to_nothing_passes_only_in_the_dead_code_of_a_whole_program() {
    let whole = declarations("Main = skip Old = gone");
    assert_eq!(
        check(&whole.define(&declarations("Main = fail")), Entry::Main)
            .unwrap()
            .warnings
            .len(),
        1
    );
    assert_eq!(
        first_error(&whole, Entry::Commands(&source("Old"))),
        "there is no rule `gone`"
    );
    let added = declarations("Main = skip").define(&declarations("New = gone"));
    assert_eq!(first_error(&added, Entry::Main), "there is no rule `gone`");
}

#[test]
fn a_run_can_start_at_commands_or_nowhere() {
    let declared = declarations(&format!("Main = a {}", rules("a")));
    let program = check(&declared, Entry::Commands(&source("Main!; a")))
        .unwrap()
        .program;
    assert_eq!(main_shape(&program), "(loop(a) a)");
    assert_eq!(
        first_error(&declared, Entry::Commands(&source("break"))),
        "this `break` has no loop around it"
    );
    assert_eq!(
        first_error(&declared, Entry::Commands(&source(""))),
        "expected a command, found the end of the text"
    );
    assert!(
        check(&Declarations::default(), Entry::MainIfAny)
            .unwrap()
            .program
            .main
            .is_none()
    );
    assert_eq!(
        first_error(&Declarations::default(), Entry::Main),
        "the program is empty"
    );
}

/// Cuts an example short, and drops or doubles a token of it, at every place.
#[test]
fn damaged_programs_get_an_error_on_a_line_of_theirs() {
    let text = "Main = [ P = try {a, r}! else fail\n a() [|] => [|] interface = {} ] if P then skip\n\
                r(x: list; i: int) [ (n(R), x : i <1, 2>) | (e(B), n, n, “é” # any) ]\n\
                => [ (n, -(i + 1)) | ] interface = {n} where not edge(n, n, x) and i > 0";
    program(text);
    let mut refused = 0;
    for (_, token) in gp2_syntax::editor::tokens(text) {
        let (before, from, after) = (
            &text[..token.start],
            &text[token.start..],
            &text[token.end..],
        );
        for damaged in [
            before.into(),
            format!("{before} {after}"),
            format!("{} {from}", &text[..token.end]),
        ] {
            for error in compile(&source(&damaged)).err().unwrap_or_default() {
                assert!(
                    error.line() <= 4 && error.to_string().contains('^'),
                    "{damaged}\n{error}"
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 250, "{refused}");
}
