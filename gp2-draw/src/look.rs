//! What a node or an edge shows, wherever it stands.

use gp2_graph::{Atom, Label, Mark};

use crate::geometry::{Point, point};
use crate::text_block::{LABEL, NAME, TextBlock};

const LEAST_NODE_RADIUS: f64 = 16.0;

#[derive(Clone, Debug)]
pub(crate) struct NodeLook {
    pub(crate) name: String,
    /// In GP 2 syntax.
    pub(crate) list: String,
    /// `None` is `any`.
    pub(crate) mark: Option<Mark>,
    pub(crate) root: bool,
    pub(crate) is_matched: bool,
}

impl NodeLook {
    pub(crate) fn of_host(name: &str, label: &Label, root: bool) -> NodeLook {
        NodeLook {
            name: name.to_owned(),
            list: list_text(&label.list),
            mark: Some(label.mark),
            root,
            is_matched: false,
        }
    }

    pub(crate) fn label_text(&self) -> TextBlock {
        label_text(&self.list)
    }

    pub(crate) fn name_text(&self) -> TextBlock {
        TextBlock::new(&id_text(&self.name), NAME)
    }

    /// The half-size of an outline that holds the label.
    pub(crate) fn half_size(&self) -> Point {
        let padding = point(if self.root { 11.0 } else { 8.0 }, 8.0);
        (self.label_text().half_size() + padding).max(point(LEAST_NODE_RADIUS, LEAST_NODE_RADIUS))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct EdgeLook {
    /// In GP 2 syntax.
    pub(crate) list: String,
    /// `None` is `any`.
    pub(crate) mark: Option<Mark>,
    pub(crate) bidirectional: bool,
    pub(crate) is_matched: bool,
}

impl EdgeLook {
    pub(crate) fn of_host(label: &Label) -> EdgeLook {
        EdgeLook {
            list: list_text(&label.list),
            mark: Some(label.mark),
            bidirectional: false,
            is_matched: false,
        }
    }

    pub(crate) fn label_text(&self) -> TextBlock {
        label_text(&self.list)
    }
}

/// An id that is too long to be shown whole keeps its two ends, and gets a checksum of the rest so
/// that it still differs from others.
fn id_text(id: &str) -> String {
    const END: usize = 20;
    if id.len() <= NAME.columns * NAME.lines {
        return id.to_owned();
    }
    let sum = (id.bytes()).fold(0_u32, |sum, byte| {
        (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    let (head, tail) = (
        id.floor_char_boundary(END),
        id.ceil_char_boundary(id.len() - END),
    );
    format!("{}…{:06x}…{}", &id[..head], sum % (1 << 24), &id[tail..])
}

/// As in papers, the empty list is not shown.
fn label_text(list: &str) -> TextBlock {
    TextBlock::new(if list == "empty" { "" } else { list }, LABEL)
}

/// A list in GP 2 syntax, cut short if no one would read it all.
pub(crate) fn list_text(list: &[Atom]) -> String {
    const MOST_BYTES: usize = 1000;
    if list.is_empty() {
        return "empty".to_owned();
    }
    let atoms: Vec<_> = list.iter().take(MOST_BYTES).map(Atom::to_string).collect();
    let text = atoms.join(" : ");
    if text.len() <= MOST_BYTES {
        return text;
    }
    format!("{}…", &text[..text.floor_char_boundary(MOST_BYTES)])
}
