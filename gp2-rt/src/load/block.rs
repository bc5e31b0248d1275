//! The flat items that a block of host text is scanned into, before they are added to the graph.

use super::fault::Fault;
use super::raw_labels::RawLabels;
use crate::names::is_name_byte;
use crate::{Name, Word};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Section {
    #[default]
    Opening,
    Nodes,
    Edges,
    Closed,
}

/// The start of a token between items, and what may come there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) at: usize,
    pub(super) section: Section,
}

/// A node id: a number, or with [`Id::TEXT`] the offset of a [`Name::Text`].
#[derive(Clone, Copy)]
pub(super) struct Id(pub(super) u64);

impl Id {
    pub(super) const TEXT: u64 = 1 << 63;

    #[inline]
    pub(super) fn name(self, text: &[u8]) -> Name<'_> {
        if self.0 & Self::TEXT == 0 {
            return Name::Number(self.0);
        }
        let rest = &text[(self.0 & !Self::TEXT) as usize..];
        let end = rest.iter().position(|&byte| !is_name_byte(byte));
        Name::Text(&rest[..end.unwrap_or(rest.len())])
    }
}

/// The items that start in one stretch of text.
#[derive(Default)]
pub(super) struct Block {
    pub(super) nodes: Vec<(Id, Word)>,
    pub(super) edges: Vec<([Id; 2], Word)>,
    pub(super) labels: RawLabels,
    pub(super) positions: Vec<(usize, (f64, f64))>,
    pub(super) end: Position,
    pub(super) fault: Option<Fault>,
}
