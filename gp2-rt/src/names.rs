//! The ids of nodes.
//!
//! Most hosts number their nodes 0, 1, 2, …, and then nothing is stored: an id is the slot's
//! position. The first id that breaks the pattern spells the table out.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::fast::RandomState;
use hashbrown::{HashSet, HashTable};

use crate::array::Array;
use crate::{Exhausted, Handle, NodeList, Store};

/// New numbers go on from the largest id below this, so that they always fit in 18 digits.
const NUMBERING_LIMIT: u64 = 10u64.pow(17);
/// More numbers than any graph will give out.
const NUMBERING_REACH: u64 = 1 << 48;
/// Set in a stored id that is an offset into the texts.
const TEXT: u64 = 1 << 63;

/// The id of a node, in a form that makes equal ids equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name<'a> {
    /// A number of up to 18 digits.
    Number(u64),
    /// A name, or a longer number without its leading zeros. Always ASCII.
    Text(&'a [u8]),
}

/// Why a node cannot have an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    /// GP 2 text could not hold it.
    #[error("an id is a number, or a name that starts with a small letter")]
    Malformed,
    /// Another node has it.
    #[error("another node has this id")]
    Taken,
    /// There is no room for the node.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'a> Name<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        Self::from_bytes(text.as_bytes())
    }

    pub(crate) fn from_bytes(text: &'a [u8]) -> Option<Self> {
        if text.first()?.is_ascii_lowercase() {
            return text
                .iter()
                .copied()
                .all(is_name_byte)
                .then_some(Self::Text(text));
        }
        if !text.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let digits = &text[text.iter().take_while(|&&digit| digit == b'0').count()..];
        let append = |number: u64, digit: &u8| 10 * number + u64::from(digit - b'0');
        Some(match digits.len() {
            0..=18 => Self::Number(digits.iter().fold(0, append)),
            _ => Self::Text(digits),
        })
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => String::from_utf8_lossy(text).fmt(f),
        }
    }
}

/// The id of each slot that holds a named node.
#[derive(Default)]
struct Table {
    /// While `ids` is empty, the first `dense` items are nodes numbered from `first`.
    first: u64,
    dense: u64,
    ids: Array<u64>,
    /// Textual ids, each followed by a space.
    texts: Array<u8>,
}

impl Table {
    #[inline]
    fn of(&self, node: Handle) -> Name<'_> {
        match self.ids.get(node.index()) {
            None => Name::Number(self.first + (node.index() - NodeList::FIRST_ITEM) as u64),
            Some(&id) if id & TEXT == 0 => Name::Number(id),
            Some(&id) => {
                let text = &self.texts[(id & !TEXT) as usize..];
                Name::Text(&text[..memchr::memchr(b' ', text).unwrap_or(text.len())])
            }
        }
    }

    /// Whether giving `node` this name leaves the ids implicit.
    #[inline]
    fn stays_dense(&self, node: Handle, name: Name<'_>) -> bool {
        let Name::Number(number) = name else {
            return false;
        };
        self.ids.is_empty()
            && node.index() == NodeList::FIRST_ITEM + self.dense as usize
            && (self.dense == 0 || number == self.first + self.dense)
    }

    #[inline]
    fn set(&mut self, node: Handle, name: Name<'_>) -> Result<(), Exhausted> {
        if let (Name::Number(number), true) = (name, self.stays_dense(node, name)) {
            self.first = number - self.dense;
            self.dense += 1;
            return Ok(());
        }
        if self.ids.is_empty() {
            let ids = self
                .ids
                .extend_by(NodeList::FIRST_ITEM + self.dense as usize)?;
            let numbered = ids[NodeList::FIRST_ITEM..].iter_mut().zip(self.first..);
            numbered.for_each(|(id, number)| *id = number);
        }
        self.ids.cover(node.index() + 1)?;
        self.ids[node.index()] = match name {
            Name::Number(number) => number,
            Name::Text(text) => {
                let start = self.texts.len();
                let room = self.texts.extend_by(text.len() + 1)?;
                room.fill(b' ');
                room[..text.len()].copy_from_slice(text);
                TEXT | start as u64
            }
        };
        Ok(())
    }
}

/// The first `count` items are nodes, numbered from `first`.
#[derive(Clone, Copy)]
pub(crate) struct Counting {
    first: u64,
    count: u64,
}

impl Counting {
    #[inline(always)]
    pub(crate) fn find(self, number: u64) -> Option<Handle> {
        let position = number.wrapping_sub(self.first);
        (position < self.count).then(|| Handle::at(NodeList::FIRST_ITEM + position as usize))
    }
}

#[derive(Default)]
pub(crate) struct Names {
    table: Table,
    /// Finds a node by its id. Built when ids that are not dense are first looked up.
    lookup: OnceLock<HashTable<Handle>>,
    hasher: RandomState,
    /// Neither this number nor any after it has been an id, except those in `reserved`.
    next: u64,
    reserved: HashSet<u64>,
    given: Option<Given>,
}

/// The numbers from `first` on that [`Names::add`] has given out, a bit for each. No other of those
/// numbers has been an id, so a graph can be built from ids in any order without a lookup table.
struct Given {
    first: u64,
    bits: Array<u64>,
}

impl Given {
    const REACH: u64 = 1 << 28;

    /// Notes a number, and returns whether it is sure to be new.
    fn insert(&mut self, number: u64) -> Result<bool, Exhausted> {
        let Some(offset @ ..Self::REACH) = number.checked_sub(self.first) else {
            return Ok(false);
        };
        let (word, bit) = (offset as usize / 64, 1 << (offset % 64));
        self.bits.cover(word + 1)?;
        let before = self.bits[word];
        self.bits[word] |= bit;
        Ok(before & bit == 0)
    }
}

impl Names {
    pub(crate) fn try_clone(&self) -> Result<Self, Exhausted> {
        let table = Table {
            ids: self.table.ids.try_clone()?,
            texts: self.table.texts.try_clone()?,
            ..self.table
        };
        Ok(Self {
            table,
            next: self.next,
            reserved: self.reserved.clone(),
            ..Self::default()
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.table.ids.bytes() + self.table.texts.bytes()
    }

    #[inline]
    pub(crate) fn of(&self, node: Handle) -> Name<'_> {
        self.table.of(node)
    }

    /// The node that was declared with this id, in a graph that has only been added to.
    #[inline]
    pub(crate) fn find(&self, name: Name<'_>) -> Option<Handle> {
        match (self.lookup.get(), name) {
            (Some(lookup), _) => {
                let found = lookup.find(self.hasher.hash_one(name), |&node| self.of(node) == name);
                found.copied()
            }
            (None, Name::Number(number)) => self.counting().find(number),
            (None, Name::Text(_)) => None,
        }
    }

    /// The nodes whose ids count up, while there are no others.
    pub(crate) fn counting(&self) -> Counting {
        let Table { first, dense, .. } = self.table;
        let count = if self.lookup.get().is_none() {
            dense
        } else {
            0
        };
        Counting { first, count }
    }

    /// Names the nodes from `node` on, as far as their `numbers` go on counting up. Returns how
    /// many that is.
    pub(crate) fn declare_counting(
        &mut self,
        node: Handle,
        numbers: impl Iterator<Item = u64>,
    ) -> usize {
        let mut numbers = numbers.peekable();
        let Some(&start @ ..NUMBERING_LIMIT) = numbers.peek() else {
            return 0;
        };
        if self.lookup.get().is_some() || !self.table.stays_dense(node, Name::Number(start)) {
            return 0;
        }
        let pairs = numbers.zip(start..NUMBERING_LIMIT);
        let count = pairs.take_while(|(number, due)| number == due).count() as u64;
        self.table.first = start - self.table.dense;
        self.table.dense += count;
        self.next = self.next.max(start + count);
        count as usize
    }

    /// Names a node that is about to be inserted, unless a live one has the name.
    #[inline]
    pub(crate) fn declare(
        &mut self,
        store: &Store,
        node: Handle,
        name: Name<'_>,
    ) -> Result<(), NameError> {
        if self.lookup.get().is_none() && self.table.stays_dense(node, name) {
            self.table.set(node, name)?;
        } else {
            self.declare_scattered(store, node, name)?;
        }
        match name {
            Name::Number(number @ ..NUMBERING_LIMIT) => self.next = self.next.max(number + 1),
            Name::Number(number) if number < NUMBERING_LIMIT + NUMBERING_REACH => {
                self.reserved.try_reserve(1).map_err(Exhausted::from)?;
                self.reserved.insert(number);
            }
            _ => {}
        }
        Ok(())
    }

    /// Does what [`Self::declare`] does, for a caller that may never look an id up.
    pub(crate) fn add(
        &mut self,
        store: &Store,
        node: Handle,
        name: Name<'_>,
    ) -> Result<(), NameError> {
        let given = self.given.get_or_insert_with(|| Given {
            first: self.next,
            bits: Array::default(),
        });
        match name {
            Name::Number(number @ ..NUMBERING_LIMIT)
                if given.insert(number)? && self.lookup.get().is_none() =>
            {
                self.next = self.next.max(number + 1);
                Ok(self.table.set(node, name)?)
            }
            _ => self.declare(store, node, name),
        }
    }

    fn declare_scattered(
        &mut self,
        store: &Store,
        node: Handle,
        name: Name<'_>,
    ) -> Result<(), NameError> {
        self.build_lookup(store)?;
        if self.find(name).is_some() {
            return Err(NameError::Taken);
        }
        self.table.set(node, name)?;
        let mut lookup = self.lookup.take().unwrap_or_default();
        self.enter(&mut lookup, node)?;
        self.lookup = lookup.into();
        Ok(())
    }

    fn build_lookup(&self, store: &Store) -> Result<(), Exhausted> {
        if self.lookup.get().is_none() {
            let mut lookup = HashTable::new();
            for (node, _) in store.items().filter(|(_, word)| word.is_node()) {
                self.enter(&mut lookup, node)?;
            }
            // Another thread may have built the same table meanwhile.
            let _ = self.lookup.set(lookup);
        }
        Ok(())
    }

    /// The live node with this id, in any graph whose nodes all have one.
    pub(crate) fn search(&self, store: &Store, name: Name<'_>) -> Option<Handle> {
        if !self.table.ids.is_empty() && self.build_lookup(store).is_err() {
            let mut items = store.items();
            let found = items.find(|&(item, word)| word.is_node() && self.of(item) == name);
            return found.map(|(node, _)| node);
        }
        self.find(name).filter(|&node| store.word(node).is_node())
    }

    /// Frees the id of a node that is being removed.
    pub(crate) fn remove(&mut self, node: Handle) {
        let hash = self.hasher.hash_one(self.of(node));
        let lookup = self.lookup.get_mut();
        if let Some(Ok(entry)) = lookup.map(|all| all.find_entry(hash, |&other| other == node)) {
            entry.remove();
        }
    }

    fn enter(&self, lookup: &mut HashTable<Handle>, node: Handle) -> Result<(), Exhausted> {
        let hash = |&node: &Handle| self.hasher.hash_one(self.of(node));
        lookup.try_reserve(1, hash)?;
        lookup.insert_unique(hash(&node), node, hash);
        Ok(())
    }

    /// Forgets how to find nodes, which a run or an undo would make untrue.
    pub(crate) fn drop_lookup(&mut self) {
        self.lookup.take();
        self.given = None;
    }

    /// A number that has never been an id in this graph.
    pub(crate) fn unused(&mut self) -> u64 {
        while self.next >= NUMBERING_LIMIT && self.reserved.contains(&self.next) {
            self.next += 1;
        }
        self.next += 1;
        self.next - 1
    }

    /// Gives a node an id that no other has, while there is no lookup table.
    pub(crate) fn rename(&mut self, node: Handle, name: Name<'_>) -> Result<(), Exhausted> {
        if let Name::Number(number) = name {
            self.next = self.next.max(number + 1);
        }
        self.table.set(node, name)
    }

    /// Gives a node an unused number.
    pub(crate) fn number(&mut self, node: Handle) -> Result<(), Exhausted> {
        let number = self.unused();
        self.table.set(node, Name::Number(number))
    }
}
