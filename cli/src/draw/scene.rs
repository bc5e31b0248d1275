//! A sketch in which everything has been given its spot.

use std::ops::Range;

use super::caption::{Caption, NAME};
use super::geometry::{Bounds, Curve, Outline};
use super::lettering::Lettering;
use super::sketch::{EdgeLook, NodeLook, Place, Sketch, Track, label_caption};
use super::{layout, palette, route, svg};

const MARGIN: f64 = 14.0;

pub(crate) struct Scene {
    sketch: Sketch,
    outlines: Vec<Outline>,
    curves: Vec<Curve>,
    lettering: Lettering,
}

impl Scene {
    pub(crate) fn new(sketch: Sketch) -> Scene {
        let centres = layout::centres(&sketch).into_iter().zip(&sketch.places);
        let outlines = centres.map(|(centre, place)| Outline {
            centre,
            half: place.half,
        });
        let outlines: Vec<_> = outlines.collect();
        let curves = route::curves(&sketch, &outlines);
        let lettering = Lettering::new(&sketch, &outlines, &curves);
        Scene {
            sketch,
            outlines,
            curves,
            lettering,
        }
    }

    /// The box around all that is shown at these moments.
    pub(super) fn bounds(&self, moments: Range<usize>) -> Bounds {
        let places = self
            .sketch
            .places
            .iter()
            .zip(&self.outlines)
            .zip(&self.lettering.names);
        let nodes = places
            .filter(|((place, _), _)| place.lifetime.meets(moments.clone()))
            .flat_map(|((place, outline), &name)| {
                [outline.bounds(), Bounds::around(name, place.name_half)]
            });
        let tracks = self
            .sketch
            .tracks
            .iter()
            .zip(&self.curves)
            .zip(&self.lettering.labels);
        let edges = tracks
            .filter(|((track, _), _)| track.lifetime.meets(moments.clone()))
            .flat_map(|((track, curve), &label)| {
                [curve.bounds(), Bounds::around(label, track.label_half)]
            });
        Bounds::union(nodes.chain(edges)).grown(MARGIN)
    }

    /// The left, top, width and height of all that is ever shown.
    pub(crate) fn extent(&self) -> [f64; 4] {
        let bounds = self.bounds(0..usize::MAX);
        [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y]
    }

    /// The x and y of a free spot beside a place, and its side: -1 for left, 1 for right, or 0.
    pub(crate) fn tag_spot(&self, Place(place): Place) -> [f64; 3] {
        let spot = self.lettering.tags[place];
        let side = (spot - self.outlines[place].centre).unit().x;
        [spot.x, spot.y, (side * 2.5).clamp(-1.0, 1.0)].map(f64::round)
    }

    pub(super) fn draw(&self, nodes: &[(Place, NodeLook)], edges: &[(Track, EdgeLook)]) -> String {
        let edges = edges.iter().map(|(track, look)| self.edge(*track, look));
        let nodes = nodes.iter().map(|(place, look)| self.node(*place, look));
        edges.chain(nodes).map(|element| element + "\n").collect()
    }

    /// One SVG element.
    pub(crate) fn node(&self, Place(place): Place, look: &NodeLook) -> String {
        let outline = self.outlines[place];
        let name = Caption::new(&look.name, NAME);
        let parts = [
            svg::tooltip(&format!("{}: {}", look.name, look.list)),
            svg::node_body(outline, palette::colours(look.mark).fill, look.root),
            svg::text(&label_caption(&look.list), outline.centre, palette::INK),
            svg::text(&name, self.lettering.names[place], palette::FAINT_INK),
        ];
        format!(r#"<g class="node">{}</g>"#, parts.concat())
    }

    /// One SVG element.
    pub(crate) fn edge(&self, track: Track, look: &EdgeLook) -> String {
        let (curve, label) = (self.curves[track.index], self.lettering.labels[track.index]);
        let curve = if track.reversed {
            curve.reversed()
        } else {
            curve
        };
        let caption = label_caption(&look.list);
        let parts = [
            svg::tooltip(&look.list),
            svg::arrow(curve, look.mark, !look.bidirectional),
            svg::backdrop(&caption, label),
            svg::text(&caption, label, palette::INK),
        ];
        format!(r#"<g class="edge">{}</g>"#, parts.concat())
    }
}
