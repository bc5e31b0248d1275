//! `:save`: writes the graph, or the program with what was typed.

use std::fs;
use std::path::Path;

use gp2_formats::internal::with_attributes_of;
use gp2_jit::{Declaration, Graph, Program, Source};

use super::directive::Save;
use super::file::ProgramFile;
use super::{Args, entries};
use crate::output::Destination;
use crate::output::graph::GraphOutput;
use crate::problem::{Problem, Result};
use crate::{human, input, terminal};

const OFFER_RULES: &str = "`:save --rules FILE` saves the rules";

pub(super) fn graph(
    save: &Save,
    graph: &Graph,
    file: Option<&ProgramFile>,
    args: &Args,
) -> Result<()> {
    let name = save.path.display();
    let mut destination = Destination::new(Some(&save.path))?;
    if let Some(file) = file {
        (destination.spare(file.path(), "the program")).map_err(|it| it.with_hint(OFFER_RULES))?;
    }
    destination = destination
        .sparing_programs(save.force)
        .map_err(|problem| {
            problem.with_hint(format!(
                "{OFFER_RULES}, and `:save FILE --force` puts the graph there"
            ))
        })?;
    if let Some(host) = &args.host {
        destination = destination.made_from(host);
    }
    if let Some(nodes) = &args.reading.nodes {
        destination.spare(nodes, "the table of nodes")?;
    }
    let output = GraphOutput::new(destination, save.format.or(args.to))?;
    match with_attributes_of(graph, &save.path)? {
        Some(whole) => {
            terminal::show_warnings(&whole.warnings, &[]);
            output.write(&whole.graph)
        }
        None => output.write(graph),
    }?;
    terminal::say(format!("saved {name}: {}", human::size_of(graph)));
    if save.path.extension() == Some("gp2".as_ref()) {
        terminal::say(format!("that is the graph; {OFFER_RULES}"));
    }
    Ok(())
}

/// Writes the loaded file's text with the typed declarations in it. `last_saved` is what this
/// wrote the time before, which it may replace.
pub(super) fn rules(
    save: &Save,
    program: &Program,
    file: Option<&ProgramFile>,
    last_saved: &mut String,
) -> Result<()> {
    let mut declarations = program.declarations();
    declarations.retain(|one| !one.is_local);
    if declarations.is_empty() {
        return Err(Problem::usage("there are no rules to save"));
    }
    let mut destination = Destination::new(Some(&save.path))?;
    let loaded = file.filter(|file| destination.replaces(file.path()));
    if let Some(file) = loaded {
        destination = destination.made_from(file.path());
    }
    if !save.force {
        keep_other_text(&save.path, loaded, last_saved)?;
    }
    let base = file.and_then(ProgramFile::last_valid);
    let text = with_typed(base, &declarations);
    destination.write_text(&text)?;
    *last_saved = text;
    let typed = declarations.iter().filter(|one| is_typed(one)).count();
    let (name, all) = (save.path.display(), declarations.len());
    terminal::say(format!(
        "saved {name}: {}, {typed} of them typed",
        human::count(all, "declaration")
    ));
    Ok(())
}

/// Refuses to replace a file whose text would be lost.
fn keep_other_text(path: &Path, loaded: Option<&ProgramFile>, last_saved: &str) -> Result<()> {
    let length = path.metadata().map_or(0, |file| file.len());
    let is_ours = || {
        length == last_saved.len() as u64
            && fs::read(path).is_ok_and(|it| it == last_saved.as_bytes())
    };
    let cause = match loaded {
        _ if !input::is_file(path) || length == 0 || is_ours() => return Ok(()),
        Some(file) if file.is_current() => return Ok(()),
        Some(_) => "has edits that could not be loaded",
        None => "exists already",
    };
    let problem = Problem::usage(format!("{} {cause}", path.display()));
    Err(problem.with_hint("choose another name, or add --force to replace it"))
}

fn is_typed(declaration: &Declaration) -> bool {
    entries::is_entry(&declaration.file)
}

/// A file's text, comments and all, with each typed declaration in its namesake's place, or else
/// at the end.
fn with_typed(file: Option<(&Source, &[Declaration])>, declarations: &[Declaration]) -> String {
    let (text, in_file) = file.map_or(("", &[][..]), |(source, all)| (source.text(), all));
    let line_end = gp2_syntax::line_end(text);
    let mut typed: Vec<_> = declarations.iter().filter(|one| is_typed(one)).collect();
    let (mut merged, mut copied) = (String::new(), 0);
    for old in in_file {
        if let Some(index) = typed.iter().position(|new| new.name == old.name) {
            merged += &text[copied..old.span.start];
            merged += &typed.remove(index).text.replace('\n', line_end);
            copied = old.span.end;
        }
    }
    merged += &text[copied..];
    for new in typed {
        merged.truncate(merged.trim_end().len());
        let gap = if merged.is_empty() { "" } else { "\n\n" };
        merged += &format!("{gap}{}\n", new.text).replace('\n', line_end);
    }
    merged
}
