//! The lines of edges: cubic Bézier curves, and chains of them.

use crate::geometry::{Bounds, Point};

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve(pub(crate) [Point; 4]);

impl Curve {
    /// The parabola whose middle is `bend` to the left of the straight line.
    pub(crate) fn bent(from: Point, to: Point, bend: f64) -> Curve {
        let side = (to - from).unit().normal();
        Curve::quadratic(from, (from + to) * 0.5 + side * (2.0 * bend), to)
    }

    fn quadratic(from: Point, control: Point, to: Point) -> Curve {
        let toward_control = |end: Point| end + (control - end) * (2.0 / 3.0);
        Curve([from, toward_control(from), toward_control(to), to])
    }

    pub(crate) fn is_straight(self) -> bool {
        let Curve([from, first, second, to]) = self;
        let side = (to - from).unit().normal();
        [first, second]
            .iter()
            .all(|&control| (control - from).dot(side).abs() < 0.2)
    }

    fn at(self, t: f64) -> Point {
        self.blossom([t, t, t])
    }

    fn between(self, s: f64, t: f64) -> Curve {
        Curve([[s, s, s], [s, s, t], [s, t, t], [t, t, t]].map(|ts| self.blossom(ts)))
    }

    /// Halfway between the chord and the control polygon, which is close for a gentle curve.
    fn length(self) -> f64 {
        let Curve([a, b, c, d]) = self;
        let polygon = (b - a).length() + (c - b).length() + (d - c).length();
        polygon.midpoint((d - a).length())
    }

    /// De Casteljau's algorithm, with a parameter for each round.
    fn blossom(self, parameters: [f64; 3]) -> Point {
        let mut points = self.0;
        for (round, t) in parameters.into_iter().enumerate() {
            for i in 0..3 - round {
                points[i] = points[i] * (1.0 - t) + points[i + 1] * t;
            }
        }
        points[0]
    }
}

/// One or more curves, end to end. A *share* from 0 to 1 names a point by how far along it is.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    curves: Vec<Curve>,
    /// The length of the path up to the end of each curve.
    ends: Vec<f64>,
}

impl From<Curve> for Path {
    fn from(curve: Curve) -> Path {
        Path::new(vec![curve])
    }
}

impl Path {
    fn new(curves: Vec<Curve>) -> Path {
        let ends = curves.iter().scan(0.0, |length, curve| {
            *length += curve.length().max(1e-9);
            Some(*length)
        });
        let ends = ends.collect();
        Path { curves, ends }
    }

    /// The line through two or more points, its corners rounded so that it misses none by more
    /// than `slack`.
    pub(crate) fn rounded(points: &[Point], slack: f64) -> Path {
        let mut curves = Vec::new();
        let mut reached = points[0];
        for &[before, corner, after] in points.array_windows() {
            let (back, on) = (before - corner, after - corner);
            let widest = 4.0 * slack / (back.unit() + on.unit()).length().max(1e-9);
            let cut = |arm: Point| corner + arm.unit() * widest.min(arm.length() / 2.0);
            if (cut(back) - reached).length() > 0.01 {
                curves.push(Curve::bent(reached, cut(back), 0.0));
            }
            curves.push(Curve::quadratic(cut(back), corner, cut(on)));
            reached = cut(on);
        }
        curves.push(Curve::bent(reached, points[points.len() - 1], 0.0));
        Path::new(curves)
    }

    pub(crate) fn curves(&self) -> &[Curve] {
        &self.curves
    }

    pub(crate) fn length(&self) -> f64 {
        self.ends[self.ends.len() - 1]
    }

    pub(crate) fn at(&self, share: f64) -> Point {
        let (index, t) = self.locate(share);
        self.curves[index].at(t)
    }

    /// Points from one end to the other, about `step` apart.
    pub(crate) fn samples(&self, step: f64) -> impl Iterator<Item = Point> {
        let count = (self.length() / step).ceil().max(1.0);
        (0..=count as usize).map(move |index| self.at(index as f64 / count))
    }

    pub(crate) fn between(&self, start: f64, end: f64) -> Path {
        let ((first, s), (last, t)) = (self.locate(start), self.locate(end.max(start)));
        let part = |index: usize| {
            let from = if index == first { s } else { 0.0 };
            self.curves[index].between(from, if index == last { t } else { 1.0 })
        };
        Path::new((first..=last).map(part).collect())
    }

    pub(crate) fn reversed(&self) -> Path {
        let turn = |&Curve([a, b, c, d]): &Curve| Curve([d, c, b, a]);
        Path::new(self.curves.iter().rev().map(turn).collect())
    }

    pub(crate) fn shift(&mut self, by: Point) {
        let points = self.curves.iter_mut().flat_map(|curve| &mut curve.0);
        points.for_each(|at| *at += by);
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let samples = |curve: Curve| (0..=16).map(move |i| curve.at(f64::from(i) / 16.0));
        let samples = self.curves.iter().copied().flat_map(samples);
        Bounds::of_points(&samples.collect::<Vec<_>>())
    }

    /// The share at which the path, followed from `inside` toward `outside`, stops being inside.
    pub(crate) fn crossing(
        &self,
        mut inside: f64,
        mut outside: f64,
        is_inside: impl Fn(Point) -> bool,
    ) -> f64 {
        for _ in 0..20 {
            let middle = inside.midpoint(outside);
            if is_inside(self.at(middle)) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        outside
    }

    /// The curve that holds a share, and the parameter on it.
    fn locate(&self, share: f64) -> (usize, f64) {
        let distance = share * self.length();
        let index = self.ends.partition_point(|&end| end < distance);
        let index = index.min(self.curves.len() - 1);
        let start = index.checked_sub(1).map_or(0.0, |before| self.ends[before]);
        (index, (distance - start) / (self.ends[index] - start))
    }
}
