//! Goes through the hosts of a test, smallest first, on all cores.

use std::iter::from_fn;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::thread;

use gp2_graph::internal::{Limits, STACK_ROOM};
use gp2_graph::isomorphism::coloured::Coloured;
use gp2_rt::memory;

use super::Test;
use super::judge::Judge;
use super::report::{Counterexample, Coverage, HostGroup, TestReport};
use super::runner::{Pace, Terms};
use super::shrink::{Shrinker, renumbered};
use super::verdict::{Assurance, Charge, Verdict};
use crate::family::Members;
use crate::native::with_room_on_stack;
use crate::{Error, Graph, Limit, Monitor, Options, Program};

const SEED: u64 = 1;
/// The states that a host may have: at most, and at least if it must share with many others.
const STATES: (f64, f64) = (5000.0, 500.0);
/// The states that all the hosts of one size share.
const SHARED_STATES: f64 = 1e7;
/// A random host gets this fraction of the states, as it seldom has few enough.
const RANDOM_SHARE: u64 = 20;
const RANDOM_NODES: usize = 12;
const MOST_NODES: usize = 1_000_000;
const MOST_TRACED: usize = 5000;
/// How many hosts the threads share out at first, and at most. A fault mostly shows early.
const BATCH: (usize, usize) = (32, 4096);

enum Host<'t> {
    Member(Coloured),
    Given(&'t Graph),
}

type Candidate<'t> = (HostGroup, Host<'t>);
type Finding = Result<Verdict<Box<Counterexample>>, Error>;

struct Search<'t> {
    program: &'t Program,
    test: &'t Test<'t>,
    terms: &'t Terms,
    max_states: Option<u64>,
    tried: AtomicUsize,
}

impl Program {
    /// Looks for a smallest host on which it does not do what the test says, on all cores.
    ///
    /// A host gets every choice if it has at most [`Options::max_states`] states, and otherwise random
    /// runs. By default that is 5,000, or fewer if there are thousands of hosts of its size. The time
    /// limit is that of the whole test. Like a [`Monitor`] it gives no error, but a report that is
    /// [stopped](TestReport::stopped_by). Without a seed, that is 1.
    pub fn test(&self, test: &Test<'_>, options: &Options) -> Result<TestReport, Error> {
        test.family.check()?;
        if test.random_nodes.max(test.max_nodes).max(test.min_nodes) > Some(MOST_NODES) {
            let message = format!("a test makes hosts of at most {MOST_NODES} nodes");
            return Err(Error::Usage(message));
        }
        let threads =
            (options.threads).map_or_else(memory::threads_for_cores, memory::affordable_threads);
        let terms = Terms {
            options: Options {
                limits: Limits {
                    max_memory: options.limits.max_memory,
                    rivals: (options.limits.rivals + 1) * threads - 1,
                    ..Limits::default()
                },
                root_reflecting: options.root_reflecting,
                ordered_sets: options.ordered_sets,
                ..Options::default()
            },
            budget: Arc::new(options.budget()),
            seed: options.seed.unwrap_or(SEED),
            max_steps: test.max_steps,
            most_traced: options.trace.unwrap_or(MOST_TRACED),
        };
        let search = Search {
            program: self,
            test,
            terms: &terms,
            max_states: options.max_states,
            tried: AtomicUsize::new(0),
        };
        let mut report = TestReport {
            counterexample: None,
            coverage: Vec::new(),
            idle_rules: Vec::new(),
            stopped_by: None,
            seed: terms.seed,
        };
        match with_room_on_stack(|| search.fill_in(&mut report, threads)) {
            Err(reason @ (Error::Limit { .. } | Error::Cancelled)) => {
                report.stopped_by = Some(reason)
            }
            done => done?,
        }
        Ok(report)
    }
}

impl<'t> Search<'t> {
    fn fill_in(&self, report: &mut TestReport, threads: usize) -> Result<(), Error> {
        let judges = (0..threads).map(|_| Judge::new(self.program, self.test, self.terms));
        let mut judges = judges.collect::<Result<Vec<_>, _>>()?;
        let (mut hosts, mut size) = (self.hosts(), BATCH.0);
        loop {
            let batch = hosts.by_ref().take(size).collect::<Result<Vec<_>, _>>()?;
            if batch.is_empty() {
                report.idle_rules = self.idle_rules(&report.coverage, &judges);
                return Ok(());
            }
            for ((group, _), finding) in batch.iter().zip(self.examine_all(&batch, &mut judges)) {
                let count = match finding? {
                    Verdict::Wrong(counterexample) => {
                        report.counterexample = Some(*counterexample);
                        return Ok(());
                    }
                    Verdict::LeftOut => &mut row(report, group).left_out,
                    Verdict::Right(Assurance::Proved) => &mut row(report, group).proved,
                    Verdict::Right(Assurance::Sampled) => &mut row(report, group).sampled,
                    Verdict::Right(Assurance::Undecided) => &mut row(report, group).undecided,
                };
                *count += 1;
            }
            size = BATCH.1.min(4 * size);
        }
    }

    fn idle_rules(&self, coverage: &[Coverage], judges: &[Judge<'t>]) -> Vec<String> {
        let proved: usize = coverage.iter().map(|it| it.proved).sum();
        // Only searches note which rules apply, and one that is cut short sees just the first few.
        if proved <= coverage.iter().map(|it| it.sampled + it.undecided).sum() {
            return Vec::new();
        }
        let idle = (judges.iter().map(Judge::idle_rules)).reduce(|all, own| &all & &own);
        let name = |rule| self.program.unit.program.rules[rule].origin.path.clone();
        idle.into_iter().flatten().map(name).collect()
    }

    fn hosts(&self) -> Box<dyn Iterator<Item = Result<Candidate<'t>, Error>> + '_> {
        let test = self.test;
        if let Some(given) = &test.given {
            let mut hosts = Vec::from_iter(given.iter().copied().enumerate());
            hosts.sort_by_key(|(_, host)| (host.node_count(), host.edge_count()));
            let candidate = |(position, host)| Ok((HostGroup::Given(position), Host::Given(host)));
            return Box::new(hosts.into_iter().map(candidate));
        }
        let exhausted = test.exhausted_nodes();
        let all = (test.fewest_nodes()..=exhausted).flat_map(move |nodes| {
            let mut members = Members::new(&test.family, nodes);
            from_fn(move || members.next(&self.terms.budget).transpose())
                .map(move |member| Ok((HostGroup::All(nodes), Host::Member(member?))))
        });
        let least = test.fewest_nodes().max(exhausted + 1);
        let sizes = least..=test.random_nodes.unwrap_or(RANDOM_NODES.max(least + 3));
        let (count, size_count) = (test.random_hosts, sizes.clone().count());
        let mut random = fastrand::Rng::with_seed(self.terms.seed);
        let larger = (0..count)
            .take_while(move |_| size_count > 0)
            .map(move |number| {
                // The last host has the greatest size, even if there are fewer hosts than sizes.
                let step = ((number + 1) as f64 / count as f64 * size_count as f64).ceil() as usize;
                let member = test.family.random(least + step - 1, &mut random);
                Ok((HostGroup::Random(sizes.clone()), Host::Member(member)))
            });
        Box::new(all.chain(larger))
    }

    /// What comes of each host, up to the first that ends the test.
    fn examine_all(
        &self,
        batch: &[Candidate<'t>],
        judges: &mut [Judge<'t>],
    ) -> impl Iterator<Item = Finding> + use<> {
        let findings = Vec::from_iter(batch.iter().map(|_| OnceLock::new()));
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(batch.len()));
        let work = |judge: &mut Judge<'t>| loop {
            let position = next.fetch_add(1, Relaxed);
            let is_wanted = || position < end.load(Relaxed);
            if !is_wanted() {
                break;
            }
            let finding = self.examine(judge, &batch[position], is_wanted);
            if matches!(finding, Err(_) | Ok(Verdict::Wrong(_))) {
                end.fetch_min(position + 1, Relaxed);
            }
            findings[position].get_or_init(|| finding);
            (self.terms.budget).publish_hosts(self.tried.fetch_add(1, Relaxed) + 1);
        };
        let (own, others) = judges.split_first_mut().expect("there is a thread");
        thread::scope(|scope| {
            for judge in others.iter_mut().take(batch.len() - 1) {
                // A thread that cannot be started leaves its share to the others.
                let helper = thread::Builder::new().stack_size(2 * STACK_ROOM);
                drop(helper.spawn_scoped(scope, || work(judge)));
            }
            work(own);
        });
        findings.into_iter().map_while(OnceLock::into_inner)
    }

    /// How many states a host of this group may have.
    fn states(&self, group: &HostGroup) -> u64 {
        let hosts = match group {
            HostGroup::All(nodes) => self.test.family.estimate(*nodes),
            _ => 1.0,
        };
        let share = (SHARED_STATES / hosts / 100.0).round() * 100.0;
        (self.max_states).unwrap_or(share.clamp(STATES.1, STATES.0) as u64)
    }

    fn examine(
        &self,
        judge: &mut Judge<'t>,
        (group, host): &Candidate<'t>,
        is_wanted: impl Fn() -> bool,
    ) -> Finding {
        let host = match host {
            Host::Member(member) => self.test.family.build(member)?,
            Host::Given(graph) => graph.try_clone()?,
        };
        let states = match group {
            HostGroup::Random(_) => self.states(group).div_ceil(RANDOM_SHARE),
            _ => self.states(group),
        };
        Ok(match judge.judge(&host, states, Pace::Patient)? {
            Verdict::LeftOut => Verdict::LeftOut,
            Verdict::Right(assurance) => Verdict::Right(assurance),
            Verdict::Wrong(charge) => {
                let mut pursue =
                    |pace| self.pursue(judge, (&host, &charge), group, pace, &is_wanted);
                // Each smaller host on which a run has no end either would take all the steps.
                let hastily = (charge.is_overrun().then(|| pursue(Pace::Hasty))).transpose()?;
                let found = match hastily.flatten() {
                    None => pursue(Pace::Patient)?,
                    found => found,
                };
                match found {
                    Some(counterexample) => Verdict::Wrong(counterexample.into()),
                    None => Verdict::Right(Assurance::Undecided),
                }
            }
        })
    }

    /// Shrinks a host that seems faulty, and confirms the fault. A guess about the model on a large host
    /// mostly becomes a proof on the way.
    fn pursue(
        &self,
        judge: &mut Judge<'t>,
        (host, charge): (&Graph, &Charge),
        group: &HostGroup,
        pace: Pace,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Option<Counterexample>, Error> {
        let (states, mut is_suspicion) = (self.states(group), charge.is_suspicion());
        let is_faulty = |host: &Graph| {
            if !is_wanted() {
                return Err(Error::Cancelled);
            }
            Ok(match judge.judge(host, states, pace)? {
                // A fault is not given up for a suspicion, which may come to nothing.
                Verdict::Wrong(charge) if is_suspicion || !charge.is_suspicion() => {
                    is_suspicion = charge.is_suspicion();
                    true
                }
                _ => false,
            })
        };
        let mut shrinker = Shrinker::new(host.try_clone()?, &self.test.family, is_faulty);
        let is_minimal = match shrinker.shrink() {
            Err(Error::Limit {
                limit: Limit::Time(_),
                ..
            }) => false,
            done => done.map(|()| true)?,
        };
        // The time limit must not cost a fault that has been found, and this is bounded by counting.
        let outer = self.terms.budget.clone();
        let is_cancelled = move || matches!(outer.check(), Err(Error::Cancelled));
        let untimed = Options::default().monitor(&Monitor::asking(is_cancelled));
        let terms = Terms {
            budget: Arc::new(untimed.budget()),
            ..self.terms.clone()
        };
        let mut judge = Judge::new(self.program, self.test, &terms)?;
        let mut confirm = |host| judge.confirm(host, group.clone(), states);
        // Random runs go otherwise on other ids, and may then miss the fault.
        let tidy = match group {
            HostGroup::Given(_) => None,
            _ if shrinker.host.node_count() > RANDOM_NODES => None,
            _ => confirm(renumbered(&shrinker.host)?)?,
        };
        let found = match tidy {
            None => confirm(shrinker.host)?,
            found => found,
        };
        Ok(found.map(|found| Counterexample {
            is_minimal,
            ..found
        }))
    }
}

/// The counts of a group, which is the last so far.
fn row<'r>(report: &'r mut TestReport, group: &HostGroup) -> &'r mut Coverage {
    let rows = &mut report.coverage;
    if rows.last().is_none_or(|last| last.group != *group) {
        rows.push(Coverage {
            group: group.clone(),
            proved: 0,
            sampled: 0,
            undecided: 0,
            left_out: 0,
        });
    }
    rows.last_mut().expect("there is a row now")
}
