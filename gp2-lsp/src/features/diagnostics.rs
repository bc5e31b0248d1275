//! Errors and warnings, and their hints as quick fixes.

use gp2_syntax::{visible, visible_lines};
use lsp_types::{CodeActionKind, Diagnostic, DiagnosticSeverity, DiagnosticTag, Range, TextEdit};
use serde_json::{Value, json};

use crate::call::{Answer, Call, answer, nothing, param};
use crate::client::Client;
use crate::document::{Document, Problem};

/// The parameters of the notification that publishes them.
pub(crate) fn all(client: &Client, document: &Document) -> Value {
    let problems = document.problems().iter();
    let diagnostics = Vec::from_iter(problems.map(|it| diagnostic(client, document, it)));
    let mut params = json!({ "uri": document.uri, "diagnostics": diagnostics });
    if let Some(version) = document.version.filter(|_| client.checks_versions) {
        params["version"] = version.into();
    }
    params
}

fn diagnostic(client: &Client, document: &Document, problem: &Problem) -> Diagnostic {
    let hints = problem
        .hints
        .iter()
        .flat_map(|it| ["\nhelp: ", it.message()]);
    let message: String = [&*problem.message].into_iter().chain(hints).collect();
    let fades = problem.is_about_unused && client.fades_unused;
    Diagnostic {
        range: document.text.range(problem.bytes.clone()),
        severity: Some(match problem.is_error {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        }),
        source: Some("gp2-jit".to_owned()),
        message: visible_lines(&message).into(),
        tags: fades.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// The fixes for the problems on the lines that are asked about.
pub(super) fn quick_fixes(call: &Call) -> Answer {
    let Call {
        client,
        document,
        params,
    } = *call;
    let asked: Range = param(params, "/range")?;
    let wanted = params["context"]["only"].as_array();
    let kind = json!(CodeActionKind::QUICKFIX);
    if !client.has_quick_fixes || wanted.is_some_and(|kinds| !kinds.contains(&kind)) {
        return nothing();
    }
    let mut actions = Vec::new();
    for problem in document.problems() {
        let range = document.text.range(problem.bytes.clone());
        if range.end.line < asked.start.line || asked.end.line < range.start.line {
            continue;
        }
        let is_elsewhere = range.end < asked.start || asked.end < range.start;
        for hint in &problem.hints {
            let Some((bytes, text)) = hint.replacement() else {
                continue;
            };
            let edit = TextEdit::new(document.text.range(bytes), text.to_owned());
            let action = json!({
                "title": visible(hint.message()),
                "kind": kind,
                "diagnostics": [diagnostic(client, document, problem)],
                "edit": call.edit(vec![edit]),
            });
            actions.push((is_elsewhere, action));
        }
    }
    // Those of the problem under the cursor come first.
    actions.sort_by_key(|&(is_elsewhere, _)| is_elsewhere);
    answer(Vec::from_iter(actions.iter().map(|(_, action)| action)))
}
