//! The ids that a foreign file gives its nodes, and the GP 2 ids that they become.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::{number, system};

/// A node of a file, numbered in order of first mention.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeIndex(pub(crate) u32);

impl NodeIndex {
    const NONE: Self = Self(u32::MAX);

    pub(crate) fn get(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
enum Id {
    Number(u64),
    /// An index of [`Ids::names`].
    Name(usize),
}

/// Finds nodes by their ids. Numbers, which most large files have, need no hashing.
#[derive(Default)]
pub(crate) struct Ids {
    /// The first so many nodes are numbered from `first`, and are in none of the tables.
    counted: u32,
    first: u64,
    /// The ids of the others.
    ids: Vec<Id>,
    small_numbers: Vec<NodeIndex>,
    /// How long `small_numbers` may grow.
    small_limit: u64,
    large_numbers: HashMap<u64, NodeIndex>,
    names: IndexMap<Box<str>, NodeIndex, RandomState>,
}

impl Ids {
    /// A table that is no larger than the text need be, whatever numbers that holds.
    pub(crate) fn for_text(bytes: usize) -> Self {
        Self {
            small_limit: (bytes / size_of::<NodeIndex>()) as u64,
            ..Self::default()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.counted as usize + self.ids.len()
    }

    /// Makes so many nodes, numbered from `first`. There must be no others yet.
    pub(crate) fn count(&mut self, first: u64, count: u32) {
        assert_eq!(self.len(), 0);
        (self.first, self.counted) = (first, count);
    }

    #[inline]
    pub(crate) fn find_number(&self, number: u64) -> Option<NodeIndex> {
        let index = usize::try_from(number).unwrap_or(usize::MAX);
        match self.small_numbers.get(index) {
            Some(&node) if node != NodeIndex::NONE => Some(node),
            _ if number.wrapping_sub(self.first) < self.counted.into() => {
                Some(NodeIndex((number - self.first) as u32))
            }
            _ if number < self.small_limit => None,
            _ => self.large_numbers.get(&number).copied(),
        }
    }

    /// Brings these numbers into the cache, all at once.
    pub(crate) fn warm(&self, numbers: impl Iterator<Item = u64>) {
        if !self.small_numbers.is_empty() {
            let nodes = numbers.filter_map(|number| self.small_numbers.get(number as usize));
            std::hint::black_box(nodes.fold(0, |all, node| all ^ node.0));
        }
    }

    #[inline]
    pub(crate) fn find(&self, id: &str) -> Option<NodeIndex> {
        match number::plain(id) {
            Some(number) => self.find_number(number),
            None => (self.names.get(id))
                .or_else(|| self.names.get(&composed(id)?))
                .copied(),
        }
    }

    /// Adds a node whose number is new.
    pub(crate) fn add_number(&mut self, number: u64) -> NodeIndex {
        let node = NodeIndex(self.len() as u32);
        self.ids.push(Id::Number(number));
        if number < self.small_limit {
            if number as usize >= self.small_numbers.len() {
                let length = (number + number / 2 + 1).min(self.small_limit) as usize;
                (self.small_numbers).reserve_exact(length - self.small_numbers.len());
                system::prefer_huge(&mut self.small_numbers);
                self.small_numbers.resize(length, NodeIndex::NONE);
            }
            self.small_numbers[number as usize] = node;
        } else {
            self.large_numbers.insert(number, node);
        }
        node
    }

    /// Adds a node whose id is new.
    pub(crate) fn add(&mut self, id: &str) -> NodeIndex {
        if let Some(number) = number::plain(id) {
            return self.add_number(number);
        }
        let node = NodeIndex(self.len() as u32);
        self.ids.push(Id::Name(self.names.len()));
        self.names
            .insert(composed(id).unwrap_or_else(|| id.into()), node);
        node
    }

    /// The id of a node, for which `digits` may be the room.
    pub(crate) fn text<'a>(&'a self, node: NodeIndex, digits: &'a mut itoa::Buffer) -> &'a str {
        match node
            .0
            .checked_sub(self.counted)
            .map(|it| self.ids[it as usize])
        {
            None => digits.format(u64::from(node.0) + self.first),
            Some(Id::Number(number)) => digits.format(number),
            Some(Id::Name(index)) => self.names.get_index(index).map_or("", |(name, _)| name),
        }
    }

    /// Each node whose id GP 2 does not allow, in order, with an unused id that it does.
    pub(crate) fn replacements(&self) -> impl Iterator<Item = (NodeIndex, String)> {
        let mut taken = HashSet::default();
        let mut last_suffixes = HashMap::default();
        let foreign = self.names.iter().filter(|(id, _)| !is_gp2_id(id));
        foreign.map(move |(foreign, &node)| {
            let stem = nearest_gp2_id(foreign);
            let mut id = stem.clone();
            while self.names.contains_key(id.as_str()) || !taken.insert(id.clone()) {
                let suffix = last_suffixes.entry(stem.clone()).or_insert(1_usize);
                *suffix += 1;
                id = format!("{stem}_{suffix}");
            }
            (node, id)
        })
    }
}

/// Unicode has two spellings of `é`, and macOS prefers the other one. This is ours, if it differs.
fn composed(id: &str) -> Option<Box<str>> {
    (!id.is_ascii() && !is_nfc(id)).then(|| id.nfc().collect())
}

/// A number with a leading zero does not count: GP 2 would take `01` and `1` for one node.
pub fn is_gp2_id(id: &str) -> bool {
    match id.as_bytes() {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        [b'a'..=b'z', rest @ ..] => rest.iter().all(|&b| b.is_ascii_alphanumeric() || b == b'_'),
        _ => false,
    }
}

/// `São Paulo` gives `sao_paulo`, and `(0, 1)` gives `n0_1`.
pub fn nearest_gp2_id(id: &str) -> String {
    let id = deunicode::deunicode(id);
    let words = id.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let name = words.join("_").to_ascii_lowercase();
    if name.starts_with(|c: char| c.is_ascii_lowercase()) {
        name
    } else {
        format!("n{name}")
    }
}
