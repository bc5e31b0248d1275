//! What a reader guessed or could not carry over, gathered so that a file gets one warning however
//! large it is.

use std::collections::{BTreeMap, BTreeSet};

use crate::fault::excerpt;

/// A kind of thing that a host graph cannot hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    Undirected,
    Id,
    DecimalId,
    Number,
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
}

impl Loss {
    fn describe(self) -> &'static str {
        match self {
            Loss::Undirected => "each undirected edge became one directed edge, as written",
            Loss::Id => "node ids that GP 2 does not allow were changed",
            Loss::DecimalId => "node ids with a point or an exponent were read as whole numbers",
            Loss::Number => "numbers that are not 64-bit integers became strings",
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
    more_attributes: bool,
}

impl Notes {
    pub(crate) fn guess(&mut self, sentence: impl Into<String>) {
        self.guesses.push(sentence.into());
    }

    #[inline]
    pub(crate) fn note(&mut self, loss: Loss) {
        self.note_once(loss, || None);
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
        if self.more_attributes || self.attributes.contains(name) {
            return;
        }
        if self.attributes.len() < MOST_ATTRIBUTES_NAMED {
            self.attributes.insert(name.to_owned());
        } else {
            self.more_attributes = true;
        }
    }

    /// A line for each guess, and one for all losses.
    pub(crate) fn warning(mut self, file: &str) -> Option<String> {
        let losses = self.losses.iter().map(|(loss, example)| match example {
            Some(example) => format!("{} (such as {example})", loss.describe()),
            None => loss.describe().to_owned(),
        });
        let losses: Vec<_> = losses.chain(self.describe_attributes()).collect();
        if !losses.is_empty() {
            self.guesses.push(losses.join("; "));
        }
        (!self.guesses.is_empty()).then(|| format!("{file}: {}", self.guesses.join("\n  ")))
    }

    fn describe_attributes(&self) -> Option<String> {
        let names: Vec<_> = self.attributes.iter().map(|name| excerpt(name)).collect();
        let more = if self.more_attributes {
            " and more"
        } else {
            ""
        };
        (!names.is_empty()).then(|| format!("attributes were left out: {}{more}", names.join(", ")))
    }
}
