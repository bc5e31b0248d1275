//! Graphs in other formats: what we write comes back, and what others write loads.

mod dot;
mod graphml;
mod interop;
mod json;
mod records;
mod tables;

use crate::support::{Folder, Ran};

const WRITABLE: [&str; 3] = ["dot", "graphml", "json"];

/// Every kind of id, label and edge, with each string that could be mistaken for something else.
const AWKWARD: &str = concat!(
    r#"[ (7(R), 1 : "1" : -2 # red <1.5, -20>) (graph, "5" # green <0, 1e300>) (node(R), 5 # blue)
         (123456789012345678901234567890, "" # grey) (a_B, empty) (0, "empty")
       | (0, 7, 7, "\N \n \\ \" # dashed) (0, 7, 7, "</script> ]]> &amp; & <b>" # red)
         (0, 0, 7, "1 : 2") (0, 0, 7, 1 : 2) (0, 7, 0, "1.5") (0, 7, 0, "007" # grey)
         (0, graph, node, -9223372036854775808) (0, node, a_B, " é 東京 ") (0, a_B, 0, "" : "")
         (0, 0, 0, " ") (0, 0, 0, "a . U+0041 . b") (0, 0, 0, "{'a': 1}") (0, 0, 0, empty # blue)"#,
    "(0, 0, 0, \"\t\u{1}\u{7f}\u{85}\u{a0}\u{2028}\u{ffff}\") (0, 0, 0, \"\u{a0}\") ]"
);

/// Converts a file of this name and text to GP 2 text.
fn import(name: &str, text: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::empty();
    std::fs::write(folder.path(name), text).unwrap();
    folder.sh(&format!("gp2-jit convert {name}"))
}

/// Asserts that a file holds this host, and returns its one warning or nothing.
#[track_caller]
fn loads(name: &str, text: impl AsRef<[u8]>, host: &str) -> Ran {
    let expected = import("expected.host", host).exits(0).stdout;
    let ran = import(name, text).exits(0).prints(&expected);
    assert!(ran.stderr.matches("warning").count() <= 1, "{ran:?}");
    ran
}

#[track_caller]
fn is_refused(name: &str, text: &str, place: &str, cause: &str) {
    let ran = import(name, text).exits(2).prints("");
    ran.says(&format!("{name}:{place}")).says(cause);
}

#[test]
fn what_we_write_comes_back_unchanged() {
    let long = format!("[ (0, \"{}\") | ]", "\\&;é".repeat(5000));
    for host in [AWKWARD, "[ | ]", &long] {
        let folder = Folder::empty();
        folder.write("g.host", host);
        for format in WRITABLE {
            folder
                .sh(&format!("gp2-jit convert g.host -o g.{format}"))
                .exits(0)
                .says_nothing();
            // GP 2 text is written without positions, so JSON stands witness for those.
            for witness in ["gp2", "json"] {
                let show =
                    |file: &str| folder.sh(&format!("gp2-jit convert {file} --to {witness}"));
                let expected = show("g.host").exits(0).stdout;
                show(&format!("g.{format}"))
                    .prints(&expected)
                    .says_nothing();
            }
        }
    }
}

#[test]
fn files_load_however_they_were_saved() {
    let host = r#"[ (a, empty) (b, empty) | (0, a, b, "café") ]"#;
    let files = [
        ("g.dot", "digraph {\n a -> b [label=\"café\"]\n}\n"),
        (
            "g.json",
            "{\"nodes\": [{\"id\": \"a\"}, {\"id\": \"b\"}],\n\"edges\": [{\"source\": \"a\", \"target\": \"b\", \"label\": \"café\"}]}\n",
        ),
        (
            "g.graphml",
            "<graphml>\n <key id='label'/><graph><node id='a'/><node id='b'/>\n<edge source='a' target='b'><data key='label'>café</data></edge></graph></graphml>\n",
        ),
        ("g.csv", "source, target, label\na, b, café\n"),
        ("g.edges", "# roads\na b café\n"),
    ];
    for (name, text) in files {
        let respelled = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace(' ', "\t"),
            text.replace(' ', "\u{a0}"),
            text.trim_end().to_owned(),
        ];
        for text in respelled {
            loads(name, text, host).says_nothing();
        }
        let utf16 = [0xfeff].into_iter().chain(text.encode_utf16());
        loads(name, Vec::from_iter(utf16.flat_map(u16::to_le_bytes)), host).says_nothing();
        loads(name, Vec::from_iter(text.chars().map(|c| c as u8)), host).says("1252");
    }
}

#[test]
fn an_empty_file_is_called_empty() {
    for name in ["g.dot", "g.graphml", "g.json", "g.csv", "g.tsv", "g.edges"] {
        is_refused(name, "\n", "1:1", "empty");
    }
}

#[test]
fn the_extension_decides_unless_a_flag_does() {
    let host = "[ (a, empty) | ]";
    loads("G.GV", "digraph { a }", host);
    loads("g.txt", host, host);
    let piped = "echo 'digraph { a }' | gp2-jit convert - --from dot --to json";
    Folder::empty().sh(piped).exits(0).shows(r#"{"id": "a"}"#);
}

#[test]
fn pictures_are_not_read_and_edge_lists_not_written() {
    import("g.svg", "<svg/>").exits(2).says("picture");
    let folder = Folder::new();
    folder.sh("gp2-jit convert three.host -o g.edges").exits(2);
    assert!(!folder.path("g.edges").exists());
}

#[test]
fn a_piped_graph_is_recognised_or_the_message_names_the_flag() {
    let folder = Folder::new();
    let host = "[ (1, empty)\n  (2, empty) |\n  (0, 1, 2, empty) ]\n";
    for source in ["echo 'digraph { 1 -> 2 }'", "echo 1 2", "echo 1,2 | gzip"] {
        for command in ["convert -", "run skip.gp2 -", "convert /dev/stdin"] {
            let ran = folder.sh(&format!("{source} | gp2-jit {command}"));
            ran.prints(host).says_nothing();
        }
        let ran = folder.sh(&format!("{source} | gp2-jit check -"));
        ran.shows("2 nodes, 1 edge");
    }
    let ran = folder.sh("echo ann bob | gp2-jit convert -");
    ran.exits(2).says("`--from edges`");
}

#[test]
fn a_format_that_is_not_read_is_named_by_every_command() {
    let folder = Folder::new();
    folder.write("g.gml", "graph [\n  node [ id 0 ]\n]\n");
    for command in ["convert", "check", "run skip.gp2", "repl skip.gp2"] {
        let ran = folder.sh(&format!("gp2-jit {command} g.gml"));
        ran.exits(2).says("is GML");
    }
}

#[test]
fn commands_that_read_a_host_take_columns_and_nodes() {
    let folder = Folder::new();
    folder.write("e.csv", "km,b,a\n5,y,x\n");
    folder.write("n.csv", "id,label\nx,1\ny,2\nz,3\n");
    let flags = "e.csv --source a --target 2 --label km --nodes n.csv";
    let host = "[ (x, 1)\n  (y, 2)\n  (z, 3) |\n  (0, x, y, 5) ]\n";
    for (command, output) in [
        ("convert", host),
        ("run skip.gp2", host),
        ("run skip.gp2 --json", r#""nodes":3"#),
        ("check", "3 nodes, 1 edge"),
        ("explain down.gp2", "dec"),
        ("draw", ">z<"),
    ] {
        let ran = folder.sh(&format!("gp2-jit {command} {flags}"));
        ran.exits(0).shows(output).says_nothing();
    }
    let ran = folder.sh(&format!("echo :show | gp2-jit repl skip.gp2 {flags}"));
    ran.exits(0).prints(host);
    let ran = folder.sh(&format!("gp2-jit convert {flags} --to dot -o n.csv"));
    ran.exits(2).says("would overwrite the table of nodes");
}

#[test]
fn a_run_unpacks_its_host_within_its_memory_limit() {
    let script = "yes '1 2' | gzip -1 | gp2-jit run skip.gp2 - --max-memory 8M";
    Folder::new().sh(script).exits(3).says("limit of 8 MiB");
}

#[test]
fn a_damaged_file_loads_or_gets_an_error_with_its_place() {
    const DAMAGE: [&str; 11] = [
        "\"", "\\", "{", "}", "<", ">", "&", "\n", "\u{a0}", "(1,", "NaN",
    ];
    let folder = Folder::empty();
    folder.write("g.host", AWKWARD);
    let written = |format| {
        folder
            .sh(&format!("gp2-jit convert g.host --to {format}"))
            .stdout
    };
    let table = "from,to\n(0, 1),é,{'label': 'x'}\n\"a\",b,\"c\"\n".to_owned();
    let files = WRITABLE.map(|format| (format, written(format)));
    for (format, text) in files.into_iter().chain([("csv", table)]) {
        let name = format!("g.{format}");
        for (index, damage) in DAMAGE.into_iter().enumerate() {
            let (start, end) = text.split_at(text.floor_char_boundary(text.len() * index / 10));
            for damaged in [format!("{start}{damage}{end}"), format!("{start}{damage}")] {
                match import(&name, damaged) {
                    ran if ran.stdout.is_empty() => ran.exits(2).says(&format!("--> {name}:")),
                    ran => ran.exits(0),
                };
            }
        }
    }
}
