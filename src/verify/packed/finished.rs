//! The fingerprints of the states whose whole future has been checked. All threads share them, and
//! they are all that a search keeps for good: 16 bytes a state, in tables that are 55 to 85% full.
//!
//! Only writing takes a lock. A reader can miss what has just been added, and then searches it again.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::host::cache::prefetch;

/// Enough that threads seldom meet, and that a table which grows needs little room beside the rest.
const SHARDS: usize = 64;

pub(crate) struct Finished {
    lanes: [Lane; SHARDS],
    /// The size of each lane's table, by which a reader knows that it has an old one.
    sizes: [AtomicUsize; SHARDS],
}

/// Aligned so that two locks never share a cache line.
#[derive(Default)]
#[repr(align(64))]
struct Lane(Mutex<Filled>);

#[derive(Default)]
struct Filled {
    table: Table,
    len: usize,
}

/// Open addressing. A slot is empty while its high half is 0, and that half is written last.
#[derive(Clone, Default)]
struct Table(Arc<[Slot]>);

#[derive(Default)]
#[repr(align(16))]
struct Slot {
    high: AtomicU64,
    low: AtomicU64,
}

/// One thread's access to the tables.
pub(crate) struct Reader<'a> {
    finished: &'a Finished,
    tables: [Table; SHARDS],
}

#[inline]
fn halves(fingerprint: u128) -> (u64, u64) {
    (((fingerprint >> 64) as u64).max(1), fingerprint as u64)
}

impl Finished {
    pub(crate) fn new() -> Self {
        Self {
            lanes: std::array::from_fn(|_| Lane::default()),
            sizes: [const { AtomicUsize::new(0) }; SHARDS],
        }
    }

    pub(super) fn reader(&self) -> Reader<'_> {
        Reader { finished: self, tables: std::array::from_fn(|_| Table::default()) }
    }

    /// Whether it is new.
    #[inline]
    pub(crate) fn insert(&self, fingerprint: u128) -> bool {
        let shard = fingerprint as usize % SHARDS;
        let mut lane = self.lane(shard);
        if lane.len * 20 >= lane.table.0.len() * 17 {
            lane.table = lane.table.grown(shard);
            self.sizes[shard].store(lane.table.0.len(), Relaxed);
        }
        let new = lane.table.insert(halves(fingerprint));
        lane.len += usize::from(new);
        new
    }

    pub(crate) fn len(&self) -> u64 {
        (0..SHARDS).map(|shard| self.lane(shard).len as u64).sum()
    }

    #[inline]
    fn lane(&self, shard: usize) -> MutexGuard<'_, Filled> {
        self.lanes[shard].0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn contains(&mut self, fingerprint: u128) -> bool {
        let shard = fingerprint as usize % SHARDS;
        let table = &mut self.tables[shard];
        if table.0.len() != self.finished.sizes[shard].load(Relaxed) {
            *table = self.finished.lane(shard).table.clone();
        }
        !table.0.is_empty() && table.find(halves(fingerprint)).is_ok()
    }

    /// Starts to load what `contains` will read.
    #[inline]
    pub(super) fn fetch(&self, fingerprint: u128) {
        let table = &self.tables[fingerprint as usize % SHARDS];
        let home = table.home(halves(fingerprint).0);
        prefetch(table.0.get(home));
        prefetch(table.0.get(home + 4));
    }
}

impl Table {
    #[inline]
    fn home(&self, high: u64) -> usize {
        ((u128::from(high) * self.0.len() as u128) >> 64) as usize
    }

    /// The error is the empty slot where it would go.
    #[inline]
    fn find(&self, (high, low): (u64, u64)) -> Result<(), &Slot> {
        let mut place = self.home(high);
        loop {
            let slot = &self.0[place];
            match slot.high.load(Acquire) {
                0 => return Err(slot),
                held if held == high && slot.low.load(Relaxed) == low => return Ok(()),
                _ => place = if place + 1 == self.0.len() { 0 } else { place + 1 },
            }
        }
    }

    /// Only for the holder of the lock.
    #[inline]
    fn insert(&self, (high, low): (u64, u64)) -> bool {
        let Err(slot) = self.find((high, low)) else { return false };
        slot.low.store(low, Relaxed);
        slot.high.store(high, Release);
        true
    }

    /// The shards begin with different sizes, so that they are never all nearly empty at once.
    #[cold]
    fn grown(&self, shard: usize) -> Self {
        let size = (self.0.len() * 3 / 2).max(32 + shard / 4);
        let larger = Self((0..size).map(|_| Slot::default()).collect());
        let held = self.0.iter().map(|slot| (slot.high.load(Relaxed), slot.low.load(Relaxed)));
        held.filter(|&(high, _)| high != 0).for_each(|halves| _ = larger.insert(halves));
        larger
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_exactly_what_was_put_in() {
        let fingerprint = |number: u32| xxhash_rust::xxh3::xxh3_128(&number.to_le_bytes());
        let finished = Finished::new();
        let mut reader = finished.reader();
        let mut add = |print| !reader.contains(print) && finished.insert(print) && reader.contains(print);
        assert!((0..20_000).all(|number| add(fingerprint(number))));
        assert!(!finished.insert(fingerprint(7)));
        assert!((0..40_000).all(|number| reader.contains(fingerprint(number)) == (number < 20_000)));
        assert_eq!(finished.len(), 20_000);
    }
}
