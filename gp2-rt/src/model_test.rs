//! The store, the trail and the listeners against a model that undoes by keeping copies.

use std::collections::BTreeMap;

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
    Group,
    Search,
}

#[derive(Clone, Debug)]
struct Look(Vec<Atom>, Mark, bool);

fn any_action() -> impl Strategy<Value = Action> {
    let look = || {
        let list = prop::collection::vec((0..2i64).prop_map(Atom::Int), 0..3);
        (list, 0..3usize, any::<bool>())
            .prop_map(|(list, mark, root)| Look(list, crate::MARKS[mark], root))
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
        1 => Just(Action::Group),
        1 => Just(Action::Search),
    ]
}

struct Trial {
    graph: Graph,
    model: Model,
    saved: Vec<Model>,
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
            if old.is_node() {
                graph.store.slot_mut(item).edges = [Handle::NONE; 2];
            }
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
            Action::Group => self.graph.group_hubs(1).unwrap(),
            Action::Search => self.search(&nodes.iter().map(|(node, _)| *node).collect::<Vec<_>>()),
        }
        Some(())
    }

    /// Asks each kind of edge table about every pair of nodes.
    fn search(&mut self, nodes: &[Handle]) {
        let graph = &mut self.graph;
        graph.catch_up().unwrap();
        let (list, red) = (vec![Atom::Int(1)], Filter::edges(&[Mark::Red]));
        let label = graph.labels.list(&list).unwrap();
        let patterns = [
            (
                EdgePattern::Fixed(Filter::edges(&crate::MARKS), None),
                false,
            ),
            (EdgePattern::Fixed(red, Some(label)), true),
            (EdgePattern::Varying(red), true),
        ];
        for (pattern, is_labelled) in patterns {
            let (table, _) = graph.listeners.table_for(pattern).unwrap();
            for ends in nodes
                .iter()
                .flat_map(|&a| nodes.iter().map(move |&b| [a, b]))
            {
                let mut edges = self.model.values().filter(|about| about.3 == Some(ends));
                let expected =
                    edges.any(|about| !is_labelled || (&about.0, about.1) == (&list, Mark::Red));
                let mut ask = || {
                    graph
                        .listeners
                        .has_edge(&graph.store, &graph.labels, table, ends, label)
                        .unwrap()
                };
                assert_eq!(ask().or_else(ask), Some(expected));
            }
        }
        graph.retune();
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

fn new_trial() -> Trial {
    let mut graph = Graph::new().unwrap();
    graph.shrink_window();
    Trial {
        graph,
        model: Model::new(),
        saved: Vec::new(),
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
        trial.graph.end_run();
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

#[test]
fn a_list_is_tidied_only_if_it_turns_back_too_often() {
    let mut graph = Graph::new().unwrap();
    let word = |mark| Word::node(StoredLabel::EMPTY, mark, false);
    let nodes = [(); 4].map(|()| graph.add_node(None, word(Mark::Unmarked)).unwrap());
    let list = NodeList::of(Mark::Red);
    // Each goes to the front.
    for (added, order) in [(&[0, 1][..], &[1, 0][..]), (&[2, 3], &[0, 1, 2, 3])] {
        (added.iter()).for_each(|&it| graph.relabel(nodes[it], word(Mark::Red)));
        assert_eq!(graph.store.tidy(list), Ok(order.len()));
        assert!(
            graph
                .store
                .nodes_on(list)
                .eq(order.iter().map(|&it| nodes[it]))
        );
        assert_eq!(graph.check_consistency(), Ok(()));
    }
}
