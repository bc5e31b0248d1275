//! The line that shows how a long run is getting on. It appears on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use gp2_jit::Monitor;
use terminal_size::{Width, terminal_size_of};

use crate::{human, terminal};

const SILENT_FOR: Duration = Duration::from_secs(2);
const REDRAW_EVERY: Duration = Duration::from_millis(200);
/// The columns of the `^C` that a terminal puts after the line.
const ECHO: usize = 2;

/// How many columns the line now fills.
static SHOWN: Mutex<usize> = Mutex::new(0);

/// Does `work`, showing the figures of the run that `monitor` watches.
pub(crate) fn of_run<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    let describe = || {
        let progress = monitor.progress();
        let size = human::size(progress.nodes, progress.edges);
        format!("{} rule calls, {size}", human::grouped(progress.calls))
    };
    showing(describe, work)
}

/// Does `work`, showing what `describe` says once it has taken a while.
pub(crate) fn showing<T>(describe: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let start = Instant::now();
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        // If the system has no thread to spare, the work goes on unseen.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut pause = SILENT_FOR;
            while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                draw(&format!(
                    "running for {} s: {}",
                    start.elapsed().as_secs(),
                    describe()
                ));
                pause = REDRAW_EVERY;
            }
            hidden(|| ());
        });
        work()
    })
}

/// Takes the line off the screen while `print` writes there.
pub(crate) fn hidden<T>(print: impl FnOnce() -> T) -> T {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if *shown > 0 {
        terminal::overwrite(&" ".repeat(*shown + ECHO));
        terminal::overwrite("");
        *shown = 0;
    }
    print()
}

fn draw(line: &str) {
    // A line that wrapped could not be overwritten.
    let columns = terminal_size_of(io::stderr()).map_or(80, |(Width(columns), _)| columns);
    let room = usize::from(columns).saturating_sub(1 + ECHO);
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *shown = line.len().max(*shown).min(room);
    terminal::overwrite(&format!("{line:0$.0$}", *shown));
}
