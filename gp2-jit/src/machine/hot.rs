//! Compiles a loop whole, once it has gone round often enough to pay for that.
//!
//! The code of a loop has its rules' plans and every pending list built in. So all of it is
//! outdated when a rule changes its search, and made again when the loop is hot again.

use std::rc::Rc;

use gp2_plan::{Op, OpId, Position, Region, RulePlan};
use gp2_rt::{Listeners, NodeList, Pending, Wake};
use gp2_syntax::RuleId;

use super::interpreter::Interpreter;
use super::rules::Rules;
use super::supervise::Stopwatch;
use super::{FrameBox, Owner, Status, Stopped};
use crate::emit::{Inlined, Subscription, Subscriptions, Surroundings};
use crate::native::PendingFunction;

/// The most steps, in all the searches of a loop, that are compiled as one function.
const MOST_STEPS: usize = 6000;
/// Of those, the most in searches with pending lists. The agenda serves a larger set of such better.
const MOST_LISTED_STEPS: usize = 1500;
/// A round counts once more towards the heat of its loop for each so many calls that it interprets.
const CALLS_PER_ROUND: u64 = 4;
/// Each rewrite may have code for each list, so there may be no more lists than this.
const MOST_LISTS: usize = 256;

/// The code of a loop, and what it was made for.
pub(super) struct Compiled<'a> {
    frame: FrameBox<'a>,
    /// Present until the frame is linked.
    pending: Option<PendingFunction>,
    region: Region,
    generation: u64,
    is_guarded: bool,
}

impl<'a> Interpreter<'_, 'a> {
    /// Counts a round of a loop, or else runs its code and returns where that has stopped.
    #[inline]
    pub(super) fn run_compiled(&mut self, head: OpId) -> Result<Option<OpId>, Stopped> {
        let (is_guarded, generation) =
            (self.run.graph().depth() > 0, self.run.machine().generation);
        let rounds = 1 + std::mem::take(&mut self.recent_calls) / CALLS_PER_ROUND;
        let heat = self.heats.at(head);
        let outdated = (heat.compiled)
            .take_if(|it| it.generation != generation || (is_guarded && !it.is_guarded));
        if outdated.is_some_and(|it| it.pending.is_some()) {
            heat.cool();
        }
        if heat.compiled.as_ref().is_none_or(|it| it.pending.is_some()) {
            if heat.warm(rounds) && heat.compiled.is_none() {
                self.start_compiling(head, is_guarded)?;
            }
            if self.heats.at(head).rounds_to_go() > 0 || !self.take_up(head)? {
                return Ok(None);
            }
        }
        self.enter(head).map(Some)
    }

    fn enter(&mut self, head: OpId) -> Result<OpId, Stopped> {
        let heat = self.heats.at(head);
        let Compiled { frame, region, .. } = &mut **heat.compiled.as_mut().expect("it has code");
        self.run
            .serve(frame, |it| Ok(it.graph.bypass_trail(true)?))?;
        if self.options.profile {
            self.run.machine().lap = Some(Stopwatch::start(self.run.graph()));
        }
        let status = self.run.call(frame, 0);
        // Its code feeds lists without waking anyone.
        self.agenda.wake_all();
        self.run
            .serve(frame, |it| Ok(it.graph.bypass_trail(false)?))?;
        let exit = OpId::from_u32(frame.header.exit as u32);
        let Position { ref calls, op } = region.ops[exit].position;
        self.calls.extend(calls);
        let has_ended = calls.is_empty() && !self.flow.span_of(head).contains(&op);
        if self.is_supervised
            && let Op::Apply { rule, .. } = region.ops[exit].op
        {
            let frame = self.rules.frame(rule, &self.run);
            self.run.break_off(frame, op, status.is_err())?;
        }
        match (status?, region.ops[exit].op) {
            (Status::AGAIN, Op::Apply { .. }) => self.attend_to(op)?,
            // Only a test compiles a call that is in no loop, and can fail the run.
            _ if let Op::Apply { next, .. } = self.flow.ops[head]
                && has_ended
                && op == next[1] =>
            {
                self.unmatched = Some(head)
            }
            // It has come to a rule that it leaves out, and has done so often.
            _ if !has_ended && heat.warm(1) => heat.compiled = None,
            _ => {}
        }
        Ok(op)
    }

    /// Hands a loop to the compiler, if it is small enough, and warm enough for its size.
    #[cold]
    fn start_compiling(&mut self, head: OpId, is_guarded: bool) -> Result<(), Stopped> {
        let (unit, options) = (self.unit, self.options);
        let outer = self.flow.loop_around(head, &self.calls);
        if outer.is_some_and(|outer| self.heats.defer(head, outer)) {
            return Ok(());
        }
        let after_success = |apply| {
            let is_wanted = options.audit.inline || self.heats.at(apply).is_reached();
            is_wanted.then(|| self.heats.after_success(unit, options, apply))
        };
        let region = Region::of(self.flow, head, MOST_STEPS, after_success).unwrap_or_default();
        self.retire_views_before(head)?;
        let members = region.rules().map(|it| self.member(it));
        let members: Vec<_> = members.collect::<Result<_, _>>()?;
        let steps = members.iter().map(|it| it.steps).sum();
        let listed = members.iter().filter(|it| !it.plan.search.lists.is_empty());
        let listed_steps: usize = listed.map(|it| it.steps).sum();
        let owner = Owner::Procedure(self.flow.procedure_of(head));
        let mut frame = self.run.new_frame(owner);
        let second_root = self.run.graph().store.nodes_on(NodeList::ROOTS).nth(1);
        let (home, heat) = (frame.address().addr(), self.heats.at(head));
        let surroundings = Surroundings {
            rules: members.iter().map(|it| it.inlined(home)).collect(),
            subscriptions: subscriptions(&self.rules, &mut self.run.graph().listeners, home),
            has_many_roots: second_root.is_some(),
            flavour: self.run.machine().flavour,
            is_guarded,
        };
        if region.ops.is_empty()
            || steps > MOST_STEPS
            || listed_steps > MOST_LISTED_STEPS
            || surroundings.subscriptions.lists.len() > MOST_LISTS
        {
            heat.is_refused = true;
            heat.cool();
        } else if heat.is_warm_for(steps) {
            let pending =
                (self.run).serve(&mut frame, |_| unit.start_region(&region, &surroundings))?;
            heat.await_code(steps);
            if heat.rounds_to_go() > 0 && options.limits.rivals == 0 {
                pending.start();
            }
            let (pending, generation) = (Some(pending), self.run.machine().generation);
            heat.compiled = Some(Box::new(Compiled {
                frame,
                pending,
                region,
                generation,
                is_guarded,
            }));
        }
        Ok(())
    }

    fn member(&mut self, rule: RuleId) -> Result<Member, Stopped> {
        const BYTES_PER_STEP: usize = 32;
        self.serve_rule(rule, |it| {
            let (plan, text) = (it.plan()?, it.origin().text());
            let header = &it.frame.header;
            Ok(Member {
                rule,
                steps: (1 + plan.search.steps().len()).max(text.len() / BYTES_PER_STEP),
                plan,
                addresses: [
                    header.itself.expose_provenance(),
                    header.lists.expose_provenance(),
                ],
            })
        })
    }

    /// Links the code that has been compiled for a loop, and returns whether there is any.
    #[cold]
    fn take_up(&mut self, head: OpId) -> Result<bool, Stopped> {
        let heat = self.heats.at(head);
        let Some(compiled) = &mut heat.compiled else {
            return Ok(false);
        };
        let pending = compiled.pending.take().expect("code is taken up once");
        let function = self.run.serve(&mut compiled.frame, |it| {
            let function = pending.collect()?;
            it.install(function.clone()).map(|()| function)
        })?;
        for rule in compiled.region.rules() {
            (self.rules.frame(rule, &self.run)).make_room_for(&function.needs);
        }
        heat.cool();
        Ok(true)
    }
}

/// A rule of a loop that is being compiled.
struct Member {
    rule: RuleId,
    plan: Rc<RulePlan>,
    /// The size of its code, for which the length of its text stands in where it has long labels.
    steps: usize,
    /// Those of its frame and of its pending lists.
    addresses: [usize; 2],
}

impl Member {
    fn inlined(&self, home: usize) -> (RuleId, Inlined<'_>) {
        let (plan, [frame, lists]) = (&*self.plan, self.addresses.map(|it| offset(it, home)));
        (self.rule, Inlined { plan, frame, lists })
    }
}

/// An address as seen from the frame of a loop. It seldom needs more than an instruction has room for.
fn offset(address: usize, home: usize) -> i64 {
    address.wrapping_sub(home) as i64
}

fn subscriptions<'m>(
    rules: &'m Rules<'_>,
    listeners: &mut Listeners,
    home: usize,
) -> Subscriptions<'m> {
    let mut subscriptions = Subscriptions {
        has_tables: listeners.have_tables_awake(),
        has_joined_pairs: listeners.follows_joined_pairs(),
        ..Subscriptions::default()
    };
    for frame in rules.iter() {
        let Some(plan) = frame.adaptation.fitted_plan() else {
            continue;
        };
        let subscription = |(list, address): (_, *mut Pending)| Subscription {
            reader: &plan.rule,
            list,
            offset: offset(address.expose_provenance(), home),
        };
        if !listeners.deaf.contains(Wake::COMPILED) {
            let lists = frame.lists_awake(listeners).into_iter();
            subscriptions.lists.extend(lists.map(subscription));
        }
        subscriptions.edge_wakes.extend(&plan.search.edge_wakes);
    }
    subscriptions
}
