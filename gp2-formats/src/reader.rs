//! Reading a graph in any format.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gp2_graph::internal::Limits;
use gp2_graph::{Error, Graph, Monitor, Source};

use crate::builder::GraphBuilder;
use crate::detect::{self, Content};
use crate::fault::Fault;
use crate::format::Format;
use crate::input::{Input, warning_text};
use crate::table::{self, AskedColumns, Separator};
use crate::{dimacs, dot, graphml, json, matrix_market};

/// Reads graphs, packed with gzip or not. Its methods say how, where a file does not show that.
///
/// ```
/// use gp2_formats::{Format, Reader};
///
/// let reader = Reader::new().format(Format::Csv).source("buyer").target("seller").label("1");
/// let loaded = reader.parse("price,seller,buyer\n12,ann,bob\n")?;
/// assert!(loaded.graph.to_string().contains("(0, bob, ann, 12)"));
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    columns: AskedColumns,
    nodes: Option<PathBuf>,
    limits: Limits,
    memory_map: bool,
}

/// A graph that has been read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph.
    pub graph: Graph,
    /// What was guessed or left out, in words for the user.
    pub warnings: Vec<String>,
}

impl Reader {
    /// A reader that takes the format from a file's first lines and from its name.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the file is called.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Takes the sources of a table's edges from the column with this name, or this number from 1.
    #[must_use]
    pub fn source(mut self, column: impl Into<String>) -> Self {
        self.columns.source = Some(column.into());
        self
    }

    /// Takes the targets of a table's edges from the column with this name or number.
    #[must_use]
    pub fn target(mut self, column: impl Into<String>) -> Self {
        self.columns.target = Some(column.into());
        self
    }

    /// Takes the labels of a table's edges from the column with this name or number, or from none
    /// if that is `0`.
    #[must_use]
    pub fn label(mut self, column: impl Into<String>) -> Self {
        self.columns.label = Some(column.into());
        self
    }

    /// Also reads this table, which has a row for each node with its id and its label.
    #[must_use]
    pub fn nodes(mut self, path: impl Into<PathBuf>) -> Self {
        self.nodes = Some(path.into());
        self
    }

    /// Gives up with [`Error::Limit`] if an unpacked text, or a graph that is not GP 2 text, needs
    /// more bytes than this. Neither may ever take more than `gp2_jit::available_memory`.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.max_memory = Some(bytes);
        self
    }

    /// Lets a monitor cancel the reading of a file that is not GP 2 text.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.limits.monitor = Some(monitor.clone());
        self
    }

    /// Reads files of GP 2 text with [`Graph::read_mapped`], which installs a signal handler in the
    /// whole process.
    #[must_use]
    pub fn memory_map(mut self, memory_map: bool) -> Self {
        self.memory_map = memory_map;
        self
    }

    /// Reads a file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().to_string_lossy());
        let input = self.open(path, &name)?;
        let may_map = self.memory_map && !input.is_packed && path.is_file();
        self.load(input, may_map.then_some(path))
    }

    /// Reads a stream to its end. Its `name` stands for a file's name, also in messages.
    pub fn read_from(&self, name: &str, stream: impl Read) -> Result<Loaded, Error> {
        self.load(
            Input::open(name, stream, None, self.limits.max_memory)?,
            None,
        )
    }

    /// Reads a text.
    pub fn parse(&self, text: &str) -> Result<Loaded, Error> {
        // The mark says that this is UTF-8 by now, whatever encoding it declares.
        let mark = if text.starts_with("<?xml") {
            "\u{feff}"
        } else {
            ""
        };
        self.read_from("<host>", mark.as_bytes().chain(text.as_bytes()))
    }

    fn open<'a>(&self, path: &Path, name: &'a str) -> Result<Input<'a>, Error> {
        let path = path.to_owned();
        let file = File::open(&path).map_err(|source| Error::Io { path, source })?;
        let same = file.try_clone().ok();
        Input::open(name, file, same, self.limits.max_memory)
    }

    fn load(&self, input: Input, to_map: Option<&Path>) -> Result<Loaded, Error> {
        let (name, content) = (input.name, readable_content(&input)?);
        let format = detect::choose(self.format, named_format(name), content);
        let mut warnings = self.unused_options(name, format);
        let graph = match (format, to_map) {
            (Format::Gp2, Some(path)) => Graph::read_mapped(path)?,
            (Format::Gp2, None) => input.into_gp2()?,
            _ => self.import(input, format, content, &mut warnings)?,
        };
        warnings.extend(graph.warnings().iter().map(warning_text));
        Ok(Loaded { graph, warnings })
    }

    fn import(
        &self,
        input: Input,
        format: Format,
        content: Content,
        warnings: &mut Vec<String>,
    ) -> Result<Graph, Error> {
        let name = input.name;
        let text = text_of(input, content, warnings)?;
        let mut builder = GraphBuilder::new(text.len(), self.limits.clone());
        // An edge list declares no nodes, so there the table of nodes sets their order.
        let nodes_come_first = Separator::of(format).is_some();
        if nodes_come_first {
            self.add_nodes(&mut builder, warnings)?;
        }
        let read = match (format, Separator::of(format)) {
            (_, Some(separator)) => table::read(&text, separator, &self.columns, &mut builder),
            (Format::Dot, _) => dot::read(&text, &mut builder),
            (Format::Graphml, _) => graphml::read(&text, &mut builder),
            (Format::Json, _) => json::read(&text, &mut builder),
            (Format::MatrixMarket, _) => matrix_market::read(&text, &mut builder),
            _ => dimacs::read(&text, &mut builder),
        };
        read.map_err(|fault| fault.into_error(name, &text))?;
        drop(text);
        if !nodes_come_first {
            self.add_nodes(&mut builder, warnings)?;
        }
        let (graph, notes) = builder.into_graph()?;
        warnings.extend(notes.warning(name));
        Ok(graph)
    }

    fn add_nodes(
        &self,
        builder: &mut GraphBuilder,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        let Some(path) = &self.nodes else {
            return Ok(());
        };
        let name = path.to_string_lossy();
        let input = self.open(path, &name)?;
        let content = readable_content(&input)?;
        let text = text_of(input, content, warnings)?;
        let separator = named_format(&name).and_then(Separator::of);
        let of_edges = std::mem::take(&mut builder.notes);
        let read = table::read_nodes(&text, separator.unwrap_or(Separator::Blanks), builder);
        read.map_err(|fault| fault.into_error(&name, &text))?;
        warnings.extend(std::mem::replace(&mut builder.notes, of_edges).warning(&name));
        Ok(())
    }

    fn unused_options(&self, name: &str, format: Format) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.columns != AskedColumns::default() && Separator::of(format).is_none() {
            let format = format.name();
            warnings.push(format!(
                "{name}: `--source`, `--target` and `--label` were not used, as they choose the \
                 columns of a table, and the format here is {format}"
            ));
        }
        if self.nodes.is_some() && format == Format::Gp2 {
            warnings.push(format!(
                "{name}: `--nodes` was not used, as this is GP 2 text"
            ));
        }
        warnings
    }
}

/// `roads.csv.gz` names the same format as `roads.csv`.
fn named_format(name: &str) -> Option<Format> {
    let name = name.to_ascii_lowercase();
    Format::of(name.strip_suffix(".gz").unwrap_or(&name))
}

fn readable_content(input: &Input) -> Result<Content, Error> {
    match detect::content(&input.start) {
        Content::Refused(advice) => Err(Error::Usage(format!("{} {advice}", input.name))),
        content => Ok(content),
    }
}

fn text_of(input: Input, content: Content, warnings: &mut Vec<String>) -> Result<String, Error> {
    let name = input.name;
    if content == Content::Binary {
        let start = Source::decode(name, &input.start);
        let message = "this is not a text file, as it holds a zero byte";
        let zero = start.text().find('\0').unwrap_or_default();
        return Err(Fault::at(zero, message).into_error(name, start.text()));
    }
    let declared = graphml::declared_encoding(&input.start);
    let text = input.into_text(declared, warnings)?;
    match text.trim_start().is_empty() {
        true => Err(Fault::new(0..0, "the file is empty").into_error(name, "")),
        false => Ok(text),
    }
}
