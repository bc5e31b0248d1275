//! Text broken into lines. The font is monospaced, so that its size is known without measuring.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::geometry::{Point, point};

const LINE_HEIGHT: f64 = 1.2;
const COLUMN_WIDTH: f64 = 0.61;

/// How text of one kind is set.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) font_size: f64,
    pub(crate) columns: usize,
    pub(crate) lines: usize,
}

pub(crate) const LABEL: Setting = Setting {
    font_size: 13.0,
    columns: 20,
    lines: 6,
};
pub(crate) const NAME: Setting = Setting {
    font_size: 10.0,
    columns: 16,
    lines: 3,
};
pub(crate) const PROSE: Setting = Setting {
    font_size: 13.0,
    columns: 56,
    lines: 40,
};

#[derive(Clone, Debug)]
pub(crate) struct TextBlock {
    pub(crate) lines: Vec<String>,
    pub(crate) font_size: f64,
}

impl TextBlock {
    /// Text beyond the last line is replaced by an ellipsis.
    pub(crate) fn new(text: &str, setting: Setting) -> TextBlock {
        let mut lines = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let (line, after) = rest.split_at(line_length(rest, setting.columns));
            rest = after;
            if lines.len() + 1 == setting.lines && !rest.is_empty() {
                lines.push(format!("{line}…"));
                break;
            }
            lines.push(line.to_owned());
        }
        let font_size = setting.font_size;
        TextBlock { lines, font_size }
    }

    pub(crate) fn line_height(&self) -> f64 {
        self.font_size * LINE_HEIGHT
    }

    pub(crate) fn half_size(&self) -> Point {
        let columns = self.lines.iter().map(|line| line.width()).max();
        let width = columns.unwrap_or(0) as f64 * self.font_size * COLUMN_WIDTH;
        point(width, self.lines.len() as f64 * self.line_height()) * 0.5
    }
}

/// The bytes of `text` that fit on a line, which ends after a space if it can.
fn line_length(text: &str, columns: usize) -> usize {
    let mut width = 0;
    let overflow = text.char_indices().find(|(_, character)| {
        width += character.width().unwrap_or(1);
        width > columns
    });
    let Some((end, _)) = overflow else {
        return text.len();
    };
    let space = text[..end].rfind(' ').filter(|&space| space > end / 3);
    space.map_or(end, |space| space + 1)
}
