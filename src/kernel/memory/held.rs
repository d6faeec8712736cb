//! A memory with its type erased.

use std::any::{Any, TypeId};
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

use crate::kernel::caught;
use crate::kernel::{Field, scan};
use crate::kernel::{Footprint, Memory, NodeFacts, PartyFacts};

/// A settled robot's memory, of whichever algorithm.
pub(crate) type SettledMemory = Held<NodeFacts>;
/// A leader's memory, of whichever algorithm.
pub(crate) type LeaderMemory = Held<PartyFacts>;

/// An immutable, shared memory, with all that observers ask about it worked out once.
pub(crate) struct Held<F>(Arc<Contents<F>>);

struct Contents<F> {
    digest: u128,
    footprint: Footprint,
    facts: F,
    /// The type of `memory`.
    kind: TypeId,
    memory: Box<dyn AnyMemory>,
}

pub(crate) trait AnyMemory: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn boxed(&self) -> Box<dyn AnyMemory>;
    fn scan(&self, visit: &mut dyn FnMut(Field));
    fn digest(&self) -> u128;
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

    fn digest(&self) -> u128 {
        let mut digester = Digester::default();
        scan(self, |field| digester.add(field));
        digester.finish()
    }
}

pub(crate) fn typed<M: Memory>(memory: &dyn AnyMemory) -> &M {
    (memory as &dyn Any).downcast_ref().expect("a memory stays with the protocol that made it")
}

/// Computes a memory's digest from its fields.
#[derive(Default)]
pub(crate) struct Digester(SmallVec<[[u8; 8]; 32]>);

impl Digester {
    #[inline]
    pub(crate) fn add(&mut self, field: Field) {
        self.0.push(field.value().to_le_bytes());
    }

    #[inline]
    pub(crate) fn finish(&self) -> u128 {
        xxh3_128(self.0.as_flattened())
    }
}

impl<F> Held<F> {
    pub(crate) fn new<M: Memory>(facts: F, memory: M) -> Self {
        Self::of(facts, AnyMemory::digest(&memory), Footprint::of(&memory), memory)
    }

    /// A memory that is only shown to invariants. It has no digest and no footprint, so it must not be part of a
    /// state.
    pub(crate) fn unmeasured<M: Memory>(facts: F, memory: M) -> Self {
        Self::of(facts, 0, Footprint::default(), memory)
    }

    fn of<M: Memory>(facts: F, digest: u128, footprint: Footprint, memory: M) -> Self {
        Self(Arc::new(Contents {
            digest,
            footprint,
            facts,
            kind: TypeId::of::<M>(),
            memory: Box::new(memory),
        }))
    }

    /// Replaces an [`unmeasured`](Self::unmeasured) memory with another, in the same allocation if possible.
    #[inline]
    pub(crate) fn overwrite<M: Memory>(&mut self, facts: F, memory: &M) {
        if let Some(contents) = Arc::get_mut(&mut self.0)
            && let Some(old) = (&mut *contents.memory as &mut dyn Any).downcast_mut::<M>()
        {
            old.clone_from(memory);
            contents.facts = facts;
        } else {
            *self = Self::unmeasured(facts, memory.clone());
        }
    }

    /// Whether both are the same allocation. Equal memories need not be.
    #[inline]
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn plain(&self) -> &dyn AnyMemory {
        &*self.0.memory
    }

    /// The same as [`typed`], without its virtual call. Invariants do this for every memory of every state.
    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn typed<M: Memory>(&self) -> &M {
        assert!(self.is::<M>(), "a memory stays with the protocol that made it");
        // SAFETY: `of` sets `kind` to the type in the box, and neither ever changes.
        unsafe { &*std::ptr::from_ref(self.plain()).cast::<M>() }
    }

    #[inline]
    pub(crate) fn is<M: Memory>(&self) -> bool {
        self.0.kind == TypeId::of::<M>()
    }

    pub(crate) fn facts(&self) -> &F {
        &self.0.facts
    }

    /// A 128-bit hash that depends only on the memory, and is the same in every process.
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
        self.is_shared_with(other) || self.0.digest == other.0.digest && self.0.memory.equals(other.plain())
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
        caught(|| self.0.memory.fmt(f)).unwrap_or_else(|panic| write!(f, "<`Debug` {panic}>"))
    }
}
