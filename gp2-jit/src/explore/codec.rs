//! A canonical form in a few bytes: one or two for a node, and two for an edge.
//!
//! Numbers take seven bits to a byte. Colours and sources are written as their difference from the
//! one before, which is mostly small. Two forms have the same code only if they are equal.

use gp2_graph::isomorphism::coloured::{Colour, Coloured, Edge};
use gp2_graph::isomorphism::palette::{FLAGS, Numbering, is_boxed};
use gp2_graph::isomorphism::skeleton::Skeleton;
use gp2_rt::{StoredLabel, Tag};

use super::legend::Legend;

const FLAG_BITS: u32 = FLAGS.count_ones();
/// The bits of a word between its flags and its tag, which no colour uses.
const GAP: u32 = Tag::SHIFT - FLAG_BITS;

/// The most bytes that a number takes.
const LONGEST: usize = 10;

pub(super) struct Codec<'e> {
    labels: Numbering<'e>,
    /// Its edges are those of every form, and are not written.
    skeleton: Option<&'e Skeleton>,
    room: Vec<u8>,
    len: usize,
}

impl<'e> Codec<'e> {
    pub(super) fn new(legend: &'e Legend) -> Self {
        Self {
            labels: Numbering::new(&legend.palette),
            skeleton: legend.skeleton.as_ref(),
            room: Vec::new(),
            len: 0,
        }
    }

    /// The code that was written last.
    pub(super) fn code(&self) -> &[u8] {
        &self.room[..self.len]
    }

    /// Writes the code of a form, and whether that may have automorphisms.
    pub(super) fn encode(&mut self, form: &Coloured, is_symmetric: bool) {
        let edges = if self.skeleton.is_some() {
            &[][..]
        } else {
            &form.edges
        };
        let (room, mut len, mut last) = (&mut self.room, 0, 0);
        let mut write = |number| len += write(room, len, number);
        let mut step_to = |colour| {
            let packed = pack(colour, &mut self.labels);
            let step = packed - std::mem::replace(&mut last, packed);
            (step << 1 ^ step >> 63) as u64
        };
        write((form.nodes.len() as u64) << 1 | u64::from(is_symmetric));
        for &colour in &form.nodes {
            write(step_to(colour));
        }
        let mut source = 0;
        for edge in edges {
            let step = step_to(edge.colour);
            write(u64::from(edge.source - source) << 1 | u64::from(step != 0));
            write(edge.target.into());
            if step != 0 {
                write(step);
            }
            source = edge.source;
        }
        self.len = len;
    }

    /// Reads a form, and returns whether it may have automorphisms.
    pub(super) fn decode(&mut self, mut code: &[u8], form: &mut Coloured) -> bool {
        let header = read(&mut code);
        let mut last = 0;
        let mut colour_after = |step: u64| {
            last += (step >> 1) as i64 ^ -(step as i64 & 1);
            unpack(last, &mut self.labels)
        };
        form.nodes.clear();
        (form.nodes).extend((0..header >> 1).map(|_| colour_after(read(&mut code))));
        form.edges.clear();
        form.edges
            .extend(self.skeleton.map_or(&[][..], |it| &it.edges));
        let mut source = 0;
        while !code.is_empty() {
            let (first, target) = (read(&mut code), read(&mut code) as u32);
            source += (first >> 1) as u32;
            let colour = colour_after(if first & 1 == 0 { 0 } else { read(&mut code) });
            form.edges.push(Edge {
                source,
                target,
                colour,
            });
        }
        header & 1 != 0
    }
}

#[inline]
fn with_payload(colour: Colour, payload: u64) -> Colour {
    payload << StoredLabel::PAYLOAD_SHIFT | colour & (Tag::MASK | FLAGS)
}

#[inline]
fn pack(mut colour: Colour, labels: &mut Numbering<'_>) -> i64 {
    if is_boxed(colour) {
        colour = with_payload(colour, labels.number(colour & !FLAGS).into());
    }
    colour as i64 >> GAP | (colour & FLAGS) as i64
}

#[inline]
fn unpack(packed: i64, labels: &mut Numbering<'_>) -> Colour {
    let flags = packed as u64 & FLAGS;
    let label = (packed as u64 & !FLAGS) << GAP;
    match is_boxed(label) {
        true => labels.colour((label >> StoredLabel::PAYLOAD_SHIFT) as u32) | flags,
        false => label | flags,
    }
}

/// Writes a number at a place, and returns its length.
#[inline(always)]
fn write(room: &mut Vec<u8>, place: usize, number: u64) -> usize {
    // Numbers of one byte and of two alternate at random, so no branch tells them apart.
    if let (Some([low, high]), ..0x4000) = (room.get_mut(place..place + 2), number) {
        let is_long = number >= 0x80;
        (*low, *high) = (number as u8 | u8::from(is_long) << 7, (number >> 7) as u8);
        return 1 + usize::from(is_long);
    }
    write_any(room, place, number)
}

#[inline(never)]
fn write_any(room: &mut Vec<u8>, place: usize, number: u64) -> usize {
    room.resize(room.len().max(place + LONGEST), 0);
    let len = (number | 1).ilog2() as usize / 7 + 1;
    for (index, byte) in room[place..place + len].iter_mut().enumerate() {
        *byte = (number >> (7 * index)) as u8 & 0x7f | u8::from(index + 1 < len) << 7;
    }
    len
}

#[inline]
fn read(code: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = code.split_off_first() {
        number |= u64::from(byte & 0x7f) << shift;
        shift += 7;
        if byte < 0x80 {
            break;
        }
    }
    number
}
