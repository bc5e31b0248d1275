//! Gives equal labels of different graphs one colour, and different labels different ones.
//!
//! A label that lies wholly in its word is its own colour. Any other is entered in a palette, under
//! a hash of its atoms or the next number that is free. So colours are exact, and yet their order
//! does not depend on which thread met a label first.

use std::hash::BuildHasher;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::quality::FixedState;
use gp2_rt::{Atom, Exhausted, Labels, StoredLabel, Tag, Word};
use hashbrown::HashMap;

use super::coloured::Colour;
use crate::budget::Budget;
use crate::recording::list_bytes;
use crate::{Error, Label};

/// The bits of a colour that hold the mark, and whether a node is a root.
pub const FLAGS: u64 = Word::MARK | Word::ROOT;

/// Set in the colour of a label that is in a palette, as it is in the word of one that is in a heap.
const BOXED: u64 = Tag::List.bits();

/// A thread that has looked up this many labels starts again, so that its memory stays level.
const MOST_REMEMBERED: usize = 1 << 14;

#[inline]
pub fn is_boxed(colour: Colour) -> bool {
    colour & BOXED != 0
}

/// The lists that do not fit in a word. Threads may share it.
#[derive(Default)]
pub struct Palette {
    entries: Mutex<Entries>,
    bytes: AtomicUsize,
}

#[derive(Default)]
struct Entries {
    lists: Vec<(Colour, Vec<Atom>)>,
    positions: HashMap<Colour, u32>,
}

impl Palette {
    /// About how much memory it uses.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The list and the mark that a colour stands for.
    pub fn label(&self, colour: Colour) -> Label {
        let word = Word::from_bits(colour);
        let list = match is_boxed(colour) {
            true => self.with_list(colour & !FLAGS, <[Atom]>::to_vec),
            false => Labels::default().to_list(word.label()),
        };
        let mark = word.mark();
        Label { list, mark }
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with_list<T>(&self, colour: Colour, look: impl FnOnce(&[Atom]) -> T) -> T {
        let entries = self.entries();
        look(&entries.lists[entries.positions[&colour] as usize].1)
    }

    fn enter(&self, list: Vec<Atom>) -> Colour {
        const OVERHEAD: usize = 96;
        let mut colour =
            FixedState::default().hash_one(&list) << StoredLabel::PAYLOAD_SHIFT | BOXED;
        let entries = &mut *self.entries();
        while let Some(&position) = entries.positions.get(&colour) {
            if entries.lists[position as usize].1 == list {
                return colour;
            }
            colour = colour.wrapping_add(1 << StoredLabel::PAYLOAD_SHIFT);
        }
        (self.bytes).fetch_add(OVERHEAD + list_bytes(&list), Relaxed);
        entries.positions.insert(colour, entries.lists.len() as u32);
        entries.lists.push((colour, list));
        colour
    }
}

/// Makes room in one thread's memory of labels.
#[inline]
fn level<K, V>(remembered: &mut HashMap<K, V>) -> &mut HashMap<K, V> {
    if remembered.len() == MOST_REMEMBERED {
        remembered.clear();
    }
    remembered
}

/// Translates between colours and the words of one graph.
pub struct Painter<'p> {
    palette: &'p Palette,
    colours: HashMap<StoredLabel, Colour>,
    labels: HashMap<Colour, StoredLabel>,
    /// A collection of that graph's labels outdates both tables.
    collections: u64,
}

impl<'p> Painter<'p> {
    pub fn new(palette: &'p Palette) -> Self {
        Self {
            palette,
            colours: HashMap::new(),
            labels: HashMap::new(),
            collections: 0,
        }
    }

    fn catch_up(&mut self, labels: &Labels) {
        if std::mem::replace(&mut self.collections, labels.collections()) != self.collections {
            self.colours.clear();
            self.labels.clear();
        }
    }

    /// The error is boxed to keep this small.
    #[inline]
    pub fn colour(
        &mut self,
        word: Word,
        labels: &Labels,
        budget: &Budget,
    ) -> Result<Colour, Box<Error>> {
        let (label, flags) = (word.label(), word.bits() & FLAGS);
        Ok(match is_boxed(label.bits()) {
            true => self.colour_of_boxed(label, labels, budget)? | flags,
            false => label.bits() | flags,
        })
    }

    #[inline(never)]
    fn colour_of_boxed(
        &mut self,
        label: StoredLabel,
        labels: &Labels,
        budget: &Budget,
    ) -> Result<Colour, Box<Error>> {
        self.catch_up(labels);
        if let Some(&known) = self.colours.get(&label) {
            return Ok(known);
        }
        // A label that shares its parts can be far larger than memory when it is spelt out.
        budget.check_room(self.palette.bytes() + labels.copy_bytes(label))?;
        let colour = self.palette.enter(labels.to_list(label));
        level(&mut self.colours).insert(label, colour);
        Ok(colour)
    }

    /// The word of a colour, with these further bits.
    #[inline]
    pub fn word(
        &mut self,
        colour: Colour,
        kind: u64,
        labels: &mut Labels,
    ) -> Result<Word, Exhausted> {
        let list = colour & !FLAGS;
        if !is_boxed(list) {
            return Ok(Word::from_bits(colour | kind));
        }
        self.catch_up(labels);
        let label = match self.labels.get(&list) {
            Some(&known) => known,
            None => {
                let label = self.palette.with_list(list, |atoms| labels.list(atoms))?;
                level(&mut self.labels).insert(list, label);
                level(&mut self.colours).insert(label, list);
                label
            }
        };
        Ok(Word::from_bits(label.bits() | colour & FLAGS | kind))
    }
}

/// Translates between the colours in a palette and small numbers, which differ from run to run.
pub struct Numbering<'p> {
    palette: &'p Palette,
    numbers: HashMap<Colour, u32>,
    colours: HashMap<u32, Colour>,
}

impl<'p> Numbering<'p> {
    pub fn new(palette: &'p Palette) -> Self {
        Self {
            palette,
            numbers: HashMap::new(),
            colours: HashMap::new(),
        }
    }

    #[inline(never)]
    pub fn number(&mut self, colour: Colour) -> u32 {
        let look_up = || self.palette.entries().positions[&colour];
        *level(&mut self.numbers)
            .entry(colour)
            .or_insert_with(look_up)
    }

    pub fn colour(&mut self, number: u32) -> Colour {
        let look_up = || self.palette.entries().lists[number as usize].0;
        *level(&mut self.colours)
            .entry(number)
            .or_insert_with(look_up)
    }
}
