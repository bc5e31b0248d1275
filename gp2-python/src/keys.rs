//! The keys that Python gives to nodes, and the GP 2 ids that stand for them.
//!
//! Most keys are ids already: `5` is the node `5`, and `"york"` is `york`. Nothing is stored for
//! those. Any other key is an *alias* of an id that is made up for it, as `sao_paulo` is for
//! `"São Paulo"`. An id stays with its node through every run, so a result needs only the aliases of
//! its host.
//!
//! A rule gives its new nodes numbers that have never been ids. Those cannot collide with a key,
//! because a key that equals a number, as `5.0` and `True` do, has that number as its id.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use gp2_formats::{is_gp2_id, nearest_gp2_id};
use gp2_jit::{Graph, Label, NodeId};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::error::{Blame, Input};

/// The most characters of a key that go into an id.
const LONGEST_STEM: usize = 40;

/// The aliases of a graph. Those of nodes that a rule has deleted stay, and do no harm.
pub(crate) struct Keys {
    key_of_id: Py<PyDict>,
    id_of_key: Py<PyDict>,
    /// Whether another graph may hold the same dictionaries, so that a change must copy them.
    is_shared: AtomicBool,
    /// The frames that the graph was made of, if it keeps them. They go wherever the keys go.
    pub(crate) frames: Option<Py<PyAny>>,
}

impl Keys {
    pub(crate) fn new(py: Python<'_>) -> Self {
        Self {
            key_of_id: PyDict::new(py).unbind(),
            id_of_key: PyDict::new(py).unbind(),
            is_shared: false.into(),
            frames: None,
        }
    }

    /// A copy, in constant time.
    pub(crate) fn share(&self, py: Python<'_>) -> Self {
        self.is_shared.store(true, Relaxed);
        Self {
            key_of_id: self.key_of_id.clone_ref(py),
            id_of_key: self.id_of_key.clone_ref(py),
            is_shared: true.into(),
            frames: self.frames.as_ref().map(|it| it.clone_ref(py)),
        }
    }

    pub(crate) fn traverse(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.frames)?;
        visit.call(&self.key_of_id)?;
        visit.call(&self.id_of_key)
    }

    /// The key of the node with this id.
    pub(crate) fn key<'py>(&self, py: Python<'py>, id: &str) -> PyResult<Bound<'py, PyAny>> {
        match (self.alias(py, id)?, id.parse::<u64>()) {
            (Some(alias), _) => Ok(alias),
            (None, Ok(number)) => number.into_bound_py_any(py),
            (None, Err(_)) => id.into_bound_py_any(py),
        }
    }

    pub(crate) fn has_aliases(&self, py: Python<'_>) -> bool {
        !self.key_of_id.bind(py).is_empty()
    }

    pub(crate) fn alias<'py>(
        &self,
        py: Python<'py>,
        id: &str,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        match self.key_of_id.bind(py) {
            aliases if aliases.is_empty() => Ok(None),
            aliases => aliases.get_item(id),
        }
    }

    /// The node with this key, if the graph has one.
    pub(crate) fn find(&self, graph: &Graph, key: &Bound<'_, PyAny>) -> PyResult<Option<NodeId>> {
        if let Some(id) = self.id_of_key.bind(key.py()).get_item(key)? {
            return Ok(graph.node_named(id.extract()?));
        }
        Ok(self.own_id(key)?.and_then(|id| graph.node_named(&id)))
    }

    /// Adds a node under a key that the graph does not have.
    pub(crate) fn add(
        &mut self,
        graph: &mut Graph,
        key: &Bound<'_, PyAny>,
        label: &Label,
    ) -> PyResult<NodeId> {
        self.forget(key)?;
        let is_plain =
            key.is_exact_instance_of::<PyInt>() || key.is_exact_instance_of::<PyString>();
        let (id, is_alias) = match self.own_id(key)? {
            Some(id) => (id, !is_plain),
            None => (self.made_up_id(graph, key)?, true),
        };
        let node = graph.add_node(Some(&id), label).blame(Input::Graph)?;
        if is_alias {
            self.insert(&PyString::new(key.py(), &id), key)?;
        }
        Ok(node)
    }

    /// Makes a key the alias of an id.
    pub(crate) fn insert(
        &mut self,
        id: &Bound<'_, PyString>,
        key: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let py = key.py();
        self.unshare(py)?;
        self.id_of_key.bind(py).set_item(key, id)?;
        self.key_of_id.bind(py).set_item(id, key)
    }

    /// Lets go of a key whose node is gone.
    pub(crate) fn forget(&mut self, key: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = key.py();
        if let Some(id) = self.id_of_key.bind(py).get_item(key)? {
            self.unshare(py)?;
            self.id_of_key.bind(py).del_item(key)?;
            self.key_of_id.bind(py).del_item(id)?;
        }
        Ok(())
    }

    fn unshare(&mut self, py: Python<'_>) -> PyResult<()> {
        if *self.is_shared.get_mut() {
            self.key_of_id = self.key_of_id.bind(py).copy()?.unbind();
            self.id_of_key = self.id_of_key.bind(py).copy()?.unbind();
            self.is_shared = false.into();
        }
        Ok(())
    }

    /// The id that a key equals, unless that stands for another key.
    fn own_id(&self, key: &Bound<'_, PyAny>) -> PyResult<Option<String>> {
        let id = match key.cast::<PyString>() {
            // The id `5` belongs to the number, and not to the string.
            Ok(text) => (text.to_str().ok())
                .filter(|text| is_gp2_id(text) && text.parse::<u64>().is_err())
                .map(str::to_owned),
            Err(_) => equal_number(key)?.map(|number| number.to_string()),
        };
        Ok(match id {
            Some(id) if self.alias(key.py(), &id)?.is_none() => Some(id),
            _ => None,
        })
    }

    /// An unused id that looks like the key, and is no number.
    fn made_up_id(&self, graph: &Graph, key: &Bound<'_, PyAny>) -> PyResult<String> {
        let stem = nearest_gp2_id(&description(key)?);
        // Counting from the size of the graph spares many keys of one stem a long search each.
        let (mut id, mut suffix) = (stem.clone(), graph.node_count());
        while graph.node_named(&id).is_some() || self.alias(key.py(), &id)?.is_some() {
            suffix += 1;
            id = format!("{stem}_{suffix}");
        }
        Ok(id)
    }
}

/// The natural number that a key equals, if any.
fn equal_number(key: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
    if key.is_exact_instance_of::<PyInt>() {
        return Ok(key.extract().ok());
    }
    if key.is_instance_of::<PyTuple>() {
        return Ok(None);
    }
    // Whatever equals a number has its hash, and below 2⁶¹ that is the number itself.
    let candidate = key.extract().ok().or(u64::try_from(key.hash()?).ok());
    Ok(candidate.filter(|&number| key.eq(number).unwrap_or(false)))
}

/// The text of a key, or the name of its type if that text could hold an address.
fn description(key: &Bound<'_, PyAny>) -> PyResult<String> {
    let is_data = key.is_instance_of::<PyString>()
        || key.is_instance_of::<PyTuple>()
        || key.is_instance_of::<PyInt>()
        || key.is_instance_of::<PyFloat>();
    let text = match is_data.then(|| key.str()) {
        Some(Ok(text)) => text,
        _ => key.get_type().name()?,
    };
    Ok(text.to_string_lossy().chars().take(LONGEST_STEM).collect())
}
