//! The fields of the objects that stand for nodes and edges, as ids and attributes.

use std::borrow::Cow;
use std::ops::Range;

use super::scanner::{Json, Scanner};
use crate::attributes::{Attributes, Item};
use crate::fault::Fault;
use crate::notes::Notes;
use crate::number;
use crate::value::Value;

/// A value that identifies a node, and its place.
type Reference<'a> = (Json<'a>, Range<usize>);

/// Reads the fields of an object, and also those in the object that some tools keep attributes in.
/// `field` is told which are such inner ones.
#[inline(always)]
pub(super) fn fields<'a>(
    scanner: &mut Scanner<'a>,
    what: &str,
    mut field: impl FnMut(&mut Scanner<'a>, &str, bool) -> Result<(), Fault>,
) -> Result<(), Fault> {
    scanner.object(what, |scanner, name| match name {
        "attributes" | "data" | "metadata" | "properties" if scanner.peek() == b'{' => {
            scanner.object(what, |scanner, name| field(scanner, name, true))
        }
        _ => field(scanner, name, false),
    })
}

#[inline(always)]
pub(super) fn reference<'a>(scanner: &mut Scanner<'a>) -> Result<Reference<'a>, Fault> {
    let start = scanner.place();
    Ok((scanner.value()?, scanner.since(start)))
}

#[inline(always)]
pub(super) fn id_text<'a>(
    id: Json<'a>,
    span: &Range<usize>,
    scanner: &Scanner<'a>,
) -> Result<Cow<'a, str>, Fault> {
    match id {
        Json::String(text) => Ok(text),
        Json::Number(text)
            if !number::is_digits(text)
                && let Some(whole) = number::whole(text) =>
        {
            Ok(whole.to_string().into())
        }
        Json::Number(text) | Json::Boolean(text) => Ok(text.into()),
        _ => tuple(&scanner.text[span.clone()])
            .map(Cow::Owned)
            .ok_or_else(|| Fault::new(span.clone(), "a node id must be a string or a number")),
    }
}

/// NetworkX writes a tuple that is an id as an array, whose layout must not matter.
fn tuple(text: &str) -> Option<String> {
    let compact = text.split('"').enumerate().map(|(index, part)| {
        let is_quoted = index % 2 == 1;
        part.replace(|c: char| !is_quoted && c.is_whitespace(), "")
    });
    (text.starts_with('[')).then(|| compact.collect::<Vec<_>>().join("\""))
}

/// Reads the value of an attribute. Any but a scalar or an array of scalars is left out.
#[inline]
pub(super) fn set(
    scanner: &mut Scanner,
    item: Item,
    name: &str,
    attributes: &mut Attributes,
    notes: &mut Notes,
) -> Result<(), Fault> {
    let value = if scanner.peek() == b'[' {
        let mut values = Vec::new();
        scanner.array(|element| element.value().map(|value| values.push(scalar(value))))?;
        values.into_iter().collect::<Option<_>>().map(Value::List)
    } else {
        scalar(scanner.value()?)
    };
    match value {
        Some(value) => attributes.set(item, name, &value, notes),
        None => notes.note_attribute(name),
    }
    Ok(())
}

#[inline]
fn scalar(value: Json<'_>) -> Option<Value<'_>> {
    Some(match value {
        Json::String(text) => Value::String(text),
        Json::Number(text) => Value::Number(text.into()),
        Json::Boolean(text) => Value::String(text.into()),
        Json::Null => Value::List(Vec::new()),
        Json::Nested => return None,
    })
}
