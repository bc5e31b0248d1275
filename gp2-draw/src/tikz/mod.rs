//! TikZ that an author can edit: named nodes, edges between those names, and styles at the top.
//!
//! It uses no TikZ library, so that it works in any document that loads the package.

pub(crate) mod escape;

use gp2_graph::Mark;

use crate::figure::{Decoration, Figure, PlacedEdge, PlacedNode};
use crate::geometry::{Point, point};
use crate::palette::{self, FAINT_INK, FRAME, MATCH};
use crate::path::Curve;
use crate::size::scale_to_fit;
use crate::text_block::TextBlock;
use escape::{UNICODE_COMMAND, UNICODE_DEFINITION, escape};

/// Labels of 13 pixels are set in 9 points.
const POINTS_PER_PIXEL: f64 = 0.66;
/// In points: the text area of the `article` class, less an indent and a caption.
const PAGE: Point = point(320.0, 500.0);
/// The width of that in pixels.
pub(crate) const LINE_WIDTH: f64 = PAGE.x / POINTS_PER_PIXEL;
const MARKS: [Option<Mark>; 5] = [
    Some(Mark::Red),
    Some(Mark::Green),
    Some(Mark::Blue),
    Some(Mark::Grey),
    None,
];

/// The figures of each group get the same scale.
pub(crate) fn fragment(groups: &[Vec<Figure>]) -> String {
    let fit = |figure: &Figure| scale_to_fit(figure.bounds.size() * POINTS_PER_PIXEL, PAGE);
    let group = |figures: &Vec<Figure>| {
        let shrink = figures.iter().map(fit).fold(1.0, f64::min);
        Vec::from_iter(figures.iter().map(|it| picture(it, shrink))).join("\\par\\medskip\n")
    };
    let pictures: Vec<_> = groups.iter().map(group).collect();
    let pictures = pictures.join("\\par\\bigskip\n");
    let mut text =
        String::from("% Needs \\usepackage{tikz}. To resize a picture, change its `scale`.\n");
    if pictures.contains(UNICODE_COMMAND) {
        text += &format!("{UNICODE_DEFINITION}%\n");
    }
    text + &pictures
}

fn picture(figure: &Figure, shrink: f64) -> String {
    let writer = Writer { figure, shrink };
    let (nodes, edges) = (figure.nodes.iter().enumerate(), figure.edges.iter());
    let commands = (figure.decorations.iter())
        .map(|(at, decoration)| writer.decoration(decoration, *at))
        .chain(nodes.clone().map(|(index, node)| writer.node(index, node)))
        .chain(edges.clone().map(|edge| writer.line(edge)))
        .chain(
            edges.filter_map(|it| writer.text("gp label", &it.look.label_text(), it.label_centre)),
        )
        .chain(
            nodes.filter_map(|(_, it)| writer.text("gp id", &it.look.name_text(), it.name_centre)),
        );
    format!(
        "\\begin{{tikzpicture}}[scale=1, transform shape,\n    {}]\n{}\\end{{tikzpicture}}%\n",
        writer.styles().join(",\n    "),
        String::from_iter(commands.map(|command| format!("  {command};\n")))
    )
}

struct Writer<'a> {
    figure: &'a Figure,
    /// The factor that makes it fit on a page. TeX's numbers are too small to leave this to TikZ.
    shrink: f64,
}

impl Writer<'_> {
    fn styles(&self) -> Vec<String> {
        let (shrink, line) = (self.shrink, (0.6 * self.shrink).max(0.15));
        let font = |size, leading| {
            format!(r"font=\ttfamily\frenchspacing\fontsize{{{size}}}{{{leading}}}\selectfont")
        };
        let mut styles = vec![
            format!("x=1pt, y=-1pt, line width={line:.2}pt"),
            format!(
                "every node/.style={{scale={shrink:.4}, inner sep=0pt, align=center, {}}}",
                font(9, 10)
            ),
            "gp node/.style={draw, fill=white}".to_owned(),
            format!(
                "gp root/.style={{double, double distance={:.2}pt}}",
                2.0 * line
            ),
            "gp edge/.style={-latex}".to_owned(),
            "gp label/.style={fill=white, inner sep=1pt}".to_owned(),
            format!(
                "gp id/.style={{text={}, {}}}",
                colour(FAINT_INK),
                font(7, 8)
            ),
        ];
        if self.figure.nodes.iter().any(|node| node.look.is_matched) {
            let (colour, width) = (colour(MATCH), 5.0 * shrink);
            styles.push(format!(
                "gp match/.style={{preaction={{draw={colour}, line width={width:.2}pt, solid, -}}}}"
            ));
        }
        for mark in MARKS {
            let (name, colours) = (mark_name(mark), palette::colours(mark));
            if self.figure.nodes.iter().any(|node| node.look.mark == mark) {
                styles.push(format!(
                    "gp {name} node/.style={{fill={}}}",
                    colour(colours.fill)
                ));
            }
            if self.figure.edges.iter().any(|edge| edge.look.mark == mark) {
                let (colour, width) = (colour(colours.line), 1.8 * line);
                styles.push(format!(
                    "gp {name} edge/.style={{color={colour}, line width={width:.2}pt}}"
                ));
            }
        }
        styles
    }

    fn node(&self, index: usize, PlacedNode { look, outline, .. }: &PlacedNode) -> String {
        let size = outline.half * (2.0 * POINTS_PER_PIXEL);
        let mut options = String::from("gp node");
        if MARKS.contains(&look.mark) {
            options += &format!(", gp {} node", mark_name(look.mark));
        }
        if look.root {
            options += ", gp root";
        }
        if look.is_matched {
            options += ", gp match";
        }
        options += &if size.x == size.y {
            format!(", circle, minimum size={:.1}pt", size.x)
        } else {
            let (radius, Point { x, y }) = (6.0 * self.shrink, size);
            format!(
                ", rounded corners={radius:.2}pt, minimum width={x:.1}pt, minimum height={y:.1}pt"
            )
        };
        let (at, text) = (self.at(outline.centre), lines(&look.label_text()));
        format!(r"\node[{options}] (n{index}) at {at} {{{text}}}")
    }

    fn line(&self, edge: &PlacedEdge) -> String {
        let mut options = String::from("gp edge");
        if edge.look.mark == Some(Mark::Dashed) {
            options += ", dashed";
        } else if MARKS.contains(&edge.look.mark) {
            options += &format!(", gp {} edge", mark_name(edge.look.mark));
        }
        if edge.look.bidirectional {
            options += ", -";
        }
        if edge.look.is_matched {
            options += ", gp match";
        }
        let [source, target] = edge.ends.map(|end| self.name_of_node_at(end));
        let mut command = format!(r"\draw[{options}] {source}");
        let curves = edge.path.curves();
        for (index, curve @ &Curve([_, first, second, end])) in curves.iter().enumerate() {
            command += &if curve.is_straight() {
                " -- ".to_owned()
            } else {
                format!(
                    " .. controls {} and {} .. ",
                    self.at(first),
                    self.at(second)
                )
            };
            command += &if index + 1 == curves.len() {
                target.clone()
            } else {
                self.at(end)
            };
        }
        command
    }

    fn name_of_node_at(&self, centre: Point) -> String {
        let mut nodes = self.figure.nodes.iter();
        let index = nodes.position(|node| node.outline.centre == centre);
        index.map_or_else(|| self.at(centre), |index| format!("(n{index})"))
    }

    fn text(&self, style: &str, block: &TextBlock, centre: Point) -> Option<String> {
        let command = || {
            format!(
                r"\node[{style}] at {} {{{}}}",
                self.at(centre),
                lines(block)
            )
        };
        (!block.lines.is_empty()).then(command)
    }

    fn decoration(&self, decoration: &Decoration, centre: Point) -> String {
        let at = self.at(centre);
        match decoration {
            Decoration::Text(block) => format!(r"\node at {at} {{{}}}", lines(block)),
            Decoration::Caption(block) => {
                format!(r"\node[gp id, text=black] at {at} {{{}}}", lines(block))
            }
            Decoration::Frame(half) => format!(
                r"\draw[color={}, rounded corners={:.2}pt] {} rectangle {}",
                colour(FRAME),
                5.0 * self.shrink,
                self.at(centre - *half),
                self.at(centre + *half)
            ),
            Decoration::EmptyGraph => format!(r"\node[font=\Large] at {at} {{$\emptyset$}}"),
            Decoration::RuleArrow => format!(r"\node[font=\Large] at {at} {{$\Rightarrow$}}"),
        }
    }

    fn at(&self, at: Point) -> String {
        let Point { x, y } = (at - self.figure.bounds.min) * (POINTS_PER_PIXEL * self.shrink);
        format!("({x:.2},{y:.2})")
    }
}

/// The braces keep a `[` or a `*` at the start of a line from belonging to the `\\` before it.
fn lines(block: &TextBlock) -> String {
    let lines: Vec<_> = block.lines.iter().map(|it| escape(it.trim_end())).collect();
    match &lines[..] {
        [] | [_] => lines.concat(),
        _ => format!("{{{}}}", lines.join(r"}\\{")),
    }
}

fn mark_name(mark: Option<Mark>) -> &'static str {
    match mark {
        Some(Mark::Red) => "red",
        Some(Mark::Green) => "green",
        Some(Mark::Blue) => "blue",
        Some(Mark::Grey) => "grey",
        Some(Mark::Unmarked | Mark::Dashed) => "plain",
        None => "any",
    }
}

fn colour(palette::Colour(red, green, blue): palette::Colour) -> String {
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}
