//! A map from keys to sets of entries, in no order or least value first, with one walk at a time.
//!
//! An entry is a handle with a direction in its low bit, and is in at most one bucket. A walk may
//! remove the entry that it is at.

use std::ops::Range;

use crate::array::{Array, Plain};
use crate::layout::extent;
use crate::table::{Entry, Table};
use crate::{Exhausted, Handle};

/// An ordered bucket is a heap in which each entry has this many children.
const ARITY: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Bucket {
    /// Well mixed already.
    key: u32,
    start: u32,
    len: u32,
    /// A power of two.
    capacity: u32,
    /// Where the last walk stopped, if there is no order. The next one starts there and goes round.
    cursor: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Filed {
    pub(super) value: i64,
    pub(crate) entry: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Place {
    key: u32,
    /// One more than the position in the bucket, or zero.
    after: u32,
}

// SAFETY: integers without padding.
unsafe impl Plain for Bucket {}
// SAFETY: as above.
unsafe impl Plain for Filed {}
// SAFETY: as above.
unsafe impl Plain for Place {}

impl Entry for Bucket {
    #[inline]
    fn hash(&self) -> u64 {
        u64::from(self.key) << 32
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.capacity == 0
    }
}

/// Stretches of entries, with a free list in place for each power of two.
#[derive(Default)]
struct Pool {
    entries: Array<Filed>,
    free: [Option<u32>; 32],
}

impl Pool {
    fn allocate(&mut self, capacity: u32) -> Result<u32, Exhausted> {
        let free = &mut self.free[capacity.ilog2() as usize];
        if let Some(start) = *free {
            *free = Some(self.entries[start as usize].entry).filter(|&next| next != start);
            return Ok(start);
        }
        self.extend(capacity)
    }

    /// Adds a stretch at the end, and returns its start.
    fn extend(&mut self, capacity: u32) -> Result<u32, Exhausted> {
        let end = u32::try_from(self.entries.len() + capacity as usize);
        let end = end.map_err(|_| Exhausted::Size)?;
        self.entries.extend_by(capacity as usize)?;
        Ok(end - capacity)
    }

    fn release(&mut self, bucket: Bucket) {
        let next = self.free[bucket.capacity.ilog2() as usize].replace(bucket.start);
        self.entries[bucket.start as usize].entry = next.unwrap_or(bucket.start);
    }

    fn enlarge(&mut self, bucket: &mut Bucket) -> Result<(), Exhausted> {
        let capacity = bucket.capacity.checked_mul(2).ok_or(Exhausted::Size)?;
        // The last stretch grows where it is, as that of an index without a key always can.
        if (bucket.start + bucket.capacity) as usize == self.entries.len() {
            self.extend(bucket.capacity)?;
            bucket.capacity = capacity;
            return Ok(());
        }
        let start = self.allocate(capacity)?;
        let old = bucket.start as usize..(bucket.start + bucket.len) as usize;
        self.entries.copy_within(old, start as usize);
        self.release(*bucket);
        (bucket.start, bucket.capacity) = (start, capacity);
        Ok(())
    }
}

/// Where each entry is.
#[derive(Default)]
struct Places {
    by_entry: Array<Place>,
    /// 1 if a slot can have two entries, and else 0.
    ways: u32,
}

impl Places {
    #[inline]
    fn index(&self, entry: u32) -> usize {
        Handle(entry).index() << self.ways | (entry & self.ways) as usize
    }

    #[inline]
    fn of(&mut self, entry: u32) -> &mut Place {
        let index = self.index(entry);
        &mut self.by_entry[index]
    }
}

/// The entries of one bucket, while they are moved about.
struct Shelf<'a> {
    entries: &'a mut [Filed],
    places: &'a mut Places,
}

impl Shelf<'_> {
    #[inline]
    fn put(&mut self, position: usize, filed: Filed) {
        self.entries[position] = filed;
        self.places.of(filed.entry).after = position as u32 + 1;
    }

    /// Fills a gap in a heap, and returns where the entry has gone.
    #[inline]
    fn sift(&mut self, gap: usize, filed: Filed) -> usize {
        let (mut position, value) = (gap, filed.value);
        while position > 0 && value < self.entries[(position - 1) / ARITY].value {
            self.put(position, self.entries[(position - 1) / ARITY]);
            position = (position - 1) / ARITY;
        }
        if position == gap {
            position = self.lower_gap(gap, value);
        }
        self.put(position, filed);
        position
    }

    /// Moves a gap down past the entries that are less than `value`.
    #[inline]
    fn lower_gap(&mut self, mut gap: usize, value: i64) -> usize {
        loop {
            let children = ARITY * gap + 1..self.entries.len().min(ARITY * (gap + 1) + 1);
            let (mut least, mut least_value) = (gap, value);
            for child in children {
                let value = self.entries[child].value;
                least = std::hint::select_unpredictable(value < least_value, child, least);
                least_value = least_value.min(value);
            }
            if least == gap {
                return gap;
            }
            self.put(gap, self.entries[least]);
            gap = least;
        }
    }
}

/// The entries of a bucket without order that generated code may step to by itself, as long as it
/// keeps each. It is good until the bucket's index is next used.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Window {
    pub(crate) entries: *const Filed,
    /// The position of the present entry.
    pub(crate) cursor: *mut u32,
    /// The first position that is not to be stepped to.
    pub(crate) end: usize,
}

impl Window {
    /// One that allows no step, and whose cursor must not be read.
    pub const CLOSED: Self = Self {
        entries: std::ptr::null(),
        cursor: std::ptr::null_mut(),
        end: 0,
    };
}

/// How far a walk through a bucket has got.
#[derive(Clone, Copy, Default)]
struct Walk {
    /// The bucket's position in the table, until the walk is over.
    bucket: Option<usize>,
    position: usize,
    /// In order, the greatest value that is wanted.
    limit: i64,
    /// Without order, where the round ends once it has gone back to the first entry.
    end: Option<usize>,
    began: usize,
}

#[derive(Default)]
pub(super) struct Buckets {
    by_key: Table<Bucket>,
    pool: Pool,
    places: Places,
    is_ordered: bool,
    walk: Walk,
}

impl Buckets {
    pub(super) fn new(has_two_ways: bool, is_ordered: bool) -> Self {
        let mut buckets = Self {
            is_ordered,
            ..Self::default()
        };
        buckets.places.ways = has_two_ways.into();
        buckets
    }

    #[inline]
    fn find(&self, key: u32) -> Result<usize, usize> {
        self.by_key
            .find(u64::from(key) << 32, |bucket| bucket.key == key)
    }

    #[inline]
    fn shelf(&mut self, bucket: usize) -> Shelf<'_> {
        let Bucket { start, len, .. } = self.by_key.entries[bucket];
        Shelf {
            entries: &mut self.pool.entries[start as usize..][..len as usize],
            places: &mut self.places,
        }
    }

    /// Fills a gap in a bucket, and returns where the entry has gone.
    #[inline]
    fn fill(&mut self, bucket: usize, gap: usize, filed: Filed) -> usize {
        if self.is_ordered {
            return self.shelf(bucket).sift(gap, filed);
        }
        self.shelf(bucket).put(gap, filed);
        gap
    }

    /// The key that an entry is filed under.
    #[inline]
    pub(super) fn key_of(&self, entry: u32) -> Option<u32> {
        let place = self.places.by_entry.get(self.places.index(entry))?;
        (place.after != 0).then_some(place.key)
    }

    /// Files an entry, wherever it was before.
    pub(super) fn file(&mut self, key: u32, filed: Filed) -> Result<(), Exhausted> {
        if self.key_of(filed.entry) == Some(key) {
            if self.is_ordered
                && let Ok(bucket) = self.find(key)
            {
                let gap = self.places.of(filed.entry).after as usize - 1;
                self.fill(bucket, gap, filed);
            }
            return Ok(());
        }
        self.unfile(filed.entry);
        self.places
            .by_entry
            .cover(self.places.index(filed.entry) + 1)?;
        self.by_key.reserve()?;
        let position = match self.find(key) {
            Ok(position) => position,
            Err(vacancy) => {
                let start = self.pool.allocate(1)?;
                self.by_key.insert_at(
                    vacancy,
                    Bucket {
                        key,
                        start,
                        capacity: 1,
                        ..Bucket::default()
                    },
                );
                vacancy
            }
        };
        let bucket = &mut self.by_key.entries[position];
        if bucket.len == bucket.capacity {
            self.pool.enlarge(bucket)?;
        }
        let gap = bucket.len as usize;
        bucket.len += 1;
        self.places.of(filed.entry).key = key;
        self.fill(position, gap, filed);
        Ok(())
    }

    /// Removes an entry, if it is filed.
    #[inline]
    pub(super) fn unfile(&mut self, entry: u32) {
        if let Some(Ok(bucket)) = self.key_of(entry).map(|key| self.find(key)) {
            let position = self.places.of(entry).after as usize - 1;
            self.remove(bucket, position);
        }
    }

    /// Returns where the last entry has gone to make up for it, unless the bucket is now gone.
    #[inline]
    fn remove(&mut self, bucket: usize, position: usize) -> Option<usize> {
        let Shelf { entries, places } = self.shelf(bucket);
        let (len, last) = (entries.len() - 1, entries[entries.len() - 1]);
        places.of(entries[position].entry).after = 0;
        if len == 0 {
            self.pool.release(self.by_key.entries[bucket]);
            self.by_key.remove_at(bucket);
            return None;
        }
        self.by_key.entries[bucket].len = len as u32;
        Some(if position == len {
            position
        } else {
            self.fill(bucket, position, last)
        })
    }

    /// The entries that have a key.
    pub(super) fn entries(&self, key: u32) -> &[Filed] {
        let bucket = self
            .find(key)
            .map(|at| self.by_key.entries[at])
            .unwrap_or_default();
        &self.pool.entries[bucket.start as usize..][..bucket.len as usize]
    }

    /// Gives every entry a new value.
    pub(super) fn revalue(&mut self, value: impl Fn(Handle) -> i64) {
        for bucket in 0..self.by_key.entries.len() {
            let mut shelf = self.shelf(bucket);
            shelf
                .entries
                .iter_mut()
                .for_each(|filed| filed.value = value(Handle(filed.entry)));
            shelf.entries.sort_unstable_by_key(|filed| filed.value);
            (0..shelf.entries.len())
                .for_each(|position| shelf.put(position, shelf.entries[position]));
        }
    }

    /// Starts a walk over the entries that have a key and, in order, a value of at most `limit`.
    /// Filing anything ends it.
    #[inline]
    pub(super) fn start(&mut self, key: u32, limit: i64) {
        let bucket = self.find(key).ok();
        let position = bucket.map_or(0, |bucket| self.by_key.entries[bucket].cursor as usize);
        self.walk = Walk {
            bucket,
            position,
            limit,
            end: None,
            began: position,
        };
    }

    /// The entry that the walk is at, unless it is over.
    #[inline]
    pub(super) fn current(&mut self) -> Option<Filed> {
        let walk = &mut self.walk;
        let bucket = &mut self.by_key.entries[walk.bucket?];
        let entries = &self.pool.entries[bucket.start as usize..][..bucket.len as usize];
        if self.is_ordered {
            while entries
                .get(walk.position)
                .is_none_or(|filed| filed.value > walk.limit)
            {
                // Nothing below is wanted either, so go on to the next sibling, or a parent's.
                while walk.position.is_multiple_of(ARITY) {
                    walk.position = walk.position.checked_sub(1)? / ARITY;
                }
                walk.position += 1;
            }
            return Some(entries[walk.position]);
        }
        if walk.end.is_none() && walk.position >= entries.len() {
            (walk.position, walk.end) = (0, Some(walk.began));
        }
        bucket.cursor = walk.position as u32;
        let is_in_round = walk.end.is_none_or(|end| walk.position < end);
        entries.get(walk.position).copied().filter(|_| is_in_round)
    }

    /// A window on up to `most` of the entries that follow the present one, while they are `valid`.
    #[inline]
    pub(super) fn window(&mut self, most: usize, is_valid: impl Fn(u32) -> bool) -> Window {
        let (
            Walk {
                bucket: Some(bucket),
                position,
                end,
                ..
            },
            false,
        ) = (self.walk, self.is_ordered)
        else {
            return Window::CLOSED;
        };
        let bucket = &mut self.by_key.entries[bucket];
        let entries = &self.pool.entries[bucket.start as usize..][..bucket.len as usize];
        let ahead = entries
            .iter()
            .take(end.unwrap_or(usize::MAX))
            .skip(position + 1)
            .take(most);
        let valid = ahead.take_while(|filed| is_valid(filed.entry)).count();
        Window {
            entries: entries.as_ptr(),
            cursor: &raw mut bucket.cursor,
            end: position + 1 + valid,
        }
    }

    /// Takes note of the steps that have been made through a window.
    #[inline]
    pub(super) fn follow_cursor(&mut self) {
        if let (Some(bucket), false) = (self.walk.bucket, self.is_ordered) {
            self.walk.position = self.by_key.entries[bucket].cursor as usize;
        }
    }

    /// Goes past the present entry.
    #[inline]
    pub(super) fn keep(&mut self) {
        self.walk.position = 1 + self.walk.position * if self.is_ordered { ARITY } else { 1 };
    }

    /// Removes the present entry. The walk may then meet one that it has kept again.
    #[inline]
    pub(super) fn discard(&mut self) {
        let Walk {
            bucket: Some(bucket),
            position,
            ..
        } = self.walk
        else {
            return;
        };
        match self.remove(bucket, position) {
            Some(moved_to) if moved_to < position => self.walk.position = 0,
            Some(_) => {}
            None => self.walk.bucket = None,
        }
    }

    pub(super) fn extents(&self) -> (Range<usize>, Range<usize>) {
        (extent(&self.by_key.entries), extent(&self.pool.entries))
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_key.bytes() + self.pool.entries.bytes() + self.places.by_entry.bytes()
    }
}

#[cfg(test)]
mod tests;
