//! The user's installations of the ahead-of-time compiler, and what they have built.

use std::collections::HashMap;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::Instant;
use std::{env, fs, thread};

use anyhow::{Context, Result};

use crate::machine;
use crate::workload::Program;

#[derive(Clone)]
pub(crate) struct Build {
    pub(crate) executable: PathBuf,
    seconds: f64,
}

pub(crate) struct Peers {
    commands: Vec<PathBuf>,
    folder: PathBuf,
    /// `None` where the peer could not build the program.
    builds: Mutex<HashMap<(usize, Program), Option<Build>>>,
}

impl Peers {
    pub(crate) fn from_environment(folder: PathBuf) -> Result<Self> {
        let list = env::var_os("GP2_AOT_BUILD").unwrap_or_default();
        let commands = env::split_paths(&list).filter(|command| !command.as_os_str().is_empty());
        let commands = commands
            .map(|command| locate(&command))
            .collect::<Result<_>>()?;
        Ok(Self {
            commands,
            folder,
            builds: Mutex::default(),
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.commands.len()
    }

    pub(crate) fn name(&self, peer: usize) -> String {
        self.commands[peer]
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        (0..self.count()).map(|peer| self.name(peer)).collect()
    }

    /// The peer's build of `program`, made on first use.
    pub(crate) fn build(&self, peer: usize, program: Program) -> Result<Option<Build>> {
        let builds = || {
            self.builds
                .lock()
                .expect("nothing panics with the lock held")
        };
        if let Some(build) = builds().get(&(peer, program)) {
            return Ok(build.clone());
        }
        let build = self.build_afresh(peer, program)?;
        builds().insert((peer, program), build.clone());
        Ok(build)
    }

    /// Builds `program` with every peer: the first alone, as it is timed, and the rest on all cores.
    pub(crate) fn build_with_all(&self, program: Program) -> Result<()> {
        self.build_seconds(program)?;
        let cores = machine::cores();
        thread::scope(|scope| {
            let worker = |first| {
                let mut share = (first..self.count()).step_by(cores);
                scope.spawn(move || share.try_for_each(|peer| self.build(peer, program).map(drop)))
            };
            let workers: Vec<_> = (1..=cores).map(worker).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().expect("builds do not panic"))
        })
    }

    /// How long the first peer takes to generate and build `program`.
    pub(crate) fn build_seconds(&self, program: Program) -> Result<Option<f64>> {
        if self.commands.is_empty() {
            return Ok(None);
        }
        Ok(self.build(0, program)?.map(|build| build.seconds))
    }

    /// The better of two builds, for targets that a C compiler not yet in the page cache would ease.
    pub(crate) fn warm_build_seconds(&self, program: Program) -> Result<Option<f64>> {
        let Some(first) = self.build_seconds(program)? else {
            return Ok(None);
        };
        Ok(self
            .build_afresh(0, program)?
            .map(|second| first.min(second.seconds)))
    }

    fn build_afresh(&self, peer: usize, program: Program) -> Result<Option<Build>> {
        fs::create_dir_all(&self.folder)?;
        let folder = tempfile::Builder::new()
            .prefix("build")
            .tempdir_in(&self.folder)?
            .keep();
        let command = &self.commands[peer];
        let started = Instant::now();
        let output = Command::new(command)
            .args([&program.path(), &folder])
            .current_dir(&folder)
            .stdin(Stdio::null())
            .output()
            .with_context(|| format!("cannot run {} from GP2_AOT_BUILD", command.display()))?;
        let seconds = started.elapsed().as_secs_f64();

        let executable = folder.join("gp2run");
        if output.status.success() && executable.is_file() {
            return Ok(Some(Build {
                executable,
                seconds,
            }));
        }
        eprintln!(
            "warning: {} left no gp2run for {}",
            self.name(peer),
            program.name()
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
    let found =
        found.with_context(|| format!("GP2_AOT_BUILD: no command {}", command.display()))?;
    Ok(path::absolute(found)?)
}
