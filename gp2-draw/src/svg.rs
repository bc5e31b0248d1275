//! SVG markup. Styles are attributes and arrowheads are shapes, so that any viewer shows them and
//! several pictures can share a page.

use gp2_jit::Mark;

use crate::geometry::{Bounds, Curve, Outline, Point, point};
use crate::palette::{self, INK};
use crate::text_block::TextBlock;

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
const ARROWHEAD_LENGTH: f64 = 10.0;
const ROOT_BORDER_GAP: f64 = 3.5;

pub(crate) fn document(bounds: Bounds, content: &str) -> String {
    let (Point { x, y }, size) = (bounds.min, bounds.size());
    let (width, height) = (size.x.ceil(), size.y.ceil());
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x:.1} {y:.1} {width} {height}" font-family="{FONTS}">
<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" fill="white"/>
{content}</svg>
"#
    )
}

pub(crate) fn shifted(content: &str, by: Point) -> String {
    format!("<g transform=\"translate({by})\">\n{content}</g>\n")
}

/// Makes text safe between tags of XML or HTML. Control characters become their visible symbols.
fn escape(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = text.chars().map(|character| match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or(' '),
        '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    });
    html_escape::encode_text(&visible.collect::<String>()).into_owned()
}

pub(crate) fn tooltip(text: &str) -> String {
    format!("<title>{}</title>", escape(text))
}

pub(crate) fn text(block: &TextBlock, centre: Point, colour: &str) -> String {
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

/// Hides what is behind a block.
pub(crate) fn backdrop(block: &TextBlock, centre: Point) -> String {
    if block.lines.is_empty() {
        return String::new();
    }
    let half = block.half_size() + point(1.5, -0.5);
    rectangle(Outline { centre, half }, 3.0, r#"fill="white""#)
}

pub(crate) fn node_body(outline: Outline, fill: &str, root: bool) -> String {
    let style = format!(r#"fill="{fill}" stroke="{INK}" stroke-width="1.3""#);
    let border = |outline: Outline, radius| rectangle(outline, radius, &style);
    let mut body = border(outline, outline.corner_radius());
    if root {
        let half = outline.half - point(ROOT_BORDER_GAP, ROOT_BORDER_GAP);
        body += &border(
            Outline { half, ..outline },
            outline.corner_radius() - ROOT_BORDER_GAP,
        );
    }
    body
}

fn rectangle(outline: Outline, radius: f64, style: &str) -> String {
    let (Point { x, y }, size) = (outline.bounds().min, outline.bounds().size());
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}" rx="{radius:.1}" {style}/>"#,
        size.x, size.y
    )
}

pub(crate) fn arrow(curve: Curve, mark: Option<Mark>, has_head: bool) -> String {
    let colour = palette::colours(mark).line;
    let style = match mark {
        Some(Mark::Unmarked) => r#"stroke-width="1.3""#,
        Some(Mark::Dashed) => r#"stroke-width="1.5" stroke-dasharray="6 4""#,
        _ => r#"stroke-width="2.4""#,
    };
    let line = |Curve([a, b, c, d])| {
        format!(r#"<path d="M{a}C{b} {c} {d}" fill="none" stroke="{colour}" {style}/>"#)
    };
    if !has_head {
        return line(curve);
    }
    let tip = curve.at(1.0);
    let neck = curve.crossing(1.0, 0.5, |at| (at - tip).length() < ARROWHEAD_LENGTH);
    let base = curve.at(neck);
    let side = (tip - base).normal() * 0.42;
    let (left, right) = (base + side, base - side);
    let head = format!(r#"<polygon points="{tip} {left} {right}" fill="{colour}"/>"#);
    line(curve.between(0.0, neck)) + &head
}

/// The `∅` of a graph without nodes.
pub(crate) fn empty_graph(centre: Point) -> String {
    let d = "M-8,0a8,8 0 1 0 16,0a8,8 0 1 0 -16,0M-9,10L9,-10";
    symbol("empty graph", d, centre)
}

/// Keeps the parts of a rule's side together.
pub(crate) fn frame(centre: Point, half: Point) -> String {
    rectangle(
        Outline { centre, half },
        8.0,
        r##"fill="none" stroke="#d5dae3""##,
    ) + "\n"
}

/// The `⇒` between the sides of a rule.
pub(crate) fn rule_arrow(centre: Point) -> String {
    symbol("becomes", "M-13,-4H9M-13,4H9M3,-10L13,0L3,10", centre)
}

/// Symbols are drawn, so as not to depend on a font.
fn symbol(meaning: &str, d: &str, centre: Point) -> String {
    let path = format!(r#"<path d="{d}" fill="none" stroke="{INK}" stroke-width="1.6"/>"#);
    shifted(&(tooltip(meaning) + &path), centre)
}
