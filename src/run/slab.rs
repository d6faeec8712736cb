//! A list whose places are used again once they are free.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use crate::host::cache::{prefetch_both_ends, scattered_list};

/// A place in a [`Slab`]. An optional one takes four bytes too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot(NonZeroU32);

impl Slot {
    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Debug)]
pub(super) struct Slab<T> {
    items: Vec<Option<T>>,
    free: Vec<Slot>,
}

const IN_USE: &str = "a slot is not used after its removal";

impl<T> Slab<T> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self { items: scattered_list(capacity), free: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, item: T) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.items.push(None);
            Slot(NonZeroU32::MIN.saturating_add(self.items.len() as u32 - 1))
        });
        self.items[slot.index()] = Some(item);
        slot
    }

    #[cold]
    pub(super) fn insert_default(&mut self) -> Slot
    where
        T: Default,
    {
        self.insert(T::default())
    }

    /// The same as [`remove`](Self::remove), but the item is dropped where it lies.
    #[inline]
    pub(super) fn free(&mut self, slot: Slot) {
        assert!(self.items[slot.index()].is_some(), "{IN_USE}");
        self.items[slot.index()] = None;
        self.free.push(slot);
    }

    pub(super) fn remove(&mut self, slot: Slot) -> T {
        self.free.push(slot);
        self.items[slot.index()].take().expect(IN_USE)
    }

    /// Starts to load an item.
    #[inline]
    pub(super) fn fetch(&self, slot: Slot) {
        self.items.get(slot.index()).into_iter().for_each(prefetch_both_ends);
    }

    /// `None` if the slot is free.
    pub(super) fn get(&self, slot: Slot) -> Option<&T> {
        self.items[slot.index()].as_ref()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.iter().flatten()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.items.iter_mut().flatten()
    }
}

impl<T> Index<Slot> for Slab<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: Slot) -> &T {
        self.items[slot.index()].as_ref().expect(IN_USE)
    }
}

impl<T> IndexMut<Slot> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut T {
        self.items[slot.index()].as_mut().expect(IN_USE)
    }
}
