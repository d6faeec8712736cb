//! The states of one instance of a face-to-face algorithm: whole worlds of the reference semantics.
//!
//! Its robots can tell apart all that a packed state leaves out, so nothing is reduced. Its parties come
//! and go, so a step is known by its robot's place in the order of IDs, and fairness goes by robots.

use super::Reductions;
use super::space::{CRASH, Concrete, Expansion, Move, Order, Pace, Space, Stride};
use crate::observe::{Snapshot, Status};
use crate::verify::fair::fingerprint;
use crate::world::{Event, RobotId, Step, System, World};

pub(super) struct Whole {
    system: System,
    ids: Vec<RobotId>,
}

impl Whole {
    fn place(&self, robot: RobotId) -> u8 {
        self.ids.partition_point(|&id| id < robot) as u8
    }

    /// The branches in which parties wait, which no step shows.
    fn waits(&self, world: &World) -> u64 {
        let nodes = self.system.graph().nodes().zip(&world.nodes);
        nodes.fold(0, |all, (id, node)| {
            all | node.waits(&self.system.protocol, self.system.graph().degree(id))
        })
    }
}

impl Concrete for Whole {
    fn new(system: &System, _: Reductions) -> Self {
        Self { system: system.clone(), ids: system.instance.ids() }
    }

    fn system(&self) -> &System {
        &self.system
    }

    fn step(&self, world: &World, party: u8) -> Step {
        let robot = self.ids[usize::from(party & !CRASH)];
        match world.find(robot) {
            _ if party >= CRASH => Step::Crash { robot },
            Some((node, ..)) if !world.travelling.contains_key(&robot) => Step::Act { node, leader: robot },
            _ => Step::Arrive { robot },
        }
    }

    fn taken_over(&self, world: &World, step: Step) -> Vec<RobotId> {
        self.system.taken_over(world, step)
    }
}

impl Space for Whole {
    type State = World;
    type Change = World;
    const LOOKS_BACK: bool = false;

    fn starts(&mut self) -> Vec<World> {
        vec![self.system.initial()]
    }

    fn steps(&mut self, world: &World, moves: &mut Vec<Move<World>>, found: &mut Expansion) {
        let system = &self.system;
        found.snapshot = Snapshot::of(system, world);
        found.violated = found.snapshot.violated(system);
        if found.snapshot.parties.iter().any(|party| party.status == Status::Waiting) {
            found.coverage |= self.waits(world);
        }
        found.conclude(moves, moves.len(), None);
        found.excused = u64::MAX;
        if found.snapshot.over_budget {
            return;
        }
        for step in system.steps(world).into_iter().chain(system.crashes(world)) {
            let mut state = world.clone();
            let (mut party, mut also, mut pace) = (self.place(step.robot()), 0, Pace::Stays);
            match system.apply(&mut state, step) {
                None => continue,
                Some(Event::Acted(deed)) => {
                    found.coverage |= deed.effects.branches;
                    also = deed.dealings.taken.iter().fold(0, |all, &robot| all | 1 << self.place(robot));
                    pace = deed.departures().next().map_or(pace, |_| Pace::Moves);
                }
                Some(Event::Arrived { .. }) => {}
                Some(Event::Crashed { .. }) => party |= CRASH,
            }
            found.excused &= !1u64.checked_shl(party.into()).unwrap_or(0);
            moves.push(Move { state, party, also, stride: Stride::None, pace });
        }
    }

    fn follow(&mut self, _: &World, step: &Move<World>, next: &mut World) {
        next.clone_from(&step.state);
    }

    fn fingerprint(&mut self, world: &World) -> u128 {
        fingerprint(world)
    }

    fn fingerprint_after(&mut self, _: &World, step: &Move<World>) -> u128 {
        fingerprint(&step.state)
    }

    fn order(&mut self, _: &World) -> Order {
        (0..self.ids.len() as u8).collect()
    }
}
