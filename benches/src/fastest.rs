//! Finds the fastest AOT build without waiting for the slow ones.
//!
//! A *trial* on a job about ten times smaller puts the builds in order. On the full job, a build is
//! stopped once it has taken longer than the fastest so far. It is not started if it was far slower
//! than that one in the trial, or if the trial alone took a fifth of the time allowed. A build that
//! crashes or is wrong has no time, so it never keeps another from running.

use anyhow::Result;

use crate::run::Run;

/// The part of the cut-off that a trial may take: twice what an AOT compiler needs that would just finish.
const TRIAL_SHARE: f64 = 0.2;
/// A smaller difference than this, in seconds, says nothing.
const NOISE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(crate) struct CutOffs {
    /// The most seconds that an AOT compiler is given.
    pub(crate) cut_off: f64,
    /// How many times smaller the job of the trial is.
    pub(crate) trial_factor: usize,
    /// How far behind, as a multiple of the fastest time, an AOT compiler may be and still go on.
    trial_slack: f64,
    full_slack: f64,
}

impl CutOffs {
    /// A slower build may need the least memory, so it has to finish.
    pub(crate) const LINEAR: Self = Self {
        trial_slack: 5.0,
        full_slack: 5.0,
        ..Self::within(20.0)
    };
    /// The AOT compilers are quadratic or worse, so a quarter of the job is cheap enough.
    pub(crate) const SEARCH: Self = Self {
        trial_factor: 4,
        ..Self::within(5.0)
    };

    pub(crate) const fn within(cut_off: f64) -> Self {
        Self {
            cut_off,
            trial_factor: 10,
            trial_slack: 2.0,
            full_slack: 1.1,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    Reduced,
    Full,
}

/// Every AOT compiler's run on one workload, in the order that the AOT compilers are listed.
#[derive(Clone, Default)]
pub(crate) struct AotRuns(pub(crate) Vec<Run>);

impl AotRuns {
    pub(crate) fn fastest(&self) -> Option<usize> {
        let times = self
            .0
            .iter()
            .enumerate()
            .filter_map(|(compiler, run)| Some((compiler, run.seconds()?)));
        times
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(compiler, _)| compiler)
    }

    pub(crate) fn best(&self) -> &Run {
        self.fastest()
            .map_or(&Run::Absent, |compiler| &self.0[compiler])
    }

    pub(crate) fn least_bytes(&self) -> Option<f64> {
        self.0.iter().filter_map(Run::peak_bytes).reduce(f64::min)
    }
}

/// `run` is given the size, an AOT compiler's index and a time limit in seconds.
pub(crate) fn find(
    compilers: usize,
    limits: CutOffs,
    mut run: impl FnMut(Size, usize, f64) -> Result<Run>,
) -> Result<AotRuns> {
    let trial_cut_off = TRIAL_SHARE * limits.cut_off;
    let mut trial = AotRuns::default();
    for compiler in 0..compilers {
        // Long enough for a cut-off to show that the AOT compiler is far behind.
        let limit = limit(&trial, 1.5 * limits.trial_slack, 2.0 * NOISE, trial_cut_off);
        trial.0.push(run(Size::Reduced, compiler, limit)?);
    }
    // An AOT compiler without a time goes last, but is not ruled out.
    let trial_time = |compiler: usize| trial.0[compiler].seconds();
    let rank = |compiler| trial_time(compiler).unwrap_or(f64::INFINITY);
    let mut order: Vec<usize> = (0..compilers).collect();
    order.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));

    let mut aot_runs = AotRuns(vec![Run::Slower; compilers]);
    for compiler in order {
        if let (Some(own), Some(best)) = (
            trial_time(compiler),
            aot_runs.fastest().and_then(trial_time),
        ) && own >= trial_cut_off.min(best * limits.trial_slack + NOISE)
        {
            continue;
        }
        let limit = limit(&aot_runs, limits.full_slack, NOISE, limits.cut_off);
        aot_runs.0[compiler] = match run(Size::Full, compiler, limit)? {
            Run::CutOff { .. } if limit < limits.cut_off => Run::Slower,
            other => other,
        };
    }
    Ok(aot_runs)
}

fn limit(so_far: &AotRuns, factor: f64, margin: f64, most: f64) -> f64 {
    so_far
        .best()
        .seconds()
        .map_or(most, |best| most.min(best * factor + margin))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CUT_OFF: f64 = 20.0;
    const CRASH: f64 = -1.0;

    /// Takes each build's time in the trial and on the full job. Also returns the time spent on the latter.
    fn simulate(times: &[(f64, f64)]) -> (AotRuns, f64) {
        let mut spent = 0.0;
        let aot_runs = find(
            times.len(),
            CutOffs::within(CUT_OFF),
            |size, compiler, limit| {
                let seconds = if size == Size::Reduced {
                    times[compiler].0
                } else {
                    times[compiler].1
                };
                if size == Size::Full {
                    spent += seconds.clamp(0.0, limit);
                }
                Ok(match seconds {
                    CRASH => Run::Crashed(String::new()),
                    _ if seconds > limit => Run::CutOff { seconds: limit },
                    _ => Run::taking(seconds, 1.0),
                })
            },
        );
        (aot_runs.unwrap(), spent)
    }

    #[test]
    fn slow_builds_cost_little() {
        let (aot_runs, spent) = simulate(&[(9.0, 90.0), (0.3, 3.0), (0.4, 15.0), (5.0, 50.0)]);
        assert_eq!(
            (aot_runs.fastest(), aot_runs.best().seconds()),
            (Some(1), Some(3.0))
        );
        assert_eq!(aot_runs.0[2], Run::Slower);
        assert!(spent < 7.0, "{spent}");
    }

    #[test]
    fn only_one_hopeless_build_is_waited_for() {
        assert_eq!(simulate(&[(9.0, 900.0); 4]).1, CUT_OFF);
    }

    #[test]
    fn the_loser_of_a_close_trial_can_win() {
        assert_eq!(
            simulate(&[(0.3, 3.0), (0.5, 2.0)]).0.best().seconds(),
            Some(2.0)
        );
    }

    #[test]
    fn a_crash_is_not_counted_and_rules_nobody_out() {
        let (aot_runs, _) = simulate(&[(0.01, CRASH), (1.0, 10.0)]);
        assert_eq!(aot_runs.best().seconds(), Some(10.0));
        assert_eq!(
            simulate(&[(0.1, 5.0), (CRASH, 4.0)]).0.best().seconds(),
            Some(4.0)
        );
        assert_eq!(simulate(&[(CRASH, CRASH)]).0.best().seconds(), None);
    }

    #[test]
    fn a_build_that_never_finishes_counts_as_the_cut_off() {
        let (aot_runs, _) = simulate(&[(1.0, 99.0), (1.0, 99.0)]);
        assert_eq!(
            (aot_runs.best().seconds(), aot_runs.least_bytes()),
            (Some(CUT_OFF), None)
        );
    }
}
