//! Finds the fastest peer without waiting for the slow ones.
//!
//! A *heat* on a smaller host puts the peers in order. In the final, a peer is stopped once it is
//! behind the leader, and is not started if it was far behind the leader in the heat. A peer that
//! crashes or is wrong never leads, so it never keeps another from running.

use anyhow::Result;

use crate::run::Run;

/// The most seconds that a peer is given.
pub(crate) const CUT_OFF: f64 = 20.0;
const HEAT_CUT_OFF: f64 = 2.0;
/// A smaller difference than this, in seconds, says nothing.
const NOISE: f64 = 0.05;

/// How far behind, as a multiple of the leader's time, a peer may be and still go on.
#[derive(Clone, Copy)]
pub(crate) struct Slack {
    heat: f64,
    last: f64,
}

impl Slack {
    pub(crate) const FOR_TIME: Self = Self {
        heat: 2.0,
        last: 1.1,
    };
    /// A slower build may need the least memory, so it has to finish.
    pub(crate) const FOR_MEMORY: Self = Self {
        heat: 5.0,
        last: 5.0,
    };
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Round {
    Heat,
    Final,
}

/// Every peer's run on one workload, in the order that the peers are listed.
#[derive(Clone)]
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

    pub(crate) fn best(&self) -> Option<&Run> {
        self.leader().map(|peer| &self.0[peer])
    }

    pub(crate) fn best_seconds(&self) -> Option<f64> {
        self.best()?.seconds()
    }

    pub(crate) fn least_bytes(&self) -> Option<f64> {
        self.0.iter().filter_map(Run::peak_bytes).reduce(f64::min)
    }
}

/// `run` is given the round, a peer's index and a time limit in seconds.
pub(crate) fn race(
    peers: usize,
    slack: Slack,
    mut run: impl FnMut(Round, usize, f64) -> Result<Run>,
) -> Result<Standings> {
    let mut heat = Standings(Vec::new());
    for peer in 0..peers {
        // Long enough for a cut-off to show that the peer is far behind.
        let limit = limit(&heat, 1.5 * slack.heat, 2.0 * NOISE, HEAT_CUT_OFF);
        heat.0.push(run(Round::Heat, peer, limit)?);
    }
    // A peer without a time goes last, but is not ruled out.
    let heat_time = |peer: usize| heat.0[peer].seconds();
    let mut order: Vec<usize> = (0..peers).collect();
    order.sort_by(|&a, &b| {
        heat_time(a)
            .unwrap_or(CUT_OFF)
            .total_cmp(&heat_time(b).unwrap_or(CUT_OFF))
    });

    let mut standings = Standings(vec![Run::Outrun; peers]);
    for peer in order {
        let to_beat = standings.leader().and_then(heat_time);
        if heat_time(peer)
            .zip(to_beat)
            .is_some_and(|(own, best)| own > best * slack.heat + NOISE)
        {
            continue;
        }
        let limit = limit(&standings, slack.last, NOISE, CUT_OFF);
        standings.0[peer] = match run(Round::Final, peer, limit)? {
            Run::CutOff { .. } if limit < CUT_OFF => Run::Outrun,
            other => other,
        };
    }
    Ok(standings)
}

fn limit(so_far: &Standings, factor: f64, margin: f64, most: f64) -> f64 {
    so_far
        .best_seconds()
        .map_or(most, |best| most.min(best * factor + margin))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CRASH: f64 = -1.0;

    /// Races peers with the given times in the heat and the final. Also returns the finals' cost.
    fn simulate(times: &[(f64, f64)]) -> (Standings, f64) {
        let mut spent = 0.0;
        let standings = race(times.len(), Slack::FOR_TIME, |round, peer, limit| {
            let seconds = if round == Round::Heat {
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
                _ => Run::Finished {
                    seconds,
                    peak_bytes: 1.0,
                },
            })
        });
        (standings.unwrap(), spent)
    }

    #[test]
    fn slow_peers_cost_little() {
        let (standings, spent) = simulate(&[(9.0, 90.0), (0.3, 3.0), (0.4, 15.0), (5.0, 50.0)]);
        assert_eq!(
            (standings.leader(), standings.best_seconds()),
            (Some(1), Some(3.0))
        );
        assert_eq!(standings.0[2], Run::Outrun);
        assert!(spent < 7.0, "{spent}");
    }

    #[test]
    fn the_loser_of_a_close_heat_can_win() {
        assert_eq!(
            simulate(&[(0.3, 3.0), (0.5, 2.0)]).0.best_seconds(),
            Some(2.0)
        );
    }

    #[test]
    fn a_crash_is_not_counted_and_rules_nobody_out() {
        let (standings, _) = simulate(&[(0.01, CRASH), (1.0, 10.0)]);
        assert_eq!(standings.best_seconds(), Some(10.0));
        assert_eq!(
            simulate(&[(0.1, 5.0), (CRASH, 4.0)]).0.best_seconds(),
            Some(4.0)
        );
        assert_eq!(simulate(&[(CRASH, CRASH)]).0.best_seconds(), None);
    }

    #[test]
    fn a_peer_that_never_finishes_counts_as_the_cut_off() {
        let (standings, _) = simulate(&[(1.0, 99.0), (1.0, 99.0)]);
        assert_eq!(
            (standings.best_seconds(), standings.least_bytes()),
            (Some(CUT_OFF), None)
        );
    }
}
