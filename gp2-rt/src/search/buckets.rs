//! A map from keys to sets of entries, each set a stretch of memory that generated code walks.

use hashbrown::HashMap;

use crate::Exhausted;
use crate::array::Array;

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
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    start: u32,
    len: u32,
    /// Zero or a power of two.
    capacity: u32,
    cursor: u32,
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
        if let Some(class) = bucket.capacity.checked_ilog2() {
            let next = self.free[class as usize].replace(bucket.start);
            self.entries[bucket.start as usize] = next.unwrap_or(bucket.start);
        }
    }

    fn enlarge(&mut self, bucket: &mut Bucket) -> Result<(), Exhausted> {
        let capacity = bucket
            .capacity
            .checked_mul(2)
            .ok_or(Exhausted::Size)?
            .max(2);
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
    by_key: HashMap<u64, Bucket>,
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

    /// Puts an entry last in a bucket, unless it is in one already.
    pub(super) fn insert(&mut self, key: u64, entry: u32) -> Result<(), Exhausted> {
        let place = Self::place_of(self.two_ways, entry);
        self.places.cover(place + 1)?;
        if self.places[place] != 0 {
            return Ok(());
        }
        self.by_key.try_reserve(1)?;
        let bucket = self.by_key.entry(key).or_default();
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
        let hashbrown::hash_map::Entry::Occupied(mut found) = self.by_key.entry(key) else {
            return;
        };
        let bucket = found.get_mut();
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
            self.pool.release(found.remove());
        }
    }

    #[inline]
    pub(super) fn window(&mut self, key: u64) -> Window {
        let (start, len, cursor) = match self.by_key.get_mut(&key) {
            Some(bucket) => (bucket.start, bucket.len, &raw mut bucket.cursor),
            None => (0, 0, &raw mut self.no_cursor),
        };
        Window {
            entries: self.pool.entries[start as usize..].as_ptr(),
            len: len as usize,
            cursor,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_key.allocation_size() + self.pool.entries.bytes() + self.places.bytes()
    }
}
