//! A party's turn on its node: what it computes, and how that is written. Unless cycles overlap, nothing else
//! happens between the two.

use crate::kernel::{
    Company, Effects, Label, LeaderMemory, Members, Node, Order, Outcome, Party, Port, Ports,
};
use crate::kernel::{Protocol, Remarks, Reply, RobotId, Sent, Shift, Situation, TrackedRoster};

/// What a party did with its turn.
#[derive(Clone, Debug)]
pub(crate) struct TurnResult {
    /// The party as it is afterwards. Its members are empty if the last one settled.
    pub(crate) party: Party,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    pub(crate) interactions: Interactions,
    pub(crate) figures: Vec<(&'static str, u64)>,
}

/// What a step did to parties other than its own, and what they or the adversary did to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interactions {
    /// The leaders of the parties that it joined or sent. For fairness and for time, they have had a turn.
    pub(crate) taken: Vec<RobotId>,
    /// The robots of each party that it joined.
    pub(crate) joined: Vec<Members>,
    /// The parties that it made or sent, each with what it did.
    pub(crate) sent: Vec<(Party, Outcome)>,
    /// By their leaders, what the parties that it sent held before.
    pub(crate) overwritten: Vec<(RobotId, LeaderMemory)>,
    /// The party has committed, and would have decided otherwise had it looked just before.
    pub(crate) is_stale: bool,
    /// Whether the party is a liar.
    pub(crate) is_liar: bool,
    /// If the step is a [`Step::Lie`](super::Step::Lie), the index of the lie.
    pub(crate) lie: Option<u32>,
    /// The ports that robots tried, and whose edges are missing.
    pub(crate) blocked: Vec<Port>,
}

impl Node {
    /// A source with its parties started. A party whose start is a fault is left out, and so is lost.
    pub(crate) fn source(protocol: &Protocol, degree: u32, robots: &[RobotId]) -> Self {
        Self::started(protocol, degree, robots).0
    }

    /// The same, with what the starts have said.
    pub(crate) fn started(protocol: &Protocol, degree: u32, robots: &[RobotId]) -> (Self, Remarks) {
        let (mut node, mut remarks) = (Self::default(), Remarks::default());
        for group in protocol.claims().starting_parties(robots) {
            let (leader, members) = (group[0], group.iter().copied().collect());
            let company = node.company(protocol, leader);
            let situation = node.situation(degree, None, &members, company.as_ref());
            let reply = protocol.start(Label(leader.0), node.memory(), situation);
            if let Some(complaint) = reply.complaint() {
                remarks.failure.get_or_insert(format!("the party of robot {leader} {complaint}"));
            } else {
                let party = Party { leader, members, entry: None, memory: reply.leader.clone() };
                remarks.figures.extend(node.commit(party, reply).figures);
            }
        }
        (node, remarks)
    }

    /// What the party would do, were it to act now.
    pub(crate) fn foresee(&self, protocol: &Protocol, degree: u32, party: &Party) -> Reply {
        self.foresee_with_reach(protocol, degree, party).0
    }

    /// The same, with the step's [reach](TrackedRoster). With a reach of 0, the party would do the same among any
    /// other parties.
    pub(crate) fn foresee_with_reach(
        &self,
        protocol: &Protocol,
        degree: u32,
        party: &Party,
    ) -> (Reply, usize) {
        let roster = TrackedRoster::new(&self.parties);
        let company =
            self.company(protocol, party.leader).map(|company| Company { parties: &roster, ..company });
        let situation = self.situation(degree, party.entry, &party.members, company.as_ref());
        (protocol.step(&party.memory, self.memory(), situation), roster.reach())
    }

    /// The leaders of the other parties that this one would join or send, were it to act now.
    pub(crate) fn taken_over(&self, protocol: &Protocol, degree: u32, leader: RobotId) -> Vec<RobotId> {
        let Some(party) = self.party(leader).filter(|_| protocol.claims().face_to_face) else {
            return Vec::new();
        };
        self.foresee(protocol, degree, party).orders.iter().filter_map(Order::takes_over).collect()
    }

    /// The branches in which parties wait here.
    pub(crate) fn waits(&self, protocol: &Protocol, degree: u32) -> u64 {
        self.parties.iter().fold(0, |all, party| all | self.foresee(protocol, degree, party).wait_branches())
    }

    /// Gives a party its turn. Parties that move are removed, and the caller sends them on their way.
    /// Nothing changes, and the result is `None`, if there is no such party or it waits or faults.
    pub(crate) fn activate(
        &mut self,
        protocol: &Protocol,
        degree: u32,
        leader: RobotId,
    ) -> Option<TurnResult> {
        self.perform(leader, self.foresee(protocol, degree, self.party(leader)?))
    }

    /// The same as [`activate`](Self::activate), given what the party was foreseen to do on the node as it is.
    pub(crate) fn perform(&mut self, leader: RobotId, reply: Reply) -> Option<TurnResult> {
        let reply = Some(reply).filter(|reply| reply.outcome.is_step())?;
        let party = self.dismiss(leader)?;
        Some(self.commit(party, reply))
    }

    /// Applies a reply to the node. `party` must have been taken off the node. If crashes have left it with
    /// fewer robots than when it looked, those go as far as they last.
    pub(super) fn commit(&mut self, mut party: Party, reply: Reply) -> TurnResult {
        let mut occupant = self.settled.take().map(|(robot, _)| robot);
        if reply.orders.is_empty() {
            reply.effects.exchange(&mut party.members, &mut occupant, &mut self.parked);
        }
        let interactions = self.carry_out(&mut party, &mut occupant, reply.orders);
        party.leader = party.members.leader().unwrap_or(party.leader);
        party.memory = reply.leader;
        self.settled = occupant.zip(reply.settled);
        let outcome = if party.members.is_empty() { Outcome::Settled } else { reply.outcome };
        self.keep(&party, outcome);
        TurnResult { party, outcome, effects: reply.effects, interactions, figures: reply.remarks.figures }
    }

    /// Carries out the orders of a face-to-face step. The acting `party` and the settled robot, `occupant`, have
    /// been taken off the node meanwhile.
    fn carry_out(
        &mut self,
        party: &mut Party,
        occupant: &mut Option<RobotId>,
        orders: Vec<Order<LeaderMemory>>,
    ) -> Interactions {
        const SEEN: &str = "a step deals only with robots that it saw, and with each once";
        let mut interactions = Interactions::default();
        for order in orders {
            interactions.taken.extend(order.takes_over());
            let (is_join, mut parked) = (matches!(order, Order::Join(_)), std::mem::take(&mut self.parked));
            let sent = order.apply((&mut party.members, party.entry), occupant, &mut parked, |leader| {
                let other = self.dismiss(leader).expect(SEEN);
                if is_join {
                    interactions.joined.push(other.members.clone());
                } else {
                    interactions.overwritten.push((leader, other.memory));
                }
                (other.members, other.entry)
            });
            self.parked = parked;
            if let Some(Sent { members, entry, memory, outcome }) = sent
                && let Some(leader) = members.leader()
            {
                let sent = Party { leader, members, entry, memory };
                self.keep(&sent, outcome);
                interactions.sent.push((sent, outcome));
            }
        }
        interactions
    }

    /// Puts a party back on the node if it has stayed or parked.
    fn keep(&mut self, party: &Party, outcome: Outcome) {
        match outcome {
            Outcome::Stayed => self.admit(party.clone()),
            Outcome::Parked => Shift::Park.apply(&mut party.members.clone(), &mut None, &mut self.parked),
            _ => {}
        }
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
}
