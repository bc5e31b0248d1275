//! A host graph whose nodes have Python keys.

use std::sync::Arc;

use foldhash::HashMap;
use gp2_graph::internal::{
    Budget, Limits, stored_edges, stored_node, stored_nodes, with_reversed_edges,
};
use gp2_jit::{Edge, Label, Node, NodeId};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::detach::monitored;
use crate::error::{Blame, GraphError, Input};
use crate::keys::Keys;
use crate::label::{Item, list_to_python, mark_to_python};
use crate::room::{Room, check_copies};

type Object<'py> = Bound<'py, PyAny>;

/// Copies share the host until one of them changes. So work that lets go of the interpreter takes
/// a copy, and other threads stay free to change the original.
#[pyclass(module = "gp2_jit._native")]
pub(crate) struct Graph {
    pub(crate) host: Arc<gp2_jit::Graph>,
    pub(crate) keys: Keys,
}

impl Graph {
    pub(crate) fn of(host: gp2_jit::Graph, keys: Keys) -> Self {
        let host = Arc::new(host);
        Self { host, keys }
    }

    /// A copy that borrows nothing.
    pub(crate) fn snapshot(graph: &Bound<'_, Self>) -> PyResult<Self> {
        Ok(graph.try_borrow()?.copy(graph.py()))
    }

    /// The same without the keys.
    pub(crate) fn host_of(graph: &Bound<'_, Self>) -> PyResult<Arc<gp2_jit::Graph>> {
        Ok(graph.try_borrow()?.host.clone())
    }

    pub(crate) fn key_of<'py>(&self, py: Python<'py>, node: NodeId) -> PyResult<Object<'py>> {
        let (name, _) = stored_node(&self.host, node).expect("the ends of an edge exist");
        self.keys.key(py, &name.to_string())
    }

    fn edit(&mut self) -> PyResult<(&mut gp2_jit::Graph, &mut Keys)> {
        if Arc::get_mut(&mut self.host).is_none() {
            self.host = Arc::new(self.host.try_clone().blame(Input::Graph)?);
        }
        let host = Arc::get_mut(&mut self.host).expect("nothing else holds the host now");
        Ok((host, &mut self.keys))
    }

    fn find(&self, key: &Object<'_>) -> PyResult<NodeId> {
        let node = self.keys.find(&self.host, key)?;
        node.ok_or_else(|| PyKeyError::new_err((key.clone().unbind(),)))
    }

    fn find_or_add(&mut self, key: &Object<'_>) -> PyResult<NodeId> {
        let (host, keys) = self.edit()?;
        match keys.find(host, key)? {
            Some(node) => Ok(node),
            None => keys.add(host, key, &Label::default()),
        }
    }

    fn node_row<'py>(&self, py: Python<'py>, node: &Node) -> PyResult<Object<'py>> {
        let (key, Label { list, mark }) = (self.keys.key(py, &node.name)?, &node.label);
        let (list, mark) = (list_to_python(py, list)?, mark_to_python(py, *mark));
        (key, list, mark, node.root).into_bound_py_any(py)
    }

    fn edge_rows<'py>(
        &self,
        py: Python<'py>,
        edges: impl Iterator<Item = Edge>,
    ) -> PyResult<Vec<Object<'py>>> {
        let mut known = HashMap::<NodeId, Object<'py>>::default();
        let mut key = |node| match known.get(&node) {
            Some(key) => Ok(key.clone()),
            None => (self.key_of(py, node)).inspect(|key| _ = known.insert(node, key.clone())),
        };
        let mut room = Room::new();
        let row = |edge: Edge| {
            room.spend_on(&edge.label.list)?;
            let Label { list, mark } = &edge.label;
            let (list, mark) = (list_to_python(py, list)?, mark_to_python(py, *mark));
            (key(edge.source)?, key(edge.target)?, list, mark).into_bound_py_any(py)
        };
        edges.map(row).collect()
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(py: Python<'_>) -> Self {
        Self::of(gp2_jit::Graph::new(), Keys::new(py))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.keys.traverse(visit)
    }

    fn copy(&self, py: Python<'_>) -> Self {
        let (host, keys) = (self.host.clone(), self.keys.share(py));
        Self { host, keys }
    }

    fn frames(&self) -> Option<&Py<PyAny>> {
        self.keys.frames.as_ref()
    }

    fn set_frames(&mut self, frames: Option<Py<PyAny>>) {
        self.keys.frames = frames;
    }

    /// A copy that has each edge in both directions.
    fn with_reversed_edges(graph: &Bound<'_, Self>) -> PyResult<Self> {
        let (py, Self { host, keys }) = (graph.py(), Self::snapshot(graph)?);
        let copy = monitored(py, Input::Graph, |monitor| {
            let monitor = Some(monitor.clone());
            with_reversed_edges(
                &host,
                &Budget::start(Limits {
                    monitor,
                    ..Limits::default()
                }),
            )
        });
        Ok(Self::of(copy?, keys))
    }

    fn node_count(&self) -> usize {
        self.host.node_count()
    }

    fn edge_count(&self) -> usize {
        self.host.edge_count()
    }

    fn has_node(&self, key: &Object<'_>) -> PyResult<bool> {
        Ok(self.keys.find(&self.host, key)?.is_some())
    }

    fn node<'py>(&self, key: &Object<'py>) -> PyResult<Object<'py>> {
        let node = self.find(key)?;
        check_copies(
            &self.host,
            stored_node(&self.host, node)
                .into_iter()
                .map(|(_, word)| word),
        )?;
        self.node_row(key.py(), &self.host.node(node).expect("it was found"))
    }

    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        let nodes = stored_nodes(&self.host);
        nodes
            .map(|(_, name, _)| self.keys.key(py, &name.to_string()))
            .collect()
    }

    fn nodes<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Vec<Object<'py>>> {
        check_copies(
            &self.host,
            stored_nodes(&self.host).take(most).map(|it| it.2),
        )?;
        let nodes = self.host.nodes().take(most);
        nodes.map(|node| self.node_row(py, &node)).collect()
    }

    fn edges<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Vec<Object<'py>>> {
        check_copies(
            &self.host,
            stored_edges(&self.host).take(most).map(|it| it.2),
        )?;
        self.edge_rows(py, self.host.edges().take(most))
    }

    fn out_edges<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        self.edge_rows(key.py(), self.host.edges_from(self.find(key)?))
    }

    fn in_edges<'py>(&self, key: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        self.edge_rows(key.py(), self.host.edges_to(self.find(key)?))
    }

    /// Adds a node and returns its key, which is an unused number if `key` is `None`.
    fn add_node<'py>(
        &mut self,
        key: Object<'py>,
        list: &Object<'py>,
        mark: &Object<'py>,
        root: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        let item = Item::Node(&key);
        let (label, root) = (item.label(Some(list), Some(mark))?, item.root(root)?);
        let (host, keys) = self.edit()?;
        let node = if key.is_none() {
            host.add_node(None, &label).blame(Input::Graph)?
        } else if keys.find(host, &key)?.is_none() {
            keys.add(host, &key, &label)?
        } else {
            let message = format!("the graph has {} already", item.describe());
            return Err(GraphError::new_err(message));
        };
        host.set_root(node, root).blame(Input::Graph)?;
        self.key_of(key.py(), node)
    }

    fn set_node(
        &mut self,
        key: &Object<'_>,
        list: &Object<'_>,
        mark: &Object<'_>,
        root: &Object<'_>,
    ) -> PyResult<()> {
        let (node, item) = (self.find(key)?, Item::Node(key));
        let (label, root) = (item.label(Some(list), Some(mark))?, item.root(root)?);
        let (host, _) = self.edit()?;
        host.relabel_node(node, &label).blame(Input::Graph)?;
        host.set_root(node, root).blame(Input::Graph)
    }

    fn remove_node(&mut self, key: &Object<'_>) -> PyResult<()> {
        let node = self.find(key)?;
        let (host, keys) = self.edit()?;
        host.remove_node(node).blame(Input::Graph)?;
        keys.forget(key)
    }

    fn add_edge<'py>(
        &mut self,
        source: &Object<'py>,
        target: &Object<'py>,
        list: &Object<'py>,
        mark: &Object<'py>,
    ) -> PyResult<()> {
        let label = Item::Edge(source, target).label(Some(list), Some(mark))?;
        // Both ends are checked before either is added.
        for end in [source, target] {
            if end.is_none() {
                return Err(GraphError::new_err("None cannot be the key of a node"));
            }
            end.hash()?;
        }
        let (source, target) = (self.find_or_add(source)?, self.find_or_add(target)?);
        (self.edit()?.0.add_edge(source, target, &label)).blame(Input::Graph)
    }

    /// Removes one edge that has these ends, and what `wanted` has of `label` and `mark`.
    #[pyo3(signature = (source, target, **wanted))]
    fn remove_edge<'py>(
        &mut self,
        source: &Object<'py>,
        target: &Object<'py>,
        wanted: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<()> {
        let item = Item::Edge(source, target);
        let given = |name| wanted.map_or(Ok(None), |wanted| wanted.get_item(name));
        let (list, mark) = (given("label")?, given("mark")?);
        let label = item.label(list.as_ref(), mark.as_ref())?;
        let (from, to) = (self.find(source)?, self.find(target)?);
        let fits = |edge: &Edge| {
            edge.target == to
                && (list.is_none() || edge.label.list == label.list)
                && (mark.is_none() || edge.label.mark == label.mark)
        };
        let found = self.host.edges_from(from).find(fits);
        let missing = || PyKeyError::new_err(format!("there is no such {}", item.describe()));
        let edge = found.ok_or_else(missing)?;
        self.edit()?.0.remove_edge(edge.id).blame(Input::Graph)
    }
}
