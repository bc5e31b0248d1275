//! How one program has fared, and that as JSON.

use std::path::{Path, PathBuf};

use gp2_jit::{Counterexample, Coverage, Error, Graph, HostGroup, Outcome, TestReport};
use serde_json::{Value, json};

use crate::problem::{Result, Status};
use crate::{json, steps};

pub(super) struct Entry<'a> {
    pub(super) path: &'a Path,
    /// The user's own hosts.
    files: &'a [PathBuf],
    pub(super) report: Result<TestReport>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    Passed,
    Wrong,
    /// It is no program, or the test could not go on.
    Invalid,
    /// There was no host on which to say anything.
    Untested,
    Stopped,
    Interrupted,
}

impl Standing {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Wrong => "wrong",
            Self::Invalid => "invalid",
            Self::Untested => "untested",
            Self::Stopped | Self::Interrupted => "stopped",
        }
    }

    pub(super) fn status(self) -> Status {
        match self {
            Self::Passed => Status::Success,
            Self::Wrong | Self::Invalid => Status::Failed,
            Self::Untested => Status::BadInput,
            Self::Stopped => Status::Stopped,
            Self::Interrupted => Status::Interrupted,
        }
    }
}

impl<'a> Entry<'a> {
    pub(super) fn new(path: &'a Path, files: &'a [PathBuf], report: Result<TestReport>) -> Self {
        Self {
            path,
            files,
            report,
        }
    }

    pub(super) fn standing(&self) -> Standing {
        let Ok(report) = &self.report else {
            return Standing::Invalid;
        };
        match (&report.counterexample, &report.stopped_by) {
            (Some(_), _) => Standing::Wrong,
            (_, Some(Error::Cancelled)) => Standing::Interrupted,
            (_, Some(_)) => Standing::Stopped,
            _ if report.passed() => Standing::Passed,
            _ => Standing::Untested,
        }
    }

    pub(super) fn counterexample(&self) -> Option<&Counterexample> {
        self.report.as_ref().ok()?.counterexample.as_ref()
    }

    fn coverage(&self) -> &[Coverage] {
        self.report.as_ref().map_or(&[], |it| &it.coverage)
    }

    /// How many hosts are proved, sampled, undecided and left out.
    pub(super) fn totals(&self) -> [usize; 4] {
        std::array::from_fn(|which| self.coverage().iter().map(|it| counts(it)[which]).sum())
    }

    /// Why it has not passed.
    pub(super) fn reason(&self) -> Option<String> {
        let report = match &self.report {
            Ok(report) => report,
            Err(problem) => return Some(problem.headline()),
        };
        Some(
            match (&report.counterexample, &report.stopped_by, self.totals()) {
                (Some(found), ..) => found.reason.clone(),
                (_, Some(Error::Limit { limit, .. }), _) => limit.to_string(),
                (_, Some(_), _) => "the test was interrupted".to_owned(),
                (_, _, [0, 0, 0, 0]) => "there is no such host".to_owned(),
                (_, _, [0, 0, 0, _]) => "every host is left out".to_owned(),
                (_, _, [0, 0, ..]) => "the model has too many states on every host".to_owned(),
                _ => return None,
            },
        )
    }

    pub(super) fn name_of(&self, group: &HostGroup) -> String {
        match group {
            HostGroup::Given(position) => self.files[*position].display().to_string(),
            _ => group.to_string(),
        }
    }

    pub(super) fn json(&self) -> Value {
        let (found, [proved, sampled, undecided, left_out]) =
            (self.counterexample(), self.totals());
        let result = found.and_then(|it| match &it.outcome {
            Ok(Outcome::Graph(graph)) => Some(graph.to_string()),
            _ => None,
        });
        let text = |graph: &Option<Graph>| graph.as_ref().map(Graph::to_string);
        let row = |it: &Coverage| {
            json!({
                "hosts": self.name_of(&it.group), "proved": it.proved, "sampled": it.sampled,
                "undecided": it.undecided, "left_out": it.left_out,
            })
        };
        json!({
            "program": self.path.to_string_lossy(),
            "passed": self.standing() == Standing::Passed,
            "status": self.standing().name(),
            "message": self.reason(),
            "errors": self.report.as_ref().err().map(json::errors).unwrap_or_default(),
            "host": found.map(|it| it.host.to_string()),
            "fault": found.map(|it| it.fault.name()),
            "certain": found.map(|it| it.is_certain),
            "minimal": found.map(|it| it.is_minimal),
            "expected": found.map(|it| Vec::from_iter(it.expected.iter().map(text))),
            "result": result,
            "ending": found.and_then(|it| steps::ending(&it.outcome)),
            "steps": found.map(|it| steps::json(&it.trace)),
            "proved": proved,
            "sampled": sampled,
            "undecided": undecided,
            "left_out": left_out,
            "coverage": Value::from_iter(self.coverage().iter().map(row)),
            "idle_rules": self.report.as_ref().map_or(&[][..], |it| &it.idle_rules),
            "seed": self.report.as_ref().ok().map(|it| it.seed),
        })
    }
}

pub(super) fn counts(it: &Coverage) -> [usize; 4] {
    [it.proved, it.sampled, it.undecided, it.left_out]
}
