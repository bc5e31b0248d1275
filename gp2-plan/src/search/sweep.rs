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

use gp2_syntax::{Mark, Type};

use super::enabling::{Touched, Writer};
use super::reads::Reads;
use super::relabelling::Relabelling;
use super::wakes::{self, Interest};
use super::{LeftSide, labels};
use crate::{Arrival, Item, Passes, Rewrite, State, Step, Sweep, Test, Walk};

/// The sweep for a search that is these steps alone, if it has a loop worth going on with.
pub(super) fn plan(left: &LeftSide<'_>, rewrite: &Rewrite, steps: &[Step]) -> Option<Sweep> {
    if rewrite.is_empty() || steps.iter().any(|step| matches!(step, Step::Fork(_))) {
        return None;
    }
    let writer = Writer::new(left.rule, rewrite, left.root_reflecting);
    if let Step::ScanEdges(_) = steps.first()? {
        return Some(Sweep {
            step: 0,
            reread: Vec::new(),
            passes: passes(left, rewrite, &writer, steps),
            tidies: None,
            only_walk: None,
        });
    }
    let changes_edges = !writer.changed_edges().is_empty();
    let spoilt = steps
        .iter()
        .position(|step| !survives(left, rewrite, changes_edges, step))
        .or(steps.len().checked_sub(1))?;
    let step = steps[..=spoilt]
        .iter()
        .rposition(|step| matches!(step, Step::Scan(..) | Step::Walk(_)))?;
    // Going on among the roots gains nothing over starting again.
    if matches!(steps[step], Step::Scan(_, state) if state.root == Some(true)) {
        return None;
    }
    let outer = steps[..step].iter().flat_map(items_bound_by);
    let is_updated = |&item: &Item| rewrite.updates.iter().any(|update| update.item == item);
    let walks = steps.iter().any(|step| matches!(step, Step::Walk(_)));
    let passes = passes(left, rewrite, &writer, steps);
    let is_only = |walk: &Walk| {
        left.rule.left_edges.len() == 1
            && !left.reads.asks_for_edges
            && left.state(Item::Node(walk.from)).root != Some(true)
    };
    Some(Sweep {
        step,
        reread: outer.filter(is_updated).collect(),
        passes,
        tidies: match steps[0] {
            Step::Scan(_, state) if state.root != Some(true) && walks => Some(state.mark),
            _ => None,
        },
        only_walk: match &steps[step] {
            Step::Walk(walk) if passes == Passes::One && is_only(walk) => Some(walk.clone()),
            _ => None,
        },
    })
}

fn passes(left: &LeftSide<'_>, rewrite: &Rewrite, writer: &Writer<'_>, steps: &[Step]) -> Passes {
    let is_appended = |scanned: State, touched| match touched {
        Touched::Matched(item) => ![scanned.mark, Mark::Any].contains(&left.label(item).mark),
        _ => true,
    };
    match (writer.ways_to_enable(left.rule), &steps[0]) {
        _ if may_move_candidates(left, rewrite, steps) => Passes::UntilNone,
        (ways, _) if ways.is_empty() => Passes::One,
        (ways, &Step::Scan(node, state)) if state.mark != Mark::Any && state.root != Some(true) => {
            let is_ahead = |&(item, touched): &_| {
                item == Some(Item::Node(node)) && is_appended(state, touched)
            };
            if ways.iter().all(is_ahead) {
                Passes::OneIfAhead(node)
            } else {
                Passes::UntilNone
            }
        }
        _ => Passes::UntilNone,
    }
}

fn items_bound_by(step: &Step) -> Vec<Item> {
    match step {
        Step::Scan(node, _) => vec![Item::Node(*node)],
        Step::Walk(walk) => {
            let far = (walk.arrival == Arrival::Binds).then_some(Item::Node(walk.to));
            walk.edge.map(Item::Edge).into_iter().chain(far).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether what a step has bound or found is still so after the rewrite.
fn survives(left: &LeftSide<'_>, rewrite: &Rewrite, changes_edges: bool, step: &Step) -> bool {
    let reads_edges = |condition| !Reads::of_condition(condition).nodes.is_empty();
    match step {
        Step::Walk(walk) if walk.edge.is_none() && changes_edges => false,
        Step::Test(Test::Filter(clauses)) => !changes_edges || !clauses.iter().any(reads_edges),
        _ => items_bound_by(step)
            .into_iter()
            .all(|item| is_steady(left, rewrite, item)),
    }
}

/// Whether an item stays in its place, with a label that tests cannot tell from the old one.
fn is_steady(left: &LeftSide<'_>, rewrite: &Rewrite, item: Item) -> bool {
    let Some(update) = rewrite.updates.iter().find(|update| update.item == item) else {
        return match item {
            Item::Node(node) => !left.is_deleted(node),
            Item::Edge(edge) => !rewrite.deleted_edges.contains(&edge),
        };
    };
    let (Some(new), None, None) = (&update.list, update.mark, update.root) else {
        return false;
    };
    let old = &left.label(item).list;
    // Tests would read any other value from the old label, which may be collected.
    let is_held = |it| wakes::is_free(left, it) || left.rule.variables[it].ty == Type::Int;
    let (tested, length) = (
        wakes::list(left, item, Interest::Values).wakes,
        labels::parts(left.rule, old).1,
    );
    labels::variables(old).into_iter().all(is_held)
        && Relabelling::of(left, item, new)
            .is_some_and(|change| !tested.iter().any(|&tested| change.may_be(tested, length)))
}

/// Whether the rewrite can move a candidate that a loop has yet to meet to a list that it has left.
fn may_move_candidates(left: &LeftSide<'_>, rewrite: &Rewrite, steps: &[Step]) -> bool {
    let takes_several_marks = |step: &Step| match step {
        Step::Scan(_, state) => state.mark == Mark::Any,
        Step::Walk(walk) => walk
            .edge
            .is_none_or(|edge| left.label(Item::Edge(edge)).mark == Mark::Any),
        _ => false,
    };
    let mut updates = rewrite.updates.iter();
    updates.clone().any(|update| update.root.is_some())
        || (updates.any(|update| update.mark.is_some()) && steps.iter().any(takes_several_marks))
}
