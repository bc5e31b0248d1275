//! Works out how a rule under `!` can go on from the match that it has just rewritten.
//!
//! ```text
//! send: (a, p : s) (b, q : t) (e, a, b, empty)  =>  b gets q : t + p, and e is dashed
//!
//! for a in nodes             the rewrite leaves `a` alone,
//!   for e in out(a)          so this loop goes on with the next edge
//! ```
//!
//! As `send` cannot enable itself, one pass leaves no match. A rule that can makes passes until
//! one of them finds none.
//!
//! Where the edges of one node lie far apart in memory, such a sweep is better made from the edges:
//!
//! ```text
//! for e in all edges         goes on with the same edge, and then with the next
//!   bind the ends of e
//! ```

use gp2_syntax::Type;

use super::enabling::{Feed, Touched, Writer};
use super::query::Query;
use super::relabelling;
use super::wakes::Interest;
use crate::{Arrival, Item, NormalRule, Passes, Search, State, Step, Sweep, Test};

/// The sweep for a search that is these steps alone, if it has a loop worth going on with.
pub(super) fn plan(query: &Query<'_>, steps: &[Step]) -> Option<Sweep> {
    let rewrite = Some(&query.rule.rewrite).filter(|it| !it.is_empty())?;
    let writer = Writer::new(query.rule);
    let changes_edges = !writer.changed_edges().is_empty();
    let is_spoilt = |step: &Step| !survives(query, changes_edges, step);
    let step = match steps.split_inclusive(is_spoilt).next()? {
        [Step::ScanEdges(_), ..] => 0,
        reached => reached.iter().rposition(Step::is_loop)?,
    };
    // Going on among the roots gains nothing over starting again.
    if matches!(steps[step], Step::Scan(_, state) if state.is_root()) {
        return None;
    }
    let outer = steps[..step].iter().flat_map(items_bound_by);
    let reread = outer.filter(|&it| rewrite.update_of(it).is_some());
    let walks = steps.iter().any(|step| matches!(step, Step::Walk(_)));
    Some(Sweep {
        step,
        reread: reread.collect(),
        passes: passes(query, &writer, steps),
        tidies: match steps[0] {
            Step::Scan(_, state) if !state.is_root() && walks => Some(state.marks),
            _ => None,
        },
    })
}

/// Whether a search with pending lists can go on after a rewrite. It can if the rule only adds items,
/// as one of Datalog does, and if only those can give it a new match: they are listed anyway.
pub(super) fn resumes(query: &Query<'_>, search: &Search) -> bool {
    /// Each end of a route gets a rewrite of its own.
    const MOST_NEW_ITEMS: usize = 2;
    let (rewrite, writer) = (&query.rule.rewrite, Writer::new(query.rule));
    let is_new = |feed: Feed| !matches!(feed.item, Touched::Matched(_));
    let feeds_only_new = |list| writer.feeds(query.rule, list).into_iter().all(is_new);
    (1..=MOST_NEW_ITEMS).contains(&rewrite.new_items())
        && rewrite.changed_items() == rewrite.new_items()
        && search.mirror.is_none()
        && matches!(&search.cases[..], [groups] if groups.len() == 1)
        && search.is_incremental()
        && search.lists.values().all(feeds_only_new)
        && (search.edge_wakes.iter()).all(|wake| writer.edges_that_wake(wake).is_empty())
}

fn passes(query: &Query<'_>, writer: &Writer<'_>, steps: &[Step]) -> Passes {
    let ways = writer.ways_to_enable(query);
    let keeps_ahead = |node, scanned: State| {
        let is_appended = |touched| match touched {
            Touched::Matched(item) => !query.rule.state(item).marks.overlaps(scanned.marks),
            _ => true,
        };
        scanned.marks.single().is_some()
            && !scanned.is_root()
            && (ways.iter()).all(|&(item, it)| item == Some(Item::Node(node)) && is_appended(it))
    };
    match steps[0] {
        _ if may_move_candidates(query.rule, steps) => Passes::UntilNone,
        _ if ways.is_empty() => Passes::One,
        Step::Scan(node, state) if keeps_ahead(node, state) => Passes::OneIfAhead(node),
        _ => Passes::UntilNone,
    }
}

fn items_bound_by(step: &Step) -> Vec<Item> {
    match step {
        Step::Scan(node, _) => vec![Item::Node(*node)],
        Step::Walk(walk) if walk.arrival == Arrival::Binds => {
            vec![walk.edge.into(), walk.to.into()]
        }
        Step::Walk(walk) => vec![walk.edge.into()],
        _ => Vec::new(),
    }
}

/// Whether what a step has bound or found is still so after the rewrite.
fn survives(query: &Query<'_>, changes_edges: bool, step: &Step) -> bool {
    match step {
        Step::Test(Test::Filter(clause)) => !changes_edges || !clause.reads_edges(),
        _ => items_bound_by(step).iter().all(|&it| is_steady(query, it)),
    }
}

/// Whether an item stays in its place, with a label that tests cannot tell from the old one.
fn is_steady(query: &Query<'_>, item: Item) -> bool {
    let rule = query.rule;
    let Some(update) = rule.rewrite.update_of(item) else {
        return !rule.rewrite.deletes(item);
    };
    let (Some(new), None, None) = (&update.list, update.mark, update.root) else {
        return false;
    };
    let old = rule.pattern(item);
    // Tests would read any other value from the old label, which may be collected.
    let is_held = |it| query.is_free(it) || rule.variables[it].ty == Type::Int;
    let tested = query.list_for(item, Interest::Values).wakes;
    old.variables().all(is_held)
        && relabelling::may_be(query, item, new, &tested, rule.length_of(&old.list)) == Some(false)
}

/// Whether the rewrite can move a candidate that a loop has yet to meet to a list that it has left.
fn may_move_candidates(rule: &NormalRule, steps: &[Step]) -> bool {
    let takes_several_marks = |step: &Step| match step {
        Step::Scan(_, state) => state.marks.single().is_none(),
        Step::Walk(walk) => rule.state(walk.edge).marks.single().is_none(),
        _ => false,
    };
    let mut updates = rule.rewrite.updates.iter();
    updates.clone().any(|update| update.root.is_some())
        || (updates.any(|update| update.mark.is_some()) && steps.iter().any(takes_several_marks))
}
