//! Observations as a Coq file, for `proofs/coq/Refinement.v` to confirm.
//!
//! Coq takes longer to read a term than to check a step, so each traversal gets a short name.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::Observations;
use super::abstraction::{AbstractState, Activity, Traversal};

/// Coq's parser recurses over a list, so a lemma has only so many observations.
const PER_LEMMA: usize = 500;

impl Observations {
    /// The same observations give the same text.
    pub(crate) fn to_coq(&self) -> String {
        let mut names = Names::default();
        let mut lines = Vec::new();
        for state in BTreeSet::from_iter(self.starts()) {
            lines.push(format!("Start {}", names.state(state)));
        }
        for (before, after) in BTreeSet::from_iter(&self.steps) {
            lines.push(format!("Step {} {}", names.state(before), names.state(after)));
        }
        for (state, waiter, awaited) in BTreeSet::from_iter(&self.waits) {
            lines.push(format!("Wait {} {waiter} {awaited}", names.state(state)));
        }
        for state in BTreeSet::from_iter(&self.ends) {
            lines.push(format!("Still {}", names.state(state)));
        }
        let mut text = "From Disperse Require Import Refinement.\n\n".to_owned();
        text += &names.definitions;
        for (number, chunk) in lines.chunks(PER_LEMMA).enumerate() {
            let list = chunk.join(";\n  ");
            let _ =
                write!(text, "\nLemma seen_{number} : Forall allowed [\n  {list}].\nProof. confirm. Qed.\n");
        }
        text
    }
}

#[derive(Default)]
struct Names {
    numbers: BTreeMap<Traversal, usize>,
    definitions: String,
}

impl Names {
    fn state(&mut self, state: &AbstractState) -> String {
        let names: Vec<_> = state.iter().map(|&traversal| format!("t{}", self.number(traversal))).collect();
        format!("[{}]", names.join("; "))
    }

    fn number(&mut self, traversal: Traversal) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(traversal).or_insert_with(|| {
            let Traversal { size, spare, locked, .. } = traversal;
            let activity = activity(traversal.activity);
            let _ = writeln!(self.definitions, "Definition t{next} := T {activity} {size} {spare} {locked}.");
            next
        })
    }
}

fn activity(activity: Activity) -> String {
    match activity {
        Activity::Growing => "Growing".to_owned(),
        Activity::Resting => "Resting".to_owned(),
        Activity::Exploring(host, to_go) => format!("(Exploring {host} {to_go})"),
        Activity::Returning(host) => format!("(Returning {host})"),
        Activity::Informing(victim) => format!("(Informing {victim})"),
        Activity::Awaiting(victim) => format!("(Awaiting {victim})"),
        Activity::Dismantling(victim) => format!("(Dismantling {victim})"),
        Activity::Joining(host) => format!("(Joining {host})"),
        Activity::Homing => "Homing".to_owned(),
        Activity::Gone => "Gone".to_owned(),
    }
}
