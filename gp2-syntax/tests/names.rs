//! What an editor is told of names. In a case, `^` marks the cursor.

use gp2_syntax::{Names, Source, SymbolId, SyntaxTree};

const SCOPES: &str = "Main = a; Outer
Outer = [ a() [|] => [|] interface = {}  Inner = a; b ] Inner; {a, b}
a(x, n: atom; i: int) [ (n(R), x : n) (01, i) | (n, n, 1, x) ] => [ (1, i + indeg(1)) | ]
interface = {1} where edge(1, 1, 1 : x)
b(x: int) [ (n, x) | ] => [ | ] interface = {}";

fn at_cursor(text: &str) -> (Names, usize) {
    let tree = SyntaxTree::parse(&Source::new("test.gp2", &text.replace('^', "")));
    (Names::resolve(tree), text.find('^').unwrap())
}

/// The symbol at the start of `place` in a text.
fn symbol(text: &str, place: &str) -> (Names, SymbolId) {
    let (names, offset) = at_cursor(&text.replacen(&place.replace('^', ""), place, 1));
    let symbol = names.at(offset).unwrap().symbol.unwrap();
    (names, symbol)
}

/// The lines in which that symbol is named, with `@` for its name.
fn marked(text: &str, place: &str) -> String {
    let (names, symbol) = symbol(text, place);
    let renamed = names.renamed(symbol, "@");
    let lines: Vec<_> = renamed
        .text()
        .lines()
        .filter(|it| it.contains('@'))
        .collect();
    lines.join("\n")
}

#[test]
fn a_local_declaration_hides_its_namesake() {
    assert_eq!(
        marked(SCOPES, "{^a, b}"),
        "Outer = [ @() [|] => [|] interface = {}  Inner = @; b ] Inner; {@, b}"
    );
    let outer = marked(SCOPES, "Main = a^;");
    assert!(
        outer.starts_with("Main = @; Outer\n@(x, n: atom"),
        "{outer}"
    );
}

#[test]
fn variables_nodes_and_edges_have_names_of_their_own_in_each_rule() {
    for (place, expected) in [
        (
            "x : ^n)",
            "a(x, @: atom; i: int) [ (n(R), x : @) (01, i) | (n, n, 1, x) ]",
        ),
        (
            "(^n(R)",
            "a(x, n: atom; i: int) [ (@(R), x : n) (01, i) | (n, @, 1, x) ]",
        ),
        (
            "| (^n, n",
            "a(x, n: atom; i: int) [ (n(R), x : n) (01, i) | (@, n, 1, x) ]",
        ),
    ] {
        assert_eq!(
            marked(SCOPES, place),
            format!("{expected} => [ (1, i + indeg(1)) | ]")
        );
    }
    assert_eq!(
        marked(SCOPES, "indeg(^1)"),
        "a(x, n: atom; i: int) [ (n(R), x : n) (@, i) | (n, n, @, x) ] => [ (@, i + indeg(@)) | ]\n\
         interface = {@} where edge(@, @, 1 : x)"
    );
}

#[test]
fn faulty_declarations_are_found_and_looked_into() {
    let text = "Main = a; Broken\nBroken = (a, b\na(x: lsit) [ (n, x) | ] => [ (n, x) |";
    assert_eq!(
        marked(text, "= ^a;"),
        text.replace("a;", "@;")
            .replace("(a", "(@")
            .replace("a(", "@(")
    );
    assert_eq!(marked(text, "; ^Broken"), "Main = a; @\n@ = (a, b");
    assert_eq!(
        marked(text, "(n, ^x)"),
        "a(@: lsit) [ (n, @) | ] => [ (n, @) |"
    );
}

#[test]
fn the_nodes_of_a_host_are_named_too() {
    let host = "[ <0, 1> | (0, 0) (Big(R), 1) | (0, 0, Big, 0) ]";
    assert_eq!(
        marked(host, "(^0, 0)"),
        "[ <0, 1> | (@, 0) (Big(R), 1) | (0, @, Big, 0) ]"
    );
    assert_eq!(marked(host, "0, ^Big"), host.replace("Big", "@"));
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    for (place, name, verdict) in [
        ("\n^b(", "c", ""),
        ("(^01", "7", ""),
        ("(^x, n", "b", ""),
        ("^Inner", "Outer", ""),
        ("[ ^a()", "b", "already names"),
        ("\n^b(", "a", "already names"),
        ("(^x, n", "i", "already names"),
        ("(^01", "n", "already names"),
        ("\n^b(", "C", "small letter"),
        ("\n^b(", "c d", "small letter"),
        ("\n^b(", "", "small letter"),
        ("^Inner", "c", "capital letter"),
        ("(^x, n", "list", "keyword"),
        ("^Main", "Start", "must stay"),
        ("^Inner", "Main", "local"),
    ] {
        let (names, symbol) = symbol(SCOPES, place);
        let reason = names.check_rename(symbol, name).err().unwrap_or_default();
        let is_right = reason.contains(verdict) && reason.is_empty() == verdict.is_empty();
        assert!(is_right, "{place} to {name}: {reason}");
    }
}

#[test]
fn completions_are_what_the_grammar_and_the_scope_allow() {
    let rule = "r(x: list; i: int) [ (n1, x) (n2, i) | (e1, n1, n2, x) ] =>";
    let values = "x i indeg outdeg length empty bound rand_int";
    for (text, expected) in [
        (
            "Main = ^\nP = [ q() ] q\nr() [".to_owned(),
            "P r if try skip fail break g_uniform",
        ),
        ("Main = [r]; [r, ^\nr() [".to_owned(), "r"),
        ("Main = r\nP = [ q() [ ] {r, ^\nr() [".to_owned(), "q r"),
        ("Main = if r th^".to_owned(), "then"),
        ("Main = r // ^".to_owned(), ""),
        ("r(x: ^".to_owned(), "int char string atom list"),
        (format!("{rule} [ (n1, ^) | ]"), values),
        (format!("{rule} [ (n1, x : le^n) | ]"), values),
        (format!("{rule} [ (n1, \"a ^\") | ]"), ""),
        (
            format!("{rule} [ (n1, x #^"),
            "red green blue grey dashed any",
        ),
        (format!("{rule} [ | (e2, n1, ^"), "n1 n2"),
        (format!("{rule} [ | ] ^"), "interface"),
        (format!("{rule} [ | ] interface = {{^}}"), "n1 n2"),
        (
            format!("{rule} [ | ] interface = {{}} where i = 1 ^"),
            "and or",
        ),
        (
            format!("{rule} [ | ] interface = {{}} where path(n1, ^"),
            "n1 n2",
        ),
        ("[ (a, 1) (b, 2) | (0, ^".to_owned(), "a b"),
    ] {
        let (names, offset) = at_cursor(&text);
        let found = names.completions(offset);
        let symbols = found.symbols.iter().map(|&it| names.name(it));
        assert_eq!(
            symbols.chain(found.keywords).collect::<Vec<_>>().join(" "),
            expected,
            "{text}"
        );
    }
}

#[test]
fn the_comment_on_a_declaration_is_above_it_or_beside_it() {
    for (text, expected) in [
        (
            "// Top.\n\n// One.\r\n/// Two.\n^P = a // No.",
            &["One.", "Two."][..],
        ),
        ("Q = a // No.\n^P = a // Beside.", &["Beside."]),
        ("// No.\n\n^P = a\n// No.", &[]),
    ] {
        let (names, offset) = at_cursor(text);
        assert_eq!(names.tree.comment_on(offset), expected);
    }
}

#[test]
fn checked_variables_know_where_they_are_declared() {
    let source = Source::new("test.gp2", SCOPES);
    let program = gp2_syntax::compile(&source).unwrap().program;
    let variables = program
        .rules
        .values()
        .flat_map(|rule| rule.variables.values());
    let written: Vec<_> = variables.map(|it| &SCOPES[it.span.start..][..2]).collect();
    assert_eq!(written, ["x,", "n:", "i:", "x:"]);
}
