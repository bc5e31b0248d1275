//! The style of `gp2-jit fmt`, for every declaration that has no syntax error.

use lsp_types::{DocumentFormattingParams, TextEdit};

use crate::document::Document;

pub(crate) fn edits(document: &Document, _: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    if document.is_host() {
        return None;
    }
    let (old, new) = (document.text.as_str(), document.names().tree.format());
    let edit = (new != old).then(|| TextEdit::new(document.text.range(0..old.len()), new));
    Some(edit.into_iter().collect())
}
