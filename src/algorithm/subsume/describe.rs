//! Memories in the paper's terms, for observers.

use super::branch::{DFS, EXPLORATION, INTO_CHILD, INTO_PARENT, PARENT_COLLAPSING, RIDE};
use super::memory::{Errand, Finding, Leader, Leg, Phase, Settled};
use super::rules::Rules;
use crate::world::{Awaits, Label, NodeFacts, PartyFacts, Role};

pub(super) fn node(node: &Settled) -> NodeFacts {
    NodeFacts {
        tree: Some(node.label),
        parent: node.parent,
        child: node.child,
        rank: node.rank.0,
        stamp: node.stamp.0,
        head: node.head,
        locked: node.locked,
        doomed: node.doomed,
        retrace: node.retrace.map(|(trail, owner)| (trail.port, owner)),
        collapse: node.collapse.map(|trail| trail.port),
        pins: node.pins,
    }
}

#[inline]
pub(super) fn party(rules: Rules, me: &Leader) -> PartyFacts {
    let (procedure, role, host) = part(me);
    PartyFacts {
        procedure,
        tree: (role != Role::Riding).then_some(me.label),
        host,
        inside: relies_on(me),
        role,
        pinning: match (role, me.phase) {
            (Role::Riding, phase) => phase == Phase::Board || rules.rider_pins() > 0,
            (Role::Locking, Phase::Await { informed, .. }) => !informed,
            (Role::Subsuming, _) => false,
            _ => host.is_some(),
        },
        awaits: match me.phase {
            Phase::Climb { .. } | Phase::Tour { errand: Errand::IntoParent { .. }, leg: Leg::ToRoot } => {
                Some(Awaits::Retrace)
            }
            Phase::Await { .. } | Phase::Hold { .. } => Some(Awaits::Explorers),
            Phase::Tour { leg: Leg::Enter | Leg::Leave | Leg::Sweep, .. } => Some(Awaits::Pins),
            _ => None,
        },
    }
}

#[inline]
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
