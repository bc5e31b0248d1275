//! Writes a graph as GP 2 text, one item to a line.
//!
//! Any core formats a block of slots into a buffer of its own, and the buffers are written in
//! order. A block's items are counted before it is formatted, which gives the edges their numbers.

use std::io::{self, Write};

use crate::pipeline::{Turns, for_each_block};
use crate::slot::Slot;
use crate::{Graph, Handle, Labels, Mark, Name, StoredLabel, Word, memory};

/// A block's slots and text fit in the second-level cache.
const BLOCK: usize = 8192;
/// A buffer this full holds long labels. The rest of its block waits for its turn to write.
const FULL: usize = 4 << 20;

impl Graph {
    /// Writes the graph in the syntax of hosts. Every node must have its id.
    pub fn write(&self, mut out: impl Write + Send) -> io::Result<()> {
        out.write_all(b"[")?;
        self.write_items(&mut out, Word::NODE, self.store.node_count())?;
        out.write_all(b" |")?;
        self.write_items(&mut out, Word::EDGE, self.store.edge_count())?;
        out.write_all(b" ]\n")?;
        out.flush()
    }

    /// Writes the `total` items whose words have the bit `kind`.
    fn write_items(&self, out: &mut (dyn Write + Send), kind: u64, total: usize) -> io::Result<()> {
        let blocks = if total == 0 {
            0
        } else {
            self.store.slots.len().div_ceil(BLOCK)
        };
        let (counted, output) = (Turns::new(0), Turns::new(Ok(out)));
        for_each_block(blocks, |block, (items, text): &mut (Vec<Handle>, Text)| {
            self.select(block, kind, items);
            let first = counted.take(block, |sum| std::mem::replace(sum, *sum + items.len()));
            let filled = text.fill(self, items, first);
            output.take(block, |output| {
                let Ok(out) = output else { return false };
                let written = filled.and_then(|mut done| {
                    out.write_all(text.as_bytes())?;
                    while done < items.len() {
                        done += text.fill(self, &items[done..], first + done)?;
                        out.write_all(text.as_bytes())?;
                    }
                    Ok(first + done < total)
                });
                written
                    .map_err(|error| *output = Err(error))
                    .unwrap_or(false)
            })
        });
        output.into_inner().map(|_| ())
    }

    /// Lists a block's items of one kind, without a branch that mixed slots would mispredict.
    fn select(&self, block: usize, kind: u64, items: &mut Vec<Handle>) {
        let (first, mut count) = (block * BLOCK, 0);
        let slots = &self.store.slots[first..];
        let slots = &slots[..BLOCK.min(slots.len())];
        items.resize(slots.len(), Handle::NONE);
        for (offset, slot) in slots.iter().enumerate() {
            items[count] = Handle::at(first + offset);
            count += usize::from(slot.word.0 & kind != 0);
        }
        items.truncate(count);
    }
}

/// A buffer that is longer than the text it holds.
#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Holds the first of these items, numbered from `first`, and returns how many those are.
    fn fill(&mut self, graph: &Graph, items: &[Handle], first: usize) -> io::Result<usize> {
        self.len = 0;
        for (done, &item) in items.iter().enumerate() {
            let slot = graph.store.slot(item);
            match slot.word.is_node() {
                _ if self.len >= FULL => return Ok(done),
                true => self.node(graph, first + done, item, slot.word)?,
                false => self.edge(graph, first + done, slot)?,
            }
        }
        Ok(items.len())
    }

    #[inline(always)]
    fn node(&mut self, graph: &Graph, number: usize, node: Handle, word: Word) -> io::Result<()> {
        let name = graph.names.of(node);
        let mut pen = self.pen(name_room(name) + graph.labels.text_len(word.label()))?;
        match number {
            0 => pen.put(b" ("),
            _ => pen.put(b"\n  ("),
        }
        pen.name(name);
        if word.is_root() {
            pen.put(b"(R)");
        }
        self.len += pen.label(graph, word);
        Ok(())
    }

    #[inline(always)]
    fn edge(&mut self, graph: &Graph, number: usize, slot: &Slot) -> io::Result<()> {
        let source = graph.names.of(Handle(slot.ends[0]));
        let target = graph.names.of(Handle(slot.ends[1]));
        let mut pen = self.pen(
            name_room(source) + name_room(target) + graph.labels.text_len(slot.word.label()),
        )?;
        pen.put(b"\n  (");
        pen.number(number as u64);
        pen.put(b", ");
        pen.name(source);
        pen.put(b", ");
        pen.name(target);
        self.len += pen.label(graph, slot.word);
        Ok(())
    }

    /// A pen with room for an item's punctuation and numbers, and `more` bytes.
    #[inline(always)]
    fn pen(&mut self, more: usize) -> io::Result<Pen<'_>> {
        let end = self.len + 128 + more;
        if end > self.bytes.len() {
            self.grow(end + end / 4)?;
        }
        let room = &mut self.bytes[self.len..end];
        Ok(Pen { room, at: 0 })
    }

    #[cold]
    fn grow(&mut self, len: usize) -> io::Result<()> {
        let is_too_much = len > 2 * FULL && len > memory::available() / 4;
        if is_too_much || self.bytes.try_reserve(len - self.bytes.len()).is_err() {
            return Err(label_too_large());
        }
        self.bytes.resize(len, 0);
        Ok(())
    }
}

/// Why a graph cannot be written.
pub fn label_too_large() -> io::Error {
    let message = "the text of a label does not fit in memory";
    io::Error::new(io::ErrorKind::OutOfMemory, message)
}

#[inline(always)]
fn name_room(name: Name<'_>) -> usize {
    match name {
        Name::Number(_) => 0,
        Name::Text(text) => text.len(),
    }
}

/// Writes one item. Short pieces are stores of a fixed size, past the end of what is kept.
struct Pen<'a> {
    room: &'a mut [u8],
    at: usize,
}

impl Pen<'_> {
    #[inline(always)]
    fn put(&mut self, piece: &[u8]) {
        self.room[self.at..self.at + piece.len()].copy_from_slice(piece);
        self.at += piece.len();
    }

    /// Ends the item, and returns its length.
    #[inline(always)]
    fn label(mut self, graph: &Graph, word: Word) -> usize {
        self.put(b", ");
        match word.label().as_small_int() {
            _ if word.label() == StoredLabel::EMPTY => self.put(b"empty"),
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
        self.at
    }

    fn list(mut self, graph: &Graph, label: StoredLabel) -> Self {
        let start = self.at;
        graph.labels.for_each_run(label, |atoms| {
            for &atom in atoms {
                if self.at > start {
                    self.put(b" : ");
                }
                self.atom(&graph.labels, atom);
            }
        });
        self
    }

    #[inline(always)]
    fn atom(&mut self, labels: &Labels, atom: StoredLabel) {
        if let Some(value) = labels.as_int(atom) {
            if value < 0 {
                self.put(b"-");
            }
            self.number(value.unsigned_abs());
        } else {
            self.put(b"\"");
            labels.for_each_piece(atom, |piece| self.put(piece));
            self.put(b"\"");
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
            self.at += long_number(&mut self.room[self.at..], number);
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
