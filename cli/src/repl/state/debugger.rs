//! A run that pauses. It waits inside its watcher, which reads entries until one lets it go on.
//!
//! It is the run that the same commands would have made without pausing, as watching changes nothing.

use std::mem;
use std::time::Duration;

use gp2_jit::{Error, Moment, Monitor, Options, Program, Source, TraceEvent, TraceStep, Watching};

use super::State;
use crate::problem::{Problem, Result, Status};
use crate::repl::breakpoints::Pace;
use crate::repl::directive::{self, Directive};
use crate::repl::entries::{Entries, Entry};
use crate::repl::host::Host;
use crate::repl::steps::{self, Listing};
use crate::terminal;

/// The clock cannot be stopped while the user thinks, so it is given a century.
const NO_TIME_LIMIT: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);

/// What the entries in a pause can use.
struct Pause<'p, 'm> {
    /// The last step, in words.
    step: &'p str,
    moment: &'p mut Moment<'m>,
    /// Whether the state's host is a copy of that graph yet.
    is_copied: bool,
}

impl State<'_> {
    /// Runs commands at a pace, and pauses where that ends or a breakpoint says.
    pub(super) fn debug(
        &mut self,
        (program, commands): (&Program, &Source),
        (options, monitor): (Options, &Monitor),
        mut pace: Pace,
        entries: &mut Entries,
    ) -> Result<Status> {
        let mut options = options.timeout(NO_TIME_LIMIT);
        if let (Pace::Applications(_), Watching::Refocus(focus)) =
            (pace, self.breakpoints.watching(pace, 0, program))
        {
            options = options.focus(focus);
        }
        let listing = Listing::new(program, commands);
        let (mut paced_from, mut is_focused, mut is_abandoned) = (0, false, false);
        let mut host = mem::replace(&mut self.host, Host::empty());
        let ended = host.run(|session| {
            session.run_watched(program, &options, |step, moment| {
                if monitor.is_cancelled() {
                    return Watching::Cancel;
                }
                let reason = self.breakpoints.hit_by(step);
                if has_arrived(&mut pace, paced_from, step) || reason.is_some() {
                    reason.into_iter().for_each(terminal::say);
                    let words = steps::describe(step, &listing);
                    let Some(next) = self.pause(&words, moment, monitor, entries) else {
                        is_abandoned = true;
                        return Watching::Cancel;
                    };
                    (pace, paced_from, is_focused) = (next, step.applications, false);
                }
                match mem::replace(&mut is_focused, true) {
                    true => Watching::Continue,
                    false => self.breakpoints.watching(pace, paced_from, program),
                }
            })
        });
        self.host = host;
        match ended {
            Err(Error::Cancelled) if is_abandoned => {
                terminal::say("the run is abandoned; the graph is as it was");
                Ok(Status::Success)
            }
            ended => Ok(ended?),
        }
    }

    /// Obeys entries until one says how the run goes on, or that it does not.
    fn pause(
        &mut self,
        step: &str,
        moment: &mut Moment<'_>,
        monitor: &Monitor,
        entries: &mut Entries,
    ) -> Option<Pace> {
        terminal::write(step);
        let mut pause = Pause {
            step,
            moment,
            is_copied: false,
        };
        while !self.has_ended {
            let done = match entries.next("step> ", || self.names()) {
                Ok(Some(Entry::Directive(line))) => match directive::parse_in_pause(&line) {
                    Ok(Directive::Go(pace, "")) => return Some(pace),
                    Ok(Directive::Abort) => return None,
                    Ok(directive) => self.obey_in_pause(directive, &mut pause, monitor),
                    Err(problem) => Err(problem),
                },
                Ok(Some(_)) => Err(is_paused()),
                ending => {
                    self.has_ended = true;
                    ending.map(drop)
                }
            };
            if let Err(problem) = done {
                self.report(&problem);
            }
            // A Ctrl-C was meant for that entry, and not for the run.
            monitor.reset();
        }
        None
    }

    fn obey_in_pause(
        &mut self,
        directive: Directive,
        pause: &mut Pause<'_, '_>,
        monitor: &Monitor,
    ) -> Result<()> {
        match directive {
            Directive::Load(_)
            | Directive::Reload
            | Directive::Host(..)
            | Directive::Reset
            | Directive::Undo
            | Directive::Go(..) => {
                return Err(is_paused());
            }
            Directive::Where => {
                terminal::write(pause.step);
                return Ok(());
            }
            Directive::Break(_)
            | Directive::Clear(_)
            | Directive::List(_)
            | Directive::Help
            | Directive::Quit => {}
            _ if pause.is_copied => {}
            _ => (self.host, pause.is_copied) = (Host::of(pause.moment.graph()?), true),
        }
        self.obey(directive, monitor)
    }
}

/// Counts a step, and returns whether a pace that was set after `from` applications ends with it.
fn has_arrived(pace: &mut Pace, from: u64, step: &TraceStep) -> bool {
    match (pace, &step.event) {
        (_, TraceEvent::Stopped { .. }) => true,
        (Pace::Steps(left), _) => {
            *left -= 1;
            *left == 0
        }
        (Pace::Applications(count), _) => step.applications - from >= *count,
        (Pace::Continue | Pace::Finish, _) => false,
    }
}

fn is_paused() -> Problem {
    Problem::usage("that has to wait, as a run is paused")
        .with_hint("`:finish` ends the run, and `:abort` abandons it")
}
