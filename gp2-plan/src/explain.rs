//! Tells a GP 2 programmer, in words, what the plans do.

use gp2_syntax::{Expression, LeftNode, Notation, ProcedureId, Program};

use crate::page::{Page, joined, mark_name};
use crate::*;

/// Describes a rule's plain search, its rewrite and, if given, the search that it changes to.
pub fn explain_rule(name: &str, plain: &RulePlan, fitted: Option<&RulePlan>) -> String {
    let rule = &*plain.rule;
    let mut page = Page::default();
    let tell = |page: &mut Page, heading: &str, plan: &RulePlan| {
        page.section(heading, |page| {
            Description {
                rule,
                search: &plan.search,
            }
            .cases(page);
            page.line(describe_cost(plan));
        });
    };
    page.section(format!("Rule {name}"), |page| {
        tell(page, "It starts with this search:", plain);
        page.line(rewrite(rule, &rule.rewrite));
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

struct Description<'a> {
    rule: &'a NormalRule,
    search: &'a Search,
}

impl Description<'_> {
    fn node(&self, node: LeftNode) -> &str {
        self.rule.name(node)
    }

    fn groups(&self, page: &mut Page, groups: &[Group]) {
        for (position, group) in groups.iter().enumerate() {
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
    }

    fn cases(&self, page: &mut Page) {
        match &self.search.cases[..] {
            [only] => self.groups(page, only),
            cases => (1..).zip(cases).for_each(|(number, groups)| {
                page.section(format!("For case {number} of the condition:"), |page| {
                    self.groups(page, groups)
                });
            }),
        }
        if let Some(verdict) = &self.rule.verdict {
            page.line(format!(
                "At a whole match it checks that `{}`.",
                self.rule.show_condition(verdict)
            ));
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
        let seed = seed.map(|(item, _)| format!("Take it as {}", self.rule.name(item)));
        let mut stages: Vec<(String, Vec<String>)> =
            seed.into_iter().map(|seed| (seed, Vec::new())).collect();
        for step in steps.iter().filter(|step| !is_told(step)) {
            if let Some(action) = self.action(step) {
                stages.push((action, Vec::new()));
            } else if let Some(check) = self.check(step) {
                if stages.is_empty() {
                    stages.push(("Begin with no node or edge".to_owned(), Vec::new()));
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
            for (&(node, _), branch) in fork.sources.iter().zip(&fork.branches) {
                let heading = format!("Then, if {} is the one with fewer edges:", self.node(node));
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
                format!("Try each edge as {}", self.rule.name(*edge))
            }
            Step::Lookup(lookup) => {
                let anchor = self.search.indexes[lookup.index].anchor;
                format!(
                    "Look {} up in an index{}",
                    self.rule.name(anchor),
                    self.lookup(lookup)
                )
            }
            Step::Walk(walk) => {
                let way = match walk.way {
                    Way::Out => "out of",
                    Way::In => "into",
                    Way::Either => "into or out of",
                };
                let edge = self.rule.name(walk.edge);
                let far = if walk.arrival != Arrival::Binds {
                    "if the node at its other end is"
                } else {
                    "and the node at its other end as"
                };
                let hub = walk.at_hub.as_ref().map_or_else(String::new, |lookup| {
                    let from = self.node(walk.from);
                    let again = match self.search.indexes[lookup.index].spares_repeats {
                        true => " or is tried again and again",
                        false => "",
                    };
                    format!(
                        ". If {from} has many edges{again}, look them up in an index{}",
                        self.lookup(lookup)
                    )
                });
                format!(
                    "Try each edge {way} {} as {edge}, {far} {}{hub}",
                    self.node(walk.from),
                    self.node(walk.to)
                )
            }
            Step::Ends(edge) => {
                let edge = &self.rule.edges[*edge];
                if edge.is_loop() {
                    return Some(format!(
                        "If it is a loop, take its node as {}",
                        self.node(edge.ends[0])
                    ));
                }
                let turn = if edge.is_bidirectional {
                    ", either way round"
                } else {
                    ""
                };
                format!(
                    "Take its ends as {} and {}{turn}",
                    self.node(edge.ends[0]),
                    self.node(edge.ends[1])
                )
            }
            _ => return None,
        })
    }

    fn lookup(&self, lookup: &Lookup) -> String {
        let quoted = |list: &[Expression]| format!("`{}`", self.rule.show_expressions(list));
        let index = &self.search.indexes[lookup.index];
        let key = (index.neighbours.iter())
            .map(|&node| self.node(node).to_owned())
            .chain(lookup.key.iter().map(|list| quoted(list)));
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
            Test::State(item, state) => format!("{} is {}", rule.name(*item), adjective(*state)),
            Test::Distinct(a, b) => format!("{} is not {}", rule.name(*a), rule.name(*b)),
            Test::Degree(node, ..) => {
                format!("deleting {} leaves no edge dangling", self.node(*node))
            }
            Test::Atoms(item, _)
            | Test::Characters(Place { item, .. }, _)
            | Test::Type(Place { item, .. }, _)
            | Test::Equals(Place { item, .. }, _) => {
                let list = &rule.pattern(*item).list;
                format!(
                    "{}'s label matches `{}`",
                    rule.name(*item),
                    rule.show_expressions(list)
                )
            }
            Test::Asked(_) | Test::MayBeJoined(_) | Test::Verdict => return None,
            Test::Filter(clause) => format!("`{}`", rule.show_condition(clause)),
        })
    }
}

fn adjective(state: State) -> String {
    let mark = mark_name(state.marks);
    match state.root {
        Some(true) => format!("{mark} and a root"),
        Some(false) => format!("{mark} and not a root"),
        None => mark.to_owned(),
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

fn rewrite(rule: &NormalRule, rewrite: &Rewrite) -> String {
    if rewrite.is_empty() {
        return "Applying it changes nothing, so it serves as a test.".to_owned();
    }
    let updated = |chosen: fn(&Update) -> bool| {
        let updates = rewrite.updates.iter().filter(|update| chosen(update));
        updates
            .map(|update| rule.name(update.item))
            .collect::<Vec<_>>()
    };
    let nodes = rewrite.deleted_nodes.iter().copied().map(Item::Node);
    let deleted = nodes.chain(rewrite.deleted_edges.iter().copied().map(Item::Edge));
    let edges = rewrite.new_edges.iter().map(|new| &new.pattern);
    let made = rewrite.new_nodes.iter().chain(edges).map(|it| &*it.name);
    let actions = [
        ("deletes", deleted.map(|item| rule.name(item)).collect()),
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
