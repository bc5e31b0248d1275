//! Finds out what the planner wants to know of a graph, for one rule.
//!
//! An edge of the rule is judged from a sample of the slots, which meets hubs as often as a search
//! would. Where that has too few that fit, it is followed from some candidates for its ends. A sample
//! could miss the one red edge or the one counter, so those are counted when a search has wasted
//! enough to pay for a pass over the graph.

use std::collections::HashMap;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use gp2_plan::{HUB_DEGREE, Item, NodeCounts, NormalRule, Part, Role, Statistics};
use gp2_rt::{CACHED_ITEMS, Direction, Graph, Handle, Mark, NodeList, StoredLabel};
use gp2_syntax::{Expression, LeftEdge, LeftNode};

use super::candidates::{OwnTest, TypeTest};
use super::views::{position, sides};
use crate::abi::host_marks;

/// About how many slots are looked at.
const SAMPLE: usize = 1024;
/// How many candidates for a node are followed, and how many edges from each.
const EXAMPLES: usize = 32;

/// Some candidates for each node.
type Examples = PrimaryMap<LeftNode, Vec<Handle>>;

/// How much may be spent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Constant time.
    Sample,
    /// A few passes over the graph.
    Count,
}

pub(crate) fn statistics_of(graph: &Graph, rule: &NormalRule, effort: Effort) -> Statistics {
    // An odd stride does not fall in step with slots that alternate between nodes and edges.
    let stride = (graph.store.item_count() / SAMPLE) | 1;
    let items = rule.items(Role::WitnessOfCase);
    let mut census = Census {
        graph,
        rule,
        effort,
        stride,
        sample: graph.store.every(stride).map(|(item, _)| item).collect(),
        tests: items.map(|it| (it, OwnTest::of(rule, it))).collect(),
        statistics: Statistics::typical(rule),
    };
    census.count_marks_and_hubs();
    let mut examples: Examples = rule.nodes.keys().map(|it| census.count_nodes(it)).collect();
    for node in rule.nodes.keys() {
        let types = census.types_of(node, &examples);
        if !types.is_empty() {
            (census.tests.entry(node.into())).and_modify(|test| test.types = types);
            examples[node] = census.count_nodes(node);
        }
    }
    let mut found = Vec::from_iter(examples.iter().map(|it| (it.0.into(), it.1.clone())));
    let mut reached = SecondaryMap::<LeftNode, Vec<Handle>>::new();
    for (id, edge) in &rule.edges {
        for (end, far) in [(0, 1), (1, 0)] {
            let walks = (census.sample_edges(id, end))
                .unwrap_or_else(|| census.follow(id, end, &examples[edge.ends[end]]));
            let counts = &mut census.statistics.edges[id];
            counts.share[end] = walks.share(counts.share[end]);
            counts.degree_at[far] = walks.degrees.map(|sum| sum / walks.passed.max(1.0));
            if graph.store.item_count() >= CACHED_ITEMS {
                counts.scatter[end] += walks.jumps / (walks.tried + 1.0);
            }
            let (edges, nodes): (Vec<_>, Vec<_>) = walks.fitting.into_iter().unzip();
            reached[edge.ends[far]].extend(spread(&nodes));
            found.push((Item::Edge(id), edges));
        }
        census.reconcile(id);
    }
    // The nodes that a search comes to may be of another sort than most candidates.
    for (id, edge) in &rule.edges {
        for end in [0, 1] {
            let walks = census.follow(id, end, &spread(&reached[edge.ends[end]]));
            let share = &mut census.statistics.edges[id].share[end];
            *share = walks.share(*share).max(*share);
        }
    }
    // The item with the most examples has the last word on a variable.
    found.sort_by_key(|(_, examples)| examples.len());
    for (item, examples) in found {
        census.compare_values(item, &examples);
    }
    census.statistics
}

/// What some walks have met. Each edge that is looked at counts for its share of those that are not.
#[derive(Default)]
struct Walks {
    tried: f64,
    passed: f64,
    /// The steps to another place in memory.
    jumps: f64,
    /// The sums of the out-degrees and of the in-degrees of the nodes that were reached.
    degrees: [f64; 2],
    /// The edges that have passed, each with that node.
    fitting: Vec<(Handle, Handle)>,
}

impl Walks {
    /// What was `expected` counts as one more edge, so that a mark that is absent now is allowed for.
    fn share(&self, expected: f64) -> f64 {
        (self.passed + expected) / (self.tried + 1.0)
    }
}

/// A few items, from all over a list.
fn spread(items: &[Handle]) -> Vec<Handle> {
    let step = items.len().div_ceil(EXAMPLES).max(1);
    items.iter().copied().step_by(step).collect()
}

struct Census<'a> {
    graph: &'a Graph,
    rule: &'a NormalRule,
    effort: Effort,
    stride: usize,
    sample: Vec<Handle>,
    tests: HashMap<Item, OwnTest>,
    statistics: Statistics,
}

impl Census<'_> {
    fn degrees(&self, node: Handle) -> [f64; 2] {
        Direction::BOTH.map(|side| self.graph.store.degree(node, side).into())
    }

    fn count_marks_and_hubs(&mut self) {
        let store = &self.graph.store;
        let stride = match self.effort {
            Effort::Count => 1,
            Effort::Sample => self.stride,
        };
        let (marks, greatest) = store.survey(stride);
        for (id, counts) in &mut self.statistics.edges {
            let met: u32 = marks[self.rule.state(id).marks.range()].iter().sum();
            counts.listed = f64::from(met) * stride as f64 + (stride / 2) as f64;
        }
        self.statistics.has_hubs = greatest.map(|it| it as usize > HUB_DEGREE);
        self.statistics.items = store.item_count() as f64;
    }

    /// The edges that must lead from a node to one of a few hubs.
    fn types_of(&self, node: LeftNode, examples: &Examples) -> Vec<TypeTest> {
        let sure = (self.rule.edges.iter()).filter(|it| it.1.role != Role::WitnessOfCase);
        let edges = sure.filter(|it| it.1.ends.contains(&node));
        let type_by = |(id, _)| {
            let (far, way) = self.rule.across(id, node);
            let is_hub = |&it: &Handle| self.graph.store.edge_count_at(it) > HUB_DEGREE;
            let is_type = self.statistics.nodes[far].candidates <= self.statistics.few
                && !self.rule.state(far).is_root()
                && examples[far].iter().any(is_hub);
            is_type.then(|| TypeTest {
                way,
                edge: OwnTest::of(self.rule, id.into()),
                hubs: examples[far].clone(),
            })
        };
        edges.filter_map(type_by).collect()
    }

    /// Counts the candidates for a node, and returns some.
    fn count_nodes(&mut self, node: LeftNode) -> Vec<Handle> {
        let (store, state) = (&self.graph.store, self.rule.state(node));
        let test = &self.tests[&node.into()];
        let passes = |item: &Handle| test.passes(self.graph, *item);
        let marks = host_marks(state.marks).iter();
        let marks = marks.filter(|&&it| !state.is_root() && it != Mark::Dashed);
        let lists = marks.map(|&it| NodeList::of(it)).chain([NodeList::ROOTS]);
        let front = Vec::from_iter(lists.flat_map(|it| store.nodes_on(it)).take(2 * EXAMPLES));
        let mut found = Vec::from_iter(front.iter().copied().filter(passes));
        let (mut listed, mut candidates) = (front.len(), found.len());
        if listed == 2 * EXAMPLES {
            let in_state = (self.sample.iter()).filter(|&&it| test.filter.accepts(store.word(it)));
            listed = listed.max(in_state.clone().count() * self.stride);
            let sampled = Vec::from_iter(in_state.copied().filter(passes));
            candidates = candidates.max(sampled.len() * self.stride);
            if sampled.len() >= found.len().clamp(1, EXAMPLES / 4) {
                found = sampled;
            } else if self.effort == Effort::Sample {
                candidates = candidates.max(self.stride / 2).min(listed);
            } else if found.len() < EXAMPLES / 4 {
                let all = store.items().map(|it| it.0);
                found = all.filter(passes).take(EXAMPLES).collect();
                candidates = found.len().max(self.stride / 2 * (found.len() / EXAMPLES));
            }
        }
        let examples = spread(&found);
        let total =
            |side: usize| -> f64 { examples.iter().map(|&it| self.degrees(it)[side]).sum() };
        let mean = |side| match examples.len() {
            0 => store.edge_count() as f64 / store.node_count().max(1) as f64,
            count => total(side) / count as f64,
        };
        self.statistics.nodes[node] = NodeCounts {
            listed: listed as f64,
            candidates: candidates as f64,
            degree: [0, 1].map(mean),
        };
        examples
    }

    /// What the sampled edges at the candidates for one end show, if enough of them fit.
    fn sample_edges(&self, id: LeftEdge, end: usize) -> Option<Walks> {
        let (store, mut walks) = (&self.graph.store, Walks::default());
        let near = self.rule.edges[id].ends[end];
        let (test, way) = (&self.tests[&near.into()], self.rule.across(id, near).1);
        for &edge in self.sample.iter().filter(|&&it| store.word(it).is_edge()) {
            for &side in sides(way) {
                if test.passes(self.graph, store.end(edge, side)) {
                    self.step(&mut walks, (id, end), (edge, side), 1.0);
                }
            }
        }
        (walks.fitting.len() >= EXAMPLES / 4).then_some(walks)
    }

    /// Walks an edge from some candidates for one of its ends.
    fn follow(&self, id: LeftEdge, end: usize, starts: &[Handle]) -> Walks {
        let (_, way) = self.rule.across(id, self.rule.edges[id].ends[end]);
        let mut walks = Walks::default();
        for &start in starts {
            for &side in sides(way) {
                let weight = (self.degrees(start)[side as usize] / EXAMPLES as f64).max(1.0);
                for edge in self.graph.store.edges_at(start, side).take(EXAMPLES) {
                    self.step(&mut walks, (id, end), (edge, side), weight);
                }
            }
        }
        walks
    }

    /// Tries a host's edge, from one side, as an edge of the rule from one of its ends.
    fn step(
        &self,
        walks: &mut Walks,
        (id, end): (LeftEdge, usize),
        (edge, side): (Handle, Direction),
        weight: f64,
    ) {
        let (graph, far) = (self.graph, self.rule.edges[id].ends[1 - end]);
        let reached = graph.store.end(edge, side.reverse());
        walks.tried += weight;
        walks.jumps += weight * f64::from(!graph.store.is_in_order(edge, side));
        if self.tests[&id.into()].passes(graph, edge)
            && self.tests[&far.into()].passes(graph, reached)
        {
            walks.passed += weight;
            walks.degrees = [0, 1].map(|it| walks.degrees[it] + weight * self.degrees(reached)[it]);
            walks.fitting.push((edge, reached));
        }
    }

    /// Both ends must see as many edges. A sample is wrong about the end that has the hubs.
    fn reconcile(&mut self, id: LeftEdge) {
        let (ends, edge) = (self.rule.edges[id].ends, self.statistics.edges[id]);
        let sides = ends.map(|end| sides(self.rule.across(id, end).1));
        let along = |end: usize, degrees: [f64; 2]| -> f64 {
            sides[end].iter().map(|&it| degrees[it as usize]).sum()
        };
        let [source, target] = [0, 1].map(|end| along(end, edge.degree_at[end]));
        let (skewed, even) = if source > target { (0, 1) } else { (1, 0) };
        let [own, other] = [skewed, even].map(|end| self.statistics.nodes[ends[end]]);
        if source.max(target) > HUB_DEGREE as f64 && own.candidates > EXAMPLES as f64 {
            let edges = other.candidates * along(even, other.degree) * edge.share[even];
            let missed = edges / own.candidates - along(skewed, own.degree) * edge.share[skewed];
            for &side in sides[skewed] {
                self.statistics.nodes[ends[skewed]].degree[side as usize] +=
                    missed.max(0.0) / sides[skewed].len() as f64;
            }
        }
    }

    fn compare_values(&mut self, item: Item, examples: &[Handle]) {
        let Graph { store, labels, .. } = self.graph;
        for (expected, part) in self.rule.parts_of(item).filter(|_| examples.len() > 2) {
            let &Expression::Variable(variable) = expected else {
                continue;
            };
            let value = |label: StoredLabel| match part {
                Part::Atom(_) => labels.atom(label, position(part.start())).unwrap_or(label),
                _ => label,
            };
            let lists = examples.iter().map(|&it| store.word(it).label());
            let mut values = Vec::from_iter(lists.map(|it| labels.fingerprint(value(it))));
            values.sort_unstable();
            let pairs = |count: usize| (count * (count - 1)) as f64;
            let equal: f64 = values.chunk_by(u64::eq).map(|it| pairs(it.len())).sum();
            self.statistics.collisions[variable] =
                (equal / pairs(values.len())).max(1.0 / self.statistics.items);
        }
    }
}
