//! What a rule's code can do other than apply it at the first match that it finds.
//!
//! A match is named by the keys of its factors (see [`Factoring`](crate::Factoring)), and is handed
//! to and from the code in that form.

/// The job of a function that serves a draw, or a walk through all results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Collects every match.
    ListMatches,
    /// The same, but without deciding what may draw a number or raise an error.
    ListCandidates,
    /// Collects the new matches of each factor, from pending lists.
    Maintain(Grain),
    /// Applies the rule at the given keys if they are a match, and else says which is out of date.
    Try(Grain),
    /// Applies the rule at the given keys, which are known to be a match.
    Take,
    /// Only reports the match that those are.
    Show,
}

impl Task {
    /// Whether it changes the graph.
    pub fn rewrites(self) -> bool {
        matches!(self, Self::Try(_) | Self::Take)
    }
}

/// How closely the keys that are kept for a factor follow its matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// A factor of one edge keeps the edges that fit, whatever their ends. So a change to a hub costs
    /// nothing.
    Coarse,
    /// Each factor keeps only its matches.
    Fine,
}
