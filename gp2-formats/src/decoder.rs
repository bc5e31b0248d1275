//! How the attributes of one file become labels, and what becomes of those that do not.

use gp2_graph::{Graph, Mark};

use crate::attributes::{Attributes, Item, Meaning};
use crate::choice::Choice;
use crate::notes::{Loss, Notes};
use crate::records::{Column, Records, Style};
use crate::scale::Scale;
use crate::value::{List, Value};

#[derive(Default)]
pub(crate) struct Decoder {
    pub(crate) notes: Notes,
    pub(crate) scale: Option<Scale>,
    /// There are some if attributes are kept.
    pub(crate) records: Option<Records>,
    /// For each [`Item`].
    pub(crate) choices: [Choice; 2],
    /// Whether the file looks like one of ours, in which a string is meant as a string.
    pub(crate) is_ours: bool,
}

impl Decoder {
    /// Whether such an item is no more than one value as it is written, or none.
    pub(crate) fn is_plain(&self, item: Item) -> bool {
        self.records.is_none() && self.scale.is_none() && self.choices[item as usize].count() < 2
    }

    #[inline]
    pub(crate) fn meaning(&mut self, item: Item, name: &str) -> Option<Meaning> {
        self.choices[item as usize].meaning(name)
    }

    #[inline]
    pub(crate) fn set(&mut self, on: &mut Attributes, name: &str, value: &Value) {
        let meaning = self.meaning(on.item, name);
        if !self.set_as(on, name, meaning, value) {
            self.leave_out(on.item, name);
        }
    }

    /// Takes an attribute that nobody would miss, such as the key that tells parallel edges apart.
    #[inline]
    pub(crate) fn set_quietly(&mut self, on: &mut Attributes, name: &str, value: &Value) {
        if self.records.is_some() || self.choices[on.item as usize].count() > 0 {
            let meaning = self.meaning(on.item, name);
            self.set_as(on, name, meaning, value);
        }
    }

    /// Takes an attribute whose meaning is settled, and returns whether it was of use.
    #[inline]
    pub(crate) fn set_as(
        &mut self,
        on: &mut Attributes,
        name: &str,
        meaning: Option<Meaning>,
        value: &Value,
    ) -> bool {
        let meaning = meaning.filter(|&it| on.apply(it, value, self.scale, &mut self.notes));
        if meaning.is_some_and(Meaning::is_of_list) && value.is_number_as_string() {
            self.note_number_as_string(on.item, name, value);
        }
        if let Some(records) = &mut self.records {
            on.fields.push(records.field(on.item, name, meaning, value));
        }
        meaning.is_some()
    }

    /// Takes values that have no names. They are the list, or else called `weight`, `weight2` and
    /// so on when attributes are chosen.
    #[inline]
    pub(crate) fn set_unnamed<'v>(
        &mut self,
        on: &mut Attributes,
        values: impl IntoIterator<Item = Value<'v>>,
    ) {
        let is_chosen = self.choices[on.item as usize].names.is_some();
        for (number, value) in (1..).zip(values) {
            match number {
                1 if is_chosen => self.set(on, "weight", &value),
                _ if is_chosen => self.set(on, &format!("weight{number}"), &value),
                1 => _ = on.apply(Meaning::LABEL, &value, self.scale, &mut self.notes),
                _ => on.lengthen(value.to_list(self.scale, &mut self.notes)),
            }
        }
    }

    /// Takes an attribute of the graph as a whole.
    pub(crate) fn set_on_graph(&mut self, name: &str, value: &Value) {
        match &mut self.records {
            Some(records) => records.add_to_graph(name, value),
            None => self.notes.note_attribute(name),
        }
    }

    /// Notes an attribute that has no part in a label.
    pub(crate) fn leave_out(&mut self, item: Item, name: &str) {
        self.choices[item as usize].note_other(name);
        if self.records.is_none() {
            self.notes.note_attribute(name);
        }
    }

    /// Notes a part of the file that no record has a place for.
    pub(crate) fn lose(&mut self, name: &str) {
        match self.records {
            Some(_) => self.notes.note_text(Loss::Unkept, name),
            None => self.notes.note_attribute(name),
        }
    }

    /// The same for one that only a caller who keeps attributes would miss.
    pub(crate) fn lose_quietly(&mut self, name: &str) {
        if self.records.is_some() {
            self.lose(name);
        }
    }

    /// Says more of an attribute, if that is kept.
    #[inline]
    pub(crate) fn describe(&mut self, item: Item, name: &str, change: impl FnOnce(&mut Column)) {
        if let Some(records) = &mut self.records {
            change(records.sheet_mut(item).column_mut(name));
        }
    }

    /// Notes a habit of the file, if its attributes are kept.
    pub(crate) fn note_style(&mut self, change: impl FnOnce(&mut Style)) {
        if let Some(records) = &mut self.records {
            change(&mut records.style);
        }
    }

    /// Notes that the file calls the whole graph undirected.
    pub(crate) fn set_undirected(&mut self) {
        self.notes.note(Loss::Undirected);
        self.note_style(|style| style.is_undirected = true);
    }

    /// The name or the label of a node is often a string of digits by intent.
    #[cold]
    fn note_number_as_string(&mut self, item: Item, name: &str, value: &Value) {
        let is_name = matches!(Meaning::of(name), Some(Meaning::List(0 | 2)));
        let is_meant = item == Item::Node && is_name || self.is_ours && name == "label";
        if self.scale.is_none() && (self.choices[item as usize].count() > 0 || !is_meant) {
            self.notes.note_number_as_string(name, &value.text);
        }
    }

    /// The label of the next node or edge of the graph, which gets the next row of the records.
    #[inline]
    pub(crate) fn label(&mut self, mut of: Attributes) -> (List, Mark) {
        let chosen = self.choices[of.item as usize].count();
        if let Some(records) = &mut self.records {
            records.sheet_mut(of.item).add_row(&mut of.fields);
        } else if chosen < 2 {
            (of.beaten()).for_each(|rank| self.notes.note_attribute(Meaning::LIST_NAMES[rank]));
        }
        let mark = of.mark();
        (of.into_list(chosen), mark)
    }

    /// The bytes that the records have grown by since the last call.
    #[inline]
    pub(crate) fn take_unpaid(&mut self) -> u64 {
        self.records.as_mut().map_or(0, Records::take_unpaid)
    }

    /// Leaves with the graph what its writer will need.
    pub(crate) fn finish(self, graph: &mut Graph) -> Notes {
        match (self.records, self.scale) {
            (Some(records), scale) => {
                let chosen = self.choices.map(|it| it.names.unwrap_or_default());
                records.attach(graph, chosen.each_ref().map(Vec::as_slice), scale);
            }
            (None, Some(scale)) => Records::attach_scale(graph, scale),
            (None, None) => {}
        }
        self.notes
    }
}
