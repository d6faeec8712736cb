mod bookmarks;
mod hostile;
mod meaning;
mod resting;
mod shortcuts;
mod unfolded;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::*;
use crate::algorithm::IdPriority;
use crate::kernel::{Effects, Outcome, Property, Step};
use crate::rng::Rng;
use crate::verify::packed::{Carried, Done, MemoryId, PackedActor};
use crate::{Flaw, Subsume, Verdict};

fn subsume(base: Subsume, flaws: &[Flaw]) -> Protocol {
    let names: Vec<_> = flaws.iter().map(Flaw::to_string).collect();
    Protocol::new(Arc::new(flaws.iter().copied().fold(base, Subsume::with_flaw)), &names)
}

fn proved(protocol: &Protocol, robots: u32, max_degree: Option<u32>, reductions: Reductions) -> Findings {
    let scope = Scope { robots, max_degree, shard: Shard::WHOLE };
    prove(protocol, scope, reductions, &Limits::default(), None).unwrap()
}

/// The fingerprints of all states with this number of robots.
fn visited(protocol: &Protocol, robots: u32, max_degree: u32, reductions: Reductions) -> FxHashSet<u128> {
    let placements = placements(protocol, robots, reductions);
    let mut space = AnyGraph::new(protocol, &placements, Some(max_degree), reductions);
    let (starts, mut visited) = (space.starts(), FxHashSet::default());
    let walked = breadth_first(&mut space, &starts, &Limits::default(), |reached| {
        visited.insert(reached.space.fingerprint(reached.state));
        ControlFlow::Continue(())
    });
    walked.unwrap();
    visited
}

/// Takes random steps in `system` and the same steps in the abstraction, and returns how many.
fn follow(system: &System, space: &mut AnyGraph<'_>, visited: &FxHashSet<u128>, rng: &mut Rng) -> usize {
    let robots = |source: &crate::kernel::Source| source.robots.iter().map(|robot| 1 << (robot.0 - 1)).sum();
    let mut images = space.starts_of(&system.instance.sources().iter().map(robots).collect(), false);
    let (mut world, mut found) = (system.initial(), Expansion::default());
    for taken in 0..400 {
        images.retain(|image| meaning::stands_for(image, &space.memories, system, &world));
        assert!(!images.is_empty(), "no abstract state after {taken} steps on {:?}", system.instance);
        assert!(images.iter().all(|image| visited.contains(&space.fingerprint(image))));
        let steps = system.steps(&world);
        let Some(&step @ Step::Act { leader, .. }) = steps.get(rng.below(steps.len().max(1))) else {
            return taken;
        };
        system.apply(&mut world, step).unwrap();
        let mut next = Vec::new();
        for image in &images {
            let mut moves = Vec::new();
            space.expand(image, &mut moves, &mut found);
            let party = found.snapshot.parties.iter().position(|party| party.leader == leader);
            next.extend(moves.iter().filter(|step| Some(step.party.into()) == party).map(|step| step.state));
        }
        let mut seen = FxHashSet::default();
        next.retain(|image| seen.insert(format!("{image:?}")));
        images = next;
    }
    400
}

#[test]
fn dense_labels_give_the_same_fingerprints() {
    let protocol = subsume(Subsume::default(), &[]);
    let placements = placements(&protocol, 5, Reductions::ALL);
    let mut space = AnyGraph::new(&protocol, &placements, Some(3), Reductions::ALL);
    for placement in &placements {
        let [dense, plain] = [true, false].map(|dense| {
            let (starts, mut reached) = (space.starts_of(placement, dense), Vec::new());
            let walked = breadth_first(&mut space, &starts, &Limits::default(), |next| {
                reached.push(next.space.fingerprint(next.state));
                ControlFlow::Continue(())
            });
            walked.map(|()| reached).unwrap()
        });
        assert!(dense == plain && !dense.is_empty(), "{placement:?}");
    }
}

#[test]
fn every_state_of_a_concrete_run_maps_to_a_visited_state() {
    // Without ranks, `id-priority` has several fingerprints for one state, and the search needs just one.
    for (protocol, robots, max_degree, symmetry, glances) in [
        (subsume(Subsume::default(), &[]), 5, 4, true, true),
        (subsume(Subsume::default(), &[]), 5, 3, true, false),
        (subsume(Subsume::by_volume(), &[]), 4, 3, true, true),
        (subsume(Subsume::default().linear(), &[]), 5, 3, true, true),
        (Protocol::new(Arc::new(IdPriority), &[]), 5, 3, false, true),
    ] {
        let reductions = Reductions { partial_order: false, symmetry, glances, ..Reductions::ALL };
        let visited = visited(&protocol, robots, max_degree, reductions);
        let placements = placements(&protocol, robots, reductions);
        let mut space = AnyGraph::new(&protocol, &placements, Some(max_degree), reductions);
        let mut steps = 0;
        for seed in 0..1200 {
            let nodes = robots as u64 + seed % 3;
            let graph =
                crate::graph::family(&format!("random:{nodes},{}", nodes - 1 + seed / 3 % 4), seed).unwrap();
            if graph.max_degree() <= max_degree {
                let sources = 1 + seed as usize / 12 % 4;
                let graph = Arc::new(graph.shuffled_ports(seed));
                let instance = Instance::generated(graph, robots as usize, sources, seed).unwrap();
                let system = System::new(instance, protocol.clone(), Grain::Party, false).unwrap();
                steps += follow(&system, &mut space, &visited, &mut Rng::new(seed));
            }
        }
        assert!(steps > 3000, "only {steps} steps were compared");
    }
}

#[test]
fn each_reduction_saves_states_and_keeps_the_verdict() {
    let protocol = subsume(Subsume::default(), &[]);
    let all = proved(&protocol, 4, Some(3), Reductions::ALL);
    assert_eq!(all.verdict(), Verdict::Holds);
    for reductions in [
        Reductions { partial_order: false, ..Reductions::ALL },
        Reductions { robot_ids: false, ..Reductions::ALL },
        Reductions { symmetry: false, ..Reductions::ALL },
        Reductions { glances: false, ..Reductions::ALL },
        Reductions::NONE,
    ] {
        let findings = proved(&protocol, 4, Some(3), reductions);
        assert_eq!((findings.verdict(), findings.coverage), (Verdict::Holds, all.coverage), "{reductions:?}");
        assert!(findings.states > all.states, "{reductions:?}");
    }
}

#[test]
fn a_flaw_is_confirmed_on_a_graph_with_and_without_reductions() {
    for (flaw, robots, property) in [
        (Flaw::WaitForResting, 3, Property::DeadlockFreedom),
        (Flaw::UnmarkedHead, 3, Property::EventualDispersion),
        (Flaw::StaleBlock, 4, Property::DeadlockFreedom),
        (Flaw::NoTiebreak, 3, Property::LargerSubsumes),
    ] {
        for reductions in [Reductions::ALL, Reductions::NONE] {
            let findings = proved(&subsume(Subsume::default(), &[flaw]), 5, Some(2), reductions);
            let instance = &findings.counterexamples[&property].system.instance;
            assert_eq!((instance.robot_count(), instance.graph().max_degree()), (robots, 2), "{flaw}");
            assert!(findings.verdicts().all(|(_, verdict)| verdict != Verdict::Holds));
        }
    }
}

#[test]
fn a_tree_that_is_taken_apart_admits_no_stranger_over_a_cross_edge() {
    // A guest that got onto a finished node, beside a sibling that has been lifted, would break
    // `guests-on-stack`.
    let (protocol, limits) = (subsume(Subsume::default().linear(), &[]), Limits::default());
    let placements = [Placement::from_slice(&[0x0f, 0xf0])];
    let space = || AnyGraph::new(&protocol, &placements, Some(3), Reductions::ALL);
    let outcome = DepthFirstSearch::new(protocol.properties(), &limits).run(space);
    assert!(outcome.suspect.is_none() && outcome.cutoff.is_none(), "{outcome:?}");
}

#[test]
fn placements_are_compositions_or_else_partitions() {
    let protocol = subsume(Subsume::default(), &[]);
    assert_eq!(placements(&protocol, 5, Reductions::ALL).len(), 16);
    assert_eq!(placements(&protocol, 5, Reductions::NONE).len(), 52);
}

#[test]
fn a_lifted_node_unseals_all_of_its_tree_but_those_that_are_apart_from_it() {
    let (protocol, placements) = (subsume(Subsume::default(), &[]), [Placement::from_slice(&[3, 4, 8, 16])]);
    let mut space = AnyGraph::new(&protocol, &placements, Some(3), Reductions::ALL);
    let mut state = space.starts()[0];
    // Node 1 is apart from node 0 by its own `apart` set, and node 2 by that of node 0. Node 3 is apart only
    // from node 1.
    for (node, apart) in (0..).zip([0b0100, 0b0001, 0, 0b0010]) {
        (state[node].memory, state[node].apart, state[node].ports.sealed) = (state[0].memory, apart, 1);
    }
    let PackedActor::Led(leader) = state.parties()[0].actor else { panic!("the party has started") };
    let (outcome, effects) = (Outcome::Stayed, Effects { lifted: true, ..Effects::default() });
    let lift = Done {
        leader,
        settled: MemoryId::NONE,
        outcome,
        effects,
        carried: Carried::Nothing,
        commutes: false,
    };
    state.apply(0, 0, &lift, 0, &space.memories);
    assert_eq!(
        [1, 2, 3].map(|node| (state[node].ports.sealed, state[node].apart)),
        [(1, 0), (1, 0), (0, 0b0010)]
    );
}
