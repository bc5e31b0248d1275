//! The style of `gp2-jit fmt`, for every declaration that has no syntax error.

use lsp_types::TextEdit;

use crate::call::{Answer, Call, answer, nothing};

pub(super) fn edits(&Call { document, .. }: &Call) -> Answer {
    if document.is_host() {
        return nothing();
    }
    let (old, new) = (document.text.as_str(), document.names().tree.format());
    let edit = (new != old).then(|| TextEdit::new(document.text.range(0..old.len()), new));
    answer(edit.as_slice())
}
