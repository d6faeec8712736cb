//! What a verdict of `holds` still takes on trust about the algorithm, once the audit has found no breach.

use super::packed::Reductions;
use crate::world::Protocol;

/// What a search relies on, beyond what all do.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Trust {
    pub(crate) labels: bool,
    pub(crate) ports: bool,
    /// Those of the packed engine, if it searches.
    pub(crate) reductions: Option<Reductions>,
    pub(crate) crashes: bool,
}

impl Trust {
    /// Each completes "assuming that".
    pub(crate) fn assumptions(self, protocol: &Protocol) -> Vec<&'static str> {
        let (rules, alone) = (protocol.invariants(), self.reductions.is_some_and(|used| used.partial_order));
        let commutes =
            alone && rules.are_stable() && protocol.branches().iter().any(|branch| branch.commutes);
        let is_told = |name| protocol.told().contains(&name);
        let renames = protocol.is_own && self.reductions.is_some() && rules.promise_symmetry();
        let commutes = commutes && !self.crashes;
        let lines = [
            (is_told("n"), "the robots are told n beforehand"),
            (is_told("m"), "the robots are told m beforehand"),
            (is_told("k"), "the robots are told k beforehand"),
            (is_told("Δ"), "the robots are told Δ beforehand"),
            (true, "the algorithm depends on its arguments alone (each step gave the same result again)"),
            (true, "two memories are the same if `Hash`, `Eq` and `Debug` all take them to be"),
            (self.labels, "`ordered_labels` is true (no step called `number`, or changed with other labels)"),
            (self.ports, "`local_ports` is true (no step called `number`, or changed with other ports)"),
            (self.labels || self.ports, "its facts and invariants have those symmetries too"),
            (renames, "its invariants are `symmetric`, as they promise"),
            (commutes, "the moves that it declares to commute do so, and hide no broken invariant"),
            (
                protocol.claims().face_to_face,
                "a party is seen once all of it has arrived, and all that one step joins or sends happens at once",
            ),
            (
                protocol.inherits_invariants(),
                "its invariants have the parameters that they had when the checkpoint was made",
            ),
            (self.crashes, "a party outlives its leader, and its barrier knows at once who has crashed"),
        ];
        lines.into_iter().filter(|line| line.0).map(|line| line.1).collect()
    }
}
