//! How one implementation did on one workload.

use std::cmp::Ordering;
use std::fmt;

use crate::report::figures::ratio;
use crate::report::format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Figures {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: f64,
    /// What `--stats` gives for the run itself, without loading and writing.
    pub(crate) rewriting_seconds: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Run {
    /// It gave a legal result.
    Finished(Figures),
    /// It was stopped at the time limit, which counts as its time.
    CutOff {
        seconds: f64,
    },
    /// It was stopped, or not started, because another AOT compiler is faster.
    Slower,
    /// It took no part: it was not named, has no such job, or could not build the program.
    Absent,
    Crashed(String),
    Wrong(String),
}

impl Run {
    fn figures(&self) -> Option<Figures> {
        match *self {
            Self::Finished(figures) => Some(figures),
            _ => None,
        }
    }

    /// The time that counts, if any does.
    pub(crate) fn seconds(&self) -> Option<f64> {
        match *self {
            Self::CutOff { seconds } => Some(seconds),
            _ => self.finished_seconds(),
        }
    }

    pub(crate) fn finished_seconds(&self) -> Option<f64> {
        Some(self.figures()?.seconds)
    }

    pub(crate) fn rewriting_seconds(&self) -> Option<f64> {
        self.figures()?.rewriting_seconds
    }

    pub(crate) fn peak_bytes(&self) -> Option<f64> {
        Some(self.figures()?.peak_bytes)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.figures().is_some()
    }

    /// Whether it came to an end by itself, with a legal result or not.
    pub(crate) fn has_ended(&self) -> bool {
        matches!(self, Self::Finished(_) | Self::Crashed(_) | Self::Wrong(_))
    }

    /// If `other` was cut off this is an upper bound, so it never flatters `self`.
    pub(crate) fn time_over(&self, other: &Self) -> Option<f64> {
        ratio(self.finished_seconds(), other.seconds())
    }

    /// Orders runs by their time, with those that have none last.
    pub(crate) fn cmp_time(&self, other: &Self) -> Ordering {
        let [ours, theirs] = [self, other].map(|run| run.seconds().unwrap_or(f64::INFINITY));
        ours.total_cmp(&theirs)
    }

    /// Takes the better figures of two runs. A crash or a wrong result is never forgotten.
    pub(crate) fn improve(&mut self, again: Self) {
        match (&mut *self, again) {
            (Self::Finished(best), Self::Finished(new)) => {
                best.seconds = best.seconds.min(new.seconds);
                best.peak_bytes = best.peak_bytes.min(new.peak_bytes);
                let both = best.rewriting_seconds.zip(new.rewriting_seconds);
                best.rewriting_seconds = both.map(|(best, new)| best.min(new));
            }
            (_, fault @ (Self::Crashed(_) | Self::Wrong(_))) => *self = fault,
            _ => {}
        }
    }

    /// Whether to run again after so many `runs`: quick runs are noisy and cheap, slow ones neither.
    pub(crate) fn is_worth_repeating(&self, runs: u32) -> bool {
        self.finished_seconds().is_some_and(|seconds| {
            seconds < 2.0 && (runs < 3 || (runs < 40 && seconds * f64::from(runs) < 0.3))
        })
    }

    #[cfg(test)]
    pub(crate) fn taking(seconds: f64, peak_bytes: f64) -> Self {
        Self::Finished(Figures {
            seconds,
            peak_bytes,
            rewriting_seconds: Some(seconds / 2.0),
        })
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Finished(figures) => f.write_str(&format::time(figures.seconds)),
            Self::CutOff { seconds } => write!(f, "over {}", format::time(seconds)),
            Self::Slower => f.write_str("slower"),
            Self::Absent => f.write_str(format::MISSING),
            Self::Crashed(_) => f.write_str("crashed"),
            Self::Wrong(_) => f.write_str("wrong result"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_figures_are_kept_until_a_fault() {
        let mut run = Run::taking(1.0, 9.0);
        run.improve(Run::taking(2.0, 8.0));
        run.improve(Run::CutOff { seconds: 0.5 });
        assert_eq!(run, Run::taking(1.0, 8.0));
        run.improve(Run::Crashed("signal 11".into()));
        run.improve(Run::taking(0.1, 1.0));
        assert_eq!(run.seconds(), None);
    }

    #[test]
    fn a_run_that_was_cut_off_is_never_ahead() {
        let (finished, cut_off) = (Run::taking(4.0, 1.0), Run::CutOff { seconds: 2.0 });
        assert_eq!(finished.time_over(&cut_off), Some(2.0));
        assert_eq!(cut_off.time_over(&finished), None);
    }
}
