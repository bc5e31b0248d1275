//! The flags that choose, keep and write back attributes.

use crate::support::Folder;

const EDGES: &str = "from,to,km,road\nKøge,Ringsted,28.5,150\n";
const NODES: &str = "id,name,stock\nKøge,Harbour,3\nRingsted,Square,0\n";
const FLAGS: &str = "--nodes n.csv --node-label stock --label km --scale 10";

fn towns() -> Folder {
    let folder = Folder::new();
    folder.write("e.csv", EDGES);
    folder.write("n.csv", NODES);
    folder
}

#[test]
fn a_run_gives_its_two_tables_back() {
    let folder = towns();
    let run = format!("gp2-jit run down.gp2 e.csv {FLAGS} --keep-attributes");
    folder
        .sh(&format!("{run} -o e2.csv --nodes-out n2.csv"))
        .exits(0)
        .says_nothing();
    assert_eq!(folder.read("e2.csv"), EDGES);
    assert_eq!(folder.read("n2.csv"), NODES.replace('3', "0"));
    folder
        .sh(&format!("{run} --to csv"))
        .prints(EDGES)
        .says("`--nodes-out`");
    folder
        .sh(&run)
        .shows("(0, koge, ringsted, 285)")
        .says("GP 2 text has no place");
    folder
        .sh(&format!("{run} --out-dir e --nodes-out n"))
        .exits(0)
        .says_nothing();
    assert_eq!(
        [folder.read("e/e.csv"), folder.read("n/e.csv")],
        [EDGES.to_owned(), folder.read("n2.csv")]
    );
}

#[test]
fn an_input_that_is_replaced_keeps_its_attributes_unasked() {
    let folder = towns();
    let script = format!("gp2-jit convert e.csv {FLAGS} --keep-attributes -o g.graphml");
    folder.sh(&script).exits(0).says_nothing();
    let before = folder.read("g.graphml");
    folder
        .sh("gp2-jit run down.gp2 g.graphml --node-label stock -o g.graphml")
        .exits(0);
    assert_eq!(folder.read("g.graphml"), before.replace(">3<", ">0<"));
    folder
        .sh(&format!(
            "gp2-jit convert e.csv {FLAGS} -o e.csv --nodes-out n.csv"
        ))
        .exits(0);
    assert_eq!([folder.read("e.csv"), folder.read("n.csv")], [EDGES, NODES]);
}

#[test]
fn a_table_of_nodes_overwrites_nothing_else() {
    let folder = towns();
    for (flags, message) in [
        ("--nodes-out e.csv", "overwrite the host"),
        ("-o r.csv --nodes-out r.csv", "overwrite the result"),
        ("--nodes-out down.gp2", "holds a program"),
        ("--nodes-out -", "standard output"),
        ("--nodes-out n.json", ".csv or .tsv"),
        ("--out-dir r --nodes-out r", "two folders"),
    ] {
        folder
            .sh(&format!("gp2-jit run down.gp2 e.csv {flags}"))
            .exits(2)
            .says(message);
    }
    assert_eq!(folder.read("e.csv"), EDGES);
}

#[test]
fn the_repl_keeps_the_attributes_of_a_host_that_it_replaces() {
    let folder = towns();
    let edges = "from,to,km,road\nKøge,Ringsted,2,E20\nKøge,Ringsted,1,old\n";
    folder.write("e.csv", edges);
    folder.write(
        "add.gp2",
        "Main = add! add(i: int) [ (a, empty) (b, empty) | (e, a, b, i) ]
         => [ (a, empty) (b, empty) | (e, a, b, i + 10) ] interface = {a, b} where i < 10",
    );
    folder.write("typed", ":save e.csv\nadd!\n:save e.csv\n:save other.csv\n");
    folder
        .sh("gp2-jit repl add.gp2 e.csv --label km < typed")
        .exits(0);
    let expected = edges.replace(",2,", ",12,").replace(",1,", ",11,");
    assert_eq!(folder.read("e.csv"), expected);
    assert!(
        folder
            .read("other.csv")
            .starts_with("source,target,label\n")
    );
}

#[test]
fn a_text_of_several_lines_is_kept_whole() {
    let (folder, code) = (Folder::new(), ">  %1 = add\n  ret %1\n<");
    let key = r#"<key id="c" for="node" attr.name="code" attr.type="string"/>"#;
    let node = format!(r#"<node id="a"><data key="c"{code}/data></node>"#);
    folder.write(
        "g.graphml",
        &format!("<graphml>{key}<graph>{node}</graph></graphml>"),
    );
    folder.sh("gp2-jit convert g.graphml -o g.graphml").exits(0);
    assert!(folder.read("g.graphml").contains(code));
}
