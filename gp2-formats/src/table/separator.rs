//! Which character separates the cells of a table.
//!
//! The first of these decides: the caller, a line such as `sep=;`, a header with known names, the
//! name of the format, and last a guess. A header or a name counts only if it splits the rows.

use super::heading::MOST_ROWS;
use super::python::leading_literal;
use super::rows::Row;
use super::sample::Sample;
use crate::format::Format;
use crate::notes::Notes;
use crate::number::looks_like_number;

/// A byte, or else any run of spaces and tabs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Separator(pub(super) Option<u8>);

pub(crate) const BLANKS: Separator = Separator(None);
pub(super) const SEMICOLON: Separator = Separator(Some(b';'));
pub(super) const TAB: Separator = Separator(Some(b'\t'));
const COMMA: Separator = Separator(Some(b','));
const BAR: Separator = Separator(Some(b'|'));

impl Separator {
    /// The separator that a format promises, if it is that of a table.
    pub(crate) fn of(format: Format) -> Option<Self> {
        match format {
            Format::Edges => Some(BLANKS),
            Format::Csv => Some(COMMA),
            Format::Tsv => Some(TAB),
            _ => None,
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

/// What is known of the separator before the rows are looked at.
#[derive(Clone, Copy)]
pub(crate) struct Promised {
    pub(crate) asked: Option<Separator>,
    /// That of the format.
    pub(crate) named: Separator,
}

pub(super) fn sample<'a>(
    text: &'a str,
    Promised { asked, named }: Promised,
    is_header: impl Fn(&Row, &[Row]) -> bool,
    notes: &mut Notes,
) -> Sample<'a> {
    if let Some(separator) = asked.or_else(|| declared(text)) {
        return Sample::split(text, separator);
    }
    // Blanks come last, as they split a header such as `from, to` too.
    let mut separators = [COMMA, SEMICOLON, BAR, TAB, BLANKS];
    separators.sort_by_key(|&it| it != named || it == BLANKS);
    let mut samples = Vec::from_iter(separators.iter().map(|&it| Sample::split(text, it)));
    let has_header = |sample: &&Sample| {
        let mut top = sample.rows.iter().take(MOST_ROWS);
        top.any(|row| is_header(row, &sample.rows)) && splits_most(sample)
    };
    let chosen = (samples.iter().find(has_header).map(|it| it.separator))
        .or_else(|| by_name(&samples, named, notes))
        .unwrap_or_else(|| guess(&samples, named));
    samples.swap_remove(separators.iter().position(|&it| it == chosen).unwrap_or(0))
}

/// The separator of a first line such as `sep=;`, which Excel heeds.
fn declared(text: &str) -> Option<Separator> {
    let line = text.lines().next()?.trim_matches('"');
    Separator::named(line.strip_prefix("sep=")?)
}

/// The rows below any titles.
fn body<'s>(sample: &'s Sample) -> &'s [Row<'s>] {
    let titles = sample.rows.iter().take_while(|row| row.written < 2);
    &sample.rows[titles.count()..]
}

fn splits_most(sample: &Sample) -> bool {
    2 * body(sample).iter().filter(|row| row.written >= 2).count() > body(sample).len()
        && 2 * body(sample).len() >= sample.rows.len().min(2 * MOST_ROWS)
        || body(sample).len() >= 2 && even_width(sample).is_some()
}

/// The number of cells, if all rows have the same.
fn even_width(sample: &Sample) -> Option<usize> {
    let (first, others) = body(sample).split_first()?;
    let is_even = others.iter().all(|row| row.written == first.written);
    (is_even && sample.rows.len() - others.len() <= MOST_ROWS).then_some(first.written)
}

fn by_name(samples: &[Sample], named: Separator, notes: &mut Notes) -> Option<Separator> {
    let with = |separator| samples.iter().find(|it| it.separator == separator);
    let own = with(named).filter(|own| splits_most(own))?;
    let (rows, width) = (body(own), even_width(own));
    if rows.iter().all(|row| is_cut_short(row.cell(0))) {
        return None;
    }
    match named {
        // Much of the world saves a .csv with semicolons, and has commas in its numbers.
        COMMA => {
            let is_better = |rival: &&Sample| {
                let is_prose =
                    |row: &Row| rival.separator.is_in(row.cell(0)) && has_commas_of_prose(row.text);
                // It must split as many rows, and so cannot take some for titles.
                body(rival).len() >= rows.len()
                    && even_width(rival).is_some()
                    && (width.is_none() || rows.iter().all(is_prose))
            };
            let rival = [SEMICOLON, TAB]
                .into_iter()
                .filter_map(with)
                .find(is_better);
            if rival.is_some() && width.is_some() {
                notes.guess(
                    "the commas look like parts of cells, so the rows were not split at them; \
                     `--separator ,` does that",
                );
            }
            Some(rival.map_or(COMMA, |it| it.separator))
        }
        // Edge lists come with any separator, so blanks must leave the two ends alike, as in `0,0 0,1`.
        BLANKS => {
            let are_ends_alike = |row: &Row| {
                [',', ';', '|'].into_iter().all(|mark| {
                    let [source, target] = [0, 1].map(|end| row.cell(end).matches(mark).count());
                    source == target && !row.cell(0).ends_with(mark)
                })
            };
            let has_no_tabs = with(TAB).and_then(even_width).is_none();
            (width.is_some() && has_no_tabs && rows.iter().all(are_ends_alike)).then_some(BLANKS)
        }
        _ => Some(named),
    }
}

/// Whether each comma stands before a space or between digits.
fn has_commas_of_prose(text: &str) -> bool {
    let is_digit = |it: char| it.is_ascii_digit();
    text.match_indices(',').all(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        after.starts_with(' ') || before.ends_with(is_digit) && after.starts_with(is_digit)
    })
}

/// The separator that makes the most rows edges.
fn guess(samples: &[Sample], named: Separator) -> Separator {
    let liking = |separator| {
        [BLANKS, BAR, COMMA, SEMICOLON, TAB, named]
            .iter()
            .rposition(|&it| it == separator)
    };
    let best = samples
        .iter()
        .max_by_key(|it| (fit(it, named), liking(it.separator)));
    best.map_or(named, |sample| sample.separator)
}

/// How many rows are split well, and whether a separator that stands out splits them all.
fn fit(sample: &Sample, named: Separator) -> (usize, bool) {
    let is_split = |row: &&Row| row.filled_cells() >= 2;
    let titles = sample.rows.iter().take_while(|row| !is_split(row)).count();
    let rest = &sample.rows[titles..];
    let is_clean = |row: &&Row| !shows_other_separator(row.cell(0), sample.separator, named);
    let clean = rest.iter().filter(is_split).filter(is_clean).count();
    // Blanks would split a title too, which must not count for them.
    match sample.separator != BLANKS && clean == rest.len() && clean > titles {
        true => (sample.rows.len(), true),
        false => (clean, false),
    }
}

/// Whether the first cell of a row looks as if that should have been split in another way.
fn shows_other_separator(first: &str, separator: Separator, named: Separator) -> bool {
    let is_number = |word| {
        first
            .split_whitespace()
            .nth(word)
            .is_some_and(looks_like_number)
    };
    is_number(0) && is_number(1)
        || first.contains([';', '\t'])
        || is_cut_short(first)
        || match separator {
            BLANKS => first.contains(',') && !first.ends_with(')'),
            BAR => first.contains(','),
            // As in `a b 1,5`.
            COMMA => named == BLANKS && is_number(2),
            _ => false,
        }
}

/// Whether a first cell runs on into a quoted cell or a Python value, and so ends within that.
fn is_cut_short(first: &str) -> bool {
    first.contains('{')
        || first.contains(" \"")
        || leading_literal(first).is_some_and(|literal| literal != first)
}
