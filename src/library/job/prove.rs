//! The check of every graph, up to a number of robots and a degree.

use crate::Result;
use crate::kernel::{Protocol, System, Told};
use crate::plan::{Features, Plan, Reductions, Shortcut};
use crate::rng::Rng;
use crate::verify::packed::Journal;
use crate::verify::prove::{Scope, prove, system_on};
use crate::verify::{self, Cutoff, Findings, Limits, Promises, draw};

pub(crate) struct ProveJob {
    protocol: Protocol,
    scope: Scope,
    /// The way in which the search covers all graphs.
    method: Shortcut,
    reductions: Reductions,
}

impl ProveJob {
    /// Refuses an algorithm that the search would not be sound for.
    pub(crate) fn new(protocol: &Protocol, scope: Scope, reductions: Reductions) -> Result<Self> {
        scope.admit(protocol)?;
        // An algorithm that is admitted reads no dimension, but `told` may still replace it with another.
        let protocol = protocol.informed(&Told::sample());
        Ok(Self { method: scope.admit(&protocol)?, protocol, scope, reductions })
    }

    /// The caller closes the `journal`.
    pub(crate) fn run(&self, limits: &Limits, journal: Option<&Journal>) -> Result<Findings> {
        let Self { protocol, scope, reductions, .. } = self;
        let mut findings = prove(protocol, *scope, *reductions, limits, journal)?;
        let promises =
            Promises { reductions: *reductions, limits, shard: scope.shard, draw: &|rng| self.draw(rng) };
        promises
            .test(&mut findings, |reductions, limits| prove(protocol, *scope, reductions, limits, None).ok());
        if findings.cutoff.is_some_and(Cutoff::is_suspicion) {
            promises.confirm(&mut findings);
        }
        Ok(findings)
    }

    /// What the `findings` of this job rest on.
    pub(crate) fn assumptions(&self, findings: &Findings) -> Vec<String> {
        use Shortcut::*;
        let plan = Plan { features: Features::of_algorithm(&self.protocol), reductions: self.reductions };
        let mut used = match self.method {
            Unfolding => vec![Unfolding, PartyGrain, LateArrivals, Renaming],
            _ => vec![AnyGraph, PartyGrain, RobotCounts, AmpleSets, Renaming, Glances],
        };
        used.retain(|&shortcut| plan.uses(shortcut));
        verify::assumptions([&self.protocol].into_iter(), plan.features, &used, findings)
    }

    /// One of the instances that the verdict is about. Most have as many robots as any can, and few free nodes.
    fn draw(&self, rng: &mut Rng) -> Option<System> {
        let most = self.scope.robots as usize;
        let robots = if rng.below(4) == 0 { 1 + rng.below(most) } else { most };
        let graph = draw::graph(robots + rng.below(3), self.scope.max_degree.unwrap_or(u32::MAX), rng)?;
        let sources = if self.protocol.claims().single_source { 1 } else { robots };
        system_on(draw::placement(graph, robots, sources, rng)?, &self.protocol).ok()
    }
}
