//! The tokens of DOT, with one token of look-ahead.

use std::borrow::Cow;
use std::ops::Range;

use logos::{Lexer, Logos, Skip};

use super::text::{Id, unquote};
use crate::fault::{Fault, excerpt};
use crate::input::{NO_BREAK_SPACES, has_no_break_space};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[token("strict", ignore(case))]
    Strict,
    #[token("graph", ignore(case))]
    Graph,
    #[token("digraph", ignore(case))]
    Digraph,
    #[token("subgraph", ignore(case))]
    Subgraph,
    #[token("node", ignore(case))]
    Node,
    #[token("edge", ignore(case))]
    Edge,
    #[regex(r"[a-zA-Z_[^\x00-\x7f]][a-zA-Z0-9_[^\x00-\x7f]]*")]
    #[regex(r"-?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")]
    Word,
    /// Such as `1a`, which would else be two ids.
    #[regex(r"[0-9]+[a-zA-Z_][a-zA-Z0-9_]*", |_| false, priority = 0)]
    NumberedWord,
    #[token("\"", finish_string)]
    Quoted,
    #[token("<", finish_html)]
    Html,
    #[token("->")]
    Arrow,
    #[token("--")]
    Line,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token("+")]
    Plus,
    /// Never produced: the callback skips a comment.
    #[token("/*", finish_comment)]
    Comment,
    End,
}

/// Extends the token to the first byte that `is_last`, if there is one.
fn finish(lexer: &mut Lexer<Token>, is_last: impl FnMut(u8) -> bool) -> bool {
    let last = lexer.remainder().bytes().position(is_last);
    last.map(|last| lexer.bump(last + 1)).is_some()
}

fn finish_string(lexer: &mut Lexer<Token>) -> bool {
    let mut escaped = false;
    finish(lexer, |byte| {
        let is_last = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        is_last
    })
}

fn finish_html(lexer: &mut Lexer<Token>) -> bool {
    let mut depth = 1_isize;
    finish(lexer, |byte| {
        match byte {
            b'<' => depth += 1,
            b'>' => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

fn finish_comment(lexer: &mut Lexer<Token>) -> Result<Skip, ()> {
    let length = lexer.remainder().find("*/").ok_or(())?;
    lexer.bump(length + "*/".len());
    Ok(Skip)
}

/// To Graphviz a no-break space is a letter, which it writes without quotes. But in text that has one
/// where only layout can stand, as when it was pasted from a page, all outside quotes are layout.
pub(super) fn with_plain_layout(text: &str) -> Cow<'_, str> {
    if !has_no_break_space(text) {
        return text.into();
    }
    let spaces = || {
        let words = Token::lexer(text).spanned();
        let words = words.filter(|(token, _)| *token == Ok(Token::Word));
        words.flat_map(|(_, word)| {
            let found = text[word.clone()].match_indices(NO_BREAK_SPACES);
            found.map(move |(at, space)| word.start + at..word.start + at + space.len())
        })
    };
    let is_layout = |space: Range<usize>| {
        let (before, after) = (&text[..space.start], &text[space.end..]);
        before.ends_with(['\n', '>', '{', ';', ']', '"'])
            || after.starts_with(['-', '{', '[', '=', '}', '"'])
    };
    if !spaces().any(is_layout) {
        return text.into();
    }
    let mut plain = text.to_owned();
    for space in spaces() {
        plain.replace_range(space.clone(), &" ".repeat(space.len()));
    }
    plain.into()
}

/// Whether a text starts as a graph in DOT does.
pub(crate) fn opens_graph(text: &str) -> bool {
    use Token::{Digraph, Graph, Html, OpenBrace, Quoted, Strict, Word};
    let text = with_plain_layout(text);
    let tokens: Vec<_> = Token::lexer(&text).map_while(Result::ok).take(4).collect();
    matches!(
        tokens.strip_prefix(&[Strict]).unwrap_or(&tokens),
        [Graph | Digraph, OpenBrace, ..] | [Graph | Digraph, Word | Quoted | Html, OpenBrace, ..]
    )
}

pub(super) struct Tokens<'a> {
    lexer: Lexer<'a, Token>,
    pub(super) next: Token,
    /// The first word that may have been meant as a quoted string.
    pub(super) curly_word: Option<&'a str>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let (lexer, next) = (Token::lexer(text), Token::End);
        let mut tokens = Tokens {
            lexer,
            next,
            curly_word: None,
        };
        tokens.advance()?;
        Ok(tokens)
    }

    pub(super) fn text(&self) -> &'a str {
        self.lexer.source()
    }

    /// Where the next token starts.
    pub(super) fn place(&self) -> usize {
        self.lexer.span().start
    }

    /// Goes on from a place between tokens, which is that of the next token or beyond it.
    pub(super) fn skip_to(&mut self, place: usize) -> Result<(), Fault> {
        if place > self.place() {
            self.lexer.bump(place - self.lexer.span().end);
            self.advance()?;
        }
        Ok(())
    }

    /// Passes the next token and returns its text.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<&'a str, Fault> {
        let text = self.lexer.slice();
        let next = self.lexer.next().unwrap_or(Ok(Token::End));
        self.next = next.map_err(|()| match self.lexer.slice() {
            "\"" | "<" => self.fault("this string is never closed"),
            "/*" => self.fault("this comment is never closed"),
            other => self.fault(format!("{} needs quotes around it", excerpt(other))),
        })?;
        Ok(text)
    }

    #[inline]
    pub(super) fn take(&mut self, token: Token) -> Result<bool, Fault> {
        let found = self.next == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, token: Token, wanted: &str) -> Result<&'a str, Fault> {
        match self.next == token {
            true => self.advance(),
            false => Err(self.expected(wanted)),
        }
    }

    pub(super) fn at_id(&self) -> bool {
        matches!(self.next, Token::Word | Token::Quoted | Token::Html)
    }

    #[inline]
    pub(super) fn id(&mut self, wanted: &str) -> Result<Id<'a>, Fault> {
        let is_html = self.next == Token::Html;
        let text = match self.next {
            Token::Word => {
                let word = self.advance()?;
                if word.starts_with('“') {
                    self.curly_word.get_or_insert(word);
                }
                word.into()
            }
            Token::Html => self.advance().map(|html| html[1..html.len() - 1].into())?,
            Token::Quoted => self.joined_strings()?,
            _ => return Err(self.expected(wanted)),
        };
        Ok(Id { text, is_html })
    }

    fn joined_strings(&mut self) -> Result<Cow<'a, str>, Fault> {
        let mut text = unquote(self.advance()?);
        while self.take(Token::Plus)? {
            let more = self.expect(Token::Quoted, "a quoted string after `+`")?;
            text.to_mut().push_str(&unquote(more));
        }
        Ok(text)
    }

    pub(super) fn expected(&self, wanted: &str) -> Fault {
        let found = match self.next {
            Token::End => "the end of the file".to_owned(),
            _ => excerpt(self.lexer.slice()),
        };
        self.fault(format!("expected {wanted}, found {found}"))
    }

    /// A fault at the next token.
    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.lexer.span(), message)
    }
}
