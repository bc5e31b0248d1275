//! Some applications of a run, as papers show them: G ⇒ H ⇒ …, with each match marked.
//!
//! The graphs are the moments of one union graph, so a node has the same place in all of them.

use std::collections::{HashMap, HashSet};

use gp2_graph::{Trace, TraceEvent, TraceShape, TraceStep};

use super::steps::{Items, apply, is_node, match_keys, undone_by};
use crate::chain::{Chain, Link};
use crate::figure::Figure;
use crate::geometry::Bounds;
use crate::look::{EdgeLook, NodeLook};
use crate::placement::{Contents, Placement};
use crate::size::{TooLarge, check_counts};
use crate::union_graph::UnionGraph;

/// One graph of the row.
struct Panel<'a> {
    items: Items<'a>,
    /// The keys of the match of the application that follows it.
    matched: HashSet<usize>,
}

impl<'a> Panel<'a> {
    fn of(items: &Items<'a>) -> Self {
        let (items, matched) = (items.clone(), HashSet::new());
        Self { items, matched }
    }
}

/// Applications that follow each other in the run, and the graph before the first.
struct Stretch<'a> {
    /// How it follows the stretch before it.
    link: Link,
    start: Items<'a>,
    steps: Vec<&'a TraceStep>,
}

impl<'a> Stretch<'a> {
    /// Adds the next application of the run, unless its scene lies somewhere else. An item that is
    /// new to the stretch has not been changed in it, and so was there from its start.
    fn take(&mut self, step: &'a TraceStep) -> bool {
        if step.excerpt.is_some() {
            let made = self
                .steps
                .iter()
                .flat_map(|it| &it.changes)
                .flat_map(|it| &it.1);
            let known =
                HashSet::<_>::from_iter(made.map(|it| it.key).chain(self.start.keys().copied()));
            if !self.steps.is_empty() && !match_keys(&step.event).any(|key| known.contains(&key)) {
                return false;
            }
            let unknown = step.scene.iter().filter(|item| !known.contains(&item.key));
            self.start.extend(unknown.map(|item| (item.key, item)));
        }
        self.steps.push(step);
        true
    }
}

pub(crate) fn chain(
    trace: &Trace,
    is_chosen: impl FnMut(u64, bool) -> bool,
) -> Result<Chain, TooLarge> {
    let (mut chain, mut panels, mut is_excerpt) = (Chain::default(), Vec::<Panel>::new(), false);
    for Stretch {
        link,
        mut start,
        steps,
    } in stretches(trace, is_chosen)
    {
        let graph = &mut start;
        if panels.last().is_none_or(|last| last.items != *graph) {
            chain.links.extend((!panels.is_empty()).then_some(link));
            panels.push(Panel::of(graph));
        }
        for step in steps {
            let last = panels.len() - 1;
            panels[last].matched = match_keys(&step.event).collect();
            apply(step, graph);
            is_excerpt |=
                (step.excerpt.as_ref()).is_some_and(|it| it.nodes + it.edges > graph.len());
            chain.links.push(Link::Arrow(
                step.event.rule().unwrap_or_default().to_owned(),
            ));
            panels.push(Panel::of(graph));
        }
    }
    if panels.is_empty() && trace.partial {
        chain.head.push("No application is shown.".to_owned());
    } else if panels.is_empty() {
        panels.push(Panel::of(&start_of(trace)));
    }
    if is_excerpt {
        chain
            .foot
            .push("Only the surroundings of each match are shown.".to_owned());
    }
    chain.graphs = draw_together(&panels, is_excerpt)?;
    Ok(chain)
}

fn start_of(trace: &Trace) -> Items<'_> {
    trace.start.iter().map(|item| (item.key, item)).collect()
}

fn stretches(trace: &Trace, mut is_chosen: impl FnMut(u64, bool) -> bool) -> Vec<Stretch<'_>> {
    let (mut graph, mut stretches) = (start_of(trace), Vec::<Stretch>::new());
    // The last application that was chosen, and the position of the step that undoes it.
    let mut previous: Option<(u64, Option<usize>)> = None;
    let mut has_undone = false;
    for ((position, step), undo) in trace.steps.iter().enumerate().zip(undone_by(trace)) {
        has_undone |= matches!(step.event, TraceEvent::Undone);
        if matches!(step.event, TraceEvent::Applied { .. })
            && is_chosen(step.applications, undo.is_some())
        {
            let follows = previous.is_some_and(|it| it.0 + 1 == step.applications);
            let link = match previous.replace((step.applications, undo)) {
                Some((_, Some(undo))) if undo < position => Link::Word("undo"),
                _ if follows => Link::Word("="),
                _ => Link::Arrow("*".to_owned()),
            };
            let goes_on = !std::mem::take(&mut has_undone) && follows;
            if !(goes_on && stretches.last_mut().is_some_and(|last| last.take(step))) {
                let start = step
                    .excerpt
                    .as_ref()
                    .map_or_else(|| graph.clone(), |_| Items::new());
                let mut stretch = Stretch {
                    link,
                    start,
                    steps: Vec::new(),
                };
                stretch.take(step);
                stretches.push(stretch);
            }
        }
        apply(step, &mut graph);
    }
    stretches
}

/// Whole graphs get frames of one size. Excerpts may lie far apart, so each gets its own.
fn draw_together(panels: &[Panel<'_>], are_excerpts: bool) -> Result<Vec<Figure>, TooLarge> {
    let all = Items::from_iter(panels.iter().flat_map(|panel| panel.items.clone()));
    let nodes = all.values().filter(|item| is_node(item)).count();
    check_counts(nodes, all.len() - nodes)?;
    let (mut graph, mut node_slots) = (UnionGraph::default(), HashMap::new());
    let mut edge_slots = HashMap::new();
    let mut moments = Vec::new();
    for (moment, Panel { items, matched }) in panels.iter().enumerate() {
        let mut contents = Contents::default();
        for item in items.values() {
            if let TraceShape::Node {
                id, root, position, ..
            } = &item.shape
            {
                let slot =
                    *(node_slots.entry(item.key)).or_insert_with(|| graph.add_node_slot(*position));
                let mut look = NodeLook::of_host(id, &item.label, *root);
                look.is_matched = matched.contains(&item.key);
                graph.show_node(slot, &look, moment..moment + 1);
                contents.nodes.push((slot, look));
            }
        }
        // An edge that stays keeps its slot, and any other takes one that is free.
        edge_slots.retain(|key, slot| {
            graph.set_free(*slot, !items.contains_key(key));
            items.contains_key(key)
        });
        for item in items.values() {
            if let TraceShape::Edge { source, target } = &item.shape {
                let take = || graph.take_edge_slot(node_slots[source], node_slots[target]);
                let slot = *edge_slots.entry(item.key).or_insert_with(take);
                let mut look = EdgeLook::of_host(&item.label);
                look.is_matched = matched.contains(&item.key);
                graph.show_edge(slot, &look, moment..moment + 1);
                contents.edges.push((slot, look));
            }
        }
        moments.push(contents);
    }
    let placement = Placement::new(graph);
    let whole: Bounds = placement.bounds(0..panels.len());
    let figure = |(moment, contents): (usize, Contents)| {
        let has_own_frame = are_excerpts || contents.nodes.is_empty();
        let figure = placement.figure(moment, contents);
        let bounds = if has_own_frame { figure.bounds } else { whole };
        Figure { bounds, ..figure }
    };
    Ok(moments.into_iter().enumerate().map(figure).collect())
}
