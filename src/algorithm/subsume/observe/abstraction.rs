//! From a state to a state of the meeting protocol in `proofs/coq/Protocol.v`, which has no graph.
//!
//! Sizes and robots are counted from outside. The one exception is a tree that is being taken apart:
//! it keeps its size, and the robots lifted from it, until its last node is free.

use smallvec::SmallVec;

use super::forest::Forest;
use super::{Party, Scene};
use crate::Label;
use crate::algorithm::subsume::describe::{Awaits, Part, Role, awaits};
use crate::algorithm::subsume::rules::Rules;

/// What a traversal is doing. It names another by that one's place in the state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Activity {
    Growing,
    Resting,
    /// With a number that falls as the explorers climb, and is 0 once they hold the root.
    Exploring(usize, u32),
    Returning(usize),
    Informing(usize),
    Awaiting(usize),
    Dismantling(usize),
    Joining(usize),
    Homing,
    #[default]
    Gone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Traversal {
    pub(super) activity: Activity,
    pub(super) size: u32,
    /// Its own party, and the robots that ride or park in its tree.
    pub(super) spare: u32,
    pub(super) locked: bool,
}

pub(super) type AbstractState = SmallVec<[Traversal; 8]>;

/// Why a state has no abstraction. It takes a flaw.
pub(super) type Unfit = &'static str;

/// The trees of a state, in order. The protocol only compares labels, so their places can stand for them.
pub(super) struct Labels(SmallVec<[Label; 8]>);

impl Labels {
    pub(super) fn of(scene: &Scene<'_>) -> Self {
        Self(Forest::of(scene, Rules::default()).iter().map(|tree| tree.label).collect())
    }

    pub(super) fn place(&self, label: Option<Label>) -> Result<usize, Unfit> {
        label.and_then(|label| self.0.binary_search(&label).ok()).ok_or("robots rely on a tree that is gone")
    }
}

/// `labels` are this state's, or an earlier one's.
pub(super) fn abstraction(scene: &Scene<'_>, labels: &Labels) -> Result<AbstractState, Unfit> {
    let mut state = AbstractState::from_elem(Traversal::default(), labels.0.len());
    for node in scene.nodes() {
        let tree = &mut state[labels.place(node.facts().tree)?];
        tree.activity = Activity::Resting;
        tree.size += 1;
        tree.spare += node.parked();
        tree.locked |= node.memory().locked;
    }
    for party in scene.parties() {
        let own = labels.place(Some(party.memory().label))?;
        state[own].spare += party.size();
        match (state[own].activity, activity(scene, &party, labels)?) {
            (_, None) => {}
            (Activity::Resting, Some(activity)) => state[own].activity = activity,
            (Activity::Gone, _) => return Err("a party has outlived its tree"),
            _ => return Err("a tree has two parties of its own"),
        }
    }
    restore_dismantled(scene, &mut state, labels)?;
    Ok(state)
}

/// `None` for riders, who are only spare robots of their host.
fn activity(scene: &Scene<'_>, party: &Party<'_>, labels: &Labels) -> Result<Option<Activity>, Unfit> {
    let part = Part::of(party.memory());
    let host = || labels.place(part.host);
    Ok(Some(match part.role {
        Role::Riding => return Ok(None),
        Role::Growing => Activity::Growing,
        Role::Exploring => Activity::Exploring(host()?, climb_left(scene, party)),
        Role::Returning if part.host.is_none() => Activity::Homing,
        Role::Returning | Role::Yielding => Activity::Returning(host()?),
        Role::Locking if awaits(party.memory()) == Some(Awaits::Explorers) => Activity::Awaiting(host()?),
        Role::Locking => Activity::Informing(host()?),
        Role::Subsuming => Activity::Dismantling(host()?),
        Role::Collapsing => Activity::Joining(host()?),
    }))
}

/// Ranks fall on the way to the root, and all are less than the number of robots.
fn climb_left(scene: &Scene<'_>, party: &Party<'_>) -> u32 {
    if party.facts().inside == party.facts().tree {
        scene.nodes().len() as u32 + scene.unsettled()
    } else if awaits(party.memory()) == Some(Awaits::Retrace) {
        party.node().map_or(0, |node| node.memory().rank.0)
    } else {
        0
    }
}

fn restore_dismantled(scene: &Scene<'_>, state: &mut AbstractState, labels: &Labels) -> Result<(), Unfit> {
    for collector in 0..state.len() {
        let victim = match state[collector].activity {
            Activity::Dismantling(victim) => victim,
            Activity::Joining(_) => collector,
            _ => continue,
        };
        let forest = Forest::of(scene, Rules::default());
        let whole = forest.get(labels.0[victim]).map_or(0, |tree| tree.standing().0);
        let lifted = whole.saturating_sub(state[victim].size);
        state[victim].size = whole;
        // The tip, which holds the lock, may have been lifted already.
        state[victim].locked |= victim != collector;
        state[collector].spare =
            state[collector].spare.checked_sub(lifted).ok_or("lifted robots are missing")?;
    }
    Ok(())
}
