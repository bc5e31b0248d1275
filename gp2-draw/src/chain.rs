//! Graphs in a row, joined by ⇒: the two sides of a rule, or a derivation.
//!
//! Like a formula, a row that is too long is broken before an arrow.

use crate::figure::{Decoration, Figure};
use crate::geometry::{Bounds, Point, point};
use crate::text_block::{NAME, PROSE, TextBlock};

const ARROW: Point = point(50.0, 24.0);
const MARGIN: f64 = 10.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    /// The lines of text above the graphs, and those below.
    pub(crate) head: Vec<String>,
    pub(crate) foot: Vec<String>,
    pub(crate) graphs: Vec<Figure>,
    /// What stands between each two.
    pub(crate) links: Vec<Link>,
}

#[derive(Clone, Debug)]
pub(crate) enum Link {
    /// ⇒, with this text over it.
    Arrow(String),
    /// A word in the place of an arrow.
    Word(&'static str),
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Graph(&'a Figure),
    Link(&'a Link),
}

impl Part<'_> {
    fn size(self) -> Point {
        match self {
            Self::Graph(graph) => graph.bounds.size(),
            Self::Link(Link::Word(_)) => ARROW,
            Self::Link(Link::Arrow(name)) => {
                let half = TextBlock::new(name, NAME).half_size();
                point(ARROW.x.max(2.0 * half.x + MARGIN), ARROW.y + 4.0 * half.y)
            }
        }
    }
}

fn width_of(parts: &[Part<'_>]) -> f64 {
    parts.iter().map(|part| part.size().x).sum()
}

impl Chain {
    /// The whole of it, in lines of this width if its graphs allow that.
    pub(crate) fn figure(&self, width: f64) -> Figure {
        let (mut whole, mut size) = (Figure::default(), Point::default());
        for line in self.lines(width) {
            let own = line.bounds.size();
            let shift = point(0.0, size.y + own.y / 2.0) - line.bounds.centre();
            whole.add(line, shift);
            size = point(size.x.max(own.x), size.y + own.y);
        }
        whole.bounds = Bounds::around(point(0.0, size.y / 2.0), size * 0.5).grown(MARGIN);
        whole
    }

    /// Those lines, from the top down.
    pub(crate) fn lines(&self, width: f64) -> Vec<Figure> {
        let width = width - 2.0 * MARGIN;
        let mut lines = Vec::from_iter(self.graphs.first().map(|it| vec![Part::Graph(it)]));
        for (link, graph) in self.links.iter().zip(self.graphs.iter().skip(1)) {
            let link = [Part::Link(link), Part::Graph(graph)];
            match lines.last_mut() {
                Some(line) if width_of(line) + width_of(&link) <= width => line.extend(link),
                _ if width_of(&link) <= width => lines.push(link.to_vec()),
                _ => lines.extend(link.map(|part| vec![part])),
            }
        }
        let [head, foot] =
            [&self.head, &self.foot].map(|texts| texts.iter().map(|it| text_line(it)));
        head.chain(lines.iter().map(|parts| line_of(parts)))
            .chain(foot)
            .collect()
    }

    /// The least width at which each line has two graphs.
    pub(crate) fn width_for_pairs(&self) -> f64 {
        let widest = |sizes: &mut dyn Iterator<Item = Part<'_>>| {
            sizes.map(|it| it.size().x).fold(0.0, f64::max)
        };
        let graph = widest(&mut self.graphs.iter().map(Part::Graph));
        2.0 * (graph + widest(&mut self.links.iter().map(Part::Link)) + MARGIN) + 1.0
    }
}

fn text_line(text: &str) -> Figure {
    let block = TextBlock::new(text, PROSE);
    Figure {
        bounds: Bounds::around(Point::default(), block.half_size() + point(0.0, 2.0)),
        decorations: vec![(Point::default(), Decoration::Text(block))],
        ..Figure::default()
    }
}

fn line_of(parts: &[Part<'_>]) -> Figure {
    let height = parts.iter().map(|it| it.size().y).fold(0.0, f64::max);
    let (mut line, mut left) = (Figure::default(), 0.0);
    for &part in parts {
        let width = part.size().x;
        let centre = point(left + width / 2.0, 0.0);
        match part {
            Part::Graph(graph) => {
                let frame = Decoration::Frame(point(width, height) * 0.5);
                line.decorations.push((centre, frame));
                line.add(graph.clone(), centre - graph.bounds.centre());
            }
            Part::Link(Link::Word(word)) => line
                .decorations
                .push((centre, Decoration::Text(TextBlock::new(word, PROSE)))),
            Part::Link(Link::Arrow(name)) => {
                line.decorations.push((centre, Decoration::RuleArrow));
                if !name.is_empty() {
                    let block = TextBlock::new(name, NAME);
                    let above = centre - point(0.0, ARROW.y / 2.0 + block.half_size().y);
                    line.decorations.push((above, Decoration::Caption(block)));
                }
            }
        }
        left += width;
    }
    line.bounds = Bounds::around(point(left / 2.0, 0.0), point(left, height + MARGIN) * 0.5);
    line
}
