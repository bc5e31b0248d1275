//! The attributes that the caller has chosen to make the lists of nodes, or of edges.

use std::collections::BTreeSet;

use crate::attributes::{Item, Meaning};
use crate::fault::{excerpt, excerpts};

const MOST_NAMES_KNOWN: usize = 1000;

#[derive(Default)]
pub(crate) struct Choice {
    /// Without them, the usual attributes make the list.
    pub(crate) names: Option<Vec<String>>,
    /// For each name, whether some item has it.
    is_met: Vec<bool>,
    /// The first others that items have.
    others: BTreeSet<String>,
}

/// What to do about a chosen attribute that no item has.
pub(crate) enum Unmet {
    /// Choose these, which were meant, as the names that items have show.
    Respell(Vec<String>),
    /// Read in the usual way with this warning, as there was nothing to choose from.
    Ignore(String),
    Refuse(String),
}

impl Choice {
    pub(crate) fn new(names: Option<Vec<String>>) -> Self {
        Self {
            is_met: vec![false; names.as_ref().map_or(0, Vec::len)],
            names,
            others: BTreeSet::new(),
        }
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.is_met.len()
    }

    /// Says which columns of a table the names have turned out to be. A single one holds a label
    /// like any other, which may be a dictionary of the usual attributes.
    pub(crate) fn settle<'t>(&mut self, titles: impl Iterator<Item = &'t str>) {
        let titles = Vec::from_iter(titles.map(str::to_owned));
        *self = Self::new((titles.len() > 1).then_some(titles));
        self.is_met.fill(true);
    }

    /// What an attribute gives. If some were chosen for the list, no other gives that.
    #[inline]
    pub(crate) fn meaning(&mut self, name: &str) -> Option<Meaning> {
        let Some(names) = &self.names else {
            return Meaning::of(name);
        };
        let Some(place) = names.iter().position(|chosen| chosen == name) else {
            return Meaning::of(name).filter(|meaning| !meaning.is_of_list());
        };
        self.is_met[place] = true;
        Some(Meaning::chosen(place, names.len()))
    }

    pub(crate) fn note_other(&mut self, name: &str) {
        let has_room = self.others.len() < MOST_NAMES_KNOWN;
        if self.names.is_some() && has_room && !self.others.contains(name) {
            self.others.insert(name.to_owned());
        }
    }

    /// The chosen names that some item has, or else those that none has.
    pub(crate) fn met(&self, is_met: bool) -> impl Iterator<Item = &String> {
        let names = self.names.iter().flatten().zip(&self.is_met);
        names.filter_map(move |(name, met)| (*met == is_met).then_some(name))
    }

    pub(crate) fn unmet(&self, item: Item) -> Option<Unmet> {
        let (names, missing) = (self.names.as_ref()?, self.met(false).next()?);
        let found = Vec::from_iter(self.met(true).chain(&self.others));
        let meant = rejoined(names, |name| found.iter().any(|it| *it == name));
        if meant != *names {
            return Some(Unmet::Respell(meant));
        }
        let asks = format!("`{}` asks for {}", item.flag(), excerpt(missing));
        let lacks = format!("{asks}, but no {} has that attribute", item.name());
        let message = match excerpts(found.iter().take(20)) {
            _ if found.contains(&missing) => format!("{asks} twice"),
            none if none.is_empty() => lacks,
            found => format!("{lacks}: they have {found}"),
        };
        let is_usual = |name: &String| Meaning::of(name).is_some_and(Meaning::is_of_list);
        Some(match found[..] {
            [] => Unmet::Ignore(message),
            [only] if is_usual(only) && self.others.contains(only) => Unmet::Ignore(message),
            _ => Unmet::Refuse(message),
        })
    }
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
