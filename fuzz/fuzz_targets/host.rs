//! Any bytes, read as a host, give an error that can be shown or a graph that survives being
//! written and read again. Where the tests' own reader takes the text too, the two agree.

#![no_main]

use gp2_jit::Graph;
use gp2_tests::graph::Graph as PlainGraph;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let written = match Graph::read_from("fuzz.host", bytes) {
        Ok(graph) => graph.to_string(),
        Err(error) => return assert!(error.render(false).contains("fuzz.host")),
    };
    assert_eq!(written.parse::<Graph>().unwrap().to_string(), written);
    let plain: PlainGraph = written.parse().unwrap();
    // The plain reader knows no line end but LF.
    if let Ok(text) = str::from_utf8(bytes)
        && let Ok(expected) = text.replace('\r', "\n").parse()
    {
        assert_eq!(plain, expected);
    }
});
