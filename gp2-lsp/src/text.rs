//! A text, and the way between its bytes and the protocol's lines and UTF-16 code units.

use std::ops::Range;

use lsp_types::Position;

pub(crate) struct Text {
    string: String,
    line_starts: Vec<usize>,
    /// The offset behind each character that is not ASCII, and the code units before that offset.
    /// With these, a position costs no walk along its line, which may be a whole host.
    wide_ends: Vec<(usize, usize)>,
}

impl Text {
    pub(crate) fn new(string: String) -> Self {
        let (mut line_starts, mut wide_ends, mut units) = (vec![0], Vec::new(), 0);
        for (at, character) in string.char_indices() {
            let end = at + character.len_utf8();
            units += character.len_utf16();
            match character {
                '\r' if string[end..].starts_with('\n') => {}
                '\r' | '\n' => line_starts.push(end),
                _ if !character.is_ascii() => wide_ends.push((end, units)),
                _ => {}
            }
        }
        Self {
            string,
            line_starts,
            wide_ends,
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.string
    }

    /// This text with `new` in the place of `range`.
    pub(crate) fn edited(&self, range: lsp_types::Range, new: &str) -> Self {
        let Range { start, end } = self.bytes(range);
        Self::new([&self.string[..start], new, &self.string[end..]].concat())
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = self.string.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let character = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, character as u32)
    }

    pub(crate) fn range(&self, bytes: impl Into<Range<usize>>) -> lsp_types::Range {
        let Range { start, end } = bytes.into();
        lsp_types::Range::new(self.position(start), self.position(end))
    }

    /// A position beyond the end of its line, or of the text, stands for that end.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.string.len();
        };
        let mut units = 0;
        let is_there = |character: char| {
            units += character.len_utf16();
            units > position.character as usize || matches!(character, '\r' | '\n')
        };
        (self.string[start..].find(is_there)).map_or(self.string.len(), |length| start + length)
    }

    pub(crate) fn bytes(&self, range: lsp_types::Range) -> Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    fn units_before(&self, offset: usize) -> usize {
        let wide = &self.wide_ends[..self.wide_ends.partition_point(|&(end, _)| end <= offset)];
        wide.last()
            .map_or(offset, |(end, units)| units + offset - end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_every_kind_of_line_end() {
        let text = Text::new("é𝔤a\r\nb\r𝔤c\nd".to_owned());
        for (letter, line, character) in [('a', 0, 3), ('b', 1, 0), ('c', 2, 2), ('d', 3, 0)] {
            let offset = text.as_str().find(letter).unwrap();
            assert_eq!(text.position(offset), Position::new(line, character));
            assert_eq!(text.offset(Position::new(line, character)), offset);
        }
    }

    #[test]
    fn a_position_that_is_no_place_goes_back_to_one() {
        let text = Text::new("𝔤\r\nb".to_owned());
        for (line, character, offset) in [(0, 1, 0), (0, 9, 4), (1, 9, 7), (9, 0, 7)] {
            assert_eq!(text.offset(Position::new(line, character)), offset);
        }
    }
}
