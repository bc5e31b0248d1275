//! Time and memory against size, up to hosts that no AOT compiler finishes.
//!
//! Each family has a complexity, which gives the work that it should take. Growth is measured over the last
//! tenfold increase of that work, where start-up no longer flatters the smaller host.

use anyhow::Result;

use crate::bench::Bench;
use crate::examples::*;
use crate::fastest::CutOffs;
use crate::implementations::Implementation::{Aot, Jit};
use crate::plot::{self, Dot, Series};
use crate::report::figures::ratio;
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::Workload;

/// The AOT compiler goes on to a larger host only while it takes less than this many seconds.
const AOT_GOES_ON_UNDER: f64 = 0.3;
const AOT_CUT_OFF: f64 = 2.0;

struct Family {
    /// The search-bound workload whose fastest AOT build is run at the other sizes too.
    compared: Workload,
    sizes: &'static [usize],
    complexity: Complexity,
}

impl Family {
    fn workloads(&self) -> Vec<Workload> {
        let sizes = self.sizes.iter();
        sizes.map(|&size| self.compared.with_size(size)).collect()
    }
}

const fn family(compared: Workload, sizes: &'static [usize], complexity: Complexity) -> Family {
    Family {
        compared,
        sizes,
        complexity,
    }
}

const TO_A_MILLION: &[usize] = &[1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000];

#[rustfmt::skip]
const FAMILIES: [Family; 7] = [
    family(TRANSITIVE_CLOSURE.on("list", 100), &[25, 50, 100, 200, 460, 1_000], Complexity::Cubic),
    family(TWO_COLOUR.on("star", 50_000), &[1_000, 3_000, 10_000, 50_000, 100_000, 300_000, 1_000_000], Complexity::Items),
    family(SIERPINSKI.on("number", 10), &[6, 7, 8, 9, 10, 11, 12, 13], Complexity::Items),
    family(SHORTEST_PATHS.on("roads", 2_500), &[400, 900, 2_500, 10_000, 40_000, 100_000, 300_000, 1_000_000], Complexity::NLogN),
    family(COMPONENTS.on("random", 10_000), TO_A_MILLION, Complexity::NLogN),
    family(IS_ACYCLIC.on("dag", 30_000), TO_A_MILLION, Complexity::Items),
    family(PAIR_UP.on("twins", 30_000), TO_A_MILLION, Complexity::Items),
];

pub(super) fn workloads() -> Vec<Workload> {
    FAMILIES.iter().flat_map(Family::workloads).collect()
}

#[derive(Clone, Copy)]
enum Complexity {
    Items,
    NLogN,
    Cubic,
}

impl Complexity {
    fn name(self) -> &'static str {
        match self {
            Self::Items => "items",
            Self::NLogN => "n log n",
            Self::Cubic => "n³",
        }
    }

    fn work(self, workload: Workload, bench: &mut Bench) -> Result<f64> {
        let size = workload.host.size as f64;
        Ok(match self {
            Self::Items => bench.expected(workload)?.items as f64,
            Self::NLogN => size * size.log2(),
            Self::Cubic => size.powi(3),
        })
    }
}

struct Point {
    workload: Workload,
    items: f64,
    work: f64,
    jit: Run,
    aot: Option<Run>,
}

impl Point {
    fn time_per_work(&self) -> Option<f64> {
        ratio(self.jit.finished_seconds(), Some(self.work))
    }

    fn bytes_per_item(&self) -> Option<f64> {
        ratio(self.jit.peak_bytes(), Some(self.items))
    }
}

struct Curve {
    family: &'static Family,
    points: Vec<Point>,
}

impl Curve {
    /// The factor by which `figure` rises as the work grows about tenfold to the largest host.
    fn rise(&self, figure: fn(&Point) -> Option<f64>) -> Option<f64> {
        let largest = self.points.last()?;
        let smaller = self
            .points
            .iter()
            .rfind(|point| point.work * 8.0 <= largest.work)?;
        ratio(figure(largest), figure(smaller))
    }

    fn dots(&self) -> Vec<(f64, Dot)> {
        let dots = self.points.iter().flat_map(|point| {
            let aot = point.aot.as_ref().and_then(|run| Dot::of(Series::Aot, run));
            let dots = [Dot::of(Series::Jit, &point.jit), aot];
            dots.into_iter().flatten().map(|dot| (point.items, dot))
        });
        dots.collect()
    }
}

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let settings = bench.settings;
    let families = FAMILIES
        .iter()
        .filter(|family| !settings.select(&[family.compared]).is_empty());
    let curves: Vec<Curve> = families
        .map(|family| measure_curve(family, bench))
        .collect::<Result<_>>()?;

    report.section(
        "Growth",
        "The search-bound workloads on larger and larger hosts. *Items* are the nodes and edges of \
         the host or of the result, whichever has more. *Work* is the complexity that the program \
         should have. A *rise* compares the largest host with one that needs about a tenth of the \
         work: it is the factor by which the time per unit of work, or the memory per item, has \
         changed. A rise of 1 means no change, and a program that is quadratic in its work has 10.",
    );
    let panels: Vec<_> = curves
        .iter()
        .map(|it| (it.family.compared.family(), it.dots()))
        .collect();
    report.plot("growth.svg", "Time against size", |path| {
        plot::growth(path, &panels)
    })?;
    report.add(summary(&curves));
    report.add(format_args!(
        "The smaller hosts. An AOT build is given {AOT_CUT_OFF} s, and goes on to the next host only if it \
         has taken less than {AOT_GOES_ON_UNDER} s."
    ));
    report.add(smaller_hosts(&curves));
    Ok(())
}

fn measure_curve(family: &'static Family, bench: &mut Bench) -> Result<Curve> {
    let compared = family.compared.shrunk(bench.settings.shrink);
    let aot_runs = bench.aot_runs(compared, CutOffs::SEARCH)?;
    let mut workloads = bench.settings.select(&family.workloads());
    workloads.dedup();

    let mut points: Vec<Point> = Vec::new();
    for workload in workloads {
        if points.last().is_some_and(|last| !last.jit.is_finished()) {
            break;
        }
        let is_quick = |run: &Run| {
            run.seconds()
                .is_some_and(|seconds| seconds < AOT_GOES_ON_UNDER)
        };
        let goes_on = points
            .last()
            .is_none_or(|last| last.aot.as_ref().is_some_and(is_quick));
        let aot = match aot_runs.fastest() {
            Some(_) if workload == compared => Some(aot_runs.best().clone()),
            Some(aot) if goes_on => Some(bench.best_within(AOT_CUT_OFF, Aot(aot), workload)?),
            _ => None,
        };
        points.push(Point {
            workload,
            items: bench.expected(workload)?.items as f64,
            work: family.complexity.work(workload, bench)?,
            jit: bench.best_of(Jit, workload)?,
            aot,
        });
    }
    Ok(Curve { family, points })
}

fn summary(curves: &[Curve]) -> Table {
    let mut table = Table::new([
        "Largest host",
        "gp2-jit",
        "Work",
        "Rise in time",
        "Memory per item",
        "Rise in memory",
    ]);
    for curve in curves {
        let Some(largest) = curve.points.last() else {
            continue;
        };
        table.row([
            largest.workload.to_string(),
            largest.jit.to_string(),
            curve.family.complexity.name().to_owned(),
            format::factor(curve.rise(Point::time_per_work)),
            format::memory(largest.bytes_per_item()),
            format::factor(curve.rise(Point::bytes_per_item)),
        ]);
    }
    table
}

fn smaller_hosts(curves: &[Curve]) -> Table {
    let mut table = Table::new([
        "Workload",
        "Items",
        "gp2-jit",
        "Memory",
        "Fastest AOT build",
    ]);
    for point in curves
        .iter()
        .filter_map(|curve| curve.points.split_last())
        .flat_map(|(_, smaller)| smaller)
    {
        table.row([
            point.workload.to_string(),
            point.items.to_string(),
            point.jit.to_string(),
            format::memory(point.jit.peak_bytes()),
            point.aot.as_ref().map(Run::to_string).unwrap_or_default(),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shared_workloads::SEARCH;

    #[test]
    fn rise_tells_quadratic_from_linear() {
        let rise = |seconds: fn(f64) -> f64| {
            let family = &FAMILIES[6];
            let point = |&size: &usize| Point {
                workload: family.compared.with_size(size),
                items: size as f64,
                work: size as f64,
                jit: Run::taking(seconds(size as f64), 1.0),
                aot: None,
            };
            let points = family.sizes.iter().map(point).collect();
            Curve { family, points }.rise(Point::time_per_work)
        };
        assert_eq!(rise(|n| 3.0 * n), Some(1.0));
        assert_eq!(rise(|n| n * n), Some(10.0));
    }

    #[test]
    fn each_curve_passes_through_its_search_bound_workload() {
        for Family {
            compared, sizes, ..
        } in &FAMILIES
        {
            assert!(
                SEARCH.contains(compared) && sizes.contains(&compared.host.size),
                "{compared}"
            );
        }
    }
}
