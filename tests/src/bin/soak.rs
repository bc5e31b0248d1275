//! Checks the product on a range of random cases, on all cores.
//!
//! Batches of seeds run in child processes, so that a crash in generated code is reported with
//! its seed like any other fault.

use std::io;
use std::ops::Range;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Mutex;
use std::thread;

use gp2_tests::generate::Family;
use gp2_tests::{exploring, product, watching};

const USAGE: &str = "usage: soak FAMILY FIRST END    check the seeds from FIRST up to END
       soak FAMILY SEED         print that seed's case
FAMILY is language, wake-ups, large, idioms, large-idioms, draws, large-draws or mid-size.
With SOAK_BRIEFLY set, each case runs in one mode, not in all.
With SOAK_EXPLORING set, each is explored, not run.
With SOAK_WATCHING set, each is run with and without a watcher, a profile and a trace.";

/// How many seeds one child process takes.
const BATCH: u64 = 100;

/// Marks the command line of a child process.
const WORKER: &str = "--worker";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    dispatch(&arguments).unwrap_or_else(|| {
        eprintln!("{USAGE}");
        ExitCode::from(2)
    })
}

fn dispatch(arguments: &[&str]) -> Option<ExitCode> {
    let (name, rest) = arguments.split_first()?;
    let family = Family::ALL
        .into_iter()
        .find(|family| family.to_string() == *name)?;
    let passed = match rest {
        [seed] => {
            print!("{}", family.case(seed.parse().ok()?));
            true
        }
        [first, end] => supervise(family, first.parse().ok()?..end.parse().ok()?),
        [first, end, WORKER] => work(family, first.parse().ok()?..end.parse().ok()?),
        _ => return None,
    };
    Some(if passed {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Writes each seed as it passes, and stops at the first that does not.
fn work(family: Family, mut seeds: Range<u64>) -> bool {
    let check: product::Check = match std::env::var_os("SOAK_BRIEFLY") {
        _ if std::env::var_os("SOAK_EXPLORING").is_some() => exploring::check,
        _ if std::env::var_os("SOAK_WATCHING").is_some() => watching::check,
        Some(_) => product::check_briefly,
        None => product::check,
    };
    let checked = seeds
        .try_for_each(|seed| product::check_seed(check, family, seed).map(|()| println!("{seed}")));
    checked.inspect_err(|report| eprintln!("{report}")).is_ok()
}

fn supervise(family: Family, seeds: Range<u64>) -> bool {
    let batches = Mutex::new(seeds.clone().step_by(BATCH as usize));
    let next_batch = || {
        batches
            .lock()
            .unwrap()
            .next()
            .map(|first| first..seeds.end.min(first + BATCH))
    };
    let failures = || -> usize {
        let batches = std::iter::from_fn(next_batch);
        batches
            .map(|batch| run_batch(family, batch).expect("cannot start a child process"))
            .sum()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let failed: usize = thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(failures)).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .sum()
    });
    println!("{family} {seeds:?}: {failed} failed");
    failed == 0
}

/// Returns how many seeds failed. After each, a new child goes on with the rest.
fn run_batch(family: Family, mut seeds: Range<u64>) -> io::Result<usize> {
    let mut failed = 0;
    while !seeds.is_empty() {
        let output = Command::new(std::env::current_exe()?)
            .args([
                family.to_string(),
                seeds.start.to_string(),
                seeds.end.to_string(),
            ])
            .arg(WORKER)
            .stderr(Stdio::inherit())
            .output()?;
        if output.status.success() {
            break;
        }
        let seed = seeds.start + String::from_utf8_lossy(&output.stdout).lines().count() as u64;
        println!("{family} {seed} failed ({})", output.status);
        failed += 1;
        seeds.start = seed + 1;
    }
    Ok(failed)
}
