//! Memories in the paper's terms, for observers.

use super::branch::{DFS, EXPLORATION, INTO_CHILD, INTO_PARENT, PARENT_COLLAPSING, RIDE};
use super::memory::{Errand, Finding, Head, Leader, Leg, Phase, Settled};
use super::rules::Rules;
use crate::{Label, NodeFacts, PartyFacts, Symbol, Wait};

/// A party's part in the meeting protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Extends its tree.
    Growing,
    /// Has met the host, and is finding out which is larger.
    Exploring,
    /// Is going back to its own tip: from exploring the host, or with no host after subsuming it.
    Returning,
    /// Found its own tip locked, and is about to give its robots to the locker.
    Yielding,
    /// Holds the host's lock, and informs it or waits for its explorers.
    Locking,
    /// Holds the host's lock, and is taking it apart: Collapse_Into_Child.
    Subsuming,
    /// Is taking its own tree apart, to join the host: Collapse_Into_Parent.
    Collapsing,
    /// Has no tree, and is on its way to the host's head.
    Riding,
}

/// What keeps a party where it is, if it turns out to be waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Awaits {
    /// The owner of the retrace pointer on this node.
    Retrace,
    /// The unsettled robots of this node's tree.
    Explorers,
    /// The guests that have pinned this node.
    Pins,
}

/// A party's role, with its own tree and the one that it has met.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) role: Role,
    pub(super) tree: Option<Label>,
    pub(super) host: Option<Label>,
}

impl Part {
    #[inline(always)]
    pub(super) fn of(me: &Leader) -> Self {
        let (_, role, host) = part(me);
        Self { role, tree: (role != Role::Riding).then_some(me.label), host }
    }

    /// The winner and the loser of the subsumption that it has set out on.
    #[inline]
    pub(super) fn subsumption(self) -> Option<(Label, Label)> {
        match self.role {
            Role::Locking | Role::Subsuming => self.tree.zip(self.host),
            Role::Collapsing => self.host.zip(self.tree),
            _ => None,
        }
    }

    /// The tree that it believes it alone may take apart.
    #[inline]
    pub(super) fn lock_held(self) -> Option<Label> {
        self.subsumption().map(|(_, loser)| loser)
    }
}

pub(super) fn node(node: &Settled) -> NodeFacts {
    let mut facts = NodeFacts::default();
    (facts.tree, facts.rank) = (Some(node.label), node.rank.0);
    (facts.parent, facts.child) = (node.parent, node.child);
    facts
}

pub(super) fn marks(node: &Settled) -> Vec<(Symbol, &'static str)> {
    let marks = [
        Some((Symbol::Note(node.stamp.0), "size at least")),
        (node.head == Head::Blocked).then_some((Symbol::Square, "blocked tip")),
        (node.head == Head::Resting).then_some((Symbol::Ring, "resting tip")),
        node.locked.then_some((Symbol::Padlock, "locked tip")),
        node.doomed.then_some((Symbol::Hollow, "doomed to collapse")),
        node.retrace.map(|(trail, owner)| (Symbol::Dashes(trail.port, Some(owner)), "retrace pointer")),
        node.collapse.map(|trail| (Symbol::Dots(trail.port), "collapse pointer")),
        (node.pins > 0).then_some((Symbol::Badge(node.pins), "pins held by guests")),
    ];
    marks.into_iter().flatten().collect()
}

#[inline(always)]
pub(super) fn party(rules: Rules, me: &Leader) -> PartyFacts {
    let (procedure, role, host) = part(me);
    let pinning = match (role, me.phase) {
        (Role::Riding, phase) => phase == Phase::Board || rules.rider_pins() > 0,
        (Role::Locking, Phase::Await { informed, .. }) => !informed,
        (Role::Subsuming, _) => false,
        _ => host.is_some(),
    };
    let mut facts = PartyFacts::default();
    (facts.procedure, facts.tree, facts.host) = (procedure, (role != Role::Riding).then_some(me.label), host);
    (facts.inside, facts.holds) = (relies_on(me), host.filter(|_| pinning));
    facts.activity = match role {
        Role::Growing => "",
        Role::Exploring => "explores {host}",
        Role::Returning => "going home",
        Role::Yielding => "yields to a lock",
        Role::Locking => "has locked {host}",
        Role::Subsuming => "subsumes {host}",
        Role::Collapsing => "collapses into {host}",
        Role::Riding => "rides in {host}",
    };
    facts
}

pub(super) fn awaits(me: &Leader) -> Option<Awaits> {
    match me.phase {
        Phase::Climb { .. } | Phase::Tour { errand: Errand::IntoParent { .. }, leg: Leg::ToRoot } => {
            Some(Awaits::Retrace)
        }
        Phase::Await { .. } | Phase::Hold { .. } => Some(Awaits::Explorers),
        Phase::Tour { leg: Leg::Enter | Leg::Leave | Leg::Sweep, .. } => Some(Awaits::Pins),
        _ => None,
    }
}

/// A collapser is taken to wait for every guest with a pin in the tree, wherever the pin is: it has to
/// lift all nodes in the end.
pub(super) fn wait(me: &Leader, node: &Settled) -> Option<Wait> {
    Some(match awaits(me)? {
        Awaits::Retrace => Wait::party(node.retrace.map(|(_, owner)| owner), "clear a retrace pointer"),
        Awaits::Explorers => Wait::party(node.label, "come home"),
        Awaits::Pins => Wait::holders(node.label, "take a pin away"),
    })
}

#[inline(always)]
fn part(me: &Leader) -> (&'static str, Role, Option<Label>) {
    match me.phase {
        Phase::Depart | Phase::Forward | Phase::Backtrack => (DFS, Role::Growing, None),
        Phase::Block { host }
        | Phase::Climb { host, .. }
        | Phase::Descend { host, .. }
        | Phase::Scout { host }
        | Phase::Down { host, .. } => (EXPLORATION, Role::Exploring, Some(host)),
        Phase::Ascend { host, finding }
        | Phase::Retrace { host, finding }
        | Phase::Up { host, finding, .. }
        | Phase::Home { host, finding } => (
            if finding == Finding::Doomed { PARENT_COLLAPSING } else { EXPLORATION },
            Role::Returning,
            Some(host),
        ),
        Phase::Unpin { host } => (INTO_CHILD, Role::Yielding, Some(host)),
        Phase::Rejoin => (INTO_CHILD, Role::Returning, None),
        Phase::Await { victim, .. }
        | Phase::Hold { victim, .. }
        | Phase::Withdraw { victim, .. }
        | Phase::Tour { errand: Errand::Inform(victim), .. } => {
            (EXPLORATION, Role::Locking, Some(victim.label))
        }
        Phase::Tour { errand: Errand::IntoChild(victim), .. } => {
            (INTO_CHILD, Role::Subsuming, Some(victim.label))
        }
        Phase::Tour { errand: Errand::IntoParent { host }, .. } => {
            (INTO_PARENT, Role::Collapsing, Some(host))
        }
        Phase::Board | Phase::Ride | Phase::Reach { .. } | Phase::Fetch { .. } => {
            (RIDE, Role::Riding, Some(me.label))
        }
    }
}

/// The tree that the party's next node must belong to, or `None` if it is probing.
#[inline]
pub(super) fn relies_on(me: &Leader) -> Option<Label> {
    match me.phase {
        Phase::Forward
        | Phase::Descend { probing: true, .. }
        | Phase::Down { probing: true, .. }
        | Phase::Tour { leg: Leg::Probe, .. }
        | Phase::Reach { upward: false } => None,
        Phase::Climb { host, .. }
        | Phase::Descend { host, .. }
        | Phase::Ascend { host, .. }
        | Phase::Retrace { host, .. }
        | Phase::Scout { host }
        | Phase::Down { host, .. }
        | Phase::Up { host, .. }
        | Phase::Unpin { host } => Some(host),
        Phase::Await { victim, .. } | Phase::Hold { victim, .. } | Phase::Withdraw { victim, .. } => {
            Some(victim.label)
        }
        Phase::Tour { errand, .. } => Some(errand.tree(me).label),
        Phase::Depart
        | Phase::Backtrack
        | Phase::Block { .. }
        | Phase::Home { .. }
        | Phase::Rejoin
        | Phase::Board
        | Phase::Ride
        | Phase::Reach { .. }
        | Phase::Fetch { .. } => Some(me.label),
    }
}
