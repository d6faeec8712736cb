//! An algorithm with its types erased, so that searches, replays and pictures are compiled once and
//! not once for each algorithm.

use std::sync::Arc;

use crate::kernel::{Algorithm, AnyMemory, Branch, Budget, Claims, Effects, Fault, Held, Invariants, Label};
use crate::kernel::{
    LeaderMemory, Observer, Order, Orders, Outcome, Panic, PartyFacts, Scale, SettledMemory,
};
use crate::kernel::{Remarks, Situation, Told, caught, launch, transition, typed};

/// The result of a step: the new memories, and what happened.
#[derive(Clone, Debug)]
pub(crate) struct Reply {
    pub(crate) leader: LeaderMemory,
    pub(crate) settled: Option<SettledMemory>,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    /// If the step is face to face, all that it did to robots, in order.
    pub(crate) orders: Vec<Order<LeaderMemory>>,
    pub(crate) remarks: Remarks,
}

/// A [`Reply`] whose memories are neither measured nor shared. The audit compares results in this form.
pub(crate) struct Plain {
    pub(crate) leader: Box<dyn AnyMemory>,
    pub(crate) settled: Option<Box<dyn AnyMemory>>,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    pub(crate) orders: Vec<Order<LeaderMemory>>,
}

impl Reply {
    /// The reply of a step that changes nothing. A party that is starting is given an empty memory.
    pub(crate) fn unchanged(
        actor: Actor<&LeaderMemory>,
        settled: Option<&SettledMemory>,
        outcome: Outcome,
    ) -> Self {
        let leader = match actor {
            Actor::New(_) => Held::new(PartyFacts::default(), ()),
            Actor::Led(leader) => leader.clone(),
        };
        let (settled, effects) = (settled.cloned(), Effects::default());
        Self { leader, settled, outcome, effects, orders: Vec::new(), remarks: Remarks::default() }
    }

    pub(crate) fn panicked(
        actor: Actor<&LeaderMemory>,
        settled: Option<&SettledMemory>,
        panic: &Panic,
    ) -> Self {
        let outcome = Outcome::Faulted(Fault::Panicked);
        let remarks = Remarks { failure: Some(panic.to_string()), figures: Vec::new() };
        Self { remarks, ..Self::unchanged(actor, settled, outcome) }
    }

    /// If the step is a fault, what is wrong with it, as words that complete "the party ...".
    pub(crate) fn complaint(&self) -> Option<String> {
        let Outcome::Faulted(fault) = self.outcome else { return None };
        Some(self.remarks.failure.clone().unwrap_or_else(|| fault.to_string()))
    }

    /// The branches in which the party waits, if it does. A wait is not a step, so coverage must ask for these
    /// separately.
    pub(crate) fn wait_branches(&self) -> u64 {
        if self.outcome == Outcome::Waited { self.effects.branches } else { 0 }
    }

    pub(crate) fn plain(&self) -> Plain {
        let settled = self.settled.as_ref().map(|memory| memory.plain().boxed());
        Plain {
            leader: self.leader.plain().boxed(),
            settled,
            outcome: self.outcome,
            effects: self.effects,
            orders: self.orders.clone(),
        }
    }
}

/// The party that takes a turn: one that is starting, with its label, or one that has started, with its
/// leader's memory.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Actor<L> {
    New(Label),
    Led(L),
}

/// The methods of [`Algorithm`] that searches call, on memories of any type.
pub(crate) trait Erased: Observer + Send + Sync {
    fn name(&self) -> &str;
    fn budget(&self, scale: Scale) -> Budget;
    /// `no-lost-write` is among the invariants if cycles `overlap`.
    fn declarations(&self, overlap: bool) -> (Claims, &'static [Branch], Invariants);
    fn lies(&self) -> Vec<LeaderMemory>;
    fn blocked(&self, leader: &LeaderMemory) -> LeaderMemory;
    fn told(&self, told: &Told) -> Option<Arc<dyn Erased>>;
    fn start(&self, label: Label, settled: Option<&SettledMemory>, situation: Situation<'_>) -> Reply;
    fn step(&self, leader: &LeaderMemory, settled: Option<&SettledMemory>, situation: Situation<'_>)
    -> Reply;
    /// Takes a step for the audit. A panic is not caught.
    fn rehearse(
        &self,
        actor: Actor<&dyn AnyMemory>,
        settled: Option<&dyn AnyMemory>,
        at: Situation<'_>,
    ) -> Plain;

    /// Takes a step. A panic in it is a fault.
    #[inline]
    fn turn(&self, actor: Actor<&LeaderMemory>, settled: Option<&SettledMemory>, at: Situation<'_>) -> Reply {
        let reply = caught(|| match actor {
            Actor::New(label) => self.start(label, settled, at),
            Actor::Led(leader) => self.step(leader, settled, at),
        });
        reply.unwrap_or_else(|panic| Reply::panicked(actor, settled, &panic))
    }
}

impl<A: Algorithm> Erased for A {
    fn name(&self) -> &str {
        Algorithm::name(self)
    }

    fn budget(&self, scale: Scale) -> Budget {
        Algorithm::budget(self, scale)
    }

    fn declarations(&self, overlap: bool) -> (Claims, &'static [Branch], Invariants) {
        let claims = self.claims();
        let invariants = Invariants::new(self.invariants(), self.goal(), claims.properties, overlap);
        (claims, self.branches(), invariants)
    }

    fn lies(&self) -> Vec<LeaderMemory> {
        Algorithm::lies(self).into_iter().map(|lie| Held::new(self.party_facts(&lie), lie)).collect()
    }

    fn blocked(&self, leader: &LeaderMemory) -> LeaderMemory {
        let mut me = leader.typed::<A::Leader>().clone();
        Algorithm::blocked(self, &mut me);
        Held::new(self.party_facts(&me), me)
    }

    fn told(&self, told: &Told) -> Option<Arc<dyn Erased>> {
        Some(Arc::new(Algorithm::told(self, told)?))
    }

    fn start(&self, label: Label, settled: Option<&SettledMemory>, situation: Situation<'_>) -> Reply {
        let mut typed = settled.map(|held| held.typed::<A::Settled>().clone());
        let mut remarks = Remarks::default();
        let (leader, outcome, effects) = launch(self, label, &mut typed, situation, &mut remarks);
        let settled = typed.map(|memory| Held::new(self.node_facts(&memory), memory));
        Reply {
            leader: Held::new(self.party_facts(&leader), leader),
            settled,
            outcome,
            effects,
            orders: Vec::new(),
            remarks,
        }
    }

    fn step(
        &self,
        leader: &LeaderMemory,
        settled: Option<&SettledMemory>,
        situation: Situation<'_>,
    ) -> Reply {
        let mut typed = settled.map(|held| held.typed::<A::Settled>().clone());
        let mut remarks = Remarks::default();
        let (me, outcome, effects, orders) =
            ordered(self, leader.typed(), &mut typed, situation, &mut remarks);
        let leader =
            if me == *leader.typed() { leader.clone() } else { Held::new(self.party_facts(&me), me) };
        let settled = if effects.changed_node() {
            typed.map(|memory| Held::new(self.node_facts(&memory), memory))
        } else {
            settled.cloned()
        };
        Reply { leader, settled, outcome, effects, orders, remarks }
    }

    fn rehearse(
        &self,
        actor: Actor<&dyn AnyMemory>,
        settled: Option<&dyn AnyMemory>,
        at: Situation<'_>,
    ) -> Plain {
        let mut settled = settled.map(|memory| typed::<A::Settled>(memory).clone());
        let (leader, outcome, effects, orders) = match actor {
            Actor::New(label) => {
                let (leader, outcome, effects) =
                    launch(self, label, &mut settled, at, &mut Remarks::default());
                (leader, outcome, effects, Vec::new())
            }
            Actor::Led(leader) => ordered(self, typed(leader), &mut settled, at, &mut Remarks::default()),
        };
        Plain {
            leader: Box::new(leader),
            settled: settled.map(|memory| Box::new(memory) as _),
            outcome,
            effects,
            orders,
        }
    }
}

/// Takes a step, and returns the leader's new memory too. It collects the orders of a face-to-face step.
#[inline]
fn ordered<A: Algorithm>(
    algorithm: &A,
    before: &A::Leader,
    settled: &mut Option<A::Settled>,
    at: Situation<'_>,
    remarks: &mut Remarks,
) -> (A::Leader, Outcome, Effects, Vec<Order<LeaderMemory>>) {
    let (mut me, mut orders) = (before.clone(), at.company.map(|_| Orders::default()));
    let (outcome, effects) = transition(algorithm, (before, &mut me), settled, at, orders.as_mut(), remarks);
    let hold = |memory| Held::new(algorithm.party_facts(&memory), memory);
    (me, outcome, effects, orders.map_or_else(Vec::new, |mut orders| orders.drain(hold).collect()))
}
