//! The fast path of every reader: edges that are written just as the one before was.
//!
//! Large files are written by programs, so their edges differ only in a few numbers. Once a reader
//! has parsed `7 -> 12 [label=5];`, a [`Pattern`] takes each `_ -> _ [label=_];` that follows,
//! without tokens. It reports no errors: whatever else it meets is left to the reader.

use std::ops::Range;
use std::sync::mpsc;
use std::thread;

use smallvec::SmallVec;

use crate::fault::Fault;
use crate::number;

/// So many edges are scanned before any is added, which lets the processor wait for many nodes at once.
const BATCH: usize = 4096;
/// A second thread scans ahead once so many batches in a row were full.
const BATCHES_ALONE: usize = 16;

/// The source and the target of an edge, and its label if the pattern has one.
pub(crate) type Numbers = ([u64; 2], i64);

/// The text of an edge, with holes where its numbers go.
struct Pattern<'a> {
    text: &'a [u8],
    start: Literal<'a>,
    /// What fills each hole, and the text after it.
    holes: SmallVec<[(Role, Literal<'a>); 4]>,
    has_label: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Source,
    Target,
    Label,
    /// A number that has no bearing on the graph.
    Unused,
}

/// Where the parts of an edge are, each a slice of the file's text.
pub(crate) struct Parts<'a> {
    pub(crate) ends: [&'a str; 2],
    pub(crate) label: Option<&'a str>,
    /// Parts that may be any number, such as the edge's id.
    pub(crate) unused: &'a [&'a str],
}

impl<'a> Pattern<'a> {
    /// The pattern of the edge at `span`, if its ends and label are plain numbers within that.
    fn of(text: &'a str, span: Range<usize>, parts: &Parts) -> Option<Self> {
        let hole = |part: &str, role| {
            let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
            let is_within = span.start <= start && start + part.len() <= span.end;
            let length = match role {
                Role::Label => number::leading_integer(part.as_bytes())?.1,
                _ => number::leading(part.as_bytes())?.1,
            };
            (is_within && length == part.len()).then_some((start, start + length, role))
        };
        let used = parts.ends.into_iter().chain(parts.label);
        let used = used.zip([Role::Source, Role::Target, Role::Label]);
        let mut holes: SmallVec<[_; 4]> = used
            .map(|(part, role)| hole(part, role))
            .collect::<Option<_>>()?;
        holes.extend(
            parts
                .unused
                .iter()
                .filter_map(|part| hole(part, Role::Unused)),
        );
        holes.sort_unstable_by_key(|hole| hole.0);
        let text = text.as_bytes();
        let starts = holes.iter().skip(1).map(|hole| hole.0).chain([span.end]);
        let after = |(&(_, end, role), next): (&(_, usize, _), usize)| {
            let literal = text.get(end..next).filter(|literal| !literal.is_empty())?;
            Some((role, Literal::new(literal)))
        };
        Some(Self {
            text,
            start: Literal::new(&text[span.start..holes[0].0]),
            holes: holes.iter().zip(starts).map(after).collect::<Option<_>>()?,
            has_label: parts.label.is_some(),
        })
    }

    /// Gives `add` the edges of this pattern from `at` on, a batch at a time, until it takes fewer
    /// than all. Returns where the first edge that was not taken starts.
    fn repeat(
        &self,
        mut at: usize,
        batch: &mut Vec<Numbers>,
        mut add: impl FnMut(&[Numbers]) -> Result<usize, Fault>,
    ) -> Result<usize, Fault> {
        // Batches start small, so that little is scanned in vain where `add` often stops.
        let mut size = 1;
        for _ in 0..BATCH.ilog2() as usize + BATCHES_ALONE {
            let end = self.scan(at, size, batch);
            match add(batch)? {
                taken if taken < batch.len() => return Ok(self.scan(at, taken, batch)),
                taken if taken < size => return Ok(end),
                _ => (at, size) = (end, BATCH.min(2 * size)),
            }
        }
        thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(8);
            let scan_ahead = move || {
                let mut at = at;
                loop {
                    let mut batch = Vec::with_capacity(BATCH);
                    at = self.scan(at, BATCH, &mut batch);
                    if batch.is_empty() || sender.send((batch, at)).is_err() {
                        return;
                    }
                }
            };
            // Without a thread nothing is sent, and the reader goes on and comes back.
            let _ = thread::Builder::new().spawn_scoped(scope, scan_ahead);
            for (ahead, end) in batches {
                match add(&ahead)? {
                    taken if taken < ahead.len() => return Ok(self.scan(at, taken, batch)),
                    _ => at = end,
                }
            }
            Ok(at)
        })
    }

    /// Fills `batch` with up to `most` edges from `at` on, and returns where they end.
    fn scan(&self, at: usize, most: usize, batch: &mut Vec<Numbers>) -> usize {
        batch.clear();
        let mut rest = &self.text[at..];
        while batch.len() < most
            && let Some((numbers, after)) = self.edge(rest)
        {
            batch.push(numbers);
            rest = after;
        }
        self.text.len() - rest.len()
    }

    #[inline(always)]
    fn edge(&self, text: &'a [u8]) -> Option<(Numbers, &'a [u8])> {
        let (mut rest, mut source, mut target, mut label) = (self.start.strip(text)?, 0, 0, 0);
        for (role, literal) in &self.holes {
            let digits;
            match role {
                Role::Source => (source, digits) = number::leading(rest)?,
                Role::Target => (target, digits) = number::leading(rest)?,
                Role::Label => (label, digits) = number::leading_integer(rest)?,
                Role::Unused => (_, digits) = number::leading(rest)?,
            }
            rest = literal.strip(&rest[digits..])?;
        }
        // Only the start of another edge shows that this one does not go on.
        let is_followed = self.start.strip(rest)?.first()?.is_ascii_digit();
        is_followed.then_some((([source, target], label), rest))
    }
}

/// Text that must come next, with its first 16 bytes ready to be compared at once.
struct Literal<'a> {
    bytes: &'a [u8],
    first: u128,
    mask: u128,
}

impl<'a> Literal<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let (mut first, mut mask, length) = ([0; 16], [0; 16], bytes.len().min(16));
        first[..length].copy_from_slice(&bytes[..length]);
        mask[..length].fill(0xff);
        let [first, mask] = [first, mask].map(u128::from_ne_bytes);
        Self { bytes, first, mask }
    }

    /// The text after it. The last few bytes of a file never match.
    #[inline(always)]
    fn strip<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        let (start, rest) = text.split_at_checked(self.bytes.len())?;
        let is_same = u128::from_ne_bytes(*text.first_chunk()?) & self.mask == self.first
            && (start.len() <= 16 || start == self.bytes);
        is_same.then_some(rest)
    }
}

/// Tries patterns on a file, and tries less often the longer they have been of no use.
pub(crate) struct Repeater {
    batch: Vec<Numbers>,
    /// How many edges to let pass before the next try, and how many the last time.
    wait: u32,
    last_wait: u32,
}

impl Repeater {
    /// One that is never ready, unless the edges `can_repeat`.
    pub(crate) fn new(can_repeat: bool) -> Self {
        Self {
            batch: Vec::new(),
            wait: if can_repeat { 0 } else { u32::MAX },
            last_wait: 0,
        }
    }

    /// Whether the reader should offer the edge that it has just read.
    #[inline]
    pub(crate) fn is_ready(&mut self) -> bool {
        let wait = self.wait;
        self.wait = wait.saturating_sub(1);
        wait == 0
    }

    /// Takes the edges after `span` that are like the one in it, and returns where they end. `add`
    /// is told whether they have labels, and returns how many it has taken.
    pub(crate) fn repeat(
        &mut self,
        text: &str,
        span: Range<usize>,
        parts: Option<Parts>,
        mut add: impl FnMut(&[Numbers], bool) -> Result<usize, Fault>,
    ) -> Result<usize, Fault> {
        let end = match parts.and_then(|parts| Pattern::of(text, span.clone(), &parts)) {
            Some(pattern) => pattern.repeat(span.end, &mut self.batch, |edges| {
                add(edges, pattern.has_label)
            })?,
            None => span.end,
        };
        let has_paid = end - span.end >= 4 * span.len();
        self.last_wait = if has_paid {
            0
        } else {
            (2 * self.last_wait + 1).min(100)
        };
        self.wait = self.last_wait;
        Ok(end)
    }
}
