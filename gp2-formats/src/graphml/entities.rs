//! XML's entities: its own, such as `&amp;`, and those that a file declares in its `<!DOCTYPE>`.
//!
//! Nothing outside the file is ever read, and the text that entities stand for is bounded.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::escape::unescape;

use crate::fault::excerpt;

const MOST_NESTING: usize = 16;

pub(super) struct Entities<'a> {
    /// There is no text for one that refers to another file.
    declared: HashMap<&'a str, Option<&'a str>>,
    /// How many more bytes the declared ones may stand for.
    room: usize,
}

impl<'a> Entities<'a> {
    pub(super) fn for_text(bytes: usize) -> Self {
        Self {
            declared: HashMap::default(),
            room: bytes.saturating_mul(4).saturating_add(1 << 20),
        }
    }

    /// Takes the declarations of a `<!DOCTYPE>`. The first of each name counts.
    pub(super) fn declare(&mut self, doctype: &'a str) {
        let mut rest = doctype;
        while let Some((_, after)) = rest.split_once("<!") {
            rest = after;
            if let Some(comment) = rest.strip_prefix("--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some(entity) = rest.strip_prefix("ENTITY")
                && let Some((name, after)) = entity.trim_start().split_once(char::is_whitespace)
            {
                let mut value = after.trim_start().chars();
                let quote = value.next().filter(|first| "\"'".contains(*first));
                let quoted = quote.and_then(|quote| value.as_str().split_once(quote));
                self.declared
                    .entry(name)
                    .or_insert(quoted.map(|(text, _)| text));
                rest = quoted.map_or(after, |(_, after)| after);
            }
        }
    }

    /// Replaces the entities of a text. The error has the offset of one, and what is wrong with it.
    #[inline]
    pub(super) fn replace(&mut self, raw: &'a str) -> Result<Cow<'a, str>, (usize, String)> {
        if !raw.bytes().any(|byte| byte == b'&') {
            return Ok(raw.into());
        }
        let mut text = String::new();
        self.append(raw, 0, &mut text).map(|()| text.into())
    }

    fn append(
        &mut self,
        raw: &str,
        depth: usize,
        text: &mut String,
    ) -> Result<(), (usize, String)> {
        let mut done = 0;
        while let Some(start) = raw[done..].find('&').map(|offset| done + offset) {
            let entity = raw[start..].split_inclusive(';').next().unwrap_or_default();
            *text += &raw[done..start];
            (self.append_one(entity, depth, text)).map_err(|reason| (start, reason))?;
            done = start + entity.len();
        }
        *text += &raw[done..];
        Ok(())
    }

    fn append_one(&mut self, entity: &str, depth: usize, text: &mut String) -> Result<(), String> {
        if let Ok(character) = unescape(entity) {
            *text += &character;
            return Ok(());
        }
        let name = entity[1..].strip_suffix(';').unwrap_or_default();
        let reason = match self.declared.get(name) {
            None => "is no entity of XML: write `&` as `&amp;`",
            Some(None) => "stands for another file, which is not read",
            Some(Some(value)) if value.contains('<') => {
                "stands for elements, which is not supported"
            }
            Some(Some(value)) if depth == MOST_NESTING || value.len() >= self.room => {
                "stands for too much text"
            }
            Some(&Some(value)) => {
                self.room -= value.len() + 1;
                return self
                    .append(value, depth + 1, text)
                    .map_err(|(_, reason)| reason);
            }
        };
        Err(format!("{} {reason}", excerpt(entity)))
    }
}
