//! Whatever `Program::why` says of a random rule is true.
//!
//! Each sentence is read as a user would read it. It is checked against the host, or by a small
//! program that the interpreter runs.

use std::collections::BTreeMap;

use gp2_jit::{Options, Program, Source};
use gp2_syntax::{Mark, Rule, RuleMark, Type};
use gp2_tests::case::Case;
use gp2_tests::generate::Family;
use gp2_tests::graph::{Atom, Edge, Graph, HostLabel, List};
use gp2_tests::interpreter::{Budget, Outcome};

/// The parts of `text` that stand where `form` has a `$`, if the rest is the same.
fn read<'t, const N: usize>(text: &'t str, form: &str) -> Option<[&'t str; N]> {
    let mut fixed = form.split('$');
    let mut rest = text.strip_prefix(fixed.next()?)?;
    let mut parts = Vec::new();
    for next in fixed {
        let part;
        (part, rest) = if next.is_empty() {
            (rest, "")
        } else {
            rest.split_once(next)?
        };
        parts.push(part);
    }
    parts.try_into().ok().filter(|_| rest.is_empty())
}

fn number(text: &str) -> usize {
    text.parse().unwrap()
}

fn list(text: &str) -> List {
    text.parse().unwrap()
}

fn mark_name(mark: impl Into<RuleMark>) -> String {
    match mark.into() {
        RuleMark::NONE => "unmarked".to_owned(),
        RuleMark::Any => "marked".to_owned(),
        mark => mark.to_string(),
    }
}

fn outcomes(program: String, host: &Graph, root_reflecting: bool) -> Vec<Outcome> {
    let case = Case {
        program,
        host: host.to_string(),
        root_reflecting,
        ..Case::default()
    };
    case.interpret(Budget(10_000_000))
        .unwrap_or_else(|why| panic!("{why}\n{case}"))
}

/// Whether a rule with these variables, nodes and condition has a match at which that is true.
fn probe(rule: &Rule, nodes: &[(String, String)], condition: &str, host: &Graph) -> bool {
    let side = String::from_iter(nodes.iter().map(|(id, list)| format!("({id}, {list}) ")));
    let ids = Vec::from_iter(nodes.iter().map(|(id, _)| id.as_str())).join(", ");
    let variables = rule.show_variables();
    let probe = format!(
        "p({variables}) [ {side} | ] => [ {side} | ] interface = {{{ids}}} where {condition}"
    );
    let outcomes = outcomes(format!("Main = p {probe}"), host, false);
    outcomes.iter().any(|it| matches!(it, Outcome::Graph(_)))
}

struct Reader<'a> {
    rule: &'a Rule,
    host: &'a Graph,
    root_reflecting: bool,
    /// The host node for each node of the rule.
    images: BTreeMap<&'a str, usize>,
    sentences: Vec<&'a str>,
}

impl Reader<'_> {
    /// Checks one obstacle, and returns its kind.
    fn check(&self, sentence: &str) -> &'static str {
        if let Some([quote, values]) = read(sentence, "`$` is false$") {
            self.check_condition(quote, values.trim_start_matches(", with "));
            "condition"
        } else if let Some([node, source, target]) =
            read(sentence, "deleting $ would leave the edge $ -> $ dangling")
        {
            self.check_dangling(node, [source, target].map(number));
            "dangling"
        } else if let Some([edge, way, rest]) =
            read(sentence, "$ needs an edge $, and there is no $")
        {
            self.check_missing(edge, way, rest);
            "missing edge"
        } else if let Some([item, found, pattern, reason]) =
            read(sentence, "$ has the label $, which does not fit `$`$")
        {
            assert!(self.labels_of(item).any(|label| label.list == list(found)));
            self.check_misfit(found, pattern, reason)
        } else if let Some([node, is, name, must]) =
            read(sentence, "node $ is $a root, while $ must $be one")
        {
            let wanted = self
                .rule
                .left_nodes
                .values()
                .find(|it| it.name == name)
                .unwrap();
            assert_eq!(self.images[name], number(node));
            assert_eq!(self.host.nodes[number(node)].root, is.is_empty());
            assert_eq!(wanted.root, must.is_empty());
            assert!(is != must && (wanted.root || self.root_reflecting));
            "root"
        } else {
            let [item, found, name, wanted] =
                read(sentence, "$ is $, while $ must be $").expect("an unknown sentence");
            assert!(
                self.labels_of(item)
                    .any(|label| mark_name(label.mark) == found)
            );
            let nodes = self
                .rule
                .left_nodes
                .values()
                .map(|it| (&it.name, it.label.mark));
            let edges = self
                .rule
                .left_edges
                .values()
                .map(|it| (&it.name, it.label.mark));
            assert!(
                nodes
                    .chain(edges)
                    .any(|it| it.0 == name && mark_name(it.1) == wanted)
            );
            assert!(found != wanted && (wanted != "marked" || found == "unmarked"));
            "mark"
        }
    }

    fn edges_between(&self, ends: [usize; 2]) -> impl Iterator<Item = &Edge> {
        self.host
            .edges
            .iter()
            .filter(move |edge| [edge.source, edge.target] == ends)
    }

    /// The ends in the host of each edge of the rule, with whether it may match either way round.
    fn wanted_edges(&self) -> impl Iterator<Item = (&str, [usize; 2], bool)> {
        self.rule.left_edges.values().map(|edge| {
            let ends =
                [edge.source, edge.target].map(|end| self.images[&*self.rule.left_nodes[end].name]);
            (&*edge.name, ends, edge.bidirectional)
        })
    }

    fn labels_of(&self, item: &str) -> impl Iterator<Item = &HostLabel> {
        let node = read(item, "node $").map(|[node]| &self.host.nodes[number(node)].label);
        let ends = read(item, "the edge $ -> $").map(|ends| ends.map(number));
        let edges = ends.into_iter().flat_map(|ends| self.edges_between(ends));
        node.into_iter().chain(edges.map(|edge| &edge.label))
    }

    fn check_dangling(&self, node: &str, ends: [usize; 2]) {
        let only = || *self.images.values().next().unwrap();
        let node = read(node, "node $").map_or_else(only, |[node]| number(node));
        let (left, _) = self
            .rule
            .left_nodes
            .iter()
            .find(|(_, it)| self.images[&*it.name] == node)
            .unwrap();
        assert!(self.rule.interface.iter().all(|&(kept, _)| kept != left));
        assert!(ends.contains(&node));
        let covering = self
            .wanted_edges()
            .filter(|&(_, it, is_free)| it == ends && !is_free);
        assert!(self.edges_between(ends).count() > covering.count());
    }

    fn check_missing(&self, name: &str, way: &str, rest: &str) {
        let directed = read(way, "from node $ to node $");
        let [a, b] = directed
            .or(read(way, "between node $ and node $"))
            .unwrap()
            .map(number);
        assert!(
            self.wanted_edges()
                .any(|it| it == (name, [a, b], directed.is_none()))
        );
        let backwards = self.edges_between([b, a]).count() * usize::from(a != b);
        let found =
            self.edges_between([a, b]).count() + backwards * usize::from(directed.is_none());
        let wanted = self
            .wanted_edges()
            .filter(|it| it.1 == [a, b] || it.1 == [b, a]);
        assert!(found < wanted.count());
        assert_eq!(found > 0, rest.starts_with("further"));
        assert!(backwards > 0 || !rest.ends_with("the other way"));
    }

    fn check_misfit(&self, found: &str, pattern: &str, reason: &str) -> &'static str {
        let host = format!("[ (0, {found}) | ]").parse().unwrap();
        let fits =
            |condition: &str| probe(self.rule, &[("n".into(), pattern.into())], condition, &host);
        if let Some([variable, value]) = read(reason, ", as $ is $ already") {
            assert!(!fits(&format!("{variable} = {value}")));
            return "value";
        }
        assert!(!fits("1 = 1"));
        let Some([name, _, ty]) = read(reason, ", as $ must be $ $") else {
            return "label";
        };
        assert!(
            self.rule
                .variables
                .values()
                .any(|it| it.name == name && it.ty.to_string() == ty)
        );
        "type"
    }

    /// Lays the rule's nodes on the same host nodes, with the same values, and asks for the opposite.
    fn check_condition(&self, quote: &str, values: &str) {
        let mut values =
            BTreeMap::from_iter(values.split(", ").filter_map(|it| it.split_once(" = ")));
        let (mut host, mut nodes) = (self.host.clone(), Vec::new());
        for (place, node) in host.nodes.iter_mut().enumerate() {
            node.label.list.insert(0, Atom::Int(place as i64));
            node.label.mark = Mark::Unmarked;
        }
        for node in self.rule.left_nodes.values() {
            let place = self.images[&*node.name];
            let misfit = format!("node {place} has the label");
            let pattern = if self.sentences.iter().any(|it| it.starts_with(&misfit)) {
                host.nodes[place].label.list = List::from(place);
                "empty".to_owned()
            } else {
                self.rule.show_patterns(&node.label.list)
            };
            nodes.push((node.name.clone(), format!("{place} : {pattern}")));
        }
        for variable in self.rule.variables.values() {
            let (name, place) = (&variable.name, host.nodes.len());
            let is_free = nodes
                .iter()
                .all(|it| !it.1.split(' ').any(|word| word == name));
            let any = if variable.ty == Type::Int {
                "0"
            } else {
                "\"a\""
            };
            if let Some(value) = values.remove(&**name).or(is_free.then_some(any)) {
                host.add_node(HostLabel {
                    list: list(&format!("{place} : {value}")),
                    mark: Mark::Unmarked,
                });
                nodes.push((format!("value_of_{name}"), format!("{place} : {name}")));
            }
        }
        let degrees = String::from_iter(
            values
                .iter()
                .map(|(degree, value)| format!("{degree} = {value} and ")),
        );
        assert!(probe(
            self.rule,
            &nodes,
            &format!("{degrees}not ({quote})"),
            &host
        ));
    }
}

/// Returns the kinds of obstacle that were named.
fn check(rule: &Rule, host: &Graph, root_reflecting: bool) -> Vec<&'static str> {
    let text = format!("Main = {} {}", rule.origin.name, rule.origin.text());
    let program = Program::compile(&Source::new("rule", &text)).unwrap();
    let options = Options::default().root_reflecting(root_reflecting);
    let diagnosis = program
        .why(
            &rule.origin.name,
            &host.to_string().parse().unwrap(),
            &options,
        )
        .unwrap();
    println!("{text}\n{host}\n{diagnosis}\n");
    let outcomes = outcomes(text, host, root_reflecting);
    let has_match = outcomes != [Outcome::Fail];
    assert_eq!(diagnosis.has_match(), Some(has_match));

    let said = diagnosis.to_string();
    assert!(!said.contains("is undefined") || outcomes.contains(&Outcome::Error));
    let Some([_, place, obstacles]) = read(&said, "$ has no match. Nearest: $, but $") else {
        assert!(
            has_match || rule.left_nodes.is_empty() || rule.left_nodes.len() > host.nodes.len()
        );
        return Vec::new();
    };
    if said.contains('…') || diagnosis.gave_up() {
        return Vec::new();
    }
    let images = place.split(", ").map(|it| read(it, "$ = node $").unwrap());
    let reader = Reader {
        rule,
        host,
        root_reflecting,
        images: images.map(|[name, node]| (name, number(node))).collect(),
        sentences: obstacles
            .strip_suffix('.')
            .unwrap()
            .split("; and ")
            .collect(),
    };
    reader
        .sentences
        .iter()
        .map(|sentence| reader.check(sentence))
        .collect()
}

#[test]
fn what_it_says_of_random_rules_is_true() {
    let mut counts = BTreeMap::<_, usize>::new();
    for seed in 0..600 {
        let family = [Family::Language, Family::WakeUps, Family::Idioms][seed as usize % 3];
        let case = family.case(seed);
        let checked = gp2_syntax::compile(&gp2_syntax::Source::new("case", &case.program));
        // Its own host gives the near misses, and that of another case the far ones.
        let hosts = [&case.host, &family.case(seed + 1).host].map(|it| it.parse().unwrap());
        for rule in checked.unwrap().program.rules.values() {
            for kind in hosts
                .iter()
                .flat_map(|host| check(rule, host, case.root_reflecting))
            {
                *counts.entry(kind).or_default() += 1;
            }
        }
    }
    assert!(
        counts.len() == 8 && counts.values().all(|&count| count >= 20),
        "{counts:?}"
    );
}
