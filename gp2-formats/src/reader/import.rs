//! From the text of a foreign file, and that of its table of nodes, to a graph.

use gp2_graph::{Error, Graph};

use super::{Reader, named_format};
use crate::attributes::Item;
use crate::builder::GraphBuilder;
use crate::decoder::{Decoder, Wishes};
use crate::fault::Fault;
use crate::format::Format;
use crate::scale::Scale;
use crate::table::{self, AskedColumns, EdgeTable, Promised, Separator};
use crate::{dimacs, dot, graph6, graphml, json, matrix_market, metis};

pub(super) struct Import<'a> {
    pub(super) reader: &'a Reader,
    pub(super) name: &'a str,
    pub(super) scale: Option<Scale>,
    pub(super) separator: Option<Separator>,
    /// The name and the text of the table of nodes.
    pub(super) nodes: Option<(String, String)>,
    pub(super) warnings: Vec<String>,
}

impl Import<'_> {
    /// Reads the text in `format`, or else in the `other` one that its name allows.
    pub(super) fn graph(
        &mut self,
        text: String,
        format: Format,
        other: Option<Format>,
    ) -> Result<Graph, Error> {
        let (name, told) = (self.name, self.warnings.len());
        let builder = match (self.with_known_names(&text, format), other) {
            (Err(first @ Error::Invalid(_)), Some(other)) if format == Format::Metis => {
                self.warnings.truncate(told);
                let mut builder = self.with_known_names(&text, other).map_err(|_| first)?;
                let guess = "this is no valid METIS, so it was read as a list of edges";
                builder
                    .notes()
                    .guess(format!("{guess}; `--from metis` tells what is wrong"));
                builder
            }
            (read, _) => read?,
        };
        drop((text, self.nodes.take()));
        let (graph, notes) = builder.into_graph()?;
        self.warnings.extend(notes.warning(name));
        Ok(graph)
    }

    /// Refuses to choose an attribute that is not there. But flags may be meant for another file, as
    /// in a comparison, so a file that leaves nothing to choose is read in the usual way.
    fn with_known_names(&mut self, text: &str, format: Format) -> Result<GraphBuilder, Error> {
        let (mut wishes, told) = (self.reader.wishes.clone(), self.warnings.len());
        let (mut unused, mut is_amended) = (Vec::new(), [false; 2]);
        loop {
            let builder = self.read(text, format, &wishes)?;
            let counts = [
                (Item::Node, builder.ids.len()),
                (Item::Edge, builder.edges().len()),
            ];
            let mut items = counts.into_iter().filter(|&(_, count)| count > 0);
            let Some((item, unmet)) =
                items.find_map(|(it, _)| Some((it, builder.decoder.unmet(it)?)))
            else {
                self.warnings.splice(told..told, unused);
                return Ok(builder);
            };
            let message = format!("{}: {}", self.name, unmet.message);
            match &mut wishes.names[item as usize] {
                Some(names) if *names != unmet.meant && !is_amended[item as usize] => {
                    (*names, is_amended[item as usize]) = (unmet.meant, true);
                }
                names @ Some(_) if unmet.is_harmless => {
                    unused.push(format!("{message}, so the flag was not used"));
                    *names = None;
                }
                _ => return Err(Error::Usage(message)),
            }
            self.warnings.truncate(told);
        }
    }

    fn read(&mut self, text: &str, format: Format, wishes: &Wishes) -> Result<GraphBuilder, Error> {
        let (name, reader) = (self.name, self.reader);
        let mut decoder = Decoder::new(wishes, self.scale);
        decoder.note_style(|style| style.format = Some(format));
        let mut builder = GraphBuilder::new(text.len(), reader.limits.clone(), decoder);
        let locate = |fault: Fault| fault.into_error(name, text);
        if let Some(named) = Separator::of(format) {
            let asked = AskedColumns {
                source: reader.source.clone(),
                target: reader.target.clone(),
                labels: wishes.names[Item::Edge as usize].clone(),
            };
            let promised = Promised {
                asked: self.separator,
                named,
            };
            let table = EdgeTable::new(text, promised, asked, builder.notes());
            // An edge list declares no nodes, so there the table of nodes sets their order.
            self.add_nodes(table.spaces().is_some(), &mut builder)?;
            table.read(&mut builder).map_err(locate)?;
            builder.notes().check(text).map_err(locate)?;
        } else {
            self.read_graph(text, format, &mut builder)
                .map_err(locate)?;
            builder.notes().check(text).map_err(locate)?;
            self.add_nodes(false, &mut builder)?;
        }
        builder.use_ids_as_attribute().map_err(locate)?;
        builder.notes().check(text).map_err(locate)?;
        Ok(builder)
    }

    fn read_graph(
        &self,
        text: &str,
        format: Format,
        builder: &mut GraphBuilder,
    ) -> Result<(), Fault> {
        match format {
            Format::Dot => dot::read(text, builder),
            Format::Graphml => graphml::read(text, builder),
            Format::Json => json::read(text, builder),
            Format::MatrixMarket => matrix_market::read(text, builder),
            Format::Dimacs => dimacs::read(text, builder),
            Format::Metis => metis::read(text, builder),
            Format::Adjlist => table::read_adjlist(text, builder),
            Format::Lgl => table::read_lgl(text, builder),
            Format::Sif => table::read_sif(text, builder),
            _ => graph6::read(text, self.reader.nth, builder),
        }
    }

    fn add_nodes(&mut self, has_spaces: bool, builder: &mut GraphBuilder) -> Result<(), Error> {
        let Some((name, text)) = &self.nodes else {
            return Ok(());
        };
        let promised = Promised {
            // The flag may be meant for the edges alone.
            asked: self.separator.filter(|separator| separator.is_in(text)),
            named: (named_format(name).and_then(Separator::of)).unwrap_or(table::BLANKS),
        };
        let of_edges = std::mem::take(builder.notes());
        let read = table::read_nodes(text, promised, has_spaces, builder);
        (read.and_then(|()| builder.notes().check(text)))
            .map_err(|it| it.into_error(name, text))?;
        (self.warnings).extend(std::mem::replace(builder.notes(), of_edges).warning(name));
        Ok(())
    }
}
