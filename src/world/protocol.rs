//! An algorithm with its types erased, so that searches, replays and pictures are compiled once and
//! not once for each algorithm.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

use super::algorithm::{launch, transition};
use super::here::{Effects, Outcome, Situation};
use super::memory::{Field, Footprint, scan};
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

trait AnyMemory: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn scan(&self, visit: &mut dyn FnMut(Field));
}

impl<M: Memory> AnyMemory for M {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn scan(&self, visit: &mut dyn FnMut(Field)) {
        scan(self, visit);
    }
}

impl<F> Held<F> {
    pub(crate) fn new(facts: F, memory: impl Memory) -> Self {
        let mut footprint = Footprint::default();
        let mut bytes = SmallVec::<[u8; 256]>::new();
        scan(&memory, |field| {
            footprint.add(field);
            bytes.extend_from_slice(&field.value().to_le_bytes());
        });
        Self(Arc::new(Contents { digest: xxh3_128(&bytes), footprint, facts, memory }))
    }

    pub(crate) fn typed<M: Memory>(&self) -> &M {
        (&self.0.memory as &dyn Any).downcast_ref().expect("a memory stays with the protocol that made it")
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
}

trait Erased: Observer + Send + Sync {
    fn name(&self) -> &str;
    fn budget(&self, scale: Scale) -> Budget;
    fn told(&self, told: &Told, flaws: &[String]) -> Option<Protocol>;
    fn start(&self, label: Label, settled: Option<&SettledMemory>, situation: Situation<'_>) -> Reply;
    fn step(&self, leader: &LeaderMemory, settled: Option<&SettledMemory>, situation: Situation<'_>)
    -> Reply;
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
        Reply { leader: Held::new(self.party_facts(&leader), leader), settled, outcome, effects }
    }

    fn step(
        &self,
        leader: &LeaderMemory,
        settled: Option<&SettledMemory>,
        situation: Situation<'_>,
    ) -> Reply {
        let mut me = leader.typed::<A::Leader>().clone();
        let mut typed = settled.map(|held| held.typed::<A::Settled>().clone());
        let (outcome, effects) = transition(self, &mut me, &mut typed, situation);
        let leader =
            if me == *leader.typed() { leader.clone() } else { Held::new(self.party_facts(&me), me) };
        let settled = if effects.changed_node() {
            typed.map(|memory| Held::new(self.node_facts(&memory), memory))
        } else {
            settled.cloned()
        };
        Reply { leader, settled, outcome, effects }
    }
}

/// Any algorithm, with any flaws switched on. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Protocol {
    algorithm: Arc<dyn Erased>,
    flaws: Arc<[String]>,
    claims: Claims,
    branches: &'static [Branch],
    told: Arc<[&'static str]>,
    invariants: Arc<Invariants>,
}

impl Protocol {
    /// `flaws` are the names of those that `algorithm` was built with.
    pub(crate) fn new<A: Algorithm>(algorithm: Arc<A>, flaws: &[String]) -> Self {
        let sample = Told::sample();
        Algorithm::told(&*algorithm, &sample);
        let (mut claims, branches) = (algorithm.claims(), algorithm.branches());
        let invariants = Arc::new(Invariants::new(algorithm.invariants(), &mut claims));
        Self { claims, branches, flaws: flaws.into(), told: sample.names().into(), invariants, algorithm }
    }

    /// The same, with its robots told what they ask about this instance.
    pub(super) fn told_of(self, instance: &Instance) -> Self {
        let told = Told::of(instance);
        let informed = self.algorithm.told(&told, &self.flaws);
        informed.map_or(self, |informed| Self { told: told.names().into(), ..informed })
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
        self.algorithm.start(label, settled, at)
    }

    pub(crate) fn step(
        &self,
        leader: &LeaderMemory,
        settled: Option<&SettledMemory>,
        at: Situation<'_>,
    ) -> Reply {
        self.algorithm.step(leader, settled, at)
    }
}

impl Debug for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with flaws {:?}", self.name(), self.flaws)
    }
}
