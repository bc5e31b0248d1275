//! Which graphs the page shows, and which of them share a layout.
//!
//! A *moment* is one of those graphs: the whole of it after some step, or else the scene of a step,
//! before or after. A *chapter* is a row of moments in which nothing moves. A new one starts where the
//! graph has grown or shrunk severalfold, or where the scenes have wandered off.

use std::collections::HashSet;

use gp2_graph::{Trace, TraceEvent, TraceShape, TraceStep};

use super::steps::{Change, Items, apply, is_node, net_changes};
use crate::size::check_counts;

/// A graph of up to this many nodes is legible in a layout for any other.
const FEW_NODES: usize = 60;
/// The largest graph of a chapter has at most this many times the nodes of the smallest.
const MOST_GROWTH: usize = 4;
/// A graph that keeps growing and shrinking is not laid out more often than this.
const MOST_LAYOUTS: usize = 8;
/// Edges that keep moving use up room even if they are never many.
const MOST_JOINED_PAIRS: usize = 20_000;
/// A chapter of scenes has at most this many times the nodes of its largest.
const MOST_WANDERING: usize = 2;
/// A scene is cut to this many nodes, and three times as many edges. Only an undo has more.
const LARGEST_SCENE: usize = 150;

pub(super) struct Chapter<'a> {
    /// What each moment changes. The first starts from nothing.
    pub(super) moments: Vec<Vec<Change<'a>>>,
    pub(super) is_of_scenes: bool,
    /// The fewest and the most nodes in a moment.
    sizes: [usize; 2],
    nodes: HashSet<usize>,
    joined: HashSet<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Film<'a> {
    pub(super) chapters: Vec<Chapter<'a>>,
    /// The moments before and after each step, counted through all chapters.
    pub(super) steps: Vec<[usize; 2]>,
    /// The graph of the last moment, and the number of its nodes.
    shown: Items<'a>,
    node_count: usize,
    moment_count: usize,
}

impl<'a> Film<'a> {
    pub(super) fn new(trace: &'a Trace) -> Self {
        let mut film = Self::default();
        let nodes = trace.start.iter().filter(|item| is_node(item)).count();
        let mut is_whole = !trace.partial && check_counts(nodes, trace.start.len() - nodes).is_ok();
        if is_whole {
            film.open(
                trace.start.iter().map(|item| (item.key, item)).collect(),
                false,
            );
        }
        for step in &trace.steps {
            let edges = film.shown.len() - film.node_count;
            is_whole &= step.excerpt.is_none() && check_counts(film.node_count, edges).is_ok();
            match is_whole {
                true => film.add_whole(step),
                false => film.add_scene(step),
            }
        }
        if film.chapters.is_empty() {
            film.open(Items::new(), true);
        }
        film
    }

    /// Starts a chapter with this graph.
    fn open(&mut self, items: Items<'a>, is_of_scenes: bool) {
        self.chapters.push(Chapter {
            moments: Vec::new(),
            is_of_scenes,
            sizes: [usize::MAX, 0],
            nodes: HashSet::new(),
            joined: HashSet::new(),
        });
        (self.shown, self.node_count) = (Items::new(), 0);
        self.show(&items);
    }

    /// Adds a moment with this graph.
    fn show(&mut self, items: &Items<'a>) {
        let going = self.shown.iter().filter(|it| !items.contains_key(it.0));
        let going = going.map(|(_, &item)| (Some(item), None));
        let coming = (items.iter()).map(|(key, &item)| (self.shown.get(key).copied(), Some(item)));
        let changes = going.chain(coming.filter(|it| it.0 != it.1)).collect();
        self.add_moment(changes);
    }

    fn add_moment(&mut self, changes: Vec<Change<'a>>) {
        let chapter = self.chapters.last_mut().expect("a moment is in a chapter");
        for &(before, after) in &changes {
            if let Some(item) = before {
                self.shown.remove(&item.key);
                self.node_count -= usize::from(is_node(item));
            }
            if let Some(item) = after {
                self.shown.insert(item.key, item);
                self.node_count += usize::from(is_node(item));
                match item.shape {
                    TraceShape::Edge { source, target } => chapter.joined.insert((source, target)),
                    TraceShape::Node { .. } => chapter.nodes.insert(item.key),
                };
            }
        }
        let [fewest, most] = chapter.sizes;
        chapter.sizes = [fewest.min(self.node_count), most.max(self.node_count)];
        chapter.moments.push(changes);
        self.moment_count += 1;
    }

    fn add_whole(&mut self, step: &'a TraceStep) {
        let Chapter {
            sizes: [fewest, most],
            joined,
            ..
        } = &self.chapters[self.chapters.len() - 1];
        let is_outgrown =
            *most > FEW_NODES.max(MOST_GROWTH * fewest) && self.chapters.len() < MOST_LAYOUTS;
        if is_outgrown || joined.len() > MOST_JOINED_PAIRS {
            self.open(self.shown.clone(), false);
        }
        self.add_moment(net_changes(step));
        self.steps
            .push([self.moment_count - 2, self.moment_count - 1]);
    }

    fn add_scene(&mut self, step: &'a TraceStep) {
        let is_command = matches!(step.event, TraceEvent::Fail | TraceEvent::Break);
        let chapter = self.chapters.last().filter(|it| it.is_of_scenes);
        if is_command && step.scene.is_empty() && chapter.is_some() {
            return self.steps.push([self.moment_count - 1; 2]);
        }
        let before = Items::from_iter(step.scene.iter().map(|item| (item.key, item)));
        let mut after = before.clone();
        apply(step, &mut after);
        let [before, after] = cut_to_size([before, after]);
        let nodes = Vec::from_iter(before.values().filter(|it| is_node(it)).map(|it| it.key));
        let is_near = chapter.is_some_and(|chapter| {
            let unknown = nodes
                .iter()
                .filter(|it| !chapter.nodes.contains(it))
                .count();
            2 * unknown <= nodes.len()
                && chapter.nodes.len() + unknown <= MOST_WANDERING * chapter.sizes[1]
        });
        match is_near {
            true => self.show(&before),
            false => self.open(before, true),
        }
        self.show(&after);
        self.steps
            .push([self.moment_count - 2, self.moment_count - 1]);
    }
}

fn cut_to_size(mut scenes: [Items<'_>; 2]) -> [Items<'_>; 2] {
    let all = Items::from_iter(scenes.iter().flatten().map(|(&key, &item)| (key, item)));
    let nodes = all.values().filter(|item| is_node(item));
    let mut kept = HashSet::<_>::from_iter(nodes.take(LARGEST_SCENE).map(|item| item.key));
    let edges = all.values().filter(|item| match &item.shape {
        TraceShape::Edge { source, target } => kept.contains(source) && kept.contains(target),
        TraceShape::Node { .. } => false,
    });
    kept.extend(Vec::from_iter(
        edges.take(3 * LARGEST_SCENE).map(|item| item.key),
    ));
    for scene in &mut scenes {
        scene.retain(|key, _| kept.contains(key));
    }
    scenes
}
