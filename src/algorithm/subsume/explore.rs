//! Exploration, Algorithm 2: find out whether the tree that was met is the larger one.
//!
//! The explorers climb from the junction to the host's root, then follow `child` pointers down to
//! its tip. They turn back at the first sign that the host is larger or doomed, so the walk costs no
//! more than the smaller tree. A node has room for one retrace pointer, which makes the root a mutex
//! among explorers.

use super::branch::Case;
use super::memory::{Finding, Head, Phase, Size};
use super::visit::Visit;
use crate::{Action, Label};

impl Visit<'_, '_> {
    pub(super) fn meet(&mut self) -> Action {
        self.note(Case::Meet);
        self.node.pins += 1;
        self.go(self.entry, Phase::Block { host: self.node.label })
    }

    pub(super) fn block(&mut self, host: Label) -> Action {
        self.note(Case::Block);
        self.node.head = Head::Blocked;
        let explore = if self.rules.is_linear() {
            Phase::Scout { host }
        } else {
            Phase::Climb { host, at_junction: true }
        };
        self.go(self.entry, explore)
    }

    pub(super) fn climb(&mut self, host: Label, at_junction: bool) -> Action {
        if let Some(finding) = self.finding(Case::LargerOnClimb, Case::DoomedOnClimb) {
            return self.go(self.entry, homeward(host, finding, at_junction));
        }
        if self.node.retrace.is_some() {
            return self.wait(Case::Queue, self.me.phase);
        }
        self.note(Case::Climb);
        self.node.retrace = self.trail_back(at_junction).map(|trail| (trail, self.me.label));
        match self.node.parent {
            Some(parent) => self.go(parent, Phase::Climb { host, at_junction: false }),
            None => self.descend(host),
        }
    }

    pub(super) fn descend(&mut self, host: Label) -> Action {
        if let Some(finding) = self.finding(Case::LargerOnDescent, Case::DoomedOnDescent) {
            return self.ascend(host, finding);
        }
        if self.node.head != Head::Open {
            return self.lock();
        }
        self.follow_child(|probing| Phase::Descend { host, probing })
    }

    /// While the host grows, its `child` pointer may lead to a node that is not yet, or never will
    /// be, a child. The explorers then step back and try again. `phase` is told whether that can be.
    pub(super) fn follow_child(&mut self, phase: impl FnOnce(bool) -> Phase) -> Action {
        let port = self.port_to_head();
        let upward = self.node.parent == Some(port);
        self.note(if upward { Case::DescendUp } else { Case::Descend });
        self.go(port, phase(!upward))
    }

    pub(super) fn ascend(&mut self, host: Label, finding: Finding) -> Action {
        let Some(parent) = self.node.parent else { return self.retrace(host, finding) };
        self.note(Case::Ascend);
        self.go(parent, Phase::Ascend { host, finding })
    }

    pub(super) fn retrace(&mut self, host: Label, finding: Finding) -> Action {
        let Some((trail, _)) = self.node.retrace.take() else { return Action::Stay };
        self.note(Case::Retrace);
        if finding == Finding::Larger {
            // Pass the news on, or each explorer in the queue would have to make the same trip.
            let at_least = Size(self.me.size.0 + u32::from(host < self.me.label));
            self.node.stamp = self.node.stamp.max(at_least);
        }
        self.go(trail.port, homeward(host, finding, trail.exits))
    }

    pub(super) fn finding(&mut self, larger: Case, doomed: Case) -> Option<Finding> {
        if self.rules.shows_larger(&self.node, self.me.size, self.me.label) {
            self.note(larger);
            Some(Finding::Larger)
        } else if self.rules.shows_doom(&self.node) {
            self.note(doomed);
            Some(Finding::Doomed)
        } else {
            None
        }
    }
}

fn homeward(host: Label, finding: Finding, leaving_host: bool) -> Phase {
    if leaving_host { Phase::Home { host, finding } } else { Phase::Retrace { host, finding } }
}
