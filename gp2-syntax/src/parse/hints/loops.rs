//! Loops as other languages write them, such as `while c do b` and `repeat b until c`.

use crate::lexer::Token;
use crate::parse::syntax_error::SyntaxError;
use crate::report::quote;
use crate::{Diagnostic, Hint};

const OPENERS: [&str; 8] = [
    "while", "until", "repeat", "loop", "do", "for", "foreach", "forall",
];
const CLOSERS: [&str; 4] = ["od", "done", "end", "endwhile"];

pub(super) fn loop_keyword(error: &SyntaxError) -> Option<Diagnostic> {
    // The keyword has passed as a call, or else follows one.
    let follows_call = error.expected.has(Token::Bang);
    let mut places = error.at.checked_sub(1).filter(|_| follows_call)?..=error.at;
    let start = places.find(|&at| is_one_of(error, at, &OPENERS))?;
    let message = format!("GP 2 has no {}", quote(error.text(start)));
    let diagnostic = Diagnostic::error(error.source, error.lexemes[start].1, message);
    let mut reader = LoopReader { error, at: start };
    let Some(foreign) = reader.whole().filter(|_| start < error.at) else {
        let advice = "a loop is written with `!`: `r!` repeats `r` until it fails";
        return Some(diagnostic.with_hint(advice));
    };
    let (span, body) = (error.span_of(start..reader.at), &foreign.body);
    let bare = format!("{body}!");
    let advice = format!("{} repeats {} until it fails", quote(&bare), quote(body));
    Some(match foreign.with_test() {
        None => diagnostic.with_hint(Hint::replacing(advice, span, bare)),
        Some(tested) => {
            let offer = format!("with the test, that is {}", quote(&tested));
            let diagnostic = diagnostic.with_hint(advice);
            diagnostic.with_hint(Hint::replacing(offer, span, tested))
        }
    })
}

/// Whether one of these words is at `at`, and is not the name of a declaration.
fn is_one_of(error: &SyntaxError, at: usize, words: &[&str]) -> bool {
    let is_it = |word: &&str| word.eq_ignore_ascii_case(error.text(at));
    error.token(at).is_some() && words.iter().any(is_it) && !error.declares(error.text(at))
}

struct ForeignLoop {
    body: String,
    test: Option<Test>,
    tests_first: bool,
}

struct Test {
    block: String,
    /// Whether the loop goes on when the block succeeds.
    goes_on: bool,
}

impl ForeignLoop {
    /// The loop in GP 2, unless its test adds nothing to `body!`.
    fn with_test(&self) -> Option<String> {
        let (body, Test { block, goes_on }) = (&self.body, self.test.as_ref()?);
        Some(match (self.tests_first, goes_on) {
            (_, true) if block == body || block == "true" => return None,
            (true, true) => format!("(if {block} then {body} else break)!"),
            (true, false) => format!("(if {block} then break else {body})!"),
            (false, true) => format!("({body}; if {block} then skip else break)!"),
            (false, false) => format!("({body}; if {block} then break)!"),
        })
    }
}

struct LoopReader<'a> {
    error: &'a SyntaxError<'a>,
    at: usize,
}

impl LoopReader<'_> {
    fn whole(&mut self) -> Option<ForeignLoop> {
        let first = self.test();
        if !self.take(&["do", "repeat", "loop", ":"]) && first.is_none() {
            return None;
        }
        let (tests_first, body) = (first.is_some(), self.block()?);
        let test = first.or_else(|| self.test());
        self.take(&CLOSERS);
        // With a closing word still to come, the body is longer than one block.
        let is_cut = (self.at..self.error.part.end).any(|at| is_one_of(self.error, at, &CLOSERS));
        let ends = (self.error.token(self.at))
            .is_none_or(|next| matches!(next, Token::Semicolon | Token::CloseParen | Token::Else));
        (ends && !is_cut).then_some(ForeignLoop {
            body,
            test,
            tests_first,
        })
    }

    fn take(&mut self, words: &[&str]) -> bool {
        let is_there = is_one_of(self.error, self.at, words);
        self.at += usize::from(is_there);
        is_there
    }

    fn test(&mut self) -> Option<Test> {
        let is_while = self.take(&["while"]);
        if !is_while && !self.take(&["until"]) {
            return None;
        }
        let goes_on = is_while != self.take(&["not", "!"]);
        let block = self.block()?;
        Some(Test { block, goes_on })
    }

    /// A call, or commands in brackets of any kind, in a form that `!` can follow.
    fn block(&mut self) -> Option<String> {
        let (error, start) = (self.error, self.at);
        let first = error.token(start)?;
        self.at = 1 + error.closer(start)?;
        let inside = start + 1..self.at - 1;
        Some(match first {
            Token::Name | Token::ProcedureName => error.text(start).to_owned(),
            _ if inside.is_empty() => return None,
            _ if inside.len() == 1 => error.text_of(inside).to_owned(),
            Token::OpenBrace if error.token(start + 2) == Some(Token::Comma) => {
                error.text_of(start..self.at).to_owned()
            }
            _ => format!("({})", error.text_of(inside).trim_end_matches(';')),
        })
    }
}
