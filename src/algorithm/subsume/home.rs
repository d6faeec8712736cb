//! What a party does on returning to its own tip: the choice among the procedures of Algorithm 3.
//!
//! A lock on the own tip comes first, whatever the explorers found. The locker is waiting for them.

use super::branch::Case;
use super::memory::{Finding, Head, Leader, Phase, Size};
use super::visit::Visit;
use crate::{Action, Label};

impl Visit<'_, '_> {
    pub(super) fn come_home(&mut self, host: Label, finding: Finding) -> Action {
        self.here.pick_up();
        if self.rules.shows_lock(&self.node) {
            self.note(Case::FindLocked);
            return self.go(self.entry, Phase::Unpin { host });
        }
        match finding {
            Finding::Larger => self.collapse_into_parent(host),
            Finding::Doomed => self.parent_is_collapsing(host),
        }
    }

    /// The host is smaller, but another party has claimed it. The own tree stays, and only its
    /// unsettled robots join the host's collapse.
    fn parent_is_collapsing(&mut self, host: Label) -> Action {
        self.note(Case::Abandon);
        self.node.head = self.rules.head_once_abandoned();
        *self.me = Leader::joining(host);
        self.go(self.entry, Phase::Board)
    }

    pub(super) fn unpin(&mut self) -> Action {
        self.note(Case::Unpin);
        self.drop_pins(1);
        self.go(self.entry, Phase::Rejoin)
    }

    /// Home with no business left elsewhere. The junction's port is tried again, since the node
    /// behind it may be free now.
    pub(super) fn rejoin(&mut self) -> Action {
        if self.rules.shows_lock(&self.node) {
            self.note(Case::Yield);
            self.node.head = Head::Resting;
            return Action::Park;
        }
        self.note(Case::Resume);
        self.node.head = Head::Open;
        self.grow_on()
    }
}

impl Leader {
    /// A party that has given up its tree and is about to step on the junction.
    pub(super) fn joining(host: Label) -> Self {
        Self { label: host, size: Size::default(), phase: Phase::Board }
    }
}
