//! Says in plain words what one call of a rule costs, and why.

use gp2_syntax::{Expression, Rule};

use crate::explain::noun;
use crate::page::conjunction;
use crate::search::asks_for_paths;
use crate::{Arrival, Item, Part, Passes, Query, RulePlan, Step, Test};

/// How the time of a call grows, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Growth {
    Logarithm,
    Degree,
    Size,
}

/// A sentence or two on what a search by this plan costs.
pub fn describe_cost(rule: &Rule, plan: &RulePlan) -> String {
    let search = &plan.search;
    let mut reasons = Vec::new();
    for route in search.groups.iter().flat_map(|group| &group.routes) {
        let steps = telling_steps(&route.steps);
        reasons.extend(
            steps
                .iter()
                .filter_map(|step| reason(rule, plan, step, &steps)),
        );
    }
    if rule.condition.iter().any(asks_for_paths) {
        reasons.push((
            Growth::Size,
            "`path` searches the graph for each match".to_owned(),
        ));
    }
    if changes_length_of_label(rule, plan) {
        reasons.push((
            Growth::Logarithm,
            "it cuts or joins a label that may be long".to_owned(),
        ));
    }
    let follows_changes = !search.lists.is_empty();
    let subject = if follows_changes {
        "Looking at one change of the graph"
    } else {
        "A call"
    };
    let Some(worst) = reasons.iter().map(|&(growth, _)| growth).max() else {
        return format!("{subject} takes constant time.");
    };
    let (_, why) = reasons
        .iter()
        .find(|(growth, _)| *growth == worst)
        .expect("it was found there");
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

/// The steps of a route and its branches, but for any case of an `or` that is tested before its
/// search. Where that search runs, the `or` rejects no candidate.
fn telling_steps(steps: &[Step]) -> Vec<&Step> {
    let branches = match steps.last() {
        Some(Step::Fork(fork)) => &fork.branches[..],
        _ => &[],
    };
    let open = (branches.iter()).filter(|branch| !matches!(branch.first(), Some(Step::Test(_))));
    (steps
        .iter()
        .chain(open.flat_map(|branch| telling_steps(branch))))
    .collect()
}

fn reason(rule: &Rule, plan: &RulePlan, step: &Step, route: &[&Step]) -> Option<(Growth, String)> {
    match step {
        Step::Scan(_, state) if state.root == Some(true) => None,
        Step::Scan(node, state) => {
            let item = Item::Node(*node);
            Some((
                Growth::Size,
                format!(
                    "it tries each {} as {}",
                    noun(item, *state),
                    item.name(rule)
                ),
            ))
        }
        Step::ScanEdges(edge) => {
            let name = Item::Edge(*edge).name(rule);
            Some((Growth::Size, format!("it tries each edge as {name}")))
        }
        Step::Lookup(query) => reason_of_query(rule, plan, query, route, Growth::Size),
        Step::Walk(walk) if plan.rewrite.deleted_nodes.contains(&walk.from) => None,
        Step::Walk(walk) => {
            let from = Item::Node(walk.from).name(rule);
            let goes_on = |later: &&Step| matches!(later, Step::Walk(next) if next.arrival != Arrival::Binds && [next.from, next.to].contains(&walk.to));
            match &walk.at_hub {
                Some(query) if walk.arrival != Arrival::Binds || !route.iter().any(goes_on) => {
                    reason_of_query(rule, plan, query, route, Growth::Degree)
                }
                _ => Some((
                    Growth::Degree,
                    format!("it tries the edges of {from} one by one"),
                )),
            }
        }
        _ => None,
    }
}

/// `otherwise` is how many entries the index can have, if nothing narrows them down.
fn reason_of_query(
    rule: &Rule,
    plan: &RulePlan,
    query: &Query,
    route: &[&Step],
    otherwise: Growth,
) -> Option<(Growth, String)> {
    let index = &plan.search.indexes[query.index];
    let anchor = index.anchor.name(rule);
    if let Some(order) = index.orders.first() {
        let value = rule.show_expressions(std::slice::from_ref(&order.value));
        return Some((
            Growth::Logarithm,
            format!("it keeps the candidates for {anchor} in order of `{value}`"),
        ));
    }
    let untied = route.iter().find_map(|step| match step {
        Step::Join(Test::Filter(clauses), kept) if kept.contains(&query.index) => Some(clauses),
        _ => None,
    });
    untied.filter(|_| index.key.is_empty()).map(|clauses| {
        let condition = conjunction(rule, clauses);
        (
            otherwise,
            format!("no index can find {anchor} from the condition `{condition}`"),
        )
    })
}

fn changes_length_of_label(rule: &Rule, plan: &RulePlan) -> bool {
    let is_open = |part: &Expression| match *part {
        Expression::Variable(variable) => rule.variables[variable].ty == gp2_syntax::Type::List,
        _ => false,
    };
    let is_joined = |list: &Vec<Expression>| {
        list.iter()
            .any(|part| matches!(part, Expression::Concat(_)))
            || (list.len() > 1 && list.iter().any(is_open))
    };
    let mut lists = plan
        .rewrite
        .updates
        .iter()
        .filter_map(|update| update.list.as_ref())
        .peekable();
    let mut places = plan.bindings.iter().map(|(_, place)| place);
    let is_cut = lists.peek().is_some()
        && places.any(|place| place.characters.is_some() || matches!(place.part, Part::Atoms(..)));
    is_cut || lists.any(is_joined)
}
