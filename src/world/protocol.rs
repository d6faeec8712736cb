//! An algorithm with its types erased, so that searches, replays and pictures are compiled once and
//! not once for each algorithm.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

use super::algorithm::{launch, transition};
use super::audit::Audit;
use super::company::{Order, Orders};
use super::footprint::Footprint;
use super::here::{Effects, Outcome, Situation};
use super::memory::{Field, scan};
use super::{Algorithm, Branch, Budget, Claims, Instance, Label, Memory, NodeFacts, PartyFacts};
use super::{Invariants, Observer, PropertySet, Scale, Told};
use crate::{Error, Result};

/// A settled robot's memory, of whichever algorithm.
pub(crate) type SettledMemory = Held<NodeFacts>;
/// A leader's memory, of whichever algorithm.
pub(crate) type LeaderMemory = Held<PartyFacts>;

/// An immutable, shared memory, with all that observers ask about it worked out once.
pub(crate) struct Held<F>(Arc<Contents<F, dyn AnyMemory>>);

struct Contents<F, M: ?Sized> {
    digest: u128,
    footprint: Footprint,
    facts: F,
    memory: M,
}

pub(super) trait AnyMemory: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn boxed(&self) -> Box<dyn AnyMemory>;
    fn scan(&self, visit: &mut dyn FnMut(Field));
}

impl<M: Memory> AnyMemory for M {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn boxed(&self) -> Box<dyn AnyMemory> {
        Box::new(self.clone())
    }

    fn scan(&self, visit: &mut dyn FnMut(Field)) {
        scan(self, visit);
    }
}

fn typed<M: Memory>(memory: &dyn AnyMemory) -> &M {
    (memory as &dyn Any).downcast_ref().expect("a memory stays with the protocol that made it")
}

/// Makes a memory's digest of its fields.
#[derive(Default)]
pub(super) struct Digester(SmallVec<[[u8; 8]; 32]>);

impl Digester {
    #[inline]
    pub(super) fn add(&mut self, field: Field) {
        self.0.push(field.value().to_le_bytes());
    }

    #[inline]
    pub(super) fn finish(&self) -> u128 {
        xxh3_128(self.0.as_flattened())
    }
}

impl<F> Held<F> {
    pub(crate) fn new(facts: F, memory: impl Memory) -> Self {
        let mut digester = Digester::default();
        scan(&memory, |field| digester.add(field));
        Self(Arc::new(Contents {
            digest: digester.finish(),
            footprint: Footprint::of(&memory),
            facts,
            memory,
        }))
    }

    pub(super) fn plain(&self) -> &dyn AnyMemory {
        &self.0.memory
    }

    pub(crate) fn typed<M: Memory>(&self) -> &M {
        typed(self.plain())
    }

    pub(super) fn is<M: Memory>(&self) -> bool {
        (self.plain() as &dyn Any).is::<M>()
    }

    pub(crate) fn facts(&self) -> &F {
        &self.0.facts
    }

    /// 128 bits that depend on the memory alone, not on the process.
    pub(crate) fn digest(&self) -> u128 {
        self.0.digest
    }

    pub(crate) fn footprint(&self) -> Footprint {
        self.0.footprint
    }

    pub(crate) fn scan(&self, mut visit: impl FnMut(Field)) {
        self.0.memory.scan(&mut visit);
    }
}

impl<F> Clone for Held<F> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<F> PartialEq for Held<F> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.digest == other.0.digest && self.0.memory.equals(&other.0.memory)
    }
}

impl<F> Eq for Held<F> {}

impl<F> Hash for Held<F> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u128(self.0.digest);
    }
}

impl<F> Debug for Held<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.memory.fmt(f)
    }
}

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
pub(super) enum Actor<L> {
    New(Label),
    Led(L),
}

pub(super) trait Erased: Observer + Send + Sync {
    fn name(&self) -> &str;
    fn budget(&self, scale: Scale) -> Budget;
    fn told(&self, told: &Told, flaws: &[String]) -> Option<Protocol>;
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

    fn told(&self, told: &Told, flaws: &[String]) -> Option<Protocol> {
        Some(Protocol::new(Arc::new(Algorithm::told(self, told)?), flaws))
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

/// Any algorithm, with any flaws switched on. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Protocol {
    algorithm: Arc<dyn Erased>,
    flaws: Arc<[String]>,
    claims: Claims,
    branches: &'static [Branch],
    told: Arc<[&'static str]>,
    /// It is shared with the same algorithm told other dimensions, and knows each by a number.
    audit: Arc<Audit>,
    variant: u32,
    /// It is a user's, and so may have parameters that its name does not show.
    pub(crate) is_own: bool,
    invariants: Arc<Invariants>,
    /// The same with no flaw on, if it has any and that is known.
    sound: Option<Arc<Self>>,
}

impl Protocol {
    /// `flaws` are the names of those that `algorithm` was built with.
    pub(crate) fn new<A: Algorithm>(algorithm: Arc<A>, flaws: &[String]) -> Self {
        let sample = Told::sample();
        Algorithm::told(&*algorithm, &sample);
        let (mut claims, branches) = (algorithm.claims(), algorithm.branches());
        if claims.face_to_face {
            // Any ID can be read, and ports travel in any robot's memory.
            (claims.ordered_labels, claims.local_ports) = (false, false);
        }
        let invariants = Arc::new(Invariants::new(algorithm.invariants(), &mut claims));
        Self {
            claims,
            branches,
            flaws: flaws.into(),
            told: sample.names().into(),
            audit: Arc::new(Audit::new(algorithm.clone(), &claims)),
            variant: 0,
            is_own: false,
            invariants,
            sound: None,
            algorithm,
        }
    }

    /// The same, with its robots told what they ask about this instance.
    pub(super) fn told_of(self, instance: &Instance) -> Self {
        self.informed(&Told::of(instance))
    }

    pub(super) fn informed(self, told: &Told) -> Self {
        let Some(informed) = self.algorithm.told(told, &self.flaws) else { return self };
        let variant = self.audit.enrol(told.values, &informed.algorithm);
        Self {
            told: told.names().into(),
            audit: self.audit,
            variant,
            is_own: self.is_own,
            sound: self.sound,
            ..informed
        }
    }

    /// The same with only the general properties, for a run that is measured and gives no verdict.
    pub(crate) fn only_measured(self) -> Self {
        Self { invariants: Arc::new(Invariants::new::<(), ()>(Vec::new(), &mut Claims::default())), ..self }
    }

    /// Notes what it would be with no flaw on.
    pub(crate) fn flawed_from(self, sound: impl FnOnce() -> Self) -> Self {
        Self { sound: (!self.flaws.is_empty()).then(|| Arc::new(sound())), ..self }
    }

    pub(crate) fn without_flaws(&self, instance: &Instance) -> Option<Self> {
        Some(self.sound.as_deref()?.clone().told_of(instance))
    }

    pub(crate) fn audit(&self) -> &Arc<Audit> {
        &self.audit
    }

    /// The same, for runs that are no part of any search.
    pub(crate) fn unaudited(&self) -> Self {
        Self {
            audit: Arc::new(Audit::new(Arc::clone(&self.algorithm), &self.claims)),
            variant: 0,
            ..self.clone()
        }
    }

    /// Those of n, m, k and Δ that its robots know beforehand.
    pub(crate) fn told(&self) -> &[&'static str] {
        &self.told
    }

    pub(crate) fn name(&self) -> &str {
        self.algorithm.name()
    }

    pub(crate) fn flaws(&self) -> &[String] {
        &self.flaws
    }

    pub(crate) fn claims(&self) -> &Claims {
        &self.claims
    }

    /// What is checked: the algorithm's own properties, and those that no algorithm can opt out of.
    pub(crate) fn properties(&self) -> PropertySet {
        self.invariants.properties
    }

    pub(crate) fn invariants(&self) -> &Invariants {
        &self.invariants
    }

    pub(crate) fn observer(&self) -> &dyn Observer {
        &*self.algorithm
    }

    pub(crate) fn branches(&self) -> &'static [Branch] {
        self.branches
    }

    /// The branches whose bits are set in `mask`.
    pub(crate) fn branches_in(&self, mask: u64) -> impl Iterator<Item = &'static Branch> + use<> {
        self.branches.iter().zip(0..64).filter(move |(_, bit)| mask >> bit & 1 == 1).map(|(branch, _)| branch)
    }

    pub(crate) fn budget(&self, scale: Scale) -> Budget {
        self.algorithm.budget(scale)
    }

    /// Refuses a placement or a schedule that the algorithm does not claim to handle.
    pub(crate) fn admit(&self, instance: &Instance, synchronous: bool) -> Result<()> {
        let (name, sources) = (self.name(), instance.sources().len());
        if let Some(refusal) = &self.invariants.refusal {
            return Err(Error::new(format!("{name} {refusal}")));
        }
        if self.claims.face_to_face && self.claims.barrier_by_port {
            return Err(Error::new(format!("{name} cannot claim both `face_to_face` and `barrier_by_port`")));
        }
        if self.claims.single_source && sources > 1 {
            return Err(Error::new(format!(
                "{name} needs all robots on one node, but they start on {sources}"
            )));
        }
        if self.claims.synchronous && !synchronous {
            return Err(Error::new(format!("{name} is a synchronous algorithm: use --schedule sync")));
        }
        Ok(())
    }

    pub(crate) fn start(&self, label: Label, settled: Option<&SettledMemory>, at: Situation<'_>) -> Reply {
        self.turn(Actor::New(label), settled, at)
    }

    #[inline]
    pub(super) fn turn(
        &self,
        actor: Actor<&LeaderMemory>,
        settled: Option<&SettledMemory>,
        at: Situation<'_>,
    ) -> Reply {
        self.audit.turn((self.variant, &*self.algorithm), actor, settled, at)
    }

    pub(crate) fn step(
        &self,
        leader: &LeaderMemory,
        settled: Option<&SettledMemory>,
        at: Situation<'_>,
    ) -> Reply {
        self.turn(Actor::Led(leader), settled, at)
    }
}

impl Debug for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with flaws {:?}", self.name(), self.flaws)
    }
}
