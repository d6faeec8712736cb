//! What a crash does. The robot vanishes with its memory, wherever it is.
//!
//! A party goes on with those that are left. Their smallest ID leads, with the same memory, and at the
//! barrier they wait for one robot less.

use super::{Event, Members, Node, Party, Passage, Post, Protocol, RobotId, Step, System, Traveller, World};
use crate::graph::NodeId;

impl System {
    /// The crashes that can come next. Fairness forces none, and there are none once the run is over.
    pub(crate) fn crashes(&self, world: &World) -> Vec<Step> {
        if !self.may_crash(world) {
            return Vec::new();
        }
        let robots = self.instance.sources().iter().flat_map(|source| &source.robots);
        robots.filter(|&&robot| world.find(robot).is_some()).map(|&robot| Step::Crash { robot }).collect()
    }

    fn may_crash(&self, world: &World) -> bool {
        let is_busy = |node: &Node| !(node.parties.is_empty() && node.parked.is_empty());
        world.crashed.len() < self.adversary.crashes
            && (!world.travelling.is_empty() || world.nodes.iter().any(is_busy))
    }

    pub(super) fn crash(&self, world: &mut World, robot: RobotId) -> Option<Event> {
        let (node, post, leader) = world.find(robot).filter(|_| self.may_crash(world))?;
        let here = &mut world.nodes[node.index()];
        match post {
            Post::Settled => here.settled = None,
            Post::Parked => here.parked.remove(robot),
            Post::Member => {
                let heir = here.lose_member(leader, robot);
                // The order of a round is fixed as it begins.
                world
                    .due
                    .retain_mut(|(_, due)| *due != leader || heir.inspect(|&heir| *due = heir).is_some());
            }
            Post::Crossing if self.passage() == Passage::AsOne => {
                let (_, convoy) = world.travelling.remove(&leader)?;
                let members: Members = convoy.robots().filter(|&member| member != robot).collect();
                if let (Some(leader), Some(lead)) = (members.leader(), convoy.lead) {
                    let rest = Party { leader, members, entry: None, memory: lead.memory };
                    world.travelling.insert(leader, (node, rest.convoy(convoy.entry)));
                }
            }
            Post::Crossing => {
                let behind = world.travelling.values().map(|(_, traveller)| traveller);
                let behind: Vec<_> = behind.filter(|traveller| traveller.leader == leader).cloned().collect();
                world.travelling.remove(&robot);
                let behind = here.lose_crossing(&self.protocol, leader, robot, &behind);
                world
                    .travelling
                    .extend(behind.into_iter().map(|traveller| (traveller.robot, (node, traveller))));
            }
        }
        world.crashed.insert(robot);
        Some(Event::Crashed { robot, node, post })
    }
}

impl World {
    /// Who would take over the turn of this robot's party if it crashed, should it lead one on a node.
    pub(crate) fn heir(&self, robot: RobotId) -> Option<RobotId> {
        self.nodes.iter().find_map(|node| node.party(robot))?.members.iter().nth(1)
    }

    /// The node that a robot is on or heading for, what it is there, and its leader or else itself.
    pub(crate) fn find(&self, robot: RobotId) -> Option<(NodeId, Post, RobotId)> {
        let escorted =
            || self.travelling.values().find(|(_, one)| one.robots().any(|member| member == robot));
        if let Some((to, traveller)) = self.travelling.get(&robot).or_else(escorted) {
            return Some((*to, Post::Crossing, traveller.leader));
        }
        let mut nodes = (0..).map(NodeId).zip(&self.nodes);
        nodes.find_map(|(id, node)| node.post_of(robot).map(|(post, leader)| (id, post, leader)))
    }
}

impl Node {
    /// What a robot is here, and its leader or else itself.
    pub(crate) fn post_of(&self, robot: RobotId) -> Option<(Post, RobotId)> {
        if self.settled.as_ref().is_some_and(|&(settled, _)| settled == robot) {
            return Some((Post::Settled, robot));
        }
        let parties = self.parties.iter().map(|party| (&party.members, Post::Member, party.leader));
        let arrived = self.gatherings.iter().map(|part| (&part.arrived, Post::Crossing, part.leader));
        let mut groups = parties.chain(arrived).chain([(&self.parked, Post::Parked, robot)]);
        groups.find(|(members, ..)| members.contains(robot)).map(|(_, post, leader)| (post, leader))
    }

    /// Returns who leads the party now, if anybody is left.
    fn lose_member(&mut self, leader: RobotId, robot: RobotId) -> Option<RobotId> {
        let mut party = self.dismiss(leader)?;
        party.members.remove(robot);
        let heir = party.members.leader()?;
        self.admit(Party { leader: heir, ..party });
        Some(heir)
    }

    /// Takes `robot` out of a party that is crossing to this node, and of which those `behind` have not
    /// arrived. Returns those that are still to come. If none is, the rest have passed the barrier.
    pub(crate) fn lose_crossing(
        &mut self,
        protocol: &Protocol,
        leader: RobotId,
        robot: RobotId,
        behind: &[Traveller],
    ) -> Vec<Traveller> {
        let gathering = self.gatherings.extract_if(.., |gathering| gathering.leader == leader).next();
        let (arrived, lead) = gathering.map(|part| (part.arrived, part.lead)).unwrap_or_default();
        let lead = lead.or_else(|| behind.iter().find_map(|traveller| traveller.lead.clone()));
        let everyone = arrived.iter().chain(behind.iter().map(|traveller| traveller.robot));
        let members: Members = everyone.filter(|&member| member != robot).collect();
        let (Some(leader), Some(lead), Some(last)) = (members.leader(), lead, behind.last()) else {
            return Vec::new();
        };
        let party = Party { leader, members, entry: Some(last.entry), memory: lead.memory };
        let (here, behind): (Vec<_>, Vec<_>) =
            party.travellers(last.entry).partition(|traveller| arrived.contains(traveller.robot));
        here.into_iter().for_each(|traveller| _ = self.arrive(protocol, traveller));
        behind
    }
}
