//! What the attributes of a foreign node or edge mean in GP 2. The names are the same in all formats.

use gp2_jit::{Atom, Label, Mark};

use crate::fill;
use crate::losses::Losses;
use crate::value::Value;

/// The attributes that can give the list, best first.
pub(crate) const LIST_NAMES: [&str; 4] = ["label", "weight", "name", "value"];
/// The attributes that can give the mark, best first.
const MARK_NAMES: [&str; 4] = ["mark", "fillcolor", "color", "style"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Item {
    Node,
    Edge,
}

/// What has been said so far of one node or edge.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    list: Choice<Vec<Atom>>,
    mark: Choice<Mark>,
    pub(crate) root: bool,
    x: Option<f64>,
    y: Option<f64>,
}

impl Attributes {
    /// Takes in an attribute, which replaces any earlier one of its name.
    pub(crate) fn set(&mut self, item: Item, name: &str, value: &Value, losses: &mut Losses) {
        let rank_among = |names: &[&str]| names.iter().position(|n| n.eq_ignore_ascii_case(name));
        let understood = if let Some(rank) = rank_among(&LIST_NAMES) {
            let list = value.to_list(losses);
            let list = (!list.is_empty()).then_some(list);
            if let Some(loser) = self.list.offer(rank, list) {
                losses.note_attribute(LIST_NAMES[loser]);
            }
            true
        } else if let Some(rank) = rank_among(&MARK_NAMES) {
            let word = value.word().to_ascii_lowercase();
            let mark = mark_named(&word).filter(|&mark| item == Item::Edge || mark != Mark::Dashed);
            self.mark.offer(rank, mark);
            mark.is_some() || matches!(word.as_str(), "" | "filled" | "solid" | "black")
        } else {
            item == Item::Node && self.set_node_attribute(name, value).is_some()
        };
        if !understood {
            losses.note_attribute(name);
        }
    }

    fn set_node_attribute(&mut self, name: &str, value: &Value) -> Option<()> {
        let word = value.word().to_ascii_lowercase();
        match (name, word.as_str()) {
            ("root", "true" | "yes" | "1") | ("peripheries", "2") | ("shape", "doublecircle") => {
                self.root = true;
            }
            ("root", "false" | "no" | "0" | "") | ("peripheries", "1" | "") => self.root = false,
            ("shape", "circle" | "ellipse" | "") => self.root = false,
            ("x", _) => self.x = Some(coordinate(&word)?),
            ("y", _) => self.y = Some(coordinate(&word)?),
            ("pos", _) => (self.x, self.y) = point(value).map(|(x, y)| (Some(x), Some(y)))?,
            _ => return None,
        }
        Some(())
    }

    pub(crate) fn position(&self) -> Option<(f64, f64)> {
        self.x.zip(self.y)
    }

    pub(crate) fn into_label(self) -> Label {
        Label {
            list: self.list.value,
            mark: self.mark.value,
        }
    }
}

/// A value that several attributes compete to give. The lowest rank wins.
#[derive(Clone, Default)]
struct Choice<T> {
    value: T,
    rank: Option<usize>,
}

impl<T: Default> Choice<T> {
    /// Offers a value, or withdraws the one of this rank. Returns the rank that lost, if any did.
    fn offer(&mut self, rank: usize, value: Option<T>) -> Option<usize> {
        let rival = self.rank.filter(|&held| held != rank);
        match value {
            Some(_) if rival.is_some_and(|held| held < rank) => Some(rank),
            Some(value) => {
                (self.value, self.rank) = (value, Some(rank));
                rival
            }
            None if rival.is_none() => {
                *self = Choice::default();
                None
            }
            None => None,
        }
    }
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
