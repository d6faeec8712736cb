//! The meeting tree (Definitions 2 and 3): which traversals were subsumed into which master, and how.
//!
//! A traversal that is bound to be subsumed never grows again, so whoever grows is a master. The
//! component C(M, h) is therefore all that M has taken in, directly or through others, by the time a
//! spell of its growth ends. The tree is a record of the past; `master` looks ahead.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::Step;
use crate::Label;
use crate::algorithm::subsume::describe::{Part, Role};

/// The paper's (i, h): a traversal, and the length of the longest path from a leaf up to here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Vertex {
    pub(super) label: Label,
    pub(super) level: u32,
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.label, self.level)
    }
}

/// The procedure that takes a tree apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Collapse {
    IntoParent,
    IntoChild,
}

/// The way from a subsumed traversal to its master.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    /// Collapse_Into_Parent all the way.
    X,
    /// Collapse_Into_Child all the way.
    YTrunk,
    /// Collapse_Into_Parent as far as the trunk.
    YBranch,
}

impl Class {
    pub(super) const ALL: [Self; 3] = [Self::X, Self::YTrunk, Self::YBranch];

    /// `winner` is the class of the traversal collapsed into, or `None` if that is the master.
    fn of(collapse: Collapse, winner: Option<Self>) -> Self {
        match (collapse, winner) {
            (Collapse::IntoParent, None | Some(Self::X)) => Self::X,
            (Collapse::IntoChild, None | Some(Self::YTrunk)) => Self::YTrunk,
            _ => Self::YBranch,
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::X => "X",
            Self::YTrunk => "Y_trunk",
            Self::YBranch => "Y_branch",
        })
    }
}

/// An inner vertex (M, h) with its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Component {
    pub(super) master: Vertex,
    /// The child (M, prev(h)).
    pub(super) previous: Vertex,
    /// The other children, in order.
    pub(super) subsumed: Vec<(Class, Vertex)>,
}

/// Watches the steps of one run.
#[derive(Debug, Default)]
pub(super) struct MeetingTree {
    pub(super) components: Vec<Component>,
    /// The level of each traversal that is no longer a leaf.
    levels: BTreeMap<Label, u32>,
    /// For each winner, the losers that are in no component yet.
    pending: BTreeMap<Label, Vec<(Label, Collapse)>>,
}

impl MeetingTree {
    /// The inner vertices, children before parents. Where the run is not over, the newest components
    /// may be incomplete.
    pub(super) fn of(steps: impl Iterator<Item = Step>) -> Vec<Component> {
        let mut tree = Self::default();
        steps.for_each(|step| tree.record(&step));
        let losers: BTreeSet<_> = tree.pending.values().flatten().map(|&(loser, _)| loser).collect();
        let masters: Vec<_> =
            tree.pending.keys().copied().filter(|winner| !losers.contains(winner)).collect();
        masters.into_iter().for_each(|master| tree.close(master));
        tree.components
    }

    fn record(&mut self, step: &Step) {
        let [before, after] = step.leader().map(Part::of);
        let Some(own) = before.tree else { return };
        match (before.role, before.host) {
            _ if after.role == before.role && !step.is_last() => {}
            (Role::Growing, _) => self.close(own),
            (Role::Subsuming, Some(host)) => self.note(host, Collapse::IntoChild, own),
            (Role::Collapsing, Some(host)) => self.note(own, Collapse::IntoParent, host),
            _ => {}
        }
    }

    pub(super) fn note(&mut self, loser: Label, collapse: Collapse, winner: Label) {
        self.pending.entry(winner).or_default().push((loser, collapse));
    }

    fn vertex(&self, label: Label) -> Vertex {
        Vertex { label, level: self.levels.get(&label).copied().unwrap_or(0) }
    }

    pub(super) fn close(&mut self, master: Label) {
        let mut subsumed = Vec::new();
        let mut winners = vec![(master, None)];
        while let Some((winner, its_class)) = winners.pop() {
            for (loser, collapse) in self.pending.remove(&winner).unwrap_or_default() {
                let class = Class::of(collapse, its_class);
                subsumed.push((class, self.vertex(loser)));
                winners.push((loser, Some(class)));
            }
        }
        let Some(highest) = subsumed.iter().map(|(_, vertex)| vertex.level).max() else { return };
        let previous = self.vertex(master);
        self.levels.insert(master, highest.max(previous.level) + 1);
        subsumed.sort_unstable();
        self.components.push(Component { master: self.vertex(master), previous, subsumed });
    }
}
