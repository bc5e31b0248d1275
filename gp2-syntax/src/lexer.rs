//! Text to tokens. The signs that typesetting puts in place of ASCII ones are read as those.

use logos::Logos;

use crate::Span;

/// A token and its place, from which its text is read.
pub(crate) type Lexeme = (Token, Span);

/// Declares [`Token`] and its table of spellings from one list.
macro_rules! tokens {
    (
        patterns { $($(#[$pattern:meta])* $class:ident,)* }
        fixed { $($name:ident = $text:literal $(| $typeset:literal)*,)* }
        contextual { $($word:ident = $spelling:literal,)* }
    ) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
        #[logos(skip r"[\s\u{feff}\u{200b}]+")]
        pub(crate) enum Token {
            $($(#[$pattern])* $class,)*
            $(#[token($text)] $(#[token($typeset)])* $name,)*
            $($word,)*
        }

        impl Token {
            /// The tokens that are always written alike, with their text.
            pub(crate) const FIXED: &[(Token, &str)] =
                &[$((Token::$name, $text),)* $((Token::$word, $spelling),)*];
        }
    };
}

tokens! {
    patterns {
        #[regex("[a-z][A-Za-z0-9_]*")]
        Name,
        #[regex("[A-Z][A-Za-z0-9_]*")]
        ProcedureName,
        #[regex("[0-9]+")]
        Integer,
        /// A number with a fraction or an exponent, as only positions and weights have.
        #[regex(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
        Decimal,
        #[regex(r#""[^"\r\n]*"|[“”„][^"“”\r\n]*["“”]"#)]
        Text,
        #[regex(r#""[^"\r\n]*|[“”„][^"“”\r\n]*"#, allow_greedy = true)]
        OpenText,
        #[regex(r"//[^\r\n]*", allow_greedy = true)]
        Comment,
        /// A character that starts no token.
        Invalid,
        /// The number in brackets before a rule's left side.
        Weight,
    }
    fixed {
        Comma = ",", Semicolon = ";", Colon = ":", Bar = "|", Hash = "#", Bang = "!",
        OpenParen = "(", CloseParen = ")", OpenBracket = "[", CloseBracket = "]",
        OpenBrace = "{", CloseBrace = "}", Root = "(R)", Bidirectional = "(B)",
        Arrow = "=>" | "⇒" | "⟹",
        Plus = "+", Minus = "-" | "−" | "–", Star = "*" | "∗", Slash = "/", Dot = ".",
        Equal = "=", NotEqual = "!=" | "≠",
        Less = "<", LessOrEqual = "<=" | "≤", Greater = ">", GreaterOrEqual = ">=" | "≥",
        If = "if", Try = "try", Then = "then", Else = "else",
        Skip = "skip", Fail = "fail", Break = "break",
        Interface = "interface", Where = "where", And = "and", Or = "or", Not = "not",
        Edge = "edge", Indeg = "indeg", Outdeg = "outdeg", Length = "length", Empty = "empty",
        Int = "int", Char = "char", String = "string", Atom = "atom", List = "list",
        Red = "red", Green = "green", Blue = "blue", Grey = "grey", Dashed = "dashed", Any = "any",
    }
    // These are scanned as names. The parser tells by their place where they are keywords.
    contextual { Bound = "bound", Path = "path", RandInt = "rand_int", Uniform = "g_uniform", }
}

impl Token {
    /// The text in ASCII of a token that is always written alike.
    pub(crate) fn spelling(self) -> Option<&'static str> {
        let index = (self as usize).checked_sub(Self::FIXED[0].0 as usize)?;
        Some(Self::FIXED[index].1)
    }

    /// Whether this is a reserved word, marks and types included.
    pub(crate) fn is_keyword(self) -> bool {
        self.spelling()
            .is_some_and(|text| text.starts_with(char::is_alphabetic))
    }

    /// Whether this is a name of either kind, or a keyword.
    pub(crate) fn is_word(self) -> bool {
        matches!(self, Self::Name | Self::ProcedureName) || self.is_keyword()
    }

    pub(crate) fn is_type(self) -> bool {
        matches!(
            self,
            Self::Int | Self::Char | Self::String | Self::Atom | Self::List
        )
    }

    pub(crate) fn is_mark(self) -> bool {
        use Token::*;
        matches!(self, Red | Green | Blue | Grey | Dashed | Any)
    }

    pub(crate) fn opens(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace)
    }

    pub(crate) fn closes(self) -> bool {
        matches!(
            self,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace
        )
    }

    /// Whether this stands for one command where it occurs in a procedure's body.
    pub(crate) fn is_command(self) -> bool {
        matches!(self, Self::Or | Self::Bang) || self.starts_command() && !self.opens()
    }

    /// Whether a command other than a draw can start with this. `(R)` and `(B)` call the procedures `R` and `B`.
    pub(crate) fn starts_command(self) -> bool {
        use Token::*;
        matches!(
            self,
            Name | ProcedureName | Uniform | If | Try | Skip | Fail | Break
        ) || matches!(self, OpenParen | OpenBrace | Root | Bidirectional)
    }
}

/// Every token of a text, comments included.
pub(crate) fn scan(text: &str) -> impl Iterator<Item = Lexeme> {
    let lexemes = Token::lexer(text).spanned();
    lexemes.map(|(token, range)| (token.unwrap_or(Token::Invalid), range.into()))
}

/// The tokens of a text that have a meaning.
pub(crate) fn lex(text: &str) -> impl Iterator<Item = Lexeme> {
    scan(text).filter(|&(token, _)| token != Token::Comment)
}

/// Whether a text opens a graph, as no program does.
pub fn starts_like_host(text: &str) -> bool {
    opens_graph(&Vec::from_iter(lex(text).take(3)))
}

pub(crate) fn opens_graph(lexemes: &[Lexeme]) -> bool {
    matches!(lexemes, [(Token::OpenBracket, _), ..]) && !opens_draw(lexemes)
}

/// Whether tokens start like `[r]` or `[r, s]`, rather than like a graph or local declarations.
pub(crate) fn opens_draw(lexemes: &[Lexeme]) -> bool {
    use Token::*;
    matches!(
        lexemes,
        [
            (OpenBracket, _),
            (Name | ProcedureName, _),
            (Comma | CloseBracket | Semicolon | Bang, _),
            ..
        ]
    )
}

/// The word like `has-node` or `has.node` that `span` is a part of, and the name `has_node`.
pub(crate) fn compound_word(text: &str, span: Span) -> Option<(Span, String)> {
    const JOINERS: [char; 4] = ['-', '.', '–', '−'];
    let belongs = |c: char| c.is_ascii_alphanumeric() || c == '_' || JOINERS.contains(&c);
    let before = text[..span.start].trim_end_matches(belongs);
    let rest = &text[before.len()..];
    let word = rest.split(|c| !belongs(c)).next()?;
    let whole = Span::new(before.len(), before.len() + word.len());
    let is_compound = word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word.contains(JOINERS)
        && word.split(JOINERS).all(|part| !part.is_empty());
    (is_compound && span.end <= whole.end).then(|| (whole, word.replace(JOINERS, "_")))
}

/// A name with the case of its first letter changed.
pub(crate) fn with_other_case(name: &str) -> String {
    let (first, rest) = name.split_at(1);
    let lower = first.to_ascii_lowercase();
    let other = if lower == first {
        first.to_ascii_uppercase()
    } else {
        lower
    };
    other + rest
}

/// The characters of a [`Token::Text`] between its quotes, which may be curly ones.
pub(crate) fn unquote(text: &str) -> &str {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}
