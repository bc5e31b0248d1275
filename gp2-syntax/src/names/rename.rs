//! Tells whether a symbol can take another name without any change in meaning.

use super::table::{Names, SymbolId, SymbolKind};
use crate::ast::MAIN;
use crate::lexer::{Token, scan};
use crate::report::quote;
use crate::{Source, SyntaxTree};

impl Names {
    /// Says why not, if a symbol cannot be renamed at all.
    pub fn check_renamable(&self, id: SymbolId) -> Result<(), String> {
        let symbol = &self.symbols[id];
        match symbol.parent {
            None if symbol.kind == SymbolKind::Procedure && self.name(id) == MAIN => {
                Err("a run starts at `Main`, so that name must stay".into())
            }
            Some(rule)
                if self.symbols[rule].kind == SymbolKind::Rule && self.symbols[rule].is_faulty =>
            {
                Err(format!(
                    "mend the syntax of {} first",
                    quote(self.name(rule))
                ))
            }
            _ => Ok(()),
        }
    }

    /// Says why not, if `name` cannot stand in all the [places](Self::places) of a symbol.
    pub fn check_rename(&self, id: SymbolId, name: &str) -> Result<(), String> {
        self.check_renamable(id)?;
        let symbol = &self.symbols[id];
        check_form(symbol.kind, name)?;
        if name == MAIN && symbol.parent.is_some() {
            return Err("`Main` cannot be a local procedure".into());
        }
        // Resolving anew finds every clash, and every call that a local name would hide.
        let renamed = Self::resolve(SyntaxTree::parse(&self.renamed(id, name)));
        let mut pairs = self.occurrences.iter().zip(&renamed.occurrences);
        let keeps_meaning = self.occurrences.len() == renamed.occurrences.len()
            && pairs.all(|(old, new)| old.symbol.is_none() || old.symbol == new.symbol);
        match keeps_meaning {
            true => Ok(()),
            false => Err(format!("{} already names something else here", quote(name))),
        }
    }

    /// The text with `name` in all the places of a symbol.
    pub fn renamed(&self, id: SymbolId, name: &str) -> Source {
        let source = &self.tree.source;
        let (mut text, mut copied) = (String::new(), 0);
        for place in self.places(id) {
            text.extend([&source.text()[copied..place.start], name]);
            copied = place.end;
        }
        Source::new(source.name(), &(text + &source.text()[copied..]))
    }
}

fn check_form(kind: SymbolKind, name: &str) -> Result<(), String> {
    let whole = scan(name)
        .next()
        .filter(|(_, span)| *span == (0..name.len()).into());
    let start = match (kind, whole.map(|(token, _)| token)) {
        (_, Some(token)) if token.is_keyword() => {
            return Err(format!("{} is a keyword", quote(name)));
        }
        (SymbolKind::Procedure, Some(Token::ProcedureName)) => return Ok(()),
        (SymbolKind::Procedure, _) => "a capital",
        (_, Some(Token::Name)) | (SymbolKind::Node | SymbolKind::Edge, Some(Token::Integer)) => {
            return Ok(());
        }
        _ => "a small",
    };
    Err(format!(
        "this name must start with {start} letter, which letters, digits and `_` may follow"
    ))
}
