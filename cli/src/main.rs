//! The `gp2-jit` binary.

use std::process::ExitCode;

use gp2_graph::internal::with_room_on_stack;

fn main() -> ExitCode {
    // The shells of Windows leave `*.host` to the program, whose stack there is small.
    let words = Vec::from_iter(wild::args_os());
    with_room_on_stack(|| gp2_cli::main(&words)).into()
}
