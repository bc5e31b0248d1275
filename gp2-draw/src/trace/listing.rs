//! The program's text, cut into pieces so that every line, token and span is a run of whole pieces.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use gp2_graph::editor::{self, TokenKind};
use serde_json::{Value, json};

pub(super) struct Listing<'a> {
    text: &'a str,
    /// The offsets at which pieces start and end, ascending.
    cuts: Vec<usize>,
    classes: HashMap<usize, &'static str>,
    line_ends: Vec<usize>,
    /// The tokens, apart from comments.
    words: Vec<Range<usize>>,
}

impl<'a> Listing<'a> {
    pub(super) fn new<'s>(text: &'a str, spans: impl Iterator<Item = &'s Range<usize>>) -> Self {
        let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut cuts = BTreeSet::from([0, text.len()]);
        cuts.extend(line_ends.iter().map(|end| end + 1));
        cuts.extend(spans.flat_map(|span| [span.start, span.end]));
        let mut classes = HashMap::new();
        let mut words = Vec::new();
        for (kind, span) in editor::tokens(text) {
            if kind != TokenKind::Comment {
                words.push(span.clone());
            }
            let class = match kind {
                TokenKind::Keyword | TokenKind::Mark => "keyword",
                TokenKind::Comment => "comment",
                _ => continue,
            };
            cuts.extend([span.start, span.end]);
            classes.insert(span.start, class);
        }
        let cuts = cuts
            .into_iter()
            .filter(|&cut| text.is_char_boundary(cut))
            .collect();
        Listing {
            text,
            cuts,
            classes,
            line_ends,
            words,
        }
    }

    /// The first piece of a span, and the one after its last.
    pub(super) fn pieces_of(&self, span: &Range<usize>) -> [usize; 2] {
        [span.start, span.end].map(|offset| self.cuts.partition_point(|&cut| cut < offset))
    }

    /// The token before a span and the one after it. The ends of the text give empty ones.
    pub(super) fn around(&self, span: &Range<usize>) -> [&str; 2] {
        let [first, after] = [span.start, span.end]
            .map(|offset| self.words.partition_point(|word| word.start < offset));
        let words = [self.words[..first].last(), self.words.get(after)];
        words.map(|word| word.map_or("", |word| &self.text[word.clone()]))
    }

    /// Whether the call at a span is the whole condition of an `if`, alone or in a set.
    pub(super) fn is_tested_by_if(&self, call: &Range<usize>) -> bool {
        let position = self.words.partition_point(|word| word.start < call.start);
        let (before, after) = self.words.split_at(position);
        let is_outside = |word: &&Range<usize>| {
            self.classes.contains_key(&word.start)
                || matches!(&self.text[(*word).clone()], ";" | "!")
        };
        let bounds = [
            before.iter().rfind(is_outside),
            after.iter().find(is_outside),
        ];
        bounds.map(|word| word.map(|it| &self.text[it.clone()])) == [Some("if"), Some("then")]
    }

    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }

    pub(super) fn to_json(&self) -> Value {
        let pieces = self.cuts.array_windows().map(|&[start, end]| {
            json!([
                self.text[start..end],
                self.classes.get(&start).unwrap_or(&"")
            ])
        });
        pieces.collect()
    }
}
