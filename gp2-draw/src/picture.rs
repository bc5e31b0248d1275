//! A finished picture.

use gp2_graph::{Graph, RulePicture};

use crate::figure::Figure;
use crate::geometry::Bounds;
use crate::size::{TooLarge, check_size};
use crate::{host, packing, rule, svg, tikz};

/// Between the rules of one picture.
const GAP: f64 = 24.0;

/// A graph or some rules, drawn in the style of the GP 2 papers. The same input always gives the
/// same picture.
#[derive(Clone, Debug)]
pub struct Picture(Vec<Figure>);

impl Picture {
    /// Draws a host graph.
    pub fn of_graph(graph: &Graph) -> Result<Picture, TooLarge> {
        check_size(graph)?;
        Ok(Picture(vec![host::figure(graph)]))
    }

    /// Draws a rule, from `Program::rule_picture`, as left ⇒ right.
    pub fn of_rule(rule: &RulePicture) -> Picture {
        Picture::of_rules(std::slice::from_ref(rule))
    }

    /// Draws several rules, in this order.
    pub fn of_rules(rules: &[RulePicture]) -> Picture {
        Picture(rules.iter().map(rule::figure).collect())
    }

    /// An SVG document, which can also stand inside an HTML page. A large picture is scaled down
    /// so that all of it shows in a window.
    pub fn to_svg(&self) -> String {
        let boxes: Vec<_> = self.0.iter().map(|it| it.bounds.grown(GAP / 2.0)).collect();
        let mut sheet = Figure::default();
        let mut placed = Vec::new();
        for (figure, shift) in self.0.iter().zip(packing::in_order(&boxes)) {
            sheet.add(figure.clone(), shift);
            placed.push(figure.bounds.shifted(shift));
        }
        sheet.bounds = Bounds::union(placed);
        svg::document(&sheet)
    }

    /// LaTeX for `\input`: a `tikzpicture` for the graph or for each rule, scaled down if it would
    /// not fit on a page. The document needs only `\usepackage{tikz}`.
    pub fn to_tikz(&self) -> String {
        tikz::fragment(&self.0)
    }
}
