//! Errors and warnings, and their hints as quick fixes.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic,
    DiagnosticSeverity, DiagnosticTag, PublishDiagnosticsParams, TextEdit, WorkspaceEdit,
};

use crate::document::{Document, Problem};

pub(crate) fn all(document: &Document) -> PublishDiagnosticsParams {
    let diagnostics = document
        .problems()
        .iter()
        .map(|it| diagnostic(document, it));
    let (uri, version) = (document.uri.clone(), Some(document.version));
    PublishDiagnosticsParams::new(uri, diagnostics.collect(), version)
}

fn diagnostic(document: &Document, problem: &Problem) -> Diagnostic {
    let hints = problem
        .hints
        .iter()
        .flat_map(|it| ["\nhelp: ", it.message()]);
    Diagnostic {
        range: document.text.range(problem.bytes.clone()),
        severity: Some(match problem.is_error {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        }),
        source: Some("gp2-jit".to_owned()),
        message: [&*problem.message].into_iter().chain(hints).collect(),
        tags: (problem.is_about_unused).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// The fixes for the problems on the lines that are asked about.
pub(crate) fn quick_fixes(
    document: &Document,
    params: CodeActionParams,
) -> Option<CodeActionResponse> {
    let wanted = params.context.only;
    if wanted.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return None;
    }
    let mut actions = Vec::new();
    for problem in document.problems() {
        let range = document.text.range(problem.bytes.clone());
        if range.end.line < params.range.start.line || params.range.end.line < range.start.line {
            continue;
        }
        for hint in &problem.hints {
            let Some((bytes, text)) = hint.replacement() else {
                continue;
            };
            let edit = TextEdit::new(document.text.range(bytes), text.to_owned());
            actions.push(CodeAction {
                title: hint.message().to_owned(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic(document, problem)]),
                edit: Some(WorkspaceEdit::new(
                    [(document.uri.clone(), vec![edit])].into(),
                )),
                ..Default::default()
            });
        }
    }
    // Those of the problem under the cursor come first.
    let is_elsewhere =
        |it: &Diagnostic| it.range.end < params.range.start || params.range.end < it.range.start;
    actions.sort_by_key(|action| action.diagnostics.iter().flatten().all(is_elsewhere));
    Some(actions.into_iter().map(Into::into).collect())
}
