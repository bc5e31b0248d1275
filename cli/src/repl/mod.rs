//! `gp2-jit repl`: reads entries one by one and applies them to a program and a live graph.
//!
//! Replies go to standard error. Standard output carries only what `:show`, `:node`, `:matches` and
//! `:list` print, so a script can be used in a pipeline.

mod breakpoints;
mod directive;
mod entries;
mod file;
mod host;
mod line_editor;
mod lines;
mod neighbours;
mod pasted;
mod pictures;
mod rules;
mod save;
mod state;
mod steps;
mod views;
mod warnings;

use std::mem;
use std::path::PathBuf;

use self::entries::Entries;
use self::lines::Lines;
use self::state::State;
use crate::input::Reading;
use crate::output::form::Form;
use crate::problem::{Result, Status};
use crate::settings::{Settings, writable_format};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  gp2-jit repl prog.gp2 host.txt                         Type :help there
  printf 'init; up!\\n:show\\n' | gp2-jit repl prog.gp2 host.txt

From a pipe there is no prompt, and standard output carries only what :show, :node, :matches and
:list print. The script goes on after an error. The exit status is the greatest that any entry had.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A program, which is read again whenever it changes
    #[arg(value_name = "PROG")]
    program: Option<PathBuf>,

    /// The graph to start from [default: the empty graph]
    host: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,

    /// The format of :show and :save, whatever the extension
    #[arg(long, value_name = "FORMAT", value_parser = writable_format())]
    to: Option<Form>,

    #[command(flatten)]
    settings: Settings,
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let lines = Lines::open()?;
    let interactive = lines.is_terminal();
    if interactive {
        let version = env!("CARGO_PKG_VERSION");
        terminal::say(format!(
            "gp2-jit {version}. Type :help for help, and :quit to leave."
        ));
    }
    let mut state = State::start(args, interactive)?;
    let mut entries = Entries::new(lines);
    while !state.has_ended()
        && let Some(entry) = entries.next("gp2> ", || state.names())?
    {
        state.enter(entry, &mut entries);
        if interactive && !entries.more_is_waiting() && state.tell_faults() {
            terminal::say("not entered; if it only lacks what it calls, declare that next");
        }
    }
    state.tell_faults();
    // Errors at a terminal have been seen and dealt with.
    let status = if interactive {
        Status::Success
    } else {
        state.status()
    };
    // The system takes the memory back sooner than we could.
    mem::forget(state);
    Ok(status)
}
