//! Chooses line breaks, in the manner of Oppen's pretty printer.
//!
//! A *group* stands on one line if it fits there. Otherwise its breaks are taken, and the lines
//! that they start are indented from the group's anchor.

use std::borrow::Cow;

/// The most characters on a line that can be broken.
const WIDTH: usize = 100;

pub(super) enum Piece<'a> {
    Text(Cow<'a, str>),
    /// A comment at the end of a line. It takes no room, so it never moves the code before it.
    Remark(&'a str),
    /// A place for a line break, with the indentation that would follow.
    Break(Break, usize),
    Open(Anchor),
    Close,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Break {
    /// A space, unless the group does not fit on its line.
    WithGroup,
    /// The same, but nothing in place of the space.
    TightWithGroup,
    /// A space, unless what comes before the group's next break does not fit.
    AsNeeded,
    Line,
    BlankLine,
}

impl Break {
    /// What stands for it if it is not taken. A forced break has no such form.
    fn flat(self) -> Option<&'static str> {
        match self {
            Self::WithGroup | Self::AsNeeded => Some(" "),
            Self::TightWithGroup => Some(""),
            Self::Line | Self::BlankLine => None,
        }
    }
}

/// What a group's lines are indented from.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    /// The column where it starts.
    Column,
    /// The indentation of the line where it starts.
    Line,
}

#[derive(Clone, Copy, Default)]
struct Group {
    anchor: usize,
    fits: bool,
}

pub(super) fn lay_out(pieces: &[Piece], line_end: &str) -> String {
    let mut text = String::new();
    let (mut column, mut indentation) = (0, 0);
    let mut groups: Vec<Group> = Vec::new();
    for (at, piece) in pieces.iter().enumerate() {
        let group = groups.last().copied().unwrap_or_default();
        match *piece {
            Piece::Text(ref token) => {
                text += token;
                column += token.chars().count();
            }
            Piece::Remark(comment) => text.extend([" ", comment]),
            Piece::Open(anchor) => groups.push(Group {
                anchor: match anchor {
                    Anchor::Column => column,
                    Anchor::Line => indentation,
                },
                fits: group.fits || fits(&pieces[at..], column),
            }),
            Piece::Close => drop(groups.pop()),
            Piece::Break(kind, indent) => {
                let stays =
                    group.fits || kind == Break::AsNeeded && fits(&pieces[at + 1..], column + 1);
                if let Some(flat) = kind.flat().filter(|_| stays) {
                    text += flat;
                    column += flat.len();
                } else {
                    text += &line_end.repeat(if kind == Break::BlankLine { 2 } else { 1 });
                    indentation = group.anchor + indent;
                    column = indentation;
                    text += &" ".repeat(indentation);
                }
            }
        }
    }
    text
}

/// Whether the line has room for these pieces, up to the first break outside the groups they open.
fn fits(pieces: &[Piece], mut column: usize) -> bool {
    let mut depth = 0_isize;
    for piece in pieces {
        match piece {
            Piece::Text(token) => column += token.chars().take(WIDTH + 1).count(),
            Piece::Remark(_) => {}
            Piece::Open(_) => depth += 1,
            Piece::Close => depth -= 1,
            Piece::Break(..) if depth <= 0 => break,
            Piece::Break(kind, _) => match kind.flat() {
                Some(flat) => column += flat.len(),
                None => return false,
            },
        }
        if column > WIDTH {
            return false;
        }
    }
    true
}
