//! Keeps a recording small: whatever repeats is written once, and then named by its number.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

/// Numbers its entries as they come, and is written as a list in that order.
pub(super) struct Table<T>(FxHashMap<T, u32>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Eq + Hash> Table<T> {
    pub(super) fn number(&mut self, entry: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(entry).or_insert(next)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T: Serialize> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|&(_, number)| number);
        serializer.collect_seq(entries.into_iter().map(|(entry, _)| entry))
    }
}
