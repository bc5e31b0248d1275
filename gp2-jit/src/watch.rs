//! Following a run step by step while it goes on.

use std::collections::HashMap;
use std::fmt;

use gp2_graph::internal::Stored;

use crate::machine::Catalogue;
use crate::{Error, Graph, Options, Outcome, Program, Report, Trace, TraceShape, TraceStep};

/// Which steps of a run are traced or watched. By default, all of them.
///
/// ```
/// use gp2_jit::{Focus, Options, Program, Source};
///
/// let text = "Main = down!  down(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0";
/// let program = Program::compile(&Source::new("down.gp2", text))?;
/// let options = Options::default().trace(100).focus(Focus::default().from(999_998).to(999_999));
/// let trace = program.run_with_report("[ (0, 1000000) | ]".parse()?, &options).1.trace.unwrap();
/// assert_eq!(trace.graph_after(2)?.to_string(), "[ (0, 1) | ]\n");
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Focus {
    pub(crate) from: u64,
    pub(crate) to: Option<u64>,
    pub(crate) rules: Vec<String>,
    pub(crate) nodes: Vec<String>,
    pub(crate) either: bool,
}

impl Focus {
    /// Starts at this application of a rule, counted from 1 over the whole run. Up to there the run
    /// is about as fast as any.
    pub fn from(mut self, application: u64) -> Self {
        self.from = application;
        self
    }

    /// Ends before the application that follows this one.
    pub fn to(mut self, application: u64) -> Self {
        self.to = Some(application);
        self
    }

    /// Keeps only the calls of this rule and of any others that are named so, and the undos that
    /// take one of them back.
    pub fn rule(mut self, name: &str) -> Self {
        self.rules.push(name.to_owned());
        self
    }

    /// Keeps only the steps that match or change the node with this id, or another that is named so.
    ///
    /// It may be the id that a node which a rule makes has in the result. The program is then run
    /// twice, first to find that node. A [`Session`](crate::Session) takes only the ids of its graph.
    pub fn node(mut self, id: &str) -> Self {
        self.nodes.push(id.to_owned());
        self
    }

    /// Keeps a step for its rule or for a node. By default it needs both, if both are named.
    pub fn either(mut self) -> Self {
        self.either = true;
        self
    }
}

/// What a watcher wants after a step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Watching {
    /// The next step.
    Continue,
    /// The next step that is in this focus.
    Refocus(Focus),
    /// No more steps. The run goes on.
    Leave,
    /// That the run ends, as [`Error::Cancelled`].
    Cancel,
}

/// Is shown each step of a run right after it is taken, while the run waits.
pub(crate) type Watcher<'w> = &'w mut dyn FnMut(&TraceStep, &mut Moment<'_>) -> Watching;

/// The graph of a run that is waiting for its watcher.
pub struct Moment<'m> {
    pub(crate) graph: &'m gp2_rt::Graph,
    pub(crate) catalogue: &'m mut Catalogue,
}

impl Moment<'_> {
    /// A copy of it. The nodes that rules have made have the ids that the steps give them.
    pub fn graph(&mut self) -> Result<Graph, Error> {
        self.graph_with(&HashMap::new())
    }

    /// The same, but with these ids for some keys.
    fn graph_with(&mut self, ids: &HashMap<usize, &str>) -> Result<Graph, Error> {
        let mut copy = Graph::new();
        *copy.host_mut() = self.graph.snapshot(|home| {
            let given = ids.get(&self.catalogue.key_at(home));
            given.map_or_else(|| self.catalogue.new_id_at(home), |&id| id.to_owned())
        })?;
        Ok(copy)
    }
}

impl fmt::Debug for Moment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moment").finish_non_exhaustive()
    }
}

impl Program {
    /// Like [`Self::run_with_report`], and shows each step in the [`Options::focus`] to a watcher.
    /// The run takes the same matches as one that nobody watches.
    ///
    /// A step has no diagnosis and no excerpt, unless the options also ask for a trace.
    ///
    /// ```
    /// use gp2_jit::{Options, Program, Source, Watching};
    ///
    /// let text = "Main = drop!  drop(x: list) [ (n, x) | ] => [ | ] interface = {}";
    /// let program = Program::compile(&Source::new("drop.gp2", text))?;
    /// let mut events = Vec::new();
    /// let _ = program.run_watched("[ (0, 1) | ]".parse()?, &Options::default(), |step, _| {
    ///     events.push(step.event.name());
    ///     Watching::Continue
    /// });
    /// assert_eq!(events, ["applied", "no match"]);
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn run_watched(
        &self,
        graph: Graph,
        options: &Options,
        mut watcher: impl FnMut(&TraceStep, &mut Moment<'_>) -> Watching,
    ) -> (Result<Outcome, Error>, Report) {
        self.run_to_outcome(graph, options, Some(&mut watcher))
    }

    /// The graph after this many steps of a trace that was taken on this host with these options.
    /// Where the trace is partial, the run is repeated up to there.
    pub fn graph_after(
        &self,
        host: &Graph,
        options: &Options,
        trace: &Trace,
        steps: usize,
    ) -> Result<Graph, Error> {
        if !trace.partial || !(1..=trace.steps.len()).contains(&steps) {
            return trace.graph_after(steps);
        }
        let items = trace.steps[..steps].iter().flat_map(TraceStep::items);
        let ids = HashMap::from_iter(items.filter_map(|(key, item)| match &item.shape {
            TraceShape::Node { id, .. } => Some((key, id.as_str())),
            TraceShape::Edge { .. } => None,
        }));
        // Only a run that takes the same trace gives its items the same keys.
        let options = (trace.seed.into_iter()).fold(options.clone().trace(steps), Options::seed);
        let (mut seen, mut found) = (0, None);
        let (outcome, _) = self.run_watched(host.try_clone()?, &options, |_, moment| {
            seen += 1;
            if seen < steps {
                return Watching::Continue;
            }
            found = Some(moment.graph_with(&ids));
            Watching::Cancel
        });
        let other_run = || Error::Usage("the trace is that of another run".to_owned());
        found.unwrap_or_else(|| Err(outcome.err().unwrap_or_else(other_run)))
    }
}
