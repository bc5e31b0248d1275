//! The Markdown report: the verdict on each target, then each section's tables and plots.

pub(crate) mod figures;
pub(crate) mod format;
mod table;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub(crate) use table::Table;

/// What a target asks of a figure.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    FactorAtLeast(f64),
    FactorAtMost(f64),
    SecondsAtMost(f64),
}

impl Goal {
    /// The cells for the goal, the figure and the verdict.
    fn judge(self, figure: Option<f64>) -> [String; 3] {
        let (goal, found, is_met) = match self {
            Self::FactorAtLeast(bound) => (
                format!("≥ {bound}×"),
                format::factor(figure),
                figure.map(|it| it >= bound),
            ),
            Self::FactorAtMost(bound) => (
                format!("≤ {bound}×"),
                format::factor(figure),
                figure.map(|it| it <= bound),
            ),
            Self::SecondsAtMost(bound) => (
                format!("≤ {bound} s"),
                format::time(figure),
                figure.map(|it| it <= bound),
            ),
        };
        [goal, found, verdict(is_met)]
    }
}

fn verdict(is_met: Option<bool>) -> String {
    match is_met {
        Some(true) => "met",
        Some(false) => "**missed**",
        None => "not measured",
    }
    .to_owned()
}

pub(crate) struct Report {
    folder: PathBuf,
    setting: String,
    targets: Table,
    body: String,
}

impl Report {
    pub(crate) fn new(folder: PathBuf, setting: &str) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let targets = Table::new(["Target", "Goal", "Found", "Verdict"]);
        Ok(Self {
            folder,
            setting: setting.to_owned(),
            targets,
            body: String::new(),
        })
    }

    pub(crate) fn section(&mut self, title: &str, introduction: &str) {
        self.add(format_args!("## {title}\n\n{introduction}"));
    }

    /// Adds a paragraph or a table.
    pub(crate) fn add(&mut self, block: impl Display) {
        self.body += &format!("\n{}\n", block.to_string().trim_end());
    }

    pub(crate) fn plot(
        &mut self,
        file: &str,
        description: &str,
        draw: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<()> {
        self.add(format_args!("![{description}]({file})"));
        draw(&self.folder.join(file)).with_context(|| format!("cannot draw {file}"))
    }

    pub(crate) fn target(&mut self, claim: &str, figure: Option<f64>, goal: Goal) {
        self.targets
            .row([claim.to_owned()].into_iter().chain(goal.judge(figure)));
    }

    pub(crate) fn correctness(&mut self, checked_results: usize, faults: &[String]) {
        self.targets.row([
            format!("Own runs without a legal result ({checked_results} results checked)"),
            "0".to_owned(),
            faults.len().to_string(),
            verdict(Some(faults.is_empty())),
        ]);
        if !faults.is_empty() {
            self.section("Faults", &format!("- {}", faults.join("\n- ")));
        }
    }

    pub(crate) fn targets(&self) -> &Table {
        &self.targets
    }

    pub(crate) fn save(&self) -> Result<PathBuf> {
        let Self {
            folder,
            setting,
            targets,
            body,
        } = self;
        let path = folder.join("report.md");
        let text = format!("# Benchmark report\n\n{setting}\n\n## Targets\n\n{targets}{body}");
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::Goal::*;

    #[test]
    fn a_target_is_met_only_by_a_figure_within_its_bound() {
        assert_eq!(
            FactorAtLeast(10.0).judge(Some(10.0)),
            ["≥ 10×", "10.0×", "met"]
        );
        assert_eq!(FactorAtLeast(10.0).judge(Some(9.9))[2], "**missed**");
        assert_eq!(FactorAtMost(0.5).judge(Some(0.6))[2], "**missed**");
        assert_eq!(SecondsAtMost(10.0).judge(Some(3.0))[2], "met");
        assert_eq!(SecondsAtMost(10.0).judge(None)[2], "not measured");
    }
}
