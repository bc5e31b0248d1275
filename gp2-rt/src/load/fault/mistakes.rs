//! The usual mistakes in a host, for which the token where scanning stopped is beside the point.

use std::ops::Range;

use memchr::memmem;

use super::cause::Cause;
use super::place::Excerpt;
use crate::names::is_name_byte;

/// The most bytes on each side of a fault that are looked at.
const REACH: usize = 80;

/// The mistake that a fault at byte `at` comes from, with its mend.
pub(super) fn recognise(text: &[u8], at: usize, cause: Cause) -> Option<Excerpt> {
    let site = Surroundings { text, at };
    match cause {
        Cause::NotAnAtom => site.number().or_else(|| site.bare_word()),
        Cause::NoSuchNode => site.renumbered_node(),
        Cause::Expected(what) if what.contains("edge's") => site.short_edge(),
        Cause::Expected(what) if what.contains("node id") => site.node_without_id(),
        Cause::Expected(what)
            if ["`)`", "digits", "the end"]
                .iter()
                .any(|it| what.starts_with(it)) =>
        {
            site.number().or_else(|| site.behind_label())
        }
        _ => None,
    }
}

/// Where scanning stopped.
struct Surroundings<'a> {
    text: &'a [u8],
    at: usize,
}

impl Surroundings<'_> {
    /// The bytes around the fault that belong together.
    fn run(&self, belongs: impl Fn(u8) -> bool) -> Range<usize> {
        let (before, after) = self.text.split_at(self.at);
        let back = before
            .iter()
            .rev()
            .take(REACH)
            .take_while(|&&it| belongs(it));
        let ahead = after.iter().take(REACH).take_while(|&&it| belongs(it));
        self.at - back.count()..self.at + ahead.count()
    }

    fn read(&self, bytes: Range<usize>) -> Option<String> {
        String::from_utf8(self.text[bytes].to_vec()).ok()
    }

    fn place(&self, bytes: Range<usize>, message: &str, hint: &str, mend: Option<&str>) -> Excerpt {
        Excerpt {
            hint: Some(hint.to_owned()),
            replacement: mend.map(str::to_owned),
            ..Excerpt::new(self.text, bytes, message)
        }
    }

    /// `1.5`, `1e6`, `+2`, `1/2` or `2024-01-31`
    fn number(&self) -> Option<Excerpt> {
        let bytes = self.run(|byte| is_name_byte(byte) || b"+-./".contains(&byte));
        let number = self.read(bytes.clone()).filter(|_| bytes.end > self.at)?;
        let digits = number.trim_start_matches(['+', '-', '.']);
        if !digits.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        if let Ok(value) = number.parse::<i64>() {
            let (message, mend) = ("a positive integer has no sign", value.to_string());
            let place = self.place(bytes, message, &format!("write `{mend}`"), Some(&mend));
            return number.starts_with('+').then_some(place);
        }
        let message = format!("the only numbers in labels are integers, and `{number}` is none");
        let string = format!("\"{number}\"");
        let hint = match number.parse::<f64>() {
            Ok(_) => format!("count in smaller units, or write the string `{string}`"),
            Err(_) => format!("if a string is meant, write `{string}`"),
        };
        Some(self.place(bytes, &message, &hint, Some(&string)))
    }

    /// `Apple`, `New York`, `Empty` or `red`
    fn bare_word(&self) -> Option<Excerpt> {
        let end = self
            .run(|byte| is_name_byte(byte) || byte >= 0x80 || b" -.".contains(&byte))
            .end;
        let words = self.read(self.at..end)?.trim_end().to_owned();
        let bytes = self.at..self.at + words.len();
        let (message, mend) = match &*words {
            word if !word.starts_with(char::is_alphabetic) => return None,
            word if word.eq_ignore_ascii_case("empty") => {
                ("keywords are in small letters", "empty".into())
            }
            word if gp2_syntax::mark_named(word.as_bytes()).is_some() => {
                ("a mark follows a list and `#`", format!("empty # {word}"))
            }
            _ => {
                let message = format!("`{words}` is no string, and a host has no variables");
                let string = format!("\"{words}\"");
                let hint =
                    format!("if a string is meant, write `{string}`; the empty list is `empty`");
                return Some(self.place(bytes, &message, &hint, Some(&string)));
            }
        };
        Some(self.place(bytes, message, &format!("write `{mend}`"), Some(&mend)))
    }

    /// `1,5` or `1 + 2`
    fn behind_label(&self) -> Option<Excerpt> {
        let (message, hint) = match self.text.get(self.at)? {
            b',' => (
                "a label holds no `,`",
                "numbers are integers, a list is joined by `:`, and edges come after the `|`",
            ),
            b'+' | b'-' | b'*' | b'/' | b'.' => (
                "the labels of a host are constants",
                "write the result: only a rule can compute",
            ),
            _ => return None,
        };
        Some(self.place(self.at..self.at + 1, message, hint, None))
    }

    /// The place of the node or edge around the fault, and its fields.
    fn item(&self) -> Option<(Range<usize>, Vec<String>)> {
        let inside = self.run(|byte| !b"()\r\n".contains(&byte));
        let bytes = inside.start.checked_sub(1)?..inside.end + 1;
        let text = self.read(inside)?;
        let is_whole = matches!(self.text.get(bytes.clone())?, [b'(', .., b')'])
            && text.matches('"').count() % 2 == 0;
        let mut in_string = false;
        let fields = text.split(|character| {
            in_string ^= character == '"';
            character == ',' && !in_string
        });
        let fields: Vec<_> = fields.map(|field| field.trim().to_owned()).collect();
        (is_whole && !fields.iter().any(String::is_empty)).then_some((bytes, fields))
    }

    /// `(0, 1)`, `(0, 1, empty)` or `(0, 1, 2)`
    fn short_edge(&self) -> Option<Excerpt> {
        let (bytes, fields) = self.item()?;
        let written = fields.join(", ");
        // The ids of edges need not differ.
        let (message, mend) = match &fields.iter().map(|it| is_id(it)).collect::<Vec<_>>()[..] {
            [true, true] => (
                "this edge has no id and no label",
                format!("(0, {written}, empty)"),
            ),
            [true, true, false] => ("this edge has no id", format!("(0, {written})")),
            [true, true, true] => {
                let hint = format!(
                    "an edge starts with its id and ends with its label: \
                     `(0, {written})` or `({written}, empty)`"
                );
                return Some(self.place(bytes, "this edge lacks its id or its label", &hint, None));
            }
            _ => return None,
        };
        let hint = format!("an edge starts with its id: `{mend}`");
        Some(self.place(bytes, message, &hint, Some(&mend)))
    }

    /// `("a")`, `(empty)` or `(0)`
    fn node_without_id(&self) -> Option<Excerpt> {
        let (bytes, fields) = self.item()?;
        match &fields[..] {
            [id] if is_id(id) => {
                let mend = format!("({id}, empty)");
                let hint = format!("a node is its id and its label: `{mend}`");
                Some(self.place(bytes, "this node has no label", &hint, Some(&mend)))
            }
            [label] if label.starts_with(['"', '-']) || label.starts_with("empty") => {
                let hint = format!("a node starts with its id, as in `(0, {label})`");
                Some(self.place(bytes, "this node has no id", &hint, None))
            }
            _ => None,
        }
    }

    /// `1` where the node is `n1`, or the reverse.
    fn renumbered_node(&self) -> Option<Excerpt> {
        let bytes = self.run(is_name_byte);
        let id = self.read(bytes.clone())?;
        let number = id.trim_start_matches(|first: char| !first.is_ascii_digit());
        let nodes = &self.text[..memmem::rfind(&self.text[..self.at], b"|")?];
        let is_node = |other: &String| {
            let is_there =
                |next| memmem::find(nodes, format!("({other}{next}").as_bytes()).is_some();
            *other != id && !number.is_empty() && [',', '('].into_iter().any(is_there)
        };
        let meant = ["", "n", "v"]
            .map(|stem| format!("{stem}{number}"))
            .into_iter()
            .find(is_node)?;
        let (message, _) = Cause::NoSuchNode.describe(&id);
        Some(self.place(
            bytes,
            &message,
            &format!("did you mean `{meant}`?"),
            Some(&meant),
        ))
    }
}

fn is_id(field: &str) -> bool {
    field != "empty" && field.bytes().all(is_name_byte)
}
