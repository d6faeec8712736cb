//! The search over all graphs for an algorithm that the chart cannot represent. It searches the
//! [unfolding](Unfolding), in which every run is a real one.

use std::sync::OnceLock;

use super::budgets::least_budgets;
use super::chart::members;
use super::space::Placement;
use super::witness::MOST_STATES_OF_A_GUESS;
use super::{Stage, system_on};
use crate::kernel::{Protocol, RobotId, System};
use crate::plan::Reductions;
use crate::verify::packed::{self, DepthFirstSearch, Family, Lead, Unfolding};
use crate::verify::{Cutoff, Findings, Limits, shrink};
use crate::{Graph, Instance, Result};

/// Searches the placements of this number of robots.
pub(super) fn search(
    search: &DepthFirstSearch<'_>,
    protocol: &Protocol,
    (robots, placements): (u32, &[Placement]),
    max_degree: u32,
    reductions: Reductions,
    limits: &Limits,
) -> Result<Stage> {
    let placements = with_ids(placements);
    let path = Graph::from_edges(robots as usize, &Vec::from_iter((1..robots).map(|node| (node - 1, node))))?;
    let (system, lead) =
        (system_on(Instance::with_counts(path, &[(0, robots)])?, protocol)?, OnceLock::new());
    let budgets = least_budgets(protocol, robots, Some(max_degree));
    let family = Family {
        system: &system,
        placements: &placements,
        max_degree,
        budgets: &budgets,
        reductions,
        lead: &lead,
    };
    let result = search.run(|| Unfolding::new(&family));
    let confirm =
        |_| confirm(lead.get().ok_or(Cutoff::Unconfirmed)?, &system, max_degree, reductions, limits);
    Ok(Stage { result, confirmed: result.suspect.map(confirm) })
}

/// For each placement, the IDs on each source.
pub(super) fn with_ids(placements: &[Placement]) -> Vec<Vec<Vec<RobotId>>> {
    let ids = |&set: &u16| members(set).map(|bit| RobotId(u32::from(bit) + 1)).collect();
    placements.iter().map(|sources| sources.iter().map(ids).collect()).collect()
}

/// Checks the instance of a lead, and shrinks it if it fails.
fn confirm(
    lead: &Lead,
    system: &System,
    max_degree: u32,
    reductions: Reductions,
    limits: &Limits,
) -> std::result::Result<Findings, Cutoff> {
    let brief = Limits { max_states: Some(MOST_STATES_OF_A_GUESS), ..limits.clone() };
    let check = |system: &System| match system.graph().max_degree() <= max_degree {
        true => packed::check(system, reductions, &brief),
        false => Findings::new(&system.protocol),
    };
    let mut findings = check(&system.on(lead.instance.clone()).map_err(|_| Cutoff::Unconfirmed)?);
    let Some((property, execution)) = findings.counterexamples.pop_first() else {
        let doubt = if lead.is_too_far { Cutoff::TooFar } else { Cutoff::Unconfirmed };
        return Err(limits.exceeded(0, 0).unwrap_or(doubt));
    };
    let smallest = shrink(execution, property, check).execution;
    let mut findings = check(&smallest.system);
    findings.counterexamples.entry(property).or_insert(smallest);
    Ok(findings)
}
