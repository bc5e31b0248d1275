//! Prints the IR, one step to a line, with the names that the program uses.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{
    Command, CommandKind, LeftNode, Notation, ProcedureId, Program, RuleId, Span, Weighting,
};
use itertools::{Itertools, chain};

use crate::page::{Page, mark_name};
use crate::*;

/// The normal form of a rule, in the user's names.
pub fn print_normal_form(rule: &NormalRule) -> String {
    let mut page = Page::default();
    page.section("match", |page| {
        for item in rule.items(Role::Witness) {
            let (name, label) = (rule.name(item), label(rule, rule.pattern(item)));
            page.line(match item {
                Item::Node(_) => format!("node {name}, {label}"),
                Item::Edge(edge) => {
                    let [source, target] = rule.edges[edge].ends.map(|it| rule.name(it));
                    match rule.edges[edge].is_bidirectional {
                        true => format!("edge {name}, {source} -- {target}, {label}"),
                        false => format!("edge {name}, {source} -> {target}, {label}"),
                    }
                }
            });
        }
        for clause in rule.clauses.iter().map(|it| it.condition()) {
            page.line(format!("where {}", rule.show_condition(&clause)));
        }
        if let Some(verdict) = rule.verdict.as_ref().map(|it| rule.show_condition(it)) {
            page.line(format!("at a whole match, {verdict}"));
        }
    });
    if !rule.rewrite.is_empty() {
        page.section("rewrite", |page| print_rewrite(page, rule));
    }
    page.text
}

/// The IR of a rule's search.
pub fn print_rule(plan: &RulePlan) -> String {
    let (rule, search) = (&*plan.rule, &plan.search);
    let (printer, mut page) = (RulePrinter { rule, search }, Page::default());
    printer.views(&mut page);
    printer.cases(&mut page);
    printer.repetition(&mut page);
    page.text
}

struct RulePrinter<'a> {
    rule: &'a NormalRule,
    search: &'a Search,
}

impl RulePrinter<'_> {
    /// What the search keeps between calls.
    fn views(&self, page: &mut Page) {
        self.lists(page, &self.search.lists);
        for wake in &self.search.edge_wakes {
            let [source, target] = wake.lists;
            let change = if wake.wanted { "made" } else { "deleted" };
            let more = if wake.labelled { " or changed" } else { "" };
            page.line(format!("wake {source} or {target} on edge {change}{more}"));
        }
        for (id, index) in &self.search.indexes {
            page.section(format!("{id} = {}", self.index(index)), |page| {
                self.lists(page, &index.lists);
                (index.feeders.iter()).for_each(|route| self.route(page, route, &index.lists));
                page.section("file", |page| self.steps(page, &index.filing));
            });
        }
        for (id, table) in &self.search.tables {
            let label = table.label.as_ref().map_or_else(String::new, |it| {
                let list = self.rule.show_expressions(&it.list);
                format!(", {}, {list}", mark_name(it.mark.into()))
            });
            page.line(format!("{id} = edges between hubs{label}"));
        }
    }

    fn groups(&self, page: &mut Page, groups: &[Group]) {
        for Group { routes, join } in groups {
            (routes.iter()).for_each(|route| self.route(page, route, &self.search.lists));
            (join.iter()).for_each(|test| page.line(format!("join {}", self.test(test))));
        }
    }

    fn cases(&self, page: &mut Page) {
        match &self.search.cases[..] {
            [only] => self.groups(page, only),
            cases => (1..).zip(cases).for_each(|(number, groups)| {
                page.section(format!("case {number}"), |page| self.groups(page, groups));
            }),
        }
        if let Some(test) = &self.search.finish {
            page.line(format!("finish {}", self.test(test)));
        }
        if let Some(mirror) = &self.search.mirror {
            let pair = |pair: &[Item; 2]| pair.map(|it| self.rule.name(it)).join(" with ");
            let pairs = mirror.swaps.iter().map(pair).join(", ");
            let [a, b] = [mirror.merged, mirror.kept].map(|it| self.rule.name(it));
            page.line(format!("swap {pairs} if {a} has more edges than {b}"));
        }
    }

    /// What follows a rewrite.
    fn repetition(&self, page: &mut Page) {
        if let Some(sweep) = &self.search.sweep {
            let passes = match sweep.passes {
                Passes::One => "one pass",
                Passes::OneIfAhead(_) => "one pass if it keeps ahead",
                Passes::UntilNone => "passes",
            };
            page.line(format!("sweep from step {}, in {passes}", sweep.step));
        }
        if self.search.resumes {
            page.line("resume after a rewrite");
        }
        if let Some(Relaxation { worklist, written }) = &self.search.relaxation {
            let when = |written| format!(" if {} comes first", self.rule.show(written));
            let when = written.as_ref().map(when).unwrap_or_default();
            page.line(format!("{worklist} turns to passes{when}"));
        }
    }

    fn route(&self, page: &mut Page, route: &Route, lists: &PrimaryMap<ListId, List>) {
        let heading = route.list.map_or("search".to_owned(), |list| {
            format!("for {} in {list}", self.rule.name(lists[list].item))
        });
        page.section(heading, |page| self.steps(page, &route.steps));
    }

    fn lists(&self, page: &mut Page, lists: &PrimaryMap<ListId, List>) {
        let change = |change: &Change| match *change {
            Change::Atom(start, None) => format!("Atom{}", part_name(Part::Atom(start))),
            Change::Atom(start, Some(it)) => format!("{it:?}{}", part_name(Part::Atom(start))),
            _ => format!("{change:?}"),
        };
        for (id, list) in lists {
            let mut kind = state(list.state);
            if let Some(label) = &list.label {
                kind += &format!(" = {}", self.rule.show_expressions(label));
            }
            let wakes = list.wakes.iter().map(change).join(" ");
            let start = if list.starts_full { "full" } else { "empty" };
            page.line(format!("{id} = {kind}, starts {start}, woken by {wakes}"));
        }
    }

    fn index(&self, index: &Index) -> String {
        let rule = self.rule;
        let nodes = chain(&index.hub, &index.neighbours).map(|&it| rule.name(it).to_owned());
        let key = chain(nodes, index.key.iter().map(|it| rule.show_expressions(it))).join(", ");
        let mut text = format!("{} by ({key})", rule.name(index.anchor));
        for (order, role) in index.orders.iter().zip(["first", "to filter by"]) {
            let extreme = if order.descends { "greatest" } else { "least" };
            text += &format!(", {extreme} {} {role}", rule.show(&order.value));
        }
        text
    }

    fn steps(&self, page: &mut Page, steps: &[Step]) {
        let rule = self.rule;
        for step in steps {
            let line = match step {
                &Step::Scan(node, it) => format!("for {} in {} nodes", rule.name(node), state(it)),
                Step::ScanEdges(edge) => format!("for {} in all edges", rule.name(*edge)),
                Step::Lookup(lookup) => {
                    let anchor = self.search.indexes[lookup.index].anchor;
                    format!("for {} in {}", rule.name(anchor), self.lookup(lookup))
                }
                Step::Walk(walk) => self.walk(walk),
                Step::Ends(edge) => format!("bind the ends of {}", rule.name(*edge)),
                Step::Bind(it, place) => {
                    format!("let {} = {}", rule.variable_name(*it), self.place(place))
                }
                Step::Test(test) => format!("test {}", self.test(test)),
                Step::Join(test, kept) => {
                    let kept = kept.iter().join(", ");
                    format!("test {}, keeping {kept}", self.test(test))
                }
                Step::Keep(index) => format!("keep {index}"),
                Step::Given(it, position) => format!("let {} = key[{position}]", rule.name(*it)),
                Step::Follow(edge, _) => format!("bind or test the ends of {}", rule.name(*edge)),
                Step::Blame(None) => "blame no pool".to_owned(),
                Step::Blame(Some(pool)) => format!("blame pool{pool}"),
                Step::Collect(pool, key) => {
                    let key = key.iter().map(|&item| rule.name(item)).join(", ");
                    format!("collect ({key}) in pool{pool}")
                }
                Step::Fork(fork) => {
                    for (&(node, way), branch) in fork.sources.iter().zip(&fork.branches) {
                        let heading = format!("if {} is the shorter", self.edges(node, way));
                        page.section(heading, |page| self.steps(page, branch));
                    }
                    continue;
                }
            };
            page.line(line);
            page.depth += usize::from(step.is_loop());
        }
    }

    fn edges(&self, node: LeftNode, way: Way) -> String {
        let way = match way {
            Way::Out => "out",
            Way::In => "in",
            Way::Either => "either",
        };
        format!("{way}({})", self.rule.name(node))
    }

    fn walk(&self, walk: &Walk) -> String {
        let (edge, to) = (self.rule.name(walk.edge), self.rule.name(walk.to));
        let arrival = match walk.arrival {
            Arrival::Binds => "binding",
            Arrival::Closes => "reaching",
            Arrival::ClosesFromSparser => "or back from",
        };
        let edges = self.edges(walk.from, walk.way);
        let hub = walk.at_hub.as_ref().map_or_else(String::new, |lookup| {
            match self.search.indexes[lookup.index].spares_repeats {
                true => format!(", at a hub or when repeated in {}", self.lookup(lookup)),
                false => format!(", at a hub in {}", self.lookup(lookup)),
            }
        });
        format!("for {edge} in {edges} {arrival} {to}{hub}")
    }

    fn lookup(&self, Lookup { index, key, limits }: &Lookup) -> String {
        let mut key = key.iter().map(|list| self.rule.show_expressions(list));
        let limits = (limits.iter()).map(|it| format!(" up to {}", self.rule.show(it)));
        format!("{index}({}){}", key.join(", "), String::from_iter(limits))
    }

    fn test(&self, test: &Test) -> String {
        let count = |count: &Count| match count {
            Count::Exactly(count) => format!("= {count}"),
            Count::AtLeast(count) => format!(">= {count}"),
        };
        let rule = self.rule;
        match test {
            Test::State(item, wanted) => format!("{} is {}", rule.name(*item), state(*wanted)),
            Test::Distinct(a, b) => format!("{} is not {}", rule.name(*a), rule.name(*b)),
            Test::Degree(node, way, degree) => format!("|{}| = {degree}", self.edges(*node, *way)),
            Test::Atoms(item, it) => format!("atoms({}.list) {}", rule.name(*item), count(it)),
            Test::Characters(at, it) => format!("characters({}) {}", self.place(at), count(it)),
            Test::Type(at, ty) => format!("{ty}({})", self.place(at)),
            Test::Equals(at, list) => {
                format!("{} = {}", self.place(at), rule.show_expressions(list))
            }
            Test::Asked(hub) => format!("{} has been asked about", rule.name(*hub)),
            Test::MayBeJoined([a, b]) => {
                format!("{} and {} may be joined", rule.name(*a), rule.name(*b))
            }
            Test::Filter(clause) => rule.show_condition(clause),
            Test::Verdict => "the whole condition, or raise its error".to_owned(),
        }
    }

    fn place(&self, place: &Place) -> String {
        let (item, part) = (self.rule.name(place.item), part_name(place.part));
        match place.characters {
            Some((a, b)) => format!("{item}.list{part}.chars{}", part_name(Part::Atoms(a, b))),
            None => format!("{item}.list{part}"),
        }
    }
}

fn print_rewrite(page: &mut Page, rule: &NormalRule) {
    let rewrite = &rule.rewrite;
    let edges = rewrite.deleted_edges.iter().map(|&it| rule.name(it));
    for name in edges.chain(rewrite.deleted_nodes.iter().map(|&it| rule.name(it))) {
        page.line(format!("delete {name}"));
    }
    for update in &rewrite.updates {
        let list = (update.list.iter()).map(|it| format!("list = {}", rule.show_expressions(it)));
        let mark = update.mark.map(|it| format!("mark = {}", mark_name(it)));
        let root = update.root.map(|it| format!("root = {it}"));
        for change in chain!(list, mark, root) {
            page.line(format!("set {}.{change}", rule.name(update.item)));
        }
    }
    for mut node in rewrite.new_nodes.iter().cloned() {
        node.state.root.take_if(|is_root| !*is_root);
        page.line(format!("make node {}, {}", node.name, label(rule, &node)));
    }
    let end = |end| match end {
        Terminal::Kept(node) => rule.name(node),
        Terminal::New(node) => &rewrite.new_nodes[node].name,
    };
    for edge in &rewrite.new_edges {
        let ends = match edge.ends {
            Ends::Between(ends) => ends.map(end).join(" -> "),
            Ends::Like(left) => format!("along {}", rule.name(left)),
        };
        let mark = match edge.mark {
            NewMark::Given => state(edge.pattern.state),
            NewMark::Like(left) => format!("{}.mark", rule.name(left)),
        };
        let list = rule.show_expressions(&edge.pattern.list);
        page.line(format!("make edge {ends}, {mark}, {list}"));
    }
}

fn label(rule: &NormalRule, pattern: &Pattern) -> String {
    let list = rule.show_expressions(&pattern.list);
    format!("{}, {list}", state(pattern.state))
}

fn state(state: State) -> String {
    let mark = mark_name(state.marks);
    match state.root {
        Some(true) => format!("{mark} root"),
        Some(false) => format!("{mark} non-root"),
        None => mark.to_owned(),
    }
}

fn part_name(part: Part) -> String {
    let offset = |offset| match offset {
        Offset::Front(count) => count.to_string(),
        Offset::Back(0) => String::new(),
        Offset::Back(count) => format!("-{count}"),
    };
    match part {
        Part::Whole => String::new(),
        Part::Atom(start) => format!("[{}]", offset(start)),
        Part::Atoms(start, end) => format!("[{}..{}]", offset(start), offset(end)),
    }
}

/// The commands of a procedure, and which of them may be undone.
pub fn print_procedure(program: &Program, flow: &Flow, procedure: ProcedureId) -> String {
    let (mut page, body) = (Page::default(), &flow.procedures[procedure].body);
    let heading = format!("procedure {}", program.procedures[procedure].origin.path);
    page.section(heading, |page| print_command(page, program, flow, body));
    page.text
}

fn print_command(page: &mut Page, program: &Program, flow: &Flow, command: &Command) {
    use CommandKind::{Break, Call, Draw, Fail, If, Loop, Or, Rules, Sequence, Skip, Try};
    let names = |rules: &[(RuleId, Span)]| {
        let mut paths = rules.iter().map(|it| &program.rules[it.0].origin.path);
        paths.join(" | ")
    };
    let headings: &[_] = match &command.kind {
        Rules(rules) => return page.line(format!("apply {}", names(rules))),
        Draw(Weighting::ByMatch, it) => return page.line(format!("draw a match of {}", names(it))),
        Draw(_, it) => return page.line(format!("draw a rule of {}, and then a match", names(it))),
        Call(it) => return page.line(format!("call {}", program.procedures[*it].origin.path)),
        Sequence(parts) => {
            return parts
                .iter()
                .for_each(|it| print_command(page, program, flow, it));
        }
        Skip => return page.line("skip"),
        Fail => return page.line("fail"),
        Break => return page.line("break"),
        Loop(_) => &["loop"],
        If(_) | Try(_) => &["test", "then", "else"],
        Or(..) => &["either", "or"],
    };
    let mut undoing = flow.checkpoint_in(command).map(|_| match command.kind {
        If(_) => ", undone",
        _ => ", undone on failure",
    });
    for (heading, part) in headings.iter().zip(command.parts()) {
        let heading = format!("{heading}{}", undoing.take().unwrap_or_default());
        page.section(heading, |page| print_command(page, program, flow, part));
    }
}
