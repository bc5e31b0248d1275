//! Sets up the *views* of a plan that is fitted to the host: pending lists, indexes and edge tables.

use std::rc::Rc;

use gp2_plan::{
    Change, EdgeTable, EdgeWake, Index, Item, List, Marks, NormalRule, Offset, RulePlan, Search,
    State, Trend, Way,
};
use gp2_rt::{
    AtomWatch, Constants, Direction, EdgePattern, EdgeWatch, Filter, Follower, FollowerId,
    IndexSpec, Listeners, Pairs, Pending, Wake, Watch, Window,
};

use crate::Error;
use crate::abi::{Flavour, constant_list, host_marks};
use crate::machine::{Context, Frame, FrameBox};

/// What the runtime keeps for a fitted plan.
pub(crate) struct Views<'a> {
    pub(crate) follower: FollowerId,
    /// Whether the search starts only from pending lists.
    pub(crate) is_incremental: bool,
    /// The runtime's number for each edge table.
    pub(crate) tables: Vec<usize>,
    /// For each index, the frame of the function that brings it up to date, once that has run.
    pub(crate) filers: Vec<Option<FrameBox<'a>>>,
    /// While an index is taking in candidates for the first time, what the rule had cost before.
    pub(crate) filling_since: Option<u64>,
}

impl<'a> Frame<'a> {
    #[inline]
    pub(crate) fn views(&mut self) -> &mut Views<'a> {
        (self.adaptation.views.as_mut()).expect("only a fitted plan has views")
    }

    /// Its pending lists that hear of changes, each with its address.
    pub(crate) fn lists_awake(&self, listeners: &mut Listeners) -> Vec<(&List, *mut Pending)> {
        let (Some(views), Some(plan)) = (&self.adaptation.views, &self.adaptation.plan) else {
            return Vec::new();
        };
        let (follower, mut lists) = (listeners.follower(views.follower), Vec::new());
        let indexes = plan.search.indexes.values().enumerate();
        let of_indexes = indexes.map(|(number, index)| (Some(number), &index.lists));
        for (index, own) in [(None, &plan.search.lists)].into_iter().chain(of_indexes) {
            if index.is_none_or(|index| follower.index(index).0.is_awake()) {
                let first = follower.lists_of(index);
                lists.extend(own.values().zip((0..).map(|it| first.wrapping_add(it))));
            }
        }
        lists
    }
}

impl Context<'_, '_> {
    /// Makes a rule search by this plan from its next call on.
    pub(crate) fn fit(&mut self, plan: Rc<RulePlan>) -> Result<(), Error> {
        self.fit_unfilled(plan)?;
        self.fill_lists()
    }

    pub(crate) fn fill_lists(&mut self) -> Result<(), Error> {
        let graph = &mut *self.graph;
        Ok(graph.listeners.fill_lists(&graph.store, &graph.labels)?)
    }

    /// The same, but [`Self::fill_lists`] is still to be called.
    pub(super) fn fit_unfilled(&mut self, plan: Rc<RulePlan>) -> Result<(), Error> {
        let (rule, search) = (&*plan.rule, &plan.search);
        let earlier_plan = self.frame.adaptation.plan.clone();
        let mut earlier = self.release_views()?;
        let heirs = (earlier_plan.zip(earlier.as_ref()))
            .and_then(|(old, lists)| heirs(&old.search, lists, search));
        let (mut lists, mut indexes) = (Vec::new(), Vec::new());
        for list in search.lists.values() {
            let starts_full = list.starts_full && heirs.is_none();
            lists.push((self.watch_for(rule, list, Wake::empty())?, starts_full));
        }
        for index in search.indexes.values() {
            let spec = index_spec(&plan, index, self.machine.flavour);
            indexes.push((spec, self.watches_of(rule, index)?));
        }
        let tables = search.tables.values().map(|it| self.table_for(it));
        let (tables, pairs): (_, Vec<_>) = tables.collect::<Result<_, _>>()?;
        self.frame.header.pairs = pairs.into();
        let edge_watches = Vec::from_iter(search.edge_wakes.iter().map(edge_watch));
        let (store, listeners) = (&self.graph.store, &mut self.graph.listeners);
        let follower = listeners.add_follower(store, lists, &edge_watches, indexes)?;
        for &[from, to] in heirs.iter().flatten() {
            let own = listeners.follower(follower);
            earlier.iter_mut().for_each(|it| own.inherit(to, it, from));
        }
        if search.filters_pairs {
            listeners.follow_joined_pairs(store)?;
        }
        self.graph.retune();
        self.frame.header.lists = self.graph.listeners.follower(follower).lists_of(None);
        self.frame.header.windows = vec![Window::CLOSED; search.indexes.len()].into();
        let filers = search.indexes.keys().map(|_| None).collect();
        self.frame.adaptation.views = Some(Views {
            follower,
            is_incremental: search.is_incremental(),
            tables,
            filers,
            filling_since: None,
        });
        self.frame.adaptation.plan = Some(plan);
        Ok(())
    }

    /// Takes a rule back to its plain search.
    pub(crate) fn unfit(&mut self) -> Result<(), Error> {
        self.release_views().map(drop)
    }

    fn release_views(&mut self) -> Result<Option<Follower>, Error> {
        self.graph.catch_up()?;
        self.machine.generation += 1;
        self.frame.unlink();
        self.frame.adaptation.past_upkeep = self.upkeep();
        self.frame.adaptation.plan = None;
        let views = self.frame.adaptation.views.take();
        let follower = views.map(|it| self.graph.listeners.remove_follower(it.follower));
        self.graph.retune();
        Ok(follower)
    }

    fn watches_of(&mut self, rule: &NormalRule, index: &Index) -> Result<Vec<Watch>, Error> {
        let watch = |(id, list)| match id == Index::unfiled() {
            true => self.watch_for(rule, list, Wake::ANCHOR),
            false => self.watch_for(rule, list, Wake::FEEDER),
        };
        index.lists.iter().map(watch).collect()
    }

    fn watch_for(&mut self, rule: &NormalRule, list: &List, role: Wake) -> Result<Watch, Error> {
        let constant = list.label.as_deref().and_then(constant_list);
        let label = constant.map(|list| self.constant(&list)).transpose()?;
        let mut context = Vec::new();
        for (way, node) in rule.context_of(list.item) {
            let constants = self.constants_of(rule, node.into())?;
            if list.heeds_neighbours && !constants.0.is_empty() {
                context.push((sides(way)[0], constants));
            }
        }
        let changes = || list.wakes.iter().copied();
        Ok(Watch {
            context,
            degree_limits: list.degree_limits,
            constants: self.constants_of(rule, list.item)?,
            filter: filter(list.item, list.state),
            label: label.filter(|it| it.is_canonical()),
            wakes: Wake::from_iter(changes().map(wake)) | role,
            atoms: changes().filter_map(atom_watch).collect(),
        })
    }

    fn constants_of(&mut self, rule: &NormalRule, item: Item) -> Result<Constants, Error> {
        let mut constants = Vec::new();
        for (expected, part) in rule.parts_of(item) {
            if let Some(constant) = constant_list(std::slice::from_ref(expected)) {
                let atom = self.constant(&constant)?;
                let position = position(part.start());
                constants.extend(atom.is_canonical().then_some((position, atom)));
            }
        }
        Ok(Constants(constants))
    }

    fn table_for(&mut self, table: &EdgeTable) -> Result<(usize, *const Pairs), Error> {
        let edges = edges_marked(table.label.as_ref().map_or(Marks::ALL, |it| it.mark.into()));
        let pattern = match table.label.as_ref().map(|label| constant_list(&label.list)) {
            None => EdgePattern::Fixed(edges, None),
            Some(Some(list)) => EdgePattern::Fixed(edges, Some(self.constant(&list)?)),
            Some(None) => EdgePattern::Varying(edges),
        };
        Ok(self.graph.listeners.table_for(pattern)?)
    }
}

/// For each list of an old search that holds items, the list of a new one that takes them over.
/// Whether every match is found from those items does not depend on the routes, so no scan is needed.
fn heirs(old: &Search, lists: &Follower, new: &Search) -> Option<Vec<[usize; 2]>> {
    let is_simple = |it: &Search| it.is_incremental() && it.cases.len() == 1;
    let scanned = |it: &Search| Some(it.lists.values().find(|it| it.starts_full)?.item);
    // A new search may be meant to get through the scan sooner.
    if !is_simple(old) || !is_simple(new) || (lists.is_scanning() && scanned(old) != scanned(new)) {
        return None;
    }
    let heir = |(from, list): (usize, &List)| {
        let to = new.lists.values().position(|it| it.item == list.item)?;
        Some([from, to])
    };
    let waiting = (old.lists.values().enumerate()).filter(|it| !lists.has_none_on(it.0));
    waiting.map(heir).collect()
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
        position: position(start),
        wakes: match trend {
            Some(Trend::Rises) => Wake::RAISED,
            Some(Trend::Falls) => Wake::LOWERED,
            None => Wake::RAISED | Wake::LOWERED,
        },
    })
}

fn edge_watch(wake: &EdgeWake) -> EdgeWatch {
    let mut wakes = match wake.wanted {
        true => Wake::EDGE_MADE,
        false => Wake::EDGE_GONE,
    };
    wakes.set(Wake::EDGE_CHANGED, wake.labelled);
    let lists = wake.lists.map(|list| list.as_u32() as usize);
    EdgeWatch { lists, wakes }
}

/// Where an atom starts, as the runtime counts.
pub(super) fn position(start: Offset) -> isize {
    match start {
        Offset::Front(before) => before as isize,
        Offset::Back(after) => -(after as isize),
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

fn edges_marked(marks: Marks) -> Filter {
    Filter::edges(host_marks(marks))
}

pub(super) fn filter(item: Item, state: State) -> Filter {
    match item {
        Item::Node(_) => Filter::nodes(host_marks(state.marks), state.root),
        Item::Edge(_) => edges_marked(state.marks),
    }
}

fn index_spec(plan: &RulePlan, index: &Index, flavour: Flavour) -> IndexSpec {
    let edge = match index.anchor {
        Item::Edge(edge) => Some(&plan.rule.edges[edge]),
        Item::Node(_) => None,
    };
    // A relaxation goes along all the edges of a source, in whatever order.
    let selects = plan.depends_on_order && plan.search.relaxation.is_none();
    let flow = |(way, mark)| (sides(way), edges_marked(mark));
    IndexSpec {
        hub_end: (edge.zip(index.hub))
            .map(|(it, hub)| Direction::BOTH[usize::from(hub != it.ends[0])]),
        hub_degree: flavour.hub_degree(),
        spares_repeats: index.spares_repeats,
        walks_first: !flavour.eager && (index.orders.is_empty() || !selects),
        has_two_ways: edge.is_some_and(|edge| edge.is_bidirectional),
        orders: index.orders.len(),
        flow: index.orders.first().and_then(|order| order.flow).map(flow),
    }
}
