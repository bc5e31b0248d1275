//! The rules and procedures with their local ones, or the first nodes of a host.

use std::collections::HashMap;

use gp2_syntax::{Names, SymbolId, SymbolKind, limits};
use lsp_types::DocumentSymbol;
use serde::Serialize;

use super::MOST_LISTED;
use crate::call::{Answer, Call, Location, answer};

struct Entry {
    id: SymbolId,
    kind: lsp_types::SymbolKind,
    detail: &'static str,
}

pub(super) fn symbols(call: &Call) -> Answer {
    let names = call.document.overview();
    let entries = names.symbols.iter().filter_map(|(id, symbol)| {
        let (kind, detail) = match symbol.kind {
            SymbolKind::Rule => (lsp_types::SymbolKind::FUNCTION, "rule"),
            SymbolKind::Procedure => (lsp_types::SymbolKind::METHOD, "procedure"),
            SymbolKind::Node if symbol.parent.is_none() => (call.client.node_kind, "node"),
            _ => return None,
        };
        Some(Entry { id, kind, detail })
    });
    let most = match call.document.is_host() {
        true => MOST_LISTED,
        false => limits::DECLARATIONS,
    };
    let entries = Vec::from_iter(entries.take(most));
    match call.client.nests_symbols {
        true => answer(nested(call, names, &entries)),
        false => answer(flat(call, names, &entries)),
    }
}

fn nested(call: &Call, names: &Names, entries: &[Entry]) -> Vec<DocumentSymbol> {
    let mut scopes: HashMap<_, Vec<DocumentSymbol>> = HashMap::new();
    // Backwards, each symbol comes after its children.
    for &Entry { id, kind, detail } in entries.iter().rev() {
        let symbol = &names.symbols[id];
        #[expect(deprecated, reason = "the field must be given")]
        let listed = DocumentSymbol {
            name: names.name(id).to_owned(),
            detail: Some(detail.to_owned()),
            kind,
            range: call.document.text.range(symbol.span),
            selection_range: call.document.text.range(symbol.name),
            children: scopes.remove(&Some(id)).map(in_written_order),
            tags: None,
            deprecated: None,
        };
        scopes.entry(symbol.parent).or_default().push(listed);
    }
    in_written_order(scopes.remove(&None).unwrap_or_default())
}

fn in_written_order(mut backwards: Vec<DocumentSymbol>) -> Vec<DocumentSymbol> {
    backwards.reverse();
    backwards
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SymbolInformation<'a> {
    name: &'a str,
    kind: lsp_types::SymbolKind,
    location: Location<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    container_name: Option<&'a str>,
}

fn flat<'a>(call: &Call<'a>, names: &'a Names, entries: &[Entry]) -> Vec<SymbolInformation<'a>> {
    let listed = entries
        .iter()
        .map(|&Entry { id, kind, .. }| SymbolInformation {
            name: names.name(id),
            kind,
            location: call.location(names.symbols[id].span),
            container_name: names.symbols[id].parent.map(|parent| names.name(parent)),
        });
    listed.collect()
}
