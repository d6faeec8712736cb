//! Gathers a state of the reference semantics into a snapshot.

use super::{Snapshot, Status};
use crate::graph::NodeId;
use crate::world::{LeaderMemory, Members, Node, RobotId, System, Traveller, World};

impl Snapshot {
    pub(crate) fn of(system: &System, world: &World) -> Self {
        let travellers = world.travelling.values().map(|(to, robot)| (*to, robot));
        let mut snapshot = Self::from_parts(system, &world.nodes, travellers, &world.crashed);
        if system.synchronous && system.protocol.claims().face_to_face {
            // In rounds a party may count on robots that are not there yet, but will be by its turn.
            let faulty = snapshot.parties.iter_mut().filter(|one| matches!(one.status, Status::Faulty(_)));
            let early = faulty.filter(|party| !system.offered(world).contains(&party.leader));
            early.for_each(|party| party.status = Status::Ready);
        }
        snapshot
    }

    /// Takes every node in order, and every robot on an edge with the node that it is heading for.
    pub(crate) fn from_parts<'a>(
        system: &System,
        nodes: impl IntoIterator<Item = &'a Node>,
        travellers: impl IntoIterator<Item = (NodeId, &'a Traveller)>,
        crashed: &Members,
    ) -> Self {
        let mut snapshot = Self::default();
        let mut seen = Vec::with_capacity(system.instance.robot_count());
        for (id, node) in system.graph().nodes().zip(nodes) {
            snapshot.add_node(system, id, node, &mut seen);
        }
        for (to, traveller) in travellers {
            seen.extend(traveller.robots().inspect(|_| snapshot.travelling += 1));
            if let Some(lead) = &traveller.lead {
                snapshot.add_party(
                    system,
                    traveller.leader,
                    &lead.memory,
                    lead.count,
                    to,
                    Status::Travelling,
                );
            }
        }
        snapshot.unsettled = (seen.len() - snapshot.nodes.len()) as u32;
        if !crashed.is_empty() {
            seen.extend(crashed.iter());
        }
        seen.sort_unstable();
        snapshot.miscounted =
            seen.len() != system.instance.robot_count() || seen.windows(2).any(|pair| pair[0] == pair[1]);
        snapshot
    }

    fn add_node(&mut self, system: &System, id: NodeId, node: &Node, seen: &mut Vec<RobotId>) {
        let degree = system.graph().degree(id);
        if let Some((robot, memory)) = &node.settled {
            self.set_node(self.nodes.len(), id, memory, degree, node.parked.len());
            self.over_budget |= !system.budget.allows(memory.footprint());
            seen.push(*robot);
        }
        if !node.parked.is_empty() {
            seen.extend(node.parked.iter());
        }
        for party in &node.parties {
            let status = node.foresee(&system.protocol, degree, party).outcome.into();
            self.add_party(system, party.leader, &party.memory, party.members.len(), id, status);
            seen.extend(party.members.iter());
        }
        for gathering in &node.gatherings {
            if let Some(lead) = &gathering.lead {
                self.add_party(system, gathering.leader, &lead.memory, lead.count, id, Status::Travelling);
            }
            seen.extend(gathering.arrived.iter());
        }
    }

    fn add_party(
        &mut self,
        system: &System,
        leader: RobotId,
        memory: &LeaderMemory,
        robots: u32,
        node: NodeId,
        status: Status,
    ) {
        self.over_budget |= !system.budget.allows(memory.footprint());
        self.set_party(self.parties.len(), leader, memory, robots, node, status);
    }
}
