//! Watching and cancelling a run from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use gp2_rt::Store;

/// A line to the runs whose [`Options`](crate::Options) name it. Clones are the same line.
///
/// ```
/// use gp2_jit::{Error, Graph, Monitor, Options, Program, Source};
///
/// let endless = Program::compile(&Source::new("endless.gp2", "Main = (skip)!"))?;
/// let monitor = Monitor::default();
/// let options = Options::default().monitor(&monitor);
/// std::thread::spawn(move || monitor.cancel());
/// assert!(matches!(endless.run(Graph::new(), &options), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Line>);

#[derive(Debug, Default)]
struct Line {
    is_cancelled: AtomicBool,
    calls: AtomicU64,
    nodes: AtomicUsize,
    edges: AtomicUsize,
}

/// How far a run had got a moment ago.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// How many times rules have been called.
    pub calls: u64,
    /// How many nodes the graph has.
    pub nodes: usize,
    /// How many edges it has.
    pub edges: usize,
}

impl Monitor {
    /// Stops every run, now and until [`Self::reset`]. A signal handler may call this.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Lets runs go on again.
    pub fn reset(&self) {
        self.0.is_cancelled.store(false, Relaxed);
    }

    /// Whether it stops runs.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    /// The figures of the run that last reported.
    pub fn progress(&self) -> Progress {
        Progress {
            calls: self.0.calls.load(Relaxed),
            nodes: self.0.nodes.load(Relaxed),
            edges: self.0.edges.load(Relaxed),
        }
    }

    pub(crate) fn publish(&self, calls: u64, store: &Store) {
        self.0.calls.store(calls, Relaxed);
        self.0.nodes.store(store.node_count(), Relaxed);
        self.0.edges.store(store.edge_count(), Relaxed);
    }
}
