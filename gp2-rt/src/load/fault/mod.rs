//! What is wrong with a host, and where.

mod cause;
mod mistakes;
mod place;

pub(super) use self::cause::Cause;
pub use self::place::Excerpt;
use self::place::is_continuation;
use super::LoadError;
use crate::Exhausted;
use crate::names::is_name_byte;

/// A fault in the token that starts at byte `at`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) at: usize,
    pub(super) cause: Cause,
}

impl From<Exhausted> for Fault {
    fn from(exhausted: Exhausted) -> Self {
        let cause = Cause::Exhausted(exhausted);
        Self { at: 0, cause }
    }
}

impl Fault {
    pub(super) fn explain(self, text: &[u8]) -> LoadError {
        if let Cause::Exhausted(exhausted) = self.cause {
            return exhausted.into();
        }
        if let Some(place) = mistakes::recognise(text, self.at, self.cause) {
            return LoadError::Invalid(Box::new(place));
        }
        let token = token_at(&text[self.at..]);
        let shown = crate::text::copied(&text[self.at..][..token.min(40)]);
        let (message, hint) = self.cause.describe(&shown);
        // The end of a file that is cut off is best shown after its last token.
        let at = if token == 0 {
            text.trim_ascii_end().len()
        } else {
            self.at
        };
        let place = Excerpt::new(text, at..at + token, &message);
        let hint = hint_for_token(&shown).or(hint).map(str::to_owned);
        LoadError::Invalid(Box::new(Excerpt { hint, ..place }))
    }
}

/// The length of the word, number or character that `text` starts with.
fn token_at(text: &[u8]) -> usize {
    let rest = text.iter().skip(1);
    match text.first() {
        None => 0,
        Some(&byte) if is_name_byte(byte) || byte == b'-' => {
            1 + rest.take_while(|&&byte| is_name_byte(byte)).count()
        }
        Some(_) => {
            1 + rest
                .take(3)
                .take_while(|&&byte| is_continuation(byte))
                .count()
        }
    }
}

fn hint_for_token(token: &str) -> Option<&'static str> {
    match token {
        "“" | "”" | "„" | "‘" | "’" | "'" => {
            Some("write strings in straight double quotes: \"text\"")
        }
        "−" | "–" | "—" => Some("write a minus sign as `-`"),
        _ => None,
    }
}
