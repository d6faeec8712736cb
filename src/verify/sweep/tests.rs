//! The reduced sweep against the unreduced one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::*;
use crate::graph::Graph;
use crate::verify::packed::Reductions;
use crate::verify::{Cutoff, Findings, Limits, Shard, Verdict, actor};
use crate::world::{Adversary, Claims, Grain, Protocol, System};
use crate::{Algorithm, Flaw, Subsume};

pub(super) const ASYNC: Scheduler =
    Scheduler { grain: Grain::Party, synchronous: false, adversary: Adversary::MILD };
const ALL: Symmetries = Symmetries { automorphisms: true, ids: true, lazy_ports: true };
const NONE: Symmetries = Symmetries { automorphisms: false, ids: false, lazy_ports: false };
const PLACEMENTS: Symmetries = Symmetries { lazy_ports: false, ..ALL };

fn plan(graphs: Vec<Graph>, algorithm: Subsume, symmetries: Symmetries) -> Plan {
    Plan::new(graphs, None, &Protocol::new(Arc::new(algorithm), &[]), ASYNC, symmetries).unwrap()
}

fn on_nodes(nodes: usize, symmetries: Symmetries) -> Plan {
    plan(connected_graphs(nodes).unwrap(), Subsume::default(), symmetries)
}

fn run(plan: &Plan, from: Tally, engine: impl Fn(&System, &Limits) -> Findings + Sync) -> Outcome {
    let limits = &Limits { threads: 2, ..Limits::default() };
    Sweep { plan, shard: Shard::WHOLE, keep_going: true, limits, engine: &engine }
        .run(from, |_| Ok(()))
        .unwrap()
}

#[test]
fn the_weights_account_for_every_instance() {
    let weight = |plan: Plan| plan.searches().map(|search| search.weight).sum::<u128>();
    for bits in 0..8 {
        let symmetries =
            Symmetries { automorphisms: bits & 1 != 0, ids: bits & 2 != 0, lazy_ports: bits & 4 != 0 };
        assert_eq!(weight(on_nodes(3, symmetries)), 270);
        assert_eq!(weight(on_nodes(4, symmetries)), 381_440);
    }
    assert_eq!(on_nodes(4, NONE).searches().count(), 381_440);
    assert_eq!(weight(on_nodes(5, ALL)), 26_721_912_500);
}

/// Not only the verdict: the weights of the failing searches add up to the number of failing instances.
#[test]
fn a_representative_fails_exactly_if_those_that_it_stands_for_do() {
    let limits = Limits { threads: 1, ..Limits::default() };
    for flaw in [Flaw::WaitForResting, Flaw::NoTiebreak, Flaw::StaleBlock] {
        let failing = |symmetries| {
            let plan =
                plan(vec![Graph::family("path:4").unwrap()], Subsume::default().with_flaw(flaw), symmetries);
            let fails = |system| actor::check(&system, &limits).verdict() == Verdict::Violated;
            plan.searches()
                .filter(|search| fails(search.system(ASYNC).unwrap()))
                .map(|search| search.weight)
                .sum::<u128>()
        };
        let unreduced = failing(NONE);
        assert!(unreduced > 0, "{flaw}");
        for symmetries in
            [Symmetries { ids: true, ..NONE }, Symmetries { automorphisms: true, ..NONE }, PLACEMENTS]
        {
            assert_eq!(failing(symmetries), unreduced, "{flaw} {symmetries:?}");
        }
    }
}

#[test]
fn all_reductions_together_leave_every_verdict_as_it_is() {
    for flaw in [Flaw::WaitForResting, Flaw::NoTiebreak, Flaw::StaleBlock, Flaw::NoInform] {
        let verdicts = |symmetries, reductions| {
            let plan =
                plan(vec![Graph::family("star:4").unwrap()], Subsume::default().with_flaw(flaw), symmetries);
            let outcome =
                run(&plan, Tally::default(), |system, limits| plan.check(system, reductions, limits));
            (outcome.findings.verdicts().collect::<Vec<_>>(), outcome.tally.instances)
        };
        assert_eq!(verdicts(ALL, Reductions::ALL), verdicts(NONE, Reductions::NONE), "{flaw}");
    }
}

#[test]
fn ids_are_reduced_only_where_nothing_but_the_order_of_labels_shows() {
    let ids = |claims, scheduler| Symmetries::sound_for(&claims, scheduler).ids;
    let claims = Subsume::default().claims();
    assert!(ids(claims, ASYNC));
    assert!(!ids(claims, Scheduler { synchronous: true, ..ASYNC }));
    assert!(!ids(Claims { solitary: true, ..claims }, ASYNC));
    assert!(!ids(Claims { barrier_by_port: true, ..claims }, ASYNC));
    assert!(!ids(Claims::default(), ASYNC));
}

#[test]
fn a_search_that_is_cut_short_covers_nothing_and_is_repeated_on_resuming() {
    let plan = on_nodes(3, PLACEMENTS);
    let calls = AtomicU64::new(0);
    let stopped = run(&plan, Tally::default(), |system, limits| {
        let cutoff = (calls.fetch_add(1, Relaxed) == 20).then_some(Cutoff::MemoryLimit);
        Findings { cutoff, ..actor::check(system, limits) }
    });
    assert_eq!(stopped.findings.verdict(), Verdict::Inconclusive);
    assert!((1..270).contains(&stopped.tally.instances));
    let (resumed, whole) =
        (run(&plan, stopped.tally, actor::check), run(&plan, Tally::default(), actor::check));
    assert_eq!((resumed.findings.verdict(), resumed.tally.instances), (Verdict::Holds, 270));
    assert_eq!(resumed.tally, whole.tally);
}

#[test]
fn resuming_does_not_forget_a_failure() {
    let flawed = Subsume::default().with_flaw(Flaw::WaitForResting);
    let plan = plan(connected_graphs(3).unwrap(), flawed, PLACEMENTS);
    let whole = run(&plan, Tally::default(), actor::check);
    let resumed = run(&plan, whole.tally.clone(), actor::check);
    assert_eq!(resumed.findings.verdict(), Verdict::Violated);
    assert_eq!((resumed.found_in, resumed.tally), (whole.found_in, whole.tally));
}
