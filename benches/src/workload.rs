//! A workload is a program and a generated host.

use std::fmt;
use std::path::PathBuf;

use crate::workspace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Program {
    ChurnEdges,
    ChurnNodes,
    Components,
    Countdown,
    IsAcyclic,
    IsBinaryDag,
    IsDiscrete,
    IsTree,
    PairUp,
    Rollback,
    ShortestPaths,
    Sierpinski,
    TransitiveClosure,
    TwoColour,
}

impl Program {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::ChurnEdges => "churn-edges",
            Self::ChurnNodes => "churn-nodes",
            Self::Components => "components",
            Self::Countdown => "countdown",
            Self::IsAcyclic => "is-acyclic",
            Self::IsBinaryDag => "is-binary-dag",
            Self::IsDiscrete => "is-discrete",
            Self::IsTree => "is-tree",
            Self::PairUp => "pair-up",
            Self::Rollback => "rollback",
            Self::ShortestPaths => "shortest-paths",
            Self::Sierpinski => "sierpinski",
            Self::TransitiveClosure => "transitive-closure",
            Self::TwoColour => "two-colour",
        }
    }

    pub(crate) fn path(self) -> PathBuf {
        let folder = match self {
            Self::ChurnEdges | Self::ChurnNodes => "benches/programs",
            _ => "examples",
        };
        workspace::root()
            .join(folder)
            .join(self.name())
            .with_extension("gp2")
    }

    /// Whether `gp2-by-hand` has a job of this name.
    pub(crate) fn has_baseline(self) -> bool {
        matches!(
            self,
            Self::IsDiscrete | Self::IsBinaryDag | Self::IsTree | Self::TwoColour
        )
    }

    pub(crate) const fn on(self, shape: &'static str, size: u64) -> Workload {
        Workload {
            program: self,
            host: Host { shape, size },
        }
    }
}

/// The arguments of `gp2-jit generate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Host {
    pub(crate) shape: &'static str,
    pub(crate) size: u64,
}

impl Host {
    /// Whether the host is one node labelled with the size, not a graph of that size.
    pub(crate) fn is_number(self) -> bool {
        self.shape == "number"
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Workload {
    pub(crate) program: Program,
    pub(crate) host: Host,
}

impl Workload {
    /// The name without the size.
    pub(crate) fn family(self) -> String {
        format!("{} {}", self.program.name(), self.host.shape)
    }

    pub(crate) fn with_size(self, size: u64) -> Self {
        self.program.on(self.host.shape, size)
    }

    /// The same workload with about `factor` times fewer items in its largest graph, or a tiny one.
    pub(crate) fn shrunk(self, factor: u32) -> Self {
        let size = self.host.size;
        let (smaller, tiny) = match self.program {
            Program::Sierpinski => (size.saturating_sub(factor.ilog(3).into()), 2),
            Program::TransitiveClosure => (size / u64::from(factor.isqrt()), 9),
            _ => (size / u64::from(factor), 9),
        };
        self.with_size(smaller.max(tiny).min(size))
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.family(), self.host.size)
    }
}

#[cfg(test)]
mod tests {
    use super::Program::*;

    #[test]
    fn shrinking_follows_the_size_of_the_result() {
        assert_eq!(IsTree.on("grid", 900).shrunk(9).host.size, 100);
        assert_eq!(TransitiveClosure.on("list", 900).shrunk(9).host.size, 300);
        assert_eq!(Sierpinski.on("number", 10).shrunk(9).host.size, 8);
        assert_eq!(Sierpinski.on("number", 3).shrunk(1000).host.size, 2);
    }
}
