//! The tie between the code and the proofs: what exhaustive searches see, in the protocol's terms.
//!
//! Nothing here knows which steps the protocol allows. That relation is written once, in Coq, and Coq
//! checks what is collected here.

use rustc_hash::FxHashSet;

use super::Scene;
use super::abstraction::{AbstractState, Labels, Unfit, abstraction};

/// The distinct abstract steps, waits and ends of any number of searches.
#[derive(Debug, Default)]
pub(crate) struct Observations {
    pub(super) steps: FxHashSet<(AbstractState, AbstractState)>,
    /// The states that those steps lead to, without the traversals that are gone.
    reached: FxHashSet<AbstractState>,
    /// A state, who waits in it, and for whom.
    pub(super) waits: FxHashSet<(AbstractState, usize, usize)>,
    /// The states in which no robot can act.
    pub(super) ends: FxHashSet<AbstractState>,
    /// Turns of parties, most of which change nothing in the abstract.
    pub(crate) turns: u64,
    /// Set once a state without an abstraction has been seen.
    pub(crate) unfit: Option<Unfit>,
}

impl Observations {
    pub(crate) fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn wait_count(&self) -> usize {
        self.waits.len()
    }

    /// Takes in one turn of one party. After it, `waits` are the edges of the wait-for graph between the
    /// places of the parties, and `is_still` says whether no robot can act.
    pub(crate) fn add(&mut self, [before, after]: [&Scene<'_>; 2], waits: &[(usize, usize)], is_still: bool) {
        self.turns += 1;
        self.unfit = self.unfit.or(self.try_add(before, after, waits, is_still).err());
    }

    fn try_add(
        &mut self,
        before: &Scene<'_>,
        after: &Scene<'_>,
        waits: &[(usize, usize)],
        is_still: bool,
    ) -> Result<(), Unfit> {
        let (labels, survivors) = (Labels::of(before), Labels::of(after));
        let step = (abstraction(before, &labels)?, abstraction(after, &labels)?);
        if step.0 != step.1 && self.steps.insert(step) {
            self.reached.insert(abstraction(after, &survivors)?);
        }
        if is_still {
            self.ends.insert(abstraction(after, &survivors)?);
        }
        let tree = |place| after.parties().nth(place).and_then(|party| party.facts().tree);
        // A rider belongs to no traversal. It never waits, so it is on no cycle.
        for &(waiter, awaited) in waits.iter().filter(|&&(_, awaited)| tree(awaited).is_some()) {
            let (waiter, awaited) = (survivors.place(tree(waiter))?, survivors.place(tree(awaited))?);
            self.waits.insert((abstraction(after, &survivors)?, waiter, awaited));
        }
        Ok(())
    }

    /// The states that steps leave and none leads to. The protocol has no cycles, so if these are its
    /// initial states and the steps are its steps, every state that was seen is reachable in it.
    pub(super) fn starts(&self) -> impl Iterator<Item = &AbstractState> {
        self.steps.iter().map(|(before, _)| before).filter(|state| !self.reached.contains(*state))
    }
}
