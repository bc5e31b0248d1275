//! Picks out the words and weights of probabilistic GP 2, which reserves nothing.
//!
//! `path` is a keyword only inside a rule and before a `(`, where no name of plain GP 2 can stand.

use super::outline::{Part, PartKind};
use crate::lexer::{Lexeme, Token};

const FUNCTIONS: [Token; 3] = [Token::Bound, Token::Path, Token::RandInt];

/// Changes the tokens that have a meaning of their own in their place.
pub(super) fn recognise(text: &str, lexemes: &mut [Lexeme], parts: &[Part]) {
    for part in parts {
        let lexemes = &mut lexemes[part.tokens.clone()];
        match part.kind {
            PartKind::Rule => in_rule(text, &mut lexemes[1..]),
            _ => in_commands(text, lexemes),
        }
    }
}

/// The same for a command sequence.
pub(super) fn in_commands(text: &str, lexemes: &mut [Lexeme]) {
    keywords(text, lexemes, &[Token::Uniform], Token::Colon);
}

fn in_rule(text: &str, lexemes: &mut [Lexeme]) {
    use Token::*;
    keywords(text, lexemes, &FUNCTIONS, OpenParen);
    let Some(opener) = lexemes.iter().position(|&(token, _)| token == OpenBracket) else {
        return;
    };
    if let [(Minus, _), (number, _), ..] | [(number, _), ..] = &mut lexemes[opener + 1..]
        && matches!(number, Integer | Decimal)
    {
        *number = Weight;
    }
}

fn keywords(text: &str, lexemes: &mut [Lexeme], words: &[Token], follower: Token) {
    for next in 1..lexemes.len() {
        if let [(Token::Name, span), (token, _)] = lexemes[next - 1..=next]
            && token == follower
            && let Some(&word) =
                (words.iter()).find(|word| word.spelling() == Some(&text[span.start..span.end]))
        {
            lexemes[next - 1].0 = word;
        }
    }
}
