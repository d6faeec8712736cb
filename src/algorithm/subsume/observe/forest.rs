//! The trees as they really are.

use std::collections::BTreeMap;

use super::labels::{SMALL, place_if_small};
use super::{Party, Scene};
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
    const fn empty(label: Label) -> Self {
        Self { label, size: 0, stamp: 0, dismantled: false }
    }

    /// Its place in the order of subsumption. A tree that is being taken apart keeps the size that
    /// was stamped on it while it was whole.
    pub(super) fn standing(self) -> (u32, Label) {
        (if self.dismantled { self.size.max(self.stamp) } else { self.size }, self.label)
    }
}

/// All trees.
pub(super) struct Forest {
    /// By their labels, if those are small. `present` has a bit for each place that has a tree.
    small: [Option<Tree>; SMALL],
    present: u32,
    large: Option<BTreeMap<Label, Tree>>,
}

impl Forest {
    #[inline(always)]
    pub(super) fn of(scene: &Scene<'_>, rules: Rules) -> Self {
        let mut forest = Self { small: [None; SMALL], present: 0, large: None };
        forest.survey(scene, rules);
        forest
    }

    #[inline(never)]
    fn survey(&mut self, scene: &Scene<'_>, rules: Rules) {
        let weighs_degrees = rules.weighs_degrees();
        for node in scene.nodes() {
            let &Settled { label, stamp, .. } = node.memory();
            let tree = self.entry(label);
            tree.size += if weighs_degrees { node.degree() } else { 1 };
            tree.stamp = tree.stamp.max(stamp.0);
        }
        for party in scene.parties() {
            if let Some(part) = part_in_meeting(&party)
                && matches!(part.role, Role::Subsuming | Role::Collapsing)
                && let Some(tree) = part.lock_held().filter(|&tree| self.get(tree).is_some())
            {
                self.entry(tree).dismantled = true;
            }
        }
    }

    #[inline(always)]
    fn entry(&mut self, label: Label) -> &mut Tree {
        let Some(place) = place_if_small(label) else { return self.large_entry(label) };
        self.present |= 1 << place;
        self.small[place].get_or_insert(Tree::empty(label))
    }

    #[cold]
    fn large_entry(&mut self, label: Label) -> &mut Tree {
        self.large.get_or_insert_default().entry(label).or_insert(Tree::empty(label))
    }

    #[inline(always)]
    pub(super) fn get(&self, label: Label) -> Option<Tree> {
        match place_if_small(label) {
            Some(place) => self.small[place],
            None => self.large.as_ref()?.get(&label).copied(),
        }
    }

    /// In order of their labels.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = Tree> {
        let (mut rest, mut large) = (self.present, self.large.as_ref().map(BTreeMap::values));
        std::iter::from_fn(move || {
            let Some(&tree) = self.small.get(rest.trailing_zeros() as usize) else {
                return large.as_mut()?.next().copied();
            };
            rest &= rest - 1;
            tree
        })
    }
}

/// If it has a tree and has met another.
#[inline(always)]
pub(super) fn part_in_meeting(party: &Party<'_>) -> Option<Part> {
    party.facts().tree.and(party.facts().host).map(|_| Part::of(party.memory()))
}
