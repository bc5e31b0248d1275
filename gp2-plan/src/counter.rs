//! What a profile counts: the candidates that each kind of loop has tried for each item of a rule.
//!
//! The counters depend on the rule alone, so they go on counting when it changes its search.

use crate::page::noun;
use crate::{Item, NormalRule, Role};

/// Where a loop gets its candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// From all the nodes of a mark, or all the edges.
    Scan,
    /// From a pending list.
    List,
    /// From the edges at the item's source.
    Source,
    /// From those at its target.
    Target,
    /// From an index of the whole graph.
    Index,
    /// From the edges that an `edge()` test at the item looks through.
    EdgeTest,
    /// From what has changed, to keep an index of the item up to date.
    Filing,
}

impl Supply {
    const ALL: [Self; 7] = [
        Self::Scan,
        Self::List,
        Self::Source,
        Self::Target,
        Self::Index,
        Self::EdgeTest,
        Self::Filing,
    ];

    /// How many counters a rule has.
    pub fn counters(rule: &NormalRule) -> usize {
        Self::ALL.len() * (rule.nodes.len() + rule.edges.len())
    }

    /// Which of those counts these candidates for an item.
    pub fn counter(self, rule: &NormalRule, item: Item) -> usize {
        Self::ALL.len() * rule.position(item) + self as usize
    }

    fn describe(self, rule: &NormalRule, item: Item) -> String {
        let (name, noun) = (rule.name(item), noun(item, rule.state(item)));
        match (self, item) {
            (Self::Source | Self::Target, Item::Edge(edge)) => {
                let end = rule.name(rule.edges[edge].ends[usize::from(self == Self::Target)]);
                format!("try the edges of {end} as {name}")
            }
            (Self::List, _) => format!("start from each new or changed {noun} as {name}"),
            (Self::Index, _) => format!("try what an index offers as {name}"),
            (Self::EdgeTest, _) => format!("look through edges for an `edge` test from {name}"),
            (Self::Filing, _) => format!("find what has changed in an index for {name}"),
            _ => format!("try each {noun} as {name}"),
        }
    }
}

/// A sentence on the step that has done most of a rule's work, unless it has done none. `upkeep` is
/// the work on its views outside its own loops.
pub fn describe_work(rule: &NormalRule, counts: &[u64], upkeep: u64, calls: u64) -> Option<String> {
    let loops = rule
        .items(Role::WitnessOfCase)
        .flat_map(|item| Supply::ALL.map(|supply| Some((supply, item))));
    let parts = counts.iter().copied().zip(loops).chain([(upkeep, None)]);
    let (most, step) = parts.max_by_key(|it| it.0).filter(|it| it.0 > 0)?;
    let what = step.map_or_else(
        || "keep its pending lists and indexes up to date".to_owned(),
        |(supply, item)| supply.describe(rule, item),
    );
    let share = 100.0 * most as f64 / (counts.iter().sum::<u64>() + upkeep) as f64;
    let each = most as f64 / calls.max(1) as f64;
    Some(format!(
        "The largest part of its work, {share:.0}%, was to {what}: {each:.1} steps a call."
    ))
}
