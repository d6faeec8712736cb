//! What a face-to-face step is told about the others on its node, and the orders that it gives them.

use std::any::{Any, TypeId};
use std::cell::Cell;

use crate::kernel::{AnyMemory, LeaderMemory, Memory, Outcome, Port, RobotId, Shift};

/// A step's *company*: the settled robot and the parties on its node.
#[derive(Clone, Copy)]
pub(crate) struct Company<'a> {
    /// The leader of the acting party.
    pub(crate) id: RobotId,
    pub(crate) settled: Option<RobotId>,
    /// The parties, in order of their leaders. The acting party is among them, unless it is starting.
    pub(crate) parties: &'a dyn Roster,
}

impl<'a> Company<'a> {
    /// The parties as the audit records them.
    pub(crate) fn all(&self) -> impl Iterator<Item = Seen<&'a LeaderMemory>> + Clone + use<'a> {
        let parties = self.parties;
        (0..).map_while(move |place| parties.held(place))
    }

    /// The parties as the algorithm reads them.
    #[inline]
    pub(crate) fn read(&self) -> impl Iterator<Item = Seen<&'a dyn AnyMemory>> + Clone + use<'a> {
        let parties = self.parties;
        (0..).map_while(move |place| parties.read(place))
    }
}

/// All that can be seen of a party. `M` is its leader's memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seen<M> {
    pub(crate) leader: RobotId,
    pub(crate) size: u32,
    pub(crate) entry: Option<Port>,
    pub(crate) memory: M,
}

/// A list of parties that is read on demand, so that a step which does not look at it pays nothing for it.
pub(crate) trait Roster {
    /// The party at this place, with its memory in the form that searches store. A run on flat arrays has no
    /// such form, and no audit that would ask for it.
    fn held(&self, place: usize) -> Option<Seen<&LeaderMemory>>;

    fn at(&self, place: usize) -> Option<Seen<&dyn AnyMemory>> {
        let Seen { leader, size, entry, memory } = self.held(place)?;
        Some(Seen { leader, size, entry, memory: memory.plain() })
    }

    /// The type of the leaders' memories, unless the list is empty.
    fn memory_type(&self) -> Option<TypeId> {
        self.at(0).map(|party| Any::type_id(party.memory as &dyn Any))
    }

    /// The same as [`at`](Self::at), when it is the algorithm that asks.
    fn read(&self, place: usize) -> Option<Seen<&dyn AnyMemory>> {
        self.at(place)
    }
}

/// A roster that records a step's *reach*: the number of places from the start of the list up to the last one
/// that the step has asked for. The step cannot depend on the rest of the list.
pub(crate) struct TrackedRoster<'a, R> {
    parties: &'a R,
    reach: Cell<usize>,
}

impl<'a, R> TrackedRoster<'a, R> {
    pub(crate) fn new(parties: &'a R) -> Self {
        Self { parties, reach: Cell::new(0) }
    }

    pub(crate) fn reach(&self) -> usize {
        self.reach.get()
    }
}

impl<R: Roster> Roster for TrackedRoster<'_, R> {
    fn held(&self, place: usize) -> Option<Seen<&LeaderMemory>> {
        self.parties.held(place)
    }

    fn at(&self, place: usize) -> Option<Seen<&dyn AnyMemory>> {
        self.parties.at(place)
    }

    fn memory_type(&self) -> Option<TypeId> {
        self.parties.memory_type()
    }

    fn read(&self, place: usize) -> Option<Seen<&dyn AnyMemory>> {
        self.reach.set(self.reach.get().max(place + 1));
        self.parties.at(place)
    }
}

impl Roster for Vec<Seen<LeaderMemory>> {
    fn held(&self, place: usize) -> Option<Seen<&LeaderMemory>> {
        let &Seen { leader, size, entry, ref memory } = self.get(place)?;
        Some(Seen { leader, size, entry, memory })
    }
}

/// Which robots are sent off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Who {
    /// This number of robots from the acting party.
    Own(u32),
    Settled,
    /// The party with this leader.
    Party(RobotId),
}

/// One thing that a step did to robots. `M` is a leader's memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order<M> {
    Shift(Shift),
    Join(RobotId),
    Send(Who, M, Outcome),
}

impl<M> Order<M> {
    /// If the order takes another party's turn, the leader of that party.
    pub(crate) fn takes_over(&self) -> Option<RobotId> {
        match *self {
            Self::Join(leader) | Self::Send(Who::Party(leader), ..) => Some(leader),
            _ => None,
        }
    }

    /// The memory that the order gives to the robots that it sends off.
    pub(crate) fn memory(&self) -> Option<&M> {
        if let Self::Send(_, memory, _) = self { Some(memory) } else { None }
    }

    #[inline(always)]
    pub(crate) fn map<N>(self, change: impl FnOnce(M) -> N) -> Order<N> {
        match self {
            Self::Shift(shift) => Order::Shift(shift),
            Self::Join(leader) => Order::Join(leader),
            Self::Send(who, memory, outcome) => Order::Send(who, change(memory), outcome),
        }
    }
}

/// All that a step has done to robots so far, in order.
#[derive(Default)]
pub(crate) struct Orders {
    pub(crate) list: Vec<Order<Box<dyn Any>>>,
    /// For each party, by its index in the company, whether it has been joined or sent.
    pub(crate) taken: Vec<bool>,
}

impl Orders {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.list.clear();
        self.taken.clear();
    }

    /// Takes out the orders, with each memory converted by `hold`. `L` is the type of the leaders' memories.
    #[inline]
    pub(crate) fn drain<L: Memory, M>(&mut self, hold: impl Fn(L) -> M) -> impl Iterator<Item = Order<M>> {
        let typed = |memory: Box<dyn Any>| *memory.downcast().expect("`Here` has checked the type");
        self.taken.clear();
        self.list.drain(..).map(move |order| order.map(|memory| hold(typed(memory))))
    }
}
