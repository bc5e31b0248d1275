//! Numbers a rule's items and variables by what the rule says of them, so that neither their names
//! nor the order of their declarations can reach a plan.
//!
//! This is colour refinement. Each statement of the rule is a *fact* about some things, in which
//! each has a role. A thing's colour is a hash of its roles and of the colours of the other things in
//! its facts. Things that keep one colour are nearly always symmetric, so any may be put first.

use std::hash::{DefaultHasher, Hash, Hasher};

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use gp2_syntax::{Condition, Expression, LeftNode, Operator, VariableId};
use itertools::Itertools;

use super::{Clause, Ends, Item, NewMark, NormalRule, Role, Terminal, substitution};

/// After so many looks at a role, the things that are still alike keep their written order.
const MOST_WORK: usize = 1 << 20;

pub(super) fn renumber(rule: &mut NormalRule) {
    let colours = Colouring::of(rule);
    let colour = |item: Item| colours[rule.position(item)];
    let nodes = sorted(rule.nodes.keys(), |node| {
        (!rule.state(node).is_root(), colour(node.into()))
    });
    let new_node = inverse(&nodes);
    let edges = sorted(rule.edges.keys(), |id| {
        let [a, b] = rule.edges[id].ends.map(&new_node);
        (a.min(b), a.max(b), colour(id.into()))
    });
    let new_edge = inverse(&edges);
    let new_item = |item| match item {
        Item::Node(node) => Item::Node(new_node(node)),
        Item::Edge(edge) => Item::Edge(new_edge(edge)),
    };
    rule.nodes = nodes.iter().map(|&it| rule.nodes[it].clone()).collect();
    rule.edges = edges.iter().map(|&it| rule.edges[it].clone()).collect();
    for edge in rule.edges.values_mut() {
        edge.ends = edge.ends.map(&new_node);
        if edge.is_bidirectional {
            edge.ends.sort_unstable();
        }
    }
    (rule.written.items.iter_mut()).for_each(|item| *item = new_item(*item));
    rule.rewrite.renumber(&new_node, &new_edge, &new_item);

    let (mut variables, mut new_variable) = (PrimaryMap::new(), SecondaryMap::new());
    let patterns = rule.items(Role::Witness).map(|it| rule.pattern(it));
    for old in patterns.flat_map(|it| it.variables()) {
        let known: &mut Option<VariableId> = &mut new_variable[old];
        known.get_or_insert_with(|| variables.push(rule.variables[old].clone()));
    }
    let value = |old| Vec::from_iter(new_variable[old].map(Expression::Variable));
    substitution::apply(rule, variables, &value, &new_node);
}

fn sorted<K: Copy, R: Ord>(keys: impl Iterator<Item = K>, rank: impl Fn(K) -> R) -> Vec<K> {
    keys.sorted_by_cached_key(|&key| rank(key)).collect()
}

/// Gives the position of a key in a list of all.
fn inverse<K: EntityRef>(order: &[K]) -> impl Fn(K) -> K + use<K> {
    let positions = sorted(0..order.len(), |position| order[position].index());
    move |key| K::new(positions[key.index()])
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = WideHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Takes every length and discriminant for 64 bits wide, so that all platforms get one numbering.
#[derive(Default)]
struct WideHasher(DefaultHasher);

impl Hasher for WideHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// A quicker hash, for numbers that are well mixed already.
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b.rotate_left(23) | 1);
    product as u64 ^ (product >> 64) as u64
}

struct Fact {
    /// Stands for all that it says apart from its things.
    constants: u64,
    /// Each role, with the thing that has it.
    members: Vec<(u64, usize)>,
}

/// The things are the nodes, the edges, the variables and the new nodes, in that order.
struct Colouring<'a> {
    rule: &'a NormalRule,
    facts: Vec<Fact>,
    colours: Vec<u64>,
}

impl Colouring<'_> {
    /// The colour of each thing.
    fn of(rule: &NormalRule) -> Vec<u64> {
        let items = rule.nodes.len() + rule.edges.len();
        let mut colours = vec![0; items];
        colours.extend(rule.variables.values().map(|it| hash(it.ty)));
        colours.extend(rule.rewrite.new_nodes.iter().map(|_| 0));
        let mut colouring = Colouring {
            rule,
            facts: Vec::new(),
            colours,
        };
        colouring.describe_items();
        (rule.clauses.iter()).for_each(|clause| colouring.describe_clause(0, clause));
        colouring.refine(items);
        colouring.colours
    }

    fn item(&self, item: impl Into<Item>) -> usize {
        self.rule.position(item.into())
    }

    fn variable(&self, variable: VariableId) -> usize {
        self.rule.nodes.len() + self.rule.edges.len() + variable.index()
    }

    fn new_node(&self, position: usize) -> usize {
        self.variable(self.rule.variables.next_key()) + position
    }

    /// Starts a fact. The methods below add to the last one.
    fn fact(&mut self, constants: impl Hash) {
        let (constants, members) = (hash(constants), Vec::new());
        self.facts.push(Fact { constants, members });
    }

    /// Starts one about a thing and its list.
    fn label(&mut self, constants: impl Hash, thing: usize, list: &[Expression]) {
        self.fact(constants);
        self.member("it", thing);
        self.list(0, list);
    }

    fn member(&mut self, role: impl Hash, thing: usize) {
        let last = self.facts.len() - 1;
        self.facts[last].members.push((hash(role), thing));
    }

    fn list(&mut self, role: u64, list: &[Expression]) {
        for (position, part) in list.iter().enumerate() {
            self.expression(hash((role, position)), part);
        }
    }

    fn expression(&mut self, role: u64, expression: &Expression) {
        let own = hash((role, std::mem::discriminant(expression)));
        match *expression {
            Expression::Int(_) | Expression::String(_) => {
                let last = self.facts.len() - 1;
                let constants = &mut self.facts[last].constants;
                *constants = constants.wrapping_add(hash((own, expression)));
            }
            Expression::Variable(it) | Expression::Length(it) => {
                self.member(own, self.variable(it))
            }
            Expression::InDegree(it) | Expression::OutDegree(it) => self.member(own, self.item(it)),
            Expression::Arithmetic(Operator::Add, ref a, ref b, _) => {
                [a, b].iter().for_each(|it| self.expression(role, it));
            }
            Expression::Arithmetic(operator, ref a, ref b, _) => {
                self.expression(hash((own, operator, false)), a);
                self.expression(hash((own, operator, operator != Operator::Multiply)), b);
            }
            _ => self.list(own, expression.operands()),
        }
    }

    fn ends(&mut self, ends: [LeftNode; 2], is_bidirectional: bool) {
        for (position, end) in ends.into_iter().enumerate() {
            self.member((!is_bidirectional).then_some(position), self.item(end));
        }
    }

    fn describe_items(&mut self) {
        let (rule, rewrite) = (self.rule, &self.rule.rewrite);
        for (id, node) in &rule.nodes {
            let constants = ("node", node.pattern.state, node.is_deleted);
            self.label(constants, self.item(id), &node.pattern.list);
        }
        for (id, edge) in &rule.edges {
            let constants = ("edge", edge.pattern.state, rewrite.deletes(id.into()));
            self.label(constants, self.item(id), &edge.pattern.list);
            self.ends(edge.ends, edge.is_bidirectional);
        }
        for update in &rewrite.updates {
            let constants = ("update", update.mark, update.root, update.list.is_some());
            let list = update.list.as_deref().unwrap_or_default();
            self.label(constants, self.item(update.item), list);
        }
        for (position, node) in rewrite.new_nodes.iter().enumerate() {
            let constants = ("new node", node.state);
            self.label(constants, self.new_node(position), &node.list);
        }
        for edge in &rewrite.new_edges {
            self.fact(("new edge", edge.pattern.state));
            self.list(0, &edge.pattern.list);
            match edge.ends {
                Ends::Like(left) => self.member("ends", self.item(left)),
                Ends::Between(ends) => {
                    for (position, end) in ends.into_iter().enumerate() {
                        match end {
                            Terminal::Kept(node) => self.member(position, self.item(node)),
                            Terminal::New(node) => self.member(position, self.new_node(node)),
                        }
                    }
                }
            }
            if let NewMark::Like(left) = edge.mark {
                self.member("mark", self.item(left));
            }
        }
    }

    fn describe_clause(&mut self, context: u64, clause: &Clause) {
        let own = hash((context, std::mem::discriminant(clause)));
        match clause {
            Clause::All(parts) | Clause::Any(parts) => {
                parts.iter().for_each(|it| self.describe_clause(own, it));
            }
            // Which way round a comparison stands depends on the old numbers, so both are told.
            Clause::Range(sum, allowed) => {
                for sign in [1, -1] {
                    self.fact((own, allowed.solved(sign.into(), 0)));
                    (sum.terms.iter())
                        .for_each(|(it, factor)| self.expression(hash(sign * factor), it));
                }
            }
            Clause::Literal(Condition::Equal(left, right), truth) => {
                for [first, second] in [[left, right], [right, left]] {
                    self.fact((own, truth));
                    self.list(0, first);
                    self.list(1, second);
                }
            }
            Clause::Literal(Condition::Edge(source, target, label), truth) => {
                self.fact((own, truth, label.as_ref().map(|it| it.mark)));
                self.ends([*source, *target], false);
                label.iter().for_each(|it| self.list(0, &it.list));
            }
            Clause::Literal(Condition::HasType(variable, ty), truth) => {
                self.fact((own, truth));
                self.member(ty, self.variable(*variable));
            }
            Clause::Literal(..) => {}
        }
    }

    /// Goes on until the first `items` things all differ.
    fn refine(&mut self, items: usize) {
        let size = self.facts.iter().map(|it| it.members.len()).sum::<usize>();
        let mut classes = 0;
        for _ in 0..MOST_WORK / (size + self.colours.len()).max(1) {
            self.spread();
            let by_colour = sorted(0..self.colours.len(), |thing| self.colours[thing]);
            let alike = by_colour.chunk_by(|&a, &b| self.colours[a] == self.colours[b]);
            let is_tie = |class: &&[usize]| class.get(1).is_some_and(|&it| it < items);
            let (count, Some(&[first, ..])) = (alike.clone().count(), alike.clone().find(is_tie))
            else {
                return;
            };
            if count == std::mem::replace(&mut classes, count) {
                self.colours[first] = hash(self.colours[first]);
            }
        }
    }

    fn spread(&mut self) {
        let mut next = Vec::from_iter(self.colours.iter().map(|&colour| mix(colour, !colour)));
        for Fact { constants, members } in &self.facts {
            let add =
                |sum: u64, &(role, it): &(_, usize)| sum.wrapping_add(mix(role, self.colours[it]));
            let whole = members.iter().fold(*constants, add);
            for &(role, thing) in members {
                next[thing] = next[thing].wrapping_add(mix(whole, role));
            }
        }
        self.colours = next;
    }
}
