//! Points and boxes in the plane. As in SVG, y grows downward.

use std::f64::consts::TAU;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

/// A point, a vector, or the half-width and half-height of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn at_angle(angle: f64) -> Point {
        point(angle.cos(), angle.sin())
    }

    pub(crate) fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub(crate) fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The vector of length one in this direction, or to the right if there is none.
    pub(crate) fn unit(self) -> Point {
        match self.length() {
            ..1e-12 => point(1.0, 0.0),
            length => self * length.recip(),
        }
    }

    /// This vector, turned a quarter to the left as seen on the page.
    pub(crate) fn normal(self) -> Point {
        point(self.y, -self.x)
    }

    pub(crate) fn rotated(self, angle: f64) -> Point {
        let (sin, cos) = angle.sin_cos();
        point(self.x * cos - self.y * sin, self.x * sin + self.y * cos)
    }

    pub(crate) fn abs(self) -> Point {
        point(self.x.abs(), self.y.abs())
    }

    pub(crate) fn max(self, other: Point) -> Point {
        point(self.x.max(other.x), self.y.max(other.y))
    }

    pub(crate) fn min(self, other: Point) -> Point {
        point(self.x.min(other.x), self.y.min(other.y))
    }

    /// How far the border of a box of this half-size is from its centre, along a unit vector.
    pub(crate) fn reach(self, direction: Point) -> f64 {
        if self.x == 0.0 || self.y == 0.0 {
            return 0.0;
        }
        (self.x / direction.x.abs()).min(self.y / direction.y.abs())
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Point {
    fn add_assign(&mut self, other: Point) {
        *self = *self + other;
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Sum for Point {
    fn sum<I: Iterator<Item = Point>>(points: I) -> Point {
        points.fold(Point::default(), Add::add)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

/// Directions all round, the nearest to `first` first.
pub(crate) fn angles_from(first: f64) -> impl Iterator<Item = f64> {
    let steps = (1..=12).flat_map(|step| [step, -step]);
    std::iter::once(0)
        .chain(steps)
        .map(move |step| first + TAU * f64::from(step) / 24.0)
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub(crate) min: Point,
    pub(crate) max: Point,
}

impl Bounds {
    pub(crate) fn around(centre: Point, half: Point) -> Bounds {
        let (min, max) = (centre - half, centre + half);
        Bounds { min, max }
    }

    pub(crate) fn of_points(points: &[Point]) -> Bounds {
        Bounds::union(
            points
                .iter()
                .map(|&at| Bounds::around(at, Point::default())),
        )
    }

    pub(crate) fn union(boxes: impl IntoIterator<Item = Bounds>) -> Bounds {
        let join = |a: Bounds, b: Bounds| Bounds {
            min: a.min.min(b.min),
            max: a.max.max(b.max),
        };
        boxes.into_iter().reduce(join).unwrap_or_default()
    }

    pub(crate) fn size(self) -> Point {
        self.max - self.min
    }

    pub(crate) fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub(crate) fn grown(self, margin: f64) -> Bounds {
        Bounds::around(self.centre(), self.size() * 0.5 + point(margin, margin))
    }

    pub(crate) fn shifted(self, by: Point) -> Bounds {
        let (min, max) = (self.min + by, self.max + by);
        Bounds { min, max }
    }

    /// The part of this box that is in another.
    pub(crate) fn within(self, other: Bounds) -> Bounds {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        Bounds { min, max }
    }

    pub(crate) fn shared_area(self, other: Bounds) -> f64 {
        let shared = self.within(other).size();
        shared.x.max(0.0) * shared.y.max(0.0)
    }
}

/// The outline of a node: a box with round corners, which is a circle if it is small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub(crate) centre: Point,
    pub(crate) half: Point,
}

impl Outline {
    pub(crate) fn corner_radius(self) -> f64 {
        self.half.x.min(self.half.y).min(20.0)
    }

    pub(crate) fn bounds(self) -> Bounds {
        Bounds::around(self.centre, self.half)
    }

    pub(crate) fn grown(self, margin: f64) -> Outline {
        let half = self.half + point(margin, margin);
        Outline { half, ..self }
    }

    /// Half the width of its shadow on a line with this unit vector.
    pub(crate) fn extent(self, direction: Point) -> f64 {
        let radius = self.corner_radius();
        (self.half - point(radius, radius)).dot(direction.abs()) + radius
    }

    /// The distance from the outline to a point outside it. It is not positive for one inside.
    pub(crate) fn distance(self, to: Point) -> f64 {
        let radius = self.corner_radius();
        let beyond = (to - self.centre).abs() - self.half + point(radius, radius);
        beyond.max(Point::default()).length() - radius
    }
}
