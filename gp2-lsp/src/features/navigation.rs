//! Definitions, references, renaming and the outline.

use std::collections::HashMap;

use gp2_syntax::SymbolKind;
use lsp_types::{
    DocumentHighlight, DocumentHighlightParams, DocumentSymbol, DocumentSymbolParams,
    DocumentSymbolResponse, GotoDefinitionParams, GotoDefinitionResponse, Location,
    PrepareRenameResponse, ReferenceParams, RenameParams, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit,
};

use crate::document::Document;

pub(crate) fn definition(
    document: &Document,
    params: GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let (_, symbol) = document.symbol_at(params.text_document_position_params.position)?;
    let range = document.text.range(document.names().symbols[symbol].name);
    Some(Location::new(document.uri.clone(), range).into())
}

pub(crate) fn references(document: &Document, params: ReferenceParams) -> Option<Vec<Location>> {
    let (_, symbol) = document.symbol_at(params.text_document_position.position)?;
    let names = document.names();
    let locations = (names.places(symbol))
        .filter(|&place| params.context.include_declaration || place != names.symbols[symbol].name)
        .map(|place| Location::new(document.uri.clone(), document.text.range(place)));
    Some(locations.collect())
}

pub(crate) fn highlights(
    document: &Document,
    params: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let (_, symbol) = document.symbol_at(params.text_document_position_params.position)?;
    let ranges = (document.names().places(symbol)).map(|place| document.text.range(place));
    Some(
        ranges
            .map(|range| DocumentHighlight { range, kind: None })
            .collect(),
    )
}

pub(crate) fn prepare_rename(
    document: &Document,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, String> {
    let Some((occurrence, symbol)) = document.symbol_at(params.position) else {
        return Ok(None);
    };
    document.names().check_renamable(symbol)?;
    let range = document.text.range(occurrence.span);
    Ok(Some(PrepareRenameResponse::Range(range)))
}

pub(crate) fn rename(
    document: &Document,
    params: RenameParams,
) -> Result<Option<WorkspaceEdit>, String> {
    let Some((_, symbol)) = document.symbol_at(params.text_document_position.position) else {
        return Ok(None);
    };
    document.names().check_rename(symbol, &params.new_name)?;
    let edit = |place| TextEdit::new(document.text.range(place), params.new_name.clone());
    let edits = document.names().places(symbol).map(edit).collect();
    Ok(Some(WorkspaceEdit::new(
        [(document.uri.clone(), edits)].into(),
    )))
}

/// The rules and procedures with their local ones, or the nodes of a host.
pub(crate) fn symbols(
    document: &Document,
    _: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let names = document.names();
    let mut scopes: HashMap<_, Vec<DocumentSymbol>> = HashMap::new();
    // Backwards, each symbol comes after its children.
    for (id, symbol) in names.symbols.iter().rev() {
        let (kind, detail) = match symbol.kind {
            SymbolKind::Rule => (lsp_types::SymbolKind::FUNCTION, "rule"),
            SymbolKind::Procedure => (lsp_types::SymbolKind::METHOD, "procedure"),
            SymbolKind::Node if symbol.parent.is_none() => (lsp_types::SymbolKind::OBJECT, "node"),
            _ => continue,
        };
        let children = scopes.remove(&Some(id)).map(in_written_order);
        #[expect(deprecated, reason = "the field must be given")]
        scopes
            .entry(symbol.parent)
            .or_default()
            .push(DocumentSymbol {
                name: names.name(id).to_owned(),
                detail: Some(detail.to_owned()),
                kind,
                range: document.text.range(symbol.span),
                selection_range: document.text.range(symbol.name),
                children,
                tags: None,
                deprecated: None,
            });
    }
    Some(in_written_order(scopes.remove(&None).unwrap_or_default()).into())
}

fn in_written_order(mut backwards: Vec<DocumentSymbol>) -> Vec<DocumentSymbol> {
    backwards.reverse();
    backwards
}
