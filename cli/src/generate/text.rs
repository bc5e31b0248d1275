//! Writes a host as GP 2 text, item by item, without ever holding the graph.

use std::io::{self, BufWriter, Write};

/// The labels that generated hosts have.
#[derive(Clone, Copy)]
pub(super) enum LabelText {
    Empty,
    Int(u32),
    /// `"key" : n`
    Key(u32),
    /// `0 # grey`
    Start,
}

/// Writes nodes numbered from 0, and then edges given as source, target and label.
pub(super) fn write(
    out: &mut dyn Write,
    nodes: impl IntoIterator<Item = LabelText>,
    edges: impl IntoIterator<Item = (u32, u32, LabelText)>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    out.write_all(b"[\n")?;
    for (id, label) in (0..).zip(nodes) {
        item(&mut out, [id], label)?;
    }
    out.write_all(b"|\n")?;
    for (id, (source, target, label)) in (0..).zip(edges) {
        item(&mut out, [id, source.into(), target.into()], label)?;
    }
    out.write_all(b"]\n")?;
    out.flush()
}

fn item<const N: usize>(out: &mut impl Write, ids: [u64; N], label: LabelText) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(b"(")?;
    for id in ids {
        out.write_all(digits.format(id).as_bytes())?;
        out.write_all(b", ")?;
    }
    match label {
        LabelText::Empty => out.write_all(b"empty")?,
        LabelText::Start => out.write_all(b"0 # grey")?,
        LabelText::Int(number) => out.write_all(digits.format(number).as_bytes())?,
        LabelText::Key(number) => {
            out.write_all(b"\"key\" : ")?;
            out.write_all(digits.format(number).as_bytes())?;
        }
    }
    out.write_all(b")\n")
}
