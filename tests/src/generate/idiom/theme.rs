//! What the labels of one case look like. Its rules and its host agree on this, so they often meet.

use crate::generate::dice::Dice;
use crate::generate::palette::Palette;
use crate::graph::{Atom, Mark};

/// What one place in a label holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    /// The integer of a node that relaxations improve: in one case, always first or always last.
    Key,
    /// Any other integer.
    Number,
    /// The integer of an edge that relaxations add. No rule makes it less than the least weight.
    Weight,
    /// One of two short strings.
    Tag,
    List,
    Text,
    /// All of a label, which a rule leaves as it is.
    Whole,
}

use Field::{Key, List, Number, Tag, Text, Weight};

const NODE_LAYOUTS: [&[Field]; 10] = [
    &[Key],
    &[Key],
    &[Key],
    &[Key, Number],
    &[Key, Number],
    &[Key, Tag],
    &[Key, List],
    &[Key, Text],
    &[Key, Number, List],
    &[Key, Number, Text],
];
const EDGE_LAYOUTS: [&[Field]; 8] = [
    &[],
    &[Weight],
    &[Weight],
    &[Weight],
    &[Weight, Number],
    &[Tag, Weight],
    &[List],
    &[Text],
];

/// Integers change their form, or overflow, near these powers of two.
const BOUNDARIES: [u32; 10] = [24, 25, 25, 26, 31, 52, 53, 62, 63, 63];

/// Lists and strings change their form near these lengths.
const LENGTHS: [usize; 12] = [0, 0, 1, 2, 3, 6, 7, 14, 15, 30, 46, 62];

/// A weight of at least this is not negative even after a poke.
const SAFE_WEIGHT: i64 = 3;

pub(super) struct Theme<'a> {
    pub(super) dice: &'a Dice,
    /// Whether every loop must be known to end, and no label may double.
    pub(super) tame: bool,
    pub(super) root_reflecting: bool,
    /// Whether to improve a key is to lower it.
    pub(super) lowers: bool,
    pub(super) node_layouts: Vec<Vec<Field>>,
    pub(super) edge_layout: &'static [Field],
    /// Never grey, which is kept for the counter of rounds and for notes.
    pub(super) node_marks: Vec<Mark>,
    pub(super) edge_marks: Vec<Mark>,
    /// Keys lie within `spread` of this, but for `outliers` percent of them.
    centre: i64,
    spread: usize,
    outliers: usize,
    least_weight: i64,
    length: usize,
}

impl<'a> Theme<'a> {
    pub(super) fn new(dice: &'a Dice, tame: bool) -> Self {
        let mut node_layouts = vec![dice.pick(&NODE_LAYOUTS).to_vec()];
        if dice.chance(25) {
            node_layouts.push(dice.pick(&NODE_LAYOUTS).to_vec());
        }
        if dice.chance(35) {
            node_layouts.iter_mut().for_each(|layout| layout.reverse());
        }
        let centre = if dice.chance(40) { boundary(dice) } else { 4 };
        let marks = |others: &[Mark]| {
            let marks = dice.several(1..=2, || dice.pick(others));
            [vec![Mark::Unmarked; 2], marks].concat()
        };
        Self {
            dice,
            tame,
            root_reflecting: dice.chance(15),
            lowers: dice.chance(60),
            node_layouts,
            edge_layout: dice.pick(&EDGE_LAYOUTS),
            node_marks: marks(&[Mark::Red, Mark::Green, Mark::Blue]),
            edge_marks: marks(&[Mark::Red, Mark::Blue, Mark::Dashed]),
            centre,
            spread: dice.pick(&[1, 3, 3, 8]),
            outliers: dice.pick(&[0, 0, 0, 15]),
            least_weight: dice.pick(&[-2, 0, SAFE_WEIGHT, SAFE_WEIGHT, centre.saturating_sub(2)]),
            length: dice.pick(&LENGTHS),
        }
    }

    pub(super) fn weights_may_be_negative(&self) -> bool {
        self.least_weight < SAFE_WEIGHT
    }

    /// Two bounds a little beyond the usual keys.
    pub(super) fn key_bounds(&self) -> [i64; 2] {
        let reach = self.spread as i64 + self.dice.pick(&[0, 1, 3, 12]);
        [-reach, reach].map(|offset| self.centre.saturating_add(offset))
    }

    pub(super) fn value(&self, field: Field) -> Vec<Atom> {
        let dice = self.dice;
        let above = |least: i64, most| least.saturating_add(dice.between(0..=most) as i64);
        let atom = match field {
            Key | Number if dice.chance(self.outliers) => Atom::Int(boundary(dice)),
            Number if dice.chance(70) => Atom::Int(above(0, 2)),
            Key | Number => {
                let least = self.centre.saturating_sub(self.spread as i64);
                Atom::Int(above(least, 2 * self.spread))
            }
            Weight => Atom::Int(above(self.least_weight, 3)),
            Tag => Atom::String(dice.pick(&["p", "p", "q"]).to_owned()),
            Text => Atom::String(self.sequence('a', &['b', 'é', '😀']).into_iter().collect()),
            List | Field::Whole => {
                let odd = [
                    Atom::Int(1),
                    Atom::Int(self.centre),
                    Atom::String("é".into()),
                ];
                return self.sequence(Atom::Int(0), &odd);
            }
        };
        vec![atom]
    }

    /// Nearly all elements are the same, so sequences that were built differently are often equal.
    fn sequence<T: Clone>(&self, usual: T, odd: &[T]) -> Vec<T> {
        let dice = self.dice;
        let mut elements = vec![usual; self.length + dice.below(3)];
        if let Some(element) = dice.any_of(&mut elements)
            && dice.chance(30)
        {
            *element = dice.pick(odd);
        }
        elements
    }

    /// Labels of this theme, for pokes and for the items that are scattered over a host.
    pub(super) fn palette(&self) -> Palette<'a> {
        let dice = self.dice;
        let list = |layout: &[Field]| layout.iter().flat_map(|&it| self.value(it)).collect();
        Palette {
            dice,
            tame: self.tame,
            root_reflecting: self.root_reflecting,
            atoms: vec![Atom::Int(0), Atom::Int(1)],
            lists: dice.several(8..=8, || list(&dice.pick(&self.node_layouts))),
            edge_lists: dice.several(6..=6, || list(self.edge_layout)),
            node_marks: self.node_marks.clone(),
            edge_marks: self.edge_marks.clone(),
        }
    }
}

fn boundary(dice: &Dice) -> i64 {
    let power = (1_i128 << dice.pick(&BOUNDARIES)) * dice.pick(&[1, -1]);
    power.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
