//! The REPL's graph: the host as it was loaded, what commands have made of it, and the way back.

use std::mem;
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use gp2_formats::Reader;
use gp2_jit::{Changes, Error, Failure, Graph, Match, Options, Program, Session, Source};

use super::views;
use crate::input::Reading;
use crate::problem::{Result, Status};
use crate::{human, terminal};

pub(super) struct Host {
    now: HostSession,
    /// What the last new host or `:reset` set aside, so that `:undo` can take that back too.
    earlier: Option<HostSession>,
    /// Whether a still earlier one had to go.
    dropped_earlier: bool,
}

/// One host and the commands run on it, until another host or `:reset` comes.
struct HostSession {
    loaded: Rc<Graph>,
    session: Session,
}

impl HostSession {
    fn new(loaded: Rc<Graph>) -> Result<Self> {
        Ok(Self {
            session: Session::new(loaded.try_clone()?),
            loaded,
        })
    }

    fn read(path: &Path, reading: &Reading, max_memory: Option<u64>) -> Result<Self> {
        let start = Instant::now();
        let session = Self::new(Rc::new(reading.host(path, max_memory)?))?;
        let (size, time) = (
            human::size_of(&session.loaded),
            human::duration(start.elapsed()),
        );
        terminal::say(format!("loaded {}: {size} ({time})", path.display()));
        Ok(session)
    }
}

impl Host {
    pub(super) fn new(
        path: Option<&Path>,
        reading: &Reading,
        max_memory: Option<u64>,
    ) -> Result<Self> {
        let now = match path {
            Some(path) => HostSession::read(path, reading, max_memory)?,
            None => HostSession::new(Rc::new(Graph::new()))?,
        };
        Ok(Self {
            now,
            earlier: None,
            dropped_earlier: false,
        })
    }

    /// One that stands in while the real one is running.
    pub(super) fn empty() -> Self {
        Self::of(Graph::new())
    }

    /// One that is only looked at, and so has nothing to be reset to.
    pub(super) fn of(graph: Graph) -> Self {
        let (loaded, session) = (Rc::default(), Session::new(graph));
        Self {
            now: HostSession { loaded, session },
            earlier: None,
            dropped_earlier: false,
        }
    }

    pub(super) fn graph(&self) -> &Graph {
        self.now.session.graph()
    }

    pub(super) fn load(
        &mut self,
        path: &Path,
        reading: &Reading,
        max_memory: Option<u64>,
    ) -> Result<()> {
        self.begin(HostSession::read(path, reading, max_memory)?);
        Ok(())
    }

    /// Takes a graph that was typed or pasted.
    pub(super) fn paste(&mut self, text: &Source, format: gp2_formats::Format) -> Result<()> {
        let reader = Reader::new().format(format);
        let loaded = reader.read_from(text.name(), text.text().as_bytes())?;
        terminal::show_warnings(&loaded.warnings, &[]);
        self.begin(HostSession::new(Rc::new(loaded.graph))?);
        terminal::say(format!(
            "took the graph as the host: {}; :undo brings back the last one",
            human::size_of(self.graph())
        ));
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Result<()> {
        self.begin(HostSession::new(Rc::clone(&self.now.loaded))?);
        terminal::say(format!(
            "back to the host as loaded: {}",
            human::size_of(self.graph())
        ));
        Ok(())
    }

    fn begin(&mut self, session: HostSession) {
        let ended = mem::replace(&mut self.now, session);
        self.dropped_earlier |= self.earlier.replace(ended).is_some();
    }

    /// Runs commands on the graph, and tells how it went.
    pub(super) fn run(
        &mut self,
        run: impl FnOnce(&mut Session) -> Result<Result<Changes, Failure>, Error>,
    ) -> Result<Status, Error> {
        let start = Instant::now();
        let session = &mut self.now.session;
        let dropped_before = session.dropped();
        let outcome = run(session)?;
        let time = human::duration(start.elapsed());
        let changes = match outcome {
            Ok(changes) => changes,
            Err(failure) => {
                let reason = failure
                    .rule()
                    .map_or("`fail` was reached".to_owned(), |rule| {
                        format!("rule {rule} not applicable")
                    });
                terminal::say(format!(
                    "failed in {time}: {reason}; the graph is as it was"
                ));
                terminal::show_diagnoses(&failure);
                return Ok(Status::Failed);
            }
        };
        terminal::say(format!(
            "succeeded in {time}: {}",
            views::changes(&changes, session.graph())
        ));
        let dropped = session.dropped() - dropped_before;
        if dropped > 0 {
            // There is no way back across the gap.
            self.earlier = None;
        }
        // Once it is full, one command goes for each that comes. That is not worth repeating.
        if dropped > usize::from(dropped_before > 0) {
            let dropped = human::count(dropped, "command");
            terminal::say(format!(
                "the undo history is full: dropped the oldest {dropped}, and more will follow"
            ));
        }
        Ok(Status::Success)
    }

    pub(super) fn undo(&mut self) {
        let reply = if let Some(changes) = self.now.session.undo() {
            let (tally, size) = (views::tally(&changes), human::size_of(self.graph()));
            format!("took back a command ({tally}); now {size}")
        } else if let Some(earlier) = self.earlier.take() {
            self.now = earlier;
            format!(
                "took back a new host or :reset; now {}",
                human::size_of(self.graph())
            )
        } else if self.dropped_earlier || self.now.session.dropped() > 0 {
            "nothing more to undo: older history was dropped to bound its memory".to_owned()
        } else {
            "nothing to undo".to_owned()
        };
        terminal::say(reply);
    }

    pub(super) fn matches(
        &mut self,
        program: &Program,
        rule: &str,
        options: &Options,
        most: usize,
    ) -> Result<Vec<Match>> {
        Ok(self.now.session.matches(program, rule, options, most)?)
    }
}
