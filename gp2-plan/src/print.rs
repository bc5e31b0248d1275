//! Prints the IR, one step to a line, with the names that the program uses.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftNode, Notation, ProcedureId, Program, RuleId, Span, Weighting};

use crate::page::{Page, joined, mark_name};
use crate::*;

/// The normal form of a rule, in the user's names.
pub fn print_normal_form(rule: &NormalRule) -> String {
    let mut page = Page::default();
    page.section("match", |page| {
        for item in rule.items(Role::Witness) {
            let Pattern { name, list, .. } = rule.pattern(item);
            let kind = match item {
                Item::Node(_) => format!("node {name}"),
                Item::Edge(edge) => {
                    let Edge {
                        ends,
                        is_bidirectional,
                        ..
                    } = rule.edges[edge];
                    let arrow = if is_bidirectional { " -- " } else { " -> " };
                    format!(
                        "edge {name}, {}",
                        joined(ends, arrow, |it| rule.name(it).to_owned())
                    )
                }
            };
            page.line(format!(
                "{kind}, {}, {}",
                state(rule.state(item)),
                rule.show_expressions(list)
            ));
        }
        for clause in &rule.clauses {
            page.line(format!(
                "where {}",
                rule.show_condition(&clause.condition())
            ));
        }
        if let Some(verdict) = &rule.verdict {
            page.line(format!(
                "at a whole match, {}",
                rule.show_condition(verdict)
            ));
        }
    });
    if !rule.rewrite.is_empty() {
        page.section("rewrite", |page| print_rewrite(page, rule));
    }
    page.text
}

/// The IR of a rule's search.
pub fn print_rule(plan: &RulePlan) -> String {
    let rule = &*plan.rule;
    let printer = RulePrinter {
        rule,
        search: &plan.search,
    };
    let mut page = Page::default();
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
    fn node(&self, node: LeftNode) -> &str {
        self.rule.name(node)
    }

    fn value(&self, value: &Expression) -> String {
        self.rule.show_expressions(std::slice::from_ref(value))
    }

    /// What the search keeps between calls.
    fn views(&self, page: &mut Page) {
        self.lists(page, &self.search.lists);
        for EdgeWake {
            lists: [source, target],
            wanted,
            labelled,
        } in &self.search.edge_wakes
        {
            let change = if *wanted { "made" } else { "deleted" };
            let more = if *labelled { " or changed" } else { "" };
            page.line(format!("wake {source} or {target} on edge {change}{more}"));
        }
        for (id, index) in &self.search.indexes {
            page.section(format!("{id} = {}", self.index(index)), |page| {
                self.lists(page, &index.lists);
                index
                    .feeders
                    .iter()
                    .for_each(|route| self.route(page, route, &index.lists));
                page.section("file", |page| self.steps(page, &index.filing));
            });
        }
        for (id, table) in &self.search.tables {
            let label = table.label.as_ref().map(|label| {
                format!(
                    ", {}, {}",
                    mark_name(label.mark.into()),
                    self.rule.show_expressions(&label.list)
                )
            });
            page.line(format!(
                "{id} = edges between hubs{}",
                label.unwrap_or_default()
            ));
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
        if let Some(Mirror {
            merged,
            kept,
            swaps,
        }) = &self.search.mirror
        {
            let pairs = joined(swaps, ", ", |pair| {
                joined(pair, " with ", |&item| self.rule.name(item).to_owned())
            });
            page.line(format!(
                "swap {pairs} if {} has more edges than {}",
                self.node(*merged),
                self.node(*kept)
            ));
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
            let when = |written| format!(" if {} comes first", self.value(written));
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
            Change::Atom(start, Some(trend)) => {
                format!("{trend:?}{}", part_name(Part::Atom(start)))
            }
            _ => format!("{change:?}"),
        };
        for (id, list) in lists {
            let label = (list.label.as_ref())
                .map(|label| format!(" = {}", self.rule.show_expressions(label)));
            let (label, wakes) = (label.unwrap_or_default(), joined(&list.wakes, " ", change));
            let start = if list.starts_full { "full" } else { "empty" };
            page.line(format!(
                "{id} = {}{label}, starts {start}, woken by {wakes}",
                state(list.state)
            ));
        }
    }

    fn index(&self, index: &Index) -> String {
        let nodes =
            (index.hub.iter().chain(&index.neighbours)).map(|&node| self.node(node).to_owned());
        let lists = index
            .key
            .iter()
            .map(|list| self.rule.show_expressions(list));
        let orders = index
            .orders
            .iter()
            .zip(["first", "to filter by"])
            .map(|(order, role)| {
                let extreme = if order.descends { "greatest" } else { "least" };
                format!(", {extreme} {} {role}", self.value(&order.value))
            });
        let (anchor, key) = (
            self.rule.name(index.anchor),
            joined(nodes.chain(lists), ", ", |part| part),
        );
        format!("{anchor} by ({key}){}", String::from_iter(orders))
    }

    fn steps(&self, page: &mut Page, steps: &[Step]) {
        let rule = self.rule;
        for step in steps {
            let line = match step {
                Step::Scan(node, wanted) => {
                    format!("for {} in {} nodes", self.node(*node), state(*wanted))
                }
                Step::ScanEdges(edge) => {
                    format!("for {} in all edges", rule.name(*edge))
                }
                Step::Lookup(lookup) => {
                    let anchor = self.search.indexes[lookup.index].anchor;
                    format!("for {} in {}", rule.name(anchor), self.lookup(lookup))
                }
                Step::Walk(walk) => self.walk(walk),
                Step::Ends(edge) => format!("bind the ends of {}", rule.name(*edge)),
                Step::Bind(variable, place) => format!(
                    "let {} = {}",
                    rule.variables[*variable].name,
                    self.place(place)
                ),
                Step::Test(test) => format!("test {}", self.test(test)),
                Step::Join(test, kept) => {
                    format!(
                        "test {}, keeping {}",
                        self.test(test),
                        joined(kept, ", ", IndexId::to_string)
                    )
                }
                Step::Keep(index) => format!("keep {index}"),
                Step::Given(item, position) => {
                    format!("let {} = key[{position}]", rule.name(*item))
                }
                Step::Follow(edge, _) => {
                    format!("bind or test the ends of {}", rule.name(*edge))
                }
                Step::Blame(pool) => pool.map_or("blame no pool".to_owned(), |pool| {
                    format!("blame pool{pool}")
                }),
                Step::Collect(pool, key) => {
                    let key = joined(key, ", ", |&item| rule.name(item).to_owned());
                    format!("collect ({key}) in pool{pool}")
                }
                Step::Fork(fork) => {
                    for (&(node, way), branch) in fork.sources.iter().zip(&fork.branches) {
                        let heading =
                            format!("if {}({}) is the shorter", way_name(way), self.node(node));
                        page.section(heading, |page| self.steps(page, branch));
                    }
                    continue;
                }
            };
            page.line(line);
            page.depth += usize::from(matches!(
                step,
                Step::Scan(..) | Step::ScanEdges(_) | Step::Lookup(_) | Step::Walk(_)
            ));
        }
    }

    fn walk(&self, walk: &Walk) -> String {
        let edge = self.rule.name(walk.edge);
        let arrival = match walk.arrival {
            Arrival::Binds => "binding",
            Arrival::Closes => "reaching",
            Arrival::ClosesFromSparser => "or back from",
        };
        let hub = (walk.at_hub.as_ref()).map(|lookup| {
            let place = if self.search.indexes[lookup.index].spares_repeats {
                "at a hub or when repeated"
            } else {
                "at a hub"
            };
            format!(", {place} in {}", self.lookup(lookup))
        });
        let (way, from, to) = (way_name(walk.way), self.node(walk.from), self.node(walk.to));
        format!(
            "for {edge} in {way}({from}) {arrival} {to}{}",
            hub.unwrap_or_default()
        )
    }

    fn lookup(&self, lookup: &Lookup) -> String {
        let key = joined(&lookup.key, ", ", |list| self.rule.show_expressions(list));
        let limits = lookup
            .limits
            .iter()
            .map(|it| format!(" up to {}", self.value(it)));
        format!("{}({key}){}", lookup.index, String::from_iter(limits))
    }

    fn test(&self, test: &Test) -> String {
        let count = |count: &Count| match count {
            Count::Exactly(count) => format!("= {count}"),
            Count::AtLeast(count) => format!(">= {count}"),
        };
        match test {
            Test::State(item, wanted) => {
                format!("{} is {}", self.rule.name(*item), state(*wanted))
            }
            Test::Distinct(a, b) => {
                format!("{} is not {}", self.rule.name(*a), self.rule.name(*b))
            }
            Test::Degree(node, way, degree) => {
                format!("|{}({})| = {degree}", way_name(*way), self.node(*node))
            }
            Test::Atoms(item, atoms) => {
                format!("atoms({}.list) {}", self.rule.name(*item), count(atoms))
            }
            Test::Characters(place, characters) => {
                format!("characters({}) {}", self.place(place), count(characters))
            }
            Test::Type(place, ty) => format!("{ty}({})", self.place(place)),
            Test::Equals(place, list) => {
                format!(
                    "{} = {}",
                    self.place(place),
                    self.rule.show_expressions(list)
                )
            }
            Test::Asked(hub) => format!("{} has been asked about", self.node(*hub)),
            Test::MayBeJoined([a, b]) => {
                format!("{} and {} may be joined", self.node(*a), self.node(*b))
            }
            Test::Filter(clause) => self.rule.show_condition(clause),
            Test::Verdict => "the whole condition, or raise its error".to_owned(),
        }
    }

    fn place(&self, place: &Place) -> String {
        let characters = place
            .characters
            .map(|(start, end)| format!(".chars{}", part_name(Part::Atoms(start, end))));
        format!(
            "{}.list{}{}",
            self.rule.name(place.item),
            part_name(place.part),
            characters.unwrap_or_default()
        )
    }
}

fn print_rewrite(page: &mut Page, rule: &NormalRule) {
    let rewrite = &rule.rewrite;
    let edges = rewrite.deleted_edges.iter().copied().map(Item::Edge);
    for item in edges.chain(rewrite.deleted_nodes.iter().copied().map(Item::Node)) {
        page.line(format!("delete {}", rule.name(item)));
    }
    for update in &rewrite.updates {
        let changes = [
            (
                "list",
                update.list.as_ref().map(|it| rule.show_expressions(it)),
            ),
            ("mark", update.mark.map(|it| mark_name(it).to_owned())),
            ("root", update.root.map(|it| it.to_string())),
        ];
        for (field, value) in changes
            .into_iter()
            .filter_map(|(field, it)| Some((field, it?)))
        {
            page.line(format!("set {}.{field} = {value}", rule.name(update.item)));
        }
    }
    for node in &rewrite.new_nodes {
        let root = node.state.root.filter(|&it| it);
        let (state, list) = (
            state(State { root, ..node.state }),
            rule.show_expressions(&node.list),
        );
        page.line(format!("make node {}, {state}, {list}", node.name));
    }
    for NewEdge {
        pattern,
        ends,
        mark,
    } in &rewrite.new_edges
    {
        let ends = match *ends {
            Ends::Between(ends) => joined(ends, " -> ", |end| match end {
                Terminal::Kept(node) => rule.name(node).to_owned(),
                Terminal::New(node) => rewrite.new_nodes[node].name.clone(),
            }),
            Ends::Like(left) => format!("along {}", rule.name(left)),
        };
        let mark = match *mark {
            NewMark::Given => mark_name(pattern.state.marks).to_owned(),
            NewMark::Like(left) => format!("{}.mark", rule.name(left)),
        };
        page.line(format!(
            "make edge {ends}, {mark}, {}",
            rule.show_expressions(&pattern.list)
        ));
    }
}

fn state(state: State) -> String {
    let root = state
        .root
        .map_or("", |root| if root { " root" } else { " non-root" });
    format!("{}{root}", mark_name(state.marks))
}

fn way_name(way: Way) -> &'static str {
    match way {
        Way::Out => "out",
        Way::In => "in",
        Way::Either => "either",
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

/// The IR of a procedure.
pub fn print_procedure(program: &Program, procedure: ProcedureId, plan: &ProcedurePlan) -> String {
    let mut page = Page::default();
    let heading = format!("procedure {}", program.procedures[procedure].origin.path);
    page.section(heading, |page| print_control(page, &plan.body, program));
    page.text
}

fn print_control(page: &mut Page, control: &Control, program: &Program) {
    let mut nest = |heading: String, control: &Control| {
        page.section(heading, |page| print_control(page, control, program))
    };
    let guarded = |heading: &str, guard: &Guard| match guard {
        Guard::None => heading.to_owned(),
        Guard::UndoOnFailure(_) => format!("{heading}, undone on failure"),
        Guard::Undo(_) => format!("{heading}, undone"),
    };
    let names = |rules: &[(RuleId, Span)]| {
        joined(rules, " | ", |it| program.rules[it.0].origin.path.clone())
    };
    match control {
        Control::Rules(rules) => page.line(format!("apply {}", names(rules))),
        Control::Draw(Draw { weighting, rules }) => page.line(match weighting {
            Weighting::ByRule => format!("draw a rule of {}, and then a match", names(rules)),
            Weighting::ByMatch => format!("draw a match of {}", names(rules)),
        }),
        Control::Call(procedure) => page.line(format!(
            "call {}",
            program.procedures[*procedure].origin.path
        )),
        Control::Sequence(controls) if controls.is_empty() => page.line("skip"),
        Control::Sequence(controls) => controls
            .iter()
            .for_each(|control| print_control(page, control, program)),
        Control::Loop { body, guard } => nest(guarded("loop", guard), body),
        Control::Branch {
            condition,
            guard,
            then,
            otherwise,
        } => {
            nest(guarded("test", guard), condition);
            nest("then".to_owned(), then);
            nest("else".to_owned(), otherwise);
        }
        Control::Or(first, second) => {
            nest("either".to_owned(), first);
            nest("or".to_owned(), second);
        }
        Control::Fail(_) => page.line("fail"),
        Control::Break(_) => page.line("break"),
    }
}
