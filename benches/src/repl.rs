//! A live `gp2-jit repl` on pipes, timed from an entry to its reply.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::process::figure;

pub(crate) struct Repl {
    process: Child,
    entries: ChildStdin,
    replies: Lines<BufReader<ChildStderr>>,
}

impl Repl {
    /// Returns once the host is loaded.
    pub(crate) fn start(binary: &Path, program: &Path, host: &Path) -> Result<Self> {
        let mut process = Command::new(binary)
            .arg("repl")
            .args([program, host])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let mut repl = Self {
            entries: process.stdin.take().context("no pipe to the REPL")?,
            replies: BufReader::new(process.stderr.take().context("no pipe from the REPL")?)
                .lines(),
            process,
        };
        writeln!(repl.entries, ":undo")?;
        while repl.reply()? != "nothing to undo" {}
        Ok(repl)
    }

    fn reply(&mut self) -> Result<String> {
        Ok(self.replies.next().context("the REPL has ended")??)
    }

    /// The seconds until the reply, which must hold `expected`.
    pub(crate) fn enter(&mut self, entry: &str, expected: &str) -> Result<f64> {
        let (line, start) = (format!("{entry}\n"), Instant::now());
        self.entries.write_all(line.as_bytes())?;
        let reply = self.reply()?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(reply.contains(expected), "`{entry}` got `{reply}`");
        Ok(seconds)
    }

    /// The memory that it holds now, where the system tells.
    pub(crate) fn resident_bytes(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).ok()?;
        Some(figure(&status, "VmRSS:")? * 1024.0)
    }
}

impl Drop for Repl {
    fn drop(&mut self) {
        // It holds nothing that needs saving, and may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
