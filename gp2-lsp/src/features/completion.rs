//! The names and keywords that fit at the cursor.

use gp2_syntax::SymbolKind;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse};

use crate::document::Document;

pub(crate) fn completions(
    document: &Document,
    params: CompletionParams,
) -> Option<CompletionResponse> {
    let names = document.names();
    let found = names.completions(document.text.offset(params.text_document_position.position));
    let item = |label: &str, kind, detail: &str| CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail.to_owned()),
        ..Default::default()
    };
    let symbols = found.symbols.into_iter().map(|id| {
        let (kind, detail) = match names.symbols[id].kind {
            SymbolKind::Rule => (CompletionItemKind::FUNCTION, "rule"),
            SymbolKind::Procedure => (CompletionItemKind::METHOD, "procedure"),
            SymbolKind::Variable => (
                CompletionItemKind::VARIABLE,
                names.type_of(id).unwrap_or("variable"),
            ),
            SymbolKind::Node => (CompletionItemKind::PROPERTY, "node"),
            SymbolKind::Edge => (CompletionItemKind::PROPERTY, "edge"),
        };
        item(names.name(id), kind, detail)
    });
    let keywords = found.keywords.into_iter();
    let keywords = keywords.map(|word| item(word, CompletionItemKind::KEYWORD, "keyword"));
    Some(CompletionResponse::Array(symbols.chain(keywords).collect()))
}
