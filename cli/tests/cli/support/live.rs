//! A command that is still running, behind pipes or in a pseudo-terminal.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{InputFlags, SetArg, tcgetattr, tcsetattr};
use nix::unistd::Pid;

use super::Folder;

/// Only keeps a broken test from hanging.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Live {
    child: Child,
    input: File,
    output: Receiver<Vec<u8>>,
    unread: String,
}

impl Live {
    /// Starts a command whose two outputs share a pipe.
    pub(crate) fn piped(folder: &Folder, command: &str) -> Self {
        let (stdin, input) = io::pipe().unwrap();
        let (output, stdout) = io::pipe().unwrap();
        let mut shell = folder.shell(&format!("exec {command}"));
        shell
            .stdin(stdin)
            .stderr(stdout.try_clone().unwrap())
            .stdout(stdout);
        Self::start(shell, input.into(), output.into())
    }

    /// Starts a command with a terminal of its own.
    pub(crate) fn in_terminal(folder: &Folder, command: &str) -> Self {
        let size = Winsize {
            ws_row: 40,
            ws_col: 120,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        let terminal = openpty(&size, None).unwrap();
        if super::is_wine() {
            // Its console changes the mode only after the first prompt, and would miss an early Enter.
            let mut mode = tcgetattr(&terminal.slave).unwrap();
            mode.input_flags.remove(InputFlags::ICRNL);
            tcsetattr(&terminal.slave, SetArg::TCSANOW, &mode).unwrap();
        }
        let side = || terminal.slave.try_clone().unwrap();
        let mut shell = folder.shell(&format!("exec {command}"));
        shell.stdin(side()).stdout(side()).stderr(side());
        // SAFETY: between fork and exec there are only two system calls, neither with a pointer.
        unsafe {
            shell.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            });
        }
        Self::start(shell, terminal.master.try_clone().unwrap(), terminal.master)
    }

    fn start(mut shell: Command, input: OwnedFd, output: OwnedFd) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let (mut output, mut buffer) = (File::from(output), [0; 4096]);
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            // A test runner started in the background would pass on its deafness to Ctrl-C.
            shell.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        let child = shell.spawn().unwrap();
        Self {
            child,
            input: input.into(),
            output: receiver,
            unread: String::new(),
        }
    }

    pub(crate) fn send(&mut self, text: &str) -> &mut Self {
        self.input.write_all(text.as_bytes()).unwrap();
        self
    }

    /// Waits for a text, and returns all that came since the last wait, up to its end.
    #[track_caller]
    pub(crate) fn expect(&mut self, text: &str) -> String {
        loop {
            if super::is_wine() {
                // That is how its console shows the blank that ends a prompt.
                self.unread = self.unread.replace("\x1b[K\x1b[1C", " ");
            }
            if let Some(start) = self.unread.find(text) {
                return self.unread.drain(..start + text.len()).collect();
            }
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.unread += &String::from_utf8_lossy(&bytes),
                Err(_) => panic!("no {text:?} in {:?}", self.unread),
            }
        }
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub(crate) fn wait(&mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
