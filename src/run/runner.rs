//! The ways to start a run.

use std::sync::Arc;

use super::{Metrics, Run, Schedule, Settings, driver};
use crate::Result;
use crate::world::{Algorithm, Grain, Instance, Protocol, System, Told};

/// An algorithm that can be run at full speed, with its types hidden from the caller.
pub(crate) trait Runner: Send + Sync {
    /// `system` must have been made from this same algorithm.
    fn run(&self, system: &System, settings: &Settings) -> Result<Run>;
}

impl<A: Algorithm> Runner for A {
    fn run(&self, system: &System, settings: &Settings) -> Result<Run> {
        let told = self.told(&Told::of(&system.instance));
        driver::run(told.as_ref().unwrap_or(self), system, settings)
    }
}

/// Runs an algorithm once, with each party crossing edges as one, and measures the run.
///
/// ```
/// use disperse::{Graph, Instance, Schedule, Subsume, simulate};
///
/// let instance = Instance::with_counts(Graph::family("path:4")?, &[(0, 4)])?;
/// let metrics = simulate(Subsume::default(), &instance, Schedule::Sync, 0)?;
/// assert!(metrics.dispersed);
/// assert_eq!((metrics.time, metrics.moves), (3, 6));
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If the algorithm does not claim to handle the placement or the schedule.
pub fn simulate(
    algorithm: impl Algorithm,
    instance: &Instance,
    schedule: Schedule,
    seed: u64,
) -> Result<Metrics> {
    let algorithm = Arc::new(algorithm);
    let protocol = Protocol::new(Arc::clone(&algorithm), &[]).only_measured();
    let system = System::new(instance.clone(), protocol, Grain::Party, schedule == Schedule::Sync)?;
    Ok(algorithm.run(&system, &Settings { schedule, seed, ..Settings::default() })?.metrics)
}
