//! The Markdown report: the machine, then each section's text, tables and plots.
//!
//! Comparisons with an earlier gp2-jit get a file of their own, which need not be published.

pub(crate) mod figures;
pub(crate) mod format;
mod slowdown;
mod table;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::method;
pub(crate) use slowdown::Slowdown;
pub(crate) use table::Table;

const EARLIER_FILE: &str = "earlier.md";

pub(crate) struct Report {
    folder: PathBuf,
    setting: String,
    body: String,
    earlier: String,
    /// That of the latest section.
    title: String,
}

impl Report {
    pub(crate) fn new(folder: PathBuf, setting: &str) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(Self {
            folder,
            setting: setting.to_owned(),
            body: String::new(),
            earlier: String::new(),
            title: String::new(),
        })
    }

    pub(crate) fn section(&mut self, title: &str, introduction: &str) {
        self.title = title.to_owned();
        self.add(format_args!("## {title}\n\n{introduction}"));
    }

    /// Adds a paragraph or a table.
    pub(crate) fn add(&mut self, block: impl Display) {
        self.body += &format!("\n{}\n", block.to_string().trim_end());
    }

    /// Adds this section's comparison with the earlier gp2-jit.
    pub(crate) fn add_earlier(&mut self, table: Table) {
        self.earlier += &format!("\n## {}\n\n{table}", self.title);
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
        let Self {
            setting,
            body,
            earlier,
            ..
        } = self;
        let write = |file, text| {
            let path = self.folder.join(file);
            fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
            Ok(path)
        };
        if !earlier.is_empty() {
            let method = method::of_earlier();
            let text = format!("# Against an earlier gp2-jit\n\n{setting}\n\n{method}\n{earlier}");
            write(EARLIER_FILE, text)?;
        } else if self.folder.join(EARLIER_FILE).exists() {
            // It would be taken for a part of this report.
            fs::remove_file(self.folder.join(EARLIER_FILE))?;
        }
        write(
            "report.md",
            format!("# Benchmark report\n\n{setting}\n{body}"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_build_has_a_file_of_its_own() {
        let folder = tempfile::tempdir().unwrap();
        let start = || {
            let mut report = Report::new(folder.path().to_owned(), "Measured here.").unwrap();
            method::add(&mut report);
            report.section("Start-up", "A tiny host.");
            report
        };
        let mut compared = start();
        compared.add_earlier(Table::new(["Workload"]));
        let text = fs::read_to_string(compared.save().unwrap()).unwrap();
        let earlier = folder.path().join(EARLIER_FILE);
        assert!(
            fs::read_to_string(&earlier)
                .unwrap()
                .contains("## Start-up\n\n| Workload |")
        );

        assert_eq!(fs::read_to_string(start().save().unwrap()).unwrap(), text);
        assert!(!text.contains("earlier") && !earlier.exists());
    }
}
