//! Writes a graph as GP 2 text, one item to a line.
//!
//! Any core formats a block of slots into a buffer of its own, and the buffers are written in
//! order. A block's items are counted before it is formatted, which gives the edges their numbers.

use std::io::{self, Write};

use crate::pipeline::{Turns, for_each_block};
use crate::slot::Slot;
use crate::{Graph, Handle, Label, Mark, Name, Word};

/// A block's slots and text fit in the second-level cache.
const BLOCK: usize = 8192;
/// A buffer this full holds long labels. The rest of its block waits for its turn to write.
const FULL: usize = 4 << 20;

impl Graph {
    /// Writes the graph in the syntax of hosts. Every node must have its id.
    pub fn write(&self, mut out: impl Write + Send) -> io::Result<()> {
        out.write_all(b"[")?;
        self.write_items(&mut out, Word::NODE, self.store.node_count(), Text::node)?;
        out.write_all(b" |")?;
        self.write_items(&mut out, Word::EDGE, self.store.edge_count(), Text::edge)?;
        out.write_all(b" ]\n")?;
        out.flush()
    }

    /// Writes the `total` items whose words have the bit `kind`.
    fn write_items(
        &self,
        out: &mut (impl Write + Send),
        kind: u64,
        total: usize,
        format: impl Fn(&mut Text, &Self, usize, Handle, &Slot) + Sync,
    ) -> io::Result<()> {
        let slots = if total == 0 {
            &[]
        } else {
            &self.store.slots[..]
        };
        let (counted, output) = (Turns::new(0), Turns::new(Ok(out)));
        for_each_block(slots.len().div_ceil(BLOCK), |block, text: &mut Text| {
            let slots = slots[block * BLOCK..]
                .iter()
                .take(BLOCK)
                .zip(block * BLOCK..);
            let items = slots.filter(|(slot, _)| slot.word.0 & kind != 0);
            let count = items.clone().count();
            let first = counted.take(block, |sum| std::mem::replace(sum, *sum + count));
            let mut items = items.take(count).zip(first..);
            let mut fill = |text: &mut Text| {
                text.len = 0;
                items.any(|((slot, index), number)| {
                    format(text, self, number, Handle::at(index), slot);
                    text.len >= FULL
                })
            };
            let mut is_partial = fill(text);
            output.take(block, |output| {
                while let Ok(out) = output {
                    match out.write_all(&text.bytes[..text.len]) {
                        Ok(()) if is_partial => is_partial = fill(text),
                        Ok(()) => return first + count < total,
                        Err(error) => *output = Err(error),
                    }
                }
                false
            })
        });
        output.into_inner().map(|_| ())
    }
}

/// A buffer that is longer than the text it holds.
#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    #[inline(always)]
    fn node(&mut self, graph: &Graph, number: usize, node: Handle, slot: &Slot) {
        let mut pen = Pen::new(self);
        match number {
            0 => pen.put(b" ("),
            _ => pen.put(b"\n  ("),
        }
        pen = pen.name(graph.names.of(node));
        if slot.word.is_root() {
            pen.put(b"(R)");
        }
        pen.label(graph, slot.word);
    }

    #[inline(always)]
    fn edge(&mut self, graph: &Graph, number: usize, _: Handle, slot: &Slot) {
        let mut pen = Pen::new(self);
        pen.put(b"\n  (");
        pen.number(number as u64);
        pen.put(b", ");
        pen = pen.name(graph.names.of(Handle(slot.ends[0])));
        pen.put(b", ");
        pen = pen.name(graph.names.of(Handle(slot.ends[1])));
        pen.label(graph, slot.word);
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.bytes.resize(needed + needed / 4, 0);
    }
}

/// Writes short pieces with stores of a fixed size, past the end of what it keeps. It holds the
/// place in registers, and has room for all the short pieces of an item.
struct Pen<'a> {
    text: &'a mut Text,
    at: usize,
}

impl<'a> Pen<'a> {
    const ROOM: usize = 128;

    #[inline(always)]
    fn new(text: &'a mut Text) -> Self {
        if text.len + Self::ROOM > text.bytes.len() {
            text.grow(text.len + Self::ROOM);
        }
        Self { at: text.len, text }
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, piece: &[u8; N]) {
        self.text.bytes[self.at..][..N].copy_from_slice(piece);
        self.at += N;
    }

    /// Writes a piece of any length, and makes room again.
    fn put_long(self, piece: &[u8]) -> Self {
        let Self { text, at } = self;
        text.len = at + piece.len();
        if text.len > text.bytes.len() {
            text.grow(text.len);
        }
        text.bytes[at..text.len].copy_from_slice(piece);
        Self::new(text)
    }

    /// Ends the item.
    #[inline(always)]
    fn label(mut self, graph: &Graph, word: Word) {
        self.put(b", ");
        match word.label().as_small_int() {
            _ if word.label() == Label::EMPTY => self.put(b"empty"),
            Some(value @ 0..) => self.number(value as u64),
            _ => self = self.list(graph, word.label()),
        }
        match word.mark() {
            Mark::Unmarked => self.put(b")"),
            Mark::Red => self.put(b" # red)"),
            Mark::Green => self.put(b" # green)"),
            Mark::Blue => self.put(b" # blue)"),
            Mark::Grey => self.put(b" # grey)"),
            Mark::Dashed => self.put(b" # dashed)"),
        }
        self.text.len = self.at;
    }

    fn list(mut self, graph: &Graph, label: Label) -> Self {
        for (position, &atom) in graph.labels.atoms(&label).iter().enumerate() {
            if position > 0 {
                self.put(b" : ");
            }
            if let Some(value) = graph.labels.as_int(atom) {
                if value < 0 {
                    self.put(b"-");
                }
                self.number(value.unsigned_abs());
                self.text.len = self.at;
                self = Self::new(self.text);
            } else {
                self.put(b"\"");
                self = self.put_long(graph.labels.utf8(atom, &mut [0; 4]));
                self.put(b"\"");
            }
        }
        self
    }

    #[inline(always)]
    fn name(mut self, name: Name<'_>) -> Self {
        match name {
            Name::Number(number) => self.number(number),
            Name::Text(text) => return self.put_long(text),
        }
        self
    }

    /// Works out up to eight digits side by side in one word.
    #[inline(always)]
    fn number(&mut self, number: u64) {
        if number >= 100_000_000 {
            self.at += long_number(&mut self.text.bytes[self.at..], number);
            return;
        }
        let fours = (number / 10_000) | ((number % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
        let pairs = hundreds | (fours - 100 * hundreds) << 16;
        let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | (pairs - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        self.put(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        self.at -= zeros;
    }
}

/// Writes a number at the start of `room`, and returns its length.
#[cold]
fn long_number(room: &mut [u8], number: u64) -> usize {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number).as_bytes();
    room[..digits.len()].copy_from_slice(digits);
    digits.len()
}
