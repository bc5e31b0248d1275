//! The user's installations of the ahead-of-time compiler, and what they have built.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, thread};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::machine;
use crate::program::Program;

pub(crate) struct AotCompilers {
    commands: Vec<PathBuf>,
    folder: PathBuf,
}

impl AotCompilers {
    pub(crate) fn from_environment(variable: &str, folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let list = env::var_os(variable).unwrap_or_default();
        let commands = env::split_paths(&list).filter(|command| !command.as_os_str().is_empty());
        let commands = commands
            .map(|command| locate(&command).context(variable.to_owned()))
            .collect::<Result<_>>()?;
        Ok(Self { commands, folder })
    }

    pub(crate) fn count(&self) -> usize {
        self.commands.len()
    }

    pub(crate) fn name(&self, compiler: usize) -> String {
        self.commands[compiler]
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        (0..self.count())
            .map(|compiler| self.name(compiler))
            .collect()
    }

    /// Where the AOT compiler's build of `program` is kept. Editing the program or the command changes the
    /// name, but replacing the compiler behind the command does not.
    pub(crate) fn executable(&self, compiler: usize, program: Program) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        for path in [&self.commands[compiler], &program.path()] {
            let text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            text.hash(&mut hasher);
        }
        let name = format!(
            "{}-{}-{:x}",
            self.name(compiler),
            program.name,
            hasher.finish()
        );
        Ok(self.folder.join(name))
    }

    /// Makes, on all cores, the builds that are not yet kept.
    pub(crate) fn build_missing(&self, programs: impl Iterator<Item = Program>) -> Result<()> {
        let (mut missing, mut seen) = (Vec::new(), HashSet::new());
        for program in programs.filter(|program| seen.insert(program.path())) {
            for compiler in 0..self.count() {
                if !self.executable(compiler, program)?.exists() {
                    missing.push((compiler, program));
                }
            }
        }
        let build_share = |share: &[(usize, Program)]| {
            share.iter().try_for_each(|&(compiler, program)| {
                eprintln!("  building {} with {}", program.name, self.name(compiler));
                self.build(compiler, program).map(drop)
            })
        };
        thread::scope(|scope| {
            let shares = missing.chunks(missing.len().div_ceil(machine::cores()).max(1));
            let workers: Vec<_> = shares
                .map(|share| scope.spawn(move || build_share(share)))
                .collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().expect("builds do not panic"))
        })
    }

    /// How long the first AOT compiler takes to generate and build `program`. It is the better of two
    /// builds, as the first may have to bring the C compiler into the page cache.
    pub(crate) fn build_seconds(&self, program: Program) -> Result<Option<f64>> {
        if self.commands.is_empty() {
            return Ok(None);
        }
        let (first, second) = (self.build(0, program)?, self.build(0, program)?);
        Ok(first.zip(second).map(|(first, second)| first.min(second)))
    }

    /// Returns the seconds that it took, or `None` if the AOT compiler cannot build the program.
    fn build(&self, compiler: usize, program: Program) -> Result<Option<f64>> {
        let folder = TempDir::new_in(&self.folder)?;
        let command = &self.commands[compiler];
        let started = Instant::now();
        let output = Command::new(command)
            .args([&program.path(), folder.path()])
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output()
            .with_context(|| format!("cannot run {}", command.display()))?;
        let seconds = started.elapsed().as_secs_f64();

        let built = folder.path().join("gp2run");
        if output.status.success() && built.is_file() {
            fs::rename(built, self.executable(compiler, program)?)?;
            return Ok(Some(seconds));
        }
        eprintln!(
            "warning: {} left no gp2run for {}",
            self.name(compiler),
            program.name
        );
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        Ok(None)
    }
}

/// Finds a command as a shell would. The path is absolute, because builds run in another folder.
fn locate(command: &Path) -> Result<PathBuf> {
    let candidates: Vec<PathBuf> = match command.components().count() {
        1 => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|folder| folder.join(command))
            .collect(),
        _ => vec![command.to_owned()],
    };
    let found = candidates.iter().find(|candidate| candidate.is_file());
    let found = found.with_context(|| format!("no command {}", command.display()))?;
    Ok(path::absolute(found)?)
}
