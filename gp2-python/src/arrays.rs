//! From and to arrays of integers, without a Python object for each edge.

use foldhash::{HashMap, HashSet};
use gp2_graph::internal::stored_nodes;
use gp2_jit::{Atom, Label, Mark, NodeId};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView};

use crate::detach::detached;
use crate::error::{Blame, GraphError, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::{Item, integer, list_to_python, quote};

type Object<'py> = Bound<'py, PyAny>;

/// Native integers of 64 bits, side by side, which Python gets as `bytes`.
type Column = Vec<u8>;

#[pyfunction]
pub(crate) fn from_arrays<'py>(
    sources: &Object<'py>,
    targets: &Object<'py>,
    weights: Option<&Object<'py>>,
    nodes: Option<&Object<'py>>,
    labels: Option<&Object<'py>>,
) -> PyResult<Graph> {
    let py = sources.py();
    let sources = integers(sources, "sources")?;
    let beside_sources = |array, name| integers_beside(array, name, "sources", sources.len());
    let targets = beside_sources(targets, "targets")?;
    let weights = (weights.map(|array| beside_sources(array, "weights"))).transpose()?;
    let numbers = match nodes {
        Some(nodes) => integers(nodes, "nodes")?,
        None => distinct(sources.iter().chain(&targets)),
    };
    let beside_nodes = |array| integers_beside(array, "labels", "nodes", numbers.len());
    let labels = labels.map(beside_nodes).transpose()?;

    let (mut host, mut keys) = (gp2_jit::Graph::new(), Keys::new(py));
    let mut node_of = HashMap::<i64, NodeId>::default();
    node_of.reserve(numbers.len());
    for (place, &number) in numbers.iter().enumerate() {
        if node_of.contains_key(&number) {
            return Err(GraphError::new_err(format!("nodes has {number} twice")));
        }
        let list = Vec::from_iter(labels.as_ref().map(|labels| Atom::Int(labels[place])));
        let (key, mark) = (number.into_bound_py_any(py)?, Mark::Unmarked);
        node_of.insert(number, keys.add(&mut host, &key, &Label { list, mark })?);
    }

    let ends = |numbers: Vec<i64>, name: &str| {
        let find = |(place, number)| {
            let unknown = || format!("{name}[{place}] is {number}, which is not in nodes");
            (node_of.get(&number).copied()).ok_or_else(|| GraphError::new_err(unknown()))
        };
        (numbers.into_iter().enumerate().map(find)).collect::<PyResult<Vec<_>>>()
    };
    let pairs = (ends(sources, "sources")?.into_iter()).zip(ends(targets, "targets")?);
    let link = || match weights {
        Some(weights) => host.add_edges(
            (pairs.zip(weights))
                .map(|((from, to), it)| (from, to, [Atom::Int(it)], Mark::Unmarked)),
        ),
        None => host.add_edges(pairs.map(|(from, to)| (from, to, [], Mark::Unmarked))),
    };
    detached(py, link).blame(Input::Graph)?;
    Ok(Graph::of(host, keys))
}

/// The sources, the targets, and the weights unless no edge has a label.
#[pyfunction]
pub(crate) fn edge_arrays(
    graph: &Bound<'_, Graph>,
    by_position: bool,
    default: Option<i64>,
) -> PyResult<(Column, Column, Option<Column>)> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    let mut number_of = HashMap::<NodeId, i64>::default();
    number_of.reserve(graph.host.node_count());
    for ((node, name, _), position) in stored_nodes(&graph.host).zip(0..) {
        let number = match by_position {
            true => position,
            false => number_of_key(&graph.keys.key(py, &name.to_string())?)?,
        };
        number_of.insert(node, number);
    }
    let has_weights = default.is_some()
        || graph.host.edge_count() == 0
        || graph.host.edges().any(|edge| !edge.label.list.is_empty());
    let (mut sources, mut targets) = (Column::new(), Column::new());
    let mut weights = has_weights.then(Column::new);
    for edge in graph.host.edges() {
        sources.extend(number_of[&edge.source].to_ne_bytes());
        targets.extend(number_of[&edge.target].to_ne_bytes());
        let Some(weights) = &mut weights else {
            continue;
        };
        let Some(weight) = number_in(&edge.label, default) else {
            let (source, target) = (
                graph.key_of(py, edge.source)?,
                graph.key_of(py, edge.target)?,
            );
            return Err(no_number(py, Item::Edge(&source, &target), &edge.label)?);
        };
        weights.extend(weight.to_ne_bytes());
    }
    Ok((sources, targets, weights))
}

/// The keys of the nodes, or their positions, and their labels.
#[pyfunction]
pub(crate) fn node_arrays(
    graph: &Bound<'_, Graph>,
    by_position: bool,
    default: Option<i64>,
) -> PyResult<(Column, Column)> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    let (mut numbers, mut labels) = (Column::new(), Column::new());
    for (node, position) in graph.host.nodes().zip(0_i64..) {
        let key = graph.keys.key(py, &node.name)?;
        let number = match by_position {
            true => position,
            false => number_of_key(&key)?,
        };
        let Some(label) = number_in(&node.label, default) else {
            return Err(no_number(py, Item::Node(&key), &node.label)?);
        };
        numbers.extend(number.to_ne_bytes());
        labels.extend(label.to_ne_bytes());
    }
    Ok((numbers, labels))
}

fn number_of_key(key: &Object<'_>) -> PyResult<i64> {
    key.extract().map_err(|_| {
        let node = Item::Node(key).describe();
        GraphError::new_err(format!(
            "the key of {node} is no integer of 64 bits; pass by_position=True to number the nodes"
        ))
    })
}

fn number_in(label: &Label, default: Option<i64>) -> Option<i64> {
    match label.list[..] {
        [Atom::Int(number)] => Some(number),
        [] => default,
        _ => None,
    }
}

fn no_number(py: Python<'_>, item: Item<'_, '_>, label: &Label) -> PyResult<PyErr> {
    let (item, list) = (item.describe(), quote(&list_to_python(py, &label.list)?));
    Ok(GraphError::new_err(match label.list.is_empty() {
        true => format!("{item} has no label; pass a default, which then stands for it"),
        false => format!("{item} has the label {list}, but an array holds only integers"),
    }))
}

fn distinct<'a>(numbers: impl Iterator<Item = &'a i64>) -> Vec<i64> {
    let mut set = HashSet::default();
    // `extend` would reserve room for every repeat.
    numbers.for_each(|&number| _ = set.insert(number));
    let mut sorted = Vec::from_iter(set);
    sorted.sort_unstable();
    sorted
}

fn integers_beside(array: &Object<'_>, name: &str, other: &str, due: usize) -> PyResult<Vec<i64>> {
    let numbers = integers(array, name)?;
    match numbers.len() {
        length if length == due => Ok(numbers),
        length => Err(GraphError::new_err(format!(
            "{name} has the length {length}, but {other} has the length {due}"
        ))),
    }
}

/// Reads a buffer of integers whole, and anything else one element at a time.
pub(crate) fn integers(array: &Object<'_>, name: &str) -> PyResult<Vec<i64>> {
    // The buffer of a masked array holds values that do not count.
    let is_masked = array.hasattr("recordmask")?;
    // A column of pandas has no buffer, but gives an array that has.
    let array = match array.getattr_opt("__array__")? {
        Some(to_array) if !is_masked => to_array.call0()?,
        _ => array.clone(),
    };
    if !is_masked
        && let Ok(view) = PyMemoryView::from(&array)
        && let Some(numbers) = integers_in_buffer(&view)?
    {
        return Ok(numbers);
    }
    let convert = |(place, element): (usize, PyResult<Object<'_>>)| {
        let element = element?;
        integer(&element, "it must be an int").map_err(|reason| {
            GraphError::new_err(format!(
                "{name}[{place}] is {}, but {reason}",
                quote(&element)
            ))
        })
    };
    array.try_iter()?.enumerate().map(convert).collect()
}

/// There are none unless the buffer is a row of native integers that all fit in 64 bits.
fn integers_in_buffer(view: &Bound<'_, PyMemoryView>) -> PyResult<Option<Vec<i64>>> {
    fn widen<T: TryInto<i64>, const N: usize>(
        bytes: &[u8],
        read: fn([u8; N]) -> T,
    ) -> Option<Vec<i64>> {
        let elements = bytes.as_chunks().0.iter();
        let widened = elements.map(|&it| read(it).try_into().ok());
        // Two plain passes are quicker than one that may stop, and so cannot size its result.
        let all_fit = widened.clone().all(|it| it.is_some());
        all_fit.then(|| widened.map(Option::unwrap_or_default).collect())
    }

    const NATIVE_ORDER: char = if cfg!(target_endian = "little") {
        '<'
    } else {
        '>'
    };
    let format: String = view.getattr("format")?.extract()?;
    let is_signed = match format.trim_start_matches(['@', '=', NATIVE_ORDER]) {
        _ if view.getattr("ndim")?.ne(1)? => return Ok(None),
        "b" | "h" | "i" | "l" | "q" | "n" => true,
        "B" | "H" | "I" | "L" | "Q" | "N" => false,
        _ => return Ok(None),
    };
    // The copy also closes the gaps of a view such as one column of a matrix.
    let copy = view.call_method0("tobytes")?.cast_into::<PyBytes>()?;
    let bytes = copy.as_bytes();
    Ok(match (view.getattr("itemsize")?.extract()?, is_signed) {
        (1_usize, true) => widen(bytes, i8::from_ne_bytes),
        (1, false) => widen(bytes, u8::from_ne_bytes),
        (2, true) => widen(bytes, i16::from_ne_bytes),
        (2, false) => widen(bytes, u16::from_ne_bytes),
        (4, true) => widen(bytes, i32::from_ne_bytes),
        (4, false) => widen(bytes, u32::from_ne_bytes),
        (8, true) => widen(bytes, i64::from_ne_bytes),
        (8, false) => widen(bytes, u64::from_ne_bytes),
        _ => None,
    })
}
