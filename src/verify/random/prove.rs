//! The searches over all graphs, against the kernel's search of every instance on a few small ones.

use super::case::{Model, assert_both_occur, cases, instances, is_whole_suite};
use super::feature::{Covered, Feature};
use super::limits;
use super::oracle::{Expected, Observed};
use super::scenes::Scenes;
use crate::kernel::{Grain, Snapshot};
use crate::plan::{Reductions, Shortcut};
use crate::verify::prove::{Scope, for_each_step, prove};
use crate::verify::{Cutoff, Limits, Shard};
use crate::{Graph, Verdict};

const MAX_DEGREE: u32 = 2;
const SCOPE: Scope = Scope { robots: 3, max_degree: Some(MAX_DEGREE), shard: Shard::WHOLE };

/// All that the abstraction must keep of a scene.
fn abstracted(scenes: Scenes) -> Scenes {
    scenes.without_turns().without_port_numbers(None).with_ranked_labels().without_ids().without_graph()
}

#[test]
fn a_proof_covers_the_scenes_and_the_violations_of_small_graphs() {
    let graph = |nodes, edges: &[_]| Graph::from_edges(nodes, edges).unwrap();
    // The second has a node without edges.
    let graphs = [graph(3, &[(0, 1), (1, 2)]), graph(3, &[(0, 1)])];
    let each: Vec<_> = graphs.iter().flat_map(|graph| instances(graph, SCOPE.robots)).collect();
    let (mut covered, mut verdicts, mut walked) = (Covered::default(), Vec::new(), 0);
    for case in cases() {
        let observed = Observed::new(&case.algorithm);
        if SCOPE.admit(&observed.protocol).ok() != Some(Shortcut::AnyGraph) {
            continue;
        }
        let is_in_scope =
            case.instance.robot_count() == 3 && case.instance.graph().max_degree() <= MAX_DEGREE;
        let mut expected = Expected::default();
        for instance in each.iter().chain(is_in_scope.then_some(&case.instance)) {
            expected.add(observed.search(&Model::PLAIN.system(instance, &observed.protocol, Grain::Party)));
        }

        let findings = prove(&case.algorithm.protocol(), SCOPE, Reductions::ALL, &limits(), None).unwrap();
        assert!(findings.breach().is_none(), "{case}: {:?}", findings.breach());
        for &property in &expected.violated {
            assert_ne!(findings.verdict_on(property), Verdict::Holds, "{case}: {property}");
        }
        for (&property, execution) in &findings.counterexamples {
            assert!(execution.violates(property), "{case}: {property}");
            assert!(execution.system.graph().max_degree() <= MAX_DEGREE, "{case}: {property}");
        }
        verdicts.push(findings.verdict());

        // A proof stops at the first violation. This walk of the same abstraction goes on, and takes no shortcut.
        // Robots that park on a free node drop out of it, which `prove` treats as a violation.
        let mut loses_robots = false;
        let mut visit = |_: &Snapshot, after: &Snapshot| loses_robots |= after.miscounted;
        let walk = || for_each_step(&observed.protocol, SCOPE.robots, MAX_DEGREE, &limits(), &mut visit);
        let (cutoff, scenes) = observed.recorder.during(walk);
        if loses_robots {
            assert_ne!(findings.verdict(), Verdict::Holds, "{case}");
        } else if cutoff.unwrap().is_none() {
            abstracted(scenes)
                .assert_includes(&abstracted(expected.scenes), &format!("{case}: scenes were missed"));
            walked += 1;
        }
        covered.add(case, Model::PLAIN);
    }
    let refused = [
        Feature::Told,
        Feature::Solitary,
        Feature::Numbers,
        Feature::NamedInvariants,
        Feature::TurnInvariants,
    ];
    covered.assert_all_but(&[&refused[..], &Feature::FACE_TO_FACE, &Feature::OF_MODELS].concat());
    let has_both = verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Violated);
    assert!(has_both && walked >= 40 || !is_whole_suite(), "{walked} walks, {verdicts:?}");
}

#[test]
fn the_unfolding_covers_the_scenes_and_the_violations_of_small_graphs() {
    let graph = |nodes, edges: &[_]| Graph::from_edges(nodes, edges).unwrap();
    let graphs = [graph(3, &[(0, 1), (1, 2)]), graph(3, &[(0, 1), (1, 2), (0, 2)]), graph(3, &[(0, 1)])];
    let each: Vec<_> = graphs.iter().flat_map(|graph| instances(graph, SCOPE.robots)).collect();
    let mut verdicts = Vec::new();
    for case in cases() {
        let observed = Observed::new(&case.algorithm);
        if SCOPE.admit(&observed.protocol).ok() != Some(Shortcut::Unfolding) {
            continue;
        }
        let mut expected = Expected::default();
        // Each case takes a seventh of the instances.
        for instance in each.iter().skip(case.number as usize % 7).step_by(7) {
            expected.add(observed.search(&Model::PLAIN.system(instance, &observed.protocol, Grain::Party)));
        }
        let limits = Limits { max_states: Some(50_000), ..limits() };
        let search = || prove(&observed.protocol, SCOPE, Reductions::ALL, &limits, None).unwrap();
        let (findings, scenes) = observed.recorder.during(search);
        assert!(findings.breach().is_none(), "{case}: {:?}", findings.breach());
        for (&property, execution) in &findings.counterexamples {
            assert!(execution.violates(property), "{case}: {property}");
            assert!(execution.system.graph().max_degree() <= MAX_DEGREE, "{case}: {property}");
        }
        if findings.verdict() == Verdict::Holds {
            assert!(expected.violated.is_empty(), "{case}: {:?}", expected.violated);
            let nameless =
                |scenes: Scenes| scenes.without_turns().without_places_of_robots().without_node_names();
            nameless(scenes)
                .assert_includes(&nameless(expected.scenes), &format!("{case}: scenes were missed"));
        }
        assert_ne!(
            findings.cutoff,
            Some(Cutoff::Unconfirmed),
            "{case}: every path of the unfolding is a real run"
        );
        verdicts.push(findings.verdict());
    }
    assert_both_occur(&verdicts);
}
