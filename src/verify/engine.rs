//! Chooses the engine that checks an instance. Stateright makes the fewest assumptions, so it is tried first.

use super::{Findings, Limits, actor, longest, packed, promises, reference};
use crate::kernel::{Grain, System};
use crate::plan::{Features, Plan, Reductions, Shortcut};

/// The number of states after which stateright gives up and the packed engine starts afresh. That takes about
/// a second.
const PATIENCE: u64 = 50_000;
/// A state of the actor model contains every node, so on a large graph stateright gets only this number
/// divided by the number of nodes. If that is below `LEAST_PATIENCE`, it is not tried at all.
const PATIENCE_IN_NODES: u64 = 64 * PATIENCE;
const LEAST_PATIENCE: u64 = 1_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Engine {
    /// Stateright, and the packed engine if that takes over 50,000 states or the graph is large
    #[default]
    Auto,
    /// Stateright's checker, on an actor model
    Stateright,
    /// Compact states at party grain, with reductions: far faster
    Packed,
    /// The model's plain definition, with no reduction: slow, and a second opinion
    Reference,
}

/// A finished check.
pub(crate) struct Searched {
    pub(crate) findings: Findings,
    /// The engine that gave the verdict, which is never `Auto`.
    pub(crate) engine: Engine,
    pub(crate) grain: Grain,
}

impl Engine {
    /// This engine, or stateright if the search must be at robot grain, which the packed engine cannot do.
    pub(crate) fn keeping(self, grain: Option<Grain>) -> Self {
        if grain == Some(Grain::Robot) && self != Self::Reference { Self::Stateright } else { self }
    }

    /// Checks `system`. `Auto` may change its grain, so `Auto` must not be used if robot grain was asked for.
    pub(crate) fn check(self, system: &System, reductions: Reductions, limits: &Limits) -> Searched {
        let by_actors = |findings| Searched { findings, engine: Self::Stateright, grain: system.grain };
        let by_packed = |system: &System| {
            let findings = promises::check_instance(system, reductions, limits);
            Searched { findings, engine: Self::Packed, grain: system.grain }
        };
        match self {
            Self::Packed => return by_packed(system),
            Self::Reference => {
                return Searched {
                    findings: reference::check(system, limits),
                    engine: self,
                    grain: system.grain,
                };
            }
            Self::Auto | Self::Stateright => {}
        }
        let patience = PATIENCE.min(PATIENCE_IN_NODES / system.graph().node_count().max(1) as u64);
        let Some(coarse) = by_parties(system).filter(|_| self == Self::Auto) else {
            return by_actors(actor::check_with(system, reductions, limits));
        };
        if patience < LEAST_PATIENCE {
            return by_packed(&coarse);
        }
        match actor::check_briefly(system, reductions, limits, patience) {
            Ok(findings) => by_actors(findings),
            Err(begun) => {
                let mut searched = by_packed(&coarse);
                searched.findings.recall(*begun);
                searched
            }
        }
    }

    /// Adds the slowest run of `system` to what this engine's check of it has found.
    pub(crate) fn measure(
        self,
        system: &System,
        reductions: Reductions,
        limits: &Limits,
        findings: &mut Findings,
    ) {
        match self {
            Self::Reference => longest::measure_plainly(system, limits, findings),
            _ => longest::measure(system, reductions, limits, findings),
        }
    }

    /// The reductions that this engine has used on `system`.
    pub(crate) fn shortcuts(self, system: &System, reductions: Reductions) -> Vec<Shortcut> {
        self.shortcuts_under(Plan::of(system, reductions), system.grain, None)
    }

    /// The reductions that this engine uses on any system with this plan and grain. `lazy` is the one by which it
    /// covers all port labellings, if it does.
    pub(crate) fn shortcuts_under(self, plan: Plan, grain: Grain, lazy: Option<Shortcut>) -> Vec<Shortcut> {
        use Shortcut::*;
        let offered: &[_] = match (self, grain) {
            (Self::Packed, _) if plan.uses(PackedStates) && lazy != Some(LazyEdges) => {
                &[PartyGrain, RobotCounts, SleepSets, AmpleSets]
            }
            (Self::Packed, _) => &[PartyGrain, LateArrivals],
            (_, Grain::Party) => &[PartyGrain],
            (Self::Reference, Grain::Robot) => &[],
            (Self::Auto | Self::Stateright, Grain::Robot) => &[OrderedArrivals, PromptArrivals],
        };
        offered.iter().copied().filter(|&shortcut| plan.uses(shortcut)).chain(lazy).collect()
    }
}

/// The system at party grain, if the packed engine can represent that and it has the same verdicts.
pub(super) fn by_parties(system: &System) -> Option<System> {
    let coarse = System { grain: Grain::Party, ..system.clone() };
    let stands_for = system.grain == Grain::Party || Shortcut::PartyGrain.is_sound_for(Features::of(system));
    (stands_for && packed::admit(&coarse).is_ok()).then_some(coarse)
}
