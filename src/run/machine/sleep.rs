//! Parties that wait. Each sleeps on its node, and gets no turns, until a turn changes something there that
//! it may be waiting for.
//!
//! The algorithm's `watched` says which writes can end a wait. That promise is tested: after a write that
//! wakes nobody, sleeping parties are given a trial turn on copies of the memories.

use super::{Alarm, Guests, Machine, Slot};
use crate::graph::NodeId;
use crate::kernel::{Algorithm, Effects, Orders, Outcome, caught};
use crate::run::schedule::Scheduler;

/// Every sleeping party is tried until there have been `EARLY_TRIALS` trial turns. After that, one is tried
/// for every `WRITES_FOR_A_TRIAL` writes.
const EARLY_TRIALS: u64 = 1 << 16;
const WRITES_FOR_A_TRIAL: u64 = 16;

#[derive(Clone, Copy, Default)]
pub(in crate::run) struct Trials {
    turns: u64,
    /// The number of writes after which some sleeping party may not have been tried.
    pub(in crate::run) untested_writes: u64,
}

impl<A: Algorithm> Machine<'_, A> {
    pub(super) fn sleep(&mut self, slot: Slot) {
        self.meter.metrics.idle_turns += 1;
        let node = self.parties[slot].node;
        let watched = self.watched(node);
        let guests = self.guests_on(node);
        guests.sleepers.push(slot);
        guests.watched = watched;
    }

    /// Wakes the sleepers on a node if a turn changed anything that they may be waiting for.
    pub(super) fn stir(
        &mut self,
        node: NodeId,
        slot: Slot,
        did: Effects,
        outcome: Outcome,
        scheduler: &mut impl Scheduler,
    ) {
        let Guests { sleepers, watched, .. } = &self.guests[slot];
        let changed_hands = did.picked_up || did.lifted || did.settled || outcome == Outcome::Parked;
        if !sleepers.is_empty() && (changed_hands || did.wrote) {
            if changed_hands || watched.is_none() || *watched != self.watched(node) {
                for sleeper in std::mem::take(&mut self.guests[slot].sleepers) {
                    scheduler.wake(self.turn(sleeper));
                }
            } else {
                self.try_sleepers(slot);
            }
        }
        self.tidy(node);
    }

    /// The digest of what waiting parties watch on this node. If there is none, or computing it panics, the
    /// result is `None`, and every write counts as a change.
    fn watched(&self, node: NodeId) -> Option<u64> {
        let memory = self.nodes[node.index()].memory.as_ref()?;
        caught(|| self.algorithm.watched(memory)).ok()?
    }

    #[inline(never)]
    fn try_sleepers(&mut self, guests: Slot) {
        let (sleepers, Trials { turns, untested_writes }) = (&self.guests[guests].sleepers, self.trials);
        let tried = match turns {
            ..EARLY_TRIALS => &sleepers[..],
            _ if untested_writes % WRITES_FOR_A_TRIAL == 0 => {
                std::slice::from_ref(&sleepers[turns as usize % sleepers.len()])
            }
            _ => &[],
        };
        if !tried.iter().all(|&sleeper| self.would_wait(sleeper)) {
            self.alarm = Some(Alarm::Overslept);
        }
        self.trials = Trials {
            turns: turns + tried.len() as u64,
            untested_writes: untested_writes + u64::from(turns >= EARLY_TRIALS),
        };
    }

    fn would_wait(&self, slot: Slot) -> bool {
        caught(|| self.rehearse(slot, &mut Orders::default()).outcome)
            .is_ok_and(|outcome| outcome == Outcome::Waited)
    }
}
