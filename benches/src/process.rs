//! Wall time and peak memory of a whole process.
//!
//! The kernel counts what a child held before `exec` in its peak, and the benchmark holds whole
//! graphs. So the benchmark starts a fresh copy of itself, the *launcher*, which forks the measured
//! process and prints its figures.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

const LAUNCHER_FLAG: &str = "--launch";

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
        self.status.signal() == Some(libc::SIGALRM)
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

/// The launcher's side of [`measure`].
pub(crate) struct Launch {
    command: Command,
    limit: Duration,
}

impl Launch {
    pub(crate) fn requested() -> Option<Self> {
        let mut arguments = env::args_os().skip(1);
        arguments.next().filter(|first| first == LAUNCHER_FLAG)?;
        let limit = Duration::try_from_secs_f64(arguments.next()?.to_str()?.parse().ok()?).ok()?;
        let mut command = Command::new(arguments.next()?);
        command.args(arguments);
        Some(Self { command, limit })
    }

    pub(crate) fn serve(self) -> Result<()> {
        let Self { mut command, limit } = self;
        command.stdin(Stdio::null()).stdout(File::create(STDOUT)?);
        // SAFETY: the launcher has one thread, and the closure makes only a system call.
        unsafe { command.pre_exec(move || set_alarm(limit)) };

        let started = Instant::now();
        let child = command.spawn();
        let child = child.with_context(|| format!("cannot run {:?}", command.get_program()))?;
        let (status, peak_bytes) = wait(child)?;
        println!("{} {peak_bytes} {status}", started.elapsed().as_secs_f64());
        Ok(())
    }
}

/// The timer outlives `exec`, and its signal ends the process.
fn set_alarm(after: Duration) -> io::Result<()> {
    let timeval = |time: Duration| libc::timeval {
        tv_sec: time.as_secs() as _,
        tv_usec: time.subsec_micros() as _,
    };
    let timer = libc::itimerval {
        it_interval: timeval(Duration::ZERO),
        it_value: timeval(after),
    };
    // SAFETY: `timer` is valid to read, and the old value may be null.
    match unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// The child's raw status, and its peak resident memory in bytes.
fn wait(child: Child) -> io::Result<(i32, libc::c_long)> {
    const UNIT: libc::c_long = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let mut status = 0;
    // SAFETY: `rusage` holds only integers.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are valid to write, and nothing else waits for the child that we own.
    match unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok((status, usage.ru_maxrss * UNIT)),
    }
}
