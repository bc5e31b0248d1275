//! Writes a host as GP 2 text, item by item, without ever holding the graph.

use std::io::{self, BufWriter, Write};

use super::random::Random;

/// The labels that generated hosts have.
#[derive(Clone, Copy)]
pub(super) enum LabelText<'a> {
    Empty,
    Int(i64),
    /// `"key" : n`
    Key(u32),
    Other(&'a str),
}

/// Where a host is written, and what is changed on the way.
pub(super) struct Sheet<'a> {
    pub(super) out: &'a mut dyn Write,
    /// Whether the first node is a root.
    pub(super) is_rooted: bool,
    /// If there are any for nodes, or for edges, each of those gets one of them at random.
    pub(super) labels: &'a [Vec<String>; 2],
    pub(super) random: Random,
}

impl<'a> Sheet<'a> {
    /// Writes nodes numbered from 0, and then edges given as source, target and label.
    pub(super) fn write(
        mut self,
        nodes: impl IntoIterator<Item = LabelText<'a>>,
        edges: impl IntoIterator<Item = (u32, u32, LabelText<'a>)>,
    ) -> io::Result<()> {
        let [of_nodes, of_edges] = self.labels;
        let mut choose = |labels: &'a [String], own| match labels.len() as u32 {
            0 => own,
            count => LabelText::Other(&labels[self.random.below(count) as usize]),
        };
        let mut out = BufWriter::with_capacity(1 << 16, self.out);
        out.write_all(b"[\n")?;
        for (id, label) in (0..).zip(nodes) {
            let is_root = self.is_rooted && id == 0;
            item(&mut out, [id], is_root, choose(of_nodes, label))?;
        }
        out.write_all(b"|\n")?;
        for (id, (source, target, label)) in (0..).zip(edges) {
            let ids = [id, source.into(), target.into()];
            item(&mut out, ids, false, choose(of_edges, label))?;
        }
        out.write_all(b"]\n")?;
        out.flush()
    }
}

fn item<const N: usize>(
    out: &mut impl Write,
    ids: [u64; N],
    is_root: bool,
    label: LabelText<'_>,
) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(b"(")?;
    for id in ids {
        out.write_all(digits.format(id).as_bytes())?;
        if is_root {
            out.write_all(b"(R)")?;
        }
        out.write_all(b", ")?;
    }
    match label {
        LabelText::Empty => out.write_all(b"empty")?,
        LabelText::Other(text) => out.write_all(text.as_bytes())?,
        LabelText::Int(number) => out.write_all(digits.format(number).as_bytes())?,
        LabelText::Key(number) => {
            out.write_all(b"\"key\" : ")?;
            out.write_all(digits.format(number).as_bytes())?;
        }
    }
    out.write_all(b")\n")
}
