//! Tells the steps that are in a focus from the others, without describing either.

use gp2_rt::{Graph, Handle, Name, Word};
use gp2_syntax::RuleId;

use super::Catalogue;
use crate::native::Unit;
use crate::{Error, Focus};

#[derive(Default)]
pub(super) struct Sieve {
    /// The first application that may pass.
    pub(super) first: u64,
    rules: Vec<RuleId>,
    /// The ids of nodes, as numbers if they are.
    numbers: Vec<u64>,
    texts: Vec<String>,
    either: bool,
}

impl Sieve {
    pub(super) fn of(focus: &Focus, unit: &Unit) -> Result<Self, Error> {
        let rules = focus.rules.iter().map(|name| unit.rule_named(name));
        let texts = focus.nodes.iter().map(|id| id.trim_start_matches('0'));
        Ok(Self {
            first: 0,
            rules: rules.collect::<Result<_, _>>()?,
            numbers: focus
                .nodes
                .iter()
                .filter_map(|it| it.parse().ok())
                .collect(),
            texts: texts.map(str::to_owned).collect(),
            either: focus.either,
        })
    }

    /// Whether it keeps a step that calls this rule, if any, and that `touches` a named node or not.
    pub(super) fn keeps(&self, rule: Option<RuleId>, touches: impl FnOnce() -> bool) -> bool {
        let is_called = rule.is_some_and(|rule| self.rules.contains(&rule));
        match (self.rules.is_empty(), self.texts.is_empty()) {
            (true, true) => true,
            (true, false) => touches(),
            (false, true) => is_called,
            (false, false) if self.either => is_called || touches(),
            (false, false) => is_called && touches(),
        }
    }

    /// Whether it keeps only steps that touch a named node.
    pub(super) fn needs_node(&self) -> bool {
        !self.texts.is_empty() && (self.rules.is_empty() || !self.either)
    }

    /// Whether an item that has or had this word is one of the nodes that are named.
    pub(super) fn names(
        &self,
        graph: &Graph,
        known: &Catalogue,
        (item, word): (Handle, Word),
    ) -> bool {
        let has_text = |id: &[u8]| self.texts.iter().any(|text| text.as_bytes() == id);
        word.is_node()
            && match graph.name_in_run(item, word) {
                Some(Name::Number(number)) => self.numbers.contains(&number),
                Some(Name::Text(id)) => has_text(id),
                None => (known.known_id_at(graph.home(item)))
                    .is_some_and(|id| has_text(id.trim_start_matches('0').as_bytes())),
            }
    }
}
