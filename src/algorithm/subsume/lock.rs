//! Exploration, Algorithm 2, for explorers that reach the tip of a smaller tree: lock it, inform
//! every node, and wait until the tree's own explorers are home.
//!
//! Informing comes before waiting. It sends away the explorers queued behind the locker's retrace
//! pointers, which could otherwise be the very ones that the locker ends up waiting for.

use super::branch::Case;
use super::memory::{Errand, Head, Phase, Victim};
use super::visit::Visit;
use crate::Action;

impl Visit<'_, '_> {
    pub(super) fn lock_tip(&mut self) -> Victim {
        self.note(if self.node.head == Head::Resting { Case::LockResting } else { Case::LockBlocked });
        let victim = Victim { label: self.node.label, size: self.node.stamp };
        self.node.locked = true;
        self.node.doom(victim.size);
        self.node.head = self.rules.head_once_locked(self.node.head);
        victim
    }

    pub(super) fn lock(&mut self) -> Action {
        let victim = self.lock_tip();
        if self.rules.informs_before_waiting() {
            self.set_out(Errand::Inform(victim))
        } else {
            self.await_explorers(victim, false)
        }
    }

    /// On the informing tour, the locker's way home becomes the path of the coming collapse. With
    /// the tree locked, it no longer needs its pin.
    pub(super) fn turn_retrace_into_collapse(&mut self) {
        if let Some((trail, _)) = self.node.retrace.take_if(|(_, owner)| *owner == self.me.label) {
            self.node.collapse = Some(trail);
            self.drop_pins(trail.exits.into());
        }
    }

    pub(super) fn await_explorers(&mut self, victim: Victim, informed: bool) -> Action {
        let phase = Phase::Await { victim, informed };
        if !self.node.locked {
            self.note(Case::ToTip);
            return self.go(self.node.child, phase);
        }
        if self.node.head != Head::Resting {
            return self.wait(Case::AwaitExplorers, phase);
        }
        if !informed {
            return self.set_out(Errand::Inform(victim));
        }
        self.note(Case::IntoChild);
        self.set_out(Errand::IntoChild(victim))
    }
}
