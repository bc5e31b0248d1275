//! `gp2-jit lsp`: the language server, on standard input and output.

use std::io::{self, ErrorKind, IsTerminal};

use crate::problem::{Problem, Result, Status, cause};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  gp2-jit lsp    The command to give an editor, for files named *.gp2 and *.host

It speaks the Language Server Protocol on standard input and output. docs/editors.md sets up
VS Code, Neovim and Helix.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Some clients say how they will talk, and there is no other way
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

pub(crate) fn main(_: &Args) -> Result<Status> {
    if io::stdin().is_terminal() {
        terminal::say("this command is for an editor to start; Ctrl-D ends it");
    }
    match gp2_lsp::serve(io::stdin().lock(), io::stdout().lock()) {
        Ok(true) => Ok(Status::Success),
        Ok(false) => Ok(Status::Failed),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Problem::ClosedPipe),
        Err(error) => Err(Problem::limit(format!(
            "the editor is lost: {}",
            cause(&error)
        ))),
    }
}
