//! Says in plain words what one call of a rule costs, and why.

use gp2_syntax::{Expression, Notation};

use crate::explain::noun;
use crate::{Item, Lookup, NormalRule, Part, Passes, RulePlan, Step, Test};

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
        let mut steps = Vec::new();
        Step::visit_all(&route.steps, &mut |step| steps.push(step));
        reasons.extend(
            steps
                .iter()
                .filter_map(|step| reason(rule, plan, step, &steps)),
        );
    }
    if rule.verdict.iter().any(|it| it.asks_for_paths()) {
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

fn reason(
    rule: &NormalRule,
    plan: &RulePlan,
    step: &Step,
    route: &[&Step],
) -> Option<(Growth, String)> {
    match step {
        Step::Scan(_, state) if state.root == Some(true) => None,
        Step::Scan(node, state) => {
            let item = Item::Node(*node);
            Some((
                Growth::Size,
                format!(
                    "it tries each {} as {}",
                    noun(item, *state),
                    rule.name(item)
                ),
            ))
        }
        Step::ScanEdges(edge) => {
            let name = rule.name(*edge);
            Some((Growth::Size, format!("it tries each edge as {name}")))
        }
        Step::Lookup(lookup) if is_last_word(plan, lookup, route) => {
            reason_of_lookup(rule, plan, lookup, route, Growth::Size)
        }
        Step::Lookup(lookup) => {
            let anchor = rule.name(plan.search.indexes[lookup.index].anchor);
            let why = format!("it tries the candidates for {anchor} that an index has, one by one");
            Some((Growth::Size, why))
        }
        Step::Walk(walk) if rule.rewrite.deleted_nodes.contains(&walk.from) => None,
        Step::Walk(walk) => {
            let from = rule.name(walk.from);
            let at_hub = walk
                .at_hub
                .as_ref()
                .filter(|it| is_last_word(plan, it, route));
            match at_hub {
                Some(lookup) => reason_of_lookup(rule, plan, lookup, route, Growth::Degree),
                None => Some((
                    Growth::Degree,
                    format!("it tries the edges of {from} one by one"),
                )),
            }
        }
        _ => None,
    }
}

/// Whether the first entry that an index keeps leads to a match, or is the only one: its key names
/// both ends of an edge, or no later loop can come up empty.
fn is_last_word(plan: &RulePlan, lookup: &Lookup, route: &[&Step]) -> bool {
    let mut later = route
        .iter()
        .skip_while(|it| ***it != Step::Keep(lookup.index));
    let is_loop = |it: &&Step| matches!(it, Step::Scan(..) | Step::Lookup(_) | Step::Walk(_));
    !plan.search.indexes[lookup.index].neighbours.is_empty() || !later.any(is_loop)
}

/// `otherwise` is how many entries the index can have, if nothing narrows them down.
fn reason_of_lookup(
    rule: &NormalRule,
    plan: &RulePlan,
    lookup: &Lookup,
    route: &[&Step],
    otherwise: Growth,
) -> Option<(Growth, String)> {
    let index = &plan.search.indexes[lookup.index];
    let anchor = rule.name(index.anchor);
    if let Some(order) = index.orders.first() {
        let value = rule.show_expressions(std::slice::from_ref(&order.value));
        return Some((
            Growth::Logarithm,
            format!("it keeps the candidates for {anchor} in order of `{value}`"),
        ));
    }
    let untied = route.iter().find_map(|step| match step {
        Step::Join(Test::Filter(clause), kept) if kept.contains(&lookup.index) => Some(clause),
        _ => None,
    });
    untied.filter(|_| index.key.is_empty()).map(|clause| {
        let condition = rule.show_condition(clause);
        (
            otherwise,
            format!("no index can find {anchor} from the condition `{condition}`"),
        )
    })
}

fn changes_length_of_label(rule: &NormalRule, plan: &RulePlan) -> bool {
    let is_open = |part: &Expression| match *part {
        Expression::Variable(variable) => rule.variables[variable].ty == gp2_syntax::Type::List,
        _ => false,
    };
    let is_joined = |list: &Vec<Expression>| {
        list.iter()
            .any(|part| matches!(part, Expression::Concat(_)))
            || (list.len() > 1 && list.iter().any(is_open))
    };
    let mut lists = rule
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
