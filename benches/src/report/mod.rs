//! The Markdown report: the machine, then each section's text, tables and plots.

pub(crate) mod figures;
pub(crate) mod format;
mod slowdown;
mod table;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub(crate) use slowdown::Slowdown;
pub(crate) use table::Table;

pub(crate) struct Report {
    folder: PathBuf,
    setting: String,
    body: String,
}

impl Report {
    pub(crate) fn new(folder: PathBuf, setting: &str) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(Self {
            folder,
            setting: setting.to_owned(),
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

    pub(crate) fn correctness(&mut self, checked_results: usize, faults: &[String]) {
        let text = format!(
            "{checked_results} results were checked. Runs of gp2-jit or of hand-written code that \
             gave no legal result: {}.",
            faults.len()
        );
        self.section("Correctness", &text);
        if !faults.is_empty() {
            self.add(format_args!("- {}", faults.join("\n- ")));
        }
    }

    pub(crate) fn save(&self) -> Result<PathBuf> {
        let path = self.folder.join("report.md");
        let text = format!("# Benchmark report\n\n{}\n{}", self.setting, self.body);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}
