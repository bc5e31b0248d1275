//! A host graph as GP 2 text.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::str::FromStr;

use gp2_rt::memory::NEGLIGIBLE;
use gp2_rt::{Allowance, Exhausted, Held, LoadError, Loaded};

use super::Graph;
use crate::budget::{Budget, Limits};
use crate::{Diagnostic, Error};

/// Does what [`Graph::read_mapped`] does, within limits.
pub fn read_mapped_within(path: &Path, limits: Limits) -> Result<Graph, Error> {
    load(path, limits, |allow| gp2_rt::load_mapped(path, allow))
}

/// Does what [`Graph::read_from`] does, within limits.
pub fn read_within(name: &Path, reader: impl Read, limits: Limits) -> Result<Graph, Error> {
    load(name, limits, |allow| gp2_rt::load_stream(reader, allow))
}

/// A limit on memory is for the graph. The text is soon dropped, and need only fit in what is free.
fn load(
    name: &Path,
    limits: Limits,
    loader: impl FnOnce(&Allowance) -> Result<Loaded, LoadError>,
) -> Result<Graph, Error> {
    let [budget, free] = [limits, Limits::default()].map(Budget::start);
    let check = |Held { graph, text }| {
        budget.check()?;
        let needs = [(&budget, graph), (&free, graph.saturating_add(text))];
        let mut large = needs.into_iter().filter(|&(_, bytes)| bytes > NEGLIGIBLE);
        large.try_for_each(|(budget, bytes)| budget.check_room(bytes))
    };
    let allow = |held| {
        check(held).map_err(|reason| {
            free.stop(reason);
            Exhausted::Limit
        })
    };
    let explain = |error| {
        free.take_reason()
            .unwrap_or_else(|| Error::loading(name, error))
    };
    let Loaded { graph, warning } = loader(&allow).map_err(explain)?;
    let warn = |place| Diagnostic::in_host(&name.to_string_lossy(), place, false);
    Ok(Graph {
        warning: warning.map(warn),
        ..Graph::of(graph)
    })
}

impl Graph {
    /// Reads a file of GP 2 text, on several cores where it can.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        read_within(path, file, Limits::default())
    }

    /// Does what [`Self::read`] does through a memory map, which is faster on a large file and
    /// keeps no copy of the text.
    ///
    /// **On Unix this installs a handler for `SIGBUS` in the whole process, which stays.** It turns a file
    /// that is cut short during the read into an error, and passes any other `SIGBUS` to the
    /// handler that was there before.
    pub fn read_mapped(path: impl AsRef<Path>) -> Result<Self, Error> {
        read_mapped_within(path.as_ref(), Limits::default())
    }

    /// Reads a stream of GP 2 text, which messages call `name`.
    pub fn read_from(name: &str, reader: impl Read) -> Result<Self, Error> {
        read_within(name.as_ref(), reader, Limits::default())
    }

    /// What was doubtful in the text that it was read from.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }

    /// Writes it as GP 2 text, in large blocks, so `out` needs no buffer.
    pub fn write(&self, out: impl Write + Send) -> io::Result<()> {
        self.host.write(out)
    }
}

impl FromStr for Graph {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        load("<host>".as_ref(), Limits::default(), |allow| {
            gp2_rt::load_text(text.as_bytes(), allow)
        })
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}
