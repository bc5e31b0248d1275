//! Whether two host graphs are the same up to isomorphism.

use std::thread;
use std::time::Duration;

use gp2_rt::memory;

use super::canonical::{BYTES_PER_ITEM, Canoniser};
use super::coloured::{Coloured, Snapshot};
use super::difference::{Difference, Pair, Side};
use super::palette::{Painter, Palette};
use super::search::SearchOptions;
use crate::budget::Budget;
use crate::{Error, Graph};

impl Graph {
    /// Whether the two graphs are the same but for ids, positions and the order of their items.
    /// Lists, marks, roots, directions and the number of parallel edges all count.
    ///
    /// ```
    /// use gp2_jit::Graph;
    ///
    /// let graph: Graph = "[ (a, 1) (b, 2) | (0, a, b, empty) ]".parse()?;
    /// assert!(graph.is_isomorphic(&"[ (0, 2) (1, 1) | (0, 1, 0, empty) ]".parse()?));
    /// assert!(!graph.is_isomorphic(&"[ (0, 2) (1, 1) | (0, 0, 1, empty) ]".parse()?));
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        let budget = Budget::unlimited();
        let pair = pair([self, other], &budget);
        pair.and_then(|pair| is_isomorphic(&pair, &budget))
            .expect("it has no limits")
    }

    /// One way in which the two graphs differ, unless they are [isomorphic](Self::is_isomorphic).
    ///
    /// ```
    /// use gp2_jit::Graph;
    ///
    /// let graph: Graph = "[ (a, 1) (b, 2) | ]".parse()?;
    /// let difference = graph.difference(&"[ (0, 1) | ]".parse()?).unwrap();
    /// assert_eq!(
    ///     difference.describe("mine", "yours"),
    ///     "mine has 1 node labelled `2` (node b), but yours has none"
    /// );
    /// # Ok::<(), gp2_jit::Error>(())
    /// ```
    pub fn difference(&self, other: &Self) -> Option<Difference> {
        difference([self, other], &Budget::unlimited()).expect("it has no limits")
    }
}

/// [`Graph::difference`] within limits.
pub fn difference(graphs: [&Graph; 2], budget: &Budget) -> Result<Option<Difference>, Error> {
    let items = graphs.iter().map(|it| it.node_count() + it.edge_count());
    let mut claim = budget.claim();
    claim.reserve(items.sum::<usize>() * BYTES_PER_ITEM)?;
    let pair = pair(graphs, budget)?;
    Ok((!is_isomorphic(&pair, budget)?).then(|| pair.difference()))
}

fn pair<'g>([first, second]: [&'g Graph; 2], budget: &Budget) -> Result<Pair<'g>, Error> {
    let palette = Palette::default();
    let side = |graph: &'g Graph| {
        let (mut snapshot, mut painter) = (Snapshot::default(), Painter::new(&palette));
        let colour = |word| painter.colour(word, &graph.host.labels, budget);
        snapshot.take(&graph.host, colour).map_err(|it| *it)?;
        budget.check().map(|()| Side { graph, snapshot })
    };
    Ok(Pair([side(first)?, side(second)?]))
}

fn is_isomorphic(pair: &Pair<'_>, budget: &Budget) -> Result<bool, Error> {
    let [first, second] = pair.0.each_ref().map(|side| &side.snapshot.graph);
    if (first.nodes.len(), first.edges.len()) != (second.nodes.len(), second.edges.len()) {
        return Ok(false);
    }
    if first == second {
        return Ok(true);
    }
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().spawn_scoped(scope, || form(second, budget));
        let is_shared = first.is_large() && memory::affordable_threads(2) == 2;
        let helper = is_shared.then(spawn).and_then(Result::ok);
        let first = form(first, budget)?;
        // Only this thread may ask the monitor.
        while helper.as_ref().is_some_and(|it| !it.is_finished()) {
            budget.check()?;
            thread::sleep(Duration::from_micros(200));
        }
        let helped = helper.and_then(|it| it.join().ok());
        Ok(first == helped.unwrap_or_else(|| form(second, budget))?)
    })
}

fn form(graph: &Coloured, budget: &Budget) -> Result<Coloured, Error> {
    let (mut canoniser, all_symmetries) = (Canoniser::default(), false);
    canoniser.canonise(
        graph,
        SearchOptions {
            all_symmetries,
            budget,
        },
    )?;
    Ok(canoniser.form)
}
