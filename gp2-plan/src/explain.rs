//! Tells a GP 2 programmer, in words, what the plans do.

use std::borrow::Borrow;

use gp2_syntax::{CommandKind, Notation, ProcedureId, Program};
use itertools::{Itertools, chain};

use crate::page::{Page, mark_name, noun};
use crate::*;

/// Describes a rule's plain search, its rewrite and, if given, the search that it changes to.
pub fn explain_rule(name: &str, plain: &RulePlan, fitted: Option<&RulePlan>) -> String {
    let rule = &*plain.rule;
    let mut page = Page::default();
    let tell = |page: &mut Page, heading: &str, plan: &RulePlan| {
        let search = &plan.search;
        page.section(heading, |page| {
            Description { rule, search }.cases(page);
            page.line(describe_cost(plan));
        });
    };
    page.section(format!("Rule {name}"), |page| {
        tell(page, "It starts with this search:", plain);
        page.line(rewrite(rule));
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
    fn groups(&self, page: &mut Page, groups: &[Group]) {
        for (position, group) in groups.iter().enumerate() {
            if position > 0 {
                page.line("Then it matches the next part of the left side, which is not connected to the above:");
            }
            for (earlier, route) in group.routes.iter().enumerate() {
                let seed = route.list.map(|list| self.search.lists[list].item);
                let steps = |page: &mut Page| self.steps(page, seed, &route.steps);
                match route.list {
                    Some(list) => page.section(self.wakes(list), steps),
                    None if earlier > 0 => page.section("If that finds no match:", steps),
                    None => steps(page),
                }
            }
        }
    }

    fn cases(&self, page: &mut Page) {
        match &self.search.cases[..] {
            [only] => self.groups(page, only),
            cases => (1..).zip(cases).for_each(|(number, groups)| {
                let heading = format!("For case {number} of the condition:");
                page.section(heading, |page| self.groups(page, groups));
            }),
        }
        if let Some(verdict) = &self.rule.verdict {
            let verdict = self.rule.show_condition(verdict);
            page.line(format!("At a whole match it checks that `{verdict}`."));
        }
        if let Some(Mirror { merged, kept, .. }) = self.search.mirror {
            let [merged, kept] = [merged, kept].map(|node| self.rule.name(node));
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
        let mut changes = Vec::from_iter(list.wakes.iter().map(change).dedup());
        if (self.search.edge_wakes.iter()).any(|wake| wake.lists.contains(&id)) {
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
    fn steps(&self, page: &mut Page, seed: Option<Item>, steps: &[Step]) {
        let start = seed.map(|item| format!("Take it as {}", self.rule.name(item)));
        let mut stages = Vec::from_iter(start.map(|action| (action, Vec::new())));
        let mut told = seed;
        for step in steps {
            if let Step::Scan(node, _) = *step {
                told = Some(node.into());
            }
            stages.extend(self.action(step).map(|action| (action, Vec::new())));
            if let Some(check) = step.test().and_then(|test| self.check(test, told)) {
                match stages.last_mut() {
                    Some((_, checks)) if checks.contains(&check) => {}
                    Some((_, checks)) => checks.push(check),
                    None => stages.push(("Begin with no node or edge".to_owned(), vec![check])),
                }
            }
        }
        if stages.is_empty() {
            page.line("The left side is empty, so it always matches.");
        }
        for (number, (action, checks)) in (1..).zip(stages) {
            page.line(match enumeration(&checks, "and").as_str() {
                "" => format!("{number}. {action}."),
                checks => format!("{number}. {action}. Check that {checks}."),
            });
        }
        if let Some(Step::Fork(fork)) = steps.last() {
            for (&(node, _), branch) in fork.sources.iter().zip(&fork.branches) {
                let node = self.rule.name(node);
                let heading = format!("Then, if {node} is the one with fewer edges:");
                page.section(heading, |page| self.steps(page, None, branch));
            }
        }
    }

    fn action(&self, step: &Step) -> Option<String> {
        let rule = self.rule;
        Some(match *step {
            Step::Scan(node, state) => {
                let noun = noun(node.into(), state);
                format!("Try each {noun} as {}", rule.name(node))
            }
            Step::ScanEdges(edge) => format!("Try each edge as {}", rule.name(edge)),
            Step::Lookup(ref lookup) => {
                let anchor = rule.name(self.search.indexes[lookup.index].anchor);
                format!("Look {anchor} up in an index{}", self.lookup(lookup))
            }
            Step::Walk(ref walk) => self.walk(walk),
            Step::Ends(edge) => {
                let edge = &rule.edges[edge];
                let [source, target] = edge.ends.map(|it| rule.name(it));
                match edge.is_bidirectional {
                    _ if edge.is_loop() => format!("If it is a loop, take its node as {source}"),
                    true => format!("Take its ends as {source} and {target}, either way round"),
                    false => format!("Take its ends as {source} and {target}"),
                }
            }
            _ => return None,
        })
    }

    fn walk(&self, walk: &Walk) -> String {
        let [from, to] = [walk.from, walk.to].map(|it| self.rule.name(it));
        let way = match walk.way {
            Way::Out => "out of",
            Way::In => "into",
            Way::Either => "into or out of",
        };
        let far = match walk.arrival {
            Arrival::Binds => "and the node at its other end as",
            _ => "if the node at its other end is",
        };
        let edge = self.rule.name(walk.edge);
        let mut text = format!("Try each edge {way} {from} as {edge}, {far} {to}");
        if let Some(lookup) = &walk.at_hub {
            text += &format!(". If {from} has many edges");
            if self.search.indexes[lookup.index].spares_repeats {
                text += " or is tried again and again";
            }
            text += &format!(", look them up in an index{}", self.lookup(lookup));
        }
        text
    }

    fn lookup(&self, lookup: &Lookup) -> String {
        let (rule, index) = (self.rule, &self.search.indexes[lookup.index]);
        let nodes = index.neighbours.iter().map(|&it| rule.name(it).to_owned());
        let lists = (lookup.key.iter()).map(|it| format!("`{}`", rule.show_expressions(it)));
        let (key, mut text) = (Vec::from_iter(nodes.chain(lists)), String::new());
        if !key.is_empty() {
            text += &format!(" by {}", enumeration(&key, "and"));
        }
        for (position, order) in index.orders.iter().enumerate() {
            let value = rule.show(&order.value);
            text += &match (position, order.descends) {
                (0, true) => format!(", taking the greatest `{value}` first"),
                (0, false) => format!(", taking the least `{value}` first"),
                (_, true) => format!(" among those whose `{value}` is large enough"),
                (_, false) => format!(" among those whose `{value}` is small enough"),
            };
        }
        text
    }

    /// The words for a seed or a scan have `told` the mark of one item already, and if it is a root.
    fn check(&self, test: &Test, told: Option<Item>) -> Option<String> {
        let rule = self.rule;
        Some(match *test {
            Test::State(item, state) => {
                let (name, mark) = (rule.name(item), mark_name(state.marks));
                match state.root {
                    Some(false) => format!("{name} is {mark} and not a root"),
                    _ if told == Some(item) => return None,
                    Some(true) => format!("{name} is {mark} and a root"),
                    None => format!("{name} is {mark}"),
                }
            }
            Test::Distinct(a, b) => format!("{} is not {}", rule.name(a), rule.name(b)),
            Test::Degree(it, ..) => format!("deleting {} leaves no edge dangling", rule.name(it)),
            Test::Atoms(item, _)
            | Test::Characters(Place { item, .. }, _)
            | Test::Type(Place { item, .. }, _)
            | Test::Equals(Place { item, .. }, _) => {
                let Pattern { name, list, .. } = rule.pattern(item);
                format!("{name}'s label matches `{}`", rule.show_expressions(list))
            }
            Test::Asked(_) | Test::MayBeJoined(_) | Test::Verdict => return None,
            Test::Filter(ref clause) => format!("`{}`", rule.show_condition(clause)),
        })
    }
}

/// "a, b and c".
fn enumeration(parts: &[impl Borrow<str>], conjunction: &str) -> String {
    match parts {
        [rest @ .., last] if !rest.is_empty() => {
            format!("{} {conjunction} {}", rest.join(", "), last.borrow())
        }
        _ => parts.concat(),
    }
}

fn rewrite(rule: &NormalRule) -> String {
    let rewrite = &rule.rewrite;
    if rewrite.is_empty() {
        return "Applying it changes nothing, so it serves as a test.".to_owned();
    }
    let updated = |chosen: fn(&Update) -> bool| {
        let updates = rewrite.updates.iter().filter(|update| chosen(update));
        Vec::from_iter(updates.map(|update| rule.name(update.item)))
    };
    let nodes = rewrite.deleted_nodes.iter().map(|&it| rule.name(it));
    let deleted = nodes.chain(rewrite.deleted_edges.iter().map(|&it| rule.name(it)));
    let edges = rewrite.new_edges.iter().map(|new| &new.pattern);
    let made = chain(&rewrite.new_nodes, edges).map(|it| &*it.name);
    let unrooted = updated(|it| it.root == Some(false));
    let actions = [
        ("deletes", deleted.collect()),
        ("relabels", updated(|it| it.list.is_some())),
        ("changes the mark of", updated(|it| it.mark.is_some())),
        ("takes the root away from", unrooted),
        ("puts a root on", updated(|it| it.root == Some(true))),
        ("creates", made.collect()),
    ];
    let actions = actions.iter().filter(|(_, items)| !items.is_empty());
    let mut actions = actions.map(|(verb, items)| format!("{verb} {}", enumeration(items, "and")));
    format!("Once it has a match, it {}.", actions.join(". It "))
}

/// Says where a procedure records changes for undo.
pub fn explain_procedure(program: &Program, flow: &Flow, procedure: ProcedureId) -> String {
    let origin = &program.procedures[procedure].origin;
    let (mut waiting, mut lines) = (vec![&flow.procedures[procedure].body], Vec::new());
    while let Some(command) = waiting.pop() {
        waiting.extend(command.parts().into_iter().rev());
        let reason = match command.kind {
            CommandKind::If(_) => "an `if` takes back what its condition changes",
            _ => "that command may fail after it has changed the graph",
        };
        lines.extend(flow.checkpoint_in(command).map(|span| {
            let part = origin.source.slice(span).split_whitespace().join(" ");
            format!("The changes of `{part}` are recorded for an undo, because {reason}.")
        }));
    }
    if lines.is_empty() {
        lines.push("None of its own commands needs changes to be recorded for an undo.".to_owned());
    }
    let (mut page, heading) = (Page::default(), format!("Procedure {}", origin.path));
    page.section(heading, |page| lines.iter().for_each(|it| page.line(it)));
    page.text
}
