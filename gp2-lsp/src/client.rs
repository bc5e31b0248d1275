//! What a client has declared that it understands.
//!
//! Only the fields that matter here are looked at, and one of an unexpected form counts as absent.
//! So nothing that a client says of itself can keep the server from starting.

use lsp_types::{DiagnosticTag, SymbolKind};
use serde::Serialize;
use serde_json::{Value, json};

use crate::markup::Display;

pub(crate) struct Client {
    /// Without it, a hover has the protocol's first form, which names no kind of markup.
    pub(crate) has_markup: bool,
    pub(crate) display: Display,
    pub(crate) prepares_renames: bool,
    /// Whether a code action can carry its own edit.
    pub(crate) has_quick_fixes: bool,
    pub(crate) nests_symbols: bool,
    /// The kind of symbol that stands for a node.
    pub(crate) node_kind: SymbolKind,
    pub(crate) fades_unused: bool,
    /// Whether diagnostics can say which version of a text they are about.
    pub(crate) checks_versions: bool,
    pub(crate) token_types: Vec<String>,
    pub(crate) marks_declarations: bool,
}

impl Client {
    /// From the parameters of `initialize`.
    pub(crate) fn of(params: &Value) -> Self {
        let features = &params["capabilities"]["textDocument"];
        let (symbols, tokens) = (&features["documentSymbol"], &features["semanticTokens"]);
        let diagnostics = &features["publishDiagnostics"];
        let token_types = list(&tokens["tokenTypes"]).iter().filter_map(Value::as_str);
        Self {
            has_markup: !list(&features["hover"]["contentFormat"]).is_empty(),
            display: display(params),
            prepares_renames: features["rename"]["prepareSupport"] == true,
            has_quick_fixes: features["codeAction"]["codeActionLiteralSupport"].is_object(),
            nests_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            node_kind: match has(&symbols["symbolKind"]["valueSet"], SymbolKind::OBJECT) {
                true => SymbolKind::OBJECT,
                false => SymbolKind::VARIABLE,
            },
            fades_unused: has(
                &diagnostics["tagSupport"]["valueSet"],
                DiagnosticTag::UNNECESSARY,
            ),
            checks_versions: diagnostics["versionSupport"] == true,
            token_types: token_types.map(str::to_owned).collect(),
            marks_declarations: has(&tokens["tokenModifiers"], "declaration"),
        }
    }
}

/// The protocol does not tell whether a client shows pictures, and one that does not would show
/// their bytes. So only VS Code's renderer gets them unasked.
fn display(params: &Value) -> Display {
    let capabilities = &params["capabilities"];
    let asked = params["initializationOptions"]["pictures"].as_bool();
    if !has(
        &capabilities["textDocument"]["hover"]["contentFormat"],
        "markdown",
    ) {
        Display::PlainText
    } else if asked.unwrap_or(capabilities["general"]["markdown"]["parser"] == "marked") {
        Display::MarkdownWithPictures
    } else {
        Display::Markdown
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn has(values: &Value, wanted: impl Serialize) -> bool {
    list(values).contains(&json!(wanted))
}
