//! DFS(k), Algorithm 1: settle a robot on each free node, and try the ports of a node in turn.
//!
//! The party stamps its size on each node from which it goes on. Ranks alone would not do: they
//! miss the subtrees that were finished after a node's robot settled.

use super::branch::Case;
use super::memory::{Leader, Phase, Settled, Size};
use super::rules::Rules;
use super::visit::Visit;
use crate::{Action, Here, Label, Port};

/// Settles the root, before any visitor can act on the source.
pub(super) fn start(rules: Rules, label: Label, here: &mut Here<'_, Settled>) -> Leader {
    let mut me = Leader { label, size: Size::default(), phase: Phase::Depart };
    settle(rules, &mut me, here);
    Leader { phase: Phase::Depart, ..me }
}

#[inline]
pub(super) fn settle(rules: Rules, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
    here.note(Case::Settle.number(rules));
    me.size.0 += rules.weight(here);
    let mut node = Settled::new(me.label, here.entry(), me.size);
    let action = if here.party_size() == 1 {
        here.note(Case::Finish.number(rules));
        node.head = rules.head_of_finished_tree();
        Action::Stay
    } else {
        let port = first_child(&node, here);
        leave_by(port, me, &mut node)
    };
    here.settle(node);
    action
}

/// The first port to try on a node: the one after its parent.
pub(super) fn first_child(node: &Settled, here: &Here<'_, Settled>) -> Port {
    node.parent.map_or_else(|| here.first_port(), |parent| here.next_port(parent))
}

fn leave_by(port: Port, me: &mut Leader, node: &mut Settled) -> Action {
    node.child = Some(port);
    node.stamp = me.size;
    me.phase = if node.parent == Some(port) { Phase::Backtrack } else { Phase::Forward };
    Action::Move(port)
}

impl Visit<'_, '_> {
    pub(super) fn depart(&mut self) -> Action {
        self.note(Case::Depart);
        self.grow_on()
    }

    #[inline]
    pub(super) fn revisit(&mut self) -> Action {
        self.note(Case::Revisit);
        self.go(self.entry, Phase::Backtrack)
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Action {
        self.note(Case::Advance);
        self.node.child = self.entry.map(|entry| self.here.next_port(entry));
        self.grow_on()
    }

    /// Leaves through `child`, taking along whoever is parked here.
    #[inline]
    pub(super) fn grow_on(&mut self) -> Action {
        self.here.pick_up();
        leave_by(self.port_to_head(), self.me, &mut self.node)
    }

    /// The port by which the traversal left this node, or will.
    #[inline]
    pub(super) fn port_to_head(&self) -> Port {
        self.node.child.unwrap_or_else(|| first_child(&self.node, self.here))
    }
}
