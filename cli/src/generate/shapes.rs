//! The nodes and edges of each shape of host.

use std::io::{self, Write};
use std::iter;

use super::random::Random;
use super::text::{self, LabelText};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Shape {
    /// Nodes without edges
    Discrete,
    /// A path
    List,
    /// A binary tree, its edges pointing away from the top
    Tree,
    /// One node with an edge to every other
    Star,
    /// The square grid nearest in size, its edges pointing right and down
    Grid,
    /// A shuffled acyclic graph, with two edges into every node but one
    Dag,
    /// A grid with weighted edges both ways, and one node labelled `0 # grey`
    Roads,
    /// Nodes labelled with their numbers, and twice as many random edges
    Random,
    /// Nodes in shuffled pairs, each pair with a label `"key" : k` of its own
    Twins,
    /// One root labelled N
    Number,
}

impl Shape {
    pub(super) fn has_size(self, size: i64) -> bool {
        self == Self::Number || u32::try_from(size).is_ok()
    }

    pub(super) fn write(self, size: i64, out: &mut dyn Write) -> io::Result<()> {
        let count = u32::try_from(size).unwrap_or_default();
        let side = f64::from(count).sqrt().round().min(u16::MAX.into()) as u32;
        match self {
            Self::Discrete => unlabelled(out, count, []),
            Self::List => unlabelled(out, count, (1..count).map(|node| (node - 1, node))),
            Self::Tree => unlabelled(out, count, (1..count).map(|node| ((node - 1) / 2, node))),
            Self::Star => unlabelled(out, count, (1..count).map(|node| (0, node))),
            Self::Grid => unlabelled(out, side * side, grid(side)),
            Self::Dag => dag(out, count),
            Self::Roads => roads(out, side),
            Self::Random => random(out, count),
            Self::Twins => twins(out, count),
            Self::Number => out.write_all(format!("[\n(0(R), {size})\n|\n]\n").as_bytes()),
        }
    }
}

fn unlabelled(
    out: &mut dyn Write,
    count: u32,
    edges: impl IntoIterator<Item = (u32, u32)>,
) -> io::Result<()> {
    let edges = edges
        .into_iter()
        .map(|(source, target)| (source, target, LabelText::Empty));
    text::write(out, iter::repeat_n(LabelText::Empty, count as usize), edges)
}

fn grid(side: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..side * side).flat_map(move |node| {
        let right = (node % side + 1 < side).then_some((node, node + 1));
        let down = (node / side + 1 < side).then_some((node, node + side));
        right.into_iter().chain(down)
    })
}

fn dag(out: &mut dyn Write, count: u32) -> io::Result<()> {
    /// How far back in the hidden order an edge may start.
    const REACH: u32 = 50;
    let mut random = Random::new();
    let order = random.permutation(count)?;
    let edges = (1..count).flat_map(|place| [place; 2]).map(|place| {
        let first = place.saturating_sub(REACH);
        let earlier = first + random.below(place - first);
        (order[earlier as usize], order[place as usize])
    });
    unlabelled(out, count, edges)
}

fn roads(out: &mut dyn Write, side: u32) -> io::Result<()> {
    let mut random = Random::new();
    let nodes = (0..side * side).map(|node| {
        if node == 0 {
            LabelText::Start
        } else {
            LabelText::Empty
        }
    });
    let edges = grid(side)
        .flat_map(|(one, other)| [(one, other), (other, one)])
        .map(|(source, target)| (source, target, LabelText::Int(1 + random.below(9))));
    text::write(out, nodes, edges)
}

fn random(out: &mut dyn Write, count: u32) -> io::Result<()> {
    let mut random = Random::new();
    let edge = |_| (random.below(count), random.below(count), LabelText::Empty);
    text::write(
        out,
        (0..count).map(LabelText::Int),
        (0..2 * u64::from(count)).map(edge),
    )
}

fn twins(out: &mut dyn Write, count: u32) -> io::Result<()> {
    let order = Random::new().permutation(count)?;
    text::write(out, order.iter().map(|place| LabelText::Key(place / 2)), [])
}
