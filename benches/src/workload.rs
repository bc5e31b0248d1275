//! A workload is a program and a generated host.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::graph::Graph;
use crate::program::{Order, Program};

/// Every shape of host can be made at this size.
pub(crate) const TINY: usize = 9;

#[derive(Clone, Copy)]
pub(crate) struct Host {
    pub(crate) shape: &'static str,
    pub(crate) size: usize,
    /// Makes the host, unless `gp2-jit generate` knows the shape.
    pub(crate) build: Option<fn(usize) -> Graph>,
    /// One more node, which has a huge label and which no rule matches.
    pub(crate) has_spare_node: bool,
}

impl Host {
    /// The name without the size.
    pub(crate) fn family(self) -> String {
        let spare = if self.has_spare_node { "+spare" } else { "" };
        format!("{}{spare}", self.shape)
    }

    /// Whether the host is one node labelled with the size, not a graph of that size.
    pub(crate) fn is_number(self) -> bool {
        self.shape == "number"
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Workload {
    pub(crate) program: Program,
    pub(crate) host: Host,
}

impl Program {
    /// On a host from `gp2-jit generate`.
    pub(crate) const fn on(self, shape: &'static str, size: usize) -> Workload {
        Workload {
            program: self,
            host: Host {
                shape,
                size,
                build: None,
                has_spare_node: false,
            },
        }
    }

    pub(crate) const fn on_built(
        self,
        shape: &'static str,
        build: fn(usize) -> Graph,
        size: usize,
    ) -> Workload {
        let mut workload = self.on(shape, size);
        workload.host.build = Some(build);
        workload
    }
}

impl Workload {
    /// The name without the size.
    pub(crate) fn family(self) -> String {
        format!("{} {}", self.program.name, self.host.family())
    }

    pub(crate) const fn with_spare_node(mut self) -> Self {
        self.host.has_spare_node = true;
        self
    }

    pub(crate) fn with_size(mut self, size: usize) -> Self {
        self.host.size = size;
        self
    }

    /// With a tenth of the size, whatever that does to the job.
    pub(crate) fn tenth(self) -> Self {
        self.with_size((self.host.size / 10).max(TINY))
    }

    /// With a job about `factor` times smaller, or a tiny one.
    pub(crate) fn shrunk(self, factor: usize) -> Self {
        let size = self.host.size;
        let (smaller, tiny) = match self.program.order {
            Order::Linear => (size / factor, TINY),
            Order::Quadratic => (size / factor.isqrt(), TINY),
            Order::PowerOfThree => (size.saturating_sub(factor.ilog(3) as usize), 2),
        };
        self.with_size(smaller.max(tiny).min(size))
    }

    fn identity(&self) -> (&str, &str, usize, bool) {
        let host = self.host;
        (
            self.program.name,
            host.shape,
            host.size,
            host.has_spare_node,
        )
    }
}

impl PartialEq for Workload {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Workload {}

impl Hash for Workload {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.family(), self.host.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_follows_the_size_of_the_job() {
        let shrunk = |order, size, factor| {
            let program = Program::own("copy", Ok).with_order(order);
            program.on("list", size).shrunk(factor).host.size
        };
        assert_eq!(shrunk(Order::Linear, 900, 9), 100);
        assert_eq!(shrunk(Order::Quadratic, 900, 9), 300);
        assert_eq!(shrunk(Order::PowerOfThree, 10, 9), 8);
        assert_eq!(shrunk(Order::PowerOfThree, 3, 1000), 2);
    }
}
