//! How one contestant did on one workload.

use std::fmt;

use crate::report::format;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Run {
    /// It gave a legal result.
    Finished {
        seconds: f64,
        peak_bytes: f64,
    },
    /// It was stopped at the time limit, which counts as its time.
    CutOff {
        seconds: f64,
    },
    /// It was stopped, or not started, because another peer is faster.
    Outrun,
    NotBuilt,
    Crashed(String),
    Wrong(String),
}

impl Run {
    /// The time that counts, if any does.
    pub(crate) fn seconds(&self) -> Option<f64> {
        match *self {
            Self::Finished { seconds, .. } | Self::CutOff { seconds } => Some(seconds),
            _ => None,
        }
    }

    pub(crate) fn peak_bytes(&self) -> Option<f64> {
        match *self {
            Self::Finished { peak_bytes, .. } => Some(peak_bytes),
            _ => None,
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        matches!(self, Self::Finished { .. })
    }

    /// What went wrong, at more length than a table has room for.
    pub(crate) fn detail(&self) -> Option<&str> {
        match self {
            Self::Crashed(detail) | Self::Wrong(detail) => Some(detail),
            _ => None,
        }
    }

    /// Takes the better figures of two runs. A crash or a wrong result is never forgotten.
    pub(crate) fn improve(&mut self, again: Self) {
        match (&mut *self, again) {
            (
                Self::Finished {
                    seconds,
                    peak_bytes,
                },
                Self::Finished {
                    seconds: new_seconds,
                    peak_bytes: new_bytes,
                },
            ) => (*seconds, *peak_bytes) = (seconds.min(new_seconds), peak_bytes.min(new_bytes)),
            (_, fault @ (Self::Crashed(_) | Self::Wrong(_))) => *self = fault,
            _ => {}
        }
    }

    /// Whether to run again after so many `runs`: quick runs are noisy and cheap, slow ones neither.
    pub(crate) fn is_worth_repeating(&self, runs: u32) -> bool {
        match *self {
            Self::Finished { seconds, .. } => {
                seconds < 2.0 && (runs < 3 || (runs < 40 && seconds * f64::from(runs) < 0.5))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Finished { seconds, .. } => f.write_str(&format::time(seconds)),
            Self::CutOff { seconds } => write!(f, "over {}", format::time(seconds)),
            Self::Outrun => f.write_str("slower"),
            Self::NotBuilt => f.write_str("did not build"),
            Self::Crashed(_) => f.write_str("crashed"),
            Self::Wrong(_) => f.write_str("wrong result"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Run::*;

    #[test]
    fn the_best_figures_are_kept_until_a_fault() {
        let mut run = Finished {
            seconds: 1.0,
            peak_bytes: 9.0,
        };
        run.improve(Finished {
            seconds: 2.0,
            peak_bytes: 8.0,
        });
        run.improve(CutOff { seconds: 0.5 });
        assert_eq!(
            run,
            Finished {
                seconds: 1.0,
                peak_bytes: 8.0
            }
        );
        run.improve(Crashed("signal 11".into()));
        run.improve(Finished {
            seconds: 0.1,
            peak_bytes: 1.0,
        });
        assert_eq!(run.seconds(), None);
    }
}
