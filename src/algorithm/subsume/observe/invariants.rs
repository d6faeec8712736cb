//! What the paper's argument needs of every state.

use super::forest::{Forest, part_in_meeting};
use super::labels::Labels;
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

#[inline(always)]
fn forgotten_robots(scene: &Scene<'_>) -> Vec<String> {
    let (mut breaches, mut served) = (Vec::new(), None);
    for node in scene.nodes().filter(|node| node.parked() > 0) {
        let &Settled { label, doomed, head, .. } = node.memory();
        if (doomed || head == Head::Blocked)
            && !served.get_or_insert_with(|| served_trees(scene)).contains(label)
        {
            breaches.push(format!("robots are parked on {node}, and no party will come for them"));
        }
    }
    breaches
}

/// Those that some party belongs to or has met.
fn served_trees(scene: &Scene<'_>) -> Labels {
    let mut served = Labels::default();
    for facts in scene.parties().map(|party| party.facts()) {
        served.add(facts.tree);
        served.add(facts.host);
    }
    served
}

/// The tree that the party believes it alone may take apart. The flag on the tip would always be unique.
#[inline(always)]
fn lock_of(party: &Party<'_>) -> Option<Label> {
    part_in_meeting(party)?.lock_held()
}

/// Tells of each party that has the same label as one before it, in order of those labels.
#[inline(always)]
fn clashes(
    scene: &Scene<'_>,
    label_of: impl Fn(&Party<'_>) -> Option<Label>,
    tell: impl Fn(Label, &Party<'_>, &Party<'_>) -> String,
) -> Vec<String> {
    let mut seen = Labels::default();
    for party in scene.parties() {
        if !seen.add(label_of(&party)) {
            return all_clashes(scene, &label_of, &tell);
        }
    }
    Vec::new()
}

#[cold]
fn all_clashes(
    scene: &Scene<'_>,
    label_of: &dyn Fn(&Party<'_>) -> Option<Label>,
    tell: &dyn Fn(Label, &Party<'_>, &Party<'_>) -> String,
) -> Vec<String> {
    let mut all: Vec<_> = scene.parties().filter_map(|party| Some((label_of(&party)?, party))).collect();
    all.sort_by_key(|&(label, _)| label);
    let pairs = all.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    pairs.map(|pair| tell(pair[0].0, &pair[0].1, &pair[1].1)).collect()
}

#[inline(always)]
fn shared_locks(scene: &Scene<'_>) -> Vec<String> {
    clashes(scene, lock_of, |tree, one, other| format!("{one} and {other} both hold the lock on DFS {tree}"))
}

#[inline(always)]
fn double_meetings(scene: &Scene<'_>) -> Vec<String> {
    let guest = |party: &Party<'_>| party.facts().host.and(party.facts().tree);
    clashes(scene, guest, |tree, _, _| format!("DFS {tree} is in two meetings at once"))
}

#[inline(always)]
fn thawed_trees(scene: &Scene<'_>) -> Vec<String> {
    let (mut breaches, mut locked) = (Vec::new(), Labels::default());
    for party in scene.parties() {
        locked.add(lock_of(&party));
    }
    for party in scene.parties().filter(|party| party.facts().host.is_none()) {
        if let Some(tree) = party.facts().tree.filter(|&tree| locked.contains(tree))
            && Part::of(party.memory()).role == Role::Growing
        {
            breaches.push(format!("DFS {tree} is growing although it is locked"));
        }
    }
    breaches
}

#[inline(always)]
fn upsets(scene: &Scene<'_>, rules: Rules) -> Vec<String> {
    let (forest, mut breaches) = (Forest::of(scene, rules), Vec::new());
    for tree in forest.iter().filter(|tree| !tree.dismantled && tree.stamp > tree.size) {
        breaches.push(format!("a node of DFS {} is stamped with more than the tree's size", tree.label));
    }
    let standing = |label| forest.get(label).map_or((0, label), |tree| tree.standing());
    for party in scene.parties() {
        let Some((winner, loser)) = part_in_meeting(&party).and_then(Part::subsumption) else { continue };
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
