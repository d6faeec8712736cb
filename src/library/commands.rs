//! The commands with their default options. A search uses all cores, and most of the free memory.

use std::sync::Arc;

use super::job::{CheckJob, CheckOptions, ProveJob};
use super::{Model, Report};
use crate::kernel::Protocol;
use crate::plan::Reductions;
use crate::verify::prove::Scope;
use crate::verify::{Limits, Shard};
use crate::{Algorithm, Instance, Metrics, Result, Scenario, Schedule};

/// Checks an algorithm on one instance as `disperse check` does: on all cores, under every schedule that
/// the algorithm claims to handle. It goes robot by robot, and turns to the packed engine if that is slow.
///
/// ```
/// use disperse::{Flaw, Graph, Instance, Property, Subsume, Verdict};
///
/// let instance = Instance::with_counts(Graph::family("path:4")?, &[(0, 3), (2, 1)])?;
/// disperse::check(Subsume::default(), &instance)?.assert_holds();
///
/// let report = disperse::check(Subsume::default().with_flaw(Flaw::WaitForResting), &instance)?;
/// assert_eq!(report.verdict_on(Property::DeadlockFreedom), Some(Verdict::Violated));
/// assert!(report.to_string().contains("Counterexample"));
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If the algorithm claims to need a single source, and the instance has several.
pub fn check(algorithm: impl Algorithm, instance: &Instance) -> Result<Report> {
    Model::default().check(algorithm, instance)
}

pub(super) fn check_scenario(scenario: &Scenario, protocol: &Protocol) -> Result<Report> {
    let mut job = CheckJob::new(scenario, protocol, CheckOptions::default())?;
    let findings = job.run(&Limits::default());
    Ok(Report { assumptions: job.assumptions(&findings), findings })
}

/// Checks every connected graph of so many nodes, with every port labelling and every placement of as
/// many robots, as `disperse sweep` does. It stops at the smallest instance that fails.
///
/// ```
/// use disperse::{Flaw, Subsume};
///
/// disperse::sweep(Subsume::default(), 3)?.assert_holds();
///
/// let report = disperse::sweep(Subsume::default().with_flaw(Flaw::NoTiebreak), 3)?;
/// assert_eq!(report.failing_instance().unwrap().robot_count(), 3);
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If there are no graphs of that size, or too many.
pub fn sweep(algorithm: impl Algorithm, nodes: usize) -> Result<Report> {
    Model::default().sweep(algorithm, nodes)
}

/// Checks every graph of any size with up to so many robots, as `disperse prove` does. `max_degree` is
/// `None` for no bound, which only an algorithm with [certain symmetries](crate::Claims::local_ports) allows.
///
/// ```
/// disperse::prove(disperse::Subsume::default(), 3, None)?.assert_holds();
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If the search would not be sound for this algorithm. The error says why.
pub fn prove(algorithm: impl Algorithm, robots: u32, max_degree: Option<u32>) -> Result<Report> {
    let scope = Scope { robots, max_degree, shard: Shard::WHOLE };
    let job = ProveJob::new(&protocol(algorithm), scope, Reductions::ALL)?;
    let findings = job.run(&Limits::default(), None)?;
    Ok(Report { assumptions: job.assumptions(&findings), findings })
}

/// Takes so many runs on random instances of up to so many nodes, under random schedules, as `disperse sample` does.
/// The result is `None` if all disperse with every invariant kept, which proves nothing. Otherwise it is the report of
/// the first that does not, on an instance that has been shrunk.
///
/// ```
/// use disperse::{Flaw, Subsume, sample};
///
/// assert!(sample(Subsume::default(), 8, 100, 0)?.is_none());
/// let report = sample(Subsume::default().with_flaw(Flaw::NoTiebreak), 8, 100, 0)?.unwrap();
/// assert!(report.failing_instance().unwrap().robot_count() <= 4);
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If `nodes` is 0 or above 1,000.
pub fn sample(algorithm: impl Algorithm, nodes: usize, runs: u64, seed: u64) -> Result<Option<Report>> {
    Model::default().sample(algorithm, nodes, runs, seed)
}

/// Runs an algorithm once, with each party crossing edges as one, and measures the run.
///
/// It checks what `disperse run` does: every invariant after every step on a graph of up to 64 nodes, and on a
/// larger one only that the robots disperse, within their budget and without a forbidden step. The result says
/// what was [checked](Metrics::checked), and what was [violated](Metrics::violations).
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
    Model::default().simulate(algorithm, instance, schedule, seed)
}

pub(super) fn protocol(algorithm: impl Algorithm) -> Protocol {
    Protocol::new(Arc::new(algorithm), &[])
}
