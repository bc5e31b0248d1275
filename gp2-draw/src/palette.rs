//! The colours of pictures.

use std::fmt;

use gp2_graph::Mark;

/// Red, green and blue.
#[derive(Clone, Copy)]
pub(crate) struct Colour(pub(crate) u8, pub(crate) u8, pub(crate) u8);

const fn hex(code: u32) -> Colour {
    let [_, red, green, blue] = code.to_be_bytes();
    Colour(red, green, blue)
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

pub(crate) const INK: Colour = hex(0x1f2430);
pub(crate) const FAINT_INK: Colour = hex(0x667085);
/// It is none of the colours of marks.
pub(crate) const MATCH: Colour = hex(0xffd54d);
pub(crate) const FRAME: Colour = hex(0xd5dae3);

pub(crate) struct MarkColours {
    /// The inside of a node.
    pub(crate) fill: Colour,
    /// An edge.
    pub(crate) line: Colour,
}

/// `None` is a rule's `any`, which papers show as magenta.
pub(crate) fn colours(mark: Option<Mark>) -> MarkColours {
    let (fill, line) = match mark {
        Some(Mark::Unmarked | Mark::Dashed) => (hex(0xffffff), INK),
        Some(Mark::Red) => (hex(0xf5908a), hex(0xd92d20)),
        Some(Mark::Green) => (hex(0x8fd99b), hex(0x1a9338)),
        Some(Mark::Blue) => (hex(0x8fbcf7), hex(0x1f66e0)),
        Some(Mark::Grey) => (hex(0xc6c6c6), hex(0x9e9e9e)),
        None => (hex(0xf2a0ee), hex(0xd020c8)),
    };
    MarkColours { fill, line }
}
