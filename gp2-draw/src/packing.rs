//! Arranges boxes in rows, so that together they have about the shape of a window.

use crate::geometry::{Bounds, Point, point};
use crate::size::WINDOW;

const LEAST_WIDTH: f64 = 400.0;

/// The shift that puts each box in its place, the tallest first.
pub(crate) fn tallest_first(boxes: &[Bounds]) -> Vec<Point> {
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&index| -boxes[index].size().y.round() as i64);
    rows(boxes, &order)
}

/// The shift that puts each box in its place, in the order of reading.
pub(crate) fn in_order(boxes: &[Bounds]) -> Vec<Point> {
    rows(boxes, &Vec::from_iter(0..boxes.len()))
}

fn rows(boxes: &[Bounds], order: &[usize]) -> Vec<Point> {
    let sizes: Vec<_> = boxes.iter().map(|bounds| bounds.size()).collect();
    let area: f64 = sizes.iter().map(|size| size.x * size.y).sum();
    let widest = sizes.iter().map(|size| size.x).fold(LEAST_WIDTH, f64::max);
    let width = (area * WINDOW.x / WINDOW.y).sqrt().max(widest);

    let mut shifts = vec![Point::default(); boxes.len()];
    let (mut corner, mut row_height) = (Point::default(), 0.0_f64);
    for &index in order {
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
