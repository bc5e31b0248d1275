//! A plot as SVG.

use super::Plot;
use crate::palette::{Colour, FRAME, INK};
use crate::svg::escape;

const SIZE: [f64; 2] = [640.0, 440.0];
const LEFT: f64 = 80.0;
const RIGHT: f64 = 610.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 380.0;
/// About how many ticks an axis has at most.
const TICKS: f64 = 7.0;

struct Axis {
    /// The first and the last are its ends.
    ticks: Vec<f64>,
    is_logarithmic: bool,
    /// Where those ends are on the page.
    ends: [f64; 2],
}

impl Axis {
    fn around(values: &[f64], is_logarithmic: bool, ends: [f64; 2]) -> Self {
        let least = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let greatest = values.iter().copied().fold(0.0, f64::max);
        let ticks = if is_logarithmic {
            let first = least.log10().floor();
            let decades = (greatest.log10().ceil() - first).max(1.0);
            let step = (decades / TICKS).ceil();
            let tick = |number| 10_f64.powf(first + step * f64::from(number));
            (0..=(decades / step).ceil() as u32).map(tick).collect()
        } else {
            let greatest = if greatest > 0.0 { greatest } else { 1.0 };
            let power = 10_f64.powf((greatest / TICKS).log10().floor());
            let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
            let step = (steps.find(|step| step * TICKS >= greatest)).unwrap_or(10.0 * power);
            let tick = |number| step * f64::from(number);
            (0..=(greatest / step).ceil() as u32).map(tick).collect()
        };
        Self {
            ticks,
            is_logarithmic,
            ends,
        }
    }

    fn place(&self, value: f64) -> f64 {
        let values = [self.ticks[0], self.ticks[self.ticks.len() - 1], value];
        let [first, last, value] = values.map(|it| if self.is_logarithmic { it.ln() } else { it });
        self.ends[0] + (self.ends[1] - self.ends[0]) * (value - first) / (last - first)
    }
}

pub(super) fn document(plot: &Plot) -> String {
    let lines = Vec::from_iter(plot.shown());
    let [across, up] = [(0, [LEFT, RIGHT]), (1, [BOTTOM, TOP])].map(|(which, ends)| {
        let values = lines.iter().flat_map(|it| &it.2).map(|point| point[which]);
        Axis::around(&Vec::from_iter(values), plot.is_logarithmic, ends)
    });
    let mut elements = frame(&across, &up);
    let [x_title, y_title] = &plot.titles;
    elements.push(text(
        [(LEFT + RIGHT) / 2.0, BOTTOM + 45.0],
        "middle",
        x_title,
    ));
    let y_title = text([-(TOP + BOTTOM) / 2.0, 22.0], "middle", y_title);
    elements.push(format!(r#"<g transform="rotate(-90)">{y_title}</g>"#));
    for ((name, colour, points), number) in lines.iter().zip(0_u32..) {
        let places = Vec::from_iter(points.iter().map(|&[x, y]| [across.place(x), up.place(y)]));
        let row = TOP + 20.0 * f64::from(number + 1);
        elements.extend([
            line(&places, *colour),
            line(&[[LEFT + 15.0, row], [LEFT + 40.0, row]], *colour),
            text([LEFT + 48.0, row + 5.0], "start", name),
        ]);
        elements.extend(
            places.iter().map(|[x, y]| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#)
            }),
        );
    }
    let ([width, height], content) = (SIZE, elements.join("\n"));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="14">
<rect width="{width}" height="{height}" fill="white"/>
{content}
</svg>
"#
    )
}

/// The grid, its figures and the box around it.
fn frame(across: &Axis, up: &Axis) -> Vec<String> {
    let mut elements = Vec::new();
    for &tick in &across.ticks {
        let x = across.place(tick);
        elements.push(line(&[[x, TOP], [x, BOTTOM]], FRAME));
        elements.push(text([x, BOTTOM + 20.0], "middle", &figure(tick)));
    }
    for &tick in &up.ticks {
        let y = up.place(tick);
        elements.push(line(&[[LEFT, y], [RIGHT, y]], FRAME));
        elements.push(text([LEFT - 8.0, y + 5.0], "end", &figure(tick)));
    }
    let corners = [[LEFT, TOP], [RIGHT, TOP], [RIGHT, BOTTOM], [LEFT, BOTTOM]];
    elements.push(line(&[&corners[..], &corners[..1]].concat(), INK));
    elements
}

fn line(points: &[[f64; 2]], colour: Colour) -> String {
    let points = Vec::from_iter(points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.4"/>"#)
}

fn text([x, y]: [f64; 2], anchor: &str, words: &str) -> String {
    let words = escape(words);
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{INK}">{words}</text>"#)
}

/// `0.05`, `200k`, `1.5M`
fn figure(value: f64) -> String {
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, sign) = (units.into_iter().find(|it| value * 1.001 >= it.0)).unwrap_or((1.0, ""));
    // The shorter type rounds away the noise of the arithmetic.
    format!("{}{sign}", (value / unit) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_enclose_the_values() {
        let ticks = |values: &[f64], is_logarithmic| {
            let axis = Axis::around(values, is_logarithmic, [0.0, 1.0]);
            Vec::from_iter(axis.ticks.into_iter().map(figure)).join(" ")
        };
        assert_eq!(
            ticks(&[4.0, 1_048_576.0], false),
            "0 200k 400k 600k 800k 1M 1.2M"
        );
        assert_eq!(ticks(&[0.29], false), "0 0.05 0.1 0.15 0.2 0.25 0.3");
        assert_eq!(ticks(&[0.02, 300.0], true), "0.01 0.1 1 10 100 1k");
        assert_eq!(ticks(&[], true), "1 10");
        assert_eq!(ticks(&[0.0], false), "0 0.2 0.4 0.6 0.8 1");
    }

    #[test]
    fn a_name_stays_text() {
        let plot = Plot::new("<x>", "%").line("a&b}", [(1.0, f64::NAN), (2.0, 3.0)]);
        let (svg, latex) = (plot.to_svg(), plot.to_pgfplots());
        assert!(svg.contains("&lt;x&gt;") && svg.contains("a&amp;b") && !svg.contains("NaN"));
        assert!(latex.contains(r"{a\symbol{38}b\symbol{125}}") && !latex.contains("NaN"));
    }
}
