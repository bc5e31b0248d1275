//! From the text of a foreign file, and that of its table of nodes, to a graph.

use gp2_graph::Error;

use super::{Loaded, Reader, named_format};
use crate::attributes::Item;
use crate::builder::GraphBuilder;
use crate::choice::{Choice, Unmet};
use crate::decoder::Decoder;
use crate::fault::Fault;
use crate::format::Format;
use crate::notes::Loss;
use crate::records::Records;
use crate::scale::Scale;
use crate::table::{self, Asked, Separator};
use crate::{dimacs, dot, graph6, graphml, json, matrix_market, metis};

/// For each [`Item`], the attributes that make its list, unless the usual ones do.
pub(super) type Labels = [Option<Vec<String>>; 2];

pub(super) struct Import<'a> {
    pub(super) reader: &'a Reader,
    pub(super) scale: Option<Scale>,
    pub(super) separator: Option<Separator>,
    pub(super) name: &'a str,
    pub(super) text: String,
    /// The name and the text of the table of nodes.
    pub(super) nodes: Option<(String, String)>,
}

impl Import<'_> {
    /// Reads the text in `format`. If that is METIS only by its name, it `may_be_edges` instead.
    pub(super) fn load(self, format: Format, may_be_edges: bool) -> Result<Loaded, Error> {
        let read = |format| self.with_labels(format, self.reader.labels.clone());
        let builder = match read(format) {
            Err(first @ Error::Invalid(_)) if format == Format::Metis && may_be_edges => {
                // Rows of several lengths are more likely to be damaged METIS.
                let is_even = |it: &GraphBuilder| !it.decoder.notes.has(Loss::ThirdCell);
                let mut builder = read(Format::Edges).ok().filter(is_even).ok_or(first)?;
                builder.notes().guess(
                    "this is no valid METIS, so it was read as a list of edges; `--from metis` \
                     tells what is wrong",
                );
                builder
            }
            read => read?,
        };
        drop((self.text, self.nodes));
        builder.finish(self.name)
    }

    /// Refuses to choose an attribute that is not there. But flags may be meant for another file, as
    /// in a comparison, so a file that leaves nothing to choose is read in the usual way.
    fn with_labels(&self, format: Format, mut labels: Labels) -> Result<GraphBuilder, Error> {
        let mut unused = Vec::new();
        loop {
            let read = self.read(format, &labels);
            let mut builder = read.map_err(|fault| fault.into_error(self.name, &self.text))?;
            let Some((item, unmet)) = builder.unmet() else {
                builder.warnings.splice(..0, unused);
                return Ok(builder);
            };
            labels[item as usize] = match unmet {
                Unmet::Respell(names) => Some(names),
                Unmet::Ignore(why) => {
                    unused.push(format!("{}: {why}, so the flag was not used", self.name));
                    None
                }
                Unmet::Refuse(why) => return Err(Error::Usage(format!("{}: {why}", self.name))),
            };
        }
    }

    fn read(&self, format: Format, labels: &Labels) -> Result<GraphBuilder, Fault> {
        let (text, reader) = (&*self.text, self.reader);
        let fresh = || {
            let decoder = Decoder {
                scale: self.scale,
                records: reader.keeps.then(|| Records::of_file(format)),
                choices: labels.clone().map(Choice::new),
                ..Decoder::default()
            };
            GraphBuilder::new(text.len(), reader.limits.clone(), decoder)
        };
        let mut all = fresh();
        let builder = &mut all;
        match format {
            Format::Dot => dot::read(text, builder),
            Format::Graphml => graphml::read(text, builder),
            Format::Json => json::read(text, builder, fresh),
            Format::MatrixMarket => matrix_market::read(text, builder),
            Format::Dimacs => dimacs::read(text, builder),
            Format::Metis => metis::read(text, builder),
            Format::Adjlist => table::read_adjlist(text, self.separator, builder),
            Format::Lgl => table::read_lgl(text, builder),
            Format::Sif => table::read_sif(text, self.separator, builder),
            _ if format.is_table() => self.read_tables(format, labels, builder),
            _ => graph6::read(text, reader.nth, builder),
        }?;
        if !format.is_table() {
            self.add_nodes(false, builder)?;
        }
        builder.use_ids_as_attribute()?;
        builder.notes().check(text).map(|()| all)
    }

    fn read_tables(
        &self,
        format: Format,
        labels: &Labels,
        builder: &mut GraphBuilder,
    ) -> Result<(), Fault> {
        let asked = Asked {
            ends: (self.reader.ends.each_ref()).map(|end| end.as_deref().map(str::trim)),
            labels: labels[Item::Edge as usize].as_deref(),
            separator: self.separator,
            usual: Separator::of(format),
        };
        let sample = table::sample_edges(&self.text, &asked, builder.notes());
        // An edge list declares no nodes, so there the table of nodes sets their order.
        self.add_nodes(sample.has_id_spaces(), builder)?;
        table::read_edges(sample, asked, builder)
    }

    fn add_nodes(&self, has_spaces: bool, builder: &mut GraphBuilder) -> Result<(), Error> {
        let Some((name, text)) = &self.nodes else {
            return Ok(());
        };
        let choice = &builder.decoder.choices[Item::Node as usize];
        let mut labels = choice.names.clone();
        if choice.met(false).next().is_none() {
            // The graph's own file has had them all.
            labels.iter_mut().for_each(Vec::clear);
        }
        let asked = Asked {
            ends: [None; 2],
            labels: labels.as_deref(),
            // The flag may be meant for the edges alone.
            separator: self.separator.filter(|separator| separator.is_in(text)),
            usual: named_format(name).map(Separator::of).unwrap_or_default(),
        };
        let of_edges = std::mem::take(builder.notes());
        let read = table::read_nodes(text, &asked, has_spaces, builder);
        let mut notes = std::mem::replace(builder.notes(), of_edges);
        (read.and_then(|()| notes.check(text))).map_err(|it| it.into_error(name, text))?;
        builder.warnings.extend(notes.warning(name));
        Ok(())
    }
}
