//! Which engine checks an instance. Stateright assumes the least, so it has the first try.

use super::packed::{self, Reductions};
use super::{Findings, Limits, Trust, actor};
use crate::world::{Grain, System};

/// The states that stateright may take before the packed engine does it all again: about a second's worth.
const PATIENCE: u64 = 50_000;
/// An actor model's state has every node in it. So the patience is less on a large graph, and below
/// `LEAST_PATIENCE` stateright is not tried.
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
}

/// A finished check.
pub(crate) struct Searched {
    pub(crate) findings: Findings,
    /// The one that gave the verdict, so never `Auto`.
    pub(crate) engine: Engine,
    pub(crate) grain: Grain,
}

impl Engine {
    /// This engine, unless the search must be robot by robot, which only stateright can do.
    pub(crate) fn keeping(self, grain: Option<Grain>) -> Self {
        if grain == Some(Grain::Robot) { Self::Stateright } else { self }
    }

    /// `Auto` may change the system's grain, so it is not for one that was asked to be robot by robot.
    pub(crate) fn check(self, system: &System, reductions: Reductions, limits: &Limits) -> Searched {
        let by_actors = |findings| Searched { findings, engine: Self::Stateright, grain: system.grain };
        let by_packed = |system: &System| {
            let findings = packed::check(system, reductions, limits);
            Searched { findings, engine: Self::Packed, grain: system.grain }
        };
        if self == Self::Packed {
            return by_packed(system);
        }
        let patience = PATIENCE.min(PATIENCE_IN_NODES / system.graph().node_count().max(1) as u64);
        let Some(whole) = by_parties(system).filter(|_| self == Self::Auto) else {
            return by_actors(actor::check_with(system, reductions, limits));
        };
        if patience < LEAST_PATIENCE {
            return by_packed(&whole);
        }
        match actor::check_briefly(system, reductions, limits, patience) {
            Ok(findings) => by_actors(findings),
            Err(begun) => {
                let mut searched = by_packed(&whole);
                searched.findings.recall(*begun);
                searched
            }
        }
    }

    /// What this engine's verdict on `system` takes on trust.
    pub(crate) fn assumptions(self, system: &System, reductions: Reductions) -> Vec<&'static str> {
        let (reductions, crashes) =
            ((self == Self::Packed).then_some(reductions), system.adversary.crashes > 0);
        Trust { reductions, crashes, ..Trust::default() }.assumptions(&system.protocol)
    }
}

/// The system at party grain, if the packed engine can hold that and it has the same verdicts.
pub(super) fn by_parties(system: &System) -> Option<System> {
    // A crash can complete a party whose last robot is still on the edge, and then others see it.
    let is_seen_to_crash = system.protocol.claims().face_to_face && system.adversary.crashes > 0;
    let whole = System { grain: Grain::Party, ..system.clone() };
    (packed::admit(&whole).is_ok() && !(is_seen_to_crash && system.grain == Grain::Robot)).then_some(whole)
}
