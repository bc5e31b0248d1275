//! A graph as its writers see it: an id and some named values for each node and edge.
//!
//! Without [`Records`], those are the item's list, mark, root and position. With them, they are what
//! the file said of the item, changed only where the item has changed.

mod names;
mod row;

use std::borrow::Cow;
use std::io;

use foldhash::HashMap;
use gp2_graph::internal::{Stored, Word, label_of, position_of, stored_edges, stored_nodes};
use gp2_graph::{Atom, Graph, Mark};
use smallvec::SmallVec;

use self::names::Names;
use self::row::{Now, Rewriter};
use crate::attributes::Item;
use crate::fault::excerpt;
use crate::format::Format;
use crate::records::{BySlot, Column, Field, Lineage, Records, Sheet, Style};
use crate::scale::Scale;
use crate::value::Value;

/// An attribute that is to be written.
pub struct Entry<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its value.
    pub datum: Datum<'a>,
    /// What the file that was read said of all such attributes.
    pub(crate) column: Option<&'a Column>,
    /// Whether it is the item's list, or a part of that.
    pub(crate) is_of_list: bool,
}

/// The value of an [`Entry`].
pub enum Datum<'a> {
    /// A list that is not empty, or a part of one.
    Atoms(&'a [Atom]),
    /// What the file had, and how it spelt that if the format is the same and the spelling is special.
    Kept(Value<'a>, Option<&'a str>),
    /// A mark other than none.
    Mark(Mark),
    /// That a node is a root.
    Root,
    /// The `x` or the `y` at which a node is drawn.
    Coordinate(f64),
}

/// A node or an edge that is to be written.
pub struct Record<'a> {
    /// The place of the node among the nodes, twice, or else those of the edge's source and target.
    pub nodes: [u32; 2],
    /// Which node or edge of the file it is, if it is one and attributes are kept.
    pub row: Option<u32>,
    /// Whether its list fits the attributes that it came from.
    pub fits: bool,
    /// Its word, if the caller has chosen to take its list from that. It then has no entries.
    pub bare: Option<Word>,
    /// Its attributes.
    pub entries: SmallVec<[Entry<'a>; 4]>,
}

/// The attributes of a graph, ready to be written in one format.
pub struct Export<'g> {
    graph: &'g Graph,
    records: Option<&'g Records>,
    /// There is none for a caller who takes the values as they are.
    format: Option<Format>,
    /// By which numbers are to be divided.
    pub scale: Option<Scale>,
    lineage: Lineage,
    places: BySlot,
    names: [Names; 2],
    /// For each [`Item`], how many lists do not fit their names, and the start of the first.
    misfits: [(usize, String); 2],
    pub(crate) warnings: Vec<String>,
}

impl<'g> Export<'g> {
    pub(crate) fn new(graph: &'g Graph, format: Option<Format>) -> Self {
        let annex = Records::of(graph);
        let records = annex.filter(|records| records.is_kept);
        Self {
            graph,
            records,
            format,
            scale: annex.and_then(|records| records.scale),
            lineage: records.map(|it| Lineage::of(graph, it)).unwrap_or_default(),
            places: BySlot::of_nodes(graph),
            names: [Item::Node, Item::Edge].map(|item| Names::new(records, item, format)),
            misfits: Default::default(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn records(&self) -> Option<&'g Records> {
        self.records
    }

    /// The habits of the file that was read, if it had the format that is written.
    pub(crate) fn style(&self) -> Option<&'g Style> {
        let style = &self.records?.style;
        (style.format == self.format).then_some(style)
    }

    pub(crate) fn is_undirected(&self) -> bool {
        self.records.is_some_and(|it| it.style.is_undirected)
    }

    /// The name under which each column of the records is written.
    pub(crate) fn titles(&self, item: Item) -> &[String] {
        &self.names[item as usize].titles
    }

    /// The id of each node, in order: its own if it has one, and else that of GP 2.
    pub fn ids(&self) -> Vec<Cow<'g, str>> {
        let own = |node| Some(self.records?.own_id(self.lineage.nodes.get(node)?));
        let ids = stored_nodes(self.graph).map(|(node, name, _)| match own(node) {
            Some(id) => id.into(),
            None => name.to_string().into(),
        });
        ids.collect()
    }

    /// The attributes of the graph as a whole.
    pub(crate) fn of_graph(&self) -> Vec<Entry<'g>> {
        let Some(records) = self.records else {
            return Vec::new();
        };
        let (sheet, fields) = &records.of_graph;
        fields
            .iter()
            .map(|it| self.kept(records, sheet, it))
            .collect()
    }

    /// The rows of a table of edges that named just one node, which is still there. Each has the
    /// place of that node on its side.
    pub(crate) fn lone_ends(&self) -> Vec<([Option<u32>; 2], Vec<Entry<'g>>)> {
        let Some(records) = self.records.filter(|it| !it.lone_ends.is_empty()) else {
            return Vec::new();
        };
        let rows = stored_nodes(self.graph).map(|(node, ..)| self.lineage.nodes.get(node));
        let places = HashMap::from_iter(rows.zip(0..));
        let rows = records.lone_ends.iter().filter_map(|lone| {
            let mut nodes = [None; 2];
            nodes[lone.side] = Some(*places.get(&Some(lone.node))?);
            let entry = |field| self.kept(records, records.sheet(Item::Edge), field);
            Some((nodes, lone.fields.iter().map(entry).collect()))
        });
        rows.collect()
    }

    fn kept(&self, records: &'g Records, sheet: &'g Sheet, field: &Field) -> Entry<'g> {
        let (column, spelling) = (
            &sheet.columns[field.column as usize],
            records.spelling(field),
        );
        Entry {
            name: &column.name,
            datum: Datum::Kept(records.value(field), self.style().and(spelling)),
            column: Some(column),
            is_of_list: false,
        }
    }

    /// The name of each atom of a list that fits, unless the records of a file may say more of items.
    pub fn names_of_atoms(&self, item: Item) -> Option<Vec<&'g str>> {
        let Some(sheet) = self.records.map(|records| records.sheet(item)) else {
            return Some(vec!["label"]);
        };
        let name = |&column: &u32| &*sheet.columns[column as usize].name;
        let is_of_file = self.records.is_some_and(|it| it.style.format.is_some());
        (!is_of_file).then(|| sheet.chosen.iter().map(name).collect())
    }

    /// Gives `visit` each node, or each edge, in order.
    pub(crate) fn each<E>(
        &mut self,
        item: Item,
        visit: impl FnMut(&Record) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_or_bare(item, |_| false, visit)
    }

    /// The same, but spares the work for an item that has only a list, if that `can_be_bare`.
    pub fn each_or_bare<E>(
        &mut self,
        item: Item,
        can_be_bare: impl Fn(Word) -> bool,
        mut visit: impl FnMut(&Record) -> Result<(), E>,
    ) -> Result<(), E> {
        let (graph, mut misfits) = (self.graph, (0, String::new()));
        let rewriter = Rewriter {
            records: self.records,
            item,
            names: &self.names[item as usize],
            format: self.format,
        };
        let mut emit = |nodes, row, word: Word, root: bool, position: Option<_>| {
            let is_plain = !root && position.is_none() && word.mark() == Mark::Unmarked;
            let now;
            let mut record = Record {
                nodes,
                row,
                fits: true,
                bare: (is_plain && can_be_bare(word)).then_some(word),
                entries: SmallVec::new(),
            };
            if record.bare.is_none() {
                let label = label_of(word, graph.host());
                now = Now {
                    label,
                    root,
                    position,
                };
                record.fits = rewriter.fill(&mut record, &now);
                if !record.fits && misfits.0 == 0 {
                    misfits.1 = excerpt(&now.label.to_string());
                }
                misfits.0 += usize::from(!record.fits);
            }
            visit(&record)
        };
        match item {
            Item::Node => {
                let mut nodes = (0..graph.node_count() as u32).zip(stored_nodes(graph));
                nodes.try_for_each(|(place, (node, _, word))| {
                    let (row, position) = (self.lineage.nodes.get(node), position_of(graph, node));
                    emit([place; 2], row, word, word.is_root(), position)
                })
            }
            Item::Edge => stored_edges(graph).try_for_each(|(edge, ends, word)| {
                let ends = ends.map(|end| self.places.get(end).unwrap_or_default());
                emit(ends, self.lineage.edges.get(edge), word, false, None)
            }),
        }?;
        self.misfits[item as usize] = misfits;
        Ok(())
    }

    /// Looks at each node or edge before any is written.
    pub(crate) fn survey(&mut self, item: Item, mut visit: impl FnMut(&Record)) {
        let _: io::Result<()> = self.each(item, |record| {
            visit(record);
            Ok(())
        });
    }

    /// What could not be written back as it came, among the items of these kinds.
    pub fn finish(mut self, items: &[Item]) -> Vec<String> {
        for &item in items {
            let (names, (count, example)) =
                (&self.names[item as usize], &self.misfits[item as usize]);
            self.warnings.extend(names.warnings(item));
            if *count > 0 {
                self.warnings.push(format!(
                    "the list of {} (such as {example}) does not fit {}, so it is written as {}, \
                     and the attributes that it came from are as they were",
                    counted(*count, item.name()),
                    names.describe_list(),
                    excerpt(names.list.get()),
                ));
            }
        }
        let (new, lost) = (self.lineage.new_edges, self.lineage.lost_edges);
        let has_data = |it: &Records| it.sheet(Item::Edge).columns.iter().any(|it| it.has_data);
        if items.contains(&Item::Edge) && new.min(lost) > 0 && self.records.is_some_and(has_data) {
            self.warnings.push(format!(
                "the result lacks {} of the input, and has {} without their attributes: an edge \
                 inherits only from one between the same nodes, and only if it is clear from which",
                counted(lost, "edge"),
                counted(new, "new edge"),
            ));
        }
        self.warnings
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
