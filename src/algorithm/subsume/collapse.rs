//! Collapse_Into_Child and Collapse_Into_Parent, Algorithm 3: take a tree apart.
//!
//! The two differ in who does it and where the collapse path leads. In Collapse_Into_Child the
//! locker does, along the path from the root to the junction. In Collapse_Into_Parent the tree's own
//! party does, along the path from the root to its tip. Either way a tour lifts the robots off the
//! path, leaves first, and a sweep down the path lifts the rest. No pinned robot is lifted.

use super::branch::Case;
use super::memory::{Errand, Leader, Leg, Phase, Trail};
use super::visit::Visit;
use crate::{Action, Label};

impl Visit<'_, '_> {
    /// Dooming the tip here is what keeps a later explorer from locking it.
    pub(super) fn collapse_into_parent(&mut self, host: Label) -> Action {
        self.note(Case::IntoParent);
        self.rise(Errand::IntoParent { host }, self.trail_back(true))
    }

    /// Lays the collapse path on the way up. `way_out` is this node's part of it.
    pub(super) fn rise(&mut self, errand: Errand, way_out: Option<Trail>) -> Action {
        let own_tree = matches!(errand, Errand::IntoParent { .. });
        let phase = Phase::Tour { errand, leg: Leg::ToRoot };
        if self.node.collapse.is_none() {
            self.note(if own_tree { Case::Rise } else { Case::RiseInVictim });
            self.node.doom(errand.tree(self.me).size);
            self.node.collapse = way_out;
        }
        match self.node.parent {
            Some(parent) => self.go(parent, phase),
            // An explorer on its way down holds the root, but no pin where it stands.
            None if self.rules.is_held(&self.node) => self.wait(Case::AwaitRoot, phase),
            None => {
                if own_tree {
                    self.note(Case::RootFree);
                }
                self.enter(errand)
            }
        }
    }

    /// The tour is done with this node's children.
    pub(super) fn collect(&mut self, errand: Errand) -> Action {
        if self.node.pins > 0 {
            return self.wait(Case::AwaitPins, Phase::Tour { errand, leg: Leg::Leave });
        }
        let Some(parent) = self.node.parent else { return self.sweep(errand) };
        if self.node.collapse.is_some() {
            self.note(Case::Pass);
        } else {
            self.note(Case::Collect);
            self.lift_everyone();
        }
        self.go(parent, Phase::Tour { errand, leg: Leg::Back })
    }

    pub(super) fn sweep(&mut self, errand: Errand) -> Action {
        let phase = Phase::Tour { errand, leg: Leg::Sweep };
        if self.node.pins > 0 {
            return self.wait(Case::AwaitPins, phase);
        }
        let Some(trail) = self.node.collapse else { return Action::Stay };
        self.note(Case::Sweep);
        self.lift_everyone();
        match errand {
            _ if !trail.exits => self.go(trail.port, phase),
            Errand::IntoParent { host } => {
                *self.me = Leader::joining(host);
                self.go(trail.port, Phase::Board)
            }
            Errand::Inform(_) | Errand::IntoChild(_) => self.go(trail.port, Phase::Rejoin),
        }
    }

    fn lift_everyone(&mut self) {
        self.here.pick_up();
        self.here.lift();
    }
}
