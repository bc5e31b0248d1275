//! Self-checks for the tests of this project. They are no part of the stable interface.

use gp2_rt::Graph;

use crate::Error;

/// How a run checks itself.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(not(feature = "audit"), expect(unreachable_pub))]
pub struct Audit {
    /// Every rule is incremental from its first call, and rare paths are made common.
    pub eager: bool,
    /// Cranelift verifies the code, the runtime checks its invariants, and a plain search confirms
    /// each incremental one that fails.
    pub verify: bool,
    /// Polls and collects labels all the time, and makes a rule incremental in mid-search, after
    /// this many steps.
    pub restless: Option<u64>,
    /// Withholds the wake-up at this position of [`Self::WAKES`], to show that tests notice.
    #[cfg(feature = "audit")]
    pub drop_wake: Option<usize>,
}

#[cfg(feature = "audit")]
impl Audit {
    /// The kinds of wake-up, in the order of their bits.
    pub const WAKES: [&str; 12] = [
        "made",
        "remarked",
        "rooted",
        "unrooted",
        "relabelled",
        "reshaped",
        "out-degree",
        "in-degree",
        "edge made",
        "edge gone",
        "edge changed",
        "undone",
    ];

    pub(crate) fn prepare(&self, graph: &mut Graph) {
        if self.eager {
            graph.shrink_window();
            graph.shrink_leaves();
        }
        if let Some(wake) = self.drop_wake {
            graph.withhold(gp2_rt::Wake::from_bits_truncate(1 << wake));
        }
    }

    pub(crate) fn check(&self, graph: &Graph) -> Result<(), Error> {
        match self.verify {
            true => graph.check_consistency().map_err(Error::Internal),
            false => Ok(()),
        }
    }
}

#[cfg(not(feature = "audit"))]
impl Audit {
    pub(crate) fn prepare(&self, _: &mut Graph) {}

    pub(crate) fn check(&self, _: &Graph) -> Result<(), Error> {
        Ok(())
    }
}
