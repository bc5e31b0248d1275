//! One side of a random rule, and how a right side is derived from a left one.

use std::fmt::{self, Display, Formatter};

use gp2_syntax::RuleMark;

use super::dice::Dice;
use super::expression::Expressions;
use crate::graph::{HostLabel, Mark, label_text};

#[derive(Clone, Default)]
pub(super) struct Side {
    pub(super) nodes: Vec<SideNode>,
    pub(super) edges: Vec<SideEdge>,
}

#[derive(Clone)]
pub(super) struct SideNode {
    pub(super) id: String,
    pub(super) root: bool,
    pub(super) label: SideLabel,
}

#[derive(Clone)]
pub(super) struct SideEdge {
    pub(super) id: String,
    pub(super) bidirectional: bool,
    pub(super) ends: [String; 2],
    pub(super) label: SideLabel,
}

#[derive(Clone)]
pub(super) struct SideLabel {
    pub(super) list: Vec<String>,
    pub(super) mark: RuleMark,
}

impl Side {
    /// A right side for this left one. Its interface is that of `expressions`.
    pub(super) fn rewritten(&self, expressions: &Expressions) -> Self {
        let palette = expressions.palette;
        let dice = palette.dice;
        let is_kept = |id: &String| expressions.nodes.contains(&id.as_str());
        let changes = Changes {
            expressions,
            rate: dice.pick(&[15, 30, 50]),
        };
        let mut right = Self::default();
        for node in &self.nodes {
            if is_kept(&node.id) {
                right.nodes.push(changes.node(node));
            } else if dice.chance(25) {
                right.nodes.push(changes.new_node(node.id.clone()));
            }
        }
        for new in 0..dice.pick(&[0, 0, 0, 0, 0, 1, 1, 2]) {
            right.nodes.push(changes.new_node(format!("new{new}")));
        }
        for edge in &self.edges {
            if edge.ends.iter().all(is_kept) && !changes.happens() {
                right.edges.push(changes.edge(edge));
            }
        }
        for _ in 0..dice.pick(&[0, 0, 0, 1, 1, 2]) {
            if let (Some(source), Some(target)) =
                (dice.any_of(&right.nodes), dice.any_of(&right.nodes))
            {
                let ends = [source.id.clone(), target.id.clone()];
                let label = changes.new_label(palette.edge_label());
                right.edges.push(SideEdge {
                    id: "new".to_owned(),
                    bidirectional: false,
                    ends,
                    label,
                });
            }
        }
        right
    }

    /// A sum over the items that depends on their marks alone. `any` counts as the lightest mark,
    /// so a rule whose right side is lighter than its left makes every host lighter.
    pub(super) fn weight(&self) -> usize {
        let marks = self.nodes.iter().map(|node| node.label.mark);
        let marks = marks.chain(self.edges.iter().map(|edge| edge.label.mark));
        let weight = |mark| match mark {
            RuleMark::Is(Mark::Unmarked) => 5,
            RuleMark::Is(Mark::Red) => 4,
            RuleMark::Is(Mark::Green) => 3,
            RuleMark::Is(Mark::Blue) => 2,
            _ => 1,
        };
        marks.map(weight).sum()
    }

    /// The side in GP 2 syntax, with its items in a random order.
    pub(super) fn text(&self, dice: &Dice) -> String {
        let nodes = dice.shuffled(self.nodes.iter().map(ToString::to_string).collect());
        let edges = dice.shuffled(self.edges.iter().map(ToString::to_string).collect());
        format!("[ {}| {}]", nodes.concat(), edges.concat())
    }
}

impl SideEdge {
    pub(super) fn joins_same_nodes(&self, other: &Self) -> bool {
        let [source, target] = &other.ends;
        self.ends == other.ends || (&self.ends[0], &self.ends[1]) == (target, source)
    }
}

/// Alters each part of an item with a chance of `rate` percent.
struct Changes<'a> {
    expressions: &'a Expressions<'a>,
    rate: usize,
}

impl Changes<'_> {
    fn happens(&self) -> bool {
        self.expressions.palette.dice.chance(self.rate)
    }

    fn node(&self, left: &SideNode) -> SideNode {
        SideNode {
            id: left.id.clone(),
            root: left.root != (self.happens() && self.expressions.palette.dice.chance(60)),
            label: self.label(&left.label, self.expressions.palette.node_label()),
        }
    }

    fn edge(&self, left: &SideEdge) -> SideEdge {
        let mut right = SideEdge {
            bidirectional: left.bidirectional && !self.happens(),
            label: self.label(&left.label, self.expressions.palette.edge_label()),
            ..left.clone()
        };
        if (left.bidirectional || right.label.mark != RuleMark::Any) && self.happens() {
            right.ends.reverse();
        }
        right
    }

    fn label(&self, left: &SideLabel, other: HostLabel) -> SideLabel {
        SideLabel {
            list: if self.happens() {
                self.expressions.list()
            } else {
                left.list.clone()
            },
            mark: if self.happens() {
                other.mark.into()
            } else {
                left.mark
            },
        }
    }

    fn new_node(&self, id: String) -> SideNode {
        let palette = self.expressions.palette;
        SideNode {
            id,
            root: palette.dice.chance(20),
            label: self.new_label(palette.node_label()),
        }
    }

    fn new_label(&self, like: HostLabel) -> SideLabel {
        SideLabel {
            list: self.expressions.list(),
            mark: like.mark.into(),
        }
    }
}

impl Display for SideNode {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let root = if self.root { "(R)" } else { "" };
        write!(
            f,
            "({}{root}, {}) ",
            self.id,
            label_text(&self.label.list, self.label.mark)
        )
    }
}

impl Display for SideEdge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let both_ways = if self.bidirectional { "(B)" } else { "" };
        let label = label_text(&self.label.list, self.label.mark);
        write!(
            f,
            "({}{both_ways}, {}, {label}) ",
            self.id,
            self.ends.join(", ")
        )
    }
}
