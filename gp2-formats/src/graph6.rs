//! nauty's graph6, sparse6 and digraph6. A line is a graph, and each of its characters six bits.
//!
//! A line starts with `:` in sparse6 and with `&` in digraph6, and then has the number of nodes.
//! graph6 goes on with the upper triangle of the adjacency matrix by columns, digraph6 with all of it
//! by rows, and sparse6 with a list of edges.

use std::num::NonZeroUsize;

use crate::builder::GraphBuilder;
use crate::export::counted;
use crate::fault::Fault;
use crate::format::Format;
use crate::ids::NodeIndex;
use crate::lines::Lines;

const BANNERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

struct Encoded<'a> {
    format: Format,
    nodes: u64,
    data: &'a [u8],
}

impl<'a> Encoded<'a> {
    fn of(line: &'a str) -> Result<Self, String> {
        let after_banner = BANNERS.iter().find_map(|banner| line.strip_prefix(banner));
        let (format, bytes) = match after_banner.unwrap_or(line).trim_end().as_bytes() {
            [b':', rest @ ..] => (Format::Sparse6, rest),
            [b'&', rest @ ..] => (Format::Digraph6, rest),
            [b';', ..] => {
                return Err("incremental sparse6 is not read: use nauty's `copyg -s`".into());
            }
            all => (Format::Graph6, all),
        };
        let name = format.name();
        if !bytes.iter().all(|byte| (63..=126).contains(byte)) {
            return Err(format!("{name} has only the characters from `?` to `~`"));
        }
        let (digits, data) = match bytes {
            [126, 126, rest @ ..] => rest.split_at_checked(6),
            [126, rest @ ..] => rest.split_at_checked(3),
            _ => bytes.split_at_checked(1),
        }
        .ok_or("this line ends before its number of nodes")?;
        let nodes = (digits.iter()).fold(0, |all, digit| all << 6 | u64::from(digit - 63));
        let size = u128::from(nodes);
        let due = match format {
            Format::Graph6 => (size * size.saturating_sub(1) / 2).div_ceil(6),
            Format::Digraph6 => (size * size).div_ceil(6),
            _ => data.len() as u128,
        };
        match data.len() {
            length if length as u128 == due => Ok(Self {
                format,
                nodes,
                data,
            }),
            length => Err(format!(
                "in {name}, {nodes} nodes need {due} characters after their number, and not {length}"
            )),
        }
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        let six = |byte: &u8| [32, 16, 8, 4, 2, 1].map(|bit| (byte - 63) & bit != 0);
        self.data.iter().flat_map(six)
    }

    fn add_edges(&self, mut add: impl FnMut([u64; 2]) -> Result<(), Fault>) -> Result<(), Fault> {
        let nodes = self.nodes;
        if self.format == Format::Sparse6 {
            return self.listed_edges().try_for_each(add);
        }
        let is_directed = self.format == Format::Digraph6;
        let pairs = (0..nodes).flat_map(|major| {
            let minors = 0..if is_directed { nodes } else { major };
            minors.map(move |minor| {
                if is_directed {
                    [major, minor]
                } else {
                    [minor, major]
                }
            })
        });
        (pairs.zip(self.bits()).filter(|&(_, bit)| bit)).try_for_each(|(ends, _)| add(ends))
    }

    /// Each step has a bit that moves on to the next node, and then a node: a later one to move on
    /// to, or else a neighbour.
    fn listed_edges(&self) -> impl Iterator<Item = [u64; 2]> {
        let width = u64::BITS - self.nodes.saturating_sub(1).leading_zeros();
        let (mut bits, mut present) = (self.bits(), 0);
        std::iter::from_fn(move || {
            loop {
                present += u64::from(bits.next()?);
                let other =
                    (0..width).try_fold(0, |all, _| Some(all << 1 | u64::from(bits.next()?)))?;
                if present >= self.nodes {
                    return None;
                }
                if other <= present {
                    return Some([other, present]);
                }
                present = other;
            }
        })
    }
}

/// The format of a text whose start has a banner, or nothing but graphs.
pub(crate) fn format_of(start: &str) -> Option<Format> {
    if BANNERS.iter().any(|banner| start.starts_with(banner)) {
        return Some(Format::Graph6);
    }
    let whole_lines = start.rsplit_once('\n').map_or(start, |(lines, _)| lines);
    let mut formats = (whole_lines.trim().lines()).map(|line| Some(Encoded::of(line).ok()?.format));
    let first = formats.next()??;
    formats.all(|format| format.is_some()).then_some(first)
}

/// Reads the only graph, or else the `nth`.
pub(crate) fn read(
    text: &str,
    nth: Option<NonZeroUsize>,
    builder: &mut GraphBuilder,
) -> Result<(), Fault> {
    let all = || Lines::new(text, "").filter(|it| !BANNERS.contains(&it.text.trim()));
    let count = || counted(all().count(), "graph");
    let mut lines = all();
    let Some(line) = lines.nth(nth.map_or(0, |nth| nth.get() - 1)) else {
        return Err(Fault::at(0, format!("this file holds only {}", count())));
    };
    let graph = Encoded::of(line.text).map_err(|reason| line.fault(reason))?;
    if let Some(second) = lines.next().filter(|_| nth.is_none()) {
        let message = format!("this file holds {}: choose one, as with `--nth 2`", count());
        return Err(second.fault(message));
    }
    builder.count_nodes(0, graph.nodes)?;
    if graph.format != Format::Digraph6 {
        builder.decoder.set_undirected();
    }
    graph.add_edges(|ends| builder.add_edge_with(ends.map(|end| NodeIndex(end as u32)), []))
}
