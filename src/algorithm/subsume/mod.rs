//! Multi-source DFS with subsumption by size.
//!
//! Each source grows a DFS tree, settling one robot on each free node. A traversal that steps on
//! another's node explores that tree just far enough to learn which of the two is larger. The
//! smaller tree is taken apart, and its robots go on as unsettled robots of the larger.
//!
//! One rule keeps this safe when nobody sees more than a node: a guest in a tree holds a pin on one
//! of its nodes, and a collapse never lifts a pinned robot.
//!
//! | file | procedure |
//! |---|---|
//! | `grow` | DFS(k), Algorithm 1 |
//! | `explore` | Exploration, Algorithm 2: comparing sizes |
//! | `lock` | Exploration, Algorithm 2: locking and informing |
//! | `scout` | what `subsume-linear` does in place of those two |
//! | `home` | the choice among the procedures of Algorithm 3, and Parent_Is_Collapsing |
//! | `collapse` | Collapse_Into_Child and Collapse_Into_Parent |
//! | `tour` | the walk over a tree that informing and collapsing share |
//! | `ride` | the way to the host's head after a collapse |
//! | `describe`, `observe` | not procedures: what is checked, told and drawn |

mod branch;
mod collapse;
mod describe;
mod explore;
mod flaw;
mod grow;
mod home;
mod lock;
mod memory;
mod observe;
mod ride;
mod rules;
mod scout;
mod step;
mod tour;
mod visit;

pub use flaw::Flaw;
use memory::{Leader, Settled};
pub(crate) use observe::Observations;
use rules::Rules;

use super::cases::symmetric;
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label};
use crate::{Invariant, NodeFacts, PartyFacts, Property, Scale, Scene, SeenStep, Symbol, Wait};

const PROPERTIES: &[Property] = &[
    Property::DeadlockFreedom,
    Property::LockUniqueness,
    Property::NoRobotLost,
    Property::LargerSubsumes,
    Property::MemoryBound,
    Property::MeetingOutDegree,
    Property::LockedTreeFrozen,
    Property::EventualDispersion,
];

/// The algorithm of Kshemkalyani and Sharma, completed so that it works under every schedule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Subsume {
    rules: Rules,
}

impl Subsume {
    /// The variant that weighs a tree by the sum of its nodes' degrees.
    pub fn by_volume() -> Self {
        Self { rules: Rules::by_volume() }
    }

    /// The same algorithm with explorers that never queue: `subsume-linear`. It takes O(kΔ) synchronous
    /// rounds, and O(min{m, kΔ}) if it weighs trees [by volume](Self::by_volume).
    #[must_use]
    pub fn linear(self) -> Self {
        Self { rules: self.rules.linear() }
    }

    /// The same algorithm with one repair or rule switched off, if it has that rule.
    #[must_use]
    pub fn with_flaw(self, flaw: Flaw) -> Self {
        Self { rules: self.rules.with(flaw) }
    }
}

impl Algorithm for Subsume {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        match (self.rules.is_linear(), self.rules.weighs_degrees()) {
            (false, false) => "subsume",
            (false, true) => "subsume-volume",
            (true, false) => "subsume-linear",
            (true, true) => "subsume-linear-volume",
        }
    }

    fn start(&self, label: Label, here: &mut Here<'_, Settled>) -> Leader {
        grow::start(self.rules, label, here)
    }

    #[inline]
    fn step(&self, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
        step::step(self.rules, me, here)
    }

    fn budget(&self, scale: Scale) -> Budget {
        let weight = if self.rules.weighs_degrees() { scale.max_degree.max(1) } else { 1 };
        Budget::new(Settled::FIELDS, scale.robots.saturating_mul(weight))
    }

    fn claims(&self) -> Claims {
        let mut claims = symmetric();
        claims.properties = PROPERTIES;
        claims.reads_degrees = self.rules.weighs_degrees();
        claims.barrier_by_port = self.rules.barrier_counts_heads();
        claims
    }

    fn invariants(&self) -> Vec<Invariant<Settled, Leader>> {
        observe::invariants(self.rules)
    }

    fn waits_for(&self, me: &Leader, node: Option<&Settled>) -> Option<Wait> {
        describe::wait(me, node?)
    }

    fn flaws(&self) -> Vec<(&'static str, Self)> {
        Flaw::of(self.rules.is_linear()).map(|flaw| (flaw.name(), self.with_flaw(flaw))).collect()
    }

    fn branches(&self) -> &'static [Branch] {
        branch::table(self.rules)
    }

    fn node_facts(&self, settled: &Settled) -> NodeFacts {
        describe::node(settled)
    }

    #[inline(always)]
    fn party_facts(&self, leader: &Leader) -> PartyFacts {
        describe::party(self.rules, leader)
    }

    fn marks(&self, node: &Settled) -> Vec<(Symbol, &'static str)> {
        describe::marks(node)
    }

    fn remark(&self, step: &SeenStep<Settled, Leader>) -> Option<String> {
        observe::words::subsumption(step)
    }

    fn reason(&self, step: &SeenStep<Settled, Leader>) -> Option<String> {
        observe::words::comparison(step, self.rules)
    }

    fn glossary(&self) -> &'static [(&'static str, &'static str)] {
        observe::words::GLOSSARY
    }

    fn standing(&self, scene: &Scene<'_, Settled, Leader>) -> Vec<String> {
        observe::words::standing(scene, self.rules)
    }

    fn recap(&self, steps: &mut dyn Iterator<Item = SeenStep<Settled, Leader>>) -> Vec<String> {
        observe::words::meeting_tree(steps)
    }

    fn watched(&self, node: &Settled) -> Option<u64> {
        let flags = [node.retrace.is_some(), node.doomed, node.pins == 0];
        let digest = u64::from(node.stamp.0) << 2 | node.head as u64;
        Some(flags.into_iter().fold(digest, |digest, flag| digest << 1 | u64::from(flag)))
    }
}
