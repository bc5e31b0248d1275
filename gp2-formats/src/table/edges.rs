//! Reads the rows of an edge list, once its columns are known.

use foldhash::HashMap;

use super::cells::{Cells, Id};
use super::columns::Columns;
use super::heading::Heading;
use super::python;
use super::rows::{Row, Rows};
use crate::attributes::{Attributes, Item};
use crate::builder::GraphBuilder;
use crate::fault::{Fault, excerpt};
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::number::{looks_like_number, without_fraction};
use crate::repeat::{Numbers, Repeater};
use crate::value::Value;

pub(super) struct EdgeReader<'a> {
    heading: &'a Heading<'a>,
    columns: Columns,
    cells: Cells,
    /// For each column, whether there is no need to tell that it is left out.
    is_settled: Vec<bool>,
    /// The targets by their numbers, in a table that numbers them apart from the sources.
    second_side: Option<HashMap<u64, NodeIndex>>,
    /// The most cells in a row, and whether any row has another number than the first.
    pub(super) widest: usize,
    pub(super) is_ragged: bool,
}

impl<'a> EdgeReader<'a> {
    pub(super) fn new(
        heading: &'a Heading,
        columns: Columns,
        cells: Cells,
        has_two_sides: bool,
    ) -> Self {
        Self {
            heading,
            columns,
            cells,
            is_settled: Vec::new(),
            second_side: has_two_sides.then(HashMap::default),
            widest: 0,
            is_ragged: false,
        }
    }

    pub(super) fn read(&mut self, mut rows: Rows, builder: &mut GraphBuilder) -> Result<(), Fault> {
        let (mut row, mut repeater) = (Row::default(), Repeater::default());
        while rows.read(&mut row)? {
            if self.heading.is_repeated_by(&row) {
                continue;
            }
            let (ends, attributes) = self.edge(&row, builder)?;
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
            builder.notes.note_example(Loss::Comment, || excerpt(line));
        }
        Ok(())
    }

    fn unused_cells<'r>(&self, row: &'r Row) -> Vec<&'r str> {
        let label = self.label_column(row);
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
        if self.second_side.is_none() {
            return builder.add_numbered_edges(edges, has_labels, true);
        }
        builder.add_plain_edges(edges, has_labels, |builder, [source, target]| {
            Ok(Some([
                builder.numbered_node(source)?,
                self.numbered_target(target, builder)?,
            ]))
        })
    }

    #[inline]
    fn label_column(&self, row: &Row) -> Option<usize> {
        let mut labels = self.columns.labels.iter().copied();
        labels.find(|&label| !row.cell(label).is_empty())
    }

    #[inline(always)]
    fn numbered_target(
        &mut self,
        number: u64,
        builder: &mut GraphBuilder,
    ) -> Result<NodeIndex, Fault> {
        let Some(second_side) = &mut self.second_side else {
            return builder.numbered_node(number);
        };
        if let Some(&node) = second_side.get(&number) {
            return Ok(node);
        }
        let node = builder.node(&format!("b{number}"))?;
        second_side.insert(number, node);
        Ok(node)
    }

    #[inline]
    fn edge(
        &mut self,
        row: &Row,
        builder: &mut GraphBuilder,
    ) -> Result<([NodeIndex; 2], Attributes), Fault> {
        let [source, target] = self.columns.ends;
        let source = self.cells.node(row, source, "source", builder)?;
        let target = match self.cells.id(row, target, "target", &mut builder.notes)? {
            Id::Number(number) => self.numbered_target(number, builder)?,
            Id::Text(text) => builder.node(&text)?,
        };
        let (mut attributes, notes) = (Attributes::default(), &mut builder.notes);
        let label = self.label_column(row);
        if let Some(cell) = label.map(|label| row.cell(label)) {
            if label == self.columns.weights && !looks_like_number(cell) {
                notes.note_example(Loss::NoNumber, || excerpt(cell));
            }
            match python::dictionary(cell) {
                Some(entries) => (entries.iter())
                    .for_each(|(name, value)| attributes.set(Item::Edge, name, value, notes)),
                None => attributes.set(Item::Edge, "label", &self.cells.value(cell, notes), notes),
            }
        }
        if let Some(mark) = self.columns.mark {
            attributes.set(
                Item::Edge,
                "mark",
                &Value::String(row.cell(mark).into()),
                notes,
            );
        }
        if (self.columns.direction)
            .is_some_and(|it| row.cell(it).eq_ignore_ascii_case("undirected"))
        {
            notes.note(Loss::Undirected);
        }
        self.note_other_columns(row, label, builder)?;
        Ok(([source, target], attributes))
    }

    #[inline]
    fn note_other_columns(
        &mut self,
        row: &Row,
        label: Option<usize>,
        builder: &mut GraphBuilder,
    ) -> Result<(), Fault> {
        let Columns {
            ends,
            mark,
            direction,
            indexes,
            ..
        } = self.columns;
        self.is_ragged |= self.widest != 0 && self.widest != row.width();
        self.widest = self.widest.max(row.width());
        for column in self.is_settled.len()..self.widest {
            (self.is_settled).push(
                column < indexes
                    || ends.contains(&column)
                    || [mark, direction].contains(&Some(column)),
            );
        }
        for (column, cell) in row.cells.iter().enumerate() {
            if self.is_settled[column] || label == Some(column) || cell.is_empty() {
                continue;
            }
            if self.heading.header.is_none()
                && label.is_some()
                && python::dictionary(cell).is_some()
            {
                let message = "this row has more than two ids before its attributes: \
                               ids with spaces need tabs between them";
                return Err(row.fault(message));
            }
            self.heading.note_left_out(column, &mut builder.notes);
            self.is_settled[column] = true;
        }
        Ok(())
    }
}
