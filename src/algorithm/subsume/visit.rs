//! A step on an occupied node, and what its procedures share.

use super::branch::Case;
use super::memory::{Leader, Leg, Phase, Settled, Trail};
use super::rules::Rules;
use crate::{Action, Here, Label, Port};

/// A party on an occupied node. The procedures are methods of this.
pub(super) struct Visit<'v, 'h> {
    pub(super) rules: Rules,
    pub(super) me: &'v mut Leader,
    /// The settled robot's memory. What a procedure writes here is stored when the step ends.
    pub(super) node: Settled,
    pub(super) entry: Option<Port>,
    pub(super) here: &'v mut Here<'h, Settled>,
}

/// A probe did not land on a child of the node that it left, so it returns there.
pub(super) fn step_back(rules: Rules, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
    let (case, phase) = match me.phase {
        Phase::Descend { host, .. } => (Case::Misstep, Phase::Descend { host, probing: false }),
        Phase::Down { host, junction, .. } => (Case::Misstep, Phase::Down { host, junction, probing: false }),
        Phase::Tour { errand, .. } => (Case::Bounce, Phase::Tour { errand, leg: Leg::Back }),
        _ => (Case::Miss, Phase::Fetch { found: false }),
    };
    here.note(case.number(rules));
    me.phase = phase;
    here.entry().map_or(Action::Stay, Action::Move)
}

impl Visit<'_, '_> {
    #[inline]
    pub(super) fn act(&mut self) -> Action {
        match self.me.phase {
            Phase::Depart => self.depart(),
            Phase::Forward if self.node.label == self.me.label => self.revisit(),
            Phase::Forward => self.meet(),
            Phase::Backtrack => self.advance(),
            Phase::Block { host } => self.block(host),
            Phase::Climb { host, at_junction } => self.climb(host, at_junction),
            Phase::Descend { host, probing: true } | Phase::Down { host, probing: true, .. }
                if !self.is_child_in(host) =>
            {
                self.step_back()
            }
            Phase::Descend { host, .. } => self.descend(host),
            Phase::Ascend { host, finding } => self.ascend(host, finding),
            Phase::Retrace { host, finding } => self.retrace(host, finding),
            Phase::Await { victim, informed } => self.await_explorers(victim, informed),
            Phase::Scout { host } => self.scout(host),
            Phase::Down { host, junction, .. } => self.go_down(host, junction),
            Phase::Up { host, junction, finding } => self.go_up(host, junction, finding),
            Phase::Hold { victim, junction } => self.hold(victim, junction),
            Phase::Withdraw { victim, junction } => self.withdraw(victim, junction),
            Phase::Home { host, finding } => self.come_home(host, finding),
            Phase::Unpin { .. } => self.unpin(),
            Phase::Tour { errand, leg } => self.tour(errand, leg),
            Phase::Rejoin => self.rejoin(),
            Phase::Board => self.board(),
            Phase::Ride => self.ride(),
            Phase::Reach { upward } => self.reach(upward),
            Phase::Fetch { found } => self.fetch(found),
        }
    }

    #[inline]
    pub(super) fn note(&mut self, case: Case) {
        self.here.note(case.number(self.rules));
    }

    /// Leaves through `port`, to act on `phase` at the far end. Pointers are options, and only a
    /// flaw can make a party follow one that is not set; then it is stuck, which the checks report.
    pub(super) fn go(&mut self, port: impl Into<Option<Port>>, phase: Phase) -> Action {
        let Some(port) = port.into() else { return Action::Stay };
        self.me.phase = phase;
        Action::Move(port)
    }

    /// Stays on this node, to act on `phase` at its next turn.
    pub(super) fn wait(&mut self, case: Case, phase: Phase) -> Action {
        self.note(case);
        self.me.phase = phase;
        Action::Stay
    }

    pub(super) fn step_back(&mut self) -> Action {
        step_back(self.rules, self.me, self.here)
    }

    /// Whether this node hangs, in `tree`, from the node that the party has just left.
    pub(super) fn is_child_in(&self, tree: Label) -> bool {
        self.node.label == tree && self.node.parent == self.entry
    }

    /// A pointer back the way the party came.
    pub(super) fn trail_back(&self, exits: bool) -> Option<Trail> {
        self.entry.map(|port| Trail { port, exits })
    }

    pub(super) fn drop_pins(&mut self, pins: u32) {
        self.node.pins = self.node.pins.saturating_sub(pins);
    }
}
