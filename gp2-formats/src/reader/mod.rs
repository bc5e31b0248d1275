//! Reading a graph in any format.

mod import;

use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use gp2_graph::internal::{Limits, read_mapped_within};
use gp2_graph::{Error, Graph, Monitor, Source};

use self::import::{Import, Labels};
use crate::attributes::Item;

use crate::detect::{self, Content};
use crate::fault::{Fault, excerpt};
use crate::format::Format;
use crate::graphml;
use crate::input::{Input, io_error, warning_text};
use crate::records::{Origin, Records};
use crate::scale::Scale;
use crate::table::Separator;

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
    /// The columns of the source and of the target.
    ends: [Option<String>; 2],
    separator: Option<String>,
    labels: Labels,
    keeps: bool,
    scale: Option<u64>,
    rounds: bool,
    nth: Option<NonZeroUsize>,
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
        self.ends[0] = Some(column.into());
        self
    }

    /// Takes the targets of a table's edges from the column with this name or number.
    #[must_use]
    pub fn target(mut self, column: impl Into<String>) -> Self {
        self.ends[1] = Some(column.into());
        self
    }

    /// Splits the rows of a table at this character, or at `tab` or `space`.
    #[must_use]
    pub fn separator(mut self, separator: impl Into<String>) -> Self {
        self.separator = Some(separator.into());
        self
    }

    /// Takes the lists of edges from the attribute or column with this name, or from the column with
    /// this number, or from none if that is `0`.
    #[must_use]
    pub fn label(self, name: impl Into<String>) -> Self {
        self.labels([name])
    }

    /// Makes the list of each edge of these attributes or columns, in order. Among several, one that
    /// is missing gives an empty string.
    #[must_use]
    pub fn labels(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choose(Item::Edge, names.into_iter().map(Into::into).collect())
    }

    /// Does the same for each node. `id` stands for its id, unless an attribute has that name.
    #[must_use]
    pub fn node_labels(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choose(Item::Node, names.into_iter().map(Into::into).collect())
    }

    fn choose(mut self, item: Item, mut names: Vec<String>) -> Self {
        if matches!(&names[..], [only] if only.trim() == "0") {
            names.clear();
        }
        self.labels[item as usize] = Some(names);
        self
    }

    /// Keeps the file's own ids and all its attributes with the graph. They stay with it through
    /// runs, and a [`Writer`](crate::Writer) gives them back to the items that are left.
    #[must_use]
    pub fn keep_attributes(mut self, keeps: bool) -> Self {
        self.keeps = keeps;
        self
    }

    /// Multiplies the numbers in lists by this power of ten, even those that are stored as strings.
    /// A [`Writer`](crate::Writer) divides them again. In GP 2 text they are multiplied already.
    #[must_use]
    pub fn scale(mut self, factor: u64) -> Self {
        self.scale = Some(factor);
        self
    }

    /// Rounds a number that the scale makes no integer, which is otherwise an error.
    #[must_use]
    pub fn round(mut self, rounds: bool) -> Self {
        self.rounds = rounds;
        self
    }

    /// Reads this graph, counted from 1, of the many that a file of graph6 or its kin may hold.
    #[must_use]
    pub fn nth(mut self, number: NonZeroUsize) -> Self {
        self.nth = Some(number);
        self
    }

    /// Also reads this table, which has a row for each node with its id and its label.
    #[must_use]
    pub fn nodes(mut self, path: impl Into<PathBuf>) -> Self {
        self.nodes = Some(path.into());
        self
    }

    /// Gives up with [`Error::Limit`] if an unpacked text or the graph needs
    /// more bytes than this. Neither may ever take more than `gp2_jit::available_memory`.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.max_memory = Some(bytes);
        self
    }

    /// Lets a monitor cancel the reading.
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
        self.load(self.open(path, &name)?, Some(path))
    }

    /// Reads a stream to its end. Its `name` stands for a file's name, also in messages.
    pub fn read_from(&self, name: &str, stream: impl Read) -> Result<Loaded, Error> {
        let input = Input::open(name, stream, None, self.limits.max_memory)?;
        self.load(input, None)
    }

    /// Reads a text.
    pub fn parse(&self, text: &str) -> Result<Loaded, Error> {
        // The mark says that this is UTF-8 by now, whatever encoding it declares.
        let mark = text.strip_prefix("<?xml").map_or("", |_| "\u{feff}");
        self.read_from("<host>", mark.as_bytes().chain(text.as_bytes()))
    }

    fn open<'a>(&self, path: &Path, name: &'a str) -> Result<Input<'a>, Error> {
        // Standard input gets the name here that it has on Unix.
        if cfg!(windows) && path == "/dev/stdin" {
            return Input::open(name, std::io::stdin(), None, self.limits.max_memory);
        }
        let file = File::open(path).map_err(|source| io_error(path, source))?;
        let same = file.try_clone().ok();
        Input::open(name, file, same, self.limits.max_memory)
    }

    fn load(&self, input: Input, path: Option<&Path>) -> Result<Loaded, Error> {
        let (scale, separator) = self.checked_options().map_err(Error::Usage)?;
        let (name, content) = (input.name, readable_content(&input)?);
        // York's hosts and plain edge lists are called `.graph` too.
        let may_be_metis = (self.format, separator) == (None, None)
            && plain_name(name).ends_with(".graph")
            && detect::may_be_metis(&input.start);
        let named = named_format(name).or(may_be_metis.then_some(Format::Metis));
        // Only a table has columns, but a list of neighbours may have a separator too.
        let has_ends = self.ends != [None, None];
        let table = (has_ends || separator.is_some()).then_some(Format::Edges);
        let format = detect::choose(self.format, has_ends, named, content);
        let format = format.or(table).unwrap_or(Format::Gp2);
        let mut warnings = self.unused_options(name, format);
        if format == Format::Gp2 {
            let to_map = path.filter(|it| self.memory_map && !input.is_packed && it.is_file());
            let mut graph = match to_map {
                Some(path) => read_mapped_within(path, self.limits.clone())?,
                None => input.into_gp2(self.limits.clone())?,
            };
            warnings.extend(graph.warnings().iter().map(warning_text));
            scale.inspect(|&scale| Records::attach_scale(&mut graph, scale));
            return Ok(Loaded { graph, warnings });
        }
        let import = Import {
            reader: self,
            scale,
            separator,
            name,
            text: text_of(input, content, &mut warnings)?,
            nodes: self.read_nodes(&mut warnings)?,
        };
        let may_be_edges = may_be_metis && content == Content::Graph(Format::Edges);
        let mut loaded = import.load(format, may_be_edges)?;
        loaded.warnings.splice(..0, warnings);
        if let Some(path) = path {
            let mut again = self.clone();
            again.limits.monitor = None;
            Origin::note(&mut loaded.graph, again, path, self.nodes.as_deref());
        }
        Ok(loaded)
    }

    fn checked_options(&self) -> Result<(Option<Scale>, Option<Separator>), String> {
        for item in Item::BOTH {
            let (names, flag) = (&self.labels[item as usize], item.flag());
            if names.as_ref().is_some_and(|it| it.len() > u8::MAX.into()) {
                return Err(format!("`{flag}` takes at most {} names", u8::MAX));
            }
        }
        let factor = self.scale.or(self.rounds.then_some(1));
        let scale = factor.map(|factor| Scale::new(factor, self.rounds));
        let separator = self.separator.as_ref().map(|name| {
            Separator::named(name).ok_or_else(|| {
                let name = excerpt(name);
                format!("a separator is one mark of ASCII such as `;`, or `tab` or `space`, and not {name}")
            })
        });
        Ok((scale.transpose()?, separator.transpose()?))
    }

    /// The name and the text of the table of nodes.
    fn read_nodes(&self, warnings: &mut Vec<String>) -> Result<Option<(String, String)>, Error> {
        let Some(path) = &self.nodes else {
            return Ok(None);
        };
        let name = path.to_string_lossy();
        let input = self.open(path, &name)?;
        let content = readable_content(&input)?;
        let text = text_of(input, content, warnings)?;
        Ok(Some((name.into_owned(), text)))
    }

    fn unused_options(&self, name: &str, format: Format) -> Vec<String> {
        let (is_gp2, is_table) = (format == Format::Gp2, format.is_table());
        let has_many = matches!(format, Format::Graph6 | Format::Sparse6 | Format::Digraph6);
        let [node_labels, labels] = self.labels.each_ref().map(Option::is_some);
        let splits =
            is_table || matches!(format, Format::Adjlist | Format::Sif) || self.nodes.is_some();
        let flags = [
            ("`--source`", self.ends[0].is_some() && !is_table),
            ("`--target`", self.ends[1].is_some() && !is_table),
            ("`--separator`", self.separator.is_some() && !splits),
            ("`--label`", labels && is_gp2),
            ("`--node-label`", node_labels && is_gp2),
            ("`--nodes`", self.nodes.is_some() && is_gp2),
            ("`--nth`", self.nth.is_some() && !has_many),
        ];
        let unused = Vec::from_iter(flags.iter().filter(|it| it.1).map(|it| it.0));
        let verb = if unused.len() == 1 { "was" } else { "were" };
        let format = if is_gp2 { "GP 2 text" } else { format.name() };
        let flags = unused.join(" and ");
        let warning = format!("{name}: {flags} {verb} not used, as this is {format}");
        Vec::from_iter((!unused.is_empty()).then_some(warning))
    }
}

/// `Roads.csv.gz` names the same format as `roads.csv`.
fn plain_name(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    name.strip_suffix(".gz").unwrap_or(&name).to_owned()
}

fn named_format(name: &str) -> Option<Format> {
    Format::of(plain_name(name))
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
