//! The trees as they really are.

use smallvec::SmallVec;

use super::Scene;
use crate::Label;
use crate::algorithm::subsume::describe::{Part, Role};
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
pub(super) struct Forest(SmallVec<[Tree; 16]>);

impl Forest {
    pub(super) fn of(scene: &Scene<'_>, rules: Rules) -> Self {
        let mut trees = SmallVec::<[Tree; 16]>::new();
        for node in scene.nodes() {
            let size = if rules.weighs_degrees() { node.degree() } else { 1 };
            let memory = node.memory();
            trees.push(Tree { label: memory.label, size, stamp: memory.stamp.0, dismantled: false });
        }
        trees.sort_unstable_by_key(|tree| tree.label);
        trees.dedup_by(|node, tree| {
            let same = node.label == tree.label;
            if same {
                tree.size += node.size;
                tree.stamp = tree.stamp.max(node.stamp);
            }
            same
        });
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
