//! The fast path of every reader: items that are written just as the one before was.
//!
//! Large files are written by programs, so their items differ only in a few numbers. Once a reader
//! has parsed `7 -> 12 [label=5];`, a [`Pattern`] takes each `_ -> _ [label=_];` that follows,
//! without tokens. It reports no errors: whatever else it meets is left to the reader.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

use smallvec::SmallVec;

use crate::fault::Fault;
use crate::number;

/// So many items are scanned before any is added, which lets the processor wait for many nodes at once.
const BATCH: usize = 4096;
/// A second thread scans ahead once so many batches in a row were full.
const BATCHES_ALONE: usize = 16;

/// The ids at the ends of an edge or that of a node, and its label if the pattern has one.
pub(crate) type Numbers = ([u64; 2], i64);

/// The text of an item, with holes where its numbers go.
pub(crate) struct Pattern<'a> {
    text: &'a [u8],
    start: Literal<'a>,
    /// What fills each hole, and the text after it.
    holes: SmallVec<[(Role, Literal<'a>); 4]>,
    pub(crate) has_label: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// That of a node, or of an edge's source.
    FirstId,
    SecondId,
    Label,
    /// A number that has no bearing on the graph.
    Unused,
}

/// An item as it is written. Its parts are slices of the file's text.
pub(crate) struct Model<'a> {
    text: &'a str,
    /// From its start to that of the next.
    pub(crate) span: Range<usize>,
    /// Those of an edge's ends, or that of a node.
    ids: &'a [&'a str],
    /// Parts that may be any number, such as an edge's own id, unless they are one of those or the label.
    others: &'a [&'a str],
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        text: &'a str,
        span: Range<usize>,
        ids: &'a [&'a str],
        others: &'a [&'a str],
    ) -> Self {
        Self {
            text,
            span,
            ids,
            others,
        }
    }
}

/// The part of the file that a text is, unless it had escapes.
#[inline]
pub(crate) fn as_written<'a>(text: &Cow<'a, str>) -> &'a str {
    match text {
        Cow::Borrowed(text) => text,
        Cow::Owned(_) => "",
    }
}

#[inline]
pub(crate) fn addresses(text: &str) -> Range<usize> {
    text.as_ptr().addr()..text.as_ptr().addr() + text.len()
}

impl<'a> Pattern<'a> {
    /// There is one if the ids, and any label at these [`addresses`], are plain numbers in the model.
    pub(crate) fn of(model: &Model<'a>, label: Option<Range<usize>>) -> Option<Self> {
        let (text, span, has_label) = (model.text, &model.span, label.is_some());
        let hole = |part: Range<usize>, role| {
            let start = part.start.checked_sub(addresses(text).start)?;
            let within = start.checked_sub(span.start)?;
            let part = text[span.clone()].get(within..within + part.len())?;
            let length = match role {
                Role::Label => number::leading_integer(part.as_bytes())?.1,
                _ => number::leading(part.as_bytes())?.1,
            };
            (length == part.len()).then_some((start, start + length, role))
        };
        let ids = model.ids.iter().map(|it| addresses(it));
        let used = (ids.zip([Role::FirstId, Role::SecondId])).chain(label.zip(Some(Role::Label)));
        let used: Vec<_> = used
            .map(|(part, role)| hole(part, role))
            .collect::<Option<_>>()?;
        let others = (model.others.iter()).filter_map(|it| hole(addresses(it), Role::Unused));
        let mut holes =
            Vec::from_iter(others.filter(|other| used.iter().all(|it| it.0 != other.0)));
        holes.extend(used);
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
            has_label,
        })
    }

    /// Gives `add` the items of this pattern from `at` on, a batch at a time, until it takes fewer
    /// than all. Returns where the first item that was not taken starts.
    pub(crate) fn repeat(
        &self,
        mut at: usize,
        mut add: impl FnMut(&[Numbers]) -> Result<usize, Fault>,
    ) -> Result<usize, Fault> {
        // Batches start small, so that little is scanned in vain where `add` often stops.
        let (mut size, batch) = (1, &mut Vec::with_capacity(64));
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

    /// Fills `batch` with up to `most` items from `at` on, and returns where they end.
    fn scan(&self, at: usize, most: usize, batch: &mut Vec<Numbers>) -> usize {
        batch.clear();
        let mut rest = &self.text[at..];
        while batch.len() < most
            && let Some((numbers, after)) = self.item(rest)
        {
            batch.push(numbers);
            rest = after;
        }
        self.text.len() - rest.len()
    }

    #[inline(always)]
    fn item(&self, text: &'a [u8]) -> Option<(Numbers, &'a [u8])> {
        let (mut rest, mut first, mut second, mut label) = (self.start.strip(text)?, 0, 0, 0);
        for (role, literal) in &self.holes {
            let digits;
            match role {
                Role::FirstId => (first, digits) = number::leading(rest)?,
                Role::SecondId => (second, digits) = number::leading(rest)?,
                Role::Label => (label, digits) = number::leading_integer(rest)?,
                Role::Unused => (_, digits) = number::leading(rest)?,
            }
            rest = literal.strip(&rest[digits..])?;
        }
        // Only the start of another item shows that this one does not go on.
        let is_followed = self.start.strip(rest)?.first()?.is_ascii_digit();
        is_followed.then_some((([first, second], label), rest))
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

/// Has patterns tried less often, the longer they have been of no use.
#[derive(Default)]
pub(crate) struct Backoff {
    /// How many items to let pass before the next try, and how many the last time.
    wait: u32,
    last_wait: u32,
}

impl Backoff {
    #[inline]
    pub(crate) fn is_over(&mut self) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0
    }

    pub(crate) fn start(&mut self, has_paid: bool) {
        self.last_wait = (2 * self.last_wait + 2).min(100) * u32::from(!has_paid);
        self.wait = self.last_wait;
    }
}
