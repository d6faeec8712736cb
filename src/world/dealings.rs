//! Carries out a step's orders on its node: who joins the acting party, and who is sent off.

use super::company::{Order, Who};
use super::{LeaderMemory, Members, Node, Outcome, Party, RobotId, Robots, Shift};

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

impl Node {
    /// `party` is acting, and is not on the node's list. Nor is `occupant` in its place.
    pub(super) fn deal(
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
    pub(super) fn keep(&mut self, party: &Party, outcome: Outcome) {
        match outcome {
            Outcome::Stayed => self.admit(party.clone()),
            Outcome::Parked => Shift::Park.apply(&mut party.members.clone(), &mut None, &mut self.parked),
            _ => {}
        }
    }
}
