//! A finished picture.

use gp2_graph::{Graph, RulePicture, Trace};

use crate::chain::Chain;
use crate::figure::Figure;
use crate::geometry::Bounds;
use crate::size::{TooLarge, WINDOW, check_size};
use crate::trace::derivation;
use crate::{host, packing, rule, svg, tikz};

/// Between the rules of one picture.
const GAP: f64 = 24.0;
/// On paper, a derivation is shrunk up to this much if two graphs then fit side by side. Labels are
/// then set in 7 points.
const MOST_SHRINKING: f64 = 9.0 / 7.0;

/// A graph, some rules or a derivation, drawn in the style of the GP 2 papers. The same input always
/// gives the same picture.
#[derive(Clone, Debug)]
pub struct Picture(Subject);

#[derive(Clone, Debug)]
enum Subject {
    Graph(Figure),
    Rules(Vec<Chain>),
    Derivation(Chain),
}

impl Picture {
    /// Draws a host graph.
    pub fn of_graph(graph: &Graph) -> Result<Picture, TooLarge> {
        check_size(graph)?;
        Ok(Picture(Subject::Graph(host::figure(graph))))
    }

    /// Draws a rule, from `Program::rule_picture`, as left ⇒ right.
    pub fn of_rule(rule: &RulePicture) -> Picture {
        Picture::of_rules(std::slice::from_ref(rule))
    }

    /// Draws several rules, in this order.
    pub fn of_rules(rules: &[RulePicture]) -> Picture {
        Picture(Subject::Rules(rules.iter().map(rule::chain).collect()))
    }

    /// Draws the applications of rules in a trace as a row of graphs, joined by ⇒, with each match
    /// marked. `is_chosen` is asked about each, by its number in the run and by whether the trace
    /// undoes it later. ⇒* stands for those that are left out.
    pub fn of_derivation(
        trace: &Trace,
        is_chosen: impl FnMut(u64, bool) -> bool,
    ) -> Result<Picture, TooLarge> {
        Ok(Picture(Subject::Derivation(derivation::chain(
            trace, is_chosen,
        )?)))
    }

    /// An SVG document, which can also stand inside an HTML page. A large picture is scaled down
    /// so that all of it shows in a window.
    pub fn to_svg(&self) -> String {
        let figures = match &self.0 {
            Subject::Graph(figure) => vec![figure.clone()],
            Subject::Rules(rules) => rules.iter().map(|it| it.figure(WINDOW.x)).collect(),
            Subject::Derivation(chain) => {
                // A long one gets the shape of the window, to which it will be scaled.
                let narrowest = WINDOW.x.max(chain.width_for_pairs());
                let size = chain.figure(narrowest).bounds.size();
                vec![
                    chain.figure(
                        (size.x * size.y * WINDOW.x / WINDOW.y)
                            .sqrt()
                            .max(narrowest),
                    ),
                ]
            }
        };
        let boxes: Vec<_> = figures
            .iter()
            .map(|it| it.bounds.grown(GAP / 2.0))
            .collect();
        let mut sheet = Figure::default();
        let mut placed = Vec::new();
        for (figure, shift) in figures.into_iter().zip(packing::in_order(&boxes)) {
            placed.push(figure.bounds.shifted(shift));
            sheet.add(figure, shift);
        }
        sheet.bounds = Bounds::union(placed);
        svg::document(&sheet)
    }

    /// LaTeX for `\input`: a `tikzpicture` for the graph, for each rule, or for each line of the
    /// derivation. What is too wide for a page is broken before an arrow, and only then scaled down.
    /// The document needs only `\usepackage{tikz}`.
    pub fn to_tikz(&self) -> String {
        let width = tikz::LINE_WIDTH;
        tikz::fragment(&match &self.0 {
            Subject::Graph(figure) => vec![vec![figure.clone()]],
            Subject::Rules(rules) => rules.iter().map(|it| vec![it.figure(width)]).collect(),
            Subject::Derivation(chain) => {
                let wider =
                    Some(chain.width_for_pairs()).filter(|&it| it <= MOST_SHRINKING * width);
                vec![chain.lines(wider.map_or(width, |it| it.max(width)))]
            }
        })
    }
}
