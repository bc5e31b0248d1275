//! Host files, broken or as other systems save them, read from a file and from a stream.

use std::io::{self, Read};

use gp2_jit::{Error, Graph};

use crate::*;

const CLEAN: &str =
    "// Café\n[ (a(R), \"é €\" : -1 # red <1.5, -2e1>)\n  (2, empty)\n| (0, a, 2, 7 # dashed) ]\n";

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}

fn read_each_way(bytes: &[u8]) -> [Result<Graph, Error>; 3] {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    [
        Graph::read(&file),
        Graph::read_mapped(&file),
        Graph::read_from("pipe", Trickle(bytes, 1 + bytes.len() / 100)),
    ]
}

/// The same text in each encoding and layout. None moves a character to another line or column.
fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let windows = text.chars().map(|c| {
        if c == '€' {
            0x80
        } else {
            u8::try_from(c).unwrap()
        }
    });
    vec![
        ("UTF-8", text.into()),
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", windows.collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(", ", ",\t").into()),
        ("no-break spaces", text.replace(", ", ",\u{a0}").into()),
    ]
}

#[track_caller]
fn assert_refused(bytes: &[u8], place: (usize, usize), cause: &str, about: &str) {
    for result in read_each_way(bytes) {
        let Err(Error::Invalid(diagnostics)) = result else {
            panic!("{about} was not refused as invalid");
        };
        let error = diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
            .unwrap();
        assert_eq!((error.line(), error.column()), place, "{about}:\n{error}");
        assert!(
            error.to_string().contains(cause),
            "{about} should mention {cause}:\n{error}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_graph() {
    assert_graph(&graph(CLEAN), CLEAN);
    for (name, bytes) in variants(CLEAN)
        .into_iter()
        .chain(variants(CLEAN.trim_end()))
    {
        for result in read_each_way(&bytes) {
            let read = result.unwrap_or_else(|error| panic!("{name}: {error}"));
            assert_eq!(read.to_string(), graph(CLEAN).to_string(), "{name}");
            assert_eq!(
                read.warnings().len(),
                usize::from(name == "Windows-1252"),
                "{name}"
            );
        }
    }
}

#[test]
fn a_fault_is_placed_and_named_in_every_encoding() {
    // `^` stands before the fault.
    let faults = [
        ("(1, 1) | (0, 0, ^9, empty) ]", "no such node"),
        ("(1, 1) | (0, ^b, 1, empty) ]", "no such node"),
        ("(^00, 1) | ]", "repeated"),
        ("(a, 1) (^a, 2) | ]", "repeated"),
        ("(1, ^9223372036854775808) | ]", "64 bits"),
        ("(1, \"é€\" : ^-9223372036854775809) | ]", "64 bits"),
        ("(1, ^\"open)\n(2, \"b\") | ]", "string"),
        ("(1, 1 # ^any) | ]", "rule"),
        ("(1, 1 # ^dashed) | ]", "edge"),
        ("(1, 1 # ^purple) | ]", "mark"),
        ("(1, ^x) | ]", "variable"),
        ("(1 ^1) | ]", "`,`"),
        ("(1, 1) | (0, 0, 1^", "end"),
        ("| ] ^[ | ]", "after"),
    ];
    for (line, cause) in faults {
        let column = line.chars().position(|c| c == '^').unwrap() + 1;
        let text = format!("// Café\n[ (0, 0)\n{}", line.replace('^', ""));
        for (name, bytes) in variants(&text) {
            assert_refused(&bytes, (3, column), cause, &format!("`{line}` with {name}"));
        }
    }
}

#[test]
fn a_host_cut_short_anywhere_is_refused() {
    for length in 0..CLEAN.trim_end().len() {
        for result in read_each_way(&CLEAN.as_bytes()[..length]) {
            assert!(result.is_err(), "cut at byte {length}");
        }
    }
}

/// Enough lines to be read in parts, with text that a reader starting midway could mistake.
fn large_host() -> Vec<String> {
    const NODES: usize = 20_000;
    let nodes = (0..NODES).map(|i| format!("({i}, \") | (\" : {i}) // ] (1, \""));
    let edges = (0..NODES).map(|i| format!("({i}, {i}, {}, \"// é\")", i * 7 % NODES));
    let line = |text: &str| [text.to_owned()];
    line("[")
        .into_iter()
        .chain(nodes)
        .chain(line("|"))
        .chain(edges)
        .chain(line("]"))
        .collect()
}

#[test]
fn a_large_host_is_read_and_written_faithfully() {
    let text = large_host().join("\n");
    let expected: gp2_tests::graph::Graph = text.parse().unwrap();
    for result in read_each_way(text.as_bytes()) {
        let mut written = Vec::new();
        result.unwrap().write(&mut written).unwrap();
        assert!(str::from_utf8(&written).unwrap().parse().as_ref() == Ok(&expected));
    }
}

#[test]
fn the_first_fault_of_a_large_host_is_the_one_reported() {
    let faults = [
        (17_000, "(5, 0)", 2, "repeated"),
        (25_000, "(0, 1, 20000, 0)", 8, "no such node"),
    ];
    for (line, text, column, cause) in faults {
        let mut lines = large_host();
        lines[line - 1] = text.to_owned();
        lines[39_000] = "nonsense".to_owned();
        assert_refused(lines.join("\n").as_bytes(), (line, column), cause, text);
    }
}

#[test]
fn a_folder_or_a_missing_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("missing.host")] {
        assert!(matches!(Graph::read(&path), Err(Error::Io { path: named, .. }) if named == path));
    }
}
