//! A crash, as [`System`](crate::world::System) defines one. Finding the robot takes linear time.

use super::{Machine, Slot};
use crate::graph::NodeId;
use crate::run::schedule::{Scheduler, Task};
use crate::world::{Algorithm, Event, Post, RobotId};

impl<A: Algorithm> Machine<'_, A> {
    /// Whether every robot that is left has settled.
    pub(in crate::run) fn is_dispersed(&self) -> bool {
        self.settled + u64::from(self.crashed.len()) == self.system.instance.robot_count() as u64
    }

    /// Must come at the start, or straight after a turn that was a step.
    pub(in crate::run) fn crash(&mut self, robot: RobotId, scheduler: &mut impl Scheduler) {
        if self.whole.is_some() {
            return self.crash_whole(robot, scheduler);
        }
        let found = (self.crash_member(robot, scheduler).map(|node| (node, Post::Member)))
            .or_else(|| self.crash_crossing(robot, scheduler).map(|node| (node, Post::Crossing)))
            .or_else(|| self.crash_resident(robot, scheduler));
        let Some((node, post)) = found else { return };
        self.crashed.insert(robot);
        self.meter.metrics.steps += 1;
        self.event = self.narrates.then_some(Event::Crashed { robot, node, post });
    }

    fn crash_member(&mut self, robot: RobotId, scheduler: &mut impl Scheduler) -> Option<NodeId> {
        let slot = self.parties.find(|party| party.members.contains(robot))?;
        let node = self.parties[slot].node;
        self.rouse(node, scheduler);
        let party = &mut self.parties[slot];
        party.members.list().remove(robot);
        let heir = party.members.leader();
        party.leader = heir.unwrap_or(party.leader);
        let turn = heir.map(|_| Task::Act(self.turn(slot)));
        scheduler.amend(|task| if is_turn_of(task, slot) { turn } else { Some(task) });
        if heir.is_none() {
            self.parties.remove(slot);
        }
        Some(node)
    }

    fn crash_crossing(&mut self, robot: RobotId, scheduler: &mut impl Scheduler) -> Option<NodeId> {
        let edges = &mut self.edges;
        let (_, leader) = match edges.travelling.get(&robot) {
            Some((_, traveller)) => (Post::Crossing, traveller.leader),
            None => edges.doors.values().find_map(|door| door.post_of(robot))?,
        };
        let behind = edges.travelling.values().filter(|(_, traveller)| traveller.leader == leader);
        let (nodes, behind): (Vec<_>, Vec<_>) = behind.cloned().unzip();
        let (node, entry) = (*nodes.first()?, behind.first()?.entry);
        edges.travelling.remove(&robot);
        let door = edges.doors.entry((node, entry)).or_default();
        let behind = door.lose_crossing(&self.system.protocol, leader, robot, &behind);
        edges.travelling.extend(behind.into_iter().map(|traveller| (traveller.robot, (node, traveller))));
        scheduler.amend(|task| Some(task).filter(|task| !matches!(task, &Task::Arrive(r) if r == robot)));
        self.pass_barrier(node, entry, scheduler);
        Some(node)
    }

    fn crash_resident(&mut self, robot: RobotId, scheduler: &mut impl Scheduler) -> Option<(NodeId, Post)> {
        let (node, post) = self.system.graph().nodes().zip(&mut self.cells).find_map(|(node, cell)| {
            if cell.robot == robot && cell.memory.take().is_some() {
                return Some((node, Post::Settled));
            }
            let parked = &mut self.guests[cell.guests?].parked;
            parked.contains(robot).then(|| parked.list().remove(robot)).map(|()| (node, Post::Parked))
        })?;
        self.settled -= u64::from(post == Post::Settled);
        self.rouse(node, scheduler);
        Some((node, post))
    }

    fn rouse(&mut self, node: NodeId, scheduler: &mut impl Scheduler) {
        if let Some(guests) = self.cells[node.index()].guests {
            for sleeper in std::mem::take(&mut self.guests[guests].sleepers) {
                scheduler.wake(self.turn(sleeper));
            }
        }
    }
}

fn is_turn_of(task: Task, slot: Slot) -> bool {
    matches!(task, Task::Act(turn) if turn.slot == slot)
}
