//! Laws of whole runs, on seeded random instances, and the ways in which a run can end.

mod endings;
mod laws;
mod screen;
mod time_proof;

use std::sync::Arc;

use super::trace::Trace;
use super::{Run, Runner, Schedule, Settings};
use crate::graph::Lines;
use crate::kernel::{Algorithm, Grain, Instance, Protocol, System};

const SCHEDULES: [Schedule; 3] = [Schedule::Sync, Schedule::Random, Schedule::Starve];
const GRAINS: [Grain; 2] = [Grain::Party, Grain::Robot];

/// Runs with everything recorded. Reading the trace back takes each step again in the reference
/// semantics, compares what it does, and confirms the ending.
fn replayed(
    algorithm: impl Algorithm,
    instance: &Instance,
    grain: Grain,
    settings: Settings,
) -> (Run, Trace) {
    let algorithm = Arc::new(algorithm);
    let protocol = Protocol::new(Arc::clone(&algorithm), &[]);
    let synchronous = settings.schedule == Schedule::Sync;
    let system = System::new(instance.clone(), protocol.clone(), grain, synchronous).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.jsonl");
    let settings =
        Settings { trace: Some(path.clone()), record: Some(usize::MAX), positions: true, ..settings };
    let run = algorithm.run(&system, &settings).unwrap();
    let trace = Trace::read(Lines::open(path).unwrap(), |_, _| Ok(protocol)).unwrap();
    assert_eq!(run.execution.as_ref().unwrap().steps, trace.execution.steps);
    assert_eq!((run.ending, run.metrics.time, run.metrics.moves), (trace.ending, trace.time, trace.moves));
    (run, trace)
}
