//! The nodes and edges of each shape of host.

use std::ops::Range;
use std::{io, iter};

use clap::ValueEnum;

use super::random::Random;
use super::text::{LabelText, Sheet};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Shape {
    /// Nodes without edges
    Discrete,
    /// A path
    #[value(alias = "path")]
    List,
    /// A path whose last node has an edge to the first
    Cycle,
    /// A binary tree, its edges pointing away from the top
    Tree,
    /// One node with an edge to every other
    Star,
    /// The square grid nearest in size, its edges pointing right and down
    Grid,
    /// An edge from every node to every other
    Complete,
    /// An edge from every node of the first half to every node of the second
    Bipartite,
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

/// How many of its possible edges a graph has.
#[derive(Clone, Copy)]
pub(super) enum Density {
    Chance(f64),
    /// Edges for each node.
    Degree(f64),
}

impl Shape {
    pub(crate) fn name(self) -> String {
        let value = self.to_possible_value().unwrap_or_default();
        value.get_name().to_owned()
    }

    pub(super) fn has_density(self) -> bool {
        matches!(self, Self::Random | Self::Dag | Self::Bipartite)
    }

    /// About how many edges it has, or more.
    pub(super) fn edges(self, nodes: f64, density: Option<Density>) -> f64 {
        match (self, density) {
            (Self::Complete | Self::Bipartite, _) | (_, Some(_)) => {
                self.possible_edges(nodes) * self.chance(nodes, density)
            }
            _ => 4.0 * nodes,
        }
    }

    fn possible_edges(self, nodes: f64) -> f64 {
        match self {
            Self::Bipartite => (nodes / 2.0).floor() * (nodes / 2.0).ceil(),
            Self::Dag => nodes * (nodes - 1.0) / 2.0,
            _ => nodes * (nodes - 1.0),
        }
    }

    /// That of each possible edge.
    fn chance(self, nodes: f64, density: Option<Density>) -> f64 {
        match density {
            None => 1.0,
            Some(Density::Chance(chance)) => chance,
            Some(Density::Degree(degree)) => (degree * nodes / self.possible_edges(nodes)).min(1.0),
        }
    }

    pub(super) fn write(
        self,
        size: i64,
        density: Option<Density>,
        mut random: Random,
        sheet: Sheet<'_>,
    ) -> io::Result<()> {
        let count = u32::try_from(size).unwrap_or_default();
        let side = f64::from(count).sqrt().round().min(u16::MAX.into()) as u32;
        let (half, chance) = (count.div_ceil(2), self.chance(count.into(), density));
        let all_pairs = |random| pairs(0..count, 0..count, chance, random);
        match self {
            Self::Discrete => unlabelled(sheet, count, []),
            Self::List => unlabelled(sheet, count, (1..count).map(|node| (node - 1, node))),
            Self::Cycle => unlabelled(sheet, count, (0..count).map(|it| (it, (it + 1) % count))),
            Self::Tree => unlabelled(sheet, count, (1..count).map(|node| ((node - 1) / 2, node))),
            Self::Star => unlabelled(sheet, count, (1..count).map(|node| (0, node))),
            Self::Grid => unlabelled(sheet, side * side, grid(side)),
            Self::Complete => unlabelled(sheet, count, all_pairs(random)),
            Self::Bipartite => {
                unlabelled(sheet, count, pairs(0..half, half..count, chance, random))
            }
            Self::Dag => {
                let order = random.permutation(count)?;
                let shuffled = |(from, to)| (order[from as usize], order[to as usize]);
                match density {
                    None => unlabelled(sheet, count, two_back(count, random).map(shuffled)),
                    Some(_) => {
                        let forward = all_pairs(random).filter(|(from, to)| from < to);
                        unlabelled(sheet, count, forward.map(shuffled))
                    }
                }
            }
            Self::Roads => roads(sheet, side, random),
            Self::Random if density.is_some() => numbered(sheet, count, all_pairs(random)),
            Self::Random => {
                let edge = |_| (random.below(count), random.below(count));
                numbered(sheet, count, (0..2 * u64::from(count)).map(edge))
            }
            Self::Twins => {
                let order = random.permutation(count)?;
                sheet.write(order.iter().map(|place| LabelText::Key(place / 2)), [])
            }
            Self::Number => sheet.write([LabelText::Int(size)], []),
        }
    }
}

fn unlabelled(
    sheet: Sheet<'_>,
    count: u32,
    edges: impl IntoIterator<Item = (u32, u32)>,
) -> io::Result<()> {
    let nodes = iter::repeat_n(LabelText::Empty, count as usize);
    sheet.write(nodes, edges.into_iter().map(bare))
}

fn numbered(
    sheet: Sheet<'_>,
    count: u32,
    edges: impl Iterator<Item = (u32, u32)>,
) -> io::Result<()> {
    sheet.write((0..count.into()).map(LabelText::Int), edges.map(bare))
}

fn bare<'a>((source, target): (u32, u32)) -> (u32, u32, LabelText<'a>) {
    (source, target, LabelText::Empty)
}

/// Each pair of a source and another target with this chance, in time for those that are taken.
fn pairs(
    sources: Range<u32>,
    targets: Range<u32>,
    chance: f64,
    mut random: Random,
) -> impl Iterator<Item = (u32, u32)> {
    let (height, width) = (sources.len() as u64, targets.len() as u64);
    let mut next = 0_u64;
    let taken = iter::from_fn(move || {
        let position = next.saturating_add(random.misses(chance));
        next = position.saturating_add(1);
        (position < height * width).then_some(position)
    });
    let pair = move |position| {
        let (row, column) = (position / width, position % width);
        (sources.start + row as u32, targets.start + column as u32)
    };
    taken.map(pair).filter(|(source, target)| source != target)
}

fn grid(side: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..side * side).flat_map(move |node| {
        let right = (node % side + 1 < side).then_some((node, node + 1));
        let down = (node / side + 1 < side).then_some((node, node + side));
        right.into_iter().chain(down)
    })
}

/// Two edges into each place from earlier ones.
fn two_back(count: u32, mut random: Random) -> impl Iterator<Item = (u32, u32)> {
    /// How far back an edge may start.
    const REACH: u32 = 50;
    (1..count).flat_map(|place| [place; 2]).map(move |place| {
        let first = place.saturating_sub(REACH);
        (first + random.below(place - first), place)
    })
}

fn roads(sheet: Sheet<'_>, side: u32, mut random: Random) -> io::Result<()> {
    let nodes = (0..side * side).map(|node| match node {
        0 => LabelText::Other("0 # grey"),
        _ => LabelText::Empty,
    });
    let edges = grid(side)
        .flat_map(|(one, other)| [(one, other), (other, one)])
        .map(|(source, target)| (source, target, LabelText::Int((1 + random.below(9)).into())));
    sheet.write(nodes, edges)
}
