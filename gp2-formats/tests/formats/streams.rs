//! Telling formats by their first bytes, unpacking, and refusing by name.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use gp2_formats::{Format, Reader, is_graph};

use crate::{is_refused, read, read_with};

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

const ONE_EDGE: [&str; 8] = [
    "// a host\n[ (1, empty) (2, empty) | (0, 1, 2, empty) ]",
    "/* a\n graph */ strict DiGraph \"G\"\n{ 1 -> 2 }",
    "<?xml version='1.0'?>\n<!DOCTYPE x [<!ELEMENT a ANY>]><!-- > --><graphml><graph>\
     <node id='1'/><node id='2'/><edge source='1' target='2'/></graph></graphml>",
    r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}"#,
    "# FromNodeId\tToNodeId\n1\t2\n",
    "source,target\n1,2\n",
    "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
    "p sp 2 1\na 1 2\n",
];

#[test]
fn a_stream_without_a_name_shows_its_format_packed_or_not() {
    for text in ONE_EDGE {
        assert!(is_graph(text.as_bytes()), "{text}");
        read("<stdin>", text).has_edges("1>2").says_nothing();
        read("<stdin>", gzip(text)).has_edges("1>2").says_nothing();
        assert_eq!(Reader::new().parse(text).unwrap().graph.edge_count(), 1);
    }
}

#[test]
fn programs_are_no_graphs() {
    for text in [
        "Main = from; to",
        "link(x, u, v : int)\n[ | ] => [ | ]",
        "graph() [ | ]",
        "",
    ] {
        assert!(!is_graph(text.as_bytes()), "{text}");
    }
}

#[test]
fn the_name_inside_a_packed_name_counts_and_all_members_are_read() {
    read("g.CSV.gz", [gzip("a,b\n"), gzip("b,c\n")].concat()).has_edges("a>b b>c");
    read_with(&Reader::new().format(Format::Tsv), "g", gzip("a\tb")).has_edges("a>b");
}

#[test]
fn damaged_gzip_is_never_half_a_graph() {
    let packed = gzip((0..20_000).map(|n| format!("{n} 0\n")).collect::<String>());
    is_refused(
        &Reader::new(),
        "g.gz",
        &packed[..packed.len() - 100],
        &["g.gz", "cut short"],
    );
    let mut wrong_sum = packed.clone();
    wrong_sum[packed.len() - 6] ^= 1;
    is_refused(&Reader::new(), "g.gz", wrong_sum, &["damaged"]);
}

#[test]
fn unpacking_stops_at_the_memory_limit() {
    let blanks = gzip(vec![b' '; 1 << 20]).repeat(5000);
    for start in ["1 2\n", "[ | "] {
        let bomb = [&gzip(start)[..], &blanks].concat();
        is_refused(
            &Reader::new().max_memory(6 << 20),
            "g.gz",
            bomb,
            &["limit of 6 MiB"],
        );
    }
    let edges = gzip("1 2\n".repeat(100_000));
    is_refused(
        &Reader::new().max_memory(1 << 20),
        "g.gz",
        edges,
        &["limit of 1 MiB"],
    );
}

#[test]
fn other_formats_are_refused_by_name_with_advice() {
    let mut tar = vec![0; 1024];
    tar[..5].copy_from_slice(b"g.mtx");
    tar[257..263].copy_from_slice(b"ustar ");
    let files: [(&[u8], _, _); 8] = [
        (
            b"Creator \"igraph\"\nVersion 1\ngraph\n[\n directed 1 ]",
            "GML",
            "gml2gv",
        ),
        (
            b"<?xml version=\"1.0\"?>\n<gexf version=\"1.2\">",
            "GEXF",
            "GraphML",
        ),
        (
            b"% people\r\n*vertices 2\r\n*Edges\r\n1 2",
            "Pajek",
            "GraphML",
        ),
        (b"BZh91AY&SY 1 2", "bzip2", "bunzip2"),
        (b"\xfd7zXZ\0 1 2", "xz", "unxz"),
        (b"PK\x03\x04,1", "zip", "as .csv"),
        (&gzip(tar), "tar archive", "tar xf"),
        (&gzip("graph [ ]"), "GML", "GraphML"),
    ];
    for (bytes, format, advice) in files {
        assert!(is_graph(bytes));
        for reader in [Reader::new(), Reader::new().format(Format::Edges)] {
            for name in ["g", "g.csv", "g.dot"] {
                is_refused(&reader, name, bytes, &[format, advice]);
            }
        }
    }
    is_refused(
        &Reader::new(),
        "g.csv",
        b"\x89PNG \0\0 1 2",
        &["not a text file"],
    );
}
