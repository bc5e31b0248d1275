//! Reading a graph in any format.

use std::io::Read;
use std::path::Path;

use gp2_jit::{Diagnostic, Error, Graph, Source};

use crate::builder::GraphBuilder;
use crate::fault::{self, Fault};
use crate::table::{self, Separator};
use crate::{Format, detect, dot, graphml, json};

/// Reads graphs. Its methods say how, where a file does not show that itself.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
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

type Parser = fn(&str) -> Result<GraphBuilder, Fault>;

impl Reader {
    /// A reader that takes the format from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the file is called.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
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
        let path = path.as_ref();
        let Some(parser) = self.parser(path) else {
            let graph = match self.memory_map {
                true => Graph::read_mapped(path),
                false => Graph::read(path),
            };
            return (graph.or_else(|error| detect::explain_foreign(path).and(Err(error))))
                .map(Loaded::from_gp2);
        };
        detect::refuse_archive(path)?;
        import(Source::read(path)?, parser)
    }

    /// Reads a stream to its end. Its `name` stands for a file's name, also in messages.
    pub fn read_from(&self, name: &str, stream: impl Read) -> Result<Loaded, Error> {
        match self.parser(name.as_ref()) {
            None => Graph::read_from(name, stream).map(Loaded::from_gp2),
            Some(parser) => import(Source::read_from(name, stream)?, parser),
        }
    }

    /// Reads a text.
    pub fn parse(&self, text: &str) -> Result<Loaded, Error> {
        self.read_from("<host>", text.as_bytes())
    }

    fn parser(&self, path: &Path) -> Option<Parser> {
        Some(match self.format.or_else(|| Format::of(path))? {
            Format::Gp2 => return None,
            Format::Dot => dot::read,
            Format::Graphml => graphml::read,
            Format::Json => json::read,
            Format::Edges => |text| table::read(text, Separator::Blanks),
            Format::Csv => |text| table::read(text, Separator::Comma),
            Format::Tsv => |text| table::read(text, Separator::Tab),
        })
    }
}

impl Loaded {
    fn from_gp2(graph: Graph) -> Self {
        let warnings = render(graph.warnings());
        Self { graph, warnings }
    }
}

fn import(source: Source, parser: Parser) -> Result<Loaded, Error> {
    let mut warnings = render(source.warnings());
    let source = fault::with_plain_line_ends(source);
    let builder = if source.text().trim().is_empty() {
        Err(Fault::new(0..0, "the file is empty"))
    } else if source.text().starts_with(['\0', '\x1f']) {
        Err(Fault::at(0, "this is not a text file"))
    } else {
        parser(source.text())
    };
    let builder = builder.map_err(|fault| fault.into_error(&source))?;
    let (graph, losses) = builder.into_graph()?;
    warnings.extend(losses.warning(source.name()));
    Ok(Loaded { graph, warnings })
}

fn render(warnings: &[Diagnostic]) -> Vec<String> {
    let without_heading = |text: String| text.replacen("warning: ", "", 1);
    (warnings.iter().map(Diagnostic::to_string))
        .map(without_heading)
        .collect()
}
