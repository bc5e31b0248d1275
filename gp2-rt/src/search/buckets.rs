//! A map from keys to sets of entries, each set a stretch of memory that generated code walks.

use crate::Exhausted;
use crate::array::{Array, Plain};
use crate::table::{Entry, Table};

/// A bucket as generated code sees it. It is good until its index is next used or changed.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Window {
    pub(crate) entries: *const u32,
    pub(crate) len: usize,
    /// Where the last walk stopped. The next one starts there and goes round.
    pub(crate) cursor: *mut u32,
}

impl Window {
    /// A window on nothing.
    pub const EMPTY: Self = Self {
        entries: std::ptr::null(),
        len: 0,
        cursor: std::ptr::null_mut(),
    };

    /// A window on entries that follow their cursor.
    pub(super) fn on(cursor_and_entries: &mut Vec<u32>) -> Self {
        let cursor = cursor_and_entries.as_mut_ptr();
        Self {
            entries: cursor.wrapping_add(1),
            len: cursor_and_entries.len() - 1,
            cursor,
        }
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Bucket {
    /// Well mixed already.
    key: u64,
    start: u32,
    len: u32,
    /// A power of two.
    capacity: u32,
    cursor: u32,
}

// SAFETY: a `u64` and four `u32`, without padding.
unsafe impl Plain for Bucket {}

impl Entry for Bucket {
    #[inline]
    fn hash(&self) -> u64 {
        self.key
    }

    #[inline]
    fn is_vacant(&self) -> bool {
        self.capacity == 0
    }
}

/// Stretches of entries, with a free list in place for each power of two.
#[derive(Default)]
struct Pool {
    entries: Array<u32>,
    free: [Option<u32>; 32],
}

impl Pool {
    fn allocate(&mut self, capacity: u32) -> Result<u32, Exhausted> {
        let free = &mut self.free[capacity.ilog2() as usize];
        if let Some(start) = *free {
            *free = Some(self.entries[start as usize]).filter(|&next| next != start);
            return Ok(start);
        }
        let end = u32::try_from(self.entries.len() + capacity as usize);
        let end = end.map_err(|_| Exhausted::Size)?;
        self.entries.extend_by(capacity as usize)?;
        Ok(end - capacity)
    }

    fn release(&mut self, bucket: Bucket) {
        let next = self.free[bucket.capacity.ilog2() as usize].replace(bucket.start);
        self.entries[bucket.start as usize] = next.unwrap_or(bucket.start);
    }

    fn new_bucket(&mut self, key: u64) -> Result<Bucket, Exhausted> {
        Ok(Bucket {
            key,
            start: self.allocate(2)?,
            capacity: 2,
            ..Bucket::default()
        })
    }

    fn enlarge(&mut self, bucket: &mut Bucket) -> Result<(), Exhausted> {
        let capacity = bucket.capacity.checked_mul(2).ok_or(Exhausted::Size)?;
        let start = self.allocate(capacity)?;
        let old = bucket.start as usize..(bucket.start + bucket.len) as usize;
        self.entries.copy_within(old, start as usize);
        self.release(*bucket);
        (bucket.start, bucket.capacity) = (start, capacity);
        Ok(())
    }
}

/// An entry is a handle with a direction in its low bit. It is in at most one bucket.
#[derive(Default)]
pub(super) struct Buckets {
    by_key: Table<Bucket>,
    pool: Pool,
    /// For each entry, one more than its position in its bucket, or zero.
    places: Array<u32>,
    /// Whether a slot can have two entries.
    two_ways: bool,
    /// The cursor of the empty bucket.
    no_cursor: u32,
}

impl Buckets {
    pub(super) fn new(two_ways: bool) -> Self {
        Self {
            two_ways,
            ..Self::default()
        }
    }

    #[inline]
    fn place_of(two_ways: bool, entry: u32) -> usize {
        let slot = crate::Handle(entry).index();
        if two_ways {
            2 * slot + (entry & 1) as usize
        } else {
            slot
        }
    }

    #[inline]
    fn find(&self, key: u64) -> Result<usize, usize> {
        self.by_key.find(key, |bucket| bucket.key == key)
    }

    /// Puts an entry last in a bucket, unless it is in one already.
    pub(super) fn insert(&mut self, key: u64, entry: u32) -> Result<(), Exhausted> {
        let place = Self::place_of(self.two_ways, entry);
        self.places.cover(place + 1)?;
        if self.places[place] != 0 {
            return Ok(());
        }
        self.by_key.reserve()?;
        let position = match self.find(key) {
            Ok(position) => position,
            Err(place) => {
                self.by_key.insert_at(place, self.pool.new_bucket(key)?);
                place
            }
        };
        let bucket = &mut self.by_key.entries[position];
        if bucket.len == bucket.capacity {
            self.pool.enlarge(bucket)?;
        }
        self.pool.entries[(bucket.start + bucket.len) as usize] = entry;
        bucket.len += 1;
        self.places[place] = bucket.len;
        Ok(())
    }

    /// Takes an entry out of a bucket, if that is the one it is in.
    pub(super) fn remove(&mut self, key: u64, entry: u32) {
        let place = Self::place_of(self.two_ways, entry);
        let Some(position) = self
            .places
            .get(place)
            .and_then(|place| place.checked_sub(1))
        else {
            return;
        };
        let Ok(found) = self.find(key) else { return };
        let bucket = &mut self.by_key.entries[found];
        let entries = &mut self.pool.entries[bucket.start as usize..][..bucket.len as usize];
        if entries.get(position as usize) != Some(&entry) {
            return;
        }
        bucket.len -= 1;
        let last = entries[bucket.len as usize];
        entries[position as usize] = last;
        self.places[Self::place_of(self.two_ways, last)] = position + 1;
        self.places[place] = 0;
        if bucket.len == 0 {
            self.pool.release(*bucket);
            self.by_key.remove_at(found);
        }
    }

    pub(super) fn entries(&self, key: u64) -> &[u32] {
        let bucket = self
            .find(key)
            .map(|at| self.by_key.entries[at])
            .unwrap_or_default();
        &self.pool.entries[bucket.start as usize..][..bucket.len as usize]
    }

    #[inline]
    pub(super) fn window(&mut self, key: u64) -> Window {
        let (start, len, cursor) = match self.find(key).map(|at| &mut self.by_key.entries[at]) {
            Ok(bucket) => (bucket.start, bucket.len, &raw mut bucket.cursor),
            Err(_) => (0, 0, &raw mut self.no_cursor),
        };
        Window {
            entries: self.pool.entries[start as usize..].as_ptr(),
            len: len as usize,
            cursor,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_key.bytes() + self.pool.entries.bytes() + self.places.bytes()
    }
}
