//! The value of an attribute, and how it stands for a GP 2 list.
//!
//! DOT and GraphML have no lists, so a list is written as text. A lone string is written bare
//! unless it would then be read as something else. Any other list is written as GP 2 prints it,
//! except that a character which XML forbids stands outside the quotes: `"a" . U+0007 . "b"`.
//! Reading is the inverse, and takes all other text for one string: `12:30` is not a list.

use std::borrow::Cow;

use gp2_graph::Atom;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::json;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};
use crate::scale::Scale;

/// Most lists have one atom, and then need no allocation.
pub(crate) type List = SmallVec<[Atom; 1]>;

/// An attribute's value, with as much of a type as its format gives it.
#[derive(Clone)]
pub struct Value<'a> {
    /// How the text is to be understood.
    pub kind: Kind,
    /// The value as text, without the escapes of its format.
    pub text: Cow<'a, str>,
}

/// The type of a [`Value`].
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// Text that may be a number, a list or a string.
    Untyped,
    /// Text that may be a list or a string.
    Text,
    /// A string.
    String,
    /// A number.
    Number,
    /// `true` or `false`.
    Boolean,
    /// An array, an object or `null`, in JSON.
    Json,
}

impl Kind {
    /// The value of this kind with this text.
    #[inline]
    pub fn of<'a>(self, text: impl Into<Cow<'a, str>>) -> Value<'a> {
        let text = text.into();
        Value { kind: self, text }
    }
}

impl Value<'_> {
    pub(crate) const NULL: Self = Self {
        kind: Kind::Json,
        text: Cow::Borrowed("null"),
    };

    /// Whether it stands for no value at all.
    pub fn is_null(&self) -> bool {
        self.kind == Kind::Json && self.text == "null"
    }

    /// Whether its format calls it a number, or has no types and it looks like one that a float holds.
    pub fn is_number(&self) -> bool {
        let is_long_code = self.text.len() > 18 && number::is_digits(&self.text);
        self.kind == Kind::Number
            || self.kind == Kind::Untyped && number::is_standard(&self.text) && !is_long_code
    }

    /// The truth value that it spells, if any.
    pub fn truth(&self) -> Option<bool> {
        match self.word() {
            "true" | "True" | "1" => Some(true),
            "false" | "False" | "0" => Some(false),
            _ => None,
        }
    }

    /// Whether it is an object, or holds one or an array. No list can stand for that.
    #[inline]
    pub(crate) fn is_nested(&self) -> bool {
        self.kind == Kind::Json && json::elements(&self.text).is_none()
    }

    /// Whether its format calls it a string, though it looks like a number.
    pub(crate) fn is_number_as_string(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::String) && number::is_standard(self.text.trim())
    }

    /// The text of a value that is not a list, without surrounding space.
    pub(crate) fn word(&self) -> &str {
        match self.kind {
            Kind::Json => "",
            _ => self.text.trim(),
        }
    }

    pub(crate) fn to_list(&self, scale: Option<Scale>, notes: &mut Notes) -> List {
        let text = &*self.text;
        let atom = match self.kind {
            Kind::Json => {
                let values = json::elements(text).unwrap_or_default();
                return (values.iter().flat_map(|value| value.to_list(scale, notes))).collect();
            }
            _ if let Some(number) = scale.and_then(|scale| scale.read(text.trim(), notes)) => {
                Atom::Int(number)
            }
            Kind::Untyped | Kind::Number if let Some(plain) = number::plain(text) => {
                Atom::Int(plain as i64)
            }
            Kind::Untyped if scale.is_some() && looks_like_number(text) => {
                notes.note_text(Loss::Grouped, text);
                string(text, notes)
            }
            Kind::Untyped if looks_like_number(text) => {
                let whole = number::whole(text).filter(|_| !number::may_be_thousands(text));
                integer_or_string(whole, text, notes)
            }
            Kind::Untyped | Kind::Text => match spelled_list(text, scale) {
                Some(list) => return list.into(),
                None => string(text, notes),
            },
            Kind::String | Kind::Boolean => string(text, notes),
            Kind::Number => integer_or_string(number::whole(text.trim()), text.trim(), notes),
        };
        List::from_buf([atom])
    }
}

/// The text that [`Kind::Untyped`] reads as `list`.
pub(crate) fn untyped_text(list: &[Atom], scale: Option<Scale>) -> Cow<'_, str> {
    match list {
        [Atom::String(text)] if looks_like_number(text) => spell(list, scale).into(),
        _ => text(list, scale),
    }
}

/// The text that [`Kind::Text`] reads as `list`, unless that is a lone integer.
pub(crate) fn text(list: &[Atom], scale: Option<Scale>) -> Cow<'_, str> {
    let is_bare = |text: &str| {
        !text.contains(needs_code)
            && spelled_list(text, scale).is_none()
            && (scale.is_none() || !looks_like_number(text.trim()))
    };
    match list {
        [Atom::String(text)] if is_bare(text) => text.into(),
        _ => spell(list, scale).into(),
    }
}

fn needs_code(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// A list with its strings in quotes.
pub(crate) fn spell(list: &[Atom], scale: Option<Scale>) -> String {
    let atoms: Vec<_> = list.iter().map(|atom| spell_atom(atom, scale)).collect();
    atoms.join(" : ")
}

fn spell_atom(atom: &Atom, scale: Option<Scale>) -> String {
    let text = match atom {
        Atom::Int(number) => return scale.unwrap_or_default().decimal(*number),
        Atom::String(text) => text,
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
fn spelled_list(text: &str, scale: Option<Scale>) -> Option<Vec<Atom>> {
    let mut rest = text;
    let mut list = Vec::new();
    while !rest.is_empty() {
        if !list.is_empty() {
            rest = rest.trim_start().strip_prefix(':')?.trim_start();
        }
        list.push(take_atom(&mut rest, scale)?);
    }
    (text.contains('"') || list.len() != 1 && spell(&list, scale) == text).then_some(list)
}

fn take_atom(rest: &mut &str, scale: Option<Scale>) -> Option<Atom> {
    if !rest.starts_with('"') {
        let (digits, after) = rest.split_at(rest.find([' ', ':']).unwrap_or(rest.len()));
        *rest = after;
        let number = scale.map_or_else(|| digits.parse().ok(), |scale| scale.exactly(digits));
        return number.map(Atom::Int);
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
    notes.note_text(Loss::Character, text);
    let lines: Vec<_> = text.trim().lines().map(str::trim).collect();
    Atom::String(lines.join(" ").replace('\r', " ").replace('"', "'"))
}

fn integer_or_string(whole: Option<i64>, text: &str, notes: &mut Notes) -> Atom {
    whole.map(Atom::Int).unwrap_or_else(|| {
        notes.note_text(Loss::Number, text);
        string(text, notes)
    })
}
