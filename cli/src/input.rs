//! Reading programs and hosts, and noticing when one was given in place of the other.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use gp2_formats::{Loaded, Reader, is_graph};
use gp2_jit::editor::{self, FileKind};
use gp2_jit::{Diagnostic, Error, Graph, Program, Source};

use crate::output::form::Form;
use crate::place::Place;
use crate::problem::{Problem, Result};
use crate::settings::readable_format;
use crate::{system, terminal};

/// More bytes than the longest program has in any encoding.
pub(crate) const TOO_LONG: usize = 4 * editor::PROGRAM_BYTES;

/// Enough of a file to tell what it holds, as a host may be gigabytes long.
const START_BYTES: usize = 16 << 10;

/// How the line starts that a failed run prints in the place of a graph.
const FAILURE: &str = "No output graph";

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Which file an input is, be it named or standard input.
pub(crate) fn identity(path: &Path) -> io::Result<system::Identity> {
    system::identity(Some(path).filter(|path| !is_dash(path)))
}

/// Whether the input can be read again and replaced, unlike a pipe or an open descriptor.
pub(crate) fn is_file(path: &Path) -> bool {
    !is_dash(path) && path.is_file() && !matches!(Place::of(path), Ok(Place::Descriptor(_)))
}

/// Refuses a command line that would read standard input twice.
pub(crate) fn one_dash_at_most<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    match paths.into_iter().filter(|path| is_dash(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Problem::usage(
            "`-` is given twice, but standard input can be read only once",
        )),
    }
}

/// The first bytes of an input that may have no end, which are all of it if it is a program.
pub(crate) struct Beginning {
    name: String,
    bytes: Vec<u8>,
    rest: Box<dyn Read>,
}

impl Beginning {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::read_up_to(path, TOO_LONG)
    }

    fn read_up_to(path: &Path, most: usize) -> Result<Self> {
        let (name, mut rest): (_, Box<dyn Read>) = if is_dash(path) {
            ("<stdin>".to_owned(), Box::new(io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| Problem::unreadable(path, error))?;
            (path.display().to_string(), Box::new(file))
        };
        let mut bytes = Vec::new();
        let read = rest.by_ref().take(most as u64).read_to_end(&mut bytes);
        read.map_err(|error| Problem::unreadable(name.as_ref(), error))?;
        Ok(Self { name, bytes, rest })
    }

    /// Whether it starts as a graph does, in any format.
    pub(crate) fn is_host(&self) -> bool {
        is_graph(&self.bytes[..self.bytes.len().min(START_BYTES)])
            || editor::starts_like_host(Source::decode("", &self.bytes).text())
    }

    pub(crate) fn into_source(self) -> Result<Source> {
        if self.bytes.len() == TOO_LONG {
            let message = format!("{} is far too long to be a program", self.name);
            return Err(Problem::usage(message));
        }
        Ok(Source::decode(&self.name, &self.bytes))
    }

    pub(crate) fn into_host(self, reading: &Reading) -> Result<Graph> {
        let stream = self.bytes.chain(self.rest);
        let loaded = reading.reader().read_from(&self.name, stream)?;
        Ok(reading.warn_of(loaded, self.name.as_ref()))
    }
}

/// Reads the text of a program. `host` is the argument after it, in case the two were swapped.
pub(crate) fn program_source(path: &Path, host: Option<&Path>) -> Result<Source> {
    if holds_host(path) {
        return Err(not_a_program(path, host));
    }
    let beginning = Beginning::read(path)?;
    if beginning.is_host() {
        return Err(not_a_program(path, host));
    }
    beginning.into_source()
}

/// Compiles a program and shows its warnings.
pub(crate) fn compile(source: &Source) -> Result<Program> {
    let program = Program::compile(source)?;
    terminal::show_diagnostics(program.warnings());
    Ok(program)
}

/// The flags that say how hosts are read.
#[derive(clap::Args, Clone, Default)]
pub(crate) struct Reading {
    /// The format of a host, whatever its name
    #[arg(long, value_name = "FORMAT", value_parser = readable_format(), help_heading = "Reading hosts")]
    pub(crate) from: Option<Form>,

    /// The name or number of the column of a table that holds the sources of edges
    #[arg(long, value_name = "COLUMN", help_heading = "Reading hosts")]
    source: Option<String>,

    /// The column that holds their targets
    #[arg(long, value_name = "COLUMN", help_heading = "Reading hosts")]
    target: Option<String>,

    /// The character between the cells of a table, or `tab` or `space`
    #[arg(long, value_name = "CHAR", help_heading = "Reading hosts")]
    separator: Option<String>,

    /// The attributes or columns whose values make the list of an edge, as in a,b; 0 for none
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        help_heading = "Reading hosts"
    )]
    label: Vec<String>,

    /// Those that make the list of a node
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        help_heading = "Reading hosts"
    )]
    node_label: Vec<String>,

    /// A table with the id and the attributes of each node
    #[arg(long, value_name = "FILE", help_heading = "Reading hosts")]
    pub(crate) nodes: Option<PathBuf>,

    /// Write the host's own ids and all its attributes back with the result
    #[arg(long, help_heading = "Reading hosts")]
    pub(crate) keep_attributes: bool,

    /// Read numbers times this power of ten, even from strings, and write them divided by it
    #[arg(long, value_name = "N", help_heading = "Reading hosts")]
    scale: Option<u64>,

    /// Round a number that has more decimals than the scale, instead of refusing it
    #[arg(long, help_heading = "Reading hosts")]
    round: bool,

    /// Which graph to read, from 1, where a file of graph6 or its kin holds many
    #[arg(long, value_name = "N", help_heading = "Reading hosts")]
    nth: Option<NonZeroUsize>,
}

impl Reading {
    /// With no flag but perhaps `--from`.
    pub(crate) fn of(from: Option<Form>) -> Self {
        Self {
            from,
            ..Self::default()
        }
    }

    fn reader(&self) -> Reader {
        let mut reader = Reader::new().memory_map(true);
        if let Some(format) = self.from.and_then(Form::stored) {
            reader = reader.format(format);
        }
        reader = self.source.iter().fold(reader, Reader::source);
        reader = self.target.iter().fold(reader, Reader::target);
        reader = self.separator.iter().fold(reader, Reader::separator);
        reader = self.scale.into_iter().fold(reader, Reader::scale);
        reader = self.nth.into_iter().fold(reader, Reader::nth);
        reader = reader
            .round(self.round)
            .keep_attributes(self.keep_attributes);
        if !self.label.is_empty() {
            reader = reader.labels(&self.label);
        }
        if !self.node_label.is_empty() {
            reader = reader.node_labels(&self.node_label);
        }
        match &self.nodes {
            Some(path) if is_dash(path) => reader.nodes("/dev/stdin"),
            Some(path) => reader.nodes(path),
            None => reader,
        }
    }

    fn warn_of(&self, loaded: Loaded, path: &Path) -> Graph {
        let files = Vec::from_iter(self.nodes.as_deref().into_iter().chain([path]));
        terminal::show_warnings(&loaded.warnings, &files);
        loaded.graph
    }

    /// Reads a graph and shows its warnings.
    pub(crate) fn host(&self, path: &Path, max_memory: Option<u64>) -> Result<Graph> {
        self.host_in(path, None, max_memory)
    }

    /// Reads what a run has written: a graph, or else the line that tells of its failure.
    pub(crate) fn result(&self, path: &Path, max_memory: Option<u64>) -> Result<Option<Graph>> {
        let is_failure = |start: &[u8]| {
            let source = Source::decode("", start);
            let text = source.text().trim();
            text.starts_with(FAILURE) && text.lines().count() == 1
        };
        if is_file(path) {
            let has_failed = is_failure(&start_of(path, START_BYTES));
            return (!has_failed)
                .then(|| self.host(path, max_memory))
                .transpose();
        }
        let beginning = Beginning::read_up_to(path, START_BYTES)?;
        let has_failed = is_failure(&beginning.bytes);
        (!has_failed)
            .then(|| self.host_in(path, Some(beginning), max_memory))
            .transpose()
    }

    /// Reads the graph at `path`, of which the `beginning` may have been taken.
    fn host_in(
        &self,
        path: &Path,
        beginning: Option<Beginning>,
        max_memory: Option<u64>,
    ) -> Result<Graph> {
        let name = path.display();
        if self.from.unwrap_or_else(|| Form::of(path)).is_picture() {
            let message = format!("{name} is a picture, which cannot be read as a graph");
            return Err(Problem::usage(message));
        }
        one_dash_at_most(self.nodes.as_deref().into_iter().chain([path]))?;
        let reader = max_memory
            .into_iter()
            .fold(self.reader(), Reader::max_memory);
        let loaded = match beginning {
            Some(it) => reader.read_from(&it.name, it.bytes.chain(it.rest)),
            None if is_dash(path) => reader.read_from("<stdin>", io::stdin().lock()),
            None => reader.read(path),
        };
        let graph = loaded.map(|loaded| self.warn_of(loaded, path));
        graph.map_err(|error| match error {
            Error::Invalid(_) if Form::of(path) == Form::GP2 && holds_program(path) => {
                Problem::usage(format!(
                    "{name} is a program, but a host graph belongs here"
                ))
            }
            Error::Invalid(_) if self.from.is_none() && opens_no_graph(&error) => {
                Problem::from(error).with_hint(
                    "if it is in another format, say which, as in `--from edges` or `--from csv`",
                )
            }
            error => error.into(),
        })
    }
}

/// Whether a text was taken for GP 2 text, and failed at its first token.
fn opens_no_graph(error: &Error) -> bool {
    let is_at_start = |fault: &Diagnostic| fault.message().starts_with("expected `[`");
    matches!(error, Error::Invalid(faults) if faults.iter().any(is_at_start))
}

/// Whether this is a file with the extension of a graph format, or the first lines of a graph.
pub(crate) fn holds_host(path: &Path) -> bool {
    is_file(path) && (Form::of(path) != Form::GP2 || is_graph(&start_of(path, START_BYTES)))
}

/// The first bytes of a file. There are none of what cannot be read, or read twice.
fn start_of(path: &Path, most: usize) -> Vec<u8> {
    let mut start = Vec::new();
    if is_file(path) {
        // Whoever reads the whole file reports the error.
        let _ = File::open(path).and_then(|file| file.take(most as u64).read_to_end(&mut start));
    }
    start
}

/// Whether a file holds procedures or rules, valid or not, whatever it is called.
pub(crate) fn holds_program(path: &Path) -> bool {
    /// More than any comment at the top of a program.
    const ENOUGH: usize = 256 << 10;
    let start = start_of(path, ENOUGH);
    let source = Source::decode("", &start);
    let text = source.text().trim_start();
    // Pages and pictures may quote a program.
    let is_result = text.starts_with(['<', '%', '\\']) || text.starts_with(FAILURE);
    if is_result || text.is_empty() || is_graph(&start[..start.len().min(START_BYTES)]) {
        return false;
    }
    match editor::guess_kind(text) {
        Some(kind) => kind != FileKind::Host,
        None => path.extension() == Some("gp2".as_ref()),
    }
}

fn not_a_program(path: &Path, host: Option<&Path>) -> Problem {
    let name = path.display();
    match host.filter(|host| holds_program(host)).map(Path::display) {
        Some(program) => Problem::usage(format!(
            "the arguments are swapped: {name} is a host graph, and {program} is a program"
        ))
        .with_hint(format!("the program comes first: {program} {name}")),
        None => Problem::usage(format!(
            "{name} is a host graph, but a program belongs here"
        ))
        .with_hint("the program comes first, and the host after it"),
    }
}
