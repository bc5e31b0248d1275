//! Checks what the outline has taken for the head of a declaration.

use super::outline::{Part, PartKind};
use crate::lexer::{Lexeme, Token, compound_word, with_other_case};
use crate::report::{did_you_mean, quote};
use crate::{Diagnostic, Hint, Source, Span};

/// What is wrong with the name of a declaration, or with what comes before its `=`.
pub(super) fn head_error(source: &Source, lexemes: &[Lexeme], part: &Part) -> Option<Diagnostic> {
    let lexemes = &lexemes[part.tokens.clone()];
    let [(token, span), (next, next_span), ..] = *lexemes else {
        return None;
    };
    if next == Token::Minus
        && let Some((word, name)) = compound_word(source.text(), span)
    {
        return Some(compound_name_error(source, word, &name));
    }
    let name = source.slice(span);
    let wrong_case = |message| {
        let error = Diagnostic::error(source, span, message);
        error.with_hint(did_you_mean(span, &with_other_case(name)))
    };
    Some(match (part.kind == PartKind::Rule, token) {
        (true, Token::Name) => return None,
        (true, Token::ProcedureName) => wrong_case("the name of a rule starts with a small letter"),
        (true, _) => {
            let message = format!("{} is a keyword, so it cannot name a rule", quote(name));
            Diagnostic::error(source, span, message)
        }
        (false, Token::ProcedureName) if next == Token::Equal => return None,
        (false, Token::ProcedureName) => {
            let closer = lexemes.iter().find(|(token, _)| token.closes());
            let list = next_span.to(closer.map_or(next_span, |&(_, span)| span));
            let advice = format!("write {}", quote(&format!("{name} =")));
            Diagnostic::error(source, list, "a procedure has no parameters")
                .with_hint(Hint::replacing(advice, list, ""))
        }
        (false, _) => wrong_case("the name of a procedure starts with a capital letter"),
    })
}

/// The error for a `word` like `has-node`, which stands for `name`.
pub(super) fn compound_name_error(source: &Source, word: Span, name: &str) -> Diagnostic {
    let message = "a name consists of letters, digits and `_`";
    Diagnostic::error(source, word, message).with_hint(did_you_mean(word, name))
}
