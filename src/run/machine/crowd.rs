//! A set of robots in a run. Parties gain and lose robots all the time, and few are ever listed in order, so
//! a set is a heap until it is listed.

use std::borrow::Cow;
use std::collections::BinaryHeap;

use crate::kernel::{Divisible, Members, RobotId, Robots};

#[derive(Clone, Debug)]
pub(super) enum Crowd {
    /// A heap, with its smallest ID unless it is empty.
    Heap(BinaryHeap<RobotId>, RobotId),
    /// A single robot, which needs no allocation.
    Lone(RobotId),
    /// A heap turns into this once it is listed. It is slower to change, but costs nothing to copy.
    Listed(Members),
}

impl Default for Crowd {
    #[inline]
    fn default() -> Self {
        Self::Heap(BinaryHeap::new(), RobotId(0))
    }
}

impl Crowd {
    pub(super) fn of(robots: &[RobotId]) -> Self {
        Self::Heap(robots.to_vec().into(), robots.iter().copied().min().unwrap_or(RobotId(0)))
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        match self {
            Self::Heap(heap, _) => heap.len() as u32,
            Self::Lone(_) => 1,
            Self::Listed(members) => members.len(),
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The smallest ID.
    #[inline]
    pub(super) fn leader(&self) -> Option<RobotId> {
        match self {
            Self::Heap(heap, least) => (!heap.is_empty()).then_some(*least),
            Self::Lone(robot) => Some(*robot),
            Self::Listed(members) => members.leader(),
        }
    }

    #[inline]
    pub(super) fn highest(&self) -> Option<RobotId> {
        match self {
            Self::Heap(heap, _) => heap.peek().copied(),
            Self::Lone(robot) => Some(*robot),
            Self::Listed(members) => members.highest(),
        }
    }

    /// The robots in order, for a caller that needs them once. A heap stays a heap.
    pub(super) fn members(&self) -> Cow<'_, Members> {
        match self {
            Self::Heap(heap, _) => Cow::Owned(heap.iter().copied().collect()),
            Self::Lone(robot) => Cow::Owned([*robot].into_iter().collect()),
            Self::Listed(members) => Cow::Borrowed(members),
        }
    }

    /// The robots in order, for a caller that will need them often. A heap is converted for good.
    pub(super) fn list(&mut self) -> &mut Members {
        if !matches!(self, Self::Listed(_)) {
            *self = Self::Listed(self.members().into_owned());
        }
        let Self::Listed(members) = self else { unreachable!("it has just been listed") };
        members
    }

    fn insert(&mut self, robot: RobotId) {
        match self {
            Self::Heap(heap, _) if heap.capacity() == 0 => *self = Self::Lone(robot),
            Self::Lone(first) => *self = Self::of(&[*first, robot]),
            Self::Heap(heap, least) => {
                *least = if heap.is_empty() { robot } else { robot.min(*least) };
                heap.push(robot);
            }
            Self::Listed(members) => members.insert(robot),
        }
    }
}

impl Robots for Crowd {
    type Seat = Option<RobotId>;

    /// This takes time proportional to the size of the smaller set.
    #[inline]
    fn absorb(&mut self, other: &mut Self) {
        if let Self::Lone(robot) = *other {
            *other = Self::default();
            return self.insert(robot);
        }
        let mut smaller = std::mem::take(other);
        if smaller.len() > self.len() {
            std::mem::swap(self, &mut smaller);
        }
        match smaller {
            Self::Heap(heap, _) => heap.into_iter().for_each(|robot| self.insert(robot)),
            Self::Lone(robot) => self.insert(robot),
            Self::Listed(members) => members.iter().for_each(|robot| self.insert(robot)),
        }
    }

    fn unseat(&mut self, seat: &mut Option<RobotId>) {
        seat.take().into_iter().for_each(|robot| self.insert(robot));
    }

    fn remove_highest(&mut self) -> Option<RobotId> {
        match self {
            Self::Heap(heap, _) => heap.pop(),
            Self::Lone(_) => std::mem::take(self).leader(),
            Self::Listed(members) => members.remove_highest(),
        }
    }
}

impl Divisible for Crowd {
    /// This takes time proportional to the size of the smaller part, apart from listing a heap once.
    #[inline(always)]
    fn split_off(&mut self, count: u32) -> Self {
        match self {
            _ if count == self.len() => std::mem::take(self),
            Self::Heap(heap, _) if count == 1 => heap.pop().map_or_else(Self::default, Self::Lone),
            _ => self.split_off_several(count),
        }
    }
}

impl Crowd {
    #[inline(never)]
    fn split_off_several(&mut self, count: u32) -> Self {
        match self {
            Self::Heap(heap, _) if count as usize <= heap.len() / 2 => {
                let highest: Vec<_> = (0..count).filter_map(|_| heap.pop()).collect();
                let least = highest.last().copied().unwrap_or(RobotId(0));
                Self::Heap(highest.into(), least)
            }
            _ => Self::Listed(self.list().split_off(count)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Shift;
    use crate::rng::Rng;

    #[test]
    fn it_has_the_robots_that_a_plain_set_would() {
        let mut rng = Rng::new(1);
        for _ in 0..200 {
            let mut ids: Vec<_> = (1..=12).map(RobotId).collect();
            rng.shuffle(&mut ids);
            let mut crowds: Vec<_> = ids.chunks(3).map(Crowd::of).collect();
            let mut sets: Vec<Members> = ids.chunks(3).map(|ids| ids.iter().copied().collect()).collect();
            let mut seats = [[None; 2]; 4];
            for _ in 0..30 {
                let (one, shift) =
                    (rng.below(4), [Shift::PickUp, Shift::Lift, Shift::Settle, Shift::Park][rng.below(4)]);
                let (pair, [seat, plain_seat]) =
                    ([one, (one + 1 + rng.below(3)) % 4], &mut seats[rng.below(4)]);
                let ([party, parked], [set, other]) =
                    (crowds.get_disjoint_mut(pair).unwrap(), sets.get_disjoint_mut(pair).unwrap());
                if rng.below(12) == 0 {
                    party.list();
                }
                if rng.below(4) == 0 {
                    let count = rng.below(set.len() as usize + 1) as u32;
                    parked.absorb(&mut party.split_off(count));
                    other.absorb(&mut set.split_off(count));
                }
                shift.apply(party, seat, parked);
                shift.apply(set, plain_seat, other);
                assert_eq!((&*party.members(), &*parked.members(), seat), (&*set, &*other, plain_seat));
                assert_eq!(
                    (party.len(), party.leader(), party.highest()),
                    (set.len(), set.leader(), set.highest())
                );
            }
        }
    }
}
