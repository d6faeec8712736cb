//! How matters stand in a state: the trees, who waits for whom, and what is wrong.

use super::sentence::party_name;
use crate::observe::{Breach, PartyView, Snapshot, Status};
use crate::wording::{counted, listed};
use crate::world::{Awaits, Property, System};

/// How many trees, waits or breaches are told before the rest are only counted.
const TOLD: usize = 12;

/// The trees with their true sizes and masters, then each party that waits, then the parked robots.
pub(crate) fn standing(system: &System, snapshot: &Snapshot) -> Vec<String> {
    let forest = snapshot.forest();
    let trees = capped(forest.iter().map(|tree| format!("DFS {} has size {}", tree.label, tree.size)));
    let mut lines = if trees.is_empty() { Vec::new() } else { vec![listed(&trees)] };
    lines.extend(super::meetings::masters(snapshot));
    let graph = snapshot.wait_for_graph();
    let waiting = snapshot.parties.iter().enumerate().filter(|(_, party)| party.status == Status::Waiting);
    lines.extend(capped(waiting.map(|(place, party)| {
        let edges = &graph.edges[graph.edges.partition_point(|&(waiter, _)| waiter < place)..];
        let awaited = edges.iter().take_while(|&&(waiter, _)| waiter == place);
        wait(system, party, &capped(awaited.map(|&(_, other)| snapshot.parties[other].name())))
    })));
    lines.extend(capped(snapshot.nodes.iter().filter(|view| view.parked > 0).map(|view| {
        format!("node {} has {}", system.graph().name(view.node), counted(view.parked, "parked robot"))
    })));
    lines
}

/// Each way in which the state breaks a checked property, or only those that break `only`.
pub(crate) fn breaches(system: &System, snapshot: &Snapshot, only: Option<Property>) -> Vec<String> {
    let checked = system.protocol.properties();
    let mut found = snapshot.breaches();
    found.retain(|breach| only.map_or(checked.contains(breach.property()), |only| breach.property() == only));
    // That nobody can act goes without saying once the reason has been given.
    if found.iter().filter(|breach| breach.property() == Property::DeadlockFreedom).count() > 1 {
        found.retain(|breach| *breach != Breach::Standstill);
    }
    capped(found.iter().map(|breach| {
        format!("{} is violated: {}", breach.property(), breach.explain(snapshot, system.graph()))
    }))
}

fn wait(system: &System, party: &PartyView, awaited: &[String]) -> String {
    let who = party_name(system, &party.facts, party.leader);
    let others = listed(awaited);
    let reason = match party.facts.awaits {
        Some(_) if awaited.is_empty() => " for robots that do not exist".to_owned(),
        Some(Awaits::Retrace) => format!(" for {others} to clear a retrace pointer"),
        Some(Awaits::Explorers) => format!(" for {others} to come home"),
        Some(Awaits::Pins) => format!(" for {others} to take a pin away"),
        None => String::new(),
    };
    format!("{who} waits on node {}{reason}", system.graph().name(party.node))
}

pub(super) fn capped(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept: Vec<_> = lines.by_ref().take(TOLD).collect();
    match lines.count() {
        0 => {}
        rest => kept.push(format!("{rest} more like this")),
    }
    kept
}
