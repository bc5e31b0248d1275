//! Runs a case in the product, in each of the ways that compile to different code.

use std::time::{Duration, Instant};

use gp2_jit::{Audit, Error, Graph, Options, Program, Session, Source};

use crate::case::Case;
use crate::generate::Family;
use crate::interpreter::{Budget, Outcome};
use crate::replay::replay;
use crate::shrink::shrink;

/// Every case ends in a moment. This only keeps a fault from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

/// Most small cases are traced to their end, and large ones are cut.
const TRACED_STEPS: usize = 150;

/// What the interpreter may spend on a run that follows another in a session.
const SEQUEL_BUDGET: Budget = Budget(5000);

/// Few enough for a small case to get there, and enough to be inside a search or a loop by then.
const STRESS_STEPS: u64 = 5;

/// Optimising is most of the time of a brief check, so only one seed in this many has it. Another
/// one has its accesses checked.
const OPTIMISED_SEEDS: u64 = 32;

/// A full check gives the modes these builds in turn, starting at one that the seed chooses.
const BUILDS: [Build; 9] = {
    use Build::{Checked, Hasty, Optimised};
    [
        Optimised, Hasty, Hasty, Optimised, Hasty, Hasty, Optimised, Hasty, Checked,
    ]
};

/// How the code of a run is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Build {
    /// As users get it.
    Optimised,
    /// Neither optimised nor verified by Cranelift, which takes a fraction of the time.
    Hasty,
    /// The same, with every load and store checked against its array.
    Checked,
}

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
    /// The same, but indexed where it can be, and with the edges of hubs grouped.
    Indexed,
    /// With every rule incremental, and every loop compiled whole.
    Inline,
    /// The same, but indexed and grouped.
    InlineIndexed,
    /// With plain searches and grouped edges, and every loop compiled whole.
    InlinePlain,
    /// With grouped edges, and a scan of the edges for each sweep that can be one.
    EdgeScan,
    /// Like `Eager`, but with labels collected at every step and rules switched in mid-search.
    Stressed,
    /// With a profile and a trace being taken.
    Observed,
}

impl Mode {
    /// Every mode.
    pub const ALL: [Self; 11] = [
        Self::Default,
        Self::Plain,
        Self::Verified,
        Self::Eager,
        Self::Indexed,
        Self::Inline,
        Self::InlineIndexed,
        Self::InlinePlain,
        Self::EdgeScan,
        Self::Stressed,
        Self::Observed,
    ];

    /// Collecting labels all the time is too slow on a host that the interpreter cannot judge.
    fn suits(self, case: &Case) -> bool {
        self != Self::Stressed || !case.results.is_empty()
    }

    /// The options of this mode.
    pub fn options(self) -> Options {
        self.options_with(Build::Optimised, 0)
    }

    /// The seed also decides whether a run that checks itself makes ropes of short labels.
    fn options_with(self, build: Build, seed: u64) -> Options {
        let options = Options::default().timeout(PATIENCE).seed(seed);
        let audit = match self {
            Self::Default | Self::Plain | Self::Observed => Audit::default(),
            _ => self.audit(),
        };
        let options = options.audit(Audit {
            hasty: build != Build::Optimised,
            check_accesses: build == Build::Checked,
            long_labels: audit.eager && seed.count_ones().is_multiple_of(2),
            ..audit
        });
        match self {
            Self::Plain => options.incremental(false),
            Self::Observed => options.profile(true).trace(TRACED_STEPS),
            _ => options,
        }
    }

    /// How a run checks itself, in a mode in which it does.
    pub fn audit(self) -> Audit {
        let indexed = matches!(self, Self::Indexed | Self::InlineIndexed);
        let is_plain = matches!(self, Self::InlinePlain | Self::EdgeScan);
        Audit {
            verify: true,
            eager: !is_plain && self != Self::Verified,
            indexed,
            edge_scans: self == Self::EdgeScan,
            grouped: indexed || is_plain,
            inline: matches!(self, Self::Inline | Self::InlineIndexed | Self::InlinePlain),
            stress_after: (self == Self::Stressed).then_some(STRESS_STEPS),
            ..Audit::default()
        }
    }
}

/// Checks the product in every mode, and in a session. An error says what went wrong.
///
/// `seed` decides what `or`, draws and `rand_int` choose.
pub fn check(case: &Case, seed: u64) -> Result<(), String> {
    let subject = Subject::new(case)?;
    let suits = |mode: &Mode| mode.suits(case);
    for mode in Mode::ALL.into_iter().filter(suits) {
        let build = match (
            mode,
            BUILDS[(seed as usize).wrapping_add(mode as usize) % BUILDS.len()],
        ) {
            (Mode::Default | Mode::Plain, _) | (Mode::Observed, Build::Hasty) => Build::Optimised,
            // That takes too long on a large host. A brief check does it all the same.
            (_, Build::Checked) if case.results.is_empty() => Build::Hasty,
            (_, build) => build,
        };
        subject
            .run(mode.options_with(build, seed))
            .map_err(|fault| format!("in mode {mode:?}, {build:?}, {fault}"))?;
    }
    subject.repeat_on_a_copy(Mode::Default.options().seed(seed))?;
    let mut session = Session::new(subject.host()?);
    let stack = [Mode::InlineIndexed, Mode::Stressed, Mode::Eager];
    for modes in [
        stack.into_iter().filter(suits).collect(),
        vec![Mode::Default],
    ] {
        let checked = subject.run_and_undo(&mut session, case, &modes, !seed);
        checked.map_err(|fault| format!("in a session, {fault}"))?;
    }
    Ok(())
}

/// Checks the product in one of the modes that verify themselves, which the seed chooses.
pub fn check_briefly(case: &Case, seed: u64) -> Result<(), String> {
    // These two reach every list and index, at a third of the cost of compiling loops as well.
    let often = [Mode::Eager, Mode::Indexed].repeat(5);
    let seldom = [
        Mode::Verified,
        Mode::Inline,
        Mode::InlineIndexed,
        Mode::InlinePlain,
        Mode::EdgeScan,
        Mode::Stressed,
    ];
    let modes = [&often[..], &seldom].concat();
    let chosen = Some(modes[seed as usize % modes.len()]).filter(|mode| mode.suits(case));
    let mode = chosen.unwrap_or(Mode::Eager);
    let build = match seed % OPTIMISED_SEEDS {
        0 => Build::Optimised,
        1 => Build::Checked,
        _ => Build::Hasty,
    };
    let checked = Subject::new(case)?.run(mode.options_with(build, seed));
    checked.map_err(|fault| format!("in mode {mode:?}, {build:?}, {fault}"))
}

/// Checks that a program with only one result gives that of plain searches under the default thresholds.
fn check_against_plain(case: &Case) -> Result<(), String> {
    let plain = Subject::new(case)?;
    let result = match plain.program.run(plain.host()?, &Mode::Plain.options()) {
        Ok(gp2_jit::Outcome::Graph(graph)) => read_back(&graph)?,
        other => return Err(format!("in mode Plain, there is no result: {other:?}")),
    };
    let case = Case {
        results: vec![result],
        ..case.clone()
    };
    let subject = Subject {
        case: &case,
        ..plain
    };
    [Mode::Verified, Mode::Default]
        .into_iter()
        .try_for_each(|mode| {
            (subject.run(mode.options())).map_err(|fault| format!("in mode {mode:?}, {fault}"))
        })
}

/// [`check`] or [`check_briefly`].
pub type Check = fn(&Case, u64) -> Result<(), String>;

/// Checks one random case. An error holds a small failing case, ready to be saved in `cases/`.
pub fn check_seed(check: Check, family: Family, seed: u64) -> Result<(), String> {
    let (case, start) = (family.case(seed), Instant::now());
    // It is not shrunk, as a smaller host would not reach the thresholds.
    if family == Family::MidSize {
        return check_against_plain(&case)
            .map_err(|fault| format!("{}\n{}\n{fault}\n", case.title, case.program));
    }
    let Err(fault) = check(&case, seed) else {
        return Ok(());
    };
    // Every attempt to shrink it would take as long.
    if start.elapsed() > PATIENCE {
        return Err(format!("{case}\n{fault}\n"));
    }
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

    /// Runs the program once, and checks that the outcome is legal and that a trace leads to it.
    pub fn run(&self, options: Options) -> Result<(), String> {
        let options = options.root_reflecting(self.case.root_reflecting);
        let (outcome, report) = self.program.run_with_report(self.host()?, &options);
        let outcome = match outcome {
            Ok(gp2_jit::Outcome::Graph(graph)) => read_back(&graph)?,
            Ok(gp2_jit::Outcome::Failed(_)) => Outcome::Fail,
            Err(error) => arithmetic(error)?,
        };
        if let Some(trace) = &report.trace {
            let end = Outcome::Graph(replay(trace)?);
            if !trace.cut && matches!(outcome, Outcome::Graph(_)) && end != outcome {
                return Err(format!(
                    "the trace ends in\n{end}\nand the run in\n{outcome}"
                ));
            }
        }
        judge(self.case, &outcome)
    }

    /// Checks that the host and a copy of it, whose arrays have other capacities, give the same text.
    fn repeat_on_a_copy(&self, options: Options) -> Result<(), String> {
        let options = options.root_reflecting(self.case.root_reflecting);
        let host = self.host()?;
        let copy = host.try_clone().map_err(|error| error.to_string())?;
        let [first, second] = [host, copy].map(|graph| match self.program.run(graph, &options) {
            Ok(gp2_jit::Outcome::Graph(result)) => result.to_string(),
            Ok(gp2_jit::Outcome::Failed(failure)) => failure.to_string(),
            Err(error) => error.to_string(),
        });
        if first != second {
            return Err(format!("the host gives\n{first}\nand its copy\n{second}"));
        }
        Ok(())
    }

    /// Runs the program in each mode, each time on the result of the last, and undoes it all.
    fn run_and_undo(
        &self,
        session: &mut Session,
        case: &Case,
        modes: &[Mode],
        seed: u64,
    ) -> Result<(), String> {
        let Some((mode, later)) = modes.split_first() else {
            return Ok(());
        };
        let options = mode.options().root_reflecting(case.root_reflecting);
        let before = session.graph().to_string();
        let ran = session.run(&self.program, &options.seed(seed));
        let has_changed = matches!(ran, Ok(Ok(changes)) if !changes.is_empty());
        let outcome = match ran {
            Ok(Ok(_)) => read_back(session.graph()),
            Ok(Err(_)) => Ok(Outcome::Fail),
            Err(error) => arithmetic(error),
        };
        (outcome.and_then(|outcome| judge(case, &outcome)))
            .map_err(|fault| format!("in mode {mode:?} on\n{before}{fault}"))?;
        if has_changed {
            if !later.is_empty()
                && let Some(sequel) = sequel(case, session.graph())
            {
                self.run_and_undo(session, &sequel, later, seed)?;
            }
            session.undo();
        }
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
}

/// The same program on another host, unless the interpreter cannot tell that it ends there.
fn sequel(case: &Case, host: &Graph) -> Option<Case> {
    let mut sequel = Case {
        host: host.to_string(),
        ..case.clone()
    };
    if !case.results.is_empty() {
        sequel.results = sequel.interpret(SEQUEL_BUDGET).ok()?;
    }
    Some(sequel)
}

fn judge(case: &Case, outcome: &Outcome) -> Result<(), String> {
    if case.results.is_empty() || case.results.contains(outcome) {
        return Ok(());
    }
    Err(format!("the result is not a legal one:\n{outcome}"))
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
