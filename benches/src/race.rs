//! Finds the fastest peer without waiting for the slow ones.
//!
//! A *trial* on a job about ten times cheaper puts the peers in order. In the final, a peer is
//! stopped once it is behind the leader. It is not started if it was far behind the leader in the
//! trial, or if the trial alone took a fifth of the time allowed. A peer that crashes or is wrong
//! never leads, so it never keeps another from running.

use anyhow::Result;

use crate::run::Run;

/// The part of the cut-off that a trial may take: twice what a peer needs that would just finish.
const TRIAL_SHARE: f64 = 0.2;
/// A smaller difference than this, in seconds, says nothing.
const NOISE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The most seconds that a peer is given.
    pub(crate) cut_off: f64,
    /// How many times smaller the job of the trial is.
    pub(crate) trial_factor: usize,
    /// How far behind, as a multiple of the leader's time, a peer may be and still go on.
    trial_slack: f64,
    final_slack: f64,
}

impl Terms {
    /// A slower build may need the least memory, so it has to finish.
    pub(crate) const LINEAR: Self = Self {
        trial_slack: 5.0,
        final_slack: 5.0,
        ..Self::within(20.0)
    };
    /// The peers are quadratic or worse, so a quarter of the job is cheap enough.
    pub(crate) const SEARCH: Self = Self {
        trial_factor: 4,
        ..Self::within(5.0)
    };

    pub(crate) const fn within(cut_off: f64) -> Self {
        Self {
            cut_off,
            trial_factor: 10,
            trial_slack: 2.0,
            final_slack: 1.1,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Round {
    Trial,
    Final,
}

/// Every peer's run on one workload, in the order that the peers are listed.
#[derive(Clone, Default)]
pub(crate) struct Standings(pub(crate) Vec<Run>);

impl Standings {
    pub(crate) fn leader(&self) -> Option<usize> {
        let times = self
            .0
            .iter()
            .enumerate()
            .filter_map(|(peer, run)| Some((peer, run.seconds()?)));
        times
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(peer, _)| peer)
    }

    pub(crate) fn best(&self) -> &Run {
        self.leader().map_or(&Run::Absent, |peer| &self.0[peer])
    }

    pub(crate) fn least_bytes(&self) -> Option<f64> {
        self.0.iter().filter_map(Run::peak_bytes).reduce(f64::min)
    }
}

/// `run` is given the round, a peer's index and a time limit in seconds.
pub(crate) fn race(
    peers: usize,
    terms: Terms,
    mut run: impl FnMut(Round, usize, f64) -> Result<Run>,
) -> Result<Standings> {
    let trial_cut_off = TRIAL_SHARE * terms.cut_off;
    let mut trial = Standings::default();
    for peer in 0..peers {
        // Long enough for a cut-off to show that the peer is far behind.
        let limit = limit(&trial, 1.5 * terms.trial_slack, 2.0 * NOISE, trial_cut_off);
        trial.0.push(run(Round::Trial, peer, limit)?);
    }
    // A peer without a time goes last, but is not ruled out.
    let trial_time = |peer: usize| trial.0[peer].seconds();
    let rank = |peer| trial_time(peer).unwrap_or(f64::INFINITY);
    let mut order: Vec<usize> = (0..peers).collect();
    order.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)));

    let mut standings = Standings(vec![Run::Outrun; peers]);
    for peer in order {
        if let (Some(own), Some(best)) = (trial_time(peer), standings.leader().and_then(trial_time))
            && own >= trial_cut_off.min(best * terms.trial_slack + NOISE)
        {
            continue;
        }
        let limit = limit(&standings, terms.final_slack, NOISE, terms.cut_off);
        standings.0[peer] = match run(Round::Final, peer, limit)? {
            Run::CutOff { .. } if limit < terms.cut_off => Run::Outrun,
            other => other,
        };
    }
    Ok(standings)
}

fn limit(so_far: &Standings, factor: f64, margin: f64, most: f64) -> f64 {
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

    /// Races peers with the given times in the trial and the final. Also returns the finals' cost.
    fn simulate(times: &[(f64, f64)]) -> (Standings, f64) {
        let mut spent = 0.0;
        let standings = race(times.len(), Terms::within(CUT_OFF), |round, peer, limit| {
            let seconds = if round == Round::Trial {
                times[peer].0
            } else {
                times[peer].1
            };
            if round == Round::Final {
                spent += seconds.clamp(0.0, limit);
            }
            Ok(match seconds {
                CRASH => Run::Crashed(String::new()),
                _ if seconds > limit => Run::CutOff { seconds: limit },
                _ => Run::taking(seconds, 1.0),
            })
        });
        (standings.unwrap(), spent)
    }

    #[test]
    fn slow_peers_cost_little() {
        let (standings, spent) = simulate(&[(9.0, 90.0), (0.3, 3.0), (0.4, 15.0), (5.0, 50.0)]);
        assert_eq!(
            (standings.leader(), standings.best().seconds()),
            (Some(1), Some(3.0))
        );
        assert_eq!(standings.0[2], Run::Outrun);
        assert!(spent < 7.0, "{spent}");
    }

    #[test]
    fn only_one_hopeless_peer_is_waited_for() {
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
        let (standings, _) = simulate(&[(0.01, CRASH), (1.0, 10.0)]);
        assert_eq!(standings.best().seconds(), Some(10.0));
        assert_eq!(
            simulate(&[(0.1, 5.0), (CRASH, 4.0)]).0.best().seconds(),
            Some(4.0)
        );
        assert_eq!(simulate(&[(CRASH, CRASH)]).0.best().seconds(), None);
    }

    #[test]
    fn a_peer_that_never_finishes_counts_as_the_cut_off() {
        let (standings, _) = simulate(&[(1.0, 99.0), (1.0, 99.0)]);
        assert_eq!(
            (standings.best().seconds(), standings.least_bytes()),
            (Some(CUT_OFF), None)
        );
    }
}
