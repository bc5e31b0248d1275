//! The value of an attribute, and how it stands for a GP 2 list.
//!
//! DOT and GraphML have no lists, so a list is written as text. A lone string is written bare
//! unless it would then be read as something else. Any other list is written as GP 2 prints it,
//! except that a character which XML forbids stands outside the quotes: `"a" . U+0007 . "b"`.
//! Reading is the inverse, and takes all other text for one string: `12:30` is not a list.

use std::borrow::Cow;

use gp2_jit::Atom;

use crate::fault::excerpt;
use crate::losses::{Loss, Losses};

/// An attribute's value, with as much of a type as its format gives it.
#[derive(Clone)]
pub(crate) enum Value<'a> {
    /// Text that may be a number, a list or a string.
    Untyped(Cow<'a, str>),
    /// Text that may be a list or a string.
    Text(Cow<'a, str>),
    String(Cow<'a, str>),
    Number(Cow<'a, str>),
    List(Vec<Value<'a>>),
}

impl Value<'_> {
    /// The text of a value that is not a list, without surrounding space.
    pub(crate) fn word(&self) -> &str {
        match self {
            Value::Untyped(text)
            | Value::Text(text)
            | Value::String(text)
            | Value::Number(text) => text.trim(),
            Value::List(_) => "",
        }
    }

    pub(crate) fn to_list(&self, losses: &mut Losses) -> Vec<Atom> {
        match self {
            Value::Untyped(text) if looks_like_number(text) => vec![number(text, losses)],
            Value::Untyped(text) | Value::Text(text) => {
                spelled_list(text).unwrap_or_else(|| vec![string(text, losses)])
            }
            Value::String(text) => vec![string(text, losses)],
            Value::Number(text) => vec![number(text.trim(), losses)],
            Value::List(values) => values.iter().flat_map(|v| v.to_list(losses)).collect(),
        }
    }
}

/// The text that [`Value::Untyped`] reads as `list`.
pub(crate) fn untyped_text(list: &[Atom]) -> Cow<'_, str> {
    match list {
        [Atom::String(text)] if looks_like_number(text) => spell(list).into(),
        _ => text(list),
    }
}

/// The text that [`Value::Text`] reads as `list`, unless that is a lone integer.
pub(crate) fn text(list: &[Atom]) -> Cow<'_, str> {
    match list {
        [Atom::String(text)] if !text.contains(needs_code) && spelled_list(text).is_none() => {
            text.into()
        }
        _ => spell(list).into(),
    }
}

fn needs_code(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}

fn spell(list: &[Atom]) -> String {
    let atoms: Vec<_> = list.iter().map(spell_atom).collect();
    atoms.join(" : ")
}

fn spell_atom(atom: &Atom) -> String {
    let Atom::String(text) = atom else {
        return atom.to_string();
    };
    let mut spelled = String::from('"');
    for character in text.chars() {
        if needs_code(character) {
            spelled += &format!("\" . U+{:04X} . \"", u32::from(character));
        } else {
            spelled.push(character);
        }
    }
    spelled + "\""
}

/// The list that `text` spells, if it cannot well be meant as a string or a number.
fn spelled_list(text: &str) -> Option<Vec<Atom>> {
    let mut rest = text;
    let mut list = Vec::new();
    while !rest.is_empty() {
        if !list.is_empty() {
            rest = rest.trim_start().strip_prefix(':')?.trim_start();
        }
        list.push(take_atom(&mut rest)?);
    }
    (text.contains('"') || list.len() != 1 && spell(&list) == text).then_some(list)
}

fn take_atom(rest: &mut &str) -> Option<Atom> {
    if !rest.starts_with('"') {
        let (digits, after) = rest.split_at(rest.find([' ', ':']).unwrap_or(rest.len()));
        *rest = after;
        return digits.parse().ok().map(Atom::Int);
    }
    let mut string = String::new();
    loop {
        let (piece, after) = rest.strip_prefix('"')?.split_once('"')?;
        string += piece;
        *rest = after;
        let Some(after) = after.strip_prefix(" . U+") else {
            return (!string.contains(FORBIDDEN)).then_some(Atom::String(string));
        };
        let (code, after) = after.split_once(" . ")?;
        string.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        *rest = after;
    }
}

/// What a GP 2 string cannot hold.
const FORBIDDEN: [char; 3] = ['"', '\n', '\r'];

fn string(text: &str, losses: &mut Losses) -> Atom {
    if !text.contains(FORBIDDEN) {
        return Atom::String(text.to_owned());
    }
    losses.note_example(Loss::Character, || excerpt(text));
    let lines: Vec<_> = text.trim().lines().map(str::trim).collect();
    Atom::String(lines.join(" ").replace('\r', " ").replace('"', "'"))
}

/// Whether `text` is a number as some locale writes it. A leading zero makes it a code instead.
pub(crate) fn looks_like_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let is_grouped = || {
        let mut groups = unsigned.split([',', '.', '\'', '\u{a0}', '\u{202f}']);
        groups.all(|group| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit()))
    };
    match unsigned.as_bytes() {
        [b'0', b'0'..=b'9', ..] => false,
        [b'0'..=b'9' | b'.', ..] => unsigned.parse::<f64>().is_ok() || is_grouped(),
        _ => false,
    }
}

fn number(text: &str, losses: &mut Losses) -> Atom {
    // `1.000` is a thousand in much of the world.
    let whole = match text.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|b| b == b'0') => whole,
        _ => text,
    };
    let integer = match whole.strip_prefix('−') {
        Some(magnitude) => format!("-{magnitude}").parse(),
        None => whole.parse(),
    };
    integer.map(Atom::Int).unwrap_or_else(|_| {
        losses.note_example(Loss::Number, || excerpt(text));
        string(text, losses)
    })
}
