//! The names and keywords that fit at the cursor.

use gp2_syntax::SymbolKind;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionList};

use super::MOST_LISTED;
use crate::call::{Answer, Call, answer};

pub(super) fn completions(call: &Call) -> Answer {
    let (names, offset) = (call.document.names(), call.offset()?);
    let mut found = names.completions(offset);
    // Of a list that is incomplete, the client asks for more as the word grows.
    let is_incomplete = found.symbols.len() > MOST_LISTED;
    if is_incomplete {
        let before = &call.document.text.as_str()[..offset];
        let start = before.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
        let typed = &before[start.len()..];
        found
            .symbols
            .retain(|&id| names.name(id).starts_with(typed));
        found.symbols.truncate(MOST_LISTED);
    }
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
    let items = symbols.chain(keywords).collect();
    match is_incomplete {
        true => answer(CompletionList {
            is_incomplete,
            items,
        }),
        false => answer(items),
    }
}
