//! Keeps a spreadsheet from taking a cell for a formula, by an apostrophe before it.
//!
//! A text that already has apostrophes before such a start gets one more, so reading undoes writing.

use std::borrow::Cow;

use crate::number;

fn is_dangerous(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let start = text.trim_start();
    text.starts_with(['\t', '\r'])
        || start.starts_with(['=', '+', '-', '@']) && !number::is_standard(start)
}

pub(super) fn disarmed(text: &str) -> Cow<'_, str> {
    match is_dangerous(text) {
        true => format!("'{text}").into(),
        false => text.into(),
    }
}

/// The text that [`disarmed`] made this cell of.
#[inline]
pub(super) fn restored(cell: Cow<'_, str>) -> Cow<'_, str> {
    match cell.starts_with('\'') && is_dangerous(&cell) {
        true => cell[1..].to_owned().into(),
        false => cell,
    }
}
