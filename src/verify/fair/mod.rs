//! Invariants and termination under weak fairness, for any [`stateright::Model`].
//!
//! Stateright's checker walks the state space and tests the model's `always` properties. Its own
//! `eventually` looks only at states without successors, and its discoveries are not the shortest.
//! So the walk is recorded as a graph, and both questions are answered on that graph afterwards.
//!
//! | file | job |
//! |---|---|
//! | `record` | lets stateright search a model, within limits, and writes down what it sees |
//! | `graph` | the recorded states and steps, and shortest paths among them |
//! | `cycle` | strongly connected components, and fair cycles in them |

mod cycle;
mod graph;
mod record;
#[cfg(test)]
mod tests;

use std::hash::Hash;
use std::sync::Arc;

use stateright::Model;

use super::{Cutoff, Limits};
use graph::Edge;
pub(crate) use record::fingerprint;

/// A model whose actions belong to processes. A run is weakly fair unless some process is able to act
/// from some point on, and never does.
pub(crate) trait FairModel:
    Model<State: Clone + Hash + Send + Sync, Action: Clone + PartialEq> + Send + Sync + 'static
{
    /// Whose action this is.
    fn process(&self, action: &Self::Action) -> u32;

    /// The other processes whose turns the action takes too.
    fn also_serves(&self, _state: &Self::State, _action: &Self::Action) -> Vec<u32> {
        Vec::new()
    }

    /// Whether fairness owes the action to its process. One that it does not must lie on no cycle.
    fn is_owed(&self, _action: &Self::Action) -> bool {
        true
    }

    /// Whether a run may end in this state.
    fn is_goal(&self, state: &Self::State) -> bool;

    /// Whether to search on from this state. If some state says no, the search is incomplete.
    fn is_bounded(&self, _state: &Self::State) -> bool {
        true
    }
}

/// Actions from an initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run<A> {
    pub(crate) actions: Vec<A>,
    /// If set, the actions from this one on repeat for ever.
    pub(crate) loop_start: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Outcome<A> {
    pub(crate) states: u64,
    pub(crate) cutoff: Option<Cutoff>,
    /// Each `always` property that fails, with a shortest run to a state in which it does.
    pub(crate) broken: Vec<(&'static str, Run<A>)>,
    /// A fair run that does not end in a goal: it stops elsewhere, or goes on for ever. No other gets
    /// to its dead end or its loop in fewer steps.
    pub(crate) stray: Option<Run<A>>,
}

/// Stateright's conditions are plain functions, so each has the place of its invariant in its type.
/// This lists a model's method for every place.
macro_rules! conditions {
    ($method:ident) => { $crate::verify::fair::conditions!($method: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    ($method:ident: $($place:literal)*) => {{
        let all: [fn(&Self, &Self::State) -> bool; $crate::world::Invariants::MOST] =
            [$(Self::$method::<$place>),*];
        all
    }};
}

pub(super) use conditions;

/// Searches all of `model`, whose properties must all be invariants. What is found holds good even
/// after a cutoff, though a shorter run may then exist.
pub(crate) fn search<M: FairModel>(model: &Arc<M>, limits: &Limits) -> Outcome<M::Action> {
    let (graph, cutoff) = record::explore(model, limits);
    let paths = graph.shortest_paths();
    let run = |end: u32, cycle: &[Edge]| {
        let (start, stem) = paths.to(end);
        let state = model.init_states().swap_remove(graph.initial_index(start));
        let actions = follow(&**model, state, stem.iter().chain(cycle));
        Run { actions, loop_start: (!cycle.is_empty()).then_some(stem.len()) }
    };
    let broken = model.properties().into_iter().enumerate().filter_map(|(index, property)| {
        let end = paths.nearest(|state| graph.marks(state).broken >> index & 1 == 1)?;
        Some((property.name, run(end, &[])))
    });
    let components = cycle::Components::of(&graph);
    let stray = paths.nearest(|state| graph.is_dead_end(state) || components.is_fair(state));
    Outcome {
        states: graph.len() as u64,
        cutoff,
        broken: broken.collect(),
        stray: stray.map(|end| run(end, &components.fair_cycle(end))),
    }
}

/// The actions that recorded edges stand for.
fn follow<'a, M: FairModel>(
    model: &M,
    mut state: M::State,
    edges: impl Iterator<Item = &'a Edge>,
) -> Vec<M::Action> {
    let mut choices = Vec::new();
    let take = |edge: &Edge| {
        choices.clear();
        model.actions(&state, &mut choices);
        let action = choices.swap_remove(edge.place());
        state = model.next_state(&state, action.clone()).expect("a model's steps depend on its state alone");
        action
    };
    edges.map(take).collect()
}
