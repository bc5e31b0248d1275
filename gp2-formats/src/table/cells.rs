//! What the text of a cell stands for. Spreadsheets separate cells by semicolons where the comma is
//! the decimal point, so that depends on the separator.

use std::borrow::Cow;

use foldhash::HashMap;

use super::rows::Row;
use super::separator::{SEMICOLON, Separator};
use crate::builder::GraphBuilder;
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number::{self, looks_like_number};
use crate::value::{Kind, Value};

/// Finds the nodes that cells name.
pub(super) struct NodeCells {
    /// What messages call such a node.
    what: &'static str,
    separator: Separator,
    /// What comes before each number, where these nodes are numbered apart from others.
    pub(super) prefix: String,
    /// Whether it comes before names too.
    is_space: bool,
    prefixed: HashMap<u64, NodeIndex>,
}

impl NodeCells {
    pub(super) fn new(what: &'static str, separator: Separator) -> Self {
        Self {
            what,
            separator,
            prefix: String::new(),
            is_space: false,
            prefixed: HashMap::default(),
        }
    }

    /// Puts all ids in an [id space](super::names::id_space).
    pub(super) fn enter(&mut self, space: &str) {
        (self.prefix, self.is_space) = (format!("{space}:"), true);
    }

    #[inline]
    pub(super) fn node(
        &mut self,
        row: &Row,
        column: usize,
        builder: &mut GraphBuilder,
    ) -> Result<NodeIndex, Fault> {
        let (cell, what) = (row.cell(column), self.what);
        if let Some(number) = number::plain(cell) {
            return self.numbered(number, builder);
        }
        if cell.is_empty() {
            return Err(row.fault(format!("this row has no {what} in column {}", column + 1)));
        }
        if cell.bytes().any(|byte| byte == b'\n') {
            return Err(row.fault(format!("the quote around this {what} is not closed")));
        }
        let Some(whole) = self.separator.decimal_id(cell) else {
            return self.named(cell, builder);
        };
        builder.notes().note_text(Loss::DecimalId, cell);
        match whole {
            0..1_000_000_000_000_000_000 => self.numbered(whole as u64, builder),
            _ => self.named(&whole.to_string(), builder),
        }
    }

    #[inline]
    fn named(&self, id: &str, builder: &mut GraphBuilder) -> Result<NodeIndex, Fault> {
        match self.is_space {
            true => builder.node(&[&self.prefix, id].concat()),
            false => builder.node(id),
        }
    }

    #[inline(always)]
    pub(super) fn numbered(
        &mut self,
        number: u64,
        builder: &mut GraphBuilder,
    ) -> Result<NodeIndex, Fault> {
        if self.prefix.is_empty() {
            return builder.numbered_node(number);
        }
        if let Some(&node) = self.prefixed.get(&number) {
            return Ok(node);
        }
        let node = builder.node(&format!("{}{number}", self.prefix))?;
        self.prefixed.insert(number, node);
        Ok(node)
    }
}

impl Separator {
    /// pandas writes a column of integers with gaps as `2.0`, and NumPy and R use exponents. But
    /// `12e3` may be a code in hexadecimal.
    #[inline]
    fn decimal_id(self, cell: &str) -> Option<i64> {
        if !matches!(cell.as_bytes(), [b'0'..=b'9' | b'-', ..]) {
            return None;
        }
        let is_decimal = cell.contains('.') || cell[1..].contains('+');
        match self.without_decimal_comma(cell) {
            Some(whole) => number::whole(whole),
            None if !is_decimal || number::may_be_thousands(cell) => None,
            None => number::whole(cell).filter(|_| looks_like_number(cell)),
        }
    }

    #[inline]
    pub(super) fn value<'r>(self, cell: &'r str, decoder: &mut Decoder) -> Value<'r> {
        let mut text = Cow::Borrowed(cell);
        if self == SEMICOLON && decoder.scale.is_some() {
            let may_be_thousands = |(whole, rest): (&str, &str)| whole != "0" && rest.len() == 3;
            if cell.split_once('.').is_some_and(may_be_thousands) && number::is_standard(cell) {
                decoder.notes.note_text(Loss::PointOrThousand, cell);
            }
            let with_point = cell.replacen(',', ".", 1);
            if with_point != cell && number::is_standard(&with_point) {
                text = with_point.into();
            }
        } else if let Some(whole) = self.without_decimal_comma(cell) {
            decoder.notes.note_text(Loss::DecimalComma, cell);
            text = whole.to_owned().into();
        }
        Kind::Untyped.of(text)
    }

    /// The `5` of `5,0`. Three zeros may be a thousand.
    #[inline]
    fn without_decimal_comma(self, cell: &str) -> Option<&str> {
        let (whole, zeros) = (self == SEMICOLON).then(|| cell.split_once(','))??;
        let are_zeros = !matches!(zeros.len(), 0 | 3) && zeros.bytes().all(|byte| byte == b'0');
        (are_zeros && looks_like_number(whole) && !whole.contains('.')).then_some(whole)
    }
}
