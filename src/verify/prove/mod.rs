//! One finite search that covers every graph of any size.
//!
//! An adversary reveals the graph as the robots walk it, and the search forgets each node, port and edge that
//! no robot relies on any more. The part that is known is called the *chart*. Every run on a real graph is
//! then a path of the search, so what holds in the search holds on all graphs. `docs/prove.md` gives the
//! argument. An algorithm that a chart cannot represent is searched without forgetting, up to a degree.
//!
//! | file | job |
//! |---|---|
//! | `chart` | what is known of a node's ports |
//! | `state` | robots on a chart, and forgetting |
//! | `space` | the adversary's choices |
//! | `space/shortcuts` | two reductions: glances and dashes |
//! | `budgets`, `isolated` | the memory budget on a chart, and nodes without edges |
//! | `naming` | fingerprints under symmetry reduction |
//! | `witness` | from an abstract violation to a real one |
//! | `unfolded` | the search without forgetting |

mod budgets;
mod chart;
mod isolated;
mod naming;
mod space;
mod state;
#[cfg(test)]
mod tests;
mod unfolded;
mod witness;

use std::ops::ControlFlow;

use self::space::{AnyGraph, Placement};
use super::packed::{self, DepthFirstSearch, Expansion, Journal, SearchResult, Space, breadth_first};
use super::{Cutoff, Findings, Limits, Shard};
use crate::kernel::Snapshot;
use crate::kernel::{Grain, Property, Protocol, System};
use crate::plan::{Feature, Features, Reductions, Shortcut};
use crate::wording::listed;
use crate::{Error, Graph, Instance, Result};

/// The graphs and placements that a proof covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// Every number of robots up to this one is covered.
    pub(crate) robots: u32,
    /// The bound on the degree, or `None` if there is none.
    pub(crate) max_degree: Option<u32>,
    /// The share of the placements that is covered.
    pub(crate) shard: Shard,
}

impl Scope {
    /// The way in which all graphs are covered: [`Shortcut::AnyGraph`] or [`Shortcut::Unfolding`]. It refuses a
    /// scope or an algorithm that neither can represent, or would be sound for.
    pub(crate) fn admit(&self, protocol: &Protocol) -> Result<Shortcut> {
        if !(1..=chart::MOST_NODES as u32).contains(&self.robots) {
            return Err(Error::new(format!("--robots must be from 1 to {}", chart::MOST_NODES)));
        }
        let (claims, name, features) = (protocol.claims(), protocol.name(), Features::of_algorithm(protocol));
        let (off_chart, most_counted) = (Shortcut::AnyGraph.obstacle(features), chart::MOST_PORTS as u32 - 3);
        let is_unbounded = self.max_degree.is_none_or(|most| most > most_counted);
        let needs_bound = |cause: &str| {
            let remedy = format!("so it needs a --max-degree of at most {most_counted}");
            Err(Error::new(format!("prove cannot check {name} at this degree: {cause}, {remedy}")))
        };
        let reason = match (Shortcut::Unfolding.obstacle(features), off_chart) {
            (Some(Feature::Told), _) => {
                &format!("it is told {}, and the instance here is not fixed", listed(protocol.told()))
            }
            (Some(Feature::NamedInvariants), _) => {
                "one of its invariants is not declared `symmetric`, and this search keeps no names"
            }
            (Some(Feature::BarrierByPort), _) => {
                "barrier-by-port shows only robot by robot, and this search moves whole parties"
            }
            (Some(other), _) => &format!("this search is not known to be sound with {}", other.name()),
            _ if claims.ring => "it needs a ring, and this search is over all graphs",
            (_, Some(feature)) if is_unbounded => {
                let feature = feature.name();
                return needs_bound(&format!(
                    "with {feature}, the search must keep every edge that robots cross"
                ));
            }
            (_, Some(_)) => return Ok(Shortcut::Unfolding),
            (_, None) if claims.reads_degrees && is_unbounded => return needs_bound("it reads degrees"),
            (_, None) => return Ok(Shortcut::AnyGraph),
        };
        Err(Error::new(format!("prove cannot check {name}: {reason}; try sweep")))
    }
}

/// The system of an instance under the schedules that `prove` covers: all that the algorithm claims to handle.
pub(crate) fn system_on(instance: Instance, protocol: &Protocol) -> Result<System> {
    System::new(instance, protocol.clone(), Grain::Party, protocol.claims().synchronous)
}

/// The search with one number of robots.
struct Stage {
    result: SearchResult,
    /// If it has a suspect, the findings on a failing instance, or why none was found.
    confirmed: Option<std::result::Result<Findings, Cutoff>>,
}

/// Searches with one robot, then two and so on, and stops at the first number that fails. The caller closes
/// `journal`.
pub(crate) fn prove(
    protocol: &Protocol,
    scope: Scope,
    mut reductions: Reductions,
    limits: &Limits,
    journal: Option<&Journal>,
) -> Result<Findings> {
    let is_unfolded = scope.admit(protocol)? == Shortcut::Unfolding;
    reductions.robot_ids &= !is_unfolded;
    // The search relies on this check for what a robot does on a node without edges.
    let lone = system_on(Instance::with_counts(Graph::from_edges(1, &[])?, &[(0, 1)])?, protocol)?;
    let uncounted = Limits { max_states: None, ..limits.clone() };
    let mut findings = packed::check(&lone, reductions, &uncounted);
    if findings.cutoff.is_some() || !findings.counterexamples.is_empty() {
        findings.cutoff.get_or_insert(Cutoff::FirstFailure);
        return Ok(findings);
    }
    let mut search = match journal {
        Some(journal) => DepthFirstSearch::resumed(findings.checked, limits, journal)?,
        None => DepthFirstSearch::new(findings.checked, limits),
    };
    // Nothing that is searched after a suspect goes into the journal. Under a limit on states, every resumed
    // run would stop at the same point of that work, so it gets no such limit.
    let limits = if journal.is_some() { &uncounted } else { limits };
    let (mut numbers, mut earlier_states) = (0.., 0);
    for robots in 1..=scope.robots {
        let mut placements = placements(protocol, robots, reductions);
        placements.retain(|_| numbers.next().is_some_and(|number| scope.shard.owns(number)));
        let degrees = match scope.max_degree {
            Some(most) if is_unfolded => most + 1,
            Some(most) if protocol.claims().reads_degrees => most,
            _ => 1,
        };
        if !starts_fit(&placements, degrees, limits) {
            findings.cutoff = Some(Cutoff::MemoryLimit);
            break;
        }
        // Searches with different numbers of robots share no state.
        search.forget();
        let Stage { result, confirmed } = match scope.max_degree.filter(|_| is_unfolded) {
            Some(most) => {
                unfolded::search(&search, protocol, (robots, &placements), most, reductions, limits)?
            }
            None => search_charts(&search, protocol, &placements, scope.max_degree, &mut reductions, limits),
        };
        findings.states = earlier_states + result.states;
        findings.coverage |= result.coverage;
        findings.cutoff = result.cutoff.or(findings.cutoff);
        if let Some(confirmed) = confirmed {
            (search, earlier_states) = (DepthFirstSearch::new(findings.checked, limits), findings.states);
            findings.cutoff = Some(*confirmed.as_ref().err().unwrap_or(&Cutoff::FirstFailure));
            findings.counterexamples = confirmed.map(|found| found.counterexamples).unwrap_or_default();
        }
        findings.heed_audit(limits.threads);
        // A violation that no real graph confirms with this number of robots may still be confirmed with
        // more.
        if findings.cutoff.is_some_and(|cutoff| !cutoff.is_suspicion()) {
            break;
        }
    }
    Ok(findings)
}

/// Searches the charts of these placements. After a suspect, it switches glances off for good.
fn search_charts(
    search: &DepthFirstSearch<'_>,
    protocol: &Protocol,
    placements: &[Placement],
    max_degree: Option<u32>,
    reductions: &mut Reductions,
    limits: &Limits,
) -> Stage {
    let mut result = search.run(|| AnyGraph::new(protocol, placements, max_degree, *reductions));
    // A suspect is searched for again without glances. The algorithm may rely on what a glance has seen,
    // and the guess at a failing instance needs all edges.
    let again = result.suspect.is_some() && std::mem::take(&mut reductions.glances);
    let space = || AnyGraph::new(protocol, placements, max_degree, *reductions);
    if again {
        search.forgive();
        result = search.run(space);
    }
    let confirm = |suspect| witness::confirm(&mut space(), suspect, max_degree, limits);
    Stage { result, confirmed: result.suspect.map(confirm) }
}

/// Whether the initial states fit within the memory limit. Each thread lists them all before it checks any
/// limit. There is one for every choice of the sources' degrees, among so many `degrees`.
fn starts_fit(placements: &[Placement], degrees: u32, limits: &Limits) -> bool {
    let starts: f64 = placements.iter().map(|sources| f64::from(degrees).powi(sources.len() as i32)).sum();
    // The factor allows for the copies that are made while listing them, in vectors that grow by doubling.
    let size = size_of::<state::State>().max(packed::Unfolding::STATE_BYTES);
    let bytes = 4.0 * starts * (size * limits.threads) as f64;
    limits.max_memory.is_none_or(|most| bytes <= most as f64)
}

/// Calls `visit` on every step of the search for up to `robots` robots, with the states before and after it.
/// Some steps are visited more than once. If not all were visited, the result says why.
pub(crate) fn for_each_step(
    protocol: &Protocol,
    robots: u32,
    max_degree: u32,
    limits: &Limits,
    visit: &mut dyn FnMut(&Snapshot, &Snapshot),
) -> Result<Option<Cutoff>> {
    let scope = Scope { robots, max_degree: Some(max_degree), shard: Shard::WHOLE };
    if scope.admit(protocol)? != Shortcut::AnyGraph {
        return Err(Error::new(format!("{} has no abstraction of all graphs", protocol.name())));
    }
    let reductions = Reductions { partial_order: false, glances: false, ..Reductions::ALL };
    let (mut after, mut unused, mut cutoff) = (Expansion::default(), Vec::new(), None);
    for placements in (1..=robots).map(|robots| placements(protocol, robots, reductions)) {
        let mut space = AnyGraph::new(protocol, &placements, Some(max_degree), reductions);
        let starts = space.starts();
        let walked = breadth_first(&mut space, &starts, limits, |reached| {
            cutoff = cutoff.or(reached.found.snapshot.over_budget.then_some(Cutoff::Unbounded));
            // A step that the search cannot judge on a chart has no successor state, so `visit` misses it.
            let seen = reached.found.snapshot.violated_on(protocol, None);
            let is_doubt = |property| property != Property::EventualDispersion && !seen.contains(property);
            cutoff = cutoff.or(reached.found.violated.iter().any(is_doubt).then_some(Cutoff::Unconfirmed));
            for step in reached.successors {
                unused.clear();
                reached.space.expand(&step.state, &mut unused, &mut after);
                visit(&reached.found.snapshot, &after.snapshot);
            }
            ControlFlow::Continue(())
        });
        if walked.is_err() {
            return Ok(walked.err());
        }
    }
    Ok(cutoff)
}

/// The ways to distribute robots among sources. If only the order of labels matters, it is enough to give
/// each source consecutive IDs.
fn placements(protocol: &Protocol, robots: u32, reductions: Reductions) -> Vec<Placement> {
    let with_robot = |placements: Vec<Placement>, robot: u32| {
        let mut larger = Vec::new();
        for placement in placements {
            let sources = placement.len();
            let first = if reductions.robot_ids { sources.saturating_sub(1) } else { 0 };
            let last = if protocol.claims().single_source { 0 } else { sources };
            for source in first..=last {
                let mut placement = placement.clone();
                placement.resize(sources.max(source + 1), 0);
                placement[source] |= 1 << robot;
                larger.push(placement);
            }
        }
        larger
    };
    (0..robots).fold(vec![Placement::new()], with_robot)
}
