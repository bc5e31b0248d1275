//! What a picture must make room for, over all the moments that it shows.
//!
//! Nodes sit in *places*, and edges run on *tracks* between places. Each is as large as the largest
//! thing it ever holds, so nothing needs to move when a label changes or an edge comes or goes.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use gp2_jit::{Label, Mark};

use super::caption::{Caption, LABEL, NAME};
use super::geometry::{Point, point};
use super::list_text;

const LEAST_NODE_RADIUS: f64 = 16.0;

pub(crate) struct NodeLook {
    pub(super) name: String,
    /// In GP 2 syntax.
    pub(super) list: String,
    /// `None` is `any`.
    pub(super) mark: Option<Mark>,
    pub(super) root: bool,
}

impl NodeLook {
    pub(crate) fn of_host(name: &str, label: &Label, root: bool) -> NodeLook {
        let (name, list, mark) = (name.to_owned(), list_text(&label.list), Some(label.mark));
        NodeLook {
            name,
            list,
            mark,
            root,
        }
    }
}

pub(crate) struct EdgeLook {
    pub(super) list: String,
    pub(super) mark: Option<Mark>,
    pub(super) bidirectional: bool,
}

impl EdgeLook {
    pub(crate) fn of_host(label: &Label) -> EdgeLook {
        let (list, mark) = (list_text(&label.list), Some(label.mark));
        EdgeLook {
            list,
            mark,
            bidirectional: false,
        }
    }
}

/// As in papers, the empty list is not shown.
pub(super) fn label_caption(list: &str) -> Caption {
    Caption::new(if list == "empty" { "" } else { list }, LABEL)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(pub(super) usize);

/// A track, and which way an edge runs on it.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub(super) index: usize,
    pub(super) reversed: bool,
}

/// The moments from the first at which something is shown to the last.
#[derive(Clone, Default)]
pub(super) struct Lifetime(Range<usize>);

impl Lifetime {
    fn extend(&mut self, moments: Range<usize>) {
        self.0 = if self.0.is_empty() {
            moments
        } else {
            self.0.start.min(moments.start)..self.0.end.max(moments.end)
        };
    }

    pub(super) fn moments(&self) -> Range<usize> {
        self.0.clone()
    }

    pub(super) fn meets(&self, moments: Range<usize>) -> bool {
        self.0.start < moments.end && moments.start < self.0.end
    }
}

#[derive(Default)]
pub(super) struct PlaceNeeds {
    pub(super) position: Option<Point>,
    pub(super) half: Point,
    pub(super) name_half: Point,
    pub(super) lifetime: Lifetime,
}

#[derive(Default)]
pub(super) struct TrackNeeds {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) label_half: Point,
    pub(super) lifetime: Lifetime,
}

#[derive(Default)]
pub(crate) struct Sketch {
    pub(super) places: Vec<PlaceNeeds>,
    pub(super) tracks: Vec<TrackNeeds>,
    /// By [`TrackNeeds::ends`].
    free_tracks: HashMap<(usize, usize), BTreeSet<usize>>,
}

impl TrackNeeds {
    /// The two places, in an order that does not depend on the direction.
    pub(super) fn ends(&self) -> (usize, usize) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

impl Sketch {
    pub(crate) fn add_place(&mut self, position: Option<(f64, f64)>) -> Place {
        let position = position.filter(|(x, y)| x.is_finite() && y.is_finite());
        self.places.push(PlaceNeeds {
            position: position.map(|(x, y)| point(x, y)),
            ..PlaceNeeds::default()
        });
        Place(self.places.len() - 1)
    }

    /// A track between two places that no other edge is using.
    pub(crate) fn take_track(&mut self, Place(source): Place, Place(target): Place) -> Track {
        let new = TrackNeeds {
            source,
            target,
            ..TrackNeeds::default()
        };
        let free = self.free_tracks.get_mut(&new.ends());
        let index = free.and_then(BTreeSet::pop_first).unwrap_or_else(|| {
            self.tracks.push(new);
            self.tracks.len() - 1
        });
        let reversed = self.tracks[index].source != source;
        Track { index, reversed }
    }

    /// Gives a track up, or takes that same track again.
    pub(crate) fn set_free(&mut self, track: Track, is_free: bool) {
        let free = (self.free_tracks.entry(self.tracks[track.index].ends())).or_default();
        if is_free {
            free.insert(track.index);
        } else {
            free.remove(&track.index);
        }
    }

    pub(crate) fn show_node(&mut self, place: Place, look: &NodeLook, moments: Range<usize>) {
        let needs = &mut self.places[place.0];
        let text = label_caption(&look.list).half_size();
        let half = text + point(if look.root { 11.0 } else { 8.0 }, 8.0);
        needs.half = (needs.half.max(half)).max(point(LEAST_NODE_RADIUS, LEAST_NODE_RADIUS));
        needs.name_half = (needs.name_half).max(Caption::new(&look.name, NAME).half_size());
        needs.lifetime.extend(moments);
    }

    pub(crate) fn show_edge(&mut self, track: Track, look: &EdgeLook, moments: Range<usize>) {
        let needs = &mut self.tracks[track.index];
        needs.label_half = needs.label_half.max(label_caption(&look.list).half_size());
        needs.lifetime.extend(moments);
    }

    pub(crate) fn track_count(&self) -> usize {
        self.tracks.len()
    }
}
