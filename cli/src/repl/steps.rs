//! How the debugger puts a step into words.

use std::collections::HashMap;

use gp2_graph::internal::match_of;
use gp2_jit::{Label, Program, Source, TraceEvent, TraceItem, TraceShape, TraceStep};

use crate::human;

const MOST_CHANGES: usize = 20;
/// A label is cut off after this many characters.
const LONGEST_LABEL: usize = 200;

/// The texts that the commands of a run stand in, each with the offset at which it starts in its source.
pub(super) struct Listing(Vec<(usize, String)>);

impl Listing {
    pub(super) fn new(program: &Program, commands: &Source) -> Self {
        let procedures =
            (program.declarations().into_iter()).filter(|it| !it.is_rule && !it.is_local);
        let texts = procedures.map(|it| (it.span.start, it.text));
        Self(texts.chain([(0, commands.text().to_owned())]).collect())
    }

    /// The line of a step's command, underlined. A span does not say which text it is in, so there
    /// is none if several would fit.
    fn quote(&self, step: &TraceStep) -> Option<String> {
        let name = step.event.rule().and_then(|it| it.rsplit('.').next());
        let word = name.or((!matches!(step.event, TraceEvent::Undone)).then(|| step.event.name()));
        let mut fitting = self.0.iter().filter_map(|(start, text)| {
            let own = step.span.start.checked_sub(*start)?..step.span.end - start;
            let command = text.get(own.clone())?;
            word.is_none_or(|word| word == command)
                .then_some((text, own))
        });
        let (text, span) = fitting.next().filter(|_| fitting.next().is_none())?;
        let (before, rest) = text.split_at(span.start);
        let (before, rest) = (
            before.rsplit('\n').next()?.trim_start(),
            rest.lines().next()?,
        );
        let [indent, length] =
            [before, &rest[..span.len().min(rest.len())]].map(|it| it.chars().count());
        let line = format!("{before}{rest}").replace('\t', " ");
        Some(format!(
            "  | {line}\n  | {:indent$}{}\n",
            "",
            "^".repeat(length)
        ))
    }
}

/// What has happened, where in the program, at which match, and what that has changed.
pub(super) fn describe(step: &TraceStep, listing: &Listing) -> String {
    let (items, count) = (Items(step.items()), human::grouped(step.applications));
    let mut text = match &step.event {
        TraceEvent::Applied { rule, .. } if step.drawn => {
            format!("application {count}: {rule}, at a match drawn at random")
        }
        TraceEvent::Applied { rule, .. } => format!("application {count}: {rule}"),
        TraceEvent::NoMatch { rule } => format!("{rule} has no match; `:why {rule}` tells why"),
        TraceEvent::Stopped { rule, .. } => {
            format!("the run stops in {rule}; `:continue` shows the error")
        }
        TraceEvent::Undone => match step.returns_to {
            Some(0) => "undo, back to the start".to_owned(),
            Some(kept) => format!(
                "undo, back to the graph after application {}",
                human::grouped(kept)
            ),
            None => "undo".to_owned(),
        },
        other => other.name().to_owned(),
    } + "\n";
    text.extend(listing.quote(step));
    if let Some((nodes, edges, variables)) = match_of(&step.event) {
        let images = nodes
            .iter()
            .chain(edges)
            .map(|(name, key)| format!("{name} = {}", items.name(*key)));
        let values = variables.iter().map(|(name, list)| {
            let list = list.clone();
            format!(
                "{name} = {}",
                cut(&Label {
                    list,
                    ..Label::default()
                })
            )
        });
        for (word, parts) in [("at", Vec::from_iter(images)), ("with", values.collect())] {
            if !parts.is_empty() {
                text += &format!("  {word} {}\n", parts.join(", "));
            }
        }
    }
    for change in step.changes.iter().take(MOST_CHANGES) {
        text += &match change {
            (Some(old), Some(new)) => format!("  ~ {} becomes {}\n", items.full(old), state(new)),
            (Some(old), None) => format!("  - {}\n", items.full(old)),
            (None, Some(new)) => format!("  + {}\n", items.full(new)),
            (None, None) => continue,
        };
    }
    if let Some(more @ 1..) = step.changes.len().checked_sub(MOST_CHANGES) {
        text += &format!("  ... {}\n", human::count(more, "more change"));
    }
    text
}

struct Items<'a>(HashMap<usize, &'a TraceItem>);

impl Items<'_> {
    /// `7`, or `7 -> 8`
    fn name(&self, key: usize) -> String {
        match &self.0[&key].shape {
            TraceShape::Node { id, .. } => id.clone(),
            TraceShape::Edge { source, target } => {
                format!("{} -> {}", self.name(*source), self.name(*target))
            }
        }
    }

    /// `node 7: 1 # red`
    fn full(&self, item: &TraceItem) -> String {
        let is_node = matches!(item.shape, TraceShape::Node { .. });
        format!(
            "{} {}: {}",
            if is_node { "node" } else { "edge" },
            self.name(item.key),
            state(item)
        )
    }
}

fn state(item: &TraceItem) -> String {
    let is_root = matches!(item.shape, TraceShape::Node { root: true, .. });
    cut(&item.label) + if is_root { " (R)" } else { "" }
}

fn cut(label: &Label) -> String {
    let text = label.to_string();
    match text.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
