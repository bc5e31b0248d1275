//! Whether the innermost checkpoint can still be undone. If not, its graph is no part of the state.
//!
//! ```text
//! (pick; pay; tidy!)!       once `pay` is applied, the round cannot fail
//! ```

use cranelift_entity::SecondaryMap;
use gp2_plan::{Ending, Flow, Op, OpId};
use hashbrown::HashSet;

/// What may come before the innermost checkpoint is committed: its undoing, or a return.
#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    pub(super) undoes: bool,
    returns: [bool; 3],
}

impl Prospect {
    /// Where a run may go on, if the return is from this call.
    fn after(self, flow: &Flow, call: OpId) -> impl Iterator<Item = OpId> {
        let endings = Ending::ALL
            .into_iter()
            .filter(move |&it| self.returns[it as usize]);
        endings.map(move |ending| flow.after_call(call, ending))
    }
}

/// The prospect from each operation that has been asked about.
#[derive(Clone, Default)]
pub(super) struct Prospects(SecondaryMap<OpId, Option<Prospect>>);

impl Prospects {
    pub(super) fn at(&mut self, flow: &Flow, start: OpId) -> Prospect {
        match self.0[start] {
            Some(known) => known,
            None => {
                let found = self.find(flow, start);
                *self.0[start].insert(found)
            }
        }
    }

    /// The prospect of the caller, given that inside its call.
    pub(super) fn beyond(&mut self, flow: &Flow, call: OpId, inside: Prospect) -> Prospect {
        inside
            .after(flow, call)
            .fold(Prospect::default(), |all, op| {
                let one = self.at(flow, op);
                Prospect {
                    undoes: all.undoes || one.undoes,
                    returns: [0, 1, 2].map(|it| all.returns[it] || one.returns[it]),
                }
            })
    }

    fn find(&mut self, flow: &Flow, start: OpId) -> Prospect {
        let (mut prospect, mut seen) = (Prospect::default(), HashSet::new());
        // Each operation comes with how many further checkpoints are open there.
        let mut waiting = vec![(start, 0_usize)];
        while let Some((op, depth)) = waiting.pop().filter(|_| !prospect.undoes) {
            if !seen.insert(op) {
                continue;
            }
            match flow.ops[op] {
                Op::Return(ending) => prospect.returns[ending as usize] = true,
                Op::Undo(..) if depth == 0 => prospect.undoes = true,
                Op::Commit(..) if depth == 0 => {}
                Op::Call { procedure, .. } => {
                    let inside = self.at(flow, flow.procedures[procedure].entry);
                    waiting.extend(inside.after(flow, op).map(|next| (next, depth)));
                }
                mut other => {
                    let depth = other.depth_after(depth);
                    waiting.extend(other.successors().iter().map(|&next| (next, depth)));
                }
            }
        }
        prospect
    }
}
