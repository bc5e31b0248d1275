//! Labels and their lists.

use std::ops::{Deref, DerefMut};
use std::slice;

use anyhow::{Context, Result, bail};

use crate::Mark;

/// Makes a [`List`] from GP 2 text, with the arguments of `format!`.
#[macro_export]
macro_rules! list {
    ($($text:tt)*) => { format!($($text)*).parse::<$crate::List>().expect("this is a list") };
}

/// One element of a list.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// An integer.
    Int(i64),
    /// A string.
    String(String),
}

/// A slice of atoms. An empty list or one integer needs no allocation, which suits huge hosts.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct List(Atoms);

/// Each list has one form, so that the derived traits hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Atoms {
    #[default]
    None,
    One(Atom),
    Several(Box<[Atom]>),
}

/// A list and a mark.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HostLabel {
    /// The atoms.
    pub list: List,
    /// The mark.
    pub mark: Mark,
}

impl List {
    /// The list without atoms.
    pub const EMPTY: Self = Self(Atoms::None);

    /// The list of one integer.
    pub const fn number(value: i64) -> Self {
        Self(Atoms::One(Atom::Int(value)))
    }

    /// The list of one string.
    pub fn string(text: &str) -> Self {
        Self(Atoms::One(Atom::String(text.to_owned())))
    }

    /// The label with this list and `mark`.
    pub fn marked(self, mark: Mark) -> HostLabel {
        HostLabel { list: self, mark }
    }

    /// Puts `atom` before the one at `index`, or at the end.
    pub fn insert(&mut self, index: usize, atom: Atom) {
        let mut atoms = self.to_vec();
        atoms.insert(index, atom);
        *self = Self::from_iter(atoms);
    }

    /// The integer that is the whole list.
    pub fn int(&self) -> Result<i64> {
        match self[..] {
            [Atom::Int(value)] => Ok(value),
            _ => bail!("{self} is not an integer"),
        }
    }

    /// The first atom, if it is a string.
    pub fn tag(&self) -> Option<&str> {
        match self.first()? {
            Atom::String(text) => Some(text),
            Atom::Int(_) => None,
        }
    }

    /// One atom, as a list.
    pub fn atom(&self, index: usize) -> Result<Self> {
        let atom = self.get(index).cloned().map(Atoms::One).map(Self);
        atom.with_context(|| format!("{self} has no atom {index}"))
    }

    /// One atom, which must be an integer.
    pub fn int_at(&self, index: usize) -> Result<i64> {
        self.atom(index)?.int()
    }
}

impl Deref for List {
    type Target = [Atom];

    fn deref(&self) -> &[Atom] {
        match &self.0 {
            Atoms::None => &[],
            Atoms::One(atom) => slice::from_ref(atom),
            Atoms::Several(atoms) => atoms,
        }
    }
}

impl DerefMut for List {
    fn deref_mut(&mut self) -> &mut [Atom] {
        match &mut self.0 {
            Atoms::None => &mut [],
            Atoms::One(atom) => slice::from_mut(atom),
            Atoms::Several(atoms) => atoms,
        }
    }
}

impl FromIterator<Atom> for List {
    fn from_iter<I: IntoIterator<Item = Atom>>(atoms: I) -> Self {
        let mut atoms = atoms.into_iter().fuse();
        Self(match (atoms.next(), atoms.next()) {
            (None, _) => Atoms::None,
            (Some(only), None) => Atoms::One(only),
            (Some(a), Some(b)) => Atoms::Several([a, b].into_iter().chain(atoms).collect()),
        })
    }
}

impl From<usize> for List {
    fn from(value: usize) -> Self {
        Self::number(value as i64)
    }
}

impl From<List> for HostLabel {
    fn from(list: List) -> Self {
        list.marked(Mark::Unmarked)
    }
}
