//! The programs that are timed, and the command that runs each on a workload.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::aot::AotCompilers;
use crate::program::Program;
use crate::rewording::Rewording;
use crate::settings::Settings;
use crate::{process, workspace};

/// Where `gp2run` writes its result.
const OUTPUT: &str = "gp2.output";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Implementation {
    Jit,
    /// gp2-jit with `--no-incremental`.
    PlainJit,
    /// gp2-jit on another wording of the program.
    Reworded(Rewording),
    /// The binary that GP2_JIT_EARLIER names.
    EarlierJit,
    ByHand,
    /// What the AOT compiler with this index has built.
    Aot(usize),
    /// What the compiler for P-GP 2 has built.
    Fork,
}

impl Implementation {
    /// The file, in the folder of the run, that takes its result.
    pub(crate) fn output(self) -> &'static str {
        match self {
            Self::ByHand => process::STDOUT,
            _ => OUTPUT,
        }
    }
}

pub(crate) struct Implementations {
    pub(crate) jit: PathBuf,
    pub(crate) earlier_jit: Option<PathBuf>,
    by_hand: PathBuf,
    rewordings_folder: PathBuf,
    pub(crate) aot: AotCompilers,
    pub(crate) fork: AotCompilers,
}

impl Implementations {
    pub(crate) fn find(settings: &Settings, cache: &Path) -> Result<Self> {
        let locate =
            |path: &Path| fs::canonicalize(path).with_context(|| path.display().to_string());
        let earlier = env::var_os("GP2_JIT_EARLIER").filter(|path| !path.is_empty());
        let earlier = earlier.map(|path| locate(path.as_ref()).context("GP2_JIT_EARLIER"));
        Ok(Self {
            earlier_jit: earlier.transpose()?,
            aot: AotCompilers::from_environment("GP2_AOT_BUILD", cache.join("builds"))?,
            fork: AotCompilers::from_environment("GP2_FORK_BUILD", cache.join("builds"))?,
            jit: match &settings.binary {
                Some(path) => locate(path)?,
                None => workspace::build_release("gp2-cli", "gp2-jit")?,
            },
            by_hand: workspace::build_release("gp2-by-hand", "gp2-by-hand")?,
            rewordings_folder: cache.join("rewordings"),
        })
    }

    pub(crate) fn name(&self, who: Implementation) -> String {
        match who {
            Implementation::Jit => "gp2-jit".to_owned(),
            Implementation::PlainJit => "gp2-jit --no-incremental".to_owned(),
            Implementation::Reworded(rewording) => format!("gp2-jit, rewording {rewording}"),
            Implementation::EarlierJit => "earlier gp2-jit".to_owned(),
            Implementation::ByHand => "by hand".to_owned(),
            Implementation::Aot(compiler) => self.aot.name(compiler),
            Implementation::Fork => "the fork".to_owned(),
        }
    }

    /// The command that lacks only the host, or `None` if `who` has nothing to run for `program`.
    pub(crate) fn command(
        &self,
        who: Implementation,
        program: Program,
    ) -> Result<Option<Vec<OsString>>> {
        let jit = |binary: &PathBuf, flags: &[&str], program: PathBuf| {
            let words = ["run", "--stats", "-o", OUTPUT].iter().chain(flags);
            let mut command = vec![binary.into()];
            command.extend(words.map(OsString::from).chain([program.into()]));
            command
        };
        let built = |compilers: &AotCompilers, compiler| -> Result<_> {
            let executable = compilers.executable(compiler, program)?;
            Ok(executable.exists().then(|| vec![executable.into()]))
        };
        Ok(match who {
            Implementation::Jit => Some(jit(&self.jit, &[], program.path())),
            Implementation::PlainJit => Some(jit(&self.jit, &["--no-incremental"], program.path())),
            Implementation::Reworded(rewording) => {
                let reworded = rewording.save(program, &self.rewordings_folder)?;
                Some(jit(&self.jit, &[], reworded))
            }
            Implementation::EarlierJit => self
                .earlier_jit
                .as_ref()
                .map(|binary| jit(binary, &[], program.path())),
            Implementation::ByHand => program
                .baseline
                .map(|job| vec![self.by_hand.clone().into(), job.into()]),
            Implementation::Aot(compiler) => built(&self.aot, compiler)?,
            Implementation::Fork if self.fork.count() > 0 => built(&self.fork, 0)?,
            Implementation::Fork => None,
        })
    }
}
