//! A graph from columns.

use std::fmt::Write;

use gp2_formats::internal::{self, Atomiser, Kind, Scale};
use gp2_graph::internal::{Budget, Limits, Stored, add_word, set_node_word};
use gp2_jit::{Atom, Error, Label, Mark};
use gp2_rt::{Handle, StoredLabel, Word};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyFloat, PyList, PyString};

use crate::error::{Blame, GraphError, Input};
use crate::graph::Graph;
use crate::keys::Keys;
use crate::label::{integer, quote};
use crate::room::Room;

type Object<'py> = Bound<'py, PyAny>;

/// The library links edges fastest when it is given many at once.
const BATCH: usize = 4096;

/// Native integers of 64 bits, side by side.
type Integers<'a> = &'a [[u8; 8]];

fn integers(bytes: Option<&PyBackedBytes>) -> Integers<'_> {
    bytes.map_or(&[], |bytes| bytes.as_chunks().0)
}

#[inline]
fn cell(column: Integers, row: usize) -> Option<i64> {
    column.get(row).map(|&bytes| i64::from_ne_bytes(bytes))
}

/// A frame of nodes or of edges.
#[derive(FromPyObject)]
pub(crate) struct Table<'py> {
    /// The codes of the ids, or of the sources and of the targets.
    keys: Vec<PyBackedBytes>,
    /// The columns that make the list: the name, the integers, and what those are codes of, if they are.
    parts: Vec<(String, PyBackedBytes, Option<Vec<Object<'py>>>)>,
    /// Places in [`MARKS`].
    marks: Option<PyBackedBytes>,
    roots: Option<PyBackedBytes>,
    /// The names of the remaining columns.
    others: Vec<String>,
}

/// In the order of `_pandas.MARKS`.
const MARKS: [Mark; 6] = [
    Mark::Unmarked,
    Mark::Red,
    Mark::Green,
    Mark::Blue,
    Mark::Grey,
    Mark::Dashed,
];

struct Part<'a> {
    /// Already multiplied by the scale, unless they are codes. A missing value has a negative code.
    numbers: Integers<'a>,
    /// The atoms of each distinct value, which the graph stores once for all rows.
    values: Option<Vec<Vec<StoredLabel>>>,
}

/// The labels of the rows of a table.
struct Labels<'a> {
    parts: Vec<Part<'a>>,
    marks: Integers<'a>,
    /// What a missing value gives.
    gap: Option<StoredLabel>,
    /// Those of the last row.
    atoms: Vec<StoredLabel>,
}

impl<'a> Labels<'a> {
    fn of(
        table: &'a Table,
        host: &mut gp2_jit::Graph,
        atomiser: &mut Atomiser,
        room: &mut Room,
    ) -> PyResult<Self> {
        let stored = &mut host.host_mut().labels;
        let mut store = |atom: &Atom| {
            let label = stored.list(std::slice::from_ref(atom));
            label.map_err(Error::from).blame(Input::Graph)
        };
        let mut parts = Vec::new();
        for (name, numbers, values) in &table.parts {
            let mut convert = |value| {
                let mut list = Vec::new();
                add_atoms(name, value, &mut list, atomiser, room)?;
                list.iter().map(&mut store).collect::<PyResult<Vec<_>>>()
            };
            parts.push(Part {
                numbers: integers(Some(numbers)),
                values: (values
                    .as_ref()
                    .map(|it| it.iter().map(&mut convert).collect()))
                .transpose()?,
            });
        }
        let gap = (parts.len() > 1).then(|| store(&Atom::String(String::new())));
        Ok(Self {
            gap: gap.transpose()?,
            parts,
            marks: integers(table.marks.as_ref()),
            atoms: Vec::new(),
        })
    }

    /// A row beyond the last has no values.
    #[inline(always)]
    fn of_row(
        &mut self,
        row: usize,
        host: &mut gp2_jit::Graph,
    ) -> Result<(StoredLabel, Mark), Error> {
        let stored = &mut host.host_mut().labels;
        self.atoms.clear();
        for Part { numbers, values } in &self.parts {
            match (cell(numbers, row), values) {
                (Some(number), None) => self.atoms.push(stored.int(number)?),
                (Some(code), Some(values))
                    if let Some([first, rest @ ..]) = at(values, code).map(Vec::as_slice) =>
                {
                    self.atoms.push(*first);
                    rest.iter().for_each(|atom| self.atoms.push(*atom));
                }
                _ => self.atoms.extend(self.gap),
            }
        }
        let mark = cell(self.marks, row).and_then(|code| at(&MARKS, code));
        Ok((
            stored.list_of_atoms(&self.atoms)?,
            mark.copied().unwrap_or_default(),
        ))
    }
}

fn at<T>(values: &[T], code: i64) -> Option<&T> {
    values.get(usize::try_from(code).ok()?)
}

/// Reads a value as a file's would be read.
fn add_atoms(
    name: &str,
    value: &Object,
    list: &mut Vec<Atom>,
    atomiser: &mut Atomiser,
    room: &mut Room,
) -> PyResult<()> {
    let refuse = |reason| {
        GraphError::new_err(format!(
            "the column {name} has {}, but {reason}",
            quote(value)
        ))
    };
    let mut add = |value: &Object| {
        let value = if let Ok(text) = value.cast::<PyString>() {
            Kind::String.of(text.to_str()?)
        } else if let Ok(truth) = value.extract::<bool>() {
            Kind::Boolean.of(truth.to_string())
        } else if value.is_instance_of::<PyFloat>() || value.hasattr("as_tuple")? {
            Kind::Number.of(value.str()?.to_string())
        } else {
            let number = integer(value, "a label is made of numbers and strings");
            Kind::Number.of(number.map_err(refuse)?.to_string())
        };
        let atoms = atomiser.atoms(name, &value).map_err(refuse)?;
        room.spend_on(&atoms).map(|()| list.extend(atoms))
    };
    match value.cast::<PyList>() {
        Ok(elements) => elements.iter().try_for_each(|element| add(&element)),
        Err(_) => add(value),
    }
}

struct Builder<'a, 'py> {
    py: Python<'py>,
    host: gp2_jit::Graph,
    keys: Keys,
    /// The key that each code stands for. Without them, a code is its own key.
    values: Option<Vec<Object<'py>>>,
    /// The place of each code's node among the nodes.
    by_code: Vec<u32>,
    /// The id of the last node that is its own key.
    digits: String,
    labels: Labels<'a>,
    roots: Integers<'a>,
    budget: Budget,
}

impl Builder<'_, '_> {
    /// Makes a node for each code, in the order in which they first come.
    fn add_nodes(&mut self, codes: impl Iterator<Item = [u8; 8]>) -> PyResult<()> {
        // A bit for each code stays in the cache, where a node for each would not.
        let mut seen = Vec::<u64>::new();
        codes.map(i64::from_ne_bytes).try_for_each(|code| {
            let index = usize::try_from(code)?;
            let (word, bit) = (index / 64, 1 << (index % 64));
            if seen.get(word).is_some_and(|it| it & bit != 0) {
                return Ok(());
            }
            seen.resize(seen.len().max(word + 1), 0);
            seen[word] |= bit;
            self.add_node(index)
        })
    }

    /// Makes the node with this code, with the next row's label.
    #[inline(never)]
    fn add_node(&mut self, index: usize) -> PyResult<()> {
        let row = self.host.node_count();
        if row.is_multiple_of(BATCH) {
            self.check()?;
        }
        let (list, mark) = (self.labels.of_row(row, &mut self.host)).blame(Input::Graph)?;
        let word = Word::node(list, mark, cell(self.roots, row) == Some(1));
        match self.values.as_ref().and_then(|values| values.get(index)) {
            Some(key) => {
                let node = self.keys.add(&mut self.host, key, &Label::default())?;
                set_node_word(&mut self.host, node, word)
            }
            None => {
                self.digits.clear();
                let _ = write!(self.digits, "{index}");
                add_word(self.host.host_mut(), Some(&self.digits), word).map(drop)
            }
        }
        .blame(Input::Graph)?;
        self.by_code.resize(self.by_code.len().max(index + 1), 0);
        self.by_code[index] = row as u32;
        Ok(())
    }

    /// Heeds Ctrl-C, and the memory that is free.
    fn check(&self) -> PyResult<()> {
        self.py.check_signals()?;
        self.budget
            .check_room(self.host.host().bytes())
            .blame(Input::Graph)
    }

    fn add_edges(&mut self, [sources, targets]: [Integers; 2], mut labels: Labels) -> PyResult<()> {
        // The graph has only nodes so far, so their handles need no check.
        let nodes = Vec::from_iter(self.host.host().store.items().map(|(node, _)| node));
        let by_code: Vec<Handle> = self.by_code.iter().map(|&it| nodes[it as usize]).collect();
        let unlabelled = Word::edge(StoredLabel::EMPTY, Mark::Unmarked);
        let (mut batch, mut row) = (Vec::with_capacity(BATCH), 0);
        for (sources, targets) in sources.chunks(BATCH).zip(targets.chunks(BATCH)) {
            self.check()?;
            // A short loop of its own lets the processor wait for many nodes at once.
            let node = |&code| by_code[i64::from_ne_bytes(code) as usize];
            let blank = |(source, target)| (unlabelled, [node(source), node(target)]);
            batch.clear();
            batch.extend(sources.iter().zip(targets).map(blank));
            for (word, _) in &mut batch {
                let (list, mark) = labels.of_row(row, &mut self.host).blame(Input::Graph)?;
                (*word, row) = (Word::edge(list, mark), row + 1);
            }
            let added = self.host.host_mut().add_edges(&batch);
            added.map_err(Error::from).blame(Input::Graph)?;
        }
        Ok(())
    }
}

/// Also returns the warning, if there is one. The ids in `nodes` must differ.
#[pyfunction]
pub(crate) fn from_columns<'py>(
    py: Python<'py>,
    tables: [Table<'py>; 2],
    keys: Option<Vec<Object<'py>>>,
    scale: Option<u64>,
    rounds: bool,
    keeps: bool,
) -> PyResult<(Graph, Option<String>)> {
    let scale = scale.map(|factor| Scale::new(factor, rounds)).transpose();
    let scale = scale.map_err(PyValueError::new_err)?;
    let (mut atomiser, mut room, [nodes, edges]) = (Atomiser::new(scale), Room::new(), &tables);
    let mut host = gp2_jit::Graph::new();
    let edge_labels = Labels::of(edges, &mut host, &mut atomiser, &mut room)?;
    let mut builder = Builder {
        py,
        keys: Keys::new(py),
        values: keys,
        by_code: Vec::new(),
        digits: String::new(),
        labels: Labels::of(nodes, &mut host, &mut atomiser, &mut room)?,
        roots: integers(nodes.roots.as_ref()),
        budget: Budget::start(Limits::default()),
        host,
    };
    let [sources, targets] = [0, 1].map(|end| integers(edges.keys.get(end)));
    let ends = sources
        .iter()
        .zip(targets)
        .flat_map(|(source, target)| [source, target]);
    builder.add_nodes(integers(nodes.keys.first()).iter().chain(ends).copied())?;
    builder.add_edges([sources, targets], edge_labels)?;

    let Builder { mut host, keys, .. } = builder;
    if keeps {
        let chosen = (tables.each_ref()).map(|it| Vec::from_iter(it.parts.iter().map(|it| &*it.0)));
        let others = (tables.each_ref()).map(|it| Vec::from_iter(it.others.iter().map(|it| &**it)));
        internal::keep_rows(
            &mut host,
            [&chosen[0], &chosen[1]],
            [&others[0], &others[1]],
            scale,
        );
    } else if let Some(scale) = scale {
        internal::keep_scale(&mut host, scale);
    }
    Ok((Graph::of(host, keys), atomiser.warning("the frames")))
}
