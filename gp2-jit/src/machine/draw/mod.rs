//! The commands `[r, s]` and `g_uniform:[r, s]`: which rule a draw applies.

mod chance;
mod sampler;
mod stepper;
mod tasks;

use gp2_plan::{OpId, RuleCall};
use gp2_syntax::{RuleId, Span, Weighting};

pub(super) use self::chance::Chance;
pub(crate) use self::chance::Script;
pub(super) use self::sampler::Sampler;
pub(crate) use self::stepper::{Stepper, stepping};
use super::interpreter::Interpreter;
use super::supervise::Stopwatch;
use super::{Run, Status, Stopped};

type Member = (RuleId, Span);

impl<'r, 'a> Interpreter<'r, 'a> {
    /// Applies one of the rules of a draw, and returns whether any had a match.
    pub(super) fn draw(&mut self, at: OpId, draw: &RuleCall) -> Result<bool, Stopped> {
        if draw.weighting == Some(Weighting::ByMatch) || draw.rules.len() == 1 {
            return self.draw_match(at, &draw.rules);
        }
        let weights = Vec::from_iter(draw.rules.iter().map(|&(rule, _)| match draw.weighting {
            Some(Weighting::Even) => 0.0,
            _ => self.weight(rule),
        }));
        let Some(first) = self.run.machine().chance.weighted(&weights) else {
            return Ok(false);
        };
        if self.draw_match(at, &draw.rules[first..=first])? {
            return Ok(true);
        }
        // To draw again when a rule has no match is to draw among those that have one.
        let others = self.run.machine().chance.in_drawn_order(&weights);
        for chosen in others.filter(|&it| it != first) {
            if self.draw_match(at, &draw.rules[chosen..=chosen])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Its logarithm.
    fn weight(&self, rule: RuleId) -> f64 {
        libm::log(self.unit.program.rules[rule].weight)
    }

    /// Draws from the matches of all these rules, each of which has the weight of its rule.
    fn draw_match(&mut self, at: OpId, members: &[Member]) -> Result<bool, Stopped> {
        for &member in members {
            self.with_sampler(member, |sampler, run| sampler.open(run).map(|()| false))?;
        }
        while let Some(chosen) = self.choose(members) {
            self.tick(at)?;
            if self.with_sampler(members[chosen], Sampler::try_once)? {
                return Ok(true);
            }
        }
        let is_supervised = self.is_supervised;
        for &member in members.iter().filter(|_| is_supervised) {
            self.trace_call(member, Status::NO_MATCH)?;
        }
        Ok(false)
    }

    /// The rule that is to make the next try: each in proportion to all that it could try.
    fn choose(&mut self, members: &[Member]) -> Option<usize> {
        if let &[(rule, _)] = members {
            let pools = self.rules.sampler(rule, &mut self.run).pools();
            return pools.iter().all(|pool| !pool.is_empty()).then_some(0);
        }
        let weights = Vec::from_iter(members.iter().map(|&(rule, _)| {
            let weight = self.weight(rule);
            let pools = self.rules.sampler(rule, &mut self.run).pools();
            let sizes = pools.iter().map(|it| libm::log(it.len() as f64));
            weight + sizes.sum::<f64>()
        }));
        self.run.machine().chance.weighted(&weights)
    }

    /// Does some work of a rule's sampler, which tells whether it has applied the rule.
    #[inline]
    fn with_sampler(
        &mut self,
        member: Member,
        work: impl FnOnce(&mut Sampler<'a>, &mut Run<'r, 'a>) -> Result<bool, Stopped>,
    ) -> Result<bool, Stopped> {
        let sampler = self.rules.sampler(member.0, &mut self.run);
        if !self.is_supervised {
            return work(sampler, &mut self.run);
        }
        let stopwatch = Stopwatch::start(self.run.graph());
        let outcome = work(sampler, &mut self.run);
        stopwatch.stop(self.run.graph(), &mut sampler.tally);
        match outcome {
            Ok(false) => {}
            Ok(true) => {
                sampler.tally.applications += 1;
                self.trace_call(member, Status::SUCCESS)?;
            }
            Err(Stopped) => self.trace_call(member, Status::STOPPED)?,
        }
        outcome
    }

    fn trace_call(&mut self, (rule, span): Member, status: Status) -> Result<(), Stopped> {
        self.serve(|it| it.trace_call(rule, span, status))
    }
}
