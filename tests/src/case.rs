//! A program, a host and every legal outcome, as a `.case` file holds them.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use gp2_syntax::Source;

use crate::interpreter::{self, Budget, Outcome};

/// One test of the whole product.
#[derive(Clone, Debug, Default)]
pub struct Case {
    /// What it shows.
    pub title: String,
    /// Whether it runs with `-m`.
    pub root_reflecting: bool,
    /// The program's text.
    pub program: String,
    /// The host's text.
    pub host: String,
    /// Every legal outcome. A case too large for the interpreter lists none.
    pub results: Vec<Outcome>,
}

/// Why the interpreter has no verdict on a case.
#[derive(Debug, thiserror::Error)]
pub enum NoVerdict {
    /// The program or the host is invalid, for this reason.
    #[error("{0}")]
    Invalid(String),
    /// The run may not end, or has too many outcomes.
    #[error("the interpreter gave up: {0:?}")]
    GaveUp(interpreter::GaveUp),
}

impl Case {
    /// Asks the interpreter for the legal outcomes.
    pub fn interpret(&self, budget: Budget) -> Result<Vec<Outcome>, NoVerdict> {
        let checked =
            gp2_syntax::compile(&Source::new("program", &self.program)).map_err(|errors| {
                NoVerdict::Invalid(errors.iter().map(|error| format!("{error}\n")).collect())
            })?;
        let host = self.host.parse().map_err(NoVerdict::Invalid)?;
        interpreter::outcomes(&checked.program, &host, self.root_reflecting, budget)
            .map_err(NoVerdict::GaveUp)
    }
}

impl FromStr for Case {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut sections = text.split("\n--- ");
        let mut case = Self {
            title: sections.next().unwrap_or_default().to_owned(),
            ..Self::default()
        };
        for section in sections {
            match section.split_once('\n').unwrap_or((section, "")) {
                ("flags", "-m") => case.root_reflecting = true,
                ("program", text) => case.program = text.to_owned(),
                ("host", text) => case.host = text.to_owned(),
                ("results", lines) => {
                    case.results = lines.lines().map(outcome).collect::<Result<_, _>>()?
                }
                _ => return Err(format!("cannot read the section `{section}`")),
            }
        }
        Ok(case)
    }
}

fn outcome(line: &str) -> Result<Outcome, String> {
    match line {
        "fail" => Ok(Outcome::Fail),
        "error" => Ok(Outcome::Error),
        graph => graph.parse().map(Outcome::Graph),
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.title)?;
        if self.root_reflecting {
            writeln!(f, "--- flags\n-m")?;
        }
        writeln!(f, "--- program\n{}", self.program.trim())?;
        writeln!(f, "--- host\n{}\n--- results", self.host.trim())?;
        self.results
            .iter()
            .try_for_each(|result| writeln!(f, "{result}"))
    }
}
