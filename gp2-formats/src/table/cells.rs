//! What the text of a cell stands for.

use std::borrow::Cow;

use super::rows::Row;
use super::separator::{SEMICOLON, Separator};
use crate::builder::GraphBuilder;
use crate::decoder::Decoder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};
use crate::value::{Kind, Value};

impl Separator {
    /// Spreadsheets separate cells by semicolons where the comma is the decimal point.
    #[inline]
    fn has_decimal_commas(self) -> bool {
        self == SEMICOLON
    }

    /// The node that a cell names, which messages call `what`.
    #[inline]
    pub(super) fn node(
        self,
        row: &Row,
        column: usize,
        what: &str,
        builder: &mut GraphBuilder,
    ) -> Result<NodeIndex, Fault> {
        match self.id(row, column, what, builder.notes())? {
            Id::Number(number) => builder.numbered_node(number),
            Id::Text(text) => builder.node(&text),
        }
    }

    #[inline]
    pub(super) fn id<'r>(
        self,
        row: &'r Row,
        column: usize,
        what: &str,
        notes: &mut Notes,
    ) -> Result<Id<'r>, Fault> {
        let cell = row.cell(column);
        if let Some(number) = number::plain(cell) {
            return Ok(Id::Number(number));
        }
        if cell.is_empty() {
            return Err(row.fault(format!("this row has no {what} in column {}", column + 1)));
        }
        if cell.bytes().any(|byte| byte == b'\n') {
            return Err(row.fault(format!("the quote around this {what} is not closed")));
        }
        let Some(whole) = self.decimal_id(cell) else {
            return Ok(Id::Text(cell.into()));
        };
        notes.note_example(Loss::DecimalId, || excerpt(cell));
        Ok(match whole {
            0..1_000_000_000_000_000_000 => Id::Number(whole as u64),
            _ => Id::Text(whole.to_string().into()),
        })
    }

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
            None if is_decimal && !number::may_be_thousands(cell) => {
                number::whole(cell).filter(|_| looks_like_number(cell))
            }
            None => None,
        }
    }

    #[inline]
    pub(super) fn value<'r>(self, cell: &'r str, decoder: &mut Decoder) -> Value<'r> {
        if self.has_decimal_commas() && decoder.scale.is_some() {
            if (cell.split_once('.')).is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3)
                && number::is_standard(cell)
            {
                (decoder.notes).note_example(Loss::PointOrThousand, || excerpt(cell));
            }
            let with_point = cell.replacen(',', ".", 1);
            if with_point != cell && number::is_standard(&with_point) {
                return Kind::Untyped.of(with_point);
            }
        }
        let Some(whole) = self.without_decimal_comma(cell) else {
            return Kind::Untyped.of(cell);
        };
        decoder
            .notes
            .note_example(Loss::DecimalComma, || excerpt(cell));
        Kind::Untyped.of(whole.to_owned())
    }

    /// The `5` of `5,0`. Three zeros may be a thousand.
    #[inline]
    fn without_decimal_comma(self, cell: &str) -> Option<&str> {
        let (whole, zeros) = self.has_decimal_commas().then(|| cell.split_once(','))??;
        let are_zeros = !matches!(zeros.len(), 0 | 3) && zeros.bytes().all(|byte| byte == b'0');
        (are_zeros && looks_like_number(whole) && !whole.contains('.')).then_some(whole)
    }
}

pub(super) enum Id<'r> {
    Number(u64),
    Text(Cow<'r, str>),
}

impl<'r> Id<'r> {
    pub(super) fn text(self) -> Cow<'r, str> {
        match self {
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text,
        }
    }
}
