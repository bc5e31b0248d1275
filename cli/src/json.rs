//! Errors and warnings, as every `--json` gives them.

use gp2_jit::{Diagnostic, Error};
use serde_json::{Value, json};

use crate::output;
use crate::problem::{Problem, Result};

/// Prints an object on a line of its own.
pub(crate) fn print(object: &Value) -> Result<()> {
    output::print_data(&format!("{object}\n"))
}

pub(crate) fn diagnostic(it: &Diagnostic) -> Value {
    let (end_line, end_column) = it.end();
    json!({
        "message": it.message(),
        "file": it.file(),
        "line": it.line(),
        "column": it.column(),
        "end_line": end_line,
        "end_column": end_column,
        "hints": Vec::from_iter(it.hints().iter().map(|hint| hint.message())),
    })
}

/// A message about no particular place.
pub(crate) fn remark(message: &str) -> Value {
    json!({
        "message": message, "file": null, "line": null, "column": null,
        "end_line": null, "end_column": null, "hints": [],
    })
}

pub(crate) fn errors(problem: &Problem) -> Vec<Value> {
    let errors = diagnostics(problem).iter().filter(|it| it.is_error());
    match Vec::from_iter(errors.map(diagnostic)) {
        errors if errors.is_empty() => vec![remark(&problem.headline())],
        errors => errors,
    }
}

/// Those that came with the errors.
pub(crate) fn warnings(problem: &Problem) -> Vec<Value> {
    let warnings = diagnostics(problem).iter().filter(|it| !it.is_error());
    warnings.map(diagnostic).collect()
}

fn diagnostics(problem: &Problem) -> &[Diagnostic] {
    match problem {
        Problem::Library { error, .. } if let Error::Invalid(all) = &**error => all,
        _ => &[],
    }
}
