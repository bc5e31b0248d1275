//! Tells a GP 2 programmer, in words, what the plans do.

use gp2_syntax::{Expression, LeftNode, Mark, ProcedureId, Program, Rule};

use crate::page::{Page, conjunction, joined, mark_name};
use crate::*;

/// Describes a rule's plain search, its rewrite and, if given, the search that it changes to.
pub fn explain_rule(rule: &Rule, plain: &RulePlan, fitted: Option<&RulePlan>) -> String {
    let mut page = Page::default();
    let tell = |page: &mut Page, heading: &str, plan: &RulePlan| {
        page.section(heading, |page| {
            Teller {
                rule,
                search: &plan.search,
            }
            .groups(page);
            page.line(describe_cost(rule, plan));
        });
    };
    page.section(format!("Rule {}", rule.origin.path), |page| {
        tell(page, "It starts with this search:", plain);
        page.line(rewrite(rule, &plain.rewrite));
        match fitted.filter(|plan| plan.search.listens()) {
            Some(plan) if plan.search.lists.is_empty() => tell(page, "If that search proves slow, it keeps indexes (tables of possible matches) and searches like this:", plan),
            Some(plan) => tell(page, "If that search proves slow, it remembers where it has looked, and looks again only where the graph changes:", plan),
            None => {}
        }
    });
    page.text
}

/// Describes how a draw chooses among a rule's matches.
pub fn explain_draw(factoring: &Factoring) -> String {
    let later = match (factoring.grains, factoring.widths.len()) {
        ([], _) => "",
        (_, 1) => " If that proves slow, it keeps them up to date as the graph changes.",
        _ => {
            " If that proves slow, it keeps the matches of each connected part of the left side up to date, and picks one of each until they fit together."
        }
    };
    format!("  In a draw it lists all its matches instead, and picks one.{later}\n")
}

struct Teller<'a> {
    rule: &'a Rule,
    search: &'a Search,
}

impl Teller<'_> {
    fn node(&self, node: LeftNode) -> &str {
        Item::Node(node).name(self.rule)
    }

    fn groups(&self, page: &mut Page) {
        for (position, group) in self.search.groups.iter().enumerate() {
            if position > 0 {
                page.line("Then it matches the next part of the left side, which is not connected to the above:");
            }
            for (earlier, route) in group.routes.iter().enumerate() {
                match route.list {
                    Some(list) => page.section(self.wakes(list), |page| self.route(page, route)),
                    None if earlier > 0 => {
                        page.section("If that finds no match:", |page| self.route(page, route));
                    }
                    None => self.route(page, route),
                }
            }
        }
        if let Some(Mirror { merged, kept, .. }) = self.search.mirror {
            let [merged, kept] = [merged, kept].map(|node| self.node(node));
            page.line(format!(
                "{merged} and {kept} can swap roles, so it takes the one with fewer edges as {merged}."
            ));
        }
    }

    fn wakes(&self, id: ListId) -> String {
        let list = &self.search.lists[id];
        let change = |change: &Change| match change {
            Change::Made => "is created",
            Change::Remarked => "changes its mark",
            Change::Rooted => "becomes a root",
            Change::Unrooted => "stops being a root",
            Change::Relabelled | Change::Atom(_, None) => "is relabelled",
            Change::Atom(_, Some(Trend::Rises)) => "gets a greater number",
            Change::Atom(_, Some(Trend::Falls)) => "gets a smaller number",
            Change::Reshaped => "has its label change in length or type",
            Change::OutDegree => "gains or loses an outgoing edge",
            Change::InDegree => "gains or loses an incoming edge",
        };
        let mut changes: Vec<&str> = list.wakes.iter().map(change).collect();
        changes.dedup();
        if self
            .search
            .edge_wakes
            .iter()
            .any(|wake| wake.lists.contains(&id))
        {
            changes.push("gains or loses an edge that `edge` tests for");
        }
        let noun = noun(list.item, list.state);
        let changes = enumeration(&changes, "or");
        match (list.starts_full, changes.is_empty()) {
            (true, true) => format!("Once for every {noun}:"),
            (true, false) => format!("Once for every {noun}, and again for each that {changes}:"),
            (false, _) => format!("For each {noun} that {changes}:"),
        }
    }

    /// One numbered sentence for each loop, with the tests that follow it.
    fn route(&self, page: &mut Page, route: &Route) {
        let list = route.list.map(|list| &self.search.lists[list]);
        self.steps(page, list.map(|list| (list.item, list.state)), &route.steps);
    }

    fn steps(&self, page: &mut Page, seed: Option<(Item, State)>, steps: &[Step]) {
        // The words for a seed or a scan have told its mark already.
        let scans = steps.iter().filter_map(|step| match *step {
            Step::Scan(node, state) => Some((Item::Node(node), state)),
            _ => None,
        });
        let told: Vec<_> = scans
            .chain(seed)
            .filter(|(_, state)| state.root != Some(false))
            .collect();
        let is_told = |step: &&Step| matches!(step, Step::Test(Test::State(item, state)) if told.contains(&(*item, *state)));
        let seed = seed.map(|(item, _)| format!("Take it as {}", item.name(self.rule)));
        let mut stages: Vec<(String, Vec<String>)> =
            seed.into_iter().map(|seed| (seed, Vec::new())).collect();
        for step in steps.iter().filter(|step| !is_told(step)) {
            if let Some(action) = self.action(step) {
                stages.push((action, Vec::new()));
            } else if let Some(check) = self.check(step) {
                if stages.is_empty() {
                    let start = match self.rule.left_nodes.is_empty() {
                        true => "Begin with no node or edge",
                        false => "See whether this case applies",
                    };
                    stages.push((start.to_owned(), Vec::new()));
                }
                let last = stages.len() - 1;
                if !stages[last].1.contains(&check) {
                    stages[last].1.push(check);
                }
            }
        }
        if stages.is_empty() {
            page.line("The left side is empty, so it always matches.");
        }
        for (number, (action, checks)) in (1..).zip(stages) {
            let checks = if checks.is_empty() {
                String::new()
            } else {
                format!(". Check that {}", enumeration(&checks, "and"))
            };
            page.line(format!("{number}. {action}{checks}."));
        }
        if let Some(Step::Fork(fork)) = steps.last() {
            for (position, branch) in fork.branches.iter().enumerate() {
                let heading = match fork.choice {
                    Choice::Shorter(sides) => format!(
                        "Then, if {} is the one with fewer edges:",
                        self.node(sides[position].0)
                    ),
                    Choice::EachCase => format!("Then, for case {} of the `or`:", position + 1),
                };
                page.section(heading, |page| self.steps(page, None, branch));
            }
        }
    }

    fn action(&self, step: &Step) -> Option<String> {
        Some(match step {
            Step::Scan(node, state) => format!(
                "Try each {} as {}",
                noun(Item::Node(*node), *state),
                self.node(*node)
            ),
            Step::ScanEdges(edge) => {
                format!("Try each edge as {}", Item::Edge(*edge).name(self.rule))
            }
            Step::Lookup(query) => {
                let anchor = self.search.indexes[query.index].anchor;
                format!(
                    "Look {} up in an index{}",
                    anchor.name(self.rule),
                    self.query(query)
                )
            }
            Step::Walk(walk) => {
                let way = match walk.way {
                    Way::Out => "out of",
                    Way::In => "into",
                    Way::Either => "into or out of",
                };
                let edge = walk
                    .edge
                    .map(|edge| format!(" as {}", Item::Edge(edge).name(self.rule)));
                let far = if walk.arrival != Arrival::Binds {
                    "if the node at its other end is"
                } else {
                    "and the node at its other end as"
                };
                let hub = walk.at_hub.as_ref().map_or_else(String::new, |query| {
                    let from = self.node(walk.from);
                    format!(
                        ". If {from} has many edges, look them up in an index{}",
                        self.query(query)
                    )
                });
                format!(
                    "Try each edge {way} {}{}, {far} {}{hub}",
                    self.node(walk.from),
                    edge.unwrap_or_default(),
                    self.node(walk.to)
                )
            }
            Step::Ends(edge) => {
                let edge = &self.rule.left_edges[*edge];
                if edge.source == edge.target {
                    return Some(format!(
                        "If it is a loop, take its node as {}",
                        self.node(edge.source)
                    ));
                }
                let turn = if edge.bidirectional {
                    ", either way round"
                } else {
                    ""
                };
                format!(
                    "Take its ends as {} and {}{turn}",
                    self.node(edge.source),
                    self.node(edge.target)
                )
            }
            _ => return None,
        })
    }

    fn query(&self, query: &Query) -> String {
        let quoted = |list: &[Expression]| format!("`{}`", self.rule.show_expressions(list));
        let index = &self.search.indexes[query.index];
        let others = index
            .neighbours
            .iter()
            .filter(|&&node| Some(node) != index.hub);
        let key = others
            .map(|&node| self.node(node).to_owned())
            .chain(query.key.iter().map(|list| quoted(list)));
        let key: Vec<String> = key.collect();
        let mut text = String::new();
        if !key.is_empty() {
            text += &format!(" by {}", enumeration(&key, "and"));
        }
        let value = |order: &Order| quoted(std::slice::from_ref(&order.value));
        if let Some(order) = index.orders.first() {
            let extreme = if order.descends { "greatest" } else { "least" };
            text += &format!(", taking the {extreme} {} first", value(order));
        }
        if let Some(order) = index.orders.get(1) {
            let size = if order.descends { "large" } else { "small" };
            text += &format!(" among those whose {} is {size} enough", value(order));
        }
        text
    }

    fn check(&self, step: &Step) -> Option<String> {
        let (Step::Test(test) | Step::Join(test, _)) = step else {
            return None;
        };
        let rule = self.rule;
        Some(match test {
            Test::State(item, state) => format!("{} is {}", item.name(rule), adjective(*state)),
            Test::Distinct(a, b) => format!("{} is not {}", a.name(rule), b.name(rule)),
            Test::Degree(node, ..) => {
                format!("deleting {} leaves no edge dangling", self.node(*node))
            }
            Test::Atoms(item, _)
            | Test::Characters(Place { item, .. }, _)
            | Test::Type(Place { item, .. }, _)
            | Test::Equals(Place { item, .. }, _) => {
                let list = &item.label(rule).list;
                format!(
                    "{}'s label matches `{}`",
                    item.name(rule),
                    rule.show_patterns(list)
                )
            }
            Test::Asked(_) => return None,
            Test::Filter(clauses) => format!("`{}`", conjunction(rule, clauses)),
            Test::Condition(condition) => format!("`{}`", rule.show_condition(condition)),
        })
    }
}

fn adjective(state: State) -> String {
    let mark = if state.mark == Mark::Any {
        "marked".to_owned()
    } else {
        mark_name(state.mark)
    };
    match state.root {
        Some(true) => format!("{mark} and a root"),
        Some(false) => format!("{mark} and not a root"),
        None => mark,
    }
}

pub(crate) fn noun(item: Item, state: State) -> String {
    let noun = match item {
        Item::Node(_) if state.root == Some(true) => "root",
        Item::Node(_) => "node",
        Item::Edge(_) => "edge",
    };
    format!(
        "{} {noun}",
        adjective(State {
            root: None,
            ..state
        })
    )
}

/// "a, b and c".
fn enumeration(parts: &[impl AsRef<str>], conjunction: &str) -> String {
    let parts: Vec<&str> = parts.iter().map(AsRef::as_ref).collect();
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => parts.concat(),
    }
}

fn rewrite(rule: &Rule, rewrite: &Rewrite) -> String {
    if rewrite.is_empty() {
        return "Applying it changes nothing, so it serves as a test.".to_owned();
    }
    let updated = |chosen: fn(&Update) -> bool| {
        let updates = rewrite.updates.iter().filter(|update| chosen(update));
        updates
            .map(|update| update.item.name(rule))
            .collect::<Vec<_>>()
    };
    let nodes = rewrite.deleted_nodes.iter().copied().map(Item::Node);
    let deleted = nodes.chain(rewrite.deleted_edges.iter().copied().map(Item::Edge));
    let nodes = rewrite
        .new_nodes
        .iter()
        .map(|&node| &*rule.right_nodes[node].name);
    let made = nodes.chain(
        rewrite
            .new_edges
            .iter()
            .map(|new| &*rule.right_edges[new.edge].name),
    );
    let actions = [
        ("deletes", deleted.map(|item| item.name(rule)).collect()),
        ("relabels", updated(|update| update.list.is_some())),
        (
            "changes the mark of",
            updated(|update| update.mark.is_some()),
        ),
        (
            "takes the root away from",
            updated(|update| update.root == Some(false)),
        ),
        (
            "puts a root on",
            updated(|update| update.root == Some(true)),
        ),
        ("creates", made.collect()),
    ];
    let actions = actions.iter().filter(|(_, items)| !items.is_empty());
    let actions = joined(actions, ". It ", |(verb, items)| {
        format!("{verb} {}", enumeration(items, "and"))
    });
    format!("Once it has a match, it {actions}.")
}

/// Says where a procedure records changes for undo.
pub fn explain_procedure(
    program: &Program,
    procedure: ProcedureId,
    plan: &ProcedurePlan,
) -> String {
    let origin = &program.procedures[procedure].origin;
    let mut guards = Vec::new();
    collect_guards(&plan.body, &mut guards);
    let mut page = Page::default();
    page.section(format!("Procedure {}", origin.path), |page| {
        if guards.is_empty() {
            page.line("None of its own commands needs changes to be recorded for an undo.");
        }
        for guard in guards {
            let (span, reason) = match guard {
                Guard::None => continue,
                Guard::UndoOnFailure(span) => {
                    (span, "that command may fail after it has changed the graph")
                }
                Guard::Undo(span) => (span, "an `if` takes back what its condition changes"),
            };
            let command = origin.source.slice(span).split_whitespace();
            page.line(format!(
                "The changes of `{}` are recorded for an undo, because {reason}.",
                joined(command, " ", str::to_owned)
            ));
        }
    });
    page.text
}

fn collect_guards(control: &Control, guards: &mut Vec<Guard>) {
    let (guard, parts): (Guard, Vec<&Control>) = match control {
        Control::Sequence(parts) => (Guard::None, parts.iter().collect()),
        Control::Loop { body, guard } => (*guard, vec![body]),
        Control::Branch {
            condition,
            guard,
            then,
            otherwise,
        } => (*guard, vec![condition, then, otherwise]),
        Control::Or(first, second) => (Guard::None, vec![first, second]),
        _ => return,
    };
    guards.extend(Some(guard).filter(|&guard| guard != Guard::None));
    parts
        .into_iter()
        .for_each(|part| collect_guards(part, guards));
}
