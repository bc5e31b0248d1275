//! Looks for a smallest host on which a program is wrong, as QuickCheck and SmallCheck do for functions.
//!
//! | Module | Its job |
//! |---|---|
//! | [`search`] | Goes through the hosts, smallest first, on all cores |
//! | [`judge`] | Gives a [`verdict`] on one host, for which it may ask the [`model`] |
//! | [`runner`] | Finds how one program can end there: by every choice, or else by random runs |
//! | [`shrink`] | Takes from a faulty host all that the fault does not need |
//!
//! A verdict depends on the host and the seed alone, and verdicts are counted in the order of the hosts.
//! So the report is the same on any number of threads.

mod judge;
mod model;
mod report;
mod runner;
mod search;
mod shrink;
mod verdict;

use std::fmt;

use gp2_graph::isomorphism::classes::Ignored;

pub use self::report::{Counterexample, Coverage, Fault, HostGroup, TestReport};
use crate::{Family, Graph, Program};

/// What a program should do, and on which hosts. [`Program::test`] tries that.
///
/// An error and a run without end are always faults.
///
/// ```
/// use gp2_jit::{Options, Program, Source, Test};
///
/// let text = "Main = drop!  drop(x: list) [ (n, x) | ] => [ | ] interface = {}";
/// let program = Program::compile(&Source::new("clear.gp2", text))?;
/// let test = Test::default().ensures_that(|_, result| result.is_some_and(|it| it.node_count() == 0));
///
/// // The rule cannot delete a node that has an edge.
/// let host = program.test(&test, &Options::default())?.counterexample.unwrap().host;
/// assert_eq!((host.node_count(), host.edge_count()), (2, 1));
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[must_use]
pub struct Test<'a> {
    model: Option<Program>,
    postconditions: Vec<Program>,
    preconditions: Vec<Program>,
    checks: Vec<Box<Check<'a>>>,
    filters: Vec<Box<Filter<'a>>>,
    must_succeed: bool,
    ignored: Ignored,
    ignores_graph: bool,
    family: Family,
    min_nodes: Option<usize>,
    max_nodes: Option<usize>,
    random_hosts: usize,
    random_nodes: Option<usize>,
    given: Option<Vec<&'a Graph>>,
    runs: usize,
    max_steps: Option<u64>,
}

type Check<'a> = dyn Fn(&Graph, Option<&Graph>) -> bool + Send + Sync + 'a;
type Filter<'a> = dyn Fn(&Graph) -> bool + Send + Sync + 'a;

/// A part of a result that need not agree with the model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aspect {
    /// The lists of nodes and edges.
    Labels,
    /// Their marks.
    Marks,
    /// Which nodes are roots.
    Roots,
    /// All of the graph, so that only success and failure are compared.
    Graph,
}

impl Default for Test<'_> {
    fn default() -> Self {
        Self {
            model: None,
            postconditions: Vec::new(),
            preconditions: Vec::new(),
            checks: Vec::new(),
            filters: Vec::new(),
            must_succeed: false,
            ignored: Ignored::default(),
            ignores_graph: false,
            family: Family::default(),
            min_nodes: None,
            max_nodes: None,
            random_hosts: 200,
            random_nodes: None,
            given: None,
            runs: 10,
            max_steps: None,
        }
    }
}

impl<'a> Test<'a> {
    /// Each result, failure included, must be one that this program can give on the same host.
    pub fn against(mut self, model: &Program) -> Self {
        self.model = Some(model.clone());
        self
    }

    /// Leaves this out of the comparison with the model.
    pub fn ignore(mut self, aspect: Aspect) -> Self {
        *match aspect {
            Aspect::Labels => &mut self.ignored.lists,
            Aspect::Marks => &mut self.ignored.marks,
            Aspect::Roots => &mut self.ignored.roots,
            Aspect::Graph => &mut self.ignores_graph,
        } = true;
        self
    }

    /// Every run of this program must succeed on each graph that results.
    pub fn ensures(mut self, check: &Program) -> Self {
        self.postconditions.push(check.clone());
        self
    }

    /// This function must accept each host with each of its results, which is `None` for failure. Nodes
    /// keep their ids. It must give the same answer for isomorphic results.
    pub fn ensures_that(
        mut self,
        check: impl Fn(&Graph, Option<&Graph>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.checks.push(Box::new(check));
        self
    }

    /// Whether failing is a fault. By default it is a result like any other.
    pub fn must_succeed(mut self, on: bool) -> Self {
        self.must_succeed = on;
        self
    }

    /// Keeps only the hosts on which every run of this program succeeds.
    pub fn requires(mut self, precondition: &Program) -> Self {
        self.preconditions.push(precondition.clone());
        self
    }

    /// Keeps only the hosts that this function accepts.
    pub fn requires_that(mut self, filter: impl Fn(&Graph) -> bool + Send + Sync + 'a) -> Self {
        self.filters.push(Box::new(filter));
        self
    }

    /// The kind of host to make. A counterexample stays of that kind as it shrinks.
    pub fn family(mut self, family: Family) -> Self {
        self.family = family;
        self
    }

    /// Leaves out hosts with fewer nodes. By default the empty graph is not made.
    pub fn min_nodes(mut self, count: usize) -> Self {
        self.min_nodes = Some(count);
        self
    }

    /// Tries every host of up to this many nodes. By default that is four, or fewer if there would be
    /// more than about 20,000 hosts.
    pub fn max_nodes(mut self, count: usize) -> Self {
        self.max_nodes = Some(count);
        self
    }

    /// How many larger hosts are then made at random. By default, 200.
    pub fn random_hosts(mut self, count: usize) -> Self {
        self.random_hosts = count;
        self
    }

    /// The most nodes that those have. By default, 12.
    pub fn random_nodes(mut self, count: usize) -> Self {
        self.random_nodes = Some(count);
        self
    }

    /// Tries these hosts, and makes none.
    pub fn hosts(mut self, hosts: impl IntoIterator<Item = &'a Graph>) -> Self {
        self.given = Some(hosts.into_iter().collect());
        self
    }

    /// How many random runs a host gets if it has too many states, beside a plain one. By default, 10.
    pub fn runs(mut self, count: usize) -> Self {
        self.runs = count.max(1);
        self
    }

    /// After about how many steps a run is taken to have no end. A step is a call or a candidate. By
    /// default ten million, or a thousand for each node and edge of the host if that is more.
    pub fn max_steps(mut self, count: u64) -> Self {
        self.max_steps = Some(count);
        self
    }

    fn fewest_nodes(&self) -> usize {
        let given = self.given.iter().flatten().map(|host| host.node_count());
        (self.min_nodes).unwrap_or_else(|| given.fold(1, usize::min))
    }

    /// The most nodes in the hosts of which all are tried.
    fn exhausted_nodes(&self) -> usize {
        const MOST_HOSTS: f64 = 20_000.0;
        let is_affordable = |&nodes: &usize| self.family.estimate(nodes) <= MOST_HOSTS;
        (self.max_nodes).unwrap_or_else(|| (1..=4).rfind(is_affordable).unwrap_or(0))
    }
}

impl fmt::Debug for Test<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Test")
            .field("model", &self.model)
            .field("family", &self.family)
            .finish_non_exhaustive()
    }
}
