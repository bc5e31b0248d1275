//! Wall time and peak memory of a whole process.
//!
//! The kernel counts what a child held before `exec` in its peak, and the benchmark holds whole
//! graphs. So the benchmark starts a fresh copy of itself, the *launcher*, which forks the measured
//! process and prints its figures.

use std::env;
use std::ffi::OsString;
#[cfg(unix)]
use std::os::unix::process::ExitStatusExt;
#[cfg(windows)]
use std::os::windows::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};

use anyhow::{Result, bail, ensure};

pub(crate) const LAUNCHER_FLAG: &str = "--launch";

/// The file, in the folder of the run, that takes its standard output.
pub(crate) const STDOUT: &str = "stdout";

pub(crate) struct Usage {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: f64,
    pub(crate) status: ExitStatus,
    pub(crate) stderr: String,
}

impl Usage {
    pub(crate) fn was_cut_off(&self) -> bool {
        #[cfg(unix)]
        return self.status.signal() == Some(libc::SIGALRM);
        #[cfg(not(unix))]
        false
    }
}

/// Runs `command` in `folder` for at most `limit` seconds.
pub(crate) fn measure(command: &[OsString], folder: &Path, limit: f64) -> Result<Usage> {
    let output = Command::new(env::current_exe()?)
        .args([LAUNCHER_FLAG, &limit.to_string()])
        .args(command)
        .current_dir(folder)
        .output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).trim().to_owned();
    ensure!(
        output.status.success(),
        "{}",
        stderr.trim_start_matches("error: ")
    );
    let figures = String::from_utf8(output.stdout)?;
    let [seconds, peak_bytes, status] = figures.split_whitespace().collect::<Vec<_>>()[..] else {
        bail!("the launcher printed {figures:?}");
    };
    Ok(Usage {
        seconds: seconds.parse()?,
        peak_bytes: peak_bytes.parse()?,
        status: ExitStatus::from_raw(status.parse()?),
        stderr,
    })
}

/// The number after `key` at the start of a line.
pub(crate) fn figure(text: &str, key: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}
