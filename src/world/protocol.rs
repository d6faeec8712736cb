//! An algorithm as the engines hold it: erased, audited, and with its declarations worked out.

use std::fmt::{self, Debug};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::erased::{Actor, Erased, Reply};
use super::{Algorithm, Audit, Branch, Budget, Claims, Instance, Invariants, Label, LeaderMemory, Observer};
use super::{PropertySet, Scale, SettledMemory, Situation, Told, Transcript};
use crate::graph::stand_in;
use crate::{Error, Result};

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
        Self::of(algorithm, flaws)
    }

    fn of(algorithm: Arc<dyn Erased>, flaws: &[String]) -> Self {
        let sample = Told::sample();
        algorithm.told(&sample);
        let (claims, branches, invariants) = algorithm.declarations();
        Self {
            claims,
            branches,
            flaws: flaws.into(),
            told: sample.names().into(),
            audit: Arc::new(Audit::new(algorithm.clone(), &claims)),
            variant: 0,
            is_own: false,
            invariants: Arc::new(invariants),
            sound: None,
            algorithm,
        }
    }

    /// The same, with its robots told what they ask about this instance.
    pub(super) fn told_of(self, instance: &Instance) -> Self {
        self.informed(&Told::of(instance))
    }

    pub(super) fn informed(self, told: &Told) -> Self {
        let Some(informed) = self.algorithm.told(told) else { return self };
        let informed = Self::of(informed, &self.flaws);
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
        let mut ids = instance.sources().iter().flat_map(|source| &source.robots);
        if !self.claims.ordered_labels
            && let Some(id) = ids.find(|id| stand_in::is_one(id.0))
        {
            let (first, last) = (stand_in::RESERVED.start, stand_in::RESERVED.end - 1);
            return Err(Error::new(format!(
                "{name} may read the numbers of IDs, and so cannot have robot {id}, or any from {first} to {last}"
            )));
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

    /// The same as [`retake`](Self::retake), for the steps of a checkpoint.
    pub(crate) fn resume(&self, transcript: &Transcript) -> Result<()> {
        self.audit.is_resumed.fetch_or(!transcript.is_empty(), Relaxed);
        self.retake(transcript).map_err(|step| {
            Error::new(format!(
                "this checkpoint was made by an algorithm that behaves differently {step}; name another file, \
                 or delete it to start again"
            ))
        })
    }

    /// Whether a checkpoint has vouched for a user's invariants. Its steps do not show what those read.
    pub(crate) fn inherits_invariants(&self) -> bool {
        self.audit.is_resumed.load(Relaxed) && self.invariants.are_stated()
    }

    /// Takes every step of a transcript, which puts them in the audit's ledger.
    pub(crate) fn retake(&self, transcript: &Transcript) -> std::result::Result<(), String> {
        self.audit.begin();
        transcript.retake(|told, actor, settled, at| match told {
            Some(told) => self.clone().informed(told).turn(actor, settled, at),
            None => self.turn(actor, settled, at),
        })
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
