//! One step in words.

use crate::wording::{capped, counted, listed};
use crate::world::{Deed, Event, Members, NodeFacts, Outcome, PartyFacts, Passage, Post, RobotId};
use crate::world::{SettledMemory, Symbol, System};

/// Beyond this many, robots are counted and not named.
const NAMED_ROBOTS: u32 = 4;

/// What a step did, without a capital or a full stop.
pub(crate) fn sentence(system: &System, event: &Event) -> String {
    match event {
        Event::Crashed { robot, node, post } => {
            let place = match post {
                Post::Settled => "which is settled on",
                Post::Parked => "which is parked on",
                Post::Member => "which is unsettled on",
                Post::Crossing => "whose party is crossing to",
            };
            format!("robot {robot}, {place} node {}, crashes", system.graph().name(*node))
        }
        Event::Arrived { robot, node, entry } if system.moves_instantly() => {
            let (graph, from) = (system.graph(), system.graph().follow(*node, *entry).0);
            format!("robot {robot} follows from node {} to node {}", graph.name(from), graph.name(*node))
        }
        Event::Arrived { robot, node, entry } => {
            let party = if system.passage() == Passage::AsOne { "the party of " } else { "" };
            format!("{party}robot {robot} arrives at node {} by port {entry}", system.graph().name(*node))
        }
        Event::Acted(deed) => {
            let (node, who) = (system.graph().name(deed.node), party_name(system, &deed.before, deed.leader));
            let told = format!("on node {node}, {who} {}", doing(system, deed));
            remark(system, event).into_iter().fold(told, |told, remark| format!("{told}; {remark}"))
        }
    }
}

/// Completes "the party ...".
pub(super) fn doing(system: &System, deed: &Deed) -> String {
    let mut clauses = vec![decision(system, deed)];
    clauses.extend(joining(deed));
    clauses.extend(deed.lifted.map(|robot| format!("robot {robot} is lifted")));
    clauses.extend(deed.settled.map(|robot| format!("robot {robot} settles")));
    let groups = deed.groups().enumerate().filter(|&(place, (_, did))| place > 0 || did != Outcome::Stayed);
    clauses.extend(capped(groups.filter_map(|(_, (members, did))| departure(system, deed, members, did))));
    clauses.join("; ")
}

/// Whether a digest keeps this step: it changes what a party is about, makes or ends one, or draws a remark.
pub(crate) fn is_turning_point(system: &System, event: &Event) -> bool {
    let Event::Acted(deed) = event else { return matches!(event, Event::Crashed { .. }) };
    let part = |facts: &PartyFacts| (facts.tree, facts.host, facts.activity);
    part(&deed.before) != part(&deed.after)
        || matches!(deed.outcome, Outcome::Parked | Outcome::Settled)
        || deed.groups().count() + deed.dealings.joined.len() > 1
        || remark(system, event).is_some()
}

fn remark(system: &System, event: &Event) -> Option<String> {
    system.protocol.observer().remark_on(event.change()?)
}

/// "robot 3", "robots 3, 4 and 5" or "12 robots".
pub(crate) fn robots(members: &Members) -> String {
    if members.len() > NAMED_ROBOTS {
        return counted(members.len(), "robot");
    }
    let ids: Vec<_> = members.iter().map(|robot| robot.to_string()).collect();
    format!("{} {}", if ids.len() == 1 { "robot" } else { "robots" }, listed(&ids))
}

pub(crate) fn party_name(system: &System, facts: &PartyFacts, leader: RobotId) -> String {
    if system.protocol.claims().solitary { format!("robot {leader}") } else { facts.party_name(leader) }
}

fn decision(system: &System, deed: &Deed) -> String {
    let host = deed.after.host.or(deed.before.host);
    let host = host.map_or_else(|| "another traversal".to_owned(), |host| format!("DFS {host}"));
    let branches = || system.protocol.branches_in(deed.effects.branches);
    // What no other party can notice is told only if nothing else happened.
    let routine = branches().all(|branch| branch.commutes);
    let branches = branches().filter(|branch| routine || !branch.commutes);
    let mut phrases: Vec<_> = branches.map(|branch| branch.phrase.replace("{host}", &host)).collect();
    if deed.effects.picked_up {
        phrases.push("takes along the robots parked here".to_owned());
    }
    if phrases.is_empty() { "takes a turn".to_owned() } else { listed(&phrases) }
}

fn joining(deed: &Deed) -> Option<String> {
    let joined: Members = deed.dealings.joined.iter().flat_map(Members::iter).collect();
    (!joined.is_empty()).then(|| format!("it takes in {}", robots(&joined)))
}

fn departure(system: &System, deed: &Deed, members: &Members, outcome: Outcome) -> Option<String> {
    let ending = if members.len() == 1 { "s" } else { "" };
    let robots = robots(members);
    match outcome {
        Outcome::Moved(port) => {
            let to = system.graph().name(system.graph().follow(deed.node, port).0);
            Some(format!("{robots} take{ending} port {port} to node {to}"))
        }
        Outcome::Stayed => Some(format!("{robots} stay{ending} behind")),
        Outcome::Parked => Some(format!("{robots} park{ending}")),
        _ => None,
    }
}

pub(crate) fn settled_robot(system: &System, robot: RobotId, memory: &SettledMemory) -> String {
    let facts = memory.facts();
    let parts = [
        Some(format!("robot {robot}")),
        (*facts == NodeFacts::default()).then(|| format!("holding {memory:?}")),
        facts.tree.map(|tree| format!("DFS {tree}")),
        (facts.rank > 0).then(|| format!("rank {}", facts.rank)),
        facts.parent.map(|port| format!("parent port {port}")),
        facts.child.map(|port| format!("child port {port}")),
    ];
    let marks =
        system.protocol.observer().marks_of(memory).into_iter().map(|(symbol, meaning)| match symbol {
            Symbol::Badge(number) => format!("{meaning}: {number}"),
            Symbol::Note(number) => format!("{meaning} {number}"),
            Symbol::Dashes(port, Some(tree)) => format!("{meaning} at port {port} for DFS {tree}"),
            Symbol::Dashes(port, None) | Symbol::Dots(port) => format!("{meaning} at port {port}"),
            _ => meaning.to_owned(),
        });
    parts.into_iter().flatten().chain(marks).collect::<Vec<_>>().join(", ")
}
