//! What a run is asked for, and what it returns.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use super::diagnosis::Diagnosis;
use super::schedule::{Epochs, Rounds};
use super::{Ending, Execution, Metrics, Schedule, driver};
use crate::graph::NodeId;
use crate::world::{Algorithm, Grain, Instance, Protocol, RobotId, System, Told};
use crate::{Error, Result};

/// The default is a synchronous run that only measures.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) schedule: Schedule,
    pub(crate) seed: u64,
    /// Check every invariant after every step, at a cost linear in the instance each time.
    pub(crate) checks_every_step: bool,
    /// Stream the steps to this file.
    pub(crate) trace: Option<PathBuf>,
    /// Keep the execution, unless it has more steps than this.
    pub(crate) record: Option<usize>,
    /// Say where each robot ends.
    pub(crate) positions: bool,
    /// Takes the place of the bound on time without progress.
    pub(crate) max_steps: Option<u64>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) interrupt: Arc<AtomicBool>,
    /// The steps so far, for a display to read.
    pub(crate) progress: Arc<AtomicU64>,
}

impl Settings {
    /// For the same run, with nobody looking at its steps.
    pub(super) fn unwatched(&self) -> Self {
        Self { checks_every_step: false, trace: None, record: None, positions: false, ..self.clone() }
    }
}

/// Why a run is unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Halt {
    StepLimit,
    Timeout,
    Interrupt,
    NoProgress,
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StepLimit => "the run reached --max-steps",
            Self::Timeout => "the run reached --timeout",
            Self::Interrupt => "the run was interrupted",
            Self::NoProgress => {
                "the robots have made no progress for a very long time, though no state has been seen to \
                 repeat; --max-steps lets them go on"
            }
        })
    }
}

/// One execution, from start to end.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) ending: Ending,
    pub(crate) metrics: Metrics,
    /// Empty unless a property is violated.
    pub(crate) diagnosis: Diagnosis,
    pub(crate) halt: Option<Halt>,
    /// If it was asked for, and is short enough.
    pub(crate) execution: Option<Execution>,
    /// If they were asked for: each robot, in order, with the node that it is on or heading for.
    pub(crate) positions: Vec<(RobotId, NodeId)>,
    /// Whether the trace could be written, if one was asked for.
    pub(crate) traced: Result<()>,
}

/// An algorithm that can be run at full speed, with its types hidden from the caller.
pub(crate) trait Runner: Send + Sync {
    /// `system` must have been made from this same algorithm.
    fn run(&self, system: &System, settings: &Settings) -> Result<Run>;
}

impl<A: Algorithm> Runner for A {
    fn run(&self, system: &System, settings: &Settings) -> Result<Run> {
        let told = self.told(&Told::of(&system.instance));
        let algorithm = told.as_ref().unwrap_or(self);
        match settings.schedule {
            Schedule::Sync => driver::run(algorithm, system, settings, Rounds::default()),
            _ if system.synchronous => Err(Error::new("a synchronous system has only the schedule sync")),
            other => driver::run(
                algorithm,
                system,
                settings,
                Epochs::new(settings.seed, other == Schedule::Starve),
            ),
        }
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
