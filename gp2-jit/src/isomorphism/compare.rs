//! Whether two host graphs are the same up to isomorphism.

use std::convert::Infallible;
use std::thread;

use super::canonical::Canoniser;
use super::coloured::{Coloured, Snapshot};
use super::difference::{Difference, Pair, Side};
use super::palette::{Painter, Palette};
use super::search::SearchOptions;
use crate::Graph;

/// Graphs of fewer items are not worth a second thread.
const LARGE: usize = 10_000;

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
        is_isomorphic(&pair([self, other]))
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
        let pair = pair([self, other]);
        (!is_isomorphic(&pair)).then(|| pair.difference())
    }
}

fn pair(graphs: [&Graph; 2]) -> Pair<'_> {
    let palette = Palette::default();
    Pair(graphs.map(|graph| {
        let (mut snapshot, mut painter) = (Snapshot::default(), Painter::new(&palette));
        let colour = |word| Ok::<_, Infallible>(painter.colour(word, &graph.host.labels));
        let Ok(()) = snapshot.take(&graph.host, colour);
        Side { graph, snapshot }
    }))
}

fn is_isomorphic(pair: &Pair<'_>) -> bool {
    let [first, second] = pair.0.each_ref().map(|side| &side.snapshot.graph);
    if (first.nodes.len(), first.edges.len()) != (second.nodes.len(), second.edges.len()) {
        return false;
    }
    first == second
        || thread::scope(|scope| {
            let spawn = || thread::Builder::new().spawn_scoped(scope, || form(second));
            let helper = (first.nodes.len() + first.edges.len() >= LARGE).then(spawn);
            let first = form(first);
            let helped = helper.and_then(|helper| helper.ok()?.join().ok());
            first == helped.unwrap_or_else(|| form(second))
        })
}

fn form(graph: &Coloured) -> Coloured {
    let options = SearchOptions {
        all_symmetries: false,
        should_stop: &|| false,
    };
    let mut canoniser = Canoniser::default();
    (canoniser.canonise(graph, options)).expect("nothing stops it");
    canoniser.form
}
