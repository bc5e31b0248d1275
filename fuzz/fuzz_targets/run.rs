//! A `.case` file whose program and host are accepted runs without a crash, and to a legal result
//! if the interpreter can list those. The results in the file are ignored.

#![no_main]

use std::time::Duration;

use gp2_jit::{Error, Program, Source};
use gp2_tests::case::Case;
use gp2_tests::interpreter::Budget;
use gp2_tests::product::{Mode, Subject};
use libfuzzer_sys::Corpus;

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    run(text).map_or(Corpus::Reject, |()| Corpus::Keep)
});

fn run(text: &str) -> Option<()> {
    let case: Case = text.split("\n--- results").next()?.parse().ok()?;
    let host = case.host.parse().ok()?;
    let program = Program::compile(&Source::new("fuzz.gp2", &case.program)).ok()?;
    if let Ok(results) = case.interpret(Budget(5000)) {
        let case = Case { results, ..case };
        let subject = Subject::new(&case).unwrap();
        subject.run(Mode::Default.options()).unwrap();
        subject.run(Mode::Eager.options()).unwrap();
    } else {
        let options = Mode::Eager
            .options()
            .timeout(Duration::from_millis(20))
            .max_memory(64 << 20);
        let outcome = program.run(host, &options);
        assert!(matches!(
            outcome,
            Ok(_) | Err(Error::Arithmetic { .. } | Error::Limit { .. })
        ));
    }
    Some(())
}
