//! How robots move between a party and its node. Every engine uses this code, each with its own kind of set.

use crate::kernel::{Effects, Members, Order, Outcome, Port, RobotId, Who};

/// A set of robots.
pub(crate) trait Robots {
    /// Holds a node's settled robot, and may be empty.
    type Seat;

    /// Moves all robots of `other` into this set.
    fn absorb(&mut self, other: &mut Self);
    /// Moves the settled robot into this set.
    fn unseat(&mut self, seat: &mut Self::Seat);
    fn remove_highest(&mut self) -> Self::Seat;
}

/// A set of robots that a face-to-face step can split.
pub(crate) trait Divisible: Robots + Default {
    /// Takes out the `count` robots with the highest IDs.
    fn split_off(&mut self, count: u32) -> Self;
}

/// One way in which robots move between a party and its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shift {
    PickUp,
    Lift,
    Settle,
    Park,
}

impl Shift {
    #[inline]
    pub(crate) fn apply<R: Robots>(self, party: &mut R, settled: &mut R::Seat, parked: &mut R) {
        match self {
            Self::PickUp => party.absorb(parked),
            Self::Lift => party.unseat(settled),
            Self::Settle => *settled = party.remove_highest(),
            Self::Park => parked.absorb(party),
        }
    }
}

impl Effects {
    /// Moves the robots as these effects say. Robots join the party first, and then the one with the highest
    /// ID settles.
    #[inline]
    pub(crate) fn exchange<R: Robots>(self, party: &mut R, settled: &mut R::Seat, parked: &mut R) {
        let shifts =
            [(self.picked_up, Shift::PickUp), (self.lifted, Shift::Lift), (self.settled, Shift::Settle)];
        for (happened, shift) in shifts {
            if happened {
                shift.apply(party, settled, parked);
            }
        }
    }
}

/// A party that an order has made or sent, with what it does. `M` is its leader's memory.
pub(crate) struct Sent<R, M> {
    pub(crate) members: R,
    pub(crate) entry: Option<Port>,
    pub(crate) memory: M,
    pub(crate) outcome: Outcome,
}

impl<M> Order<M> {
    /// Moves the robots as this order says. `acting` is the party that gave it, with its entry port, and `dismiss`
    /// takes another party off the node, given its leader. It is up to the caller to place a party that is sent.
    #[inline(always)]
    pub(crate) fn apply<R: Divisible>(
        self,
        (acting, entry): (&mut R, Option<Port>),
        settled: &mut R::Seat,
        parked: &mut R,
        dismiss: impl FnOnce(RobotId) -> (R, Option<Port>),
    ) -> Option<Sent<R, M>> {
        match self {
            Self::Shift(shift) => shift.apply(acting, settled, parked),
            Self::Join(leader) => acting.absorb(&mut dismiss(leader).0),
            Self::Send(who, memory, outcome) => {
                let (members, entry) = match who {
                    Who::Own(count) => (acting.split_off(count), entry),
                    Who::Party(leader) => dismiss(leader),
                    Who::Settled => {
                        let mut alone = R::default();
                        alone.unseat(settled);
                        (alone, None)
                    }
                };
                return Some(Sent { members, entry, memory, outcome });
            }
        }
        None
    }
}

impl Divisible for Members {
    /// This takes time proportional to the size of the smaller part.
    fn split_off(&mut self, count: u32) -> Self {
        let rest = self.len().saturating_sub(count);
        if count <= rest {
            return (0..count).filter_map(|_| self.0.remove_max()).collect();
        }
        let lowest = (0..rest).filter_map(|_| self.0.remove_min()).collect();
        std::mem::replace(self, lowest)
    }
}

impl Robots for Members {
    type Seat = Option<RobotId>;

    /// This takes time proportional to the size of the smaller set.
    fn absorb(&mut self, other: &mut Self) {
        let mut smaller = std::mem::take(other);
        if smaller.len() > self.len() {
            std::mem::swap(self, &mut smaller);
        }
        smaller.iter().for_each(|robot| self.insert(robot));
    }

    fn unseat(&mut self, seat: &mut Option<RobotId>) {
        seat.take().into_iter().for_each(|robot| self.insert(robot));
    }

    fn remove_highest(&mut self) -> Option<RobotId> {
        self.0.remove_max()
    }
}

/// A set with a bit for each robot, in the order of their IDs.
impl Robots for u64 {
    type Seat = Self;

    #[inline]
    fn absorb(&mut self, other: &mut Self) {
        *self |= std::mem::take(other);
    }

    #[inline]
    fn unseat(&mut self, seat: &mut Self) {
        self.absorb(seat);
    }

    #[inline]
    fn remove_highest(&mut self) -> Self {
        let highest = 1 << self.ilog2();
        *self ^= highest;
        highest
    }
}
