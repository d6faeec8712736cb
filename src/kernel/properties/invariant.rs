//! An algorithm's own invariants.

use std::marker::PhantomData;

use crate::graph::Graph;
use crate::kernel::{
    Bookmark, Condition, Goal, LazyEdges, Memory, Property, PropertySet, RobotId, Scene, SeenTurn, Snapshot,
    UntypedScene, caught,
};
use crate::wording::quoted;

/// Something that should be true in every state of an algorithm whose memories are `S` and `L`.
///
/// ```
/// use disperse::{Invariant, Label, Scene};
///
/// // Here settled robots and leaders both hold a label.
/// let invariant = Invariant::new("no-higher-owner", |scene: &Scene<'_, Label, Label>| {
///     let party = scene.parties().find(|p| p.node().is_some_and(|node| node.memory() > p.memory()))?;
///     Some(format!("{party} stands on a node of a higher label"))
/// });
/// ```
///
/// An invariant may read all that a [`Scene`] shows. Searches therefore switch off each reduction that could
/// hide a violation from it, unless [`symmetric`](Self::symmetric) or [`stable`](Self::stable) allows that
/// reduction. Both promises are tested on random runs. An invariant that panics is violated.
pub struct Invariant<S, L> {
    rule: Rule,
    types: PhantomData<fn(S, L)>,
}

type OnStates = dyn Fn(&UntypedScene<'_>) -> Vec<String> + Send + Sync;
/// It is given the scenes before and after a turn, and the leader that takes it.
type OnTurns = dyn for<'a> Fn([&'a UntypedScene<'a>; 2], RobotId) -> Vec<String> + Send + Sync;

enum Check {
    OnStates(Box<OnStates>),
    OnTurns(Box<OnTurns>),
}

struct Rule {
    name: &'static str,
    check: Check,
    symmetric: bool,
    stable: bool,
}

impl<S: Memory, L: Memory> Invariant<S, L> {
    /// `breaches` says what is wrong with a state, if anything, as an `Option` or a `Vec` of clauses. `name`
    /// is in lower case, with hyphens. Invariants with the same name form one property, so an algorithm can
    /// also add to `deadlock-freedom` and `no-robot-lost`.
    pub fn new<B: IntoIterator<Item = String>>(
        name: &'static str,
        breaches: impl Fn(&Scene<'_, S, L>) -> B + Send + Sync + 'static,
    ) -> Self {
        Self::of(name, Check::OnStates(Box::new(move |scene| Vec::from_iter(breaches(&scene.typed())))))
    }

    /// An invariant that sees a party's turn, with the state before and after it. It is violated in a state from
    /// which such a turn can be taken. Searches then keep whole states, and `prove` refuses the algorithm.
    ///
    /// ```
    /// use disperse::{Invariant, SeenTurn};
    ///
    /// let invariant = Invariant::on_turns("nobody-leaves", |turn: &SeenTurn<'_, (), ()>| {
    ///     let node = turn.party().location();
    ///     let is_occupied = |scene: disperse::Scene<'_, (), ()>| scene.nodes().any(|one| one.location().index() == node.index());
    ///     (is_occupied(turn.before()) && !is_occupied(turn.after())).then(|| format!("{node} loses its robot"))
    /// });
    /// ```
    pub fn on_turns<B: IntoIterator<Item = String>>(
        name: &'static str,
        breaches: impl Fn(&SeenTurn<'_, S, L>) -> B + Send + Sync + 'static,
    ) -> Self {
        let check: Box<OnTurns> = Box::new(move |scenes, leader| {
            Vec::from_iter(breaches(&SeenTurn { scenes, leader, types: PhantomData }))
        });
        Self::of(name, Check::OnTurns(check))
    }

    fn of(name: &'static str, check: Check) -> Self {
        Self { rule: Rule { name, check, symmetric: false, stable: false }, types: PhantomData }
    }

    /// Promises that whether it holds does not depend on how nodes and parties are named or listed. Nor may it depend
    /// on the numbers of ports if the algorithm claims `local_ports`, or on more of labels than their order if it
    /// claims `ordered_labels`. `prove` needs this.
    #[must_use]
    pub fn symmetric(mut self) -> Self {
        self.rule.symmetric = true;
        self
    }

    /// Promises that a state which violates the invariant still does after a
    /// [commuting](crate::Branch::commuting) step. The partial-order reduction needs this.
    #[must_use]
    pub fn stable(mut self) -> Self {
        self.rule.stable = true;
        self
    }

    /// The same invariant for leaders that hold an `M`, which `convert` turns into an `L`. It sees only the turns
    /// that are `shown`.
    pub(crate) fn through<M>(
        self,
        convert: fn(&Snapshot) -> Snapshot,
        shown: fn([&Snapshot; 2], RobotId) -> bool,
    ) -> Invariant<S, M> {
        let check = match self.rule.check {
            Check::OnStates(check) => Check::OnStates(Box::new(move |scene| {
                let snapshot = convert(scene.snapshot);
                let converted = scene.showing(&snapshot);
                let breaches = check(&converted);
                scene.guessed.set(scene.guessed.get() || converted.guessed.get());
                breaches
            })),
            Check::OnTurns(check) => Check::OnTurns(Box::new(move |[before, after], leader| {
                if !shown([before.snapshot, after.snapshot], leader) {
                    return Vec::new();
                }
                check(
                    [&before.showing(&convert(before.snapshot)), &after.showing(&convert(after.snapshot))],
                    leader,
                )
            })),
        };
        Invariant { rule: Rule { check, ..self.rule }, types: PhantomData }
    }
}

/// All that is checked of one algorithm.
pub(crate) struct Invariants {
    rules: Vec<(Property, Rule)>,
    /// The algorithm's own goal, if it has one.
    pub(crate) own_goal: Option<Condition>,
    /// The general properties, and those that the algorithm states.
    pub(crate) properties: PropertySet,
    /// The invariants among them, which are all but the goal.
    pub(crate) safety: Vec<Property>,
    /// Why the algorithm cannot be checked as it asks, if it cannot.
    pub(crate) refusal: Option<String>,
}

impl Invariants {
    /// The most invariants that an algorithm can have. Stateright needs a separate function for each.
    pub(crate) const MOST: usize = 16;

    /// The invariants of an algorithm that states none of its own.
    pub(crate) fn general(overlap: bool) -> Self {
        Self::new::<(), ()>(Vec::new(), None, &[], overlap)
    }

    /// The same goal, with the general invariants alone.
    pub(crate) fn only_general(&self, overlap: bool) -> Self {
        let goal = self.own_goal.clone().map(|condition| Goal { condition, types: PhantomData });
        Self::new::<(), ()>(Vec::new(), goal, &[], overlap)
    }

    /// `claimed` are the properties that the algorithm asks to have checked.
    pub(crate) fn new<S, L>(
        stated: Vec<Invariant<S, L>>,
        goal: Option<Goal<S, L>>,
        claimed: &[Property],
        overlap: bool,
    ) -> Self {
        let (mut rules, mut refusal) = (Vec::new(), None);
        for Invariant { rule, .. } in stated {
            match Property::declare(rule.name) {
                Ok(property) => rules.push((property, rule)),
                Err(cause) => {
                    refusal = Some(format!("cannot have the invariant {}: {cause}", quoted(rule.name)))
                }
            }
        }
        let own_goal = goal.map(|goal| goal.condition);
        let goal = own_goal.as_ref().map_or(Property::EventualDispersion, |Condition { name, .. }| {
            let is_taken = rules.iter().any(|(_, rule)| rule.name == *name);
            let declared =
                if is_taken { Err("an invariant has that name") } else { Property::declare_goal(name) };
            declared.unwrap_or_else(|cause| {
                refusal = Some(format!("cannot have the goal {}: {cause}", quoted(name)));
                Property::Goal(name)
            })
        });
        let general = Property::GENERAL.iter().copied().filter(|property| !property.is_goal());
        let general = general.chain(overlap.then_some(Property::NoLostWrite)).chain([goal]);
        let properties: PropertySet = rules.iter().map(|rule| rule.0).chain(general).collect();
        let safety: Vec<_> = properties.iter().filter(|property| !property.is_goal()).collect();
        // The default claims list `eventual-dispersion`, which an own goal replaces. Atomic turns lose no write.
        let is_moot = |property| matches!(property, Property::EventualDispersion | Property::NoLostWrite);
        let is_checked = |property| properties.contains(property) || is_moot(property);
        if let Some(property) = claimed.iter().find(|&&property| !is_checked(property)) {
            refusal = Some(format!(
                "asks for {property}, but does not say what breaks it: state it in `Algorithm::invariants`, \
                 or take it out of `Claims::properties`"
            ));
        } else if safety.len() > Self::MOST {
            refusal = Some(format!("has more than {} invariants, the general ones included", Self::MOST));
        }
        Self { rules, own_goal, properties, safety, refusal }
    }

    pub(crate) fn goal(&self) -> Property {
        self.own_goal.as_ref().map_or(Property::EventualDispersion, |goal| Property::Goal(goal.name))
    }

    pub(crate) fn are_stated(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Whether every stated invariant, and an own goal, is promised to be [`symmetric`](Invariant::symmetric).
    pub(crate) fn are_symmetric(&self) -> bool {
        self.rules.iter().all(|(_, rule)| rule.symmetric) && self.own_goal.iter().all(|goal| goal.symmetric)
    }

    /// Whether every stated invariant is promised to be [`stable`](Invariant::stable).
    pub(crate) fn are_stable(&self) -> bool {
        self.rules.iter().all(|(_, rule)| rule.stable)
    }

    pub(crate) fn has_any_on_turns(&self) -> bool {
        self.rules.iter().any(|(_, rule)| matches!(rule.check, Check::OnTurns(_)))
    }

    /// Adds to `found` what is wrong with the turn of this leader, given the states before and after it.
    pub(crate) fn check_turn(
        &self,
        states: [&Snapshot; 2],
        leader: RobotId,
        graph: &Graph,
        found: &mut Vec<(Property, String)>,
    ) {
        let sorted = states.map(Snapshot::with_parties_by_leader);
        let scenes = sorted.each_ref().map(|snapshot| UntypedScene::new(snapshot, Some(graph)));
        for (property, rule) in &self.rules {
            let Check::OnTurns(check) = &rule.check else { continue };
            let said = caught(|| check(scenes.each_ref(), leader));
            let said = said.unwrap_or_else(|panic| vec![format!("the invariant {panic}")]);
            found.extend(
                said.into_iter()
                    .map(|words| (*property, format!("in the next turn of robot {leader}, {words}"))),
            );
        }
    }

    /// Reports each violation in a state. Without a graph, the snapshot stands for many states, and an invariant that reads
    /// something in which they may differ counts as violated.
    #[inline]
    pub(crate) fn check(
        &self,
        snapshot: &Snapshot,
        graph: Option<&Graph>,
        edges: Option<&dyn LazyEdges>,
        mut report: impl FnMut(Property, String),
    ) {
        let sorted = (self.are_stated() && !snapshot.is_anonymous).then(|| snapshot.with_parties_by_leader());
        let scene = UntypedScene { edges, ..UntypedScene::new(sorted.as_deref().unwrap_or(snapshot), graph) };
        let has_read_a_blank = || scene.is_abstract() && Bookmark::any_was_read();
        // This call clears the flag, because earlier reads of a bookmark do not count.
        has_read_a_blank();
        let mut checked = 0;
        while let Err(panic) = caught(|| {
            for (property, rule) in &self.rules[checked..] {
                checked += 1;
                let Check::OnStates(check) = &rule.check else { continue };
                let mut found = check(&scene);
                if scene.guessed.take() | has_read_a_blank() {
                    found.push("it reads a part of the instance that this search leaves open".to_owned());
                }
                if !found.is_empty() {
                    found.into_iter().for_each(|words| report(*property, words));
                }
            }
        }) {
            // What the invariant read before it panicked must not be blamed on the next one.
            scene.guessed.set(false);
            has_read_a_blank();
            report(self.rules[checked - 1].0, format!("the invariant {panic}"));
        }
    }
}
