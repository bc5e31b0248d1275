//! A run, step by step.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use crate::{Atom, Diagnosis, Error, Graph, Label};

/// The graph at some point of a run, and what each step from there on did to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The nodes and edges before the first step, unless the trace is `partial`.
    pub start: Vec<TraceItem>,
    /// The steps, in order.
    pub steps: Vec<TraceStep>,
    /// Whether the run went on after the last of them.
    pub cut: bool,
    /// Whether it leaves out the graph, and perhaps steps between those that it has. Each step
    /// then has an [`excerpt`](TraceStep::excerpt).
    pub partial: bool,
    /// How many times the whole run applied a rule, undone or not.
    pub applications: u64,
    /// If the run chose anything at random, the seed that repeats it.
    pub seed: Option<u64>,
}

/// A node or an edge at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TraceItem {
    /// Names it throughout the trace, also when an undo brings it back.
    pub key: usize,
    /// Its list and mark.
    pub label: Label,
    /// What it is.
    pub shape: TraceShape,
}

/// Whether an item is a node or an edge.
#[derive(Clone, Debug, PartialEq)]
pub enum TraceShape {
    /// A node.
    #[non_exhaustive]
    Node {
        /// Its id in the host. A node that a rule made has none.
        name: Option<String>,
        /// What the trace calls it: its id in the host, or else its id in the result if that is
        /// known, or else one of `new_a`, `new_b` and so on.
        id: String,
        /// Whether it is a root.
        root: bool,
        /// Where a graphical editor put it.
        position: Option<(f64, f64)>,
    },
    /// An edge.
    Edge {
        /// The key of the node it leaves.
        source: usize,
        /// The key of the node it enters.
        target: usize,
    },
}

/// One step of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceStep {
    /// What happened.
    pub event: TraceEvent,
    /// The bytes of the command in its source.
    pub span: Range<usize>,
    /// Why the rule had no match, if that is what happened.
    pub diagnosis: Option<Diagnosis>,
    /// Each item that changed, before and after.
    pub changes: Vec<(Option<TraceItem>, Option<TraceItem>)>,
    /// How many times the run has applied a rule, up to and including this step.
    pub applications: u64,
    /// Whether the rule was called by a draw, which takes a match at random.
    pub drawn: bool,
    /// An undo takes back all but this many of those applications. There is no number if it goes
    /// back to before the trace starts.
    pub returns_to: Option<u64>,
    /// The place that the diagnosis describes: each item of the left side with the key of the
    /// host's, and without a name any edge that would be left dangling.
    pub nearest: Vec<(String, usize)>,
    /// The items that the step is about, as they were before it: those of its match or its nearest
    /// miss, those that it changes, and the ends of all those edges.
    pub scene: Vec<TraceItem>,
    /// If the graph is too large to draw or the trace is partial, the scene goes on with the
    /// surroundings of those items, and this tells what it leaves out.
    pub excerpt: Option<TraceExcerpt>,
}

/// How the scene of a step stands in its graph.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TraceExcerpt {
    /// How many nodes the graph has after the step.
    pub nodes: usize,
    /// How many edges it has.
    pub edges: usize,
    /// The key of each node that has edges outside the scene, and how many.
    pub further_edges: Vec<(usize, usize)>,
}

/// What happened in a step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum TraceEvent {
    /// A rule was applied.
    #[non_exhaustive]
    Applied {
        /// Its name, behind the procedures that it is local to.
        rule: String,
        /// Each node of its left side, and the key of the host's.
        nodes: Vec<(String, usize)>,
        /// The same for its edges.
        edges: Vec<(String, usize)>,
        /// The value of each variable.
        variables: Vec<(String, Vec<Atom>)>,
    },
    /// A rule had no match.
    NoMatch {
        /// Its name.
        rule: String,
    },
    /// The run stopped in a rule. The match is empty unless the rule had got as far as to take one.
    #[non_exhaustive]
    #[expect(missing_docs, reason = "the fields are those of `Applied`")]
    Stopped {
        rule: String,
        nodes: Vec<(String, usize)>,
        edges: Vec<(String, usize)>,
        variables: Vec<(String, Vec<Atom>)>,
    },
    /// The changes of a condition, or of an iteration that failed, were taken back.
    Undone,
    /// `fail` was reached.
    Fail,
    /// `break` was reached.
    Break,
}

impl TraceEvent {
    /// The rule that was called, if any was.
    pub fn rule(&self) -> Option<&str> {
        match self {
            Self::Applied { rule, .. } | Self::NoMatch { rule } | Self::Stopped { rule, .. } => {
                Some(rule)
            }
            Self::Undone | Self::Fail | Self::Break => None,
        }
    }

    /// `applied`, `no match`, `stopped`, `undone`, `fail` or `break`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Applied { .. } => "applied",
            Self::NoMatch { .. } => "no match",
            Self::Stopped { .. } => "stopped",
            Self::Undone => "undone",
            Self::Fail => "fail",
            Self::Break => "break",
        }
    }
}

type Named<'e, T> = &'e [(String, T)];
type Match<'e> = (Named<'e, usize>, Named<'e, usize>, Named<'e, Vec<Atom>>);

/// The nodes, the edges and the variables of an event's match, if it has one.
pub fn match_of(event: &TraceEvent) -> Option<Match<'_>> {
    match event {
        TraceEvent::Applied {
            nodes,
            edges,
            variables,
            ..
        }
        | TraceEvent::Stopped {
            nodes,
            edges,
            variables,
            ..
        } => Some((nodes, edges, variables)),
        _ => None,
    }
}

impl TraceStep {
    /// Its scene and what it makes or brings back, by key. That includes every key that it mentions.
    pub fn items(&self) -> HashMap<usize, &TraceItem> {
        let coming = self.changes.iter().filter_map(|(_, after)| after.as_ref());
        coming.chain(&self.scene).map(|it| (it.key, it)).collect()
    }
}

impl Trace {
    /// The graph after this many of its steps. A partial trace has none.
    pub fn graph_after(&self, steps: usize) -> Result<Graph, Error> {
        let Some(steps) = self.steps.get(..steps).filter(|_| !self.partial) else {
            let why = format!("the trace does not hold the graph after {steps} steps");
            return Err(Error::Usage(why));
        };
        let mut items = BTreeMap::from_iter(self.start.iter().map(|item| (item.key, item)));
        for (before, after) in steps.iter().flat_map(|step| &step.changes) {
            before.iter().for_each(|item| _ = items.remove(&item.key));
            items.extend(after.iter().map(|item| (item.key, item)));
        }
        let (mut graph, mut nodes) = (Graph::new(), HashMap::new());
        for item in items.values() {
            if let TraceShape::Node {
                id, root, position, ..
            } = &item.shape
            {
                let node = graph.add_node(Some(id), &item.label)?;
                graph.set_root(node, *root)?;
                if let Some((x, y)) = *position {
                    graph.set_position(node, x, y)?;
                }
                nodes.insert(item.key, node);
            }
        }
        for item in items.values() {
            if let TraceShape::Edge { source, target } = &item.shape {
                let astray = || Error::Usage("an edge of the trace lacks an end".to_owned());
                let (source, target) = nodes
                    .get(source)
                    .zip(nodes.get(target))
                    .ok_or_else(astray)?;
                graph.add_edge(*source, *target, &item.label)?;
            }
        }
        Ok(graph)
    }
}
