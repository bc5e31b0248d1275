//! Watching and cancelling a run from another thread.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use gp2_rt::Store;

/// A line to the runs whose `Options` name it. Clones are the same line.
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
    states: AtomicU64,
    results: AtomicUsize,
    hosts: AtomicUsize,
    question: Option<Question>,
}

struct Question(Box<dyn Fn() -> bool + Send + Sync>);

// A monitor only calls it, and keeps nothing of it that a panic could leave half done.
impl std::panic::UnwindSafe for Question {}
impl std::panic::RefUnwindSafe for Question {}

impl fmt::Debug for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Question")
    }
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
    /// How many states an exploration has found.
    pub states: u64,
    /// How many results it has found.
    pub results: usize,
    /// How many hosts a test has tried.
    pub hosts: usize,
}

impl Monitor {
    /// A monitor that also cancels once `should_cancel` says so, which needs no second thread. A
    /// run calls that on its own thread, thousands of times a second.
    ///
    /// ```
    /// use gp2_jit::{Error, Graph, Monitor, Options, Program, Source};
    ///
    /// let endless = Program::compile(&Source::new("endless.gp2", "Main = (skip)!"))?;
    /// let options = Options::default().monitor(&Monitor::asking(|| true));
    /// assert!(matches!(endless.run(Graph::new(), &options), Err(Error::Cancelled)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn asking(should_cancel: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(Line {
            question: Some(Question(Box::new(should_cancel))),
            ..Line::default()
        }))
    }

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
            states: self.0.states.load(Relaxed),
            results: self.0.results.load(Relaxed),
            hosts: self.0.hosts.load(Relaxed),
        }
    }

    pub(crate) fn publish(&self, calls: u64, store: &Store) {
        self.0.calls.store(calls, Relaxed);
        self.0.nodes.store(store.node_count(), Relaxed);
        self.0.edges.store(store.edge_count(), Relaxed);
    }

    pub(crate) fn publish_states(&self, states: u64, results: usize) {
        self.0.states.store(states, Relaxed);
        self.0.results.store(results, Relaxed);
    }

    pub(crate) fn publish_hosts(&self, hosts: usize) {
        self.0.hosts.store(hosts, Relaxed);
    }

    pub(crate) fn ask(&self) {
        if self.0.question.as_ref().is_some_and(|ask| ask.0()) {
            self.cancel();
        }
    }
}
