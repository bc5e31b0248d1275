//! Lists every legal outcome of a checked program, by following every choice.
//!
//! This is the language's definition in executable form, so it is plain rather than fast. Graphs
//! are values: to undo is to use the old one again. Isomorphic graphs are one state, which keeps
//! the many orders of independent steps from multiplying.

mod condition;
mod evaluate;
mod luck;
mod matching;
mod rewrite;

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display, Formatter};

use gp2_syntax::{Branches, Command, CommandKind, Program, RuleId, Span};

use self::evaluate::ArithmeticError;
use self::luck::Luck;
use crate::graph::{Atom, Fingerprint, Graph};

/// How a run ends.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// With a result.
    Graph(Graph),
    /// In failure.
    Fail,
    /// At a label that cannot be computed, or a match whose condition is undefined.
    Error,
}

/// Graphs are equal when they are isomorphic.
impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Graph(ours), Self::Graph(theirs)) => ours.is_isomorphic(theirs),
            (Self::Fail, Self::Fail) | (Self::Error, Self::Error) => true,
            _ => false,
        }
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Graph(graph) => graph.fmt(f),
            Self::Fail => f.write_str("fail"),
            Self::Error => f.write_str("error"),
        }
    }
}

/// Why the outcomes could not be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    /// Some choices lead round a loop for ever.
    Endless,
    /// There are too many choices, or the graphs grow too large.
    OverBudget,
}

/// The work that may still be done, in candidates tried, commands run and atoms built.
#[derive(Clone, Copy)]
pub struct Budget(pub usize);

impl Budget {
    fn spend(&mut self, work: usize) -> Result<(), GaveUp> {
        self.0 = self.0.checked_sub(work).ok_or(GaveUp::OverBudget)?;
        Ok(())
    }
}

/// Every way in which `Main` can end on `host`, each once.
pub fn outcomes(
    program: &Program,
    host: &Graph,
    root_reflecting: bool,
    budget: Budget,
) -> Result<Vec<Outcome>, GaveUp> {
    let mut interpreter = Interpreter {
        program,
        root_reflecting,
        budget,
        states: States::default(),
        applied: HashMap::new(),
    };
    let main = &program.procedures[program.main.expect("a checked program has a Main")];
    let start = interpreter.states.intern(host.clone());
    let exits = interpreter.run(&main.body, start)?;
    let outcome = |exit| match exit {
        Exit::Done(state) => Outcome::Graph(interpreter.states.graph(state).clone()),
        Exit::Fail => Outcome::Fail,
        Exit::Error => Outcome::Error,
        Exit::Break(_) => unreachable!("a checked program breaks only out of loops"),
    };
    Ok(exits.into_iter().map(outcome).collect())
}

/// A graph, up to isomorphism.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State(usize);

#[derive(Default)]
struct States {
    graphs: Vec<Graph>,
    by_fingerprint: HashMap<Fingerprint, Vec<State>>,
}

impl States {
    fn intern(&mut self, graph: Graph) -> State {
        let alike = self.by_fingerprint.entry(graph.fingerprint()).or_default();
        if let Some(&known) = alike
            .iter()
            .find(|state| self.graphs[state.0].is_isomorphic(&graph))
        {
            return known;
        }
        let state = State(self.graphs.len());
        alike.push(state);
        self.graphs.push(graph);
        state
    }

    fn graph(&self, state: State) -> &Graph {
        &self.graphs[state.0]
    }
}

/// How a command ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done(State),
    Break(State),
    Fail,
    Error,
}

type Exits = BTreeSet<Exit>;

struct Interpreter<'a> {
    program: &'a Program,
    root_reflecting: bool,
    budget: Budget,
    states: States,
    applied: HashMap<(RuleId, State), Exits>,
}

impl Interpreter<'_> {
    fn run(&mut self, command: &Command, state: State) -> Result<Exits, GaveUp> {
        self.budget.spend(1)?;
        match &command.kind {
            CommandKind::Rules(calls) => self.choose(calls, Choice::First, state),
            CommandKind::Draw(_, calls) => self.choose(calls, Choice::Any, state),
            CommandKind::Call(callee) => self.run(&self.program.procedures[*callee].body, state),
            CommandKind::Sequence(commands) => self.sequence(commands, state),
            CommandKind::Loop(body) => self.repeat(body, state),
            CommandKind::If(branches) => self.branch(branches, state, |_| state),
            CommandKind::Try(branches) => self.branch(branches, state, |after| after),
            CommandKind::Or(left, right) => Ok(&self.run(left, state)? | &self.run(right, state)?),
            CommandKind::Skip => Ok([Exit::Done(state)].into()),
            CommandKind::Fail => Ok([Exit::Fail].into()),
            CommandKind::Break => Ok([Exit::Break(state)].into()),
        }
    }

    fn sequence(&mut self, commands: &[Command], start: State) -> Result<Exits, GaveUp> {
        let mut exits = Exits::from([Exit::Done(start)]);
        for command in commands {
            for exit in std::mem::take(&mut exits) {
                match exit {
                    Exit::Done(state) => exits.extend(self.run(command, state)?),
                    early => exits.extend([early]),
                }
            }
        }
        Ok(exits)
    }

    fn repeat(&mut self, body: &Command, start: State) -> Result<Exits, GaveUp> {
        let mut exits = Exits::new();
        let mut seen = BTreeSet::new();
        let mut running = BTreeSet::from([start]);
        let mut iterations = 0;
        while !running.is_empty() {
            seen.extend(running.iter().copied());
            iterations += 1;
            if iterations > seen.len() {
                // Some run has been in one state twice, and can come back to it again.
                return Err(GaveUp::Endless);
            }
            for before in std::mem::take(&mut running) {
                for exit in self.run(body, before)? {
                    match exit {
                        Exit::Done(after) => running.insert(after),
                        Exit::Break(after) => exits.insert(Exit::Done(after)),
                        Exit::Fail => exits.insert(Exit::Done(before)),
                        Exit::Error => exits.insert(Exit::Error),
                    };
                }
            }
        }
        Ok(exits)
    }

    /// `keep` maps the state that the condition left to the one that `then` starts from.
    fn branch(
        &mut self,
        branches: &Branches,
        before: State,
        keep: impl Fn(State) -> State,
    ) -> Result<Exits, GaveUp> {
        let mut exits = Exits::new();
        for exit in self.run(&branches.condition, before)? {
            exits.extend(match exit {
                Exit::Done(after) => self.run(&branches.then, keep(after))?,
                Exit::Fail => self.run(&branches.otherwise, before)?,
                Exit::Error => [Exit::Error].into(),
                Exit::Break(_) => unreachable!("a checked program never breaks out of a condition"),
            });
        }
        Ok(exits)
    }

    /// Applies one of some rules, or fails if all of them may.
    fn choose(
        &mut self,
        calls: &[(RuleId, Span)],
        choice: Choice,
        state: State,
    ) -> Result<Exits, GaveUp> {
        let (mut exits, mut can_fail) = (Exits::new(), true);
        for &(rule, _) in calls {
            if !self.applied.contains_key(&(rule, state)) {
                let exits = self.apply(rule, state)?;
                self.applied.insert((rule, state), exits);
            }
            exits.extend(&self.applied[&(rule, state)]);
            can_fail &= exits.remove(&Exit::Fail);
            if !can_fail && choice == Choice::First {
                break;
            }
        }
        exits.extend(can_fail.then_some(Exit::Fail));
        Ok(exits)
    }

    /// What comes of each match. A rule can fail only if the condition can be false at every one,
    /// as a search that finds nothing has judged them all.
    fn apply(&mut self, rule: RuleId, state: State) -> Result<Exits, GaveUp> {
        let rule = &self.program.rules[rule];
        let host = self.states.graph(state).clone();
        let (mut exits, mut can_fail) = (Exits::new(), true);
        for found in matching::matches(rule, &host, self.root_reflecting, &mut self.budget)? {
            let (mut starts, mut can_be_false) = (vec![Vec::new()], false);
            while let Some(start) = starts.pop() {
                let luck = Luck::starting_with(start);
                match rewrite::apply(rule, &found, &host, &luck) {
                    Ok(Some(result)) => {
                        self.budget.spend(size(&result))?;
                        exits.insert(Exit::Done(self.states.intern(result)));
                    }
                    Ok(None) => can_be_false = true,
                    Err(ArithmeticError) => exits.extend([Exit::Error]),
                }
                for start in luck.alternatives() {
                    self.budget.spend(1)?;
                    starts.push(start);
                }
            }
            can_fail &= can_be_false;
        }
        exits.extend(can_fail.then_some(Exit::Fail));
        Ok(exits)
    }
}

/// Which of the rules that have a match may be applied.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    First,
    Any,
}

/// Counts items, atoms and bytes, so that labels that double use up the budget too.
fn size(graph: &Graph) -> usize {
    let nodes = graph.nodes.iter().map(|node| &node.label);
    let labels = nodes.chain(graph.edges.iter().map(|edge| &edge.label));
    let atoms = labels
        .flat_map(|label| &label.list[..])
        .map(|atom| match atom {
            Atom::Int(_) => 1,
            Atom::String(text) => 1 + text.len() / 8,
        });
    graph.nodes.len() + graph.edges.len() + atoms.sum::<usize>()
}
