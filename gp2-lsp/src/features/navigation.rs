//! Definitions, references and renaming.

use lsp_types::{DocumentHighlight, TextEdit};

use crate::call::{Answer, Call, answer, nothing, param};

pub(super) fn definition(call: &Call) -> Answer {
    let name = |(_, symbol)| call.document.names().symbols[symbol].name;
    answer(call.symbol()?.map(|found| call.location(name(found))))
}

pub(super) fn references(call: &Call) -> Answer {
    let Some((_, symbol)) = call.symbol()? else {
        return nothing();
    };
    let names = call.document.names();
    let with_declaration = call.params["context"]["includeDeclaration"] == true;
    let locations = (names.places(symbol))
        .filter(|&place| with_declaration || place != names.symbols[symbol].name)
        .map(|place| call.location(place));
    answer(Vec::from_iter(locations))
}

pub(super) fn highlights(call: &Call) -> Answer {
    let Some((_, symbol)) = call.symbol()? else {
        return nothing();
    };
    let highlight = |place| DocumentHighlight {
        range: call.document.text.range(place),
        kind: None,
    };
    let places = call.document.names().places(symbol);
    answer(Vec::from_iter(places.map(highlight)))
}

pub(super) fn prepare_rename(call: &Call) -> Answer {
    let Some((occurrence, symbol)) = call.symbol()? else {
        return nothing();
    };
    call.document.names().check_renamable(symbol)?;
    answer(call.document.text.range(occurrence.span))
}

pub(super) fn rename(call: &Call) -> Answer {
    let new_name: &str = param(call.params, "/newName")?;
    let Some((_, symbol)) = call.symbol()? else {
        return nothing();
    };
    let names = call.document.names();
    names.check_rename(symbol, new_name)?;
    let edit = |place| TextEdit::new(call.document.text.range(place), new_name.to_owned());
    answer(call.edit(names.places(symbol).map(edit).collect()))
}
