//! SVG markup. Styles are attributes and arrowheads are shapes, so that any viewer shows them and
//! several pictures can share a page.

use gp2_graph::Mark;

use crate::figure::{Decoration, Figure, PlacedEdge, PlacedNode};
use crate::geometry::{Bounds, Outline, Point, point};
use crate::palette::{self, Colour, FAINT_INK, FRAME, INK, MATCH};
use crate::path::{Curve, Path};
use crate::size::{WINDOW, scale_to_fit};
use crate::text_block::TextBlock;

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
/// Shrinks the picture to a smaller window. Without the lower bounds, which any window exceeds, it
/// would also shrink as fast as the browser's zoom enlarges it.
const FIT_STYLE: &str = "max-width:max(100%,720px);max-height:max(100vh,440px)";
/// However large a picture is, the browser's zoom enlarges it to this scale, at which labels are legible.
const ZOOMED_SCALE: f64 = 0.25;
/// Zooming in narrows the window, as a style measures it. It starts to count at the first of these
/// widths, and is taken to be 500% at the second.
const ZOOMED_WIDTHS: [f64; 2] = [760.0, 520.0];
const THICKEST_WHEN_ZOOMED: f64 = 2.0;
const HALO_WIDTH: f64 = 9.0;
const LINE_WIDTH: f64 = 1.3;
/// In pixels of the screen.
const LEAST_VISIBLE_WIDTH: f64 = 0.8;
const ARROWHEAD_LENGTH: f64 = 10.0;
const ROOT_BORDER_GAP: f64 = 3.5;

pub(crate) fn document(figure: &Figure) -> String {
    let Point { x, y } = figure.bounds.min;
    let size = figure.bounds.size().max(point(1.0, 1.0));
    let (width, height) = (size.x.ceil(), size.y.ceil());
    let shown = size * scale_to_fit(size, WINDOW);
    let (shown_width, shown_height) = (shown.x.ceil(), shown.y.ceil());

    let pen = Pen::for_picture(figure.bounds);
    let (style, (class, sheet)) = (style(size), pen.thinning());
    let (nodes, edges) = (figure.nodes.iter(), figure.edges.iter());
    let decorations = figure
        .decorations
        .iter()
        .map(|(at, it)| decoration(it, *at));
    // Labels come after all lines, so that no line runs through one.
    let lines = edges.clone().map(|edge| group("edge", &pen.line(edge)));
    let labelled = edges.filter(|edge| !edge.look.label_text().lines.is_empty());
    let elements = decorations
        .chain(halos(figure))
        .chain(lines)
        .chain(labelled.map(|edge| group("label", &(tooltip(&edge.look.list) + &label(edge)))))
        .chain(nodes.map(|node| pen.node(node)));
    let content: String = elements.map(|element| element + "\n").collect();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{shown_width}" height="{shown_height}" viewBox="{x:.1} {y:.1} {width} {height}" style="{style}"{class} font-family="{FONTS}">{sheet}
<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" fill="white"/>
{content}</svg>
"#
    )
}

/// The style that fits a picture of this size to its window, and lets the browser's zoom show its labels.
fn style(size: Point) -> String {
    let ([start, end], zoomed) = (ZOOMED_WIDTHS, size * ZOOMED_SCALE);
    if scale_to_fit(size, point(720.0, 440.0)) >= ZOOMED_SCALE {
        return FIT_STYLE.to_owned();
    }
    let least = |full: f64| {
        format!(
            "clamp(0px,({start}px - 100vw)*{:.2},{full:.0}px)",
            full / (start - end)
        )
    };
    format!(
        "{FIT_STYLE};min-width:{};min-height:{}",
        least(zoomed.x),
        least(zoomed.y)
    )
}

/// What shows from behind the nodes and edges of a match.
fn halos(figure: &Figure) -> impl Iterator<Item = String> {
    let style = format!(r#"fill="none" stroke="{MATCH}" stroke-width="{HALO_WIDTH}""#);
    let edges = figure.edges.iter().filter(|edge| edge.look.is_matched);
    let nodes = figure.nodes.iter().filter(|node| node.look.is_matched);
    let mut halos =
        Vec::from_iter(edges.map(|it| format!(r#"<path d="{}" {style}/>"#, path_data(&it.path))));
    halos
        .extend(nodes.map(|it| rectangle(it.outline.bounds(), it.outline.corner_radius(), &style)));
    halos.into_iter().map(|halo| group("match", &halo))
}

/// Draws nodes and edges with lines that stay visible when their picture is scaled down.
#[derive(Clone, Copy)]
pub(crate) struct Pen {
    /// How many times thicker than usual its lines are.
    weight: f64,
}

impl Pen {
    /// For a page whose own style keeps lines visible.
    pub(crate) const THIN: Pen = Pen { weight: 1.0 };

    fn for_picture(bounds: Bounds) -> Pen {
        let on_screen = LINE_WIDTH * scale_to_fit(bounds.size(), WINDOW);
        let weight = (LEAST_VISIBLE_WIDTH / on_screen).max(1.0);
        Pen { weight }
    }

    /// The attribute and the style sheet that make thick lines thin again when the reader zooms in,
    /// as they would cover the ids of nodes.
    fn thinning(self) -> (String, String) {
        if self.weight <= THICKEST_WHEN_ZOOMED {
            return Default::default();
        }
        // The pictures of a page share their sheets, so each weight has a class of its own.
        let (class, head) = (
            format!("gp2-weight-{:.0}", self.weight),
            ARROWHEAD_LENGTH / self.head_length(),
        );
        let lines = format!(
            ".{class} .edge path,.{class} .node rect{{stroke-width:{THICKEST_WHEN_ZOOMED}px}}"
        );
        let heads = format!(".{class} polygon{{transform:scale({:.2})}}", 1.2 * head);
        let sheet = format!(
            "<style>@media (max-width:{}px){{{lines}{heads}}}</style>",
            ZOOMED_WIDTHS[1] + 80.0
        );
        (format!(r#" class="{class}""#), sheet)
    }

    fn head_length(self) -> f64 {
        ARROWHEAD_LENGTH * self.weight.powf(0.75)
    }

    /// One element.
    pub(crate) fn node(self, node: &PlacedNode) -> String {
        let PlacedNode { look, outline, .. } = node;
        let colours = palette::colours(look.mark);
        // The border grows outward, and leaves the label its room.
        let (width, fill) = (LINE_WIDTH * self.weight, colours.fill);
        let outer = outline.grown((width - LINE_WIDTH) / 2.0);
        let style =
            |width: f64| format!(r#"fill="{fill}" stroke="{INK}" stroke-width="{width:.1}""#);
        let border =
            |outline: Outline, radius, width| rectangle(outline.bounds(), radius, &style(width));
        let mut parts = tooltip(&format!("{}: {}", look.name, look.list));
        parts += &match self.weight > THICKEST_WHEN_ZOOMED {
            // Its fill hides the inner half of such a border, so that it can be made thin in place.
            true => {
                let style = format!(
                    r#"{} paint-order="stroke""#,
                    style(2.0 * width - LINE_WIDTH)
                );
                rectangle(outline.bounds(), outline.corner_radius(), &style)
            }
            false => border(outer, outer.corner_radius(), width),
        };
        if look.root {
            let radius = outline.corner_radius() - ROOT_BORDER_GAP;
            parts += &border(outline.grown(-ROOT_BORDER_GAP), radius, LINE_WIDTH);
        }
        parts += &text(&look.label_text(), outline.centre, INK);
        parts += &text(&look.name_text(), node.name_centre, FAINT_INK);
        group("node", &parts)
    }

    /// One element, which includes the label.
    pub(crate) fn edge(self, edge: &PlacedEdge) -> String {
        group("edge", &(self.line(edge) + &label(edge)))
    }

    fn line(self, PlacedEdge { look, path, .. }: &PlacedEdge) -> String {
        let (colour, weight) = (palette::colours(look.mark).line, self.weight);
        let (width, dashes) = match look.mark {
            Some(Mark::Unmarked) => (LINE_WIDTH, String::new()),
            Some(Mark::Dashed) => {
                let (dash, gap) = (6.0 * weight, 4.0 * weight);
                (1.5, format!(r#" stroke-dasharray="{dash:.0} {gap:.0}""#))
            }
            _ => (2.4, String::new()),
        };
        let (shaft, head) = if look.bidirectional {
            (path_data(path), String::new())
        } else {
            let (shaft, [tip, left, right]) = self.split_off_head(path);
            let head = format!(r#"<polygon points="{tip} {left} {right}" fill="{colour}""#);
            match weight > THICKEST_WHEN_ZOOMED {
                // The head may shrink towards its tip, and must then still meet the shaft.
                true => (
                    path_data(&Pen::THIN.split_off_head(path).0),
                    format!(
                        r#"{head} style="transform-origin:{:.1}px {:.1}px"/>"#,
                        tip.x, tip.y
                    ),
                ),
                false => (path_data(&shaft), head + "/>"),
            }
        };
        format!(
            r#"{}<path d="{shaft}" fill="none" stroke="{colour}" stroke-width="{:.1}"{dashes}/>{head}"#,
            tooltip(&look.list),
            width * weight
        )
    }

    /// The shaft of an arrow, and the corners of its head.
    fn split_off_head(self, path: &Path) -> (Path, [Point; 3]) {
        let (tip, length) = (path.at(1.0), self.head_length());
        let neck = path.crossing(1.0, 0.5, |at| (at - tip).length() < length);
        let base = path.at(neck);
        let side = (tip - base).normal() * 0.42;
        (path.between(0.0, neck), [tip, base + side, base - side])
    }
}

fn path_data(path: &Path) -> String {
    let curves = path.curves().iter();
    let curves = curves.map(|Curve([_, b, c, d])| format!("C{b} {c} {d}"));
    format!("M{}{}", path.at(0.0), String::from_iter(curves))
}

/// The label of an edge, on a patch that hides what is behind it.
fn label(edge: &PlacedEdge) -> String {
    let block = edge.look.label_text();
    if block.lines.is_empty() {
        return String::new();
    }
    let patch = Bounds::around(edge.label_centre, block.half_size() + point(1.5, -0.5));
    rectangle(patch, 3.0, r#"fill="white""#) + &text(&block, edge.label_centre, INK)
}

fn decoration(decoration: &Decoration, centre: Point) -> String {
    // Symbols are drawn, so as not to depend on a font.
    let symbol = |meaning, d| {
        let path = format!(r#"<path d="{d}" fill="none" stroke="{INK}" stroke-width="1.6"/>"#);
        let title = tooltip(meaning);
        format!(r#"<g transform="translate({centre})">{title}{path}</g>"#)
    };
    match decoration {
        Decoration::Text(block) | Decoration::Caption(block) => text(block, centre, INK),
        Decoration::Frame(half) => {
            let style = format!(r#"fill="none" stroke="{FRAME}""#);
            rectangle(Bounds::around(centre, *half), 8.0, &style)
        }
        Decoration::EmptyGraph => symbol(
            "empty graph",
            "M-8,0a8,8 0 1 0 16,0a8,8 0 1 0 -16,0M-9,10L9,-10",
        ),
        Decoration::RuleArrow => symbol("becomes", "M-13,-4H9M-13,4H9M3,-10L13,0L3,10"),
    }
}

fn group(class: &str, content: &str) -> String {
    format!(r#"<g class="{class}">{content}</g>"#)
}

fn rectangle(bounds: Bounds, radius: f64, style: &str) -> String {
    let (Point { x, y }, size) = (bounds.min, bounds.size());
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}" rx="{radius:.1}" {style}/>"#,
        size.x, size.y
    )
}

fn tooltip(text: &str) -> String {
    format!("<title>{}</title>", escape(text))
}

fn text(block: &TextBlock, centre: Point, colour: Colour) -> String {
    let (x, size) = (centre.x, block.font_size);
    let first_baseline = centre.y - block.half_size().y + size * 0.95;
    let lines = block.lines.iter().enumerate().map(|(index, line)| {
        let y = first_baseline + block.line_height() * index as f64;
        format!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}" text-anchor="middle" xml:space="preserve">{}</text>"#,
            escape(line.trim_end())
        )
    });
    lines.collect()
}

/// Makes text safe between tags of XML or HTML. Control characters become their visible symbols.
pub(crate) fn escape(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = text.chars().map(|character| match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or(' '),
        '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    });
    html_escape::encode_text(&visible.collect::<String>()).into_owned()
}
