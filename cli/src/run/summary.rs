//! What became of one host of a batch, as a line for people or for scripts.

use std::path::PathBuf;
use std::time::Duration;

use gp2_jit::{Outcome, RuleProfile};
use serde_json::json;

use super::stats::Stats;
use crate::human;
use crate::problem::{Problem, Status};

pub(super) struct Summary {
    pub(super) host: PathBuf,
    /// Where the result was to go.
    pub(super) result: Option<PathBuf>,
    pub(super) verdict: Verdict,
    pub(super) figures: Figures,
}

pub(super) enum Verdict {
    Graph { nodes: usize, edges: usize },
    Failed(String),
    Error(Problem),
}

#[derive(Default)]
pub(super) struct Figures {
    pub(super) stats: Stats,
    pub(super) profile: Vec<RuleProfile>,
}

impl From<&Outcome> for Verdict {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Graph(graph) => Self::Graph {
                nodes: graph.node_count(),
                edges: graph.edge_count(),
            },
            Outcome::Failed(failure) => Self::Failed(failure.to_string()),
        }
    }
}

impl Summary {
    pub(super) fn status(&self) -> Status {
        match &self.verdict {
            Verdict::Graph { .. } => Status::Success,
            Verdict::Failed(_) => Status::Failed,
            Verdict::Error(problem) => problem.status(),
        }
    }

    pub(super) fn line(&self) -> String {
        let verdict = match &self.verdict {
            Verdict::Graph { nodes, edges } => format!("ok: {}", human::size(*nodes, *edges)),
            Verdict::Failed(line) => format!("failed: {line}"),
            Verdict::Error(problem) => format!("error: {}", problem.headline()),
        };
        let line = format!(
            "{}: {verdict} ({})",
            self.host.display(),
            human::duration(self.time())
        );
        match self.written() {
            Some(result) => format!("{line} -> {}", result.display()),
            None => line,
        }
    }

    /// An object that has every key, with `null` for those that do not apply.
    pub(super) fn json(&self) -> String {
        let (status, nodes, edges, message) = match &self.verdict {
            Verdict::Graph { nodes, edges } => ("ok", Some(nodes), Some(edges), None),
            Verdict::Failed(line) => ("failed", None, None, Some(line.clone())),
            Verdict::Error(problem) => ("error", None, None, Some(problem.headline())),
        };
        let object = json!({
            "host": self.host.to_string_lossy(),
            "status": status,
            "exit": self.status() as u8,
            "nodes": nodes,
            "edges": edges,
            "message": message,
            "result": self.written().map(|result| result.to_string_lossy()),
            "seconds": self.time().as_micros() as f64 / 1e6,
        });
        object.to_string()
    }

    fn written(&self) -> Option<&PathBuf> {
        self.result
            .as_ref()
            .filter(|_| !matches!(self.verdict, Verdict::Error(_)))
    }

    fn time(&self) -> Duration {
        let stats = &self.figures.stats;
        stats.load + stats.run + stats.write
    }
}
