//! The Python values that NetworkX writes into cells, without quotes whatever they hold: tuples as
//! node ids, and dictionaries of attributes such as `{'weight': 2, 'color': 'red'}`.

use crate::value::{Kind, Value};

/// The tuple or dictionary that `line` starts with, if it does.
#[inline]
pub(super) fn leading_literal(line: &str) -> Option<&str> {
    let ([b'{', b'\'', ..] | [b'(', b'\'' | b'(' | b'-' | b'0'..=b'9', ..]) = line.as_bytes()
    else {
        return None;
    };
    // A row of many open brackets must not be searched to its end for each.
    const MOST_BYTES: usize = 4000;
    let line = &line[..line.floor_char_boundary(MOST_BYTES)];
    let mut outside = outside_brackets(line).map(|(offset, _)| offset);
    let literal = &line[..=outside.next()?];
    literal.contains([',', ':']).then_some(literal)
}

/// The entries, if `cell` is a dictionary.
#[inline]
pub(super) fn dictionary(cell: &str) -> Option<Vec<(&str, Value<'_>)>> {
    let mut rest = cell.strip_prefix('{')?.strip_suffix('}')?;
    let mut entries = Vec::new();
    while !rest.is_empty() {
        let (name, after) = rest.strip_prefix('\'')?.split_once("': ")?;
        let comma = outside_brackets(after).find(|&(_, character)| character == ',');
        let (text, after) = after.split_at(comma.map_or(after.len(), |(offset, _)| offset));
        entries.push((name, value(text)));
        rest = after.trim_start_matches([',', ' ']);
    }
    Some(entries)
}

fn value(text: &str) -> Value<'_> {
    let string = (text.strip_prefix(['\'', '"'])).and_then(|text| text.strip_suffix(['\'', '"']));
    // NumPy 2 prints its numbers as `np.int64(5)`.
    let number =
        (text.strip_prefix("np.")).and_then(|text| text.strip_suffix(')')?.split_once('('));
    match (string, number) {
        (Some(string), _) => {
            let unescape = |part: &str| part.replace(r"\'", "'").replace(r"\n", "\n");
            let parts: Vec<_> = string.split(r"\\").map(unescape).collect();
            Kind::String.of(parts.join(r"\"))
        }
        (_, Some((_, number))) => Kind::Untyped.of(number),
        _ if text == "None" => Value::NULL,
        _ => Kind::Untyped.of(text),
    }
}

/// The characters of a line after which no bracket or string is open, with their offsets.
fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut depth, mut quote, mut escaped) = (0_isize, None, false);
    let line = text.char_indices().take_while(|&(_, c)| c != '\n');
    line.filter(move |&(_, character)| {
        match (quote, character) {
            (Some(open), _) if character == open && !escaped => quote = None,
            (None, '\'' | '"') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        escaped = character == '\\' && !escaped;
        depth == 0 && quote.is_none()
    })
}
