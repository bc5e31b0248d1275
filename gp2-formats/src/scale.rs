//! Decimal numbers as integers: with a scale of 100, `12.5` is 1250. No float is involved.

use serde::{Deserialize, Serialize};

use crate::fault::excerpt;
use crate::notes::{Loss, Notes};
use crate::number::{self, looks_like_number};

/// A power of ten by which numbers are multiplied when they are read, and divided when written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    places: u32,
    /// Whether a number with more places is rounded, rather than refused.
    rounds: bool,
}

impl Scale {
    const MOST_PLACES: u32 = 18;

    /// Fails with the reason unless `factor` is a power of ten.
    pub fn new(factor: u64, rounds: bool) -> Result<Self, String> {
        let places = (0..=Self::MOST_PLACES).find(|&places| 10_u64.pow(places) == factor);
        let reason = || format!("a scale is 1, 10, 100 and so on up to 10^18, and not {factor}");
        places
            .map(|places| Self { places, rounds })
            .ok_or_else(reason)
    }

    /// The power of ten.
    pub fn factor(self) -> u64 {
        10_u64.pow(self.places)
    }

    pub(crate) fn exactly(self, text: &str) -> Option<i64> {
        number::shifted(text, self.places)
    }

    /// The integer for a text, if that is a number. One that no integer stands for is refused.
    pub(crate) fn read(self, text: &str, notes: &mut Notes) -> Option<i64> {
        if !looks_like_number(text) {
            return None;
        }
        if let Some(exact) = self.exactly(text) {
            return Some(exact);
        }
        let digits = Digits::of(text)?;
        let rounded = digits.rounded(self.places);
        if self.rounds && rounded.is_some() {
            notes.note_example(Loss::Rounded, || excerpt(text));
            return rounded;
        }
        notes.refuse(text, || {
            let start = format!("{} times {}", excerpt(text), self.factor());
            let enough = |&places: &u32| number::shifted(text, places).is_some();
            match (rounded, (self.places..=Self::MOST_PLACES).find(enough)) {
                (None, _) => format!("{start} is beyond 64 bits: pass a smaller `--scale`"),
                (_, None) => format!("{start} is no integer: pass `--round`"),
                (_, Some(places)) => {
                    let factor = 10_u64.pow(places);
                    format!("{start} is no integer: pass `--scale {factor}`, or `--round`")
                }
            }
        });
        Some(0)
    }

    /// The shortest text that [`Self::read`] makes this integer of.
    pub(crate) fn decimal(self, number: i64) -> String {
        if self.places == 0 {
            return itoa::Buffer::new().format(number).to_owned();
        }
        let (size, factor) = (number.unsigned_abs(), self.factor());
        let (sign, places) = (if number < 0 { "-" } else { "" }, self.places as usize);
        let mut text = format!("{sign}{}.{:0places$}", size / factor, size % factor);
        let zeros = text.bytes().rev().take_while(|&byte| byte == b'0').count();
        text.truncate(text.len() - zeros - usize::from(zeros == places));
        text
    }
}

/// A decimal number of any length.
struct Digits {
    sign: i64,
    digits: Vec<u8>,
    /// How many of them stand before the point.
    point: i64,
}

impl Digits {
    fn of(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let significant = digits.trim_start_matches('0');
        let before = whole.len() as i64 - (digits.len() - significant.len()) as i64;
        let point = before + i64::from(exponent.parse::<i32>().ok()?);
        (number::is_digits(&digits) && !significant.is_empty()).then(|| Self {
            sign: if text.starts_with(['-', '−']) {
                -1
            } else {
                1
            },
            digits: significant.bytes().map(|byte| byte - b'0').collect(),
            point,
        })
    }

    /// With the point moved so many places right. A half goes away from zero.
    fn rounded(&self, places: u32) -> Option<i64> {
        let digit = |index: i64| {
            let digit = usize::try_from(index)
                .ok()
                .and_then(|it| self.digits.get(it));
            digit.map_or(0, |&digit| i64::from(digit))
        };
        let point = self.point + i64::from(places);
        let append = |whole: i64, index| whole.checked_mul(10)?.checked_add(digit(index));
        let whole = (0..point).try_fold(0, append)?;
        Some(self.sign * whole.checked_add((digit(point) >= 5).into())?)
    }
}
