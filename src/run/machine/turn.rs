//! The turn of a party that sees only its node. It writes straight to the memories in the flat arrays.

use super::{Alarm, Machine, Slot};
use crate::kernel::{Algorithm, Effects, Interactions, Outcome, transition};
use crate::run::schedule::{Scheduler, Turn};

/// The highest degree at which it pays to prefetch all neighbours of a node, although only one will be used.
const MOST_FETCHED: u32 = 12;

impl<A: Algorithm> Machine<'_, A> {
    #[inline]
    pub(super) fn act(&mut self, slot: Slot, scheduler: &mut impl Scheduler) {
        let graph = self.system.graph();
        // If one party has turn after turn, there is no other work to do while its next node loads. So all
        // neighbours are prefetched.
        if self.latest.replace(slot) == Some(slot) && graph.degree(self.parties[slot].node) <= MOST_FETCHED {
            graph.neighbours(self.parties[slot].node).for_each(|neighbour| self.fetch_node(neighbour));
        }
        let (situation, party) = (self.situation(slot), &self.parties[slot]);
        let (node, leader) = (party.node, party.leader);
        let before = self.narrates.then(|| (self.algorithm.party_facts(&party.memory), self.occupant(node)));
        let (memory, settled) = (&mut self.parties[slot].memory, &mut self.nodes[node.index()].memory);
        let (outcome, effects) = transition(
            self.algorithm,
            (&memory.clone(), memory),
            settled,
            situation,
            None,
            &mut self.remarks,
        );
        self.record_figures(outcome);
        match outcome {
            Outcome::Waited => return self.sleep(slot),
            Outcome::Faulted(fault) => return self.alarm = Some(Alarm::Fault(leader, fault)),
            Outcome::Moved(port) => {
                // The port is followed first, so that the wait for the next node's memory overlaps with the
                // rest of the work.
                let (to, entry) = graph.follow(node, port);
                if scheduler.preview().is_none() {
                    self.fetch_node(to);
                    graph.fetch_ports(to);
                }
                self.account(slot, effects);
                (self.parties[slot].node, self.parties[slot].entry) = (to, Some(entry));
            }
            _ => self.account(slot, effects),
        }
        let party = &self.parties[slot];
        let after = self.algorithm.party_facts(&party.memory);
        let (turn, moved) =
            (Turn { precedence: after.precedence(party.leader), slot }, matches!(outcome, Outcome::Moved(_)));
        self.meter.turn(scheduler.time(), after.procedure, if moved { party.members.len() } else { 0 });
        if let Some((before, occupant)) = before {
            self.narrate(
                slot,
                (node, leader, occupant),
                [before, after],
                (outcome, effects),
                Interactions::default(),
            );
        }
        self.screen_departure(leader);
        self.dispatch(turn, outcome, scheduler);
        self.screen_node(node, effects.changed_node() || outcome == Outcome::Parked);
        if let Some(guests) = self.nodes[node.index()].guests {
            self.stir(node, guests, effects, outcome, scheduler);
        }
    }

    /// Updates the sets of robots and the measurements after a turn has changed the memories.
    #[inline]
    fn account(&mut self, slot: Slot, effects: Effects) {
        self.meter.metrics.steps += 1;
        let node = self.parties[slot].node;
        if effects.picked_up || effects.lifted || effects.settled {
            self.exchange(slot, effects);
        }
        if effects.wrote || effects.settled {
            self.weigh_settled(node);
        }
    }
}
