//! The trees as they really are.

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
    fn take_in(&mut self, part: Self) {
        self.size += part.size;
        self.stamp = self.stamp.max(part.stamp);
    }

    /// Its place in the order of subsumption. A tree that is being taken apart keeps the size that
    /// was stamped on it while it was whole.
    pub(super) fn standing(self) -> (u32, Label) {
        (if self.dismantled { self.size.max(self.stamp) } else { self.size }, self.label)
    }
}

/// All trees, in order of their labels.
pub(super) struct Forest(SmallVec<[Tree; 8]>);

impl Forest {
    #[inline]
    pub(super) fn of(scene: &Scene<'_>, rules: Rules) -> Self {
        let mut trees = SmallVec::<[Tree; 8]>::new();
        for node in scene.nodes() {
            let size = if rules.weighs_degrees() { node.degree() } else { 1 };
            let &Settled { label, stamp, .. } = node.memory();
            let part = Tree { label, size, stamp: stamp.0, dismantled: false };
            // The states of a search have few trees. Any further ones are put together by sorting.
            match trees.iter_mut().take(8).find(|tree| tree.label == label) {
                Some(tree) => tree.take_in(part),
                None => trees.push(part),
            }
        }
        trees.sort_unstable_by_key(|tree| tree.label);
        if trees.spilled() {
            trees.dedup_by(|part, tree| (part.label == tree.label).then(|| tree.take_in(*part)).is_some());
        }
        let mut forest = Self(trees);
        for part in parts_in_meetings(scene) {
            if matches!(part.role, Role::Subsuming | Role::Collapsing)
                && let Some(place) = part.lock_held().and_then(|tree| forest.place_of(tree))
            {
                forest.0[place].dismantled = true;
            }
        }
        forest
    }

    pub(super) fn get(&self, label: Label) -> Option<Tree> {
        self.place_of(label).map(|place| self.0[place])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Tree> {
        self.0.iter().copied()
    }

    fn place_of(&self, label: Label) -> Option<usize> {
        self.0.binary_search_by_key(&label, |tree| tree.label).ok()
    }
}

/// Of each party that has a tree and has met another.
#[inline]
pub(super) fn parts_in_meetings(scene: &Scene<'_>) -> impl Iterator<Item = Part> {
    let met = scene.parties().filter(|party| party.facts().tree.and(party.facts().host).is_some());
    met.map(|party| Part::of(party.memory()))
}
