//! How the attributes of one file become labels, and what becomes of those that do not.

use std::collections::BTreeSet;

use gp2_graph::{Graph, Mark};

use crate::attributes::{Attributes, Item, Meaning};
use crate::fault::excerpt;
use crate::notes::{Loss, Notes};
use crate::records::{Column, Records, Style};
use crate::scale::Scale;
use crate::value::{List, Value};

const MOST_NAMES_LISTED: usize = 20;
const MOST_NAMES_KNOWN: usize = 1000;

/// What the caller has asked of attributes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wishes {
    /// For each [`Item`], the attributes that make its list, unless the usual ones do.
    pub(crate) names: [Option<Vec<String>>; 2],
    pub(crate) keeps: bool,
}

/// The names in a list that was split at its commas. Pieces are joined again where that gives a name
/// that `is_known`, and else lose the spaces around them.
pub(crate) fn rejoined(mut pieces: &[String], is_known: impl Fn(&str) -> bool) -> Vec<String> {
    let mut names = Vec::new();
    while let Some(first) = pieces.first() {
        let known = (1..=pieces.len()).rev().find_map(|count| {
            let whole = pieces[..count].join(",");
            let name = [&whole, whole.trim()].into_iter().find(|it| is_known(it))?;
            Some((name.to_owned(), count))
        });
        let (name, count) = known.unwrap_or_else(|| (first.trim().to_owned(), 1));
        names.push(name);
        pieces = &pieces[count..];
    }
    names
}

/// The attributes that make the lists of nodes, or of edges.
#[derive(Default)]
struct Choice {
    /// Each with whether some item has it. Without them, the usual attributes do.
    names: Option<Vec<(String, bool)>>,
    /// The first others that items have.
    others: BTreeSet<String>,
}

/// Chosen attributes that no item has.
pub(crate) struct Unmet {
    pub(crate) message: String,
    /// Whether there was nothing to choose from, so that the usual reading loses nothing.
    pub(crate) is_harmless: bool,
    /// The names that were meant, as those that items have show.
    pub(crate) meant: Vec<String>,
}

pub(crate) struct Decoder {
    pub(crate) notes: Notes,
    pub(crate) scale: Option<Scale>,
    /// There are some if attributes are kept.
    pub(crate) records: Option<Records>,
    /// Whether the file looks like one of ours, in which a string is meant as a string.
    pub(crate) is_ours: bool,
    choices: [Choice; 2],
    paid: u64,
}

impl Decoder {
    pub(crate) fn new(wishes: &Wishes, scale: Option<Scale>) -> Self {
        let choice = |names: &Option<Vec<String>>| Choice {
            names: (names.as_ref()).map(|all| all.iter().map(|it| (it.clone(), false)).collect()),
            ..Choice::default()
        };
        Self {
            notes: Notes::default(),
            scale,
            records: wishes.keeps.then(Records::default),
            is_ours: false,
            choices: wishes.names.each_ref().map(choice),
            paid: 0,
        }
    }

    /// Whether an item without attributes needs no work.
    pub(crate) fn is_plain(&self, item: Item) -> bool {
        self.records.is_none() && self.scale.is_none() && self.chosen(item).is_none()
    }

    /// Whether an edge is no more than its ends and one number, as it is written.
    pub(crate) fn can_repeat(&self) -> bool {
        self.records.is_none() && self.scale.is_none() && self.count(Item::Edge) < 2
    }

    pub(crate) fn chosen(&self, item: Item) -> Option<Vec<&str>> {
        let names = self.choices[item as usize].names.as_ref()?;
        Some(names.iter().map(|(name, _)| name.as_str()).collect())
    }

    #[inline]
    fn count(&self, item: Item) -> usize {
        self.choices[item as usize]
            .names
            .as_ref()
            .map_or(0, Vec::len)
    }

    /// Says which columns of a table the chosen names have turned out to be.
    pub(crate) fn settle(&mut self, item: Item, titles: Vec<String>) {
        let names = titles.into_iter().map(|title| (title, true));
        self.choices[item as usize].names = Some(names.collect());
    }

    /// Leaves the lists to the usual attributes after all.
    pub(crate) fn unchoose(&mut self, item: Item) {
        self.choices[item as usize].names = None;
    }

    /// What an attribute gives. If some were chosen for the list, no other gives that.
    #[inline]
    pub(crate) fn meaning(&mut self, item: Item, name: &str) -> Option<Meaning> {
        let Some(names) = &mut self.choices[item as usize].names else {
            return Meaning::of(name);
        };
        let Some(place) = names.iter().position(|(chosen, _)| chosen == name) else {
            return Meaning::of(name).filter(|meaning| !meaning.is_of_list());
        };
        names[place].1 = true;
        Some(Meaning::chosen(place, names.len()))
    }

    /// Takes an attribute that nobody would miss, such as the key that tells parallel edges apart.
    #[inline]
    pub(crate) fn set_quietly(
        &mut self,
        item: Item,
        on: &mut Attributes,
        name: &str,
        value: &Value,
    ) {
        if self.records.is_some() || self.count(item) > 0 {
            let meaning = self.meaning(item, name);
            on.set_as(item, (name, meaning), value, self);
        }
    }

    /// Takes values that have no names. They are the list, or else called `weight`, `weight2` and
    /// so on when attributes are chosen.
    #[inline]
    pub(crate) fn set_unnamed<'v>(
        &mut self,
        item: Item,
        on: &mut Attributes,
        values: impl IntoIterator<Item = Value<'v>>,
    ) {
        if self.choices[item as usize].names.is_none() {
            let mut list = List::new();
            for value in values {
                list.append(&mut value.to_list(self.scale, &mut self.notes));
            }
            return on.set_list(0, list);
        }
        for (number, value) in (1..).zip(values) {
            match number {
                1 => on.set(item, "weight", &value, self),
                _ => on.set(item, &format!("weight{number}"), &value, self),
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

    /// Notes a part of the file that no record has a place for.
    pub(crate) fn lose(&mut self, name: &str) {
        match self.records {
            Some(_) => self.notes.note_example(Loss::Unkept, || excerpt(name)),
            None => self.notes.note_attribute(name),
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
        self.note_style(|style| style.is_undirected = true);
    }

    /// Notes an attribute that has no part in a label.
    pub(crate) fn leave_out(&mut self, item: Item, name: &str) {
        let Choice { names, others, .. } = &mut self.choices[item as usize];
        if names.is_some() && others.len() < MOST_NAMES_KNOWN && !others.contains(name) {
            others.insert(name.to_owned());
        }
        if self.records.is_none() {
            self.notes.note_attribute(name);
        }
    }

    /// The name or the label of a node is often a string of digits by intent.
    #[cold]
    pub(crate) fn note_number_as_string(&mut self, item: Item, name: &str, value: &Value) {
        let is_name =
            item == Item::Node && matches!(Meaning::of(name), Some(Meaning::List { rank: 0 | 2 }));
        let is_meant = is_name || self.is_ours && name == "label";
        if self.scale.is_none() && (self.count(item) > 0 || !is_meant) {
            self.notes.note_number_as_string(name, &value.text);
        }
    }

    /// The label of the next node or edge of the graph, which gets the next row of the records.
    #[inline]
    pub(crate) fn label(&mut self, item: Item, mut attributes: Attributes) -> (List, Mark) {
        match &mut self.records {
            Some(records) => (records.sheet_mut(item)).add_row(&mut attributes.fields),
            None => (attributes.beaten()).for_each(|name| self.notes.note_attribute(name)),
        }
        let mark = attributes.mark();
        (attributes.into_list(self.count(item)), mark)
    }

    /// The bytes that the records have grown by since the last call.
    #[inline]
    pub(crate) fn take_unpaid(&mut self) -> u64 {
        let Some(records) = &self.records else {
            return 0;
        };
        let bytes = records.bytes();
        bytes.saturating_sub(std::mem::replace(&mut self.paid, bytes))
    }

    /// The bytes that the records will take for a node without attributes.
    pub(crate) fn row_bytes(&self) -> u64 {
        if self.records.is_some() { 64 } else { 0 }
    }

    /// Forgets all nodes and edges.
    pub(crate) fn clear(&mut self) {
        self.records.iter_mut().for_each(Records::clear_rows);
        self.paid = 0;
    }

    pub(crate) fn is_unmet(&self, item: Item, name: &str) -> bool {
        let mut names = self.choices[item as usize].names.iter().flatten();
        names.any(|(chosen, is_met)| chosen == name && !is_met)
    }

    /// Whether an attribute was chosen that no item has.
    pub(crate) fn unmet(&self, item: Item) -> Option<Unmet> {
        let Choice { names, others, .. } = &self.choices[item as usize];
        let names = names.as_ref()?;
        let (name, _) = names.iter().find(|(_, is_met)| !is_met)?;
        let met = names.iter().filter(|(_, is_met)| *is_met).map(|(it, _)| it);
        let found = Vec::from_iter(
            met.clone()
                .chain(others)
                .take(MOST_NAMES_LISTED)
                .map(|it| excerpt(it)),
        );
        let is_known = |name: &str| others.contains(name) || met.clone().any(|it| it == name);
        let meant = rejoined(
            &Vec::from_iter(names.iter().map(|it| it.0.clone())),
            is_known,
        );
        let (flag, is_repeated, name, item) =
            (item.flag(), is_known(name), excerpt(name), item.name());
        let mut message = format!("`{flag}` asks for {name}, but no {item} has that attribute");
        if is_repeated {
            message = format!("`{flag}` asks for {name} twice");
        } else if !found.is_empty() {
            message += &format!(": they have {}", found.join(", "));
        }
        let is_usual = |name: &String| Meaning::of(name).is_some_and(Meaning::is_of_list);
        Some(Unmet {
            message,
            meant,
            is_harmless: met.count() == 0 && others.len() <= 1 && others.iter().all(is_usual),
        })
    }

    /// Leaves with the graph what its writer will need.
    pub(crate) fn finish(mut self, graph: &mut Graph) -> Notes {
        if let Some(mut records) = self.records.take() {
            for item in [Item::Node, Item::Edge] {
                (records.sheet_mut(item)).choose(&self.chosen(item).unwrap_or_default());
            }
            records.attach(graph, self.scale);
        } else if let Some(scale) = self.scale {
            Records::attach_scale(graph, scale);
        }
        self.notes
    }
}
