//! Read-only views of a whole machine. All but `glimpse` take time linear in the size of the instance.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashSet};
use xxhash_rust::xxh3::Xxh3Default;

use super::{FlatNode, FlatParty, Machine};
use crate::graph::NodeId;
use crate::kernel::Snapshot;
use crate::kernel::{Algorithm, Held, Members, Node, RobotId, Timing, caught};
use crate::run::schedule::Turn;

impl<A: Algorithm> Machine<'_, A> {
    /// The state in the form that properties read.
    pub(in crate::run) fn snapshot(&self) -> Snapshot {
        let mut snapshot = match &self.kernel_run {
            Some(kernel_run) => Snapshot::untimed(self.system, &kernel_run.world),
            None => self.flat_snapshot(),
        };
        if self.system.synchronous {
            // Only the scheduler knows whose turn it is. But a sleeping party is known to have had its turn,
            // and to have waited in it.
            let slots = self
                .guests
                .iter()
                .flat_map(|guests| guests.sleepers.iter().copied().chain(guests.present.sleepers()));
            let flat = slots.map(|slot| self.parties[slot].leader);
            let sleepers: FxHashSet<_> =
                flat.chain(self.kernel_run.iter().flat_map(|kernel_run| kernel_run.sleepers())).collect();
            let awake = snapshot.parties.iter_mut().filter(|party| !sleepers.contains(&party.leader));
            awake.for_each(|party| party.set_timing(Timing::NextRound));
        }
        snapshot
    }

    /// Whether a turn writes straight to the memories, so that a fault leaves them half written.
    pub(in crate::run) fn takes_turns_in_place(&self) -> bool {
        self.kernel_run.is_none() && !self.is_face_to_face
    }

    fn flat_snapshot(&self) -> Snapshot {
        let mut nodes: Vec<_> = self.nodes.iter().map(|flat_node| self.node(flat_node)).collect();
        let (crossing, mut convoys) = (FxHashSet::from_iter(self.edges.convoys.leaders()), Vec::new());
        for party in self.live_parties() {
            match party.entry.filter(|_| crossing.contains(&party.leader)) {
                Some(entry) => convoys.push((party.node, self.erased(party).convoy(entry))),
                None => nodes[party.node.index()].parties.push(self.erased(party)),
            }
        }
        for (&(node, _), door) in &self.edges.doors {
            nodes[node.index()].gatherings.extend_from_slice(&door.gatherings);
        }
        nodes.iter_mut().for_each(|node| node.parties.sort_unstable_by_key(|party| party.leader));
        let travellers =
            self.edges.travelling.values().chain(&convoys).map(|(to, traveller)| (*to, traveller));
        Snapshot::from_parts(self.system, &nodes, travellers, &self.crashed)
    }

    /// Whether every robot that has not crashed has settled.
    pub(in crate::run) fn is_dispersed(&self) -> bool {
        self.settled + u64::from(self.crashed.len()) == self.system.instance.robot_count() as u64
    }

    /// The node and the leader of the party that took the last turn. This is known only in a run on flat
    /// arrays.
    pub(in crate::run) fn latest_party(&self) -> Option<(NodeId, RobotId)> {
        self.parties.get(self.latest?).map(|party| (party.node, party.leader))
    }

    /// Each robot with the node that it is on or heading for, in order of ID.
    pub(in crate::run) fn positions(&self) -> Vec<(RobotId, NodeId)> {
        if let Some(kernel_run) = &self.kernel_run {
            return kernel_run.positions();
        }
        let mut positions = Vec::with_capacity(self.system.instance.robot_count());
        let mut add = |robots: &Members, node| positions.extend(robots.iter().map(|robot| (robot, node)));
        self.parties.iter().for_each(|party| add(&party.members.members(), party.node));
        for (&(node, _), door) in &self.edges.doors {
            door.gatherings.iter().for_each(|gathering| add(&gathering.arrived, node));
        }
        // A turn that faults is no step, but it may have filled or emptied its node's memory before it did.
        let occupied = self.nodes.iter().filter(|flat_node| flat_node.memory.is_some()).count() as u64;
        let spoilt = self.latest_party().filter(|_| occupied != self.settled).map(|(node, _)| node);
        let emptied = spoilt.filter(|_| occupied < self.settled);
        positions.extend(emptied.map(|node| (self.nodes[node.index()].robot, node)));
        for (node, flat_node) in self.used_nodes() {
            positions.extend(
                (flat_node.memory.is_some() && spoilt != Some(node)).then_some((flat_node.robot, node)),
            );
            positions.extend(self.parked(flat_node).unwrap_or_default().iter().map(|robot| (robot, node)));
        }
        positions.extend(self.edges.travelling.iter().map(|(&robot, &(node, _))| (robot, node)));
        positions.sort_unstable();
        positions
    }

    /// The number of trees that have a node.
    pub(in crate::run) fn trees(&self) -> u64 {
        let memories = self.nodes.iter().filter_map(|flat_node| flat_node.memory.as_ref());
        let labels = memories.filter_map(|memory| caught(|| self.algorithm.node_facts(memory).tree).ok()?);
        let nodes = self.kernel_run.iter().flat_map(|kernel_run| &kernel_run.world.nodes);
        labels.chain(nodes.filter_map(|node| node.memory()?.facts().tree)).collect::<FxHashSet<_>>().len()
            as u64
    }

    /// A hash of what the parties of these turns see and hold. Equal states give equal hashes.
    pub(in crate::run) fn glimpse(&self, turns: impl Iterator<Item = Turn>) -> u64 {
        if let Some(kernel_run) = &self.kernel_run {
            return turns
                .map(|turn| FxBuildHasher.hash_one(kernel_run.glimpse(turn)))
                .fold(1, u64::wrapping_add);
        }
        let parties = turns.map(|turn| &self.parties[turn.slot]).filter(|party| !party.members.is_empty());
        let seen = parties
            .map(|party| (party.node, party.entry, &party.memory, &self.nodes[party.node.index()].memory));
        seen.map(|seen| FxBuildHasher.hash_one(seen)).fold(0, u64::wrapping_add)
    }

    /// A hash of a whole state in which no robot is on an edge. It does not depend on the slots in which the
    /// state's parts are kept.
    pub(in crate::run) fn digest(&self) -> u128 {
        if let Some(kernel_run) = &self.kernel_run {
            return digest((&kernel_run.choices, &kernel_run.world));
        }
        let flat_nodes = self.used_nodes().map(|(node, flat_node)| {
            let parked = self.parked(flat_node).filter(|parked| !parked.is_empty());
            digest((node, flat_node.memory.as_ref().map(|memory| (flat_node.robot, memory)), parked))
        });
        let parties = self
            .live_parties()
            .map(|party| digest((party.node, party.entry, party.members.members(), &party.memory)));
        flat_nodes.chain(parties).chain(self.edges.doors.iter().map(digest)).fold(0, u128::wrapping_add)
    }

    /// All but the empty slots that joined and sent parties leave behind.
    fn live_parties(&self) -> impl Iterator<Item = &FlatParty<A::Leader>> {
        self.parties.iter().filter(|party| !party.members.is_empty())
    }

    fn used_nodes(&self) -> impl Iterator<Item = (NodeId, &FlatNode<A::Settled>)> {
        let has_parked = |flat_node: &FlatNode<_>| {
            flat_node.guests.is_some_and(|guests| !self.guests[guests].parked.is_empty())
        };
        let flat_nodes = self.system.graph().nodes().zip(&self.nodes);
        flat_nodes.filter(move |&(_, flat_node)| flat_node.memory.is_some() || has_parked(flat_node))
    }

    fn parked(&self, flat_node: &FlatNode<A::Settled>) -> Option<Cow<'_, Members>> {
        flat_node.guests.map(|guests| self.guests[guests].parked.members())
    }

    fn node(&self, flat_node: &FlatNode<A::Settled>) -> Node {
        let held = |memory: &A::Settled| Held::new(self.algorithm.node_facts(memory), memory.clone());
        Node {
            settled: flat_node.memory.as_ref().map(|memory| (flat_node.robot, held(memory))),
            parked: self.parked(flat_node).unwrap_or_default().into_owned(),
            ..Node::default()
        }
    }
}

fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}
