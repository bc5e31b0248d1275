//! The fields of the objects that stand for nodes and edges, as ids and attributes.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;

use super::scanner::Scanner;
use crate::fault::Fault;
use crate::number;
use crate::value::{Kind, Value};

/// A value that identifies a node, and its place.
pub(super) type Reference<'a> = (Value<'a>, Range<usize>);

/// The inner objects in which some tools keep attributes.
const HOLDERS: [&str; 4] = ["attributes", "data", "metadata", "properties"];

/// Reads the fields of an object, and then those in its [`HOLDERS`], which `field` is told of. An inner
/// field never stands for an outer one: where both have one name, it is called as in `data.source`.
#[inline(always)]
pub(super) fn fields<'a>(
    scanner: &mut Scanner<'a>,
    what: &str,
    mut field: impl FnMut(&str, Option<&'static str>, Reference<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut start, mut inner) = (*scanner, Vec::new());
    scanner.object(what, |scanner, name| {
        if scanner.peek() == b'{'
            && let Some(holder) = HOLDERS.into_iter().find(|&holder| holder == name)
        {
            inner.push((holder, *scanner));
            return scanner.value().map(drop);
        }
        field(name, None, reference(scanner)?)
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
        scanner.object(what, |at, name| match taken.insert(name.to_owned()) {
            true => field(name, Some(holder), reference(at)?),
            false => field(&format!("{holder}.{name}"), Some(holder), reference(at)?),
        })
    })
}

#[inline(always)]
fn reference<'a>(scanner: &mut Scanner<'a>) -> Result<Reference<'a>, Fault> {
    let start = scanner.place();
    Ok((scanner.value()?, scanner.since(start)))
}

#[inline(always)]
pub(super) fn id_text<'a>(
    Value { kind, text }: Value<'a>,
    span: &Range<usize>,
) -> Result<Cow<'a, str>, Fault> {
    match kind {
        Kind::Number if !number::is_digits(&text) => {
            Ok(number::whole(&text).map_or(text, |whole| whole.to_string().into()))
        }
        Kind::Json if text.starts_with('[') => Ok(tuple(&text).into()),
        Kind::Json => Err(Fault::new(
            span.clone(),
            "a node id must be a string or a number",
        )),
        _ => Ok(text),
    }
}

/// NetworkX writes a tuple that is an id as an array, whose layout must not matter.
fn tuple(text: &str) -> String {
    let compact = text.split('"').enumerate().map(|(index, part)| {
        let is_quoted = index % 2 == 1;
        part.replace(|c: char| !is_quoted && c.is_whitespace(), "")
    });
    compact.collect::<Vec<_>>().join("\"")
}

/// The elements of an array that holds neither arrays nor objects, or of `null`.
pub(crate) fn elements(text: &str) -> Option<Vec<Value<'_>>> {
    let (mut scanner, mut values) = (Scanner::new(text), Vec::new());
    if text != "null" {
        (scanner.array(|element| element.value().map(|it| values.push(it)))).ok()?;
        scanner.finish().ok()?;
    }
    let is_scalar = |value: &Value| value.kind != Kind::Json || value.is_null();
    values.iter().all(is_scalar).then_some(values)
}
