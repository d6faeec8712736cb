//! What the searches need to know of a state space, whether that is of one graph or of all graphs.

use std::fmt::Debug;
use std::hash::Hash;

use smallvec::SmallVec;

use super::sleep::ReadWriteSet;
use crate::kernel::{Outcome, Property, PropertySet, RobotId, Step, System};
use crate::kernel::{Snapshot, Status};
use crate::plan::{Plan, Reductions};

/// Marks a crash in [`Successor::party`]. The other bits are then the index of the crashing robot in the
/// order of IDs.
pub(super) const CRASH: u8 = 0x80;

/// The most steps in a *dash*: a chain of commuting steps of one party, which the search takes together with
/// the step before them, without storing the states in between. The bound is needed because commuting steps
/// may form a cycle.
pub(crate) const LONGEST_DASH: usize = 64;

/// A robot's index among these IDs, which are in ascending order.
pub(super) fn index_of(ids: &[RobotId], robot: RobotId) -> u8 {
    ids.partition_point(|&id| id < robot) as u8
}

/// A state space. The parties of a state keep their indices from step to step, until one of them ends. No
/// party is ever added.
pub(crate) trait Space {
    type State: Clone;
    /// What a step changes in a state. Most steps lead to a finished state, which then need not be built.
    type Delta;

    /// Whether [`follow`](Self::follow) or [`order`](Self::order) reads the state that it is given. If
    /// neither does, a search does not keep the states of its path.
    const LOOKS_BACK: bool = true;

    /// The initial states, in an order that does not depend on the thread.
    fn starts(&mut self) -> Vec<Self::State>;

    /// Appends the steps from `state`, and describes the state in `found`.
    fn steps(&mut self, state: &Self::State, steps: &mut Vec<Successor<Self::Delta>>, found: &mut Expansion);

    /// The read and write sets of a step, for sleep sets. A step has them only if it is its party's only one.
    fn accesses(_step: &Successor<Self::Delta>) -> Option<ReadWriteSet> {
        None
    }

    /// Adds the violated invariants that `steps` has left out to `found`. A search calls this while it waits
    /// for prefetches from its table.
    fn judge(&self, _found: &mut Expansion) {}

    /// Overwrites `next` with the state that `step` leads to from `state`.
    fn follow(&mut self, state: &Self::State, step: &Successor<Self::Delta>, next: &mut Self::State);

    /// States that have the same fingerprint are equal up to a renaming.
    fn fingerprint(&mut self, state: &Self::State) -> u128;

    fn fingerprint_after(&mut self, state: &Self::State, step: &Successor<Self::Delta>) -> u128;

    /// A canonical order of the parties: those of two states with the same fingerprint correspond to each
    /// other in this order. It may differ from one copy of the space to another.
    fn order(&mut self, state: &Self::State) -> Order;

    /// Is shown each suspect of a depth-first search, with the index of the initial state that led to it. The state
    /// is the right one only if the space [looks back](Self::LOOKS_BACK).
    fn suspect(&mut self, _start: usize, _state: &Self::State) {}

    /// Appends the successors of `state` to `successors`, and puts its snapshot and its violated invariants
    /// in `found`.
    fn expand(
        &mut self,
        state: &Self::State,
        successors: &mut Vec<Successor<Self::State>>,
        found: &mut Expansion,
    ) {
        let mut steps = Vec::new();
        self.steps(state, &mut steps, found);
        self.judge(found);
        for step @ &Successor { party, turns, also, stride, pace, choice, .. } in &steps {
            let mut next = state.clone();
            self.follow(state, step, &mut next);
            successors.push(Successor { state: next, party, turns, also, stride, pace, choice });
        }
    }
}

/// The state space of one instance, whose paths are runs of the kernel.
pub(crate) trait Concrete: Space<State: Debug + Eq + Hash + Send + Sync> + Send + 'static {
    fn new(system: &System, reductions: Reductions) -> Self;

    fn system(&self) -> &System;

    /// The kernel's step that corresponds to a step from `state`.
    fn step<T>(&self, state: &Self::State, step: &Successor<T>) -> Step;

    /// The value that stands for a state in the digest of an algorithm's behaviour. Stored reports carry that
    /// digest, so this must stay the same when fingerprints change.
    fn digest(&mut self, state: &Self::State) -> u128 {
        self.fingerprint(state)
    }

    /// The leaders of the other parties whose turns `step` takes, as in [`System::taken_over`].
    fn taken_over(&self, _state: &Self::State, _step: Step) -> Vec<RobotId> {
        Vec::new()
    }
}

/// A state space that covers every port labelling of a graph.
pub(crate) trait Labelled: Concrete {
    /// Whether it does so for this system under this plan.
    fn can_cover(system: &System, plan: Plan) -> bool;

    /// The system on a labelling that agrees with all that the state has decided.
    fn labelled(&self, state: &Self::State) -> Option<System>;
}

/// The indices of all parties of a state, in some order.
pub(crate) type Order = SmallVec<[u8; 16]>;

/// A step from some state, with its result.
#[derive(Clone, Copy)]
pub(crate) struct Successor<S> {
    /// The state that the step leads to, or its delta from the state before.
    pub(crate) state: S,
    pub(crate) party: u8,
    /// Under the synchronous schedule, the number of turns that the step ends: its own, and the idle ones
    /// before it.
    pub(crate) turns: u8,
    /// A bit for each other party whose turn the step takes too.
    pub(crate) also: u64,
    pub(crate) stride: Stride,
    pub(crate) pace: Pace,
    /// In the kernel's state space, the step's index among the [choices](System::choices) of its state.
    pub(crate) choice: u32,
}

impl<S> Successor<S> {
    /// A step that takes no other party's turn, and is not part of a round.
    #[inline(always)]
    pub(crate) fn new(state: S, party: u8, pace: Pace) -> Self {
        Self { state, party, turns: 0, also: 0, stride: Stride::None, pace, choice: 0 }
    }

    /// A bit for each party whose turn the step takes.
    #[inline]
    pub(super) fn serves(&self) -> u64 {
        self.also | 1u64.checked_shl(self.party.into()).unwrap_or(0)
    }
}

/// What a step means for measuring time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// No robot did anything. The search only decided something that it had left open.
    Idle,
    Stays,
    Moves,
}

impl From<Outcome> for Pace {
    #[inline]
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Waited | Outcome::Faulted(_) => Self::Idle,
            Outcome::Moved(_) => Self::Moves,
            _ => Self::Stays,
        }
    }
}

/// How a step went through a node's ports, in a search that leaves the node's degree open. A real node has
/// finitely many ports, so no run takes infinitely many `Onward` steps without `Afresh` ones, which are all
/// other requests for a next port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stride {
    #[default]
    None,
    /// The step went from the port that was last handed out to the next one, without wrapping round.
    Onward,
    Afresh,
}

/// What a search learns about a state when it expands it.
#[derive(Default)]
pub(crate) struct Expansion {
    pub(crate) snapshot: Snapshot,
    pub(crate) violated: PropertySet,
    /// A bit for each party in the sleep set, whose steps are not wanted. These parties are ready, and their
    /// steps do not commute.
    pub(crate) asleep: u64,
    /// A bit for each party to which fairness owes no turn in this state.
    pub(crate) excused: u64,
    /// The branches of the algorithm that have been taken from any state so far.
    pub(crate) coverage: u64,
}

impl Expansion {
    /// Prepares for a state with this number of parties. The caller must then overwrite the snapshot's nodes
    /// and parties.
    #[inline]
    pub(crate) fn reset(&mut self, parties: usize) {
        self.snapshot.parties.truncate(parties);
        self.snapshot.over_budget = false;
        self.violated = PropertySet::default();
    }

    /// Reduces the state's successors, which are those from index `from` on, to the ones that must be
    /// explored. The snapshot must be complete. `ample_party` is a party whose steps commute with all others,
    /// and so form an ample set.
    #[inline]
    pub(crate) fn conclude<S>(
        &mut self,
        successors: &mut Vec<Successor<S>>,
        from: usize,
        ample_party: Option<u8>,
    ) {
        let parties = self.snapshot.parties.iter().rev();
        self.excused = parties.fold(0, |mask, party| mask << 1 | u64::from(party.status != Status::Ready));
        if self.snapshot.is_still() && !self.snapshot.is_dispersed() {
            self.violated.insert(Property::EventualDispersion);
        }
        if self.snapshot.over_budget {
            successors.truncate(from);
        } else if let Some(party) = ample_party {
            // This takes the place of a cycle proviso. The other parties were not offered a turn, so they are
            // excused, and a cycle through this state cannot be dismissed as unfair to them.
            self.excused = !(1 << party);
            successors.extract_if(from.., |step| step.party != party).for_each(drop);
        }
    }
}
