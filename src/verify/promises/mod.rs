//! Tests of the promises `commuting`, `stable` and `symmetric`, for a search that has relied on them.
//!
//! A false promise hides states, so the states that were searched cannot show it. Two things can:
//!
//! - A small search is repeated without ample sets. Its verdict then needs neither `commuting` nor `stable`.
//! - Random runs are taken in the kernel, on instances that the search claims to cover. See `walk`.
//!
//! Either may find a violation that the search missed. That violation counts, and nothing else holds.

mod walk;

use std::sync::atomic::Ordering::Relaxed;

use self::walk::{Doubt, Draw};
use super::{Cutoff, Findings, Limits, Shard, packed};
use crate::audit::{Breach, Claim};
use crate::kernel::{Execution, Property, PropertySet, System};
use crate::plan::{Commuting, Plan, Reductions, Shortcut};
use crate::rng::Rng;

/// A search of up to so many states is repeated, unless the repetition takes more than the second number.
const MOST_REPEATED_STATES: u64 = 50_000;
const MOST_STATES_OF_A_REPETITION: u64 = 20 * MOST_REPEATED_STATES;
/// Random runs take one step for so many states of the search, which keeps them under a tenth of its time.
const STATES_FOR_A_STEP: u64 = 128;
/// They take at least so many steps after a search that covers many instances, as each needs runs of its own.
const LEAST_STEPS: u64 = 8_000;

/// What has been done to test the promises of a search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tested {
    /// The search was repeated without ample sets.
    pub(super) is_repeated: bool,
    /// It was repeated without any reduction that rests on a promise.
    pub(super) is_exact: bool,
    /// The search was one shard, and random runs violated these properties. Some shard must find that too.
    pub(crate) violated_elsewhere: PropertySet,
}

/// A search that has ended, as far as its promises are concerned.
#[derive(Clone, Copy)]
pub(crate) struct Promises<'a> {
    pub(crate) reductions: Reductions,
    pub(crate) limits: &'a Limits,
    pub(crate) shard: Shard,
    /// Gives a random one of the instances that all shards cover together.
    pub(crate) draw: &'a Draw<'a>,
}

/// The packed engine's check of one instance, with its promises tested.
pub(super) fn check_instance(system: &System, reductions: Reductions, limits: &Limits) -> Findings {
    let (mut findings, plan) = (packed::check(system, reductions, limits), Plan::of(system, reductions));
    let counts_robots = plan.uses(Shortcut::RobotCounts) && system.protocol.invariants().are_stated();
    if findings.cutoff.is_none() && (counts_robots || relies_on_commuting(system, reductions)) {
        let promises = Promises { reductions, limits, shard: Shard::WHOLE, draw: &|_| Some(system.clone()) };
        promises.repeat(&mut findings, |limits| Some(packed::check(system, Reductions::NONE, limits)));
        findings.tested.is_exact = findings.tested.is_repeated;
        if !findings.tested.is_exact {
            promises.test_on_runs(&mut findings, LEAST_STEPS / 8);
        }
    }
    findings
}

fn relies_on_commuting(system: &System, reductions: Reductions) -> bool {
    Plan::of(system, reductions).uses(Shortcut::AmpleSets) && !Commuting::of(&system.protocol).is_empty()
}

impl Promises<'_> {
    /// Tests those of a search over many instances. `again` repeats that search with other reductions.
    pub(crate) fn test(
        self,
        findings: &mut Findings,
        again: impl FnOnce(Reductions, &Limits) -> Option<Findings>,
    ) {
        let mut rng = Rng::new(0);
        let mut samples = (0..64).filter_map(|_| (self.draw)(&mut rng));
        if findings.cutoff.is_none() && samples.any(|system| relies_on_commuting(&system, self.reductions)) {
            self.repeat(findings, |limits| {
                again(Reductions { partial_order: false, ..self.reductions }, limits)
            });
        }
        if findings.cutoff.is_none() {
            self.test_on_runs(findings, LEAST_STEPS);
        }
    }

    /// For a search that suspects a violation and has found no instance with one: looks for it on random runs.
    pub(crate) fn confirm(self, findings: &mut Findings) {
        let found = walk::runs(self.draw, Reductions::NONE, PropertySet::default(), LEAST_STEPS, self.limits);
        if let Err(Doubt::Missed(property, execution)) = found {
            findings.cutoff = Some(Cutoff::FirstFailure);
            findings.submit(property, *execution);
            findings.heed_audit(1);
        }
    }

    /// The limits of a search that is part of the test. Its states are not among those that the user counts.
    fn limits(self) -> Limits {
        Limits {
            max_states: Some(MOST_STATES_OF_A_REPETITION),
            progress: Default::default(),
            has_suspect: Default::default(),
            ..self.limits.clone()
        }
    }

    /// If the search was small, takes in what it finds `again` without some promises.
    fn repeat(self, findings: &mut Findings, again: impl FnOnce(&Limits) -> Option<Findings>) {
        let limits = self.limits();
        let Some(again) = (findings.states <= MOST_REPEATED_STATES).then(|| again(&limits)).flatten() else {
            return;
        };
        // A repetition that is given up changes nothing, unless it suspected what the first search had not found.
        let is_in_doubt = limits.has_suspect.load(Relaxed) && findings.counterexamples.is_empty();
        findings.cutoff = match again.cutoff {
            Some(cutoff) if cutoff.ran_out() => is_in_doubt.then_some(Cutoff::Unconfirmed),
            other => other,
        };
        findings.tested.is_repeated = again.cutoff.is_none();
        for (property, execution) in again.counterexamples {
            if !findings.counterexamples.contains_key(&property) {
                self.admit_missed(findings, property, execution);
            }
        }
        findings.heed_audit(1);
    }

    fn test_on_runs(self, findings: &mut Findings, least_steps: u64) {
        let steps = least_steps.max(findings.states / STATES_FOR_A_STEP);
        // The least number of steps takes so little time that it need not keep to a deadline.
        let limits =
            Limits { deadline: self.limits.deadline.filter(|_| steps > LEAST_STEPS), ..self.limits() };
        loop {
            let found: PropertySet = findings.counterexamples.keys().copied().collect();
            let known = found | findings.tested.violated_elsewhere;
            match walk::runs(self.draw, self.reductions, known, steps, &limits) {
                Ok(()) => {}
                Err(Doubt::CutShort(cutoff)) => findings.cutoff = Some(cutoff),
                Err(Doubt::Missed(property, _)) if self.shard != Shard::WHOLE => {
                    findings.tested.violated_elsewhere.insert(property);
                    continue;
                }
                Err(Doubt::Missed(property, execution)) => self.admit_missed(findings, property, *execution),
                Err(Doubt::Interference(system, cause)) => {
                    findings.audit.record(Breach::of_promise(Claim::Commuting, cause));
                    // What the promise has hidden may be a violation.
                    findings.recall(packed::check(&system, Reductions::NONE, &limits));
                }
            }
            return findings.heed_audit(1);
        }
    }

    /// Records a violation that the search did not find, and works out which promise hid it.
    fn admit_missed(self, findings: &mut Findings, property: Property, execution: Execution) {
        let (system, limits) = (execution.system.clone(), self.limits());
        findings.submit(property, execution);
        let only_partial_order = Reductions { partial_order: true, ..Reductions::NONE };
        let hides_it =
            |reductions| packed::check(&system, reductions, &limits).verdict() == super::Verdict::Holds;
        let breach = if relies_on_commuting(&system, self.reductions) && hides_it(only_partial_order) {
            match walk::runs(
                &|_| Some(system.clone()),
                self.reductions,
                findings.checked,
                LEAST_STEPS,
                &limits,
            ) {
                Err(Doubt::Interference(_, cause)) => Breach::of_promise(Claim::Commuting, cause),
                _ => Breach::of_promise(
                    Claim::Stable,
                    format!("taking commuting moves first hid a violation of {property}"),
                ),
            }
        } else {
            let cause = format!(
                "{property} is violated in a state that the search took for another, in which it is not"
            );
            Breach::of_promise(Claim::Symmetric, cause)
        };
        findings.audit.record(breach);
        findings.cutoff = Some(Cutoff::Breach);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Grain;
    use crate::library::Catalog;
    use crate::{Graph, Instance};

    #[test]
    fn a_repetition_that_is_given_up_after_a_suspect_leaves_the_search_inconclusive() {
        for (flaws, cutoff) in [(vec![], None), (vec!["no-cut".to_owned()], Some(Cutoff::Unconfirmed))] {
            let protocol = Catalog::built_in().choose(Some("port-one-merge"), &flaws).unwrap().protocol;
            let graph = Graph::from_ports(&[vec![1, 2], vec![0, 3], vec![0], vec![1]]).unwrap();
            let instance = Instance::with_counts(graph, &[(0, 2), (1, 2)]).unwrap();
            let system = System::new(instance, protocol.clone(), Grain::Party, false).unwrap();
            let (limits, mut findings) = (&Limits::default(), Findings::new(&protocol));
            let promises =
                Promises { reductions: Reductions::ALL, limits, shard: Shard::WHOLE, draw: &|_| None };
            promises.repeat(&mut findings, |limits| {
                packed::check(&system, Reductions::ALL, limits);
                Some(Findings { cutoff: Some(Cutoff::StateLimit), ..Findings::new(&protocol) })
            });
            assert_eq!(findings.cutoff, cutoff);
        }
    }
}
