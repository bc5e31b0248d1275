//! Text for a message, in which nothing can act on a terminal or reorder what a reader sees.

use std::borrow::Cow;

/// A line with each control character spelt out, as in `<U+001B>`. Line ends and tabs are among
/// them, and so are the characters that set the direction of writing.
pub fn visible(line: &str) -> Cow<'_, str> {
    visible_but_for(line, None)
}

/// The same for a text of several lines.
pub fn visible_lines(text: &str) -> Cow<'_, str> {
    visible_but_for(text, Some('\n'))
}

pub(crate) fn visible_but_for(text: &str, kept: Option<char>) -> Cow<'_, str> {
    let is_spelt = |character| acts(character) && Some(character) != kept;
    if !text.contains(is_spelt) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        match is_spelt(character) {
            true => shown += &format!("<U+{:04X}>", u32::from(character)),
            false => shown.push(character),
        }
    }
    shown.into()
}

fn acts(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}')
        // Unicode's property `Bidi_Control`.
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
