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
        let rounded = number::rounded(text, self.places);
        match rounded {
            Some((number, true)) => return Some(number),
            Some((number, false)) if self.rounds => {
                notes.note_text(Loss::Rounded, text);
                return Some(number);
            }
            // It has marks between its digits.
            None if text.trim_start_matches('−').parse::<f64>().is_err() => return None,
            _ => {}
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
