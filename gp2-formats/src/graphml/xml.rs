//! An XML document as a flat run of openings, closings and text, in which every fault has a place.
//!
//! This is ours because large graphs are mostly tags, on which quick-xml is several times slower.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::Encoding;
use quick_xml::escape::unescape;

use crate::fault::{Fault, excerpt};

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
    attributes: Vec<(&'a str, Cow<'a, str>)>,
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

    /// The part of the file that is an attribute's value, if it has one without entities.
    pub(super) fn as_written(&self, name: &str) -> &'a str {
        match self.attribute(name) {
            Some(Cow::Borrowed(value)) => value,
            _ => "",
        }
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span.clone(), message)
    }
}

pub(super) struct Document<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// The full names of the open elements.
    open: Vec<&'a str>,
    /// Whether the last tag ended in `/>`, and its closing is still to come.
    closes_itself: bool,
    /// The last that was opened.
    pub(super) tag: Tag<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Document {
            text,
            at: 0,
            open: Vec::new(),
            closes_itself: false,
            tag: Tag::default(),
        }
    }

    /// How many elements are open.
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Passes the space before the next piece, where text does not matter.
    #[inline]
    pub(super) fn skip_layout(&mut self) {
        let blanks = self
            .rest()
            .iter()
            .take_while(|byte| byte.is_ascii_whitespace());
        self.at += blanks.count();
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Piece<'a>>, Fault> {
        if std::mem::take(&mut self.closes_itself) {
            self.open.pop();
            return Ok(Some(Piece::Close));
        }
        loop {
            let piece = match self.rest() {
                [] if self.open.is_empty() => return Ok(None),
                [] => return Err(self.cut_short()),
                [b'<', b'/', ..] => self.closing_tag()?,
                [b'<', b'!' | b'?', ..] => match self.special()? {
                    Some(data) => Piece::Text(data.into()),
                    None => continue,
                },
                [b'<', ..] => self.opening_tag()?,
                _ => self.characters()?,
            };
            return Ok(Some(piece));
        }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    fn characters(&mut self) -> Result<Piece<'a>, Fault> {
        let start = self.at;
        let text = self.characters_up_to(b'<')?;
        if self.open.is_empty() && !text.trim().is_empty() {
            let raw = &self.text[start..self.at];
            let offset = self.at - raw.trim_start().len();
            return Err(Fault::at(offset, "this text is outside `<graphml>`"));
        }
        Ok(Piece::Text(text))
    }

    /// Reads up to `end` or the end of the file, and replaces entities.
    #[inline(always)]
    fn characters_up_to(&mut self, end: u8) -> Result<Cow<'a, str>, Fault> {
        let start = self.at;
        let plain = self
            .rest()
            .iter()
            .take_while(|&&byte| byte != end && byte != b'&');
        self.at += plain.count();
        if self.rest().first() != Some(&b'&') {
            return Ok(self.text[start..self.at].into());
        }
        self.with_entities(start, end)
    }

    #[cold]
    fn with_entities(&mut self, start: usize, end: u8) -> Result<Cow<'a, str>, Fault> {
        self.at += memchr::memchr(end, self.rest()).unwrap_or(self.rest().len());
        let raw = &self.text[start..self.at];
        unescape(raw).map_err(|_| {
            let entity = |at: usize| raw[at..].split_inclusive(';').next().unwrap_or_default();
            let mut places = raw.match_indices('&').map(|(at, _)| at);
            let at = places
                .find(|&at| unescape(entity(at)).is_err())
                .unwrap_or(0);
            let message = format!(
                "{} is no entity of XML: write `&` as `&amp;`",
                excerpt(entity(at))
            );
            Fault::at(start + at, message)
        })
    }

    #[inline]
    fn opening_tag(&mut self) -> Result<Piece<'a>, Fault> {
        let start = self.at;
        self.at += 1;
        let name = self.name("the name of an element")?;
        self.tag.attributes.clear();
        loop {
            match self.peek() {
                b'>' => break,
                b'/' => {
                    self.at += 1;
                    self.closes_itself = true;
                    break;
                }
                _ => self.attribute()?,
            }
        }
        self.expect(b'>', "`>`")?;
        self.open.push(name);
        let prefix = name.bytes().position(|byte| byte == b':');
        self.tag.name = prefix.map_or(name, |colon| &name[colon + 1..]);
        self.tag.span = start..self.at;
        Ok(Piece::Open)
    }

    #[inline]
    fn attribute(&mut self) -> Result<(), Fault> {
        let name = self.name("an attribute or `>`")?;
        self.expect(b'=', "`=` after the name of an attribute")?;
        let quote = if self.peek() == b'\'' { b'\'' } else { b'"' };
        self.expect(quote, "a value in quotes")?;
        let value = self.characters_up_to(quote)?;
        self.expect(quote, "a closing quote")?;
        self.tag.attributes.push((name, value));
        Ok(())
    }

    #[inline]
    fn closing_tag(&mut self) -> Result<Piece<'a>, Fault> {
        let start = self.at;
        self.at += 2;
        let name = self.name("the name of an element")?;
        self.expect(b'>', "`>`")?;
        let message = match self.open.pop() {
            Some(open) if open == name => return Ok(Piece::Close),
            Some(open) => format!("invalid XML: {} must be closed first", excerpt(open)),
            None => "invalid XML: no element is open".to_owned(),
        };
        Err(Fault::new(start..self.at, message))
    }

    /// Passes a comment or a declaration, or reads a `CDATA` section.
    fn special(&mut self) -> Result<Option<&'a str>, Fault> {
        let rest = &self.text[self.at..];
        let has_subset = || rest.bytes().find(|byte| b"[>".contains(byte)) == Some(b'[');
        let (opening, closing) = match rest {
            _ if rest.starts_with("<![CDATA[") => ("<![CDATA[", "]]>"),
            _ if rest.starts_with("<!--") => ("<!--", "-->"),
            _ if rest.starts_with("<?") => ("<?", ">"),
            _ if has_subset() => ("<!", "]>"),
            _ => ("<!", ">"),
        };
        let Some((inside, _)) = rest[opening.len()..].split_once(closing) else {
            return Err(Fault::at(
                self.at,
                format!("invalid XML: no `{closing}` closes this"),
            ));
        };
        self.at += opening.len() + inside.len() + closing.len();
        Ok((closing == "]]>").then_some(inside))
    }

    #[inline(always)]
    fn name(&mut self, what: &str) -> Result<&'a str, Fault> {
        let start = self.at;
        self.at += self
            .rest()
            .iter()
            .take_while(|&&byte| IS_NAME[usize::from(byte)])
            .count();
        if self.rest().first().is_some_and(|byte| !byte.is_ascii()) {
            let is_name = |c: char| c.is_alphanumeric() || c.is_ascii() && IS_NAME[c as usize];
            let rest = &self.text[self.at..];
            self.at += rest.len() - rest.trim_start_matches(is_name).len();
        }
        match &self.text[start..self.at] {
            "" => Err(self.expected(what)),
            name => Ok(name),
        }
    }

    /// Passes space, of any kind that a pasted tag may have, and returns the next byte or zero.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.rest().first() {
                Some(b' ' | b'\t' | b'\n') => self.at += 1,
                Some(0x80..) if self.text[self.at..].starts_with(char::is_whitespace) => {
                    self.at = self.text.ceil_char_boundary(self.at + 1);
                }
                next => return next.copied().unwrap_or(0),
            }
        }
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, what: &str) -> Result<(), Fault> {
        if self.peek() != byte {
            return Err(self.expected(what));
        }
        self.at += 1;
        Ok(())
    }

    #[cold]
    fn expected(&self, what: &str) -> Fault {
        match self.rest() {
            [] => self.cut_short(),
            _ => Fault::at(self.at, format!("invalid XML: expected {what}")),
        }
    }

    fn cut_short(&self) -> Fault {
        Fault::new(self.at..self.at, "the file ends before `</graphml>`")
    }
}

/// Which bytes of ASCII can be in a name.
const IS_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b':');
        byte += 1;
    }
    table
};
