//! The `gp2-jit` binary.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    gp2_cli::main(&Vec::from_iter(env::args_os())).into()
}
