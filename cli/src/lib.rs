//! The `gp2-jit` command. Each subcommand is a module that holds its arguments and its work.
//!
//! It is a library so that the Python package can install it too, and has no stable interface.

mod check;
mod compare;
mod convert;
mod draw;
mod explain;
mod explore;
mod family;
mod fmt;
mod generate;
mod growth;
mod human;
mod input;
mod json;
mod lsp;
mod output;
mod place;
mod problem;
mod progress;
mod repl;
mod run;
mod settings;
mod signals;
mod steps;
mod system;
mod table;
mod terminal;
mod test;
mod trace;

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};
use gp2_syntax::visible;

pub use crate::generate::generated_host;
pub use crate::place::replace_file;
use crate::problem::{Problem, Result, Status};

/// The stack of a thread that compiles or runs programs: as much as the main thread usually has.
const STACK_SIZE: usize = 8 << 20;

const EXAMPLES: &str = "\
Examples:
  gp2-jit generate grid 100 -o grid.host     Make a host graph
  gp2-jit run prog.gp2 grid.host             Run a program on it
  gp2-jit run prog.gp2 grid.host -o out.svg  Draw the result
  gp2-jit repl prog.gp2 grid.host            Try rules one by one
  gp2-jit test prog.gp2 --against model.gp2  Find a host on which it is wrong
  gp2-jit help run                           See all that a command can do

Exit status:
  0  A graph, or nothing to object to
  1  The program failed, or a test found a fault
  2  Bad usage, program or host
  3  A run-time error or a limit";

/// Runs programs in the graph language GP 2 as native code
#[derive(Parser)]
#[command(name = "gp2-jit", version, after_help = EXAMPLES)]
#[command(args_override_self = true, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program on one host graph, or on many
    Run(run::Args),
    /// List every result that a program can have on a host graph
    Explore(explore::Args),
    /// Find a smallest host on which a program is wrong
    Test(Box<test::Args>),
    /// Measure how the work of a program grows with its host
    Growth(growth::Args),
    /// Try and edit rules on a live graph
    Repl(repl::Args),
    /// Validate programs, single rules and hosts
    Check(check::Args),
    /// Rewrite programs in one style
    Fmt(fmt::Args),
    /// Show how each rule searches, or the code made for it
    Explain(explain::Args),
    /// Translate a graph to another format, or draw it
    Convert(convert::Args),
    /// Say whether two graphs are the same up to isomorphism
    Compare(compare::Args),
    /// Draw the rules of a program, or a host, as SVG or TikZ
    Draw(draw::Args),
    /// Write a host graph of a given shape and size, or all graphs of a size
    Generate(generate::Args),
    /// Serve an editor, by the Language Server Protocol
    Lsp(lsp::Args),
    /// Write a completion script for a shell
    #[command(after_help = "Examples:
  source <(gp2-jit completions bash)
  gp2-jit completions zsh > ~/.zfunc/_gp2-jit
  gp2-jit completions fish > ~/.config/fish/completions/gp2-jit.fish")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// Carries out a command line, whose first word is the command's own name, and returns the exit
/// status. It takes over the process's signals, and may end the process itself.
pub fn main(words: &[OsString]) -> u8 {
    system::survive_file_size_limit();
    let status = match Cli::try_parse_from(words) {
        Ok(cli) => execute(cli.command),
        Err(error) => Err(forgotten_command(words).unwrap_or_else(|| visibly(error, words).exit())),
    };
    status.unwrap_or_else(|problem| problem.report()) as u8
}

fn execute(command: Command) -> Result<Status> {
    match command {
        Command::Run(args) => run::main(&args),
        Command::Explore(args) => explore::main(&args),
        Command::Test(args) => test::main(&args),
        Command::Growth(args) => growth::main(&args),
        Command::Repl(args) => repl::main(&args),
        Command::Check(args) => check::main(&args),
        Command::Fmt(args) => fmt::main(&args),
        Command::Explain(args) => explain::main(&args),
        Command::Convert(args) => convert::main(&args),
        Command::Compare(args) => compare::main(&args),
        Command::Draw(args) => draw::main(&args),
        Command::Generate(args) => generate::main(&args),
        Command::Lsp(args) => lsp::main(&args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    // The generator panics on a failed write, so it is given memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "gp2-jit", &mut script);
    // For bash it spells a name with a hyphen in two ways, so that no subcommand would be found.
    let script = String::from_utf8_lossy(&script).replace("gp2__subcmd__jit", "gp2__jit");
    output::print_data(&script)?;
    Ok(Status::Success)
}

/// An error quotes the words as they are, so it is got anew from words that are safe to show.
fn visibly(error: clap::Error, words: &[OsString]) -> clap::Error {
    let shown = (words.iter()).map(|word| visible(&word.to_string_lossy()).into_owned());
    Cli::try_parse_from(shown).err().unwrap_or(error)
}

/// Recognises a command line for York's compiler, which takes a file without a subcommand.
fn forgotten_command(words: &[OsString]) -> Option<Problem> {
    let words = words.get(1..)?;
    let is_command = |word| word == "help" || Cli::command().find_subcommand(word).is_some();
    if words.iter().any(is_command) {
        return None;
    }
    let file = words
        .iter()
        .find(|word| Path::new(word).is_file())?
        .display();
    let hint = match words[0].to_str() {
        Some(flag @ ("-p" | "-r" | "-h")) => format!("try `gp2-jit check {flag} {file}`"),
        _ => format!("try `gp2-jit run {file} HOST` or `gp2-jit check {file}`"),
    };
    Some(Problem::usage(format!("a command must come before the file {file}")).with_hint(hint))
}
