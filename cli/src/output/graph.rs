//! Where a graph goes: to one file, or to a table of edges and a table of nodes.

use std::path::Path;

use gp2_formats::{Format, Table, Writer};
use gp2_jit::Graph;

use super::Destination;
use super::form::{Form, WriteError};
use crate::input::Reading;
use crate::problem::{Problem, Result};
use crate::terminal;

pub(crate) struct GraphOutput {
    pub(crate) main: Destination,
    format: Form,
    nodes: Option<(Destination, Format)>,
}

impl GraphOutput {
    /// Writes to `main` in the format that was `asked` for, or else in that of its name.
    pub(crate) fn new(main: Destination, asked: Option<Form>) -> Result<Self> {
        let (format, nodes) = (main.format(asked)?, None);
        Ok(Self {
            main,
            format,
            nodes,
        })
    }

    /// Also writes a table of nodes, if there is a `path` for it. That may replace the one that is
    /// read, but no other input.
    pub(crate) fn with_nodes(
        mut self,
        path: Option<&Path>,
        host: &Path,
        reading: &Reading,
        force: bool,
    ) -> Result<Self> {
        let Some(path) = path else {
            return Ok(self);
        };
        let mut nodes = Destination::new(Some(path))?.sparing_programs(force)?;
        nodes.spare(host, "the host")?;
        nodes.spare(self.main.path(), "the result")?;
        if nodes.is_stdout() && self.main.is_stdout() {
            let message = "the graph and its table of nodes cannot both go to standard output";
            return Err(
                Problem::usage(message).with_hint("for the nodes alone, add `-o /dev/null`")
            );
        }
        if let Some(table) = &reading.nodes {
            nodes = nodes.made_from(table);
        }
        let format = match (Format::of(path), self.format.stored()) {
            (Some(named @ (Format::Csv | Format::Tsv)), _) | (None, Some(named @ Format::Tsv)) => {
                named
            }
            (None, _) => Format::Csv,
            (Some(_), _) => {
                let message = format!("{} is not the name of a table", path.display());
                return Err(Problem::usage(message).with_hint("end it with .csv or .tsv"));
            }
        };
        self.nodes = Some((nodes, format));
        Ok(self)
    }

    /// Refuses to overwrite the file at `other`, whose part in the command is `role`.
    pub(crate) fn spare(&self, other: &Path, role: &str) -> Result<()> {
        self.destinations().try_for_each(|it| it.spare(other, role))
    }

    pub(crate) fn destinations(&self) -> impl Iterator<Item = &Destination> {
        [&self.main]
            .into_iter()
            .chain(self.nodes.iter().map(|(nodes, _)| nodes))
    }

    /// How to read the input. One that is about to be replaced keeps its attributes.
    pub(crate) fn reading(&self, asked: &Reading) -> Reading {
        let has_room = self
            .format
            .stored()
            .is_some_and(|format| format != Format::Gp2);
        let replaces_nodes = self.nodes.as_ref().is_some_and(|(it, _)| it.holds_input());
        let mut reading = asked.clone();
        reading.keep_attributes |= has_room && self.main.holds_input() || replaces_nodes;
        reading
    }

    pub(crate) fn write(&self, graph: &Graph) -> Result<()> {
        let mut table = Table::Edges;
        // The nodes come first: should they fail, an input that is being replaced is still whole.
        if let Some((nodes, format)) = &self.nodes {
            write(nodes, Writer::new(*format).table(Table::Nodes), graph)?;
            table = Table::EdgesBesideNodes;
        }
        match self.format.stored() {
            Some(format) => write(&self.main, Writer::new(format).table(table), graph),
            None => self.main.write_graph(graph, self.format),
        }
    }
}

fn write(destination: &Destination, writer: Writer, graph: &Graph) -> Result<()> {
    destination.check_for_program()?;
    let warnings = destination.write(|out| writer.write(graph, out).map_err(WriteError::Io))?;
    for warning in warnings {
        match destination.is_stdout() {
            true => terminal::warn(&warning),
            false => terminal::warn(&format!("{}: {warning}", destination.path().display())),
        }
    }
    Ok(())
}
