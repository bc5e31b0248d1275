//! Semantic tokens, which tell apart the names that look alike: rules, variables and ids.

use std::ops::Range;

use gp2_syntax::SymbolKind;
use gp2_syntax::editor::TokenKind;
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, SemanticTokensParams,
    SemanticTokensResult,
};

use crate::document::Document;

const TYPES: [Type; 11] = [
    Type::FUNCTION,
    Type::METHOD,
    Type::VARIABLE,
    Type::PROPERTY,
    Type::KEYWORD,
    Type::TYPE,
    Type::ENUM_MEMBER,
    Type::MODIFIER,
    Type::NUMBER,
    Type::STRING,
    Type::COMMENT,
];

pub(super) fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TYPES.to_vec(),
            token_modifiers: vec![SemanticTokenModifier::DECLARATION],
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}

pub(crate) fn tokens(document: &Document, _: SemanticTokensParams) -> Option<SemanticTokensResult> {
    let names = document.names();
    let mut occurrences = names.occurrences.iter().peekable();
    let mut encoder = Encoder {
        document,
        previous: Position::default(),
        data: Vec::new(),
    };
    for (kind, bytes) in names.tree.all_tokens() {
        if let Some(name) = occurrences.next_if(|it| it.span.start < bytes.end) {
            let declares = name
                .symbol
                .is_some_and(|it| names.symbols[it].name == name.span);
            encoder.push(name.span.into(), &name_type(name.kind), declares);
        } else if let Some(ty) = token_type(kind, &document.text.as_str()[bytes.clone()]) {
            encoder.push(bytes, &ty, false);
        }
    }
    let (data, result_id) = (encoder.data, None);
    Some(SemanticTokens { result_id, data }.into())
}

fn name_type(kind: SymbolKind) -> Type {
    match kind {
        SymbolKind::Rule => Type::FUNCTION,
        SymbolKind::Procedure => Type::METHOD,
        SymbolKind::Variable => Type::VARIABLE,
        SymbolKind::Node | SymbolKind::Edge => Type::PROPERTY,
    }
}

fn token_type(kind: TokenKind, text: &str) -> Option<Type> {
    Some(match (kind, text) {
        (TokenKind::Keyword, "int" | "char" | "string" | "atom" | "list") => Type::TYPE,
        (TokenKind::Keyword, _) => Type::KEYWORD,
        (TokenKind::Mark, _) => Type::ENUM_MEMBER,
        (TokenKind::Punctuation, "(R)" | "(B)") => Type::MODIFIER,
        (TokenKind::Number, _) => Type::NUMBER,
        (TokenKind::String, _) => Type::STRING,
        (TokenKind::Comment, _) => Type::COMMENT,
        _ => return None,
    })
}

/// The protocol places each token relative to the one before.
struct Encoder<'a> {
    document: &'a Document,
    previous: Position,
    data: Vec<SemanticToken>,
}

impl Encoder<'_> {
    fn push(&mut self, bytes: Range<usize>, ty: &Type, declares: bool) {
        let lsp_types::Range { start, end } = self.document.text.range(bytes);
        let delta_line = start.line - self.previous.line;
        let from = if delta_line == 0 {
            self.previous.character
        } else {
            0
        };
        self.data.push(SemanticToken {
            delta_line,
            delta_start: start.character - from,
            length: end.character - start.character,
            token_type: TYPES.iter().take_while(|&it| it != ty).count() as u32,
            token_modifiers_bitset: declares.into(),
        });
        self.previous = start;
    }
}
