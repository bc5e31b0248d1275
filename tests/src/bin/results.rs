//! Runs the written cases and some random ones as a user would, each with a fixed seed, and prints
//! each with its result as a line of JSON. Every platform must print the same.

use std::error::Error;
use std::fs;
use std::path::Path;

use gp2_jit::{Options, Outcome, Program, Source};
use gp2_tests::case::Case;
use gp2_tests::generate::Family;
use serde_json::json;

const USAGE: &str = "usage: results CASES_FOLDER SEEDS    with so many seeds of each small family";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [folder, seeds] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let paths = fs::read_dir(Path::new(folder))?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        print(&fs::read_to_string(path)?.parse()?, 0)?;
    }
    for family in Family::ALL {
        let rarity = match family {
            Family::MidSize => 25,
            Family::Large | Family::LargeIdioms | Family::LargeDraws => 2,
            _ => 1,
        };
        (0..seeds.parse::<u64>()? / rarity).try_for_each(|seed| print(&family.case(seed), seed))?;
    }
    Ok(())
}

/// Fails if the outcome is not one that the case allows.
fn print(case: &Case, seed: u64) -> Result<()> {
    use gp2_tests::interpreter::Outcome as Legal;

    let program = Program::compile(&Source::new("program", &case.program))?;
    let options = Options::default()
        .seed(seed)
        .root_reflecting(case.root_reflecting);
    let (outcome, result) = match program.run(case.host.parse()?, &options) {
        Ok(Outcome::Graph(graph)) => (Legal::Graph(graph.to_string().parse()?), graph.to_string()),
        Ok(Outcome::Failed(failure)) => (Legal::Fail, failure.to_string()),
        Err(error @ gp2_jit::Error::Arithmetic { .. }) => (Legal::Error, error.render(false)),
        Err(error) => return Err(error.into()),
    };
    if !case.results.is_empty() && !case.results.contains(&outcome) {
        return Err(format!("{case}\nhas the illegal result\n{result}").into());
    }
    let job = json!({
        "program": case.program,
        "host": case.host,
        "seed": seed.to_string(),
        "rootReflecting": case.root_reflecting,
    });
    println!(
        "{}",
        json!({ "title": case.title, "job": job, "result": result })
    );
    Ok(())
}
