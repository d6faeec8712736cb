//! The trait that a dispersion algorithm implements, and the only two calls that run one.

use crate::kernel::{
    Action, Branch, Budget, Claims, Effects, Goal, Here, Invariant, Label, Memory, NodeFacts, Outcome,
};
use crate::kernel::{
    GraphNode, Orders, PartyFacts, Remarks, Scale, Scene, SeenStep, Situation, Symbol, Told, Wait,
};
use crate::wording::{capped, listed};

/// A dispersion algorithm: one pure, local transition function, and what it claims about itself.
///
/// Robots that travel together form a party, which acts as one through its leader's memory. The
/// runner and every search call [`step`](Self::step), so it must depend on its arguments alone.
///
/// A panic in `start`, `step` or anything else that a run depends on is reported as a violation of
/// `no-robot-lost`, with the run that leads to it. [`Here::fail`] does the same without a panic.
pub trait Algorithm: Send + Sync + 'static {
    /// What a settled robot holds.
    type Settled: Memory;
    /// What a party's leader holds.
    type Leader: Memory;

    /// The name that `--algorithm`, scenarios and traces use.
    fn name(&self) -> &str;

    /// Sets up the party on a source, before anything moves. `label` is the party's smallest ID. The party
    /// may settle a robot.
    fn start(&self, label: Label, here: &mut Here<'_, Self::Settled>) -> Self::Leader;

    /// One communicate-compute-move cycle of a party.
    fn step(&self, me: &mut Self::Leader, here: &mut Here<'_, Self::Settled>) -> Action;

    /// What `memory-bound` allows each memory. The default is O(log(k+Δ)) bits: 32 fields, with
    /// numbers up to 4(k+Δ)².
    fn budget(&self, scale: Scale) -> Budget {
        Budget::new(32, scale.robots.saturating_add(scale.max_degree).saturating_pow(2).saturating_mul(4))
    }

    /// The algorithm's properties, assumptions and symmetries.
    fn claims(&self) -> Claims {
        Claims::default()
    }

    /// What is checked in every state, besides the general properties.
    fn invariants(&self) -> Vec<Invariant<Self::Settled, Self::Leader>> {
        Vec::new()
    }

    /// What every fair run must come to, if that is not dispersion. With a goal of its own, an algorithm's
    /// robots need never settle or stop, and there may be more of them than nodes.
    fn goal(&self) -> Option<Goal<Self::Settled, Self::Leader>> {
        None
    }

    /// The memories that a robot may show under `--byzantine`. A search tries only these, so list one for each
    /// way in which another robot's memory can sway [`step`](Self::step).
    fn lies(&self) -> Vec<Self::Leader> {
        Vec::new()
    }

    /// Tells a party that the edge which it has just tried is missing. The party stays on its node, and its
    /// [`entry`](Here::entry) is now the port that it tried. Like `step`, this must depend on its argument alone.
    fn blocked(&self, _me: &mut Self::Leader) {}

    /// Whom a party waits for, if it turns out to be waiting on this node. These are the edges of the
    /// wait-for graph. The [`Claims`] about labels and ports apply to this method too.
    fn waits_for(&self, _leader: &Self::Leader, _settled: Option<&Self::Settled>) -> Option<Wait> {
        None
    }

    /// The algorithm's flaws or variants, for `--flaw` and scenarios. Each entry is the name of a flaw, and
    /// this algorithm with that flaw switched on in addition to any that it has.
    fn flaws(&self) -> Vec<(&'static str, Self)>
    where
        Self: Sized,
    {
        Vec::new()
    }

    /// This algorithm as it is once its robots know what it reads from `told`, or `None` if they need to know
    /// nothing. This is called anew for each instance.
    fn told(&self, _told: &Told) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// The cases of [`step`](Self::step), for coverage and for telling a run in words.
    fn branches(&self) -> &'static [Branch] {
        &[]
    }

    /// What a settled robot's memory means, for observers and pictures.
    fn node_facts(&self, _settled: &Self::Settled) -> NodeFacts {
        NodeFacts::default()
    }

    /// What a leader's memory means, for observers and pictures.
    fn party_facts(&self, _leader: &Self::Leader) -> PartyFacts {
        PartyFacts::default()
    }

    /// What to draw on a settled robot's node besides its facts, each with its words for the legend.
    fn marks(&self, _settled: &Self::Settled) -> Vec<(Symbol, &'static str)> {
        Vec::new()
    }

    /// A clause with which to end the sentence that describes this step. A remark makes the step a turning
    /// point of the run's story.
    fn remark(&self, _step: &SeenStep<Self::Settled, Self::Leader>) -> Option<String> {
        None
    }

    /// The evidence on which the party decided, for the step that a counterexample's story names as its
    /// cause. Without this, the story describes the node as the party found it.
    fn reason(&self, _step: &SeenStep<Self::Settled, Self::Leader>) -> Option<String> {
        None
    }

    /// The algorithm's own terms, each with its meaning. A counterexample explains each term with which some
    /// word of its story begins.
    fn glossary(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// The nodes that have no settled robot but are not to be drawn as free, each with the words for the legend.
    /// A node whose owner is away is an example. Pictures draw a dashed ring around each.
    fn reserved<'a>(
        &self,
        _scene: &Scene<'a, Self::Settled, Self::Leader>,
    ) -> Vec<(GraphNode<'a, Self::Settled>, &'static str)> {
        Vec::new()
    }

    /// A summary of a state, in a few clauses. The default counts the nodes of each tree.
    fn standing(&self, scene: &Scene<'_, Self::Settled, Self::Leader>) -> Vec<String> {
        let trees = scene.untyped.snapshot.trees().into_iter();
        let sizes = capped(trees.map(|(tree, size)| format!("DFS {tree} has size {size}")));
        Vec::from_iter((!sizes.is_empty()).then(|| listed(&sizes)))
    }

    /// Lines that sum up all turns of a run, for the end of its story.
    fn recap(&self, _steps: &mut dyn Iterator<Item = SeenStep<Self::Settled, Self::Leader>>) -> Vec<String> {
        Vec::new()
    }

    /// A digest of the part of a settled memory that can end a party's wait. The runner lets waiting
    /// parties sleep until it changes. With `None`, every write wakes them. The runner tests
    /// this by giving a sleeper a trial turn after a write that did not wake it.
    fn watched(&self, _settled: &Self::Settled) -> Option<u64> {
        None
    }
}

/// Starts a party. The outcome is `Stayed`, `Settled` or `Faulted`.
pub(crate) fn launch<A: Algorithm>(
    algorithm: &A,
    label: Label,
    settled: &mut Option<A::Settled>,
    situation: Situation<'_>,
    remarks: &mut Remarks,
) -> (A::Leader, Outcome, Effects) {
    let mut here = Here::new(situation, settled, None, remarks);
    let leader = algorithm.start(label, &mut here);
    let (outcome, effects) = here.finish(Action::Stay, || true);
    (leader, outcome, effects)
}

/// Takes one step of a party, and changes the memories in place. `before` is a copy of the leader's memory. A
/// face-to-face step needs `orders` to write to.
#[inline(always)]
pub(crate) fn transition<A: Algorithm>(
    algorithm: &A,
    (before, leader): (&A::Leader, &mut A::Leader),
    settled: &mut Option<A::Settled>,
    situation: Situation<'_>,
    orders: Option<&mut Orders>,
    remarks: &mut Remarks,
) -> (Outcome, Effects) {
    let mut here = Here::new(situation, settled, orders, remarks);
    let action = algorithm.step(leader, &mut here);
    here.finish(action, || leader != before)
}
