//! The colours of marks.

use gp2_jit::Mark;

pub(crate) const INK: &str = "#1f2430";
pub(crate) const FAINT_INK: &str = "#667085";

pub(crate) struct Colours {
    /// The inside of a node.
    pub(crate) fill: &'static str,
    /// An edge.
    pub(crate) line: &'static str,
}

/// `None` is a rule's `any`, which papers show as magenta.
pub(crate) fn colours(mark: Option<Mark>) -> Colours {
    let (fill, line) = match mark {
        Some(Mark::Unmarked | Mark::Dashed) => ("#ffffff", INK),
        Some(Mark::Red) => ("#f5908a", "#d92d20"),
        Some(Mark::Green) => ("#8fd99b", "#1a9338"),
        Some(Mark::Blue) => ("#8fbcf7", "#1f66e0"),
        Some(Mark::Grey) => ("#c6c6c6", "#9e9e9e"),
        None => ("#f2a0ee", "#d020c8"),
    };
    Colours { fill, line }
}
