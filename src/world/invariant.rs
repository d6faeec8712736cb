//! An algorithm's own invariants, and what they leave of the reductions.

use std::marker::PhantomData;

use super::{Claims, Memory, Property, PropertySet, Scene, Sight, Snapshot};
use crate::graph::Graph;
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
/// It may read all that a [`Scene`] shows. So that nothing is hidden from it, searches give up each
/// reduction that could, until [`symmetric`](Self::symmetric) or [`stable`](Self::stable) allows it.
pub struct Invariant<S, L> {
    rule: Rule,
    types: PhantomData<fn(S, L)>,
}

type Check = dyn Fn(&Sight<'_>) -> Vec<String> + Send + Sync;

struct Rule {
    name: &'static str,
    check: Box<Check>,
    symmetric: bool,
    stable: bool,
}

impl<S: Memory, L: Memory> Invariant<S, L> {
    /// `breaches` says what is wrong with a state, if anything: an `Option` or a `Vec` of clauses.
    /// `name` is in lower case, with hyphens. Invariants of one name are one property, so an algorithm
    /// can also add to `deadlock-freedom` and `no-robot-lost`.
    pub fn new<B: IntoIterator<Item = String>>(
        name: &'static str,
        breaches: impl Fn(&Scene<'_, S, L>) -> B + Send + Sync + 'static,
    ) -> Self {
        let check = Box::new(move |sight: &Sight<'_>| Vec::from_iter(breaches(&sight.scene())));
        Self { rule: Rule { name, check, symmetric: false, stable: false }, types: PhantomData }
    }

    /// Promises that whether it holds does not depend on how nodes and parties are named or listed, on
    /// the numbers of ports, or on more of labels than their order. `prove` needs this.
    #[must_use]
    pub fn symmetric(mut self) -> Self {
        self.rule.symmetric = true;
        self
    }

    /// Promises that a state which breaks it still does with a [commuting](super::Branch::commuting)
    /// step taken. The partial-order reduction needs this.
    #[must_use]
    pub fn stable(mut self) -> Self {
        self.rule.stable = true;
        self
    }
}

/// All that is checked of one algorithm.
pub(crate) struct Invariants {
    rules: Vec<(Property, Rule)>,
    are_symmetric: bool,
    /// Those that it states, and those that no algorithm can opt out of.
    pub(super) properties: PropertySet,
    /// The same in order, without `eventual-dispersion`.
    pub(crate) safety: Vec<Property>,
    /// Why the algorithm cannot be checked as it asks, if it cannot.
    pub(super) refusal: Option<String>,
}

impl Invariants {
    /// A search tells no more than this many apart.
    pub(crate) const MOST: usize = 16;

    /// Takes back those of the `claims` that could hide a breach.
    pub(super) fn new<S, L>(stated: Vec<Invariant<S, L>>, claims: &mut Claims) -> Self {
        let (mut rules, mut refusal) = (Vec::new(), None);
        for Invariant { rule, .. } in stated {
            match Property::declare(rule.name) {
                Ok(property) => rules.push((property, rule)),
                Err(cause) => {
                    refusal = Some(format!("cannot have the invariant {}: {cause}", quoted(rule.name)))
                }
            }
        }
        let properties: PropertySet =
            rules.iter().map(|rule| &rule.0).chain(Property::GENERAL).copied().collect();
        let safety: Vec<_> = properties.iter().filter(|&p| p != Property::EventualDispersion).collect();
        if let Some(property) = claims.properties.iter().find(|&&property| !properties.contains(property)) {
            refusal = Some(format!(
                "asks for {property}, but does not say what breaks it: state it in `Algorithm::invariants`, \
                 or take it out of `Claims::properties`"
            ));
        } else if safety.len() > Self::MOST {
            refusal = Some(format!("has more than {} invariants, the general ones included", Self::MOST));
        }
        let are_symmetric = rules.iter().all(|(_, rule)| rule.symmetric);
        if !are_symmetric {
            (claims.sees_names, claims.ordered_labels, claims.local_ports) = (true, false, false);
        }
        Self { rules, are_symmetric, properties, safety, refusal }
    }

    pub(crate) fn are_stated(&self) -> bool {
        !self.rules.is_empty()
    }

    /// Whether there are any, and searches may rename things on their word.
    pub(crate) fn promise_symmetry(&self) -> bool {
        self.are_symmetric && self.are_stated()
    }

    /// Whether commuting steps may be taken first, and alone.
    pub(crate) fn are_stable(&self) -> bool {
        self.rules.iter().all(|(_, rule)| rule.stable)
    }

    /// Reports each breach. One that a search over all graphs cannot rule out counts.
    #[inline]
    pub(crate) fn check(
        &self,
        snapshot: &Snapshot,
        graph: Option<&Graph>,
        mut report: impl FnMut(Property, String),
    ) {
        // Engines list parties in orders of their own, which must not show.
        let sorted = (!self.are_symmetric).then(|| {
            let mut sorted = snapshot.clone();
            sorted.parties.sort_unstable_by_key(|party| party.leader);
            sorted
        });
        let sight = Sight::new(sorted.as_ref().unwrap_or(snapshot), graph);
        for (property, rule) in &self.rules {
            let mut found = (rule.check)(&sight);
            if sight.guessed.take() {
                found.push("it reads a part of the graph that this search leaves open".to_owned());
            }
            if !found.is_empty() {
                found.into_iter().for_each(|breach| report(*property, breach));
            }
        }
    }
}
