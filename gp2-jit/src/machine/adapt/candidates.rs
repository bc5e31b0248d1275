//! Tells whether a host's item is a candidate for an item of a rule, without native code.

use gp2_plan::{Count, HUB_DEGREE, Item, NormalRule, Part, Way};
use gp2_rt::{Direction, Filter, Graph, Handle, Labels};
use gp2_syntax::{Expression, Type};

use super::views::{filter, position, sides};
use crate::abi::constant_list;

/// Nearly all that a rule asks of one item by itself.
pub(super) struct OwnTest {
    pub(super) filter: Filter,
    degrees: Vec<(Way, usize)>,
    length: Count,
    atoms: Vec<AtomTest>,
    pub(super) types: Vec<TypeTest>,
}

struct AtomTest {
    position: isize,
    is_integer: bool,
    /// Present if it is a constant.
    fingerprint: Option<u64>,
}

/// Models often give the type of a node by an edge to a hub.
pub(super) struct TypeTest {
    pub(super) way: Way,
    pub(super) edge: OwnTest,
    /// Any of these would do.
    pub(super) hubs: Vec<Handle>,
}

impl OwnTest {
    pub(super) fn of(rule: &NormalRule, item: Item) -> Self {
        let atom = |(expected, part): (&Expression, Part)| {
            let ty = Some(rule.type_of(expected)).filter(|it| !it.includes(Type::Atom))?;
            let (constant, mut labels) = (std::slice::from_ref(expected), Labels::default());
            let constant = constant_list(constant).and_then(|it| labels.list(&it).ok());
            Some(AtomTest {
                position: position(part.start()),
                is_integer: ty == Type::Int,
                fingerprint: constant.map(|it| labels.fingerprint(it)),
            })
        };
        Self {
            filter: filter(item, rule.state(item)),
            degrees: match item {
                Item::Node(node) => rule.degrees_of(node),
                Item::Edge(_) => Vec::new(),
            },
            length: rule.length_of(&rule.pattern(item).list),
            atoms: rule.parts_of(item).filter_map(atom).collect(),
            types: Vec::new(),
        }
    }

    pub(super) fn passes(&self, graph @ Graph { store, labels, .. }: &Graph, item: Handle) -> bool {
        let word = store.word(item);
        let degree = |&side: &Direction| store.degree(item, side) as usize;
        let has_degree =
            |&(way, wanted): &(_, _)| sides(way).iter().map(degree).sum::<usize>() == wanted;
        let has_atom = |test: &AtomTest| {
            labels
                .atom(word.label(), test.position)
                .is_some_and(|atom| {
                    atom.is_integer() == test.is_integer
                        && (test.fingerprint).is_none_or(|it| it == labels.fingerprint(atom))
                })
        };
        let has_type = |TypeTest { way, edge, hubs }: &TypeTest| {
            sides(*way).iter().any(|side| {
                let fits =
                    |it| hubs.contains(&store.end(it, side.reverse())) && edge.passes(graph, it);
                degree(side) > HUB_DEGREE || store.edges_at(item, *side).any(fits)
            })
        };
        self.filter.accepts(word)
            && self.degrees.iter().all(has_degree)
            && self.length.admits(labels.atom_count(word.label()))
            && self.atoms.iter().all(has_atom)
            && self.types.iter().all(has_type)
    }
}
