//! The figures of `--stats`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use gp2_jit::Program;
use gp2_syntax::visible;

use crate::system;

/// What the command measures itself. The library times the phases before these.
#[derive(Default)]
pub(super) struct Stats {
    pub(super) load: Duration,
    pub(super) run: Duration,
    pub(super) write: Duration,
    pub(super) steps: u64,
    /// That of each run that has chosen at random, with its host if there are several.
    pub(super) seeds: Vec<(u64, Option<PathBuf>)>,
}

/// Does `work`, and adds the time it took to `total`.
pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let value = work();
    *total += start.elapsed();
    value
}

impl Stats {
    pub(super) fn add(&mut self, other: &Self) {
        self.load += other.load;
        self.run += other.run;
        self.write += other.write;
        self.steps += other.steps;
        self.seeds.extend_from_slice(&other.seeds);
    }

    /// One figure a line, always in the same unit, so that a script can read it.
    pub(super) fn table(&self, program: &Program) -> String {
        let timings = program.timings();
        let phases = [
            ("parse", timings.parse),
            ("plan", timings.plan),
            ("compile", timings.compile),
            ("load", self.load),
            ("run", self.run),
            ("write", self.write),
        ];
        let line = |(phase, time): (&str, Duration)| {
            format!("{phase:<12}{:>12.2} ms\n", time.as_secs_f64() * 1000.0)
        };
        let mut table = phases.map(line).concat();
        table += &format!("{:<12}{:>12}\n", "candidates", self.steps);
        table += &format!(
            "{:<12}{:>12.1} MiB\n",
            "peak memory",
            system::peak_memory() as f64 / f64::from(1 << 20)
        );
        for (seed, host) in &self.seeds {
            let host = host
                .as_ref()
                .map(|host| format!(" {}", visible(&host.to_string_lossy())));
            table += &format!("{:<12}{seed:>12}{}\n", "seed", host.unwrap_or_default());
        }
        table
    }
}
