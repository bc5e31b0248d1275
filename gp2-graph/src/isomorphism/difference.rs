//! Says how two graphs differ, once it is known that they do.
//!
//! Each test sorts the items of both graphs into classes that any isomorphism preserves, and looks
//! for a class of which one graph has more. The plainest tests come first.

use std::fmt;

use hashbrown::HashMap;

use super::coloured::Snapshot;
use super::hashing::{Surroundings, mix, scatter};
use super::sets::Sets;
use crate::label::label_of;
use crate::{Graph, Label};

/// How far from a node a difference is looked for.
const FARTHEST: usize = 24;
/// A longer label is cut short.
const MOST_CHARACTERS: usize = 200;

/// One reason why two graphs are not isomorphic, in words that may change.
///
/// It displays as a sentence about "the first graph" and "the second graph".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference(Finding);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Finding {
    /// The graph on `side` has more items of some class than the other.
    Surplus {
        side: usize,
        counts: [usize; 2],
        noun: &'static str,
        class: String,
        example: String,
        /// What the other graph has under the example's id.
        namesake: Option<String>,
    },
    Shape,
}

impl Difference {
    /// The sentence, with these names for the two graphs.
    pub fn describe(&self, first: &str, second: &str) -> String {
        let Finding::Surplus {
            side,
            counts,
            noun,
            class,
            example,
            namesake,
        } = &self.0
        else {
            return format!(
                "{first} and {second} look alike around each node, but no pairing of their nodes \
                 preserves all the edges"
            );
        };
        let [(more, many), (fewer, few)] =
            [*side, 1 - side].map(|it| ([first, second][it], counts[it]));
        let has = match many {
            1 => format!("1 {noun} {class} ({example})"),
            _ => format!("{many} {noun}s {class} (such as {example})"),
        };
        let few = if few == 0 {
            "none".to_owned()
        } else {
            few.to_string()
        };
        let namesake = namesake.as_ref().map(|it| format!("; its {it}"));
        format!(
            "{more} has {has}, but {fewer} has {few}{}",
            namesake.unwrap_or_default()
        )
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&gp2_syntax::visible(
            &self.describe("the first graph", "the second graph"),
        ))
    }
}

/// One of the two graphs.
pub(super) struct Side<'a> {
    pub(super) graph: &'a Graph,
    pub(super) snapshot: Snapshot,
}

impl Side<'_> {
    fn name(&self, node: usize) -> String {
        let name = self.graph.host.name(self.snapshot.handles[node]);
        name.map_or_else(String::new, |name| name.to_string())
    }

    /// The node that has the id which `node` has in the other graph.
    fn namesake(&self, other: &Self, node: usize) -> Option<usize> {
        let handle = self.graph.host.find(&other.name(node))?;
        self.snapshot.handles.binary_search(&handle).ok()
    }

    fn node_label(&self, node: usize) -> String {
        let word = self.graph.host.store.word(self.snapshot.handles[node]);
        let root = if word.is_root() { "rooted and " } else { "" };
        format!("{root}{}", labelled(&label_of(word, &self.graph.host)))
    }

    fn edge_label(&self, edge: usize) -> String {
        let edge = self.graph.edges().nth(edge);
        edge.map_or_else(String::new, |edge| labelled(&edge.label))
    }

    fn ends(&self, edge: usize) -> [usize; 2] {
        let edge = self.snapshot.graph.edges[edge];
        [edge.source as usize, edge.target as usize]
    }

    /// For each node, the edges that leave it, those that enter it, and its loops.
    fn degrees(&self) -> Vec<[u32; 3]> {
        let mut degrees = vec![[0; 3]; self.snapshot.handles.len()];
        for edge in &self.snapshot.graph.edges {
            degrees[edge.source as usize][0] += 1;
            degrees[edge.target as usize][1] += 1;
            degrees[edge.source as usize][2] += u32::from(edge.source == edge.target);
        }
        degrees
    }

    /// For each node, how many are connected to it, itself included.
    fn component_sizes(&self) -> Vec<u64> {
        let count = self.snapshot.handles.len();
        let (mut sets, mut sizes) = (Sets::default(), vec![0; count]);
        sets.reset(count);
        (self.snapshot.graph.edges.iter()).for_each(|edge| sets.join(edge.source, edge.target));
        (0..count as u32).for_each(|node| sizes[sets.least(node) as usize] += 1);
        Vec::from_iter((0..count as u32).map(|node| sizes[sets.least(node) as usize]))
    }
}

fn labelled(label: &Label) -> String {
    let text = label.to_string();
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("labelled `{}…`", &text[..cut]),
        None => format!("labelled `{text}`"),
    }
}

/// The class of each item of each graph.
type Classes = [Vec<u64>; 2];

/// An item of a class of which its graph has more than the other.
struct Surplus {
    side: usize,
    item: usize,
    counts: [usize; 2],
}

/// Prefers an item that is `suspect`, and then one of a rare class.
fn surplus(classes: &Classes, mut suspect: impl FnMut(usize, usize) -> bool) -> Option<Surplus> {
    let sum = |classes: &Vec<u64>| {
        classes
            .iter()
            .fold(0, |sum, &it| scatter(it).wrapping_add(sum))
    };
    if sum(&classes[0]) == sum(&classes[1]) {
        return None;
    }
    let mut counts = HashMap::<u64, [usize; 2]>::new();
    for (side, classes) in classes.iter().enumerate() {
        (classes.iter()).for_each(|&class| counts.entry(class).or_default()[side] += 1);
    }
    let items = [0, 1].map(|side| (0..classes[side].len()).map(move |item| (side, item)));
    let candidates = items.into_iter().flatten().map(|(side, item)| Surplus {
        side,
        item,
        counts: counts[&classes[side][item]],
    });
    candidates
        .filter(|it| it.counts[it.side] > it.counts[1 - it.side])
        .min_by_key(|it| (!suspect(it.side, it.item), it.counts[1 - it.side]))
}

pub(super) struct Pair<'a>(pub(super) [Side<'a>; 2]);

impl Pair<'_> {
    pub(super) fn difference(&self) -> Difference {
        let colours = self.0.each_ref().map(|it| it.snapshot.graph.nodes.clone());
        let finding = (self.of_nodes(&colours, true, |side, node| self.0[side].node_label(node)))
            .or_else(|| self.in_edges())
            .or_else(|| self.in_degrees())
            .or_else(|| self.in_components())
            .or_else(|| self.in_surroundings(colours));
        Difference(finding.unwrap_or(Finding::Shape))
    }

    /// `class` words the class of a node. If it `contrasts`, so it does for the node's namesake.
    fn of_nodes(
        &self,
        classes: &Classes,
        contrasts: bool,
        class: impl Fn(usize, usize) -> String,
    ) -> Option<Finding> {
        let namesake = |side: usize, node| self.0[1 - side].namesake(&self.0[side], node);
        let differs = |side: usize, node: usize, other: usize| {
            classes[side][node] != classes[1 - side][other]
        };
        let suspect = |side, node| namesake(side, node).is_none_or(|it| differs(side, node, it));
        let Surplus { side, item, counts } = surplus(classes, suspect)?;
        let example = format!("node {}", self.0[side].name(item));
        let namesake = namesake(side, item).filter(|&it| contrasts && differs(side, item, it));
        Some(Finding::Surplus {
            side,
            counts,
            noun: "node",
            class: class(side, item),
            namesake: namesake.map(|it| format!("{example} is {}", class(1 - side, it))),
            example,
        })
    }

    fn of_edges(
        &self,
        classify: impl Fn(&Side<'_>, usize) -> u64,
        class: impl Fn(&Side<'_>, usize) -> String,
    ) -> Option<Finding> {
        let edges = |side: &Side<'_>| 0..side.snapshot.graph.edges.len();
        let classes = (self.0.each_ref()).map(|it| edges(it).map(|e| classify(it, e)).collect());
        // An edge is suspect if the other graph has fewer like it between the same ids.
        let by_ids = |side: usize, edge: usize| {
            let ends = self.0[side].ends(edge);
            let in_first = |end| match side {
                0 => Some(end),
                _ => self.0[0].namesake(&self.0[1], end),
            };
            (
                ends.map(in_first),
                self.0[side].snapshot.graph.edges[edge].colour,
            )
        };
        let mut counts = HashMap::<_, [u32; 2]>::new();
        let suspect = |side: usize, edge| {
            if counts.is_empty() {
                for side in [0, 1] {
                    let edges = edges(&self.0[side]);
                    edges.for_each(|it| counts.entry(by_ids(side, it)).or_default()[side] += 1);
                }
            }
            let counts = counts[&by_ids(side, edge)];
            counts[side] > counts[1 - side]
        };
        let Surplus { side, item, counts } = surplus(&classes, suspect)?;
        let [source, target] = self.0[side].ends(item).map(|end| self.0[side].name(end));
        Some(Finding::Surplus {
            side,
            counts,
            noun: "edge",
            class: class(&self.0[side], item),
            example: format!("from node {source} to node {target}"),
            namesake: None,
        })
    }

    fn in_edges(&self) -> Option<Finding> {
        let colour = |side: &Side<'_>, edge: usize| side.snapshot.graph.edges[edge].colour;
        let with_ends = |side: &Side<'_>, edge| {
            let [source, target] = side.ends(edge).map(|end| side.snapshot.graph.nodes[end]);
            mix(mix(colour(side, edge), source), target)
        };
        let in_full = |side: &Side<'_>, edge| {
            let [source, target] = side.ends(edge).map(|end| side.node_label(end));
            let label = side.edge_label(edge);
            format!("{label} from a node {source} to a node {target}")
        };
        self.of_edges(colour, |side, edge| side.edge_label(edge))
            .or_else(|| self.of_edges(with_ends, in_full))
    }

    fn in_degrees(&self) -> Option<Finding> {
        let degrees = self.0.each_ref().map(Side::degrees);
        let classes = [0, 1].map(|side| {
            let nodes = self.0[side].snapshot.graph.nodes.iter().zip(&degrees[side]);
            let class = |(&colour, degrees): (_, &[u32; 3])| {
                (degrees.iter()).fold(colour, |class, &degree| mix(class, degree.into()))
            };
            nodes.map(class).collect()
        });
        self.of_nodes(&classes, true, |side, node| {
            let [out, into, loops] = degrees[side][node];
            let loops = match loops {
                0 => String::new(),
                1 => ", counting 1 loop".to_owned(),
                _ => format!(", counting {loops} loops"),
            };
            let label = self.0[side].node_label(node);
            format!("{label} with outdegree {out} and indegree {into}{loops}")
        })
    }

    fn in_components(&self) -> Option<Finding> {
        let sizes = self.0.each_ref().map(Side::component_sizes);
        self.of_nodes(&sizes, true, |side, node| {
            format!("in a connected component of size {}", sizes[side][node])
        })
    }

    fn in_surroundings(&self, mut classes: Classes) -> Option<Finding> {
        let mut surroundings = <[Surroundings; 2]>::default();
        for side in [0, 1] {
            surroundings[side].prepare(&self.0[side].snapshot.graph);
            classes[side].iter_mut().for_each(|it| *it = scatter(*it));
        }
        (1..=FARTHEST).find_map(|distance| {
            (0..2).for_each(|side| surroundings[side].widen(&mut classes[side]));
            self.of_nodes(&classes, false, |_, _| {
                format!("whose surroundings up to {distance} edges away are of one kind")
            })
        })
    }
}
