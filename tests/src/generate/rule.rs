//! Random rules whose left side is modelled on a part of a host, so that they have a match.

use std::fmt::{self, Display, Formatter};

use gp2_syntax::RuleMark;

use super::expression::Expressions;
use super::palette::Palette;
use super::pattern::Patterns;
use super::side::{Side, SideEdge, SideLabel, SideNode};
use super::try_out;
use crate::graph::{Edge, Graph, HostLabel, Mark};

/// How often a rule is drawn again for want of a match.
const ATTEMPTS: usize = 4;

/// What a rule should be like.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub(super) most_nodes: usize,
    /// The chance, in percent, of a `where` clause.
    pub(super) condition: usize,
    pub(super) effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Any,
    /// The two sides are the same.
    Test,
    /// The rule lowers the host's [weight](Side::weight), so a loop of it ends.
    Shrink,
}

/// The part of the host that a left side is modelled on.
#[derive(Clone, Default)]
pub(super) struct Model {
    pub(super) nodes: Vec<usize>,
    pub(super) edges: Vec<usize>,
    /// Edges between its nodes that the rule does not match, but asks for with `edge()`.
    pub(super) tested: Vec<usize>,
    /// How many of the nodes were not reached by an edge.
    pub(super) pieces: usize,
}

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) name: String,
    /// All that follows the name.
    pub(super) text: String,
    /// Whether a loop of it is sure to end.
    pub(super) shrinks: bool,
    pub(super) model: Model,
}

impl Rule {
    /// A rule that most likely applies to `host`, and if so a graph that it makes of it.
    pub(super) fn new(
        name: &str,
        palette: &Palette,
        host: &Graph,
        wish: Wish,
    ) -> (Self, Option<Graph>) {
        let mut attempts = 0;
        loop {
            attempts += 1;
            let mut drafts = std::iter::repeat_with(|| Self::draft(name, palette, host, wish));
            // Nothing shrinks an empty host, so the wish is given up in the end.
            let granted = drafts
                .by_ref()
                .take(50)
                .find(|rule| rule.shrinks || wish.effect != Effect::Shrink);
            let rule = granted.unwrap_or_else(|| Self::draft(name, palette, host, wish));
            let result = try_out(
                format!("Main = {name}\n{rule}"),
                host,
                palette.root_reflecting,
            );
            if result.is_some() || attempts == ATTEMPTS || palette.dice.chance(15) {
                return (rule, result);
            }
        }
    }

    fn draft(name: &str, palette: &Palette, host: &Graph, wish: Wish) -> Self {
        let dice = palette.dice;
        let model = Model::new(palette, host, wish.most_nodes);
        let mut patterns = Patterns::new(dice);
        let prefix = dice.pick(&["n", "n", "n", ""]);
        let id = |node: usize| format!("{prefix}{node}");
        let left = model.left_side(palette, host, &mut patterns, id);
        let is_test = wish.effect == Effect::Test;
        let kept = (model.nodes.iter().zip(&left.nodes))
            .filter(|(node, _)| is_test || !dice.chance(model.chance_of_deletion(host, **node)));
        let expressions = Expressions {
            palette,
            variables: &patterns.variables,
            nodes: kept.map(|(_, node)| node.id.as_str()).collect(),
        };
        let right = if is_test {
            left.clone()
        } else {
            left.rewritten(&expressions)
        };
        let mut text = format!(
            "({})\n{}\n=> {}\ninterface = {{{}}}\n",
            patterns.declarations(),
            left.text(dice),
            right.text(dice),
            expressions.nodes.join(", "),
        );
        let mut clauses = model.edge_tests(host, &expressions, id);
        if dice.chance(wish.condition / 2) {
            clauses.extend(model.absent_edge_test(host, &expressions, id));
        }
        if dice.chance(if model.pieces > 1 { 50 } else { 10 }) {
            clauses.extend(expressions.equation());
        }
        if dice.chance(wish.condition / 4) {
            clauses.extend(expressions.equalities());
        }
        if dice.chance(wish.condition / 4) {
            clauses.extend(expressions.bounds_on_a_sum());
        }
        if dice.chance(wish.condition) {
            clauses.push(expressions.condition(2));
        }
        // Only a leading `edge()` guides the search, which on a large host it must.
        if !palette.tame {
            clauses = dice.shuffled(clauses);
        }
        if !clauses.is_empty() {
            text += &format!("where {}\n", clauses.join(" and "));
        }
        Self {
            name: name.to_owned(),
            text,
            shrinks: right.weight() < left.weight(),
            model,
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}{}", self.name, self.text)
    }
}

impl Model {
    fn new(palette: &Palette, host: &Graph, most_nodes: usize) -> Self {
        let dice = palette.dice;
        let size = if dice.chance(4) {
            0
        } else {
            dice.pick(&[1, 1, 2, 2, 2, 3, 3, most_nodes])
        };
        let connected = dice.pick(&[0, 30, 90, 90, 90]);
        let mut model = Self::default();
        for _ in 0..size.min(host.nodes.len()) {
            match dice.any_of(model.unused_edges(host, 1)) {
                Some(edge) if dice.chance(connected) => model.add_edge(host, edge),
                _ => {
                    let unused = (0..host.nodes.len()).filter(|node| !model.nodes.contains(node));
                    model.nodes.extend(dice.any_of(unused));
                    model.pieces += 1;
                }
            }
        }
        for edge in model.unused_edges(host, 2) {
            if model.edges.len() < most_nodes && dice.chance(connected / 2) {
                model.add_edge(host, edge);
            }
        }
        let share = dice.pick(&[0, 0, 50, 100]);
        model.tested = model.edges.extract_if(.., |_| dice.chance(share)).collect();
        model
    }

    /// The host edges outside the model that have this many of their two ends in it.
    fn unused_edges(&self, host: &Graph, ends: usize) -> Vec<usize> {
        let inside = |node| usize::from(self.nodes.contains(&node));
        let edges = host.edges.iter().enumerate();
        (edges.filter(|(id, edge)| {
            inside(edge.source) + inside(edge.target) == ends && !self.edges.contains(id)
        }))
        .map(|(id, _)| id)
        .collect()
    }

    fn add_edge(&mut self, host: &Graph, edge: usize) {
        self.edges.push(edge);
        for end in [host.edges[edge].source, host.edges[edge].target] {
            if !self.nodes.contains(&end) {
                self.nodes.push(end);
            }
        }
    }

    /// High if `node` meets the dangling condition. `edge()` can only name nodes that are kept.
    fn chance_of_deletion(&self, host: &Graph, node: usize) -> usize {
        let edges = || host.incident(node).map(|(edge, _)| edge);
        match () {
            () if edges().any(|edge| self.tested.contains(&edge)) => 0,
            () if edges().all(|edge| self.edges.contains(&edge)) => 40,
            () => 3,
        }
    }

    /// Asks for the tested edges, and for some that join the same nodes as a matched one.
    fn edge_tests(
        &self,
        host: &Graph,
        expressions: &Expressions,
        id: impl Fn(usize) -> String,
    ) -> Vec<String> {
        let Palette { dice, tame, .. } = *expressions.palette;
        let test = |edge: &Edge, may_be_a_case: bool| {
            let test = expressions.edge_test_for([edge.source, edge.target].map(&id), &edge.label);
            match may_be_a_case && dice.chance(25) {
                true => format!(
                    "({})",
                    dice.shuffled(vec![test, expressions.test()]).join(" or ")
                ),
                false => test,
            }
        };
        // On a large host a tested edge must guide the search, which inside an `or` it cannot.
        let mut tests = Vec::from_iter(self.tested.iter().map(|&it| test(&host.edges[it], !tame)));
        for matched in self.edges.iter().map(|&edge| &host.edges[edge]) {
            let [a, b] = [matched.source, matched.target];
            let are_kept = [a, b]
                .iter()
                .all(|&end| expressions.nodes.contains(&&*id(end)));
            if are_kept && dice.chance(20) {
                let is_parallel = |it: &&Edge| [[a, b], [b, a]].contains(&[it.source, it.target]);
                let parallel = dice.any_of(host.edges.iter().filter(is_parallel));
                tests.extend(parallel.map(|edge| test(edge, true)));
            }
        }
        tests
    }

    /// Forbids an edge that the host lacks, so that deleting one can give the rule a match.
    fn absent_edge_test(
        &self,
        host: &Graph,
        expressions: &Expressions,
        id: impl Fn(usize) -> String,
    ) -> Option<String> {
        let dice = expressions.palette.dice;
        let is_kept = |node: &&usize| expressions.nodes.contains(&&*id(**node));
        let end = || dice.any_of(self.nodes.iter().filter(is_kept).copied());
        let ends = [end()?, end()?];
        let is_absent = host.edges.iter().all(|it| [it.source, it.target] != ends);
        is_absent.then(|| format!("not edge({})", ends.map(&id).join(", ")))
    }

    fn left_side(
        &self,
        palette: &Palette,
        host: &Graph,
        patterns: &mut Patterns,
        id: impl Fn(usize) -> String,
    ) -> Side {
        let dice = palette.dice;
        let mut generalise = |label: &HostLabel| SideLabel {
            list: patterns.list(&label.list),
            mark: if label.mark != Mark::Unmarked && dice.chance(30) {
                RuleMark::Any
            } else {
                label.mark.into()
            },
        };
        let mut side = Side::default();
        for &node in &self.nodes {
            side.nodes.push(SideNode {
                id: id(node),
                root: host.nodes[node].root && (palette.root_reflecting || dice.chance(65)),
                label: generalise(&host.nodes[node].label),
            });
        }
        for &place in &self.edges {
            let edge = &host.edges[place];
            let mut left = SideEdge {
                id: format!("e{place}"),
                bidirectional: false,
                ends: [id(edge.source), id(edge.target)],
                label: generalise(&edge.label),
            };
            if palette.tame
                && edge.source == edge.target
                && matches!(left.label.mark, RuleMark::Any | RuleMark::Is(Mark::Dashed))
            {
                // It could match the loop that holds the fuel.
                left.label.mark = Mark::Red.into();
            }
            if dice.chance(25)
                && !side
                    .edges
                    .iter()
                    .any(|other| other.bidirectional && other.joins_same_nodes(&left))
            {
                left.bidirectional = true;
                left.ends.rotate_left(dice.below(2));
            }
            side.edges.push(left);
        }
        side
    }
}
