//! Operators before or behind their operands, as in `+ i 2`, `(* (+ i 1) 2)`, `+(i, 2)` and `i 2 +`.

use crate::lexer::Token;
use crate::parse::syntax_error::SyntaxError;
use crate::report::did_you_mean;
use crate::{Diagnostic, Hint};

/// The most tokens in a term that is put right. This bounds the recursion too.
const LONGEST: usize = 64;

/// How far before the error such a term can start. In `- indeg(n) 2`, all but the `2` fits.
const LOOK_BACK: usize = 6;

/// The binding of what is no operation.
const OPERAND: u8 = u8::MAX;

pub(super) fn operator_out_of_place(error: &SyntaxError) -> Option<Diagnostic> {
    if !error.expected.has_value() && !error.expected.has_operator() {
        return None;
    }
    let mut starts = error.at.saturating_sub(LOOK_BACK).max(error.part.start + 1)..=error.at;
    let reordered = starts.find_map(|start| {
        let around = error
            .token(start - 1)
            .filter(|&token| !ends_operand(token))?;
        let mut reader = TermReader::new(error, start);
        let term = match binding(reader.token()?) {
            Some(_) => reader.prefix(true),
            None => reader.postfix(),
        };
        let is_whole = reader.at > error.at && !reader.token().is_some_and(starts_operand);
        let text = term.filter(|term| is_whole && term.binding < OPERAND)?;
        let span = error.span_of(start..reader.at);
        let message = "an operator stands between its operands";
        let mend = did_you_mean(span, &text.within(binding(around).map_or(0, |it| it + 1)));
        Some(Diagnostic::error(error.source, span, message).with_hint(mend))
    });
    reordered.or_else(|| Some(error.plain().with_hint(surplus_sign(error)?)))
}

/// `+2`, `i++` and `i += 2`
fn surplus_sign(error: &SyntaxError) -> Option<Hint> {
    let advice = "a right label is the new value itself, as in `i + 1`";
    let ends = !error.next().is_some_and(starts_operand);
    Some(match (error.before(1)?, error.found()?) {
        (Token::Plus, Token::Plus) if ends => error.replace(advice, "1"),
        (Token::Plus, Token::Plus) => "strings are joined by `.`, and lists by `:`".into(),
        (Token::Plus | Token::Minus | Token::Star, Token::Equal) => error.replace(advice, ""),
        (_, Token::Plus) if !ends => error.replace("a positive number has no sign", ""),
        _ => return None,
    })
}

/// How tightly a binary operator binds.
fn binding(token: Token) -> Option<u8> {
    use Token::*;
    Some(match token {
        Or => 0,
        And => 1,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => 2,
        Colon => 3,
        Plus | Minus => 4,
        Star | Slash => 5,
        Dot => 6,
        _ => return None,
    })
}

fn starts_operand(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        Name | Integer | Text | Empty | Indeg | Outdeg | Length | OpenParen
    )
}

fn ends_operand(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Integer | Text | Empty | CloseParen)
}

/// A term as GP 2 writes it.
struct Infix {
    text: String,
    binding: u8,
}

impl Infix {
    /// The text for a place that takes no operator looser than `binding`.
    fn within(&self, binding: u8) -> String {
        match self.binding < binding {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }

    fn apply(&self, (sign, binding): (&str, u8), right: &Self) -> Self {
        let (left, right) = (self.within(binding), right.within(binding + 1));
        let text = format!("{left} {sign} {right}");
        Self { text, binding }
    }
}

struct TermReader<'a> {
    error: &'a SyntaxError<'a>,
    at: usize,
    limit: usize,
}

impl<'a> TermReader<'a> {
    fn new(error: &'a SyntaxError<'a>, at: usize) -> Self {
        let limit = at + LONGEST;
        Self { error, at, limit }
    }

    fn token(&self) -> Option<Token> {
        self.error.token(self.at).filter(|_| self.at < self.limit)
    }

    fn take(&mut self, token: Token) -> Option<()> {
        (self.token()? == token).then(|| self.at += 1)
    }

    fn operator(&mut self) -> Option<(&'a str, u8)> {
        let binding = binding(self.token()?)?;
        self.at += 1;
        Some((self.error.text(self.at - 1), binding))
    }

    /// An operator and two operands, or all that follow if it `is_outermost` in its brackets.
    fn prefix(&mut self, is_outermost: bool) -> Option<Infix> {
        let operator = self.operator()?;
        if self.has_pair() {
            let (left, right) = self.pair()?;
            return Some(left.apply(operator, &right));
        }
        let mut term = self.argument()?.apply(operator, &self.argument()?);
        while is_outermost && self.token().is_some_and(starts_operand) {
            term = term.apply(operator, &self.operand()?);
        }
        Some(term)
    }

    /// Whether `(a, b)` comes next.
    fn has_pair(&self) -> bool {
        let closer = self.error.closer(self.at).unwrap_or(self.at);
        (self.at..closer).any(|at| self.error.token(at) == Some(Token::Comma))
    }

    fn pair(&mut self) -> Option<(Infix, Infix)> {
        self.take(Token::OpenParen)?;
        let left = self.argument()?;
        self.take(Token::Comma)?;
        let right = self.argument()?;
        self.take(Token::CloseParen).map(|()| (left, right))
    }

    fn argument(&mut self) -> Option<Infix> {
        let is_negative_number = self.token()? == Token::Minus
            && self.error.token(self.at + 1)? == Token::Integer
            && self.error.touches_previous(self.at + 1);
        match binding(self.token()?) {
            Some(_) if is_negative_number => Some(self.as_written(self.at + 2)),
            Some(_) => self.prefix(false),
            None => self.operand(),
        }
    }

    fn operand(&mut self) -> Option<Infix> {
        let last = match self.token().filter(|&token| starts_operand(token))? {
            Token::OpenParen if binding(self.error.token(self.at + 1)?).is_some() => {
                self.at += 1;
                let term = self.prefix(true)?;
                return self.take(Token::CloseParen).map(|()| term);
            }
            Token::Indeg | Token::Outdeg | Token::Length => self.error.closer(self.at + 1)?,
            _ => self.error.closer(self.at)?,
        };
        Some(self.as_written(last + 1))
    }

    fn as_written(&mut self, end: usize) -> Infix {
        let text = self.error.text_of(self.at..end).to_owned();
        self.at = end;
        Infix {
            text,
            binding: OPERAND,
        }
    }

    fn postfix(&mut self) -> Option<Infix> {
        let mut stack = vec![self.operand()?];
        loop {
            if self.token().is_some_and(starts_operand) {
                stack.push(self.operand()?);
                continue;
            }
            let right = stack.pop()?;
            let Some(left) = stack.pop() else {
                return Some(right);
            };
            stack.push(left.apply(self.operator()?, &right));
        }
    }
}
