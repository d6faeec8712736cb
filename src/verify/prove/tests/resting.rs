//! Compares the search with all reductions against the kernel. Commuting steps change only the order of a
//! run, so each real state in which no party has such a step must agree with a chart that the search visits.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::*;
use crate::kernel::{Event, World};
use crate::verify::prove::{chart::members, state::State};

/// The charts that are reachable from a placement, by the robots of their parties. The result is `None` if
/// the search does not reach them all, or if there are too many.
fn charts(space: &mut AnyGraph<'_>, placement: &Placement) -> Option<BTreeMap<Vec<u16>, Vec<State>>> {
    let (mut open, mut seen, mut charts) =
        (space.starts_of(placement, false), FxHashSet::default(), BTreeMap::new());
    let (mut moves, mut found) = (Vec::new(), Expansion::default());
    while let Some(state) = open.pop() {
        // A fingerprint keeps only the order of labels, and a real state has them all.
        let of_nodes = members(state.nodes).map(|node| space.memories.settled[state[node].memory].label_set);
        let of_parties = state.parties().iter().map(|party| space.memories.leader(party.actor).label_set);
        let labels = of_nodes.chain(of_parties).fold(0, |all, labels| all | labels);
        if !seen.insert((space.fingerprint(&state), labels)) {
            continue;
        }
        space.expand(&state, &mut moves, &mut found);
        let stops = [Property::NoRobotLost, Property::MemoryBound, Property::DeadlockFreedom];
        if seen.len() > 20_000 || stops.iter().any(|&property| found.violated.contains(property)) {
            return None;
        }
        open.extend(moves.drain(..).map(|step| step.state));
        let parties = sorted(state.parties().iter().map(|party| party.robots));
        charts.entry(parties).or_insert_with(Vec::new).push(state);
    }
    Some(charts)
}

fn sorted(parties: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut parties = Vec::from_iter(parties);
    parties.sort_unstable();
    parties
}

fn commutes(system: &System, world: &World, step: Step) -> bool {
    let Some(Event::Acted(activation)) = system.apply(&mut world.clone(), step) else { return false };
    let mut branches = system.protocol.branches_in(activation.effects.branches).peekable();
    matches!(activation.outcome, Outcome::Moved(_))
        && !activation.effects.changed_node()
        && branches.peek().is_some()
        && branches.all(|branch| branch.commutes)
}

/// Returns the number of states of random runs that were compared.
fn compare(protocol: &Protocol, placement: &[u16], max_degree: u32, runs: u64, case: &str) -> usize {
    let placements = [Placement::from_slice(placement)];
    let reductions = Reductions { robot_ids: false, ..Reductions::ALL };
    let mut space = AnyGraph::new(protocol, &placements, Some(max_degree), reductions);
    let Some(charts) = charts(&mut space, &placements[0]) else { return 0 };
    let (robots, mut compared) = (placement.iter().map(|set| u64::from(set.count_ones())).sum::<u64>(), 0);
    for seed in 0..runs {
        let (nodes, mut rng) = (robots + seed % 2, Rng::new(seed));
        let edges = (nodes - 1 + seed / 2 % 3).min(nodes * (nodes - 1) / 2);
        let graph = crate::graph::family(&format!("random:{nodes},{edges}"), seed).unwrap();
        if graph.max_degree() > max_degree {
            continue;
        }
        let sources = graph.nodes().zip(placement).map(|(node, &set)| crate::kernel::Source {
            node,
            robots: members(set).map(|bit| crate::kernel::RobotId(u32::from(bit) + 1)).collect(),
        });
        let instance = Instance::new(graph.shuffled_ports(seed), sources.collect()).unwrap();
        let system = System::new(instance, protocol.clone(), Grain::Party, false).unwrap();
        let mut world = system.initial();
        for _ in 0..100 {
            let steps = system.steps(&world);
            if !steps.iter().any(|&step| commutes(&system, &world, step)) {
                let parties = world.nodes.iter().flat_map(|node| &node.parties);
                let mut images = charts
                    .get(&sorted(parties.map(|party| meaning::bits(&party.members))))
                    .into_iter()
                    .flatten();
                let agrees = |image| meaning::stands_for(image, &space.memories, &system, &world);
                assert!(images.any(agrees), "{case}, run {seed}: no chart for {world:?}");
                compared += 1;
            }
            let Some(&step) = steps.get(rng.below(steps.len().max(1))) else { break };
            system.apply(&mut world, step).unwrap();
        }
    }
    compared
}

#[test]
fn subsume_rests_in_no_state_that_the_shortcuts_leave_out() {
    for algorithm in [Subsume::default(), Subsume::default().linear()] {
        for placement in [&[0b00011, 0b11100][..], &[0b00001, 0b00110, 0b11000], &[0b01111, 0b10000]] {
            assert!(compare(&subsume(algorithm, &[]), placement, 3, 150, "subsume") > 500, "{placement:?}");
        }
    }
}

#[test]
fn nor_does_a_random_algorithm() {
    let scope = Scope { robots: 4, max_degree: Some(3), shard: Shard::WHOLE };
    let mut compared = 0;
    for (seed, protocol, case) in crate::verify::random::taking_shortcuts() {
        let (placement, max_degree) =
            [(&[0b011, 0b100][..], 3), (&[0b0011, 0b1100], 2), (&[0b0111, 0b1000], 2)][seed as usize % 3];
        if scope.admit(&protocol).is_ok_and(|method| method == crate::plan::Shortcut::AnyGraph) {
            compared += compare(&protocol, placement, max_degree, 60, &case);
        }
    }
    assert!(compared > 1000, "{compared}");
}
