//! A text, and the way between its bytes and the protocol's lines and UTF-16 code units.

use std::cell::OnceCell;
use std::ops::Range;

use lsp_types::Position;
use ropey::Rope;

/// An edit takes logarithmic time. The text is put together again only when it is next read.
pub(crate) struct Text {
    rope: Rope,
    whole: OnceCell<Whole>,
}

struct Whole {
    string: String,
    line_starts: Vec<usize>,
    /// The offset behind each character that is not ASCII, and the code units before that offset.
    /// With these, a position costs no walk along its line, which may be a whole host.
    wide_ends: Vec<(usize, usize)>,
}

impl Whole {
    fn new(string: String) -> Self {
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

    fn units_before(&self, offset: usize) -> usize {
        let wide = &self.wide_ends[..self.wide_ends.partition_point(|&(end, _)| end <= offset)];
        wide.last()
            .map_or(offset, |(end, units)| units + offset - end)
    }
}

impl Text {
    pub(crate) fn new(text: &str) -> Self {
        let (rope, whole) = (Rope::from_str(text), OnceCell::new());
        Self { rope, whole }
    }

    fn whole(&self) -> &Whole {
        self.whole.get_or_init(|| Whole::new((&self.rope).into()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.whole().string
    }

    /// Puts `new` in the place of `range`.
    pub(crate) fn edit(&mut self, range: lsp_types::Range, new: &str) {
        let start = self.chars_before(range.start);
        let end = self.chars_before(range.end).max(start);
        self.rope.remove(start..end);
        self.rope.insert(start, new);
        self.whole.take();
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let whole = self.whole();
        let offset = whole.string.floor_char_boundary(offset);
        let line = whole.line_starts.partition_point(|&start| start <= offset) - 1;
        let character = whole.units_before(offset) - whole.units_before(whole.line_starts[line]);
        Position::new(line as u32, character as u32)
    }

    pub(crate) fn range(&self, bytes: impl Into<Range<usize>>) -> lsp_types::Range {
        let Range { start, end } = bytes.into();
        lsp_types::Range::new(self.position(start), self.position(end))
    }

    pub(crate) fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.chars_before(position))
    }

    /// A position beyond the end of its line, or of the text, stands for that end.
    fn chars_before(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let backwards = line.chars_at(line.len_chars()).reversed();
        let line_end = backwards.take_while(|it| matches!(it, '\r' | '\n')).count();
        let units = (line.len_utf16_cu() - line_end).min(position.character as usize);
        self.rope.line_to_char(position.line as usize) + line.utf16_cu_to_char(units)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_every_kind_of_line_end() {
        let text = Text::new("é𝔤a\r\nb\r𝔤c\nd");
        for (letter, line, character) in [('a', 0, 3), ('b', 1, 0), ('c', 2, 2), ('d', 3, 0)] {
            let offset = text.as_str().find(letter).unwrap();
            assert_eq!(text.position(offset), Position::new(line, character));
            assert_eq!(text.offset(Position::new(line, character)), offset);
        }
    }

    #[test]
    fn edits_do_not_put_the_text_together() {
        let mut text = Text::new(&"é𝔤\r\n".repeat(3000));
        for line in (0..3000).rev() {
            let [start, end] = [1, 3].map(|character| Position::new(line, character));
            text.edit(lsp_types::Range::new(start, end), "a\rb");
            assert!(text.whole.get().is_none());
        }
        assert_eq!(text.as_str(), "éa\rb\r\n".repeat(3000));
    }

    #[test]
    fn a_position_that_is_no_place_goes_back_to_one() {
        let text = Text::new("𝔤\r\nb");
        for (line, character, offset) in [(0, 1, 0), (0, 9, 4), (1, 9, 7), (9, 0, 7)] {
            assert_eq!(text.offset(Position::new(line, character)), offset);
        }
    }
}
