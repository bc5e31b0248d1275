//! Self-checks for the tests of this project. They are no part of the stable interface.

use gp2_plan::Statistics;
use gp2_rt::Graph;

use crate::Error;

/// How a run checks itself.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(not(feature = "audit"), expect(unreachable_pub))]
pub struct Audit {
    /// Every rule is incremental from its first call, and rare paths are made common.
    pub eager: bool,
    /// Every label of four atoms or characters is a rope, from this run on.
    pub long_labels: bool,
    /// With `eager`, rules are indexed instead.
    pub indexed: bool,
    /// Each sweep that a scan of the edges can stand in for is made so, from its first call.
    pub edge_scans: bool,
    /// Hubs have their edges grouped from the start.
    pub grouped: bool,
    /// Every loop is compiled whole at once, and every other call of a rule as if it were one.
    pub inline: bool,
    /// Cranelift verifies the code, the runtime checks its invariants, and a plain search confirms
    /// each one that fails.
    pub verify: bool,
    /// Every load and store of generated code is checked against its array before it is made.
    pub check_accesses: bool,
    /// Cranelift neither verifies nor optimises, which lets a soak cover several times as many seeds.
    pub hasty: bool,
    /// Polls and collects labels all the time, and changes how a rule searches in mid-search, after
    /// this many steps.
    pub stress_after: Option<u64>,
    /// What compiling a rule again is reckoned to cost, so that counts of work can leave that out.
    pub price_of_compiling: Option<u64>,
    /// Every rule keeps the incremental search that suits the host at its first call, and the run is
    /// cancelled when one has taken more steps than this.
    pub fixed_search: Option<u64>,
    /// The [number of the join order](Statistics::route) that fitted searches take.
    pub route: Option<u64>,
    /// With `check_accesses`, each access is taken to reach this many bytes further, to show that
    /// the check notices.
    pub misplace: usize,
    /// Makes the service that is called after this many others panic.
    pub panic_after: Option<u64>,
    /// Withholds the wake-up at this position of [`Self::WAKES`], to show that tests notice.
    pub drop_wake: Option<usize>,
}

impl Audit {
    /// What the draws of a rule may waste before they change their method, unless that is as usual.
    pub(crate) fn draw_allowance(&self) -> Option<u64> {
        self.stress_after.or(self.eager.then_some(0))
    }

    /// Makes a tiny graph look like one that calls for indexes, or for a scan of its edges.
    pub(crate) fn distort(&self, mut statistics: Statistics) -> Statistics {
        const LARGER: f64 = 1000.0;
        statistics.route = self.route;
        if self.edge_scans {
            (statistics.edges.values_mut()).for_each(|it| it.scatter = [LARGER; 2]);
        }
        if self.eager {
            let few = if self.indexed { 1.0 } else { -1.0 };
            let grown = |count: f64| {
                if count <= few {
                    count
                } else {
                    LARGER * (count + 1.0)
                }
            };
            // Every other graph also gets many edges, so that both walks and jumps are chosen.
            let denser = if statistics.items % 2.0 == 0.0 {
                1.0
            } else {
                LARGER.sqrt()
            };
            for node in statistics.nodes.values_mut() {
                (node.listed, node.candidates) = (grown(node.listed), grown(node.candidates));
                node.degree = node.degree.map(|it| denser * (it + 1.0));
            }
            (statistics.edges.values_mut()).for_each(|it| it.listed = grown(it.listed));
            statistics.items = grown(statistics.items);
            (statistics.has_hubs, statistics.few) = ([true; 2], few);
        }
        statistics
    }
}

#[cfg(feature = "audit")]
impl Audit {
    /// The kinds of wake-up, in the order of their bits.
    pub const WAKES: [&str; 18] = [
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
        "raised",
        "lowered",
        "anchor of an index",
        "feeder of an index",
        "edge table",
        "compiled loop",
    ];
}

impl Audit {
    pub(crate) fn prepare(&self, graph: &mut Graph) -> Result<(), Error> {
        if self.eager {
            graph.shrink_window();
        }
        if self.long_labels {
            graph.shrink_leaves();
        }
        if let Some(wake) = self.drop_wake {
            graph.listeners.deaf = gp2_rt::Wake::from_bits_truncate(1 << wake);
        }
        if self.grouped {
            graph.group_hubs(1)?;
            // The nodes that become hubs later are grouped while there is room.
            graph.make_room(0)?;
        }
        Ok(())
    }

    pub(crate) fn check(&self, graph: &Graph) -> Result<(), Error> {
        match self.verify {
            true => graph.check_consistency().map_err(Error::Internal),
            false => Ok(()),
        }
    }
}
