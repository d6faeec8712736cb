//! The two pointers that a depth-first traversal leaves with a settled robot. The baselines differ
//! in whose marks a party heeds and whose it overwrites; this is what they have in common.

use crate::{Here, Label, NodeFacts, Port};

/// Why a party is crossing an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Heading {
    /// To see what lies behind a port.
    Forward,
    /// To return to a node of its tree, or it has yet to leave one.
    Back,
}

/// A node's place in one DFS tree. From any node, `child` pointers lead to the head of the traversal:
/// up out of a finished subtree, where `child` has come round to `parent`, and then down the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mark {
    parent: Option<Port>,
    /// `None` until the traversal has left the node.
    child: Option<Port>,
}

impl Mark {
    pub(super) const ROOT: Self = Self { parent: None, child: None };

    /// The mark of a node that hangs from the one that the party has just left.
    pub(super) fn below<S>(here: &Here<'_, S>) -> Self {
        Self { parent: here.entry(), child: None }
    }

    /// The way to the head, unless the traversal stopped on this node.
    pub(super) fn child(self) -> Option<Port> {
        self.child
    }

    /// Whether the party came in over the tree edge from this node's parent.
    pub(super) fn entered_from_parent<S>(self, here: &Here<'_, S>) -> bool {
        self.parent == here.entry()
    }

    /// Turns `child` to the next port. The first is the one after the parent, which so comes last.
    /// On a root it is the one after the port of entry.
    pub(super) fn advance<S>(&mut self, here: &Here<'_, S>) -> Port {
        self.advance_after(here.entry(), here)
    }

    /// The same, but a root begins after `start`, or else with its first port.
    pub(super) fn advance_after<S>(&mut self, start: Option<Port>, here: &Here<'_, S>) -> Port {
        let last = self.child.or(self.parent).or(start);
        *self.child.insert(last.map_or_else(|| here.first_port(), |port| here.next_port(port)))
    }

    /// What it means to leave through `child`.
    pub(super) fn heading(self) -> Heading {
        if self.child == self.parent { Heading::Back } else { Heading::Forward }
    }

    pub(super) fn facts(self, tree: Label) -> NodeFacts {
        let mut facts = NodeFacts::default();
        (facts.tree, facts.parent, facts.child) = (Some(tree), self.parent, self.child);
        facts
    }
}

/// Leaves `memory` on the node: with the robot that is settled there, or else with one of the party's.
pub(super) fn store<S: PartialEq>(here: &mut Here<'_, S>, memory: S) {
    if here.settled() == Some(&memory) {
        return;
    }
    match here.settled_mut() {
        Some(settled) => *settled = memory,
        None => here.settle(memory),
    }
}

/// Whether the party ends on this node, which takes its last robot.
pub(super) fn ends_here<S>(here: &Here<'_, S>) -> bool {
    here.settled().is_none() && here.party_size() == 1
}
