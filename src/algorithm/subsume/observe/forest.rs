//! The trees as they really are.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::Scene;
use crate::Label;
use crate::algorithm::subsume::describe::{Part, Role};
use crate::algorithm::subsume::memory::Settled;
use crate::algorithm::subsume::rules::Rules;

/// A tree, counted from outside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    pub(super) label: Label,
    /// The weight of the nodes that it has now.
    pub(super) size: u32,
    /// The largest size that one of them claims.
    pub(super) stamp: u32,
    /// Some party has begun to take it apart.
    pub(super) dismantled: bool,
}

impl Tree {
    /// Its place in the order of subsumption. A tree that is being taken apart keeps the size that
    /// was stamped on it while it was whole.
    pub(super) fn standing(self) -> (u32, Label) {
        (if self.dismantled { self.size.max(self.stamp) } else { self.size }, self.label)
    }
}

/// All trees, in order of their labels.
pub(super) struct Forest(SmallVec<[Tree; 8]>);

impl Forest {
    #[inline(always)]
    pub(super) fn of(scene: &Scene<'_>, rules: Rules) -> Self {
        let mut forest = Self(SmallVec::new());
        forest.survey(scene, rules);
        forest
    }

    fn survey(&mut self, scene: &Scene<'_>, rules: Rules) {
        let weighs_degrees = rules.weighs_degrees();
        let parts = scene.nodes().map(|node| {
            let &Settled { label, stamp, .. } = node.memory();
            Tree {
                label,
                size: if weighs_degrees { node.degree() } else { 1 },
                stamp: stamp.0,
                dismantled: false,
            }
        });
        if self.add_few(parts.clone()).is_none() {
            self.add_many(parts);
        }
        for part in parts_in_meetings(scene) {
            if matches!(part.role, Role::Subsuming | Role::Collapsing)
                && let Some(place) = part.lock_held().and_then(|tree| self.place_of(tree))
            {
                self.0[place].dismantled = true;
            }
        }
    }

    /// Without sorting, if all labels are as small as those of a search.
    #[inline]
    fn add_few(&mut self, parts: impl Iterator<Item = Tree>) -> Option<()> {
        const FEW: usize = u32::BITS as usize;
        let (mut labels, mut sums, mut present) = ([None; FEW], [[0; 2]; FEW], 0u32);
        for part in parts {
            let place = slot(part.label) as usize;
            let [size, stamp] = sums.get_mut(place)?;
            (*size, *stamp, labels[place]) = (*size + part.size, part.stamp.max(*stamp), Some(part.label));
            present |= 1 << place;
        }
        while present != 0 {
            let place = present.trailing_zeros() as usize;
            let [size, stamp] = sums[place];
            self.0.push(Tree { label: labels[place]?, size, stamp, dismantled: false });
            present &= present - 1;
        }
        Some(())
    }

    #[cold]
    fn add_many(&mut self, parts: impl Iterator<Item = Tree>) {
        let mut trees = BTreeMap::new();
        for part in parts {
            let tree = trees.entry(part.label).or_insert(Tree { size: 0, ..part });
            (tree.size, tree.stamp) = (tree.size + part.size, tree.stamp.max(part.stamp));
        }
        self.0 = trees.into_values().collect();
    }

    pub(super) fn get(&self, label: Label) -> Option<Tree> {
        self.place_of(label).map(|place| self.0[place])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Tree> {
        self.0.iter().copied()
    }

    #[inline]
    fn place_of(&self, label: Label) -> Option<usize> {
        self.0.binary_search_by_key(&label, |tree| tree.label).ok()
    }
}

/// A label's number, to index tables by. It is taken from its hash, as [`Label::number`] refuses a few.
#[inline]
pub(super) fn slot(label: Label) -> u32 {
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
    low.0
}

/// Of each party that has a tree and has met another.
#[inline]
pub(super) fn parts_in_meetings(scene: &Scene<'_>) -> impl Iterator<Item = Part> {
    let met = scene.parties().filter(|party| party.facts().tree.and(party.facts().host).is_some());
    met.map(|party| Part::of(party.memory()))
}
