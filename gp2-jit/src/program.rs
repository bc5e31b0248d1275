//! A program: parse, check, plan; then emit, link and run each function when it is first needed.

use std::fmt;
use std::sync::{Arc, OnceLock};

use gp2_graph::internal::{Stored, diagnostics, invalid, named_text};
use gp2_syntax::{Checked, Declarations, Entry, SyntaxTree};

use crate::native::{self, Clock, Unit};
use crate::watch::Watcher;
use crate::{
    Diagnostic, Error, Failure, Graph, Options, Outcome, Report, Source, Timings, machine,
};

/// [`Program::prepare`] leaves any more functions to be compiled when they are first called.
const MOST_PREPARED: usize = 256;

/// A valid GP 2 program, and its native code.
///
/// It never changes, and clones share it. A program that is derived from another shares the code of
/// every rule that is the same in both.
///
/// ```
/// use gp2_jit::{Options, Outcome, Program, Source};
///
/// let rule = |sum| format!("step(i: int) [ (n, i) | ] => [ (n, {sum}) | ] interface = {{n}}");
/// let text = format!("Main = step; step {}", rule("i + 1"));
/// let old = Program::compile(&Source::new("old", &text))?;
/// let new = old.define(&Source::new("edit", &rule("i + 10")))?;
///
/// for (program, expected) in [(old, "[ (0, 2) | ]\n"), (new, "[ (0, 20) | ]\n")] {
///     let outcome = program.run("[ (0, 0) | ]".parse()?, &Options::default())?;
///     assert!(matches!(outcome, Outcome::Graph(graph) if graph.to_string() == expected));
/// }
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) declarations: Declarations,
    pub(crate) unit: Arc<Unit>,
    /// The same with random matches, without and with ordered sets, once it is needed.
    drawing: Arc<[OnceLock<Unit>; 2]>,
    warnings: Arc<[Diagnostic]>,
}

impl Program {
    /// Parses and checks a program, which must have a `Main`.
    pub fn compile(source: &Source) -> Result<Self, Error> {
        Self::empty().recompile(source)
    }

    /// A program without declarations, for [`Self::define`] to add to.
    pub fn empty() -> Self {
        let unit = Unit::new(
            gp2_syntax::Program::default(),
            None,
            Arc::<Clock>::default(),
        );
        Self {
            declarations: Declarations::default(),
            unit: Arc::new(unit),
            drawing: Arc::default(),
            warnings: Arc::default(),
        }
    }

    /// Like [`Self::compile`], but keeps the code of what is the same in this program.
    pub fn recompile(&self, source: &Source) -> Result<Self, Error> {
        let clock = &self.unit.clock;
        let tree = clock.parsing(|| SyntaxTree::parse(named_text(source)));
        let checked = clock.parsing(|| tree.check(Entry::Main));
        let checked = checked.map_err(invalid)?;
        let declarations = tree.declarations().map_err(invalid)?;
        Ok(self.successor(declarations.clone(), checked, source))
    }

    /// This program with more rules and procedures, which replace their namesakes.
    pub fn define(&self, source: &Source) -> Result<Self, Error> {
        let newer = self
            .unit
            .clock
            .parsing(|| gp2_syntax::parse(named_text(source)));
        let declarations = self.declarations.define(&newer.map_err(invalid)?);
        self.derive(declarations, Entry::MainIfAny, source)
    }

    /// This program, running a command sequence such as `init; up!` in the place of `Main`.
    pub fn with_commands(&self, commands: &Source) -> Result<Self, Error> {
        let entry = Entry::Commands(named_text(commands));
        self.derive(self.declarations.clone(), entry, commands)
    }

    fn derive(
        &self,
        declarations: Declarations,
        entry: Entry<'_>,
        source: &Source,
    ) -> Result<Self, Error> {
        let clock = &self.unit.clock;
        let checked = clock.parsing(|| gp2_syntax::check(&declarations, entry));
        Ok(self.successor(declarations, checked.map_err(invalid)?, source))
    }

    /// The program that `checked` is, which shares what it can of this one's code.
    fn successor(&self, declarations: Declarations, checked: Checked, source: &Source) -> Self {
        let Checked { program, warnings } = checked;
        let unit = Unit::new(program, Some(&self.unit), self.unit.clock.clone());
        Self {
            declarations,
            unit: Arc::new(unit),
            drawing: Arc::default(),
            warnings: [source.warnings(), &diagnostics(warnings)].concat().into(),
        }
    }

    /// What is doubtful in it, and worth showing at every use.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Finds unused declarations, commands that cannot be reached and loops that cannot end.
    pub fn lint(&self) -> Vec<Diagnostic> {
        diagnostics(native::with_room_on_stack(|| {
            gp2_syntax::lint(&self.unit.program)
        }))
    }

    /// Compiles now what a run with these options would compile as it goes.
    ///
    /// Another thread may start that run meanwhile. The two then share the work.
    pub fn prepare(&self, options: &Options) -> Result<(), Error> {
        let (unit, flavour) = (&self.unit, options.flavour());
        native::trampoline()?;
        // A run mostly calls rules in written order. Going the same way, the two would take turns.
        let rules = unit.program.rules.keys().rev();
        let missing = rules.filter(|&rule| !unit.is_compiled(rule, flavour));
        (missing.take(MOST_PREPARED)).try_for_each(|rule| unit.plain(rule, flavour).map(drop))
    }

    /// The time spent so far on compiling it, and the programs that it was derived from.
    pub fn timings(&self) -> Timings {
        self.unit.clock.read()
    }

    /// Runs it on a graph. To keep the graph if the run does not succeed, use a
    /// [`Session`](crate::Session).
    pub fn run(&self, graph: Graph, options: &Options) -> Result<Outcome, Error> {
        self.run_with_report(graph, options).0
    }

    /// Like [`Self::run`], and tells what the run did.
    pub fn run_with_report(
        &self,
        graph: Graph,
        options: &Options,
    ) -> (Result<Outcome, Error>, Report) {
        self.run_to_outcome(graph, options, None)
    }

    pub(crate) fn run_to_outcome(
        &self,
        mut graph: Graph,
        options: &Options,
        watcher: Option<Watcher<'_>>,
    ) -> (Result<Outcome, Error>, Report) {
        let mut report = Report::default();
        let outcome = match self.run_in_place(&mut graph, options, watcher, &mut report) {
            Ok(Ok(())) => match graph.host_mut().name_new_nodes() {
                Ok(()) => Ok(Outcome::Graph(graph)),
                Err(exhausted) => Err(exhausted.into()),
            },
            Ok(Err(failure)) => Ok(Outcome::Failed(failure)),
            Err(error) => Err(error),
        };
        (outcome, report)
    }

    pub(crate) fn run_in_place(
        &self,
        graph: &mut Graph,
        options: &Options,
        watcher: Option<Watcher<'_>>,
        report: &mut Report,
    ) -> Result<Result<(), Failure>, Error> {
        let unit = self.unit_for(options);
        machine::run(
            unit,
            self.main()?,
            graph.host_mut(),
            options,
            watcher,
            report,
        )
    }

    fn unit_for(&self, options: &Options) -> &Unit {
        let (unit, is_ordered) = (&*self.unit, options.ordered_sets);
        if !options.random_matches {
            return unit;
        }
        self.drawing[usize::from(is_ordered)].get_or_init(|| {
            let drawn = native::with_room_on_stack(|| unit.program.with_random_matches(is_ordered));
            Unit::new(drawn, Some(unit), unit.clock.clone())
        })
    }

    pub(crate) fn main(&self) -> Result<gp2_syntax::ProcedureId, Error> {
        let no_main = || Error::Usage("the program has no `Main`".to_owned());
        self.unit.program.main.ok_or_else(no_main)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.declarations.names().collect();
        f.debug_tuple("Program").field(&names).finish()
    }
}
