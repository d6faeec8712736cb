//! All that a party can see and do in one step: one node, and the robots that stay on it.

use std::any::Any;
use std::cell::Cell;
use std::fmt::Display;

use crate::kernel::{Bookmark, Effects, Fault, Outcome, Port, Remarks, Shift};
use crate::kernel::{Company, Order, Orders};

/// Answers questions about one node's ports. A search that covers many graphs at once decides each
/// answer only when it is asked for.
pub(crate) trait PortOracle {
    fn degree(&self) -> u32;
    fn first(&self) -> Port;
    fn next(&self, port: Port) -> Port;
    fn bookmark(&self, port: Port) -> Bookmark;
    fn recall(&self, bookmark: Bookmark) -> Port;

    /// Whether the oracle has made up an answer, so that the step will be thrown away.
    fn has_guessed(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Ports<'a> {
    /// Ports `0..degree`, as a concrete graph has them.
    Numbered(u32),
    Asked(&'a dyn PortOracle),
}

/// What a step is given besides the memories.
#[derive(Clone, Copy)]
pub(crate) struct Situation<'a> {
    pub(crate) ports: Ports<'a>,
    pub(crate) entry: Option<Port>,
    /// The number of robots in the acting party.
    pub(crate) party: u32,
    /// The number of robots parked on the node.
    pub(crate) parked: u32,
    /// The others on the node. This is given only to an algorithm that claims `face_to_face`.
    pub(crate) company: Option<&'a Company<'a>>,
}

/// What the party does once it has computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Leave through this port.
    Move(Port),
    /// Stay on the node. A party that stays and has changed nothing is waiting, and will not act
    /// again until the node changes.
    Stay,
    /// Dissolve the party. Its robots stand on the node until another party picks them up.
    Park,
}

/// A party's view of the node that it stands on. `S` is the memory of a settled robot.
///
/// It has no name for the node, and no graph. IDs and other parties are visible only to an algorithm that
/// claims [`face_to_face`](crate::Claims::face_to_face).
pub struct Here<'a, S> {
    pub(crate) situation: Situation<'a>,
    settled: &'a mut Option<S>,
    /// Collects the step's orders. Only a face-to-face step has this.
    pub(crate) orders: Option<&'a mut Orders>,
    effects: Effects,
    /// The first thing that the step did wrong, with the method that it called.
    fault: Cell<Option<(Fault, &'static str)>>,
    remarks: &'a mut Remarks,
}

impl<'a, S> Here<'a, S> {
    #[inline]
    pub(crate) fn new(
        situation: Situation<'a>,
        settled: &'a mut Option<S>,
        orders: Option<&'a mut Orders>,
        remarks: &'a mut Remarks,
    ) -> Self {
        Self { situation, settled, orders, effects: Effects::default(), fault: Cell::new(None), remarks }
    }

    /// The number of ports.
    #[inline]
    pub fn degree(&self) -> u32 {
        match self.situation.ports {
            Ports::Numbered(degree) => degree,
            Ports::Asked(oracle) => oracle.degree(),
        }
    }

    /// The port by which the party came in, or `None` if it has never moved.
    #[inline]
    pub fn entry(&self) -> Option<Port> {
        self.situation.entry
    }

    /// The first port, which is port 0.
    #[inline]
    pub fn first_port(&self) -> Port {
        match self.situation.ports {
            Ports::Numbered(_) => Port::new(0),
            Ports::Asked(oracle) => oracle.first(),
        }
    }

    /// The port after `port`. The last is followed by the first.
    #[inline]
    pub fn next_port(&self, port: Port) -> Port {
        match self.situation.ports {
            Ports::Numbered(degree) => {
                Port::new(port.number().checked_add(1).filter(|&next| next < degree).unwrap_or(0))
            }
            Ports::Asked(oracle) => oracle.next(port),
        }
    }

    /// Makes a bookmark of one of this node's ports, for the leader to take along.
    #[inline]
    pub fn bookmark(&self, port: Port) -> Bookmark {
        match self.situation.ports {
            Ports::Numbered(_) => Bookmark(port),
            Ports::Asked(oracle) => oracle.bookmark(port),
        }
    }

    /// The port that was bookmarked. It means something only on the node where the bookmark was made.
    #[inline]
    pub fn recall(&self, bookmark: Bookmark) -> Port {
        match self.situation.ports {
            Ports::Numbered(_) => bookmark.0,
            Ports::Asked(oracle) => oracle.recall(bookmark),
        }
    }

    /// The number of robots in the party, as it stands at this point of the step.
    #[inline]
    pub fn party_size(&self) -> u32 {
        self.situation.party
    }

    /// The number of robots parked here.
    #[inline]
    pub fn parked(&self) -> u32 {
        self.situation.parked
    }

    /// The memory of the robot settled here, or `None` on a free node.
    #[inline]
    pub fn settled(&self) -> Option<&S> {
        self.settled.as_ref()
    }

    /// The settled robot's memory, for writing. Calling this counts as a change, so a party that wants to
    /// wait must not call it.
    #[inline]
    pub fn settled_mut(&mut self) -> Option<&mut S> {
        self.effects.wrote |= self.settled.is_some();
        self.settled.as_mut()
    }

    /// Settles the party's robot with the highest ID on this free node, where it holds `memory`. If that was
    /// the last robot, the party ends, whatever action the step returns.
    #[inline]
    pub fn settle(&mut self, memory: S) {
        if self.settled.is_some() {
            return self.forbid(Fault::NodeTaken, "settle");
        }
        let Some(left) = self.situation.party.checked_sub(1) else {
            return self.forbid(Fault::TooFew, "settle");
        };
        *self.settled = Some(memory);
        self.situation.party = left;
        self.effects.settled = true;
        self.shift(Shift::Settle);
    }

    /// Takes the settled robot into the party, which frees the node.
    #[inline]
    pub fn lift(&mut self) {
        // Unless a step is face to face, only its `Effects` are recorded, and they cannot express lifting
        // after settling.
        if self.effects.settled && self.orders.is_none() {
            self.forbid(Fault::NothingToLift, "lift");
        } else if self.vacate("lift") {
            self.situation.party += 1;
            self.shift(Shift::Lift);
        }
    }

    /// Takes all robots that are parked here into the party.
    #[inline]
    pub fn pick_up(&mut self) {
        if self.situation.parked > 0 {
            self.effects.picked_up = true;
            self.situation.party += std::mem::take(&mut self.situation.parked);
            self.shift(Shift::PickUp);
        }
    }

    /// Records that the step took this entry of [`Algorithm::branches`](crate::Algorithm::branches).
    /// Reports show the coverage of the first 64 entries, and a step that takes a later one never counts as
    /// [commuting](crate::Branch::commuting).
    #[inline]
    pub fn note(&mut self, branch: u8) {
        match 1u64.checked_shl(branch.into()) {
            Some(bit) => self.effects.branches |= bit,
            None => self.effects.untracked_branch = true,
        }
    }

    /// Records a figure of the algorithm's own, such as the number of scouts at a probe. `run`, `compare` and `worst`
    /// show the least and the greatest value under each name. A turn in which the party waits records nothing.
    #[inline]
    pub fn record(&mut self, name: &'static str, value: u64) {
        self.remarks.figures.push((name, value));
    }

    /// Reports that the algorithm has come to a case that it should never meet. The step then violates
    /// `no-robot-lost`, with this message and the run that leads here, whatever else it does.
    ///
    /// ```
    /// # use disperse::{Action, Here};
    /// fn backtrack(here: &mut Here<'_, ()>) -> Action {
    ///     let Some(port) = here.entry() else { return here.fail("the root has no parent") };
    ///     Action::Move(port)
    /// }
    /// ```
    #[cold]
    pub fn fail(&mut self, message: impl Display) -> Action {
        if self.fault.get().is_none() {
            self.remarks.failure = Some(format!("fails: {message}"));
        }
        self.forbid(Fault::Failed, "fail");
        Action::Stay
    }

    /// Frees the node. If it is free already, this makes the step a fault and returns false.
    #[inline]
    pub(crate) fn vacate(&mut self, call: &'static str) -> bool {
        if self.settled.take().is_none() {
            self.forbid(Fault::NothingToLift, call);
            return false;
        }
        self.effects.lifted = true;
        true
    }

    /// Makes the step a fault. The first one is kept, as later ones may only be its consequences.
    #[inline]
    pub(crate) fn forbid(&self, fault: Fault, call: &'static str) {
        self.fault.set(self.fault.get().or(Some((fault, call))));
    }

    #[inline]
    fn shift(&mut self, shift: Shift) {
        if self.orders.is_some() {
            self.order(Order::Shift(shift));
        }
    }

    #[inline]
    pub(crate) fn order(&mut self, order: Order<Box<dyn Any>>) {
        if let Some(orders) = &mut self.orders {
            orders.list.push(order);
        }
    }

    /// The outcome of the step. `leader_changed` says whether the leader's own memory changed.
    #[inline(always)]
    pub(crate) fn finish(self, action: Action, leader_changed: impl FnOnce() -> bool) -> (Outcome, Effects) {
        let outcome = match (self.fault.get(), action, self.situation.ports) {
            (Some((fault, call)), ..) => {
                self.remarks.failure.get_or_insert_with(|| explain(fault, call));
                Outcome::Faulted(fault)
            }
            _ if self.situation.party == 0 => Outcome::Settled,
            (_, Action::Move(port), Ports::Numbered(degree)) if port.number() >= degree => {
                Outcome::Faulted(Fault::NoSuchPort)
            }
            (_, Action::Move(port), _) => Outcome::Moved(port),
            (_, Action::Park, _) => Outcome::Parked,
            (_, Action::Stay, _) if self.effects.changed_node() || leader_changed() => Outcome::Stayed,
            (_, Action::Stay, _) if self.orders.is_some_and(|orders| !orders.list.is_empty()) => {
                Outcome::Stayed
            }
            (_, Action::Stay, _) => Outcome::Waited,
        };
        (outcome, self.effects)
    }
}

#[cold]
fn explain(fault: Fault, call: &str) -> String {
    format!("calls `{call}`, and so {fault}")
}
