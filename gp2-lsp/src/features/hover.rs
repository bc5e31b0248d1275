//! What a name stands for: its declaration or a rule's picture, its comment, and a rule's cost.

use gp2_draw::Picture;
use gp2_jit::{Options, Program, Source, Stage};
use gp2_syntax::{SymbolKind, line_end};
use lsp_types::{Hover, HoverContents, MarkedString};

use crate::call::{Answer, Call, answer, nothing};
use crate::markup::{Display, Markup};

/// The lines of a declaration that are shown.
const MOST_LINES: usize = 12;

/// The nodes and edges of the largest rule that is drawn. More could not be read in a hover.
const MOST_ITEMS: usize = 60;

pub(super) fn hover(call: &Call) -> Answer {
    let Some((occurrence, id)) = call.symbol()? else {
        return nothing();
    };
    let (document, display) = (call.document, call.client.display);
    let names = document.names();
    let (symbol, name) = (&names.symbols[id], names.name(id));
    let mut markup = Markup::new(display);
    match symbol.kind {
        SymbolKind::Rule | SymbolKind::Procedure => {
            let text = names.tree.source().slice(symbol.span);
            // A rule means the same anywhere. It is compiled alone, so other errors do not matter.
            let compile = || Program::empty().define(&Source::new("", text)).ok();
            let rule = (symbol.kind == SymbolKind::Rule).then(compile).flatten();
            let drawn = rule
                .as_ref()
                .filter(|_| display == Display::MarkdownWithPictures);
            match drawn.and_then(|rule| picture(rule, name)) {
                Some(svg) => markup.picture(name, &svg),
                None => markup.code(&beginning(text)),
            }
            markup.paragraph(&names.tree.comment_on(symbol.span.start).join("\n"));
            let cost = rule.and_then(|rule| cost(&rule, name)).unwrap_or_default();
            // The first line is the rule's name.
            (cost.lines().skip(1)).for_each(|line| markup.paragraph(line.trim()));
        }
        SymbolKind::Variable => match names.type_of(id) {
            Some(ty) => markup.code(&format!("{name}: {ty}")),
            None => return nothing(),
        },
        SymbolKind::Node => markup.paragraph(&format!("The node `{name}`")),
        SymbolKind::Edge => markup.paragraph(&format!("The edge `{name}`")),
    }
    let content = markup.finish();
    answer(Hover {
        contents: match call.client.has_markup {
            true => HoverContents::Markup(content),
            // A bare string would be read as Markdown.
            false => HoverContents::Scalar(MarkedString::from_language_code(
                "text".to_owned(),
                content.value,
            )),
        },
        range: Some(document.text.range(occurrence.span)),
    })
}

/// The first lines of a declaration, in the one style if it is valid by itself.
fn beginning(text: &str) -> String {
    let formatted = Source::new("", text).formatted();
    let text = formatted.as_deref().unwrap_or(text);
    let text = text.replace(line_end(text), "\n");
    let mut lines = text.lines();
    let mut shown: Vec<_> = lines.by_ref().take(MOST_LINES).collect();
    shown.extend(lines.next().map(|_| "..."));
    shown.join("\n")
}

fn picture(program: &Program, name: &str) -> Option<String> {
    let rule = program.rule_picture(name).ok()?;
    let items = [&rule.left, &rule.right].map(|side| side.nodes.len() + side.edges.len());
    (items[0] + items[1] <= MOST_ITEMS).then(|| Picture::of_rule(&rule).to_svg())
}

fn cost(program: &Program, name: &str) -> Option<String> {
    let explanation = program.explain(Some(name), None, Stage::Words, &Options::default());
    explanation.ok()
}
