//! What the paper's argument needs of every state.

use smallvec::SmallVec;

use super::forest::{Forest, parts_in_meetings, slot};
use super::{Party, Scene};
use crate::algorithm::subsume::describe::{Part, Role};
use crate::algorithm::subsume::memory::{Head, Leader, Leg, Phase, Settled};
use crate::algorithm::subsume::rules::Rules;
use crate::{Invariant, Label, Property, SeenParty};

/// They compare labels and count, so they are symmetric. A commuting step changes no tree, lock, node or
/// role, so they are stable.
pub(in crate::algorithm::subsume) fn invariants(rules: Rules) -> Vec<Invariant<Settled, Leader>> {
    let all = [
        Invariant::new(Property::DeadlockFreedom.name(), forgotten_robots),
        Invariant::new(Property::LockUniqueness.name(), shared_locks),
        Invariant::new(Property::LockedTreeFrozen.name(), thawed_trees),
        Invariant::new(Property::LargerSubsumes.name(), move |scene| upsets(scene, rules)),
        Invariant::new(Property::MeetingOutDegree.name(), double_meetings),
    ];
    let linear = rules.is_linear().then(|| Invariant::new("guests-on-stack", guests_off_the_stack));
    all.into_iter().chain(linear).map(|invariant| invariant.symmetric().stable()).collect()
}

/// What the time bound rests on. Explorers go down only from the host's DFS stack, and none can once its
/// tour has begun.
fn guests_off_the_stack(scene: &Scene<'_>) -> Vec<String> {
    let nodes_of = |tree| scene.nodes().filter(move |node| node.memory().label == tree);
    let breach = |party: SeenParty<'_, Settled, Leader>| match party.memory().phase {
        Phase::Down { host, junction, .. } | Phase::Up { host, junction, .. } => {
            let node = nodes_of(host).find(|node| node.memory().rank == junction.rank);
            let lost = node.is_none_or(|node| node.memory().is_finished());
            lost.then(|| format!("the junction of {party} is not on the stack of DFS {host}"))
        }
        Phase::Tour { errand, leg } if leg != Leg::ToRoot => {
            let tree = errand.tree(party.memory()).label;
            let open = nodes_of(tree).find(|node| !node.memory().doomed && !node.memory().is_finished())?;
            Some(format!(
                "{party} tours DFS {tree}, but {open} of its stack is not doomed and admits explorers"
            ))
        }
        _ => None,
    };
    scene.parties().filter_map(breach).collect()
}

fn forgotten_robots(scene: &Scene<'_>) -> Vec<String> {
    let is_held_up = |node: &Settled| node.doomed || node.head == Head::Blocked;
    let waiting = scene.nodes().filter(|node| node.parked() > 0 && is_held_up(node.memory()));
    if waiting.clone().next().is_none() {
        return Vec::new();
    }
    let mut served = SmallVec::<[_; 16]>::new();
    scene.parties().for_each(|party| served.extend_from_slice(&[party.facts().tree, party.facts().host]));
    served.sort_unstable();
    let forgotten = waiting.filter(|node| served.binary_search(&node.facts().tree).is_err());
    forgotten.map(|node| format!("robots are parked on {node}, and no party will come for them")).collect()
}

/// The trees that parties believe they alone may take apart, in order, each with the party's place. The
/// flag on the tip would always be unique.
#[inline]
fn locks(scene: &Scene<'_>) -> SmallVec<[(Label, usize); 8]> {
    let mut locks = SmallVec::new();
    for (place, party) in scene.parties().enumerate() {
        if party.facts().tree.and(party.facts().host).is_some()
            && let Some(tree) = Part::of(party.memory()).lock_held()
        {
            locks.push((tree, place));
        }
    }
    locks.sort_unstable();
    locks
}

/// Whether the labels are sure to differ. Nearly all states pass this, which spares sorting them.
#[inline]
fn all_differ(labels: impl Iterator<Item = Label>) -> bool {
    labels.map(bit).try_fold(0, |seen, bit| (seen & bit == 0).then_some(seen | bit)).is_some()
}

/// Labels may share one.
#[inline]
fn bit(label: Label) -> u64 {
    1 << (slot(label) % u64::BITS)
}

fn shared_locks(scene: &Scene<'_>) -> Vec<String> {
    let mut breaches = Vec::new();
    if all_differ(parts_in_meetings(scene).filter_map(Part::lock_held)) {
        return breaches;
    }
    for pair in locks(scene).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let holders = pair.iter().filter_map(|&(_, place)| scene.parties().nth(place));
        let names: Vec<_> = holders.map(|party| party.to_string()).collect();
        breaches.push(format!("{} both hold the lock on DFS {}", names.join(" and "), pair[0].0));
    }
    breaches
}

fn thawed_trees(scene: &Scene<'_>) -> Vec<String> {
    let (mut breaches, mut held) = (Vec::new(), None);
    // A lock is on the tree or the host of a party in a meeting.
    let meetings = scene.parties().filter_map(|party| party.facts().tree.zip(party.facts().host));
    let involved = meetings.fold(0, |all, (tree, host)| all | bit(tree) | bit(host));
    let may_be_locked = |party: &Party<'_>| party.facts().tree.is_some_and(|tree| involved & bit(tree) != 0);
    for party in scene.parties().filter(|party| party.facts().host.is_none()).filter(may_be_locked) {
        let (me, locks) = (party.memory(), held.get_or_insert_with(|| locks(scene)));
        if locks.binary_search_by_key(&me.label, |lock| lock.0).is_ok() && Part::of(me).role == Role::Growing
        {
            breaches.push(format!("DFS {} is growing although it is locked", me.label));
        }
    }
    breaches
}

fn upsets(scene: &Scene<'_>, rules: Rules) -> Vec<String> {
    let (forest, mut breaches) = (Forest::of(scene, rules), Vec::new());
    for tree in forest.iter().filter(|tree| !tree.dismantled && tree.stamp > tree.size) {
        breaches.push(format!("a node of DFS {} is stamped with more than the tree's size", tree.label));
    }
    let standing = |label| forest.get(label).map_or((0, label), |tree| tree.standing());
    for (winner, loser) in parts_in_meetings(scene).filter_map(Part::subsumption) {
        match (standing(winner), standing(loser)) {
            (higher, lower) if higher > lower => {}
            ((size, _), (other, _)) if size == other => breaches.push(format!(
                "DFS {winner} subsumes DFS {loser}, which also has size {size} and wins the tie"
            )),
            ((size, _), (other, _)) => breaches.push(format!(
                "DFS {winner}, of size {size}, subsumes the larger DFS {loser}, of size {other}"
            )),
        }
    }
    breaches
}

fn double_meetings(scene: &Scene<'_>) -> Vec<String> {
    let guests = scene.parties().filter_map(|party| party.facts().host.and(party.facts().tree));
    if all_differ(guests.clone()) {
        return Vec::new();
    }
    let mut guests = Vec::from_iter(guests);
    guests.sort_unstable();
    let twice = guests.windows(2).filter(|pair| pair[0] == pair[1]);
    twice.map(|pair| format!("DFS {} is in two meetings at once", pair[0])).collect()
}
