//! Measures how the work of a program grows with its host.

use std::time::Duration;

use gp2_graph::internal::Instant;

use crate::{Error, Graph, Limit, Options, Outcome, Program, RuleProfile};

/// An exponent is fitted to the hosts that are at most this many times smaller than the largest,
const FITTED_RANGE: f64 = 10.0;
/// and to at least this many if there are so many.
const FEWEST_FITTED: usize = 3;
/// A run is timed up to this many times, for as long as those take less than [`STEADY`] together.
const MOST_TIMINGS: usize = 5;
const STEADY: Duration = Duration::from_millis(50);

/// What [`Program::growth`] measured.
#[derive(Debug)]
#[non_exhaustive]
pub struct Growth {
    /// One for each host, in the order of the sizes.
    pub measurements: Vec<Measurement>,
    /// Why a host was left unmeasured: the error of its run, or a limit.
    pub stopped_by: Option<Error>,
}

/// A run on one host.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The size that the host was made for.
    pub size: usize,
    /// How many nodes it has.
    pub nodes: usize,
    /// How many edges it has.
    pub edges: usize,
    /// How many times rules were applied, undone or not.
    pub applications: u64,
    /// How many nodes and edges their searches tried.
    pub candidates: u64,
    /// The time of a run that counts nothing, without that of making the host.
    pub time: Duration,
    /// Whether the program failed.
    pub failed: bool,
    /// The share of each rule.
    pub rules: Vec<RuleProfile>,
}

/// For each figure, the k with which it is most nearly proportional to n<sup>k</sup> on the largest
/// hosts. There is none without two hosts to compare.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exponents {
    /// That of the applications.
    pub applications: Option<f64>,
    /// That of the candidates.
    pub candidates: Option<f64>,
    /// That of the time.
    pub seconds: Option<f64>,
}

impl Program {
    /// Runs it on a host of each size, from small to large, until the time limit would not allow the next.
    ///
    /// ```
    /// use gp2_jit::{Graph, Label, Options, Program, Source};
    ///
    /// let text = "Main = drop!  drop(x: list) [ (n, x) | ] => [ | ] interface = {}";
    /// let program = Program::compile(&Source::new("drop.gp2", text))?;
    /// let discrete = |size| {
    ///     let mut host = Graph::new();
    ///     (0..size).try_for_each(|_| host.add_node(None, &Label::default()).map(drop))?;
    ///     Ok(host)
    /// };
    /// let growth = program.growth([100, 200, 400], discrete, &Options::default())?;
    /// assert!((growth.exponents().applications.unwrap() - 1.0).abs() < 1e-9);
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn growth(
        &self,
        sizes: impl IntoIterator<Item = usize>,
        mut host: impl FnMut(usize) -> Result<Graph, Error>,
        options: &Options,
    ) -> Result<Growth, Error> {
        self.main()?;
        let meter = Meter {
            program: self,
            // The run that is counted and those that are timed must make the same choices.
            options: (options.clone()).seed(options.seed.unwrap_or(1)),
            start: Instant::now(),
        };
        let (mut measurements, mut stopped_by) = (Vec::<Measurement>::new(), None);
        let mut last_cost = Duration::ZERO;
        for size in sizes {
            let start = Instant::now();
            // The cost grows at least as the size does. To try costs no more than the time that is left.
            let ratio = (measurements.last()).map_or(0.0, |it| size as f64 / it.size.max(1) as f64);
            let expected = Duration::try_from_secs_f64(last_cost.as_secs_f64() * ratio);
            let measured = (meter.within_time(expected.unwrap_or(Duration::MAX)))
                .and_then(|_| meter.measure(size, host(size)?));
            match measured {
                Ok(measurement) => measurements.push(measurement),
                Err(
                    reason @ (Error::Arithmetic { .. } | Error::Limit { .. } | Error::Cancelled),
                ) => {
                    stopped_by = Some(meter.own_name_for(reason));
                    break;
                }
                Err(error) => return Err(error),
            }
            last_cost = start.elapsed().saturating_sub(STEADY);
        }
        Ok(Growth {
            measurements,
            stopped_by,
        })
    }
}

struct Meter<'p> {
    program: &'p Program,
    options: Options,
    start: Instant,
}

impl Meter<'_> {
    /// The options for a run in the time that is left, if that is more than `needed`.
    fn within_time(&self, needed: Duration) -> Result<Options, Error> {
        let options = self.options.clone();
        let Some(limit) = options.limits.timeout else {
            return Ok(options);
        };
        match limit.saturating_sub(self.start.elapsed()) {
            left if left > needed => Ok(options.timeout(left)),
            _ => Err(Limit::Time(limit).into()),
        }
    }

    /// A run knows only of the time that was left to it.
    fn own_name_for(&self, reason: Error) -> Error {
        match (&reason, self.options.limits.timeout) {
            (
                Error::Limit {
                    limit: Limit::Time(_),
                    ..
                },
                Some(time),
            ) => Limit::Time(time).into(),
            _ => reason,
        }
    }

    fn measure(&self, size: usize, host: Graph) -> Result<Measurement, Error> {
        let counting = self.within_time(Duration::ZERO)?.profile(true);
        let (outcome, report) = self.program.run_with_report(host.try_clone()?, &counting);
        let failed = matches!(outcome?, Outcome::Failed(_));
        let (mut times, mut spent) = (Vec::new(), Duration::ZERO);
        // The first run may have to wait for the compiler.
        while times.len() < MOST_TIMINGS && spent < STEADY {
            let (graph, options) = (host.try_clone()?, self.within_time(Duration::ZERO)?);
            let start = Instant::now();
            let _result = self.program.run(graph, &options.profile(false))?;
            times.push(start.elapsed());
            spent = times.iter().sum();
        }
        Ok(Measurement {
            size,
            nodes: host.node_count(),
            edges: host.edge_count(),
            applications: report.profile.iter().map(|it| it.applications).sum(),
            candidates: report.profile.iter().map(|it| it.candidates).sum(),
            time: times.into_iter().min().unwrap_or_default(),
            failed,
            rules: report.profile,
        })
    }
}

impl Growth {
    /// Whether n is the number of nodes. If all hosts have equally many, it is their size.
    pub fn is_by_nodes(&self) -> bool {
        let mut counts = self.measurements.iter().map(|it| it.nodes);
        let first = counts.next();
        self.measurements.len() < 2 || counts.any(|count| Some(count) != first)
    }

    /// The measurements that the exponents are fitted to.
    pub fn fitted(&self) -> &[Measurement] {
        let all = &self.measurements[..];
        let largest = all.last().map_or(0.0, |it| self.n(it));
        let small = (all.iter()).take_while(|it| self.n(it) * FITTED_RANGE < largest);
        &all[small.count().min(all.len().saturating_sub(FEWEST_FITTED))..]
    }

    /// Those of the whole program.
    pub fn exponents(&self) -> Exponents {
        self.fit(|it| (it.applications, it.candidates, it.time))
    }

    /// Those of each rule that did any work on the largest host. The rule whose counts grow fastest is
    /// first, and of two that grow alike, the one that does more.
    pub fn rules(&self) -> Vec<(&str, Exponents)> {
        let largest = self.measurements.last().map_or(&[][..], |it| &it.rules);
        let work = |rule: &RuleProfile| rule.applications + rule.candidates;
        let busy = largest.iter().enumerate().filter(|it| work(it.1) > 0);
        let mut rules = Vec::from_iter(busy.map(|(position, rule)| {
            let figures = |it: &RuleProfile| (it.applications, it.candidates, it.time);
            (rule, self.fit(|it| figures(&it.rules[position])))
        }));
        rules.sort_by_key(|(rule, exponents)| {
            let steps = |it: Option<f64>| it.map(|exponent| (exponent * 5.0).round() as i64);
            let steepest = steps(exponents.applications).max(steps(exponents.candidates));
            std::cmp::Reverse((steepest, work(rule)))
        });
        (rules.into_iter().map(|(rule, it)| (&*rule.rule, it))).collect()
    }

    fn n(&self, measurement: &Measurement) -> f64 {
        match self.is_by_nodes() {
            true => measurement.nodes as f64,
            false => measurement.size as f64,
        }
    }

    fn fit(&self, figures: impl Fn(&Measurement) -> (u64, u64, Duration)) -> Exponents {
        let fit = |figure: fn((u64, u64, Duration)) -> f64| {
            let point = |it| (self.n(it), figure(figures(it)));
            exponent(&Vec::from_iter(self.fitted().iter().map(point)))
        };
        Exponents {
            applications: fit(|it| it.0 as f64),
            candidates: fit(|it| it.1 as f64),
            seconds: fit(|it| it.2.as_secs_f64()),
        }
    }
}

/// The slope of the line of least squares through the logarithms of these points.
fn exponent(points: &[(f64, f64)]) -> Option<f64> {
    if points.len() >= 2 && points.iter().all(|it| it.1 == points[0].1) {
        return Some(0.0);
    }
    let positive = points.iter().filter(|&&(x, y)| x > 0.0 && y > 0.0);
    let logarithms = Vec::from_iter(positive.map(|(x, y)| (x.ln(), y.ln())));
    let centre = logarithms.iter().map(|it| it.0).sum::<f64>() / logarithms.len() as f64;
    let spread: f64 = logarithms.iter().map(|it| (it.0 - centre).powi(2)).sum();
    let lean: f64 = logarithms.iter().map(|(x, y)| (x - centre) * y).sum();
    (spread > 1e-12).then(|| lean / spread)
}

#[cfg(test)]
mod tests {
    use super::exponent;

    #[test]
    fn a_power_gives_its_exponent_and_too_few_points_give_none() {
        let cubic = [10.0, 20.0, 50.0].map(|n| (n, 7.0 * n * n * n));
        assert!((exponent(&cubic).unwrap() - 3.0).abs() < 1e-9);
        assert_eq!(exponent(&[(1.0, 0.0), (2.0, 0.0)]), Some(0.0));
        assert_eq!(exponent(&[(1.0, 0.0), (2.0, 5.0)]), None);
        assert_eq!(exponent(&[(3.0, 1.0), (3.0, 5.0)]), None);
        assert_eq!(exponent(&[]), None);
    }
}
