//! What an import could not carry over, gathered so that a file gets one warning however large it is.

use std::collections::{BTreeMap, BTreeSet};

use crate::fault::excerpt;

/// A kind of thing that a host graph cannot hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    Undirected,
    Id,
    Number,
    Character,
    Markup,
    Nesting,
    Port,
    Hyperedge,
    Heading,
    NoHeading,
    Comment,
}

impl Loss {
    fn describe(self) -> &'static str {
        match self {
            Loss::Undirected => "each undirected edge became one directed edge, as written",
            Loss::Id => "node ids that GP 2 does not allow were changed",
            Loss::Number => "numbers that are not 64-bit integers became strings",
            Loss::Character => "double quotes in strings became single, and line ends spaces",
            Loss::Markup => "HTML labels became plain text",
            Loss::Nesting => "subgraphs were merged into the graph",
            Loss::Port => "ports were left out",
            Loss::Hyperedge => "hyperedges were left out",
            Loss::Heading => "lines at the top were skipped as a heading",
            Loss::NoHeading => {
                "the first row was read as an edge: if it is a header, put `#` before it"
            }
            Loss::Comment => "comments that look like edges were skipped",
        }
    }
}

const MOST_ATTRIBUTES_NAMED: usize = 12;

#[derive(Default)]
pub(crate) struct Losses {
    /// Each kind met, with its first example.
    kinds: BTreeMap<Loss, Option<String>>,
    attributes: BTreeSet<String>,
    more_attributes: bool,
}

impl Losses {
    pub(crate) fn note(&mut self, loss: Loss) {
        self.kinds.entry(loss).or_default();
    }

    pub(crate) fn note_example(&mut self, loss: Loss, example: impl FnOnce() -> String) {
        self.kinds.entry(loss).or_insert_with(|| Some(example()));
    }

    pub(crate) fn note_attribute(&mut self, name: &str) {
        if self.attributes.contains(name) {
            return;
        }
        if self.attributes.len() < MOST_ATTRIBUTES_NAMED {
            self.attributes.insert(name.to_owned());
        } else {
            self.more_attributes = true;
        }
    }

    pub(crate) fn warning(&self, file: &str) -> Option<String> {
        let kinds = self.kinds.iter().map(|(loss, example)| match example {
            Some(example) => format!("{} (such as {example})", loss.describe()),
            None => loss.describe().to_owned(),
        });
        let parts: Vec<_> = kinds.chain(self.describe_attributes()).collect();
        (!parts.is_empty()).then(|| format!("{file}: {}", parts.join("; ")))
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
