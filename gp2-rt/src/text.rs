//! Files as people save them: the one place that works out an encoding.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What to tell the user at the place that [`Decoded::guessed_at`] names.
pub const GUESS_WARNING: &str = "this file is not UTF-8, so it was read as Windows-1252";

/// The text of a file.
pub struct Decoded<'a> {
    /// The text, without a byte-order mark.
    pub text: Cow<'a, str>,
    /// If the encoding had to be guessed, the offset in `text` of the first character affected.
    pub guessed_at: Option<usize>,
}

/// The encoding that the first bytes show, and the length of the byte-order mark.
pub(crate) fn declared_encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    // Our files start with ASCII, which in UTF-16 is one zero byte and one other.
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, _, 0, ..] | [1..=127, 0] => (UTF_16LE, 0),
        [0, 1..=127, 0, _, ..] | [0, 1..=127] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Reads UTF-8 or UTF-16, and failing those Windows-1252.
pub fn decode(bytes: &[u8]) -> Decoded<'_> {
    let (declared, mark) = declared_encoding(bytes);
    let bytes = &bytes[mark..];
    let is_guess = declared == UTF_8 && Encoding::utf8_valid_up_to(bytes) < bytes.len();
    let encoding = if is_guess { WINDOWS_1252 } else { declared };
    Decoded {
        text: encoding.decode_without_bom_handling(bytes).0,
        guessed_at: is_guess.then(|| Encoding::ascii_valid_up_to(bytes)),
    }
}

/// Some bytes as text. They are copied before they are checked, as they may be mapped from a file
/// that another process changes.
pub(crate) fn copied(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec())
        .unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let files: [(&[u8], _); 6] = [
            (b"[ \xc3\xa9", None),
            (b"\xef\xbb\xbf[ \xc3\xa9", None),
            (b"\xff\xfe[\0 \0\xe9\0", None),
            (b"\xfe\xff\0[\0 \0\xe9", None),
            (b"[\0 \0\xe9\0", None),
            (b"[ \xe9", Some(2)),
        ];
        for (bytes, guessed_at) in files {
            let decoded = decode(bytes);
            assert_eq!((&*decoded.text, decoded.guessed_at), ("[ é", guessed_at));
        }
    }
}
