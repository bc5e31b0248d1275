//! The places where a program calls rules.

use cranelift_entity::SecondaryMap;
use gp2_plan::{Flow, Op, OpId};
use gp2_syntax::{RuleId, Span};

/// One call of a rule, a set or a draw.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) rules: Vec<(RuleId, Span)>,
    /// Whether a rule is tried only if those before it can do without a match.
    pub(super) is_ordered: bool,
    pub(super) success: OpId,
    pub(super) failure: OpId,
}

/// Each call, at its first operation.
pub(super) type Calls = SecondaryMap<OpId, Option<Call>>;

pub(super) fn calls_of(flow: &Flow, ordered_sets: bool) -> Calls {
    let mut calls = Calls::new();
    for (id, &op) in &flow.ops {
        calls[id] = match op {
            Op::Apply {
                rule,
                span,
                success,
                failure,
            } => {
                // The rest of a set is lowered before its first rule.
                let rest = calls[failure].take_if(|_| flow.continues_set(failure));
                let (mut rules, failure) =
                    rest.map_or((Vec::new(), failure), |it| (it.rules, it.failure));
                rules.insert(0, (rule, span));
                Some(Call {
                    rules,
                    is_ordered: ordered_sets,
                    success,
                    failure,
                })
            }
            Op::Draw {
                draw,
                success,
                failure,
            } => Some(Call {
                rules: flow.draws[draw].rules.clone(),
                is_ordered: false,
                success,
                failure,
            }),
            _ => None,
        };
    }
    calls
}
