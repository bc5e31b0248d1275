//! Random operations on a pool of labels, beside the same on vectors and strings.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::label::heap::Thresholds;
use crate::{Atom, Labels, StoredLabel};

/// Joining stops here, well beyond every threshold and the length that a word can hold.
const LONGEST: usize = 1500;
const ALPHABETS: &[&[char]] = &[&['a'], &['a', 'b'], &['a', '\0', 'é', '😀']];

fn any_text(most: usize) -> impl Strategy<Value = String> {
    let lengths = prop_oneof![0..6usize, 0..=most, 126..131usize, 253..258usize];
    (select(ALPHABETS), lengths).prop_flat_map(move |(alphabet, length)| {
        prop::collection::vec(select(alphabet), length.min(most)).prop_map(String::from_iter)
    })
}

fn any_atom() -> impl Strategy<Value = Atom> {
    let near_limit = (select(&[25, 26, 52][..]), select(&[-1i64, 1][..]), -1..2i64);
    prop_oneof![
        4 => (0..2i64).prop_map(Atom::Int),
        2 => near_limit.prop_map(|(bits, sign, near)| Atom::Int((sign << bits) + near)),
        1 => any::<i64>().prop_map(Atom::Int),
        1 => any_text(130).prop_map(Atom::String),
    ]
}

fn any_list() -> impl Strategy<Value = Vec<Atom>> {
    prop_oneof![
        2 => prop::collection::vec(any_atom(), 0..5),
        1 => prop::collection::vec(any_atom(), 30..70),
        1 => (0..300usize).prop_map(|length| vec![Atom::Int(0); length]),
        3 => any_text(700).prop_map(|text| vec![Atom::String(text)]),
    ]
}

#[derive(Clone, Debug)]
enum Operation {
    Make(Vec<Atom>),
    Concat(Vec<Index>),
    Sublist(Index, [usize; 2]),
    Join(Vec<Index>),
    Substring(Index, [usize; 2]),
    DropAndCollect(Index),
}

fn any_operation() -> impl Strategy<Value = Operation> {
    let parts = || prop::collection::vec(any::<Index>(), 2..5);
    let cut = || prop_oneof![0..3usize, 0..LONGEST];
    let slice = move || (any::<Index>(), [cut(), cut()]);
    prop_oneof![
        any_list().prop_map(Operation::Make),
        parts().prop_map(Operation::Concat),
        slice().prop_map(|(whole, cuts)| Operation::Sublist(whole, cuts)),
        parts().prop_map(Operation::Join),
        slice().prop_map(|(whole, cuts)| Operation::Substring(whole, cuts)),
        any::<Index>().prop_map(Operation::DropAndCollect),
    ]
}

/// How many elements to take off each end, at most `length` in all.
fn fit([before, after]: [usize; 2], length: usize) -> [usize; 2] {
    let before = before % (length + 1);
    [before, after % (length - before + 1)]
}

struct Pool {
    labels: Labels,
    /// The first is a string, and is never dropped.
    values: Vec<(StoredLabel, Vec<Atom>)>,
}

impl Pool {
    fn string(&self, index: Index) -> (StoredLabel, Vec<char>) {
        let strings = self
            .values
            .iter()
            .filter_map(|(label, list)| match &list[..] {
                [Atom::String(text)] => Some((*label, text)),
                _ => None,
            });
        let (label, text) = *index.get(&Vec::from_iter(strings));
        (label, text.chars().collect())
    }

    /// Returns the value that the operation makes, if it makes one.
    fn apply(&mut self, operation: Operation) -> Option<(StoredLabel, Vec<Atom>)> {
        let as_list = |text: &[char]| vec![Atom::String(text.iter().collect())];
        let (label, list) = match operation {
            Operation::Make(list) => (self.labels.list(&list), list),
            Operation::Concat(parts) => {
                let (labels, lists): (Vec<_>, Vec<_>) =
                    (parts.iter().map(|part| part.get(&self.values).clone())).unzip();
                let list = Some(lists.concat()).filter(|list| list.len() <= LONGEST)?;
                (self.labels.concat(&labels), list)
            }
            Operation::Sublist(whole, cuts) => {
                let (label, list) = whole.get(&self.values);
                let [before, after] = fit(cuts, list.len());
                let part = list[before..list.len() - after].to_vec();
                (self.labels.sublist(*label, before, after), part)
            }
            Operation::Join(parts) => {
                let (labels, texts): (Vec<_>, Vec<_>) =
                    parts.iter().map(|&part| self.string(part)).unzip();
                let text = Some(texts.concat()).filter(|text| text.len() <= LONGEST)?;
                (self.labels.join(&labels), as_list(&text))
            }
            Operation::Substring(whole, cuts) => {
                let (label, text) = self.string(whole);
                let [before, after] = fit(cuts, text.len());
                let range = before..text.len() - after;
                let part = as_list(&text[range.clone()]);
                (self.labels.substring(label, range), part)
            }
            Operation::DropAndCollect(dropped) => {
                if let position @ 1.. = dropped.index(self.values.len()) {
                    self.values.swap_remove(position);
                }
                let roots = self.values.iter().map(|value| value.0);
                self.labels.collect(roots).unwrap();
                return None;
            }
        };
        Some((label.unwrap(), list))
    }

    fn check(&mut self, label: StoredLabel, list: &[Atom]) {
        let fresh = self.labels.list(list).unwrap();
        let labels = &self.labels;
        assert!(labels.is_live(label));
        assert_eq!(labels.to_list(label), list);
        assert!(labels.are_equal(label, fresh) && labels.are_equal(fresh, label));
        assert_eq!(labels.fingerprint(label), labels.fingerprint(fresh));
        assert!(label == fresh || !(label.is_canonical() || fresh.is_canonical()));
        let text: usize = list.iter().map(|atom| atom.to_string().len() + 3).sum();
        assert!(labels.text_len(label) >= text);

        let length = list.len() as isize;
        for position in [0, 1, length / 2, length - 1, length].map(|at| at.max(0)) {
            let found = labels.atom(label, position).map(|it| labels.to_list(it));
            assert_eq!(
                found,
                list.get(position as usize).map(|it| vec![it.clone()])
            );
            if position < length {
                let from_end = labels.atom(label, position - length);
                assert_eq!(from_end, labels.atom(label, position));
            }
        }
        for (other, its_list) in &self.values {
            assert_eq!(labels.are_equal(label, *other), list == its_list);
            assert!(!labels.have_same_shape(label, *other) || list.len() == its_list.len());
        }
    }
}

proptest! {
    #[test]
    fn labels_behave_like_vectors_and_strings(
        operations in prop::collection::vec(any_operation(), 0..40),
        is_tiny: bool,
    ) {
        let mut labels = Labels::default();
        labels.thresholds = if is_tiny { Thresholds::LEAST } else { Thresholds::USUAL };
        let first = (labels.string("a")?, vec![Atom::String("a".into())]);
        let mut pool = Pool { labels, values: vec![first] };
        for operation in operations {
            if let Some((label, list)) = pool.apply(operation) {
                pool.check(label, &list);
                pool.values.push((label, list));
            }
        }
        for (label, list) in pool.values.clone() {
            pool.check(label, &list);
        }
    }

    /// Up to this length no fingerprint is asked, so the walk alone must find the difference.
    #[test]
    fn one_different_atom_is_found_wherever_the_leaves_end(
        length in 1..=128usize,
        different: Index,
        cut: Index,
    ) {
        let mut labels = Labels::default();
        let mut list = vec![Atom::Int(0); length];
        let zeros = labels.list(&list)?;
        list[different.index(length)] = Atom::Int(1);
        let (front, back) = list.split_at(cut.index(length));
        let parts = [labels.list(front)?, labels.list(back)?];
        let other = labels.concat(&parts)?;
        prop_assert!(!labels.are_equal(zeros, other) && !labels.are_equal(other, zeros));
        prop_assert_ne!(labels.fingerprint(zeros), labels.fingerprint(other));
    }
}

#[test]
fn a_fingerprint_is_the_same_after_its_label_is_freed_and_made_again() {
    let mut labels = Labels::default();
    let list = [Atom::String("key".into()), Atom::Int(i64::MAX)];
    let fingerprints = |labels: &mut Labels| {
        [&list[..1], &list[1..], &list[..]].map(|part| {
            let label = labels.list(part).unwrap();
            labels.fingerprint(label)
        })
    };
    let before = fingerprints(&mut labels);
    labels.collect(std::iter::empty()).unwrap();
    labels.string("something else").unwrap();
    assert_eq!(fingerprints(&mut labels), before);
}

#[test]
fn a_proof_of_equality_does_not_outlive_its_labels() {
    let mut labels = Labels::default();
    let mut compare_with_zeros = |last: i64| {
        labels.collect(std::iter::empty()).unwrap();
        let [a, b] = [0, last].map(|last| {
            let atoms = std::iter::repeat_n(0, 99).chain([last]).map(Atom::Int);
            labels.list(&Vec::from_iter(atoms)).unwrap()
        });
        labels.are_equal(a, b)
    };
    assert!(compare_with_zeros(0));
    assert!(!compare_with_zeros(1));
}
