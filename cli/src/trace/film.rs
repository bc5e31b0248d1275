//! The graphs of a run as one scene, in which nothing ever moves.
//!
//! A *sprite* is one state of one node or edge. Moment *n* is the graph after *n* steps. Filming
//! stops at the first graph that is too large to draw.

use std::collections::{BTreeSet, HashMap};

use gp2_jit::{Trace, TraceItem, TraceShape};
use serde_json::{Value, json};

use super::story::{self, Change, fingerprint, is_node};
use crate::draw::{self, EdgeLook, NodeLook, Place, Scene, Sketch, Track};

/// Edges that keep moving use up tracks even if they are never many.
const MOST_TRACKS: usize = 20_000;

enum Sprite {
    Node(Place, NodeLook),
    Edge(Track, EdgeLook),
}

#[derive(Default)]
pub(super) struct Film {
    sketch: Sketch,
    names: HashMap<usize, String>,
    /// With the key of its item.
    sprites: Vec<(usize, Sprite)>,
    sprite_by_fingerprint: HashMap<u64, usize>,
    places: HashMap<usize, Place>,
    tracks: HashMap<usize, Track>,
    /// The places of deleted nodes, if the run deletes so many that new nodes should have them.
    free_places: Option<BTreeSet<Place>>,
    /// For each moment, the sprites that go and those that come.
    cuts: Vec<[Vec<usize>; 2]>,
    too_large: Option<String>,
}

impl Film {
    pub(super) fn new(trace: &Trace) -> Film {
        let start = trace.start.iter().map(|item| (None, Some(item))).collect();
        let steps = trace.steps.iter().map(story::net_changes);
        let moments: Vec<Vec<Change>> = std::iter::once(start).chain(steps).collect();
        let sizes = sizes(&moments);
        let names = story::node_names(trace);
        let most_nodes = sizes.iter().map(|&(nodes, _)| nodes).max().unwrap_or(0);
        let is_wasteful =
            names.len() > 2 * most_nodes + 20 || draw::check_size(names.len(), 0).is_err();
        let mut film = Film {
            names,
            free_places: is_wasteful.then(BTreeSet::new),
            ..Film::default()
        };
        for (changes, (nodes, edges)) in moments.iter().zip(sizes) {
            film.too_large = draw::check_size(nodes, edges).err().or_else(|| {
                let is_full = film.sketch.track_count() > MOST_TRACKS;
                is_full.then(|| {
                    format!("more than {MOST_TRACKS} different edges are too many to draw")
                })
            });
            if film.too_large.is_some() {
                break;
            }
            film.shoot(changes);
        }
        film.make_room();
        film
    }

    /// What goes is dealt with first and nodes come before edges, so that each finds what it needs.
    fn shoot(&mut self, changes: &[Change]) {
        for change in changes {
            if let (Some(item), None) = change {
                self.set_free(item, true);
            }
        }
        let going = changes.iter().filter_map(|&(before, _)| before);
        let going = going.map(|item| self.sprite(item)).collect();
        let mut coming: Vec<_> = changes.iter().filter_map(|&(_, after)| after).collect();
        coming.sort_by_key(|item| !is_node(item));
        let coming = coming.into_iter().map(|item| {
            let sprite = self.sprite(item);
            self.set_free(item, false);
            sprite
        });
        let cut = [going, coming.collect()];
        self.cuts.push(cut);
    }

    /// An undo restores an earlier graph, so what it brings back finds its old spot free.
    fn set_free(&mut self, item: &TraceItem, is_free: bool) {
        if !is_node(item) {
            self.sketch.set_free(self.tracks[&item.key], is_free);
        } else if let Some(free) = &mut self.free_places {
            let place = self.places[&item.key];
            if is_free {
                free.insert(place);
            } else {
                free.remove(&place);
            }
        }
    }

    fn sprite(&mut self, item: &TraceItem) -> usize {
        if let Some(&known) = self.sprite_by_fingerprint.get(&fingerprint(item)) {
            return known;
        }
        let sprite = match item.shape {
            TraceShape::Node { root, position, .. } => {
                let place = *self.places.entry(item.key).or_insert_with(|| {
                    let free = self.free_places.as_mut().and_then(BTreeSet::pop_first);
                    free.unwrap_or_else(|| self.sketch.add_place(position))
                });
                Sprite::Node(
                    place,
                    NodeLook::of_host(&self.names[&item.key], &item.label, root),
                )
            }
            TraceShape::Edge { source, target } => {
                let take = || {
                    self.sketch
                        .take_track(self.places[&source], self.places[&target])
                };
                let track = *self.tracks.entry(item.key).or_insert_with(take);
                Sprite::Edge(track, EdgeLook::of_host(&item.label))
            }
        };
        self.sprite_by_fingerprint
            .insert(fingerprint(item), self.sprites.len());
        self.sprites.push((item.key, sprite));
        self.sprites.len() - 1
    }

    /// Tells the sketch when each sprite is first and last shown.
    fn make_room(&mut self) {
        let mut lifetimes = vec![usize::MAX..usize::MAX; self.sprites.len()];
        for (moment, [going, coming]) in self.cuts.iter().enumerate() {
            going
                .iter()
                .for_each(|&sprite| lifetimes[sprite].end = moment);
            for &sprite in coming {
                lifetimes[sprite] = lifetimes[sprite].start.min(moment)..self.cuts.len();
            }
        }
        for ((_, sprite), moments) in self.sprites.iter().zip(lifetimes) {
            match sprite {
                Sprite::Node(place, look) => self.sketch.show_node(*place, look, moments),
                Sprite::Edge(track, look) => self.sketch.show_edge(*track, look, moments),
            }
        }
    }

    pub(super) fn into_json(self) -> Value {
        let scene = Scene::new(self.sketch);
        let sprites = self.sprites.iter().map(|(key, sprite)| match sprite {
            Sprite::Node(place, look) => {
                json!([key, scene.node(*place, look), scene.tag_spot(*place)])
            }
            Sprite::Edge(track, look) => json!([key, scene.edge(*track, look)]),
        });
        json!({
            "extent": scene.extent(),
            "sprites": Value::from_iter(sprites),
            "cuts": self.cuts,
            "tooLarge": self.too_large,
        })
    }
}

/// The number of nodes and of edges at each moment.
fn sizes(moments: &[Vec<Change>]) -> Vec<(usize, usize)> {
    let (mut nodes, mut edges) = (0, 0);
    let size_after = |changes: &Vec<Change>| {
        for &(before, after) in changes {
            let count = if before.or(after).is_some_and(is_node) {
                &mut nodes
            } else {
                &mut edges
            };
            match (before, after) {
                (None, Some(_)) => *count += 1,
                (Some(_), None) => *count -= 1,
                _ => {}
            }
        }
        (nodes, edges)
    };
    moments.iter().map(size_after).collect()
}
