//! Writes GP 2 text. `{}` gives one line. `{:#}` gives an item a line and no spaces in a list, as
//! `gp2-jit generate` does, which every implementation in the benchmark reads.

use std::fmt::{Display, Formatter, Result, from_fn};

use gp2_syntax::RuleMark;

use crate::{Atom, Graph, HostLabel, List, Mark};

/// The marks that are written after `#`.
pub(crate) const MARK_NAMES: [(Mark, &str); 5] = [
    (Mark::Red, "red"),
    (Mark::Green, "green"),
    (Mark::Blue, "blue"),
    (Mark::Grey, "grey"),
    (Mark::Dashed, "dashed"),
];

/// The text of a label in a host or a rule, from that of its items.
pub fn label_text(items: &[impl Display], mark: impl Into<RuleMark>) -> String {
    let text = |mark| from_fn(move |f| write_label(f, items, mark)).to_string();
    match mark.into() {
        RuleMark::Is(mark) => text(mark),
        RuleMark::Any => text(Mark::Unmarked) + " # any",
    }
}

fn write_label(f: &mut Formatter, items: &[impl Display], mark: Mark) -> Result {
    match items.first() {
        Some(first) => first.fmt(f)?,
        None => f.write_str("empty")?,
    }
    let colon = if f.alternate() { ":" } else { " : " };
    for item in items.iter().skip(1) {
        write!(f, "{colon}{item}")?;
    }
    let name = MARK_NAMES.iter().find(|(named, _)| *named == mark);
    name.map_or(Ok(()), |(_, name)| write!(f, " # {name}"))
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::String(text) => write!(f, "\"{text}\""),
        }
    }
}

impl Display for List {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_label(f, self, Mark::Unmarked)
    }
}

impl Display for HostLabel {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_label(f, &self.list, self.mark)
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let gap = if f.alternate() { '\n' } else { ' ' };
        write!(f, "[{gap}")?;
        for (id, node) in self.nodes.iter().enumerate() {
            write!(f, "({id}{}, ", if node.root { "(R)" } else { "" })?;
            node.label.fmt(f)?;
            write!(f, "){gap}")?;
        }
        write!(f, "|{gap}")?;
        for (id, edge) in self.edges.iter().enumerate() {
            write!(f, "({id}, {}, {}, ", edge.source, edge.target)?;
            edge.label.fmt(f)?;
            write!(f, "){gap}")?;
        }
        f.write_str(if f.alternate() { "]\n" } else { "]" })
    }
}
