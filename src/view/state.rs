//! A state in words, node by node. Memories are given in the paper's terms where the algorithm
//! translates them, and as they are where it does not.

use super::story::{self, party_name, robots};
use crate::graph::NodeId;
use crate::observe::Snapshot;
use crate::wording::counted;
use crate::world::{Head, Node, NodeFacts, PartyFacts, RobotId, Role, SettledMemory, System, World};

/// How much of each memory to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Meaning,
    /// Also every field, so that different states read differently.
    Fields,
}

pub(super) fn describe(system: &System, world: &World, detail: Detail) -> String {
    let standing = story::standing(system, &Snapshot::of(system, world));
    let mut lines: Vec<_> = standing.iter().map(|line| story::full_sentence(line)).collect();
    lines.push(String::new());
    for (id, node) in system.graph().nodes().zip(&world.nodes).filter(|(_, node)| **node != Node::default()) {
        describe_node(system, id, node, detail, &mut lines);
    }
    for (robot, (to, traveller)) in &world.travelling {
        let (from, to) = (system.graph().follow(*to, traveller.entry).0, system.graph().name(*to));
        let way = if system.moves_instantly() { "has yet to follow" } else { "is on its way" };
        lines.push(format!("robot {robot} {way} from node {} to node {to}", system.graph().name(from)));
        let lead = traveller.lead.as_ref().filter(|_| detail == Detail::Fields);
        lines.extend(lead.map(|lead| format!("    {:?}", lead.memory)));
    }
    lines.extend((!world.crashed.is_empty()).then(|| format!("crashed: {}", robots(&world.crashed))));
    lines.join("\n").trim().to_owned()
}

fn describe_node(system: &System, id: NodeId, node: &Node, detail: Detail, lines: &mut Vec<String>) {
    let in_full = detail == Detail::Fields;
    let settled = node.settled.as_ref().map(|(robot, memory)| settled_robot(*robot, memory));
    lines.push(format!("node {}: {}", system.graph().name(id), settled.as_deref().unwrap_or("free")));
    let translated = node.memory().filter(|memory| *memory.facts() != NodeFacts::default());
    lines.extend(translated.filter(|_| in_full).map(|memory| format!("    {memory:?}")));
    for party in &node.parties {
        let facts = party.memory.facts();
        let entry = party.entry.map(|port| format!(", in by port {port}")).unwrap_or_default();
        let name = party_name(system, facts, party.leader);
        lines.push(format!("  {name} ({}{entry}): {}", robots(&party.members), activity(facts)));
        if in_full || *facts == PartyFacts::default() {
            lines.push(format!("    {:?}", party.memory));
        }
    }
    if !node.parked.is_empty() {
        lines.push(format!("  parked: {}", robots(&node.parked)));
    }
    for gathering in &node.gatherings {
        lines.push(format!("  at the barrier of port {}: {}", gathering.entry, robots(&gathering.arrived)));
        let lead = gathering.lead.as_ref().filter(|_| in_full);
        lines.extend(lead.map(|lead| format!("    {:?}", lead.memory)));
    }
}

pub(super) fn settled_robot(robot: RobotId, memory: &SettledMemory) -> String {
    let facts = memory.facts();
    if *facts == NodeFacts::default() {
        return format!("robot {robot}, holding {memory:?}");
    }
    let flag = |set: bool, word: &str| set.then(|| word.to_owned());
    let parts = [
        Some(format!("robot {robot}")),
        facts.tree.map(|tree| format!("DFS {tree}")),
        (facts.rank > 0).then(|| format!("rank {}", facts.rank)),
        (facts.stamp > 0).then(|| format!("size at least {}", facts.stamp)),
        facts.parent.map(|port| format!("parent port {port}")),
        facts.child.map(|port| format!("child port {port}")),
        flag(facts.head == Head::Blocked, "blocked tip"),
        flag(facts.head == Head::Resting, "resting tip"),
        flag(facts.locked, "locked"),
        flag(facts.doomed, "doomed"),
        facts.retrace.map(|(port, owner)| format!("retrace port {port} for DFS {owner}")),
        facts.collapse.map(|port| format!("collapse port {port}")),
        (facts.pins > 0).then(|| counted(facts.pins, "pin")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// What a party is busy with, in two or three words.
pub(super) fn activity(facts: &PartyFacts) -> String {
    let verb = match facts.role {
        Role::Growing if facts.procedure.is_empty() => return "unsettled".to_owned(),
        Role::Growing => return format!("runs {}", facts.procedure),
        Role::Returning => return "going home".to_owned(),
        Role::Yielding => return "yields to a lock".to_owned(),
        Role::Exploring => "explores",
        Role::Locking => "has locked",
        Role::Subsuming => "subsumes",
        Role::Collapsing => "collapses into",
        Role::Riding => "rides in",
    };
    facts.host.map_or_else(|| format!("{verb} a tree"), |host| format!("{verb} DFS {host}"))
}
