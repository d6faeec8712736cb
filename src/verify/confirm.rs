//! No engine is taken at its word: a counterexample counts once the reference semantics has replayed it.

use super::{Cutoff, Findings};
use crate::observe::Snapshot;
use crate::run::Execution;
use crate::world::{Property, Step};

impl Findings {
    /// Records a counterexample if it replays, and otherwise makes the search inconclusive.
    pub(crate) fn submit(&mut self, property: Property, execution: Execution) {
        if refutes(&execution, property) {
            self.counterexamples.insert(property, execution);
        } else {
            self.cutoff = Some(Cutoff::Unconfirmed);
        }
    }
}

/// Whether every step can be taken, and the run then breaks `property`.
pub(crate) fn refutes(execution: &Execution, property: Property) -> bool {
    let Execution { system, steps, loop_start } = execution;
    let (stem, cycle) = steps.split_at(loop_start.unwrap_or(usize::MAX).min(steps.len()));
    let mut world = system.initial();
    if !stem.iter().all(|&step| system.apply(&mut world, step).is_some()) {
        return false;
    }
    let (start, snapshot) = (world.clone(), Snapshot::of(system, &world));
    if property != Property::EventualDispersion {
        return snapshot.violated(system).contains(property);
    }
    // In a dead end nobody is owed a turn, and the loop is empty.
    let mut starved: Vec<_> = system.steps(&world).into_iter().map(Step::robot).collect();
    for &step in cycle {
        let taken = system.taken_over(&world, step);
        starved.retain(|robot| !taken.contains(robot));
        if system.apply(&mut world, step).is_none() {
            return false;
        }
        let able = system.steps(&world);
        starved.retain(|&robot| robot != step.robot() && able.iter().any(|step| step.robot() == robot));
    }
    world == start && starved.is_empty() && !snapshot.is_dispersed()
}
