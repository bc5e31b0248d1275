//! Where a run is to pause: at the rules and nodes that the user has named, or after so many steps.

use gp2_jit::{Focus, Program, TraceEvent, TraceShape, TraceStep, Watching};

use crate::problem::{Problem, Result};
use crate::terminal;

/// How far a run goes, unless it comes to a breakpoint first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pace {
    /// This many steps of any kind.
    Steps(u64),
    /// This many applications of rules.
    Applications(u64),
    /// To its end.
    Continue,
    /// To its end, past all breakpoints.
    Finish,
}

#[derive(Clone, Default)]
pub(super) struct Breakpoints {
    rules: Vec<String>,
    nodes: Vec<String>,
}

impl Breakpoints {
    pub(super) fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.nodes.is_empty()
    }

    pub(super) fn add_rule(&mut self, name: &str, program: &Program) -> Result<()> {
        program.rule_picture(name)?;
        if !self.rules.iter().any(|it| it == name) {
            self.rules.push(name.to_owned());
        }
        terminal::say(format!("a run will pause when {name} is applied"));
        Ok(())
    }

    pub(super) fn add_node(&mut self, id: String) {
        terminal::say(format!(
            "a run will pause when node {id} or one of its edges changes"
        ));
        if !self.nodes.contains(&id) {
            self.nodes.push(id);
        }
    }

    /// Removes the breakpoint with this name, or else all.
    pub(super) fn remove(&mut self, name: Option<&str>) -> Result<()> {
        let is_named = |it: &mut String| name.is_none_or(|name| it == name);
        let removed = self.rules.extract_if(.., is_named).count()
            + self.nodes.extract_if(.., is_named).count();
        if let (Some(name), 0) = (name, removed) {
            let problem = Problem::usage(format!("no run pauses at `{name}`"));
            return Err(problem.with_hint("`:break` lists where runs pause"));
        }
        self.list();
        Ok(())
    }

    pub(super) fn list(&self) {
        let nodes = self.nodes.iter().map(|id| format!("node {id}"));
        let all = Vec::from_iter(
            self.rules
                .iter()
                .map(|it| format!("rule {it}"))
                .chain(nodes),
        );
        terminal::say(match all.is_empty() {
            true => "there are no breakpoints".to_owned(),
            false => format!("runs pause at {}", all.join(", ")),
        });
    }

    /// Why a run is to pause after this step, if it is.
    pub(super) fn hit_by(&self, step: &TraceStep) -> Option<String> {
        if let TraceEvent::Applied { rule, .. } = &step.event {
            let is_named = |name: &&String| rule == *name || rule.ends_with(&format!(".{name}"));
            if let Some(name) = self.rules.iter().find(is_named) {
                return Some(format!("paused at rule {name}"));
            }
        }
        let items = step.items();
        let changed = step
            .changes
            .iter()
            .filter_map(|it| it.0.as_ref().or(it.1.as_ref()));
        let mut touched = changed.flat_map(|item| match item.shape {
            TraceShape::Edge { source, target } => [source, target],
            TraceShape::Node { .. } => [item.key; 2],
        });
        touched.find_map(|key| match &items[&key].shape {
            TraceShape::Node { id, .. } if self.nodes.contains(id) => {
                Some(format!("paused at node {id}"))
            }
            _ => None,
        })
    }

    /// The steps that must be seen to keep a pace, from this many applications on. The run is fast
    /// over all others.
    pub(super) fn watching(&self, pace: Pace, applications: u64, program: &Program) -> Watching {
        // An edit may have taken a rule away.
        let rules = Vec::from_iter(
            self.rules
                .iter()
                .filter(|it| program.rule_picture(it).is_ok()),
        );
        let has_none = rules.is_empty() && self.nodes.is_empty();
        Watching::Refocus(match pace {
            Pace::Finish => return Watching::Leave,
            // No application is wanted, but an error still is.
            Pace::Continue if has_none => Focus::default().from(u64::MAX),
            Pace::Continue => {
                let focus = rules
                    .iter()
                    .fold(Focus::default().either(), |focus, it| focus.rule(it));
                self.nodes.iter().fold(focus, |focus, it| focus.node(it))
            }
            Pace::Applications(count) if has_none => {
                Focus::default().from(applications.saturating_add(count))
            }
            Pace::Applications(_) | Pace::Steps(_) => Focus::default(),
        })
    }
}
