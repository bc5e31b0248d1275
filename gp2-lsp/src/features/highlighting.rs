//! Semantic tokens, which tell apart the names that look alike: rules, variables and ids.

use std::ops::Range;

use gp2_syntax::SymbolKind;
use gp2_syntax::editor::TokenKind;
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions,
};

use crate::call::{Answer, Call, answer};
use crate::client::Client;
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

/// Those of our types that the client knows. A token gives its type by its place in these.
fn legend(client: &Client) -> Vec<Type> {
    let is_known = |ty: &Type| client.token_types.iter().any(|name| name == ty.as_str());
    TYPES.into_iter().filter(is_known).collect()
}

pub(super) fn options(client: &Client) -> Option<SemanticTokensOptions> {
    let token_types = Some(legend(client)).filter(|types| !types.is_empty())?;
    let declaration = (client.marks_declarations).then_some(SemanticTokenModifier::DECLARATION);
    Some(SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types,
            token_modifiers: Vec::from_iter(declaration),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    })
}

pub(super) fn tokens(
    &Call {
        client, document, ..
    }: &Call,
) -> Answer {
    let names = document.overview();
    let mut occurrences = names.occurrences.iter().peekable();
    let mut encoder = Encoder {
        document,
        legend: legend(client),
        previous: Position::default(),
        data: Vec::new(),
    };
    for (kind, bytes) in names.tree.all_tokens() {
        if let Some(name) = occurrences.next_if(|it| it.span.start < bytes.end) {
            let declares = client.marks_declarations
                && name
                    .symbol
                    .is_some_and(|it| names.symbols[it].name == name.span);
            encoder.push(name.span.into(), &name_type(name.kind), declares);
        } else if let Some(ty) = token_type(kind, &document.text.as_str()[bytes.clone()]) {
            encoder.push(bytes, &ty, false);
        }
    }
    let (data, result_id) = (encoder.data, None);
    answer(SemanticTokens { result_id, data })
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
    legend: Vec<Type>,
    previous: Position,
    data: Vec<SemanticToken>,
}

impl Encoder<'_> {
    fn push(&mut self, bytes: Range<usize>, ty: &Type, declares: bool) {
        let Some(token_type) = self.legend.iter().position(|it| it == ty) else {
            return;
        };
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
            token_type: token_type as u32,
            token_modifiers_bitset: declares.into(),
        });
        self.previous = start;
    }
}
