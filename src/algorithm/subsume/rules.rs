//! The decisions that a flaw changes, so that the procedures need not know about flaws.

use super::Flaw;
use super::memory::{Head, Junction, Settled, Size};
use crate::{Here, Label, Port};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rules {
    flaws: u32,
    volume: bool,
    linear: bool,
}

impl Rules {
    pub(super) fn by_volume() -> Self {
        Self { volume: true, ..Self::default() }
    }

    pub(super) fn linear(self) -> Self {
        Self { linear: true, ..self }
    }

    /// Whether explorers go down from the junction, and not through the root one at a time.
    pub(super) fn is_linear(self) -> bool {
        self.linear
    }

    pub(super) fn with(self, flaw: Flaw) -> Self {
        Self { flaws: self.flaws | 1 << flaw as u32, ..self }
    }

    fn has(self, flaw: Flaw) -> bool {
        self.flaws & 1 << flaw as u32 != 0
    }

    pub(super) fn weighs_degrees(self) -> bool {
        self.volume
    }

    /// What a node adds to its tree's size.
    pub(super) fn weight(self, here: &Here<'_, Settled>) -> u32 {
        if self.volume { here.degree() } else { 1 }
    }

    /// Whether explorers take this node's rank for the size of its tree, and not its stamp.
    pub(super) fn goes_by_rank(self, node: &Settled) -> bool {
        self.has(Flaw::RankAsSize) && !node.doomed
    }

    /// Whether this node shows its tree to be larger than the given one.
    pub(super) fn shows_larger(self, node: &Settled, size: Size, label: Label) -> bool {
        let shown = if self.goes_by_rank(node) { node.rank } else { node.stamp };
        shown > size || shown == size && node.label > label && !self.has(Flaw::NoTiebreak)
    }

    pub(super) fn shows_doom(self, node: &Settled) -> bool {
        node.doomed && !self.has(Flaw::IgnoreDoom)
    }

    pub(super) fn shows_lock(self, tip: &Settled) -> bool {
        tip.locked && !self.has(Flaw::IgnoreLock)
    }

    pub(super) fn head_of_finished_tree(self) -> Head {
        if self.has(Flaw::UnmarkedHead) { Head::Open } else { Head::Resting }
    }

    /// A locker waits until this is `Resting`.
    pub(super) fn head_once_locked(self, head: Head) -> Head {
        if self.has(Flaw::WaitForResting) { Head::Blocked } else { head }
    }

    /// The tip that explorers leave behind when they join a collapsing parent.
    pub(super) fn head_once_abandoned(self) -> Head {
        if self.has(Flaw::StaleBlock) { Head::Blocked } else { Head::Resting }
    }

    pub(super) fn head_once_woken(self) -> Head {
        if self.has(Flaw::DoubleWake) { Head::Resting } else { Head::Open }
    }

    pub(super) fn informs_before_waiting(self) -> bool {
        !self.has(Flaw::NoInform)
    }

    /// Whether an explorer keeps this root's tree from collapsing.
    pub(super) fn is_held(self, root: &Settled) -> bool {
        root.retrace.is_some() && !self.has(Flaw::HastyCollapse)
    }

    pub(super) fn is_junction(self, node: &Settled, junction: Junction) -> bool {
        if self.has(Flaw::ForgottenRank) { node.parent.is_none() } else { node.rank == junction.rank }
    }

    pub(super) fn port_home(self, here: &Here<'_, Settled>, junction: Junction) -> Port {
        if self.has(Flaw::ForgottenPort) { here.first_port() } else { here.recall(junction.home) }
    }

    pub(super) fn dooms_way_up(self) -> bool {
        !self.has(Flaw::UndoomedStack)
    }

    pub(super) fn pins_dropped_by_locker(self) -> u32 {
        u32::from(!self.has(Flaw::KeptPin))
    }

    pub(super) fn has_guest_below(self, node: &Settled) -> bool {
        node.pins > 0 && !self.has(Flaw::HastyTour)
    }

    /// The pins that a rider holds on its node.
    pub(super) fn rider_pins(self) -> u32 {
        u32::from(!self.has(Flaw::UnpinnedRiders))
    }

    /// The pins that a rider adds when a `child` port led nowhere.
    pub(super) fn retry_pins(self) -> u32 {
        u32::from(self.has(Flaw::LeakyPins))
    }

    pub(super) fn barrier_counts_heads(self) -> bool {
        self.has(Flaw::BarrierByPort)
    }
}
