//! The launcher: the fresh copy of the benchmark that starts a [measured process](crate::process).

use std::fs::File;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io};

use anyhow::{Context, Result};

use crate::process::{LAUNCHER_FLAG, STDOUT};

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
