//! Exploration without a queue, which `subsume-linear` has in place of `explore` and `lock`.
//!
//! The host's DFS cannot get past the port that leads to the explorers' tip. So the junction stays on
//! its stack, its tip stays below the junction, and the explorers never need its root. They write
//! nothing on their way, so any number can be in one host: each remembers its own way home.
//!
//! A locker does not inform the tree. It waits on the tip, and dooms the stack on its way up.

use super::branch::Case;
use super::memory::{Errand, Finding, Head, Junction, Phase, Trail, Victim};
use super::visit::Visit;
use crate::{Action, Label, Port};

impl Visit<'_, '_> {
    /// Back on the junction, with the own tip blocked. The host can have finished the junction only if
    /// the own tip was once its node, and then the junction is doomed.
    pub(super) fn scout(&mut self, host: Label) -> Action {
        let Some(entry) = self.entry else { return Action::Stay };
        if let Some(finding) = self.finding(Case::LargerOnDescent, Case::DoomedOnDescent) {
            return self.go(entry, Phase::Home { host, finding });
        }
        let junction = Junction { rank: self.node.rank, home: self.here.bookmark(entry) };
        self.go_down(host, junction)
    }

    pub(super) fn go_down(&mut self, host: Label, junction: Junction) -> Action {
        if let Some(finding) = self.finding(Case::LargerOnDescent, Case::DoomedOnDescent) {
            return self.go_up(host, junction, finding);
        }
        if self.node.head == Head::Open {
            return self.follow_child(|probing| Phase::Down { host, junction, probing });
        }
        let victim = self.lock_tip();
        self.hold(victim, junction)
    }

    pub(super) fn go_up(&mut self, host: Label, junction: Junction, finding: Finding) -> Action {
        if let Some(home) = self.way_home(junction) {
            self.note(Case::LeaveHost);
            return self.go(home, Phase::Home { host, finding });
        }
        self.note(Case::ToJunction);
        self.go(self.node.parent, Phase::Up { host, junction, finding })
    }

    /// On the tip that it has locked.
    pub(super) fn hold(&mut self, victim: Victim, junction: Junction) -> Action {
        if self.node.head != Head::Resting {
            return self.wait(Case::AwaitExplorers, Phase::Hold { victim, junction });
        }
        self.note(Case::IntoChild);
        self.withdraw(victim, junction)
    }

    /// From the victim's tip to the junction, where the collapse path will leave the tree.
    pub(super) fn withdraw(&mut self, victim: Victim, junction: Junction) -> Action {
        let Some(home) = self.way_home(junction) else {
            self.note(Case::Withdraw);
            if self.rules.dooms_way_up() {
                self.node.doom(victim.size);
            }
            return self.go(self.node.parent, Phase::Withdraw { victim, junction });
        };
        self.note(Case::UnpinVictim);
        self.drop_pins(self.rules.pins_dropped_by_locker());
        self.rise(Errand::IntoChild(victim), Some(Trail { port: home, exits: true }))
    }

    /// The port that leads to the own tip, if this is the junction.
    fn way_home(&self, junction: Junction) -> Option<Port> {
        let found = self.rules.is_junction(&self.node, junction);
        found.then(|| self.rules.port_home(self.here, junction))
    }
}
