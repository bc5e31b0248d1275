//! What the attributes of a foreign node or edge mean in GP 2. The names are the same in all formats.

use gp2_graph::{Atom, Mark};

use crate::fill;
use crate::notes::Notes;
use crate::repeat::Parts;
use crate::value::{List, Value};

/// The attributes that can give the list, best first.
const LIST_NAMES: [&str; 4] = ["label", "weight", "name", "value"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Item {
    Node,
    Edge,
}

/// What an attribute can give. Where several can give one thing, the lowest rank wins.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
    List { rank: u8 },
    Mark { rank: u8 },
    Root,
    Peripheries,
    Shape,
    X,
    Y,
    Position,
}

impl Meaning {
    /// The meaning of an attribute, whatever capitals, spaces and underscores its name has.
    #[inline]
    pub(crate) fn of(name: &str) -> Option<Self> {
        Self::of_plain(name.as_bytes()).or_else(|| {
            let letters = name.bytes().filter(|byte| !b" _".contains(byte));
            let plain: smallvec::SmallVec<[u8; 16]> = letters
                .take(16)
                .map(|byte| byte.to_ascii_lowercase())
                .collect();
            Self::of_plain(&plain)
        })
    }

    #[inline]
    fn of_plain(name: &[u8]) -> Option<Self> {
        Some(match name {
            // The longer names are Gephi's and TinkerPop's.
            b"label" | b"nodelabel" | b"edgelabel" | b"labele" => Self::List { rank: 0 },
            b"weight" | b"edgeweight" => Self::List { rank: 1 },
            b"name" => Self::List { rank: 2 },
            b"value" => Self::List { rank: 3 },
            b"mark" => Self::Mark { rank: 0 },
            b"fillcolor" => Self::Mark { rank: 1 },
            b"color" => Self::Mark { rank: 2 },
            b"style" => Self::Mark { rank: 3 },
            b"root" => Self::Root,
            b"peripheries" => Self::Peripheries,
            b"shape" => Self::Shape,
            b"x" => Self::X,
            b"y" => Self::Y,
            b"pos" => Self::Position,
            _ => return None,
        })
    }
}

/// What has been said so far of one node or edge. The order in which it was said does not matter,
/// except that an attribute replaces an earlier one of its name.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    /// The best list so far, which is empty if there is none, and its rank.
    list: List,
    rank: u8,
    /// Where the text of the list is in memory, and its length, if it may be a number.
    digits: Option<(usize, usize)>,
    /// The lists of higher ranks, in case that one is withdrawn.
    beaten: Vec<(u8, List)>,
    marks: [Option<Mark>; 4],
    /// What `root`, `peripheries` and `shape` say.
    roots: [Option<bool>; 3],
    x: Option<f64>,
    y: Option<f64>,
}

impl Attributes {
    #[inline]
    pub(crate) fn set(&mut self, item: Item, name: &str, value: &Value, notes: &mut Notes) {
        let understood = match Meaning::of(name) {
            Some(Meaning::List { rank }) => {
                if self.list.is_empty() || rank <= self.rank {
                    self.digits = (value.digits()).map(|text| (text.as_ptr().addr(), text.len()));
                }
                return self.set_list(rank, value.to_list(notes));
            }
            Some(Meaning::Mark { rank }) => self.set_mark(item, rank, value),
            Some(meaning) if item == Item::Node => self.set_of_node(meaning, value).is_some(),
            _ => false,
        };
        if !understood {
            notes.note_attribute(name);
        }
    }

    /// An empty list withdraws that of its rank.
    #[inline]
    fn set_list(&mut self, rank: u8, list: List) {
        if self.list.is_empty() {
            (self.rank, self.list) = (rank, list);
            return;
        }
        let mut all = std::mem::take(&mut self.beaten);
        all.push((self.rank, std::mem::take(&mut self.list)));
        all.retain(|&(other, _)| other != rank);
        all.extend((!list.is_empty()).then_some((rank, list)));
        all.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        (self.rank, self.list) = all.pop().unwrap_or_default();
        self.beaten = all;
    }

    fn set_mark(&mut self, item: Item, rank: u8, value: &Value) -> bool {
        let word = value.word().to_ascii_lowercase();
        let mark = mark_named(&word).filter(|&mark| item == Item::Edge || mark != Mark::Dashed);
        self.marks[usize::from(rank)] = mark;
        mark.is_some() || matches!(word.as_str(), "" | "filled" | "solid" | "black")
    }

    /// Returns `None` if the value says more than a node can hold.
    fn set_of_node(&mut self, meaning: Meaning, value: &Value) -> Option<()> {
        let (rank, yes, no): (usize, &[&str], &[&str]) = match meaning {
            Meaning::Root => (0, &["true", "yes", "1"], &["false", "no", "0"]),
            Meaning::Peripheries => (1, &["2"], &["1"]),
            Meaning::Shape => (2, &["doublecircle"], &["circle", "ellipse"]),
            Meaning::X => return coordinate(value.word()).map(|x| self.x = Some(x)),
            Meaning::Y => return coordinate(value.word()).map(|y| self.y = Some(y)),
            _ => return point(value).map(|(x, y)| (self.x, self.y) = (Some(x), Some(y))),
        };
        let word = value.word();
        let is_among = |words: &[&str]| words.iter().any(|one| one.eq_ignore_ascii_case(word));
        self.roots[rank] = (!word.is_empty()).then(|| is_among(yes));
        (word.is_empty() || is_among(yes) || is_among(no)).then_some(())
    }

    /// The parts of an unmarked edge whose list is empty, or is a number that stands in `text`.
    pub(crate) fn parts<'a>(
        &self,
        text: &'a str,
        ends: [&'a str; 2],
        unused: &'a [&'a str],
    ) -> Option<Parts<'a>> {
        let label = match self.digits {
            _ if self.marks != [None; 4] => return None,
            _ if self.list.is_empty() => None,
            None => return None,
            Some((address, length)) => {
                let start = address.checked_sub(text.as_ptr().addr())?;
                Some(text.get(start..start + length)?)
            }
        };
        Some(Parts {
            ends,
            label,
            unused,
        })
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.list.is_empty() && (self.marks, self.roots, self.x, self.y) == Default::default()
    }

    pub(crate) fn is_root(&self) -> bool {
        self.roots.into_iter().flatten().next() == Some(true)
    }

    pub(crate) fn position(&self) -> Option<(f64, f64)> {
        self.x.zip(self.y)
    }

    /// About how much memory its lists take.
    pub(crate) fn list_bytes(&self) -> u64 {
        let beaten = self.beaten.iter().map(|(_, list)| list_bytes(list));
        list_bytes(&self.list) + beaten.sum::<u64>()
    }

    #[inline]
    pub(crate) fn into_label(self, notes: &mut Notes) -> (List, Mark) {
        for &(rank, _) in &self.beaten {
            notes.note_attribute(LIST_NAMES[usize::from(rank)]);
        }
        let mark = self.marks.into_iter().flatten().next();
        (self.list, mark.unwrap_or_default())
    }
}

/// About how much memory a list takes.
pub(crate) fn list_bytes(list: &[Atom]) -> u64 {
    let bytes = |atom: &Atom| match atom {
        Atom::Int(_) => size_of::<Atom>(),
        Atom::String(text) => 2 * (size_of::<Atom>() + text.len()),
    };
    list.iter().map(bytes).sum::<usize>() as u64
}

fn mark_named(words: &str) -> Option<Mark> {
    words.split(',').find_map(|word| match word.trim() {
        "" => None,
        "gray" => Some(Mark::Grey),
        word => Mark::from_name(word).or_else(|| fill::mark_with(word)),
    })
}

fn coordinate(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|x: &f64| x.is_finite())
}

/// A pair of numbers, or Graphviz's `x,y`, in which y grows upward.
fn point(value: &Value) -> Option<(f64, f64)> {
    if let Value::List(pair) = value {
        let [x, y] = pair.as_slice() else { return None };
        return coordinate(x.word()).zip(coordinate(y.word()));
    }
    let (x, y) = value.word().trim_end_matches('!').split_once(',')?;
    Some((coordinate(x)?, 0.0 - coordinate(y)?))
}
