//! Any bytes, read in any foreign format, give an error that can be shown, or a graph that comes
//! back unchanged from every format that holds a whole graph. Its records can be written too.
//!
//! `GP2_FORMAT` names the one reader to try, such as `dot`. Without it, all are tried on each
//! input, and so is telling the format from the first bytes.

#![no_main]

use std::sync::LazyLock;

use gp2_formats::{Format, Reader};
use gp2_jit::{Error, Graph};

static READERS: LazyLock<Vec<Reader>> = LazyLock::new(|| {
    let reader = Reader::new().max_memory(1 << 20);
    let formats = match std::env::var("GP2_FORMAT") {
        Ok(name) => vec![Format::named(&name).expect("GP2_FORMAT names a format")],
        Err(_) => Format::ALL.to_vec(),
    };
    let mut readers: Vec<_> = formats
        .iter()
        .map(|&it| reader.clone().format(it))
        .collect();
    if formats.contains(&Format::Csv) {
        readers.push(reader.clone().format(Format::Csv).source("b").label("1"));
    }
    readers.extend((formats.len() > 1).then_some(reader));
    readers
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for reader in &*READERS {
        match reader.read_from("fuzz", bytes) {
            Ok(loaded) => check_round_trips(&loaded.graph),
            Err(Error::Limit { .. }) => {}
            Err(error) => assert!(error.render(false).contains("fuzz"), "{error}"),
        }
        let keeping = reader.clone().keep_attributes(true).scale(10).round(true);
        if let Ok(loaded) = keeping.read_from("fuzz", bytes) {
            for &format in Format::ALL.iter().filter(|format| format.can_write()) {
                gp2_formats::write(&loaded.graph, format, std::io::sink()).unwrap();
            }
        }
    }
});

fn check_round_trips(graph: &Graph) {
    // Larger graphs would slow the search, and show nothing more.
    if graph.node_count() + graph.edge_count() > 50 {
        return;
    }
    let expected = graph.to_string();
    for format in [Format::Gp2, Format::Dot, Format::Graphml, Format::Json] {
        let mut text = Vec::new();
        gp2_formats::write(graph, format, &mut text).unwrap();
        let back = Reader::new()
            .format(format)
            .read_from("back", &text[..])
            .unwrap();
        assert_eq!(
            (back.graph.to_string(), back.warnings),
            (expected.clone(), vec![])
        );
    }
}
