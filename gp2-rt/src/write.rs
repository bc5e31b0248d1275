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

/// A buffer that takes short pieces with fixed-size stores, past the end of what it keeps.
#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    #[inline(always)]
    fn node(&mut self, graph: &Graph, number: usize, node: Handle, slot: &Slot) {
        self.put(if number == 0 { b" (" } else { b"\n  (" });
        self.name(graph.names.of(node));
        if slot.word.is_root() {
            self.put(b"(R)");
        }
        self.label(graph, slot.word);
    }

    #[inline(always)]
    fn edge(&mut self, graph: &Graph, number: usize, _: Handle, slot: &Slot) {
        self.put(b"\n  (");
        self.number(number as u64);
        for end in slot.ends {
            self.put(b", ");
            self.name(graph.names.of(Handle(end)));
        }
        self.label(graph, slot.word);
    }

    #[inline(always)]
    fn label(&mut self, graph: &Graph, word: Word) {
        match word.label().as_small_int() {
            _ if word.label() == Label::EMPTY => self.put(b", empty"),
            Some(value @ 0..) => {
                self.put(b", ");
                self.number(value as u64);
            }
            _ => self.list(graph, word.label()),
        }
        match word.mark() {
            Mark::Unmarked => self.put(b")"),
            mark => {
                self.put(b" # ");
                self.put(mark.name().as_bytes());
                self.put(b")");
            }
        }
    }

    fn list(&mut self, graph: &Graph, label: Label) {
        for (position, &atom) in graph.labels.atoms(&label).iter().enumerate() {
            self.put(if position == 0 { b", " } else { b" : " });
            if let Some(value) = graph.labels.as_int(atom) {
                self.put(itoa::Buffer::new().format(value).as_bytes());
            } else {
                self.put(b"\"");
                self.put(graph.labels.utf8(atom, &mut [0; 4]));
                self.put(b"\"");
            }
        }
    }

    #[inline(always)]
    fn name(&mut self, name: Name<'_>) {
        match name {
            Name::Number(number) => self.number(number),
            Name::Text(text) => self.put(text),
        }
    }

    /// Works out up to eight digits side by side in one word.
    #[inline(always)]
    fn number(&mut self, number: u64) {
        if number >= 100_000_000 {
            return self.put(itoa::Buffer::new().format(number).as_bytes());
        }
        let fours = (number / 10_000) | ((number % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
        let pairs = hundreds | (fours - 100 * hundreds) << 16;
        let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | (pairs - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        self.put(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
        self.len -= zeros;
    }

    #[inline(always)]
    fn put(&mut self, piece: &[u8]) {
        let end = self.len + piece.len();
        if end > self.bytes.len() {
            self.grow(end);
        }
        self.bytes[self.len..end].copy_from_slice(piece);
        self.len = end;
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.bytes.resize(needed + needed / 4 + 256, 0);
    }
}
