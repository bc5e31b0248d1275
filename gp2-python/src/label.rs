//! Labels, marks and roots as Python values.

use gp2_jit::{Atom, Label, Mark};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyString};
use pyo3::{IntoPyObjectExt, intern};

use crate::error::{Blame, GraphError, Input};
use crate::room::Room;

/// Fewer bytes than these are not worth a budget.
const LARGE: usize = 1 << 20;

/// A node or an edge, by its keys, which an error about one of its values names.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a, 'py> {
    Node(&'a Bound<'py, PyAny>),
    Edge(&'a Bound<'py, PyAny>, &'a Bound<'py, PyAny>),
}

impl Item<'_, '_> {
    pub(crate) fn describe(self) -> String {
        match self {
            Self::Node(key) if key.is_none() => "the new node".to_owned(),
            Self::Node(key) => format!("node {}", quote(key)),
            Self::Edge(source, target) => format!("edge {} -> {}", quote(source), quote(target)),
        }
    }

    #[cold]
    fn refuse(self, part: &str, value: &Bound<'_, PyAny>, reason: &str) -> PyErr {
        let (item, value) = (self.describe(), quote(value));
        GraphError::new_err(format!("{item} has the {part} {value}, but {reason}"))
    }

    pub(crate) fn label(
        self,
        list: Option<&Bound<'_, PyAny>>,
        mark: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Label> {
        Ok(Label {
            list: list.map_or(Ok(Vec::new()), |list| self.list(list))?,
            mark: mark.map_or(Ok(Mark::Unmarked), |mark| self.mark(mark))?,
        })
    }

    fn list(self, value: &Bound<'_, PyAny>) -> PyResult<Vec<Atom>> {
        let atoms = match value.cast::<PyList>() {
            Ok(list) => {
                // Its elements may all be one long string.
                let lengths = list
                    .iter()
                    .filter_map(|it| it.cast::<PyString>().ok()?.len().ok());
                let bytes = lengths.fold(0, usize::saturating_add).saturating_mul(4);
                if bytes > LARGE {
                    Room::new().spend(bytes).blame(Input::Graph)?;
                }
                list.iter().map(|element| atom(&element)).collect()
            }
            Err(_) => atom(value).map(|atom| vec![atom]),
        };
        atoms.map_err(|reason| self.refuse("label", value, &reason))
    }

    fn mark(self, value: &Bound<'_, PyAny>) -> PyResult<Mark> {
        let mark = match value.extract() {
            _ if value.is_none() => Some(Mark::Unmarked),
            Ok("") => Some(Mark::Unmarked),
            Ok("gray") => Some(Mark::Grey),
            Ok(name) => Mark::from_name(name),
            Err(_) => None,
        };
        let reason = match (mark, self) {
            (Some(Mark::Dashed), Self::Node(_)) => "only an edge can be dashed",
            (Some(mark), _) => return Ok(mark),
            (None, _) => "a mark is 'red', 'green', 'blue', 'grey', 'dashed' or None",
        };
        Err(self.refuse("mark", value, reason))
    }

    pub(crate) fn root(self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let truth = value.extract::<bool>().map(i64::from);
        match truth.or_else(|_| value.extract()) {
            Ok(0) => Ok(false),
            Ok(1) => Ok(true),
            _ if value.is_none() => Ok(false),
            _ => Err(self.refuse("root", value, "that must be True or False")),
        }
    }
}

/// The error says what is wrong with the value.
fn atom(value: &Bound<'_, PyAny>) -> Result<Atom, String> {
    if let Ok(text) = value.cast::<PyString>() {
        return match text.to_str() {
            Ok(text) if !text.contains(['"', '\n', '\r']) => Ok(Atom::String(text.to_owned())),
            Ok(_) => Err("a GP 2 string can hold neither `\"` nor the end of a line".to_owned()),
            Err(_) => Err("a GP 2 string cannot hold a lone surrogate".to_owned()),
        };
    }
    integer(value, "a label is an int, a str or a list of them").map(Atom::Int)
}

/// Takes whatever can be an index, as NumPy's integers can, but no `bool`. The error says what is
/// wrong, starting with `rule` if that is the value's type.
pub(crate) fn integer(value: &Bound<'_, PyAny>, rule: &str) -> Result<i64, String> {
    let wrong_type = || match value.get_type().name() {
        Ok(kind) => format!("{rule}, not {kind}"),
        Err(_) => rule.to_owned(),
    };
    // Before version 2, NumPy lets its `bool` be an index too.
    if !value.is_exact_instance_of::<PyInt>() && value.extract::<bool>().is_ok() {
        return Err(wrong_type());
    }
    let explain = |error: PyErr| match error.is_instance_of::<PyOverflowError>(value.py()) {
        true => "a GP 2 integer has only 64 bits".to_owned(),
        false => wrong_type(),
    };
    value.extract().map_err(explain)
}

/// The start of a value's `repr`, for a message.
pub(crate) fn quote(value: &Bound<'_, PyAny>) -> String {
    const LONGEST: usize = 80;
    let Ok(text) = value.repr() else {
        return "<unprintable>".to_owned();
    };
    let text = text.to_string_lossy();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into_owned(),
    }
}

/// A list of one atom is that atom.
pub(crate) fn list_to_python<'py>(py: Python<'py>, list: &[Atom]) -> PyResult<Bound<'py, PyAny>> {
    let convert = |atom: &Atom| match atom {
        Atom::Int(number) => number.into_bound_py_any(py),
        Atom::String(text) => text.into_bound_py_any(py),
    };
    match list {
        [atom] => convert(atom),
        _ => (list.iter().map(convert).collect::<PyResult<Vec<_>>>()?).into_bound_py_any(py),
    }
}

pub(crate) fn mark_to_python(py: Python<'_>, mark: Mark) -> Option<&Bound<'_, PyString>> {
    Some(match mark {
        Mark::Unmarked => return None,
        Mark::Red => intern!(py, "red"),
        Mark::Green => intern!(py, "green"),
        Mark::Blue => intern!(py, "blue"),
        Mark::Grey => intern!(py, "grey"),
        Mark::Dashed => intern!(py, "dashed"),
    })
}
