//! The packed states as a [`stateright::Model`]. Its actions are the steps of the reference semantics,
//! so any path through it replays, and opens in the Explorer.

use std::sync::{Mutex, MutexGuard, PoisonError};

use stateright::Model;

use super::Reductions;
use super::fixed::{Fixed, State};
use super::space::{Expansion, Space};
use crate::verify::fair::{FairModel, conditions};
use crate::world::{Step, System};

/// It uses no reductions, so that a loop comes back to the very state that it left.
pub(super) struct PackedModel(Mutex<Fixed>);

impl PackedModel {
    pub(super) fn new(system: &System) -> Self {
        Self(Mutex::new(Fixed::new(system, Reductions::NONE)))
    }

    fn space(&self) -> MutexGuard<'_, Fixed> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn expand(&self, state: &State) -> (Vec<(Step, State)>, Expansion) {
        let (mut space, mut moves, mut found) = (self.space(), Vec::new(), Expansion::default());
        space.expand(state, &mut moves, &mut found);
        (moves.into_iter().map(|next| (space.step(state, next.party), next.state)).collect(), found)
    }

    fn keeps<const PLACE: usize>(&self, state: &State) -> bool {
        let property = self.space().system.protocol.invariants().safety[PLACE];
        !self.expand(state).1.violated.contains(property)
    }
}

impl Model for PackedModel {
    type State = State;
    type Action = Step;

    fn init_states(&self) -> Vec<State> {
        self.space().starts()
    }

    fn actions(&self, state: &State, actions: &mut Vec<Step>) {
        actions.extend(self.expand(state).0.into_iter().map(|(step, _)| step));
    }

    fn next_state(&self, state: &State, action: Step) -> Option<State> {
        self.expand(state).0.into_iter().find_map(|(step, next)| (step == action).then_some(next))
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        let safety = self.space().system.protocol.invariants().safety.clone();
        let invariants = safety.into_iter().zip(conditions!(keeps));
        invariants.map(|(property, holds)| stateright::Property::always(property.name(), holds)).collect()
    }
}

impl FairModel for PackedModel {
    fn process(&self, step: &Step) -> u32 {
        step.robot().0
    }

    fn is_owed(&self, step: &Step) -> bool {
        !matches!(step, Step::Crash { .. })
    }

    fn is_goal(&self, state: &State) -> bool {
        self.expand(state).1.snapshot.is_dispersed()
    }

    fn is_bounded(&self, state: &State) -> bool {
        !self.expand(state).1.snapshot.over_budget
    }
}
