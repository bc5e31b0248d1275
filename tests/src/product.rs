//! Runs a case in the product, in each of the ways that compile to different code.

use std::time::Duration;

use gp2_jit::{Audit, Error, Graph, Options, Program, Session, Source};

use crate::case::Case;
use crate::generate::Family;
use crate::interpreter::Outcome;
use crate::shrink::shrink;

/// Every case ends in a moment. This only keeps a fault from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

/// A way to run the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// As users do.
    Default,
    /// With every search starting afresh.
    Plain,
    /// With the default thresholds, and each failed incremental search confirmed.
    Verified,
    /// With every rule incremental from its first call, and each failed search confirmed.
    Eager,
    /// With a profile and a trace being taken.
    Observed,
}

impl Mode {
    /// Every mode.
    pub const ALL: [Self; 5] = [
        Self::Default,
        Self::Plain,
        Self::Verified,
        Self::Eager,
        Self::Observed,
    ];

    /// The options of this mode.
    pub fn options(self) -> Options {
        let options = Options::default().timeout(PATIENCE);
        let audit = |eager| Audit {
            eager,
            verify: true,
            drop_wake: None,
        };
        match self {
            Self::Default => options,
            Self::Plain => options.incremental(false),
            Self::Verified => options.audit(audit(false)),
            Self::Eager => options.audit(audit(true)),
            Self::Observed => options.profile(true).trace(20),
        }
    }
}

/// Checks the product in every mode, and in a session. An error says what went wrong.
///
/// `seed` decides what `or` chooses.
pub fn check(case: &Case, seed: u64) -> Result<(), String> {
    let subject = Subject::new(case)?;
    for mode in Mode::ALL {
        subject
            .run(mode.options().seed(seed))
            .map_err(|fault| format!("in mode {mode:?}, {fault}"))?;
    }
    let mut session = Session::new(subject.host()?);
    for mode in [Mode::Eager, Mode::Default, Mode::Eager] {
        let checked = subject.run_and_undo(&mut session, mode.options().seed(!seed));
        checked.map_err(|fault| format!("in a session in mode {mode:?}, {fault}"))?;
    }
    Ok(())
}

/// Checks one random case. An error holds a small failing case, ready to be saved in `cases/`.
pub fn check_seed(family: Family, seed: u64) -> Result<(), String> {
    let case = family.case(seed);
    let Err(fault) = check(&case, seed) else {
        return Ok(());
    };
    let small = shrink(case, |candidate| check(candidate, seed).is_err());
    Err(format!(
        "{small}\n{}\n",
        check(&small, seed).err().unwrap_or(fault)
    ))
}

/// A case whose program the product has accepted.
pub struct Subject<'a> {
    case: &'a Case,
    program: Program,
}

impl<'a> Subject<'a> {
    /// Compiles the program.
    pub fn new(case: &'a Case) -> Result<Self, String> {
        let program = Program::compile(&Source::new("program", &case.program));
        Ok(Self {
            case,
            program: program.map_err(|error| error.to_string())?,
        })
    }

    /// Runs the program once, and checks that the outcome is legal.
    pub fn run(&self, options: Options) -> Result<(), String> {
        let options = options.root_reflecting(self.case.root_reflecting);
        self.judge(match self.program.run(self.host()?, &options) {
            Ok(gp2_jit::Outcome::Graph(graph)) => read_back(&graph)?,
            Ok(gp2_jit::Outcome::Failed(_)) => Outcome::Fail,
            Err(error) => arithmetic(error)?,
        })
    }

    fn run_and_undo(&self, session: &mut Session, options: Options) -> Result<(), String> {
        let options = options.root_reflecting(self.case.root_reflecting);
        let before = session.graph().to_string();
        self.judge(match session.run(&self.program, &options) {
            Ok(Ok(_)) => {
                let result = read_back(session.graph())?;
                session.undo();
                result
            }
            Ok(Err(_)) => Outcome::Fail,
            Err(error) => arithmetic(error)?,
        })?;
        let after = session.graph().to_string();
        if after != before {
            return Err(format!(
                "the graph was not restored. It was\n{before}and is\n{after}"
            ));
        }
        Ok(())
    }

    fn host(&self) -> Result<Graph, String> {
        self.case
            .host
            .parse()
            .map_err(|error: Error| error.to_string())
    }

    fn judge(&self, outcome: Outcome) -> Result<(), String> {
        let legal = &self.case.results;
        if legal.is_empty() || legal.contains(&outcome) {
            return Ok(());
        }
        Err(format!("the result is not a legal one:\n{outcome}"))
    }
}

/// The graph as its text describes it, which must agree with its counts.
fn read_back(graph: &Graph) -> Result<Outcome, String> {
    let text = graph.to_string();
    let read: crate::graph::Graph = text
        .parse()
        .map_err(|why| format!("the result is malformed: {why}\n{text}"))?;
    let counts = (graph.node_count(), graph.edge_count());
    if counts != (read.nodes.len(), read.edges.len()) {
        return Err(format!(
            "the result claims {counts:?} nodes and edges:\n{text}"
        ));
    }
    Ok(Outcome::Graph(read))
}

/// Of all errors, only those of arithmetic are part of the language.
fn arithmetic(error: Error) -> Result<Outcome, String> {
    match error {
        Error::Arithmetic { .. } => Ok(Outcome::Error),
        other => Err(format!("the run stopped:\n{other}")),
    }
}
