//! Turns of parties that are face to face, on flat arrays.
//!
//! A node lists the parties that stand on it. A party that waits sleeps until the node's settled or parked robots
//! change, or that part of the list which its turn has read. So a turn costs no more in a crowd than alone,
//! unless it reads the whole crowd.
//!
//! A party that is joined or sent loses its turn. Its slot stays behind without members, until the scheduler or
//! the list of sleepers hands it back.

use std::any::TypeId;

use smallvec::SmallVec;

use super::{Alarm, FlatParty, Machine, Slab, Slot};
use crate::graph::NodeId;
use crate::kernel::{
    Algorithm, AnyMemory, Company, Effects, Interactions, LeaderMemory, Order, Orders, Outcome,
};
use crate::kernel::{
    PartyFacts, Passage, Remarks, RobotId, Roster, Seen, Sent, Shift, Situation, TrackedRoster, transition,
};
use crate::run::schedule::{Scheduler, Task, Turn};

/// The slots of the parties that a step has sent, each with what it does.
type SentParties = SmallVec<[(Slot, Outcome); 8]>;

/// The parties on one node.
#[derive(Clone, Default)]
pub(super) struct Present {
    /// In order of their leaders.
    parties: Vec<(RobotId, Slot)>,
    /// Those that wait, each with its [reach](TrackedRoster), in ascending order of that.
    sleepers: Vec<(u32, Slot)>,
}

impl Present {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.parties.is_empty() && self.sleepers.is_empty()
    }

    pub(super) fn sleepers(&self) -> impl Iterator<Item = Slot> {
        self.sleepers.iter().map(|&(_, slot)| slot)
    }

    /// The place in the list that this leader has, or would have.
    #[inline]
    fn place(&self, leader: RobotId) -> usize {
        // In rounds, parties leave from the end of the list and arrive there.
        match self.parties.last() {
            Some(&(last, _)) if last <= leader => self.parties.len() - usize::from(last == leader),
            _ => self.parties.partition_point(|&(other, _)| other < leader),
        }
    }

    /// Adds a party, and returns its place.
    #[inline(always)]
    fn insert(&mut self, leader: RobotId, slot: Slot) -> usize {
        let place = self.place(leader);
        match place == self.parties.len() {
            true => self.parties.push((leader, slot)),
            false => self.parties.insert(place, (leader, slot)),
        }
        place
    }

    /// Takes a party off the list, and returns the place that it had and its slot.
    #[inline(always)]
    fn remove(&mut self, leader: RobotId) -> (usize, Slot) {
        let place = self.place(leader);
        let last = if place + 1 == self.parties.len() { self.parties.pop() } else { None };
        (place, last.unwrap_or_else(|| self.parties.remove(place)).1)
    }
}

/// A node's parties, as a step reads them.
pub(super) struct FlatRoster<'a, L> {
    list: &'a [(RobotId, Slot)],
    parties: &'a Slab<FlatParty<L>>,
}

impl<L: AnyMemory> Roster for FlatRoster<'_, L> {
    fn held(&self, _: usize) -> Option<Seen<&LeaderMemory>> {
        unreachable!("a run on flat arrays calls the algorithm itself, and not through the audit")
    }

    #[inline]
    fn memory_type(&self) -> Option<TypeId> {
        (!self.list.is_empty()).then(TypeId::of::<L>)
    }

    #[inline]
    fn at(&self, place: usize) -> Option<Seen<&dyn AnyMemory>> {
        let FlatParty { leader, members, entry, memory, .. } = &self.parties[self.list.get(place)?.1];
        Some(Seen { leader: *leader, size: members.len(), entry: *entry, memory })
    }
}

/// A turn that was taken on copies of the memories, which are now as it has left them.
pub(super) struct Rehearsal<A: Algorithm> {
    leader: A::Leader,
    settled: Option<A::Settled>,
    pub(super) outcome: Outcome,
    effects: Effects,
    remarks: Remarks,
    /// See [`TrackedRoster`].
    pub(super) reach: u32,
}

impl<A: Algorithm> Rehearsal<A> {
    /// Asks for the facts of every memory that the turn has written, as the kernel does, and returns the leader's.
    #[inline(always)]
    pub(super) fn ask_facts(&self, algorithm: &A, orders: &Orders) -> PartyFacts {
        let facts = algorithm.party_facts(&self.leader);
        let sent = orders.list.iter().filter_map(Order::memory).filter_map(|sent| sent.downcast_ref());
        sent.for_each(|sent| _ = algorithm.party_facts(sent));
        let written = self.settled.iter().filter(|_| self.effects.changed_node());
        written.for_each(|memory| _ = algorithm.node_facts(memory));
        facts
    }
}

impl<A: Algorithm> Machine<'_, A> {
    #[inline]
    pub(super) fn roster(&self, node: NodeId) -> FlatRoster<'_, A::Leader> {
        let guests = self.nodes[node.index()].guests;
        let list = guests.map_or(&[][..], |guests| &self.guests[guests].present.parties);
        FlatRoster { list, parties: &self.parties }
    }

    #[inline]
    pub(super) fn company<'r>(&self, node: NodeId, id: RobotId, parties: &'r dyn Roster) -> Company<'r> {
        Company { id, settled: self.occupant(node), parties }
    }

    /// Puts a party on its node's list, and schedules its turn.
    #[inline]
    pub(super) fn show_up(&mut self, turn: Turn, scheduler: &mut impl Scheduler) {
        let (node, leader) = (self.parties[turn.slot].node, turn.precedence.leader);
        let place = self.guests_on(node).present.insert(leader, turn.slot);
        self.enlist(turn, scheduler);
        self.wake_readers(node, Some(place), scheduler);
    }

    /// Takes a party's turn without changing the state. `orders` must be empty, and gets those of a face-to-face
    /// turn.
    #[inline(always)]
    pub(super) fn rehearse(&self, slot: Slot, orders: &mut Orders) -> Rehearsal<A> {
        let FlatParty { node, leader: id, memory: before, .. } = &self.parties[slot];
        let (mut leader, mut settled) = (before.clone(), self.nodes[node.index()].memory.clone());
        let (list, mut remarks) = (self.roster(*node), Remarks::default());
        let roster = TrackedRoster::new(&list);
        let company = self.is_face_to_face.then(|| self.company(*node, *id, &roster));
        let situation = Situation { company: company.as_ref(), ..self.situation(slot) };
        let orders = company.is_some().then_some(orders);
        let (outcome, effects) =
            transition(self.algorithm, (before, &mut leader), &mut settled, situation, orders, &mut remarks);
        Rehearsal { leader, settled, outcome, effects, remarks, reach: roster.reach() as u32 }
    }

    #[inline(never)]
    pub(super) fn act_in_company(&mut self, slot: Slot, scheduler: &mut impl Scheduler) {
        self.latest = Some(slot);
        // The step works on copies, since the list that it reads has its own party too.
        let mut orders = std::mem::take(&mut self.orders);
        let turn = self.rehearse(slot, &mut orders);
        match turn.outcome {
            Outcome::Waited => self.sleep_in_company(slot, turn.reach),
            Outcome::Faulted(fault) => {
                (self.remarks, self.alarm) =
                    (turn.remarks, Some(Alarm::Fault(self.parties[slot].leader, fault)));
            }
            _ => self.commit(slot, turn, &mut orders, scheduler),
        }
        orders.clear();
        self.orders = orders;
    }

    /// Writes a face-to-face step to the state.
    #[inline(always)]
    fn commit(
        &mut self,
        slot: Slot,
        turn: Rehearsal<A>,
        orders: &mut Orders,
        scheduler: &mut impl Scheduler,
    ) {
        let (node, leader, algorithm) = (self.parties[slot].node, self.parties[slot].leader, self.algorithm);
        // Facts are asked for before anything is changed, so that a panic leaves a whole state.
        let after = turn.ask_facts(algorithm, orders);
        let Rehearsal { leader: memory, settled, outcome, effects, remarks, .. } = turn;
        let facts = self.narrates.then(|| [algorithm.party_facts(&self.parties[slot].memory), after]);

        self.meter.metrics.steps += 1;
        self.meter.record(&remarks.figures);
        self.parties[slot].memory = memory;
        self.screen_departure(leader);
        let has_orders = !orders.list.is_empty();
        let stays_listed = outcome == Outcome::Stayed && !has_orders;
        let present = &mut self.guests_on(node).present;
        let place = if stays_listed { present.place(leader) } else { present.remove(leader).0 };
        let (occupant, mut sent) = (self.occupant(node), SentParties::new());
        let mut seat = occupant;
        if has_orders {
            self.carry_out(slot, orders, &mut seat, &mut sent);
        }
        if effects.changed_node() {
            let flat_node = &mut self.nodes[node.index()];
            (flat_node.memory, flat_node.robot) = (settled, seat.unwrap_or(flat_node.robot));
            self.settled = self.settled + u64::from(seat.is_some()) - u64::from(occupant.is_some());
            self.weigh_settled(node);
        }
        let party = &mut self.parties[slot];
        party.leader = party.members.leader().unwrap_or(leader);
        if let Some(facts) = facts {
            let interactions = self.interactions(&sent);
            self.narrate(slot, (node, leader, occupant), facts, (outcome, effects), interactions);
        }
        let concerns_all = has_orders || effects.changed_node() || outcome == Outcome::Parked;
        self.wake_readers(node, (!concerns_all).then_some(place), scheduler);
        self.go_on(slot, outcome, stays_listed, scheduler);
        sent.iter().for_each(|&(slot, outcome)| self.go_on(slot, outcome, false, scheduler));
        self.screen_node(node, concerns_all);
        self.tidy(node);
    }

    #[cold]
    fn interactions(&mut self, sent: &[(Slot, Outcome)]) -> Interactions {
        sent.iter().for_each(|&(slot, _)| _ = self.parties[slot].members.list());
        let sent = sent.iter().map(|&(slot, outcome)| (self.erased(&self.parties[slot]), outcome)).collect();
        Interactions { sent, ..Interactions::default() }
    }

    /// Carries out the orders of the party in `slot`, and lists the new slots of the parties that they send.
    #[inline(always)]
    fn carry_out(
        &mut self,
        slot: Slot,
        orders: &mut Orders,
        seat: &mut Option<RobotId>,
        sent: &mut SentParties,
    ) {
        orders.list.iter().filter_map(Order::takes_over).for_each(|leader| self.screen_departure(leader));
        let Self { parties, guests, nodes, .. } = self;
        let (node, entry) = (parties[slot].node, parties[slot].entry);
        let mut acting = std::mem::take(&mut parties[slot].members);
        let guests = &mut guests[nodes[node.index()].guests.expect("a party is a guest of its node")];
        for order in orders.drain(|memory: A::Leader| memory) {
            let party = order.apply((&mut acting, entry), seat, &mut guests.parked, |leader| {
                let other = &mut parties[guests.present.remove(leader).1];
                (std::mem::take(&mut other.members), other.entry)
            });
            let Some(Sent { mut members, entry, memory, outcome }) = party else { continue };
            let leader = members.leader().expect("an order sends some robot");
            // A later order of the same step may pick up robots that park.
            if outcome == Outcome::Parked {
                Shift::Park.apply(&mut members, &mut None, &mut guests.parked);
            }
            sent.push((parties.insert(FlatParty { node, entry, leader, members, memory }), outcome));
        }
        parties[slot].members = acting;
    }

    /// Measures a party that has taken a turn or been sent, and lets it do what `outcome` says.
    #[inline]
    fn go_on(&mut self, slot: Slot, outcome: Outcome, is_listed: bool, scheduler: &mut impl Scheduler) {
        let party = &mut self.parties[slot];
        let facts = self.algorithm.party_facts(&party.memory);
        let turn = Turn { precedence: facts.precedence(party.leader), slot };
        let mut crossing = 0;
        if let Outcome::Moved(port) = outcome {
            let (to, entry) = self.system.graph().follow(party.node, port);
            (party.node, party.entry, crossing) = (to, Some(entry), party.members.len());
            self.fetch_node(to);
        }
        self.meter.turn(scheduler.time(), facts.procedure, crossing);
        if matches!(outcome, Outcome::Settled | Outcome::Parked) {
            return self.dispatch(turn, outcome, scheduler);
        }
        self.weigh_leader(slot);
        self.weigh_followers(slot);
        self.screen_party(slot);
        match (outcome, self.passage) {
            (Outcome::Stayed, _) if is_listed => self.enlist(turn, scheduler),
            (Outcome::Stayed, _) | (_, Passage::AtOnce) => self.show_up(turn, scheduler),
            (_, Passage::OneByOne) => self.scatter(slot, scheduler),
            (_, Passage::AsOne) => {
                self.edges.convoys.add(turn);
                scheduler.add(Task::Arrive(turn.precedence.leader));
            }
        }
    }

    fn sleep_in_company(&mut self, slot: Slot, reach: u32) {
        self.meter.metrics.idle_turns += 1;
        let sleepers = &mut self.guests_on(self.parties[slot].node).present.sleepers;
        sleepers.insert(sleepers.partition_point(|&(other, _)| other <= reach), (reach, slot));
    }

    /// Wakes the parties on a node that have read this place of its list. With no place, it wakes all.
    #[inline(always)]
    fn wake_readers(&mut self, node: NodeId, place: Option<usize>, scheduler: &mut impl Scheduler) {
        let guests = self.nodes[node.index()].guests;
        if let Some(guests) = guests.filter(|&guests| !self.guests[guests].present.sleepers.is_empty()) {
            self.wake_sleepers(guests, place, scheduler);
        }
    }

    #[inline(never)]
    fn wake_sleepers(&mut self, guests: Slot, place: Option<usize>, scheduler: &mut impl Scheduler) {
        while let sleepers = &mut self.guests[guests].present.sleepers
            && let Some(&(reach, slot)) = sleepers.last()
            && place.is_none_or(|place| place < reach as usize)
        {
            sleepers.pop();
            if self.parties[slot].members.is_empty() {
                self.parties.free(slot);
            } else {
                scheduler.wake(self.turn(slot));
            }
        }
    }
}
