//! An XML document as a flat run of openings, closings and text, in which every fault has a place.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::Encoding;
use quick_xml::Reader;
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};

use super::entities::Entities;
use crate::fault::{Fault, excerpt};
use crate::input::{NO_BREAK_SPACES, has_no_break_space};

/// The encoding that the `<?xml … ?>` at the start of a file names, if it is one in which that
/// line could be read.
pub(crate) fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = declaration.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let name = after.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label_no_replacement(name).map(Encoding::output_encoding)
}

pub(super) enum Piece<'a> {
    /// The tag is [`Document::tag`].
    Open,
    Close,
    Text(Cow<'a, str>),
}

/// The opening tag of an element.
#[derive(Default)]
pub(super) struct Tag<'a> {
    /// Without its namespace.
    pub(super) name: &'a str,
    pub(super) attributes: Vec<(&'a str, Cow<'a, str>)>,
    pub(super) span: Range<usize>,
}

impl<'a> Tag<'a> {
    #[inline]
    pub(super) fn attribute(&self, name: &str) -> Option<&Cow<'a, str>> {
        let found = self.attributes.iter().find(|(other, _)| *other == name);
        found.map(|(_, value)| value)
    }

    #[inline]
    pub(super) fn required(&self, name: &str) -> Result<&Cow<'a, str>, Fault> {
        let missing = || self.fault(format!("this <{}> has no `{name}`", self.name));
        self.attribute(name).ok_or_else(missing)
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span.clone(), message)
    }
}

pub(super) struct Document<'a> {
    pub(super) text: &'a str,
    /// It is given only markup, and always stands before some.
    reader: Reader<&'a [u8]>,
    entities: Entities<'a>,
    /// How many elements are open.
    pub(super) depth: usize,
    /// Whether the last tag ended in `/>`, and its closing is still to come.
    closes_itself: bool,
    /// The last that was opened.
    pub(super) tag: Tag<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Document {
            text,
            reader: Reader::from_str(text),
            entities: Entities::for_text(text.len()),
            depth: 0,
            closes_itself: false,
            tag: Tag::default(),
        }
    }

    #[inline]
    pub(super) fn place(&self) -> usize {
        self.text.len() - self.reader.get_ref().len()
    }

    /// Goes on from a later place, at which the same elements are open.
    #[inline]
    pub(super) fn skip_to(&mut self, place: usize) {
        *self.reader.get_mut() = &self.text.as_bytes()[place..];
    }

    /// Passes the space before the next piece, where text does not matter.
    #[inline]
    pub(super) fn skip_layout(&mut self) {
        *self.reader.get_mut() = self.reader.get_ref().trim_ascii_start();
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Piece<'a>>, Fault> {
        if std::mem::take(&mut self.closes_itself) {
            self.depth -= 1;
            return Ok(Some(Piece::Close));
        }
        loop {
            let start = self.place();
            match self.reader.get_ref().first() {
                None if self.depth == 0 => return Ok(None),
                None => return Err(Fault::at(start, "the file ends before `</graphml>`")),
                Some(b'<') => {}
                Some(_) => return self.characters(start).map(Some),
            }
            let event = self.reader.read_event();
            match event.map_err(|error| invalid(start, &error))? {
                Event::Start(tag) => self.open(start, tag.len(), tag.name().0.len())?,
                Event::Empty(tag) => {
                    self.closes_itself = true;
                    self.open(start, tag.len(), tag.name().0.len())?;
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(Some(Piece::Close));
                }
                Event::CData(data) => return Ok(Some(Piece::Text(data.into_inner()))),
                Event::DocType(_) => {
                    self.entities.declare(&self.text[start + 2..self.place()]);
                    continue;
                }
                _ => continue,
            }
            return Ok(Some(Piece::Open));
        }
    }

    #[inline]
    fn characters(&mut self, start: usize) -> Result<Piece<'a>, Fault> {
        let rest = &self.text[start..];
        let length = rest.bytes().position(|byte| byte == b'<');
        let raw = &rest[..length.unwrap_or(rest.len())];
        self.skip_to(start + raw.len());
        if self.depth == 0 && !raw.trim().is_empty() {
            let offset = self.place() - raw.trim_start().len();
            return Err(Fault::at(offset, "this text is outside `<graphml>`"));
        }
        self.replace_entities(raw).map(Piece::Text)
    }

    #[inline]
    fn replace_entities(&mut self, raw: &'a str) -> Result<Cow<'a, str>, Fault> {
        let start = raw.as_ptr().addr() - self.text.as_ptr().addr();
        (self.entities.replace(raw)).map_err(|(offset, reason)| Fault::at(start + offset, reason))
    }

    /// Takes the tag at `start`, which has so many bytes between its brackets and in its name.
    #[inline]
    fn open(&mut self, start: usize, length: usize, name_length: usize) -> Result<(), Fault> {
        let inside = &self.text[start + 1..][..length];
        let name = &inside[..name_length];
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(expected(start + 1, "the name of an element"));
        }
        let prefix = name.bytes().position(|byte| byte == b':');
        self.tag.name = prefix.map_or(name, |colon| &name[colon + 1..]);
        self.tag.span = start..self.place();
        self.tag.attributes.clear();
        self.depth += 1;
        for attribute in Attributes::new(inside, name_length).with_checks(false) {
            let attribute = attribute.map_err(|error| invalid_attribute(start + 1, &error))?;
            let value = match attribute.value {
                Cow::Borrowed(raw) => self.replace_entities(raw)?,
                owned => owned,
            };
            self.tag.attributes.push((attribute.key.0, value));
        }
        Ok(())
    }
}

#[cold]
fn invalid(start: usize, error: &Error) -> Fault {
    let reason = match error {
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, .. }) => {
            format!("{} must be closed first", excerpt(expected))
        }
        Error::IllFormed(IllFormedError::UnmatchedEndTag(_)) => "no element is open".to_owned(),
        Error::Syntax(_) => "the file ends before this is closed, or a quote in it is".to_owned(),
        error => error.to_string(),
    };
    Fault::at(start, format!("invalid XML: {reason}"))
}

#[cold]
fn invalid_attribute(start: usize, error: &AttrError) -> Fault {
    use AttrError::{Duplicated, ExpectedEq, ExpectedQuote, ExpectedValue, UnquotedValue};
    match *error {
        ExpectedEq(at) => expected(start + at, "`=` after the name of an attribute"),
        ExpectedQuote(at, _) => expected(start + at, "a closing quote"),
        ExpectedValue(at) | UnquotedValue(at) => expected(start + at, "a value in quotes"),
        Duplicated(at, _) => expected(start + at, "another attribute"),
    }
}

fn expected(offset: usize, what: &str) -> Fault {
    Fault::at(offset, format!("invalid XML: expected {what}"))
}

/// The text with plain spaces for the no-break spaces that a pasted tag may have between its parts.
/// Every byte keeps its place.
pub(super) fn with_plain_layout(text: &str) -> Cow<'_, str> {
    if !has_no_break_space(text) {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find('<') {
        plain += &rest[..start];
        rest = &rest[start..];
        let verbatim = [("<![CDATA[", "]]>"), ("<!--", "-->")];
        if let Some((_, closing)) = verbatim.iter().find(|it| rest.starts_with(it.0)) {
            let (inside, after) = rest.split_at(rest.find(closing).unwrap_or(rest.len()));
            (plain, rest) = (plain + inside, after);
            continue;
        }
        let (mut characters, mut quote) = (rest.chars(), None);
        for character in characters.by_ref() {
            match (quote, character) {
                (None, '"' | '\'') => quote = Some(character),
                (Some(open), _) if open == character => quote = None,
                (None, _) if NO_BREAK_SPACES.contains(&character) => {
                    plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
                    continue;
                }
                _ => {}
            }
            plain.push(character);
            if (quote, character) == (None, '>') {
                break;
            }
        }
        rest = characters.as_str();
    }
    (plain + rest).into()
}
