//! What a verdict of `holds` rests on, once the audit has found no breach.

use super::Findings;
use super::promises::Tested;
use crate::kernel::Protocol;
use crate::plan::{Commuting, Feature, Features, Shortcut};
use crate::wording::listed;

/// Lists the assumptions, each as a clause that completes "assuming that". `variants` are the algorithm as it
/// is on each instance that was searched, and `used` are the shortcuts that the search took.
pub(crate) fn assumptions<'a>(
    variants: impl Iterator<Item = &'a Protocol> + Clone,
    features: Features,
    used: &[Shortcut],
    findings: &Findings,
) -> Vec<String> {
    let uses = |shortcut| used.contains(&shortcut);
    let any = |test: &dyn Fn(&Protocol) -> bool| variants.clone().any(test);
    let commutes = uses(Shortcut::AmpleSets) && any(&|protocol| !Commuting::of(protocol).is_empty());
    let reductions = used.iter().filter(|&&one| !matches!(one, Shortcut::AnyGraph | Shortcut::Unfolding));
    let reductions = reductions.filter(|&&one| one != Shortcut::AmpleSets || commutes);
    let reductions: Vec<_> = reductions.map(|one| one.name()).collect();
    let (is_abstract, is_unfolded) = (uses(Shortcut::AnyGraph), uses(Shortcut::Unfolding));
    let has_all_graphs = is_abstract || is_unfolded;
    let (labels, ports) = (is_abstract || uses(Shortcut::IdOrder), is_abstract || uses(Shortcut::LazyPorts));
    let renames = labels
        || ports
        || is_unfolded
        || [Shortcut::RobotCounts, Shortcut::IsomorphicGraphs].into_iter().any(uses);
    let Tested { is_repeated, is_exact, .. } = findings.tested;
    let told =
        ["n", "m", "k", "Δ"].into_iter().filter(|name| any(&|protocol| protocol.told().contains(name)));
    let told = told.map(|name| format!("the robots are told {name} beforehand"));
    let lines: [(bool, &str); 22] = [
        (
            !features.has(Feature::Overlap),
            "a turn is atomic: nothing else happens between a party's reads and its writes",
        ),
        (
            features.has(Feature::Overlap),
            "cycles overlap, but a look reads its whole node at once, and a commit writes at once",
        ),
        (
            features.has(Feature::Liars),
            "a liar starts honestly, and can fake neither its ID nor its entry port; only the lies that the algorithm lists were tried",
        ),
        (
            features.has(Feature::MissingEdges),
            "the missing edges leave the graph connected, and a robot finds one out only by trying it",
        ),
        (
            features.has(Feature::OwnGoal) && uses(Shortcut::IsomorphicGraphs),
            "its goal is `symmetric`, as it promises (tested only where a random run comes to a stop)",
        ),
        (
            true,
            "the scheduler is weakly fair to each robot, and a party acts only once all of it has arrived",
        ),
        (
            features.has(Feature::FaceToFace),
            "a party is seen once all of it has arrived, and all that one step joins or sends happens at once",
        ),
        (
            features.has(Feature::Crashes),
            "a party outlives its leader, and its barrier knows at once who has crashed",
        ),
        (
            has_all_graphs,
            "the graph is finite, simple and undirected, and no component has more robots than nodes",
        ),
        (
            is_abstract,
            "every run on a real graph is a path of the abstraction, which reveals the graph as it is walked",
        ),
        (
            is_unfolded,
            "every run on a real graph is a path of the unfolding, which reveals the graph as it is walked",
        ),
        (is_unfolded, "k robots have the IDs 1 to k"),
        (has_all_graphs, "the memory budget of a large graph is no less than the least of a small one"),
        (!reductions.is_empty(), &format!("these reductions are sound: {}", listed(&reductions))),
        (true, "the algorithm depends on its arguments alone (each step gave the same result again)"),
        (true, "two memories are the same if `Hash`, `Eq` and `Debug` all take them to be"),
        (labels, "`ordered_labels` is true (no step called `number`, or changed with other labels)"),
        (ports, "`local_ports` is true (no step called `number`, or changed with other ports)"),
        (labels || ports, "its facts have those symmetries too (tested on random runs only)"),
        (
            renames && any(&|protocol| protocol.invariants().are_stated()) && !is_exact,
            "its invariants are `symmetric`, as they promise (tested on random runs only)",
        ),
        (
            commutes && !is_repeated,
            "the moves that it declares to commute do so, and hide no broken invariant (tested on random runs only)",
        ),
        (
            any(&|protocol| protocol.inherits_invariants(features.has(Feature::MissingEdges))),
            "its invariants, goal, `lies` and `blocked` have the parameters that they had when the checkpoint was made",
        ),
    ];
    told.chain(lines.into_iter().filter(|line| line.0).map(|line| line.1.to_owned())).collect()
}
