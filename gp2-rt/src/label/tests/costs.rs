//! The work and the memory that operations take as labels grow.

use crate::{Atom, Exhausted, Labels, StoredLabel};

const STEPS: usize = 2000;

fn int(value: usize) -> StoredLabel {
    StoredLabel::small_int(value as i64).unwrap()
}

fn numbers(labels: &mut Labels, length: usize) -> StoredLabel {
    let atoms = Vec::from_iter((0..length).map(int));
    labels.list_of_atoms(&atoms).unwrap()
}

/// The same list as [`numbers`], with other leaves.
fn numbers_by_pushing(labels: &mut Labels, length: usize) -> StoredLabel {
    let mut list = StoredLabel::EMPTY;
    for value in (0..length).rev() {
        list = labels.concat(&[int(value), list]).unwrap();
        if labels.collection_is_due() {
            labels.collect([list].into_iter()).unwrap();
        }
    }
    list
}

fn text(labels: &mut Labels, length: usize) -> StoredLabel {
    let text = String::from_iter("aé😀".chars().cycle().take(length));
    labels.string(&text).unwrap()
}

/// Checks that a step costs at most three times as much on labels a hundred times as long.
#[track_caller]
fn assert_logarithmic<const N: usize>(
    start: impl Fn(&mut Labels, usize) -> [StoredLabel; N],
    step: impl Fn(&mut Labels, [StoredLabel; N], usize) -> Result<[StoredLabel; N], Exhausted>,
) {
    let [small, large] = [1001, 100_001].map(|length| {
        let mut labels = Labels::default();
        let mut state = start(&mut labels, length);
        state = step(&mut labels, state, length).unwrap();
        let before = labels.work();
        for _ in 0..STEPS {
            state = step(&mut labels, state, length).unwrap();
            if labels.collection_is_due() {
                labels.collect(state.into_iter()).unwrap();
            }
        }
        labels.work() - before
    });
    assert!(small > 0 && large <= 3 * small, "{small}, then {large}");
}

fn one_list(labels: &mut Labels, length: usize) -> [StoredLabel; 1] {
    [numbers(labels, length)]
}

fn two_equal_lists(labels: &mut Labels, length: usize) -> [StoredLabel; 2] {
    [numbers_by_pushing(labels, length), numbers(labels, length)]
}

#[test]
fn a_queue_is_cheap_in_both_directions() {
    assert_logarithmic(one_list, |labels, [list], _| {
        let parts = [labels.sublist(list, 1, 0)?, labels.atom(list, 0).unwrap()];
        Ok([labels.concat(&parts)?])
    });
    assert_logarithmic(one_list, |labels, [list], _| {
        let parts = [labels.atom(list, -1).unwrap(), labels.sublist(list, 0, 1)?];
        Ok([labels.concat(&parts)?])
    });
}

#[test]
fn a_counter_in_front_of_a_growing_list_is_cheap() {
    assert_logarithmic(one_list, |labels, [list], _| {
        let rest = labels.sublist(list, 1, 0)?;
        Ok([labels.concat(&[int(1), rest, int(2)])?])
    });
}

#[test]
fn a_step_that_reaches_the_tree_and_is_undone_is_cheap() {
    assert_logarithmic(one_list, |labels, [list], _| {
        labels.concat(&[int(0), list])?;
        labels.sublist(list, 40, 40)?;
        Ok([list])
    });
}

#[test]
fn cutting_and_joining_long_lists_is_cheap() {
    assert_logarithmic(one_list, |labels, [list], length| {
        let cut = length / 3;
        let front = labels.sublist(list, 0, length - cut)?;
        let back = labels.sublist(list, cut, 0)?;
        labels.concat(&[back, front])?;
        Ok([list])
    });
}

#[test]
fn rotating_a_string_of_wide_characters_is_cheap() {
    let start = |labels: &mut Labels, length| [text(labels, length)];
    assert_logarithmic(start, |labels, [string], length| {
        let first = labels.substring(string, 0..1)?;
        let rest = labels.substring(string, 1..length)?;
        Ok([labels.join(&[rest, first])?])
    });
}

#[test]
fn lists_that_differ_in_the_middle_are_told_apart_at_once() {
    let start = |labels: &mut Labels, length| {
        [0, 1].map(|middle| {
            let half = numbers(labels, length / 2);
            labels.concat(&[half, int(middle), half]).unwrap()
        })
    };
    assert_logarithmic(start, |labels, [a, b], _| {
        assert!(!labels.are_equal(a, b));
        Ok([a, b])
    });
}

#[test]
fn equal_lists_are_walked_only_once() {
    assert_logarithmic(two_equal_lists, |labels, [a, b], _| {
        assert!(labels.are_equal(a, b));
        Ok([a, b])
    });
}

#[test]
fn equal_lists_stay_cheap_to_compare_while_both_change() {
    assert_logarithmic(two_equal_lists, |labels, [a, b], _| {
        let [a, b] = [labels.sublist(a, 1, 0)?, labels.sublist(b, 1, 0)?];
        assert!(labels.are_equal(a, b));
        Ok([labels.concat(&[a, int(7)])?, labels.concat(&[b, int(7)])?])
    });
}

#[test]
fn a_slice_keeps_only_its_own_part_alive() {
    let mut labels = Labels::default();
    let list = numbers(&mut labels, 100_000);
    let slice = labels.sublist(list, 50_000, 49_900).unwrap();
    labels.collect([slice].into_iter()).unwrap();
    let size = labels.words.len();
    numbers(&mut labels, 90_000);
    assert_eq!(labels.words.len(), size);
    assert_eq!(labels.to_list(slice)[99], Atom::Int(50_099));
}

#[test]
fn a_list_built_by_pushing_takes_a_few_words_an_atom() {
    let mut labels = Labels::default();
    numbers_by_pushing(&mut labels, 100_000);
    assert!(labels.words.len() < 4 * 100_000, "{}", labels.words.len());
}

#[test]
fn garbage_is_reused() {
    let mut labels = Labels::default();
    for n in 0..100_000 {
        let list = [Atom::Int(n), Atom::String(n.to_string())];
        let label = labels.list(&list).unwrap();
        if labels.collection_is_due() {
            labels.collect([label].into_iter()).unwrap();
        }
    }
    assert!(labels.words.len() < 4 * Labels::LEAST_ALLOWANCE);
}

#[test]
fn doubling_ends_at_a_limit() {
    let double =
        |labels: &mut Labels| (0..64).try_fold(int(0), |list, _| labels.concat(&[list, list]));
    let mut labels = Labels::default();
    assert_eq!(double(&mut labels), Err(Exhausted::Size));
    labels.most_words = 1 << 20;
    assert_eq!(double(&mut labels), Err(Exhausted::Limit));
}
