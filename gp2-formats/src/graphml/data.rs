//! GraphML's attributes: the keys that declare them, and the elements that hold their values.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::IS_NUMBER;
use super::xml::{Document, Piece, Tag};
use crate::attributes::{Attributes, Item, Meaning};
use crate::decoder::Decoder;
use crate::fault::{Fault, excerpt};
use crate::value::{Kind, Value};

/// The declaration of an attribute.
#[derive(Clone)]
pub(super) struct Key<'a> {
    pub(super) name: Cow<'a, str>,
    /// What it is for, if that is not everything.
    domain: Option<Cow<'a, str>>,
    /// [`Kind::Untyped`] if two keys with one id disagree.
    kind: Kind,
    declared: Option<Cow<'a, str>>,
}

/// The keys by id. NetworkX can give one id to a key for nodes and to another for edges.
#[derive(Default)]
pub(super) struct Keys<'a> {
    by_id: HashMap<Cow<'a, str>, Vec<Key<'a>>>,
    /// The attributes that have a second one, which says where they are numbers.
    mixed: HashSet<String>,
}

impl<'a> Keys<'a> {
    pub(super) fn declare(&mut self, tag: &Tag<'a>) -> Result<Key<'a>, Fault> {
        let id = tag.required("id")?;
        let name = tag.attribute("attr.name").or(tag.attribute("yfiles.type"));
        let key = Key {
            name: name.unwrap_or(id).clone(),
            domain: tag.attribute("for").filter(|&it| it != "all").cloned(),
            kind: match tag.attribute("attr.type").map(|kind| &**kind) {
                Some("int" | "integer" | "long" | "float" | "double") => Kind::Number,
                Some("boolean") => Kind::Boolean,
                _ => Kind::Text,
            },
            declared: tag.attribute("attr.type").cloned(),
        };
        self.mixed.extend(key.flagged().map(str::to_owned));
        let namesakes = self.by_id.entry(id.clone()).or_default();
        let items = |key: &Key| Item::BOTH.map(|item| key.is_for(item));
        match namesakes.iter_mut().find(|it| items(it) == items(&key)) {
            Some(other) if other.kind != key.kind => other.kind = Kind::Untyped,
            Some(_) => {}
            None => namesakes.push(key.clone()),
        }
        Ok(key)
    }

    /// Whether the type of a key's value depends on another of the item, or the other way round.
    #[inline]
    pub(super) fn is_mixed(&self, key: &Key) -> bool {
        !self.mixed.is_empty() && self.mixed.contains(key.flagged().unwrap_or(&key.name))
    }

    /// The key that a `<data>` tag names, in a node, an edge or neither.
    #[inline]
    pub(super) fn of(&self, tag: &Tag, item: Option<Item>) -> Result<&Key<'a>, Fault> {
        let id = tag.required("key")?;
        let found = match self.by_id.get(&**id).map_or(&[][..], Vec::as_slice) {
            [only] => Some(only),
            keys => (keys.iter()).max_by_key(|key| item.is_some_and(|item| key.is_for(item))),
        };
        found.ok_or_else(|| tag.fault(format!("no `<key>` declares {}", excerpt(id))))
    }
}

/// What a `<data>` or a `<default>` element holds.
pub(super) enum Content<'a> {
    Value(Value<'a>),
    /// The elements in which yEd describes a drawing, and the attributes found in them.
    Drawing(Vec<(&'static str, Value<'a>)>),
}

impl Key<'_> {
    pub(super) fn is_for(&self, item: Item) -> bool {
        self.domain.as_ref().is_none_or(|it| it == item.name())
    }

    /// The name of the attribute of which this one says where it is a number.
    pub(super) fn flagged(&self) -> Option<&str> {
        (self.name.strip_suffix(IS_NUMBER)).filter(|_| self.kind == Kind::Boolean)
    }

    #[inline]
    pub(super) fn set(&self, content: &Content, on: &mut Attributes, decoder: &mut Decoder) {
        let (item, name) = (on.item, &*self.name);
        match content {
            Content::Value(value) => {
                // Line ends around a label or a number only lay out the file.
                let is_laid_out = value.text.bytes().any(|byte| byte == b'\n')
                    && (value.kind != Kind::Text
                        || decoder.meaning(item, name).is_some_and(Meaning::is_of_list));
                match is_laid_out {
                    true => decoder.set(on, name, &value.kind.of(value.text.trim())),
                    false => decoder.set(on, name, value),
                }
                decoder.describe(item, &self.name, |column| {
                    if column.declared.is_none() {
                        column.declared = self.declared.as_deref().map(str::to_owned);
                    }
                });
            }
            Content::Drawing(settings) => {
                decoder.lose(&self.name);
                (settings.iter()).for_each(|(name, value)| decoder.set(on, name, value));
            }
        }
    }

    /// Reads to the end of the element just opened, which holds a value for this key.
    #[inline]
    pub(super) fn read<'a>(&self, document: &mut Document<'a>) -> Result<Content<'a>, Fault> {
        let mut text = Cow::Borrowed("");
        loop {
            match document.next()? {
                Some(Piece::Text(more)) if text.is_empty() => text = more,
                Some(Piece::Text(more)) => text.to_mut().push_str(&more),
                Some(Piece::Open) => return self.read_drawing(document),
                Some(Piece::Close) | None => return Ok(Content::Value(self.value(text))),
            }
        }
    }

    #[inline]
    fn value<'a>(&self, text: Cow<'a, str>) -> Value<'a> {
        match self.kind {
            Kind::Number | Kind::Boolean if text.trim_start().is_empty() => Value::NULL,
            kind => kind.of(text),
        }
    }

    /// Finds the first label and the position, in yEd's elements or in those of yEd Live. The first
    /// of them has just been opened.
    fn read_drawing<'a>(&self, document: &mut Document<'a>) -> Result<Content<'a>, Fault> {
        let depth = document.depth - 1;
        let (mut label, mut in_label, mut settings) = (String::new(), false, Vec::new());
        let mut piece = Some(Piece::Open);
        while document.depth >= depth {
            let (tag, has_label) = (&document.tag, !label.trim_start().is_empty());
            match piece {
                Some(Piece::Text(more)) if in_label => label += &more,
                Some(Piece::Open) => {
                    in_label =
                        !has_label && matches!(tag.name, "NodeLabel" | "EdgeLabel" | "Label.Text");
                    if let ("Label", Some(text), false) =
                        (tag.name, tag.attribute("Text"), has_label)
                    {
                        // XAML puts `{}` before a text that starts with a brace.
                        label += text.strip_prefix("{}").unwrap_or(text);
                    }
                    settings.extend(self.position(tag).into_iter().flatten());
                }
                _ => in_label = false,
            }
            piece = document.next()?;
        }
        if !label.trim().is_empty() {
            settings.push(("label", Kind::Untyped.of(label.trim().to_owned())));
        }
        Ok(Content::Drawing(settings))
    }

    fn position<'a>(&self, tag: &Tag<'a>) -> Option<[(&'static str, Value<'a>); 2]> {
        let [x, y] = match tag.name {
            "Geometry" => ["x", "y"],
            "RectD" if self.name.ends_with("Geometry") => ["X", "Y"],
            _ => return None,
        };
        let number = |axis| Kind::Number.of(tag.attribute(axis).cloned().unwrap_or("0".into()));
        Some([("x", number(x)), ("y", number(y))])
    }
}
