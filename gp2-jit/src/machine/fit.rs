//! Sets up the pending lists, indexes and edge tables of a plan that is fitted to the host.

use std::rc::Rc;

use gp2_plan::{
    Change, EdgeTable, EdgeWake, Index, Item, List, Offset, RulePlan, State, Trend, Way,
};
use gp2_rt::{
    AtomWatch, Direction, EdgePattern, EdgeWatch, Filter, FollowerId, IndexSpec, Listeners, MARKS,
    Pairs, Pending, Wake, Watch, Window,
};
use gp2_syntax::{Mark, Rule};

use super::{Context, Frame, FrameBox};
use crate::Error;
use crate::emit::{constant_list, host_mark};

/// What the runtime keeps for a fitted plan.
pub(super) struct Aids<'a> {
    pub(super) follower: FollowerId,
    /// The runtime's number for each edge table.
    pub(super) tables: Vec<usize>,
    /// For each index, the frame of the function that brings it up to date, once that has run.
    pub(super) filers: Vec<Option<FrameBox<'a>>>,
}

impl Frame<'_> {
    /// Its pending lists that hear of changes, each with its address.
    pub(super) fn lists_awake(&self, listeners: &mut Listeners) -> Vec<(&List, *mut Pending)> {
        let (Some(aids), Some(plan)) = (&self.aids, &self.plan) else {
            return Vec::new();
        };
        let (follower, mut lists) = (listeners.follower(aids.follower), Vec::new());
        let indexes = plan
            .search
            .indexes
            .values()
            .enumerate()
            .map(|(number, index)| (Some(number), &index.lists));
        for (index, own) in [(None, &plan.search.lists)].into_iter().chain(indexes) {
            if index.is_none_or(|index| follower.index(index).0.is_awake()) {
                let first = follower.lists_of(index);
                lists.extend(
                    own.values()
                        .enumerate()
                        .map(|(position, list)| (list, first.wrapping_add(position))),
                );
            }
        }
        lists
    }
}

impl Context<'_, '_> {
    /// Makes a rule search by this plan from its next call on.
    pub(super) fn fit(&mut self, plan: Rc<RulePlan>) -> Result<(), Error> {
        self.unfit()?;
        let (rule, search) = (
            &self.machine.unit.program.rules[self.frame.rule()],
            &plan.search,
        );
        let lists = search
            .lists
            .values()
            .map(|list| Ok((self.watch_for(list, Wake::empty())?, list.starts_full)));
        let lists = lists.collect::<Result<_, Error>>()?;
        let indexes = search
            .indexes
            .values()
            .map(|index| Ok((index_spec(rule, index), self.watches_of(index)?)));
        let indexes = indexes.collect::<Result<_, Error>>()?;
        let (tables, pairs): (_, Vec<_>) = search
            .tables
            .values()
            .map(|table| self.table_for(table))
            .collect::<Result<_, _>>()?;
        self.frame.pairs = pairs.into();
        let edge_watches = Vec::from_iter(search.edge_wakes.iter().map(edge_watch));
        let follower = (self.graph.listeners).add_follower(
            &self.graph.store,
            lists,
            &edge_watches,
            indexes,
        )?;
        self.graph.retune();
        self.frame.lists = self.graph.listeners.follower(follower).lists_of(None);
        self.frame.windows = vec![Window::CLOSED; search.indexes.len()].into();
        let filers = search.indexes.keys().map(|_| None).collect();
        self.frame.aids = Some(Aids {
            follower,
            tables,
            filers,
        });
        self.frame.plan = Some(plan);
        Ok(())
    }

    /// Takes a rule back to its plain search.
    pub(super) fn unfit(&mut self) -> Result<(), Error> {
        self.graph.catch_up()?;
        self.machine.generation += 1;
        self.frame.unlink();
        self.frame.plan = None;
        if let Some(aids) = self.frame.aids.take() {
            self.graph.listeners.remove_follower(aids.follower);
            self.graph.retune();
        }
        Ok(())
    }

    fn watches_of(&mut self, index: &Index) -> Result<Vec<Watch>, Error> {
        let role = |list| {
            if list == Index::unfiled() {
                Wake::ANCHOR
            } else {
                Wake::FEEDER
            }
        };
        index
            .lists
            .iter()
            .map(|(id, list)| self.watch_for(list, role(id)))
            .collect()
    }

    fn watch_for(&mut self, list: &List, role: Wake) -> Result<Watch, Error> {
        let constant = list.label.as_deref().and_then(constant_list);
        let label = constant.map(|list| self.constant(&list)).transpose()?;
        Ok(Watch {
            filter: filter(list.item, list.state),
            label: label.filter(|it| it.is_canonical()),
            wakes: list
                .wakes
                .iter()
                .map(|&change| wake(change))
                .collect::<Wake>()
                | role,
            atoms: list
                .wakes
                .iter()
                .filter_map(|&change| atom_watch(change))
                .collect(),
        })
    }

    fn table_for(&mut self, table: &EdgeTable) -> Result<(usize, *const Pairs), Error> {
        let edges = edges_marked(table.label.as_ref().map(|label| label.mark));
        let pattern = match table.label.as_ref().map(|label| constant_list(&label.list)) {
            None => EdgePattern::Fixed(edges, None),
            Some(Some(list)) => EdgePattern::Fixed(edges, Some(self.constant(&list)?)),
            Some(None) => EdgePattern::Varying(edges),
        };
        Ok(self.graph.listeners.table_for(pattern)?)
    }
}

fn wake(change: Change) -> Wake {
    match change {
        Change::Made => Wake::MADE,
        Change::Remarked => Wake::REMARKED,
        Change::Rooted => Wake::ROOTED,
        Change::Unrooted => Wake::UNROOTED,
        Change::Relabelled => Wake::RELABELLED,
        Change::Reshaped => Wake::RESHAPED,
        Change::OutDegree => Wake::OUT_DEGREE,
        Change::InDegree => Wake::IN_DEGREE,
        Change::Atom(..) => Wake::empty(),
    }
}

fn atom_watch(change: Change) -> Option<AtomWatch> {
    let Change::Atom(start, trend) = change else {
        return None;
    };
    Some(AtomWatch {
        position: match start {
            Offset::Front(before) => before as isize,
            Offset::Back(after) => -(after as isize),
        },
        wakes: match trend {
            Some(Trend::Rises) => Wake::RAISED,
            Some(Trend::Falls) => Wake::LOWERED,
            None => Wake::RAISED | Wake::LOWERED,
        },
    })
}

fn edge_watch(wake: &EdgeWake) -> EdgeWatch {
    let mut wakes = if wake.wanted {
        Wake::EDGE_MADE
    } else {
        Wake::EDGE_GONE
    };
    wakes.set(Wake::EDGE_CHANGED, wake.labelled);
    let lists = wake.lists.map(|list| list.as_u32() as usize);
    EdgeWatch { lists, wakes }
}

/// The host's marks that a rule's mark allows, or all if it gives none.
pub(super) fn marks(mark: Option<Mark>) -> &'static [gp2_rt::Mark] {
    match mark.map(host_mark) {
        None => &MARKS,
        Some(None) => &MARKS[1..],
        Some(Some(mark)) => &MARKS[mark as usize..][..1],
    }
}

/// The lists of a node that hold these of its edges.
pub(super) fn sides(way: Way) -> &'static [Direction] {
    match way {
        Way::Out => &[Direction::Out],
        Way::In => &[Direction::In],
        Way::Either => &Direction::BOTH,
    }
}

fn edges_marked(mark: Option<Mark>) -> Filter {
    Filter::edges(marks(mark))
}

fn filter(item: Item, state: State) -> Filter {
    match item {
        Item::Node(_) => Filter::nodes(marks(Some(state.mark)), state.root),
        Item::Edge(_) => edges_marked(Some(state.mark)),
    }
}

fn index_spec(rule: &Rule, index: &Index) -> IndexSpec {
    let edge = match index.anchor {
        Item::Edge(edge) => Some(&rule.left_edges[edge]),
        Item::Node(_) => None,
    };
    let flow = |(way, mark)| (sides(way), edges_marked(mark));
    IndexSpec {
        hub_end: edge.zip(index.hub).map(|(edge, hub)| {
            if hub == edge.source {
                Direction::Out
            } else {
                Direction::In
            }
        }),
        has_two_ways: edge.is_some_and(|edge| edge.bidirectional && edge.source != edge.target),
        orders: index.orders.len(),
        flow: index.orders.first().and_then(|order| order.flow).map(flow),
    }
}
