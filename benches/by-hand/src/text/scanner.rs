//! Reads a host, and passes over what its fixed layout makes certain.

use super::Mark;

pub(crate) struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    /// Starts at the first node.
    pub(crate) fn new(text: &'a [u8]) -> Self {
        let at = "[\n".len();
        Self { text, at }
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    pub(crate) fn skip(&mut self, unread: &str) {
        self.at += unread.len();
    }

    #[inline(always)]
    pub(crate) fn eat(&mut self, token: &str) -> bool {
        let rest = self.text.get(self.at..);
        let is_next = rest.is_some_and(|rest| rest.starts_with(token.as_bytes()));
        if is_next {
            self.skip(token);
        }
        is_next
    }

    /// Passes the `(` of another item, or else the line that ends the nodes or the edges.
    #[inline(always)]
    pub(crate) fn opens_item(&mut self) -> bool {
        let opens = self.eat("(");
        if !opens {
            self.skip("|\n");
        }
        opens
    }

    #[inline(always)]
    pub(crate) fn number(&mut self) -> Option<u32> {
        let start = self.at;
        let number = self.number_until(|byte| !byte.is_ascii_digit());
        number.filter(|_| self.at > start)
    }

    /// Reads a number and the `, ` after it.
    #[inline(always)]
    pub(crate) fn field(&mut self) -> Option<u32> {
        let number = self.number_until(|byte| byte == b',')?;
        self.skip(", ");
        Some(number)
    }

    #[inline(always)]
    fn number_until(&mut self, is_end: impl Fn(u8) -> bool) -> Option<u32> {
        let rest = self.text.get(self.at..)?;
        // A window of fixed length needs one bounds check for all the digits.
        let (value, width) = match rest.first_chunk::<10>() {
            Some(window) => digits(window, is_end)?,
            None => digits(rest, is_end)?,
        };
        self.at += width;
        Some(value)
    }

    /// Reads from after a string's first quote, and passes its second.
    #[inline(always)]
    pub(crate) fn rest_of_string(&mut self) -> Option<&'a [u8]> {
        let rest = self.text.get(self.at..)?;
        let length = rest.iter().position(|&byte| byte == b'"')?;
        self.at += length + 1;
        Some(&rest[..length])
    }

    /// Reads from the end of a label's list to the end of its line.
    #[inline(always)]
    pub(crate) fn close_item(&mut self) -> Option<Mark> {
        if self.eat(")\n") {
            Some(Mark::Unmarked)
        } else if self.eat(" # grey)\n") {
            Some(Mark::Grey)
        } else {
            self.eat(" # blue)\n").then_some(Mark::Blue)
        }
    }
}

/// The value and the width of the number that `text` begins with, if it also ends there.
#[inline(always)]
fn digits(text: &[u8], is_end: impl Fn(u8) -> bool) -> Option<(u32, usize)> {
    let mut value = 0u32;
    for (width, &byte) in text.iter().enumerate() {
        if is_end(byte) {
            return Some((value, width));
        }
        value = value.wrapping_mul(10).wrapping_add(u32::from(byte & 0xf));
    }
    None
}
