//! Edge lists as archives and spreadsheets have them.

use super::{import, is_refused, loads};

const NUMBERED: &str = r#"[ (1, empty) (2, empty) (3, empty) | (0, 1, 2, 5) (1, 2, 3, "x y") ]"#;
const NAMED: &str = "[ (a, empty) (b, empty) (c, empty) | (0, a, b, 5) (1, b, c, 6) ]";

#[test]
fn one_table_in_many_shapes() {
    let shapes = [
        ("g.csv", "1,2,5\n2,3,x y\n"),
        (
            "g.csv",
            "Roads;;\n\nSource;Target;Label\n1;2;5\n;;\n2;3;x y\n",
        ),
        ("g.csv", "sep=;\nfrom;to;w\n1;2;5\nfrom;to;w\n2;3;x y\n"),
        (
            "g.csv",
            "# an open,\"quote\n\"1\",\"2\",\"5\"\n2, \"3\", \"x y\"\n",
        ),
        ("g.csv", "1\t2\t5\n2\t3\tx y\n"),
        ("g.tsv", "FromNodeId\tToNodeId\tw\n1\t2\t5\t\n2\t3\tx y\n"),
        (
            "g.edges",
            "# Nodes: 3, Edges: 2\n% more\n  1 \t 2  5\n\n2 3 \"x y\"\n",
        ),
        ("g.edges", "1 2 {'weight': 5}\n2 3 {'label': 'x y'}\n"),
        (
            "g.edges",
            "1 2 {'weight': np.int64(5)} # a note\n2 3 {'weight': None, 'name': 'x y'}",
        ),
        ("g.edges", "1,2,5\n2,3,x y\n"),
        ("g.edges", "1 2\t5\n2 3\t\"x y\"\n"),
    ];
    for (name, text) in shapes {
        loads(name, text, NUMBERED).says_nothing();
    }
    for text in [
        "x,y,z\n1,2,5\n2,3,x y",
        "weight,target_id,source_id\n5.0,2,1\nx y,3,2\n",
    ] {
        loads("g.csv", text, NUMBERED).says("`--source`");
    }
}

#[test]
fn a_first_row_of_names_is_an_edge_unless_it_is_a_header() {
    loads("g.csv", "a,b,5\nb,c,6\n", NAMED).says_nothing();
    loads("g.csv", "Roads\nsrc,dst,km\na,b,5\nb,c,6\n", NAMED).says_nothing();
    loads("g.csv", "here,there,km\na,b,5\nb,c,6\n", NAMED).says("`here,there,km`");
    loads("g.csv", "Roads, 2024\nfrom,to,km\na,b,5\nb,c,6\n", NAMED).says("`Roads, 2024`");
    let flow =
        "[ (start, empty) (end, empty) (a, empty) | (0, start, end, empty) (1, start, a, empty) ]";
    loads("g.csv", "start,end\nstart,a\n", flow).says_nothing();
}

#[test]
fn tabs_keep_names_with_spaces_whole() {
    let host = "[ (new_york, empty) (boston, empty) | (0, new_york, boston, empty) ]";
    loads("g.tsv", "New York\tBoston\n", host).says("`New York` to `new_york`");
    loads("g.edges", "New York\tBoston\n", host);
}

#[test]
fn numbers_that_are_no_integers_are_never_rounded() {
    for number in ["1.5", "1,5", "1.000", "1e-3", "9223372036854775808"] {
        let host = format!("[ (1, empty) | (0, 1, 1, \"{number}\") ]");
        loads("g.csv", format!("1;1;{number}\n"), &host).says(&format!("`{number}`"));
    }
}

#[test]
fn ids_that_spell_one_number_are_different_nodes() {
    let host = "[ (1, empty) (n01, empty) (n1, empty) | (0, 1, n01, empty) (1, n1, 1, empty) ]";
    loads("g.edges", "1 01\n+1 1\n", host).says("`01` to `n01`");
}

#[test]
fn further_columns_are_named_in_the_warning() {
    let table = "Source,Target,Type,Weight\na,b,road,5\nb,c,rail,6\n";
    loads("g.csv", table, NAMED).says("`Type`");
    loads("g.edges", "a b 5 1999\nb c 6 2000\n", NAMED).says("`column 4`");
}

#[test]
fn faults_have_a_place() {
    is_refused("g.csv", "1,2\n3\n", "2:1", "no target");
    is_refused("g.edges", "1\n2\n", "1:1", "no target");
    is_refused("g.csv", "1,2\n,3\n", "2:1", "no source");
    is_refused("g.csv", "1,2\n3,4,\"x\n5,6\n", "2:5", "never closed");
    is_refused("g.csv", "1,2\n3,4,\"x\n5,6,\"y\"\n", "2:5", "never closed");
    is_refused("g.edges", "a b {}\nAnn Lee b {}\n", "2:1", "need tabs");
}

#[test]
fn a_row_that_may_have_been_misjudged_is_not_passed_in_silence() {
    let host = "[ (a, empty) (b, empty) (c, empty) | (0, a, b, empty) (1, b, c, empty) ]";
    loads("g.tsv", "SOURCE_CITY\tTARGET_CITY\na\tb\nb\tc\n", host).says_nothing();
    loads("g.csv", "user_to,user_from\nb,a\nc,b\n", host).says("from column 2");
    loads("g.csv", "#from,to\na,b\n# one, two\nb,c\n", host).says_nothing();
    loads("g.csv", "a,b\n#tag,b\nb,c\n", host).says("`#tag,b`");
    import("g.csv", "this,that\na,b\nb,c\n").says("if it is a header");
}

#[test]
fn python_values_stay_whole_whatever_separates_cells() {
    let host = r#"[ (n0_0, empty) (n0_1, empty) | (0, n0_0, n0_1, "a, 'b'" # red) ]"#;
    for (name, separator) in [("g.edges", " "), ("g.csv", ","), ("g.tsv", "\t")] {
        let cells = ["(0, 0)", "(0, 1)", r#"{'label': "a, 'b'", 'color': 'red'}"#];
        loads(name, cells.join(separator), host);
    }
}

#[test]
fn a_quoted_cell_may_follow_a_space() {
    let host = r#"[ (zurich, empty) (dong_jing, empty) | (0, zurich, dong_jing, "x, y") ]"#;
    loads("g.csv", "Zürich, 東京, \"x, y\"\n", host).says("`Zürich` to `zurich`");
    loads("g.edges", "Zürich 東京 \"x, y\"\n", host);
}
