//! Makes graphs, and reads the geometry back out of their SVG.

use gp2_draw::Picture;
use gp2_jit::{Graph, Program, Source};

pub(crate) type Point = (f64, f64);

pub(crate) fn picture(host: &str) -> Picture {
    Picture::of_graph(&host.parse::<Graph>().unwrap()).unwrap()
}

pub(crate) fn draw(host: &str) -> String {
    picture(host).to_svg()
}

/// The picture of the rule `r`.
pub(crate) fn rule_picture(text: &str) -> Picture {
    let program = Program::empty()
        .define(&Source::new("r.gp2", text))
        .unwrap();
    Picture::of_rule(&program.rule_picture("r").unwrap())
}

pub(crate) fn host(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    labelled_host(nodes, edges, |_| "empty".into(), |_| "empty".into())
}

pub(crate) fn labelled_host(
    nodes: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
    node_label: impl Fn(usize) -> String,
    edge_label: impl Fn(usize) -> String,
) -> String {
    let nodes = (0..nodes).map(|node| format!("({node}, {})", node_label(node)));
    let edges = edges.into_iter().enumerate();
    let edges = edges.map(|(id, (a, b))| format!("({id}, {a}, {b}, {})", edge_label(id)));
    format!(
        "[ {} | {} ]",
        String::from_iter(nodes),
        String::from_iter(edges)
    )
}

pub(crate) fn elements<'a>(svg: &'a str, class: &str) -> Vec<&'a str> {
    let start = format!(r#"<g class="{class}">"#);
    svg.lines()
        .filter(|line| line.starts_with(&start))
        .collect()
}

/// The first value of this attribute, in an element or in what it contains.
pub(crate) fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
    rest.split_once('"').unwrap().0
}

pub(crate) fn number(element: &str, name: &str) -> f64 {
    attribute(element, name).parse().unwrap()
}

fn numbers(text: &str) -> Vec<f64> {
    let words = text
        .split(['M', 'C', ',', ' '])
        .filter(|word| !word.is_empty());
    words.map(|word| word.parse().unwrap()).collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub(crate) centre: Point,
    pub(crate) half: Point,
}

impl Rectangle {
    fn new([x, y, width, height]: [f64; 4]) -> Self {
        let half = (width / 2.0, height / 2.0);
        let centre = (x + half.0, y + half.1);
        Self { centre, half }
    }

    pub(crate) fn at(centre: Point) -> Self {
        let half = (0.0, 0.0);
        Self { centre, half }
    }

    fn offset(self, other: Self) -> Point {
        let (a, b) = (self.centre, other.centre);
        ((a.0 - b.0).abs(), (a.1 - b.1).abs())
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        let (x, y) = self.offset(other);
        x < self.half.0 + other.half.0 && y < self.half.1 + other.half.1
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        let (x, y) = self.offset(other);
        x + other.half.0 <= self.half.0 && y + other.half.1 <= self.half.1
    }
}

/// The first rectangle of each element of a class.
pub(crate) fn rectangles(svg: &str, class: &str) -> Vec<Rectangle> {
    let rectangle = |it| Rectangle::new(["x", "y", "width", "height"].map(|name| number(it, name)));
    elements(svg, class).into_iter().map(rectangle).collect()
}

pub(crate) fn centres(svg: &str) -> Vec<Point> {
    rectangles(svg, "node").iter().map(|it| it.centre).collect()
}

pub(crate) fn view(svg: &str) -> Rectangle {
    Rectangle::new(numbers(attribute(svg, "viewBox")).try_into().unwrap())
}

/// The pixels of the screen for one unit of the picture, as it opens.
pub(crate) fn scale(svg: &str) -> f64 {
    number(svg, "width") / (2.0 * view(svg).half.0)
}

/// Points along the line of each edge.
pub(crate) fn lines(svg: &str) -> Vec<Vec<Point>> {
    let line = |edge| {
        let numbers = numbers(attribute(edge, "d"));
        let mut points = Vec::new();
        for curve in numbers.windows(8).step_by(6) {
            for t in (0..=20).map(|step| f64::from(step) / 20.0) {
                let s = 1.0 - t;
                let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
                let axis = |axis: usize| (0..4).map(|i| weights[i] * curve[2 * i + axis]).sum();
                points.push((axis(0), axis(1)));
            }
        }
        points
    };
    elements(svg, "edge").into_iter().map(line).collect()
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}
