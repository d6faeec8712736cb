//! Each distinct step that has been taken, in order. A memory is made by a step before any that is given it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::call::Call;
use crate::world::company::Order;
use crate::world::erased::{Erased, Reply};
use crate::world::{Effects, Held, LeaderMemory, NodeFacts, Outcome, PartyFacts, SettledMemory};

/// A step, with each memory as its place in the ledger.
pub(super) struct Taken {
    pub(super) call: Call<u32, u32>,
    pub(super) leader: u32,
    pub(super) settled: Option<u32>,
    outcome: Outcome,
    effects: Effects,
    orders: Box<[Order<u32>]>,
}

impl Taken {
    /// The leaders' memories that it made: its own, and then those that it handed out.
    pub(super) fn leaders(&self) -> impl Iterator<Item = u32> {
        [self.leader].into_iter().chain(self.orders.iter().filter_map(Order::memory).copied())
    }
}

/// The first memory that was seen with each digest.
pub(super) struct Shelf<F> {
    pub(super) memories: Vec<Held<F>>,
    places: FxHashMap<[u64; 2], u32>,
}

impl<F> Default for Shelf<F> {
    fn default() -> Self {
        Self { memories: Vec::new(), places: FxHashMap::default() }
    }
}

impl<F> Shelf<F> {
    fn place(&mut self, memory: &Held<F>) -> u32 {
        let halves = [memory.digest() as u64, (memory.digest() >> 64) as u64];
        *self.places.entry(halves).or_insert_with(|| {
            self.memories.push(memory.clone());
            self.memories.len() as u32 - 1
        })
    }

    pub(super) fn at(&self, place: u32) -> &Held<F> {
        &self.memories[place as usize]
    }
}

/// The algorithm, with what its robots were told beforehand if they were.
pub(super) type Variant = (Option<[u64; 4]>, Arc<dyn Erased>);

#[derive(Default)]
pub(super) struct Ledger {
    pub(super) variants: Vec<Variant>,
    pub(super) steps: Vec<Taken>,
    /// By the key of a call: the place of its step, and the digest of its reply.
    places: FxHashMap<[u64; 2], (usize, u64)>,
    pub(super) leaders: Shelf<PartyFacts>,
    pub(super) settled: Shelf<NodeFacts>,
}

impl Ledger {
    pub(super) fn algorithm(&self, step: &Taken) -> &dyn Erased {
        &*self.variants[step.call.variant as usize].1
    }

    pub(super) fn digest_of(&self, key: [u64; 2]) -> Option<u64> {
        self.places.get(&key).map(|&(_, digest)| digest)
    }

    /// Writes a step down, unless its call is known. Then it returns the first reply to that call.
    pub(super) fn enter(
        &mut self,
        key: [u64; 2],
        call: &Call<&LeaderMemory, &SettledMemory>,
        reply: &Reply,
    ) -> Option<Reply> {
        let count = self.steps.len();
        let Self { steps, places, leaders, settled, .. } = self;
        let &mut (place, _) = places.entry(key).or_insert_with(|| {
            let call = call.map(|memory| Some(leaders.place(memory)), |memory| Some(settled.place(memory)));
            steps.push(Taken {
                call: call.expect("every memory has a place"),
                leader: leaders.place(&reply.leader),
                settled: reply.settled.as_ref().map(|memory| settled.place(memory)),
                outcome: reply.outcome,
                effects: reply.effects,
                orders: reply
                    .orders
                    .iter()
                    .map(|order| order.clone().map(|memory| leaders.place(&memory)))
                    .collect(),
            });
            (steps.len() - 1, reply.digest())
        });
        (place < count).then(|| self.reply(&self.steps[place]))
    }

    pub(super) fn call(&self, step: &Taken) -> Call<&LeaderMemory, &SettledMemory> {
        let call = step.call.map(|place| Some(self.leaders.at(place)), |place| Some(self.settled.at(place)));
        call.expect("every place has a memory")
    }

    pub(super) fn reply(&self, step: &Taken) -> Reply {
        let settled = step.settled.map(|place| self.settled.at(place).clone());
        Reply {
            leader: self.leaders.at(step.leader).clone(),
            settled,
            outcome: step.outcome,
            effects: step.effects,
            orders: step
                .orders
                .iter()
                .map(|order| order.clone().map(|place| self.leaders.at(place).clone()))
                .collect(),
        }
    }
}
