//! The rules and procedures of a program, as written.

use std::collections::HashMap;
use std::ops::Range;

use gp2_syntax::Origin;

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
        let describe = |(origin, is_rule): (&Origin, bool)| Declaration {
            name: origin.path.clone(),
            is_rule,
            is_local: origin.path != origin.name,
            file: origin.source.name().to_owned(),
            span: origin.span.into(),
            text: origin.text().to_owned(),
        };
        let procedures = self
            .unit
            .program
            .procedures
            .values()
            .map(|it| (&it.origin, false));
        let rules = self
            .unit
            .program
            .rules
            .values()
            .map(|it| (&it.origin, true));
        let mut all: Vec<_> = procedures.chain(rules).map(describe).collect();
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
