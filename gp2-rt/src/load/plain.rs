//! The fast path of the scanner, for items in the layout that tools write.
//!
//! It takes ids and labels that are numbers of up to eight digits or `empty`, with one space
//! after each comma. It reports no errors: whatever else it meets is left to the full scanner.

use super::block::{Block, Id, Section};
use crate::{Mark, StoredLabel, Word};

/// Longer than any item that is taken here, by enough that no read needs a bounds check.
const LOOKAHEAD: usize = 128;

/// Takes the plain items that start between `at` and `limit`, and returns where it stopped.
#[inline]
pub(super) fn items(text: &[u8], at: usize, limit: usize, block: &mut Block) -> usize {
    match block.end.section {
        Section::Nodes => each(text, at, limit, &mut block.nodes, |line| {
            let id = line.id(0)?;
            let (label, mark) = line.label().filter(|&(_, mark)| mark != Mark::Dashed)?;
            Some((id, Word::node(label, mark, false)))
        }),
        Section::Edges => each(text, at, limit, &mut block.edges, |line| {
            line.id(0)?;
            let ends = [line.id(1)?, line.id(2)?];
            let (label, mark) = line.label()?;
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
    item: impl Fn(&mut Line<'_>) -> Option<Item>,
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
        let Some(item) = line.literal(b"(").and_then(|()| item(&mut line)) else {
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
        const EACH: u64 = u64::MAX / 0xff;
        let digits = u64::from_le_bytes(*self.bytes[self.at..].first_chunk()?) ^ (EACH * 0x30);
        let others = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
        if others.trailing_zeros() / 8 != self.widths[field] {
            self.widths[field] = changed(others.trailing_zeros() / 8);
        }
        let width = self.widths[field] % 16;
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

    /// A label and the bracket after it.
    #[inline(always)]
    fn label(&mut self) -> Option<(StoredLabel, Mark)> {
        let label = match self.literal(b"empty") {
            Some(()) => StoredLabel::EMPTY,
            None => StoredLabel::small_int(self.number(3)? as i64)?,
        };
        if self.literal(b")").is_some() {
            return Some((label, Mark::Unmarked));
        }
        self.literal(b" # ")?;
        let len = self.bytes[self.at..]
            .iter()
            .take(7)
            .position(|&byte| byte == b')')?;
        let mark = Mark::from_bytes(&self.bytes[self.at..][..len])?;
        self.at += len + 1;
        Some((label, mark))
    }
}
