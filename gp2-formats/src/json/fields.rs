//! The fields of the objects that stand for nodes and edges, as ids and attributes.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;
use smallvec::SmallVec;

use super::scanner::{Json, Scanner};
use crate::fault::Fault;
use crate::number;
use crate::value::{Kind, Value};

/// A value that identifies a node, and its place.
type Reference<'a> = (Json<'a>, Range<usize>);

/// The inner objects in which some tools keep attributes.
const HOLDERS: [&str; 4] = ["attributes", "data", "metadata", "properties"];

/// Reads the fields of an object, and then those in its [`HOLDERS`], which `field` is told of. An inner
/// field never stands for an outer one: where both have one name, it is called as in `data.source`.
#[inline(always)]
pub(super) fn fields<'a>(
    scanner: &mut Scanner<'a>,
    what: &str,
    mut field: impl FnMut(&mut Scanner<'a>, &str, Option<&'static str>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut start, mut inner) = (scanner.clone(), SmallVec::<[_; 2]>::new());
    scanner.object(what, |scanner, name| {
        if scanner.peek() == b'{'
            && let Some(holder) = HOLDERS.into_iter().find(|&holder| holder == name)
        {
            inner.push((holder, scanner.clone()));
            return scanner.value().map(drop);
        }
        field(scanner, name, None)
    })?;
    if inner.is_empty() {
        return Ok(());
    }
    let mut taken = HashSet::default();
    start.object(what, |scanner, name| {
        taken.insert(name.to_owned());
        scanner.value().map(drop)
    })?;
    inner.into_iter().try_for_each(|(holder, mut scanner)| {
        scanner.object(what, |scanner, name| match taken.insert(name.to_owned()) {
            true => field(scanner, name, Some(holder)),
            false => field(scanner, &format!("{holder}.{name}"), Some(holder)),
        })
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

/// Reads any value.
#[inline]
pub(super) fn value<'a>(scanner: &mut Scanner<'a>) -> Result<Value<'a>, Fault> {
    let (json, span) = reference(scanner)?;
    Ok(match json {
        Json::String(text) => Kind::String.of(text),
        Json::Number(text) => Kind::Number.of(text),
        Json::Boolean(text) => Kind::Boolean.of(text),
        Json::Null | Json::Nested => Kind::Json.of(&scanner.text[span]),
    })
}

/// The elements of an array that holds neither arrays nor objects, or of `null`.
pub(crate) fn elements(text: &str) -> Option<Vec<Value<'_>>> {
    let (mut scanner, mut values) = (Scanner::new(text), Vec::new());
    if text != "null" {
        (scanner.array(|element| value(element).map(|it| values.push(it)))).ok()?;
        scanner.finish().ok()?;
    }
    let is_scalar = |value: &Value| value.kind != Kind::Json || value.is_null();
    values.iter().all(is_scalar).then_some(values)
}
