//! What a reader guessed or could not carry over, gathered so that a file gets one warning however
//! large it is.

use std::collections::{BTreeMap, BTreeSet};

use crate::fault::{Fault, excerpt, excerpts};

/// A kind of thing that a host graph cannot hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    Undirected,
    Id,
    DecimalId,
    Number,
    NumberAsString,
    Rounded,
    Grouped,
    PointOrThousand,
    NoNumber,
    DecimalComma,
    Character,
    CurlyQuote,
    Markup,
    Nesting,
    Port,
    Hyperedge,
    Title,
    Comment,
    OtherLine,
    RepeatedHeader,
    ShortRow,
    ThirdCell,
    LoneEnd,
    Unkept,
}

impl Loss {
    fn describe(self) -> &'static str {
        match self {
            Loss::Undirected => "each undirected edge became one directed edge, as written",
            Loss::Id => "node ids that GP 2 does not allow were changed",
            Loss::DecimalId => "node ids with a point or an exponent were read as whole numbers",
            Loss::Number => "numbers that are not 64-bit integers became strings",
            Loss::NumberAsString => "numbers that the file stores as strings stayed strings",
            Loss::Grouped => "numbers with marks between their digits could not be scaled",
            Loss::PointOrThousand => "a point before three digits was read as a decimal point",
            Loss::Rounded => "numbers were rounded",
            Loss::NoNumber => "some labels in a column of numbers are strings",
            Loss::DecimalComma => "a comma before zeros was read as a decimal point",
            Loss::Character => "double quotes in strings became single, and line ends spaces",
            Loss::CurlyQuote => "curly quotes are letters in DOT, so they were kept",
            Loss::Markup => "HTML and record labels became plain text",
            Loss::Nesting => "subgraphs were merged into the graph",
            Loss::Port => "ports were left out",
            Loss::Hyperedge => "hyperedges were left out",
            Loss::Title => "lines at the top were skipped as a heading",
            Loss::Comment => "comments that look like edges were skipped",
            Loss::OtherLine => "lines that describe neither a node nor an edge were skipped",
            Loss::RepeatedHeader => "rows that repeat the header were skipped",
            Loss::ShortRow => "cells that a row lacks at its end were taken to be empty",
            Loss::ThirdCell => "the third cell that only some rows have was read as a label",
            Loss::Unkept => "some parts of the file cannot be kept",
            Loss::LoneEnd => "each row with only one end is a node without an edge",
        }
    }
}

const MOST_ATTRIBUTES_NAMED: usize = 12;

#[derive(Default)]
pub(crate) struct Notes {
    /// How an ambiguous file was read, and how to have it read otherwise.
    guesses: Vec<String>,
    /// Each kind met, with its first example.
    losses: BTreeMap<Loss, Option<String>>,
    /// One bit for each kind in `losses`, as some are noted at every edge.
    met: u32,
    attributes: BTreeSet<String>,

    /// The first value that could not be read as was asked: its address, its text, and why not.
    refusal: Option<(usize, String, String)>,
}

impl Notes {
    pub(crate) fn guess(&mut self, sentence: impl Into<String>) {
        self.guesses.push(sentence.into());
    }

    #[inline]
    pub(crate) fn note(&mut self, loss: Loss) {
        self.note_once(loss, || None);
    }

    /// Notes a loss, with some text of the file as its example.
    #[inline]
    pub(crate) fn note_text(&mut self, loss: Loss, text: &str) {
        self.note_example(loss, || excerpt(text));
    }

    #[inline]
    pub(crate) fn note_example(&mut self, loss: Loss, example: impl FnOnce() -> String) {
        self.note_once(loss, || Some(example()));
    }

    #[inline]
    fn note_once(&mut self, loss: Loss, example: impl FnOnce() -> Option<String>) {
        if self.met & 1 << loss as u32 == 0 {
            self.met |= 1 << loss as u32;
            self.losses.insert(loss, example());
        }
    }

    pub(crate) fn note_attribute(&mut self, name: &str) {
        // One more than are named shows that there are more.
        if self.attributes.len() <= MOST_ATTRIBUTES_NAMED && !self.attributes.contains(name) {
            self.attributes.insert(name.to_owned());
        }
    }

    /// Has the reading fail, once it has ended, because of this value.
    pub(crate) fn refuse(&mut self, value: &str, reason: impl FnOnce() -> String) {
        let address = value.as_ptr().addr();
        (self.refusal).get_or_insert_with(|| (address, value.to_owned(), reason()));
    }

    pub(crate) fn take_refusal(&mut self) -> Option<String> {
        self.refusal.take().map(|(.., reason)| reason)
    }

    pub(crate) fn note_number_as_string(&mut self, name: &str, text: &str) {
        let example = || format!("{} in {}", excerpt(text), excerpt(name));
        self.note_example(Loss::NumberAsString, example);
    }

    /// Fails if a value was refused, at its place in `text`.
    pub(crate) fn check(&mut self, text: &str) -> Result<(), Fault> {
        let Some((address, value, reason)) = self.refusal.take() else {
            return Ok(());
        };
        let offset = address.checked_sub(text.as_ptr().addr());
        let start = (offset.filter(|&offset| offset < text.len()))
            .or_else(|| text.find(&value))
            .or_else(|| text.find(&value.replace('.', ",")))
            .unwrap_or(0);
        Err(Fault::new(start..start + value.len(), reason))
    }

    pub(crate) fn has(&self, loss: Loss) -> bool {
        self.losses.contains_key(&loss)
    }

    /// A line for each guess, one for all losses, and one for each way to avoid some.
    pub(crate) fn warning(mut self, file: &str) -> Option<String> {
        let losses = self.losses.iter().map(|(loss, example)| match example {
            Some(example) => format!("{} (such as {example})", loss.describe()),
            None => loss.describe().to_owned(),
        });
        let losses: Vec<_> = losses.chain(self.describe_attributes()).collect();
        if !losses.is_empty() {
            self.guesses.push(losses.join("; "));
        }
        if self.has(Loss::NumberAsString) {
            self.guess("`--scale 1` reads them as integers, and `--scale 100` in hundredths");
        } else if self.has(Loss::Number) {
            self.guess("`--scale 100` reads numbers with two decimals as integers, and so on");
        }
        if self.has(Loss::ThirdCell) {
            self.guess("if it is a second neighbour, pass `--from adjlist`");
        }
        if !self.attributes.is_empty() {
            self.guess(
                "`--label` and `--node-label` choose the attributes that make a list, and \
                 `--keep-attributes` writes the others back",
            );
        }
        (!self.guesses.is_empty()).then(|| format!("{file}: {}", self.guesses.join("\n  ")))
    }

    fn describe_attributes(&self) -> Option<String> {
        let names = excerpts(self.attributes.iter().take(MOST_ATTRIBUTES_NAMED));
        let more = (self.attributes.iter().nth(MOST_ATTRIBUTES_NAMED)).map_or("", |_| " and more");
        (!names.is_empty()).then(|| format!("attributes were left out: {names}{more}"))
    }
}
