//! Reads the rows of an edge list, once its columns are known.

use foldhash::HashMap;

use super::cells::Id;
use super::columns::Columns;
use super::fields::Fields;
use super::heading::Heading;
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::width::Width;
use super::{python, spaces};
use crate::attributes::Attributes;
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number::{looks_like_number, without_fraction};
use crate::records::LoneEnd;
use crate::repeat::{Numbers, Repeater};

/// Whether the sources and the targets are one set of nodes.
pub(super) enum Sides {
    Same,
    /// They are numbered apart, as in KONECT. These are the targets by their numbers.
    Numbered(HashMap<u64, NodeIndex>),
    /// They are in these two [`spaces`].
    Named([String; 2]),
}

/// Which rows with an empty end stand for a node, as the top of a tree does.
#[derive(PartialEq)]
pub(super) enum LoneEnds {
    None,
    /// Those with no other cell. One such as `Total,,7` is no node.
    Bare,
    Any,
}

pub(super) struct EdgeReader<'a> {
    pub(super) heading: &'a Heading<'a>,
    pub(super) columns: Columns,
    pub(super) fields: Fields<'a>,
    pub(super) separator: Separator,
    pub(super) sides: Sides,
    pub(super) width: Width,
    pub(super) lone_ends: LoneEnds,
    /// Whether nodes are called as the columns are, so that a row like the header is an edge.
    pub(super) has_namesakes: bool,
}

impl EdgeReader<'_> {
    pub(super) fn read(&mut self, mut rows: Rows, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let can_repeat = builder.decoder.can_repeat()
            && !matches!(self.sides, Sides::Named(_))
            && !(self.fields.uses.labels.iter()).any(|it| self.columns.ends.contains(it));
        let (mut row, mut repeater) = (Row::default(), Repeater::new(can_repeat));
        while rows.read(&mut row)? {
            if self.heading.is_repeated_by(&row) && !self.has_namesakes {
                if row.width() == 2 {
                    builder.notes().note(Loss::RepeatedHeader);
                }
                continue;
            }
            let Some((ends, attributes)) = self.edge(&row, builder)? else {
                continue;
            };
            if !repeater.is_ready() {
                builder.add_edge(ends, attributes)?;
                continue;
            }
            let unused = self.unused_cells(&row);
            let ids = self.columns.ends.map(|end| without_fraction(row.cell(end)));
            let parts = attributes.parts(row.text, ids, &unused);
            builder.add_edge(ends, attributes)?;
            rows.repeat(&mut repeater, &row, parts, |edges, has_labels| {
                self.add_numbered(edges, has_labels, builder)
            })?;
        }
        if let Some(line) = rows.doubtful_comment {
            builder
                .notes()
                .note_example(Loss::Comment, || excerpt(line));
        }
        Ok(())
    }

    fn unused_cells<'r>(&self, row: &'r Row) -> Vec<&'r str> {
        let label = self.fields.uses.label_column(row);
        let is_unused =
            |column: &usize| !self.columns.ends.contains(column) && label != Some(*column);
        (0..row.width())
            .filter(is_unused)
            .map(|column| row.cell(column))
            .collect()
    }

    fn add_numbered(
        &mut self,
        edges: &[Numbers],
        has_labels: bool,
        builder: &mut GraphBuilder,
    ) -> Result<usize, Fault> {
        let Sides::Numbered(targets) = &mut self.sides else {
            return builder.add_numbered_edges(edges, has_labels, true);
        };
        builder.add_plain_edges(edges, has_labels, |builder, [source, target]| {
            let source = builder.numbered_node(source)?;
            Ok(Some([source, numbered_target(target, targets, builder)?]))
        })
    }

    /// The source if `side` is 0, and the target if it is 1.
    #[inline(always)]
    fn end(
        &mut self,
        row: &Row,
        side: usize,
        builder: &mut GraphBuilder,
    ) -> Result<NodeIndex, Fault> {
        let (column, what) = (self.columns.ends[side], ["source", "target"][side]);
        match (
            self.separator.id(row, column, what, builder.notes())?,
            &mut self.sides,
        ) {
            (id, Sides::Named(names)) => builder.node(&spaces::qualified(&id.text(), &names[side])),
            (Id::Number(number), Sides::Numbered(targets)) if side == 1 => {
                numbered_target(number, targets, builder)
            }
            (Id::Number(number), _) => builder.numbered_node(number),
            (Id::Text(text), _) => builder.node(&text),
        }
    }

    /// There is none if the row stands for a node.
    #[inline]
    fn edge(
        &mut self,
        row: &Row,
        builder: &mut GraphBuilder,
    ) -> Result<Option<([NodeIndex; 2], Attributes)>, Fault> {
        let [has_source, has_target] = self.columns.ends.map(|end| !row.cell(end).is_empty());
        let is_whole = row.written > self.columns.ends[0].max(self.columns.ends[1]);
        if self.lone_ends != LoneEnds::None && has_source != has_target && is_whole {
            return self
                .lone_end(row, has_target.into(), builder)
                .map(|()| None);
        }
        let ends = [self.end(row, 0, builder)?, self.end(row, 1, builder)?];
        if row.cell(self.columns.ends[1]).ends_with('}')
            && python::dictionary(row.cell(self.columns.ends[1])).is_some()
        {
            return Err(row.fault("this row has attributes in the place of its target"));
        }
        self.width.check(row, builder.notes())?;
        if let Some(cell) = self.columns.weights.map(|weights| row.cell(weights))
            && !cell.is_empty()
            && !looks_like_number(cell)
            && self.fields.uses.label_column(row) == self.columns.weights
        {
            builder
                .notes()
                .note_example(Loss::NoNumber, || excerpt(cell));
        }
        if (self.columns.direction)
            .is_some_and(|it| row.cell(it).eq_ignore_ascii_case("undirected"))
        {
            builder.notes().note(Loss::Undirected);
        }
        let mut attributes = Attributes::default();
        self.fields.read(row, &mut attributes, &mut builder.decoder);
        Ok(Some((ends, attributes)))
    }

    #[cold]
    fn lone_end(
        &mut self,
        row: &Row,
        side: usize,
        builder: &mut GraphBuilder,
    ) -> Result<(), Fault> {
        if self.lone_ends == LoneEnds::Bare && row.filled_cells() > 1 {
            let (end, column) = (["target", "source"][side], self.columns.ends[1 - side] + 1);
            return Err(row.fault(format!(
                "this row has no {end} in column {column}: if it stands for a node without an \
                 edge, pass `--source` and `--target`"
            )));
        }
        self.width.check(row, builder.notes())?;
        let (NodeIndex(node), mut attributes) =
            (self.end(row, side, builder)?, Attributes::default());
        builder
            .notes()
            .note_example(Loss::LoneEnd, || excerpt(row.text.trim()));
        self.fields.read(row, &mut attributes, &mut builder.decoder);
        if let Some(records) = &mut builder.decoder.records {
            let fields = attributes.fields;
            records.lone_ends.push(LoneEnd { node, side, fields });
        }
        builder.tally.spend(0, builder.decoder.take_unpaid())
    }
}

#[inline(always)]
fn numbered_target(
    number: u64,
    targets: &mut HashMap<u64, NodeIndex>,
    builder: &mut GraphBuilder,
) -> Result<NodeIndex, Fault> {
    if let Some(&node) = targets.get(&number) {
        return Ok(node);
    }
    let node = builder.node(&format!("b{number}"))?;
    targets.insert(number, node);
    Ok(node)
}
