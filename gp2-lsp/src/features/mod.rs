//! What the server offers. Each answer is a function of a [`Call`].

mod completion;
pub(crate) mod diagnostics;
mod formatting;
mod highlighting;
mod hover;
mod navigation;
mod outline;

use lsp_types::{
    CompletionOptions, OneOf, RenameOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};

use crate::call::{Answer, Call};
use crate::client::Client;

/// The most nodes in an outline, and the most names in a list of completions.
const MOST_LISTED: usize = 5000;

/// The function that answers a request.
pub(crate) fn named(method: &str) -> Option<fn(&Call) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => diagnostics::quick_fixes,
        "completion" => completion::completions,
        "definition" => navigation::definition,
        "documentHighlight" => navigation::highlights,
        "documentSymbol" => outline::symbols,
        "formatting" => formatting::edits,
        "hover" => hover::hover,
        "prepareRename" => navigation::prepare_rename,
        "references" => navigation::references,
        "rename" => navigation::rename,
        "semanticTokens/full" => highlighting::tokens,
        _ => return None,
    })
}

/// What came into the protocol with version 3 is offered only to a client that declares it. The
/// rest needs no declaration, and not every client makes one.
pub(crate) fn capabilities(client: &Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match client.prepares_renames {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        hover_provider: Some(true.into()),
        code_action_provider: client.has_quick_fixes.then(|| true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["#".to_owned()]),
            ..Default::default()
        }),
        semantic_tokens_provider: highlighting::options(client).map(Into::into),
        ..Default::default()
    }
}
