//! Whether the time of a job depends on how its program is worded.

use anyhow::Result;
use gp2_reword::Way;

use crate::bench::Bench;
use crate::implementations::Implementation::{Jit, Reworded};
use crate::pairs::PAIRS;
use crate::program::Program;
use crate::report::{Report, Slowdown, Table};
use crate::rewording::Rewording;
use crate::run::Run;
use crate::shared_workloads::DIJKSTRA_ON_ROADS;
use crate::suite::WORKLOADS;
use crate::workload::Workload;

/// No wording should take more than this many times as long as another.
const TARGET: f64 = 2.0;
/// Seconds. A wording that spoils the complexity would need minutes.
const CUT_OFF: f64 = 2.5;
const ROADS_CUT_OFF: f64 = 5.0;

const SEEDS_PER_PROGRAM: u64 = 3;
/// These get a quarter of their job, or they would take half of the section's time.
const LONG_PROGRAMS: [&str; 2] = ["points-to", "reduce-bdd"];
/// Each rewords both conditions of `examples/dijkstra.gp2`.
const DIJKSTRA_WAYS: [Way; 3] = [Way::Zero, Way::Strict, Way::Negate];

pub(super) fn workloads() -> Vec<Workload> {
    let sides = PAIRS.into_iter().flat_map(|pair| pair.sides);
    let roads = [DIJKSTRA_ON_ROADS, DIJKSTRA_ON_ROADS.with_spare_node()];
    sides.chain(suite()).chain(roads).collect()
}

fn suite() -> [Workload; WORKLOADS.len()] {
    WORKLOADS.map(
        |workload| match LONG_PROGRAMS.contains(&workload.program.name) {
            true => workload.shrunk(4),
            false => workload,
        },
    )
}

/// Each program has seeds of its own, so that between them they use every way. To split a rule can
/// change the work that a program must do, so no seed is relied on for that.
fn rewordings(number: u64, program: Program) -> Result<Vec<Rewording>> {
    let seeds = number * SEEDS_PER_PROGRAM..(number + 1) * SEEDS_PER_PROGRAM;
    let mut rewordings = Vec::from_iter(seeds.map(Rewording::Seeded));
    for way in Way::ALL.into_iter().filter(|it| it.splits_rules()) {
        let split = Rewording::Only(way);
        rewordings.extend(split.fits(program)?.then_some(split));
    }
    Ok(rewordings)
}

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    report.section(
        "Wordings",
        &format!(
            "One job in several wordings, whose times should differ by a factor of {TARGET} at \
             most. They take turns, and are timed afresh for this section. A run is cut off after \
             {CUT_OFF} s, or after {ROADS_CUT_OFF} s on the roads. A host named `+spare` has one \
             more node, labelled 10¹⁸, which no rule matches."
        ),
    );
    add_pairs(bench, report)?;
    add_suite(bench, report)?;
    add_roads(bench, report)
}

fn add_pairs(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let mut ratios = Ratios::new(["Pair", "One side", "Time", "The other", "Time"]);
    for pair in PAIRS {
        if bench.settings.select(&pair.sides).is_empty() {
            continue;
        }
        let sides = pair.sides.map(|side| side.shrunk(bench.settings.shrink));
        let mut runs = bench.best_of_each(CUT_OFF, &sides.map(|side| (Jit, side)))?;
        let cells = sides
            .iter()
            .zip(&runs)
            .flat_map(|(side, run)| [side.to_string(), run.to_string()]);
        let cells: Vec<_> = [pair.name.to_owned()].into_iter().chain(cells).collect();
        runs.sort_by(Run::cmp_time);
        ratios.row(cells, Slowdown::of(&runs[1], &runs[0]));
    }
    ratios.add(
        report,
        "Pairs that differ only in the wording or in a detail of the host. Their programs are in \
         `benches/programs/wordings/`. The ratio is the slower time divided by the faster.",
    );
    Ok(())
}

fn add_suite(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let mut ratios = Ratios::new([
        "Workload",
        "As written",
        "Slowest seed or way",
        "Its ways",
        "Its time",
    ]);
    for (number, workload) in (0..).zip(suite()) {
        let Some(workload) = bench.settings.select(&[workload]).pop() else {
            continue;
        };
        let rewordings = rewordings(number, workload.program)?;
        let wordings = [Jit]
            .into_iter()
            .chain(rewordings.iter().copied().map(Reworded));
        let entries: Vec<_> = wordings.map(|who| (who, workload)).collect();
        let runs = bench.best_of_each(CUT_OFF, &entries)?;
        let (original, reworded) = (&runs[0], rewordings.iter().zip(&runs[1..]));
        if let Some((seed, slowest)) = reworded.max_by(|(_, a), (_, b)| a.cmp_time(b)) {
            let ways: Vec<_> = seed.ways().iter().map(Way::to_string).collect();
            let cells = [
                workload.to_string(),
                original.to_string(),
                seed.to_string(),
                ways.join(", "),
                slowest.to_string(),
            ];
            ratios.row(cells, Slowdown::of(slowest, original));
        }
    }
    ratios.add(
        report,
        &format!(
            "The ordinary programs, each reworded by `gp2-reword` with {SEEDS_PER_PROGRAM} seeds, \
             and with its rules split in each way that fits. \
             The ratio is the time of the slowest wording divided by that of the original."
        ),
    );
    Ok(())
}

fn add_roads(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let Some(roads) = bench.settings.select(&[DIJKSTRA_ON_ROADS]).pop() else {
        return Ok(());
    };
    let reworded = DIJKSTRA_WAYS.map(|way| Reworded(Rewording::Only(way)));
    let others = [Jit]
        .into_iter()
        .chain(reworded)
        .map(|who| (who, roads.with_spare_node()));
    let entries: Vec<_> = [(Jit, roads)].into_iter().chain(others).collect();
    let runs = bench.best_of_each(ROADS_CUT_OFF, &entries)?;
    let mut ratios = Ratios::new(["Workload", "Conditions", "Time"]);
    for ((who, workload), run) in entries.iter().zip(&runs).skip(1) {
        let conditions = match who {
            Reworded(way) => way.to_string(),
            _ => "as written".to_owned(),
        };
        let cells = [workload.to_string(), conditions, run.to_string()];
        ratios.row(cells, Slowdown::of(run, &runs[0]));
    }
    ratios.add(
        report,
        &format!(
            "`examples/dijkstra.gp2` with a spare node, and with `a - b < 0` (zero), `a + 1 <= b` \
             (strict) or `not a >= b` (negate) for each `a < b`. The ratio is to {roads} as \
             written, whose time is {}.",
            runs[0]
        ),
    );
    Ok(())
}

/// A table whose last column is held against the target.
struct Ratios {
    table: Table,
    column: usize,
    ratios: Vec<Slowdown>,
}

impl Ratios {
    fn new<const N: usize>(headings: [&str; N]) -> Self {
        Self {
            table: Table::new(headings.into_iter().chain(["Ratio"])),
            column: N,
            ratios: Vec::new(),
        }
    }

    fn row(&mut self, cells: impl IntoIterator<Item = String>, ratio: Slowdown) {
        self.table.row(cells.into_iter().chain([ratio.to_string()]));
        self.ratios.push(ratio);
    }

    fn add(mut self, report: &mut Report, introduction: &str) {
        if self.ratios.is_empty() {
            return;
        }
        let within = self.ratios.iter().filter(|it| it.is_within(TARGET)).count();
        self.table.mean_and_worst(self.column, &self.ratios);
        report.add(introduction);
        report.add(self.table);
        report.add(format_args!(
            "Within the target: {within} of {}.",
            self.ratios.len()
        ));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_suite_is_reworded_in_every_way() {
        let mut used = BTreeSet::new();
        for (number, workload) in (0..).zip(suite()) {
            for rewording in rewordings(number, workload.program).unwrap() {
                rewording.text(workload.program).unwrap();
                used.extend(rewording.ways());
            }
        }
        assert_eq!(used, BTreeSet::from(Way::ALL));
    }

    #[test]
    fn both_conditions_of_dijkstra_are_reworded() {
        let original = std::fs::read_to_string(DIJKSTRA_ON_ROADS.program.path()).unwrap();
        let conditions: Vec<_> = original
            .lines()
            .filter(|it| it.starts_with("where"))
            .collect();
        assert_eq!(conditions.len(), 2);
        for way in DIJKSTRA_WAYS {
            let text = Rewording::Only(way)
                .text(DIJKSTRA_ON_ROADS.program)
                .unwrap();
            assert!(
                text.lines().all(|line| !conditions.contains(&line)),
                "{text}"
            );
        }
    }
}
