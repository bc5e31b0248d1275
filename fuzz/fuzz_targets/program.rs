//! Any bytes, read as a program, give a program or messages that can be shown.

#![no_main]

use gp2_jit::{Program, Source, editor};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("fuzz.gp2", bytes);
    for (_, span) in editor::tokens(source.text()) {
        assert!(source.text().get(span).is_some());
    }
    editor::classify(source.text());
    match Program::compile(&source) {
        Ok(program) => {
            for warning in program.warnings().iter().chain(&program.lint()) {
                assert!(warning.render(false).starts_with("warning"));
            }
        }
        Err(error) => assert!(error.render(false).contains("fuzz.gp2")),
    }
});
