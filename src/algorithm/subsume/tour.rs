//! A walk over every node of a tree that has stopped growing, from its root and back.
//!
//! It needs no marks of its own. The party tries each port of a node in turn, and knows a child by
//! its label and by its `parent` being the port just entered.

use super::branch::Case;
use super::grow::first_child;
use super::memory::{Errand, Leader, Leg, Phase, Victim};
use super::visit::Visit;
use crate::{Action, Port};

impl Errand {
    /// The tree that is toured.
    pub(super) fn tree(self, me: &Leader) -> Victim {
        match self {
            Self::Inform(victim) | Self::IntoChild(victim) => victim,
            Self::IntoParent { .. } => Victim { label: me.label, size: me.size },
        }
    }
}

impl Visit<'_, '_> {
    pub(super) fn tour(&mut self, errand: Errand, leg: Leg) -> Action {
        match (leg, errand) {
            // A locker that has left retrace pointers has its collapse path already.
            (Leg::ToRoot, Errand::Inform(_) | Errand::IntoChild(_)) if !self.rules.is_linear() => {
                self.set_out(errand)
            }
            (Leg::ToRoot, _) => self.rise(errand, self.trail_back(false)),
            (Leg::Enter, _) => self.enter(errand),
            (Leg::Probe, _) if self.is_child_in(errand.tree(self.me).label) => self.enter(errand),
            (Leg::Probe, _) => self.step_back(),
            (Leg::Back, _) => self.come_back(errand),
            (Leg::Leave, _) => self.leave(errand),
            (Leg::Sweep, _) => self.sweep(errand),
        }
    }

    pub(super) fn set_out(&mut self, errand: Errand) -> Action {
        let Some(parent) = self.node.parent else { return self.enter(errand) };
        self.note(Case::ToRoot);
        self.go(parent, Phase::Tour { errand, leg: Leg::ToRoot })
    }

    pub(super) fn enter(&mut self, errand: Errand) -> Action {
        self.note(Case::Enter);
        if !self.node.doomed {
            self.note(Case::Doom);
            self.node.doom(errand.tree(self.me).size);
        }
        if let Errand::Inform(_) = errand {
            self.turn_retrace_into_collapse();
        }
        if self.rules.is_linear() {
            // An explorer that has pinned this node may be anywhere below it.
            if self.rules.has_guest_below(&self.node) {
                return self.wait(Case::AwaitGuests, Phase::Tour { errand, leg: Leg::Enter });
            }
            self.note(Case::NoGuests);
        }
        let port = first_child(&self.node, self.here);
        if self.node.parent == Some(port) { self.leave(errand) } else { self.probe(port, errand) }
    }

    fn come_back(&mut self, errand: Errand) -> Action {
        let Some(entry) = self.entry else { return Action::Stay };
        let port = self.here.next_port(entry);
        let end = self.node.parent.unwrap_or_else(|| self.here.first_port());
        if port == end { self.leave(errand) } else { self.probe(port, errand) }
    }

    fn probe(&mut self, port: Port, errand: Errand) -> Action {
        self.note(Case::Probe);
        self.go(port, Phase::Tour { errand, leg: Leg::Probe })
    }

    fn leave(&mut self, errand: Errand) -> Action {
        let Errand::Inform(victim) = errand else { return self.collect(errand) };
        self.note(Case::Informed);
        match self.node.parent {
            Some(parent) => self.go(parent, Phase::Tour { errand, leg: Leg::Back }),
            None => self.await_explorers(victim, true),
        }
    }
}
