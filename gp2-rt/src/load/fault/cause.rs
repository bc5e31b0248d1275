//! What can be wrong with a host, and its plain wording.

use crate::Exhausted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::load) enum Cause {
    Expected(&'static str),
    NoGraph,
    NotAnAtom,
    NotAMark,
    DashedNode,
    Bidirectional,
    IntegerTooLarge,
    OpenString,
    RepeatedId,
    NoSuchNode,
    TextAfterEnd,
    /// Makes the loader decode the file and start again.
    NotUtf8,
    Exhausted(Exhausted),
}

impl Cause {
    pub(super) fn describe(self, token: &str) -> (String, Option<&'static str>) {
        const SHAPE: &str = "a host looks like `[ (0, empty) (1, \"a\" # red) | (0, 0, 1, 5) ]`";
        let found = match token.chars().next() {
            Some(character) if character.is_control() => {
                format!("the character U+{:04X}", u32::from(character))
            }
            _ => format!("`{token}`"),
        };
        match self {
            Self::NoGraph if token.is_empty() => (
                "the file is empty, and a host graph was expected".into(),
                Some("the graph without nodes is `[ | ]`"),
            ),
            _ if token.is_empty() => (
                "the text ends in the middle of the graph".into(),
                Some("the file may have been cut off"),
            ),
            Self::NoGraph => (
                format!("expected `[` to start a host graph, found {found}"),
                Some(SHAPE),
            ),
            Self::Expected(what) => (format!("expected {what}, found {found}"), Some(SHAPE)),
            Self::NotAnAtom => (
                format!("expected an integer, a string or `empty`, found {found}"),
                None,
            ),
            Self::NotAMark if token == "any" => {
                ("the mark `any` can be used only in rules".into(), None)
            }
            Self::NotAMark => (
                format!("{found} is not a mark"),
                Some("the marks are red, green, blue, grey and, for edges, dashed"),
            ),
            Self::DashedNode => ("only an edge can be dashed".into(), None),
            Self::Bidirectional => ("an edge can be bidirectional only in a rule".into(), None),
            Self::IntegerTooLarge => (
                format!("the integer {found} is too large for 64 bits"),
                Some("integers range from -9223372036854775808 to 9223372036854775807"),
            ),
            Self::OpenString => (
                "this string is not closed on its line".into(),
                Some("end it with `\"`"),
            ),
            Self::RepeatedId => (
                format!("the node id {found} is repeated"),
                Some("every node needs an id of its own"),
            ),
            Self::NoSuchNode => (
                format!("this edge names node {found}, but there is no such node"),
                Some("an edge is `(id, source, target, label)`"),
            ),
            Self::TextAfterEnd => (
                format!("found {found} after the end of the graph"),
                Some("a host file holds one graph"),
            ),
            Self::NotUtf8 => ("this is not text".into(), None),
            Self::Exhausted(exhausted) => (exhausted.to_string(), None),
        }
    }
}
