//! A graph as the plain values that a pickle holds.

use gp2_formats::{Format, Writer, internal};
use gp2_graph::internal::{position_of, stored_nodes};
use gp2_jit::{Error, Label};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::detach::detached;
use crate::error::{Blame, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::text::written;

type Positions = Vec<(String, f64, f64)>;

/// What a graph has kept of its file or of its frames.
type Kept = (Vec<u8>, Option<Py<PyAny>>);

type Packed<'py> = (Vec<u8>, Positions, Bound<'py, PyDict>, u64, Option<Kept>);

/// The library numbers new nodes on from the largest id below this. Larger ids it only steps over.
const COUNTED: u64 = 10_u64.pow(17);

/// All of a graph: its GP 2 text, and what that lacks. That is the positions, the aliases, the
/// number of the next new node, which depends on nodes that are gone, and what was kept.
#[pyfunction]
pub(crate) fn pack<'py>(graph: &Bound<'py, Graph>) -> PyResult<Packed<'py>> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    let next = detached(py, || next_number(&graph.host)).blame(Input::Graph)?;
    let (text, _) = written(py, graph.host.clone(), Writer::new(Format::Gp2))?;
    let (mut positions, aliases) = (Positions::new(), PyDict::new(py));
    for (node, name, _) in stored_nodes(&graph.host) {
        let name = name.to_string();
        if let Some(alias) = graph.keys.alias(py, &name)? {
            aliases.set_item(&name, alias)?;
        }
        positions.extend(position_of(&graph.host, node).map(|(x, y)| (name, x, y)));
    }
    let records = detached(py, || Ok(internal::pack(&graph.host))).blame(Input::Graph)?;
    let kept = records.map(|records| (records, graph.keys.frames));
    Ok((text, positions, aliases, next, kept))
}

/// The graph that [`pack`] was given. An older pickle lacks the last values.
#[pyfunction]
#[pyo3(signature = (text, positions, aliases, next_number=0, kept=None))]
pub(crate) fn unpack(
    text: &[u8],
    positions: Positions,
    aliases: &Bound<'_, PyDict>,
    next_number: u64,
    kept: Option<Kept>,
) -> PyResult<Graph> {
    let (py, (records, frames)) = (aliases.py(), kept.unzip());
    let read = || {
        let mut host: gp2_jit::Graph = String::from_utf8_lossy(text).parse()?;
        for (id, x, y) in positions {
            if let Some(node) = host.node_named(&id) {
                host.set_position(node, x, y)?;
            }
        }
        use_up_below(&mut host, next_number)?;
        if let Some(records) = records {
            internal::unpack(&records, &mut host).map_err(Error::Usage)?;
        }
        Ok(host)
    };
    let (host, mut keys) = (detached(py, read).blame(Input::Graph)?, Keys::new(py));
    keys.frames = frames.flatten();
    for (id, key) in aliases {
        keys.insert(id.cast::<PyString>()?, &key)?;
    }
    Ok(Graph::of(host, keys))
}

/// The library tells it only by giving it out, so a copy is asked.
fn next_number(host: &gp2_jit::Graph) -> Result<u64, Error> {
    let mut copy = host.try_clone()?;
    let node = copy.add_node(None, &Label::default())?;
    let number = copy.node(node).and_then(|node| node.name.parse().ok());
    Ok(number.expect("a node without a name gets a number"))
}

/// Makes `next` the number of the next new node, as no id that has been used is given out again.
fn use_up_below(host: &mut gp2_jit::Graph, next: u64) -> Result<(), Error> {
    for number in next.min(COUNTED).saturating_sub(1)..next {
        let id = number.to_string();
        if host.node_named(&id).is_none() {
            let node = host.add_node(Some(&id), &Label::default())?;
            host.remove_node(node)?;
        }
    }
    Ok(())
}
