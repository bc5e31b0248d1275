//! Brings what a file said of one item up to date with what the item is now.

use gp2_graph::{Atom, Label, Mark};

use super::names::Names;
use super::{Datum, Entry, Record};
use crate::attributes::{Attributes, Item, Meaning, mark_named};
use crate::format::Format;
use crate::notes::Notes;
use crate::number;
use crate::records::{Field, Records, Sheet};
use crate::value::{Kind, List, Value};

/// An item as it is in the graph.
pub(super) struct Now {
    pub(super) label: Label,
    pub(super) root: bool,
    pub(super) position: Option<(f64, f64)>,
}

pub(super) struct Rewriter<'a> {
    pub(super) records: Option<&'a Records>,
    pub(super) item: Item,
    pub(super) names: &'a Names,
    pub(super) format: Option<Format>,
}

/// Where the atoms of a list go.
enum Home<'a> {
    /// To the attributes that they came from, as those were.
    Unchanged,
    /// One to each of these columns.
    Columns(&'a [u32]),
    Column(u32),
    /// To an attribute of their own, as there are none that they came from.
    Own,
    /// The same, as they do not fit those.
    Misfit,
}

impl<'a> Rewriter<'a> {
    /// Returns whether the list fits the attributes that it came from.
    pub(super) fn fill<'r>(&self, record: &mut Record<'r>, now: &'r Now) -> bool
    where
        'a: 'r,
    {
        let (list, mut fits) = (&now.label.list[..], true);
        let mut before = Attributes::default();
        let (mut own_list, mut mark_name) = (list, None);
        if let Some(records) = self.records {
            let sheet = records.sheet(self.item);
            let fields = record.row.map_or(&[][..], |row| sheet.row(row));
            let mut old = List::new();
            if !fields.is_empty() {
                before = records.attributes(self.item, fields);
                old = before.clone().into_list(sheet.chosen.len());
            }
            let home = self.home(sheet, fields, &old, list);
            fits = !matches!(home, Home::Misfit) || list.is_empty() && record.row.is_none();
            if !matches!(home, Home::Own | Home::Misfit) {
                own_list = &[];
            }
            let outdated = |field: &Field| is_outdated(field, &records.value(field), &before, now);
            let gave_mark = |it: &&Field| matches!(it.meaning, Some(Meaning::Mark(..3)));
            mark_name = (fields.iter().filter(gave_mark).find(|it| outdated(it)))
                .map(|field| &*self.names.titles[field.column as usize]);
            let kept = fields.iter().filter(|field| !outdated(field));
            self.add_fields(record, records, kept, &home, list);
        }
        let mut add = |name: &'r str, datum| {
            record.entries.retain(|entry| entry.name != name);
            let (column, is_of_list) = (None, matches!(datum, Datum::Atoms(_)));
            record.entries.push(Entry {
                name,
                datum,
                column,
                is_of_list,
            });
        };
        if !own_list.is_empty() {
            add(self.names.list.get(), Datum::Atoms(own_list));
        }
        if ![before.mark(), Mark::Unmarked].contains(&now.label.mark) {
            let name = mark_name.unwrap_or_else(|| self.names.mark.get());
            add(name, Datum::Mark(now.label.mark));
        }
        if now.root && !before.is_root() {
            add(self.names.root.get(), Datum::Root);
        }
        if let Some((x, y)) = now.position.filter(|_| now.position != before.position()) {
            if self.format == Some(Format::Dot) {
                let point = Kind::Untyped.of(format!("{x},{}", 0.0 - y));
                add("pos", Datum::Kept(point, None));
            } else {
                add("x", Datum::Coordinate(x));
                add("y", Datum::Coordinate(y));
            }
        }
        fits
    }

    fn home<'s>(&self, sheet: &'s Sheet, fields: &[Field], old: &List, list: &[Atom]) -> Home<'s> {
        let is_key = |column: &u32| sheet.keys.contains(column);
        // The place of a changed id would be that of the id itself.
        let keeps_keys = || {
            let mut places = sheet.chosen.iter().enumerate();
            places.all(|(place, column)| !is_key(column) || old.get(place) == list.get(place))
        };
        let single = Sheet::list_column(fields).or(sheet.chosen.first().copied());
        match single.or(sheet.usual) {
            _ if old[..] == *list && !fields.is_empty() => Home::Unchanged,
            _ if sheet.chosen.len() > 1 => match list.len() == sheet.chosen.len() && keeps_keys() {
                true => Home::Columns(&sheet.chosen),
                false => Home::Misfit,
            },
            None => Home::Own,
            Some(column) if is_key(&column) => Home::Misfit,
            Some(column) => {
                let name = &sheet.columns[column as usize].name;
                let takes_lists = old.len() > 1 || Meaning::of(name) == Some(Meaning::LABEL);
                match list.len() < 2 || takes_lists {
                    true => Home::Column(column),
                    false => Home::Misfit,
                }
            }
        }
    }

    /// Adds the fields that stay, and the atoms that go to columns.
    fn add_fields<'r, 'f>(
        &self,
        record: &mut Record<'r>,
        records: &'a Records,
        fields: impl Iterator<Item = &'f Field> + Clone,
        home: &Home,
        list: &'r [Atom],
    ) where
        'a: 'r,
    {
        let sheet = records.sheet(self.item);
        let new = |column: u32| match home {
            Home::Columns(all) => all
                .iter()
                .position(|&it| it == column)
                .map(|at| &list[at..=at]),
            Home::Column(one) => (*one == column).then_some(list),
            _ => None,
        };
        let mut add = |index: u32, datum, is_of_list| {
            let name = &self.names.titles[index as usize];
            let column = Some(&sheet.columns[index as usize]);
            if !sheet.keys.contains(&index) {
                record.entries.push(Entry {
                    name,
                    datum,
                    column,
                    is_of_list,
                });
            }
        };
        let is_same_format = records.style.format == self.format;
        for field in fields.clone() {
            let value = records.value(field);
            let spelling = records.spelling(field).filter(|_| is_same_format);
            if !field.meaning.is_some_and(Meaning::is_of_list) && new(field.column).is_none() {
                add(field.column, Datum::Kept(value, spelling), false);
                continue;
            }
            let old = value.to_list(records.scale, &mut Notes::default());
            // The atoms of an unchanged list are somewhere in it.
            let same = list
                .windows(old.len().max(1))
                .find(|atoms| **atoms == old[..]);
            match new(field.column).or(same) {
                Some([]) if !old.is_empty() => {}
                Some(atoms) if is_gap(atoms) && sheet.chosen.len() > 1 && *atoms != old[..] => {
                    if old.is_empty() {
                        add(field.column, Datum::Kept(value, spelling), true);
                    }
                }
                Some(atoms @ [_, ..]) if *atoms != old[..] => {
                    add(field.column, Datum::Atoms(atoms), true);
                }
                Some(atoms) if !is_same_format && !self.reads_back(&value, atoms, records) => {
                    add(field.column, Datum::Atoms(atoms), true);
                }
                _ => add(field.column, Datum::Kept(value, spelling), true),
            }
        }
        let homes = match home {
            Home::Columns(all) => all,
            Home::Column(one) => std::slice::from_ref(one),
            _ => &[],
        };
        for &column in homes
            .iter()
            .filter(|&&it| fields.clone().all(|field| field.column != it))
        {
            match new(column) {
                None | Some([]) => {}
                Some(atoms) if homes.len() > 1 && is_gap(atoms) => {}
                Some(atoms) => add(column, Datum::Atoms(atoms), true),
            }
        }
    }

    /// Whether a value of one format gives the same atoms when it is written in the other.
    fn reads_back(&self, value: &Value, atoms: &[Atom], records: &Records) -> bool {
        let text = &*value.text;
        let is_typed = matches!(self.format, None | Some(Format::Json | Format::Graphml));
        let written = match value.kind {
            _ if atoms.is_empty() || value.is_null() => return true,
            Kind::Json => return false,
            _ if !is_typed => Kind::Untyped.of(text.trim()),
            Kind::Untyped if number::is_standard(text) => Kind::Number.of(text),
            Kind::Number | Kind::Boolean => return true,
            _ if self.format == Some(Format::Graphml) => Kind::Text.of(text),
            _ => Kind::String.of(text),
        };
        let is_plain = !text.contains(|it: char| it.is_control() && it != '\n');
        is_plain && written.to_list(records.scale, &mut Notes::default())[..] == *atoms
    }
}

/// Whether these atoms stand for a missing value.
fn is_gap(atoms: &[Atom]) -> bool {
    matches!(atoms, [Atom::String(text)] if text.is_empty())
}

/// Whether a field tells of a mark, a root or a position that the item no longer has.
fn is_outdated(field: &Field, value: &Value, before: &Attributes, now: &Now) -> bool {
    match field.meaning {
        Some(Meaning::Mark(_)) if before.mark() != now.label.mark => {
            let word = value.word().to_ascii_lowercase();
            mark_named(&word).is_some() || word == "filled" && before.mark() != Mark::Unmarked
        }
        Some(Meaning::Root) => before.is_root() != now.root,
        Some(Meaning::Peripheries | Meaning::Shape) => before.is_root() && !now.root,
        Some(Meaning::X | Meaning::Y | Meaning::Position) => before.position() != now.position,
        _ => false,
    }
}
