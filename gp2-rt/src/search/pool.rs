//! A set of rows of handles, from which one can be taken by its number.

use hashbrown::HashTable;

use crate::array::Array;
use crate::bitset::ItemSet;
use crate::table::mix;
use crate::{Exhausted, Handle};

/// Rows of one width, numbered from zero without gaps.
pub struct Pool {
    width: usize,
    len: usize,
    handles: Array<Handle>,
    members: Members,
}

/// Tells whether a row is present.
enum Members {
    /// No row is offered twice.
    Unchecked,
    /// The rows have one handle each.
    Items(ItemSet),
    /// The numbers of the rows.
    Rows(HashTable<u32>),
}

fn hash(row: &[Handle]) -> u64 {
    (row.iter()).fold(0, |hash, item| mix(hash, item.bits().into()))
}

fn row_of(handles: &[Handle], width: usize, number: usize) -> &[Handle] {
    &handles[number * width..][..width]
}

impl Pool {
    /// An empty pool, which must be told if it may be offered a row that it has.
    pub fn new(width: usize, has_repeats: bool) -> Self {
        Self {
            width,
            len: 0,
            handles: Array::default(),
            members: match (has_repeats, width) {
                (false, _) => Members::Unchecked,
                (true, 1) => Members::Items(ItemSet::default()),
                (true, _) => Members::Rows(HashTable::new()),
            },
        }
    }

    /// How many handles a row has.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many rows there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The row with this number.
    #[inline]
    pub fn row(&self, number: usize) -> &[Handle] {
        row_of(&self.handles, self.width, number)
    }

    /// Whether a row is present.
    #[inline]
    pub fn contains(&self, row: &[Handle]) -> bool {
        match &self.members {
            Members::Unchecked => (0..self.len).any(|number| self.row(number) == row),
            Members::Items(items) => items.contains(row[0]),
            Members::Rows(rows) => rows
                .find(hash(row), |&it| self.row(it as usize) == row)
                .is_some(),
        }
    }

    /// Adds a row, unless it is present.
    #[inline]
    pub fn insert(&mut self, row: &[Handle]) -> Result<(), Exhausted> {
        if !matches!(self.members, Members::Unchecked) && self.contains(row) {
            return Ok(());
        }
        let number = u32::try_from(self.len).map_err(|_| Exhausted::Size)?;
        self.handles.reserve(self.width)?;
        let rehash = |&it: &u32| hash(row_of(&self.handles, self.width, it as usize));
        match &mut self.members {
            Members::Unchecked => {}
            Members::Items(items) => drop(items.insert(row[0])?),
            Members::Rows(rows) => {
                rows.try_reserve(1, rehash)?;
                rows.insert_unique(hash(row), number, rehash);
            }
        }
        self.handles.extend_by(self.width)?.copy_from_slice(row);
        self.len += 1;
        Ok(())
    }

    /// Removes a row, whose number goes to the last one.
    #[inline]
    pub fn remove(&mut self, number: usize) {
        let (width, last) = (self.width, self.len - 1);
        let [gone, moved] = [number, last].map(|it| row_of(&self.handles, width, it));
        match &mut self.members {
            Members::Unchecked => {}
            Members::Items(items) => drop(items.remove(gone[0])),
            Members::Rows(rows) => {
                if let Ok(entry) = rows.find_entry(hash(gone), |&it| it as usize == number) {
                    entry.remove();
                }
                if let Some(entry) = rows.find_mut(hash(moved), |&it| it as usize == last) {
                    *entry = number as u32;
                }
            }
        }
        self.handles.copy_within(last * width.., number * width);
        self.handles.truncate(last * width);
        self.len = last;
    }

    /// Removes every row, in time that is in proportion to their number.
    pub fn clear(&mut self) {
        if matches!(self.members, Members::Unchecked) {
            self.handles.truncate(0);
            self.len = 0;
        }
        (0..self.len).rev().for_each(|number| self.remove(number));
    }

    /// About how much memory it uses.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.handles.bytes()
            + match &self.members {
                Members::Unchecked => 0,
                Members::Items(items) => items.bytes(),
                Members::Rows(rows) => rows.allocation_size(),
            }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_holds_what_a_set_does(
            width in 1..4_usize,
            changes in prop::collection::vec((any::<bool>(), [1..4_usize, 1..4, 1..4]), 0..200),
        ) {
            let (mut pool, mut model) = (Pool::new(width, true), BTreeSet::new());
            for (is_insertion, slots) in changes {
                if is_insertion || pool.is_empty() {
                    let row = slots.map(Handle::at)[..width].to_vec();
                    pool.insert(&row).unwrap();
                    model.insert(row);
                } else {
                    let number = slots[0] % pool.len();
                    let row = pool.row(number).to_vec();
                    pool.remove(number);
                    prop_assert!(model.remove(&row) && !pool.contains(&row));
                }
                prop_assert_eq!(pool.len(), model.len());
                prop_assert!(model.iter().all(|row| pool.contains(row)));
            }
        }
    }
}
