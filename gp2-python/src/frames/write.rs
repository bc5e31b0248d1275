//! Columns from a graph.

use foldhash::HashMap;
use gp2_formats::internal::{self, Datum, Export, Item, Kind, Record, Value};
use gp2_graph::internal::{Stored, stored_nodes};
use gp2_jit::Atom;
use gp2_rt::{Name, StoredLabel, Word};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::graph::Graph;
use crate::room::check_all_copies;

type Object<'py> = Bound<'py, PyAny>;

/// Native integers of 32 bits, side by side, which Python gets as `bytes`.
type Integers = Vec<u8>;

/// A name, a code for each row, a number of 64 bits for each row unless no row has one, and the values
/// that codes stand for. NumPy takes the numbers as they are, so they must be open to change.
type Finished<'py> = (String, Integers, Bound<'py, PyByteArray>, Vec<Object<'py>>);

/// The places of the ends among the nodes, the rows that the items came from or -1, the places of those
/// whose lists do not fit their names, and the columns.
type Table<'py> = ([Integers; 2], Integers, Vec<usize>, Vec<Finished<'py>>);

/// The codes that are no places in the list of values, as `_pandas.py` has them too.
const MISSING: i32 = -1;
const INTEGER: i32 = -2;
const FLOAT: i32 = -3;

struct Column<'py> {
    py: Python<'py>,
    name: String,
    codes: Integers,
    /// The integer, or the bits of the float, up to the last row that has one.
    numbers: Vec<u8>,
    values: Vec<Object<'py>>,
    strings: HashMap<String, i32>,
    /// The codes of strings as the graph stores them, which need not be spelt out again.
    stored: HashMap<StoredLabel, i32>,
}

impl<'py> Column<'py> {
    fn new(py: Python<'py>, name: &str) -> Self {
        Self {
            py,
            name: name.to_owned(),
            codes: Vec::new(),
            numbers: Vec::new(),
            values: Vec::new(),
            strings: HashMap::default(),
            stored: HashMap::default(),
        }
    }

    /// Leaves the rows before this one that have no value yet without one.
    fn skip_to(&mut self, row: usize) -> &mut Self {
        if self.codes.len() != 4 * row {
            self.codes.resize(4 * row, MISSING as u8);
        }
        self
    }

    #[inline]
    fn push(&mut self, code: i32) {
        self.codes.extend_from_slice(&code.to_ne_bytes());
    }

    #[inline]
    fn number(&mut self, code: i32, bits: i64) {
        self.pad_numbers();
        self.numbers.extend_from_slice(&bits.to_ne_bytes());
        self.push(code);
    }

    #[inline]
    fn pad_numbers(&mut self) {
        if self.numbers.len() != 2 * self.codes.len() {
            self.numbers.resize(2 * self.codes.len(), 0);
        }
    }

    #[inline]
    fn float(&mut self, number: f64) {
        self.number(FLOAT, number.to_bits() as i64);
    }

    #[inline]
    fn integer(&mut self, number: i64, factor: u64) {
        match factor {
            1 => self.number(INTEGER, number),
            _ => self.float(number as f64 / factor as f64),
        }
    }

    fn object(&mut self, value: impl IntoPyObject<'py>) -> PyResult<()> {
        self.push(self.values.len() as i32);
        value
            .into_bound_py_any(self.py)
            .map(|it| self.values.push(it))
    }

    fn string(&mut self, text: &str) -> PyResult<()> {
        if let Some(&code) = self.strings.get(text) {
            self.push(code);
            return Ok(());
        }
        self.strings
            .insert(text.to_owned(), self.values.len() as i32);
        self.object(text)
    }

    fn atoms(&mut self, atoms: &[Atom], factor: u64) -> PyResult<()> {
        let divided = |number: i64| number as f64 / factor as f64;
        match atoms {
            [Atom::Int(number)] => self.integer(*number, factor),
            [Atom::String(text)] => self.string(text)?,
            _ => {
                let convert = |atom: &Atom| match atom {
                    Atom::Int(number) if factor == 1 => number.into_bound_py_any(self.py),
                    Atom::Int(number) => divided(*number).into_bound_py_any(self.py),
                    Atom::String(text) => text.into_bound_py_any(self.py),
                };
                self.object(atoms.iter().map(convert).collect::<PyResult<Vec<_>>>()?)?;
            }
        }
        Ok(())
    }

    /// If the column `has_gaps`, an empty string stands for a missing value.
    #[inline]
    fn stored_atom(
        &mut self,
        atom: StoredLabel,
        host: &gp2_rt::Graph,
        factor: u64,
        has_gaps: bool,
    ) -> PyResult<()> {
        if let Some(number) = atom.as_small_int() {
            self.integer(number, factor);
        } else if let Some(&code) = self.stored.get(&atom) {
            self.push(code);
        } else {
            match &host.labels.to_list(atom)[..] {
                [Atom::String(text)] if has_gaps && text.is_empty() => {
                    self.stored.insert(atom, MISSING);
                    self.push(MISSING);
                }
                [Atom::String(text)] => {
                    self.stored.insert(atom, self.values.len() as i32);
                    self.object(text)?;
                }
                wide => self.atoms(wide, factor)?,
            }
        }
        Ok(())
    }

    fn kept(&mut self, value: &Value) -> PyResult<()> {
        let (text, is_number) = (&*value.text, value.is_number());
        match value.kind {
            _ if value.is_null() => self.push(MISSING),
            _ if is_number && let Ok(number) = text.trim().parse() => self.number(INTEGER, number),
            _ if is_number && let Ok(number) = text.trim().parse() => self.float(number),
            Kind::Boolean => self.object(value.truth() == Some(true))?,
            Kind::Json => self.object(self.py.import("json")?.call_method1("loads", (text,))?)?,
            _ => self.string(text)?,
        }
        Ok(())
    }

    fn finish(mut self, rows: usize) -> Finished<'py> {
        self.skip_to(rows);
        if !self.numbers.is_empty() {
            self.pad_numbers();
        }
        let numbers = PyByteArray::new(self.py, &self.numbers);
        (self.name, self.codes, numbers, self.values)
    }
}

struct Columns<'py> {
    py: Python<'py>,
    all: Vec<Column<'py>>,
    by_name: HashMap<String, usize>,
    /// The names for the atoms of a list that has none of its own.
    names: Vec<String>,
    /// The name for each atom of a list that fits, and its column once that is made.
    homes: Vec<(String, Option<usize>)>,
    factor: u64,
}

impl<'py> Columns<'py> {
    fn index(&mut self, name: &str) -> usize {
        // A few names are compared sooner than one is hashed.
        let known = match self.all.len() {
            ..8 => self.all.iter().position(|column| column.name == name),
            _ => self.by_name.get(name).copied(),
        };
        known.unwrap_or_else(|| {
            self.by_name.insert(name.to_owned(), self.all.len());
            self.all.push(Column::new(self.py, name));
            self.all.len() - 1
        })
    }

    fn cell(&mut self, name: &str, row: usize) -> &mut Column<'py> {
        let index = self.index(name);
        self.all[index].skip_to(row)
    }

    /// Takes a list that has an atom for each of [`Self::homes`], or none.
    #[inline]
    fn add_stored(&mut self, list: StoredLabel, host: &gp2_rt::Graph, row: usize) -> PyResult<()> {
        let has_gaps = self.homes.len() > 1;
        for place in 0..self.homes.len() {
            let Some(atom) = host.labels.atom(list, place as isize) else {
                break;
            };
            let index = match &self.homes[place] {
                (_, Some(index)) => *index,
                (name, None) => self.index(&name.clone()),
            };
            self.homes[place].1 = Some(index);
            (self.all[index].skip_to(row)).stored_atom(atom, host, self.factor, has_gaps)?;
        }
        Ok(())
    }

    fn add(&mut self, record: &Record, row: usize) -> PyResult<()> {
        let (names, factor) = (std::mem::take(&mut self.names), self.factor);
        for entry in &record.entries {
            match &entry.datum {
                Datum::Atoms(atoms) if entry.name == "label" && atoms.len() == names.len() => {
                    let is_gap = |atom: &Atom| {
                        names.len() > 1 && matches!(atom, Atom::String(it) if it.is_empty())
                    };
                    for (name, atom) in names.iter().zip(*atoms).filter(|it| !is_gap(it.1)) {
                        self.cell(name, row)
                            .atoms(std::slice::from_ref(atom), factor)?;
                    }
                }
                Datum::Atoms(atoms) => self.cell(entry.name, row).atoms(atoms, factor)?,
                Datum::Kept(value, _) => self.cell(entry.name, row).kept(value)?,
                Datum::Mark(mark) => self.cell(entry.name, row).string(&mark.to_string())?,
                Datum::Root => self.cell(entry.name, row).object(true)?,
                &Datum::Coordinate(number) => self.cell(entry.name, row).float(number),
            }
        }
        self.names = names;
        Ok(())
    }
}

fn table<'py>(
    py: Python<'py>,
    graph: &gp2_jit::Graph,
    export: &mut Export,
    item: Item,
    names: Vec<String>,
) -> PyResult<Table<'py>> {
    let (host, own) = (graph.host(), export.names_of_atoms(item));
    let homes = match own.as_deref() {
        Some([] | ["label"]) if !names.is_empty() => names.clone(),
        own => own.into_iter().flatten().map(|&it| it.to_owned()).collect(),
    };
    let width = own.map(|_| homes.len());
    let fits = |word: Word| {
        let length = host.labels.atom_count(word.label());
        width == Some(length) || (width, length) == (Some(1), 0)
    };
    let mut columns = Columns {
        py,
        all: Vec::new(),
        by_name: HashMap::default(),
        names,
        homes: homes.into_iter().map(|name| (name, None)).collect(),
        factor: export.scale.map_or(1, |scale| scale.factor()),
    };
    let total = [graph.node_count(), graph.edge_count()][item as usize];
    let [sources, targets, mut rows] = [(); 3].map(|()| Integers::with_capacity(4 * total));
    let (mut ends, mut misfits, mut count) = ([sources, targets], Vec::new(), 0);
    export.each_or_bare(item, fits, |record| {
        if count % 4096 == 0 {
            py.check_signals()?;
        }
        for (places, place) in ends.iter_mut().zip(record.nodes) {
            places.extend_from_slice(&place.to_ne_bytes());
        }
        rows.extend_from_slice(&record.row.map_or(MISSING, u32::cast_signed).to_ne_bytes());
        misfits.extend((!record.fits).then_some(count));
        count += 1;
        match record.bare {
            Some(word) => columns.add_stored(word.label(), host, count - 1),
            None => columns.add(record, count - 1),
        }
    })?;
    let columns = columns.all.into_iter().map(|column| column.finish(count));
    Ok((ends, rows, misfits, columns.collect()))
}

/// The keys of the nodes, the two tables, and the warnings.
#[pyfunction]
pub(crate) fn to_columns<'py>(
    graph: &Bound<'py, Graph>,
    names: [Vec<String>; 2],
    scale: Option<u64>,
) -> PyResult<(Finished<'py>, [Table<'py>; 2], Vec<String>)> {
    let (py, graph) = (graph.py(), Graph::snapshot(graph)?);
    check_all_copies(&graph.host)?;
    let (mut keys, has_aliases) = (Column::new(py, "id"), graph.keys.has_aliases(py));
    for (_, name, _) in stored_nodes(&graph.host).take(graph.host.node_count()) {
        match name {
            Name::Number(number) if !has_aliases => keys.number(INTEGER, number as i64),
            _ => keys.object(graph.keys.key(py, &name.to_string())?)?,
        }
    }
    let mut export = internal::export(&graph.host);
    if let Some(factor) = scale {
        let scale = internal::Scale::new(factor, false);
        export.scale = Some(scale.map_err(pyo3::exceptions::PyValueError::new_err)?);
    }
    let [node_names, edge_names] = names;
    let nodes = table(py, &graph.host, &mut export, Item::Node, node_names)?;
    let edges = table(py, &graph.host, &mut export, Item::Edge, edge_names)?;
    let warnings = export.finish(&[Item::Node, Item::Edge]);
    Ok((
        keys.finish(graph.host.node_count()),
        [nodes, edges],
        warnings,
    ))
}
