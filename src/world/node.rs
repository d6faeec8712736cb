//! One node and the robots on it: arrivals, the barrier of Theorem 2, and a party's turn.
//!
//! The whole-world semantics and the actor model are both built from these few operations.

use super::company::{Company, Order, Roster, Seen, Who};
use super::erased::Reply;
use super::{Effects, Fault, Label, LeaderMemory, Members, Outcome, Port, Ports, Protocol, RobotId, Robots};
use super::{SettledMemory, Shift, Situation};

/// Robots that have all arrived and act as one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Party {
    pub(crate) leader: RobotId,
    pub(crate) members: Members,
    pub(crate) entry: Option<Port>,
    pub(crate) memory: LeaderMemory,
}

impl Party {
    /// Splits a departing party into robots that each cross the edge alone and come in by `entry`.
    pub(crate) fn travellers(&self, entry: Port) -> impl Iterator<Item = Traveller> {
        self.members.iter().map(move |robot| {
            let lead = || Lead { count: self.members.len(), memory: self.memory.clone(), escort: None };
            Traveller { robot, leader: self.leader, entry, lead: (robot == self.leader).then(lead) }
        })
    }

    /// A departing party that crosses the edge as one.
    pub(crate) fn convoy(&self, entry: Port) -> Traveller {
        let (count, memory) = (self.members.len(), self.memory.clone());
        let lead = Some(Lead { count, memory, escort: Some(Box::new(self.members.clone())) });
        Traveller { robot: self.leader, leader: self.leader, entry, lead }
    }
}

impl Roster for Vec<Party> {
    fn at(&self, place: usize) -> Option<Seen<&LeaderMemory>> {
        let Party { leader, members, entry, memory } = self.get(place)?;
        Some(Seen { leader: *leader, size: members.len(), entry: *entry, memory })
    }
}

/// What only the leader carries over an edge.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lead {
    /// How many robots set out together.
    pub(crate) count: u32,
    pub(crate) memory: LeaderMemory,
    /// The whole party, if it crosses as one.
    pub(super) escort: Option<Box<Members>>,
}

/// One robot on an edge, or the leader of a party that crosses as one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Traveller {
    pub(crate) robot: RobotId,
    pub(crate) leader: RobotId,
    /// The port by which it will come in.
    pub(crate) entry: Port,
    pub(crate) lead: Option<Lead>,
}

impl Traveller {
    /// All that it stands for, in ascending order.
    pub(crate) fn robots(&self) -> impl Iterator<Item = RobotId> {
        let escort = self.lead.iter().filter_map(|lead| lead.escort.as_ref());
        [self.robot].into_iter().chain(escort.flat_map(|members| members.iter().skip(1)))
    }

    /// Whether it is a party of one robot.
    pub(crate) fn is_alone(&self) -> bool {
        self.lead.as_ref().is_some_and(|lead| lead.count == 1)
    }
}

/// The part of a party that has arrived, and waits at the barrier for the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gathering {
    pub(crate) leader: RobotId,
    pub(crate) entry: Port,
    pub(crate) arrived: Members,
    pub(crate) lead: Option<Lead>,
}

/// What a party did with its turn.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    /// The party as it is afterwards. Its members are empty if the last one settled.
    pub(crate) party: Party,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    pub(crate) dealings: Dealings,
}

/// What a step did to parties other than its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dealings {
    /// The leaders of the parties that it joined or sent. For fairness and for time, they have had a turn.
    pub(crate) taken: Vec<RobotId>,
    /// The robots of each party that it joined.
    pub(crate) joined: Vec<Members>,
    /// The parties that it made or sent, each with what it did.
    pub(crate) sent: Vec<(Party, Outcome)>,
}

/// What a robot was when it crashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Post {
    Settled,
    Parked,
    /// In a party that stands on the node.
    Member,
    /// In a party that is crossing an edge to the node.
    Crossing,
}

/// The robots on a node, which are all of its state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub(crate) settled: Option<(RobotId, SettledMemory)>,
    pub(crate) parked: Members,
    /// In order of their leaders, as are the gatherings.
    pub(crate) parties: Vec<Party>,
    pub(crate) gatherings: Vec<Gathering>,
}

impl Node {
    /// A source with its parties started. A party whose start is a fault is left out, and so lost.
    pub(crate) fn source(protocol: &Protocol, degree: u32, robots: &[RobotId]) -> Self {
        Self::started(protocol, degree, robots).0
    }

    /// The same, with the leader of the first such party and its fault.
    pub(crate) fn started(
        protocol: &Protocol,
        degree: u32,
        robots: &[RobotId],
    ) -> (Self, Option<(RobotId, Fault)>) {
        let (mut node, mut false_start) = (Self::default(), None);
        let size = if protocol.claims().solitary { 1 } else { robots.len() };
        for group in robots.rchunks(size) {
            let members: Members = group.iter().copied().collect();
            let company = node.company(protocol, group[0]);
            let situation = node.situation(degree, None, &members, company.as_ref());
            let reply = protocol.start(Label(group[0].0), node.memory(), situation);
            if let Outcome::Faulted(fault) = reply.outcome {
                false_start.get_or_insert((group[0], fault));
            } else {
                node.commit(
                    Party { leader: group[0], members, entry: None, memory: reply.leader.clone() },
                    reply,
                );
            }
        }
        (node, false_start)
    }

    pub(crate) fn memory(&self) -> Option<&SettledMemory> {
        self.settled.as_ref().map(|(_, memory)| memory)
    }

    pub(crate) fn party(&self, leader: RobotId) -> Option<&Party> {
        self.place_of(leader).ok().map(|place| &self.parties[place])
    }

    /// Takes in a whole party.
    pub(crate) fn admit(&mut self, party: Party) {
        let (Ok(place) | Err(place)) = self.place_of(party.leader);
        self.parties.insert(place, party);
    }

    /// Takes in one robot. Returns the leader of the party that this completes, if it does.
    pub(crate) fn arrive(&mut self, protocol: &Protocol, traveller: Traveller) -> Option<RobotId> {
        let Traveller { robot, leader, entry, lead } = traveller;
        if let Some(Lead { memory, escort: Some(members), .. }) = lead {
            self.admit(Party { leader, members: *members, entry: Some(entry), memory });
            return Some(leader);
        }
        let key = |gathering: &Gathering| (gathering.leader, gathering.entry.number());
        let place =
            self.gatherings.binary_search_by_key(&(leader, entry.number()), key).unwrap_or_else(|place| {
                self.gatherings
                    .insert(place, Gathering { leader, entry, arrived: Members::default(), lead: None });
                place
            });
        let gathering = &mut self.gatherings[place];
        gathering.arrived.insert(robot);
        gathering.lead = gathering.lead.take().or(lead);
        if gathering.lead.as_ref().is_some_and(|lead| lead.count == gathering.arrived.len()) {
            return self.release(place);
        }
        if protocol.claims().barrier_by_port { self.release_by_port(entry) } else { None }
    }

    /// What the party would do, were it to act now.
    pub(crate) fn foresee(&self, protocol: &Protocol, degree: u32, party: &Party) -> Reply {
        let company = self.company(protocol, party.leader);
        let situation = self.situation(degree, party.entry, &party.members, company.as_ref());
        protocol.step(&party.memory, self.memory(), situation)
    }

    /// The leaders of the other parties that this one would join or send, were it to act now.
    pub(crate) fn taken_over(&self, protocol: &Protocol, degree: u32, leader: RobotId) -> Vec<RobotId> {
        let Some(party) =
            self.party(leader).filter(|_| protocol.claims().face_to_face && self.parties.len() > 1)
        else {
            return Vec::new();
        };
        self.foresee(protocol, degree, party).orders.iter().filter_map(Order::takes_over).collect()
    }

    /// The branches in which parties wait here, which no step shows.
    pub(crate) fn waits(&self, protocol: &Protocol, degree: u32) -> u64 {
        let replies = self.parties.iter().map(|party| self.foresee(protocol, degree, party));
        replies
            .filter(|reply| reply.outcome == Outcome::Waited)
            .fold(0, |all, reply| all | reply.effects.branches)
    }

    /// Gives a party its turn. Parties that move are removed, and the caller sends them on their way.
    /// Nothing changes, and the result is `None`, if there is no such party or it waits or faults.
    pub(crate) fn activate(&mut self, protocol: &Protocol, degree: u32, leader: RobotId) -> Option<Turn> {
        let place = self.place_of(leader).ok()?;
        let reply = self.foresee(protocol, degree, &self.parties[place]);
        if matches!(reply.outcome, Outcome::Waited | Outcome::Faulted(_)) {
            return None;
        }
        let party = self.parties.remove(place);
        Some(self.commit(party, reply))
    }

    fn commit(&mut self, mut party: Party, reply: Reply) -> Turn {
        let mut occupant = self.settled.take().map(|(robot, _)| robot);
        if reply.orders.is_empty() {
            reply.effects.exchange(&mut party.members, &mut occupant, &mut self.parked);
        }
        let dealings = self.deal(&mut party, &mut occupant, reply.orders);
        party.leader = party.members.leader().unwrap_or(party.leader);
        party.memory = reply.leader;
        self.settled = occupant.zip(reply.settled);
        self.keep(&party, reply.outcome);
        Turn { party, outcome: reply.outcome, effects: reply.effects, dealings }
    }

    /// Carries out a step's orders. `party` is acting, and is not on the list. Nor is `occupant` in its place.
    fn deal(
        &mut self,
        party: &mut Party,
        occupant: &mut Option<RobotId>,
        orders: Vec<Order<LeaderMemory>>,
    ) -> Dealings {
        const SEEN: &str = "a step deals only with robots that it saw, and with each once";
        let mut dealings = Dealings::default();
        for order in orders {
            dealings.taken.extend(order.takes_over());
            match order {
                Order::Shift(shift) => shift.apply(&mut party.members, occupant, &mut self.parked),
                Order::Join(leader) => {
                    let mut members = self.dismiss(leader).expect(SEEN).members;
                    dealings.joined.push(members.clone());
                    party.members.absorb(&mut members);
                }
                Order::Send(who, memory, outcome) => {
                    let (members, entry) = match who {
                        Who::Own(count) => (party.members.split_off(count), party.entry),
                        Who::Settled => (occupant.take().into_iter().collect(), None),
                        Who::Party(leader) => self.dismiss(leader).map(|p| (p.members, p.entry)).expect(SEEN),
                    };
                    let sent = Party { leader: members.leader().expect(SEEN), members, entry, memory };
                    self.keep(&sent, outcome);
                    dealings.sent.push((sent, outcome));
                }
            }
        }
        dealings
    }

    /// Takes in a party that has stayed or parked.
    fn keep(&mut self, party: &Party, outcome: Outcome) {
        match outcome {
            Outcome::Stayed => self.admit(party.clone()),
            Outcome::Parked => Shift::Park.apply(&mut party.members.clone(), &mut None, &mut self.parked),
            _ => {}
        }
    }

    /// Takes a party off the node.
    pub(super) fn dismiss(&mut self, leader: RobotId) -> Option<Party> {
        self.place_of(leader).ok().map(|place| self.parties.remove(place))
    }

    fn company(&self, protocol: &Protocol, id: RobotId) -> Option<Company<'_>> {
        let settled = self.settled.as_ref().map(|&(robot, _)| robot);
        protocol.claims().face_to_face.then_some(Company { id, settled, parties: &self.parties })
    }

    fn situation<'a>(
        &self,
        degree: u32,
        entry: Option<Port>,
        members: &Members,
        company: Option<&'a Company<'a>>,
    ) -> Situation<'a> {
        Situation {
            ports: Ports::Numbered(degree),
            entry,
            party: members.len(),
            parked: self.parked.len(),
            company,
        }
    }

    fn place_of(&self, leader: RobotId) -> Result<usize, usize> {
        self.parties.binary_search_by_key(&leader, |party| party.leader)
    }

    fn release(&mut self, place: usize) -> Option<RobotId> {
        let Gathering { entry, arrived: members, lead, .. } = self.gatherings.remove(place);
        let leader = members.leader()?;
        self.admit(Party { leader, members, entry: Some(entry), memory: lead?.memory });
        Some(leader)
    }

    /// The barrier that counts heads: a leader goes on as soon as enough robots have come through
    /// its port, whosever they are. Another leader that is swept along loses its party's state.
    fn release_by_port(&mut self, entry: Port) -> Option<RobotId> {
        let same_port = |gathering: &Gathering| gathering.entry == entry;
        let heads: u32 = self.gatherings.iter().filter(|g| same_port(g)).map(|g| g.arrived.len()).sum();
        let enough = |g: &Gathering| same_port(g) && g.lead.as_ref().is_some_and(|lead| lead.count <= heads);
        let mut ready = self.gatherings.remove(self.gatherings.iter().position(enough)?);
        let count = ready.lead.as_ref()?.count;
        for other in self.gatherings.iter_mut().filter(|g| same_port(g)) {
            while ready.arrived.len() < count
                && let Some(robot) = other.arrived.remove_highest()
            {
                ready.arrived.insert(robot);
                other.lead.take_if(|_| robot == other.leader);
            }
        }
        self.gatherings.retain(|gathering| !gathering.arrived.is_empty());
        self.gatherings.push(ready);
        self.release(self.gatherings.len() - 1)
    }
}
