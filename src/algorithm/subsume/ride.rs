//! The last lines of Collapse_Into_Parent: robots that have joined a tree go to its head.
//!
//! A rider follows `child` pointers hand over hand: it pins the next node, then goes back to unpin
//! the last. Since it always comes back, riders that arrive in between just park, and it takes them
//! along. Without that, many riders would each chase the head alone.

use super::branch::Case;
use super::memory::{Head, Phase};
use super::visit::Visit;
use crate::Action;

impl Visit<'_, '_> {
    /// The pin that the explorers left on the junction becomes the rider's.
    pub(super) fn board(&mut self) -> Action {
        self.note(Case::Board);
        self.drop_pins(1 - self.rules.rider_pins());
        self.ride()
    }

    pub(super) fn ride(&mut self) -> Action {
        match self.node.head {
            _ if self.node.doomed => self.park(Case::ParkDoomed),
            Head::Blocked => self.park(Case::ParkBlocked),
            Head::Resting => self.wake(),
            Head::Open if self.node.ferry => self.park(Case::Merge),
            Head::Open => {
                self.note(Case::Reach);
                self.node.ferry = true;
                let port = self.port_to_head();
                self.go(port, Phase::Reach { upward: self.node.parent == Some(port) })
            }
        }
    }

    pub(super) fn reach(&mut self, upward: bool) -> Action {
        if !upward && !self.is_child_in(self.me.label) {
            return self.step_back();
        }
        self.note(Case::Pin);
        self.node.pins += self.rules.rider_pins();
        self.go(self.entry, Phase::Fetch { found: true })
    }

    pub(super) fn fetch(&mut self, found: bool) -> Action {
        self.node.ferry = false;
        self.here.pick_up();
        if !found {
            self.node.pins += self.rules.retry_pins();
            return self.ride();
        }
        self.note(Case::Release);
        self.drop_pins(self.rules.rider_pins());
        self.go(self.entry, Phase::Ride)
    }

    fn park(&mut self, case: Case) -> Action {
        self.note(case);
        self.drop_pins(self.rules.rider_pins());
        Action::Park
    }

    /// The riders become the tree's own party. The port in `child` has not led anywhere yet, so they
    /// leave through it and not through the next.
    fn wake(&mut self) -> Action {
        self.note(Case::Wake);
        self.drop_pins(self.rules.rider_pins());
        self.node.head = self.rules.head_once_woken();
        self.me.size = self.node.stamp;
        self.grow_on()
    }
}
