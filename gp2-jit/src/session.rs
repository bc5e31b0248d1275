//! A graph that outlives its runs, and the way back through them.

use std::collections::VecDeque;

use gp2_graph::internal::Stored;

use crate::watch::Watcher;
use crate::{
    Atom, Changes, Error, Failure, Graph, Moment, Options, Program, Report, TraceStep, Watching,
    machine,
};

/// The history is cut to this many runs, and to this many changed items: some 100 MB.
const MOST_RUNS: usize = 1000;
const MOST_CHANGES: usize = 8 << 20;

/// A graph that programs change in turn. A run that does not succeed leaves it as it was.
///
/// ```
/// use gp2_jit::{Options, Program, Session, Source};
///
/// let text = "Main = drop!  drop(x: list) [ (n, x) | ] => [ | ] interface = {}";
/// let program = Program::compile(&Source::new("drop.gp2", text))?;
/// let mut session = Session::new("[ (a, 1) (b, 2) | ]".parse()?);
///
/// let changes = session.run(&program, &Options::default())?.expect("a loop never fails");
/// assert_eq!((changes.nodes_removed, session.graph().node_count()), (2, 0));
/// session.undo();
/// assert_eq!(session.graph().node_count(), 2);
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Debug)]
pub struct Session {
    /// Has one open checkpoint for each entry of `history`.
    graph: Graph,
    history: VecDeque<Changes>,
    dropped: usize,
}

/// Where a rule would apply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The id of each node of the left side, and that of the host's node.
    pub nodes: Vec<(String, String)>,
    /// The id of each edge of the left side, and those of the source and target of the host's.
    pub edges: Vec<(String, String, String)>,
    /// The value of each variable.
    pub variables: Vec<(String, Vec<Atom>)>,
}

impl Session {
    /// Starts from this graph.
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            history: VecDeque::new(),
            dropped: 0,
        }
    }

    /// The graph as it is now.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Ends the session, and gives the graph as it is now.
    pub fn into_graph(mut self) -> Graph {
        self.graph.host_mut().commit_to(0);
        self.graph.host_mut().end_run();
        self.graph
    }

    /// Runs a program on the graph, and tells what it changed.
    pub fn run(
        &mut self,
        program: &Program,
        options: &Options,
    ) -> Result<Result<Changes, Failure>, Error> {
        self.run_for(program, options, None)
    }

    /// Like [`Self::run`], with a watcher as in [`Program::run_watched`].
    pub fn run_watched(
        &mut self,
        program: &Program,
        options: &Options,
        mut watcher: impl FnMut(&TraceStep, &mut Moment<'_>) -> Watching,
    ) -> Result<Result<Changes, Failure>, Error> {
        self.run_for(program, options, Some(&mut watcher))
    }

    fn run_for(
        &mut self,
        program: &Program,
        options: &Options,
        watcher: Option<Watcher<'_>>,
    ) -> Result<Result<Changes, Failure>, Error> {
        self.graph.host_mut().begin()?;
        let outcome = self.attempt(program, options, watcher);
        match outcome {
            Ok(Ok(changes)) if !changes.is_empty() => self.remember(changes),
            _ => drop(self.graph.host_mut().undo()),
        }
        if let Err(Error::Limit { .. } | Error::Cancelled) = outcome {
            self.graph.host_mut().shrink();
        }
        outcome
    }

    fn attempt(
        &mut self,
        program: &Program,
        options: &Options,
        watcher: Option<Watcher<'_>>,
    ) -> Result<Result<Changes, Failure>, Error> {
        let outcome =
            program.run_in_place(&mut self.graph, options, watcher, &mut Report::default());
        let host = self.graph.host_mut();
        // An error leaves the checkpoints of the program open.
        host.commit_to(self.history.len() + 1);
        if let Err(failure) = outcome? {
            return Ok(Err(failure));
        }
        let changes = host.changes()?;
        host.name_new_nodes()?;
        Ok(Ok(changes))
    }

    /// The latest run is kept however large it is, as that is bounded by the size of the graph.
    fn remember(&mut self, changes: Changes) {
        self.history.push_back(changes);
        let host = self.graph.host_mut();
        while self.history.len() > MOST_RUNS
            || (self.history.len() > 1 && host.history_len() > MOST_CHANGES)
        {
            host.commit_oldest();
            self.history.pop_front();
            self.dropped += 1;
        }
    }

    /// Takes back the last run that changed the graph, and tells what that had changed.
    pub fn undo(&mut self) -> Option<Changes> {
        let changes = self.history.pop_back()?;
        self.graph.host_mut().undo_at_rest();
        Some(changes)
    }

    /// How many runs can no longer be undone, because the history is bounded.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// Up to `most` of the places where a rule would apply.
    pub fn matches(
        &mut self,
        program: &Program,
        rule: &str,
        options: &Options,
        most: usize,
    ) -> Result<Vec<Match>, Error> {
        let rule = program.unit.rule_named(rule)?;
        machine::matches(&program.unit, rule, self.graph.host_mut(), options, most)
    }
}
