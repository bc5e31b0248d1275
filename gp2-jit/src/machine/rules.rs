//! The frames of the rules that a run has reached.

use gp2_syntax::{Program, RuleId};

use super::draw::Sampler;
use super::{FrameBox, Owner, Run};

pub(super) struct Rules<'a>(Vec<Uses<'a>>);

/// What one rule has for its calls, and for its draws.
#[derive(Default)]
struct Uses<'a> {
    frame: Option<FrameBox<'a>>,
    sampler: Option<Box<Sampler<'a>>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(program: &Program) -> Self {
        Self(program.rules.keys().map(|_| Uses::default()).collect())
    }

    #[inline]
    pub(super) fn frame(&mut self, rule: RuleId, run: &Run<'_, 'a>) -> &mut FrameBox<'a> {
        self.frame_and_sampler(rule, run).0
    }

    /// The latter is there only if the rule has been in a draw.
    #[inline]
    pub(super) fn frame_and_sampler(
        &mut self,
        rule: RuleId,
        run: &Run<'_, 'a>,
    ) -> (&mut FrameBox<'a>, Option<&Sampler<'a>>) {
        let Uses { frame, sampler } = &mut self.0[rule.as_u32() as usize];
        let frame = frame.get_or_insert_with(|| run.new_frame(Owner::Rule(rule)));
        (frame, sampler.as_deref())
    }

    #[inline]
    pub(super) fn sampler(&mut self, rule: RuleId, run: &mut Run<'_, 'a>) -> &mut Sampler<'a> {
        let sampler = &mut self.0[rule.as_u32() as usize].sampler;
        sampler.get_or_insert_with(|| Box::new(Sampler::new(rule, run)))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &FrameBox<'a>> {
        self.0.iter().flat_map(|Uses { frame, sampler }| {
            frame
                .iter()
                .chain(sampler.iter().flat_map(|it| it.frames()))
        })
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut FrameBox<'a>> {
        self.0.iter_mut().flat_map(|Uses { frame, sampler }| {
            frame
                .iter_mut()
                .chain(sampler.iter_mut().flat_map(|it| it.frames_mut()))
        })
    }
}
