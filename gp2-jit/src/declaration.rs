//! The rules and procedures of a program, as written.

use std::collections::HashMap;
use std::ops::Range;

use gp2_plan::Callee;

use crate::Program;

/// A rule or a procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name, behind those of the procedures that it is local to, as in `Outer.inc`.
    pub name: String,
    /// Whether it is a rule.
    pub is_rule: bool,
    /// Whether it is declared inside a procedure.
    pub is_local: bool,
    /// The name of its source.
    pub file: String,
    /// Its bytes in that source.
    pub span: Range<usize>,
    /// Those bytes.
    pub text: String,
}

impl Program {
    /// Every rule and procedure, in written order.
    pub fn declarations(&self) -> Vec<Declaration> {
        let describe = |callee| {
            let origin = self.unit.origin(callee);
            Declaration {
                name: origin.path.clone(),
                is_rule: matches!(callee, Callee::Rule(_)),
                is_local: origin.path != origin.name,
                file: origin.source.name().to_owned(),
                span: origin.span.into(),
                text: origin.text().to_owned(),
            }
        };
        let mut all: Vec<_> = self.unit.callees().map(describe).collect();
        // The commands that stand in for `Main` are a procedure without a name.
        all.retain(|one| !one.name.is_empty());
        let places: HashMap<_, _> = self.declarations.names().zip(0..).collect();
        all.sort_by_cached_key(|one| {
            let outermost = one.name.split('.').next().unwrap_or_default();
            (places.get(outermost).copied(), one.span.start)
        });
        all
    }
}
