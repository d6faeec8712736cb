//! The state space of one instance, with the kernel's own states. It is used where neither packed nor interned
//! states are sound, and reduces nothing.
//!
//! Parties may be created and end as the robots run, so a step is known by its robot's index in the order of IDs,
//! and fairness applies to robots instead of parties.
//!
//! A cycle violates an algorithm's own goal if it is fair and the goal lapses in one of its states. So such a goal
//! counts as one more robot, which never takes a step and is excused exactly where the goal lapses.

use super::space::{CRASH, Concrete, Expansion, Order, Pace, Space, Successor, index_of};
use crate::kernel::{Event, RobotId, Step, System, World};
use crate::kernel::{Snapshot, Status};
use crate::plan::Reductions;
use crate::verify::fair::fingerprint;

/// The state space whose states are the kernel's own.
pub(super) struct KernelSpace {
    system: System,
    ids: Vec<RobotId>,
}

impl Concrete for KernelSpace {
    fn new(system: &System, _: Reductions) -> Self {
        Self { system: system.clone(), ids: system.instance.ids() }
    }

    fn system(&self) -> &System {
        &self.system
    }

    fn step<T>(&self, world: &World, step: &Successor<T>) -> Step {
        self.system.choices(world)[step.choice as usize]
    }

    fn taken_over(&self, world: &World, step: Step) -> Vec<RobotId> {
        self.system.taken_over(world, step)
    }
}

impl Space for KernelSpace {
    type State = World;
    type Delta = World;
    const LOOKS_BACK: bool = false;

    fn starts(&mut self) -> Vec<World> {
        vec![self.system.initial()]
    }

    fn steps(&mut self, world: &World, successors: &mut Vec<Successor<World>>, found: &mut Expansion) {
        let system = &self.system;
        found.snapshot = Snapshot::of(system, world);
        found.violated = found.snapshot.violated(system);
        if found.snapshot.parties.iter().any(|party| party.status == Status::Waiting) {
            found.coverage |= system.waits(world);
        }
        let is_lapse = found.snapshot.is_lapse();
        if found.snapshot.is_still() && is_lapse {
            found.violated.insert(system.protocol.goal());
        }
        found.excused = !u64::from(!is_lapse).unbounded_shl(self.ids.len() as u32);
        if found.snapshot.over_budget {
            return;
        }
        for (choice, step) in (0..).zip(system.choices(world)) {
            let mut next = world.clone();
            let Some(event) = system.apply(&mut next, step) else { continue };
            let (index, pace) =
                (index_of(&self.ids, step.robot()), if event.is_move() { Pace::Moves } else { Pace::Stays });
            let also = event.taken_over().iter().fold(0, |all, &robot| all | 1 << index_of(&self.ids, robot));
            if let Event::Acted(activation) = &event {
                found.coverage |= activation.effects.branches;
            }
            found.excused &= !(u64::from(step.is_owed()) << index);
            // Like a crash, any step of the adversary is nobody's turn.
            let party = if step.is_owed() { index } else { CRASH | index };
            successors.push(Successor { also, choice, ..Successor::new(next, party, pace) });
        }
    }

    fn follow(&mut self, _: &World, step: &Successor<World>, next: &mut World) {
        next.clone_from(&step.state);
    }

    fn fingerprint(&mut self, world: &World) -> u128 {
        fingerprint(world)
    }

    fn fingerprint_after(&mut self, _: &World, step: &Successor<World>) -> u128 {
        fingerprint(&step.state)
    }

    fn order(&mut self, _: &World) -> Order {
        // With 64 robots the goal has no bit. Any fair cycle is then a suspect, which errs on the safe side.
        let goals = usize::from(self.system.protocol.has_own_goal());
        (0..(self.ids.len() + goals).min(u64::BITS as usize) as u8).collect()
    }
}
