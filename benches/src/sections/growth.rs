//! Time and memory against size, up to hosts that no peer finishes.
//!
//! Each family has a yardstick for the work that it should take. Growth is judged over the last
//! tenfold increase of that work, where start-up no longer flatters the smaller host.

use anyhow::Result;

use crate::bench::Bench;
use crate::contestants::Contestant::{Jit, Peer};
use crate::examples::*;
use crate::plot::{self, Dot, Series};
use crate::race::Terms;
use crate::report::Goal::{FactorAtMost, SecondsAtMost};
use crate::report::figures::{most, ratio};
use crate::report::{Report, Table, format};
use crate::run::Run;
use crate::workload::Workload;

/// The peer goes on to a larger host only while it takes less than this many seconds.
const PEER_CHEAP: f64 = 0.3;
const PEER_CUT_OFF: f64 = 2.0;

struct Family {
    /// The search-bound workload whose winner stands for the peers.
    raced: Workload,
    sizes: &'static [usize],
    yardstick: Yardstick,
}

impl Family {
    fn workloads(&self) -> Vec<Workload> {
        let sizes = self.sizes.iter();
        sizes.map(|&size| self.raced.with_size(size)).collect()
    }
}

const fn family(raced: Workload, sizes: &'static [usize], yardstick: Yardstick) -> Family {
    Family {
        raced,
        sizes,
        yardstick,
    }
}

const TO_A_MILLION: &[usize] = &[1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000];

#[rustfmt::skip]
const FAMILIES: [Family; 7] = [
    family(TRANSITIVE_CLOSURE.on("list", 100), &[25, 50, 100, 200, 460, 1_000], Yardstick::Cubic),
    family(TWO_COLOUR.on("star", 50_000), &[1_000, 3_000, 10_000, 50_000, 100_000, 300_000, 1_000_000], Yardstick::Items),
    family(SIERPINSKI.on("number", 10), &[6, 7, 8, 9, 10, 11, 12, 13], Yardstick::Items),
    family(SHORTEST_PATHS.on("roads", 2_500), &[400, 900, 2_500, 10_000, 40_000, 100_000, 300_000, 1_000_000], Yardstick::NLogN),
    family(COMPONENTS.on("random", 10_000), TO_A_MILLION, Yardstick::NLogN),
    family(IS_ACYCLIC.on("dag", 30_000), TO_A_MILLION, Yardstick::Items),
    family(PAIR_UP.on("twins", 30_000), TO_A_MILLION, Yardstick::Items),
];

pub(super) fn workloads() -> Vec<Workload> {
    FAMILIES.iter().flat_map(Family::workloads).collect()
}

#[derive(Clone, Copy)]
enum Yardstick {
    Items,
    NLogN,
    Cubic,
}

impl Yardstick {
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
    peer: Option<Run>,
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
    fn largest_seconds(&self) -> Option<f64> {
        self.points.last()?.jit.seconds()
    }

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
            let peer = point
                .peer
                .as_ref()
                .and_then(|run| Dot::of(Series::Aot, run));
            let dots = [Dot::of(Series::Jit, &point.jit), peer];
            dots.into_iter().flatten().map(|dot| (point.items, dot))
        });
        dots.collect()
    }
}

pub(super) fn measure(bench: &mut Bench, report: &mut Report) -> Result<()> {
    let settings = bench.settings;
    let families = FAMILIES
        .iter()
        .filter(|family| !settings.select(&[family.raced]).is_empty());
    let curves: Vec<Curve> = families
        .map(|family| trace(family, bench))
        .collect::<Result<_>>()?;

    report.section(
        "Growth",
        "Items are the nodes and edges of the host or the result, whichever has more. A rise is the \
         factor by which time per unit of work, or memory per item, changes as the work grows about \
         tenfold to the largest host: 1 is no change, and quadratic time would give 10.",
    );
    let panels: Vec<_> = curves
        .iter()
        .map(|it| (it.family.raced.family(), it.dots()))
        .collect();
    report.plot("growth.svg", "Time against size", |path| {
        plot::growth(path, &panels)
    })?;
    report.add(summary(&curves));
    report.add(every_point(&curves));

    let slowest = most(curves.iter().map(Curve::largest_seconds));
    report.target("Growth: slowest large host", slowest, SecondsAtMost(10.0));
    let rise = |figure| most(curves.iter().map(|curve| curve.rise(figure)));
    report.target(
        "Growth: greatest rise in time per unit of work",
        rise(Point::time_per_work),
        FactorAtMost(2.0),
    );
    report.target(
        "Growth: greatest rise in memory per item",
        rise(Point::bytes_per_item),
        FactorAtMost(1.5),
    );
    Ok(())
}

fn trace(family: &'static Family, bench: &mut Bench) -> Result<Curve> {
    let raced = family.raced.shrunk(bench.settings.shrink);
    let standings = bench.race(raced, Terms::SEARCH)?;
    let mut workloads = bench.settings.select(&family.workloads());
    workloads.dedup();

    let mut points: Vec<Point> = Vec::new();
    for workload in workloads {
        if points.last().is_some_and(|last| !last.jit.is_finished()) {
            break;
        }
        let is_cheap = |run: &Run| run.seconds().is_some_and(|seconds| seconds < PEER_CHEAP);
        let goes_on = points
            .last()
            .is_none_or(|last| last.peer.as_ref().is_some_and(is_cheap));
        let peer = match standings.leader() {
            Some(_) if workload == raced => Some(standings.best().clone()),
            Some(peer) if goes_on => Some(bench.best_within(PEER_CUT_OFF, Peer(peer), workload)?),
            _ => None,
        };
        points.push(Point {
            workload,
            items: bench.expected(workload)?.items as f64,
            work: family.yardstick.work(workload, bench)?,
            jit: bench.best_of(Jit, workload)?,
            peer,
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
            curve.family.yardstick.name().to_owned(),
            format::factor(curve.rise(Point::time_per_work)),
            format::memory(largest.bytes_per_item()),
            format::factor(curve.rise(Point::bytes_per_item)),
        ]);
    }
    table
}

fn every_point(curves: &[Curve]) -> Table {
    let mut table = Table::new(["Workload", "Items", "gp2-jit", "Memory", "Best AOT build"]);
    for point in curves.iter().flat_map(|curve| &curve.points) {
        table.row([
            point.workload.to_string(),
            point.items.to_string(),
            point.jit.to_string(),
            format::memory(point.jit.peak_bytes()),
            point.peer.as_ref().map(Run::to_string).unwrap_or_default(),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sections::lists::SEARCH;

    #[test]
    fn rise_tells_quadratic_from_linear() {
        let rise = |seconds: fn(f64) -> f64| {
            let family = &FAMILIES[6];
            let point = |&size: &usize| Point {
                workload: family.raced.with_size(size),
                items: size as f64,
                work: size as f64,
                jit: Run::taking(seconds(size as f64), 1.0),
                peer: None,
            };
            let points = family.sizes.iter().map(point).collect();
            Curve { family, points }.rise(Point::time_per_work)
        };
        assert_eq!(rise(|n| 3.0 * n), Some(1.0));
        assert_eq!(rise(|n| n * n), Some(10.0));
    }

    #[test]
    fn each_curve_passes_through_its_search_bound_workload() {
        for Family { raced, sizes, .. } in &FAMILIES {
            assert!(
                SEARCH.contains(raced) && sizes.contains(&raced.host.size),
                "{raced}"
            );
        }
    }
}
