//! A canonical form in a few bytes: one or two for a node, and two for an edge.
//!
//! Numbers take seven bits to a byte. Colours and sources are written as their difference from the
//! one before, which is mostly small. Two forms have the same code only if they are equal.

use gp2_rt::{StoredLabel, Tag};

use crate::isomorphism::coloured::{Colour, Coloured, Edge};
use crate::isomorphism::palette::{FLAGS, Numbering, is_boxed};

const FLAG_BITS: u32 = FLAGS.count_ones();
/// The bits of a word between its flags and its tag, which no colour uses.
const GAP: u32 = Tag::SHIFT - FLAG_BITS;

/// Writes the code of a form, and whether that may have automorphisms.
pub(super) fn encode(
    form: &Coloured,
    is_symmetric: bool,
    labels: &mut Numbering<'_>,
    code: &mut Vec<u8>,
) {
    code.clear();
    write(
        code,
        (form.nodes.len() as u64) << 1 | u64::from(is_symmetric),
    );
    let mut last = 0;
    let mut step_to = |colour| {
        let packed = pack(colour, labels);
        let step = packed - std::mem::replace(&mut last, packed);
        (step << 1 ^ step >> 63) as u64
    };
    (form.nodes.iter()).for_each(|&colour| write(code, step_to(colour)));
    let mut source = 0;
    for edge in &form.edges {
        let step = step_to(edge.colour);
        write(
            code,
            u64::from(edge.source - source) << 1 | u64::from(step != 0),
        );
        write(code, edge.target.into());
        if step != 0 {
            write(code, step);
        }
        source = edge.source;
    }
}

/// Reads a form, and returns whether it may have automorphisms.
pub(super) fn decode(mut code: &[u8], labels: &mut Numbering<'_>, form: &mut Coloured) -> bool {
    let header = read(&mut code);
    let mut last = 0;
    let mut colour_after = |step: u64| {
        last += (step >> 1) as i64 ^ -(step as i64 & 1);
        unpack(last, labels)
    };
    form.nodes.clear();
    (form.nodes).extend((0..header >> 1).map(|_| colour_after(read(&mut code))));
    form.edges.clear();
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

#[inline]
fn write(code: &mut Vec<u8>, mut number: u64) {
    // Small numbers of one byte and of two alternate at random, so no branch tells them apart.
    if number < 1 << 14 {
        let is_long = number >= 0x80;
        code.extend_from_slice(&[number as u8 | u8::from(is_long) << 7, (number >> 7) as u8]);
        return code.truncate(code.len() - usize::from(!is_long));
    }
    while number >= 0x80 {
        code.push(number as u8 | 0x80);
        number >>= 7;
    }
    code.push(number as u8);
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
