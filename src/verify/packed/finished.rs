//! The fingerprints of the states whose whole future has been checked. All threads share them, and
//! they are all that a search keeps for good: 16 bytes a state, in tables that are about 85% full.
//!
//! Only writing takes a lock. A reader can miss what has just been added, and then searches it again.

mod pages;

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::pages::{PAGE_WORDS, Page, Pool};
use crate::host::cache::prefetch;

/// Enough that threads seldom meet, and that a table which grows needs little room beside the rest.
const SHARDS: usize = 64;
const LANES: usize = 8;
const GROUPS: usize = PAGE_WORDS / (2 * LANES);
const FULLEST_PERCENT: usize = 92;

/// The lowest bits of a fingerprint choose its shard, so a slot has room for these in their place.
const TAKEN: u64 = 1;
/// A fingerprint whose [`Key::lane`] this is has found the group full, and gone on.
const PASSED: u64 = 2;

pub(crate) struct Finished {
    shards: [Shard; SHARDS],
    /// The size of each shard's table, by which a reader knows that it has an old one.
    sizes: [AtomicUsize; SHARDS],
}

/// Aligned so that two locks never share a cache line.
#[repr(align(64))]
struct Shard(Mutex<Filled>);

struct Filled {
    table: Arc<Table>,
    len: usize,
}

/// Open addressing, by groups.
struct Table {
    pages: Vec<Page>,
    pool: Arc<Pool>,
}

impl Drop for Table {
    fn drop(&mut self) {
        self.pool.give_back(&mut self.pages);
    }
}

/// Slots fill in order, and the low half is written last. The first cache line tells of most
/// fingerprints that they are not there.
struct Group<'a> {
    low: &'a [AtomicU64],
    high: &'a [AtomicU64],
}

/// A fingerprint as a slot holds it.
#[derive(Clone, Copy)]
struct Key {
    low: u64,
    high: u64,
}

impl Key {
    /// And its shard.
    #[inline]
    fn of(fingerprint: u128) -> (Self, usize) {
        let shard = fingerprint as usize % SHARDS;
        (Self { low: (fingerprint as u64 - shard as u64) | TAKEN, high: (fingerprint >> 64) as u64 }, shard)
    }

    #[inline]
    fn lane(self) -> usize {
        self.high as usize % LANES
    }
}

/// One thread's access to the tables.
pub(crate) struct Reader<'a> {
    finished: &'a Finished,
    tables: [Arc<Table>; SHARDS],
}

impl Finished {
    pub(crate) fn new() -> Self {
        let empty = Arc::new(Table { pages: Vec::new(), pool: Arc::default() });
        let shards = std::array::from_fn(|_| Shard(Mutex::new(Filled { table: Arc::clone(&empty), len: 0 })));
        Self { shards, sizes: [const { AtomicUsize::new(0) }; SHARDS] }
    }

    pub(super) fn reader(&self) -> Reader<'_> {
        Reader { finished: self, tables: std::array::from_fn(|shard| Arc::clone(&self.lock(shard).table)) }
    }

    /// Whether it is new.
    #[inline]
    pub(crate) fn insert(&self, fingerprint: u128) -> bool {
        let (key, shard) = Key::of(fingerprint);
        let mut filled = self.lock(shard);
        if filled.len * 100 >= filled.table.groups() * LANES * FULLEST_PERCENT {
            filled.table = Arc::new(filled.table.grown(shard));
            self.sizes[shard].store(filled.table.groups(), Relaxed);
        }
        let is_new = filled.table.add(key);
        filled.len += usize::from(is_new);
        is_new
    }

    pub(crate) fn len(&self) -> u64 {
        (0..SHARDS).map(|shard| self.lock(shard).len as u64).sum()
    }

    #[inline]
    fn lock(&self, shard: usize) -> MutexGuard<'_, Filled> {
        self.shards[shard].0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn contains(&mut self, fingerprint: u128) -> bool {
        let (key, shard) = Key::of(fingerprint);
        let table = &mut self.tables[shard];
        if table.groups() != self.finished.sizes[shard].load(Relaxed) {
            *table = Arc::clone(&self.finished.lock(shard).table);
        }
        table.groups() > 0 && table.contains(key)
    }

    /// Starts to load what `contains` and then `insert` are likely to read: the first two groups on its way.
    #[inline]
    pub(super) fn fetch(&self, fingerprint: u128) {
        let (key, shard) = Key::of(fingerprint);
        let table = &self.tables[shard];
        if table.groups() > 0 {
            for group in table.way(key).take(2).map(|place| table.group(place)) {
                prefetch(group.low.first());
                prefetch(group.high.first());
            }
        }
    }
}

impl Table {
    #[inline]
    fn groups(&self) -> usize {
        self.pages.len() * GROUPS
    }

    #[inline(always)]
    fn group(&self, place: usize) -> Group<'_> {
        let words = self.pages[place / GROUPS].words::<{ 2 * LANES }>(place % GROUPS * 2 * LANES);
        let (low, high) = words.split_at(LANES);
        Group { low, high }
    }

    /// The groups where a key may lie, in order. It leaps at first, so that full groups form no long runs, and
    /// then goes round them all.
    #[inline(always)]
    fn way(&self, key: Key) -> impl Iterator<Item = usize> {
        let groups = self.groups();
        let mut place = ((u128::from(key.high) * groups as u128) >> 64) as usize;
        let mut leaps = key.low >> 32;
        std::iter::repeat_with(move || {
            let (here, next) = (place, place + 1 + leaps as usize % GROUPS);
            (place, leaps) = (if next < groups { next } else { next - groups }, leaps / GROUPS as u64);
            here
        })
    }

    /// Only a full group is ever passed, and some group is not, so this ends.
    #[inline(always)]
    fn contains(&self, key: Key) -> bool {
        for group in self.way(key).map(|place| self.group(place)) {
            if group.holds(key) {
                return true;
            }
            if group.low[key.lane()].load(Relaxed) & PASSED == 0 {
                break;
            }
        }
        false
    }

    /// Whether it is new. Only for the holder of the lock.
    #[inline]
    fn add(&self, key: Key) -> bool {
        for group in self.way(key).map(|place| self.group(place)).take_while(|group| !group.holds(key)) {
            let lane = group.low.iter().map(|low| (low.load(Relaxed) & TAKEN) as usize).sum();
            if lane < LANES {
                group.set(lane, key);
                return true;
            }
            group.pass(key);
        }
        false
    }

    /// Shards grow by different factors, so that they are never all at their emptiest at once.
    #[cold]
    fn grown(&self, shard: usize) -> Self {
        let pages = self.pages.len();
        let more = (pages * (SHARDS + shard) / (8 * SHARDS)).max(pages.clamp(1, 4));
        let larger = Self { pages: self.pool.take(pages + more), pool: Arc::clone(&self.pool) };
        let mut filled = vec![0u8; larger.groups()];
        for group in (0..self.groups()).map(|place| self.group(place)) {
            let held = group.low.iter().zip(group.high);
            let keys =
                held.map(|(low, high)| Key { low: low.load(Relaxed) & !PASSED, high: high.load(Relaxed) });
            for key in keys.take_while(|key| key.low != 0) {
                for place in larger.way(key) {
                    if usize::from(filled[place]) < LANES {
                        larger.group(place).set(filled[place].into(), key);
                        filled[place] += 1;
                        break;
                    }
                    larger.group(place).pass(key);
                }
            }
        }
        larger
    }
}

impl Group<'_> {
    #[inline(always)]
    fn holds(&self, key: Key) -> bool {
        let is_it = |lane: usize| {
            self.low[lane].load(Acquire) | PASSED == key.low | PASSED
                && self.high[lane].load(Relaxed) == key.high
        };
        (0..LANES).any(is_it)
    }

    #[inline]
    fn set(&self, lane: usize, key: Key) {
        self.high[lane].store(key.high, Relaxed);
        self.low[lane].store(key.low, Release);
    }

    #[inline]
    fn pass(&self, key: Key) {
        let low = &self.low[key.lane()];
        low.store(low.load(Relaxed) | PASSED, Release);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fingerprint(number: u32) -> u128 {
        xxhash_rust::xxh3::xxh3_128(&number.to_le_bytes())
    }

    #[test]
    fn it_holds_exactly_what_was_put_in() {
        let finished = Finished::new();
        let mut reader = finished.reader();
        let mut add = |print| !reader.contains(print) && finished.insert(print) && reader.contains(print);
        assert!((0..100_000).all(|number| add(fingerprint(number))));
        assert!(!finished.insert(fingerprint(7)));
        assert!((0..200_000).all(|number| reader.contains(fingerprint(number)) == (number < 100_000)));
        assert_eq!(finished.len(), 100_000);
    }

    #[test]
    fn a_reader_sees_nothing_that_was_not_put_in_while_tables_grow() {
        let finished = Finished::new();
        std::thread::scope(|scope| {
            for thread in 0..3 {
                let (finished, mut reader) = (&finished, finished.reader());
                scope.spawn(move || {
                    for number in (0..60_000).map(|number| 4 * number + thread) {
                        assert!(finished.insert(fingerprint(number)) && reader.contains(fingerprint(number)));
                        assert!(!reader.contains(fingerprint(number | 3)));
                    }
                });
            }
        });
        let mut reader = finished.reader();
        assert!((0..240_000).all(|number| reader.contains(fingerprint(number)) == (number % 4 < 3)));
    }

    #[test]
    fn every_bit_of_a_fingerprint_counts() {
        let finished = Finished::new();
        for first in [0, u128::MAX, fingerprint(1)] {
            assert!(finished.insert(first) && (0..128).all(|bit| finished.insert(first ^ 1 << bit)));
            assert!((0..128).all(|bit| finished.reader().contains(first ^ 1 << bit)));
        }
    }
}
