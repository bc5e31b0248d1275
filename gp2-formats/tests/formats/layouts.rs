//! Which rows and columns of a table hold its edges.

use gp2_formats::Reader;

use crate::{is_refused, read, read_with};

const FLAGS: &str = "`--source`, `--target` and `--label`";

#[test]
fn a_column_that_numbers_the_rows_is_no_source() {
    for (name, text) in [
        ("g.csv", ",user,friend\n0,a,b\n1,b,c\n"),
        ("g.csv", ",0,1\n0,a,b\n1,b,c\n"),
        (
            "g.csv",
            "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n",
        ),
        ("g.csv", "Unnamed: 0,p,q\n7,a,b\n3,b,c\n"),
        ("g.csv", ",Unnamed: 0,p,q\n0,0,a,b\n1,1,b,c\n"),
        ("g.csv", "Friends, 2024\nid,user_a,user_b\n1,a,b\n2,b,c\n"),
        ("g.csv", "id,user_a,user_b\nx,a,b\ny,b,c\n"),
        ("g.csv", "edge_id;p;q\n1;a;b\n2;b;c\n"),
        ("g.tsv", "\tp\tq\n0\ta\tb\n1\tb\tc\n"),
        ("g.edges", "from to\n1 a b\n5 b c\n"),
        (
            "g.edges",
            "\"p\" \"q\"\n\"r1\" \"a\" \"b\"\n\"r2\" \"b\" \"c\"\n",
        ),
    ] {
        read(name, text).has_edges("a>b b>c").says(FLAGS);
    }
    read("g.csv", ",p,q,km\n0,1,2,5\n1,2,3,6\n2,3,1,7\n").has_edges("1>2:5 2>3:6 3>1:7");
    read("g.edges", "from to\na b 5\nb c 6\n").has_edges("a>b:5 b>c:6");
    read("g.csv", "id,parent,size\n2,1,5\n3,1,6\n").has_edges("2>1:5 3>1:6");
}

#[test]
fn gephis_own_columns_are_no_labels() {
    let typed = "Source,Target,Type\na,b,Undirected\nb,c,Directed\n";
    read("g.csv", typed)
        .has_edges("a>b b>c")
        .says("no label")
        .says("undirected");
    let full =
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Directed,0,,,4.0\nb,c,Directed,1,x,,9\n";
    read("g.csv", full)
        .has_edges(r#"a>b:4 b>c:"x""#)
        .says("`Label`");
    read("g.csv", "source,target,type\na,b,owns\n")
        .has_edges(r#"a>b:"owns""#)
        .says_nothing();
    read("g.csv", "source,target,weight,mark\na,b,1,red\n")
        .has_edges("a>b:1 # red")
        .says_nothing();
}

#[test]
fn triples_run_from_head_to_tail_and_arcs_from_tail_to_head() {
    for text in [
        "head,relation,tail\na,x,b",
        "tail,head,relation\nb,a,x",
        "h,r,t\na,x,b",
        "subject,predicate,object\na,x,b",
    ] {
        read("g.csv", text).has_edges(r#"a>b:"x""#).says(FLAGS);
    }
    for text in ["tail,head\na,b", "head,tail\na,b"] {
        read("g.csv", text).has_edges("a>b").says(FLAGS);
    }
    read("g.tsv", "a\tlikes\tb\nb\tknows\tc\n")
        .says("triple")
        .says(FLAGS);
}

#[test]
fn times_are_not_the_ends_of_edges() {
    let unlabelled = Reader::new().label("0");
    for text in [
        "p,q,start_date,end_date\na,b,March,April",
        "valid_from,valid_to,p,q\n2019,2020,a,b",
        "p,q,from,to\na,b,1.3.2019,30.6.2020",
        "p,q,start,end\na,b,2019,2020",
        "start_time,end_time,start_station,end_station\n9:00,9:30,a,b",
        "timestamp,p,q\n1700000000,a,b",
    ] {
        read_with(&unlabelled, "g.csv", text)
            .has_edges("a>b")
            .says(FLAGS);
    }
    read("g.csv", "road,start,end\nx,1,2\n").has_edges(r#"1>2:"x""#);
}

#[test]
fn a_header_of_unusual_names_is_told_from_an_edge() {
    for text in [
        "protein1 protein2\na b\nb c",
        "employee manager\na b\nb c",
        "# target source\nb a\nc b",
    ] {
        read("g.edges", text).has_edges("a>b b>c").says(FLAGS);
    }
    read("g.edges", "item1 item2\nitem3 item4\n").has_edges("item1>item2 item3>item4");
    read("g.csv", "source,target,km\na,b,5\n").says_nothing();
}

#[test]
fn a_first_line_of_counts_is_no_edge() {
    for counts in ["5 3", "5\n3", "5", "5 5 3"] {
        let read = read("g.edges", format!("{counts}\n1 2\n2 3\n3 4\n"));
        read.has_nodes("1 2 3 4 5")
            .has_edges("1>2 2>3 3>4")
            .says("taken to count");
    }
    read("g", "3 2\n0 1 7\n1 2 8\n")
        .has_nodes("0 1 2")
        .has_edges("0>1:7 1>2:8");
    let long: String = (1..200)
        .map(|node| format!("{node} {}\n", node + 1))
        .collect();
    read("g.edges", format!("200 199\n{long}")).says("taken to count");
    read("g.edges", format!("200 198\n{long}")).says_nothing();
    is_refused(
        &Reader::new(),
        "g.edges",
        "9 9\n1 2 7\n2 3 8\n",
        &["a line of counts"],
    );
    let plain = Reader::new().source("1").target("2");
    read_with(&plain, "g.edges", "3 2\n2 1\n1 3\n")
        .has_edges("3>2 2>1 1>3")
        .says_nothing();
}

#[test]
fn an_adjacency_matrix_is_read_as_one() {
    for (name, text, edges) in [
        ("g.edges", "0 1 1\n0 0 1\n1 0 0\n", "1>2 1>3 2>3 3>1"),
        (
            "g.edges",
            "0.0e+00 5.0e+00 0.0e+00\n0.0 0.0 1.0\n2.0 0.0 0.0\n",
            "1>2:5 2>3:1 3>1:2",
        ),
        ("g.csv", ",a,b\na,0,1\nb,1,0\n", "a>b b>a"),
        ("g.csv", "city;a;b;c\na;;3;\nb;;;4\nc;;;\n", "a>b:3 b>c:4"),
        ("g.csv", ",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0\n", "0>1 1>2"),
        ("g.csv", "a,b,c\n0,1,0\n0,0,1\n0,0,0\n", "a>b b>c"),
        ("g.edges", "\"a\" \"b\"\n\"a\" 0 1\n\"b\" 0 0\n", "a>b"),
    ] {
        read(name, text).has_edges(edges).says("adjacency matrix");
    }
    let row = |row| {
        (0..60)
            .map(|column| u8::from((row, column) == (58, 59)).to_string())
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    read("g.csv", (0..60).map(row).collect::<String>()).has_edges("59>60");
    let header: Vec<_> = (0..60).map(|column| column.to_string()).collect();
    read(
        "g.csv",
        header.join(",") + "\n" + &(0..60).map(row).collect::<String>(),
    )
    .has_edges("58>59");
    is_refused(
        &Reader::new(),
        "g.csv",
        (0..55).map(row).collect::<String>(),
        &["55 of its 60 rows"],
    );
    read("g.edges", "1 2 5\n2 3 6\n3 1 7\n")
        .has_edges("1>2:5 2>3:6 3>1:7")
        .says_nothing();
    let plain = Reader::new().source("1").target("2");
    read_with(&plain, "g.edges", "0 1 1\n1 0 1\n1 1 0\n").has_edges("0>1:1 1>0:1 1>1:0");
}

#[test]
fn the_spaces_of_a_title_do_not_make_blanks_the_separator() {
    let text = "Roads of 2024\n\nsource\ttarget\tlabel\n1\t2\tred road\n";
    read("g.tsv", text)
        .has_edges(r#"1>2:"red road""#)
        .says_nothing();
}

#[test]
fn any_space_may_come_before_a_quoted_cell() {
    read("g.csv", "a,\t\"b\",\u{b}\"x, y\"\n").has_edges(r#"a>b:"x, y""#);
}

#[test]
fn other_doubts_are_told() {
    read("g.csv", "0,11,12\n1,12,13\n2,13,11\n")
        .says("counts up")
        .says(FLAGS);
    read("g.csv", "a,b,5\nb,c,n/a\nc,a,7\n")
        .says("column of numbers")
        .says("`n/a`");
}

#[test]
fn the_two_sides_of_a_konect_network_are_apart() {
    read("out.x", "% bip posweighted\n1 1 4\n2 1 5\n")
        .has_edges("1>b1:4 2>b1:5")
        .says("`b1`");
    read("out.edges", "% bip\n1.0 1.0\n1 x\n").has_edges("1>b1 1>x");
    read("out.x", "% sym unweighted\n1 2\n")
        .has_edges("1>2")
        .says("undirected");
}

#[test]
fn one_id_may_have_several_spellings() {
    let savetxt = "1.000000000000000000e+00 2.000000000000000000e+00\n2.0 1e+05\n100000 1\n";
    read("g.edges", savetxt)
        .has_nodes("1 2 100000")
        .says("whole numbers");
    read("g.edges", "12e3 12000\n1.5 1\n").has_nodes("n12e3 12000 n1_5 1");
    read("g.dot", "digraph { Zoë -> Zoe\u{308} }").has_edges("zoe>zoe");
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let table = "Trips\nkm,Arrives at,leaves,line\n5,b,a,x\n6,c,b,y\n";
    for [source, target, label] in [["leaves", "arrives AT", "km"], ["3", "2", "1"]] {
        let reader = Reader::new().source(source).target(target).label(label);
        let read = read_with(&reader, "g.csv", table).has_edges("a>b:5 b>c:6");
        assert!(!read.warnings.contains("--source"), "{read:?}");
    }
    let words = Reader::new().source("q").target("p");
    read_with(&words, "g.csv", "p,q\na,b\n")
        .has_edges("b>a")
        .says_nothing();
    read_with(&Reader::new().source("2"), "g.csv", "1,2,3\n4,5,6\n").has_edges("2>1:3 5>4:6");
    read_with(&Reader::new().label("4"), "g.csv", "1,2,3,4\n5,6,7,8\n").has_edges("1>2:4 5>6:8");
    read_with(&words, "g.dot", "digraph { a -> b }").says("were not used");
}

#[test]
fn a_column_that_is_not_there_is_an_error_that_lists_the_others() {
    let table = "from,to\na,b\n";
    is_refused(
        &Reader::new().label("km"),
        "g.csv",
        table,
        &["g.csv:1:1", "`km`", "`from`, `to`"],
    );
    is_refused(
        &Reader::new().source("3"),
        "g.csv",
        table,
        &["`--source`", "1 to 2"],
    );
    is_refused(
        &Reader::new().source("1").target("from"),
        "g.csv",
        table,
        &["both column 1"],
    );
}

#[test]
fn a_table_of_nodes_gives_labels_and_nodes_without_edges() {
    let folder = tempfile::tempdir().unwrap();
    let with_nodes = |table: &str| {
        std::fs::write(folder.path().join("nodes.csv"), table).unwrap();
        Reader::new().nodes(folder.path().join("nodes.csv"))
    };
    let nodes = r#"3:"Zoe" 1:"Ann Lee" 2:7"#;
    for table in [
        "3,Zoe\n1,Ann Lee\n2,7\n",
        "Label;Id\nZoe;3\nAnn Lee;1\n7;2\n",
        ",id,name\n0,3,Zoe\n1,1,Ann Lee\n2,2,7\n",
        "# index, name\n3,Zoe\n1,Ann Lee\n2,7\n",
    ] {
        read_with(&with_nodes(table), "g.csv", "1,2\n")
            .has_nodes(nodes)
            .has_edges("1>2")
            .says_nothing();
    }
    let full = with_nodes("id,label,mark,root,age\na,1,red,true,30\nb,,,,\n");
    read_with(&full, "g.csv", "a,c\n")
        .has_nodes("a(R):1 # red b c")
        .says("`age`")
        .says("lacks");
    let towns = with_nodes("town,people\na,5\nb,6\n");
    read_with(&towns, "g.csv", "a,b\n")
        .has_nodes("a:5 b:6")
        .says("column 2 (`people`)");
    read_with(&with_nodes("id\nNew York\nb\n"), "g.csv", "New York,b\n").has_nodes("new_york b");
    read_with(&with_nodes("2,x\n"), "g.gr", "p sp 2 0\n").has_nodes(r#"1 2:"x""#);
    is_refused(
        &with_nodes("1,x\n1,y\n"),
        "g.csv",
        "1,2\n",
        &["nodes.csv:2:1", "used twice"],
    );
}
