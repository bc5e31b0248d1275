//! Checks of the heap of labels, and a setting that makes small labels long.

use super::heap::Thresholds;
use super::{Labels, StoredLabel, Tag};
use crate::{Graph, Word};

impl Graph {
    /// From now on, makes a rope of every list or string of more than a few elements.
    ///
    /// A string's form must follow from its length, so the labels that exist are made anew.
    pub fn shrink_leaves(&mut self) {
        let labels = &mut self.labels;
        if std::mem::replace(&mut labels.thresholds, Thresholds::LEAST) == Thresholds::LEAST {
            return;
        }
        let mut remake = |word: Word| {
            let label = labels.list(&labels.to_list(word.label()));
            Word(word.0 & !Word::LABEL | label.expect("a test's labels fit in memory").0)
        };
        (self.store.slots.iter_mut()).for_each(|slot| slot.word = remake(slot.word));
        (self.trail.records.iter_mut()).for_each(|record| record.old = remake(record.old));
    }
}

impl Labels {
    /// Whether a label and its parts have survived every collection, and its trees are balanced.
    pub(crate) fn is_live(&self, label: StoredLabel) -> bool {
        if !label.is_boxed() {
            return true;
        }
        let (words, parts) = label.extent();
        let Some(object) = self.words.get(words) else {
            return false;
        };
        let is_sound = match label.tag() {
            Tag::Branch => self.is_balanced(label),
            _ if label.is_canonical() => self.find(object) == Ok(label.index()),
            _ if label.is_long(label.tag()) => object[0] != StoredLabel::EMPTY,
            _ => !object.contains(&StoredLabel::EMPTY),
        };
        is_sound && self.words[parts].iter().all(|&part| self.is_live(part))
    }
}
