//! All that a party can see and do in one step: one node, and the robots that stay on it.

use std::fmt;

use super::{Bookmark, Port};

/// Answers questions about one node's ports. A search that covers many graphs at once decides each
/// answer only when it is asked for.
pub(crate) trait PortOracle {
    fn degree(&self) -> u32;
    fn first(&self) -> Port;
    fn next(&self, port: Port) -> Port;
    fn bookmark(&self, port: Port) -> Bookmark;
    fn recall(&self, bookmark: Bookmark) -> Port;

    /// Whether it has made an answer up, so that the step will be thrown away.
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

/// A step that the model does not allow. It breaks `no-robot-lost`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    NoSuchPort,
    NodeTaken,
    NothingToLift,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoSuchPort => "leaves through a port that the node does not have",
            Self::NodeTaken => "settles a robot on a node that already has one",
            Self::NothingToLift => "lifts a robot that was not settled there",
        })
    }
}

/// What became of the acting party.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Moved(Port),
    Stayed,
    Parked,
    /// Its last robot settled.
    Settled,
    /// Nothing changed, so this was no step at all.
    Waited,
    /// The memories may be half written, and must be thrown away.
    Faulted(Fault),
}

/// Who changed places in a step. Robots join the party first; then its highest ID settles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    pub(crate) picked_up: bool,
    pub(crate) lifted: bool,
    pub(crate) settled: bool,
    /// The settled robot's memory was written to.
    pub(crate) wrote: bool,
    /// Bit `i` is set if the step took branch `i` of the algorithm.
    pub(crate) branches: u64,
}

impl Effects {
    pub(crate) fn changed_node(self) -> bool {
        self.picked_up || self.lifted || self.settled || self.wrote
    }
}

/// A party's view of the node that it stands on. `S` is the memory of a settled robot.
///
/// There is no node name here, no graph, and no sight of other parties.
pub struct Here<'a, S> {
    situation: Situation<'a>,
    settled: &'a mut Option<S>,
    effects: Effects,
    fault: Option<Fault>,
}

impl<'a, S> Here<'a, S> {
    #[inline]
    pub(super) fn new(situation: Situation<'a>, settled: &'a mut Option<S>) -> Self {
        Self { situation, settled, effects: Effects::default(), fault: None }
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

    /// Port 0.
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

    /// One of this node's ports, for the leader to take along.
    #[inline]
    pub fn bookmark(&self, port: Port) -> Bookmark {
        match self.situation.ports {
            Ports::Numbered(_) => Bookmark(port),
            Ports::Asked(oracle) => oracle.bookmark(port),
        }
    }

    /// The port that was bookmarked. It means something only on the node where that was done.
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

    /// The same, for writing. Asking for it counts as a change, so a party that waits must not.
    #[inline]
    pub fn settled_mut(&mut self) -> Option<&mut S> {
        self.effects.wrote |= self.settled.is_some();
        self.settled.as_mut()
    }

    /// Leaves the party's highest ID on this free node, holding `memory`. If it was the last robot
    /// the party ends, whatever action the step returns.
    #[inline]
    pub fn settle(&mut self, memory: S) {
        if self.settled.is_some() {
            self.fault = Some(Fault::NodeTaken);
            return;
        }
        *self.settled = Some(memory);
        self.situation.party -= 1;
        self.effects.settled = true;
    }

    /// Takes the settled robot into the party, which frees the node.
    #[inline]
    pub fn lift(&mut self) {
        if self.effects.settled || self.settled.take().is_none() {
            self.fault = Some(Fault::NothingToLift);
            return;
        }
        self.situation.party += 1;
        self.effects.lifted = true;
    }

    /// Takes all robots that are parked here into the party.
    #[inline]
    pub fn pick_up(&mut self) {
        self.effects.picked_up |= self.situation.parked > 0;
        self.situation.party += std::mem::take(&mut self.situation.parked);
    }

    /// Records that the step took this entry of [`Algorithm::branches`](super::Algorithm::branches).
    /// The first 64 entries are tracked.
    #[inline]
    pub fn note(&mut self, branch: u8) {
        self.effects.branches |= 1u64.checked_shl(branch.into()).unwrap_or(0);
    }

    /// Judges the step. `rethought` says whether the leader's own memory changed.
    #[inline]
    pub(super) fn finish(self, action: Action, rethought: impl FnOnce() -> bool) -> (Outcome, Effects) {
        let outcome = match (self.fault, action, self.situation.ports) {
            (Some(fault), ..) => Outcome::Faulted(fault),
            _ if self.situation.party == 0 => Outcome::Settled,
            (_, Action::Move(port), Ports::Numbered(degree)) if port.number() >= degree => {
                Outcome::Faulted(Fault::NoSuchPort)
            }
            (_, Action::Move(port), _) => Outcome::Moved(port),
            (_, Action::Park, _) => Outcome::Parked,
            (_, Action::Stay, _) if self.effects.changed_node() || rethought() => Outcome::Stayed,
            (_, Action::Stay, _) => Outcome::Waited,
        };
        (outcome, self.effects)
    }
}
