//! Prints every outcome of a program, as the tests' interpreter finds them.

use std::error::Error;
use std::fs::read_to_string;

use gp2_tests::case::Case;
use gp2_tests::interpreter::Budget;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [program, host] = &arguments[..] else {
        return Err("usage: interpret PROG HOST".into());
    };
    let case = Case {
        program: read_to_string(program)?,
        host: read_to_string(host)?,
        ..Case::default()
    };
    for outcome in case.interpret(Budget(usize::MAX))? {
        println!("{outcome}");
    }
    Ok(())
}
