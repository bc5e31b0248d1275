//! The value of an attribute, and how it stands for a GP 2 list.
//!
//! DOT and GraphML have no lists, so a list is written as text. A lone string is written bare
//! unless it would then be read as something else. Any other list is written as GP 2 prints it,
//! except that a character which XML forbids stands outside the quotes: `"a" . U+0007 . "b"`.
//! Reading is the inverse, and takes all other text for one string: `12:30` is not a list.

use std::borrow::Cow;

use gp2_graph::Atom;
use smallvec::SmallVec;

use crate::fault::excerpt;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};

/// Most lists have one atom, and then need no allocation.
pub(crate) type List = SmallVec<[Atom; 1]>;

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

    /// Its text, if another number in the place of that would be an integer too.
    #[inline]
    pub(crate) fn digits(&self) -> Option<&str> {
        match self {
            Value::Untyped(text) | Value::Number(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn to_list(&self, notes: &mut Notes) -> List {
        let atom = match self {
            Value::Untyped(text) | Value::Number(text) if let Some(plain) = number::plain(text) => {
                Atom::Int(plain as i64)
            }
            Value::Untyped(text) if looks_like_number(text) => {
                let whole = number::whole(text).filter(|_| !number::may_be_thousands(text));
                integer_or_string(whole, text, notes)
            }
            Value::Untyped(text) | Value::Text(text) => match spelled_list(text) {
                Some(list) => return list.into(),
                None => string(text, notes),
            },
            Value::String(text) => string(text, notes),
            Value::Number(text) => {
                integer_or_string(number::whole(text.trim()), text.trim(), notes)
            }
            Value::List(values) => return values.iter().flat_map(|v| v.to_list(notes)).collect(),
        };
        List::from_buf([atom])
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

fn string(text: &str, notes: &mut Notes) -> Atom {
    if !text.contains(FORBIDDEN) {
        return Atom::String(text.to_owned());
    }
    notes.note_example(Loss::Character, || excerpt(text));
    let lines: Vec<_> = text.trim().lines().map(str::trim).collect();
    Atom::String(lines.join(" ").replace('\r', " ").replace('"', "'"))
}

fn integer_or_string(whole: Option<i64>, text: &str, notes: &mut Notes) -> Atom {
    whole.map(Atom::Int).unwrap_or_else(|| {
        notes.note_example(Loss::Number, || excerpt(text));
        string(text, notes)
    })
}
