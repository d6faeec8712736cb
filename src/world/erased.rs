//! An algorithm with its types erased, so that searches, replays and pictures are compiled once and
//! not once for each algorithm.

use std::sync::Arc;

use super::company::{Order, Orders};
use super::held::{AnyMemory, typed};
use super::{Algorithm, Branch, Budget, Claims, Effects, Held, Invariants, Label, LeaderMemory, Observer};
use super::{Outcome, Scale, SettledMemory, Situation, Told, launch, transition};

/// The result of a step: the new memories, and what happened.
#[derive(Clone, Debug)]
pub(crate) struct Reply {
    pub(crate) leader: LeaderMemory,
    pub(crate) settled: Option<SettledMemory>,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    /// If the step had company: all that it did to robots, in order.
    pub(super) orders: Vec<Order<LeaderMemory>>,
}

/// The same as the algorithm left it, for the audit.
pub(super) struct Plain {
    pub(super) leader: Box<dyn AnyMemory>,
    pub(super) settled: Option<Box<dyn AnyMemory>>,
    pub(super) outcome: Outcome,
    pub(super) effects: Effects,
    pub(super) orders: Vec<Order<LeaderMemory>>,
}

impl Reply {
    pub(super) fn plain(&self) -> Plain {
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

/// Whose turn it is: a party that is starting, or one whose leader holds this.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Actor<L> {
    New(Label),
    Led(L),
}

pub(super) trait Erased: Observer + Send + Sync {
    fn name(&self) -> &str;
    fn budget(&self, scale: Scale) -> Budget;
    fn declarations(&self) -> (Claims, &'static [Branch], Invariants);
    fn told(&self, told: &Told) -> Option<Arc<dyn Erased>>;
    fn start(&self, label: Label, settled: Option<&SettledMemory>, situation: Situation<'_>) -> Reply;
    fn step(&self, leader: &LeaderMemory, settled: Option<&SettledMemory>, situation: Situation<'_>)
    -> Reply;
    fn rehearse(
        &self,
        actor: Actor<&dyn AnyMemory>,
        settled: Option<&dyn AnyMemory>,
        at: Situation<'_>,
    ) -> Plain;

    #[inline]
    fn turn(&self, actor: Actor<&LeaderMemory>, settled: Option<&SettledMemory>, at: Situation<'_>) -> Reply {
        match actor {
            Actor::New(label) => self.start(label, settled, at),
            Actor::Led(leader) => self.step(leader, settled, at),
        }
    }
}

impl<A: Algorithm> Erased for A {
    fn name(&self) -> &str {
        Algorithm::name(self)
    }

    fn budget(&self, scale: Scale) -> Budget {
        Algorithm::budget(self, scale)
    }

    fn declarations(&self) -> (Claims, &'static [Branch], Invariants) {
        let mut claims = self.claims();
        if claims.face_to_face {
            // Any ID can be read, and ports travel in any robot's memory.
            (claims.ordered_labels, claims.local_ports) = (false, false);
        }
        let invariants = Invariants::new(self.invariants(), &mut claims);
        (claims, self.branches(), invariants)
    }

    fn told(&self, told: &Told) -> Option<Arc<dyn Erased>> {
        Some(Arc::new(Algorithm::told(self, told)?))
    }

    fn start(&self, label: Label, settled: Option<&SettledMemory>, situation: Situation<'_>) -> Reply {
        let mut typed = settled.map(|held| held.typed::<A::Settled>().clone());
        let (leader, outcome, effects) = launch(self, label, &mut typed, situation);
        let settled = typed.map(|memory| Held::new(self.node_facts(&memory), memory));
        Reply {
            leader: Held::new(self.party_facts(&leader), leader),
            settled,
            outcome,
            effects,
            orders: Vec::new(),
        }
    }

    fn step(
        &self,
        leader: &LeaderMemory,
        settled: Option<&SettledMemory>,
        situation: Situation<'_>,
    ) -> Reply {
        let mut me = leader.typed::<A::Leader>().clone();
        let mut typed = settled.map(|held| held.typed::<A::Settled>().clone());
        let (outcome, effects, orders) = ordered(self, &mut me, &mut typed, situation);
        let leader =
            if me == *leader.typed() { leader.clone() } else { Held::new(self.party_facts(&me), me) };
        let settled = if effects.changed_node() {
            typed.map(|memory| Held::new(self.node_facts(&memory), memory))
        } else {
            settled.cloned()
        };
        Reply { leader, settled, outcome, effects, orders }
    }

    fn rehearse(
        &self,
        actor: Actor<&dyn AnyMemory>,
        settled: Option<&dyn AnyMemory>,
        at: Situation<'_>,
    ) -> Plain {
        let mut settled = settled.map(|memory| typed::<A::Settled>(memory).clone());
        let (leader, (outcome, effects, orders)) = match actor {
            Actor::New(label) => {
                let (leader, outcome, effects) = launch(self, label, &mut settled, at);
                (leader, (outcome, effects, Vec::new()))
            }
            Actor::Led(leader) => {
                let mut me = typed::<A::Leader>(leader).clone();
                let result = ordered(self, &mut me, &mut settled, at);
                (me, result)
            }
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

/// Takes a step, and collects its orders if it has company.
#[inline]
fn ordered<A: Algorithm>(
    algorithm: &A,
    me: &mut A::Leader,
    settled: &mut Option<A::Settled>,
    at: Situation<'_>,
) -> (Outcome, Effects, Vec<Order<LeaderMemory>>) {
    let mut orders = at.company.map(|_| Orders::default());
    let (outcome, effects) = transition(algorithm, me, settled, at, orders.as_mut());
    let hold = |memory| Held::new(algorithm.party_facts(&memory), memory);
    (outcome, effects, orders.map_or_else(Vec::new, |orders| orders.finish(hold)))
}
