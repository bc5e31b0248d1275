//! From and to the dictionaries that a NetworkX graph is made of.

use foldhash::HashMap;
use gp2_graph::internal::{add_edge_words, edge_word};
use gp2_jit::{Atom, Label, NodeId};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::error::{Blame, GraphError, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::{Item, list_to_python, mark_to_python};
use crate::room::{Room, check_all_copies};

type Object<'py> = Bound<'py, PyAny>;
type Pair<'py> = (Object<'py>, Object<'py>);

/// The library links edges fastest when it is given many at once.
const BATCH: usize = 2048;

/// The attributes that hold the labels of nodes and of edges, if any do. Each may be a list of several.
type LabelNames<'py> = (Option<Object<'py>>, Option<Object<'py>>);

/// Reads any NetworkX graph or view, through its public methods.
#[pyfunction]
pub(crate) fn from_networkx<'py>(
    graph: &Object<'py>,
    names: LabelNames<'py>,
    both_directions: bool,
) -> PyResult<Graph> {
    let (py, (node_label, edge_label)) = (graph.py(), names);
    let (mut host, mut keys) = (gp2_jit::Graph::new(), Keys::new(py));
    let (mut nodes, place_of_key, mut room) = (Vec::new(), PyDict::new(py), Room::new());
    for entry in graph.call_method1("nodes", (true,))?.try_iter()? {
        py.check_signals()?;
        let (key, attributes): Pair<'py> = entry?.extract()?;
        let item = Item::Node(&key);
        let label = label_of(item, &attributes, node_label.as_ref())?;
        room.spend_on(&label.list)?;
        let node = keys.add(&mut host, &key, &label)?;
        if let Some(root) = attribute(&attributes, intern!(py, "root"))? {
            host.set_root(node, item.root(&root)?).blame(Input::Graph)?;
        }
        place_of_key.set_item(&key, nodes.len())?;
        nodes.push(node);
    }

    let place = |key: &Object<'py>| place_of_key.as_any().get_item(key)?.extract::<usize>();
    let is_multigraph = graph.call_method0("is_multigraph")?.is_truthy()?;
    // An undirected graph lists each edge at both of its ends.
    let takes_all = both_directions || graph.call_method0("is_directed")?.is_truthy()?;
    let mut batch = Vec::with_capacity(BATCH);
    for entry in graph.call_method0("adjacency")?.try_iter()? {
        py.check_signals()?;
        let (source, neighbours): Pair<'py> = entry?.extract()?;
        let from = place(&source)?;
        for entry in neighbours.call_method0(intern!(py, "items"))?.try_iter()? {
            let (target, edges): Pair<'py> = entry?.extract()?;
            let to = place(&target)?;
            if to < from && !takes_all {
                continue;
            }
            let mut add = |attributes: &Object<'py>| {
                let label = label_of(
                    Item::Edge(&source, &target),
                    attributes,
                    edge_label.as_ref(),
                )?;
                room.spend_on(&label.list)?;
                let word = edge_word(&mut host, &label.list, label.mark).blame(Input::Graph);
                word.map(|word| batch.push((word, [nodes[from], nodes[to]])))
            };
            if is_multigraph {
                let mut parallel = edges.call_method0(intern!(py, "values"))?.try_iter()?;
                parallel.try_for_each(|attributes| add(&attributes?))?;
            } else {
                add(&edges)?;
            }
            if batch.len() >= BATCH {
                add_edge_words(&mut host, &batch).blame(Input::Graph)?;
                batch.clear();
            }
        }
    }
    add_edge_words(&mut host, &batch).blame(Input::Graph)?;
    Ok(Graph::of(host, keys))
}

fn label_of<'py>(
    item: Item<'_, 'py>,
    attributes: &Object<'py>,
    name: Option<&Object<'py>>,
) -> PyResult<Label> {
    let mark = attribute(attributes, intern!(attributes.py(), "mark"))?;
    let Some(names) = name.and_then(|name| name.cast::<PyList>().ok()) else {
        let list = name.map_or(Ok(None), |name| attribute(attributes, name))?;
        return item.label(list.as_ref(), mark.as_ref());
    };
    let mut label = item.label(None, mark.as_ref())?;
    for name in names {
        let value = attribute(attributes, &name)?.filter(|value| !value.is_none());
        match item.label(value.as_ref(), None)?.list {
            part if part.is_empty() => label.list.push(Atom::String(String::new())),
            part => label.list.extend(part),
        }
    }
    Ok(label)
}

fn attribute<'py>(attributes: &Object<'py>, name: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    match attributes.cast::<PyDict>() {
        Ok(attributes) => attributes.get_item(name),
        Err(_) if attributes.contains(name)? => attributes.get_item(name).map(Some),
        Err(_) => Ok(None),
    }
}

/// A node of a NetworkX graph. In an undirected one, its two dictionaries are the same.
struct Neighbourhood<'py> {
    key: Object<'py>,
    successors: Bound<'py, PyDict>,
    predecessors: Bound<'py, PyDict>,
}

/// Fills a new graph of one of NetworkX's own four classes. Its `add_edges_from` would be slower
/// than its `copy`, so this writes the dictionaries that NetworkX documents for subclasses.
#[pyfunction]
pub(crate) fn to_networkx<'py>(
    graph: &Bound<'py, Graph>,
    empty: &Object<'py>,
    names: LabelNames<'py>,
) -> PyResult<()> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    check_all_copies(&graph.host)?;
    let (node_label, edge_label) = names;
    let is_multigraph = empty.call_method0("is_multigraph")?.is_truthy()?;
    let is_directed = empty.call_method0("is_directed")?.is_truthy()?;
    let (all_attributes, all_successors) = (empty.getattr("_node")?, empty.getattr("_adj")?);
    let all_predecessors = is_directed.then(|| empty.getattr("_pred")).transpose()?;

    let mut nodes = HashMap::<NodeId, Neighbourhood<'py>>::default();
    nodes.reserve(graph.host.node_count());
    for node in graph.host.nodes() {
        py.check_signals()?;
        let key = graph.keys.key(py, &node.name)?;
        let attributes = attributes_of(py, &node.label, node_label.as_ref())?;
        if node.root {
            attributes.set_item(intern!(py, "root"), true)?;
        }
        all_attributes.set_item(&key, attributes)?;
        let successors = PyDict::new(py);
        all_successors.set_item(&key, &successors)?;
        let mut predecessors = successors.clone();
        if let Some(all) = &all_predecessors {
            predecessors = PyDict::new(py);
            all.set_item(&key, &predecessors)?;
        }
        let neighbourhood = Neighbourhood {
            key,
            successors,
            predecessors,
        };
        nodes.insert(node.id, neighbourhood);
    }

    for edge in graph.host.edges() {
        py.check_signals()?;
        let (source, target) = (&nodes[&edge.source], &nodes[&edge.target]);
        let mut entry = attributes_of(py, &edge.label, edge_label.as_ref())?;
        match (source.successors.get_item(&target.key)?, is_multigraph) {
            (Some(parallel), true) => {
                parallel.set_item(parallel.len()?, entry)?;
                continue;
            }
            (Some(_), false) => return Err(would_merge(source, target, empty.get_type().name()?)),
            (None, true) => {
                let parallel = PyDict::new(py);
                parallel.set_item(0, entry)?;
                entry = parallel;
            }
            (None, false) => {}
        }
        source.successors.set_item(&target.key, &entry)?;
        target.predecessors.set_item(&source.key, &entry)?;
    }
    Ok(())
}

fn attributes_of<'py>(
    py: Python<'py>,
    label: &Label,
    name: Option<&Object<'py>>,
) -> PyResult<Bound<'py, PyDict>> {
    let attributes = PyDict::new(py);
    match name.map(|name| (name, name.cast::<PyList>())) {
        _ if label.list.is_empty() => {}
        None => {}
        Some((_, Ok(names))) if names.len() == label.list.len() => {
            for (name, atom) in names.iter().zip(label.list.chunks(1)) {
                if !matches!(atom, [Atom::String(text)] if text.is_empty()) {
                    attributes.set_item(name, list_to_python(py, atom)?)?;
                }
            }
        }
        Some((_, Ok(_))) => attributes.set_item("label", list_to_python(py, &label.list)?)?,
        Some((name, Err(_))) => attributes.set_item(name, list_to_python(py, &label.list)?)?,
    }
    if let Some(mark) = mark_to_python(py, label.mark) {
        attributes.set_item(intern!(py, "mark"), mark)?;
    }
    Ok(attributes)
}

fn would_merge<'py>(
    source: &Neighbourhood<'py>,
    target: &Neighbourhood<'py>,
    class: Bound<'py, PyString>,
) -> PyErr {
    let edge = Item::Edge(&source.key, &target.key).describe();
    GraphError::new_err(format!(
        "a {class} would merge {edge} with another between the same nodes; use a Multi{class}"
    ))
}
