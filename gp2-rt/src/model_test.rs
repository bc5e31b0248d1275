//! The store, the trail and the listeners against a model that undoes by keeping copies.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::trail::Record;
use crate::*;

/// Each live item's list, mark, rootedness and, for an edge, ends.
type Model = BTreeMap<Handle, (Vec<Atom>, Mark, bool, Option<[Handle; 2]>)>;

#[derive(Clone, Debug)]
enum Action {
    AddNode(Look),
    AddEdge(usize, usize, Look),
    Change(usize, Look),
    Delete(usize),
    Begin,
    Commit,
    Undo,
    Collect,
    Compact,
    Search,
}

#[derive(Clone, Debug)]
struct Look(Vec<Atom>, Mark, bool);

fn any_action() -> impl Strategy<Value = Action> {
    let look = || {
        let list = prop::collection::vec((0..2i64).prop_map(Atom::Int), 0..3);
        (list, 0..3usize, any::<bool>())
            .prop_map(|(list, mark, root)| Look(list, Mark::ALL[mark], root))
    };
    let pick = || 0..1000usize;
    prop_oneof![
        3 => look().prop_map(Action::AddNode),
        4 => (pick(), pick(), look()).prop_map(|(a, b, look)| Action::AddEdge(a, b, look)),
        4 => (pick(), look()).prop_map(|(item, look)| Action::Change(item, look)),
        4 => pick().prop_map(Action::Delete),
        2 => Just(Action::Begin),
        1 => Just(Action::Commit),
        1 => Just(Action::Undo),
        1 => Just(Action::Collect),
        1 => Just(Action::Compact),
        1 => Just(Action::Search),
    ]
}

struct Trial {
    graph: Graph,
    model: Model,
    saved: Vec<Model>,
    /// An index of red nodes by their list, and one of all edges at a node.
    indexes: Option<[usize; 2]>,
}

impl Trial {
    /// Changes a slot as generated code does.
    fn write(&mut self, item: Option<Handle>, look: Option<Look>, ends: Option<[Handle; 2]>) {
        let graph = &mut self.graph;
        let recording = graph.depth() > 0 || graph.trail.listening != 0;
        if recording && graph.trail.records.len() + 1 > graph.trail.limit {
            graph.provide_records(1).unwrap();
        }
        let item = item.unwrap_or_else(|| graph.store.allocate().unwrap());
        let old = graph.store.word(item);
        if recording {
            let item = item.bits() | u32::from(look.is_none());
            graph.trail.records.push(Record { old, item }).unwrap();
        }
        let Some(Look(list, mark, root)) = look else {
            graph.store.set_word(item, Word::VACANT);
            if !recording {
                graph.store.free(item);
            }
            self.model.remove(&item);
            return;
        };
        let label = graph.labels.list(&list).unwrap();
        match ends {
            Some(ends) if old.is_vacant() => {
                graph.store.insert_edge(item, Word::edge(label, mark), ends)
            }
            Some(_) => graph.store.set_word(item, Word::edge(label, mark)),
            None => graph.store.set_word(item, Word::node(label, mark, root)),
        }
        self.model
            .insert(item, (list, mark, root && ends.is_none(), ends));
    }

    fn act(&mut self, action: Action) -> Option<()> {
        let items: Vec<_> = self
            .model
            .iter()
            .map(|(&item, about)| (item, about.3))
            .collect();
        let nodes: Vec<_> = items.iter().filter(|(_, ends)| ends.is_none()).collect();
        let item = |pick: usize| Some(items[pick.checked_rem(items.len())?]);
        let node = |pick: usize| Some(nodes[pick.checked_rem(nodes.len())?].0);
        match action {
            Action::AddNode(look) => self.write(None, Some(look), None),
            Action::AddEdge(a, b, look) => self.write(None, Some(look), Some([node(a)?, node(b)?])),
            Action::Change(pick, look) => {
                self.write(Some(item(pick)?.0), Some(look), item(pick)?.1)
            }
            Action::Delete(pick) => {
                let doomed = item(pick)?.0;
                let edges = items
                    .iter()
                    .filter(|(_, ends)| ends.is_some_and(|ends| ends.contains(&doomed)));
                edges.for_each(|&(edge, _)| self.write(Some(edge), None, None));
                self.write(Some(doomed), None, None);
            }
            Action::Begin => {
                self.saved.push(self.model.clone());
                self.graph.begin().unwrap();
            }
            Action::Commit => {
                self.saved.pop()?;
                self.graph.commit_to(self.saved.len());
            }
            Action::Undo => {
                self.model = self.saved.pop()?;
                self.graph.undo();
            }
            Action::Collect => self.graph.collect_labels(std::iter::empty()).unwrap(),
            Action::Compact => {
                let unchanged = *self.saved.last()? == self.model;
                assert_eq!(self.graph.changes().unwrap().is_empty(), unchanged);
            }
            Action::Search => self.search(&nodes.iter().map(|(node, _)| *node).collect::<Vec<_>>()),
        }
        Some(())
    }

    fn search(&mut self, nodes: &[Handle]) {
        self.graph.listen().unwrap();
        let [by_label, by_node] = *self.indexes.get_or_insert_with(|| {
            let edges = Subject::Edges {
                directions: &Direction::BOTH,
                by_far_end: false,
            };
            [
                (
                    Subject::Anywhere,
                    Filter::nodes(&[Mark::Red], None),
                    vec![KeyPart::Whole],
                ),
                (edges, Filter::edges(&Mark::ALL), vec![]),
            ]
            .map(|(subject, filter, parts)| {
                self.graph.listeners.add_index(IndexSpec {
                    subject,
                    filter,
                    parts,
                })
            })
        });
        for &node in nodes {
            let list = &self.model[&node].0;
            let alike = nodes
                .iter()
                .filter(|node| (&self.model[node].0, self.model[node].1) == (list, Mark::Red));
            let label = self.graph.store.word(node).label();
            let found = entries(
                self.graph
                    .lookup(by_label, [Handle::NONE; 2], &[label])
                    .unwrap(),
            );
            assert_eq!(found, alike.map(|node| node.bits()).collect());

            let edges = self
                .model
                .iter()
                .filter_map(|(edge, about)| Some((edge, about.3?)));
            let halves = edges.clone().flat_map(|(edge, ends)| {
                [0, 1].map(|side| (edge.bits() | side, ends[side as usize]))
            });
            let found = entries(
                self.graph
                    .lookup(by_node, [node, Handle::NONE], &[])
                    .unwrap(),
            );
            assert_eq!(
                found,
                halves
                    .filter(|half| half.1 == node)
                    .map(|half| half.0)
                    .collect()
            );

            for &other in nodes {
                let expected = edges.clone().any(|(_, ends)| ends == [node, other]);
                assert_eq!(self.graph.are_adjacent([node, other]), Ok(expected));
            }
        }
    }

    fn observed(&self) -> Model {
        let store = &self.graph.store;
        let about = |(item, word): (Handle, Word)| {
            let ends = word
                .is_edge()
                .then(|| Direction::BOTH.map(|direction| store.end(item, direction)));
            (
                item,
                (
                    self.graph.labels.to_list(word.label()),
                    word.mark(),
                    word.is_root(),
                    ends,
                ),
            )
        };
        store.items().map(about).collect()
    }
}

fn entries(window: Window) -> BTreeSet<u32> {
    // SAFETY: the window has just been looked up, so it points to `len` entries.
    let entries = unsafe { std::slice::from_raw_parts(window.entries, window.len) };
    let set = BTreeSet::from_iter(entries.iter().copied());
    assert_eq!(set.len(), entries.len());
    set
}

fn new_trial() -> Trial {
    let mut graph = Graph::new().unwrap();
    graph.shrink_window();
    Trial {
        graph,
        model: Model::new(),
        saved: Vec::new(),
        indexes: None,
    }
}

proptest! {
    #[test]
    fn the_graph_follows_the_model(actions in prop::collection::vec(any_action(), 0..150)) {
        let mut trial = new_trial();
        for action in actions.into_iter().chain(vec![Action::Undo; 20]).chain([Action::Search]) {
            trial.act(action);
            prop_assert_eq!(trial.graph.check_consistency(), Ok(()));
            prop_assert_eq!(&trial.observed(), &trial.model);
        }
        prop_assert_eq!(trial.graph.try_clone()?.check_consistency(), Ok(()));
    }
}

#[test]
fn churn_inside_a_checkpoint_takes_level_memory() {
    let mut trial = new_trial();
    trial.act(Action::Begin);
    for _ in 0..10_000 {
        trial.act(Action::AddNode(Look(vec![], Mark::Red, false)));
        trial.act(Action::Delete(0));
    }
    assert!(trial.graph.store.slots.len() < 100 && trial.graph.history_len() < 100);
}
