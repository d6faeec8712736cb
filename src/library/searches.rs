//! `check`, `sweep` and `prove` with their default options: on all cores, within most of the free memory.

use std::sync::Arc;

use super::Report;
use crate::verify::packed::Reductions;
use crate::verify::prove::Scope;
use crate::verify::sweep::{Plan, Scheduler, Sweep, Symmetries, Tally, connected_graphs};
use crate::verify::{self, Engine, Limits, Searched, Shard, Trust};
use crate::world::{Grain, Protocol, System};
use crate::{Algorithm, Instance, Result, Scenario};

/// What a verdict of `holds` rests on, besides the algorithm's claims and the fingerprints.
const ASSUMPTIONS: [&str; 2] = [
    "the graph is finite, simple and undirected, and no component has more robots than nodes",
    "the scheduler is weakly fair to each robot, and a party acts only once all of it has arrived",
];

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
    check_scenario(&Scenario::new(instance.clone()), protocol(algorithm))
}

pub(super) fn check_scenario(scenario: &Scenario, protocol: Protocol) -> Result<Report> {
    // Such a barrier fails only robot by robot.
    let grain = scenario.grain.filter(|_| !protocol.claims().barrier_by_port);
    let system = Scenario { grain, ..scenario.clone() }.system(protocol)?;
    let engine = if grain == Some(Grain::Robot) { Engine::Stateright } else { Engine::Auto };
    let Searched { findings, engine, .. } = engine.check(&system, Reductions::ALL, &Limits::default());
    Ok(Report { findings, assumptions: engine.assumptions(&system, Reductions::ALL) })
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
    let protocol = protocol(algorithm);
    let scheduler = Scheduler::usual(protocol.claims());
    let symmetries = Symmetries::sound_for(protocol.claims(), scheduler);
    let plan = &Plan::new(connected_graphs(nodes)?, None, &protocol, scheduler, symmetries)?;
    let engine = &|system: &System, limits: &Limits| plan.check(system, Reductions::ALL, limits);
    let sweep = Sweep { plan, shard: Shard::WHOLE, keep_going: false, limits: &Limits::default(), engine };
    let reductions = (scheduler.grain == Grain::Party).then_some(Reductions::ALL);
    let trust = Trust { labels: symmetries.ids, ports: symmetries.lazy_ports, reductions, crashes: false };
    Ok(Report {
        findings: sweep.run(Tally::default(), |_| Ok(()))?.findings,
        assumptions: trust.assumptions(&protocol),
    })
}

/// Checks every graph of any size with up to so many robots, as `disperse prove` does. `max_degree` is
/// `None` for no bound.
///
/// ```
/// disperse::prove(disperse::Subsume::default(), 3, None)?.assert_holds();
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If the search would not be sound for this algorithm. The error says why.
pub fn prove(algorithm: impl Algorithm, robots: u32, max_degree: Option<u32>) -> Result<Report> {
    let protocol = protocol(algorithm);
    let scope = Scope { robots, max_degree, shard: Shard::WHOLE };
    let findings = verify::prove::prove(&protocol, scope, Reductions::ALL, &Limits::default(), None)?;
    Ok(Report { findings, assumptions: proof_assumptions(&protocol, Reductions::ALL) })
}

/// All that `prove` takes on trust.
pub(crate) fn proof_assumptions(protocol: &Protocol, reductions: Reductions) -> Vec<&'static str> {
    let trust = Trust { labels: true, ports: true, reductions: Some(reductions), crashes: false };
    ASSUMPTIONS.into_iter().chain(trust.assumptions(protocol)).collect()
}

fn protocol(algorithm: impl Algorithm) -> Protocol {
    Protocol::new(Arc::new(algorithm), &[])
}
