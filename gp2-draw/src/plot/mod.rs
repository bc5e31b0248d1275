//! A plot of some figure against the size of the host, with a line for each kind of host.

mod pgfplots;
mod svg;

use crate::palette::Colour;

/// Those of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [Colour; 6] = [
    Colour(0, 114, 178),
    Colour(213, 94, 0),
    Colour(0, 158, 115),
    Colour(204, 121, 167),
    Colour(230, 159, 0),
    Colour(0, 0, 0),
];

/// Lines through measured points, on two axes.
///
/// ```
/// let plot = gp2_draw::Plot::new("Number of nodes", "Execution time (ms)")
///     .line("list", [(1000.0, 0.1), (2000.0, 0.2)]);
/// assert!(plot.to_svg().starts_with("<svg"));
/// assert!(plot.to_pgfplots().contains("(2000, 0.2)"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    titles: [String; 2],
    lines: Vec<(String, Vec<[f64; 2]>)>,
    is_logarithmic: bool,
}

impl Plot {
    /// A plot without lines, whose axes have these titles.
    pub fn new(across: &str, up: &str) -> Self {
        Self {
            titles: [across, up].map(str::to_owned),
            lines: Vec::new(),
            is_logarithmic: false,
        }
    }

    /// Whether both axes are logarithmic, so that every power is a straight line. By default they are
    /// linear, and start at zero.
    pub fn logarithmic(mut self, on: bool) -> Self {
        self.is_logarithmic = on;
        self
    }

    /// Adds a line. Points that lie off the axes are left out.
    pub fn line(mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().map(<[f64; 2]>::from);
        self.lines.push((name.to_owned(), points.collect()));
        self
    }

    /// A whole SVG document.
    pub fn to_svg(&self) -> String {
        svg::document(self)
    }

    /// A `tikzpicture`, for a LaTeX document that loads the package `pgfplots`.
    pub fn to_pgfplots(&self) -> String {
        pgfplots::fragment(self)
    }

    /// The name, the colour and the visible points of each line.
    fn shown(&self) -> impl Iterator<Item = (&str, Colour, Vec<[f64; 2]>)> {
        let is_on_axis =
            |&it: &f64| it.is_finite() && (it > 0.0 || it == 0.0 && !self.is_logarithmic);
        (self.lines.iter().zip(COLOURS.into_iter().cycle())).map(move |((name, points), colour)| {
            let visible = points.iter().filter(|it| it.iter().all(is_on_axis));
            (&**name, colour, visible.copied().collect())
        })
    }
}
