//! What the attributes of a foreign node or edge mean in GP 2. The names are the same in all formats.

use std::ops::Range;

use gp2_graph::{Atom, Mark};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::notes::Notes;
use crate::records::Field;
use crate::repeat::addresses;
use crate::scale::Scale;
use crate::value::{Kind, List, Value};
use crate::{fill, json};

/// A node or an edge.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Item {
    /// A node.
    #[default]
    Node,
    /// An edge.
    Edge,
}

impl Item {
    pub(crate) const BOTH: [Self; 2] = [Self::Node, Self::Edge];

    pub(crate) fn name(self) -> &'static str {
        ["node", "edge"][self as usize]
    }

    /// The flag that chooses the attributes of its list.
    pub(crate) fn flag(self) -> &'static str {
        ["--node-label", "--label"][self as usize]
    }
}

/// What an attribute can give. Where several can give a list or a mark, the lowest number wins.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Meaning {
    List(u8),
    /// Its place among several attributes that were chosen to make the list.
    Part(u8),
    Mark(u8),
    Root,
    Peripheries,
    Shape,
    X,
    Y,
    Position,
}

impl Meaning {
    /// The usual name of each attribute that can give the list, by its rank.
    pub(crate) const LIST_NAMES: [&str; 4] = ["label", "weight", "name", "value"];
    pub(crate) const LABEL: Self = Self::List(0);

    /// That of the attribute at this place among so many that were chosen.
    pub(crate) fn chosen(place: usize, count: usize) -> Self {
        match count {
            1 => Self::LABEL,
            _ => Self::Part(place as u8),
        }
    }

    pub(crate) fn is_of_list(self) -> bool {
        matches!(self, Self::List(_) | Self::Part(_))
    }

    /// The meaning of an attribute, whatever capitals, spaces and underscores its name has.
    #[inline]
    pub(crate) fn of(name: &str) -> Option<Self> {
        Self::of_plain(name.as_bytes()).or_else(|| {
            let letters = name.bytes().filter(|byte| !b" _".contains(byte));
            let plain = letters.take(16).map(|byte| byte.to_ascii_lowercase());
            Self::of_plain(&SmallVec::<[u8; 16]>::from_iter(plain))
        })
    }

    #[inline]
    fn of_plain(name: &[u8]) -> Option<Self> {
        Some(match name {
            // These are Gephi's and TinkerPop's.
            b"nodelabel" | b"edgelabel" | b"labele" => Self::List(0),
            b"edgeweight" => Self::List(1),
            b"mark" => Self::Mark(0),
            b"fillcolor" => Self::Mark(1),
            b"color" => Self::Mark(2),
            b"style" => Self::Mark(3),
            b"root" => Self::Root,
            b"peripheries" => Self::Peripheries,
            b"shape" => Self::Shape,
            b"x" => Self::X,
            b"y" => Self::Y,
            b"pos" => Self::Position,
            _ => Self::List(
                Self::LIST_NAMES
                    .iter()
                    .position(|it| it.as_bytes() == name)? as u8,
            ),
        })
    }
}

/// What has been said so far of one node or edge. The order in which it was said does not matter,
/// except that an attribute replaces an earlier one of its name.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    pub(crate) item: Item,
    /// The best list so far, which is empty if there is none, and its rank.
    list: List,
    rank: u8,
    /// Where the text of the list is in memory, if it may be a number.
    digits: Range<usize>,
    /// The lists of higher ranks, in case that one is withdrawn. Or else the parts, by their places.
    others: Vec<(u8, List)>,
    marks: [Option<Mark>; 4],
    /// What `root`, `peripheries` and `shape` say.
    roots: [Option<bool>; 3],
    x: Option<f64>,
    y: Option<f64>,
    /// All of it as the file has it, if that is to be kept.
    pub(crate) fields: Vec<Field>,
}

impl Attributes {
    #[inline]
    pub(crate) fn of(item: Item) -> Self {
        Self {
            item,
            ..Self::default()
        }
    }

    /// Returns false if the value says more than the item can hold.
    #[inline]
    pub(crate) fn apply(
        &mut self,
        meaning: Meaning,
        value: &Value,
        scale: Option<Scale>,
        notes: &mut Notes,
    ) -> bool {
        match meaning {
            _ if value.is_nested() => return false,
            Meaning::List(rank) => {
                if self.list.is_empty() || rank <= self.rank {
                    let may_be_number = matches!(value.kind, Kind::Untyped | Kind::Number);
                    self.digits = addresses(if may_be_number { &value.text } else { "" });
                }
                self.set_list(rank, value.to_list(scale, notes));
            }
            Meaning::Part(place) => {
                self.others.retain(|&(other, _)| other != place);
                self.others.push((place, value.to_list(scale, notes)));
            }
            Meaning::Mark(rank) => return self.set_mark(rank, value),
            _ => return self.item == Item::Node && self.set_of_node(meaning, value).is_some(),
        }
        true
    }

    /// An empty list withdraws that of its rank.
    #[inline]
    fn set_list(&mut self, rank: u8, list: List) {
        if self.list.is_empty() {
            (self.rank, self.list) = (rank, list);
            return;
        }
        let mut all = std::mem::take(&mut self.others);
        all.push((self.rank, std::mem::take(&mut self.list)));
        all.retain(|&(other, _)| other != rank);
        all.extend((!list.is_empty()).then_some((rank, list)));
        all.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        (self.rank, self.list) = all.pop().unwrap_or_default();
        self.others = all;
    }

    /// Adds atoms to the list.
    pub(crate) fn lengthen(&mut self, atoms: List) {
        self.list.extend(atoms);
        self.digits = 0..0;
    }

    fn set_mark(&mut self, rank: u8, value: &Value) -> bool {
        let word = value.word().to_ascii_lowercase();
        let mark = mark_named(&word).filter(|&it| self.item == Item::Edge || it != Mark::Dashed);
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

    /// Where the text of the list is in memory, if it has one.
    pub(crate) fn digits(&self) -> Option<Range<usize>> {
        (!self.list.is_empty()).then(|| self.digits.clone())
    }

    /// The same attributes, with any number in the place of the list.
    pub(crate) fn relabelled(&self, number: Option<i64>) -> Self {
        let list = List::from_iter(number.map(Atom::Int));
        Self {
            list,
            ..self.clone()
        }
    }

    pub(crate) fn is_marked(&self) -> bool {
        self.marks != [None; 4]
    }

    pub(crate) fn is_blank(&self) -> bool {
        (self.list.is_empty() && self.others.is_empty() && self.fields.is_empty())
            && (self.marks, self.roots, self.x, self.y) == Default::default()
    }

    pub(crate) fn is_root(&self) -> bool {
        self.roots.into_iter().flatten().next() == Some(true)
    }

    pub(crate) fn position(&self) -> Option<(f64, f64)> {
        self.x.zip(self.y)
    }

    pub(crate) fn mark(&self) -> Mark {
        self.marks.into_iter().flatten().next().unwrap_or_default()
    }

    /// About how much memory its lists and fields take.
    pub(crate) fn bytes(&self) -> u64 {
        let others = self.others.iter().map(|(_, list)| list_bytes(list));
        list_bytes(&self.list) + others.sum::<u64>() + size_of_val(&self.fields[..]) as u64
    }

    /// The ranks of the attributes that could have given the list, but were beaten to it.
    #[inline]
    pub(crate) fn beaten(&self) -> impl Iterator<Item = usize> {
        self.others.iter().map(|&(rank, _)| rank.into())
    }

    /// The list, for which so many attributes were chosen. Among several, one that is missing is an
    /// empty string, so that the others keep their places.
    #[inline]
    pub(crate) fn into_list(mut self, chosen: usize) -> List {
        if chosen < 2 {
            return self.list;
        }
        let mut list = List::with_capacity(chosen);
        for place in 0..chosen as u8 {
            match self.others.iter_mut().find(|(other, _)| *other == place) {
                Some((_, part)) if !part.is_empty() => list.append(part),
                _ => list.push(Atom::String(String::new())),
            }
        }
        list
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

pub(crate) fn mark_named(words: &str) -> Option<Mark> {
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
    if value.kind == Kind::Json {
        let [x, y] = <[Value; 2]>::try_from(json::elements(&value.text)?).ok()?;
        return coordinate(x.word()).zip(coordinate(y.word()));
    }
    let (x, y) = value.word().trim_end_matches('!').split_once(',')?;
    Some((coordinate(x)?, 0.0 - coordinate(y)?))
}
