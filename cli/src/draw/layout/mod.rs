//! Chooses where nodes go. The same sketch always gives the same layout.
//!
//! Nodes with editor positions form one piece with all that is connected to them. Every other
//! component is a piece of its own, drawn as a tree if it is one and by stress majorisation if not.
//! Pieces are shaped with edges about one unit long, then scaled to fit their labels, then packed.

mod orient;
mod piece;
mod spacing;
mod stress;
mod tree;

use super::geometry::{Bounds, Point, point};
use super::sketch::Sketch;
use piece::Piece;

/// The centre of each place.
pub(super) fn centres(sketch: &Sketch) -> Vec<Point> {
    let pieces = piece::split(sketch);
    let layouts: Vec<_> = pieces.iter().map(|piece| lay_out(piece, sketch)).collect();
    let rooms = spacing::rooms(sketch);
    let bounds = pieces.iter().zip(&layouts).map(|(piece, points)| {
        let places = piece.places.iter().zip(points);
        Bounds::union(places.map(|(&place, &at)| Bounds::around(at, rooms[place])))
    });
    let shifts = pack(&bounds.collect::<Vec<_>>());

    let mut centres = vec![Point::default(); sketch.places.len()];
    for ((piece, points), shift) in pieces.iter().zip(layouts).zip(shifts) {
        for (&place, at) in piece.places.iter().zip(points) {
            centres[place] = at + shift;
        }
    }
    centres
}

fn lay_out(piece: &Piece, sketch: &Sketch) -> Vec<Point> {
    let (points, least_scale) = if piece.pins.iter().any(Option::is_some) {
        stress::around_pins(piece)
    } else if piece.is_tree() {
        (tree::lay_out(piece), 0.0)
    } else {
        (orient::upright(stress::lay_out(piece), piece), 0.0)
    };
    spacing::spread(points, least_scale, piece, sketch)
}

/// The shift that puts each box in its place in rows, the tallest first.
fn pack(boxes: &[Bounds]) -> Vec<Point> {
    const ASPECT_RATIO: f64 = 1.5;
    const LEAST_WIDTH: f64 = 400.0;
    let sizes: Vec<_> = boxes.iter().map(|bounds| bounds.size()).collect();
    let area: f64 = sizes.iter().map(|size| size.x * size.y).sum();
    let widest = sizes.iter().map(|size| size.x).fold(0.0, f64::max);
    let width = (area * ASPECT_RATIO).sqrt().max(widest).max(LEAST_WIDTH);
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&index| -sizes[index].y.round() as i64);

    let mut shifts = vec![Point::default(); boxes.len()];
    let (mut corner, mut row_height) = (Point::default(), 0.0_f64);
    for index in order {
        // A small box may stick out a little rather than start a row.
        if corner.x + sizes[index].x > width * 1.2 {
            (corner, row_height) = (point(0.0, corner.y + row_height), 0.0);
        }
        shifts[index] = corner - boxes[index].min;
        corner.x += sizes[index].x;
        row_height = row_height.max(sizes[index].y);
    }
    shifts
}
