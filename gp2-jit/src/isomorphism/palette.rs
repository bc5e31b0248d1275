//! Gives equal labels of different graphs one colour, and different labels different ones.
//!
//! A label that lies wholly in its word is its own colour. Any other is entered in a palette, under
//! a hash of its atoms or the next number that is free. So colours are exact, and yet their order
//! does not depend on which thread met a label first.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::quality::FixedState;
use gp2_rt::{Atom, Labels, StoredLabel, Tag, Word};
use hashbrown::HashMap;

use super::coloured::Colour;

/// Set in the colour of a label that is in a palette, as it is in the word of one that is in a heap.
const BOXED: u64 = Tag::List.bits();

pub(crate) fn is_boxed(colour: Colour) -> bool {
    colour & BOXED != 0
}

/// The lists that do not fit in a word. Threads may share it.
#[derive(Default)]
pub(crate) struct Palette(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    lists: Vec<Vec<Atom>>,
    positions: HashMap<Colour, usize>,
}

impl Palette {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn enter(&self, list: Vec<Atom>) -> Colour {
        let mut colour =
            FixedState::default().hash_one(&list) << StoredLabel::PAYLOAD_SHIFT | BOXED;
        let entries = &mut *self.entries();
        while let Some(&position) = entries.positions.get(&colour) {
            if entries.lists[position] == list {
                return colour;
            }
            colour = colour.wrapping_add(1 << StoredLabel::PAYLOAD_SHIFT);
        }
        entries.positions.insert(colour, entries.lists.len());
        entries.lists.push(list);
        colour
    }
}

/// Finds the colours of one graph's words. It is outdated when that graph's labels are collected.
pub(crate) struct Painter<'p> {
    palette: &'p Palette,
    known: HashMap<StoredLabel, Colour>,
}

impl<'p> Painter<'p> {
    pub(crate) fn new(palette: &'p Palette) -> Self {
        let known = HashMap::new();
        Self { palette, known }
    }

    #[inline]
    pub(crate) fn colour(&mut self, word: Word, labels: &Labels) -> Colour {
        let label = word.label();
        let flags = word.mark() as u64 | if word.is_root() { Word::ROOT } else { 0 };
        if !is_boxed(label.bits()) {
            return label.bits() | flags;
        }
        let enter = || self.palette.enter(labels.to_list(label));
        *self.known.entry(label).or_insert_with(enter) | flags
    }
}
