//! Tables: a row for each edge, with its source, its target and perhaps its label.
//!
//! Tables have no standard, so their layout is worked out from a [`sample`] of their first rows:
//! the [`separator`], the [`heading`] above the data, and then the [`columns`]. At each step what is
//! [`Asked`] counts first, then what the file declares, and last a guess, which is told to the user
//! with the way to undo it.

mod cells;
mod columns;
mod counts;
mod edges;
mod ends;
mod fields;
mod formula;
mod heading;
mod lists;
mod matrix;
mod names;
mod nodes;
mod python;
mod rows;
mod sample;
mod separator;
mod width;
mod write;

pub(crate) use self::edges::{is_plainly_edges, read_edges, sample_edges};
pub(crate) use self::lists::{has_adjlist_heading, read_adjlist, read_lgl, read_sif};
pub(crate) use self::nodes::read_nodes;
pub(crate) use self::separator::Separator;
pub(crate) use self::write::write;

/// What is known of a table before its rows are looked at.
#[derive(Default)]
pub(crate) struct Asked<'a> {
    /// The columns of the source and of the target, by name or by number.
    pub(crate) ends: [Option<&'a str>; 2],
    pub(crate) labels: Option<&'a [String]>,
    pub(crate) separator: Option<Separator>,
    /// The separator that the format promises.
    pub(crate) usual: Separator,
}

impl Asked<'_> {
    fn has_ends(&self) -> bool {
        self.ends.iter().all(Option::is_some)
    }
}
