//! What the editors show as the student types: colours, problems and pictures.

use std::ops::Range;

use gp2_draw::Picture;
use gp2_jit::{Diagnostic, Error, Hint, Program, editor};
use serde_json::{Value, json};

use crate::view;

/// Beyond so many bytes a text is left without colours.
const MOST_COLOURED: usize = 100_000;
const MOST_RULES_DRAWN: usize = 100;

pub(crate) fn program(text: &str) -> Value {
    let (problems, rules) = match Program::compile(&view::program_source(text)) {
        Ok(program) => (
            [program.warnings(), &program.lint()].concat(),
            Some(rules(&program)),
        ),
        Err(error) => (diagnostics(error, text), None),
    };
    let mut answer = marks(text, &problems);
    answer["rules"] = rules.into();
    answer
}

pub(crate) fn host(text: &str) -> Value {
    let (problems, graph) = match view::host(text) {
        Ok(graph) => (graph.warnings().to_vec(), Some(view::sketch(&graph))),
        Err(error) => (diagnostics(error, text), None),
    };
    let mut answer = marks(text, &problems);
    answer["graph"] = graph.into();
    answer
}

fn diagnostics(error: Error, text: &str) -> Vec<Diagnostic> {
    match error {
        Error::Invalid(all) => all,
        other => vec![view::program_source(text).error(0..0, &other.to_string())],
    }
}

fn rules(program: &Program) -> Vec<Value> {
    let rules = program.declarations().into_iter().filter(|it| it.is_rule);
    let show = |(position, name): (usize, String)| {
        let rule = (position < MOST_RULES_DRAWN).then(|| program.rule_picture(&name).ok());
        json!({ "name": name, "picture": rule.flatten().map(|it| Picture::of_rule(&it).to_svg()) })
    };
    rules.map(|it| it.name).enumerate().map(show).collect()
}

fn marks(text: &str, problems: &[Diagnostic]) -> Value {
    let offsets = Offsets::of(text);
    let start = &text[..text.floor_char_boundary(MOST_COLOURED)];
    let token = |(kind, bytes)| json!([format!("{kind:?}"), offsets.span(bytes)]);
    let hint = |hint: &Hint| {
        let edit = |(bytes, text)| json!({ "span": offsets.span(bytes), "text": text });
        json!({ "message": hint.message(), "edit": hint.replacement().map(edit) })
    };
    let problem = |it: &Diagnostic| {
        json!({
            "span": offsets.span(it.span()),
            "isError": it.is_error(),
            "message": it.message(),
            "hints": Vec::from_iter(it.hints().iter().map(hint)),
        })
    };
    json!({
        "tokens": Vec::from_iter(editor::tokens(start).into_iter().map(token)),
        "problems": Vec::from_iter(problems.iter().map(problem)),
    })
}

/// Turns offsets in UTF-8 into those in UTF-16, by which JavaScript counts.
struct Offsets {
    /// The end of each character beyond ASCII, and by how much the two counts differ there.
    gaps: Vec<(usize, usize)>,
}

impl Offsets {
    fn of(text: &str) -> Self {
        let wide = text.char_indices().filter(|(_, it)| !it.is_ascii());
        let gaps = wide.scan(0, |gap, (start, it)| {
            *gap += it.len_utf8() - it.len_utf16();
            Some((start + it.len_utf8(), *gap))
        });
        Self {
            gaps: gaps.collect(),
        }
    }

    fn span(&self, bytes: Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|offset| {
            let before = self.gaps.partition_point(|&(end, _)| end <= offset);
            offset - self.gaps[..before].last().map_or(0, |&(_, gap)| gap)
        })
    }
}
