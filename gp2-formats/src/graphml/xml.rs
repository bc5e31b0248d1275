//! An XML document as a flat run of openings, closings and text, in which every fault has a place.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::fault::{Fault, excerpt, with_plain_spaces};

pub(super) enum Piece<'a> {
    Open(Tag<'a>),
    Close,
    Text(Cow<'a, str>),
}

/// The opening tag of an element.
pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    pub(super) span: Range<usize>,
}

impl Tag<'_> {
    /// The name without its namespace.
    pub(super) fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>, Fault> {
        let found = self.start.try_get_attribute(name);
        let found = found.map_err(|error| self.fault(format!("invalid XML: {error}")))?;
        let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
        (value.transpose()).map_err(|error| self.fault(format!("invalid XML: {error}")))
    }

    pub(super) fn required(&self, name: &str) -> Result<Cow<'_, str>, Fault> {
        let missing = || self.fault(format!("this <{}> has no `{name}`", self.name()));
        self.attribute(name)?.ok_or_else(missing)
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span.clone(), message)
    }
}

pub(super) struct Document<'a> {
    reader: Reader<&'a [u8]>,
    depth: usize,
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Document { reader, depth: 0 }
    }

    /// How many elements are open.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn next(&mut self) -> Result<Option<Piece<'a>>, Fault> {
        loop {
            let start = self.reader.buffer_position() as usize;
            let event = self.reader.read_event().map_err(|error| {
                let offset = start.max(self.reader.error_position() as usize);
                Fault::at(offset, format!("invalid XML: {error}"))
            })?;
            let span = start..self.reader.buffer_position() as usize;
            let text = match event {
                Event::Start(start) => {
                    self.depth += 1;
                    return Ok(Some(Piece::Open(Tag { start, span })));
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(Some(Piece::Close));
                }
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => return Err(Fault::new(span, "the file ends before `</graphml>`")),
                Event::Text(text) => text.into_inner(),
                Event::CData(text) => text.into_inner(),
                Event::GeneralRef(name) => entity(&name, span.clone())?.into(),
                _ => continue,
            };
            if self.depth == 0 && !text.trim().is_empty() {
                let offset = span.start + text.len() - text.trim_start().len();
                return Err(Fault::at(offset, "this text is outside `<graphml>`"));
            }
            return Ok(Some(Piece::Text(text)));
        }
    }
}

fn entity(name: &str, span: Range<usize>) -> Result<String, Fault> {
    let entity = format!("&{name};");
    let unknown = |_| Fault::new(span, format!("{} is no entity of XML", excerpt(&entity)));
    unescape(&entity).map(Cow::into_owned).map_err(unknown)
}

/// Makes plain the no-break spaces that separate the parts of a tag.
pub(super) fn with_plain_tags(text: &str) -> Cow<'_, str> {
    let (mut in_tag, mut quote, mut previous) = (false, None, ' ');
    with_plain_spaces(text, |character| {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            (_, Some(_)) => {}
            ('"' | '\'', _) if in_tag => quote = Some(character),
            ('<', _) => in_tag = true,
            ('>', _) => in_tag = false,
            ('!', _) if previous == '<' => in_tag = false,
            _ => {}
        }
        previous = character;
        in_tag && quote.is_none()
    })
}
