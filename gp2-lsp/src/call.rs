//! A request about a document, and the answer to it.
//!
//! Parameters are read one by one, so a field that no answer needs can hold anything. A URI is only
//! a name: it is never parsed, and goes back to the client just as it came.

use std::collections::HashMap;

use gp2_syntax::{Occurrence, Span, SymbolId};
use lsp_server::ErrorCode;
use lsp_types::{Range, TextEdit};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::client::Client;
use crate::document::Document;

/// The text of a result. As a tree of JSON values, a long one would take many times the memory.
pub(crate) type Answer = Result<String, Refusal>;

pub(crate) struct Refusal(pub(crate) ErrorCode, pub(crate) String);

/// A reason for the user.
impl From<String> for Refusal {
    fn from(reason: String) -> Self {
        Self(ErrorCode::RequestFailed, reason)
    }
}

pub(crate) fn answer(result: impl Serialize) -> Answer {
    serde_json::to_string(&result).map_err(|error| error.to_string().into())
}

/// The answer that there is nothing to tell.
pub(crate) fn nothing() -> Answer {
    answer(())
}

/// The parameter at a JSON pointer. One that is absent is read as `null`.
pub(crate) fn param<'a, T: Deserialize<'a>>(
    params: &'a Value,
    pointer: &str,
) -> Result<T, Refusal> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Refusal(ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}

pub(crate) struct Call<'a> {
    pub(crate) client: &'a Client,
    pub(crate) document: &'a Document,
    pub(crate) params: &'a Value,
}

#[derive(Serialize)]
pub(crate) struct Location<'a> {
    uri: &'a str,
    range: Range,
}

#[derive(Serialize)]
pub(crate) struct WorkspaceEdit<'a> {
    changes: HashMap<&'a str, Vec<TextEdit>>,
}

impl<'a> Call<'a> {
    /// The offset of the cursor.
    pub(crate) fn offset(&self) -> Result<usize, Refusal> {
        Ok(self.document.text.offset(param(self.params, "/position")?))
    }

    /// The name at the cursor and what it stands for, if it is declared.
    pub(crate) fn symbol(&self) -> Result<Option<(Occurrence, SymbolId)>, Refusal> {
        let occurrence = self.document.names().at(self.offset()?);
        Ok(occurrence.and_then(|it| Some((it, it.symbol?))))
    }

    pub(crate) fn location(&self, span: Span) -> Location<'a> {
        let (uri, range) = (&*self.document.uri, self.document.text.range(span));
        Location { uri, range }
    }

    pub(crate) fn edit(&self, edits: Vec<TextEdit>) -> WorkspaceEdit<'a> {
        let changes = [(&*self.document.uri, edits)].into();
        WorkspaceEdit { changes }
    }
}
