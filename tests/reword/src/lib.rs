//! Rewords a GP 2 program without changing what it computes.
//!
//! The new wording has exactly the outcomes of the old one, or only some of them if a way that
//! [splits rules](Way::splits_rules) is used. Comments and positions are dropped, and local
//! declarations become global ones. Draws stay as they are, and so do their chances.
//!
//! ```
//! use gp2_reword::{Way, reword};
//!
//! let text = "Main = drop!
//!     drop(i: int) [ (n, i) | ] => [ | ] interface = {} where i < 9";
//! let reworded = reword(text, 1, &[Way::Zero, Way::Break]).unwrap();
//! assert!(reworded.contains("(try drop else break)!"));
//! assert!(reworded.contains("where i - 9 < 0"));
//! ```

#![forbid(unsafe_code)]

mod choices;
mod command;
mod names;
mod phrase;
mod program;
mod rule;
mod way;

use std::fmt;

use gp2_syntax::{Diagnostic, Program, Source};

use choices::Choices;
pub use way::{Way, ways_of};

/// Why there is no new wording, with the first error of the text that was refused.
#[derive(Clone, Debug)]
pub enum Error {
    /// The given program is invalid.
    Original(Diagnostic),
    /// The new wording is invalid, as when it has outgrown one of [`gp2_syntax::limits`].
    Reworded(Diagnostic),
}

/// Uses each of the `ways` in most of the places where it fits. The seed chooses those places.
pub fn reword(text: &str, seed: u64, ways: &[Way]) -> Result<String, Error> {
    let original = compile(text).map_err(Error::Original)?;
    let reworded = program::reword(&original, &mut Choices::new(seed, ways));
    compile(&reworded).map_err(Error::Reworded)?;
    Ok(reworded)
}

fn compile(text: &str) -> Result<Program, Diagnostic> {
    match gp2_syntax::compile(&Source::new("program", text)) {
        Ok(checked) => Ok(checked.program),
        Err(messages) => {
            let error = messages.into_iter().find(Diagnostic::is_error);
            Err(error.expect("a refusal holds an error"))
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (what, error) = match self {
            Self::Original(error) => ("the program", error),
            Self::Reworded(error) => ("the new wording", error),
        };
        write!(f, "{what} is invalid:\n{}", error.render(false))
    }
}

impl std::error::Error for Error {}
