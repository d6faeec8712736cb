//! Sets of labels. Invariants make several in every state, so the small labels of a search are bits.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use crate::Label;

/// The labels below this are small.
pub(super) const SMALL: usize = 32;

#[derive(Default)]
pub(super) struct Labels {
    small: u32,
    large: Option<BTreeSet<Label>>,
}

impl Labels {
    /// False if it is given a label that it has already.
    #[inline(always)]
    pub(super) fn add(&mut self, label: Option<Label>) -> bool {
        let Some(label) = label else { return true };
        let Some(place) = place_if_small(label) else { return self.add_large(label) };
        let before = self.small;
        self.small |= 1 << place;
        self.small != before
    }

    #[cold]
    fn add_large(&mut self, label: Label) -> bool {
        self.large.get_or_insert_default().insert(label)
    }

    #[inline(always)]
    pub(super) fn contains(&self, label: Label) -> bool {
        match place_if_small(label) {
            Some(place) => self.small >> place & 1 == 1,
            None => self.large.as_ref().is_some_and(|large| large.contains(&label)),
        }
    }
}

/// A small label's number. It is taken from its hash, as [`Label::number`] refuses a few large ones.
#[inline(always)]
pub(super) fn place_if_small(label: Label) -> Option<usize> {
    struct Low(u32);

    impl Hasher for Low {
        fn finish(&self) -> u64 {
            self.0.into()
        }

        fn write(&mut self, _: &[u8]) {
            unreachable!("a label hashes as one number");
        }

        #[inline]
        fn write_u128(&mut self, number: u128) {
            self.0 = number as u32;
        }
    }

    let mut low = Low(0);
    label.hash(&mut low);
    Some(low.0 as usize).filter(|&number| number < SMALL)
}
