//! Says in plain words what one call of a rule costs, and why.

use std::cmp::Reverse;

use gp2_syntax::{Expression, Notation, Type};

use crate::page::noun;
use crate::{Lookup, Passes, RulePlan, Step, Test};

/// How the time of a call grows, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    Logarithm,
    Degree,
    Size,
}

/// A sentence or two on what a search by this plan costs.
pub fn describe_cost(plan: &RulePlan) -> String {
    let (rule, search) = (&*plan.rule, &plan.search);
    let mut reasons = Vec::new();
    for route in search.routes() {
        let steps = Step::with_branches(&route.steps);
        reasons.extend(steps.iter().filter_map(|step| reason(plan, step, &steps)));
    }
    if rule.verdict.iter().any(|it| it.asks_for_paths()) {
        let why = "`path` searches the graph for each match";
        reasons.push((Growth::Size, why.to_owned()));
    }
    if changes_length_of_label(plan) {
        let why = "it cuts or joins a label that may be long";
        reasons.push((Growth::Logarithm, why.to_owned()));
    }
    let subject = match search.lists.is_empty() {
        true => "A call",
        false => "Looking at one change of the graph",
    };
    let Some((worst, why)) = reasons.iter().min_by_key(|it| Reverse(it.0)) else {
        return format!("{subject} takes constant time.");
    };
    let time = match worst {
        Growth::Logarithm => "takes logarithmic time",
        Growth::Degree => "can take time in proportion to the number of edges at a node",
        Growth::Size => "can take time that grows with the size of the graph",
    };
    let under_a_loop = match &search.sweep {
        Some(sweep) if sweep.passes == Passes::One => {
            " Under `!`, all its calls together go through this search only once."
        }
        Some(_) => " Under `!`, each call resumes the search where the last one stopped.",
        None => "",
    };
    format!("{subject} {time}, because {why}.{under_a_loop}")
}

/// The same for a draw, which has pools or else lists.
pub fn describe_draw_cost(has_pools: bool) -> &'static str {
    match has_pools {
        true => {
            "A draw tries one match of each connected part of the left side, until they fit together. It keeps those matches up to date as the graph changes."
        }
        false => {
            "A draw takes time in proportion to the search for all its matches, because it lists them."
        }
    }
}

fn reason(plan: &RulePlan, step: &Step, route: &[&Step]) -> Option<(Growth, String)> {
    let rule = &plan.rule;
    let (growth, candidates) = match *step {
        Step::Scan(node, state) if !state.is_root() => {
            let noun = noun(node.into(), state);
            (Growth::Size, format!("each {noun} as {}", rule.name(node)))
        }
        Step::ScanEdges(edge) => (Growth::Size, format!("each edge as {}", rule.name(edge))),
        Step::Lookup(ref lookup) => {
            let anchor = rule.name(plan.search.indexes[lookup.index].anchor);
            let candidates = format!("the candidates for {anchor} that an index has, one by one");
            (Growth::Size, candidates)
        }
        Step::Walk(ref walk) if !rule.nodes[walk.from].is_deleted => {
            let from = rule.name(walk.from);
            (Growth::Degree, format!("the edges of {from} one by one"))
        }
        _ => return None,
    };
    match step.lookup().filter(|it| is_last_word(plan, it, route)) {
        Some(lookup) => reason_of_lookup(plan, lookup, route, growth),
        None => Some((growth, format!("it tries {candidates}"))),
    }
}

/// Whether the first entry that an index keeps leads to a match, or is the only one: its key names
/// both ends of an edge, or no later loop can come up empty.
fn is_last_word(plan: &RulePlan, lookup: &Lookup, route: &[&Step]) -> bool {
    let keep = Step::Keep(lookup.index);
    let mut later = route.iter().skip_while(|it| ***it != keep);
    !plan.search.indexes[lookup.index].neighbours.is_empty() || !later.any(|it| it.is_loop())
}

/// `otherwise` is how many entries the index can have, if nothing narrows them down.
fn reason_of_lookup(
    plan: &RulePlan,
    lookup: &Lookup,
    route: &[&Step],
    otherwise: Growth,
) -> Option<(Growth, String)> {
    let (rule, index) = (&plan.rule, &plan.search.indexes[lookup.index]);
    let anchor = rule.name(index.anchor);
    if let Some(order) = index.orders.first() {
        let value = rule.show(&order.value);
        let why = format!("it keeps the candidates for {anchor} in order of `{value}`");
        return Some((Growth::Logarithm, why));
    }
    let untied = route.iter().find_map(|step| match step {
        Step::Join(Test::Filter(clause), kept) if kept.contains(&lookup.index) => Some(clause),
        _ => None,
    });
    let condition = rule.show_condition(untied.filter(|_| index.key.is_empty())?);
    let why = format!("no index can find {anchor} from the condition `{condition}`");
    Some((otherwise, why))
}

fn changes_length_of_label(plan: &RulePlan) -> bool {
    let (rule, is_cut) = (&plan.rule, plan.bindings.iter().any(|it| it.1.is_slice()));
    let is_joined = |list: &[Expression]| {
        let is_open = |part| list.len() > 1 && rule.type_of(part) == Type::List;
        (list.iter()).any(|part| matches!(part, Expression::Concat(_)) || is_open(part))
    };
    let mut lists = rule.rewrite.updates.iter().flat_map(|it| &it.list);
    lists.any(|list| is_cut || is_joined(list))
}
