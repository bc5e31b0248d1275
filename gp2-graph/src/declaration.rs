//! The rules and procedures of a program, as written.

use std::ops::{Deref, Range};

use gp2_syntax::Origin;

use crate::{Error, RulePicture};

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

/// A `gp2_jit::Program` or a pointer to one, for code that only shows programs.
pub trait Declares {
    /// Every rule and procedure, in written order.
    fn all_declared(&self) -> Vec<Declaration>;
    /// The parts of the rule with this name.
    fn picture_of(&self, rule: &str) -> Result<RulePicture, Error>;
}

impl<Pointer: Deref<Target: Declares>> Declares for Pointer {
    fn all_declared(&self) -> Vec<Declaration> {
        (**self).all_declared()
    }

    fn picture_of(&self, rule: &str) -> Result<RulePicture, Error> {
        (**self).picture_of(rule)
    }
}

/// Describes a rule or a procedure.
pub fn declaration(origin: &Origin, is_rule: bool) -> Declaration {
    Declaration {
        name: origin.path.clone(),
        is_rule,
        is_local: origin.path != origin.name,
        file: origin.source.name().to_owned(),
        span: origin.span.into(),
        text: origin.text().to_owned(),
    }
}
