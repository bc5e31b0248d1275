//! Flags come first, then what a file declares, and last a guess. What fits no reading is refused.

use gp2_formats::{Format, Reader};

use crate::{is_refused, read, read_with};

#[test]
fn a_separator_is_the_flags_then_the_files_and_last_a_guess() {
    let at = |separator| Reader::new().separator(separator);
    read_with(&at(";"), "g.csv", "a,1;b,2\n").has_edges("a_1>b_2");
    read_with(&at("tab"), "g", "a b\tc d\n").has_edges("a_b>c_d");
    read_with(&at("space"), "g.csv", "a,b c,d\n").has_edges("a_b>c_d");
    read_with(&at(":"), "g.txt", "a:b:5\n").has_edges("a>b:5");
    is_refused(&at("ab"), "g.csv", "a,b\n", &["separator", "`ab`"]);
    read("g.csv", "sep=|\na,1|b,2\n").has_edges("a_1>b_2");

    read("g.edges", "from;to\n0 0;0 1\n").has_edges("n0_0>n0_1");
    read("g.tsv", "source,target\n0 0,0 1\n").has_edges("n0_0>n0_1");
    for text in ["0 0,0 1\n0 1,0 0\n", "\"0 0\",0 1\n0 1,0 0\n"] {
        read("g.csv", text).has_edges("n0_0>n0_1 n0_1>n0_0");
    }
    read("g.csv", "a;1,b;2\nb|1,c|2\n").has_edges("a_1>b_2 b_1>c_2");
    read("g.tsv", "0 0\t0,1\n").has_edges("n0_0>n0_1");
    let edges = Reader::new().format(Format::Edges);
    read_with(&edges, "g.csv", "0,0 0,1\n0,1 1,1\n").has_edges("n0_0>n0_1 n0_1>n1_1");

    read("g.edges", "Two words\na\tb\nb\tc\n").has_edges("a>b b>c");
    read("g.csv", "(0, 0) (0, 1) {}\n").has_edges("n0_0>n0_1");
    read("g.csv", "1 2 {'weight': 1, 'c': 2}\n").has_edges("1>2:1");
    read("g.edges", "Ann Lee,Bob Ray\n").has_edges("ann_lee>bob_ray");
    (read("g.csv", "a;b;1,5\nb;c;2,5\n"))
        .has_edges(r#"a>b:"1,5" b>c:"2,5""#)
        .says("`--separator ,`");
}

#[test]
fn a_header_stays_one_whatever_the_nodes_are_called() {
    (read("g.csv", "from,to\nfrom,a\na,to\nfrom,to\n"))
        .has_edges("from>a a>to from>to")
        .says_nothing();
    read("g.csv", "a,source\nsource,target\n").has_edges("a>source source>target");
    read("g.csv", "start,end,km\nstart,a,5\n").has_edges("start>a:5");
    read("g.edges", "source target\nsource a\n")
        .has_edges("source>a")
        .says("taken for a header");
    read("g.csv", "u,v\nv,w\n")
        .has_edges("u>v v>w")
        .says("if it is a header");
    read("g.csv", "from,to\na,b\nfrom,to\nb,c\n")
        .has_edges("a>b b>c")
        .says("repeat the header");
}

#[test]
fn rows_that_fit_no_one_reading_are_refused() {
    let plain = Reader::new();
    is_refused(&plain, "g.edges", "# a\nb 5\n# b\nc 9\n", &["`--from lgl`"]);
    read("g.txt", "# roads\n1 5\n# more\n2 9\n").has_edges("1>5 2>9");
    is_refused(
        &plain,
        "g.edges",
        "a b c d\nb c\n",
        &[":2:1", "2 cells", "`--from adjlist`"],
    );
    is_refused(
        &plain,
        "g.csv",
        "from,to,name\na,b,x\nb,c,York, UK\n",
        &[":3:1", "header has 3"],
    );
    is_refused(
        &plain,
        "g.edges",
        "from to km min\na b 5\nb c 6 7\n",
        &[":2:1", "which is missing"],
    );
    is_refused(
        &plain,
        "g.edges",
        "a 1\nb {}\n",
        &["attributes in the place"],
    );
    let late = "1 2 3\n".repeat(5000) + "1 2 3 4\n";
    is_refused(&plain, "g.edges", late, &[":5001:1"]);
    is_refused(&plain, "g.txt", "# 0\n1 5\n# 1\n2 9\n", &["`--from lgl`"]);

    read_with(&plain.source("1").target("2"), "g.edges", "a b 5\nb c\n").has_edges("a>b:5 b>c");
    read("g.csv", "a,b,\nb,c,5\n")
        .has_edges("a>b b>c:5")
        .says_nothing();
    read("g.csv", "from,to,km\na,b\nb,c,5\n")
        .has_edges("a>b b>c:5")
        .says("lacks at its end");
}

#[test]
fn a_row_may_lack_a_label_that_could_be_no_node() {
    read("g.csv", "a,b,5\nb,c\n").has_edges("a>b:5 b>c");
    read("g.edges", "2 3 old\n1 2\n").has_edges(r#"2>3:"old" 1>2"#);
    for text in ["1 2 3\n2 3\n", "a b c\nb c\n", "a b 5\nb c 5 6\n"] {
        is_refused(
            &Reader::new(),
            "g.edges",
            text,
            &[":2:1", "`--from adjlist`"],
        );
    }
}

#[test]
fn integers_that_can_be_no_neighbours_are_labels_that_a_row_may_lack() {
    for (name, text, edges) in [
        ("g.edges", "1 2 3\n1 3\n2 3 1\n", "1>2:3 1>3 2>3:1"),
        ("g.edges", "1 2 5\n2 3\n", "1>2:5 2>3"),
        ("g.txt", "1 2\n2 3 40\n3 1\n", "1>2 2>3:40 3>1"),
        ("g.csv", "a,b,x\na,c\nb,c,y\n", r#"a>b:"x" a>c b>c:"y""#),
    ] {
        read(name, text)
            .has_edges(edges)
            .says("read as a label")
            .says("`--from adjlist`");
    }
    let path =
        |step: &str| String::from_iter((1..99).map(|it| format!("{step}{it} {step}{}\n", it + 1)));
    assert!(
        read("g.edges", path("") + "5 7 2\n")
            .edges
            .ends_with("98>99 5>7:2")
    );
    assert!(
        read("g.edges", path("n") + "a b 2\n")
            .edges
            .ends_with("n98>n99 a>b:2")
    );
}

#[test]
fn integers_that_may_be_neighbours_are_refused_until_a_flag_says_what_they_are() {
    let (flags, metis) = (
        ["`--from adjlist`", "`--source 1 --target 2`"],
        "4 5\n2 3 4\n1 3\n1 2 4\n1 3\n",
    );
    let tree = "1 2 3\n2 4\n3 5 6\n";
    for text in [tree, metis, "0 1 2\n1 2 3\n2 3\n3 0\n", "1 2 50 60\n1 3\n"] {
        is_refused(&Reader::new(), "g.edges", text, &flags);
    }
    is_refused(
        &Reader::new(),
        "g.csv",
        "Roads, 2024\na,b,x\na,c,y\n",
        &["a title"],
    );
    is_refused(
        &Reader::new(),
        "g.graph",
        format!("{metis}1 3\n"),
        &["one too many"],
    );
    read_with(&Reader::new().source("1").target("2"), "g.edges", tree).has_edges("1>2:3 2>4 3>5:6");
    read_with(&Reader::new().format(Format::Adjlist), "g.edges", tree)
        .has_edges("1>2 1>3 2>4 3>5 3>6");
}

#[test]
fn a_list_of_neighbours_may_have_any_separator() {
    let adjlist = Reader::new().format(Format::Adjlist);
    for text in ["1,2,3\n2,4\n4\n", "1, 2, 3\n2, 4\n", "1;2;3\n2;4;\n4;;\n"] {
        read_with(&adjlist, "g.csv", text).has_edges("1>2 1>3 2>4");
    }
    read("g.adjlist", "0,0 0,1 1,0\n0,1\n").has_edges("n0_0>n0_1 n0_0>n1_0");
    let colons = Reader::new().separator(":");
    read_with(&colons, "g.adjlist", "1:2:3\n")
        .has_edges("1>2 1>3")
        .says_nothing();
    read_with(&colons, "g.sif", "a:x:b\n").has_edges(r#"a>b:"x""#);
}

#[test]
fn a_row_with_one_end_is_a_node_only_if_it_can_be_nothing_else() {
    let total = "from,to,km\na,b,7\nTotal,,7\n";
    is_refused(&Reader::new(), "g.csv", total, &[":3:1", "no target"]);
    read("g.csv", "from,to,km\na,b,7\nc,,\n").has_nodes("a b c");
    read("g.csv", "id,parent,name\n1,,top\n2,1,twig\n").has_nodes("1 2");
}

#[test]
fn an_edge_below_others_is_no_header() {
    read("g.edges", "s a\na t\nsrc dst\n").has_edges("s>a a>t src>dst");
    read("g.csv", "a,b\nb,c\nfrom,to\nc,d\n").has_edges("a>b b>c from>to c>d");
    read("g.csv", "Roads,2024\nfrom,to\na,b\n").has_edges("a>b");
}

#[test]
fn ids_may_start_as_comments_do() {
    read("g.csv", "source,target\n%1,ret\n% a, b\n%2,%1\n").has_edges("n1>ret n2>n1");
    read("g.edges", "%1 %2\n%2 ret\n").has_edges("n1>n2 n2>ret");
    read("g.csv", "//app,//lib\n").has_edges("app>lib");
    read("g.csv", "from,to\n#gp2,#graphs\n").has_edges("gp2>graphs");
    read("g.csv", "1,2\n#2,3\n%3,4\n").has_edges("1>2");
    read("g.edges", "#nodes #edges\n1 2\n").has_edges("1>2");
}

#[test]
fn commas_that_split_a_csv_evenly_are_not_overruled() {
    read("g.csv", "a;1,b;2\nb;2,c;3\n").has_edges("a_1>b_2 b_2>c_3");
}

#[test]
fn a_few_commas_do_not_make_titles_of_the_rows_above_them() {
    for text in ["a;b;5\nb;c;1,5\n", "a|b|5\nb|c|1,5\n", "a b 5\nb c 1,5\n"] {
        read("g.csv", text).has_edges(r#"a>b:5 b>c:"1,5""#);
    }
    read("g.csv", "3;2\na;b;1,5\nb;c;2,5\n").has_edges(r#"a>b:"1,5" b>c:"2,5""#);
    read("g.csv", "gi|1,2\ngi|2,3\n").has_edges("gi_1>2 gi_2>3");
}

#[test]
fn a_chosen_name_may_hold_commas() {
    let reader = Reader::new().labels(["length", " m", " k"]);
    let table = "p,q,k,\"length, m\"\na,b,x,y\n";
    read_with(&reader, "g.csv", table).has_edges(r#"a>b:"y" : "x""#);
    let dot = r#"digraph { a -> b ["length, m"=5, k=6] }"#;
    read_with(&reader, "g.dot", dot)
        .has_edges("a>b:5 : 6")
        .says_nothing();
    is_refused(&Reader::new().labels(["k", "k"]), "g.dot", dot, &["twice"]);
}

#[test]
fn an_inner_field_of_json_never_stands_for_an_outer_one() {
    let text = r#"{"nodes": [{"label": "out", "data": {"id": 7, "label": "in"}, "id": 0}, {"id": 1}],
        "edges": [{"data": {"target": 0, "weight": 2}, "source": 0, "target": 1}]}"#;
    read("g.json", text)
        .has_nodes(r#"0:"out" 1"#)
        .has_edges("0>1:2")
        .says("`data.target`");
}

#[test]
fn subgraphs_scope_as_in_graphviz() {
    let later = "digraph { subgraph s { a } node [color=red] subgraph s { b } }";
    read("g.dot", later).has_nodes("a b # red");
    let own = "digraph { subgraph s { node [label=1] } node [label=2] subgraph s { a } b }";
    read("g.dot", own).has_nodes("a:1 b:2");
    let twice = "digraph { subgraph s { a } -> subgraph s { b } }";
    read("g.dot", twice).has_edges("a>a a>b b>a b>b");
}

#[test]
fn entities_are_bounded_and_stay_inside_the_file() {
    let file = |subset: &str| {
        format!(
            "<!DOCTYPE graphml [{subset}]><graphml><graph><node id='a' label='&e;'/></graph></graphml>"
        )
    };
    let nested = r#"<!-- <!ENTITY e "no"> --><!ENTITY d 'x>y'><!ENTITY e "&d; &amp; &#65;">"#;
    read("g.graphml", file(nested)).has_nodes(r#"a:"x>y & A""#);
    let mut laughs = String::from("<!ENTITY e0 ''><!ENTITY e '&e9;'>");
    for level in 1..10 {
        laughs += &format!(
            "<!ENTITY e{level} '{}'>",
            format!("&e{};", level - 1).repeat(10)
        );
    }
    for (subset, cause) in [
        (laughs.as_str(), "too much text"),
        ("<!ENTITY e '&e;'>", "too much text"),
        ("<!ENTITY e SYSTEM 'other.xml'>", "another file"),
        ("", "no entity"),
    ] {
        is_refused(&Reader::new(), "g.graphml", file(subset), &[cause]);
    }
}

#[test]
fn metis_has_weights_and_nodes_without_neighbours() {
    let weighted = "% a path\n4 2 11\n50 2 14\n60 1 14 3 9\n% more\n70 2 9\n80\n";
    read("g.graph", weighted)
        .has_nodes("1:50 2:60 3:70 4:80")
        .has_edges("1>2:14 2>3:9");
    read("g.metis", "4 1\n\n3\n2\n")
        .has_nodes("1 2 3 4")
        .has_edges("2>3");
    read("g.graph", "3 3\n2 3\n1 3\n1 2\n").has_edges("1>2 1>3 2>3");
    read("g.metis", "1 0 110 2\n7 8 9\n").has_nodes("1:7 : 8 : 9");
    for (text, cause) in [
        ("3 2\n2\n1 3\n", "cut short"),
        ("3 2\n2\n3\n2\n", "both of its ends"),
        ("3 3\n2\n1 3\n2\n", "counts 3 edges"),
        ("2 1\n2\n1\n1\n", "one too many"),
        ("2 1\n3\n1\n", "from 1 to 2"),
    ] {
        is_refused(&Reader::new(), "g.graph", text, &[cause]);
    }
    read("g.graph", "[ (a, 1) | ]")
        .has_nodes("a:1")
        .says_nothing();
    read("g.graph", "1 2\n2 3\n3 1\n")
        .has_edges("1>2 2>3 3>1")
        .says("no valid METIS");
}

#[test]
fn nautys_formats_are_known_by_name_or_by_look() {
    for (name, text, edges) in [
        ("g.g6", "Dhc\n", "0>1 1>2 2>3 0>4 3>4"),
        ("g.s6", ">>sparse6<<:Bc\n", "0>1 0>2"),
        ("g.s6", ":A_\n", "0>1 0>1 0>1"),
        ("g.d6", "&BP_\n", "0>1 1>2 2>0"),
    ] {
        read(name, text).has_edges(edges);
        read("-", text).has_edges(edges);
    }
    // Its first character is that of a host.
    let large = format!("[_{}\n", "?".repeat(62));
    read("g.g6", large).has_edges("0>1");
    let many = "B?\nBO\nBW\n";
    is_refused(&Reader::new(), "g.g6", many, &["3 graphs", "`--nth"]);
    let nth = |number: usize| Reader::new().nth(number.try_into().unwrap());
    read_with(&nth(3), "g.g6", many)
        .has_nodes("0 1 2")
        .has_edges("0>2 1>2");
    is_refused(&nth(4), "g.g6", many, &["only 3 graphs"]);
    is_refused(&Reader::new(), "g.g6", "Dh\n", &["need 2 characters"]);
    is_refused(&Reader::new(), "g.s6", ":~~~~~~~~\n", &[""]);
}

#[test]
fn the_warning_tells_what_a_triangle_leaves_out() {
    for (kind, value, opposite) in [
        ("integer skew-symmetric", "5", "negative"),
        ("complex hermitian", "5 1", "conjugate"),
    ] {
        let text = format!("%%MatrixMarket matrix coordinate {kind}\n2 2 1\n2 1 {value}\n");
        let edge = format!("2>1:{}", value.replace(' ', " : "));
        read("g.mtx", text).has_edges(&edge).says(opposite);
    }
}
