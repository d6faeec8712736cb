//! Screening: a quick test of every invariant after every step of a run on flat arrays.
//!
//! The screen keeps one snapshot up to date, where a full check makes a new one for each state. It may suspect a
//! state that is fine, so only a full check can say that a run fails. But it misses no violation,
//! except a panic in `Hash` on a memory that only a rehearsed turn has written:
//!
//! - Its snapshot has the same nodes and parties as the kernel's. In rounds, it counts every party as being due.
//! - It lists no robots, so an invariant that reads them raises a suspicion.
//! - A party's turn is rehearsed again whenever something that the turn has read may have changed.
//! - An algorithm's own invariants cannot tell whether a party has arrived, so they are tested only after turns.
//! - A wait for nobody in particular matters only in a standstill, and that ends the run anyway. So such a party
//!   counts as ready, which spares most wait-for graphs.
//! - The machine itself measures memories, and cannot lose a robot without a fault.

use smallvec::SmallVec;

use super::{Alarm, Machine, Slot};
use crate::graph::NodeId;
use crate::kernel::{
    Algorithm, Held, NodeView, PartyView, Protocol, RobotId, Snapshot, Status, System, Timing,
};
use crate::run::schedule::Turn;

pub(super) struct Screen {
    /// Its parties are in order of their leaders.
    snapshot: Snapshot,
    /// For each party of the snapshot, where it is.
    places: Vec<Place>,
    /// The nodes on which parties have come, gone or changed since the last test, each with whether its settled or
    /// parked robots may have changed too.
    touched: SmallVec<[(NodeId, bool); 8]>,
    /// Whether there has been a start or a turn since the last test.
    has_turn: bool,
    /// The number of parties that have ended or got another leader since then.
    gone: usize,
    /// The algorithm without its own invariants.
    general: Protocol,
}

#[derive(Clone, Copy)]
struct Place {
    leader: RobotId,
    node: NodeId,
    /// The party's slot, if it stands on its node.
    slot: Option<Slot>,
    is_gone: bool,
    /// Whether its turn must be rehearsed after any change on its node. That is so if the turn reads the list of
    /// other parties, or has not been rehearsed yet.
    is_sensitive: bool,
}

impl Screen {
    pub(super) fn new(system: &System) -> Self {
        Self {
            // With a robot on an edge, the snapshot is never a standstill.
            snapshot: Snapshot { is_anonymous: true, travelling: 1, ..Snapshot::default() },
            places: Vec::new(),
            touched: SmallVec::new(),
            has_turn: false,
            gone: 0,
            general: system.protocol.without_invariants(),
        }
    }

    #[inline]
    fn find(&self, leader: RobotId) -> Result<usize, usize> {
        self.places.binary_search_by_key(&leader, |place| place.leader)
    }

    fn place(&mut self, leader: RobotId) -> &mut Place {
        let index = self.find(leader).expect("the screen has been shown every party");
        &mut self.places[index]
    }

    fn drop_the_gone(&mut self) {
        if std::mem::take(&mut self.gone) > 0 {
            let mut places = self.places.iter();
            self.snapshot.parties.retain(|_| places.next().is_some_and(|place| !place.is_gone));
            self.places.retain(|place| !place.is_gone);
        }
    }
}

/// The machine calls the first four methods as a step changes the state. Without a screen they do nothing.
impl<A: Algorithm> Machine<'_, A> {
    /// The party of this leader has taken a turn, or has been joined or sent.
    #[inline(always)]
    pub(super) fn screen_departure(&mut self, leader: RobotId) {
        if let Some(screen) = &mut self.screen {
            screen.place(leader).is_gone = true;
            screen.gone += 1;
        }
    }

    /// The party in this slot is new or has changed. It counts as being on an edge until it arrives.
    #[inline(always)]
    pub(super) fn screen_party(&mut self, slot: Slot) {
        if self.screen.is_some() {
            self.show_party(slot);
        }
    }

    #[inline(always)]
    pub(super) fn screen_arrival(&mut self, turn: Turn) {
        if let Some(screen) = &mut self.screen {
            let place = screen.place(turn.precedence.leader);
            place.slot = Some(turn.slot);
            let node = place.node;
            screen.touched.push((node, false));
        }
    }

    /// There has been a start or a turn on this node, which `may_change` its settled or parked robots.
    #[inline(always)]
    pub(super) fn screen_node(&mut self, node: NodeId, may_change: bool) {
        if let Some(screen) = &mut self.screen {
            screen.touched.push((node, may_change));
            screen.has_turn = true;
            if may_change {
                self.show_node(node);
            }
        }
    }

    pub(in crate::run) fn has_screen(&self) -> bool {
        self.screen.is_some()
    }

    /// Tests the present state, and raises the alarm if it may violate an invariant.
    #[inline(never)]
    pub(in crate::run) fn test_screen(&mut self) {
        let is_due = |screen: &mut Box<Screen>| !screen.touched.is_empty() && self.alarm.is_none();
        let Some(mut screen) = self.screen.take_if(is_due) else { return };
        screen.drop_the_gone();
        let has_new_concern = self.update_statuses(&mut screen);
        screen.snapshot.unsettled = (self.system.instance.robot_count() as u64 - self.settled) as u32;
        let protocol = match std::mem::take(&mut screen.has_turn) {
            true => Some(&self.system.protocol),
            false => has_new_concern.then_some(&screen.general),
        };
        if protocol.is_some_and(|protocol| {
            !screen.snapshot.violated_on(protocol, Some(self.system.graph())).is_empty()
        }) {
            self.alarm = Some(Alarm::Suspicion);
        }
        self.screen = Some(screen);
    }

    /// Rehearses the turns that may have changed. The result says whether any of their parties would wait for
    /// somebody, or fault, or relies on being in a tree. If none does, an arrival has broken no invariant.
    fn update_statuses(&mut self, Screen { snapshot, places, touched, .. }: &mut Screen) -> bool {
        let (mut orders, mut has_concern) = (std::mem::take(&mut self.orders), false);
        touched.dedup();
        for (node, concerns_all) in touched.drain(..) {
            for (party, place) in snapshot.parties.iter_mut().zip(&mut *places) {
                let is_concerned = (place.node == node) & (concerns_all | place.is_sensitive);
                let Some(slot) = place.slot.filter(|_| is_concerned) else { continue };
                let turn = self.rehearse(slot, &mut orders);
                if turn.outcome.is_step() {
                    turn.ask_facts(self.algorithm, &orders);
                }
                orders.clear();
                let wait = || {
                    self.algorithm
                        .waits_for(&self.parties[slot].memory, self.nodes[node.index()].memory.as_ref())
                };
                party.status = match turn.outcome.into() {
                    Status::Waiting if wait().is_none() => Status::Ready,
                    status => status,
                };
                place.is_sensitive = turn.reach > 0;
                has_concern |= party.status != Status::Ready || party.facts.inside.is_some();
            }
        }
        self.orders = orders;
        has_concern
    }

    #[inline(never)]
    fn show_party(&mut self, slot: Slot) {
        let (party, Some(screen)) = (&self.parties[slot], &mut self.screen) else { return };
        let (leader, node, robots, status) =
            (party.leader, party.node, party.members.len(), Status::Travelling);
        let facts = self.algorithm.party_facts(&party.memory);
        let place = Place { leader, node, slot: None, is_gone: false, is_sensitive: true };
        match screen.find(leader) {
            Ok(index) => {
                let view = &mut screen.snapshot.parties[index];
                view.memory.overwrite(facts, &party.memory);
                (view.facts, view.robots, view.node, view.status) = (facts, robots, node, status);
                screen.gone -= usize::from(std::mem::replace(&mut screen.places[index], place).is_gone);
            }
            Err(index) => {
                let memory = Held::unmeasured(facts, party.memory.clone());
                let view = PartyView { leader, facts, memory, robots, node, status, timing: Timing::Now };
                screen.snapshot.parties.insert(index, view);
                screen.places.insert(index, place);
            }
        }
    }

    #[inline(never)]
    fn show_node(&mut self, node: NodeId) {
        let (flat_node, Some(screen)) = (&self.nodes[node.index()], &mut self.screen) else { return };
        let views = &mut screen.snapshot.nodes;
        let found = views.binary_search_by_key(&node, |view| view.node);
        let Some(memory) = &flat_node.memory else { return drop(found.map(|index| views.remove(index))) };
        let facts = self.algorithm.node_facts(memory);
        let parked = flat_node.guests.map_or(0, |guests| self.guests[guests].parked.len());
        match found {
            Ok(index) => {
                views[index].memory.overwrite(facts, memory);
                (views[index].facts, views[index].parked) = (facts, parked);
            }
            Err(index) => {
                let (memory, degree) =
                    (Held::unmeasured(facts, memory.clone()), self.system.graph().degree(node));
                views.insert(index, NodeView { node, facts, memory, degree, parked });
            }
        }
    }

    /// Asserts that the screen's snapshot is the same as the kernel's, as far as invariants read it.
    #[cfg(test)]
    pub(in crate::run) fn assert_screen_shows(&self, expected: &Snapshot) {
        let Some(Screen { snapshot, .. }) = self.screen.as_deref() else { return };
        let nodes = |snapshot: &Snapshot| {
            let fields =
                |one: &NodeView| (one.node, one.facts, one.degree, one.parked, one.memory.plain().digest());
            Vec::from_iter(snapshot.nodes.iter().map(fields))
        };
        let parties = |snapshot: &Snapshot| {
            let fields = |one: &PartyView| {
                let is_idle =
                    one.status == Status::Waiting && snapshot.wait(&self.system.protocol, one).is_none();
                let status = if is_idle { Status::Ready } else { one.status };
                (one.leader, one.facts, one.robots, one.node, status, one.memory.plain().digest())
            };
            Vec::from_iter(snapshot.with_parties_by_leader().parties.iter().map(fields))
        };
        let whole = |one: &Snapshot| (nodes(one), parties(one), one.unsettled, one.miscounted);
        assert_eq!(whole(snapshot), whole(expected));
    }
}
