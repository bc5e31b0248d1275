//! Runs each file in `cases/` through the interpreter, which must find exactly the listed results,
//! and through the product, which must find one of them.

use std::fs;
use std::path::Path;

use gp2_tests::case::Case;
use gp2_tests::interpreter::Budget;
use gp2_tests::product;
use libtest_mimic::{Arguments, Failed, Trial};

fn main() -> std::io::Result<std::process::ExitCode> {
    let mut trials = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("cases"))? {
        let path = entry?.path();
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        trials.push(Trial::test(name, move || run(&path)));
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn run(path: &Path) -> Result<(), Failed> {
    let case: Case = fs::read_to_string(path)?.parse()?;
    let results = case.interpret(Budget(1_000_000))?;
    if results.len() != case.results.len()
        || !results.iter().all(|result| case.results.contains(result))
    {
        return Err(format!("the interpreter disagrees:\n{}", Case { results, ..case }).into());
    }
    Ok(product::check(&case, 0)?)
}
