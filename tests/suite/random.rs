//! The first seeds of each family of random cases. The `soak` binary runs any others.

use std::ops::Range;
use std::process::ExitCode;

use gp2_jit::{Audit, Program, Source};
use gp2_tests::case::Case;
use gp2_tests::generate::Family;
use gp2_tests::interpreter::Budget;
use gp2_tests::product::{self, Mode, Subject};
use gp2_tests::watching;
use libtest_mimic::{Arguments, Failed, Trial};

/// Seeds are grouped into tests of this many, which run side by side.
const BATCH: u64 = 10;

/// A wake-up that none of these seeds needs is untested.
const MUTATION_SEEDS: Range<u64> = 0..300;

/// Most `edge` conditions become edges of the pattern, so few seeds need the wake-ups of the rest.
const EDGE_CONDITIONS: &str = "
Main = if joined then fail; link; joined; if apart then fail; relabel; apart;
    back; if apart then fail; unlink; apart
joined(i, j: int) [ (a, 1) (b, 2) | (e, a, b, i : j) ] => [ (a, 1) (b, 2) | (e, a, b, i : j) ]
    interface = {a, b} where edge(a, b, i * j : 0) and i > 1 and j > 1
apart() [ (a, 1) (b, 2) | ] => [ (a, 1) (b, 2) | ] interface = {a, b} where not edge(a, b, 6 : 0)
link() [ (a, 1) (b, 2) | ] => [ (a, 1) (b, 2) | (e, a, b, 6 : 0) ] interface = {a, b}
relabel() [ (a, 1) (b, 2) | (e, a, b, 6 : 0) ] => [ (a, 1) (b, 2) | (e, a, b, 7) ] interface = {a, b}
back() [ (a, 1) (b, 2) | (e, a, b, 7) ] => [ (a, 1) (b, 2) | (e, a, b, 6 : 0) ] interface = {a, b}
unlink() [ (a, 1) (b, 2) | (e, a, b, 6 : 0) ] => [ (a, 1) (b, 2) | ] interface = {a, b}";

fn main() -> ExitCode {
    let mut trials = vec![
        Trial::test(
            "each wake-up is missed when dropped",
            each_wake_up_is_needed,
        ),
        Trial::test(
            "mid-size cases outgrow plain searches",
            searches_are_changed,
        ),
    ];
    for (family, seeds) in [
        (Family::Language, 80),
        (Family::WakeUps, 40),
        (Family::Large, 20),
        (Family::Idioms, 100),
        (Family::LargeIdioms, 20),
        (Family::Draws, 40),
        (Family::LargeDraws, 10),
        (Family::MidSize, 10),
    ] {
        for first in (0..seeds).step_by(BATCH as usize) {
            let mut seeds = first..first + BATCH;
            trials.push(Trial::test(format!("{family} {seeds:?}"), move || {
                Ok(seeds.try_for_each(|seed| product::check_seed(product::check, family, seed))?)
            }));
        }
        trials.push(Trial::test(
            format!("watching changes no run of {family}"),
            move || {
                let check = |seed| {
                    let case = family.case(seed);
                    // On these hosts, what could differ is when searches change and loops are compiled.
                    let checked = match family {
                        Family::MidSize => watching::check_in(Mode::Default, &case, seed),
                        _ => watching::check(&case, seed),
                    };
                    checked.map_err(|fault| format!("{}\n{}\n{fault}", case.title, case.program))
                };
                Ok((0..seeds / 2).try_for_each(check)?)
            },
        ));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Tests the family: a run that takes far fewer steps than a plain one has changed its searches.
fn searches_are_changed() -> Result<(), Failed> {
    let mut steps = Vec::new();
    for case in (0..BATCH).map(|seed| Family::MidSize.case(seed)) {
        let program = Program::compile(&Source::new("program", &case.program))?;
        let host = || case.host.parse();
        let (_, plain) = program.run_with_report(host()?, &Mode::Plain.options());
        let (_, default) = program.run_with_report(host()?, &Mode::Default.options());
        steps.push([plain.steps, default.steps]);
    }
    let changed = steps.iter().filter(|[plain, default]| *plain > 2 * default);
    if 2 * changed.count() <= steps.len() {
        return Err(format!("too few seeds save steps: {steps:?}").into());
    }
    Ok(())
}

/// Tests the tests. Only the interpreter judges here, without the product's own verification.
fn each_wake_up_is_needed() -> Result<(), Failed> {
    let mut unnoticed: Vec<_> = Audit::WAKES.iter().enumerate().collect();
    let mut written = Case {
        program: EDGE_CONDITIONS.to_owned(),
        host: "[ (0, 1) (1, 2) | (0, 0, 1, 2 : 3) ]".to_owned(),
        ..Case::default()
    };
    written.results = written.interpret(Budget(100_000))?;
    let drawn = MUTATION_SEEDS.map(|seed| {
        let family = [Family::WakeUps, Family::Idioms][seed as usize % 2];
        let mode = [Mode::Eager, Mode::Inline, Mode::Indexed][seed as usize % 3];
        (family.case(seed), mode)
    });
    for (case, mode) in [(written, Mode::Eager)].into_iter().chain(drawn) {
        let options = |drop_wake| {
            mode.options().audit(Audit {
                verify: false,
                hasty: true,
                drop_wake,
                ..mode.audit()
            })
        };
        let subject = Subject::new(&case)?;
        subject.run(options(None))?;
        unnoticed.retain(|&(wake, _)| subject.run(options(Some(wake))).is_ok());
        if unnoticed.is_empty() {
            return Ok(());
        }
    }
    Err(format!("no seed fails without these wake-ups: {unnoticed:?}").into())
}
