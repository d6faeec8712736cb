//! The state of a single run: typed memories in flat arrays, which are changed in place.
//!
//! The machine takes the same steps as [`System`], with the same transition function, but at a lower cost. A
//! turn touches only one party and one node, and a party that waits sleeps on its node until that changes.
//!
//! | file | job |
//! |---|---|
//! | `start` | the first state |
//! | `turn`, `sleep` | turns and waits of parties that see only their node |
//! | `company` | the same for parties that are face to face |
//! | `barrier`, `crowd` | robots on edges, and sets of robots |
//! | `screen` | a quick test of every invariant after every step |
//! | `inspect` | views of the whole state |
//! | `kernel_run`, `adversary` | runs on the kernel's states, and the choices of liars and missing edges in them |

mod adversary;
mod barrier;
mod company;
mod crowd;
mod inspect;
mod kernel_run;
mod screen;
mod sleep;
mod start;
mod turn;

use super::metrics::Meter;
use super::schedule::{Scheduler, Task, Turn};
use super::slab::{Slab, Slot};
use crate::graph::NodeId;
use crate::host::cache::prefetch;
use crate::kernel::{Activation, Algorithm, Effects, Event, Fault, Footprint, Grain, Interactions, Members};
use crate::kernel::{Orders, Outcome, PartyFacts, Passage, Port, Ports, Remarks, RobotId, Shift, Situation};
use crate::kernel::{System, digits};
use barrier::Edges;
use company::Present;
use crowd::Crowd;
use kernel_run::KernelRun;
use screen::Screen;
use sleep::Trials;

/// A node in the flat arrays. With a memory of up to 56 bytes, it takes one cache line.
#[derive(Clone)]
#[repr(align(64))]
struct FlatNode<S> {
    memory: Option<S>,
    /// The settled robot. This means something only if there is a memory.
    robot: RobotId,
    guests: Option<Slot>,
}

/// The robots on a node that others must be able to find, besides the settled one. Few nodes have any.
#[derive(Clone, Default)]
struct Guests {
    parked: Crowd,
    sleepers: Vec<Slot>,
    /// What [`Algorithm::watched`] returned when the sleeping parties fell asleep.
    watched: Option<u64>,
    /// If parties are face to face, this replaces the two fields above.
    present: Present,
}

/// A party in the flat arrays.
#[derive(Clone)]
struct FlatParty<L> {
    node: NodeId,
    entry: Option<Port>,
    leader: RobotId,
    members: Crowd,
    memory: L,
}

/// A violation of one of the invariants that cost nothing to check during a run.
#[derive(Clone, Copy, Debug)]
pub(super) enum Alarm {
    /// The party with this leader tried a step that the model does not allow.
    Fault(RobotId, Fault),
    /// A party's start was a step that the model does not allow.
    FalseStart,
    OverBudget,
    /// A commit is bound to lose a write, or the algorithm's `blocked` has failed.
    InvalidState,
    /// A party was left asleep although it could act.
    Overslept,
    /// The screen has found a state that may violate an invariant.
    Suspicion,
}

pub(super) struct Machine<'a, A: Algorithm> {
    pub(super) algorithm: &'a A,
    pub(super) system: &'a System,
    is_face_to_face: bool,
    passage: Passage,
    /// An empty list for the orders of the next face-to-face turn.
    orders: Orders,
    nodes: Vec<FlatNode<A::Settled>>,
    guests: Slab<Guests>,
    /// Entries of `guests` that are empty and belong to no node. Using one again is cheaper than making a new one.
    vacant: Vec<Slot>,
    parties: Slab<FlatParty<A::Leader>>,
    edges: Edges,
    /// The party that took the last turn.
    latest: Option<Slot>,
    /// Where flat arrays are not sound, the run is on the kernel's states, and this replaces the six fields
    /// above.
    kernel_run: Option<Box<KernelRun>>,
    screen: Option<Box<Screen>>,
    /// The number of settled robots.
    pub(super) settled: u64,
    pub(super) crashed: Members,
    pub(super) meter: Meter,
    pub(super) alarm: Option<Alarm>,
    /// Those of the latest turn in flat arrays.
    pub(super) remarks: Remarks,
    pub(super) trials: Trials,
    /// Whether each step is recorded in `event`.
    pub(super) narrates: bool,
    pub(super) event: Option<Event>,
    /// The adversary's steps that came just before `event`.
    pub(super) prelude: Vec<Event>,
}

impl<'a, A: Algorithm> Machine<'a, A> {
    /// A copy of the machine for trying out steps. Its sets of robots are listed, since it will be inspected
    /// often.
    pub(super) fn fork(&self) -> Self {
        let mut copy = Self {
            orders: Orders::default(),
            nodes: self.nodes.clone(),
            guests: self.guests.clone(),
            vacant: self.vacant.clone(),
            parties: self.parties.clone(),
            edges: self.edges.clone(),
            kernel_run: self.kernel_run.clone(),
            screen: None,
            crashed: self.crashed.clone(),
            meter: Meter::default(),
            remarks: Remarks::default(),
            narrates: false,
            event: None,
            prelude: Vec::new(),
            ..*self
        };
        copy.parties.iter_mut().for_each(|party| _ = party.members.list());
        copy.guests.iter_mut().for_each(|guests| _ = guests.parked.list());
        copy
    }

    #[inline]
    pub(super) fn perform(&mut self, task: Task, scheduler: &mut impl Scheduler) {
        if self.kernel_run.is_some() {
            return self.perform_on_kernel(task, scheduler);
        }
        if let Some(turns) = scheduler.preview() {
            self.fetch(turns);
        }
        match task {
            Task::Act(turn) if !self.is_face_to_face => self.act(turn.slot, scheduler),
            // The party has been joined or sent since it was given this turn.
            Task::Act(turn) if self.parties[turn.slot].members.is_empty() => self.parties.free(turn.slot),
            Task::Act(turn) => self.act_in_company(turn.slot, scheduler),
            Task::Arrive(robot) => self.arrive(robot, scheduler),
            Task::Commit(..) => unreachable!("cycles overlap only on the kernel's states"),
        }
    }

    /// Prefetches what these turns will need, which on a large graph is not in the cache. The party tells
    /// which node is needed, and the node tells where its ports are, so each of the three is fetched some
    /// turns before the next.
    #[inline]
    fn fetch(&self, turns: &[Turn]) {
        let node = |index: usize| turns.get(index).map(|turn| self.parties[turn.slot].node);
        turns.get(18).into_iter().for_each(|turn| self.parties.fetch(turn.slot));
        node(11).into_iter().for_each(|node| self.fetch_node(node));
        node(4).into_iter().for_each(|node| self.system.graph().fetch_ports(node));
    }

    #[inline]
    fn fetch_node(&self, node: NodeId) {
        self.system.graph().fetch_degree(node);
        prefetch(self.nodes.get(node.index()));
    }

    /// Schedules the turn of a party that is new on its node.
    fn admit(&mut self, slot: Slot, scheduler: &mut impl Scheduler) {
        let turn = self.turn(slot);
        if self.is_face_to_face { self.show_up(turn, scheduler) } else { self.enlist(turn, scheduler) }
    }

    /// Schedules the turn of a party that stands on its node.
    #[inline(always)]
    fn enlist(&mut self, turn: Turn, scheduler: &mut impl Scheduler) {
        self.screen_arrival(turn);
        scheduler.add(Task::Act(turn));
    }

    /// Describes the turn that the party in `slot` has just taken on `node`. `leader` led it then, and `occupant`
    /// was settled there.
    #[cold]
    fn narrate(
        &mut self,
        slot: Slot,
        (node, leader, occupant): (NodeId, RobotId, Option<RobotId>),
        [before, after]: [PartyFacts; 2],
        (outcome, effects): (Outcome, Effects),
        interactions: Interactions,
    ) {
        self.event = Some(Event::Acted(Box::new(Activation {
            node,
            leader,
            members: self.parties[slot].members.list().clone(),
            before,
            after,
            outcome,
            effects,
            settled: self.occupant(node).filter(|_| effects.settled),
            lifted: occupant.filter(|_| effects.lifted),
            change: None,
            interactions,
            figures: Vec::new(),
        })));
    }

    /// The robot that is settled on the node.
    #[inline]
    fn occupant(&self, node: NodeId) -> Option<RobotId> {
        let flat_node = &self.nodes[node.index()];
        flat_node.memory.is_some().then_some(flat_node.robot)
    }

    #[inline(always)]
    fn record_figures(&mut self, outcome: Outcome) {
        if !self.remarks.figures.is_empty() {
            if outcome.is_step() {
                self.meter.record(&self.remarks.figures);
            }
            self.remarks.figures.clear();
        }
    }

    /// What the party is given in a turn, besides the memories.
    #[inline(always)]
    fn situation(&self, slot: Slot) -> Situation<'static> {
        let party = &self.parties[slot];
        Situation {
            ports: Ports::Numbered(self.system.graph().degree(party.node)),
            entry: party.entry,
            party: party.members.len(),
            parked: self.nodes[party.node.index()]
                .guests
                .map_or(0, |guests| self.guests[guests].parked.len()),
            company: None,
        }
    }

    fn exchange(&mut self, slot: Slot, effects: Effects) {
        let party = &mut self.parties[slot];
        let flat_node = &mut self.nodes[party.node.index()];
        let (mut robot, mut nobody) = (Some(flat_node.robot), Crowd::default());
        let parked = flat_node.guests.map_or(&mut nobody, |guests| &mut self.guests[guests].parked);
        effects.exchange(&mut party.members, &mut robot, parked);
        flat_node.robot = robot.unwrap_or(flat_node.robot);
        self.settled = self.settled + u64::from(effects.settled) - u64::from(effects.lifted);
        if effects.picked_up || effects.lifted {
            party.leader = party.members.leader().unwrap_or(party.leader);
            self.weigh_followers(slot);
        }
    }

    /// Moves, parks or removes a party after its turn, and schedules what it does next.
    #[inline]
    fn dispatch(&mut self, turn: Turn, outcome: Outcome, scheduler: &mut impl Scheduler) {
        match outcome {
            Outcome::Settled => self.parties.free(turn.slot),
            Outcome::Parked => {
                let mut party = self.parties.remove(turn.slot);
                Shift::Park.apply(&mut party.members, &mut None, &mut self.guests_on(party.node).parked);
            }
            _ => {
                self.weigh_leader(turn.slot);
                self.screen_party(turn.slot);
                if outcome != Outcome::Stayed && self.system.grain == Grain::Robot {
                    self.scatter(turn.slot, scheduler);
                } else {
                    self.enlist(turn, scheduler);
                }
            }
        }
    }

    #[inline(always)]
    fn guests_on(&mut self, node: NodeId) -> &mut Guests {
        let new = || self.vacant.pop().unwrap_or_else(|| self.guests.insert_default());
        let slot = *self.nodes[node.index()].guests.get_or_insert_with(new);
        &mut self.guests[slot]
    }

    /// Frees a node's entry among the guests, if it has none left.
    #[inline(always)]
    fn tidy(&mut self, node: NodeId) {
        let is_empty = |&mut slot: &mut Slot| {
            let Guests { parked, sleepers, present, .. } = &self.guests[slot];
            present.is_empty() && parked.is_empty() && sleepers.is_empty()
        };
        if let Some(slot) = self.nodes[node.index()].guests.take_if(is_empty) {
            self.vacant.push(slot);
        }
    }

    fn turn(&self, slot: Slot) -> Turn {
        let party = &self.parties[slot];
        Turn { precedence: self.algorithm.party_facts(&party.memory).precedence(party.leader), slot }
    }

    #[inline]
    fn weigh_settled(&mut self, node: NodeId) {
        let flat_node = &self.nodes[node.index()];
        if let Some(memory) = &flat_node.memory {
            // The kernel asks for these facts too, so a panic in `node_facts` must be blamed on this step
            // here as well.
            self.algorithm.node_facts(memory);
            self.weigh(flat_node.robot, Footprint::within(self.system.budget, memory), 0);
        }
    }

    /// Measures a leader's memory, which includes the number of robots to wait for at the barrier.
    #[inline(always)]
    fn weigh_leader(&mut self, slot: Slot) {
        let party = &self.parties[slot];
        self.weigh(
            party.leader,
            Footprint::within(self.system.budget, &party.memory),
            digits(party.members.len().into()),
        );
    }

    /// Measures the followers' memory. A follower knows only its own ID and its leader's, so the one with the
    /// highest ID holds the most.
    #[inline(always)]
    fn weigh_followers(&mut self, slot: Slot) {
        let party = &self.parties[slot];
        let leader = digits(party.leader.0.into());
        if leader + u64::from(u32::BITS) > self.meter.metrics.max_bits
            && let Some(highest) = party.members.highest().filter(|&highest| highest != party.leader)
        {
            self.meter.weigh(highest, Footprint::default(), leader);
        }
    }

    #[inline]
    fn weigh(&mut self, robot: RobotId, memory: Footprint, further_bits: u64) {
        self.meter.weigh(robot, memory, further_bits);
        if !self.system.budget.allows(memory) {
            self.alarm = Some(Alarm::OverBudget);
        }
    }
}
