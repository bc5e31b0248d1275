//! The fast path of the scanner, for items in the layout that tools write.
//!
//! It takes ids that are numbers of up to eight digits, and labels of a few such numbers and short
//! strings, with one space after each comma. It reports no errors: whatever else it meets is left to
//! the full scanner.

use super::block::{Block, Id, Section};
use super::raw_labels::{RawAtom, RawLabels};
use crate::{Mark, StoredLabel, Word};

/// Longer than any item that is taken here, by enough that no read needs a bounds check.
const LOOKAHEAD: usize = 192;
/// A one in each byte.
const EACH: u64 = u64::MAX / 0xff;
/// The most atoms in a label that is taken here.
const MOST_ATOMS: usize = 4;

/// Takes the plain items that start between `at` and `limit`, and returns where it stopped.
#[inline]
pub(super) fn items(text: &[u8], at: usize, limit: usize, block: &mut Block) -> usize {
    // The loop has more registers to itself as long as it need not be ready for a list.
    let at = items_with::<false>(text, at, limit, block);
    items_with::<true>(text, at, limit, block)
}

#[inline(always)]
fn items_with<const LISTS: bool>(text: &[u8], at: usize, limit: usize, block: &mut Block) -> usize {
    let (labels, nodes) = (&mut block.labels, block.nodes.len());
    match block.end.section {
        Section::Nodes => each(text, at, limit, &mut block.nodes, |line, number| {
            let id = line.id(0)?;
            let (label, mark) = line.label(LISTS.then_some((labels, number)), false)?;
            Some((id, Word::node(label, mark, false)))
        }),
        Section::Edges => each(text, at, limit, &mut block.edges, |line, number| {
            line.id(0)?;
            let ends = [line.id(1)?, line.id(2)?];
            let (label, mark) = line.label(LISTS.then_some((labels, nodes + number)), true)?;
            Some((ends, Word::edge(label, mark)))
        }),
        Section::Opening | Section::Closed => at,
    }
}

#[inline(always)]
fn each<Item>(
    text: &[u8],
    mut at: usize,
    limit: usize,
    items: &mut Vec<Item>,
    mut item: impl FnMut(&mut Line<'_>, usize) -> Option<Item>,
) -> usize {
    let mut widths = [0; 4];
    while at < limit
        && let Some(bytes) = text[at..].first_chunk()
    {
        let mut line = Line {
            bytes,
            at: 0,
            widths: &mut widths,
        };
        let Some(item) = line
            .literal(b"(")
            .and_then(|()| item(&mut line, items.len()))
        else {
            break;
        };
        items.push(item);
        if line.literal(b"\n").is_some() {
            line.literal(b"  ");
        } else if line.literal(b" ").is_none() {
            line.literal(b"\r\n");
        }
        at += line.at;
    }
    at
}

struct Line<'a> {
    bytes: &'a [u8; LOOKAHEAD],
    at: usize,
    /// How many digits each field had when it was last a number.
    widths: &'a mut [u32; 4],
}

/// Hides that its result is its argument, so that the branch around a call stays a branch.
#[cold]
#[inline(never)]
fn changed(width: u32) -> u32 {
    std::hint::black_box(width)
}

impl Line<'_> {
    #[inline(always)]
    fn literal<const N: usize>(&mut self, literal: &[u8; N]) -> Option<()> {
        (self.bytes[self.at..].first_chunk() == Some(literal)).then(|| self.at += N)
    }

    /// Converts all the digits at once. A ninth digit fails the literal that must come next.
    ///
    /// A field mostly has as many digits as on the line before. Going by that, behind a branch,
    /// lets the processor start on the next field before it has counted this one.
    #[inline(always)]
    fn number(&mut self, field: usize) -> Option<u64> {
        let digits = self.digits()?;
        if Self::width(digits) != self.widths[field] {
            self.widths[field] = changed(Self::width(digits));
        }
        self.value(digits, self.widths[field] % 16)
    }

    /// The next eight bytes, in which each digit has its value.
    #[inline(always)]
    fn digits(&self) -> Option<u64> {
        Some(u64::from_le_bytes(*self.bytes[self.at..].first_chunk()?) ^ (EACH * 0x30))
    }

    /// How many of those are digits, before any other.
    #[inline(always)]
    fn width(digits: u64) -> u32 {
        ((digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80)).trailing_zeros() / 8
    }

    /// Takes that many as a number.
    #[inline(always)]
    fn value(&mut self, digits: u64, width: u32) -> Option<u64> {
        let digits = digits.checked_shl(64_u32.wrapping_sub(8 * width))?;
        self.at += width as usize;
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        Some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
    }

    #[inline(always)]
    fn id(&mut self, field: usize) -> Option<Id> {
        let number = self.number(field)?;
        self.literal(b", ").map(|()| Id(number))
    }

    /// A label and the bracket after it. Only a simple one is taken, unless there is a place for `lists`
    /// and the number of the item.
    #[inline(always)]
    fn label(
        &mut self,
        lists: Option<(&mut RawLabels, usize)>,
        is_edge: bool,
    ) -> Option<(StoredLabel, Mark)> {
        let start = self.at;
        let simple = match self.literal(b"empty") {
            Some(()) => Some(StoredLabel::EMPTY),
            None if self.bytes[start] == b'"' => None,
            None => StoredLabel::small_int(self.number(3)? as i64),
        };
        if let Some(label) = simple
            && let Some(mark) = self.mark(is_edge)
        {
            return Some((label, mark));
        }
        let (labels, item) = lists?;
        let (mark, end, label) = list(self.bytes, start, labels, item, is_edge)?;
        self.at = end;
        Some((label, mark))
    }

    #[inline(always)]
    fn atom(&mut self, labels: &mut RawLabels) -> Option<RawAtom> {
        const ONES: u128 = u128::MAX / 0xff;
        if self.literal(b"\"").is_none() {
            let digits = self.digits()?;
            return self
                .value(digits, Self::width(digits))
                .map(|it| RawAtom::Int(it as i64));
        }
        let bytes = u128::from_le_bytes(*self.bytes[self.at..].first_chunk()?);
        let others = bytes ^ (ONES * u128::from(b'"'));
        let quotes = others.wrapping_sub(ONES) & !others & (ONES * 0x80);
        let len = Some(quotes.trailing_zeros() as usize / 8).filter(|_| quotes != 0)?;
        self.at += len + 1;
        labels.short_string(bytes & (quotes ^ (quotes - 1)), len)
    }

    /// A mark if there is one, and the bracket.
    #[inline(always)]
    fn mark(&mut self, is_edge: bool) -> Option<Mark> {
        if self.literal(b")").is_some() {
            return Some(Mark::Unmarked);
        }
        self.literal(b" # ")?;
        let len = self.bytes[self.at..]
            .iter()
            .take(7)
            .position(|&byte| byte == b')')?;
        let mark = gp2_syntax::mark_named(&self.bytes[self.at..][..len])?;
        self.at += len + 1;
        (is_edge || mark != Mark::Dashed).then_some(mark)
    }
}

/// The mark, the end and the label of an item whose list starts at `at`. It is apart, so that the
/// loop for simpler labels keeps its registers.
#[inline(never)]
fn list(
    bytes: &[u8; LOOKAHEAD],
    at: usize,
    labels: &mut RawLabels,
    item: usize,
    is_edge: bool,
) -> Option<(Mark, usize, StoredLabel)> {
    let (first, widths) = (labels.atoms.len(), &mut [0; 4]);
    let mut line = Line { bytes, at, widths };
    let mut scan = || {
        for _ in 0..MOST_ATOMS {
            let atom = line.atom(labels)?;
            labels.atoms.push(atom);
            if line
                .literal(b":")
                .or_else(|| line.literal(b" : "))
                .is_none()
            {
                return line.mark(is_edge);
            }
        }
        None
    };
    let Some(mark) = scan() else {
        labels.atoms.truncate(first);
        return None;
    };
    Some((mark, line.at, labels.finish(item, first)))
}
