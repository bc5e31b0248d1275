//! Prints the IR, one step to a line, with the names that the program uses.

use cranelift_entity::PrimaryMap;
use gp2_syntax::{Expression, LeftNode, ProcedureId, Program, Rule, RuleId, Span, Weighting};

use crate::page::{Page, conjunction, joined, mark_name};
use crate::*;

/// The IR of a rule.
pub fn print_rule(rule: &Rule, plan: &RulePlan) -> String {
    let printer = RulePrinter {
        rule,
        search: &plan.search,
    };
    let mut page = Page::default();
    page.section(format!("rule {}", rule.origin.path), |page| {
        printer.aids(page);
        printer.groups(page);
        if !plan.rewrite.is_empty() {
            page.section("rewrite", |page| printer.rewrite(page, &plan.rewrite));
        }
        printer.sequel(page);
    });
    page.text
}

struct RulePrinter<'a> {
    rule: &'a Rule,
    search: &'a Search,
}

impl RulePrinter<'_> {
    fn node(&self, node: LeftNode) -> &str {
        Item::Node(node).name(self.rule)
    }

    fn value(&self, value: &Expression) -> String {
        self.rule.show_expressions(std::slice::from_ref(value))
    }

    /// What the search keeps between calls.
    fn aids(&self, page: &mut Page) {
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
                    mark_name(label.mark),
                    self.rule.show_expressions(&label.list)
                )
            });
            page.line(format!(
                "{id} = edges between hubs{}",
                label.unwrap_or_default()
            ));
        }
    }

    fn groups(&self, page: &mut Page) {
        for group in &self.search.groups {
            group
                .routes
                .iter()
                .for_each(|route| self.route(page, route, &self.search.lists));
            group
                .join
                .iter()
                .for_each(|test| page.line(format!("join {}", self.test(test))));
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
                joined(pair, " with ", |&item| item.name(self.rule).to_owned())
            });
            page.line(format!(
                "swap {pairs} if {} has more edges than {}",
                self.node(*merged),
                self.node(*kept)
            ));
        }
    }

    /// What follows a rewrite.
    fn sequel(&self, page: &mut Page) {
        if let Some(sweep) = &self.search.sweep {
            let passes = match sweep.passes {
                Passes::One => "one pass",
                Passes::OneIfAhead(_) => "one pass if it keeps ahead",
                Passes::UntilNone => "passes",
            };
            page.line(format!("sweep from step {}, in {passes}", sweep.step));
        }
        if let Some(Relaxation { worklist, written }) = &self.search.relaxation {
            let when = |written| format!(" if {} comes first", self.value(written));
            let when = written.as_ref().map(when).unwrap_or_default();
            page.line(format!("{worklist} turns to passes{when}"));
        }
    }

    fn route(&self, page: &mut Page, route: &Route, lists: &PrimaryMap<ListId, List>) {
        let heading = route.list.map_or("search".to_owned(), |list| {
            format!("for {} in {list}", lists[list].item.name(self.rule))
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
        let nodes = index
            .neighbours
            .iter()
            .map(|&node| self.node(node).to_owned());
        let lists = index
            .key
            .iter()
            .map(|list| self.rule.show_expressions(list));
        let orders = index
            .orders
            .iter()
            .zip(["first", "to filter by"])
            .map(|(order, role)| {
                let extreme = |value, descends| {
                    format!(
                        "{} {}",
                        if descends { "greatest" } else { "least" },
                        self.value(value)
                    )
                };
                let then = order
                    .tie_break
                    .as_ref()
                    .map(|(value, descends)| format!(" and then {}", extreme(value, *descends)));
                format!(
                    ", {}{} {role}",
                    extreme(&order.value, order.descends),
                    then.unwrap_or_default()
                )
            });
        let (anchor, key) = (
            index.anchor.name(self.rule),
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
                    format!("for {} in all edges", Item::Edge(*edge).name(rule))
                }
                Step::Lookup(query) => {
                    let anchor = self.search.indexes[query.index].anchor;
                    format!("for {} in {}", anchor.name(rule), self.query(query))
                }
                Step::Walk(walk) => self.walk(walk),
                Step::Ends(edge) => format!("bind the ends of {}", Item::Edge(*edge).name(rule)),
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
                Step::Given(item, position) => format!("let {} = key[{position}]", item.name(rule)),
                Step::Follow(edge, _) => {
                    format!("bind or test the ends of {}", Item::Edge(*edge).name(rule))
                }
                Step::Blame(pool) => pool.map_or("blame no pool".to_owned(), |pool| {
                    format!("blame pool{pool}")
                }),
                Step::Collect(pool, key) => {
                    let key = joined(key, ", ", |item| item.name(rule).to_owned());
                    format!("collect ({key}) in pool{pool}")
                }
                Step::Fork(fork) => {
                    for (position, branch) in fork.branches.iter().enumerate() {
                        let heading = match fork.choice {
                            Choice::Shorter(sides) => {
                                let (node, way) = sides[position];
                                format!("if {}({}) is the shorter", way_name(way), self.node(node))
                            }
                            Choice::EachCase => format!("for case {}", position + 1),
                        };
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
        let edge = walk
            .edge
            .map_or("_", |edge| Item::Edge(edge).name(self.rule));
        let arrival = match walk.arrival {
            Arrival::Binds => "binding",
            Arrival::Closes => "reaching",
            Arrival::ClosesFromSparser => "or back from",
        };
        let hub =
            (walk.at_hub.as_ref()).map(|query| format!(", at a hub in {}", self.query(query)));
        let (way, from, to) = (way_name(walk.way), self.node(walk.from), self.node(walk.to));
        format!(
            "for {edge} in {way}({from}) {arrival} {to}{}",
            hub.unwrap_or_default()
        )
    }

    fn query(&self, query: &Query) -> String {
        let key = joined(&query.key, ", ", |list| self.rule.show_expressions(list));
        let thresholds = query.thresholds.iter().map(|threshold| {
            let bound = if threshold.is_strict {
                "before"
            } else {
                "up to"
            };
            format!(" {bound} {}", self.value(&threshold.value))
        });
        let fallback = query.fallback.map(|index| format!(" else {index}()"));
        format!(
            "{}({key}){}{}",
            query.index,
            String::from_iter(thresholds),
            fallback.unwrap_or_default()
        )
    }

    fn test(&self, test: &Test) -> String {
        let count = |count: &Count| match count {
            Count::Exactly(count) => format!("= {count}"),
            Count::AtLeast(count) => format!(">= {count}"),
        };
        match test {
            Test::State(item, wanted) => {
                format!("{} is {}", item.name(self.rule), state(*wanted))
            }
            Test::Distinct(a, b) => {
                format!("{} is not {}", a.name(self.rule), b.name(self.rule))
            }
            Test::Degree(node, way, degree) => {
                format!("|{}({})| = {degree}", way_name(*way), self.node(*node))
            }
            Test::Atoms(item, atoms) => {
                format!("atoms({}.list) {}", item.name(self.rule), count(atoms))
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
            Test::Filter(clauses) => conjunction(self.rule, clauses),
            Test::Condition(condition) => {
                format!("or raise {}", self.rule.show_condition(condition))
            }
        }
    }

    fn place(&self, place: &Place) -> String {
        let characters = place
            .characters
            .map(|(start, end)| format!(".chars{}", part_name(Part::Atoms(start, end))));
        format!(
            "{}.list{}{}",
            place.item.name(self.rule),
            part_name(place.part),
            characters.unwrap_or_default()
        )
    }

    fn rewrite(&self, page: &mut Page, rewrite: &Rewrite) {
        let rule = self.rule;
        let edges = rewrite.deleted_edges.iter().copied().map(Item::Edge);
        for item in edges.chain(rewrite.deleted_nodes.iter().copied().map(Item::Node)) {
            page.line(format!("delete {}", item.name(rule)));
        }
        for Update {
            item,
            list,
            mark,
            root,
        } in &rewrite.updates
        {
            let item = item.name(rule);
            list.iter().for_each(|list| {
                page.line(format!("set {item}.list = {}", rule.show_expressions(list)))
            });
            mark.iter()
                .for_each(|&mark| page.line(format!("set {item}.mark = {}", mark_name(mark))));
            root.iter()
                .for_each(|root| page.line(format!("set {item}.root = {root}")));
        }
        for node in rewrite
            .new_nodes
            .iter()
            .map(|&node| &rule.right_nodes[node])
        {
            let state = state(State {
                mark: node.label.mark,
                root: node.root.then_some(true),
            });
            page.line(format!(
                "make node {}, {state}, {}",
                node.name,
                rule.show_expressions(&node.label.list)
            ));
        }
        for &NewEdge { edge, ends, mark } in &rewrite.new_edges {
            let edge = &rule.right_edges[edge];
            let ends = match ends {
                Ends::Between(..) => joined([edge.source, edge.target], " -> ", |end| {
                    rule.right_nodes[end].name.clone()
                }),
                Ends::Like(left) => format!("along {}", Item::Edge(left).name(rule)),
            };
            let mark = match mark {
                NewMark::Given(mark) => mark_name(mark),
                NewMark::Like(left) => format!("{}.mark", Item::Edge(left).name(rule)),
            };
            page.line(format!(
                "make edge {ends}, {mark}, {}",
                rule.show_expressions(&edge.label.list)
            ));
        }
    }
}

fn state(state: State) -> String {
    let root = state
        .root
        .map_or("", |root| if root { " root" } else { " non-root" });
    mark_name(state.mark) + root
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
