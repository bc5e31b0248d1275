//! Looks for the near match that is least far from being a match.
//!
//! It is a search by branch and bound, in which a test that fails adds an obstacle and does not
//! end the attempt. It is made several times with a growing bound, so that on a large host the
//! budget is not spent on the many ways to be far off.

use std::cell::Cell;
use std::collections::HashSet;

use gp2_rt::{Graph, Handle, MARKS, NodeList};
use gp2_syntax::{Item, LeftEdge, LeftNode, Rule};

use super::condition::{Evaluator, NoValue};
use super::host::{Host, Spent};
use super::labels::Binder;
use super::near_match::{NearMatch, Obstacle};

/// Each search looks for what is nearer than one of these.
const BOUNDS: [usize; 4] = [
    Obstacle::LEAST_WEIGHT + 1,
    Obstacle::MISSING_EDGE_WEIGHT,
    2 * Obstacle::MISSING_EDGE_WEIGHT,
    usize::MAX,
];

/// What is diagnosed.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) rule: &'a Rule,
    pub(super) graph: &'a Graph,
    pub(super) root_reflecting: bool,
}

pub(super) struct Findings<'a> {
    /// There is none if the host has too few nodes, or if the budget ran out before the first.
    pub(super) nearest: Option<NearMatch<'a>>,
    pub(super) has_match: Option<bool>,
    pub(super) gave_up: bool,
}

impl<'a> Findings<'a> {
    /// `has_failed` says that the rule is known to have no match.
    pub(super) fn of(subject: Subject<'a>, has_failed: bool, mut budget: usize) -> Self {
        let has_too_few = subject.graph.store.node_count() < subject.rule.left_nodes.len();
        let mut findings = Self {
            nearest: None,
            has_match: (has_failed || has_too_few).then_some(false),
            gave_up: false,
        };
        let steps = steps(subject.rule);
        for (round, bound) in BOUNDS.into_iter().enumerate().filter(|_| !has_too_few) {
            let share = budget / (BOUNDS.len() - round).min(2);
            let host = Host {
                graph: subject.graph,
                steps_left: Cell::new(share),
            };
            let mut search = Search {
                subject,
                host: &host,
                attempt: NearMatch::default(),
                nearest: None,
                bound,
                may_match: false,
                least_possible: findings.has_match.map_or(0, |_| Obstacle::LEAST_WEIGHT),
            };
            let is_complete = search.take(&steps).is_ok();
            budget -= share - host.steps_left.get();
            (findings.nearest, findings.gave_up) = (search.nearest, !is_complete);
            let is_match = findings
                .nearest
                .as_ref()
                .is_some_and(|it| it.obstacles.is_empty());
            findings.has_match = findings
                .has_match
                .or((is_match || (is_complete && !search.may_match)).then_some(is_match));
            if findings.nearest.is_some() {
                break;
            }
        }
        findings
    }
}

#[derive(Clone, Copy)]
enum Step {
    /// A node, and a neighbour of it that comes earlier.
    Node(LeftNode, Option<LeftNode>),
    /// An edge whose ends come earlier.
    Edge(LeftEdge),
}

/// Goes along the edges of the left side as far as it can, and starts at a root if there is one.
fn steps(rule: &Rule) -> Vec<Step> {
    let (mut steps, mut placed) = (Vec::new(), HashSet::new());
    loop {
        let ends = rule
            .left_edges
            .values()
            .map(|edge| [edge.source, edge.target]);
        let mut both_ways = ends.flat_map(|[a, b]| [(a, b), (b, a)]);
        let adjacent = both_ways.find(|(near, far)| placed.contains(near) && !placed.contains(far));
        let unplaced = rule
            .left_nodes
            .iter()
            .filter(|(id, _)| !placed.contains(id));
        let (node, neighbour) = match (adjacent, unplaced.min_by_key(|(_, node)| !node.root)) {
            (Some((near, far)), _) => (far, Some(near)),
            (None, Some((node, _))) => (node, None),
            (None, None) => return steps,
        };
        placed.insert(node);
        steps.push(Step::Node(node, neighbour));
        for (id, edge) in &rule.left_edges {
            let ends = [edge.source, edge.target];
            if ends.contains(&node) && ends.iter().all(|end| placed.contains(end)) {
                steps.push(Step::Edge(id));
            }
        }
    }
}

struct Search<'a, 'h> {
    subject: Subject<'a>,
    host: &'h Host<'a>,
    attempt: NearMatch<'a>,
    nearest: Option<NearMatch<'a>>,
    /// Only what is nearer than this is wanted.
    bound: usize,
    least_possible: usize,
    /// Whether only `rand_int` has kept some attempt from being a match.
    may_match: bool,
}

impl<'a> Search<'a, '_> {
    /// Whether the attempt could still be the nearest, if this much were added to its distance.
    fn can_afford(&self, weight: usize) -> bool {
        (self.attempt.distance() + weight).max(self.least_possible) < self.bound
    }

    /// Goes on with the attempt in every way.
    fn take(&mut self, steps: &[Step]) -> Result<(), Spent> {
        match steps.split_first() {
            _ if !self.can_afford(0) => Ok(()),
            Some((&Step::Node(node, neighbour), rest)) => self.place_node(node, neighbour, rest),
            Some((&Step::Edge(edge), rest)) => self.place_edge(edge, rest),
            None => self.with_obstacles(Self::finish),
        }
    }

    /// Takes back the obstacles that some work adds.
    fn with_obstacles(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<(), Spent>,
    ) -> Result<(), Spent> {
        let known = self.attempt.obstacles.len();
        work(self)?;
        self.attempt.obstacles.truncate(known);
        Ok(())
    }

    fn place_node(
        &mut self,
        node: LeftNode,
        neighbour: Option<LeftNode>,
        rest: &[Step],
    ) -> Result<(), Spent> {
        let (host, mut tried) = (self.host, HashSet::new());
        if let Some(near) = neighbour.map(|it| self.attempt.nodes[it]) {
            for edge in host.edges_at(near) {
                if !self.can_afford(0) {
                    break;
                }
                host.spend(1)?;
                let [source, target] = host.graph.store.ends(edge);
                let far = if source == near { target } else { source };
                if tried.insert(far) {
                    self.try_node(node, far, rest)?;
                }
            }
        }
        let unconnected = neighbour.map_or(0, |_| Obstacle::MISSING_EDGE_WEIGHT);
        for (weight, list) in self.lists_for(node) {
            for candidate in host.graph.store.nodes_on(list) {
                if !self.can_afford(unconnected + weight) {
                    break;
                }
                if !tried.contains(&candidate) {
                    self.try_node(node, candidate, rest)?;
                }
            }
        }
        Ok(())
    }

    /// The host's lists of nodes, each with the least that a node on it would add, best first.
    fn lists_for(&self, node: LeftNode) -> Vec<(usize, NodeList)> {
        let node = &self.subject.rule.left_nodes[node];
        let marks = MARKS
            .into_iter()
            .filter(|&mark| mark != gp2_rt::Mark::Dashed);
        let mut lists = Vec::from_iter(marks.map(|mark| {
            let for_mark = usize::from(!node.label.mark.admits(mark)) * Obstacle::MARK_WEIGHT;
            (
                for_mark + usize::from(node.root) * Obstacle::ROOT_WEIGHT,
                NodeList::of(mark),
            )
        }));
        lists.push((0, NodeList::ROOTS));
        lists.sort_by_key(|&(weight, _)| weight);
        lists
    }

    fn try_node(&mut self, node: LeftNode, image: Handle, rest: &[Step]) -> Result<(), Spent> {
        self.host.spend(1)?;
        if self.attempt.nodes.values().any(|&taken| taken == image) {
            return Ok(());
        }
        self.attempt.nodes[node] = image;
        self.with_obstacles(|this| {
            let wanted = this.subject.rule.left_nodes[node].root;
            let found = this.host.graph.store.word(image).is_root();
            if wanted != found && (wanted || this.subject.root_reflecting) {
                this.attempt.obstacles.push(Obstacle::Root(node));
            }
            this.fit_label(Item::Node(node), rest)
        })?;
        self.attempt.nodes[node] = Handle::NONE;
        Ok(())
    }

    fn place_edge(&mut self, id: LeftEdge, rest: &[Step]) -> Result<(), Spent> {
        let edge = &self.subject.rule.left_edges[id];
        let [source, target] = [edge.source, edge.target].map(|end| self.attempt.nodes[end]);
        let mut forwards = self.host.edges_between([source, target])?;
        let mut backwards = Vec::new();
        if source != target {
            backwards = self.host.edges_between([target, source])?;
        }
        if edge.bidirectional {
            forwards.append(&mut backwards);
        }
        let is_taken = !forwards.is_empty();
        for edges in [&mut forwards, &mut backwards] {
            edges.retain(|edge| !self.is_matched(*edge));
        }
        if forwards.is_empty() {
            return self.with_obstacles(|this| {
                let (edge, is_reversed) = (id, !backwards.is_empty());
                this.attempt.obstacles.push(Obstacle::MissingEdge {
                    edge,
                    is_taken,
                    is_reversed,
                });
                this.take(rest)
            });
        }
        for image in forwards {
            self.attempt.edges[id] = image;
            self.with_obstacles(|this| this.fit_label(Item::Edge(id), rest))?;
        }
        self.attempt.edges[id] = Handle::NONE;
        Ok(())
    }

    fn is_matched(&self, edge: Handle) -> bool {
        self.attempt.edges.values().any(|&taken| taken == edge)
    }

    fn fit_label(&mut self, item: Item, rest: &[Step]) -> Result<(), Spent> {
        let (label, image) = (item.label(self.subject.rule), self.attempt.image(item));
        if !label.mark.admits(self.host.graph.store.word(image).mark()) {
            self.attempt.obstacles.push(Obstacle::Mark(item));
        }
        if !self.can_afford(0) {
            return self.host.spend(1);
        }
        let mut binder = Binder {
            rule: self.subject.rule,
            values: &mut self.attempt.values,
            bound: Vec::new(),
        };
        let (fitted, mut bound) = (
            binder.list(&label.list, &self.host.list(image)?),
            binder.bound,
        );
        if let Err(misfit) = fitted {
            bound
                .drain(..)
                .for_each(|it| self.attempt.values[it] = None);
            self.attempt.obstacles.push(Obstacle::Label(item, misfit));
        }
        self.take(rest)?;
        bound
            .into_iter()
            .for_each(|it| self.attempt.values[it] = None);
        Ok(())
    }

    /// Makes the tests that need the whole left side, and keeps the attempt if it is the nearest.
    fn finish(&mut self) -> Result<(), Spent> {
        let (rule, host) = (self.subject.rule, self.host);
        host.spend(rule.left_nodes.len())?;
        let is_deleted = |&node: &LeftNode| rule.interface.iter().all(|&(kept, _)| kept != node);
        for node in rule.left_nodes.keys().filter(is_deleted) {
            let dangling = host
                .edges_at(self.attempt.nodes[node])
                .find(|&it| !self.is_matched(it));
            (self.attempt.obstacles).extend(dangling.map(|edge| Obstacle::Dangling(node, edge)));
        }
        let (at, mut is_undefined) = (&self.attempt, false);
        match rule
            .condition
            .as_ref()
            .map(|it| Evaluator { rule, host, at }.false_part(it))
        {
            Some(Ok(Some(part))) => self.attempt.obstacles.push(Obstacle::Condition(part)),
            Some(Err(NoValue::Spent)) => return Err(Spent),
            Some(Err(NoValue::Drawn)) => {
                self.may_match |= self.attempt.obstacles.is_empty();
                self.attempt.obstacles.push(Obstacle::Chance);
            }
            Some(Err(NoValue::Undefined)) => is_undefined = true,
            _ => {}
        }
        if self.can_afford(0) {
            self.bound = self.attempt.distance();
            self.nearest = Some(NearMatch {
                is_undefined,
                ..self.attempt.clone()
            });
        }
        Ok(())
    }
}
