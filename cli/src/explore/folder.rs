//! The folder that `explore --out-dir` fills.

use std::fs;
use std::path::{Path, PathBuf};

use gp2_jit::Exploration;

use super::Args;
use crate::output::Destination;
use crate::output::form::Form;
use crate::problem::{Problem, Result, cause};
use crate::{progress, terminal};

pub(super) struct Folder<'a> {
    path: &'a Path,
    args: &'a Args,
    format: Form,
}

impl<'a> Folder<'a> {
    /// Makes the folder and checks it, before any time is spent.
    pub(super) fn new(path: &'a Path, args: &'a Args) -> Result<Self> {
        fs::create_dir_all(path).map_err(|error| {
            let (name, cause) = (path.display(), cause(&error));
            Problem::usage(format!("cannot make the folder {name}: {cause}"))
        })?;
        let format = args.to.unwrap_or(Form::GP2);
        let folder = Self { path, args, format };
        let number_of = |input: &Path| {
            let name = input.file_stem()?.to_str()?;
            name.strip_prefix("result-")?.parse().ok()
        };
        let inputs = args.inputs();
        for number in inputs.iter().filter_map(|it| number_of(it.0)).chain([1]) {
            folder.destination(number)?;
        }
        Ok(folder)
    }

    fn file(&self, number: usize) -> PathBuf {
        (self.path).join(format!("result-{number}.{}", self.format.extension()))
    }

    fn destination(&self, number: usize) -> Result<Destination> {
        let file = Destination::new(Some(&self.file(number)))?;
        (self.args.inputs().iter()).try_for_each(|(input, role)| file.spare(input, role))?;
        file.sparing_programs(self.args.force)
    }

    pub(super) fn fill(&self, found: &Exploration) -> Result<()> {
        let count = found.results().len();
        let mut results = found.results().zip(1..);
        progress::showing(
            || format!("writing {count} results"),
            || {
                results.try_for_each(|(graph, number)| {
                    self.destination(number)?.write_graph(&graph?, self.format)
                })
            },
        )?;
        let stale = self.file(count + 1);
        if stale.exists() {
            let name = stale.display();
            terminal::warn(&format!(
                "{name} and any files after it were there before, and are not results of this search"
            ));
        }
        Ok(())
    }
}
