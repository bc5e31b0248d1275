//! Prints the IR, one step to a line, with the names that the program uses.

use gp2_syntax::{Condition, Mark, ProcedureId, Program, Rule};

use crate::*;

/// Lines of text, with indentation.
#[derive(Default)]
pub(crate) struct Page {
    pub(crate) text: String,
    pub(crate) depth: usize,
}

impl Page {
    /// Deeper nests are printed flat, or a large rule would print as its square.
    const DEEPEST: usize = 24;

    pub(crate) fn line(&mut self, line: impl AsRef<str>) {
        self.text
            .extend(std::iter::repeat_n("  ", self.depth.min(Self::DEEPEST)));
        self.text.extend([line.as_ref(), "\n"]);
    }

    /// Prints `heading`, and under it what `body` prints.
    pub(crate) fn section(&mut self, heading: impl AsRef<str>, body: impl FnOnce(&mut Self)) {
        let depth = self.depth;
        self.line(heading);
        self.depth += 1;
        body(self);
        self.depth = depth;
    }
}

pub(crate) fn name(rule: &Rule, item: Item) -> &str {
    match item {
        Item::Node(node) => &rule.left_nodes[node].name,
        Item::Edge(edge) => &rule.left_edges[edge].name,
    }
}

pub(crate) fn joined<T>(
    parts: impl IntoIterator<Item = T>,
    separator: &str,
    show: impl FnMut(T) -> String,
) -> String {
    parts
        .into_iter()
        .map(show)
        .collect::<Vec<_>>()
        .join(separator)
}

pub(crate) fn conjunction(rule: &Rule, clauses: &[Condition]) -> String {
    match clauses {
        [only] => rule.show_condition(only),
        _ => rule.show_condition(&Condition::And(clauses.to_vec())),
    }
}

pub(crate) fn mark_name(mark: Mark) -> String {
    if mark == Mark::Unmarked {
        "unmarked".to_owned()
    } else {
        mark.to_string()
    }
}

/// The IR of a rule.
pub fn print_rule(rule: &Rule, plan: &RulePlan) -> String {
    let printer = RulePrinter(rule);
    let search = &plan.search;
    let mut page = Page::default();
    page.section(format!("rule {}", rule.origin.path), |page| {
        search
            .lists
            .iter()
            .for_each(|(id, list)| page.line(format!("{id} = {}", printer.list(list))));
        for EdgeWake {
            lists: [source, target],
            wanted,
            labelled,
        } in &search.edge_wakes
        {
            let change = if *wanted { "made" } else { "deleted" };
            page.line(format!(
                "wake {source} or {target} on edge {change}{}",
                if *labelled { " or changed" } else { "" }
            ));
        }
        search
            .indexes
            .iter()
            .for_each(|(id, index)| page.line(format!("{id} = {}", printer.index(index))));
        for group in &search.groups {
            for route in &group.routes {
                let heading = route.list.map_or("search".to_owned(), |list| {
                    format!("for {} in {list}", name(rule, search.lists[list].item))
                });
                page.section(heading, |page| {
                    route.steps.iter().for_each(|step| printer.step(page, step))
                });
            }
            group
                .join
                .iter()
                .for_each(|test| page.line(format!("join {}", printer.test(test))));
        }
        search
            .finish
            .iter()
            .for_each(|test| page.line(format!("finish {}", printer.test(test))));
        if !plan.rewrite.is_empty() {
            page.section("rewrite", |page| printer.rewrite(page, &plan.rewrite));
        }
    });
    page.text
}

struct RulePrinter<'a>(&'a Rule);

impl RulePrinter<'_> {
    fn node(&self, node: gp2_syntax::LeftNode) -> &str {
        name(self.0, Item::Node(node))
    }

    fn list(&self, list: &List) -> String {
        let label = list
            .label
            .as_ref()
            .map(|label| format!(" = {}", self.0.show_expressions(label)));
        let wakes = joined(&list.wakes, " ", |change| format!("{change:?}"));
        let start = if list.starts_full { "full" } else { "empty" };
        format!(
            "{}{}, starts {start}, woken by {wakes}",
            state(list.state),
            label.unwrap_or_default()
        )
    }

    fn index(&self, index: &Index) -> String {
        let subject = match index.subject {
            Subject::Anywhere(Item::Node(_)) => "nodes".to_owned(),
            Subject::Anywhere(Item::Edge(_)) => "edges".to_owned(),
            Subject::Edges { way, to: None, .. } => format!("edges {}", way_name(way)),
            Subject::Edges {
                way, to: Some(_), ..
            } => format!("edges {} by far end", way_name(way)),
        };
        let key = joined(&index.parts, ", ", |&part| {
            format!("list{}", part_name(part))
        });
        format!(
            "{} {subject}, key ({key})",
            index.state.map_or("all".to_owned(), state)
        )
    }

    fn step(&self, page: &mut Page, step: &Step) {
        page.line(match step {
            Step::Scan(node, wanted) => {
                format!("for {} in {} nodes", self.node(*node), state(*wanted))
            }
            Step::Lookup(item, query) => {
                format!("for {} in {}", name(self.0, *item), self.query(query))
            }
            Step::Walk(walk) => {
                let edge = walk.edge.map_or("_", |edge| name(self.0, Item::Edge(edge)));
                let far = if walk.closes { "reaching" } else { "binding" };
                let hub = walk
                    .at_hub
                    .as_ref()
                    .map(|query| format!(", at a hub in {}", self.query(query)));
                let narrowed = (walk.by_far_label.as_ref())
                    .map(|query| format!(" or from {}", self.query(query)));
                let (way, from, to) =
                    (way_name(walk.way), self.node(walk.from), self.node(walk.to));
                format!(
                    "for {edge} in {way}({from}) {far} {to}{}{}",
                    hub.unwrap_or_default(),
                    narrowed.unwrap_or_default()
                )
            }
            Step::Ends(edge) => format!("bind the ends of {}", name(self.0, Item::Edge(*edge))),
            Step::Bind(variable, place) => format!(
                "let {} = {}",
                self.0.variables[*variable].name,
                self.place(place)
            ),
            Step::Test(test) => format!("test {}", self.test(test)),
        });
        page.depth += usize::from(matches!(
            step,
            Step::Scan(..) | Step::Lookup(..) | Step::Walk(_)
        ));
    }

    fn query(&self, query: &Query) -> String {
        let key = joined(&query.key, ", ", |list| self.0.show_expressions(list));
        let fallback = query.fallback.map(|index| format!(" else {index}()"));
        format!("{}({key}){}", query.index, fallback.unwrap_or_default())
    }

    fn test(&self, test: &Test) -> String {
        let count = |count: &Count| match count {
            Count::Exactly(count) => format!("= {count}"),
            Count::AtLeast(count) => format!(">= {count}"),
        };
        match test {
            Test::State(item, wanted) => format!("{} is {}", name(self.0, *item), state(*wanted)),
            Test::Distinct(a, b) => format!("{} is not {}", name(self.0, *a), name(self.0, *b)),
            Test::Degree(node, way, degree) => {
                format!("|{}({})| = {degree}", way_name(*way), self.node(*node))
            }
            Test::Atoms(item, atoms) => {
                format!("atoms({}.list) {}", name(self.0, *item), count(atoms))
            }
            Test::Characters(place, characters) => {
                format!("characters({}) {}", self.place(place), count(characters))
            }
            Test::Type(place, ty) => format!("{ty}({})", self.place(place)),
            Test::Equals(place, list) => {
                format!("{} = {}", self.place(place), self.0.show_expressions(list))
            }
            Test::Filter(clauses) => conjunction(self.0, clauses),
            Test::Condition(condition) => format!("or raise {}", self.0.show_condition(condition)),
        }
    }

    fn place(&self, place: &Place) -> String {
        let characters = place
            .characters
            .map(|(start, end)| format!(".chars{}", part_name(Part::Atoms(start, end))));
        format!(
            "{}.list{}{}",
            name(self.0, place.item),
            part_name(place.part),
            characters.unwrap_or_default()
        )
    }

    fn rewrite(&self, page: &mut Page, rewrite: &Rewrite) {
        let rule = self.0;
        let edges = rewrite.deleted_edges.iter().copied().map(Item::Edge);
        for item in edges.chain(rewrite.deleted_nodes.iter().copied().map(Item::Node)) {
            page.line(format!("delete {}", name(rule, item)));
        }
        for Update {
            item,
            list,
            mark,
            root,
        } in &rewrite.updates
        {
            let item = name(rule, *item);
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
                Ends::Like(left) => format!("along {}", name(rule, Item::Edge(left))),
            };
            let mark = match mark {
                NewMark::Given(mark) => mark_name(mark),
                NewMark::Like(left) => format!("{}.mark", name(rule, Item::Edge(left))),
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
    let name = |callee: usize| match plan.callees[callee] {
        Callee::Rule(rule) => program.rules[rule].origin.path.clone(),
        Callee::Procedure(procedure) => program.procedures[procedure].origin.path.clone(),
    };
    let mut page = Page::default();
    let heading = format!("procedure {}", program.procedures[procedure].origin.path);
    page.section(heading, |page| print_control(page, &plan.body, &name));
    page.text
}

fn print_control(page: &mut Page, control: &Control, name: &impl Fn(usize) -> String) {
    let mut nest = |heading: String, control: &Control| {
        page.section(heading, |page| print_control(page, control, name))
    };
    let guarded = |heading: &str, guard: &Guard| match guard {
        Guard::None => heading.to_owned(),
        Guard::UndoOnFailure(_) => format!("{heading}, undone on failure"),
        Guard::Undo(_) => format!("{heading}, undone"),
    };
    match control {
        Control::Rules(rules) => page.line(format!(
            "apply {}",
            joined(rules, " | ", |&(rule, _)| name(rule))
        )),
        Control::Repeat { callee, .. } => page.line(format!("repeat {}", name(*callee))),
        Control::Call { callee, .. } => page.line(format!("call {}", name(*callee))),
        Control::Sequence(controls) if controls.is_empty() => page.line("skip"),
        Control::Sequence(controls) => controls
            .iter()
            .for_each(|control| print_control(page, control, name)),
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
