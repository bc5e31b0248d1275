//! A counter in the host that bounds the loops which call `Tick`.
//!
//! It is the label of a dashed loop. No mark hides a node from every rule, but a loop keeps its
//! node from being deleted, and a generator can avoid the few left sides that match it.

use crate::graph::{Graph, List, Mark, list};

/// `Tick` takes one unit of fuel, and fails if there is none.
pub(super) const TICK: &str = r#"Tick = {tick_marked, tick_plain}

tick_marked(x: list; k: int)
[ (n, x # any) | (e, n, n, "fuel" : k # dashed) ]
=> [ (n, x # any) | (e, n, n, "fuel" : k - 1 # dashed) ]
interface = {n}
where k > 0

tick_plain(x: list; k: int)
[ (n, x) | (e, n, n, "fuel" : k # dashed) ]
=> [ (n, x) | (e, n, n, "fuel" : k - 1 # dashed) ]
interface = {n}
where k > 0
"#;

pub(super) fn fill(host: &mut Graph, units: usize) {
    let node = host.add_node(List::string("fuel").marked(Mark::Grey));
    host.add_edge(
        node,
        node,
        list!(r#""fuel" : {units}"#).marked(Mark::Dashed),
    );
}
