//! A wrapper that makes an algorithm safe for cycles that overlap.
//!
//! | file | job |
//! |---|---|
//! | `lock` | how the parties of a node take turns |
//! | `unwrap` | states and steps without the lock, for the wrapped algorithm's invariants and words |

mod lock;
#[cfg(test)]
mod tests;
mod unwrap;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use self::lock::Stage;
use crate::kernel::{Outcome, Remarks, Situation, transition};
use crate::{Action, Algorithm, Branch, Budget, Claims, Goal, GraphNode, Here, Invariant, Label};
use crate::{NodeFacts, PartyFacts, Scale, Scene, SeenStep, Symbol, Told, Wait};

/// An algorithm whose parties take turns on each node, so that no step of it overlaps with another on that node.
///
/// Every run with `--cycles overlapping` and without crashes is then, apart from the steps of the lock, a run of the
/// wrapped algorithm with atomic turns. The lock is fair, and takes one more field in each leader. A party that has
/// its node to itself loses no time. The wrapped algorithm keeps its invariants, goal, flaws and words. It is refused if
/// it is [`face_to_face`](Claims::face_to_face), or counts on [rounds](Claims::synchronous).
/// [`Model`](crate::Model) has an example.
#[derive(Clone, Debug)]
pub struct Exclusive<A> {
    name: &'static str,
    inner: A,
}

/// What a leader holds under [`Exclusive`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Queued<L> {
    stage: Stage,
    own: L,
}

impl<A: Algorithm> Exclusive<A> {
    /// Wraps an algorithm. `name` is the [name](Algorithm::name) of the result.
    pub fn new(name: &'static str, algorithm: A) -> Self {
        Self { name, inner: algorithm }
    }

    /// Whether the wrapped algorithm would wait here. Its step is tried on copies of the memories.
    fn waits(&self, me: &A::Leader, here: &Here<'_, A::Settled>) -> bool {
        let (mut copy, mut settled) = (me.clone(), here.settled().cloned());
        let alone = Situation { company: None, ..here.situation };
        transition(&self.inner, (me, &mut copy), &mut settled, alone, None, &mut Remarks::default()).0
            == Outcome::Waited
    }
}

impl<A: Algorithm> Algorithm for Exclusive<A> {
    type Settled = A::Settled;
    type Leader = Queued<A::Leader>;

    fn name(&self) -> &str {
        self.name
    }

    fn start(&self, label: Label, here: &mut Here<'_, A::Settled>) -> Self::Leader {
        Queued { stage: Stage::Undecided, own: self.inner.start(label, here) }
    }

    fn step(&self, me: &mut Self::Leader, here: &mut Here<'_, A::Settled>) -> Action {
        let others = here.others::<Self::Leader>().map(|other| (other.id(), other.memory().stage));
        let next =
            if self.waits(&me.own, here) { Some(Stage::Resting) } else { me.stage.next(here.id(), others) };
        match next {
            Some(stage) if stage != me.stage => {
                here.note(u8::try_from(self.inner.branches().len() + stage as usize).unwrap_or(u8::MAX));
                me.stage = stage;
                Action::Stay
            }
            Some(Stage::Resting) => self.inner.step(&mut me.own, here),
            Some(_) => Action::Stay,
            None => {
                me.stage = Stage::Undecided;
                self.inner.step(&mut me.own, here)
            }
        }
    }

    fn budget(&self, scale: Scale) -> Budget {
        let [fields, largest] = self.inner.budget(scale).limits();
        Budget::new(fields.saturating_add(1), largest)
    }

    fn claims(&self) -> Claims {
        let own = self.inner.claims();
        let refusal = if own.face_to_face {
            Some(
                "wraps a `face_to_face` algorithm in `Exclusive`, which is for parties that ignore each other",
            )
        } else if own.synchronous {
            Some("wraps a `synchronous` algorithm in `Exclusive`, whose lock puts turns off to later rounds")
        } else {
            None
        };
        Claims { face_to_face: true, refusal, ..own }
    }

    fn invariants(&self) -> Vec<Invariant<A::Settled, Self::Leader>> {
        let own = self.inner.invariants().into_iter();
        own.map(|one| one.through(unwrap::snapshot::<A::Leader>, unwrap::is_own_turn::<A::Leader>)).collect()
    }

    fn goal(&self) -> Option<Goal<A::Settled, Self::Leader>> {
        Some(self.inner.goal()?.through(unwrap::snapshot::<A::Leader>))
    }

    fn blocked(&self, me: &mut Self::Leader) {
        self.inner.blocked(&mut me.own);
    }

    /// A wait for the lock always ends, so it is no edge of the wait-for graph.
    fn waits_for(&self, me: &Self::Leader, settled: Option<&A::Settled>) -> Option<Wait> {
        (me.stage == Stage::Resting).then(|| self.inner.waits_for(&me.own, settled))?
    }

    fn flaws(&self) -> Vec<(&'static str, Self)> {
        self.inner.flaws().into_iter().map(|(flaw, inner)| (flaw, Self::new(self.name, inner))).collect()
    }

    fn told(&self, told: &Told) -> Option<Self> {
        Some(Self::new(self.name, self.inner.told(told)?))
    }

    /// The wrapped algorithm's branches, and then the lock's. None commutes, now that parties see each other.
    fn branches(&self) -> &'static [Branch] {
        static TABLES: Mutex<BTreeMap<(usize, usize), &[Branch]>> = Mutex::new(BTreeMap::new());
        let own = self.inner.branches();
        let all = || {
            &*own
                .iter()
                .map(|&one| Branch { commutes: false, ..one })
                .chain(lock::BRANCHES)
                .collect::<Vec<_>>()
                .leak()
        };
        TABLES
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((own.as_ptr().addr(), own.len()))
            .or_insert_with(all)
    }

    fn node_facts(&self, settled: &A::Settled) -> NodeFacts {
        self.inner.node_facts(settled)
    }

    fn party_facts(&self, me: &Self::Leader) -> PartyFacts {
        self.inner.party_facts(&me.own)
    }

    fn marks(&self, settled: &A::Settled) -> Vec<(Symbol, &'static str)> {
        self.inner.marks(settled)
    }

    fn remark(&self, step: &SeenStep<A::Settled, Self::Leader>) -> Option<String> {
        self.inner.remark(&unwrap::step(step)?)
    }

    fn reason(&self, step: &SeenStep<A::Settled, Self::Leader>) -> Option<String> {
        self.inner.reason(&unwrap::step(step)?)
    }

    fn glossary(&self) -> &'static [(&'static str, &'static str)] {
        self.inner.glossary()
    }

    fn reserved<'a>(
        &self,
        scene: &Scene<'a, A::Settled, Self::Leader>,
    ) -> Vec<(GraphNode<'a, A::Settled>, &'static str)> {
        let (plain, nodes) =
            (unwrap::snapshot::<A::Leader>(scene.untyped.snapshot), Vec::from_iter(scene.graph()));
        let plain = scene.untyped.showing(&plain);
        self.inner
            .reserved(&plain.typed())
            .into_iter()
            .map(|(node, words)| (nodes[node.index()], words))
            .collect()
    }

    fn standing(&self, scene: &Scene<'_, A::Settled, Self::Leader>) -> Vec<String> {
        self.inner
            .standing(&scene.untyped.showing(&unwrap::snapshot::<A::Leader>(scene.untyped.snapshot)).typed())
    }

    fn recap(&self, steps: &mut dyn Iterator<Item = SeenStep<A::Settled, Self::Leader>>) -> Vec<String> {
        self.inner.recap(&mut steps.filter_map(|step| unwrap::step(&step)))
    }
}
