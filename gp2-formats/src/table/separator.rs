//! Which character separates the cells of a table.
//!
//! The first of these decides: the caller, a line such as `sep=;`, a header with known names, the
//! name of the format, and last a guess. A header or a name counts only if it splits the rows.

use super::Asked;
use super::heading::MOST_ROWS;
use super::python::leading_literal;
use super::rows::Row;
use super::sample::{Sample, count_titles};
use crate::format::Format;
use crate::notes::Notes;
use crate::number::looks_like_number;

/// A byte, or else any run of spaces and tabs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Separator(pub(super) Option<u8>);

pub(super) const BLANKS: Separator = Separator(None);
pub(super) const SEMICOLON: Separator = Separator(Some(b';'));
pub(super) const TAB: Separator = Separator(Some(b'\t'));
const COMMA: Separator = Separator(Some(b','));
const BAR: Separator = Separator(Some(b'|'));

impl Separator {
    /// The separator that a format promises.
    pub(crate) fn of(format: Format) -> Self {
        match format {
            Format::Csv => COMMA,
            Format::Tsv => TAB,
            _ => BLANKS,
        }
    }

    /// The separator that a character or a word stands for, if it can be one.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.as_bytes() {
            b"\\t" | b"tab" => Some(TAB),
            b" " | b"space" => Some(BLANKS),
            b"\"" | b"\n" | b"\r" => None,
            &[byte] if !byte.is_ascii_alphanumeric() => Some(Self(Some(byte))),
            _ => None,
        }
    }

    pub(crate) fn is_in(self, text: &str) -> bool {
        self.0.is_none_or(|byte| text.as_bytes().contains(&byte))
    }
}

pub(super) fn sample<'a>(
    text: &'a str,
    asked: &Asked,
    is_header: impl Fn(&Row, &[Row]) -> bool,
    notes: &mut Notes,
) -> Sample<'a> {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared = first_line.strip_prefix("sep=").and_then(Separator::named);
    if let Some(separator) = asked.separator.or(declared) {
        return Sample::split(text, separator);
    }
    // Blanks come last, as they split a header such as `from, to` too.
    let all = [COMMA, SEMICOLON, BAR, TAB, BLANKS].map(|it| Sample::split(text, it));
    let separator = by_header(&all, asked.usual, is_header)
        .or_else(|| by_format(&all, asked.usual, notes))
        .unwrap_or_else(|| by_guess(&all, asked.usual));
    let chosen = all.into_iter().find(|it| it.separator == separator);
    chosen.expect("each of those takes one of the samples")
}

impl Sample<'_> {
    /// The rows from the first that is split.
    fn body(&self) -> &[Row<'_>] {
        let unsplit = self.rows.iter().take_while(|row| row.written < 2);
        &self.rows[unsplit.count()..]
    }

    /// Whether all rows below a few titles have the same number of cells.
    fn is_even(&self) -> bool {
        let body = self.body();
        !body.is_empty()
            && self.rows.len() - body.len() < MOST_ROWS
            && body.iter().all(|row| row.written == body[0].written)
    }

    fn splits_most(&self) -> bool {
        let body = self.body();
        let split = body.iter().filter(|row| row.written >= 2).count();
        2 * split > body.len() && 2 * body.len() > self.rows.len().min(2 * MOST_ROWS)
            || body.len() >= 2 && self.is_even()
    }
}

fn by_header(
    all: &[Sample; 5],
    usual: Separator,
    is_header: impl Fn(&Row, &[Row]) -> bool,
) -> Option<Separator> {
    let has_header = |sample: &&Sample| {
        let mut top = sample.rows.iter().take(MOST_ROWS);
        top.any(|row| is_header(row, &sample.rows)) && sample.splits_most()
    };
    let separators = all.iter().filter(has_header).map(|it| it.separator);
    separators.min_by_key(|&it| it != usual || it == BLANKS)
}

fn by_format(all: &[Sample; 5], usual: Separator, notes: &mut Notes) -> Option<Separator> {
    let [_, semicolons, bars, tabs, _] = all;
    let own = all.iter().find(|it| it.separator == usual)?;
    let rows = own.body();
    if !own.splits_most() || rows.iter().all(|row| is_cut_short(row.cell(0))) {
        return None;
    }
    if usual == BLANKS {
        let fits = own.is_even() && !tabs.is_even() && rows.iter().all(has_like_ends);
        return fits.then_some(BLANKS);
    }
    // Much of the world saves a .csv with semicolons, and has commas in its numbers.
    let is_better = |rival: &&Sample| {
        let is_prose = |row: &Row| rival.separator.is_in(row.cell(0)) && has_prose_commas(row.text);
        let is_evener = rival.is_even() && (!own.is_even() || rival.body().len() > rows.len());
        // It must split as many rows, and so cannot take some for titles. Ids may well hold bars.
        usual == COMMA
            && rival.body().len() >= rows.len()
            && (is_evener || rival.separator != BAR && rows.iter().all(is_prose))
    };
    let rival = [semicolons, tabs, bars].into_iter().find(is_better);
    if rival.is_some() && own.is_even() {
        notes.guess(
            "the commas look like parts of cells, so the rows were not split at them; \
             `--separator ,` does that",
        );
    }
    Some(rival.unwrap_or(own).separator)
}

/// Edge lists come with any separator, so blanks must leave the two ends alike, as in `0,0 0,1`.
pub(super) fn has_like_ends(row: &Row) -> bool {
    [',', ';', '|'].into_iter().all(|mark| {
        let [source, target] = [0, 1].map(|end| row.cell(end).matches(mark).count());
        source == target && !row.cell(0).ends_with(mark)
    })
}

/// Whether each comma stands before a space or between digits.
fn has_prose_commas(text: &str) -> bool {
    let is_digit = |it: char| it.is_ascii_digit();
    text.match_indices(',').all(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        after.starts_with(' ') || before.ends_with(is_digit) && after.starts_with(is_digit)
    })
}

/// The separator that makes the most rows edges.
fn by_guess(all: &[Sample; 5], usual: Separator) -> Separator {
    let liked = [BLANKS, BAR, COMMA, SEMICOLON, TAB, usual];
    let best = all.iter().max_by_key(|sample| {
        let (rows, separator) = (&sample.rows, sample.separator);
        let is_clean = |row: &&Row| row.filled_cells() >= 2 && !shows_other(row, separator, usual);
        let (titles, clean) = (count_titles(rows), rows.iter().filter(is_clean).count());
        // Blanks would split a title too, which must not count for them.
        let splits_all = separator != BLANKS && titles + clean == rows.len() && clean > titles;
        let score = if splits_all { rows.len() } else { clean };
        let liking = liked.iter().rposition(|&it| it == separator);
        (score, splits_all, liking)
    });
    best.map_or(usual, |sample| sample.separator)
}

/// Whether the first cell of a row looks as if that should have been split in another way.
fn shows_other(row: &Row, separator: Separator, usual: Separator) -> bool {
    let first = row.cell(0);
    let words = Vec::from_iter(first.split_whitespace().take(3).map(looks_like_number));
    words.starts_with(&[true, true])
        || first.contains([';', '\t'])
        || is_cut_short(first)
        || match separator {
            BLANKS => first.contains(',') && !first.ends_with(')'),
            BAR => first.contains(','),
            // As in `a b 1,5`.
            COMMA => usual == BLANKS && matches!(words[..], [_, _, true]),
            _ => false,
        }
}

/// Whether a first cell runs on into a quoted cell or a Python value, and so ends within that.
fn is_cut_short(first: &str) -> bool {
    first.contains('{')
        || first.contains(" \"")
        || leading_literal(first).is_some_and(|literal| literal != first)
}
