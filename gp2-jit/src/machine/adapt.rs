//! Switches a rule to its incremental search, once its plain one has proved wasteful.
//!
//! A plain search that tries a few candidates for each call, or scans the graph once or twice, is
//! as good as any, and following changes would only slow the rest of the program. So a rule is
//! switched when it has tried more than that: it has then wasted time linear in the run so far.

use gp2_plan::{Callee, Change, Index, Item, List, Offset, Part, Search, State, Way};
use gp2_rt::{Direction, EdgeWatch, Filter, IndexSpec, KeyPart, MARKS, Subject, Wake, Watch};
use gp2_syntax::RuleId;

use super::{Context, sample};
use crate::Error;
use crate::emit::{constant_list, host_mark};
use crate::native::Replanned;

/// The candidates that a plain search may try: for each call, for each item of the graph, and in
/// any case, since compiling it again costs about as much as those.
const STEPS_PER_CALL: u64 = 16;
const STEPS_PER_ITEM: u64 = 2;
const FREE_STEPS: u64 = 50_000;

impl Context<'_, '_> {
    pub(super) fn may_adapt(&self) -> bool {
        self.machine.options.incremental
            && !self.frame.is_incremental
            && self.frame.survey.is_none()
    }

    /// Returns whether the rule has been switched.
    pub(super) fn adapt(&mut self) -> Result<bool, Error> {
        let items = self.graph.store.item_count() as u64;
        let allowed = STEPS_PER_CALL * self.frame.calls + STEPS_PER_ITEM * items + FREE_STEPS;
        let allowed = self.machine.options.audit.restless.unwrap_or(allowed);
        match self.frame.callee {
            Callee::Rule(rule) if self.may_adapt() && self.frame.steps() > allowed => {
                self.make_incremental(rule)?;
                // The call that is going on starts over, and is counted again.
                self.frame.calls -= 1;
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    pub(super) fn make_incremental(&mut self, rule: RuleId) -> Result<(), Error> {
        let statistics = sample(self.graph);
        let Replanned { plan, function } =
            (self.machine.unit).replan(rule, self.flavour(), &statistics)?;
        self.listen_for(&plan.search)?;
        self.frame.is_incremental = true;
        self.install(function)
    }

    fn listen_for(&mut self, search: &Search) -> Result<(), Error> {
        self.graph.listen()?;
        let first_list = self.graph.listeners.list_count();
        self.frame.first_list = first_list;
        self.frame.first_index = self.graph.listeners.index_count();
        for list in search.lists.values() {
            let watch = self.watch_for(list)?;
            let number = self.graph.listeners.add_list(watch);
            self.machine.lists = self.graph.listeners.lists_base();
            if list.starts_full {
                self.graph.fill_list(number)?;
            }
        }
        for wake in &search.edge_wakes {
            let mut wakes = Wake::empty();
            wakes.set(Wake::EDGE_MADE, wake.wanted);
            wakes.set(Wake::EDGE_GONE, !wake.wanted);
            wakes.set(Wake::EDGE_CHANGED, wake.labelled);
            let lists = wake.lists.map(|list| first_list + list.as_u32() as usize);
            (self.graph.listeners).add_edge_watch(EdgeWatch { lists, wakes });
        }
        for index in search.indexes.values() {
            self.graph.listeners.add_index(index_spec(index));
        }
        Ok(())
    }

    fn watch_for(&mut self, list: &List) -> Result<Watch, Error> {
        let constant = list.label.as_deref().and_then(constant_list);
        Ok(Watch {
            filter: filter(matches!(list.item, Item::Node(_)), Some(list.state)),
            label: (constant.map(|list| self.constant(&list)).transpose()?)
                .filter(|it| it.is_canonical()),
            wakes: list.wakes.iter().map(|&change| wake(change)).collect(),
        })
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
    }
}

fn filter(of_nodes: bool, state: Option<State>) -> Filter {
    let marks = match state.map(|state| host_mark(state.mark)) {
        None => &MARKS[..],
        Some(None) => &MARKS[1..],
        Some(Some(mark)) => &[mark],
    };
    match of_nodes {
        true => Filter::nodes(marks, state.and_then(|state| state.root)),
        false => Filter::edges(marks),
    }
}

fn index_spec(index: &Index) -> IndexSpec {
    let subject = match index.subject {
        gp2_plan::Subject::Anywhere(_) => Subject::Anywhere,
        gp2_plan::Subject::Edges { way, to, .. } => Subject::Edges {
            directions: match way {
                Way::Out => &[Direction::Out],
                Way::In => &[Direction::In],
                Way::Either => &Direction::BOTH,
            },
            by_far_end: to.is_some(),
        },
    };
    let of_nodes = matches!(index.subject, gp2_plan::Subject::Anywhere(Item::Node(_)));
    let key_part = |part: &Part| match *part {
        Part::Whole => KeyPart::Whole,
        Part::Atom(Offset::Front(before)) => KeyPart::Front(before),
        Part::Atom(Offset::Back(after)) => KeyPart::Back(after - 1),
        Part::Atoms(..) => unreachable!("no key is a slice"),
    };
    IndexSpec {
        subject,
        filter: filter(of_nodes, index.state),
        parts: index.parts.iter().map(key_part).collect(),
    }
}
