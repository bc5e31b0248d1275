//! A host graph as GP 2 text.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::str::FromStr;

use gp2_rt::{LoadError, Loaded};

use super::Graph;
use crate::{Diagnostic, Error};

impl Graph {
    fn loaded(path: &Path, loaded: Result<Loaded, LoadError>) -> Result<Self, Error> {
        let Loaded { graph, warning } = loaded.map_err(|error| Error::loading(path, error))?;
        let warn = |place| Diagnostic::in_host(&path.to_string_lossy(), place, false);
        Ok(Self {
            warning: warning.map(warn),
            ..Self::of(graph)
        })
    }

    /// Reads a file of GP 2 text, on several cores where it can.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| Error::io(path, error))?;
        Self::loaded(path, gp2_rt::load_stream(file))
    }

    /// Does what [`Self::read`] does through a memory map, which is faster on a large file and
    /// keeps no copy of the text.
    ///
    /// **This installs a handler for `SIGBUS` in the whole process, which stays.** It turns a file
    /// that is cut short during the read into an error, and passes any other `SIGBUS` to the
    /// handler that was there before.
    pub fn read_mapped(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::loaded(path.as_ref(), gp2_rt::load_mapped(path.as_ref()))
    }

    /// Reads a stream of GP 2 text, which messages call `name`.
    pub fn read_from(name: &str, reader: impl Read) -> Result<Self, Error> {
        Self::loaded(name.as_ref(), gp2_rt::load_stream(reader))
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
        Self::loaded("<host>".as_ref(), gp2_rt::load_text(text.as_bytes()))
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}
