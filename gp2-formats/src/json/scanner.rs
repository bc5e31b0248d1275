//! JSON, read value by value with no tree.
//!
//! This is ours because it is several times faster on a large graph than opening serde's raw values
//! level by level. Every value knows its place, numbers keep all their digits, and nothing recurses.

use std::borrow::Cow;
use std::ops::Range;

use crate::fault::Fault;
use crate::value::{Kind, Value};

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// Where the next token starts.
    #[inline]
    pub(super) fn place(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// What has been read since `start`.
    pub(super) fn since(&self, start: usize) -> Range<usize> {
        start..self.at
    }

    /// Where the token after the next starts, if the next is a comma.
    pub(super) fn after_comma(mut self) -> Option<usize> {
        self.eat(b',').then(|| self.place())
    }

    /// Passes space, of any kind that pasted text may have, and returns the next byte or zero.
    #[inline(always)]
    pub(super) fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\t' | b'\n') => self.at += 1,
                Some(0x80..) if self.text[self.at..].starts_with(char::is_whitespace) => {
                    self.at = self.text.ceil_char_boundary(self.at + 1);
                }
                next => return next.copied().unwrap_or(0),
            }
        }
    }

    pub(super) fn finish(mut self) -> Result<(), Fault> {
        match self.place() == self.text.len() {
            true => Ok(()),
            false => Err(self.expected("nothing after the graph")),
        }
    }

    /// Reads an object, which messages call `what`. `field` must read the value of each name.
    #[inline(always)]
    pub(super) fn object(
        &mut self,
        what: &str,
        mut field: impl FnMut(&mut Self, &str) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if !self.eat(b'{') {
            return Err(self.wrong_value(format!("{what} must be an object, `{{…}}`")));
        }
        let mut goes_on = !self.eat(b'}');
        while goes_on {
            let name = self.name()?;
            field(self, &name)?;
            goes_on = self.goes_on(b'}')?;
        }
        Ok(())
    }

    /// Reads an array. `element` must read each of its values.
    #[inline(always)]
    pub(super) fn array(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if !self.eat(b'[') {
            return Err(self.wrong_value("this must be an array, `[…]`".to_owned()));
        }
        let mut goes_on = !self.eat(b']');
        while goes_on {
            element(self)?;
            goes_on = self.goes_on(b']')?;
        }
        Ok(())
    }

    /// Reads any value. An array or an object is only checked, and stays text.
    #[inline(always)]
    pub(super) fn value(&mut self) -> Result<Value<'a>, Fault> {
        match self.peek() {
            b'"' => self.string().map(|text| Kind::String.of(text)),
            b'[' | b'{' => self.nested().map(|text| Kind::Json.of(text)),
            _ => self.word(),
        }
    }

    fn nested(&mut self) -> Result<&'a str, Fault> {
        let (start, mut closers) = (self.at, Vec::new());
        loop {
            let closer = match self.peek() {
                b'[' => Some(b']'),
                b'{' => Some(b'}'),
                b'"' => self.string().map(|_| None)?,
                _ => self.word().map(|_| None)?,
            };
            if closer.is_some() {
                self.at += 1;
            }
            match closer.filter(|&closer| !self.eat(closer)) {
                Some(closer) => closers.push(closer),
                None => loop {
                    match closers.last() {
                        None => return Ok(&self.text[start..self.at]),
                        Some(&closer) if self.goes_on(closer)? => break,
                        Some(_) => closers.pop(),
                    };
                },
            }
            if closers.last() == Some(&b'}') {
                self.name()?;
            }
        }
    }

    /// Passes a comma, or else the closing bracket.
    #[inline(always)]
    fn goes_on(&mut self, closer: u8) -> Result<bool, Fault> {
        if self.eat(b',') {
            Ok(true)
        } else if self.eat(closer) {
            Ok(false)
        } else {
            Err(self.expected(&format!("`,` or `{}`", char::from(closer))))
        }
    }

    #[inline(always)]
    fn name(&mut self) -> Result<Cow<'a, str>, Fault> {
        if self.peek() != b'"' {
            return Err(self.expected("a name in double quotes"));
        }
        let name = self.string()?;
        match self.eat(b':') {
            true => Ok(name),
            false => Err(self.expected("`:`")),
        }
    }

    #[inline(always)]
    fn string(&mut self) -> Result<Cow<'a, str>, Fault> {
        let rest = &self.text.as_bytes()[self.at + 1..];
        let is_special = |byte: &u8| matches!(byte, b'"' | b'\\' | b'\n');
        match rest.iter().position(is_special) {
            Some(length) if rest[length] == b'"' => {
                self.at += length + 2;
                Ok(self.text[self.at - length - 1..self.at - 1].into())
            }
            _ => self.escaped_string().map(Cow::Owned),
        }
    }

    #[cold]
    fn escaped_string(&mut self) -> Result<String, Fault> {
        let (start, mut escaped) = (self.at, false);
        let line = self.text[start + 1..].bytes();
        let length = line.take_while(|&it| it != b'\n').position(|byte| {
            let is_last = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            is_last
        });
        let unclosed = || Fault::at(start, "invalid JSON: this string is not closed on its line");
        self.at += length.ok_or_else(unclosed)? + 2;
        let message =
            "invalid JSON: this string has an escape or a character that JSON does not allow";
        serde_json::from_str(&self.text[start..self.at])
            .map_err(|_| Fault::new(start..self.at, message))
    }

    /// Python's `NaN` and `Infinity` are numbers too.
    #[inline(always)]
    fn word(&mut self) -> Result<Value<'a>, Fault> {
        let rest = &self.text[self.at..];
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let is_part =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        let word = &rest[..digits + rest.bytes().skip(digits).take_while(is_part).count()];
        let kind = match word {
            _ if digits > 0 && digits == word.len() => Kind::Number,
            "null" => Kind::Json,
            "true" | "false" => Kind::Boolean,
            _ if word.parse::<f64>().is_ok() => Kind::Number,
            _ => return Err(self.expected("a value")),
        };
        self.at += word.len();
        Ok(kind.of(word))
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        // rustc 1.95 miscompiles this if the comparison is also added to `at`.
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    /// A fault in a value of the wrong kind, or else in its syntax.
    #[cold]
    fn wrong_value(&mut self, message: String) -> Fault {
        let start = self.place();
        (self.value().err()).unwrap_or_else(|| Fault::new(self.since(start), message))
    }

    #[cold]
    fn expected(&self, what: &str) -> Fault {
        let before = self.text[..self.at].trim_end();
        let last = before.len().saturating_sub(1);
        let (at, cause) = match self.text.as_bytes().get(self.at) {
            None => (last, "the file ends too soon"),
            Some(b']' | b'}') if before.ends_with(',') => (last, "nothing follows this comma"),
            Some(b'/' | b'#') => (self.at, "it can have no comments"),
            Some(_) => (self.at, &*format!("expected {what}")),
        };
        Fault::at(at, format!("invalid JSON: {cause}"))
    }
}
