//! Marks, in hosts and in rules.

use std::fmt;

/// The colour of a node or an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Mark {
    /// No mark.
    #[default]
    Unmarked,
    /// `# red`
    Red,
    /// `# green`
    Green,
    /// `# blue`
    Blue,
    /// `# grey`
    Grey,
    /// `# dashed`, which only an edge can have.
    Dashed,
}

/// Every mark, in the order of their numbers.
pub const MARKS: [Mark; 6] = [
    Mark::Unmarked,
    Mark::Red,
    Mark::Green,
    Mark::Blue,
    Mark::Grey,
    Mark::Dashed,
];

impl Mark {
    /// The mark that GP 2 writes as `name` after a `#`.
    pub fn from_name(name: &str) -> Option<Self> {
        mark_named(name.as_bytes())
    }
}

const NAMES: [&str; 6] = ["", "red", "green", "blue", "grey", "dashed"];

/// The same as [`Mark::from_name`], for bytes that may be no text.
#[inline]
pub fn mark_named(name: &[u8]) -> Option<Mark> {
    (MARKS[1..].iter().copied()).find(|&mark| NAMES[mark as usize].as_bytes() == name)
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize])
    }
}

/// A mark as a rule writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RuleMark {
    /// That of a host, or none.
    Is(Mark),
    /// `# any`
    Any,
}

impl RuleMark {
    /// No mark is written.
    pub const NONE: Self = Self::Is(Mark::Unmarked);

    /// The mark, unless it is `any`.
    pub fn only(self) -> Option<Mark> {
        match self {
            Self::Is(mark) => Some(mark),
            Self::Any => None,
        }
    }

    /// Whether an item with this mark matches.
    pub fn admits(self, mark: Mark) -> bool {
        self.only().map_or(mark != Mark::Unmarked, |it| it == mark)
    }
}

#[doc(hidden)]
impl From<Mark> for RuleMark {
    fn from(mark: Mark) -> Self {
        Self::Is(mark)
    }
}

/// The word after `#`, if there is one.
impl fmt::Display for RuleMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.only().map_or("any", |mark| NAMES[mark as usize]))
    }
}
