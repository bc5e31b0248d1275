//! Reading programs and hosts, and noticing when one was given in place of the other.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::path::Path;

use gp2_formats::Reader;
use gp2_jit::editor::{self, FileKind};
use gp2_jit::{Error, Graph, Program, Source};

use crate::formats::Format;
use crate::problem::{Problem, Result};
use crate::terminal;

/// More bytes than the longest program has in any encoding.
pub(crate) const TOO_LONG: usize = 4 * editor::PROGRAM_BYTES;

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What the system knows of an input, be it a file or standard input.
pub(crate) fn metadata(path: &Path) -> io::Result<Metadata> {
    if is_dash(path) {
        File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata()
    } else {
        fs::metadata(path)
    }
}

/// Whether the input can be read more than once, unlike a pipe.
pub(crate) fn is_file(path: &Path) -> bool {
    !is_dash(path) && path.is_file()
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
        let (name, mut rest): (_, Box<dyn Read>) = if is_dash(path) {
            ("<stdin>".to_owned(), Box::new(io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| Problem::unreadable(path, error))?;
            (path.display().to_string(), Box::new(file))
        };
        let mut bytes = Vec::new();
        let read = rest.by_ref().take(TOO_LONG as u64).read_to_end(&mut bytes);
        read.map_err(|error| Problem::unreadable(name.as_ref(), error))?;
        Ok(Self { name, bytes, rest })
    }

    /// Whether its first token opens a graph.
    pub(crate) fn is_host(&self) -> bool {
        editor::starts_like_host(Source::decode("", &self.bytes).text())
    }

    pub(crate) fn into_source(self) -> Result<Source> {
        if self.bytes.len() == TOO_LONG {
            let message = format!("{} is far too long to be a program", self.name);
            return Err(Problem::usage(message));
        }
        Ok(Source::decode(&self.name, &self.bytes))
    }

    pub(crate) fn into_host(self) -> Result<Graph> {
        let graph = Graph::read_from(&self.name, self.bytes.chain(self.rest))?;
        terminal::show_diagnostics(graph.warnings());
        Ok(graph)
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

/// Reads a graph in the format given, or else that of its extension, and shows its warnings.
pub(crate) fn host(path: &Path, format: Option<Format>) -> Result<Graph> {
    let Some(stored) = format.unwrap_or_else(|| Format::of(path)).stored() else {
        let name = path.display();
        let message = format!("{name} is a picture, which cannot be read as a graph");
        return Err(Problem::usage(message));
    };
    let reader = Reader::new().format(stored).memory_map(true);
    let loaded = match is_dash(path) {
        true => reader.read_from("<stdin>", io::stdin().lock()),
        false => reader.read(path),
    };
    match loaded {
        Ok(loaded) => {
            (loaded.warnings.iter()).for_each(|warning| terminal::warn(warning));
            Ok(loaded.graph)
        }
        Err(Error::Invalid(_)) if Format::of(path) == Format::Gp2 && holds_program(path) => {
            Err(Problem::usage(format!(
                "{} is a program, but a host graph belongs here",
                path.display()
            )))
        }
        Err(error @ Error::Invalid(_)) if format.is_none() && is_foreign(path) => {
            Err(Problem::from(error)
                .with_hint("if it is in another format, say which, as in `--from edges`"))
        }
        Err(error) => Err(error.into()),
    }
}

/// Whether this is a file with the extension of a graph format, or the first tokens of a host.
pub(crate) fn holds_host(path: &Path) -> bool {
    is_file(path) && (Format::of(path) != Format::Gp2 || peek(path) == Some(FileKind::Host))
}

/// What a file seems to hold, judged by its beginning, as a host may be gigabytes long.
fn peek(path: &Path) -> Option<FileKind> {
    editor::guess_kind(Source::decode("", &start_of(path, 4096)).text())
}

/// The first bytes of a file. There are none of what cannot be read, or read twice.
fn start_of(path: &Path, most: u64) -> Vec<u8> {
    let mut start = Vec::new();
    if is_file(path) {
        // Whoever reads the whole file reports the error.
        let _ = File::open(path).and_then(|file| file.take(most).read_to_end(&mut start));
    }
    start
}

/// Whether a file holds procedures or rules, valid or not, whatever it is called.
pub(crate) fn holds_program(path: &Path) -> bool {
    /// More than any comment at the top of a program.
    const ENOUGH: u64 = 256 << 10;
    let start = Source::decode("", &start_of(path, ENOUGH));
    let text = start.text().trim_start();
    // Pages and pictures may quote a program, and DOT has lines that look like procedures.
    let is_markup = text.starts_with(['<', '{', '%', '\\']) || text.starts_with("digraph {");
    if is_markup || text.is_empty() || text.starts_with("No output graph") {
        return false;
    }
    match editor::guess_kind(text) {
        Some(kind) => kind != FileKind::Host,
        None => path.extension() == Some("gp2".as_ref()),
    }
}

/// Whether a file was taken for GP 2 text by its name, and is none.
fn is_foreign(path: &Path) -> bool {
    Format::of(path) == Format::Gp2
        && path.metadata().is_ok_and(|file| file.len() > 0)
        && peek(path).is_none()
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
