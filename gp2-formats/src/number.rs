//! Numbers as files spell them.

/// The number that `bytes` start with and its length, if it is written as GP 2 writes an id: with
/// no sign, no leading zero and at most 18 digits.
#[inline(always)]
pub(crate) fn leading(bytes: &[u8]) -> Option<(u64, usize)> {
    const EACH: u64 = u64::MAX / 0xff;
    let (mut number, mut length) = (0, 0);
    if let Some(&first) = bytes.first_chunk() {
        // Eight digits at once, so that no branch depends on how many there are.
        let digits = u64::from_le_bytes(first) ^ (EACH * 0x30);
        let others = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
        let width = others.trailing_zeros() / 8;
        let digits = digits.checked_shl(64 - 8 * width)?;
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        (number, length) = (fours.wrapping_mul(10_000 << 32 | 1) >> 32, width as usize);
    }
    while let Some(digit @ b'0'..=b'9') = bytes.get(length) {
        if length == 18 {
            return None;
        }
        (number, length) = (10 * number + u64::from(digit - b'0'), length + 1);
    }
    (length == 1 || length > 1 && bytes[0] != b'0').then_some((number, length))
}

/// The integer that `bytes` start with and its length, in any spelling that all formats agree on.
#[inline(always)]
pub(crate) fn leading_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    let sign = bytes.iter().take(1).filter(|&&byte| byte == b'-').count();
    let (number, digits) = leading(&bytes[sign..])?;
    match bytes.get(sign + digits) {
        Some(b'.' | b'e' | b'E') => leading_decimal(bytes),
        _ => Some((number as i64 * (1 - 2 * sign as i64), sign + digits)),
    }
}

fn leading_decimal(bytes: &[u8]) -> Option<(i64, usize)> {
    let is_part = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-');
    let text = str::from_utf8(&bytes[..bytes.iter().take_while(is_part).count()]).ok()?;
    Some((whole(text).filter(|_| !may_be_thousands(text))?, text.len()))
}

/// The number that all of `text` is, if it is written as [`leading`] wants.
#[inline]
pub(crate) fn plain(text: &str) -> Option<u64> {
    let (number, length) = leading(text.as_bytes())?;
    (length == text.len()).then_some(number)
}

/// Whether `text` is a number as some locale writes it. A leading zero makes it a code instead.
///
/// Our DOT puts quotes around just the strings for which this holds, so it must never hold for more.
pub(crate) fn looks_like_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
    let is_grouped = || {
        let mut groups = unsigned.split([',', '.', '\'', '\u{a0}', '\u{202f}']);
        groups.all(|group| !group.is_empty() && is_digits(group))
    };
    match unsigned.as_bytes() {
        [b'0', b'0'..=b'9', ..] => false,
        [b'0'..=b'9' | b'.', ..] => {
            is_digits(unsigned) || unsigned.parse::<f64>().is_ok() || is_grouped()
        }
        _ => false,
    }
}

/// Whether it is a finite number as JSON writes one, which every tool reads.
pub(crate) fn is_standard(text: &str) -> bool {
    let is_run = |digits: &str| !digits.is_empty() && is_digits(digits);
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    [whole, fraction, exponent].into_iter().all(is_run) && (whole == "0" || !whole.starts_with('0'))
}

/// The `5` of `5.0`, as Python writes a whole number.
pub(crate) fn without_fraction(text: &str) -> &str {
    text.strip_suffix(".0").unwrap_or(text)
}

pub(crate) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

/// Whether the texts are `first` and the numbers after it.
pub(crate) fn count_from<'a>(first: u64, texts: impl Iterator<Item = &'a str>) -> bool {
    texts
        .zip(first..)
        .all(|(text, due)| plain(text) == Some(due))
}

/// Whether it ends as `1.000` does, which is a thousand in much of the world.
pub(crate) fn may_be_thousands(text: &str) -> bool {
    text.ends_with(".000") && !text.starts_with("0.")
}

/// The integer that a decimal number is exactly, such as `5.0` or `1.2E7`.
pub(crate) fn whole(text: &str) -> Option<i64> {
    shifted(text, 0)
}

/// The integer that a decimal number is exactly, once its point has moved so many places right.
pub(crate) fn shifted(text: &str, places: u32) -> Option<i64> {
    let (value, is_exact) = rounded(text, places)?;
    is_exact.then_some(value)
}

/// The nearest integer instead, and whether it is exact. A half goes away from zero.
#[inline]
pub(crate) fn rounded(text: &str, places: u32) -> Option<(i64, bool)> {
    let (sign, unsigned) = match text.strip_prefix(['-', '−']) {
        Some(unsigned) => (-1, unsigned),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = match unsigned.bytes().position(|byte| byte | 0x20 == b'e') {
        Some(at) => (&unsigned[..at], unsigned[at + 1..].parse::<i32>().ok()?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // How many digits are still to come before the point.
    let mut due = whole.len() as i64 + i64::from(exponent) + i64::from(places);
    let (mut value, mut is_exact) = (0_i64, true);
    for byte in whole.bytes().chain(fraction.bytes()) {
        let digit = i64::from(char::from(byte).to_digit(10)?);
        match due {
            1.. => value = value.checked_mul(10)?.checked_add(sign * digit)?,
            0 if digit >= 5 => (value, is_exact) = (value.checked_add(sign)?, false),
            _ => is_exact &= digit == 0,
        }
        due -= 1;
    }
    if value != 0 && due > 0 {
        value = value.checked_mul(10_i64.checked_pow(due.try_into().ok()?)?)?;
    }
    (!matches!(mantissa, "" | ".")).then_some((value, is_exact))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leading_number_is_the_same_with_any_text_after_it() {
        for length in 1..=20 {
            let digits = &"98765432101234567890"[..length];
            let expected = (length <= 18).then(|| (digits.parse().unwrap(), length));
            for after in ["", " 1", ":________", "/________", "é_______"] {
                assert_eq!(leading(format!("{digits}{after}").as_bytes()), expected);
            }
        }
        for text in ["", "x", "01", "01       ", "-1       "] {
            assert_eq!(leading(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn only_exact_integers_are_whole() {
        for (text, expected) in [
            ("5.", 5),
            ("-0.0", 0),
            ("1.2E7", 12_000_000),
            ("1e+05", 100_000),
            ("1500e-2", 15),
            ("3.000000000000000000e+00", 3),
            ("-9223372036854775808.0", i64::MIN),
        ] {
            assert_eq!(whole(text), Some(expected), "{text}");
        }
        for text in [
            "",
            ".",
            "e1",
            "1e",
            "1.5",
            "1e-1",
            "1e19",
            "1,0",
            "1e9999999999",
        ] {
            assert_eq!(whole(text), None, "{text}");
        }
    }
}
