//! A map from keys to sets of entries, in no order or least value first, with one walk at a time.
//!
//! An entry is a handle with a direction in its low bit, and is in at most one bucket. A walk may
//! remove the entry that it is at.

mod contents;
mod pool;

use std::ops::Range;

pub(super) use self::contents::Filed;
use self::contents::{ARITY, Contents, Heap};
use self::pool::{Pool, Stretch};
use super::locations::Locations;
use crate::array::Plain;
use crate::layout::extent;
use crate::table::{Entry, Table};
use crate::{Exhausted, Handle};

/// A bucket without order holds up to this many entries itself, which spares a cache miss.
const HELD: usize = 2;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Bucket {
    /// Well mixed already.
    key: u32,
    len: u32,
    /// The entries, if it holds them itself, and else its stretch of the pool.
    room: [u32; HELD],
    /// Where the last walk stopped, if there is no order. The next one starts there and goes round.
    cursor: u32,
}

// SAFETY: integers without padding.
unsafe impl Plain for Bucket {}

impl Entry for Bucket {
    #[inline]
    fn hash(&self) -> u64 {
        u64::from(self.key) << 32
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.len == 0
    }
}

impl Bucket {
    #[inline]
    fn stretch(&self, pool: &Pool) -> Option<Stretch> {
        let [start, capacity] = self.room;
        (self.len as usize > HELD || pool.is_ordered).then_some(Stretch { start, capacity })
    }

    /// Its entries, with their values if it is ordered.
    #[inline]
    fn words<'a>(&'a self, pool: &'a Pool) -> &'a [u32] {
        match self.stretch(pool) {
            Some(stretch) => &pool.words[pool.range(stretch.start, self.len)],
            None => &self.room[..self.len as usize],
        }
    }

    /// Makes room for one more entry at its end.
    #[inline]
    fn lengthen(&mut self, pool: &mut Pool) -> Result<(), Exhausted> {
        let larger = match self.stretch(pool) {
            Some(_) if self.len == 0 => Some(pool.allocate(1)?),
            Some(stretch) if self.len == stretch.capacity => Some(pool.enlarge(stretch)?),
            None if self.len as usize == HELD => {
                let stretch = pool.allocate(2 * HELD as u32)?;
                pool.words[stretch.start as usize..][..HELD].copy_from_slice(&self.room);
                Some(stretch)
            }
            _ => None,
        };
        self.room = larger.map_or(self.room, |it| [it.start, it.capacity]);
        self.len += 1;
        Ok(())
    }

    /// Drops its last entry.
    #[inline]
    fn shorten(&mut self, pool: &mut Pool) {
        let old = self.stretch(pool);
        self.len -= 1;
        if let Some(stretch) = old.filter(|_| self.len == 0 || self.stretch(pool).is_none()) {
            let kept = &pool.words[pool.range(stretch.start, self.len)];
            self.room[..kept.len()].copy_from_slice(kept);
            pool.release(stretch);
        }
    }
}

/// The entries of a bucket without order that generated code may step to by itself, as long as it
/// keeps each. It is good until the bucket's index is next used.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Window {
    pub(crate) entries: *const u32,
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
    locations: Locations,
    walk: Walk,
    moves: u64,
}

impl Buckets {
    pub(super) fn new(has_two_ways: bool, is_ordered: bool) -> Self {
        Self {
            pool: Pool::new(is_ordered),
            locations: Locations::new(has_two_ways),
            ..Self::default()
        }
    }

    #[inline]
    fn find(&self, key: u32) -> Result<usize, usize> {
        self.by_key
            .find(u64::from(key) << 32, |bucket| bucket.key == key)
    }

    #[inline]
    fn contents(&mut self, bucket: usize) -> Contents<'_> {
        let (bucket, locations) = (&mut self.by_key.entries[bucket], &mut self.locations);
        let Some(stretch) = bucket.stretch(&self.pool) else {
            return Contents::Unordered(&mut bucket.room[..bucket.len as usize], locations);
        };
        let range = self.pool.range(stretch.start, bucket.len);
        let words = &mut self.pool.words[range];
        match self.pool.is_ordered {
            true => Contents::Ordered(Heap {
                entries: words.as_chunks_mut().0,
                locations,
                moves: &mut self.moves,
            }),
            false => Contents::Unordered(words, locations),
        }
    }

    /// The key that an entry is filed under.
    #[inline]
    pub(super) fn key_of(&self, entry: u32) -> Option<u32> {
        self.locations.key_of(entry)
    }

    /// Files an entry, wherever it was before.
    pub(super) fn file(&mut self, key: u32, filed: Filed) -> Result<(), Exhausted> {
        if self.key_of(filed.entry) == Some(key) {
            if self.pool.is_ordered
                && let Ok(bucket) = self.find(key)
            {
                let gap = self.locations.of(filed.entry).after as usize - 1;
                self.contents(bucket).fill(gap, filed);
            }
            return Ok(());
        }
        self.unfile(filed.entry);
        self.locations.make_room_for(filed.entry)?;
        self.by_key.reserve()?;
        let found = self.find(key);
        let new = Bucket {
            key,
            ..Bucket::default()
        };
        let mut bucket = found.map_or(new, |position| self.by_key.entries[position]);
        bucket.lengthen(&mut self.pool)?;
        let (Ok(position) | Err(position)) = found;
        match found {
            Ok(_) => self.by_key.entries[position] = bucket,
            Err(_) => self.by_key.insert_at(position, bucket),
        }
        self.locations.of(filed.entry).key = key;
        self.contents(position).fill(bucket.len as usize - 1, filed);
        Ok(())
    }

    /// Removes an entry, if it is filed.
    #[inline]
    pub(super) fn unfile(&mut self, entry: u32) {
        if let Some(Ok(bucket)) = self.key_of(entry).map(|key| self.find(key)) {
            let position = self.locations.of(entry).after as usize - 1;
            self.remove(bucket, position);
        }
    }

    /// Returns where the last entry has gone to make up for it, unless the bucket is now gone.
    #[inline]
    fn remove(&mut self, bucket: usize, position: usize) -> Option<usize> {
        let (len, contents) = (
            self.by_key.entries[bucket].len as usize - 1,
            self.contents(bucket),
        );
        let (gone, last) = (contents.get(position), contents.get(len));
        self.locations.of(gone.entry).after = 0;
        self.by_key.entries[bucket].shorten(&mut self.pool);
        if len == 0 {
            self.by_key.remove_at(bucket);
            return None;
        }
        Some(if position == len {
            position
        } else {
            self.contents(bucket).fill(position, last)
        })
    }

    /// The entries that have a key, if there is no order.
    pub(super) fn entries(&self, key: u32) -> &[u32] {
        (self.find(key)).map_or(&[], |at| self.by_key.entries[at].words(&self.pool))
    }

    /// Gives every entry a new value.
    pub(super) fn revalue(&mut self, value: impl Fn(Handle) -> i64) {
        for bucket in 0..self.by_key.entries.len() {
            if let Contents::Ordered(mut heap) = self.contents(bucket) {
                heap.revalue(&value);
            }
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
        let len = bucket.len as usize;
        if self.pool.is_ordered {
            let entries = bucket.words(&self.pool).as_chunks().0;
            let at = |position| entries.get(position).copied().map(Filed::from_words);
            while at(walk.position).is_none_or(|filed| filed.value > walk.limit) {
                // Nothing below is wanted either, so go on to the next sibling, or a parent's.
                while walk.position.is_multiple_of(ARITY) {
                    walk.position = walk.position.checked_sub(1)? / ARITY;
                }
                walk.position += 1;
            }
            return at(walk.position);
        }
        if walk.end.is_none() && walk.position >= len {
            (walk.position, walk.end) = (0, Some(walk.began));
        }
        bucket.cursor = walk.position as u32;
        let is_in_round = walk.end.is_none_or(|end| walk.position < end);
        let &entry = bucket.words(&self.pool).get(walk.position)?;
        is_in_round.then_some(Filed { value: 0, entry })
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
        ) = (self.walk, self.pool.is_ordered)
        else {
            return Window::CLOSED;
        };
        let bucket = &mut self.by_key.entries[bucket];
        let (cursor, entries) = (&raw mut bucket.cursor, bucket.words(&self.pool));
        let ahead = entries
            .iter()
            .take(end.unwrap_or(usize::MAX))
            .skip(position + 1)
            .take(most);
        let valid = ahead.take_while(|&&entry| is_valid(entry)).count();
        Window {
            entries: entries.as_ptr(),
            cursor,
            end: position + 1 + valid,
        }
    }

    /// Takes note of the steps that have been made through a window.
    #[inline]
    pub(super) fn follow_cursor(&mut self) {
        if let (Some(bucket), false) = (self.walk.bucket, self.pool.is_ordered) {
            self.walk.position = self.by_key.entries[bucket].cursor as usize;
        }
    }

    /// Goes past the present entry.
    #[inline]
    pub(super) fn keep(&mut self) {
        self.walk.position = 1 + self.walk.position * if self.pool.is_ordered { ARITY } else { 1 };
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

    pub(super) fn moves(&self) -> u64 {
        self.moves
    }

    pub(super) fn extents(&self) -> [Range<usize>; 2] {
        [extent(&self.by_key.entries), extent(&self.pool.words)]
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_key.bytes() + self.pool.words.bytes() + self.locations.bytes()
    }
}

#[cfg(test)]
mod tests;
