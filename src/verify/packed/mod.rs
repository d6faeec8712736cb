//! The packed engine, which is the fast one. It keeps compact states at party grain, and tells them apart by
//! 128-bit fingerprints.
//!
//! It calls the same transition function and checks the same properties as the actor model. A search with all
//! reductions comes first. If that suspects a violation, searches without partial-order reduction give each
//! property its own verdict and find the shortest counterexamples.
//!
//! | file | job |
//! |---|---|
//! | `memories`, `replies` | interned memories, and a cache of the transition function |
//! | `packed_space`, `labelling` | the packed states of one instance, or of all its port labellings |
//! | `interned_space` | the same for parties that see each other, or that read the numbers of ports |
//! | `kernel_space` | the kernel's states of one instance, where neither of those is sound |
//! | `space` | what a search needs of a state space, be it one of those or that of `prove` |
//! | `search`, `open`, `component` | depth-first search for violations and fair cycles |
//! | `sleep` | sleep sets |
//! | `finished`, `journal` | the states that have been fully checked, in memory and on disk |
//! | `shortest` | breadth-first search for counterexamples |
//! | `model` | the same states as a `stateright::Model` |
//! | `behaviour` | a digest of an algorithm, for stored reports |

mod behaviour;
mod component;
mod finished;
mod interned_space;
mod journal;
mod kernel_space;
mod labelling;
mod memories;
mod model;
mod open;
mod packed_space;
mod replies;
mod search;
mod shortest;
mod sleep;
mod space;
#[cfg(test)]
pub(super) mod tests;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use behaviour::behaviour;
use interned_space::InternedSpace;
pub(super) use interned_space::{Family, Lead, Unfolding};
pub(crate) use journal::Journal;
use kernel_space::KernelSpace;
pub(super) use memories::{
    Carried, Done, Memories, MemoryId, PackedActor, PackedCall, Question, Response, StoredMemory,
};
use model::PackedModel;
pub(super) use packed_space::PackedSpace;
pub(super) use search::{DepthFirstSearch, SearchResult, Suspect};
pub(super) use shortest::breadth_first;
pub(super) use space::{Concrete, Expansion, LONGEST_DASH, Labelled, Order, Pace, Space, Stride, Successor};

use super::{Cutoff, Findings, Limits, fair};
use crate::kernel::Execution;
use crate::kernel::{Property, PropertySet, System};
use crate::plan::{Feature, Features, Plan, Reductions, Shortcut};
use crate::{Error, Result};

/// Refuses a system that this engine cannot represent, or would not be sound for.
pub(crate) fn admit(system: &System) -> Result<()> {
    let cause = match Shortcut::PackedSearch.obstacle(Features::of(system)) {
        None => return Ok(()),
        Some(Feature::BarrierByPort) => {
            "barrier-by-port shows only robot by robot, and this search moves whole parties".to_owned()
        }
        Some(Feature::RobotGrain) => "the packed engine moves whole parties".to_owned(),
        Some(Feature::ManyRobots) => {
            format!("the packed engine holds at most {} robots", Features::FEW_ROBOTS)
        }
        Some(other) => format!("the packed engine is not known to be sound with {}", other.name()),
    };
    Err(Error::new(format!("{cause}: use check --engine stateright")))
}

/// An upper bound on the probability that two of `states` states have the same fingerprint.
pub(crate) fn collision_bound(states: u64) -> f64 {
    (states as f64).powi(2) / 2f64.powi(129)
}

/// Checks every schedule of one instance.
pub(crate) fn check(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    let decide = match Plan::of(system, reductions) {
        plan if plan.uses(Shortcut::PackedStates) => decide::<PackedSpace>,
        plan if plan.uses(Shortcut::InternedStates) => decide::<InternedSpace>,
        _ => decide::<KernelSpace>,
    };
    Findings::audited(&system.protocol, limits, || decide(system, reductions, limits))
}

fn decide<S: Concrete>(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    let reductions = Reductions { lazy_ports: false, ..reductions };
    let (mut findings, first) = search::<S>(system, reductions, limits);
    if first.suspect.is_none() {
        return findings;
    }
    let every_step = Reductions { partial_order: false, ..reductions };
    // The violations that are known already get their counterexamples first, so that they are kept even if a
    // limit ends the thorough search.
    refute::<S>(system, every_step, first.violated, limits, &mut findings);
    let all = DepthFirstSearch::thorough(findings.checked, limits).run(|| S::new(system, every_step));
    refute::<S>(system, every_step, all.violated, limits, &mut findings);
    let unbounded = all.violated.contains(Property::MemoryBound).then_some(Cutoff::Unbounded);
    let unconfirmed = all.violated.iter().any(|property| !findings.counterexamples.contains_key(&property));
    let cutoff = all.cutoff.or(findings.cutoff).or(unbounded).or(unconfirmed.then_some(Cutoff::Unconfirmed));
    Findings { cutoff, states: all.states, coverage: all.coverage, ..findings }
}

/// Checks every schedule under every port labelling of the system's graph, with lazy ports. Different
/// counterexamples may be on different labellings.
pub(crate) fn check_every_labelling(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    Findings::audited(&system.protocol, limits, || {
        decide_every_labelling::<PackedSpace>(system, reductions, limits)
    })
}

/// The same as [`check_every_labelling`], with lazy edges. The graph must be connected.
pub(crate) fn check_with_lazy_edges(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    Findings::audited(&system.protocol, limits, || {
        decide_every_labelling::<InternedSpace>(system, reductions, limits)
    })
}

fn decide_every_labelling<S: Labelled>(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    let reductions = Reductions { lazy_ports: true, ..reductions };
    if !S::can_cover(system, Plan::of(system, reductions)) {
        return Findings { cutoff: Some(Cutoff::Unsupported), ..Findings::new(&system.protocol) };
    }
    let (mut findings, first) = search::<S>(system, reductions, limits);
    if first.suspect.is_none() {
        return findings;
    }
    let every_step = Reductions { partial_order: false, ..reductions };
    let all = DepthFirstSearch::thorough(findings.checked, limits).run(|| S::new(system, every_step));
    (findings.states, findings.coverage, findings.cutoff) = (all.states, all.coverage, all.cutoff);
    for property in (all.violated | first.violated).iter() {
        if findings.counterexamples.contains_key(&property) {
            continue;
        }
        match failing_labelling::<S>(system, every_step, property, limits) {
            Ok(one) => {
                let found = check(&one, reductions, limits);
                findings.cutoff = findings.cutoff.or(found.cutoff);
                for (property, execution) in found.counterexamples {
                    findings.counterexamples.entry(property).or_insert(execution);
                }
            }
            Err(cutoff) => findings.cutoff = findings.cutoff.or(cutoff),
        }
        if all.violated.contains(property) && !findings.counterexamples.contains_key(&property) {
            findings.cutoff.get_or_insert(Cutoff::Unconfirmed);
        }
    }
    findings.cutoff =
        findings.cutoff.or(all.violated.contains(Property::MemoryBound).then_some(Cutoff::Unbounded));
    findings
}

/// Runs the search with all reductions. The findings are final if it has no suspect.
fn search<S: Concrete>(system: &System, reductions: Reductions, limits: &Limits) -> (Findings, SearchResult) {
    let mut findings = Findings::new(&system.protocol);
    if admit(system).is_err() {
        return (Findings { cutoff: Some(Cutoff::Unsupported), ..findings }, SearchResult::default());
    }
    let result = DepthFirstSearch::new(findings.checked, limits).run(|| S::new(system, reductions));
    (findings.states, findings.coverage, findings.cutoff) = (result.states, result.coverage, result.cutoff);
    (findings, result)
}

/// Adds a shortest counterexample for each of `suspected` that has none yet.
fn refute<S: Concrete>(
    system: &System,
    reductions: Reductions,
    suspected: PropertySet,
    limits: &Limits,
    findings: &mut Findings,
) {
    let missing = |findings: &Findings| -> PropertySet {
        suspected.iter().filter(|property| !findings.counterexamples.contains_key(property)).collect()
    };
    let mut wanted = missing(findings);
    if wanted.is_empty() {
        return;
    }
    let mut space = S::new(system, reductions);
    let starts = space.starts();
    let walked = breadth_first(&mut space, &starts, limits, |mut reached| {
        for property in (reached.found.violated & wanted).iter() {
            let steps = reached.path().iter().map(|(state, step)| reached.space.step(state, step)).collect();
            findings.submit(property, Execution { system: system.clone(), steps, loop_start: None });
            wanted = missing(findings);
        }
        if wanted.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    findings.cutoff = findings.cutoff.or(walked.err());
    if wanted.contains(system.protocol.goal()) {
        let result = fair::search(&Arc::new(PackedModel::<S>::new(system)), limits);
        findings.cutoff = findings.cutoff.or(result.cutoff);
        if let Some(fair::ActionPath { actions: steps, loop_start }) = result.stray {
            findings.submit(system.protocol.goal(), Execution { system: system.clone(), steps, loop_start });
        }
    }
}

/// Finds a port labelling under which `property` fails, and returns the system with it. If none is found, the
/// error holds the limit that stopped the search, if one did.
fn failing_labelling<S: Labelled>(
    system: &System,
    reductions: Reductions,
    property: Property,
    limits: &Limits,
) -> std::result::Result<System, Option<Cutoff>> {
    // On one thread, the suspect is the same in every run.
    let limits = &Limits { threads: 1, ..limits.clone() };
    let search = DepthFirstSearch::new([property].into_iter().collect(), limits);
    let result = search.run(|| S::new(system, reductions));
    let suspect = result.suspect.ok_or(result.cutoff)?;
    let mut space = S::new(system, reductions);
    let (starts, mut labelled) = (space.starts(), None);
    breadth_first(&mut space, &starts, limits, |reached| {
        let violates = reached.found.violated.contains(property);
        if violates || reached.space.fingerprint(reached.state) == suspect.fingerprint {
            labelled = reached.space.labelled(reached.state);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    })?;
    labelled.ok_or(None)
}
